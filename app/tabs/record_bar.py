"""Choosing, importing and removing records, for the tabs that work on one."""

from app.record_import import RecordImport
from app.tabs.tab import Tab
from app.worker import Task
from app.workspace import Workspace
from core.fitting.example import synthetic_record
from core.project import edits
from core.records.record import Record
from ui.fitting.record_row import RecordRow


class RecordBar(Tab):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        importer = RecordImport.of(workspace)
        self.widget = self.row = RecordRow(
            self.document.select,
            importer.choose_files,
            importer.paste,
            self._load_example,
            self._remove,
        )

    def _load_example(self) -> None:
        task = Task(synthetic_record, (), "Reading the synthetic record")
        self.workspace.run_errand("Synthetic example", task, self._add)

    def _add(self, record: Record) -> None:
        project = self.document.project
        grown = edits.with_record(project, record)
        self.document.edit("add the synthetic record", grown, project.next_id)

    def _remove(self) -> None:
        if entry := self.document.record:
            self.document.edit("remove record", edits.without(self.document.project, entry.id))

    def refresh(self) -> None:
        names = {entry.id: entry.record.name for entry in self.document.project.records}
        self.row.show_records(names, self.document.record.id if self.document.record else None)
