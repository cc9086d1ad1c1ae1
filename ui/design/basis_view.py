"""The layout of the Design basis tab: pages of tables, and the report's settings."""

import dataclasses
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any, cast

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QImageReader, QPixmap
from PySide6.QtWidgets import QLabel, QPushButton, QWidget

from core.basis.case_exports import CASE_EXPORTS, CASE_FORMAT
from core.basis.cases import CaseSettings
from core.basis.climate import Rose
from core.basis.returns import ReturnSettings
from core.design.turbine import KINDS, TurbineSettings, turbine_unavailable
from core.errors import InputError
from core.frozen import declared
from core.parameters import Flag
from core.project.project import SiteEntry
from core.project.report_settings import SECTIONS, ReportSettings
from core.results.result import Result, Sheet
from ui.design.basis_figures import MOST_PLAIN_COLUMNS, narrow, rose_figure
from ui.plotting.figure import Figure
from ui.plotting.painting import png_bytes
from ui.plotting.plot import Plot
from ui.widgets.answer import Answer
from ui.widgets.form import FieldGrid, Form, those
from ui.widgets.labels import Notice, button, column, plain_label, scrolling
from ui.widgets.layouts import LABEL_WIDTH, Pages, fill, flow, row
from ui.widgets.table import TableView, copy_table

_LARGEST_LOGO, _SHOWN_LOGO = QSize(1100, 280), QSize(220, 56)
_HINT = "The report holds only the sites, contours and checks that are ticked in the tree."
_MOST_ROWS = 300
_PAGES = {
    "returns": ("Return values", "For each of the study's return periods."),
    "turbine": ("Turbine", "A wind turbine's normal, severe and extreme sea states."),
    "parts": ("By month or sector", "Calendar values, and sets that meet the target."),
    "statistics": ("Record", "The scatter table, the months and the wave rose."),
    "cases": ("Load cases", "Sea states, by headings and seeds."),
}
_CASES = ("turbine", "headings", "misalignments", "seeds", "first_seed", "hours")
_BINS = ("cut_in", "cut_out", "bin_width")


def logo_png(path: Path) -> bytes:
    """Any picture that Qt reads, no larger than print needs."""
    reader = QImageReader(str(path))
    reader.setAutoTransform(True)
    image = reader.read()
    if image.isNull():
        raise InputError(f"{path.name} is not a picture that can be read: {reader.errorString()}")
    if image.size().boundedTo(_LARGEST_LOGO) != image.size():
        keep = Qt.AspectRatioMode.KeepAspectRatio
        smooth = Qt.TransformationMode.SmoothTransformation
        image = image.scaled(_LARGEST_LOGO, keep, smooth)
    return png_bytes(image)


class ReportPanel(QWidget):
    def __init__(
        self, apply: Callable[[ReportSettings], object], choose_logo: Callable[[], object]
    ) -> None:
        super().__init__()
        self.title_block = Form(ReportSettings, apply, declared(ReportSettings), LABEL_WIDTH)
        self.title_block.fields["date"].setPlaceholderText("today")  # type: ignore[union-attr]
        self.logo, self._png = QLabel(), b""
        choose = button(
            "Choose a logo…", "A PNG, JPEG or SVG picture for the first page.", choose_logo
        )
        self._remove = button(
            "Remove it", "Leave the logo out.", lambda: apply(self.title_block.value.with_logo(b""))
        )
        self.sections = FieldGrid()
        for key, section in SECTIONS.items():

            def tick(on: bool, key: str = key) -> None:
                apply(self.title_block.value.with_section(key, on))

            self.sections.add(key, Flag(section.title, section.about), tick)
        left = column(
            plain_label("Title block", bold=True),
            self.title_block,
            flow(choose, self._remove),
            self.logo,
        )
        right = column(
            plain_label("Sections", bold=True), self.sections, plain_label(_HINT, muted=True)
        )
        fill(
            self, row((left, 3), (right, 2), spacing=28, at_top=True), margins=(12, 12, 12, 12)
        ).addStretch()

    def show_settings(self, settings: ReportSettings) -> None:
        self.title_block.show_value(settings)
        self.sections.show_values({key: key in settings.sections for key in SECTIONS})
        self._remove.setVisible(bool(settings.logo))
        if settings.logo_bytes != self._png:
            self._png, picture = settings.logo_bytes, QPixmap()
            if picture.loadFromData(self._png):
                keep = Qt.AspectRatioMode.KeepAspectRatio
                smooth = Qt.TransformationMode.SmoothTransformation
                picture = picture.scaled(_SHOWN_LOGO, keep, smooth)
            self.logo.setPixmap(picture)


class SheetView(QWidget):
    """A table with its title and caption. `export` gets the sheet, or None if it is out of date."""

    def __init__(self, export: Callable[[Sheet | None], object]) -> None:
        super().__init__()
        self.sheet: Sheet | None = None
        self.title, self.caption = plain_label(bold=True), plain_label(muted=True)
        self.table = TableView("A table of the design basis.", digits=3, most_rows=_MOST_ROWS)
        self.copy = button("Copy", "Copy this table, for a spreadsheet.", self._copy)
        self.export = button("Export CSV…", "Save this table.", lambda: export(self.sheet))
        head = row((self.title, 1), self.copy, self.export, spacing=6)
        fill(self, head, self.table, self.caption, margins=(0, 0, 0, 8), spacing=4)

    def _copy(self) -> None:
        if self.sheet:
            copy_table(self.sheet.table)

    def show_sheet(self, sheet: Sheet, stale: bool) -> None:
        self.sheet = None if stale else sheet
        self.title.setText(sheet.title)
        self.caption.setText(sheet.caption)
        self.caption.setVisible(bool(sheet.caption))
        self.table.setAccessibleName(sheet.title)
        self.table.set_dense(len(sheet.table.headings) > MOST_PLAIN_COLUMNS)
        self.table.show_table(narrow(sheet.table), stale=stale)
        for each in (self.copy, self.export):
            each.setEnabled(not stale)


class SheetsPage(QWidget):
    def __init__(self, export: Callable[[Sheet | None], object]) -> None:
        super().__init__()
        self.message, self.basis = Notice("muted"), plain_label(muted=True)
        self._export, self._tables = export, QWidget()
        self._layout = fill(self._tables)
        self.sheets: list[SheetView] = []
        self.verdicts = Notice("muted")
        self.rose = Plot("The share of the time, by direction and height.")
        self.rose.setFixedHeight(420)
        self.rose.hide()
        parts = (self.message, self._tables, self.verdicts, self.rose, self.basis)
        fill(self, scrolling(column(*parts, margin=8)))

    def show_sheets(
        self, sheets: Sequence[Sheet], found: Result[Any], rose: Rose | None, stale: bool
    ) -> None:
        self.message.show_notes([found.message])
        shown = [each for each in sheets if not each.supporting]
        # Made when first needed, so that the tab opens without a pause.
        while len(self.sheets) < len(shown):
            self.sheets.append(SheetView(self._export))
            self._layout.addWidget(self.sheets[-1])
        for number, view in enumerate(self.sheets):
            view.setVisible(number < len(shown))
            if number < len(shown):
                view.show_sheet(shown[number], stale)
        # The first sentence, the site's model, stands under the tab's headline.
        self.basis.setText(" ".join(found.basis[1:]))
        self.rose.setVisible(rose is not None)
        figure = rose_figure(rose) if rose else Figure()
        self.rose.show_figure(dataclasses.replace(figure, stale=stale))


class BasisView(QWidget):
    """`edit` gets the site entry's changed fields by name."""

    def __init__(
        self,
        answer: Answer,
        edit: Callable[..., object],
        export: Callable[[Sheet | None], object],
        changed: Callable[[], object],
        report: ReportPanel,
        buttons: Mapping[str, QPushButton],
    ) -> None:
        super().__init__()
        self.answer, self.report, self.buttons = answer, report, buttons
        self.sheets = {key: SheetsPage(export) for key in _PAGES}
        pages = {key: (title, self.sheets[key], about) for key, (title, about) in _PAGES.items()}
        last = ("Report", scrolling(report), "The report's title block and sections.")
        self.pages = Pages(changed, **pages, report=last)

        def form(kind: type, name: str, *names: str) -> Form:
            return Form(kind, lambda value: edit(**{name: value}), names or None, 110)

        own = [name for name in declared(CaseSettings) if name not in _CASES]
        self.returns = form(ReturnSettings, "returns")
        self.turbine = form(TurbineSettings, "turbine")
        self.cases = form(CaseSettings, "cases", *_CASES)
        cast(Any, self.cases.fields["headings"]).setPlaceholderText("by the checks, or 0")
        self.format_grid = FieldGrid(110)
        self.format: Any = self.format_grid.add("format", CASE_FORMAT, lambda _: changed())
        self.format.set_value("table")
        self.program = form(CaseSettings, "cases", *own)
        forms = (self.returns, self.cases, self.turbine, self.format_grid)
        parts = (answer.warnings, *forms, self.program, flow(*buttons.values()))
        fill(self, answer.beside(self.pages, *parts, width=290))

    def show_settings(self, entry: SiteEntry | None) -> None:
        """Each page has the settings that shape it, and the ways to hand it on."""
        site = entry.site if entry else None
        lacking = those(
            turbine=not site or turbine_unavailable(site), statistics=not (site and site.record)
        )
        self.pages.offer([name for name in self.pages.names if name not in lacking])
        page, offered = self.pages.name, {"cases": ("cases", "workbook"), "report": ("pdf", "docx")}
        for key, each in self.buttons.items():
            each.setVisible(site is not None and key in offered.get(page, ("workbook",)))
        self.format_grid.setVisible(page == "cases" and site is not None)
        names = _fields(page, entry, self.format.value) if entry else []
        forms = {self.returns: "returns", self.cases: "cases", self.turbine: "turbine"}
        for form, name in (forms | {self.program: "cases"}).items():
            if entry:
                form.show_value(getattr(entry, name))
            form.show_only(names)
            form.setVisible(any(name in form.fields for name in names))
        if site:
            self.format.set_reasons({"weis": turbine_unavailable(site)})


def _fields(page: str, entry: SiteEntry, export: str) -> list[str]:
    """Those that shape a page. One that is set stays on show, so that it can be undone."""
    site, cases = entry.site, entry.cases
    has_turbine, by_sector = not turbine_unavailable(site), entry.returns.by == "sector"
    sectors = ["sectors"] if site.record and site.record.direction else []
    hub = those(
        hub_height=True,
        shear_exponent=entry.turbine.hub_height,
        ten_minute_factor=page == "turbine",
    )
    is_windy = has_turbine and (cases.turbine in KINDS or not entry.waves_only)
    own = those(
        turbine=has_turbine or cases.turbine in KINDS,
        misalignments=is_windy or cases.turns != [0],
        headings=True,
        seeds=True,
        first_seed=True,
        hours=True,
    )
    program = [name for name in CASE_EXPORTS[export].fields if is_windy or name != "inflow_file"]
    return {
        "returns": those(storm_hours=site.tail),
        "turbine": [*hub, *_BINS],
        "parts": ["by", *sectors * by_sector],
        "statistics": sectors,
        "cases": [*own, *hub * is_windy, *program],
    }.get(page, [])
