"""Each edit takes a project and returns a new one, or raises `InputError` and changes nothing."""

from collections.abc import Collection, Iterable
from typing import Any, TypeVar

from core.contours.compute import check_contour
from core.contours.spec import ContourSpec
from core.errors import InputError
from core.frozen import replace
from core.levels import Level
from core.models.interface import AnySite
from core.project.fit_spec import FitSpec, Origin, Unfitted
from core.project.project import (
    DESIGN_DELETED,
    CheckEntry,
    ContourEntry,
    Entry,
    Project,
    RaoEntry,
    RecordEntry,
    SiteEntry,
)
from core.raos.rao import Rao
from core.records.record import Record
from core.uncertainty.bootstrap import band_unavailable

E = TypeVar("E", SiteEntry, ContourEntry, CheckEntry, RecordEntry, RaoEntry)


def check_entry(site: AnySite, contour: ContourEntry) -> None:
    if contour.imported or isinstance(site, Unfitted):
        site.target(contour.spec.level)
    else:
        check_contour(site, contour.spec)


def is_sound(site: AnySite, contour: ContourEntry) -> bool:
    try:
        check_entry(site, contour)
    except InputError:
        return False
    return True


def _band_if_any(site: AnySite, contour: ContourEntry) -> ContourEntry:
    """A site that is edited by hand loses its bands."""
    if contour.spec.bootstrap and band_unavailable(site, contour.spec):
        return replace(contour, spec=replace(contour.spec, bootstrap=0))
    return contour


def _edited_site(owner: SiteEntry, site: AnySite) -> dict[str, Any]:
    """What else changes with the site. Once its model is edited, it follows no record."""
    if site.stated_as(owner.site) == owner.site:
        return {}
    site.check_validity()
    drawn = replace(owner, site=site).drawn
    for contour in owner.contours:
        # A contour that is already in error, from a file, must not block its own cure.
        if not is_sound(drawn, contour) and is_sound(owner.drawn, contour):
            check_entry(drawn, contour)
    return {"fit_spec": None, "contours": tuple(_band_if_any(site, c) for c in owner.contours)}


def updated(project: Project, entry_id: int, **changes: Any) -> Project:
    """Change fields of the entry with this id."""

    def changed(entries: tuple[E, ...]) -> tuple[E, ...]:
        return tuple(replace(each, **changes) if each.id == entry_id else each for each in entries)

    owner = project.site_of(entry_id)
    if owner is None:
        return replace(project, records=changed(project.records), raos=changed(project.raos))
    if any(each.id == entry_id for each in owner.checks):
        return updated(project, owner.id, checks=changed(owner.checks))
    if owner.id != entry_id:
        contours = changed(owner.contours)
        if "spec" in changes:
            check_entry(owner.drawn, next(each for each in contours if each.id == entry_id))
        return updated(project, owner.id, contours=contours)
    if "site" in changes:
        changes = _edited_site(owner, changes["site"]) | changes
    if "checks" in changes:
        changes["check"] = next((each.check for each in changes["checks"]), None)
    return replace(project, sites=changed(project.sites))


def _numbered(entries: Iterable[E], first_id: int) -> tuple[E, ...]:
    return tuple(replace(each, id=number) for number, each in enumerate(entries, first_id))


def _free_name(name: str, taken: Collection[str]) -> str:
    candidates = (f"{name[:190]} ({number})" for number in range(2, len(taken) + 3))
    return name if name not in taken else next(each for each in candidates if each not in taken)


def with_site(
    project: Project,
    site: AnySite,
    contours: Iterable[ContourEntry] = (),
    fit_spec: FitSpec | None = None,
) -> Project:
    """Add a site, which gets the id `project.next_id`."""
    if fit_spec is None:
        site.check_validity()
    name = _free_name(site.name, [entry.site.name for entry in project.sites])
    entry = SiteEntry(
        id=project.next_id,
        site=replace(site, name=name),
        contours=_numbered(contours, project.next_id + 1),
        fit_spec=fit_spec,
    )
    comparison = replace(project.comparison, sites=(*project.comparison.sites, entry.id))
    return replace(project, sites=(*project.sites, entry), comparison=comparison)


def showing_only(project: Project, site_id: int) -> Project:
    sites = tuple(replace(entry, shown=entry.id == site_id) for entry in project.sites)
    return replace(project, sites=sites)


def with_contours(project: Project, site_id: int, contours: Iterable[ContourEntry]) -> Project:
    """Add contours to a site; the first gets the id `project.next_id`."""
    entry = next(each for each in project.sites if each.id == site_id)
    added = _numbered(contours, project.next_id)
    for contour in added:
        check_entry(entry.drawn, contour)
    return updated(project, site_id, contours=entry.contours + added, shown=True)


def with_checks(project: Project, site_id: int, checks: Iterable[CheckEntry]) -> Project:
    """Add checks to a site; the first gets the id `project.next_id`."""
    entry = next(each for each in project.sites if each.id == site_id)
    return updated(project, site_id, checks=entry.checks + _numbered(checks, project.next_id))


def with_record(project: Project, record: Record, origin: Origin | None = None) -> Project:
    """Add a record, which gets the id `project.next_id`."""
    name = _free_name(record.name, [entry.record.name for entry in project.records])
    entry = RecordEntry(id=project.next_id, record=replace(record, name=name), origin=origin)
    return replace(project, records=(*project.records, entry))


def with_rao(project: Project, rao: Rao) -> Project:
    """Add an RAO, which gets the id `project.next_id`."""
    return replace(project, raos=(*project.raos, RaoEntry(id=project.next_id, rao=rao)))


def without(project: Project, *ids: int) -> Project:
    """The sites of a record that goes keep their numbers; one that has no fit goes too."""
    orphans = [entry for record_id in ids for entry in project.fitted_to(record_id)]
    gone = {*ids, *(entry.id for entry in orphans if not entry.fitted)}

    def kept(entries: tuple[E, ...]) -> tuple[E, ...]:
        return tuple(each for each in entries if each.id not in gone)

    compared = tuple(each for each in project.comparison.sites if each not in gone)
    comparison = replace(project.comparison, sites=compared)
    project = replace(project, sites=kept(project.sites), comparison=comparison)
    for entry in project.sites:
        changes: dict[str, Any] = {"contours": kept(entry.contours)}
        checks = (replace(c, rao=None) if c.rao in gone else c for c in kept(entry.checks))
        changes |= {"checks": tuple(checks)} if entry.checks else {}
        changes |= {"fit_spec": None} if entry in orphans else {}
        changes |= {"design": DESIGN_DELETED} if entry.design in gone else {}
        changes |= {"beneath": ""} if entry.beneath in gone else {}
        project = updated(project, entry.id, **changes)
    return replace(project, records=kept(project.records), raos=kept(project.raos))


def duplicated(project: Project, entry: Entry) -> Project:
    """The copy gets the id `project.next_id`, and colours of its own."""
    new_id, owner = project.next_id, project.site_of(entry.id)
    if isinstance(entry, RecordEntry):
        copied = with_record(project, entry.record, entry.origin)
        return updated(copied, new_id, recipe=entry.recipe, extremes=entry.extremes)
    if isinstance(entry, RaoEntry):
        return with_rao(project, entry.rao)
    if isinstance(entry, SiteEntry):
        contours = (replace(each, colour="") for each in entry.contours)
        copied = with_checks(
            with_site(project, entry.site, contours, entry.fit_spec), new_id, entry.checks
        )
        ids = (each.id for each in copied.sites[-1].contours)
        design = dict(zip((each.id for each in entry.contours), ids, strict=True)).get(
            entry.design or 0
        )
        own = ("id", "shown", "site", "fit_spec", "contours", "checks", "design")
        kept = {key: getattr(entry, key) for key in entry.__struct_fields__ if key not in own}
        return updated(copied, new_id, design=design, **kept)
    if owner is None:
        return project
    if isinstance(entry, CheckEntry):
        return with_checks(project, owner.id, [replace(entry, limit=None)])
    return with_contours(project, owner.id, [replace(entry, colour="", dash="")])


def contours_for(methods: Iterable[str], levels: Collection[Level]) -> list[ContourEntry]:
    return [
        ContourEntry(spec=ContourSpec(method=method, level=level))
        for method in methods
        for level in levels
    ]
