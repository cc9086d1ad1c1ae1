"""The comparison of methods, a page of the Contours tab."""

from collections.abc import Callable
from functools import partial

from app.tabs.tab import Tab, remedy
from app.workspace import Workspace
from core.contours.methods import METHODS
from core.evaluation.comparison import Case, brief, comparison_remarks, comparison_table
from core.frozen import replace
from core.notes import MINOR, Note
from core.project import edits, following
from core.results.contours import comparison
from core.results.drawings import ContourDrawing, kind_of
from core.tables import Table
from ui.contours.view import CompareView
from ui.widgets.answer import Warnings
from ui.widgets.form import those
from ui.widgets.labels import button

_HINT = (
    "Bold rows are the smallest contours that meet the target, for each site and return period: "
    "as drawn, or once adjusted. Click a heading to sort; double-click a row to open its plot."
)
_NOTHING_TICKED = "Tick a site and a method."


class CompareTab(Tab):
    def __init__(self, workspace: Workspace, back: Callable[[], object]) -> None:
        super().__init__(workspace)
        self.open = button("Open plot", "Show the selected row's contour.", self._open_selected)
        self.export = button(
            "Export CSV…",
            "Export the table in the order shown, with the probabilities too.",
            self._export,
        )
        self.widget = self.view = CompareView(
            self._tick,
            lambda on: self.document.set_report(
                self.document.project.report.with_section("comparison", on)
            ),
            self._edit,
            Warnings(partial(remedy, workspace)),
            button("Back to the plot", "Leave the comparison.", back),
            [self.open, self.export],
        )
        self.view.table.row_opened.connect(self.open_row)
        self._cases: list[Case] = []

    def _edit(self, **changes: object) -> None:
        project = self.document.project
        edited = replace(project, comparison=replace(project.comparison, **changes))
        self.document.edit("edit comparison", edited)

    def _tick(self, key: int | str, on: bool) -> None:
        name = "methods" if isinstance(key, str) else "sites"
        others = [each for each in getattr(self.document.project.comparison, name) if each != key]
        self._edit(**{name: (*others, key) if on else tuple(others)})

    def _export(self) -> None:
        table = self.view.table
        whole = comparison_table(self._cases)[0]
        whole = Table(whole.headings, [whole.rows[row] for row in table.order])
        self.workspace.export_table("comparison", None if table.stale else whole)

    def _open_selected(self) -> None:
        if self._cases:
            self.open_row(next(iter(self.view.table.selected_rows()), 0))

    def open_row(self, row: int) -> None:
        """Show the row's contour, adding it to the project if need be."""
        case, project = self._cases[row], self.document.project
        entry = project.site_of(case.site_id)
        if entry is None:
            return
        with self.workspace.reporting("Open plot"):
            project, found = following.with_contour_shown(project, entry, case.spec)
            self.document.edit("open plot", edits.showing_only(project, entry.id), found)
            self.workspace.show_tab("Contours", "plot")

    def refresh(self) -> None:
        view, project = self.view, self.document.project
        chosen = project.comparison
        sites = {
            each.id: (each.site.name, "Compare this site's contours.")
            for each in project.sites
            if kind_of(each.drawn) is ContourDrawing
        }
        view.sites.show_options(sites, chosen.sites)
        methods = {key: (method.label, method.summary) for key, method in METHODS.items()}
        view.methods.show_options(methods, chosen.methods)
        study = self.document.study
        periods = {study.years: "All return periods", (study.design,): "The design return period"}
        own = ", ".join(f"{years:g}" for years in chosen.years)
        periods.setdefault(chosen.years, f"Its own: {own} years")
        view.fields["years"].set_options(periods)
        view.reported.set_value("comparison" in project.report.sections)
        for name, field in view.fields.items():
            field.set_value(getattr(chosen, name))
        self._cases = cases = comparison(project, self.jobs)
        stale = any(case.result is None for case in self._cases)
        if self.changed("table", *self._cases):
            table, marked = comparison_table(self._cases)
            table = brief(table, "Area", "Adjusted years", *those(Site=len(chosen.sites) == 1))
            view.table.show_table(table, marked, stale, _NOTHING_TICKED)
            view.warnings.show_notes(Note(text, MINOR) for text in comparison_remarks(self._cases))
        self.open.setEnabled(bool(cases))
        self.export.setEnabled(bool(cases) and not stale)
        view.hint.setText(_HINT if cases else "")
