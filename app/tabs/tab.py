"""The base of the controllers that fill the window, and the buttons beneath their warnings."""

from collections.abc import Hashable
from functools import partial

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QWidget

from app import project_actions as actions
from app.record_import import RecordImport
from app.workspace import Workspace
from core.design.turbine import turbine_unavailable
from core.project.project import Entry
from core.results.result import Sheet
from ui.widgets.answer import Answer, Remedy
from ui.widgets.layouts import Pages

# The button's text, and the tab and page that it leads to.
_PLACES = {
    "model": ("Look at the model", "Model", "overview"),
    "models": ("See the other models", "Model", "models"),
    "curves": ("Look at the curves", "Model", "curves"),
    "backtest": ("See the back-test", "Model", "backtest"),
    "tails": ("Look at the threshold", "Model", "overview"),
    "dependence": ("Look at the dependence", "Model", "dependence"),
    "sea-states": ("See which sea states", "Sea states", ""),
    "turbine": ("Give the hub height", "Design basis", "turbine"),
    "lumped": ("Give the hub height", "Design basis", "lumped"),
}


def remedy(workspace: Workspace, key: str) -> Remedy | None:
    """None if it cannot be done for the selection, or leads to the page that is on show."""
    document = workspace.document
    has_no_turbine = document.site and turbine_unavailable(document.site.site)
    if key == "turbine" and (has_no_turbine or workspace.place[1:] == ("lumped",)):
        key = "lumped"
    if key in _PLACES:
        text, *place = _PLACES[key]
        go = partial(workspace.show_tab, *place)
        is_here = workspace.place == tuple(place) or (
            key == "model" and workspace.place[0] == "Model"
        )
        return None if is_here else (text, f"Go to {place[0]}.", go)
    if key == "show":
        return "Show it", "Tick it in the tree.", partial(actions.show_hidden, workspace)
    if key == "site":
        site = document.site
        if site is None or document.selected is site:
            return None
        return (
            "Show the site's settings",
            "They are beneath the tree.",
            partial(document.select, site.id),
        )
    if key == "spectrum":
        run = partial(actions.use_site_spectrum, workspace)
        return "Use the site's spectrum", "Drop the spectrum of its own.", run
    if key == "follow":
        text = f"Make it {document.study.design:g} years"
        return text, "Give it the study's design return period.", partial(actions.follow, workspace)
    if document.record is None:
        return None
    if key == "import":
        about = "Open the import again, with its choices."
        return "Change the import…", about, RecordImport.of(workspace).reopen
    about = "Add a second site, with a model of the storm peaks, to compare with this one."
    return "Compare with storm peaks", about, partial(actions.add_storm_site, workspace)


class Tab(QObject):
    """A subclass builds `widget` in its constructor, and keeps it current in `refresh`."""

    widget: QWidget
    pages: Pages | None = None

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.workspace = workspace
        self.document = workspace.document
        self.jobs, self.ask = workspace.jobs, workspace.ask
        self._seen: dict[str, tuple[Hashable, ...]] = {}

    def refresh(self) -> None:
        """Ask `jobs.need` for every result on show, and show it.

        Called while the tab is visible: after each edit, selection and finished job.
        """
        raise NotImplementedError

    def subject(self) -> Entry | None:
        """What to select when the tab is entered, so that its settings are beneath the tree."""
        site = self.document.site
        entries: list[Entry] = [site, *site.contours] if site else []
        return self.document.latest_of(entries)

    @property
    def page(self) -> str:
        return self.pages.name if self.pages else ""

    def show_page(self, name: str) -> None:
        if self.pages:
            self.pages.go_to(name)

    def export_sheet(self, sheet: Sheet | None) -> None:
        name = self.document.site.site.name if self.document.site else ""
        self.workspace.export_table(
            f"{name} {sheet and sheet.title}", sheet.table if sheet else None
        )

    def new_answer(self) -> Answer:
        return Answer(partial(remedy, self.workspace))

    def changed(self, view: str, *inputs: Hashable) -> bool:
        """Whether a view's inputs differ from last time, so that it must be redrawn."""
        same = self._seen.get(view) == inputs
        self._seen[view] = inputs
        return not same
