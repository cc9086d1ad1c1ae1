"""Exports from the window. What is out of date is refused, never written."""

from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtGui import QGuiApplication, QImage

from app.reporting import report_bytes
from app.workspace import CSV_TYPES, Workspace
from core.basis.case_exports import export_cases
from core.basis.cases import Exported
from core.errors import InputError
from core.files.atomic import write_cases
from core.files.contour_csv import VIROCON, with_y_first
from core.files.site_file import encode_site
from core.models.interface import AnySite
from core.notes import GRAVE
from core.paths import file_stem
from core.progress import Progress
from core.project.project import ContourEntry, Project, SiteEntry
from core.results.basis import load_cases
from core.results.catalogue import exceedance_curves, site_workbook
from core.results.contours import contour, joint_table, sea_states
from core.results.drawings import kind_of
from core.results.questions import ready
from core.results.tasks import OUT_OF_DATE, Cache, Outcome, Task
from core.tables import Table, csv_bytes
from core.wording import counted
from ui.plotting.figure import Figure
from ui.plotting.painting import IMAGE_FORMATS, figure_bytes, figure_image
from ui.plotting.plot import Plot
from ui.widgets.fields import commit_pending_edit
from ui.widgets.table import TableView

_CONTOUR_TYPES = {**CSV_TYPES, "virocon's layout: semicolons, Hs first (*.csv)": VIROCON}
_REPORT_TYPES = ("PDF document (*.pdf)", "Editable document (*.docx)")


def _selected(workspace: Workspace) -> tuple[SiteEntry, ContourEntry]:
    commit_pending_edit()
    document = workspace.document
    if hidden := document.hidden:
        raise InputError(
            f"{document.project.label_of(hidden)} is hidden; tick it, or select another"
        )
    if document.site is None or document.contour is None:
        raise InputError("select a contour first")
    return document.site, document.contour


def _ask_for_contours(workspace: Workspace, name: str, table: Table, site: AnySite) -> None:
    if chosen := workspace.ask_for_csv(name, _CONTOUR_TYPES):
        path, dialect = chosen
        table = with_y_first(table, len(site.variables)) if dialect is VIROCON else table
        workspace.write_file(path, lambda _: csv_bytes(table, dialect))


def one_contour(workspace: Workspace) -> None:
    with workspace.reporting("Export"):
        owner, entry = _selected(workspace)
        (found := workspace.ask(contour, entry)).require()
        sheet = found.sheets[0]
        _ask_for_contours(workspace, f"{owner.site.name} {sheet.file}", sheet.table, owner.drawn)


def all_contours(workspace: Workspace) -> None:
    with workspace.reporting("Export"):
        commit_pending_edit()
        project = workspace.document.project
        ticked = [c for each in project.sites for c in each.contours if each.shown and c.shown]
        if not ticked:
            raise InputError("no contour is ticked")
        site = project.owner_of(ticked[0]).drawn
        table = joint_table(project, ticked, workspace.jobs)
        _ask_for_contours(workspace, f"{kind_of(site).noun}s", table, site)


def curves(workspace: Workspace) -> None:
    """Those of the selected site's ticked contours."""
    with workspace.reporting("Export"):
        owner, _ = _selected(workspace)
        ticked = (each for each in owner.contours if each.shown)
        table = exceedance_curves(workspace.document.project, owner, ticked, workspace.jobs)
        if not table.rows:
            raise InputError("this site has no closed contour that is ticked")
        workspace.export_table(f"{owner.site.name} exceedance curves", table)


def band(workspace: Workspace) -> None:
    with workspace.reporting("Export"):
        owner, entry = _selected(workspace)
        found = workspace.ask(contour, entry)
        if not (found.band.value or found.band.message):
            raise InputError("this contour has no band; tick 95% band in its panel")
        if (table := found.require().band_table(found.band.require())) is None:
            raise InputError("a surface's band goes with a slice: export that, in the Contours tab")
        workspace.export_table(f"{owner.site.name} {entry.final_label} band", table)


def design_sea_states(workspace: Workspace, ranges: bool = False) -> None:
    with workspace.reporting("Export"):
        owner, entry = _selected(workspace)
        states = (found := workspace.ask(sea_states, entry)).require()
        name = f"{owner.site.name} {entry.final_label} {entry.sea_states.title}"
        table = states.ranges if ranges else next(each.table for each in found.sheets if each.file)
        workspace.export_table(name + " ranges" * ranges, table)


def site_file(workspace: Workspace) -> None:
    commit_pending_edit()
    entry = workspace.document.site
    if entry and not entry.fitted:
        workspace.dialogs.error("Export", OUT_OF_DATE)
    elif entry:
        stem = file_stem(entry.site.name)
        if picked := workspace.dialogs.save_file("Export site", stem, ["Site file (*.json)"]):
            workspace.write_file(picked[0], lambda _: encode_site(entry.site))


def table_file(workspace: Workspace, view: TableView) -> None:
    workspace.export_table(view.accessibleName(), None if view.stale else view.table)


def _figure(plot: Plot | None) -> Figure:
    if plot is None or not plot.figure.items:
        raise InputError("there is no plot on show")
    if plot.figure.stale:
        raise InputError(OUT_OF_DATE)
    return plot.as_shown()


def plot_file(workspace: Workspace, plot: Plot | None) -> None:
    with workspace.reporting("Export"):
        figure = workspace.dialogs.compose(_figure(plot), plot)
        if figure is None:
            return
        types = [f"{label} (*.{suffix})" for suffix, label in IMAGE_FORMATS.items()]
        if chosen := workspace.dialogs.save_file(
            "Export plot", file_stem(figure.title or "plot"), types
        ):
            typed = chosen[0].suffix[1:].lower()
            kind = typed if typed in IMAGE_FORMATS else list(IMAGE_FORMATS)[chosen[1]]
            workspace.write_file(chosen[0], lambda _: figure_bytes(figure, kind))


def copy_plot(workspace: Workspace, plot: Plot | None) -> None:
    def use(picture: QImage) -> None:
        QGuiApplication.clipboard().setImage(picture)
        workspace.notify("Copied the plot")

    with workspace.reporting("Copy"):
        workspace.run_briefly("Copy plot", partial(figure_image, _figure(plot)), use)


def _anew(
    make: Callable[[Cache], bytes], known: Mapping[Task[Any], Outcome[Any]], progress: Progress
) -> bytes:
    return make(Cache(progress, known))


def _write_whole(workspace: Workspace, path: Path, make: Callable[[Cache], bytes]) -> None:
    """On a worker, which starts from the window's results and computes the rest."""
    workspace.write_file(path, partial(_anew, make, workspace.jobs.known()), slow=True)


def _report(project: Project, editable: bool, jobs: Cache) -> bytes:
    return report_bytes(ready(project), jobs, editable)


def report(workspace: Workspace, editable: bool = False) -> None:
    commit_pending_edit()
    project, name = workspace.document.project, workspace.project_name
    if not any(entry.shown for entry in project.sites):
        workspace.dialogs.error("Export", "no site is ticked, so there is nothing to report on")
        return
    types = _REPORT_TYPES[::-1] if editable else _REPORT_TYPES
    if chosen := workspace.dialogs.save_file("Export report", file_stem(f"{name} report"), types):
        suffix = chosen[0].suffix.lower()
        editable = suffix == ".docx" or (suffix != ".pdf" and "docx" in types[chosen[1]])
        _write_whole(workspace, chosen[0], partial(_report, project, editable))


def _workbook(project: Project, entry: SiteEntry, jobs: Cache) -> bytes:
    project = ready(project)
    return site_workbook(project, project.owner_of(entry), jobs)


def workbook(workspace: Workspace) -> None:
    commit_pending_edit()
    if entry := workspace.document.site:
        stem = file_stem(f"{entry.site.name} design basis")
        if chosen := workspace.dialogs.save_file("Export workbook", stem, ["Workbook (*.xlsx)"]):
            _write_whole(
                workspace, chosen[0], partial(_workbook, workspace.document.project, entry)
            )


def _write_cases(folder: Path, made: Exported) -> tuple[str, ...]:
    return (*write_cases(folder, made.files), *made.notes)


def case_files(workspace: Workspace, kind: str) -> None:
    commit_pending_edit()
    if (entry := workspace.document.site) is None:
        return
    with workspace.reporting("Export load cases"):
        found = workspace.ask(load_cases, entry)
        made = export_cases(found.require(), entry.cases, kind)
        grave = [note for note in found.notes if note.gravity == GRAVE]
        if folder := workspace.dialogs.choose_folder("Export load cases to a folder"):

            def done(notes: tuple[str, ...]) -> None:
                written = f"Wrote {counted(len(made.files), 'file')} to {folder}."
                if said := [*grave, *notes]:
                    workspace.dialogs.inform("Export load cases", "\n\n".join([written, *said]))
                workspace.notify(written)

            workspace.run_briefly("Export load cases", partial(_write_cases, folder, made), done)
