"""The answer to "and by another model?", and whether the record's climate drifts."""

import dataclasses
from typing import Any

from core.basis.cross_check import CrossCheck, beyond_the_band, cross_check, other_fits
from core.basis.maxima import whole_record
from core.basis.trends import Yearly, yearly
from core.project.project import Project, SiteEntry
from core.results.result import Result, Sheet
from core.results.sites import SiteTasks
from core.results.tasks import Outcome, Scheduler, Task
from core.wording import with_band


def _lacking(entry: SiteEntry) -> Result[Any] | None:
    if whole_record(site := entry.site):
        return None
    why = f"This needs a site that is fitted to a whole record of {site.main_variable.symbol}."
    return Result(error=why, label=site.name, applies=False)


def _is_listed(entry: SiteEntry) -> bool:
    """Whether its record is a list of storm peaks."""
    if entry.fit_spec and not entry.fitted:
        return entry.fit_spec.storms and entry.fit_spec.extremes.peaks_per_year is not None
    return entry.site.lists_peaks


def other_models(project: Project, entry: SiteEntry, jobs: Scheduler) -> Result[CrossCheck]:
    """For the study's return periods. The site's own band says whether they differ much."""
    if lacking := _lacking(entry):
        return lacking
    tasks, site, fits = SiteTasks(project, entry, jobs), entry.site, Outcome[Any]()
    if not _is_listed(entry):
        fits = jobs.need(Task(other_fits, (site.wave_rows,), "Fitting other models", True))
    level, found = tasks.level, jobs.waiting(fits)
    if not fits.message:
        design = level.years or site.counting(level.count).years(site.target(level))
        years = tuple(dict.fromkeys((design, *tasks.study.years)))
        asked = (fits.value, years, level.count, entry.returns.threshold)
        found = tasks.need_of_model(Task(cross_check, asked, "Comparing models"))
    value, band = tasks.return_value(level), tasks.return_value_band([level])
    if not (own := found.value):
        headline = "No result" if found.error else found.message
        return Result(**tasks.parts(found, level), label=site.name, headline=headline)
    unit = site.main_variable.unit
    ends = band.value.around(level, value.value) if band.value and value.value else ()
    apart = beyond_the_band(own, unit, *ends) if ends else None
    doubts = [*filter(None, [own.few_storms, apart and "the models differ by more than the band"])]
    remarks = [f"{own.headline}."] * bool(doubts)
    remarks += [f"The site's own is {with_band(value.value, unit, *ends)}."] if value.value else []
    return Result(
        **tasks.parts(found, level, [*filter(None, [apart]), *own.notes], own.basis, band),
        label=site.name,
        headline=", and ".join(doubts).capitalize() or own.headline,
        remarks=tuple(remarks),
        tabulate=lambda each: [Sheet("By other models", each.table)],
    )


def year_by_year(project: Project, entry: SiteEntry, jobs: Scheduler) -> Result[Yearly]:
    if lacking := _lacking(entry):
        return lacking
    found = Outcome[Yearly](error="a list of storm peaks has no yearly means")
    if not _is_listed(entry):
        found = jobs.need(Task(yearly, (entry.site.wave_rows,), "Looking at the years"))
    result = SiteTasks(project, entry, jobs).everyday(
        found, lambda each: [Sheet("Year by year", each.table)]
    )
    return dataclasses.replace(result, applies=not found.error)
