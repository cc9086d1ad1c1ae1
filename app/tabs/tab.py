"""The base of the controllers that fill the window."""

from collections.abc import Hashable

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QWidget

from app.workspace import Workspace


class Tab(QObject):
    """A subclass builds `widget` in its constructor, and keeps it current in `refresh`."""

    widget: QWidget
    # Whether the project tree and its panel stay on show beside this tab.
    uses_sidebar = True

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.workspace = workspace
        self.document = workspace.document
        self.jobs = workspace.jobs
        self._seen: dict[str, tuple[Hashable, ...]] = {}

    def refresh(self) -> None:
        """Ask `jobs.need` for every result on show, and show it.

        Called while the tab is visible: after each edit, selection and finished job.
        """
        raise NotImplementedError

    def changed(self, view: str, *inputs: Hashable) -> bool:
        """Whether a view's inputs differ from last time, so that it must be redrawn."""
        same = self._seen.get(view) == inputs
        self._seen[view] = inputs
        return not same
