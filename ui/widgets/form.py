"""Forms built from declarations, with each refusal shown beneath its field."""

import dataclasses
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from functools import partial
from typing import Any, Self, cast

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QMouseEvent, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QGridLayout, QLabel, QWidget

from core.errors import InputError
from core.frozen import declared, replace
from core.levels import Level
from core.models.interface import AnySite
from core.parameters import Declaration, Flag, Number
from core.variables import years_of
from core.wording import in_greek
from ui.widgets.fields import FIELD_TYPES, Commit, Field, NumberField, commit_pending_edit
from ui.widgets.labels import Notice, literal, tip
from ui.widgets.layouts import keep_tab_order

_PIXELS_PER_STEP = 3
_DRAG_INTERVAL_MS = 25
_PROBABILITY_HELP = "In place of a return period: the share of all sea states that lie beyond it."


class _DragLabel(QLabel):
    """Dragging it sideways changes its number, at a pace that the contours can follow."""

    def __init__(self, field: NumberField) -> None:
        super().__init__()
        self._field = field
        # The pointer's place and the number at the press. Each drag has a tuple of its own.
        self._start: tuple[float, float] | None = None
        self._steps = self._sent = 0
        self._pause = QTimer(self, singleShot=True, interval=_DRAG_INTERVAL_MS)
        self._pause.timeout.connect(self._send)
        self.setCursor(Qt.CursorShape.SizeHorCursor)

    def _send(self) -> None:
        if self._start is not None and self._steps != self._sent:
            self._sent = self._steps
            self._pause.start()
            self._field.drag(self._start, self._start[1], self._steps)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        commit_pending_edit()
        field, self._steps, self._sent = self._field, 0, 0
        usable = field.value is not None and field.isEnabled()
        if usable and event.button() == Qt.MouseButton.LeftButton:
            self._start = event.globalPosition().x(), field.value

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._start is not None:
            self._steps = int((event.globalPosition().x() - self._start[0]) / _PIXELS_PER_STEP)
            if not self._pause.isActive():
                self._send()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self._send()
        self._start = None

    def paintEvent(self, event: QPaintEvent) -> None:
        """A dotted underline shows that it can be dragged."""
        super().paintEvent(event)
        text, painter = self.fontMetrics().size(0, self.text()), QPainter(self)
        painter.setPen(QPen(self.palette().placeholderText(), 1, Qt.PenStyle.DotLine))
        below = (self.height() + text.height()) // 2
        painter.drawLine(0, below, text.width(), below)
        painter.end()


class FieldGrid(QWidget):
    """Labelled fields, a row each. `fields` has the editors by key."""

    def __init__(self, label_width: int = 0) -> None:
        super().__init__()
        self.fields: dict[str, Field] = {}
        self.errors: dict[str, Notice] = {}
        self._labels: dict[str, QLabel] = {}
        self._grid = QGridLayout(self)
        self._grid.setContentsMargins(0, 0, 0, 0)
        self._grid.setVerticalSpacing(4)
        self._grid.setColumnStretch(1, 1)
        self._grid.setColumnMinimumWidth(0, label_width)

    def add(self, key: str, declaration: Declaration, commit: Commit) -> Any:
        error = self.errors[key] = Notice("alert")
        field = FIELD_TYPES[type(declaration)](
            declaration, commit, lambda text: error.show_notes([text])
        )
        self.fields[key] = field
        field.setObjectName(key)
        field.setAccessibleName(declaration.label)
        help_text, title = in_greek(declaration.help), in_greek(declaration.label)
        if isinstance(declaration, Number):
            help_text += f"\nAllowed: {declaration.allowed()}. Drag the label, or press ↑ or ↓."
            title += f" ({declaration.unit})" if declaration.unit else ""
        field.setToolTip(tip(help_text))
        row = self._grid.rowCount()
        if isinstance(declaration, Flag):
            self._grid.addWidget(field, row, 0, 1, 2)
        else:
            label = _DragLabel(field) if isinstance(field, NumberField) else QLabel()
            self._labels[key] = label
            label.setTextFormat(Qt.TextFormat.PlainText)
            label.setBuddy(field)
            label.setText(literal(title))
            label.setToolTip(field.toolTip())
            self._grid.addWidget(label, row, 0)
            self._grid.addWidget(field, row, 1)
        self._grid.addWidget(error, row + 1, 0, 1, 2)
        return field

    def add_row(self, widget: QWidget) -> None:
        """A heading, a note or a button across the whole width."""
        self._grid.addWidget(widget, self._grid.rowCount(), 0, 1, 2)

    def show_values(self, values: Mapping[str, Any]) -> None:
        for key, value in values.items():
            self.fields[key].set_value(value)

    def show_only(self, keys: Iterable[str]) -> None:
        shown = set(keys)
        for key, field in self.fields.items():
            field.setVisible(key in shown)
            if key in self._labels:
                self._labels[key].setVisible(key in shown)
            if key not in shown:
                field.revert()

    def take_place_of(self, old: "FieldGrid", after: QWidget) -> Self:
        """Stand where `old` stood, keep its focus, and follow `after` in the Tab order."""
        holder: Any = old.parentWidget()
        holder.layout().replaceWidget(old, self)
        self.show()
        for key, field in self.fields.items():
            keep_tab_order(after, field)
            after = field
            if key in old.fields and old.fields[key].hasFocus():
                field.setFocus()
        old.hide()
        old.deleteLater()
        return self

    def revert(self) -> None:
        """Drop refused text and its messages, as when something else is selected."""
        for field in self.fields.values():
            field.revert()


def those(**conditions: object) -> list[str]:
    """The names whose condition holds, such as the fields to show."""
    return [name for name, holds in conditions.items() if holds]


def revert_fields(view: QWidget) -> None:
    for grid in view.findChildren(FieldGrid):
        grid.revert()


class LevelFields(FieldGrid):
    """A level of its own. Left empty, it is the study's; `apply` then gets None."""

    def __init__(self, apply: Callable[[Level | None], object], label_width: int) -> None:
        super().__init__(label_width)
        self._apply, self._level = apply, Level(1.0)
        labels = {"years": "Own period", "probability": "Or probability"}
        for name, declaration in declared(Level).items():
            shown = dataclasses.replace(declaration, label=labels.get(name, declaration.label))
            if name == "probability":
                shown = dataclasses.replace(shown, help=_PROBABILITY_HELP)
            self.add(name, shown, partial(self._edit, name))

    def _edit(self, name: str, value: Any) -> None:
        if name == "count":
            self._apply(replace(self._level, count=value))
        elif value is not None:
            # A typed probability is the one that is used, as the field shows it.
            count = self._level.count if name == "years" else "states"
            self._apply(Level(**{name: value}, count=count))
        elif self.fields[name].value is not None:  # type: ignore[union-attr]
            self._apply(None)

    def show_level(self, level: Level, site: AnySite, own: bool) -> None:
        self._level, fields = level, cast(dict[str, Any], self.fields)
        years = level.years or years_of(level.probability or 0, site.state_hours)
        hints = {"years": f"{years:.4g}" if own else f"{years:.4g}, the study's", "probability": ""}
        with suppress(InputError):  # The result says what is wrong with the level.
            hints["probability"] = f"{site.target(level):.3g}"
        for name, hint in hints.items():
            is_used = own and (name == "years" or level.count == "states")
            fields[name].set_value(getattr(level, name) if is_used else None)
            fields[name].setPlaceholderText(hint)
        fields["count"].set_value(level.count)
        counts = own and site.can_count_storms and not site.tail
        self.show_only(fields if counts and (level.years or level.count != "states") else hints)


class Form(FieldGrid):
    """Edits the declared fields of a frozen value, and hands each new value to `apply`."""

    def __init__(
        self,
        kind: type,
        apply: Callable[[Any], object],
        names: Iterable[str] | None = None,
        label_width: int = 0,
        prefix: str = "",
    ) -> None:
        super().__init__(label_width)
        self.value: Any = None
        self._apply = apply
        self._names = tuple(declared(kind) if names is None else names)
        for name in self._names:
            field = declared(kind)[name]
            label = f"{prefix} {field.label.lower()}" if prefix else field.label
            self.add(name, dataclasses.replace(field, label=label), partial(self._edit, name))

    def _edit(self, name: str, value: Any) -> None:
        edited = replace(self.value, **{name: value})
        self._apply(edited)
        self.value = edited

    def show_value(self, value: Any) -> None:
        self.value = value
        self.show_values({name: getattr(value, name) for name in self._names})
