"""A figure on screen: pan, zoom, a cursor read-out, and a legend that covers nothing."""

import dataclasses
from collections.abc import Hashable, Sequence
from typing import Any

from PySide6.QtCore import QEvent, QRectF, QSize, Qt, QTimer, Signal
from PySide6.QtGui import QFontMetricsF, QKeyEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QGridLayout, QLabel, QSizePolicy, QVBoxLayout, QWidget

from core.arrays import Array
from ui.plotting.canvas import Canvas
from ui.plotting.figure import Area, Figure, Item
from ui.plotting.strokes import legend_cells, paint_legend_entry
from ui.theme import current_theme
from ui.widgets.labels import plain_label, tip

# The most of a plot's height that its legend may take.
_LEGEND_SHARE = 0.3
_RESTYLING = (QEvent.Type.PaletteChange, QEvent.Type.DevicePixelRatioChange)
_STALE_GRACE_MS = 200
_HELP = "Drag or use the arrow keys to pan; scroll or use + and − to zoom; Home shows everything."
# A row, a column, and how many of each it spans.
Place = tuple[int, int, int, int]
TOP_LEFT, TOP_RIGHT, LOW_LEFT, LOW_RIGHT = ((r, c, 1, 1) for r in (0, 1) for c in (0, 1))


class _Legend(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.items: list[Item] = []
        self._cells: list[QRectF] = []

    def arrange(self, most_height: float) -> None:
        """If the entries are too many, long ones are cut, and then the last are left out."""
        metrics, width = QFontMetricsF(self.font()), self.width() - 8
        for widest in (width, width / 2):
            cells = legend_cells(self.items, metrics, width, widest)
            self._cells = [cell for cell in cells if cell.top() == 0 or cell.bottom() < most_height]
            if self._cells == cells:
                break
        self.setFixedHeight(int(self._cells[-1].bottom()) + 5 if self._cells else 0)
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        theme, painter = current_theme(), QPainter(self)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.fillRect(self.rect(), theme.colour("paper"))
        items = self.items[: len(self._cells)]
        if hidden := len(self.items) - len(items):
            items[-1] = Area((), label=f"and {hidden + 1} more", colour="paper")
        for item, cell in zip(items, self._cells, strict=True):
            paint_legend_entry(painter, item, cell.translated(8, 0), theme)
        painter.end()


class Plot(QWidget):
    """Signals carry data coordinates. `dragged` has a rule's handle and its new value.

    `turned` follows a drag over a dial, and says whether that has just begun.
    """

    hovered = Signal(float, float)
    left = Signal()
    clicked = Signal(float, float)
    dragged = Signal(str, float)
    turned = Signal(float, float, bool)

    def __init__(self, description: str = "", titled: bool = True) -> None:
        """Unless `titled`, the figure's title is only for export."""
        super().__init__()
        self._titled = titled
        self.figure = Figure()
        self._overlay: Sequence[Item] = ()
        # What the user chose when it was last exported.
        self.export_choices: dict[Hashable, Any] = {}
        self._canvas: Canvas | None = None
        self._grace = QTimer(self, singleShot=True, interval=_STALE_GRACE_MS)
        self._grace.timeout.connect(self._present)
        self._legend = _Legend()
        self._legend.setToolTip(tip(f"{description} {_HELP}".strip()))
        self._message, self._readout, self._stale = (self._note() for _ in range(3))
        self._message.setWordWrap(True)
        self._message.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._layout = QVBoxLayout(self)
        self._layout.setContentsMargins(0, 0, 0, 0)
        self._layout.setSpacing(0)
        self._title = plain_label()
        self._title.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._title.setContentsMargins(90, 8, 90, 0)
        for part in (self._title, self._legend):
            self._layout.addWidget(part)
            part.lower()
        self._title.hide()
        self.setMinimumSize(160, 110)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setAccessibleName(description)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        self.addAction("Show &everything", self.reset_view)

    def sizeHint(self) -> QSize:
        return QSize(600, 480)

    def hasHeightForWidth(self) -> bool:
        """Or a title that can wrap would make a grid give this plot all of its hinted height."""
        return False

    @property
    def view(self) -> Canvas:
        """Made when first needed: it takes 10 ms, and most of a tab's plots start hidden."""
        if self._canvas is None:
            self._canvas = canvas = Canvas(self._legend.toolTip())
            canvas.pointed.connect(self._point)
            canvas.clicked.connect(self.clicked)
            canvas.dragged.connect(self.dragged)
            canvas.turned.connect(self.turned)
            canvas.draw(self.figure, self._overlay)
            self._layout.insertWidget(1, canvas, 1)
            canvas.lower()
            self._colour_notes()
        return self._canvas

    def _note(self) -> QLabel:
        label = QLabel(self)
        label.setTextFormat(Qt.TextFormat.PlainText)
        label.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        label.hide()
        return label

    def _colour_notes(self) -> None:
        theme = current_theme()
        self._title.setStyleSheet(f"color: {theme.ink}; background: {theme.paper}")
        self._message.setStyleSheet(f"color: {theme.muted}")
        self._readout.setStyleSheet(f"color: {theme.muted}; background: {theme.paper}")
        self._stale.setStyleSheet(f"color: {theme.paper}; background: {theme.caution}")

    def show_figure(self, figure: Figure) -> None:
        """A figure that has just gone stale is drawn after a moment, unless its successor is here.

        So a quick edit neither flickers nor makes the worker wait for a repaint.
        """
        just_stale = figure.stale and not self.figure.stale and bool(self.figure.items)
        self.figure = figure
        if figure.coarse or not (figure.stale and (just_stale or self._grace.isActive())):
            self._present()
        elif just_stale:
            self._grace.start()

    def mark_stale(self) -> None:
        self.show_figure(dataclasses.replace(self.figure, stale=True))

    def _present(self) -> None:
        figure = self.figure
        self._grace.stop()
        self._legend.items = figure.legend
        self._title.setText(figure.title)
        self._title.setVisible(bool(figure.title) and self._titled)
        self._message.setText(figure.message)
        self._message.setVisible(bool(figure.message))
        self._stale.setText(f" {'Coarse preview' if figure.coarse else figure.stale_text} ")
        self._stale.setVisible(figure.stale)
        self._arrange()
        # With its final size, the canvas is painted once.
        self._layout.activate()
        self._redraw()

    def set_overlay(self, items: Sequence[Item]) -> None:
        """Items on top that follow the pointer; they are in no legend."""
        self._overlay = items
        self._redraw()

    def _redraw(self) -> None:
        if self.isVisible() and not self._grace.isActive():
            self.view.draw(self.figure, self._overlay)

    def as_shown(self) -> Figure:
        """The figure with the user's zoom, for export. What follows the pointer is left out."""
        figure = self.figure
        if self._canvas is None or not self._canvas.zoomed:
            return figure
        x_range, y_range = self._canvas.ranges()
        return dataclasses.replace(figure, x_range=x_range, y_range=y_range)

    def pixel_distances(self, points: Array, x: float, y: float) -> Array:
        """How far on screen each point is from (x, y)."""
        return self.view.pixel_distances(points, x, y)

    def reset_view(self) -> None:
        self.view.reset_view()

    def _point(self, point: tuple[float, float] | None) -> None:
        self._readout.setVisible(point is not None and not self.figure.dial)
        if point is not None:
            x, y = (each * scale for each, scale in zip(point, self.figure.scales, strict=True))
            self._readout.setText(f" {x:.4g}, {y:.4g} ")
            self._readout.adjustSize()
            self._readout.move(self.width() - self._readout.width() - 16, 10)
            self.hovered.emit(*point)

    def _arrange(self) -> None:
        self._legend.arrange(_LEGEND_SHARE * self.height())
        self._message.setGeometry(self.rect().adjusted(40, 0, -40, -self._legend.height()))
        self._stale.adjustSize()
        self._stale.move(70, 10)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Home:
            self.reset_view()
        elif not self.view.steer(Qt.Key(event.key())):
            super().keyPressEvent(event)

    def event(self, event: QEvent) -> bool:
        kind = event.type()
        if kind == QEvent.Type.Show:
            self.view.show()
            self._redraw()
        elif kind == QEvent.Type.Resize:
            self._arrange()
        elif kind == QEvent.Type.Leave:
            self._readout.hide()
            self.left.emit()
        elif kind in _RESTYLING and self._canvas is not None:
            self._canvas.restyle()
            self._colour_notes()
        return super().event(event)


class Plots(QWidget):
    """Each plot has a description and a place."""

    def __init__(self, *places: tuple[str, Place]) -> None:
        super().__init__()
        self.plots = [Plot(description) for description, _ in places]
        self._places = [place for _, place in places]
        grid = self._grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setSpacing(4)
        for plot, place in zip(self.plots, self._places, strict=True):
            # Only the stretch decides, or a plot that spans cells would squeeze the others.
            plot.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
            grid.addWidget(plot, *place)

    def show_figures(self, figures: Sequence[Figure], message: str, stale: bool) -> None:
        """Plots without a figure are hidden. Without any, the first has the message."""
        shown = [dataclasses.replace(each, stale=stale) for each in figures]
        shown = shown or [Figure(message=message)]
        for number, plot in enumerate(self.plots):
            plot.show_figure(shown[number] if number < len(shown) else Figure())
            plot.setVisible(number < len(shown))
        used = self._places[: len(shown)]
        for down in range(self._grid.rowCount()):
            self._grid.setRowStretch(down, int(any(r <= down < r + n for r, _, n, _ in used)))
        for across in range(self._grid.columnCount()):
            self._grid.setColumnStretch(
                across, int(any(c <= across < c + n for _, c, _, n in used))
            )
