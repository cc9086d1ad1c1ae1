"""The report's pages. It needs a QGuiApplication but no widgets, so a worker thread may call it."""

import dataclasses
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import partial

from PySide6.QtCore import QBuffer, QMarginsF, QRectF, QSizeF, Qt
from PySide6.QtGui import QImage, QPageSize, QPainter, QPdfWriter

from core import __version__
from core.progress import Progress, silent
from ui.report.blocks import (
    Beside,
    Block,
    Contents,
    Facts,
    Grid,
    Heading,
    Logo,
    Paragraph,
    Picture,
    Report,
    numbered_headings,
)
from ui.report.strips import (
    GUTTER,
    Strip,
    Type,
    figure_strip,
    fill,
    side_by_side,
    stacked,
    table_strips,
    text_strips,
)

# The text area of an A4 page, in 1/96 inch.
_LEFT, _TOP, _WIDTH, _HEIGHT = 72.0, 68.0, 650.0, 975.0
_LABEL_WIDTH = 145.0
_LOGO = QSizeF(220, 56)
_HEADING_SIZES = (26, 18, 14, 12)


def _logo(image: QImage) -> Strip:
    size = QSizeF(image.size()).scaled(_LOGO, Qt.AspectRatioMode.KeepAspectRatio)
    box = QRectF(_WIDTH - size.width(), 0, size.width(), size.height())
    return Strip(size.height(), [lambda painter: painter.drawImage(box, image)])


class _Layout:
    """Turns blocks into strips, and numbers the headings, tables and figures as it goes."""

    def __init__(self, blocks: Sequence[Block]) -> None:
        self._body, self._small = Type(11), Type(10, colour="muted")
        self._counts: Counter[object] = Counter()
        self._blocks, self._titles = blocks, numbered_headings(blocks)
        # The first strip of each numbered heading, and then the page that it falls on.
        self.openings: dict[int, Strip] = {}
        self.page_numbers: dict[int, int] = {}

    def strips(self, place: int) -> list[Strip]:
        match block := self._blocks[place]:
            case Heading():
                return self._heading(block, place)
            case Logo():
                made = [_logo(QImage.fromData(block.png))]
            case Paragraph():
                made = self._paragraph(block)
                return [*made, Strip(6, holds_next=block.holds_next)]
            case Facts():
                made = [strip for pair in block.pairs for strip in self._fact(*pair)]
                if sum(strip.height for strip in made) < _HEIGHT / 6:
                    made = [stacked(made, holds_next=False)]
            case Beside():
                half = (_WIDTH - GUTTER) / 2
                left = [stacked(self._captioned(block.left, 0, half), False)]
                right = [stacked(self._captioned(block.right, half + GUTTER, half), False)]
                made = side_by_side(left, right)
            case Contents():
                made = [self._contents_line(number) for number in self._titles]
                made = [dataclasses.replace(each, holds_next=True) for each in made]
            case _:
                made = self._captioned(block, 0, _WIDTH)
        return [*made, Strip(12)]

    def _heading(self, heading: Heading, place: int) -> list[Strip]:
        level = heading.level
        style = Type(_HEADING_SIZES[level], True, 0 if level < 3 else "ink")
        lines = text_strips(
            self._titles.get(place, heading.text), style, 0, _WIDTH, holds_next=True
        )
        self.openings[place] = lines[0]
        rule = [fill(QRectF(0, 1, _WIDTH, 1), 0)] if level < 2 else []
        above = Strip((0, 16, 10, 6)[level], holds_next=True, new_page=heading.new_page)
        return [above, *lines, Strip(11 if rule else 4, rule, holds_next=True)]

    def _paragraph(self, paragraph: Paragraph) -> list[Strip]:
        if not (tone := paragraph.tone):
            return text_strips(paragraph.text, self._body, 0, _WIDTH, paragraph.holds_next)
        lines = text_strips(paragraph.text, self._body, 11, _WIDTH - 17)
        box = stacked([Strip(3), *lines[:50], Strip(4)], paragraph.holds_next)
        tint = fill(QRectF(0, 0, _WIDTH, box.height), tone, 0.1)
        box.paints[:0] = [tint, fill(QRectF(0, 0, 3, box.height), tone)]
        return [box, *lines[50:]]

    def _fact(self, label: str, text: str) -> list[Strip]:
        labels = text_strips(label, Type(11, colour="muted"), 0, _LABEL_WIDTH - 10)
        texts = text_strips(text, self._body, _LABEL_WIDTH, _WIDTH - _LABEL_WIDTH)
        return [*side_by_side(labels, texts), Strip(3)]

    def _captioned(self, block: Grid | Picture, left: float, width: float) -> list[Strip]:
        kind = "Table" if isinstance(block, Grid) else "Figure"
        self._counts[kind] += 1
        text = f"{kind} {self._counts[kind]}. {block.caption}"
        lines = text_strips(text, self._small, left, width)
        caption = stacked([*lines, Strip(3)], holds_next=isinstance(block, Grid))
        if isinstance(block, Grid):
            return [caption, *table_strips(block, left, width)]
        return [figure_strip(block, left, width), caption]

    def _contents_line(self, number: int) -> Strip:
        def page(painter: QPainter) -> None:
            text = str(self.page_numbers[number])
            self._body.write(text, _WIDTH - self._body.width(text), 0, painter)

        is_chapter = getattr(self._blocks[number], "level", 1) == 1
        style = Type(11, bold=is_chapter)
        line = text_strips(self._titles[number], style, 14 * (not is_chapter), _WIDTH - 60)[0]
        rule = fill(QRectF(0, line.height + 1, _WIDTH, 0.5), "grid")
        return Strip(line.height + 3, [*line.paints, page, rule])


def _held_together(strips: Sequence[Strip]) -> Iterator[list[Strip]]:
    group: list[Strip] = []
    for strip in strips:
        group.append(strip)
        if not strip.holds_next:
            yield group
            group = []
    yield group


def _paginated(strips: Sequence[Strip]) -> list[list[Strip]]:
    pages: list[list[Strip]] = [[]]
    used = 0.0
    for group in _held_together(strips):
        whole = sum(strip.height for strip in group)
        for strip in group:
            needed = whole if strip is group[0] and whole <= _HEIGHT else strip.height
            is_gap = not strip.paints and not strip.holds_next
            if used and not is_gap and (strip.new_page or used + needed > _HEIGHT):
                pages.append([strip.header] if strip.header else [])
                used = strip.header.height if strip.header else 0.0
            if used or strip.paints:
                pages[-1].append(strip)
                used += strip.height
    return pages


def _footer(left: str, right: str) -> Strip:
    style = Type(9, colour="muted")
    left = style.metrics.elidedText(left, Qt.TextElideMode.ElideMiddle, _WIDTH - 100)
    texts = ((left, 0.0), (right, _WIDTH - style.width(right)))
    rule = fill(QRectF(0, _HEIGHT + 16, _WIDTH, 0.5), "muted")
    return Strip(0, [rule, *(partial(style.write, text, x, _HEIGHT + 20) for text, x in texts)])


def render_pdf(report: Report, progress: Progress = silent) -> bytes:
    layout, strips = _Layout(report.blocks), []
    for place in range(len(report.blocks)):
        progress(0.3 * place / len(report.blocks))
        strips += layout.strips(place)
    pages = _paginated(strips)
    page_of = {id(strip): number for number, page in enumerate(pages, 1) for strip in page}
    layout.page_numbers = {place: page_of[id(each)] for place, each in layout.openings.items()}

    buffer = QBuffer()
    buffer.open(QBuffer.OpenModeFlag.WriteOnly)
    document = QPdfWriter(buffer)
    document.setResolution(96)
    document.setPageSize(QPageSize(QPageSize.PageSizeId.A4))
    document.setPageMargins(QMarginsF())
    document.setTitle(report.title)
    document.setAuthor(report.author)
    document.setCreator(f"Seacontour {__version__}")
    painter = QPainter(document)
    try:
        painter.translate(_LEFT, _TOP)
        for number, page in enumerate(pages, 1):
            progress(0.3 + 0.7 * number / len(pages))
            if number > 1:
                document.newPage()
            footer = _footer(report.footer, f"Page {number} of {len(pages)}")
            stacked([footer, *page], holds_next=False).paints[0](painter)
    finally:
        painter.end()
    return bytes(buffer.data().data())
