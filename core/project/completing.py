"""Fills in what scripts, files of older formats and new entries leave open."""

from collections import Counter

from core.frozen import replace
from core.project import edits
from core.project.fit_spec import FitSpec
from core.project.project import (
    COLOURS,
    DASHES,
    DESIGN_DELETED,
    CheckEntry,
    Comparison,
    ContourEntry,
    Project,
    SiteEntry,
)
from core.project.study import MAX_RETURN_PERIODS, Study
from core.uncertainty.refits import USUAL_REFITS, RefitSettings


def study_of(project: Project) -> Study:
    """Without a study of its own, it is designed for the longest return period on show."""
    if project.study:
        return project.study
    contours = [(e.shown and c.shown, c.spec.level) for e in project.sites for c in e.contours]
    levels = contours or [(True, e.check.level) for e in project.sites if e.check]
    ranked = sorted({(shown, level.years) for shown, level in levels if level.years}, reverse=True)
    if not ranked:
        return Study()
    years = {years for _, years in ranked[:MAX_RETURN_PERIODS]}
    count = "storms" if all(level.count == "storms" for _, level in levels) else "states"
    return Study(years=tuple(sorted(years)), design=ranked[0][1], count=count)


def fit_spec_of(entry: SiteEntry, record_id: int) -> FitSpec | None:
    """What would fit this site again; none if it was edited by hand."""
    site = entry.site
    if settings := getattr(site, "settings", None):
        return FitSpec(record=record_id, storms=True, extremes=settings)
    return FitSpec(record=record_id, recipe=site.recipe) if site.recipe else None


def _with_study(project: Project) -> Project:
    """Also lets each fitted site follow its record, if that is in the project."""
    study, comparison = study_of(project), project.comparison
    if not comparison.sites and comparison.years == Comparison().years:
        comparison = replace(comparison, years=(study.design,))
    project = replace(project, study=study, comparison=comparison)
    for entry in (each for each in project.sites if each.site.record and not each.fit_spec):
        for record in project.records:
            if entry.site.record and entry.site.record.series == record.record.series:
                project = edits.updated(project, entry.id, fit_spec=fit_spec_of(entry, record.id))
                break
    return project


def _with_check_listed(project: Project, entry: SiteEntry) -> Project:
    """`check` differs from the first in the list only if a script or format 1 has set it."""
    if entry.check is None:
        return edits.updated(project, entry.id, checks=entry.checks[1:])
    own_level = entry.check.level != study_of(project).level(entry.site)
    first = entry.checks[0] if entry.checks else CheckEntry(id=project.next_id)
    first = replace(first, check=entry.check, own_level=own_level)
    return edits.updated(project, entry.id, checks=(first, *entry.checks[1:]))


def _looks(project: Project, entry: SiteEntry, contour: ContourEntry) -> dict[str, str]:
    """A method has one colour in a site, and a return period other than the design's one dash."""

    def rarest(choices: tuple[str, ...], used: list[str]) -> str:
        return min(choices, key=Counter(used).__getitem__)

    method, level = contour.spec.method, contour.spec.level
    others = [each for each in entry.contours if each.id != contour.id and not each.imported]
    kin = [each for each in others if each.spec.method == method and each.colour]
    is_variant = contour.imported or any(each.spec.level == level for each in kin)
    everywhere = [c.colour for site in project.sites for c in site.contours]
    # Within a site, a colour is used twice only when all are taken.
    taken = everywhere + [each.colour for each in entry.contours] * len(everywhere)
    colour = kin[0].colour if kin and not is_variant else rarest(COLOURS, taken)
    dashes = [each.dash for each in others if each.spec.level == level and each.dash]
    if is_variant or level.years == study_of(project).design or not dashes:
        dashes = [rarest(DASHES, [each.dash for each in entry.contours])]
    return {"colour": contour.colour or colour, "dash": contour.dash or dashes[0]}


def _usual_design(study: Study, entry: SiteEntry) -> ContourEntry | None:
    """Never one for another return period: only the user may choose that."""
    level = study.level(entry.site)
    return max(
        (each for each in entry.contours if each.spec.level == level and each.level_given),
        key=lambda each: (each.shown, not each.imported, each.spec.bootstrap > 0),
        default=None,
    )


def _usual_refits(entry: SiteEntry) -> RefitSettings:
    """Each band once had refits of its own. No band gets fewer than it had."""
    # The site's return values had the design contour's, or else the usual ones.
    spec = entry.design_contour.spec if entry.design_contour else None
    own = RefitSettings.of(spec) if spec and spec.bootstrap else RefitSettings()
    counts = [own.count, *(each.spec.bootstrap for each in entry.contours)]
    return replace(own, count=max(counts + [USUAL_REFITS for each in entry.checks if each.band]))


def _with_choices(study: Study, entry: SiteEntry) -> SiteEntry:
    """With one set of refits and a design contour; but only the user replaces a deleted one."""
    if entry.design_contour is None:
        design = _usual_design(study, entry)
        if not (design and entry.design == DESIGN_DELETED):
            entry = replace(entry, design=design.id if design else None)
    return replace(entry, refits=entry.refits or _usual_refits(entry))


def completed(project: Project) -> Project:
    """With a study, each site's checks listed and its choices made, and every contour's colour."""
    project = project if project.study else _with_study(project)
    study = study_of(project)
    for entry in project.sites:
        if entry.check != next((each.check for each in entry.checks), None):
            project = _with_check_listed(project, entry)
        plain = [each for each in entry.contours if not (each.colour and each.dash)]
        for contour in sorted(plain, key=lambda each: each.spec.level.years != study.design):
            looks = _looks(project, project.owner_of(entry), contour)
            project = edits.updated(project, contour.id, **looks)
    return replace(project, sites=tuple(_with_choices(study, each) for each in project.sites))
