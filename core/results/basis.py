"""The results of a site's design basis: return values, the record's tables and load cases."""

import dataclasses
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from typing import Any

from core.basis import returns
from core.basis.case_sources import fatigue_cases, site_cases, turbine_cases
from core.basis.cases import CaseSettings, LoadCases
from core.basis.division import has_parts, sector_count
from core.basis.guided import (
    Guide,
    governing_headings,
    guided_basis,
    guided_groups,
    takes_design_contour,
)
from core.basis.parts import PartReturns, part_values
from core.basis.record_tables import RecordTables, record_tables
from core.basis.returns import Returns, ReturnSettings
from core.design.sea_states import SeaStates
from core.design.settings import SeaStatePlan
from core.design.turbine import (
    BASIS,
    CASES_OF,
    KINDS,
    NOT_FOR_FATIGUE,
    TurbineSettings,
    TurbineTables,
    turbine_tables,
    turbine_unavailable,
)
from core.frozen import replace
from core.levels import Level
from core.models.interface import AnySite
from core.models.waves import are_waves
from core.notes import MINOR, Note, ranked
from core.progress import Progress
from core.project.following import with_waves_only
from core.project.project import Project, SiteEntry
from core.results.contours import contour, sea_states
from core.results.everyday import lumped_sea_states
from core.results.guides import guidance
from core.results.result import Result, Sheet
from core.results.sites import SiteTasks, nameless, need_for, record_notes
from core.results.tasks import Outcome, Scheduler, Task
from core.tables import Table
from core.uncertainty.refits import Ranges, Refits, cannot_refit, ranges
from core.variables import Variable, years_of

NO_DESIGN_CONTOUR = "The site has no design contour. Select a contour, and tick Design contour."
_CHOOSE_PARTS = "The site is not divided. Choose months, seasons or sectors."
_NO_PARTS = "This site has no record, and is not a mixture, so it has no parts."
_NO_RECORD = "The site was not fitted to a record."


def _levels(tasks: SiteTasks) -> tuple[Level, ...]:
    """The design level first."""
    return tuple(dict.fromkeys([tasks.level, *tasks.study.levels(tasks.site)]))


def _rarest(tasks: SiteTasks) -> Level:
    """The level to give the site's warnings for, in a table of all the study's."""
    hours = tasks.site.state_hours
    return max(
        _levels(tasks), key=lambda each: each.years or years_of(each.probability or 1, hours)
    )


def _result(
    tasks: SiteTasks,
    found: Outcome[Any],
    tabulate: Callable[[Any], Iterable[Sheet]],
    level: Level,
    before: Result[Any] | None = None,
    band: Outcome[Any] | None = None,
    applies: bool = True,
) -> Result[Any]:
    """For a value that has its own `notes` and `basis`. It adds the warnings of one `before`."""
    value = found.value
    notes = [*(value.notes if value else ()), *(before.notes if before else ())]
    parts = tasks.parts(
        found, level, notes, value.basis if value else (), band or (before and before.band)
    )
    return Result(**parts, label=tasks.site.name, applies=applies, tabulate=tabulate)


def _without_band(tasks: SiteTasks, result: Result[Any]) -> Result[Any]:
    """For what comes from a banded contour, but uses none of its band."""
    basis = (each for each in result.basis if each != tasks.refit_settings.text)
    return dataclasses.replace(result, basis=tuple(basis))


def _of_design(tasks: SiteTasks, find: Callable[..., Result[Any]]) -> Result[Any]:
    if design := tasks.entry.design_contour:
        return find(tasks.project, design, tasks.jobs)
    return Result(error=NO_DESIGN_CONTOUR, label=tasks.site.name)


def _turbine_sheets(found: TurbineTables) -> Iterator[Sheet]:
    for kind in reversed(KINDS):
        caption = found.hub.text + f" {NOT_FOR_FATIGUE}" * (kind == "normal")
        yield Sheet(f"{kind.capitalize()} sea state", getattr(found, kind), caption)


def _design_surface(tasks: SiteTasks) -> Result[Any]:
    """The design contour as a surface, even if the site draws its waves alone."""
    if tasks.entry.waves_only:
        project = with_waves_only(tasks.project, tasks.entry, False)
        tasks = SiteTasks.of(project, tasks.entry, tasks.jobs)
    return _of_design(tasks, contour)


def turbine_sea_states(
    project: Project, entry: SiteEntry, jobs: Scheduler
) -> Result[TurbineTables]:
    tasks = SiteTasks(project, entry, jobs)
    if reason := turbine_unavailable(entry.site):
        error = Outcome[Any](error=f"there are no turbine tables: {reason}")
        return _result(tasks, error, _turbine_sheets, tasks.level, applies=False)
    drawn = _design_surface(tasks)
    found = jobs.waiting(drawn)
    if drawn.value:
        asked = (drawn.value.shape, entry.turbine, entry.conversion)
        found = jobs.need(Task(turbine_tables, asked, "Sea states"))
    return _without_band(tasks, _result(tasks, found, _turbine_sheets, tasks.level, drawn))


def _banded_returns(
    tasks: SiteTasks, found: Outcome[Returns], band: Outcome[Ranges], title: str, caption: str = ""
) -> Result[Returns]:
    """The table does not wait for its band."""
    if found.value and band.value:
        found = found.map(partial(returns.returns_within, tasks.site, band=band.value))
    result = _result(
        tasks, found, lambda each: [Sheet(title, each.table, caption)], _rarest(tasks), band=band
    )
    if found.value and tasks.refit_settings.count and (reason := cannot_refit(tasks.site)):
        note = Note(f"There is no band: {reason}.", MINOR)
        return dataclasses.replace(result, notes=(*result.notes, note))
    return result


def return_values(project: Project, entry: SiteEntry, jobs: Scheduler) -> Result[Returns]:
    """For each of the study's return periods."""
    tasks = SiteTasks(project, entry, jobs)
    levels, slot = _levels(tasks), ("returns", entry.id)
    # Without the choices of parts, so that changing those recomputes nothing.
    settings = ReturnSettings(storm_hours=entry.returns.storm_hours)
    found = tasks.need(Task(returns.return_values, (levels, settings), "Return values", True), slot)
    band = Outcome[Ranges]() if found.error else tasks.return_value_band(levels)
    return _banded_returns(tasks, found, band, "Return values")


def _variable_ranges(
    site: AnySite, levels: Sequence[Level], place: int, refits: Refits[AnySite], progress: Progress
) -> Ranges:
    return ranges(site, refits, levels, partial(returns.values_at, place), progress)


def variable_returns(
    project: Project, entry: SiteEntry, jobs: Scheduler, variable: Variable | None = None
) -> Result[Returns]:
    """The return values of another variable than the main one: by default, of the wind."""
    tasks, site, wind = SiteTasks(project, entry, jobs), entry.site, entry.site.wind
    if variable is None and wind and not entry.models_storms:
        variable = wind.variable
    if variable is None or variable == site.main_variable:
        return Result(error="The site has no wind.", label=site.name, applies=False)
    asked, band = (_levels(tasks), site.variables.index(variable)), Outcome[Ranges]()
    found = tasks.need_of_model(Task(returns.variable_returns, asked, "Return values"))
    if tasks.has_bands and not found.error:
        band = jobs.waiting(refits := tasks.refits())
        if refits.value:
            band = tasks.need_of_model(Task(_variable_ranges, (*asked, refits.value), "Band"))
    caption = wind.text if wind and wind.variable == variable else ""
    return _banded_returns(tasks, found, band, f"Return values of {variable.symbol}", caption)


def _part_sheets(found: PartReturns, by: str = "") -> Iterator[Sheet]:
    """Those of a second division say what they are `by`, within Excel's 31 letters."""
    title, sets = (f"Values{by}", f"Sets{by}") if by else ("Calendar values", "Design sets")
    label, table = found.whole.rows[0].level.label, found.table
    design = Table(table.headings[1:], [row[1:] for row in table.rows if row[0] == label])
    yield Sheet(title, found.summary)
    yield Sheet(f"{title}, {label}", design)
    yield Sheet(f"{title} in full", table, supporting=True)
    for number, each in enumerate(found.sets):
        yield Sheet(f"{sets}, {each.level.label}", each.table, each.text, number > 0)


def calendar_values(project: Project, entry: SiteEntry, jobs: Scheduler) -> Result[PartReturns]:
    """By month, season, sector or component."""
    tasks, site = SiteTasks(project, entry, jobs), entry.site
    if not has_parts(site, entry.returns):
        error = Outcome[Any](error=_CHOOSE_PARTS if site.record else _NO_PARTS)
        return _result(tasks, error, _part_sheets, tasks.level, applies=False)
    title = "" if entry.returns.by == "components" else f"By {entry.returns.by}"
    whole = return_values(project, entry, jobs)
    found = jobs.waiting(whole.band if whole.value else whole)
    if whole.value and not whole.band.stale:
        own = replace(entry.returns, also_by="none", threshold=None)
        asked = (whole.value, own, tasks.refit_settings)
        found = tasks.need(Task(part_values, asked, "Calendar values", True))
    result = _result(tasks, found, _part_sheets, _rarest(tasks), whole)
    return dataclasses.replace(result, title=title)


def more_calendar_values(
    project: Project, entry: SiteEntry, jobs: Scheduler
) -> Result[PartReturns]:
    """By a second division, such as sectors beside months."""
    if (by := entry.returns.also_by) in ("none", entry.returns.by):
        return Result(error="No second division is chosen.", label=entry.site.name, applies=False)
    found = calendar_values(project, replace(entry, returns=replace(entry.returns, by=by)), jobs)
    return dataclasses.replace(found, tabulate=partial(_part_sheets, by=f" by {by}"))


def _record_sheets(made: RecordTables) -> Iterator[Sheet]:
    yield from (Sheet(title, each.table, each.text) for title, each in made.tables.items())
    yield from (Sheet(title, each.table, each.text, True) for title, each in made.in_full.items())


def record_statistics(project: Project, entry: SiteEntry, jobs: Scheduler) -> Result[RecordTables]:
    """No model has any part in them, so they have only the record's warnings."""
    site, record = entry.site, entry.site.record
    if record and not are_waves(record.y.variable, record.x.variable):
        record = site.wave_rows or record
    if record is None:
        return Result(error=_NO_RECORD, label=site.name, applies=False)
    sectors = sector_count(site, entry.returns)
    asked = (nameless(site), record, sectors, entry.turbine, entry.scatter)
    found = jobs.need(Task(record_tables, asked, "Counting sea states"), ("statistics", entry.id))
    return Result(
        **vars(found),
        label=site.name,
        notes=tuple(ranked([*(found.value.notes if found.value else ()), *record_notes(record)])),
        unfinished=found.stale,
        tabulate=_record_sheets,
    )


def _cases(
    site: AnySite,
    states: SeaStates | None,
    tables: TurbineTables | None,
    settings: CaseSettings,
    turbine: TurbineSettings,
    plan: SeaStatePlan,
    guides: tuple[Guide, ...],
    progress: Progress,
) -> LoadCases:
    """Of the design sea `states`, or without them of the turbine's."""
    if states:
        found = site_cases(
            site, [*guided_groups(site, states.points, plan, guides)], settings, turbine
        )
    else:
        assert tables
        found = turbine_cases(site, tables, settings, governing_headings(guides))
    return dataclasses.replace(found, turbine=tables, basis=(*found.basis, *guided_basis(guides)))


def _cases_for_fatigue(tasks: SiteTasks, turbine: Result[TurbineTables]) -> Result[LoadCases]:
    source = lumped_sea_states(tasks.project, tasks.entry, tasks.jobs)
    found = tasks.jobs.waiting(turbine if source.value else source)
    if source.value and not turbine.stale:
        asked = (source.value, turbine.value, tasks.entry.cases)
        found = tasks.need(Task(fatigue_cases, asked, "Load cases"))
    caption = "From the sea states for fatigue."
    return tasks.everyday(
        found, lambda each: [Sheet("Load cases", each.table, caption)], source.notes, source.basis
    )


def load_cases(project: Project, entry: SiteEntry, jobs: Scheduler) -> Result[LoadCases]:
    """Of the design contour, whether it is ticked or not, or of a turbine's sea states."""
    tasks, design = SiteTasks(project, entry, jobs), entry.design_contour
    turbine, kind = turbine_sea_states(project, entry, jobs), entry.cases.turbine
    if kind == "fatigue":
        return _cases_for_fatigue(tasks, turbine)
    source = turbine if kind in KINDS else _of_design(tasks, sea_states)
    guided = guidance(tasks, kind not in KINDS and entry.drawn.dimension == 2)
    found = jobs.waiting((guided.due or turbine) if source.value else source)
    if source.value and not (turbine.stale or guided.due):
        site, states = (entry.site, None) if kind in KINDS else (entry.drawn, source.value)
        plan = design.sea_states if design else SeaStatePlan()
        asked = (states, turbine.value, entry.cases, entry.turbine, plan, guided.guides)
        found = need_for(jobs, site, Task(_cases, asked, "Load cases"))
    caption = f"From the design sea states of {design and design.states_label}."
    if kind in KINDS:
        caption = f"From the turbine's {kind} sea states."
    elif any(each.governing for each in guided.guides):
        caption = "From the design checks. The last column says where each sea state is from."
    level = design.spec.level if design else tasks.level
    before = source if takes_design_contour(guided.guides) else None
    result = _result(
        tasks, found, lambda each: [Sheet("Load cases", each.table, caption)], level, before
    )
    own = (CASES_OF[kind], BASIS) if kind in KINDS and found.value else ()
    if own or not (design and design.sea_states.on_band):
        result = _without_band(tasks, result)
    notes = tuple(ranked([*guided.notes, *result.notes]))
    result = dataclasses.replace(result, basis=(*result.basis, *own), notes=notes)
    return result.with_notes_of(guided.of_checks)
