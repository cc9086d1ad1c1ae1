"""The menus and their shortcuts."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QSettings, Qt
from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QMenu

from app import exports
from app import project_actions as actions
from app.project_files import EXAMPLES, recent_files
from app.rao_import import open_rao
from app.record_import import RecordImport
from app.window import TABS, Window
from app.workspace import Workspace
from core import __version__
from core.contours.methods import METHODS
from core.files.site_file import library
from core.models.editing import blank_site
from ui.manual import Manual
from ui.plotting.plot import Plot
from ui.theme import APPEARANCES, apply_appearance, chosen_appearance
from ui.widgets.fields import commit_pending_edit
from ui.widgets.labels import literal, sentence, tip

Action = Callable[[Workspace], object]

_ABOUT = (
    f"Seacontour {__version__} draws environmental contours and says how safe they really are. "
    "It works offline.\n\nIt is built on Qt and PySide6 (LGPL 3), pyqtgraph, NumPy, SciPy, Shapely "
    "and GEOS (LGPL 2.1), netCDF4, openpyxl, python-docx and others. The packaged app has their "
    "licences in THIRD-PARTY-NOTICES.txt."
)


class _Menu:
    def __init__(self, window: Window, title: str, parent: "_Menu | None" = None) -> None:
        self.window = window
        self.menu: QMenu = (parent.menu if parent else window.frame.menuBar()).addMenu(title)

    def add(self, text: str, help_text: str, run: Callable[[], object], keys: str = "") -> QAction:
        action = QAction(text, self.menu, statusTip=help_text, toolTip=tip(help_text))
        action.setShortcut(QKeySequence(keys))
        action.triggered.connect(commit_pending_edit)
        action.triggered.connect(lambda: run())
        self.menu.addAction(action)
        return action

    def act(self, text: str, help_text: str, run: Action, keys: str = "") -> QAction:
        """For a function of the workspace."""
        return self.add(text, help_text, partial(run, self.window.workspace), keys)

    def needs(self, what: Callable[[], object], *entries: QAction) -> None:
        """Without it these are greyed in the menu; their shortcuts still say what is missing."""
        for action in entries:
            self.menu.aboutToShow.connect(lambda action=action: action.setEnabled(bool(what())))
            self.menu.aboutToHide.connect(partial(action.setEnabled, True))


def _project_entries(window: Window, file: _Menu) -> None:
    files = window.files
    file.add("&New", "Start an empty project.", files.new, "Ctrl+N")
    file.add("&Open…", "Open a project.", files.open, "Ctrl+O")
    recent, examples = _Menu(window, "Open &recent", file), _Menu(window, "Open e&xample", file)

    def fill_recent() -> None:
        recent.menu.clear()
        for path in recent_files():
            recent.add(literal(path.name), str(path), partial(files.open, path))
        recent.menu.setEnabled(bool(recent.menu.actions()))

    file.menu.aboutToShow.connect(fill_recent)
    for name, example in EXAMPLES.items():
        examples.add(name, example.description, partial(files.open_example, name))
    file.add("&Save", "Save the project.", files.save, "Ctrl+S")
    file.add("Save &as…", "Save the project under another name.", files.save_as, "Ctrl+Shift+S")


def _import_entries(window: Window, file: _Menu) -> list[QAction]:
    importer = RecordImport.of(window.workspace)
    about = "Read a buoy or hindcast record, or a scatter table."
    return [
        file.add("&Import record…", about, importer.choose_files, "Ctrl+I"),
        file.add("&Paste record", "Read a record from copied cells.", importer.paste),
        file.add("S&ynthetic record", "Ten years of made-up sea states.", importer.load_synthetic),
        file.act("Import RAO…", "Read a transfer function, for a design check.", open_rao),
    ]


def _export_entries(window: Window, file: _Menu) -> None:
    document, add = window.document, file.act
    one = add("&Export contour…", "The selected contour, as CSV.", exports.one_contour, "Ctrl+E")
    about = "All ticked contours, in one CSV file."
    every = add("Export a&ll contours…", about, exports.all_contours, "Ctrl+Shift+E")
    about = "Those of this site's ticked contours, as CSV."
    curves = add("Export exceedance &curves…", about, exports.curves)
    band = add("Export band…", "The selected contour's 95% band, as CSV.", exports.band)
    about = "Those of the selected contour, as CSV."
    states = add("Export design sea states…", about, exports.design_sea_states, "Ctrl+Shift+D")
    run = partial(_on_plot, window, exports.plot_file)
    plot = file.add("Export plo&t…", "The plot, as PNG, SVG or PDF.", run, "Ctrl+Shift+P")
    report = file.act(
        "Export report (P&DF or docx)…",
        "All that is ticked, as a document to hand in.",
        exports.report,
        "Ctrl+R",
    )
    about = "The selected site's design basis, as an xlsx workbook."
    tables = file.act("Export all ta&bles…", about, exports.workbook)
    file.needs(lambda: document.site, every, report, tables)
    file.needs(lambda: document.contour, one, curves, states)
    file.needs(lambda: document.contour and document.contour.spec.bootstrap, band)
    file.needs(window.current_plot, plot)


def _on_plot(window: Window, export: Callable[[Workspace, Plot | None], None]) -> None:
    export(window.workspace, window.current_plot())


def _edit_menu(window: Window, edit: _Menu) -> list[QAction]:
    """Returns the actions on what is selected in the tree."""
    menu, jobs, stack = edit.menu, window.jobs, window.document.undo_stack
    undo, redo = stack.createUndoAction(menu, "&Undo"), stack.createRedoAction(menu, "&Redo")
    undo.setShortcut(QKeySequence("Ctrl+Z"))
    redo.setShortcuts([QKeySequence("Ctrl+Shift+Z"), QKeySequence("Ctrl+Y")])
    menu.addActions([undo, redo])
    menu.addSeparator()
    on_selected = [
        edit.act(
            "&Duplicate", "Copy what is selected, to keep a variant.", actions.duplicate, "Ctrl+D"
        ),
        edit.add("Re&name", "Rename what is selected.", window.sidebar.rename, "F2"),
        edit.act("De&lete", "Remove what is selected.", actions.delete, "Del"),
    ]
    on_selected[-1].setShortcutContext(Qt.ShortcutContext.WidgetShortcut)

    def enable() -> None:
        for action in on_selected:
            action.setEnabled(window.document.selected is not None)

    window.document.edited.connect(enable)
    enable()
    menu.addSeparator()
    run = partial(_on_plot, window, exports.copy_plot)
    copy = edit.add("&Copy plot", "Copy the plot as a picture.", run, "Ctrl+Shift+C")
    menu.addSeparator()
    about = "Stop what is being computed."
    cancel = edit.add("C&ancel computing", about, window.cancel_jobs, "Ctrl+.")
    resume = edit.add("Resu&me computing", "Compute what was cancelled.", jobs.resume, "F5")
    edit.needs(window.current_plot, copy)
    edit.needs(lambda: jobs.busy, cancel)
    edit.needs(lambda: jobs.paused, resume)
    return on_selected


def _site_menu(window: Window, sites: _Menu) -> None:
    add_site = partial(actions.add_site, window.workspace)
    for site in library().values():
        sites.add(literal(site.name), f"From the library: {site.source}.", partial(add_site, site))
    sites.menu.addSeparator()
    sites.add("&New site", "Type in your own parameters.", lambda: add_site(blank_site()))
    sites.act("&Import site file…", "Add a site from a site file.", actions.import_site)
    about = "Add a site that follows the selected record."
    fit = sites.act("&Fit to the record", about, actions.add_fitted_site)
    sites.needs(lambda: window.document.record, fit)


def _contour_menu(window: Window, contours: _Menu) -> None:
    adders = {
        key: contours.act(method.label, method.summary, partial(actions.add_contour, method=key))
        for key, method in METHODS.items()
    }

    def enable() -> None:
        entry = window.document.site
        for key, action in adders.items():
            reason = METHODS[key].unavailable(entry.drawn) if entry else "add a site first"
            action.setEnabled(not reason)
            action.setToolTip(tip(sentence(reason or METHODS[key].summary)))

    contours.menu.aboutToShow.connect(enable)
    contours.menu.setToolTipsVisible(True)
    contours.menu.addSeparator()
    add = contours.act
    add("&Import from a file…", "Evaluate someone else's contour.", actions.import_contours)
    add("&Paste from the clipboard", "Evaluate a contour from copied cells.", actions.paste_contour)


def _project_menu(
    window: Window, project: _Menu, imports: list[QAction], on_selected: list[QAction]
) -> None:
    """The sidebar offers the same entries, with the other actions on what is selected."""
    sites, contours = _Menu(window, "Add &site", project), _Menu(window, "Add &contour", project)
    _site_menu(window, sites)
    _contour_menu(window, contours)
    check = project.act("Add design chec&k", "Check a structure at this site.", actions.add_check)
    about = "Find the fatigue damage and life of a structure at this site."
    fatigue = project.act("Add &fatigue check", about, actions.add_fatigue_check)
    about = "Open the selected record's import again, with its choices."
    reopen = project.add("Change the &import…", about, RecordImport.of(window.workspace).reopen)
    project.needs(lambda: window.document.record, reopen)
    project.menu.addSeparator()
    about = "Adjust the selected contour, or stop adjusting it."
    adjust = project.act("&Adjust to target", about, actions.toggle_adjustment, "Ctrl+T")
    about = "Take the site's load cases from the selected contour, and lead its report with it."
    design = project.act("Make it the &design contour", about, actions.make_design)
    about = "Write the selected site to a file of its own."
    export = project.act("&Export site file…", about, exports.site_file)
    project.needs(lambda: window.document.contour, adjust, design)
    project.needs(lambda: window.document.site, export, check, fatigue)
    adding = QMenu(window.frame)
    adding.addActions(imports)
    adding.addSeparator()
    adding.addActions([sites.menu.menuAction(), contours.menu.menuAction(), check, fatigue])
    about = "A record, a site, a contour or a design check."
    window.sidebar.offer(about, adding, on_selected, design, export)


def _view_menu(window: Window, view: _Menu) -> None:
    for number, title in enumerate(TABS, 1):
        view.add(title, f"Go to {title}.", partial(window.show_tab, title), f"Ctrl+{number}")
    view.menu.addSeparator()
    appearances, group = _Menu(window, "&Appearance", view), QActionGroup(view.menu)

    def choose(appearance: str) -> None:
        QSettings().setValue("appearance", appearance)
        apply_appearance(appearance)
        window.workspace.refresh()

    for key, text in APPEARANCES.items():
        action = group.addAction(appearances.add(text, "Choose the colours.", partial(choose, key)))
        action.setCheckable(True)
        action.setChecked(key == chosen_appearance())


def _help_menu(window: Window, menu: _Menu) -> None:
    def show_manual() -> None:
        manual = window.frame.findChild(Manual) or Manual(window.frame)
        manual.show()
        manual.raise_()
        manual.activateWindow()

    def show_about() -> None:
        window.workspace.dialogs.inform("About Seacontour", _ABOUT)

    menu.add("&Manual", "Open the manual.", show_manual, "F1")
    menu.add("&About", "The version and the licences.", show_about)


def build_menus(window: Window) -> None:
    file = _Menu(window, "&File")
    _project_entries(window, file)
    file.menu.addSeparator()
    imports = _import_entries(window, file)
    file.menu.addSeparator()
    _export_entries(window, file)
    file.menu.addSeparator()
    file.add("&Quit", "Close Seacontour.", window.frame.close, "Ctrl+Q")
    on_selected = _edit_menu(window, _Menu(window, "&Edit"))
    _project_menu(window, _Menu(window, "&Project"), imports, on_selected)
    _view_menu(window, _Menu(window, "&View"))
    _help_menu(window, _Menu(window, "&Help"))
