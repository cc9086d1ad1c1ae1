"""Ways to arrange widgets: rows, columns, tabs, splits, and details that fold away."""

from collections.abc import Mapping, Sequence

from PySide6.QtCore import QSettings, Qt
from PySide6.QtGui import QPaintEvent
from PySide6.QtWidgets import (
    QHBoxLayout,
    QSplitter,
    QStyle,
    QStyleOptionToolButton,
    QStylePainter,
    QTabWidget,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from ui.widgets.labels import column, tip

AROUND = (9, 6, 9, 9)
# Of the labels in the panels beneath the tree.
LABEL_WIDTH = 120
DOWN = Qt.Orientation.Vertical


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


def offer_tabs(pages: QTabWidget, offered: Sequence[bool]) -> None:
    """The page that stays is chosen first, or Qt would show each of the others on the way."""
    for number in (
        number for number, on in enumerate(offered) if on and not pages.isTabVisible(number)
    ):
        pages.setTabVisible(number, True)
    if not offered[pages.currentIndex()]:
        pages.setCurrentIndex(offered.index(True))
    current = pages.currentIndex()
    for number in (
        number for number, on in enumerate(offered) if not on and pages.isTabVisible(number)
    ):
        pages.setTabVisible(number, False)
    pages.setCurrentIndex(current)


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
