"""Ways to arrange widgets: rows, columns, flows, tabs, splits, and details that fold away."""

from collections.abc import Callable, Collection, Hashable, Mapping, Sequence
from functools import partial
from typing import Any

from PySide6.QtCore import QPoint, QRect, QSettings, QSize, Qt
from PySide6.QtGui import QPaintEvent
from PySide6.QtWidgets import (
    QCheckBox,
    QHBoxLayout,
    QLabel,
    QLayout,
    QLayoutItem,
    QSplitter,
    QStyle,
    QStyleOptionToolButton,
    QStylePainter,
    QTabWidget,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from ui.widgets.labels import column, literal, tip

_GAP = 8
AROUND = (9, 6, 9, 9)
# Of the labels in the panels beneath the tree.
LABEL_WIDTH = 120
DOWN = Qt.Orientation.Vertical


class FlowLayout(QLayout):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self._items: list[QLayoutItem] = []
        self.setContentsMargins(0, 0, 0, 0)

    def addItem(self, item: QLayoutItem) -> None:
        self._items.append(item)

    def count(self) -> int:
        return len(self._items)

    def itemAt(self, index: int) -> QLayoutItem | None:
        return self._items[index] if 0 <= index < len(self._items) else None

    def takeAt(self, index: int) -> QLayoutItem | None:
        return self._items.pop(index) if 0 <= index < len(self._items) else None

    def _places(self, width: int) -> list[QRect]:
        sizes = [item.sizeHint() for item in self._items]
        height = max((size.height() for size in sizes), default=0)
        places, x, y = [], 0, 0
        for size in sizes:
            if x and x + size.width() > width:
                x, y = 0, y + height + 2
            places.append(QRect(x, y, min(size.width(), width), height))
            x += size.width() + _GAP * (size.width() > 0)
        return places

    def expandingDirections(self) -> Qt.Orientation:
        return Qt.Orientation(0)

    def hasHeightForWidth(self) -> bool:
        return True

    def heightForWidth(self, width: int) -> int:
        return max((place.bottom() + 1 for place in self._places(width)), default=0)

    def sizeHint(self) -> QSize:
        return QSize(120, self.heightForWidth(1_000_000))

    def setGeometry(self, rect: QRect) -> None:
        super().setGeometry(rect)
        for item, place in zip(self._items, self._places(rect.width()), strict=True):
            item.setGeometry(place.translated(QPoint(rect.x(), rect.y())))


def size_within_screen(dialog: QWidget, width: int, height: int) -> None:
    """Windows would let it reach past the screen, and with it its buttons."""
    room = dialog.screen().availableSize() - QSize(40, 80)
    dialog.resize(room.boundedTo(QSize(width, height)))


def flow(*parts: QWidget) -> QWidget:
    holder = QWidget()
    layout = FlowLayout(holder)
    for part in parts:
        layout.addWidget(part)
    return holder


def tick_box(text: str, help_text: str, on: bool, action: Callable[[], object]) -> QCheckBox:
    box = QCheckBox(text)
    box.setToolTip(tip(help_text))
    box.setChecked(on)
    box.toggled.connect(lambda: action())
    return box


class Ticks(QWidget):
    """A tick box for each option. `toggle` gets the option and whether it was ticked."""

    def __init__(self, toggle: Callable[[Any, bool], object]) -> None:
        super().__init__()
        self.boxes: dict[Hashable, QCheckBox] = {}
        self._toggle = toggle
        self._layout = FlowLayout(self)

    def show_options(
        self,
        options: Mapping[Any, tuple[str, str]],
        ticked: Collection[Any],
        disabled: Collection[Any] = (),
    ) -> None:
        """Each option has a label and a tooltip."""
        if list(options) != list(self.boxes):
            for box in self.boxes.values():
                self._layout.removeWidget(box)
                box.hide()
                box.deleteLater()
            self.boxes = {key: QCheckBox() for key in options}
            previous: QWidget = self
            for key, box in self.boxes.items():
                box.clicked[bool].connect(partial(self._toggle, key))  # type: ignore[index]
                self._layout.addWidget(box)
                keep_tab_order(previous, box)
                previous = box
        for key, (label, help_text) in options.items():
            box = self.boxes[key]
            box.setText(literal(label))
            box.setToolTip(tip(help_text))
            box.setChecked(key in ticked)
            box.setEnabled(key not in disabled or key in ticked)


def ticks_label(text: str) -> QLabel:
    """As tall as a tick box, so that it lines up with the first row of them."""
    label = QLabel(text)
    label.setFixedHeight(QCheckBox(text).sizeHint().height())
    return label


def keep_tab_order(before: QWidget, after: QWidget) -> None:
    """Qt puts a widget that is made late at the end of the Tab order, wherever it stands."""
    policy = before.focusPolicy()
    before.setFocusPolicy(after.focusPolicy())
    QWidget.setTabOrder(before, after)
    before.setFocusPolicy(policy)


def fill(
    holder: QWidget,
    *parts: QWidget,
    margins: tuple[int, int, int, int] = (0, 0, 0, 0),
    spacing: int = -1,
    stretch: QWidget | None = None,
) -> QVBoxLayout:
    """Lay out `holder` from the top down. A spacing of −1 is the style's own."""
    layout = QVBoxLayout(holder)
    layout.setContentsMargins(*margins)
    layout.setSpacing(spacing)
    for part in parts:
        layout.addWidget(part, int(part is stretch))
    return layout


def row(*parts: QWidget | tuple[QWidget, int], spacing: int = 12, at_top: bool = False) -> QWidget:
    """Widgets side by side. One that comes with a number has that share of the spare width."""
    holder = QWidget()
    layout = QHBoxLayout(holder)
    layout.setContentsMargins(0, 0, 0, 0)
    layout.setSpacing(spacing)
    for part in parts:
        widget, share = part if isinstance(part, tuple) else (part, 0)
        layout.addWidget(
            widget, share, Qt.AlignmentFlag.AlignTop if at_top else Qt.AlignmentFlag(0)
        )
    return holder


def split(
    sizes: Mapping[QWidget, int],
    direction: Qt.Orientation = Qt.Orientation.Horizontal,
    stretch: QWidget | None = None,
) -> QSplitter:
    """Panes with their first sizes, which cannot be dragged shut. `stretch` gets any more room."""
    splitter = QSplitter(direction, childrenCollapsible=False)
    for number, pane in enumerate(sizes):
        splitter.addWidget(pane)
        splitter.setStretchFactor(number, int(pane is stretch))
    splitter.setSizes(list(sizes.values()))
    return splitter


def tabs(*pages: tuple[str, QWidget, str], framed: bool = False) -> QTabWidget:
    """Each page has a title, a widget and a tooltip."""
    made = QTabWidget(documentMode=not framed)
    for title, page, help_text in pages:
        made.setTabToolTip(made.addTab(page, title), tip(help_text))
    return made


class Pages(QTabWidget):
    """The pages of a tab by name, each with a title, a widget and a tooltip."""

    def __init__(self, changed: Callable[[], object], **pages: tuple[str, QWidget, str]) -> None:
        super().__init__(documentMode=True)
        self.names: list[str] = []
        self.insert(0, pages)
        self.currentChanged.connect(lambda: changed())

    def insert(self, place: int, pages: Mapping[str, tuple[str, QWidget, str]]) -> None:
        self.names[place:place] = pages
        for number, (title, page, help_text) in enumerate(pages.values(), place):
            self.setTabToolTip(self.insertTab(number, page, title), tip(help_text))

    @property
    def name(self) -> str:
        return self.names[self.currentIndex()]

    def go_to(self, name: str) -> None:
        if name in self.names:
            self.setCurrentIndex(self.names.index(name))

    def offer(self, names: Sequence[str]) -> None:
        """The page that stays is chosen first, or Qt would show each of the others on the way."""
        stays = self.name if self.name in names else names[0]
        for is_offered in (True, False):
            for number, name in enumerate(self.names):
                if (name in names) == is_offered != self.isTabVisible(number):
                    self.setTabVisible(number, is_offered)
            self.go_to(stays)


class _Toggle(QToolButton):
    def paintEvent(self, event: QPaintEvent) -> None:
        """Only its arrow and text, so that it does not look pressed while it is open."""
        option, painter = QStyleOptionToolButton(), QStylePainter(self)
        self.initStyleOption(option)
        option.state &= ~QStyle.StateFlag.State_On
        painter.drawComplexControl(QStyle.ComplexControl.CC_ToolButton, option)
        painter.end()


class Details(QWidget):
    """`key` names it in the settings; without one it always starts closed."""

    def __init__(self, key: str, *parts: QWidget, title: str = "Details") -> None:
        super().__init__()
        self._key = key and f"details/{key}"
        self.toggle = _Toggle(autoRaise=True)
        self.toggle.setCheckable(True)
        self.toggle.setText(title)
        self.toggle.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.toggle.setToolTip(tip("Show or fold away the rest."))
        self.body = column(*parts)
        fill(self, self.toggle, self.body, spacing=2)
        self.toggle.setChecked(bool(self._key and QSettings().value(self._key, False, bool)))
        self.toggle.toggled.connect(self._remember)
        self._show()

    def _remember(self, opened: bool) -> None:
        if self._key:
            QSettings().setValue(self._key, opened)
        self._show()

    def _show(self) -> None:
        opened = self.toggle.isChecked()
        self.toggle.setArrowType(Qt.ArrowType.DownArrow if opened else Qt.ArrowType.RightArrow)
        self.body.setVisible(opened)
