"""The result of a design check, at any site."""

import dataclasses
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache, partial
from typing import Any

from core.basis.sectors import OWN_CONTOUR, OWN_RESPONSE, by_sector, sector_contours
from core.contours.contour import Contour
from core.design import answers, assumptions
from core.design.assessment import Assessment, ReturnValue, assess, response_ranges, within_band
from core.design.field import Overlay, overlay
from core.design.history import cannot_moor, suits_a_bow
from core.design.mooring import Mooring, Sector, mooring_of
from core.design.settings import DesignCheck
from core.design.surface_check import (
    SurfaceAssessment,
    assess_surfaces,
    largest_table,
    needs_all_three,
    surface_response_ranges,
)
from core.frozen import replace
from core.levels import Level
from core.models.interface import AnySite
from core.notes import GRAVE, MINOR, Note
from core.progress import Progress, portion
from core.project.project import CheckEntry, ContourEntry, Project, SiteEntry
from core.raos.rao import Rao
from core.results.contours import ContourTasks
from core.results.drawings import Drawing
from core.results.result import Result, Sheet, Verdict
from core.results.sites import SiteTasks, finding, need_for, override_notes
from core.results.tasks import Outcome, Scheduler, Task
from core.surfaces.sections import projection
from core.uncertainty.refits import Ranges, cannot_refit
from core.wording import rounded


@dataclass(frozen=True)
class _Question:
    """A design check, its further return periods, and the labelled drawings to set it against."""

    check: DesignCheck
    rao: Rao | None
    years: tuple[float, ...]
    against: tuple[tuple[str, Drawing[Any], Level], ...]
    every_heading: bool
    mooring: Mooring | None


@dataclass(frozen=True, eq=False)
class Checked:
    """`overlay` is the failure region over the `outlines`, where there is one to draw.

    `sectors` are all those of a bow bearing.
    """

    result: Assessment
    outlines: tuple[Contour, ...]
    overlay: Overlay | None = None
    sectors: tuple[Sector, ...] = ()


@dataclass(frozen=True, eq=False, kw_only=True)
class CheckAnswer(Result[Checked]):
    """`check` has the response's name and unit. It is set against the `contours`.

    `site` has the variables that the response is found over. A bow bearing has its `mooring` before
    its value, and keeps it while the bearing changes.
    """

    site: AnySite
    check: DesignCheck
    rao: Rao | None
    contours: tuple[ContourEntry, ...]
    mooring: Mooring | None


def checked_site(entry: SiteEntry, check: DesignCheck) -> AnySite:
    """A formula goes over all the variables if it names them, or if the site draws surfaces.

    Any other response needs only the waves.
    """
    is_plain = check.source == "formula" and not check.varies and not entry.waves_only
    return entry.site if is_plain or needs_all_three(entry.site, check) else entry.site.waves


def _over_waves(site: AnySite, asked: _Question, progress: Progress) -> Checked:
    contours = [(label, drawing.outline, level) for label, drawing, level in asked.against]
    step, region = portion(progress, 0, 0.9), None
    question = (asked.check, asked.rao, asked.years, contours, 0, asked.every_heading)
    result = assess(site, *question, step, asked.mooring)
    if result.reliability:
        labelled = [each[:2] for each in contours]
        region = overlay(site, result.reliability, labelled, portion(progress, 0.9, 1))
    sectors = asked.mooring.sectors if asked.mooring else ()
    return Checked(result, tuple(each[1] for each in contours), region, sectors)


def _over_three(site: AnySite, asked: _Question, progress: Progress) -> Checked:
    surfaces = [drawing.shape for _, drawing, _ in asked.against]
    result = assess_surfaces(site, asked.check, asked.years, surfaces, progress)
    return Checked(result, tuple(projection(each, 2) for each in surfaces))


# By the number of variables: the check, and its band.
_WAYS = {2: (_over_waves, response_ranges), 3: (_over_three, surface_response_ranges)}


def _unnamed(check: DesignCheck) -> DesignCheck:
    """The check as tasks see it, so that renaming it recomputes nothing."""
    return replace(check, name="response", unit="")


def _sectors(tasks: SiteTasks, level: Level) -> Outcome[tuple[Sector, ...]]:
    asked = (tasks.entry.returns.sectors, level.count)
    division = tasks.need(Task(by_sector, asked, "Fitting the sectors", True))
    if division.value is None:
        return tasks.jobs.waiting(division)
    return tasks.jobs.need(Task(sector_contours, (division.value, level), "Sectors' contours"))


def _mooring(
    tasks: SiteTasks, site: AnySite, check: DesignCheck, rao: Rao | None
) -> tuple[Outcome[Mooring], list[str]]:
    """With any warning. It is the same at any bearing and capacity."""
    if not check.is_moored:
        return Outcome(), []
    if error := cannot_moor(site):
        return Outcome(error=str(error), field=error.field), []
    if (sectors := _sectors(tasks, check.level)).stale:
        return tasks.jobs.waiting(sectors), []
    asked = (replace(_unnamed(check), bow=0.0, capacity=None), rao, sectors.value or ())
    found = need_for(tasks.jobs, site, Task(mooring_of, asked, "Bearings", True))
    text = f"The sectors have no contours of their own: {sectors.error}."
    return found, [text] if sectors.error else []


def _band(tasks: SiteTasks, site: AnySite, entry: CheckEntry, rao: Rao | None) -> Outcome[Ranges]:
    """Neither the capacity nor which of the periods is the design's has any bearing on it."""
    if not (entry.band and tasks.refit_settings.count) or cannot_refit(tasks.site):
        return Outcome()
    if (refits := tasks.refits()).value is None:
        return tasks.jobs.waiting(refits)
    own = entry.check.level
    asked = {own, *(Level(years, count=own.count) for years in tasks.study.years)}
    levels = tuple(sorted(asked, key=lambda each: each.years or 0))
    check = replace(_unnamed(entry.check), capacity=None, level=levels[0])
    arguments, find = (check, rao, levels, refits.value), _WAYS[site.dimension][1]
    task = Task(find, arguments, "Band of the response", True, "responses")
    return need_for(tasks.jobs, site, task)


# The window redraws only what is not the very value that it has drawn.
@lru_cache(maxsize=8)
def _banded(found: Checked, band: Ranges) -> Checked:
    return dataclasses.replace(found, result=within_band(found.result, band))


def _remarks(check: DesignCheck, result: Assessment) -> tuple[str, ...]:
    """What the headings do, and what to do with each contour of the check's own return period."""
    texts = (answers.heading_text(check, result), answers.governing_text(check, result))
    return (*filter(None, texts), *map(answers.contour_text, result.leading))


def _setting_notes(
    tasks: SiteTasks, site: AnySite, check: DesignCheck, rao: Rao | None
) -> Iterator[str]:
    if check.level != tasks.level:
        text = f"This check is for {check.level.label}, but the study is designed for"
        yield Note(f"{text} {tasks.level.label}.", GRAVE, "follow")
    yield from response_notes(site, check, rao)


def response_notes(site: AnySite, check: DesignCheck, rao: Rao | None) -> Iterator[str]:
    """Where a check departs from what its site says."""
    if check.in_waves:
        yield from override_notes(site, "This check", check.spectrum, check.gamma)
    if "depth" in check.active_fields(site) and site.water_depth not in (None, check.depth):
        own = f"{check.depth:g} m, where the site has {site.water_depth:g} m"
        yield f"This check has a water depth of its own: {own}."
    if check.has_all_headings and suits_a_bow(site, rao):
        yield (
            "The site's record has directions, and they are not used. A moored structure does not "
            "meet all headings equally; a bow bearing gives its own value, which may be higher."
        )


def _foreseen(check: DesignCheck, mooring: Mooring) -> tuple[str, tuple[str, ...]]:
    """The headline and the remarks at a new bearing, until its own result is there."""
    value = ReturnValue(check.level, 0.0, mooring.value_at(check.bow or 0))
    headline = f"{answers.return_text(check, value).removesuffix('.')} (provisional)"
    return headline, (answers.bearing_text(check, mooring.by_bearing, value.value),)


def _verdict(site: AnySite, found: CheckAnswer) -> Verdict | None:
    """A pass is no plain one while its band is due, or if it comes with warnings."""
    if not (found.value and (judged := found.value.result.reliability)):
        return None
    text = answers.verdict(site, found.check, judged)
    ratio = judged.failure_probability / judged.target
    tone = "caution" if any(note.gravity != MINOR for note in found.notes) else "good"
    for stricter in (answers.all_peaks_text, answers.one_heading_text):
        if more := stricter(found.check, found.value.result):
            text, tone = f"{text} {more}", "caution"
    if judged.capacity < judged.return_value:
        tone = "alert"
    elif found.unfinished:
        tone = "muted"
        text = f"Provisional{', until the band is ready' if found.band.stale else ''}. {text}"
    return Verdict(text, tone, "<0.01×" if ratio < 0.01 else f"{rounded(ratio)}×")


def _contour_notes(tasks: ContourTasks, drawn: Outcome[Drawing[Any]]) -> tuple[str, ...]:
    if drawn.value is None:
        return (f"It is left out: {drawn.error}",) if drawn.error else ()
    return (*drawn.value.notes, *(tasks.owner.warnings(tasks.entry.spec.level).value or ()))


def _sheets(site: AnySite, check: DesignCheck, rao: Rao | None, found: Checked) -> Iterator[Sheet]:
    result, judged = found.result, found.result.reliability
    table = answers.returns_table(check, result, rao)
    yield Sheet(f"Check of {check.name}", table, file="response return values")
    # By the file's name: the sheet's, which is kept short for Excel, and the table.
    made = {}
    if result.governing:
        made["governing sea states"] = "Governing", answers.contours_table(site, check, result, rao)
    if len(result.by_bearing):
        made["response by bearing"] = "By bearing", answers.bearings_table(check, result)
    if len(result.by_heading) > 1:
        made["response by heading"] = "By heading", answers.headings_table(check, result, rao)
    if result.recorded:
        made["against the record"] = "The record", answers.recorded_table(check, result)
    if judged:
        made["design check"] = "Reliability", answers.check_table(site, check, judged)
        made["performance function"] = "", answers.curve_table(check, judged)
    if isinstance(result, SurfaceAssessment):
        made["largest responses"] = "Governing", largest_table(site, check, result)
    elif region := found.overlay:
        along = answers.along_table(site, check, region.result, region.largest)
        made["largest responses"] = "", along
    for name, (title, table) in made.items():
        # The window and the report plot these, and only the workbook lists them.
        is_plotted = title in ("By bearing", "By heading", "The record")
        yield Sheet(title and f"{title}, {check.name}", table, supporting=is_plotted, file=name)


def design_check(
    project: Project,
    entry: CheckEntry,
    jobs: Scheduler,
    every_heading: bool = True,
    banded: bool = True,
) -> CheckAnswer:
    """It is set against the ticked contours and the design contour, which move none of its own
    numbers. `every_heading` adds the RAO's headings that it does not use, for comparison. Unless
    `banded`, it has no band whatever the entry says.
    """
    tasks, rao = SiteTasks.of(project, entry, jobs), project.rao_of(entry)
    site, check = checked_site(tasks.entry, entry.check), answers.named(entry.check, rao)
    about: dict[str, Any] = {"site": site, "check": check, "rao": rao}
    about["label"] = f"{site.name}: {project.label_of(entry)}"
    if entry.is_fatigue:
        why = "It is a check of fatigue."
        return CheckAnswer(error=why, applies=False, contours=(), mooring=None, **about)
    # A contour of the waves alone says nothing of a response to the wind.
    is_comparable = site.dimension <= tasks.entry.drawn.dimension
    wanted = (each for each in tasks.entry.shown_contours if each.level_given and is_comparable)
    drawn = [(each, ContourTasks(tasks, each).drawing()) for each in wanted]
    mooring, notes = _mooring(tasks, site, check, rao)
    if due := next((each for _, each in drawn if each.stale), mooring.message and mooring):
        found: Outcome[Checked] = jobs.waiting(due)
    else:
        against = tuple((c.final_label, d.value, c.spec.level) for c, d in drawn if d.value)
        every = every_heading and rao is not None and not check.has_all_headings
        asked = _Question(_unnamed(check), rao, tasks.study.years, against, every, mooring.value)
        slow = check.varies or tasks.site.dimension > 2
        found = need_for(jobs, site, Task(_WAYS[site.dimension][0], (asked,), "Design check", slow))
    # While a bearing is dragged, a band for each step would only hold up the window.
    is_banded = banded and not found.error and not (found.stale and check.is_moored)
    band = _band(tasks, site, entry, rao) if is_banded else Outcome[Ranges]()
    notes += _setting_notes(tasks, site, check, rao)
    headline = "No result" if found.error else found.message
    remarks = tuple[str, ...]()
    basis = tuple[str, ...]()
    if found.pending and mooring.value:
        headline, remarks = _foreseen(check, mooring.value)
    elif found.value:
        value = _banded(found.value, band.value) if band.value else found.value
        found, result = Outcome(value, latest=value), value.result
        headline = answers.return_text(check, result.design).removesuffix(".") + finding(band)
        remarks, basis = _remarks(check, result), assumptions.basis(site, check, rao)
        basis += (OWN_CONTOUR, OWN_RESPONSE) * bool(result.sectors)
        notes += result.notes
        if site.whole is not site and (other := tasks.site.other_variable):
            basis += (f"The response is found over all {other.symbol}, and does not feel it.",)
    answer = CheckAnswer(
        **tasks.parts(found, check.level, notes, basis, band),
        **about,
        headline=headline,
        remarks=remarks,
        applies=check.has_response,
        tabulate=partial(_sheets, site, check, rao),
        contours=tuple(c for c, d in drawn if d.value),
        mooring=mooring.value,
    )
    # The verdict comes first, as a ticked contour's warnings have no bearing on it.
    return dataclasses.replace(answer, verdict=_verdict(site, answer)).with_notes_of(
        (c.final_label, _contour_notes(ContourTasks(tasks, c), d)) for c, d in drawn
    )
