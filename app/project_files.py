"""New, open, save and recover: the open project's life on disk."""

import hashlib
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

from PySide6.QtCore import QObject, QSettings, Signal

from app.autosave import Autosave
from app.workspace import Workspace
from core.errors import InputError
from core.files.atomic import write_atomically
from core.files.project_file import SUFFIX, decode_project, encode_project, read_project
from core.paths import file_stem, reachable, real_path
from core.project.completing import completed
from core.project.project import Project
from core.reading_files import in_file, read_file
from resources import FOLDER
from ui.widgets.fields import commit_pending_edit

_TYPES = [f"Seacontour project (*{SUFFIX})"]
_RECENT = 8
_OR_SAVE_AS = "Save as can put your work in another file."


@dataclass(frozen=True)
class Example:
    stem: str
    description: str
    page: str = ""

    @property
    def path(self) -> Path:
        return FOLDER / "examples" / f"{self.stem}{SUFFIX}"


EXAMPLES = {
    "A whole study": Example(
        "whole-study", "From a synthetic record and a synthetic RAO to the report."
    ),
    "A wind turbine": Example("wind-turbine", "Its sea states and its fatigue, on synthetic data."),
    "West of Shetland": Example("west-of-shetland", "Three methods at one site."),
    "Eskeland's study": Example(
        "eskeland-study", "Seven sites, three return periods and three methods.", "compare"
    ),
    "Seasonal mixture": Example("seasonal-mixture", "Four seasons, with illustrative parameters."),
}


def _fingerprint(data: bytes) -> bytes:
    return hashlib.sha256(data).digest()


def _unless_newer(path: Path | None, time: float) -> bytes | None:
    """For a copy of the first release, which has no fingerprint: trust a file that is older."""
    with suppress(OSError):
        if path and path.stat().st_mtime <= time:
            return _fingerprint(path.read_bytes())
    return None


def recent_files() -> list[Path]:
    stored = QSettings().value("recent", [])
    names = [stored] if isinstance(stored, str) else stored if isinstance(stored, list) else []
    return [Path(name) for name in names]


class ProjectFiles(QObject):
    """`changed` says that the path, or whether there are unsaved changes, may have changed."""

    changed = Signal()

    def __init__(self, workspace: Workspace, recovery_folder: Path) -> None:
        super().__init__(workspace)
        self._workspace, self._document = workspace, workspace.document
        self.autosave = Autosave(recovery_folder, self)
        self.autosave.failed.connect(workspace.notified)
        self.path: Path | None = None
        self.name = "Untitled"
        self._saved: Project | None = self._document.project
        self._on_disk: bytes | None = None
        self._document.edited.connect(self._track)

    @property
    def modified(self) -> bool:
        return self._document.project != self._saved

    def _track(self) -> None:
        if self.modified:
            self.autosave.keep(self._document.project, self.path, self._on_disk)
        else:
            self.autosave.discard()
        self.changed.emit()

    def _enter(self, project: Project, path: Path | None, name: str, saved: bool = True) -> None:
        project = completed(project)
        self.path, self.name, self._saved = path, name, project if saved else None
        self._workspace.jobs.forget()
        self._document.reset(project)
        if project.entries:
            self._workspace.show_tab("Contours" if project.sites else "Data")

    def _remember(self, path: Path) -> None:
        paths = dict.fromkeys([real_path(path), *recent_files()])
        QSettings().setValue("recent", [str(each) for each in paths][:_RECENT])

    def may_leave(self) -> bool:
        """Offer to save unsaved changes; False if the user stays."""
        commit_pending_edit()
        if not self.modified:
            return True
        question = f"Save the changes to {self.name}?"
        answer = self._workspace.dialogs.ask("Unsaved changes", question, ["Save", "Discard"])
        return self.save() if answer == "Save" else answer == "Discard"

    def new(self) -> None:
        if self.may_leave():
            self._enter(Project(), None, "Untitled")

    def open_example(self, name: str) -> None:
        if self.may_leave():
            self._enter(read_project(EXAMPLES[name].path), None, name)
            self._workspace.show_tab("Contours", EXAMPLES[name].page)

    def open(self, path: Path | None = None) -> bool:
        paths = [path] if path else self._workspace.dialogs.open_files("Open project", _TYPES)
        if not paths or not self.may_leave():
            return False
        with self._workspace.reporting("Open project"):
            project, self._on_disk = read_file(
                paths[0], lambda data: (decode_project(data), _fingerprint(data))
            )
            self._enter(project, real_path(paths[0]), paths[0].stem)
            self._remember(paths[0])
            return True
        return False

    def _changed_on_disk(self, path: Path) -> bool:
        """Raises `InputError` if the file is there, but cannot be read."""
        with in_file(path.name):
            is_there = reachable(path).exists()
        return is_there and read_file(path, _fingerprint) != self._on_disk

    def save(self) -> bool:
        commit_pending_edit()
        if self.path is None:
            return self.save_as()
        try:
            changed = self._changed_on_disk(self.path)
        except InputError as error:
            self._workspace.dialogs.error("Save project", f"Not saved. {error}. {_OR_SAVE_AS}")
            return False
        if changed:
            answer = self._workspace.dialogs.ask(
                "Save project",
                f"The file {self.path.name} has been changed by someone else, or is not the one "
                "this project was read from. Overwriting it loses what is in it now.",
                ["Save as…", "Overwrite"],
            )
            if answer != "Overwrite":
                return answer is not None and self.save_as()
        return self._write(self.path)

    def save_as(self) -> bool:
        commit_pending_edit()
        chosen = self._workspace.dialogs.save_file("Save project", file_stem(self.name), _TYPES)
        return chosen is not None and self._write(chosen[0])

    def _write(self, path: Path) -> bool:
        project = self._document.project
        with self._workspace.reporting("Save project"):
            data = encode_project(project)
            write_atomically(path, data)
            self.path, self.name = real_path(path), path.stem
            self._saved, self._on_disk = project, _fingerprint(data)
            self._remember(path)
            self._track()
            self._workspace.notify(f"Saved {path.name}")
            return True
        return False

    def recover(self) -> bool:
        """Offer the unsaved work of a window that did not close. Cancel keeps it for next time."""
        dialogs = self._workspace.dialogs
        for copy in self.autosave.abandoned():
            origin = copy.origin
            name = origin.stem if origin else "Untitled"
            when = datetime.fromtimestamp(copy.time).strftime("%Y-%m-%d %H:%M")
            question = f"Seacontour did not close properly. Recover the work on {name} from {when}?"
            if copy.other_host:
                question += f"\n\nIf it is still open on the computer {copy.other_host}, cancel."
            answer = dialogs.ask("Recover work", question, ["Recover", "Discard"])
            if answer == "Recover" and self.may_leave():
                try:
                    project = read_project(copy.path)
                except InputError as error:
                    dialogs.error("Recover work", f"{error}. It is kept in {copy.path.parent}.")
                    continue
                self._on_disk = copy.fingerprint or _unless_newer(origin, copy.time)
                self._enter(project, origin, name, saved=False)
                self.autosave.flush(wait=True)
                if self.autosave.copy.path.exists():
                    copy.remove()
                return True
            if answer == "Discard":
                copy.remove()
        return False
