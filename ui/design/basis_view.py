"""The layout of the Design basis tab: pages of tables, and the report's settings."""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, cast

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QImageReader, QPixmap
from PySide6.QtWidgets import QLabel, QPushButton, QWidget

from core.basis.case_exports import CASE_EXPORTS, CASE_FORMAT
from core.basis.cases import CaseSettings
from core.basis.record_tables import ScatterSettings
from core.basis.returns import ReturnSettings
from core.basis.windows import WindowSettings
from core.design.everyday import has_everyday_wind
from core.design.turbine import KINDS, TurbineSettings, turbine_unavailable
from core.errors import InputError
from core.frozen import declared
from core.parameters import Flag
from core.project.project import Project, SiteEntry
from core.project.report_settings import SECTIONS, ReportSettings
from core.results.result import Sheet
from ui.design.sheets import SheetsPage
from ui.design.window_limits import LimitFields
from ui.plotting.painting import png_bytes
from ui.widgets.answer import Answer
from ui.widgets.form import FieldGrid, Form, those
from ui.widgets.labels import button, column, plain_label, scrolling
from ui.widgets.layouts import LABEL_WIDTH, Pages, fill, flow, row

_LARGEST_LOGO, _SHOWN_LOGO = QSize(1100, 280), QSize(220, 56)
_HINT = "The report holds only the sites, contours and checks that are ticked in the tree."
_PAGES = {
    "returns": ("Return values", "For each of the study's return periods."),
    "turbine": ("Turbine", "A wind turbine's normal, severe and extreme sea states."),
    "lumped": ("Fatigue", "Sea states that keep the damage, by wind bin and misalignment."),
    "parts": ("Month or sector", "Calendar values, and sets that meet the target."),
    "statistics": ("Record", "The scatter tables, the months, the wave rose and the misalignment."),
    "windows": ("Windows", "Weather windows: how long work waits for its weather."),
    "cases": ("Load cases", "Sea states, by headings and seeds."),
}
_CASES = ("turbine", "slope", "headings", "misalignments", "seeds", "first_seed", "hours")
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


class BasisView(QWidget):
    """`edit` gets the site entry's changed fields by name, and `limit` a check's id and limit."""

    def __init__(
        self,
        answer: Answer,
        edit: Callable[..., object],
        limit: Callable[[int, float | None], object],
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
        self.scatter, self.windows = (
            form(ScatterSettings, "scatter"),
            form(WindowSettings, "windows"),
        )
        cast(Any, self.windows.fields["table_limits"]).setPlaceholderText("around the first")
        self.limits = LimitFields(lambda value: edit(windows=value), limit)
        forms = (self.limits, self.windows, self.scatter, self.returns, self.cases, self.turbine)
        parts = (answer.warnings, *forms, self.format_grid, self.program, flow(*buttons.values()))
        fill(self, answer.beside(self.pages, *parts, width=290))

    def show_settings(self, project: Project, entry: SiteEntry | None) -> None:
        """Each page has the settings that shape it, and the ways to hand it on."""
        site = entry.site if entry else None
        lacking = those(
            turbine=not site or turbine_unavailable(site), statistics=not (site and site.record)
        )
        self.pages.offer([name for name in self.pages.names if name not in lacking])
        of_cases = ("cases", "workbook", self.format.value)
        page, offered = self.pages.name, {"cases": of_cases, "report": ("pdf", "docx")}
        for key, each in self.buttons.items():
            each.setVisible(site is not None and key in offered.get(page, ("workbook",)))
        self.format_grid.setVisible(page == "cases" and site is not None)
        names = _fields(page, entry, self.format.value) if entry else []
        forms = {self.returns: "returns", self.cases: "cases", self.turbine: "turbine"}
        forms |= {self.program: "cases", self.scatter: "scatter", self.windows: "windows"}
        self.limits.setVisible("table_hours" in names)
        if entry and "table_hours" in names:
            self.limits.show_limits(project, entry)
        for form, name in forms.items():
            if entry:
                form.show_value(getattr(entry, name))
            # Both a case and a piece of work have hours.
            own = names if (form is self.windows) == (page == "windows") else []
            form.show_only(own)
            form.setVisible(any(name in form.fields for name in own))
        if site:
            self.format.set_reasons({"weis": turbine_unavailable(site)})
            undirected = None if site.record and site.record.direction else "it has no directions"
            for name in ("by", "also_by"):
                cast(Any, self.returns.fields[name]).set_reasons({"sector": undirected})


def _fields(page: str, entry: SiteEntry, export: str) -> list[str]:
    """Those that shape a page. One that is set stays on show, so that it can be undone."""
    site, cases, divisions = entry.site, entry.cases, (entry.returns.by, entry.returns.also_by)
    has_turbine, by_sector = not turbine_unavailable(site), "sector" in divisions
    sectors = ["sectors"] if site.record and site.record.direction else []
    hub = those(
        hub_height=True,
        shear_exponent=entry.turbine.hub_height,
        ten_minute_factor=page in ("turbine", "lumped"),
    )
    has_wind, is_lumped = has_everyday_wind(site), cases.turbine == "fatigue"
    is_windy = is_lumped or (has_turbine and (cases.turbine in KINDS or not entry.waves_only))
    slope = those(slope=not entry.ticked_checks(fatigue=True))
    scatter = those(
        scatter_direction=sectors or entry.scatter.scatter_direction is not None,
        scatter_wind=has_wind or entry.scatter.scatter_wind is not None,
    )
    own = those(
        turbine=has_turbine or has_wind or cases.turbine != "none",
        slope=(is_lumped and slope) or export == "weis",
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
        "parts": [*those(by=True, also_by=site.record), *sectors * by_sector],
        "lumped": [*slope, *sectors, *hub, *_BINS] * has_wind,
        "statistics": [*scatter, *sectors, *[*hub, *_BINS] * has_wind],
        "windows": [*declared(WindowSettings)] * bool(site.record and site.record.times),
        "cases": [*own, *hub * is_windy, *program],
    }.get(page, [])
