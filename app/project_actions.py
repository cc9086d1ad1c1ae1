"""Adding, copying and removing the entries of the tree."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

from PySide6.QtGui import QGuiApplication

from app.rao_import import new_check
from app.workspace import Workspace
from core.contours.spec import ContourSpec
from core.errors import InputError
from core.files.contour_reader import read_imported
from core.files.site_file import read_site
from core.frozen import replace
from core.levels import Level
from core.models.interface import AnySite
from core.project import edits, fits, following
from core.project.fit_spec import FitSpec, Origin
from core.project.project import ContourEntry, ImportedPoints, Project
from core.reading_files import read_file
from core.records.record import Record
from ui.widgets.labels import literal

_KEEP, _DELETE_ALL = "Keep the sites", "Delete the sites too"


def _show_new_site(workspace: Workspace, text: str, project: Project, new_id: int) -> None:
    workspace.document.edit(text, project, new_id)
    workspace.show_tab("Contours")


def add_site(workspace: Workspace, site: AnySite) -> None:
    """With the usual contours for the study."""
    document = workspace.document
    with workspace.reporting("Add site"):
        usual = following.first_contours(document.study, site, bool(site.tail))
        contours = [each for each in usual if edits.is_sound(site, each)]
        project = edits.with_site(document.project, site, contours)
        _show_new_site(workspace, "add site", project, document.project.next_id)


def add_record(workspace: Workspace, record: Record, origin: Origin | None) -> None:
    """With a site that is fitted to it."""
    project = edits.with_record(workspace.document.project, record, origin)
    fitted = fits.with_fitted_site(project, project.records[-1])
    _show_new_site(workspace, "import record", fitted, project.next_id)


def add_fitted_site(workspace: Workspace) -> None:
    document = workspace.document
    with workspace.reporting("Fit a site"):
        if document.record is None:
            raise InputError("select a record first, or import one")
        project = fits.with_fitted_site(document.project, document.record)
        document.edit("fit a site", project, document.project.next_id)
        workspace.show_tab("Model")


def add_storm_site(workspace: Workspace) -> None:
    """Beside the selected site; or go to the one that its record has."""
    document, project = workspace.document, workspace.document.project
    if record := document.record:
        known = (
            each.id
            for each in project.fitted_to(record.id)
            if each.fit_spec and each.fit_spec.storms
        )
        site_id = next(known, project.next_id)
        if site_id == project.next_id:
            fit_spec = FitSpec(record=record.id, storms=True, extremes=record.extremes)
            like = document.site.site if document.site else None
            project = fits.with_fitted_site(project, record, fit_spec, like)
        document.edit("add a storm model", edits.updated(project, site_id, shown=True), site_id)
        workspace.show_tab("Contours")


def add_parts(workspace: Workspace) -> None:
    """Each season or sector of the selected site, as a site that follows the same record."""
    document, project = workspace.document, workspace.document.project
    entry, record = document.site, document.record
    if entry and entry.fit_spec and record and (model := entry.site.formulas):
        with workspace.reporting("Add parts"):
            for part in model.components:
                new_id = project.next_id
                project = fits.with_fitted_site(
                    project, record, replace(entry.fit_spec, part=part.name), entry.site
                )
                project = edits.updated(project, new_id, shown=False)
            document.edit("add parts as sites", project)
            workspace.notify("The parts are in the tree. Tick one to see its contours.")


def fit_again(workspace: Workspace) -> None:
    document = workspace.document
    if document.site:
        with workspace.reporting("Fit again"):
            document.edit("fit again", fits.fitted_again(document.project, document.site))


def state_site(workspace: Workspace, site: AnySite) -> None:
    """Take what this site states for the selected one, whose fit may have arrived meanwhile."""
    if entry := workspace.document.site:
        workspace.document.update("edit site", entry.id, site=entry.site.stated_as(site))


def draw_waves_only(workspace: Workspace, on: bool) -> None:
    document = workspace.document
    if entry := document.site:
        with workspace.reporting("Contours"):
            project = following.with_waves_only(document.project, entry, on)
            document.edit("draw the waves alone" if on else "draw surfaces", project)


def import_site(workspace: Workspace, paths: Sequence[Path] = ()) -> None:
    for path in paths or workspace.dialogs.open_files("Import site", ["Site files (*.json)"]):
        workspace.run_briefly("Import site", partial(read_site, path), partial(add_site, workspace))


def _add(workspace: Workspace, text: str, contour: ContourEntry) -> None:
    document = workspace.document
    with workspace.reporting(text.capitalize()):
        if document.site is None:
            raise InputError("add a site first")
        project = edits.with_contours(document.project, document.site.id, [contour])
        document.edit(text, project, document.project.next_id)
        workspace.show_tab("Contours")


def _design_spec(workspace: Workspace, method: str) -> ContourSpec:
    document = workspace.document
    level = document.study.level(document.site.site) if document.site else Level(1.0)
    return ContourSpec(method=method, level=level)


def add_contour(workspace: Workspace, method: str) -> None:
    _add(workspace, "add contour", ContourEntry(spec=_design_spec(workspace, method)))


def show_convex(workspace: Workspace) -> None:
    """Design to the convex contour in place of the selected one: it takes over the band."""
    document = workspace.document
    if document.site and (old := document.contour):
        spec = ContourSpec(method="convex", level=old.spec.level, bootstrap=old.spec.bootstrap)
        with workspace.reporting("Convex contour"):
            project = edits.updated(document.project, old.id, spec=replace(old.spec, bootstrap=0))
            project, found = following.with_contour_shown(project, document.site, spec)
            if old.id == document.site.design:
                project = edits.updated(project, document.site.id, design=found)
            document.edit("use the convex contour", project, found)


def make_design(workspace: Workspace) -> None:
    document = workspace.document
    if document.site and document.contour:
        document.update("choose the design contour", document.site.id, design=document.contour.id)


def use_site_spectrum(workspace: Workspace) -> None:
    """Drop the override of the check on show, or else that of the period that it is shown in."""
    document, text = workspace.document, "use the site's spectrum"
    if workspace.place[0] == "Design check" and (entry := document.check):
        document.update(text, entry.id, check=replace(entry.check, spectrum="", gamma=None))
    elif site := document.site:
        document.update(text, site.id, shown_as=replace(site.shown_as, gamma=None))


def add_check(
    workspace: Workspace, source: str = "formula", rao: int | None = None, kind: str = "extremes"
) -> None:
    document = workspace.document
    with workspace.reporting("Add check"):
        if document.site is None:
            raise InputError("add a site first")
        entry = replace(new_check(document.project, document.site, source, rao), kind=kind)
        project = edits.with_checks(document.project, document.site.id, [entry])
        document.edit("add check", project, document.project.next_id)
        workspace.show_tab("Design check")


def add_fatigue_check(workspace: Workspace) -> None:
    """With the selected RAO, or else the latest."""
    rao = workspace.document.latest_of(workspace.document.project.raos)
    add_check(workspace, "rao", rao.id if rao else None, "fatigue")


def _read_contour(
    source: Path | bytes, site: AnySite, first_column: str | None
) -> ImportedPoints | InputError:
    """The error is returned, not raised, where asking which column is which would cure it."""
    decode = partial(read_imported, site=site, first_column=first_column)
    try:
        return read_file(source, decode) if isinstance(source, Path) else decode(source)
    except InputError as error:
        if error.field == "first_column" and first_column is None:
            return error
        raise


def _import_contour(workspace: Workspace, source: Path | bytes, first: str | None = None) -> None:
    entry = workspace.document.site
    if entry is None:
        workspace.dialogs.error("Import contour", "add the site to evaluate it under first")
        return
    site = entry.drawn
    if site.other_variable:
        text = "an imported contour has two variables; in the Contours tab, draw the waves alone"
        workspace.dialogs.error("Import contour", text)
        return

    def use(found: ImportedPoints | InputError) -> None:
        if isinstance(found, InputError):
            answers = {
                f"{literal(site.x.symbol)} is first": "x",
                f"{literal(site.y.symbol)} is first": "y",
            }
            if answer := workspace.dialogs.ask("Import contour", str(found), list(answers)):
                _import_contour(workspace, source, answers[answer])
            return
        stem = source.stem if isinstance(source, Path) else "Pasted"
        name = "".join(filter(str.isprintable, stem))[:100]
        workspace.document.select(entry.id)
        spec = _design_spec(workspace, ContourSpec().method)
        contour = ContourEntry(name=name, spec=spec, imported=found, level_given=False)
        _add(workspace, "import contour", contour)

    workspace.run_briefly("Import contour", partial(_read_contour, source, site, first), use)


def import_contours(workspace: Workspace, paths: Sequence[Path] = ()) -> None:
    types = ["Contours (*.csv *.txt *.xlsx *.xls)"]
    for path in paths or workspace.dialogs.open_files("Import contour", types, several=True):
        _import_contour(workspace, path)


def paste_contour(workspace: Workspace) -> None:
    _import_contour(workspace, QGuiApplication.clipboard().text().encode(errors="replace"))


def toggle_adjustment(workspace: Workspace) -> None:
    document = workspace.document
    if entry := document.contour:
        with workspace.reporting("Adjust to target"):
            edited = edits.updated(document.project, entry.id, adjust=not entry.adjust)
            document.edit("adjust to target", edited, entry.id)


def show_hidden(workspace: Workspace) -> None:
    if entry := workspace.document.hidden or workspace.document.contour:
        workspace.document.update("show", entry.id, shown=True)


def follow(workspace: Workspace) -> None:
    """Give the design period to what the tab on show is about: in the design basis, to all."""
    document, project, tab = workspace.document, workspace.document.project, workspace.place[0]
    if (site := document.site) is None:
        return
    level, contour, checks = document.study.level(site.site), site.design_contour, site.checks
    if tab in ("Contours", "Sea states"):
        contour, checks = document.contour, ()
    elif tab == "Design check" and document.check:
        contour, checks = None, (document.check,)
    with workspace.reporting("Return period"):
        if contour:
            spec = replace(contour.spec, level=level)
            project = edits.updated(
                project, contour.id, spec=spec, own_level=False, level_given=True
            )
        for each in checks:
            check = replace(each.check, level=level)
            project = edits.updated(project, each.id, check=check, own_level=False)
        document.edit("use the design return period", project)


def duplicate(workspace: Workspace) -> None:
    document = workspace.document
    if entry := document.selected:
        with workspace.reporting("Duplicate"):
            copied = edits.duplicated(document.project, entry)
            document.edit("duplicate", copied, document.project.next_id)


def delete(workspace: Workspace) -> None:
    document, entry = workspace.document, workspace.document.selected
    if entry is None:
        return
    gone, sites = [entry.id], document.project.fitted_to(entry.id)
    if sites:
        names = ", ".join(each.site.name for each in sites[:3])
        names += " and others" if len(sites) > 3 else ""
        question = (
            f"This record is used by {names}. A site that is kept keeps its numbers, but no "
            "longer follows the record."
        )
        answer = workspace.dialogs.ask("Delete record", question, [_KEEP, _DELETE_ALL])
        if answer is None:
            return
        if answer == _DELETE_ALL:
            gone += [each.id for each in sites]
    users = [c for site in document.project.sites for c in site.checks if c.rao == entry.id]
    question = f"{len(users)} of the checks would be left without their RAO. Delete it?"
    if not users or workspace.dialogs.ask("Delete RAO", question, ["Delete"]):
        document.edit("delete", edits.without(document.project, *gone))
