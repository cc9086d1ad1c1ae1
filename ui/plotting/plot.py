"""A figure on screen: pan, zoom, a cursor read-out, and a legend that covers nothing."""

import dataclasses
import html
from collections.abc import Sequence
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QEvent, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QAction, QFontMetricsF, QKeyEvent, QPainter, QPainterPath, QPaintEvent
from PySide6.QtWidgets import QGraphicsPathItem, QLabel, QVBoxLayout, QWidget

from core.arrays import Array
from ui.plotting.figure import Area, Figure, Image, Item, Label, Line, Marks, Rule
from ui.plotting.strokes import (
    image_pixels,
    legend_cells,
    mark_path,
    paint_legend_entry,
    pen_for,
    ticks,
)
from ui.theme import current_theme
from ui.widgets.labels import tip

_LEGEND_ROWS = 5
_HELP = "Drag or use the arrow keys to pan; scroll or use + and − to zoom; Home shows everything."
_PAN_KEYS = {
    Qt.Key.Key_Left: (-1, 0),
    Qt.Key.Key_Right: (1, 0),
    Qt.Key.Key_Up: (0, 1),
    Qt.Key.Key_Down: (0, -1),
}


class _Axis(pg.AxisItem):
    """Ticks as in the exported figure. Positions are already logarithms on a log axis."""

    log = False

    def tickValues(self, low: float, high: float, size: float) -> list[Any]:
        found = ticks(low, high, size / (60 if self.orientation == "bottom" else 30), self.log)
        self._texts = dict(found)
        return [(1.0, list(self._texts))]

    def tickStrings(self, values: list[float], scale: float, spacing: float) -> list[str]:
        return [self._texts.get(value, "") for value in values]


class _Legend(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.items: list[Item] = []
        self._cells: list[QRectF] = []

    def arrange(self) -> None:
        cells = legend_cells(self.items, QFontMetricsF(self.font()), self.width() - 8)
        self._cells = [cell for cell in cells if cell.top() < (_LEGEND_ROWS - 0.5) * cell.height()]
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
    """Signals carry data coordinates. `dragged` has a rule's handle and its new value."""

    hovered = Signal(float, float)
    left = Signal()
    clicked = Signal(float, float)
    dragged = Signal(str, float)

    def __init__(self, description: str = "") -> None:
        super().__init__()
        self.figure = Figure()
        self._drawn: dict[Item, Any] = {}
        self._overlay: Sequence[Item] = ()
        self._zoomed = False
        self._axes = {side: _Axis(side) for side in ("bottom", "left")}
        self.view = pg.PlotWidget(axisItems=self._axes, enableMenu=False)
        self.view.setAntialiasing(True)
        self.view.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.view.hideButtons()
        self.view.showGrid(x=True, y=True, alpha=0.12)
        self.view.plotItem.layout.setContentsMargins(4, 8, 14, 2)
        self._box = self.view.getViewBox()
        self._box.disableAutoRange()
        self._box.sigRangeChangedManually.connect(self._note_zoom)
        self.view.scene().sigMouseMoved.connect(self._moved)
        self.view.scene().sigMouseClicked.connect(self._pressed)
        for axis in self._axes.values():
            axis.enableAutoSIPrefix(False)
            axis.setZValue(-1000)
        self._legend = _Legend()
        self._message, self._readout, self._stale = (self._note() for _ in range(3))
        self._message.setWordWrap(True)
        self._message.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._stale.setText(" Out of date ")
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addWidget(self.view, 1)
        layout.addWidget(self._legend)
        self.setMinimumSize(160, 110)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setAccessibleName(description)
        self._legend.setToolTip(tip(f"{description} {_HELP}".strip()))
        for axis in self._axes.values():
            axis.setToolTip(self._legend.toolTip())
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        reset = QAction("Show &everything", self)
        reset.triggered.connect(self.reset_view)
        self.addAction(reset)
        self._restyle()

    def _note(self) -> QLabel:
        label = QLabel(self.view)
        label.setTextFormat(Qt.TextFormat.PlainText)
        label.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        label.hide()
        return label

    def show_figure(self, figure: Figure) -> None:
        """Items that are the same objects as before stay as they are drawn."""
        before, self.figure = self.figure, figure
        frame = (figure.x_label, figure.y_label, figure.title, figure.log_x, figure.log_y)
        if frame != (before.x_label, before.y_label, before.title, before.log_x, before.log_y):
            self._zoomed = False
            self._restyle()
        self._draw()
        if not self._zoomed:
            self.reset_view()
        self._legend.items = figure.legend
        self._message.setText(figure.message)
        self._message.setVisible(bool(figure.message))
        self._stale.setVisible(figure.stale)
        self._arrange()

    def set_overlay(self, items: Sequence[Item]) -> None:
        """Items on top that follow the pointer; they are in no legend."""
        self._overlay = items
        self._draw()

    def as_shown(self) -> Figure:
        """The figure with its overlay and the user's zoom, for export."""
        x_range, y_range = (
            (self._value(low, axis), self._value(high, axis))
            for axis, (low, high) in enumerate(self._box.viewRange())
        )
        items = (*self.figure.items, *self._overlay)
        return dataclasses.replace(self.figure, items=items, x_range=x_range, y_range=y_range)

    def pixel_distances(self, points: Array, x: float, y: float) -> Array:
        """How far on screen each point is from (x, y)."""
        placed, size = self.figure.placed, self._box.viewPixelSize()
        across = (placed(points[:, 0], 0) - placed(x, 0)) / size[0]
        return np.hypot(across, (placed(points[:, 1], 1) - placed(y, 1)) / size[1])

    def reset_view(self) -> None:
        self._zoomed = False
        self._box.setRange(xRange=self.figure.limits(0), yRange=self.figure.limits(1), padding=0)

    def _note_zoom(self) -> None:
        self._zoomed = True

    def _value(self, position: float, axis: int) -> float:
        log = (self.figure.log_x, self.figure.log_y)[axis]
        return float(10 ** min(position, 300) if log else position)

    def _restyle(self) -> None:
        theme, figure = current_theme(), self.figure
        self.view.setBackground(theme.paper)
        self.view.setTitle(html.escape(figure.title) or None, color=theme.ink, size="9pt")
        labels = ((figure.x_label, figure.log_x), (figure.y_label, figure.log_y))
        for axis, (text, log) in zip(self._axes.values(), labels, strict=True):
            axis.log = log
            axis.setPen(theme.muted)
            axis.setTextPen(theme.ink)
            axis.setLabel(html.escape(text), color=theme.ink)
            axis.setVisible(bool(figure.x_label or figure.y_label))
        self._message.setStyleSheet(f"color: {theme.muted}")
        self._readout.setStyleSheet(f"color: {theme.muted}; background: {theme.paper}")
        self._stale.setStyleSheet(f"color: {theme.paper}; background: {theme.caution}")
        for graphic in self._drawn.values():
            self._box.removeItem(graphic)
        self._drawn.clear()

    def _draw(self) -> None:
        wanted = dict.fromkeys((*self.figure.items, *self._overlay))
        for item in [item for item in self._drawn if item not in wanted]:
            # A rule in the user's hand stays until it is let go.
            if not getattr(self._drawn[item], "moving", False):
                self._box.removeItem(self._drawn.pop(item))
        for depth, item in enumerate(wanted):
            if item not in self._drawn:
                self._drawn[item] = self._graphic(item)
                self._box.addItem(self._drawn[item], ignoreBounds=True)
            self._drawn[item].setZValue(depth)

    def _graphic(self, item: Item) -> Any:
        theme, placed = current_theme(), self.figure.placed
        colour = theme.colour(item.colour, item.opacity)
        if isinstance(item, Line | Rule):
            pen = pen_for(item, theme, self.devicePixelRatioF())
            pen.setCosmetic(True)
        match item:
            case Line():
                x, y = placed(item.x, 0), placed(item.y, 1)
                # Qt takes seconds to smooth a wide pen along a long, jagged line.
                smooth = len(x) <= 3000
                if not smooth:
                    pen.setWidth(1)
                return pg.PlotCurveItem(x, y, pen=pen, connect="finite", antialias=smooth)
            case Rule():
                position = float(placed(item.value, int(not item.vertical)))
                rule = pg.InfiniteLine(position, 90 * item.vertical, pen, bool(item.handle))
                if item.handle:
                    arrow = Qt.CursorShape
                    rule.setCursor(arrow.SizeHorCursor if item.vertical else arrow.SizeVerCursor)
                    rule.setHoverPen(theme.ink, width=pen.widthF() + 1)
                    rule.handle, rule.axis = item.handle, int(not item.vertical)
                    rule.sigPositionChangeFinished.connect(self._dropped)
                return rule
            case Marks():
                x, y = placed(item.x, 0), placed(item.y, 1)
                shape = {"symbol": mark_path(item.symbol), "size": item.size}
                return pg.ScatterPlotItem(x, y, brush=colour, pen=None, antialias=True, **shape)
            case Area():
                path = QPainterPath()
                for ring in item.rings:
                    points = np.column_stack([placed(ring[:, 0], 0), placed(ring[:, 1], 1)])
                    path.addPath(pg.arrayToQPath(*points[np.isfinite(points).all(axis=1)].T))
                area = QGraphicsPathItem(path)
                area.setPen(Qt.PenStyle.NoPen)
                area.setBrush(colour)
                return area
            case Image():
                image = pg.ImageItem(image_pixels(item, theme), axisOrder="row-major", levels=None)
                x, y = placed(np.array(item.x_range), 0), placed(np.array(item.y_range), 1)
                image.setRect(QRectF(x[0], y[0], x[1] - x[0], y[1] - y[0]))
                return image
            case Label():
                anchor = (int(self.figure.is_on_the_right(item.x)), 1)
                text = pg.TextItem(
                    item.text, colour, anchor=anchor, fill=theme.colour("paper", 0.7)
                )
                text.setPos(float(placed(item.x, 0)), float(placed(item.y, 1)))
                return text
        raise TypeError(f"cannot draw {type(item).__name__}")

    def _dropped(self, rule: Any) -> None:
        self.dragged.emit(rule.handle, self._value(rule.value(), rule.axis))

    def _data_point(self, position: QPointF) -> tuple[float, float] | None:
        if not self.figure.items or not self._box.sceneBoundingRect().contains(position):
            return None
        point = self._box.mapSceneToView(position)
        return self._value(point.x(), 0), self._value(point.y(), 1)

    def _moved(self, position: QPointF) -> None:
        point = self._data_point(position)
        self._readout.setVisible(point is not None)
        if point is not None:
            self._readout.setText(f" {point[0]:.4g}, {point[1]:.4g} ")
            self._readout.adjustSize()
            self._readout.move(self.view.width() - self._readout.width() - 16, 10)
            self.hovered.emit(*point)

    def _pressed(self, event: Any) -> None:
        point = self._data_point(event.scenePos())
        if event.button() == Qt.MouseButton.LeftButton and event.double():
            self.reset_view()
        elif event.button() == Qt.MouseButton.LeftButton and point is not None:
            self.clicked.emit(*point)

    def _arrange(self) -> None:
        self._legend.arrange()
        self._message.setGeometry(self.rect().adjusted(40, 0, -40, -self._legend.height()))
        self._stale.adjustSize()
        self._stale.move(70, 10)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key = Qt.Key(event.key())
        if key in _PAN_KEYS:
            span = np.diff(self._box.viewRange()).ravel()
            self._box.translateBy(tuple(0.1 * span * _PAN_KEYS[key]))
            self._zoomed = True
        elif key in (Qt.Key.Key_Plus, Qt.Key.Key_Minus):
            self._box.scaleBy((0.8, 0.8) if key == Qt.Key.Key_Plus else (1.25, 1.25))
            self._zoomed = True
        elif key == Qt.Key.Key_Home:
            self.reset_view()
        else:
            super().keyPressEvent(event)

    def event(self, event: QEvent) -> bool:
        kind = event.type()
        if hasattr(self, "_stale"):
            if kind == QEvent.Type.Resize:
                self._arrange()
            elif kind == QEvent.Type.Leave:
                self._readout.hide()
                self.left.emit()
            elif kind in (QEvent.Type.PaletteChange, QEvent.Type.DevicePixelRatioChange):
                self._restyle()
                self._draw()
        return super().event(event)
