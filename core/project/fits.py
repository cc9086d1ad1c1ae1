"""Edits to sites that follow a record. Each leaves them unfitted until `with_fit`."""

from contextlib import suppress

from core.basis.cross_check import STORM_PEAKS
from core.errors import InputError
from core.extremes.settings import ExtremesSettings
from core.frozen import replace
from core.models.interface import SITE_NAME, AnySite
from core.models.recipe import AUTO, Recipe
from core.models.waves import are_waves
from core.models.wind import is_wind
from core.progress import Progress, portion, silent
from core.project import edits, following
from core.project.completing import fit_spec_of, study_of
from core.project.fit_spec import FitSpec, Origin, Unfitted
from core.project.project import Project, RecordEntry, SiteEntry
from core.records.building.wind import WIND_COLUMN
from core.records.options import GUESS
from core.records.record import Record


def _with_entry(project: Project, entry: SiteEntry) -> Project:
    sites = tuple(entry if each.id == entry.id else each for each in project.sites)
    return replace(project, sites=sites)


def _record(project: Project, fit_spec: FitSpec) -> Record:
    return next(each.record for each in project.records if each.id == fit_spec.record)


def _ticked_wind(entry: RecordEntry) -> tuple[str, ...]:
    """The columns for a fit in three variables, if the import asked for the wind beside waves."""
    record, options = entry.record, entry.origin.options if entry.origin else GUESS
    asked = {*options.extra, *([WIND_COLUMN] if options.wind_u else ())}
    winds = [s.column for s in record.series[2:] if s.column in asked and is_wind(s.variable)]
    if not (winds and are_waves(record.y.variable, record.x.variable)):
        return ()
    return winds[0], record.y.column, record.x.column


def _with_wind(recipe: Recipe, columns: tuple[str, ...]) -> Recipe:
    return replace(recipe, variables=columns or recipe.variables)


def _restated(site: AnySite, before: AnySite) -> AnySite:
    """With what was stated before, unless that was of another wind."""
    site, old, new = site.stated_as(before), before.wind, site.wind
    if old and new and (old.variable.name, old.recorded) != (new.variable.name, new.recorded):
        return replace(site, wind_height=None, wind_minutes=None)
    return site


def _usual_fit_spec(entry: RecordEntry) -> FitSpec:
    storms, recipe = entry.extremes.peaks_per_year is not None, entry.recipe
    if recipe == Recipe():
        recipe = _with_wind(recipe, _ticked_wind(entry))
    return FitSpec(record=entry.id, storms=storms, recipe=recipe, extremes=entry.extremes)


def with_fitted_site(
    project: Project,
    entry: RecordEntry,
    fit_spec: FitSpec | None = None,
    like: AnySite | None = None,
) -> Project:
    """Add a site with the id `project.next_id`. `like` lends it its period and its spectrum."""
    fit_spec = fit_spec or _usual_fit_spec(entry)
    kind = "storm peaks" if fit_spec.storms else fit_spec.part or "fitted"
    name = f"{entry.record.name}, {kind}"[-SITE_NAME.longest :]
    site = Unfitted.of(name, entry.record, fit_spec)
    if like:
        site = replace(site.stated_as(like), name=name)
    contours = following.first_contours(study_of(project), site, fit_spec.storms)
    return edits.with_site(project, site, contours, fit_spec)


def with_fit_spec(project: Project, entry: SiteEntry, fit_spec: FitSpec) -> Project:
    """Another model for the site, or its first since it was edited by hand."""
    site = entry.site
    if not entry.fit_spec or fit_spec.model != entry.fit_spec.model:
        site = _restated(Unfitted.of(site.name, _record(project, fit_spec), fit_spec), site)
    project = _with_entry(project, replace(entry, site=site, fit_spec=fit_spec))
    if site.can_count_storms != entry.site.can_count_storms:
        project = following.with_study(project, study_of(project))
    if fit_spec.storms == entry.models_storms:
        return project
    return following.with_lead_method(project, project.owner_of(entry), fit_spec.storms)


def fitted_again(project: Project, entry: SiteEntry) -> Project:
    """Fit a site anew to the record that it holds, which joins the project if need be."""
    record = entry.site.record
    if record is None:
        raise InputError("this site was not fitted to a record")
    known = (each.id for each in project.records if each.record.series == record.series)
    record_id = next(known, project.next_id)
    if record_id == project.next_id:
        project = edits.with_record(project, record)
    project = with_fit_spec(
        project, entry, fit_spec_of(entry, record_id) or FitSpec(record=record_id)
    )
    return following.with_band(project, entry.id)


def with_model(project: Project, entry: SiteEntry, model: str) -> tuple[Project, int]:
    """With one of the models that its return values are compared with, and that site's id.

    Those are of two variables, so a site of three gets a new site beside it.
    """
    rows = entry.site.wave_rows
    project = project if entry.fit_spec else fitted_again(project, entry)
    source = project.record_of(entry := project.owner_of(entry))
    assert rows and source and entry.fit_spec
    columns = (rows.y.column, rows.x.column)
    is_own = columns == (source.record.y.column, source.record.x.column)
    if model != STORM_PEAKS:
        recipe = Recipe(model=model, variables=() if is_own else columns)
        fit_spec = replace(entry.fit_spec, storms=False, recipe=recipe)
    elif is_own:
        fit_spec = replace(entry.fit_spec, storms=True, extremes=ExtremesSettings())
    else:
        raise InputError(
            "storm peaks need the record imported with {} as y and {} as x".format(*columns)
        )
    if entry.site.dimension == 2:
        return with_fit_spec(project, entry, fit_spec), entry.id
    return with_fitted_site(project, source, fit_spec, entry.site), project.next_id


def with_reread(project: Project, entry_id: int, record: Record, origin: Origin | None) -> Project:
    """Another reading of a record, which its sites follow.

    If the wind is newly ticked, the automatic ones take it too.
    """
    before = project.entry(entry_id)
    project = edits.updated(project, entry_id, record=record, origin=origin)
    after = project.entry(entry_id)
    assert isinstance(before, RecordEntry) and isinstance(after, RecordEntry)
    wind = () if _ticked_wind(after) == _ticked_wind(before) else _ticked_wind(after)
    if before.record == record and not wind:
        return project
    for entry in project.fitted_to(entry_id):
        assert entry.fit_spec
        fit_spec = entry.fit_spec
        if not fit_spec.storms and fit_spec.recipe.model == AUTO:
            fit_spec = replace(fit_spec, recipe=_with_wind(fit_spec.recipe, wind))
        site = _restated(Unfitted.of(entry.site.name, record, fit_spec), entry.site)
        if not (entry.site.record and entry.site.record.x.column == record.x.column):
            site = replace(site, period="auto")
        project = _with_entry(project, replace(entry, site=site, fit_spec=fit_spec))
    # Whether storms can be counted may have changed.
    return following.with_study(project, study_of(project))


def with_fit(project: Project, entry: SiteEntry, site: AnySite) -> Project:
    return _with_entry(project, replace(entry, site=site.stated_as(entry.site)))


def with_fits(project: Project, progress: Progress = silent) -> Project:
    """Every fit that is due. A site whose fit fails stays unfitted."""
    due = [each for each in project.sites if isinstance(each.site, Unfitted)]
    for number, entry in enumerate(due):
        assert isinstance(entry.site, Unfitted)
        with suppress(InputError):
            step = portion(progress, number / len(due), (number + 1) / len(due))
            project = with_fit(project, entry, entry.site.fit(step))
    return project
