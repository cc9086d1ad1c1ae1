"""Choosing, importing and removing records, for the tabs that work on one."""

from app.record_import import RecordImport
from app.tabs.tab import Tab
from app.worker import Outcome, Task
from app.workspace import Workspace
from core.fitting.example import synthetic_record
from core.project import edits
from core.records.record import Record
from ui.fitting.record_row import RecordRow


class RecordBar(Tab):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        importer = workspace.findChild(RecordImport) or RecordImport(workspace)
        self.widget = self.row = RecordRow(
            self.document.select,
            importer.choose_files,
            importer.paste,
            self._load_example,
            self._remove,
        )

    def _load_example(self) -> None:
        self.jobs.run_once(Task(synthetic_record, (), "Reading the synthetic record"), self._add)

    def _add(self, outcome: Outcome[Record]) -> None:
        project = self.document.project
        if outcome.error:
            self.workspace.dialogs.error("Synthetic example", outcome.error)
        elif outcome.value:
            with self.workspace.reporting("Synthetic example"):
                grown = edits.with_record(project, outcome.value)
                self.document.edit("add the synthetic record", grown, project.next_id)

    def _remove(self) -> None:
        if entry := self.document.record:
            self.document.edit("remove record", edits.without(self.document.project, entry.id))

    def refresh(self) -> None:
        names = {entry.id: entry.record.name for entry in self.document.project.records}
        self.row.show_records(names, self.document.record.id if self.document.record else None)
