"""A figure painted on white with QPainter alone, for files and the report, on any thread."""

import numpy as np
import shapely
from PySide6.QtCore import QBuffer, QMarginsF, QPointF, QRectF, QSize, QSizeF, Qt
from PySide6.QtGui import (
    QFont,
    QFontMetricsF,
    QImage,
    QPageSize,
    QPainter,
    QPainterPath,
    QPdfWriter,
    QPolygonF,
)
from PySide6.QtSvg import QSvgGenerator

from core.arrays import Array
from ui.plotting.figure import Area, Figure, Image, Item, Label, Line, Marks, Rule
from ui.plotting.strokes import (
    image_pixels,
    legend_cells,
    named_ticks,
    paint_legend_entry,
    paint_marks,
    pen_for,
    ticks,
)
from ui.theme import LIGHT

IMAGE_FORMATS = {"png": "PNG image", "svg": "SVG drawing", "pdf": "PDF document"}

_PAGE = QRectF(0, 0, 760, 540)
_PNG_SCALE = 3
_CENTRE = Qt.AlignmentFlag.AlignCenter


def _polygon(points: Array) -> QPolygonF:
    return QPolygonF([QPointF(x, y) for x, y in points.tolist()])


class _Axes:
    """Shapes are cut to the axes here, because not every SVG reader honours a clip."""

    def __init__(self, figure: Figure, frame: QRectF) -> None:
        self.figure, self.frame = figure, frame
        self._limits = np.array([figure.limits(0), figure.limits(1)]).T
        self._bounds = (frame.left(), frame.top(), frame.right(), frame.bottom())

    def at(self, x: Array | float, y: Array | float) -> Array:
        placed = np.column_stack([self.figure.placed(x, 0), self.figure.placed(y, 1)])
        share = (placed - self._limits[0]) / (self._limits[1] - self._limits[0])
        frame = self.frame
        return share * [frame.width(), -frame.height()] + [frame.left(), frame.bottom()]

    def paint(self, painter: QPainter, item: Item) -> None:
        match item:
            case Line():
                self._line(painter, item, self.at(item.x, item.y))
            case Rule():
                ends = self.at(np.full(2, item.value), np.full(2, item.value))
                across = int(item.vertical)
                ends[:, across] = self._bounds[across::2]
                self._line(painter, item, ends)
            case Area():
                self._area(painter, item)
            case Marks():
                centres = [QPointF(x, y) for x, y in self.at(item.x, item.y).tolist()]
                inside = [at for at in centres if np.isfinite(at.x() + at.y())]
                paint_marks(painter, item, LIGHT, list(filter(self.frame.contains, inside)))
            case Image():
                self._image(painter, item)
            case Label():
                at = QPointF(*self.at(item.x, item.y)[0])
                if self.frame.contains(at):
                    painter.setPen(LIGHT.colour(item.colour))
                    width = QFontMetricsF(painter.font()).horizontalAdvance(item.text)
                    shift = -width - 3 if self.figure.is_on_the_right(item.x) else 3
                    offset = QPointF(-width / 2, 4) if item.centred else QPointF(shift, -3)
                    painter.drawText(at + offset, item.text)

    def _line(self, painter: QPainter, item: Line | Rule, points: Array) -> None:
        painter.setPen(pen_for(item, LIGHT))
        for piece in np.split(points, np.flatnonzero(~np.isfinite(points).all(axis=1))):
            piece = piece[np.isfinite(piece).all(axis=1)]
            if len(piece) > 1:
                cut = shapely.clip_by_rect(shapely.linestrings(piece), *self._bounds)
                for part in shapely.get_parts(cut):
                    painter.drawPolyline(_polygon(shapely.get_coordinates(part)))

    def _area(self, painter: QPainter, item: Area) -> None:
        path = QPainterPath()
        for ring in item.rings:
            points = self.at(*ring.T)
            points = points[np.isfinite(points).all(axis=1)]
            if len(points) > 2:
                shape = shapely.make_valid(shapely.Polygon(points))
                cut = shape.intersection(shapely.box(*self._bounds))
                for outline in shapely.get_rings(shapely.get_parts(shapely.get_parts(cut))):
                    path.addPolygon(_polygon(shapely.get_coordinates(outline)))
        painter.fillPath(path, LIGHT.colour(item.colour, item.opacity))

    def _image(self, painter: QPainter, item: Image) -> None:
        pixels = np.ascontiguousarray(image_pixels(item, LIGHT)[::-1])
        rows, columns = pixels.shape[:2]
        image = QImage(pixels.data, columns, rows, QImage.Format.Format_RGBA8888)
        (left, bottom), (right, top) = self.at(np.array(item.x_range), np.array(item.y_range))
        whole = QRectF(QPointF(left, top), QPointF(right, bottom))
        shown = whole.intersected(self.frame)
        if not shown.isEmpty():
            enlarged = image.scaled((whole.size() * min(2, 3000 / whole.width())).toSize())
            zoom = enlarged.width() / whole.width()
            source = QRectF((shown.topLeft() - whole.topLeft()) * zoom, shown.size() * zoom)
            painter.drawImage(shown, enlarged.copy(source.toRect()))


def paint_figure(painter: QPainter, rect: QRectF, figure: Figure, text_size: int = 12) -> None:
    """Sizes are in the painter's units, and suit about 96 of them to the inch."""
    painter.save()
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.setBrush(Qt.BrushStyle.NoBrush)
    font = QFont(painter.font())
    font.setPixelSize(text_size)
    font.setBold(False)
    # A ligature would hide "Buffered" from a search of the PDF.
    font.setFeature(QFont.Tag("liga"), 0)
    painter.setFont(font)
    metrics = QFontMetricsF(font)
    row = metrics.height()
    cells = legend_cells(figure.legend, metrics, rect.width())
    legend_top = rect.bottom() - (cells[-1].bottom() + 2 if cells else 0)
    top = rect.top() + (1.7 if figure.title else 0.6) * row
    bottom = legend_top - 2.8 * row
    has_axes = bool(figure.x_label or figure.y_label)
    y_ticks = ticks(*figure.limits(1), (bottom - top) / (2.5 * row), figure.log_y) * has_axes
    tick_width = max((metrics.horizontalAdvance(text) for _, text in y_ticks), default=0)
    left = rect.left() + 1.5 * row + tick_width + 6
    frame = QRectF(QPointF(left, top), QPointF(rect.right() - 1.3 * row, bottom))

    if figure.square:
        frame.setBottom(legend_top)
        spare = (frame.width() - frame.height()) / 2
        frame.adjust(max(spare, 0), max(-spare, 0), -max(spare, 0), -max(-spare, 0))

    def write(box: QRectF, text: str, alignment: Qt.AlignmentFlag = _CENTRE) -> None:
        painter.setPen(LIGHT.colour("ink"))
        fitted = metrics.elidedText(text, Qt.TextElideMode.ElideMiddle, box.width() + 1)
        painter.drawText(box, alignment | Qt.TextFlag.TextDontClip, fitted)

    low, high = figure.limits(1)
    for at, text in y_ticks:
        y = bottom - frame.height() * (at - low) / (high - low)
        painter.setPen(LIGHT.colour("grid"))
        painter.drawLine(QPointF(left, y), QPointF(frame.right(), y))
        right = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
        write(QRectF(left - 6 - tick_width, y - row / 2, tick_width + 1, row), text, right)
    low, high = figure.limits(0)
    x_ticks = ticks(low, high, frame.width() / (4 * row), figure.log_x) * has_axes
    for at, text in named_ticks(figure.x_names, metrics, frame.width()) or x_ticks:
        x = left + frame.width() * (at - low) / (high - low)
        painter.setPen(LIGHT.colour("grid"))
        painter.drawLine(QPointF(x, top), QPointF(x, bottom))
        write(QRectF(x - 50, bottom + 3, 100, row), text)
    write(QRectF(left, bottom + 1.3 * row, frame.width(), row), figure.x_label)
    write(QRectF(rect.left(), rect.top(), rect.width(), row), figure.title)
    painter.save()
    painter.translate(rect.left(), frame.center().y())
    painter.rotate(-90)
    length = frame.height() + 2 * row
    write(QRectF(-length / 2, 0, length, row), figure.y_label)
    painter.restore()

    axes = _Axes(figure, frame)
    for item in figure.items:
        axes.paint(painter, item)
    painter.setPen(LIGHT.colour("muted"))
    if has_axes:
        painter.drawRect(frame)
    painter.drawText(frame, _CENTRE | Qt.TextFlag.TextWordWrap, figure.message)
    for item, cell in zip(figure.legend, cells, strict=False):
        paint_legend_entry(painter, item, cell.translated(rect.left(), legend_top), LIGHT)
    painter.restore()


def _page(figure: Figure) -> QRectF:
    """A long legend makes the page longer, not the plot smaller."""
    return _PAGE.adjusted(0, 0, 0, 16 * max(len(figure.legend) - 9, 0))


def _paint_page(painter: QPainter, figure: Figure) -> None:
    painter.fillRect(_page(figure), LIGHT.colour("paper"))
    paint_figure(painter, _page(figure).adjusted(10, 10, -10, -10), figure, 13)
    painter.end()


def figure_image(figure: Figure) -> QImage:
    image = QImage((_page(figure).size() * _PNG_SCALE).toSize(), QImage.Format.Format_RGB32)
    painter = QPainter(image)
    painter.scale(_PNG_SCALE, _PNG_SCALE)
    _paint_page(painter, figure)
    image.setDotsPerMeterX(round(96 * _PNG_SCALE / 0.0254))
    image.setDotsPerMeterY(image.dotsPerMeterX())
    return image


def png_bytes(image: QImage) -> bytes:
    buffer = QBuffer()
    buffer.open(QBuffer.OpenModeFlag.WriteOnly)
    image.save(buffer, "PNG")  # type: ignore[call-overload]
    return bytes(buffer.data().data())


def figure_bytes(figure: Figure, image_format: str) -> bytes:
    """The figure as a file in one of `IMAGE_FORMATS`."""
    if image_format == "png":
        return png_bytes(figure_image(figure))
    buffer = QBuffer()
    buffer.open(QBuffer.OpenModeFlag.WriteOnly)
    page = _page(figure)
    if image_format == "svg":
        drawing = QSvgGenerator()
        drawing.setOutputDevice(buffer)
        drawing.setResolution(96)
        drawing.setSize(QSize(int(page.width()), int(page.height())))
        drawing.setViewBox(page)
        drawing.setTitle("Seacontour figure")
        _paint_page(QPainter(drawing), figure)
    else:
        document = QPdfWriter(buffer)
        document.setResolution(96)
        document.setCreator("Seacontour")
        size = QSizeF(page.size() * 72 / 96)
        exact = QPageSize.SizeMatchPolicy.ExactMatch
        document.setPageSize(QPageSize(size, QPageSize.Unit.Point, "", exact))
        document.setPageMargins(QMarginsF())
        _paint_page(QPainter(document), figure)
    return bytes(buffer.data().data())
