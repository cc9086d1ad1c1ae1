"""One editor for each kind of declared parameter.

An editor calls `commit` with the user's new value. If that raises `InputError`, the message is
passed to `complain` and the model keeps its last good value.
"""

import math
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QKeyEvent, QKeySequence, QPaintEvent, QWheelEvent
from PySide6.QtWidgets import (
    QApplication,
    QCheckBox,
    QComboBox,
    QLineEdit,
    QStyle,
    QStyleOptionComboBox,
    QStylePainter,
)

from core.errors import InputError
from core.parameters import Choice, Flag, Number, Text, check

Commit = Callable[[Any], object]
Complain = Callable[[str], None]

_UNDO, _REDO = QKeySequence.StandardKey.Undo, QKeySequence.StandardKey.Redo
# Steps by key or wheel that follow each other this fast are one drag.
_DRAG_PAUSE_SECONDS = 0.4
_TYPED_DIGITS = 10
_MENU_KEYS = [QKeySequence(keys)[0] for keys in ("Ctrl+D", "Ctrl+E")]  # type: ignore[index]

# While a step of a drag is being committed: a token that all the steps of that drag share.
current_drag: ContextVar[object] = ContextVar("current_drag", default=None)


@contextmanager
def dragging(token: object) -> Iterator[None]:
    """The edits that are made within it are steps of the drag with this token."""
    outside = current_drag.set(token)
    try:
        yield
    finally:
        current_drag.reset(outside)


def attempt(action: Callable[[], object], complain: Complain) -> bool:
    try:
        action()
    except InputError as error:
        complain(str(error))
        return False
    complain("")
    return True


def commit_pending_edit() -> None:
    """Take in what is being typed, so that a shortcut such as Ctrl+S does not miss it."""
    focused = QApplication.focusWidget()
    if isinstance(focused, QLineEdit) and focused.isModified():
        focused.editingFinished.emit()


class TextField(QLineEdit):
    def __init__(self, declaration: Any, commit: Commit, complain: Complain) -> None:
        super().__init__()
        self.declaration: Any = declaration
        self._commit, self._complain = commit, complain
        self.value: Any = None
        self.setMinimumWidth(40)
        # A file dropped here is meant for the window.
        self.setAcceptDrops(False)
        self.editingFinished.connect(self._finish)

    def parsed(self) -> Any:
        check(self.declaration, self.text())
        return self.text()

    def written(self, value: Any) -> str:
        return "" if value is None else str(value)

    def set_value(self, value: Any) -> None:
        """Show the model's value; what the user is typing stays unless the model has changed."""
        if value != self.value:
            self.value = value
            self.revert()

    def revert(self) -> None:
        self.setText(self.written(self.value))
        self.setCursorPosition(0)
        self._complain("")

    def enter(self, text: str) -> None:
        """As if the user had typed this and pressed Enter."""
        self.setText(text)
        self.setModified(True)
        self._finish()

    def _finish(self) -> None:
        if self.isModified():
            self.setModified(False)
            attempt(self._send, self._complain)

    def _send(self) -> None:
        value = self.parsed()
        self._commit(value)
        self.value = value
        if self._differs:
            self.setText(self.written(value))

    @property
    def _differs(self) -> bool:
        return self.text() != self.written(self.value)

    def event(self, event: QEvent) -> bool:
        """Once the text has been taken, undo and redo belong to the project."""
        if event.type() == QEvent.Type.ShortcutOverride and isinstance(event, QKeyEvent):
            undoes = not self._differs and any(map(event.matches, (_UNDO, _REDO)))
            # On Linux a field would take the menus' Ctrl+D and Ctrl+E for editing keys.
            if undoes or event.keyCombination() in _MENU_KEYS:
                return False
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        # Qt would undo only the text, and so show a number that the model does not have.
        undoes = event.matches(_UNDO) and not self.isModified()
        if undoes or (event.key() == Qt.Key.Key_Escape and self._differs):
            self.revert()
        else:
            super().keyPressEvent(event)


class NumberField(TextField):
    """Takes a point, a comma or an exponent in any locale.

    A computed number is shown to a few digits, and kept in full unless it is typed over.
    """

    def __init__(self, declaration: Number, commit: Commit, complain: Complain) -> None:
        super().__init__(declaration, commit, complain)
        self.setPlaceholderText(declaration.blank or "")
        self._drag, self._stepped_at = object(), -math.inf

    def parsed(self) -> float | None:
        is_untouched = self.value is not None and not self._differs
        return self.value if is_untouched else self.declaration.parse(self.text())

    def written(self, value: Any) -> str:
        if value is None:
            return ""
        typed = f"{value:.{_TYPED_DIGITS}g}"
        return typed if float(typed) == value else f"{value:.5g}"

    def drag(self, token: object, start: float, steps: int) -> None:
        """Go so many steps from `start`. One step is usually one in the third digit."""
        size = 10.0 ** (math.floor(math.log10(abs(start))) - 2) if start else 0.01
        size = self.declaration.step or (max(size, 1) if self.declaration.integer else size)
        with dragging(token):
            self.enter(f"{float(self.written(start)) + steps * size:.{_TYPED_DIGITS}g}")

    def _step(self, steps: int, held: bool = False) -> None:
        self._finish()
        if not held and time.monotonic() - self._stepped_at > _DRAG_PAUSE_SECONDS:
            self._drag = object()
        if self.value is not None:
            self.drag(self._drag, self.value, steps)
        self._stepped_at = time.monotonic()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if steps := {Qt.Key.Key_Up: 1, Qt.Key.Key_Down: -1}.get(Qt.Key(event.key())):
            shift = event.modifiers() & Qt.KeyboardModifier.ShiftModifier
            self._step(steps * (10 if shift else 1), event.isAutoRepeat())
        else:
            super().keyPressEvent(event)

    def wheelEvent(self, event: QWheelEvent) -> None:
        if self.hasFocus() and event.angleDelta().y():
            self._step(1 if event.angleDelta().y() > 0 else -1)
        else:
            event.ignore()


class ChoiceField(QComboBox):
    def __init__(self, declaration: Choice, commit: Commit, complain: Complain) -> None:
        super().__init__()
        self._commit, self._complain = commit, complain
        self.value: Any = None
        self._options: dict[Any, str] = {}
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setMinimumContentsLength(8)
        self.set_options(dict(declaration.options()))
        self.activated.connect(lambda index: self.enter(list(self._options)[index]))

    def set_options(self, options: dict[Any, str]) -> None:
        if list(options.items()) != list(self._options.items()):
            self._options = options
            self.clear()
            self.addItems(list(options.values()))
            self.view().setMinimumWidth(min(self.view().sizeHintForColumn(0) + 30, 600))
            self.revert()

    def set_reasons(self, reasons: dict[str, str | None]) -> None:
        """Disable the options that have a reason not to apply."""
        for index, key in enumerate(self._options):
            item = self.model().item(index)  # type: ignore[attr-defined]
            item.setEnabled(not reasons.get(key))
            item.setToolTip(f"Not for this site: {reasons[key]}." if reasons.get(key) else "")

    def set_value(self, value: Any) -> None:
        if value != self.value:
            self.value = value
            self.revert()

    def revert(self) -> None:
        keys = list(self._options)
        self.setCurrentIndex(keys.index(self.value) if self.value in keys else -1)
        self._complain("")

    def enter(self, key: Any) -> None:
        """As if the user had picked this option."""
        if key != self.value and attempt(lambda: self._commit(key), self._complain):
            self.value = key
        if self.value in self._options:
            self.setCurrentIndex(list(self._options).index(self.value))

    def wheelEvent(self, event: QWheelEvent) -> None:
        if self.hasFocus():
            super().wheelEvent(event)
        else:
            event.ignore()

    def paintEvent(self, event: QPaintEvent) -> None:
        """A long choice ends in an ellipsis, where Qt would cut through a letter."""
        option, box = QStyleOptionComboBox(), QStyle.ComplexControl.CC_ComboBox
        self.initStyleOption(option)
        room = self.style().subControlRect(box, option, QStyle.SubControl.SC_ComboBoxEditField)
        text = self.currentText() or self.placeholderText()
        cut = self.fontMetrics().elidedText(text, Qt.TextElideMode.ElideRight, room.width() - 2)
        option.currentText = cut
        painter = QStylePainter(self)
        painter.drawComplexControl(box, option)
        painter.drawControl(QStyle.ControlElement.CE_ComboBoxLabel, option)
        painter.end()


class FlagField(QCheckBox):
    def __init__(self, declaration: Flag, commit: Commit, complain: Complain) -> None:
        super().__init__(declaration.label)
        self._commit, self._complain = commit, complain
        self.clicked.connect(self.enter)

    def set_value(self, value: bool) -> None:
        self.setChecked(value)

    def revert(self) -> None:
        self._complain("")

    def enter(self, checked: bool) -> None:
        """As if the user had ticked or cleared the box."""
        taken = attempt(lambda: self._commit(checked), self._complain)
        self.setChecked(checked if taken else not checked)


Field = TextField | ChoiceField | FlagField

FIELD_TYPES: dict[type, Callable[[Any, Commit, Complain], Field]] = {
    Number: NumberField,
    Text: TextField,
    Choice: ChoiceField,
    Flag: FlagField,
}
