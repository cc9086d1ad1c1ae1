"""The open project, its selection, and the one undoable door that every edit goes through."""

import time
from dataclasses import dataclass
from typing import Any

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from core.project import edits
from core.project.project import ContourEntry, Project, RecordEntry, SiteEntry

_UNDO_STEPS = 500
# Edits of one field that follow each other this fast are one drag, and one step to undo.
_DRAG_SECONDS = 0.4


@dataclass(frozen=True)
class _State:
    project: Project
    selected: int | None
    record: int | None


class _Edit(QUndoCommand):
    def __init__(
        self, document: "Document", text: str, before: _State, after: _State, merge: object
    ) -> None:
        super().__init__(text)
        self._document, self._before = document, before
        self.after, self.merge, self.time = after, merge, time.monotonic()

    def undo(self) -> None:
        self._document.enter(self._before)

    def redo(self) -> None:
        self._document.enter(self.after)

    def id(self) -> int:
        return 1

    def mergeWith(self, other: QUndoCommand) -> bool:
        if not isinstance(other, _Edit) or other.merge is None or other.merge != self.merge:
            return False
        if other.time - self.time > _DRAG_SECONDS:
            return False
        self.after, self.time = other.after, other.time
        return True


def changed_fields(before: Any, after: Any, path: tuple[object, ...] = ()) -> list[object]:
    """The paths of the numbers that differ; None stands for any other kind of change."""
    if before is after or before == after:
        return []
    if isinstance(before, int | float) and not isinstance(before, bool):
        return [path]
    pairs: Any = None
    if type(before) is type(after):
        if isinstance(before, tuple) and len(before) == len(after):
            pairs = enumerate(zip(before, after, strict=True))
        elif hasattr(before, "__struct_fields__"):
            pairs = ((n, (getattr(before, n), getattr(after, n))) for n in before.__struct_fields__)
        elif hasattr(before, "parameters") and before.family == after.family:
            pairs = ((n, (v, after.parameters[n])) for n, v in before.parameters.items())
    if pairs is None:
        return [None]
    return [each for key, (a, b) in pairs for each in changed_fields(a, b, (*path, key))]


class Document(QObject):
    edited = Signal()
    selection_changed = Signal()

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.undo_stack = QUndoStack(self)
        self.undo_stack.setUndoLimit(_UNDO_STEPS)
        self._state = _State(Project(), None, None)

    @property
    def project(self) -> Project:
        return self._state.project

    @property
    def site(self) -> SiteEntry | None:
        """The selected site, or the site of the selected contour."""
        return self.project.site_of(self._state.selected) or next(iter(self.project.sites), None)

    @property
    def selected_contour(self) -> ContourEntry | None:
        contours = self.site.contours if self.site else ()
        return next((each for each in contours if each.id == self._state.selected), None)

    @property
    def contour(self) -> ContourEntry | None:
        """The selected contour; while a site is selected, its first that is shown."""
        contours = self.site.contours if self.site else ()
        return self.selected_contour or next((each for each in contours if each.shown), None)

    @property
    def record(self) -> RecordEntry | None:
        records = self.project.records
        chosen = (each for each in records if each.id == self._state.record)
        return next(chosen, records[-1] if records else None)

    def _selecting(self, project: Project, entry_id: int | None) -> _State:
        if any(each.id == entry_id for each in project.records):
            return _State(project, self._state.selected, entry_id)
        selected = self._state.selected if entry_id is None else entry_id
        if project.site_of(selected) is None and self.site is not None:
            selected = self.site.id
        return _State(project, selected, self._state.record)

    def select(self, entry_id: int) -> None:
        """Select a site, a contour or a record."""
        state = self._selecting(self.project, entry_id)
        if state != self._state:
            self._state = state
            self.selection_changed.emit()

    def enter(self, state: _State) -> None:
        self._state = state
        self.edited.emit()

    def reset(self, project: Project) -> None:
        """Start over with another project and no history."""
        self.undo_stack.clear()
        self.enter(_State(project, None, None))

    def edit(self, text: str, project: Project, select: int | None = None) -> None:
        """`text` names the step in the Edit menu, as in "Undo add site"."""
        changes = changed_fields(self.project, project)
        if changes:
            merge = changes[0] if len(changes) == 1 else None
            after = self._selecting(project, select)
            self.undo_stack.push(_Edit(self, text, self._state, after, merge))
        elif select is not None:
            self.select(select)

    def update(self, text: str, entry_id: int, **changes: Any) -> None:
        """Change fields of a site, contour or record entry. Raises `InputError` if refused."""
        self.edit(text, edits.updated(self.project, entry_id, **changes))
