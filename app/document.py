"""The open project, its selection, and the one undoable door that every edit goes through."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, TypeVar

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from core.frozen import replace
from core.models.interface import AnySite
from core.project import edits
from core.project.completing import completed, study_of
from core.project.fits import with_fit
from core.project.project import (
    CheckEntry,
    ContourEntry,
    Entry,
    Project,
    RaoEntry,
    RecordEntry,
    SiteEntry,
)
from core.project.report_settings import ReportSettings
from core.project.study import Study
from ui.widgets.fields import current_drag

_UNDO_STEPS = 500
E = TypeVar("E", bound=Entry)


@dataclass(frozen=True)
class _State:
    project: Project
    selected: int | None


class _Edit(QUndoCommand):
    """The edits of one drag merge into one step."""

    def __init__(self, document: "Document", text: str, before: _State, after: _State) -> None:
        super().__init__(text)
        self._document, self._before = document, before
        self.after, self.drag = after, current_drag.get()

    def undo(self) -> None:
        self._document.enter(self._before)

    def redo(self) -> None:
        self._document.enter(self.after)

    def id(self) -> int:
        return 1

    def mergeWith(self, other: QUndoCommand) -> bool:
        if not isinstance(other, _Edit) or other.drag is None or other.drag is not self.drag:
            return False
        self.after = other.after
        self.setObsolete(self.after == self._before)
        return True


class Document(QObject):
    """The selection is the one subject of every tab: `record`, `site`, `contour` and `check`."""

    edited = Signal()
    selection_changed = Signal()

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.undo_stack = QUndoStack(self)
        self.undo_stack.setUndoLimit(_UNDO_STEPS)
        self._state = _State(completed(Project()), None)
        # What the user has selected, the latest last.
        self._history: dict[int, None] = {}
        # Whether the last change was a step of a drag, so that more are likely to follow.
        self.dragged = False

    @property
    def project(self) -> Project:
        return self._state.project

    @property
    def study(self) -> Study:
        return study_of(self.project)

    def latest_of(self, entries: Sequence[E]) -> E | None:
        """The one that was selected last, or else the first."""
        order = {key: place for place, key in enumerate(self._history)}
        return max(entries, key=lambda each: order.get(each.id, -1), default=None)

    @property
    def selected(self) -> Entry | None:
        project = self.project
        usual = (*(each for each in project.sites if each.shown), *project.entries)
        return project.entry(self._state.selected) or next(iter(usual), None)

    @property
    def site(self) -> SiteEntry | None:
        selected = self.selected
        if isinstance(selected, RecordEntry):
            return self.latest_of(self.project.fitted_to(selected.id))
        if isinstance(selected, RaoEntry):
            return self.latest_of(self.project.sites)
        return self.project.site_of(selected.id if selected else None)

    @property
    def record(self) -> RecordEntry | None:
        if isinstance(selected := self.selected, RecordEntry):
            return selected
        return self.project.record_of(self.site) if self.site else None

    @property
    def hidden(self) -> SiteEntry | ContourEntry | None:
        """The selected site or contour if it is not ticked. Its numbers are then not shown."""
        site, selected = self.site, self.selected
        if site and not site.shown:
            return site
        return selected if isinstance(selected, ContourEntry) and not selected.shown else None

    @property
    def contour(self) -> ContourEntry | None:
        """The selected contour, or else the site's design contour, or else any that is ticked."""
        if self.site is None or self.hidden:
            return None
        if isinstance(selected := self.selected, ContourEntry):
            return selected
        return self.site.design_contour or next(iter(self.site.shown_contours), None)

    @property
    def check(self) -> CheckEntry | None:
        if isinstance(selected := self.selected, CheckEntry):
            return selected
        return self.latest_of(self.site.checks) if self.site else None

    def _selecting(self, project: Project, entry_id: int | None) -> _State:
        """What is gone leaves the selection to its site, or to its record."""
        near = (self.selected, self.site, self.record)
        wanted = (entry_id, *(each.id for each in near if each))
        return _State(project, next((each for each in wanted if project.entry(each)), None))

    def _remember(self, entry_id: int | None) -> None:
        owner = self.project.site_of(entry_id)
        for key in filter(None, (owner.id if owner else None, entry_id)):
            self._history.pop(key, None)
            self._history[key] = None

    def select(self, entry_id: int, remember: bool = True) -> None:
        """A tab that selects what it works on does not `remember`, so the next can go back."""
        if remember:
            self._remember(entry_id)
        state = self._selecting(self.project, entry_id)
        if state != self._state:
            self._state, self.dragged = state, False
            self.selection_changed.emit()

    def enter(self, state: _State) -> None:
        self._state, self.dragged = state, current_drag.get() is not None
        self.edited.emit()

    def reset(self, project: Project) -> None:
        """Start over with another project and no history."""
        self.undo_stack.clear()
        self._history.clear()
        self.enter(_State(completed(project), None))

    def edit(self, text: str, project: Project, select: int | None = None) -> None:
        """`text` names the step in the Edit menu, as in "Undo add site"."""
        project = completed(project)
        if project != self.project:
            self.undo_stack.push(_Edit(self, text, self._state, self._selecting(project, select)))
        if select is not None:
            self.select(select)

    def update(self, text: str, entry_id: int, **changes: Any) -> None:
        """Change fields of an entry. Raises `InputError` if that is refused."""
        self.edit(text, edits.updated(self.project, entry_id, **changes))

    def set_report(self, report: ReportSettings) -> None:
        self.edit("change the report", replace(self.project, report=report))

    def take_fit(self, entry: SiteEntry, site: AnySite) -> None:
        """A fit follows from an edit, so it is no step of its own."""
        self.enter(_State(with_fit(self.project, entry, site), self._state.selected))
