"""The Design basis tab: the selected site's design values, and the ways to hand them on."""

from collections.abc import Callable
from functools import partial
from typing import Any

from app import exports
from app.tabs.tab import Tab
from app.workspace import Workspace
from core.basis.cases import CaseSettings
from core.design import answers
from core.frozen import declared, replace
from core.notes import GRAVE
from core.project.project import Entry, SiteEntry
from core.results.catalogue import RESULTS
from core.results.checks import CheckAnswer
from core.results.contours import contour
from core.results.everyday import verdict_of
from core.results.result import Result
from core.results.sites import design_value
from ui.design.basis_view import BasisView, ReportPanel, logo_png
from ui.widgets.labels import button

# The results on each page.
_RESULTS = {
    "returns": ("returns", "wind", "contours"),
    "turbine": ("turbine",),
    "lumped": ("lumped",),
    "parts": ("parts", "more-parts"),
    "windows": ("windows",),
    "statistics": ("statistics",),
    "cases": ("cases",),
}
# These have an answer of their own, which no design value bears on.
_EVERYDAY = ("lumped", "windows")
_PICTURES = "Pictures (*.png *.jpg *.jpeg *.svg)"


class BasisTab(Tab):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        ways: dict[str, tuple[str, str, Callable[[], object]]] = {
            "cases": (
                "Export the cases…",
                "Write them to a folder.",
                lambda: exports.case_files(workspace, self.view.format.value),
            ),
            "openfast": (
                "Choose OpenFAST's files…",
                "Your model's SeaState file, and then its InflowWind file.",
                self._choose_openfast,
            ),
            "workbook": (
                "Export all tables…",
                "This site's design basis, as one xlsx workbook.",
                partial(exports.workbook, workspace),
            ),
            "pdf": ("Export as PDF…", "The report.", partial(exports.report, workspace)),
            "docx": (
                "Export as docx…",
                "An editable report, for your own template.",
                partial(exports.report, workspace, True),
            ),
        }
        self.widget = self.view = BasisView(
            self.new_answer(),
            self._edit,
            self._set_limit,
            self.export_sheet,
            workspace.refresh,
            ReportPanel(self.document.set_report, self._choose_logo),
            {key: button(*each) for key, each in ways.items()},
        )
        self.pages = self.view.pages

    def subject(self) -> Entry | None:
        return self.document.site

    def _edit(self, **changes: object) -> None:
        if entry := self.document.site:
            self.document.update("change the design basis", entry.id, **changes)
            # At once, or an edit that comes before the next refresh would undo this one.
            self.view.show_settings(self.document.project, self.document.site)

    def _set_limit(self, check_id: int, limit: float | None) -> None:
        self.document.update("change the limit", check_id, limit=limit)

    def _choose_openfast(self) -> None:
        for name in ("seastate_file", "inflow_file"):
            if (entry := self.document.site) and self.view.program.fields[name].isVisible():
                title = f"Choose the {declared(CaseSettings)[name].label}"
                for path in self.workspace.dialogs.open_files(title, ["OpenFAST files (*.dat)"]):
                    with self.workspace.reporting(title):
                        self._edit(cases=replace(entry.cases, **{name: str(path)}))

    def _choose_logo(self) -> None:
        for path in self.workspace.dialogs.open_files("Choose a logo", [_PICTURES]):
            with self.workspace.reporting("Logo"):
                self.document.set_report(self.document.project.report.with_logo(logo_png(path)))

    def refresh(self) -> None:
        view, entry = self.view, self.document.site
        view.show_settings(self.document.project, entry)
        view.report.show_settings(self.document.project.report)
        found = Result[Any](label="", error="Fit a site to the record first.")
        beside, checks = list[Result[Any]](), list[Result[Any]]()
        if entry is None:
            view.answer.show_answer("", "No site yet")
        else:
            if self.page != "report":
                results = [self.ask(RESULTS[key].find, entry) for key in _RESULTS[self.page]]
                found, *beside = [each for each in results if each.applies] or results[:1]
            checks = [self.ask(verdict_of, each) for each in entry.checks if each.is_ticked]
            self._show_answer(entry, [found, *beside], checks)
        if self.page == "report":
            return
        page, results = view.sheets[self.page], [found, *beside]
        page.verdicts.show_notes(map(_check_text, checks) if self.page == "returns" else ())
        page.waits.show_notes(each.message for each in beside)
        sheets = [sheet for each in results for sheet in each.sheets]
        # Only the first page's tables have cells that arrive late.
        stale = any(each.unfinished if self.page == "returns" else each.stale for each in results)
        # The table of contours is made anew each time, so its cells say whether it has changed.
        cells = (tuple(row) for each in beside for sheet in each.sheets for row in sheet.table.rows)
        if self.changed(self.page, found.latest, found.message, found.basis, stale, *cells):
            page.show_sheets(sheets, found, getattr(found.latest, "rose", None), stale)

    def _show_answer(
        self, entry: SiteEntry, results: list[Result[Any]], checks: list[Result[Any]]
    ) -> None:
        if self.page in _EVERYDAY:
            self.view.answer.show_result(results[0])
            return
        if design := entry.design_contour:
            results = [self.ask(contour, design), *results]
        notes: list[str] = [n for k, r in enumerate(results) for n in r.notes_beyond(*results[:k])]
        notes += [n for each in checks for n in each.notes_beyond(*results) if n.gravity == GRAVE]
        if not entry.shown:
            notes.append("This site is not ticked, so the report leaves it out.")
        self.view.answer.show_result(self.ask(design_value, entry), notes=notes)


def _check_text(found: Result[Any]) -> str:
    if found.value is None:
        return f"{found.label}: {found.message}"
    headings = ""
    if isinstance(found, CheckAnswer):
        headings = answers.heading_text(found.check, found.value.result)
    verdict = found.verdict.text if found.verdict else ""
    return " ".join(filter(None, (f"{found.headline}.", headings, verdict)))
