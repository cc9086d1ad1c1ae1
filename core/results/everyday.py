"""The results of the everyday sea: fatigue, lumped sea states and weather windows."""

import dataclasses
from collections.abc import Iterator
from functools import partial
from typing import Any

from core.basis.division import sector_count
from core.basis.limits import series_named
from core.basis.lumping import Lumped, lumped
from core.basis.windows import Windows, WindowSettings, dated_record, weather_windows
from core.design import answers
from core.design.everyday import has_everyday_wind
from core.design.fatigue import Damage, fatigue_damage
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

_NO_WIND = (
    "Sea states for fatigue need a wind speed: import the record with one, or take a site of wind, "
    "height and period."
)
_EACH = "Each stands for the sea states of its bin, and for their hours a year."
_SHARES = (Chart((1, 2), "Per cent"),)
_MONTHS = Chart((2, 3, 4), "Days to finish"), Chart((1,), "Start at once (%)")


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
    if found.by_bearing is not None:
        table = Table((answers.BOW_BEARING, "Damage"), found.by_bearing.tolist())
        yield Sheet(f"By bearing, {name}", table, supporting=True, file="damage by bearing")


def _verdict(fatigue: Fatigue, found: Result[Damage]) -> Verdict:
    damage, life = found.require().damage, period_text(found.require().life_years)
    tone = "caution" if any(note.gravity != MINOR for note in found.notes) else "good"
    text = f"{'Does not last' if damage > 1 else 'Lasts'} the {period_text(fatigue.life)}"
    brief = "D <0.01" if damage < 0.01 else f"D {rounded(damage, 3)}"
    return Verdict(f"{text}: its fatigue life is {life}.", "alert" if damage > 1 else tone, brief)


def fatigue_check(project: Project, entry: CheckEntry, jobs: Scheduler) -> Result[Damage]:
    tasks, (check, rao) = SiteTasks.of(project, entry, jobs), _response(project, entry)
    owner, label = tasks.entry, f"{tasks.site.name}: {project.label_of(entry)}"
    if not entry.is_fatigue:
        return Result(error="It is no check of fatigue.", label=label, applies=False)
    seed = tasks.refit_settings.seed if entry.band else None
    asked = (check, rao, entry.fatigue, owner.turbine, sector_count(owner.site, owner.returns))
    found = tasks.everyday(
        tasks.need(Task(fatigue_damage, (*asked, seed), "Fatigue", True)),
        partial(_damage_sheets, check.name, entry.fatigue),
        response_notes(owner.site.waves, check, rao),
    )
    verdict = _verdict(entry.fatigue, found) if found.value else None
    return dataclasses.replace(found, label=label, verdict=verdict)


def verdict_of(project: Project, entry: CheckEntry, jobs: Scheduler) -> Result[Any]:
    """Of a check of either kind, with no more work than that takes."""
    if entry.is_fatigue:
        return fatigue_check(project, entry, jobs)
    return design_check(project, entry, jobs, every_heading=False)


def _lumped_sheets(found: Lumped) -> Iterator[Sheet]:
    caption = "The lumped sea states against all of them, and against each bin's mean sea state."
    yield Sheet("Damage kept", found.kept, caption)
    yield Sheet("Lumped sea states", found.table, _EACH, file="lumped sea states")


def lumped_sea_states(project: Project, entry: SiteEntry, jobs: Scheduler) -> Result[Lumped]:
    """They keep the damage of the first fatigue check that is ticked, or else go by a slope."""
    tasks, site = SiteTasks(project, entry, jobs), entry.site
    if not has_everyday_wind(site):
        return Result(error=_NO_WIND, label=site.name, applies=False)
    response, slope, notes = None, entry.cases.slope, list[str]()
    if checks := entry.ticked_checks(fatigue=True):
        (check, rao), fatigue = _response(project, checks[0]), checks[0].fatigue
        response, slope = (check, rao, fatigue), fatigue.slope
        notes += response_notes(site.waves, check, rao)
        if checks[1:]:
            notes.append(f"They keep only the first ticked check's damage: {check.name}.")
    asked = (entry.turbine, sector_count(site, entry.returns), slope, response)
    found = tasks.need(Task(lumped, asked, "Lumping", True))
    if found.error and response and found.field not in ("wind_height", "period"):
        found = Outcome(error=f"{project.label_of(checks[0])}: {found.error}", field=found.field)
    return tasks.everyday(found, _lumped_sheets, notes)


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
    task = Task(weather_windows, (settings, responses), "Weather windows", True)
    notes = [note for each in responses for note in response_notes(site.waves, *each[:2])]
    found = tasks.everyday(tasks.need(task, ("windows", entry.id)), _window_sheets, notes)
    # The usual limit is nobody's question where the record has no waves.
    is_idle = settings.below == WindowSettings().below and not series_named(site, record, "Hs")
    return dataclasses.replace(found, applies=bool(responses or (settings.below and not is_idle)))
