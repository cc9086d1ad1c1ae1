"""Importing a record: the dialog, the reading on a worker, and the edit that adds it."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, QTimer
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QWidget

from app.project_actions import add_fitted_site, add_record
from app.workspace import Workspace
from core.errors import InputError
from core.fitting.example import SYNTHETIC, synthetic_record
from core.frozen import replace
from core.paths import is_file
from core.progress import Progress
from core.project.fit_spec import Origin
from core.project.fits import with_reread
from core.project.project import RecordEntry
from core.reading_files import open_file
from core.records.finding.source import Outline
from core.records.formats.foreign import HEAD_BYTES
from core.records.formats.json_text import is_json, is_site_or_project
from core.records.formats.registry import SUFFIXES
from core.records.options import GUESS, ReadOptions
from core.records.reading import Input, Preview, preview_record, title_of
from core.records.record import Record
from core.records.report import report_of
from core.results.tasks import Outcome, Task
from ui.records.import_dialog import ImportDialog
from ui.widgets.fields import commit_pending_edit
from ui.widgets.labels import button

_TITLE = "Import record"
_FILE_TYPES = (f"Records ({' '.join(f'*.{suffix}' for suffix in SUFFIXES)})",)


def is_json_record(path: Path) -> bool:
    """Site files are JSON too."""
    try:
        with open_file(path) as file:
            head = file.read(HEAD_BYTES)
    except (InputError, OSError):
        return False
    return is_json(head) and not is_site_or_project(head)


def _preview(inputs: tuple[Input, ...], options: ReadOptions, progress: Progress) -> Preview:
    preview = preview_record(inputs, options, progress)
    if preview.record:
        report_of(preview.record)  # Kept, so that the GUI thread need not go through the rows.
    return preview


class RecordImport(QObject):
    """What is read is not kept as a result: a file may change between imports."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.workspace = workspace
        self.dialog: ImportDialog | None = None
        self.jobs = workspace.jobs
        self._inputs: tuple[Input, ...] = ()
        self._reading: Task[Preview] | None = None
        self._preview: Preview | None = None
        self._outline = Outline()
        self._import_when_read = False
        # The record that is being read again, if it is not a new one.
        self._again: int | None = None
        self._ticker = QTimer(self, interval=100)
        self._ticker.timeout.connect(self._show_progress)

    @classmethod
    def of(cls, workspace: Workspace) -> "RecordImport":
        """The workspace's one importer, made when first asked for."""
        return workspace.findChild(cls) or cls(workspace)

    def choose_files(self) -> None:
        self.open_paths(self.workspace.dialogs.open_files(_TITLE, _FILE_TYPES, several=True))

    def open_paths(self, paths: Sequence[Path]) -> None:
        if paths:
            self._open(tuple(sorted(paths)))

    def paste(self) -> None:
        content = QGuiApplication.clipboard().mimeData()
        files = (
            [url.toLocalFile() for url in content.urls() if url.isLocalFile()] if content else []
        )
        if files:
            self.open_paths([Path(name) for name in files])
        elif content and content.text().strip():
            self._open((content.text(),))
        else:
            self.workspace.dialogs.error(
                _TITLE, "the clipboard holds no text; copy the cells, with their headings, first"
            )

    def load_synthetic(self) -> None:
        def use(record: Record) -> None:
            add_record(self.workspace, record, Origin.of([SYNTHETIC], GUESS))

        task = Task(synthetic_record, (), "Reading the synthetic record")
        self.workspace.run_once("Synthetic example", task, use)

    def reopen(self) -> None:
        """Read the selected record's files again, starting from the choices that were made."""
        entry, dialogs = self.workspace.document.record, self.workspace.dialogs
        if entry is None:
            dialogs.error(_TITLE, "select a record first")
            return
        origin = entry.origin or Origin()
        inputs = origin.inputs
        lost = [each for each in inputs if isinstance(each, Path) and not is_file(each)]
        if lost or not inputs:
            where = f"{lost[0]} is no longer there" if lost else "This record's files are not known"
            question = f"{where}. The project has the record, but its import needs the files."
            if not dialogs.ask(_TITLE, question, ["Find the files…"]):
                return
            inputs = tuple(sorted(dialogs.open_files(_TITLE, _FILE_TYPES, several=True)))
        if inputs:
            self._open(inputs, origin.options, entry.id)

    def _open(
        self, inputs: tuple[Input, ...], options: ReadOptions = GUESS, again: int | None = None
    ) -> None:
        if self.dialog:
            self.dialog.reject()
        self._again = again
        self._inputs, self.dialog = inputs, ImportDialog(self.workspace.window, title_of(inputs))
        self.dialog.options_changed.connect(self._read)
        self.dialog.import_requested.connect(self._import)
        self.dialog.finished.connect(self._close)
        self.dialog.panel.options = options
        if again:
            self.dialog.import_button.setText("&Apply")
        self.dialog.open()
        self._read(options)

    def _read(self, options: ReadOptions) -> None:
        self._stop_reading()
        self._preview, self._import_when_read = None, False
        self._reading = Task(_preview, (self._inputs, options), "Reading")
        self.jobs.run_once(self._reading, self._show)
        self._ticker.start()
        self._show_progress()

    def _stop_reading(self) -> None:
        self._ticker.stop()
        if self._reading:
            self.jobs.withdraw(self._reading)
        self._reading = None

    def _show_progress(self) -> None:
        if self.dialog and self._reading:
            self.dialog.show_reading(self.jobs.fraction(self._reading))

    def _show(self, outcome: Outcome[Preview]) -> None:
        self._stop_reading()
        if self.dialog is None:
            return
        if outcome.cancelled:
            self.dialog.reject()
            return
        self._preview = outcome.value or Preview(error=InputError(outcome.error))
        if not self._preview.outline.headings:  # A refused choice leaves the others on show.
            self._preview.outline = (
                self._outline if self._outline.headings else self._preview.outline
            )
        self._outline = self._preview.outline
        self.dialog.show_preview(self._preview)
        if self._import_when_read:
            self._import()

    def _import(self) -> None:
        commit_pending_edit()
        if self.dialog is None or self.dialog.panel.has_refused_text:
            return
        self._import_when_read = self._preview is None
        if self._preview is None:
            return
        record = self._preview.record
        if record is None or self._preview.needs_duration:
            self.dialog.point_at_problem()
            return
        document = self.workspace.document
        origin = Origin.of(self._inputs, self.dialog.panel.options)
        before = document.project.entry(self._again)
        with self.workspace.reporting(_TITLE):
            if isinstance(before, RecordEntry):
                record = replace(record, name=before.record.name)
                project = with_reread(document.project, before.id, record, origin)
                document.edit("change the import", project)
            else:
                add_record(self.workspace, record, origin)
            self.dialog.accept()
            self.workspace.notify(f"Imported {record.states:,.0f} sea states")

    def _close(self) -> None:
        if self.dialog:
            self.dialog.deleteLater()
        self.dialog, self._inputs, self._preview, self._outline = None, (), None, Outline()
        self._stop_reading()


def record_buttons(workspace: Workspace) -> tuple[QWidget, QWidget]:
    return (
        button(
            "Change the import…",
            "Choose other columns, drop flagged rows or exclude a span. The sites follow.",
            RecordImport.of(workspace).reopen,
        ),
        button(
            "Fit a site",
            "Add a site that is fitted to this record.",
            partial(add_fitted_site, workspace),
        ),
    )
