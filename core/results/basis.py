"""The results of a site's design basis: return values, the record's tables and load cases."""

import dataclasses
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

from core.basis import returns
from core.basis.cases import CaseSettings, LoadCases, site_cases
from core.basis.climate import RecordTable, Rose, monthly_table, scatter_table, wave_rose
from core.basis.division import has_parts, sector_count
from core.basis.parts import PartReturns, part_values
from core.basis.returns import Returns, ReturnSettings
from core.design.sea_states import SeaStates
from core.design.turbine import TurbineTables, turbine_tables, turbine_unavailable
from core.levels import Level
from core.models.interface import AnySite
from core.notes import MINOR, Note, ranked
from core.progress import Progress
from core.project.project import Project, SiteEntry
from core.records.record import Record
from core.results.contours import contour, sea_states
from core.results.drawings import ContourDrawing, kind_of
from core.results.result import Result, Sheet
from core.results.sites import SiteTasks, record_notes
from core.results.tasks import Outcome, Scheduler, Task
from core.tables import Table
from core.uncertainty.refits import Ranges, cannot_refit
from core.variables import years_of

NO_DESIGN_CONTOUR = "The site has no design contour. Select a contour, and tick Design contour."
_CHOOSE_PARTS = "Choose months, seasons or sectors to divide the site by."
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


def _of_design(tasks: SiteTasks, find: Callable[..., Result[Any]]) -> Result[Any]:
    if design := tasks.entry.design_contour:
        return find(tasks.project, design, tasks.jobs)
    return Result(error=NO_DESIGN_CONTOUR, label=tasks.site.name)


def _turbine_sheets(found: TurbineTables) -> Iterator[Sheet]:
    yield Sheet("Extreme sea state", found.extreme)
    yield Sheet("Severe sea state", found.severe)
    yield Sheet("Normal sea state", found.normal)


def turbine_sea_states(
    project: Project, entry: SiteEntry, jobs: Scheduler
) -> Result[TurbineTables]:
    tasks = SiteTasks(project, entry, jobs)
    if reason := turbine_unavailable(entry.site):
        error = Outcome[Any](error=f"there are no turbine tables: {reason}")
        return _result(tasks, error, _turbine_sheets, tasks.level, applies=False)
    drawn = _of_design(tasks, contour)
    found = jobs.waiting(drawn)
    if drawn.value:
        found = jobs.need(Task(turbine_tables, (drawn.value.shape, entry.turbine), "Sea states"))
    return _result(tasks, found, _turbine_sheets, tasks.level, drawn)


def return_values(project: Project, entry: SiteEntry, jobs: Scheduler) -> Result[Returns]:
    """For each of the study's return periods. The table does not wait for its band."""
    tasks = SiteTasks(project, entry, jobs)
    levels, slot = _levels(tasks), ("returns", entry.id)
    # Without the choices of parts, so that changing those recomputes nothing.
    settings = ReturnSettings(depth=entry.returns.depth, storm_hours=entry.returns.storm_hours)
    found = tasks.need(Task(returns.return_values, (levels, settings), "Return values", True), slot)
    band = Outcome[Ranges]() if found.error else tasks.return_value_band(levels)
    if found.value and band.value:
        found = found.map(partial(returns.returns_within, entry.site, band=band.value))
    result = _result(
        tasks,
        found,
        lambda each: [Sheet("Return values", each.table)],
        _rarest(tasks),
        band=band,
        applies=kind_of(entry.site) is ContourDrawing,
    )
    if found.value and tasks.refit_settings.count and (reason := cannot_refit(entry.site)):
        note = Note(f"There is no band: {reason}.", MINOR)
        return dataclasses.replace(result, notes=(*result.notes, note))
    return result


def _part_sheets(found: PartReturns) -> Iterator[Sheet]:
    label, table = found.whole.rows[0].level.label, found.table
    design = Table(table.headings[1:], [row[1:] for row in table.rows if row[0] == label])
    yield Sheet("Calendar values", found.summary)
    yield Sheet(f"Calendar values, {label}", design)
    yield Sheet("Calendar values in full", table, supporting=True)
    for number, each in enumerate(found.sets):
        yield Sheet(f"Design sets, {each.level.label}", each.table, each.text, number > 0)


def calendar_values(project: Project, entry: SiteEntry, jobs: Scheduler) -> Result[PartReturns]:
    """By month, season, sector or component."""
    tasks, site = SiteTasks(project, entry, jobs), entry.site
    if not has_parts(site, entry.returns):
        error = Outcome[Any](error=_CHOOSE_PARTS if site.record else _NO_PARTS)
        return _result(tasks, error, _part_sheets, tasks.level, applies=False)
    whole = return_values(project, entry, jobs)
    found = jobs.waiting(whole.band if whole.value else whole)
    if whole.value and not whole.band.stale:
        asked = (whole.value, entry.returns, tasks.refit_settings)
        found = tasks.need(Task(part_values, asked, "Calendar values", True))
    return _result(tasks, found, _part_sheets, _rarest(tasks), whole, applies=whole.applies)


@dataclass(frozen=True, eq=False)
class RecordTables:
    """Those that the record has the columns for, by their titles."""

    tables: Mapping[str, RecordTable | Rose]
    basis: tuple[str, ...] = ()

    @property
    def rose(self) -> Rose | None:
        return next((each for each in self.tables.values() if isinstance(each, Rose)), None)

    @property
    def notes(self) -> list[str]:
        return [note for each in self.tables.values() for note in each.notes]


def _record_tables(record: Record, sectors: int, way: str, progress: Progress) -> RecordTables:
    made: dict[str, RecordTable | Rose] = {"Scatter table": scatter_table(record)}
    progress(0.3)
    if record.times is not None:
        made["Monthly statistics"] = monthly_table(record)
    if record.direction:
        made["Wave rose"] = wave_rose(record, sectors, way)
    return RecordTables(made)


def record_statistics(project: Project, entry: SiteEntry, jobs: Scheduler) -> Result[RecordTables]:
    """No model has any part in them, so they have only the record's warnings."""
    site, record = entry.site, entry.site.record
    if record is None:
        return Result(error=_NO_RECORD, label=site.name, applies=False)
    asked = (record, sector_count(site, entry.returns), entry.returns.way)
    found = jobs.need(Task(_record_tables, asked, "Counting sea states"), ("statistics", entry.id))
    return Result(
        **vars(found),
        label=site.name,
        notes=tuple(ranked([*(found.value.notes if found.value else ()), *record_notes(record)])),
        unfinished=found.stale,
        tabulate=lambda made: [Sheet(k, each.table, each.text) for k, each in made.tables.items()],
    )


def _cases(
    site: AnySite, states: SeaStates, settings: CaseSettings, progress: Progress
) -> LoadCases:
    return site_cases(site, states.points, settings)


def load_cases(project: Project, entry: SiteEntry, jobs: Scheduler) -> Result[LoadCases]:
    """Of the design contour, whether it is ticked or not."""
    tasks, design = SiteTasks(project, entry, jobs), entry.design_contour
    states = _of_design(tasks, sea_states)
    found = jobs.waiting(states)
    if states.value:
        found = tasks.need(Task(_cases, (states.value, entry.cases), "Load cases"))
    caption = f"From the design sea states of {design and design.states_label}."
    level = design.spec.level if design else tasks.level
    return _result(
        tasks, found, lambda each: [Sheet("Load cases", each.table, caption)], level, states
    )
