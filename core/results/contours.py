"""The results of a contour entry, at any site: its drawing, its exceedance and its sea states."""

import dataclasses
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, Self

from core.contours.contour import Contour
from core.contours.methods import METHODS
from core.contours.spec import ContourSpec
from core.design.sea_states import SeaStates, also_in
from core.design.settings import SeaStatePlan
from core.errors import InputError
from core.evaluation.comparison import Case, Compared, compare
from core.evaluation.evaluate import OPEN_CONTOUR
from core.files.contour_csv import contours_table
from core.frozen import replace
from core.models.interface import AnySite
from core.notes import GRAVE, MINOR, Note
from core.progress import Progress
from core.project.following import lead_method
from core.project.project import ContourEntry, Project, SiteEntry
from core.project.study import Study
from core.response.periods import Conversion, conversion, period_notes
from core.results.drawings import ContourDrawing, Drawing, Judgement, SurfaceDrawing, kind_of
from core.results.result import Result, Sheet, Verdict
from core.results.sites import SiteTasks, finding, need_for, override_notes, record_remarks
from core.results.tasks import Outcome, Scheduler, Task
from core.surfaces.surface import amount
from core.tables import Cell, Table, without_empty_columns
from core.uncertainty.bootstrap import is_same_top, needs_refits
from core.uncertainty.refits import model_alone
from core.wording import rounded, uncapital, with_band

NO_LEVEL = Note(
    "Without a return period it cannot be judged. Give the return period that it is meant to have.",
    GRAVE,
    "follow",
)
# The usual contours are exceeded two to four times as often as intended, which is no alarm.
_ALARMING = 5
_OPEN = (
    "It is open at the bottom, as it is drawn for the high seas alone, so it has no exceedance "
    "probability. The convex contour is closed, and has one."
)


@dataclass(frozen=True)
class ContourTasks:
    """The steps behind a contour entry. Unless `final`, they are for it before any adjustment."""

    owner: SiteTasks
    entry: ContourEntry

    @classmethod
    def of(cls, project: Project, entry: ContourEntry, jobs: Scheduler) -> Self:
        return cls(SiteTasks.of(project, entry, jobs), entry)

    @property
    def site(self) -> AnySite:
        return self.owner.entry.drawn

    @property
    def is_slow(self) -> bool:
        return kind_of(self.site).is_slow(self.site, self.entry.spec)

    def drawing(self, final: bool = True) -> Outcome[Drawing[Any]]:
        entry, kind, adjusts = self.entry, kind_of(self.site), final and self.entry.adjust
        spec = replace(entry.spec, bootstrap=0) if entry.spec.bootstrap else entry.spec
        task = Task(kind.draw, (spec,), entry.label, self.is_slow)
        if entry.imported:
            task = Task(kind.imported, (entry.imported,), entry.label)
        elif adjusts:
            asked = (spec, entry.criterion, entry.evaluation)
            task = Task(kind.adjust, asked, f"Adjusting {entry.label}", slow=True)
        slot = ("drawing", entry.id, adjusts, kind)
        return need_for(self.owner.jobs, model_alone(self.site), task, slot)

    def judgement(self, final: bool = True) -> Outcome[Judgement]:
        entry, drawn, jobs = self.entry, self.drawing(final), self.owner.jobs
        slot = ("judgement", entry.id, final and entry.adjust, kind := kind_of(self.site))
        if drawn.value is None:
            return jobs.waiting(drawn, slot)
        if not (drawn.value.closed and entry.level_given):
            return Outcome(error=NO_LEVEL if drawn.value.closed else OPEN_CONTOUR)
        slow = self.is_slow or entry.evaluation.solver != "exact" or kind is SurfaceDrawing
        asked = (entry.spec.level, entry.evaluation)
        return jobs.need(Task(drawn.value.judge, asked, f"Evaluating {entry.label}", slow), slot)

    def band(self) -> Outcome[Any]:
        """With neither a value nor an error if none is asked for."""
        entry, owner, settings = self.entry, self.owner, self.owner.refit_settings
        if entry.imported or not (entry.spec.bootstrap and settings.count):
            return Outcome()
        refits: Outcome[Any] = owner.refits() if needs_refits(entry.spec) else Outcome(settings)
        drawn, slot = self.drawing(), ("band", entry.id, kind_of(self.site))
        if drawn.value is None or refits.value is None:
            return owner.jobs.waiting(refits if drawn.value else drawn, slot)
        task = Task(drawn.value.band, (refits.value,), f"Band of {entry.label}", True)
        return owner.jobs.need(task, slot)

    def states_line(self) -> Outcome[Drawing[Any]]:
        """What the design sea states lie on: the drawing, or the upper edge of its band."""
        drawn, jobs = self.drawing(), self.owner.jobs
        if not self.entry.sea_states.on_band or drawn.value is None:
            return drawn
        if (band := self.band()).value:
            return jobs.need(Task(drawn.value.upper_edge, (band.value,)))
        none = "the sea states are on the band's edge, but this contour has no band"
        return jobs.waiting(band) if band.message else Outcome(error=none)

    def notes(self) -> list[str]:
        """Those of the drawing itself, and of how it departs from the study."""
        entry, owner, drawn = self.entry, self.owner, self.drawing().value
        notes, level = list(drawn.notes if drawn else ()), entry.spec.level
        if not entry.level_given:
            notes.append(NO_LEVEL)
        elif entry.id == owner.entry.design and level != owner.level:
            text = f"The design contour is for {level.label}, but the study is designed for"
            notes.append(Note(f"{text} {owner.level.label}.", GRAVE, "follow"))
        elif level not in owner.study.levels(self.site):
            text = f"It is for {level.label}, which is not among the study's return periods."
            notes.append(Note(text, MINOR, "follow"))
        return notes

    def conversion_notes(self) -> tuple[str, ...]:
        site, entry = self.site, self.owner.entry
        if (other := entry.conversion) is None:
            return ()
        own = override_notes(site, f"Showing it as {other.wanted}", "", entry.shown_as.gamma)
        return own + period_notes(site)


@dataclass(frozen=True, eq=False, kw_only=True)
class ContourAnswer(Result[Drawing[Any]]):
    """`top_band` has the ends of the band of its highest point, if it has one."""

    top_band: tuple[float, ...] = ()


def _top(
    tasks: ContourTasks, drawing: Drawing[Any], band: Outcome[Any]
) -> tuple[str, list[str], tuple[float, ...]]:
    """The headline, its remarks and its band. A top that is the return value takes the site's."""
    entry, level = tasks.entry, tasks.entry.spec.level
    (main, top), *others = drawing.top.items()
    remarks = [f"At {' and '.join(amount(*each) for each in others)}."]
    ends: tuple[float, ...] = band.value.highest[::2] if band.value else ()
    if tasks.site.whole is not tasks.site and (other := tasks.owner.site.other_variable):
        remarks[0] = f"{remarks[0][:-1]}, over all {other.symbol}."
    value = tasks.owner.return_value(level) if entry.level_given else Outcome()
    if value.stale:
        return value.message, [], ()
    if value.value and level.years and is_same_top(top, value.value) and not entry.adjust:
        own = tasks.owner.return_value_band([level]) if band.value else Outcome()
        ends = own.value.around(level, value.value) if own.value else () if own.stale else ends
        headline = f"{level.naming(main.symbol)} {with_band(value.value, main.unit, *ends)}"
        return headline + finding(own if own.stale else band), remarks, ends
    if value.value and level.years:
        own_text = with_band(value.value, main.unit)
        remarks.append(f"The site's {level.naming(main.symbol)} is {own_text}.")
    headline = f"Highest {main.symbol} {with_band(top, main.unit, *ends)} on the {drawing.noun}"
    return headline + finding(band), remarks, ends


def contour(project: Project, entry: ContourEntry, jobs: Scheduler) -> ContourAnswer:
    """The contour or the surface to design for: the adjusted one, if it is adjusted."""
    tasks = ContourTasks.of(project, entry, jobs)
    site, drawn, band = tasks.site, tasks.drawing(), tasks.band()
    other, label = tasks.owner.entry.conversion, entry.final_label
    headline, remarks = "Computing…" if drawn.pending else f"No {kind_of(site).noun}", list[str]()
    ends: tuple[float, ...] = ()
    if drawn.value:
        headline, remarks, ends = _top(tasks, drawn.value, band)

    def sheets(drawing: Drawing[Any]) -> Iterator[Sheet]:
        """The first has the periods that it is shown in."""
        if other:
            yield Sheet("", other.table(drawing.table), file=f"{label} as {other.wanted}")
        yield Sheet("", drawing.table, file=label)
        if band.value and (table := drawing.band_table(band.value)):
            yield Sheet("", table, file=f"{label} band")
        if entry.adjust and (nominal := tasks.drawing(final=False).value):
            yield Sheet("", nominal.table, file=entry.label)

    notes, basis = [*tasks.notes(), *tasks.conversion_notes()], [other.text] if other else []
    return ContourAnswer(
        **tasks.owner.parts(drawn, entry.spec.level, notes, basis, band),
        label=f"{site.name}: {label}",
        headline=headline,
        remarks=(*remarks, *record_remarks(site)),
        tabulate=sheets,
        top_band=ends,
    )


def exceedance(
    project: Project, entry: ContourEntry, jobs: Scheduler, final: bool = True
) -> Result[Judgement]:
    """How often it is really exceeded; unless `final`, before any adjustment."""
    tasks = ContourTasks.of(project, entry, jobs)
    found, drawn = tasks.judgement(final), tasks.drawing(final).value
    notes, remarks, verdict = tasks.notes(), [], None
    if judged := found.value:
        notes += judged.notes
        brief = f"{judged.ratio_text.replace('at least', '≥')}×"
        numbers, text = judged.numbers, judged.verdict
        if high := numbers.get("high_seas"):
            lowest = amount(tasks.site.y, high["above"])
            often = f"at most {rounded(high['ratio'])} times as often as intended"
            text = f"Among the high seas, above {lowest}, it is exceeded {often}."
            text += f" In all seas, it is {uncapital(judged.verdict)}"
        ratio = high["ratio"] if high else numbers["lower_ratio"]
        tone = "good" if judged.meets_target else "alert" if ratio > _ALARMING else "caution"
        verdict = Verdict(text, tone, brief)
        ends = " to ".join(dict.fromkeys(f"{numbers[end]:.3g}" for end in ("lower", "upper")))
        if errors := numbers.get("standard_errors"):
            ends += f" (standard error {errors.get('upper', errors['supporting']):.2g})"
        remarks.append(f"Probability {ends}, for a target of {numbers['target']:.3g}.")
        if not judged.meets_target:
            remarks.append(f"The worst place is near {judged.worst_place}.")
        remarks += [drawn.adjusted.text] if drawn and drawn.adjusted else []
    elif found.error == OPEN_CONTOUR and not entry.imported:
        method = METHODS[entry.spec.method]
        lead = " It takes IFORM's place for storm peaks." * (
            entry.spec.method == lead_method(True) and bool(tasks.site.tail)
        )
        remarks = [
            f"{method.label}: {method.summary.removesuffix(' Open at the bottom.')}{lead}",
            _OPEN,
        ]
    return Result(
        **tasks.owner.parts(found, entry.spec.level, notes),
        label=f"{tasks.site.name}: {entry.final_label if final else entry.label}",
        remarks=tuple(remarks),
        verdict=verdict,
        applies=found.error not in (OPEN_CONTOUR, NO_LEVEL),
    )


def _sea_states(
    line: Drawing[Any],
    plan: SeaStatePlan,
    slices: tuple[float, ...],
    other: Conversion | None,
    progress: Progress,
) -> SeaStates:
    states = line.sea_states(plan, slices, progress)
    return also_in(states, other) if other else states


def _for_export(owner: SiteEntry, entry: ContourEntry, states: SeaStates) -> Table:
    """With Tp wherever that can be told, and with what a file on its own must say of itself."""
    site, table, shown = owner.drawn, states.table, owner.conversion
    if site.period_kind not in (None, "Tp") and not (shown and shown.wanted == "Tp"):
        with suppress(InputError):
            periods = conversion(site, "Tp").points(states.points[:, :2])[:, 0].tolist()
            table = table.with_column("Tp (s)", periods)
    own = (site.name, entry.spec.level.label, entry.states_label)
    headings = (*table.headings, "site", "return period", "contour")
    return Table(headings, [(*row, *own) for row in table.rows])


def sea_states(project: Project, entry: ContourEntry, jobs: Scheduler) -> Result[SeaStates]:
    tasks, drawn = ContourTasks.of(project, entry, jobs), contour(project, entry, jobs)
    owner, line = tasks.owner.entry, tasks.states_line()
    found: Outcome[SeaStates] = jobs.waiting(line)
    if line.value:
        asked = (line.value, entry.sea_states, owner.slices, owner.conversion)
        found = jobs.need(Task(_sea_states, asked, "Design sea states"))

    def sheets(states: SeaStates) -> Iterator[Sheet]:
        yield Sheet(entry.states_label, states.table)
        yield Sheet("", _for_export(owner, entry, states), file=f"{entry.final_label} sea states")
        if states.ranges.rows:
            yield Sheet("", states.ranges, file=f"{entry.final_label} ranges")

    # The sea states' own warning of steepness says more than the contour's.
    is_steep = found.value and found.value.too_steep.any()
    of_contour = (each for each in drawn.notes if not (is_steep and each.remedy == "sea-states"))
    notes = [*(found.value.notes if found.value else ()), *of_contour]
    basis = [owner.conversion.text] if owner.conversion else []
    return Result(
        **tasks.owner.parts(found, entry.spec.level, notes, basis, drawn.band),
        label=drawn.label,
        headline=drawn.headline,
        remarks=drawn.remarks,
        tabulate=sheets,
    )


def _summary_row(
    owner: SiteEntry, entry: ContourEntry, drawn: ContourAnswer, found: Result[Judgement]
) -> list[Cell]:
    label = f"{entry.final_label}{' (design)' if entry.id == owner.design else ''}"
    if drawn.value is None:
        return [label, *[None] * (owner.drawn.dimension + 3), "not computed", "–"]
    (top, *others), longest = drawn.value.top.values(), float(drawn.value.points[:, 0].max())
    judged = ["not judged" if drawn.value.closed else "open contour", "–"]
    if found.value:
        meets = {True: "yes", False: "no", None: "not known"}[found.value.meets_target]
        judged = [found.value.ratio_text, meets]
    return [label, top, *(drawn.top_band or (None, None)), *others, longest, *judged]


def contour_summary(project: Project, entry: SiteEntry, jobs: Scheduler) -> Result[Table]:
    """The ticked contours and the design contour, side by side."""
    tasks, site, main = SiteTasks(project, entry, jobs), entry.drawn, entry.site.main_variable
    found = [
        (c, contour(project, c, jobs), exceedance(project, c, jobs)) for c in entry.shown_contours
    ]
    behind = [(c.final_label, each) for c, one, other in found for each in (one, other)]
    noun = kind_of(site).noun.capitalize()
    headings = (
        *(noun, f"Highest {main.short_heading}", "Band from", "Band to"),
        *(f"{each.short_heading} there" for each in site.variables if each != main),
        *(f"Largest {site.variables[-1].short_heading}", "Exceeded, × target", "Meets target"),
    )
    table = without_empty_columns(headings, [_summary_row(entry, *each) for each in found])
    outcome = Outcome(table, latest=table) if found else Outcome(error="No contour is ticked.")
    caption = "A ratio above 1 means that the worst structure imaginable fails too often."
    parts = tasks.parts(outcome, tasks.level)
    parts["unfinished"] |= any(result.unfinished for _, result in behind)
    return Result(
        **parts,
        label=site.name,
        applies=bool(found),
        tabulate=lambda table: [Sheet(f"{noun}s", table, caption)],
    ).with_notes_of((label, result.notes) for label, result in behind)


def joint_table(project: Project, entries: Sequence[ContourEntry], jobs: Scheduler) -> Table:
    """The points of several entries, at any sites, as they are to be designed for."""
    tasks = [ContourTasks.of(project, each, jobs) for each in entries]
    drawn = [(each.site, each.entry.final_label, each.drawing().require()) for each in tasks]
    if all(isinstance(each, ContourDrawing) for _, _, each in drawn):
        return contours_table([(site, label, each.shape) for site, label, each in drawn])
    if len({each.site.variables for each in tasks}) > 1:
        raise InputError("the ticked sites have different variables; tick one at a time")
    rows = [(*row, site.name, label) for site, label, each in drawn for row in each.table.rows]
    return Table((*drawn[0][2].table.headings, "site", "surface"), rows)


def versions(entries: Iterable[ContourEntry]) -> Iterator[tuple[ContourEntry, bool, str]]:
    """Each entry as it was asked for, and then as adjusted: whether it is final, and its label."""
    for entry in entries:
        if entry.adjust:
            yield entry, False, entry.label
        yield entry, True, entry.final_label


def comparison_cases(project: Project) -> list[Case]:
    """The rows of the project's comparison, not yet computed."""
    chosen, level = project.comparison, (project.study or Study()).level
    return [
        Case(entry.id, entry.drawn, ContourSpec(method=method, level=level(entry.site, years)))
        for entry in project.sites
        if entry.id in chosen.sites and kind_of(entry.drawn) is ContourDrawing
        for years in chosen.years
        for method in chosen.methods
    ]


def comparison(project: Project, jobs: Scheduler) -> list[Case]:
    """A row that is still due has no result."""

    def computed(case: Case) -> Case:
        label = f"{case.site.name}: {METHODS[case.spec.method].label}"
        task = Task(compare, (case.spec, project.comparison.criterion), label, slow=True)
        found = need_for(jobs, model_alone(case.site), task)
        result = Compared(remark=found.error) if found.error else found.value
        return dataclasses.replace(case, result=result)

    return [computed(case) for case in comparison_cases(project)]


def wave_outlines(
    project: Project, entry: SiteEntry, jobs: Scheduler
) -> list[tuple[ContourEntry, Contour]]:
    """Of those ticked contours or surfaces that are ready."""
    shown = entry.shown_contours
    drawn = ((each, ContourTasks.of(project, each, jobs).drawing().value) for each in shown)
    return [(each, drawing.outline) for each, drawing in drawn if drawing]
