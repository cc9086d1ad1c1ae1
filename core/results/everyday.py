"""The results of the everyday sea: fatigue, lumped sea states and weather windows."""

import dataclasses
from collections.abc import Iterator
from functools import partial
from typing import Any

from core.basis.division import sector_count
from core.basis.limits import series_named
from core.basis.lumping import Lumped, lumped
from core.basis.windows import Windows, WindowSettings, dated_record, weather_windows, windows_text
from core.design import answers, assumptions
from core.design.everyday import NO_WIND, has_everyday_wind
from core.design.fatigue import ASSUMPTIONS, Damage, damage_text, fatigue_damage, stress_text
from core.design.settings import DesignCheck
from core.design.sn_curve import Fatigue
from core.errors import InputError
from core.frozen import replace
from core.notes import MINOR
from core.project.project import CheckEntry, Project, SiteEntry
from core.raos.rao import Rao
from core.results.checks import design_check, response_notes
from core.results.questions import ANY_LEVEL
from core.results.result import Chart, Result, Sheet, Verdict
from core.results.sites import SiteTasks
from core.results.tasks import Outcome, Scheduler, Task
from core.tables import Table
from core.wording import period_text, rounded

_SHARES = (Chart((1, 2), "Per cent"),)
_MONTHS = Chart((2, 3, 4), "Days to finish"), Chart((1,), "Start at once (%)")


def _lacking(found: Outcome[Any]) -> str:
    return "No result" if found.error else found.message


def _response(project: Project, entry: CheckEntry) -> tuple[DesignCheck, Rao | None]:
    """With its name, and without what only its extremes depend on."""
    rao = project.rao_of(entry)
    return replace(answers.named(entry.check, rao), level=ANY_LEVEL, capacity=None), rao


def _damage_sheets(name: str, fatigue: Fatigue, found: Damage) -> Iterator[Sheet]:
    row = (fatigue.life, found.damage, *found.ends, found.life_years)
    band = ("Damage, lower", "Damage, upper")[: len(found.ends)]
    table = Table(("Design life (years)", "Damage", *band, "Fatigue life (years)"), [row])
    yield Sheet(f"Fatigue of {name}", table, file="fatigue")
    for by, divided in (("direction", found.by_direction), ("wind", found.by_wind)):
        if divided:
            yield Sheet(f"Damage by {by}, {name}", divided, file=f"damage by {by}", charts=_SHARES)


def _verdict(fatigue: Fatigue, found: Result[Damage]) -> Verdict:
    damage, life = found.require().damage, period_text(found.require().life_years)
    tone = "caution" if any(note.gravity != MINOR for note in found.notes) else "good"
    text = f"{'Does not last' if damage > 1 else 'Lasts'} the {period_text(fatigue.life)}"
    brief = "D <0.01" if damage < 0.01 else f"D {rounded(damage, 3)}"
    return Verdict(f"{text}: its fatigue life is {life}.", "alert" if damage > 1 else tone, brief)


def fatigue_check(project: Project, entry: CheckEntry, jobs: Scheduler) -> Result[Damage]:
    tasks, (check, rao) = SiteTasks.of(project, entry, jobs), _response(project, entry)
    site, fatigue, label = (
        tasks.site,
        entry.fatigue,
        f"{tasks.site.name}: {project.label_of(entry)}",
    )
    if not entry.is_fatigue:
        return Result(error="It is no check of fatigue.", label=label, applies=False)
    seed = tasks.refit_settings.seed if entry.band else None
    asked = (
        check,
        rao,
        fatigue,
        tasks.entry.turbine,
        sector_count(site, tasks.entry.returns),
        seed,
    )
    found = tasks.need(Task(fatigue_damage, asked, "Fatigue", True))
    notes = [*response_notes(site.waves, check, rao)]
    if (value := found.value) is None:
        return Result(**tasks.everyday_parts(found, notes), label=label, headline=_lacking(found))
    basis = (stress_text(check, fatigue), *assumptions.basis(site.waves, check, rao, everyday=True))
    height = f"{site.main_variable.symbol} {value.middle_height:.3g} {site.main_variable.unit}"
    share = rounded(100 * value.time_above)
    result = Result[Damage](
        **tasks.everyday_parts(found, notes, (ASSUMPTIONS, *basis)),
        label=label,
        headline=damage_text(fatigue, value),
        remarks=(f"Half of it is done above {height}, in {share}% of the time.",),
        tabulate=partial(_damage_sheets, check.name, fatigue),
    )
    return dataclasses.replace(result, verdict=_verdict(fatigue, result))


def verdict_of(project: Project, entry: CheckEntry, jobs: Scheduler) -> Result[Any]:
    """Of a check of either kind, with no more work than that takes."""
    if entry.is_fatigue:
        return fatigue_check(project, entry, jobs)
    return design_check(project, entry, jobs, every_heading=False)


def _lumped_sheets(found: Lumped) -> Iterator[Sheet]:
    caption = "The lumped sea states against all of them, and against each bin's mean sea state."
    yield Sheet("Damage kept", found.kept, caption)
    yield Sheet("Lumped sea states", found.table, found.basis[0], file="lumped sea states")


def lumped_sea_states(project: Project, entry: SiteEntry, jobs: Scheduler) -> Result[Lumped]:
    """They keep the damage of the first fatigue check that is ticked, or else go by a slope."""
    tasks, site = SiteTasks(project, entry, jobs), entry.site
    if not has_everyday_wind(site):
        return Result(
            error=f"Sea states for fatigue need {NO_WIND}.", label=site.name, applies=False
        )
    response, slope, notes, basis = None, entry.cases.slope, list[str](), tuple[str, ...]()
    if checks := entry.ticked_checks(fatigue=True):
        (check, rao), fatigue = _response(project, checks[0]), checks[0].fatigue
        response, slope = (check, rao, fatigue), fatigue.slope
        notes += response_notes(site.waves, check, rao)
        notes += [f"They keep only the first ticked check's damage: {check.name}."] * (
            len(checks) > 1
        )
    asked = (entry.turbine, sector_count(site, entry.returns), slope, response)
    found = tasks.need(Task(lumped, asked, "Lumping", True))
    headline = _lacking(found)
    if found.error and response and found.field not in ("wind_height", "period"):
        found = Outcome(error=f"{project.label_of(checks[0])}: {found.error}", field=found.field)
    if found.value:
        what = f"the damage by {check.name}" if response else f"the damage at the slope {slope:g}"
        headline = f"{len(found.value.states)} sea states keep {what}"
        if response:
            own = assumptions.basis(site.waves, check, rao, everyday=True)
            basis = (stress_text(check, fatigue), *own, ASSUMPTIONS)
    parts = tasks.everyday_parts(found, notes, basis)
    return Result(**parts, label=site.name, headline=headline, tabulate=_lumped_sheets)


def _window_sheets(found: Windows) -> Iterator[Sheet]:
    caption = f"{found.work}, by the month of the start."
    yield Sheet("Weather windows", found.table, caption, file="weather windows", charts=_MONTHS)
    yield Sheet("Limits and lengths", found.by_limit, found.by_limit_text)


def windows(project: Project, entry: SiteEntry, jobs: Scheduler) -> Result[Windows]:
    """Within the site's limits, and those that its checks have, whether they are ticked or not."""
    tasks, site, settings = SiteTasks(project, entry, jobs), entry.site, entry.windows
    try:
        record = dated_record(site)
    except InputError as error:
        return Result(error=str(error), label=site.name, applies=False)
    limited = (each for each in entry.checks if each.limit is not None and not each.is_fatigue)
    responses = tuple((*_response(project, each), each.limit) for each in limited)
    found = tasks.need(
        Task(weather_windows, (settings, responses), "Weather windows", True), ("windows", entry.id)
    )
    notes = [note for each in responses for note in response_notes(site.waves, *each[:2])]
    headline, *remarks = windows_text(found.value) if found.value else (_lacking(found),)
    # The usual limit is nobody's question where the record has no waves.
    is_idle = settings.below == WindowSettings().below and not series_named(site, record, "Hs")
    return Result(
        **tasks.everyday_parts(found, notes),
        label=site.name,
        headline=headline,
        remarks=tuple(remarks),
        applies=bool(responses) or (bool(settings.below) and not is_idle),
        tabulate=_window_sheets,
    )
