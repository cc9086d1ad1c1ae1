"""The report as an editable document. It uses Word's own styles, so any template restyles it."""

import io
import re
from collections import Counter
from collections.abc import Collection, Sequence
from typing import Any

from PySide6.QtCore import QSize
from PySide6.QtGui import QImage, QPainter

from core.progress import Progress, silent
from ui.design.basis_figures import MOST_PLAIN_COLUMNS
from ui.plotting.painting import png_bytes
from ui.report import blocks as kinds
from ui.report.strips import GUTTER, Type, column_widths, figure_strip
from ui.theme import LIGHT
from ui.widgets.columns import column_writer, mostly_numbers

# The text's width in 1/96 inch, as in the PDF, and that unit in the document's own.
_WIDTH, _UNIT = 650, 9525
_SHARPNESS = 2.5
_MOST_ROWS_KEPT_WHOLE = 16
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def _clean(text: str) -> str:
    return _NOT_IN_XML.sub(" ", text)


def _element(parent: Any, tag: str, **attributes: str) -> Any:
    from docx.oxml import OxmlElement
    from docx.oxml.ns import qn

    parent.append(made := OxmlElement(f"w:{tag}", {qn(f"w:{k}"): v for k, v in attributes.items()}))
    return made


def _mark(paragraph: Any, kind: str) -> None:
    _element(paragraph.add_run().element, "fldChar", fldCharType=kind)


def _begin_field(paragraph: Any, code: str) -> None:
    _mark(paragraph, "begin")
    _element(paragraph.add_run().element, "instrText").text = code
    _mark(paragraph, "separate")


def _field(paragraph: Any, code: str, text: str) -> None:
    _begin_field(paragraph, code)
    paragraph.add_run(text)
    _mark(paragraph, "end")


def _shade(properties: Any, colour: str | int) -> None:
    tint = LIGHT.colour(colour)
    fill = "".join(f"{round(255 - 0.12 * (255 - each)):02X}" for each in tint.toTuple()[:3])  # type: ignore[index]
    _element(properties, "shd", val="clear", color="auto", fill=fill)


class _Writer:
    def __init__(self, report: kinds.Report) -> None:
        import docx
        from docx.enum.style import WD_STYLE_TYPE
        from docx.shared import Mm, Pt

        self.document: Any = docx.Document()
        self._report, self._titles = report, kinds.numbered_headings(report.blocks)
        self._counts: Counter[str] = Counter()
        page, styles = self.document.sections[0], self.document.styles
        page.page_width, page.page_height = Mm(210), Mm(297)
        page.left_margin = page.right_margin = page.top_margin = page.bottom_margin = Mm(19)
        styles["Normal"].font.size = Pt(10)
        styles["Normal"].paragraph_format.space_after = Pt(6)
        cells = styles.add_style("Table Text", WD_STYLE_TYPE.PARAGRAPH)
        cells.base_style, cells.font.size = styles["Normal"], Pt(8)
        cells.paragraph_format.space_after = cells.paragraph_format.space_before = Pt(1)
        self._cell_style = cells.style_id
        for tone in ("good", "caution", "alert", "muted"):
            note = styles.add_style(f"Note {tone}", WD_STYLE_TYPE.PARAGRAPH)
            note.base_style = styles["Normal"]
            _shade(note.element.get_or_add_pPr(), tone)
        properties = self.document.core_properties
        properties.title, properties.author = _clean(report.title), _clean(report.author)
        properties.comments = properties.last_modified_by = ""
        footer = page.footer.paragraphs[0]
        footer.add_run(f"{_clean(report.footer)}  ·  Page ")
        _field(footer, "PAGE", "1")
        styles["Footer"].font.size = Pt(8)

    def add(self, place: int) -> None:
        document = self.document
        match block := self._report.blocks[place]:
            case kinds.Heading():
                heading = document.add_heading(
                    _clean(self._titles.get(place, block.text)), block.level
                )
                heading.paragraph_format.page_break_before = block.new_page or None
            case kinds.Paragraph():
                document.add_paragraph(
                    _clean(block.text), f"Note {block.tone}" if block.tone else None
                )
            case kinds.Facts():
                self._table(document, [list(pair) for pair in block.pairs], (140, 510))
            case kinds.Logo():
                size = QImage.fromData(block.png).size()
                width = min(220, 56 * size.width() / max(size.height(), 1))
                document.add_picture(io.BytesIO(block.png), round(width * _UNIT))
                document.paragraphs[-1].alignment = 2
            case kinds.Contents():
                self._contents()
            case kinds.Beside():
                row = document.add_table(1, 2).rows[0]
                _element(row._tr.get_or_add_trPr(), "cantSplit")
                for cell, part in zip(row.cells, (block.left, block.right), strict=True):
                    blank = cell.paragraphs[0]._p
                    self._captioned(cell, part, (_WIDTH - GUTTER) / 2 - 6)
                    blank.getparent().remove(blank)
            case _:
                self._captioned(document, block, _WIDTH)

    def _contents(self) -> None:
        """A field, which the word processor fills with page numbers when it is updated."""
        lines = [self.document.add_paragraph() for _ in self._titles]
        _begin_field(lines[0], r'TOC \o "1-2" \h')
        for line, title in zip(lines, self._titles.values(), strict=True):
            line.add_run(_clean(title))
            line.paragraph_format.space_after = 0
        _mark(lines[-1], "end")
        settings = self.document.settings.element
        update = _element(settings, "updateFields", val="true")
        # The schema fixes its place: before the compatibility settings.
        next(each for each in settings if each.tag.endswith("}compat")).addprevious(update)

    def _caption(self, holder: Any, kind: str, text: str) -> Any:
        self._counts[kind] += 1
        caption = holder.add_paragraph(f"{kind} ", "Caption")
        _field(caption, f"SEQ {kind}", str(self._counts[kind]))
        caption.add_run(f". {_clean(text)}")
        return caption

    def _captioned(self, holder: Any, block: kinds.Grid | kinds.Picture, width: float) -> None:
        if isinstance(block, kinds.Picture):
            self._picture(holder, block, width)
            return
        self._caption(holder, "Table", block.caption).paragraph_format.keep_with_next = True
        cells = list(zip(*block.table.rows, strict=True)) or [()] * len(block.table.headings)
        columns = [list(map(column_writer(column, block.digits), column)) for column in cells]
        rows = [list(block.table.headings), *map(list, zip(*columns, strict=True))]
        style = Type(7 if len(columns) > MOST_PLAIN_COLUMNS else 11, bold=True)
        widths = column_widths(block.table.headings, columns, width, style)
        bold = {0, *(number + 1 for number in block.marked)}
        self._table(holder, rows, widths, list(map(mostly_numbers, columns)), bold)

    def _picture(self, holder: Any, picture: kinds.Picture, width: float) -> None:
        paragraph = holder.add_paragraph()
        strip = figure_strip(picture, 0, width)
        image = QImage(
            QSize(round(width), round(strip.height)) * _SHARPNESS, QImage.Format.Format_RGB32
        )
        image.fill(LIGHT.colour("paper"))
        painter = QPainter(image)
        painter.scale(_SHARPNESS, _SHARPNESS)
        strip.paints[0](painter)
        painter.end()
        paragraph.add_run().add_picture(io.BytesIO(png_bytes(image)), round(width * _UNIT))
        paragraph.paragraph_format.keep_with_next = True
        self._caption(holder, "Figure", picture.caption)

    def _table(
        self,
        holder: Any,
        rows: list[list[str]],
        widths: Sequence[float],
        to_the_right: Sequence[bool] = (),
        bold: Collection[int] = (),
    ) -> None:
        """Without `bold` rows it is a list of facts, which has no lines or heading."""
        table = holder.add_table(len(rows), len(widths))
        table.style, table.autofit = "Table Grid" if bold else None, False
        if len(widths) > MOST_PLAIN_COLUMNS:
            margins = _element(table._tbl.tblPr, "tblCellMar")
            table._tbl.tblPr.remove(margins)
            table._tbl.tblPr[-1].addprevious(margins)  # The schema has tblLook last.
            for side in ("left", "right"):
                _element(margins, side, w="30", type="dxa")
        for column, width in zip(table.columns, widths, strict=True):
            column.width = round(width * _UNIT)
        for number, (texts, row) in enumerate(zip(rows, table.rows, strict=True)):
            for place, (text, cell) in enumerate(zip(texts, row.cells, strict=True)):
                paragraph, cell.width = cell.paragraphs[0], round(widths[place] * _UNIT)
                # By its id: looking a style up by name for every cell takes seconds.
                paragraph._p.style = self._cell_style
                paragraph.add_run(_clean(text)).bold = number in bold or None
                paragraph.alignment = 2 if to_the_right and to_the_right[place] else None
                if not place and number + 1 < len(rows) <= _MOST_ROWS_KEPT_WHOLE:
                    paragraph.paragraph_format.keep_with_next = True
                if bold and not number:
                    _shade(cell._tc.get_or_add_tcPr(), 0)
        if bold:
            _element(table.rows[0]._tr.get_or_add_trPr(), "tblHeader")
        # In a cell, a table brings its own closing paragraph.
        if holder is self.document:
            holder.add_paragraph()._p.style = self._cell_style


def render_docx(report: kinds.Report, progress: Progress = silent) -> bytes:
    writer, file = _Writer(report), io.BytesIO()
    for place in range(len(report.blocks)):
        progress(place / len(report.blocks))
        writer.add(place)
    writer.document.save(file)
    return file.getvalue()
