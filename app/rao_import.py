"""Importing an RAO, and giving it to a design check."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication

from app.workspace import Workspace
from core.design.history import suits_a_bow
from core.design.settings import DesignCheck
from core.frozen import replace
from core.project import edits
from core.project.completing import study_of
from core.project.project import CheckEntry, Project, SiteEntry
from core.raos import foreign
from core.raos.rao import Rao
from core.raos.reading import SUFFIXES, RaoFile, inspect_rao, inspect_rao_file, is_solvers_netcdf
from ui.design.rao_dialog import RaoDialog

_TITLE = "Import RAO"
_TYPES = [f"RAOs ({' '.join(f'*.{suffix}' for suffix in SUFFIXES)})"]
# No other kind of file has these.
OWN_SUFFIXES = {f".{each}" for each in ("rao", "4", "yml", "yaml", "tec", "lis", *foreign.SUFFIXES)}


def is_rao(path: Path) -> bool:
    """Whether a dropped file can be nothing else."""
    return path.suffix.lower() in OWN_SUFFIXES or is_solvers_netcdf(path)


def _with_rao(check: DesignCheck, site: SiteEntry, rao: Rao | None) -> DesignCheck:
    """Where the record has directions, a check starts moored, unless it has headings already."""
    is_moored = check.has_all_headings and suits_a_bow(site.site, rao)
    return replace(check, source="rao", bow=0.0 if is_moored else check.bow)


def new_check(project: Project, site: SiteEntry, source: str, rao: int | None = None) -> CheckEntry:
    check = DesignCheck(source=source, level=study_of(project).level(site.site))
    entry = CheckEntry(check=check, rao=rao, band=True)
    own = project.rao_of(entry)
    return replace(entry, check=_with_rao(check, site, own)) if own else entry


def _use(workspace: Workspace, check_id: int | None, rao: Rao) -> None:
    """It goes to the check that asked for it, or else to a new one at the selected site."""
    document = workspace.document
    rao_id, site = document.project.next_id, document.site
    project: Project = edits.with_rao(document.project, rao)
    selected, entry = rao_id, project.entry(check_id)
    if isinstance(entry, CheckEntry):
        selected = entry.id
        # A check that had an RAO keeps the headings that were chosen for it.
        check = _with_rao(entry.check, project.owner_of(entry), None if entry.rao else rao)
        project = edits.updated(project, entry.id, rao=rao_id, check=check)
    elif site:
        selected = project.next_id
        project = edits.with_checks(project, site.id, [new_check(project, site, "rao", rao_id)])
    document.edit("import RAO", project, selected)
    workspace.show_tab("Design check")


def _import(workspace: Workspace, inspect: Callable[[], RaoFile], check_id: int | None) -> None:
    def ask(file: RaoFile) -> None:
        dialog = RaoDialog(workspace.window, file)
        dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)

        def finish() -> None:
            with workspace.reporting(_TITLE):
                assert dialog.rao
                _use(workspace, check_id, dialog.rao)

        dialog.accepted.connect(finish)
        dialog.open()

    workspace.run_briefly(_TITLE, inspect, ask)


def open_rao(workspace: Workspace, paths: Sequence[Path] = (), check_id: int | None = None) -> None:
    for path in paths or workspace.dialogs.open_files(_TITLE, _TYPES):
        _import(workspace, partial(inspect_rao_file, path), check_id)


def paste_rao(workspace: Workspace, check_id: int | None = None) -> None:
    text = QGuiApplication.clipboard().text().encode(errors="replace")
    _import(workspace, partial(inspect_rao, text, "Pasted table"), check_id)
