"""The pyqtgraph view behind a `Plot`: its axes, its drawn items, pan and zoom."""

import html
from collections.abc import Sequence
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QFontMetricsF, QPainterPath, QPen
from PySide6.QtWidgets import QGraphicsPathItem

from core.arrays import Array
from ui.plotting.figure import Area, Figure, Image, Item, Label, Line, Marks, Rule, is_drawn
from ui.plotting.strokes import image_pixels, mark_path, named_ticks, pen_for, ticks
from ui.theme import current_theme

# The pixels by which a label may be longer than its axis, within the plot's margins.
_OVERHANG = 16
_PAN_KEYS = {
    Qt.Key.Key_Left: (-1, 0),
    Qt.Key.Key_Right: (1, 0),
    Qt.Key.Key_Up: (0, 1),
    Qt.Key.Key_Down: (0, -1),
}


class _Axis(pg.AxisItem):
    """Ticks as in the exported figure. Positions are already logarithms on a log axis."""

    log = False
    names: tuple[str, ...] = ()
    _whole_label, _ink = "", ""

    def show_label(self, text: str, ink: str) -> None:
        self._whole_label, self._ink = text, ink
        self.setLabel(self._fitting_label(), color=ink)

    def _fitting_label(self) -> str:
        """On a short axis, "Significant wave height, Hs (m)" keeps its symbol and its unit."""
        size, metrics = self.size(), QFontMetricsF(self.label.font())
        room = _OVERHANG + (size.width() if self.orientation == "bottom" else size.height())
        text = self._whole_label
        if metrics.horizontalAdvance(text) > room:
            text = next((part for part in text.split(", ") if part.endswith(")")), text)
        if " " in text:
            text = metrics.elidedText(text, Qt.TextElideMode.ElideMiddle, room + 1)
        return html.escape(text)

    def resizeEvent(self, event: object = None) -> None:
        if self.label and self._whole_label and (text := self._fitting_label()) != self.labelText:
            self.setLabel(text, color=self._ink)
        super().resizeEvent(event)

    def tickValues(self, low: float, high: float, size: float) -> list[Any]:
        found = ticks(low, high, size / (60 if self.orientation == "bottom" else 30), self.log)
        self._texts = dict(named_ticks(self.names, QFontMetricsF(self.label.font()), size) or found)
        return [(1.0, list(self._texts))]

    def tickStrings(self, values: list[float], scale: float, spacing: float) -> list[str]:
        # pyqtgraph sets the axis label so close that it touches one-digit numbers.
        gap = "  " if self.orientation == "left" else ""
        return [gap + self._texts.get(value, "") for value in values]


class _Box(pg.ViewBox):
    """`turned` has where a drag over a dial is, and whether it has just begun."""

    turned = Signal(QPointF, bool)
    is_dial = False

    def mouseDragEvent(self, event: Any, axis: int | None = None) -> None:
        if self.is_dial and event.button() == Qt.MouseButton.LeftButton:
            event.accept()
            self.turned.emit(self.mapSceneToView(event.scenePos()), event.isStart())
        else:
            super().mouseDragEvent(event, axis)


def _frame(figure: Figure) -> tuple[object, ...]:
    kind = figure.log_x, figure.log_y, figure.scales, figure.square, figure.x_names
    return figure.x_label, figure.y_label, figure.title, *kind


class Canvas(pg.PlotWidget):
    """Signals carry data coordinates. `pointed` has None outside the axes."""

    pointed = Signal(object)
    clicked = Signal(float, float)
    dragged = Signal(str, float)
    turned = Signal(float, float, bool)

    def __init__(self, help_text: str) -> None:
        axes = {side: _Axis(side) for side in ("bottom", "left")}
        super().__init__(axisItems=axes, viewBox=_Box(enableMenu=False), enableMenu=False)
        self._axes = axes
        self.figure = Figure()
        self.zoomed = False
        self._drawn: dict[Item, Any] = {}
        self._overlay: Sequence[Item] = ()
        self.setAntialiasing(True)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.hideButtons()
        self.showGrid(x=True, y=True, alpha=0.12)
        self.plotItem.layout.setContentsMargins(4, 8, 14, 4)
        self._box = self.getViewBox()
        self._box.disableAutoRange()
        self._box.turned.connect(self._turn)
        # The corner between the axes is no item's, so it would keep what the box left there.
        self._box.sigResized.connect(self._repaint)
        self._box.sigRangeChangedManually.connect(self._note_zoom)
        self.scene().sigMouseMoved.connect(self._moved)
        self.scene().sigMouseClicked.connect(self._pressed)
        for axis in axes.values():
            axis.enableAutoSIPrefix(False)
            axis.setZValue(-1000)
            axis.setToolTip(help_text)
        self.restyle()

    def _repaint(self) -> None:
        self.viewport().update()

    def draw(self, figure: Figure, overlay: Sequence[Item]) -> None:
        """Items that are the same objects as before stay as they are drawn."""
        before, self.figure, self._overlay = self.figure, figure, overlay
        self._box.is_dial = figure.dial
        if _frame(figure) != _frame(before):
            self.zoomed = False
            self.restyle()
        self._draw()
        if figure is not before and not self.zoomed:
            self.reset_view()
        # Left until the paint, the view's new transform would ask for a second one.
        self.scene().prepareForPaint()

    def ranges(self) -> list[tuple[float, float]]:
        return [
            (self._value(low, axis), self._value(high, axis))
            for axis, (low, high) in enumerate(self._box.viewRange())
        ]

    def pixel_distances(self, points: Array, x: float, y: float) -> Array:
        """How far on screen each point is from (x, y)."""
        placed, size = self.figure.placed, self._box.viewPixelSize()
        across = (placed(points[:, 0], 0) - placed(x, 0)) / size[0]
        return np.hypot(across, (placed(points[:, 1], 1) - placed(y, 1)) / size[1])

    def reset_view(self) -> None:
        self.zoomed = False
        self._box.setRange(xRange=self.figure.limits(0), yRange=self.figure.limits(1), padding=0)

    def _note_zoom(self) -> None:
        self.zoomed = True

    def _value(self, position: float, axis: int) -> float:
        log = (self.figure.log_x, self.figure.log_y)[axis]
        return float(10 ** min(position, 300) if log else position) / self.figure.scales[axis]

    def restyle(self) -> None:
        theme, figure = current_theme(), self.figure
        self.setBackground(theme.paper)
        self._box.setAspectLocked(figure.square)
        labels = ((figure.x_label, figure.log_x), (figure.y_label, figure.log_y))
        for axis, (text, log) in zip(self._axes.values(), labels, strict=True):
            axis.log, axis.names = log, figure.x_names * (axis.orientation == "bottom")
            axis.setPen(theme.muted)
            axis.setTextPen(theme.ink)
            axis.show_label(text, theme.ink)
            axis.setVisible(bool(figure.x_label or figure.y_label))
        for graphic in self._drawn.values():
            self._box.removeItem(graphic)
        self._drawn.clear()
        self._draw()

    def _draw(self) -> None:
        """A line that goes lends its curve to one that comes: adding one to the scene is slow."""
        wanted = dict.fromkeys(
            item for item in (*self.figure.items, *self._overlay) if is_drawn(item)
        )
        curves = []
        for item in [item for item in self._drawn if item not in wanted]:
            if isinstance(item, Line):
                curves.append(self._drawn.pop(item))
            # A rule in the user's hand stays until it is let go.
            elif not getattr(self._drawn[item], "moving", False):
                self._box.removeItem(self._drawn.pop(item))
        for depth, item in enumerate(wanted):
            if item not in self._drawn and isinstance(item, Line) and curves:
                self._drawn[item] = self._curve(item, curves.pop())
            elif item not in self._drawn:
                self._drawn[item] = self._graphic(item)
                self._box.addItem(self._drawn[item], ignoreBounds=True)
            self._drawn[item].setZValue(depth)
        for curve in curves:
            self._box.removeItem(curve)

    def _pen(self, item: Line | Rule) -> QPen:
        pen = pen_for(item, current_theme(), self.devicePixelRatioF())
        pen.setCosmetic(True)
        return pen

    def _curve(self, item: Line, curve: Any) -> Any:
        x, y, pen = self.figure.placed(item.x, 0), self.figure.placed(item.y, 1), self._pen(item)
        # Qt takes seconds to smooth a wide pen along a long, jagged line.
        smooth = len(x) <= 3000 or item.width <= 1
        if len(x) > 3000:
            pen.setWidth(1)
        curve.setData(x, y, pen=pen, connect="finite", antialias=smooth)
        return curve

    def _graphic(self, item: Item) -> Any:
        theme, placed = current_theme(), self.figure.placed
        colour = theme.colour(item.colour, item.opacity)
        match item:
            case Line():
                return self._curve(item, pg.PlotCurveItem())
            case Rule():
                pen = self._pen(item)
                position = float(placed(item.value, int(not item.vertical)))
                rule = pg.InfiniteLine(position, 90 * item.vertical, pen, bool(item.handle))
                if item.handle:
                    arrow = Qt.CursorShape
                    rule.setCursor(arrow.SizeHorCursor if item.vertical else arrow.SizeVerCursor)
                    rule.setHoverPen(theme.ink, width=pen.widthF() + 1)
                    # The grip also widens the strip in which the rule can be caught.
                    rule.addMarker("o", 0.94, 11)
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
                beside = (int(self.figure.is_on_the_right(item.x)), 1)
                anchor = (0.5, 0.5) if item.centred else beside
                text = pg.TextItem(
                    item.text, colour, anchor=anchor, fill=theme.colour("paper", 0.7)
                )
                text.setPos(float(placed(item.x, 0)), float(placed(item.y, 1)))
                return text
        raise TypeError(f"cannot draw {type(item).__name__}")

    def _dropped(self, rule: Any) -> None:
        self.dragged.emit(rule.handle, self._value(rule.value(), rule.axis))

    def _turn(self, point: QPointF, is_start: bool) -> None:
        self.turned.emit(self._value(point.x(), 0), self._value(point.y(), 1), is_start)

    def _data_point(self, position: QPointF) -> tuple[float, float] | None:
        if not self.figure.items or not self._box.sceneBoundingRect().contains(position):
            return None
        point = self._box.mapSceneToView(position)
        return self._value(point.x(), 0), self._value(point.y(), 1)

    def _moved(self, position: QPointF) -> None:
        self.pointed.emit(self._data_point(position))

    def _pressed(self, event: Any) -> None:
        point = self._data_point(event.scenePos())
        if event.button() == Qt.MouseButton.LeftButton and event.double():
            self.reset_view()
        elif event.button() == Qt.MouseButton.LeftButton and point is not None:
            self.clicked.emit(*point)

    def steer(self, key: Qt.Key) -> bool:
        """Pan or zoom, if this is a key for that."""
        if key in _PAN_KEYS:
            span = np.diff(self._box.viewRange()).ravel()
            self._box.translateBy(tuple(0.1 * span * _PAN_KEYS[key]))
        elif key in (Qt.Key.Key_Plus, Qt.Key.Key_Minus):
            self._box.scaleBy((0.8, 0.8) if key == Qt.Key.Key_Plus else (1.25, 1.25))
        else:
            return False
        self.zoomed = True
        return True
