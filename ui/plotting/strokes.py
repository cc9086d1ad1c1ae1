"""Pens, marks, images, ticks and the legend: what the screen and the exports draw alike."""

import math
from collections.abc import Sequence
from functools import cache

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QFontMetricsF, QPainter, QPainterPath, QPen, QPolygonF

from ui.plotting.figure import DASHES, Image, Item, Line, Marks, Rule
from ui.theme import Theme

_SWATCH = 26.0
_GAP = 12.0
_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_CORNERS = {
    "s": [(-0.4, -0.4), (0.4, -0.4), (0.4, 0.4), (-0.4, 0.4)],
    "t": [(0, -0.6), (0.55, 0.4), (-0.55, 0.4)],
    "d": [(0, -0.6), (0.5, 0), (0, 0.6), (-0.5, 0)],
}


def pen_for(item: Line | Rule, theme: Theme, scale: float = 1.0) -> QPen:
    width = item.width if isinstance(item, Line) else 2.2 if item.handle else 1.2
    pen = QPen(theme.colour(item.colour, item.opacity), width * scale)
    pen.setCapStyle(Qt.PenCapStyle.FlatCap)
    if pattern := DASHES[item.dash % len(DASHES)]:
        pen.setDashPattern(list(pattern))
    return pen


@cache
def mark_path(symbol: str) -> QPainterPath:
    """A filled mark about one unit across."""
    path = QPainterPath()
    path.setFillRule(Qt.FillRule.WindingFill)
    if symbol in _CORNERS:
        path.addPolygon(QPolygonF([QPointF(*corner) for corner in _CORNERS[symbol]]))
        path.closeSubpath()
    elif symbol in ("x", "+"):
        for turn in (1, 1j) if symbol == "+" else (0.7 + 0.7j, 0.7 - 0.7j):
            bar = turn * np.array([-0.55 - 0.1j, 0.55 - 0.1j, 0.55 + 0.1j, -0.55 + 0.1j])
            path.addPolygon(QPolygonF([QPointF(corner.real, corner.imag) for corner in bar]))
            path.closeSubpath()
    else:
        path.addEllipse(QPointF(0, 0), 0.5, 0.5)
    return path


def paint_marks(painter: QPainter, item: Marks, theme: Theme, centres: Sequence[QPointF]) -> None:
    painter.save()
    painter.scale(item.size, item.size)
    path, colour = mark_path(item.symbol), theme.colour(item.colour, item.opacity)
    for centre in centres:
        painter.fillPath(path.translated(centre / item.size), colour)
    painter.restore()


def image_pixels(item: Image, theme: Theme) -> NDArray[np.uint8]:
    """Rows of red, green, blue and alpha bytes, bottom row first."""
    colour = theme.colour(item.colour)
    pixels = np.empty((*item.values.shape, 4), dtype=np.uint8)
    pixels[..., :3] = colour.red(), colour.green(), colour.blue()
    pixels[..., 3] = 255 * item.opacity * np.clip(np.nan_to_num(item.values), 0, 1)
    return pixels


def _number(value: float) -> str:
    if value == 0 or 1e-3 <= abs(value) < 1e6:
        return f"{value:.10g}".replace("-", "−")
    digits, exponent = f"{value:.6e}".split("e")
    power = "10" + str(int(exponent)).translate(_SUPERSCRIPTS)
    return power if float(digits) == 1 else f"{float(digits):g}·{power}".replace("-", "−")


def ticks(low: float, high: float, most: float, log: bool) -> list[tuple[float, str]]:
    """Round positions between the ends of an axis, and their labels."""
    most = max(most, 2.5)
    if not 0 < high - low < math.inf or (log and max(-low, high) > 300):
        return []
    if log and high - low < 0.7:
        linear = ticks(10**low, 10**high, most, False)
        return [(math.log10(value), text) for value, text in linear if value > 0]
    if log:
        stride = math.ceil((high - low) / most)
        leads = (1, 2, 5) if 3 * (high - low) <= most else (1, 3) if high - low < 2 else (1,)
        powers = range(math.floor(low / stride) * stride, math.ceil(high) + 1, stride)
        places = [power + math.log10(lead) for power in powers for lead in leads]
        return [(at, _number(float(f"{10**at:.3g}"))) for at in places if low <= at <= high]
    rough = (high - low) / most
    unit = 10.0 ** math.floor(math.log10(rough))
    step = unit * next(lead for lead in (1, 2, 5, 10, 20) if lead * unit >= rough)
    counts = range(math.ceil(low / step), math.floor(high / step) + 1)
    if len(counts) < 2 and most < 10:
        return ticks(low, high, 1.5 * most, log)
    return [(count * step, _number(count * step)) for count in counts]


def named_ticks(
    names: Sequence[str], metrics: QFontMetricsF, width: float
) -> list[tuple[float, str]]:
    """As many of them as there is room for."""
    widest = max(map(metrics.horizontalAdvance, names), default=0) + 4
    return [(float(n), name) for n, name in enumerate(names)][
        :: math.ceil(widest * len(names) / max(width, 1)) or 1
    ]


def legend_cells(
    items: Sequence[Item], metrics: QFontMetricsF, width: float, widest: float = math.inf
) -> list[QRectF]:
    """Where each entry goes: in one centred row if it fits, else in columns."""
    widths = [_SWATCH + 5 + metrics.horizontalAdvance(item.label) + _GAP for item in items]
    height = metrics.height() + 1
    for columns in range(len(items), 0, -1):
        spans = [min(max(widths[column::columns]), width, widest) for column in range(columns)]
        if sum(spans) <= width:
            lefts = (width - sum(spans)) / 2 + np.cumsum([0, *spans])
            return [
                QRectF(lefts[n % columns], n // columns * height, spans[n % columns], height)
                for n in range(len(items))
            ]
    return []


def paint_legend_entry(painter: QPainter, item: Item, cell: QRectF, theme: Theme) -> None:
    left, middle = cell.left(), cell.center().y()
    if isinstance(item, Line | Rule):
        painter.setPen(pen_for(item, theme))
        painter.drawLine(QPointF(left, middle), QPointF(left + _SWATCH, middle))
    elif isinstance(item, Marks):
        paint_marks(painter, item, theme, [QPointF(left + _SWATCH / 2, middle)])
    else:
        opacity = min(item.opacity + 0.05, 0.6)
        painter.fillRect(QRectF(left, middle - 5, _SWATCH, 10), theme.colour(item.colour, opacity))
    box = cell.adjusted(_SWATCH + 5, 0, 0, 0)
    metrics = QFontMetricsF(painter.font())
    painter.setPen(theme.colour("ink"))
    text = metrics.elidedText(item.label, Qt.TextElideMode.ElideMiddle, box.width())
    painter.drawText(box, Qt.AlignmentFlag.AlignVCenter, text)
