"""The Compare tab."""

import dataclasses

from app.contour_jobs import nameless
from app.tabs.tab import Tab
from app.worker import Task
from app.workspace import Workspace
from core.contours.methods import METHODS
from core.evaluation.comparison import Case, Compared, compare, comparison_table
from core.frozen import replace
from core.parameters import parse_numbers
from core.project import edits
from core.project.project import ContourEntry
from core.project.results import comparison_cases
from ui.contours.compare_view import CompareView
from ui.widgets.labels import button

_HINT = (
    "Bold rows are the smallest contours that meet the target, for each site and return period: "
    "as drawn, or once adjusted. Click a heading to sort; double-click a row to open its plot."
)
_NOTHING_TICKED = "Tick a site and a method, and give a return period."
_NO_SITE = "Choose Project → Add site, or File → Open example → Eskeland's study."


class CompareTab(Tab):
    uses_sidebar = False

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.open = button("Open plot", "Show the selected row's contour.", self._open_selected)
        self.export = button("Export CSV…", "Export the table, in the order shown.", self._export)
        self.widget = self.view = CompareView(
            self._tick,
            lambda text: self._edit(years=tuple(dict.fromkeys(parse_numbers(text)))),
            lambda criterion: self._edit(criterion=criterion),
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
        self._edit(**{name: (*others, *[key] * on)})

    def _export(self) -> None:
        table = self.view.table
        self.workspace.export_table("comparison", None if table.stale else table.table)

    def _open_selected(self) -> None:
        if self._cases:
            self.open_row(next(iter(self.view.table.selected_rows()), 0))

    def open_row(self, row: int) -> None:
        """Show the row's contour, adding it to the project if need be."""
        case, project = self._cases[row], self.document.project
        entry = project.site_of(case.site_id)
        if entry is None:
            return
        same = (each.id for each in entry.contours if each.spec == case.spec and not each.imported)
        contour_id = next(same, project.next_id)
        with self.workspace.reporting("Open plot"):
            if contour_id == project.next_id:
                project = edits.with_contours(project, entry.id, [ContourEntry(spec=case.spec)])
            project = edits.showing_only(edits.updated(project, contour_id, shown=True), entry.id)
            self.document.edit("open plot", project, contour_id)
            self.workspace.show_tab("Contours")

    def _result(self, case: Case) -> Compared | None:
        arguments = (nameless(case.site), case.spec, self.document.project.comparison.criterion)
        label = f"{case.site.name}: {METHODS[case.spec.method].label}"
        outcome = self.jobs.need(Task(compare, arguments, label, slow=True))
        return Compared(remark=outcome.error) if outcome.error else outcome.value

    def refresh(self) -> None:
        view, project = self.view, self.document.project
        chosen = project.comparison
        sites = {
            each.id: (each.site.name, "Compare this site's contours.") for each in project.sites
        }
        view.sites.show_options(sites, chosen.sites)
        methods = {key: (method.label, method.summary) for key, method in METHODS.items()}
        view.methods.show_options(methods, chosen.methods)
        view.years.show_values({"years": " ".join(f"{years:.15g}" for years in chosen.years)})
        view.criterion.show_values({"criterion": chosen.criterion})
        cases = comparison_cases(project)
        self._cases = [dataclasses.replace(case, result=self._result(case)) for case in cases]
        stale = any(case.result is None for case in self._cases)
        if self.changed("table", *self._cases, bool(sites)):
            empty = _NOTHING_TICKED if sites else _NO_SITE
            view.table.show_table(*comparison_table(self._cases), stale=stale, message=empty)
        self.open.setEnabled(bool(cases))
        self.export.setEnabled(bool(cases) and not stale)
        view.hint.setText(_HINT * bool(cases))
