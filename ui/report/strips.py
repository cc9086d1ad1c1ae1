"""Blocks cut into strips: lines of text, table rows and figures, which a page break may not split.

Sizes are in 1/96 inch. A strip paints itself below the origin.
"""

import math
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import partial, reduce
from itertools import starmap, zip_longest

import numpy as np
from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QFont, QFontMetricsF, QPainter, QTextLayout, QTextOption

from ui.plotting.painting import paint_figure
from ui.plotting.strokes import legend_cells
from ui.report.blocks import Grid, Picture
from ui.theme import LIGHT, Colour
from ui.widgets.columns import column_writer

Paint = Callable[[QPainter], object]

GUTTER = 22.0

_PADDING = 5.0
_MOST_ROWS_KEPT_WHOLE = 21
_FIGURE_TEXT = 10
_MOST_CELL_LINES = 40


def _unbreakable(text: str) -> str:
    """As long as the text, but no line can end within a unit, or between a number and its unit."""
    return re.sub(r"(?<=\d) (?=[hms]\b)", "\u00a0", text).replace("m/s", "mts")


class Type:
    """A font and a colour."""

    def __init__(self, size: int, bold: bool = False, colour: Colour = "ink") -> None:
        self.font = QFont()
        self.font.setPixelSize(size)
        self.font.setBold(bold)
        self.font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
        # Without ligatures, a search for "buffered" finds it.
        self.font.setFeature(QFont.Tag("liga"), 0)
        self.metrics = QFontMetricsF(self.font)
        self.colour, self.leading = LIGHT.colour(colour), 1.42 * size

    def width(self, text: str) -> float:
        return self.metrics.horizontalAdvance(text)

    def wrap(self, text: str, width: float) -> list[str]:
        text = " ".join(text.split())
        if self.width(text) <= width:
            return [text]
        layout, option = QTextLayout(_unbreakable(text), self.font), QTextOption()
        option.setWrapMode(QTextOption.WrapMode.WrapAtWordBoundaryOrAnywhere)
        layout.setTextOption(option)
        # Qt counts in UTF-16 units.
        units, lines = text.encode("utf-16-le"), []
        layout.beginLayout()
        while (line := layout.createLine()).isValid():
            line.setLineWidth(width)
            start, end = 2 * line.textStart(), 2 * (line.textStart() + line.textLength())
            lines.append(units[start:end].decode("utf-16-le").rstrip())
        layout.endLayout()
        return lines

    def write(self, text: str, x: float, top: float, painter: QPainter) -> None:
        painter.setFont(self.font)
        painter.setPen(self.colour)
        painter.drawText(QPointF(x, top + 0.75 * self.leading), text)


@dataclass
class Strip:
    """One that `holds_next` does not end a page. `header` is repeated if it starts one."""

    height: float
    paints: list[Paint] = field(default_factory=list)
    holds_next: bool = False
    header: "Strip | None" = None
    new_page: bool = False


def fill(rect: QRectF, colour: Colour, opacity: float = 1.0) -> Paint:
    return lambda painter: painter.fillRect(rect, LIGHT.colour(colour, opacity))


def text_strips(
    text: str, style: Type, left: float, width: float, holds_next: bool = False
) -> list[Strip]:
    """No line is left alone at the top or the bottom of a page."""
    lines = style.wrap(text, width)
    return [
        Strip(
            style.leading,
            [partial(style.write, line, left, 0)],
            holds_next or (number in (0, len(lines) - 2) and len(lines) > 1),
        )
        for number, line in enumerate(lines)
    ]


def side_by_side(left: Sequence[Strip], right: Sequence[Strip]) -> list[Strip]:
    def joined(a: Strip, b: Strip) -> Strip:
        both = Strip(max(a.height, b.height), a.paints + b.paints, a.holds_next or b.holds_next)
        if a.header or b.header:
            both.header = joined(a.header or Strip(0), b.header or Strip(0))
        return both

    return list(starmap(joined, zip_longest(left, right, fillvalue=Strip(0))))


def stacked(strips: Sequence[Strip], holds_next: bool) -> Strip:
    """Several strips as one."""

    def paint(painter: QPainter) -> None:
        painter.save()
        for strip in strips:
            for each in strip.paints:
                each(painter)
            painter.translate(0, strip.height)
        painter.restore()

    return Strip(sum(strip.height for strip in strips), [paint], holds_next)


def column_widths(
    headings: Sequence[str], columns: Sequence[Sequence[str]], width: float, style: Type
) -> list[float]:
    """Spare width goes first to wrapped cells, then to wrapped headings, then to all."""
    words, cells, whole = np.zeros((3, len(headings)))
    for number, (heading, texts) in enumerate(zip(headings, columns, strict=True)):
        longest = max(
            style.width(word) for text in (heading, *texts) for word in [*text.split(), ""]
        )
        words[number] = min(longest, width / 4)
        cells[number] = max([words[number], *map(style.width, texts)])
        whole[number] = max(cells[number], style.width(heading))
    widths = words + 2 * _PADDING + 1
    for wanted in (cells, whole):
        growth = np.clip(wanted + 2 * _PADDING + 1 - widths, 0, width)
        spare = max(width - widths.sum(), 0)
        widths += growth * min(1, spare / max(growth.sum(), 1e-9))
    return (widths * width / widths.sum()).tolist()


def table_strips(grid: Grid, left: float, width: float) -> list[Strip]:
    count = len(grid.table.rows)
    length = math.ceil(count / grid.runs)
    if grid.runs == 1 or not 0 < length <= 2 * _MOST_ROWS_KEPT_WHOLE:
        return _run_strips(grid, range(count), left, width)
    pitch = (width + GUTTER) / grid.runs
    runs = (
        _run_strips(grid, range(count)[start : start + length], left + n * pitch, pitch - GUTTER)
        for n, start in enumerate(range(0, count, length))
    )
    return reduce(side_by_side, runs)


def _run_strips(grid: Grid, numbers: range, left: float, width: float) -> list[Strip]:
    headings, rows = grid.table.headings, grid.table.rows
    size = 10 if len(headings) < 9 else 9
    plain, bold = Type(size), Type(size, True)
    cells = list(zip(*rows, strict=True)) or [()] * len(headings)
    columns = [list(map(column_writer(column, grid.digits), column)) for column in cells]
    widths = column_widths(headings, columns, width, bold)
    starts = (left + np.cumsum([0, *widths])).tolist()
    # Short texts after numbers are set to the right too, or the two would run together.
    has_numbers = [any(isinstance(cell, int | float) for cell in column) for column in cells]
    numeric = [
        has_numbers[n] or (any(has_numbers[:n]) and max(map(len, texts), default=0) < 22)
        for n, texts in enumerate(columns)
    ]

    def row_strip(texts: Sequence[str], style: Type) -> Strip:
        strip = Strip(0)
        for text, start, room, right in zip(texts, starts, widths, numeric, strict=False):
            lines = style.wrap(text, room - 2 * _PADDING)[:_MOST_CELL_LINES]
            for number, line in enumerate(lines):
                spare = room - 2 * _PADDING - style.width(line)
                x = start + _PADDING + (spare if right else 0)
                strip.paints.append(partial(style.write, line, x, 1 + number * style.leading))
            strip.height = max(strip.height, len(lines) * style.leading + 2)
        return strip

    header = row_strip(headings, bold)
    header.holds_next = True
    header.paints.insert(0, fill(QRectF(left, 0, width, header.height), 0, 0.12))
    strips = [header]
    for number in numbers:
        strip = row_strip(
            [texts[number] for texts in columns], bold if number in grid.marked else plain
        )
        strip.paints.append(fill(QRectF(left, strip.height - 0.5, width, 0.5), "grid"))
        # A short table stays whole; a long one leaves at least two rows on each page.
        short, after = len(numbers) <= _MOST_ROWS_KEPT_WHOLE, numbers[-1] - number
        strip.holds_next = after > 0 and (short or number == 0 or after == 1)
        strip.header = header
        strips.append(strip)
    return strips


def figure_strip(picture: Picture, left: float, width: float) -> Strip:
    style = Type(_FIGURE_TEXT)
    cells = legend_cells(picture.figure.legend, style.metrics, width)
    height = picture.height + (cells[-1].bottom() if cells else 0)

    def paint(painter: QPainter) -> None:
        painter.setFont(style.font)
        paint_figure(painter, QRectF(left, 0, width, height), picture.figure, _FIGURE_TEXT)

    return Strip(height + 4, [paint], holds_next=True)
