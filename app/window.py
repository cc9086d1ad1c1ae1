"""The window's wiring: an edit leads to a refresh, a refresh to jobs, and a job to a refresh."""

import importlib
from collections.abc import Iterator
from functools import partial
from itertools import pairwise
from pathlib import Path
from typing import Any

from PySide6.QtCore import QByteArray, QObject, QSettings, QTimer
from PySide6.QtWidgets import QWidget

from app import exports, project_actions, rao_import
from app.project_files import ProjectFiles
from app.record_import import RecordImport, is_json_record
from app.sidebar import Sidebar
from app.tabs.start import Start
from app.tabs.tab import Tab
from app.workspace import Workspace
from core.files.project_file import SUFFIX
from core.project.fit_spec import Unfitted
from core.project.project import ContourEntry, RecordEntry, SiteEntry
from core.results.drawings import kind_of
from core.results.sites import fit_of
from ui.frame import Frame
from ui.plotting.plot import Plot
from ui.widgets.fields import commit_pending_edit
from ui.widgets.labels import button, tip
from ui.widgets.table import TableView

# Each tab is built when it is first shown, which keeps the start quick.
TABS = {
    "Data": ("data.DataTab", "See the record, and how it was read."),
    "Model": ("model.ModelTab", "See how well the site's model follows its record."),
    "Contours": ("contours.ContoursTab", "Draw contours, and see how safe each really is."),
    "Sea states": ("sea_states.SeaStatesTab", "Choose the sea states to design for."),
    "Design check": ("design.DesignTab", "Find out whether a structure is safe enough."),
    "Design basis": ("basis.BasisTab", "The design values, and the report."),
}
_OWN_TABS = {
    ("surface", "Model"): "surfaces.SurfaceModelTab",
    ("surface", "Contours"): "surfaces.SurfacesTab",
}
# The tabs that can show each kind of entry. Selecting it in another leads to the first.
_SHOWN_IN: dict[type, tuple[str, ...]] = {
    RecordEntry: ("Data",),
    SiteEntry: ("Contours", "Model", "Sea states", "Design check", "Design basis"),
    ContourEntry: ("Contours", "Sea states"),
}
_STATUS_INTERVAL_MS = 100
_GATHER_MS = 120
_IDLE_MS = 30
_MESSAGE_MS = 8000


def _tab_class(path: str) -> type[Tab]:
    module, name = path.split(".")
    return getattr(importlib.import_module(f"app.tabs.{module}"), name)


class Window(QObject):
    def __init__(self, data_folder: Path) -> None:
        super().__init__()
        self.data_folder = data_folder
        self.frame = frame = Frame()
        self.workspace = workspace = Workspace(frame)
        self.document, self.jobs = workspace.document, workspace.jobs
        self.files = ProjectFiles(workspace, data_folder / "recovery")
        about = "A PDF of all that is ticked, to hand in (Ctrl+R)."
        self.report = button("Export report…", about, lambda: exports.report(workspace))
        self.sidebar = Sidebar(workspace, self.report)
        self.start = Start(workspace, self.files)
        self.tabs: dict[str, Tab] = {}
        self._reporting = self._closed = False
        frame.arrange(self.sidebar.study_bar, self.sidebar.widget, self.start.widget)
        for title, (_, help_text) in TABS.items():
            frame.tab_bar.setTabToolTip(frame.tab_bar.addTab(title), tip(help_text))

        self._refresh_timer = QTimer(self, singleShot=True)
        self._refresh_timer.timeout.connect(self.refresh)
        self._status_timer = QTimer(self, interval=_STATUS_INTERVAL_MS)
        self._status_timer.timeout.connect(self._show_status)
        self.jobs.changed.connect(self._note_progress)
        workspace.refresh_requested.connect(self._request_refresh)
        self.document.edited.connect(self.jobs.resume)
        for signal in (self.document.edited, self.document.selection_changed):
            signal.connect(self.sidebar.show_panel)
            signal.connect(self._request_refresh)
        self.document.edited.connect(self._show_start)
        self.sidebar.tree.chosen.connect(self._choose)
        self.jobs.failed_unexpectedly.connect(self.report_unexpected)
        self.files.changed.connect(self._show_title)
        workspace.tab_requested.connect(self.show_tab)
        workspace.notified.connect(lambda text: frame.statusBar().showMessage(text, _MESSAGE_MS))
        frame.tab_bar.currentChanged.connect(self._enter_tab)
        frame.cancel_requested.connect(self.cancel_jobs)
        frame.resume_requested.connect(self.jobs.resume)
        # Queued, so that a dialog does not hold up the program that the files came from.
        frame.files_dropped.connect(
            lambda paths: QTimer.singleShot(0, partial(self.open_paths, paths))
        )
        frame.may_close = self._may_close

        geometry = QSettings().value("geometry")
        if not (isinstance(geometry, QByteArray) and frame.restoreGeometry(geometry)):
            frame.fit_screen()
        self._show_start()
        self._show_title()
        self.sidebar.tree.setFocus()
        # The focus of a button that vanishes goes to the first in this order: not the periods.
        bar = self.sidebar.study_bar
        for pair in pairwise((frame.tab_bar, bar.years, bar.design, bar.count, self.report)):
            QWidget.setTabOrder(*pair)

    @property
    def tab(self) -> Tab:
        """The tab on show."""
        path, entry = TABS[self.tab_title][0], self.document.site
        if entry:
            site = entry.site if self.tab_title == "Model" else entry.drawn
            path = _OWN_TABS.get((kind_of(site).noun, self.tab_title), path)
        return self._built(path)

    def _built(self, path: str) -> Tab:
        if path not in self.tabs:
            tab = self.tabs[path] = _tab_class(path)(self.workspace)
            self.frame.pages.addWidget(tab.widget)
            self._offer_exports(tab)
        return self.tabs[path]

    def load_tabs_when_idle(self) -> None:
        """Make the tabs and their first plots in short steps, so that they open at once."""

        def steps() -> Iterator[object]:
            for path, *_ in (TABS[each] for each in sorted(TABS, key="Contours".__ne__)):
                yield _tab_class(path)
                yield (page := self._built(path).widget)
                yield from (each.view for each in page.findChildren(Plot) if each.isVisibleTo(page))

        waiting, timer = steps(), QTimer(self, interval=_IDLE_MS)

        def take_step() -> None:
            if self._closed or (self.settled and next(waiting, None) is None):
                timer.stop()

        timer.timeout.connect(take_step)
        timer.start()

    def _offer_exports(self, tab: Tab) -> None:
        space = self.workspace
        for plot in tab.widget.findChildren(Plot):
            plot.addAction("&Copy plot", partial(exports.copy_plot, space, plot))
            plot.addAction("Export &plot…", partial(exports.plot_file, space, plot))
        for table in tab.widget.findChildren(TableView):
            table.addAction("&Export CSV…", partial(exports.table_file, space, table))

    def show_tab(self, title: str, page: str = "") -> Any:
        self.frame.tab_bar.setCurrentIndex(list(TABS).index(title))
        if page or title == "Contours":
            self.tab.show_page(page)
        self._select_subject()
        return self.tab

    def _choose(self, entry_id: int) -> None:
        """The user has selected something in the tree."""
        self.document.select(entry_id)
        titles = _SHOWN_IN.get(type(self.document.selected), ("Design check",))
        if self.tab_title not in titles:
            self.show_tab(titles[0])

    def _select_subject(self) -> None:
        if subject := self.tab.subject():
            self.document.select(subject.id, remember=False)
        self._request_refresh()

    def _enter_tab(self) -> None:
        commit_pending_edit()
        self._select_subject()

    @property
    def is_empty(self) -> bool:
        return not self.document.project.entries

    def _show_start(self) -> None:
        self.frame.show_start(self.is_empty)
        self.report.setEnabled(bool(self.document.project.sites))
        self._request_refresh()

    def current_plot(self) -> Plot | None:
        """The plot with the focus, or else the largest on show."""
        plots = [
            plot
            for plot in self.tab.widget.findChildren(Plot)
            if plot.isVisible() and plot.figure.items
        ]
        return max(plots, key=lambda p: (p.hasFocus(), p.width() * p.height()), default=None)

    def _request_refresh(self) -> None:
        if not self._closed:
            self._refresh_timer.start(0)

    def _note_progress(self) -> None:
        """Results that follow each other closely are drawn together: drawing slows the worker."""
        if self.jobs.previewing or not self.jobs.busy:
            self._request_refresh()
        elif not self._refresh_timer.isActive():
            self._refresh_timer.start(_GATHER_MS)

    @property
    def settled(self) -> bool:
        """Whether everything on show is up to date, or was cancelled."""
        return not (self.jobs.busy or self._refresh_timer.isActive())

    def _take_fits(self) -> None:
        """Ask for every fit that is due, and put those that are ready into the project."""
        for entry in self.document.project.sites:
            if isinstance(entry.site, Unfitted) and (site := fit_of(self.jobs, entry.site).value):
                self.document.take_fit(entry, site)

    def refresh(self) -> None:
        with self.jobs.refreshing():
            self._take_fits()
            if self.is_empty:
                self.start.refresh()
            else:
                self.frame.pages.setCurrentWidget(self.tab.widget)
                self.workspace.place = self.tab_title, self.tab.page
                self.tab.refresh()
            self.jobs.hold_back_the_rest()
            self.sidebar.refresh()
        if self.jobs.busy:
            # Work that ends within one interval never flashes a progress bar.
            if not self._status_timer.isActive():
                self._status_timer.start()
        else:
            self._show_status()

    def cancel_jobs(self) -> None:
        """A step may have just finished: ask for those that follow it, so that they stop too."""
        self.refresh()
        self.jobs.cancel()

    def _show_status(self) -> None:
        self.frame.show_status(*self.jobs.status(), self.jobs.busy, self.jobs.paused)
        if not self.jobs.busy:
            self._status_timer.stop()

    def _show_title(self) -> None:
        self.frame.setWindowTitle(f"{self.files.name.replace('[*]', '')}[*] – Seacontour")
        self.workspace.project_name = self.files.name
        self.frame.setWindowModified(self.files.modified)

    @property
    def tab_title(self) -> str:
        return list(TABS)[self.frame.tab_bar.currentIndex()]

    def open_paths(self, paths: list[Path]) -> None:
        """Dropped files: a project, site files, a contour, an RAO, or the files of a record."""
        suffixes = {path.suffix.lower() for path in paths}
        if suffixes == {SUFFIX}:
            self.files.open(paths[0])
        elif suffixes == {".json"} and not any(map(is_json_record, paths)):
            project_actions.import_site(self.workspace, paths)
        elif all(map(rao_import.is_rao, paths)):
            rao_import.open_rao(self.workspace, paths)
        else:
            answer: str | None = "A record"
            if self.document.site and self.tab_title not in ("Data", "Model"):
                question = f"What is in the file {paths[0].name}?"
                answer = self.workspace.dialogs.ask(
                    "Import", question, ["A record", "A contour", "An RAO"]
                )
            if answer == "A record":
                RecordImport.of(self.workspace).open_paths(paths)
            elif answer == "An RAO":
                rao_import.open_rao(self.workspace, paths)
            elif answer:
                project_actions.import_contours(self.workspace, paths)

    def report_unexpected(self, text: str) -> None:
        """Show an error that should never happen; one message at a time."""
        if self._reporting or self._closed:
            return
        self._reporting = True
        self.files.autosave.flush()
        self.workspace.dialogs.error(
            "Unexpected error",
            f"{text}\n\nYour project is unharmed, and can be saved. "
            f"The details are in {self.data_folder / 'seacontour.log'}",
        )
        self._reporting = False

    def _may_close(self) -> bool:
        if self._closed:
            return True
        if not self.files.may_leave():
            return False
        if self.jobs.exporting and not self.workspace.dialogs.ask(
            "Quit", "A file is still being read or written. Stop that, and quit?", ["Quit"]
        ):
            return False
        QSettings().setValue("geometry", self.frame.saveGeometry())
        self.shut_down()
        return True

    def shut_down(self) -> None:
        if not self._closed:
            self._closed = True
            self._refresh_timer.stop()
            self._status_timer.stop()
            self.jobs.close()
            self.files.autosave.close()
