"""Importing an RAO, and giving it to a design check."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication

from app.workspace import Workspace
from core.design.settings import DesignCheck
from core.frozen import replace
from core.project import edits
from core.project.project import CheckEntry, Project, SiteEntry
from core.project.study import Study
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


def new_check(study: Study, site: SiteEntry, source: str, rao: int | None = None) -> CheckEntry:
    check = DesignCheck(source=source, level=study.level(site.site))
    return CheckEntry(check=check, rao=rao, band=True)


def _use(workspace: Workspace, check_id: int | None, rao: Rao) -> None:
    """It goes to the check that asked for it, or else to a new one at the selected site."""
    document = workspace.document
    rao_id, site = document.project.next_id, document.site
    project: Project = edits.with_rao(document.project, rao)
    selected, entry = rao_id, project.entry(check_id)
    if isinstance(entry, CheckEntry):
        selected = entry.id
        project = edits.updated(
            project, entry.id, rao=rao_id, check=replace(entry.check, source="rao")
        )
    elif site:
        selected = project.next_id
        project = edits.with_checks(
            project, site.id, [new_check(document.study, site, "rao", rao_id)]
        )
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
