"""The study's return periods, the tree, and the panel of what is selected in it."""

from functools import partial
from typing import Any

from PySide6.QtGui import QAction
from PySide6.QtWidgets import QLineEdit, QMenu, QStackedWidget, QWidget

from app import project_actions as actions
from app.check_settings import CheckSettings
from app.record_import import record_buttons
from app.tabs.tab import Tab
from app.workspace import Workspace
from core.notes import MINOR, ranked
from core.project import fits, following
from core.project.fit_spec import FitSpec
from core.project.project import CheckEntry, ContourEntry, RecordEntry, SiteEntry
from core.project.study import Study
from core.records.record import Record
from core.results.contours import NO_LEVEL, exceedance, sea_states
from core.results.everyday import verdict_of
from core.results.result import Result
from core.results.sites import SiteTasks, awaited, design_value
from ui.project.contour_panel import ContourPanel
from ui.project.site_panel import RecordPanel, SitePanel
from ui.project.study_bar import StudyBar
from ui.project.tree import ProjectTree, Remark
from ui.widgets.form import revert_fields
from ui.widgets.labels import button, column, plain_label, scrolling, sentence
from ui.widgets.layouts import DOWN, flow, split

_EMPTY = "Your records, their sites, and their contours and checks will be listed above."


def _remark(found: Result[Any], failed: tuple[str, str]) -> Remark:
    if verdict := found.verdict:
        return verdict.brief, verdict.tone, verdict.text
    return (*failed, sentence(found.error)) if found.error else ("…", "muted", "")


class Sidebar(Tab):
    def __init__(self, workspace: Workspace, *study_buttons: QWidget) -> None:
        super().__init__(workspace)
        self.study_bar = StudyBar(self._set_study, *study_buttons)
        self.tree = ProjectTree()
        self.tree.ticked.connect(self._tick)
        self.record_panel = RecordPanel(self._rename_record, *record_buttons(workspace))
        about = "Drop any edits by hand, and let the site follow its record again."
        fit_again = button("Fit it again", about, partial(actions.fit_again, workspace))
        self.site_panel = SitePanel(
            self._set_site, self._set_fit_spec, partial(self._edit, "edit site"), fit_again
        )
        self.contour_panel = ContourPanel(
            partial(self._edit, "edit contour"), partial(actions.make_design, workspace)
        )
        self.check_settings = CheckSettings(workspace, partial(self._edit, "edit design check"))
        self._panels = QStackedWidget()
        self._places: dict[type, int] = {}
        panels: dict[type, QWidget] = {
            type(None): column(plain_label(_EMPTY, muted=True), margin=10),
            RecordEntry: self.record_panel,
            SiteEntry: self.site_panel,
            ContourEntry: self.contour_panel,
            **self.check_settings.panels,
        }
        for kind, panel in panels.items():
            self._places[kind] = self._panels.addWidget(scrolling(panel))
        self._buttons = flow()
        above = column(self._buttons, self.tree, margin=4, stretch=self.tree)
        self.widget = split({above: 240, self._panels: 400}, DOWN)
        self.widget.setMinimumWidth(290)
        self._shown_id: int | None = None

    def offer(self, about: str, adding: QMenu, on_selected: list[QAction], *more: QAction) -> None:
        """The buttons above the tree, and the tree's own menu."""
        layout = self._buttons.layout()
        assert layout is not None
        buttons = [button("Add", about, lambda: None)]
        buttons[0].setMenu(adding)
        for action in (on_selected[0], on_selected[-1]):
            buttons.append(made := button(action.iconText(), action.statusTip(), action.trigger))
            made.setEnabled(action.isEnabled())
            action.enabledChanged.connect(made.setEnabled)
        for each in buttons:
            layout.addWidget(each)
        self.tree.addActions([*on_selected, *more])

    def rename(self) -> None:
        area: Any = self._panels.currentWidget()
        if field := area.findChild(QLineEdit, "name"):
            field.setFocus()
            field.selectAll()
            area.ensureWidgetVisible(field)

    def _tick(self, entry_id: int, shown: bool) -> None:
        self.document.update("show" if shown else "hide", entry_id, shown=shown)

    def _set_study(self, study: Study) -> None:
        document, site = self.document, self.document.site
        # The answer is now another contour's.
        moves = study.design != document.study.design and site is not None
        project = following.with_study(document.project, study)
        document.edit("change the return periods", project)
        if moves and site:
            selected = document.selected
            document.select(site.id)
            if selected and not isinstance(selected, ContourEntry):
                document.select(selected.id, remember=False)

    def _edit(self, text: str, **changes: object) -> None:
        # The panel may commit as it loses focus, after the selection has moved on.
        if self._shown_id is not None:
            self.document.update(text, self._shown_id, **changes)

    def _set_site(self, site: object) -> None:
        before = self.document.project.site_of(self._shown_id)
        self._edit("edit site", site=site)
        after = self.document.project.site_of(self._shown_id)
        if before and before.fit_spec and after and not after.fit_spec:
            self.workspace.notify("The site no longer follows its record. Undo brings that back.")

    def _set_fit_spec(self, fit_spec: FitSpec) -> None:
        if entry := self.document.project.site_of(self._shown_id):
            self.document.edit(
                "change the model", fits.with_fit_spec(self.document.project, entry, fit_spec)
            )

    def _rename_record(self, record: Record) -> None:
        project = self.document.project
        if isinstance(entry := project.entry(self._shown_id), RecordEntry):
            self.document.edit("rename", fits.with_reread(project, entry.id, record, entry.origin))

    def _site_remark(self, entry: SiteEntry) -> Remark:
        tasks = SiteTasks(self.document.project, entry, self.jobs)
        if (cause := awaited(self.jobs, entry.site)) and cause.error:
            return "⚠ no fit", "alert", sentence(cause.error)
        notes = ranked(tasks.warnings(tasks.level).value or ())
        grave = [note for note in notes if note.gravity != MINOR]
        return ("⚠", "caution", grave[0]) if grave else ("", "ink", "")

    def _contour_remark(self, contour: ContourEntry) -> Remark:
        found = self.workspace.ask(exceedance, contour)
        if not found.applies:
            about = " ".join(found.remarks) or sentence(found.error)
            return "?" if found.error == NO_LEVEL else "open", "muted", about
        return _remark(found, ("failed", "alert"))

    def _check_remark(self, site: SiteEntry, entry: CheckEntry) -> Remark:
        check, hint = entry.check, "With a capacity, this shows how often it is exceeded."
        if not check.has_response:
            return "", "muted", hint
        found = self.workspace.ask(verdict_of, entry)
        if entry.is_fatigue:
            return _remark(found, ("no result", "muted"))
        if check.level != self.document.study.level(site.site):
            return "own period", "caution", "It is not for the study's design return period."
        return _remark(found, ("no result", "muted")) if check.is_complete else ("", "muted", hint)

    def _keep_computing(self) -> None:
        """What the selection's tabs need goes on while another is on show, so no work is lost."""
        document, ask = self.document, self.workspace.ask
        if document.contour:
            ask(sea_states, document.contour)
        if document.site:
            ask(design_value, document.site)
        if document.check and document.check.check.has_response:
            ask(verdict_of, document.check)

    def refresh(self) -> None:
        project, selected = self.document.project, self.document.selected
        remarks: dict[int, Remark] = {}
        for entry in (each for each in project.sites if each.shown):
            remarks |= {c.id: self._contour_remark(c) for c in entry.contours if c.shown}
            remarks |= {c.id: self._check_remark(entry, c) for c in entry.checks if c.shown}
            remarks[entry.id] = self._site_remark(entry)
        self._keep_computing()
        self.tree.show_project(project, selected.id if selected else None, remarks)
        self.show_panel()

    def show_panel(self) -> None:
        """Called at once after each edit too, so that the next edit starts from the new values."""
        document = self.document
        selected, site, record = document.selected, document.site, document.record
        self.study_bar.show_study(document.study)
        if is_new := (selected and selected.id) != self._shown_id:
            revert_fields(self._panels)
            self._shown_id = selected.id if selected else None
        inputs = (
            site and (site.site, site.design, site.waves_only),
            document.study,
            document.project.raos,
        )
        if not self.changed("panel", selected, *inputs):
            return
        if isinstance(selected, RecordEntry):
            self.record_panel.show_record(selected)
        elif isinstance(selected, SiteEntry):
            self.site_panel.show_site(selected, record.record if record else None)
        elif isinstance(selected, ContourEntry) and site:
            self.contour_panel.show_contour(document.study, site, selected)
        elif selected:
            self.check_settings.show_selected()
        self._panels.setCurrentIndex(self._places[type(selected)])
        is_blank = isinstance(selected, CheckEntry) and not selected.check.has_response
        if is_blank and is_new and not self.tree.hasFocus():
            self.check_settings.panel.fields["formula"].setFocus()
