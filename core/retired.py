"""Released names that only users' scripts still need. `core.moved` leads here."""

import datetime
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from core.arrays import Array
from core.contours.contour import Contour
from core.contours.methods import METHODS
from core.contours.spec import ContourSpec
from core.design.field import Overlay
from core.design.sea_states import SeaStates
from core.errors import InputError
from core.evaluation.adjust import Adjustment
from core.evaluation.comparison import Case
from core.evaluation.evaluate import OPEN_CONTOUR, Evaluation
from core.evaluation.summary import p_factor_text
from core.fitting.bootstrap import block_kind, resample_counts, resampled
from core.fitting.component import PartFitter, fit_model
from core.fitting.diagnostics import Diagnostics
from core.fitting.parts import grouping, whole
from core.frozen import replace
from core.levels import Level
from core.models import interface
from core.models.component import Component
from core.models.interface import Formulas
from core.models.validity import BODY_RADIUS
from core.progress import Progress, silent
from core.project.completing import completed
from core.project.edits import contours_for, is_sound, updated, with_contours, without
from core.project.project import ContourEntry, Project, SiteEntry
from core.reading_files import read_file
from core.report.methods import described_methods, reproducing_table
from core.results.contours import NO_LEVEL, ContourTasks, comparison, versions
from core.results.questions import project_of
from core.results.tasks import Cache
from core.sites import StoredSite
from core.tables import Cell, Table
from core.uncertainty.band import Band
from core.uncertainty.bootstrap import band_table
from core.wording import period_text

AnySite = StoredSite
read = read_file


def span(years: float) -> str:
    return period_text(years)


def model_notes(site: AnySite, probability: float) -> tuple[str, ...]:
    return site.model_notes(probability)


def draw(site: AnySite, probability: float, samples: int | None, seed: int) -> interface.Sample:
    return site.sample(probability, samples, seed)


def component_scores(component: Component, x: Array, y: Array) -> tuple[Array, ...]:
    return tuple(component.to_scores(y, x))


def usual_methods(site: AnySite) -> list[str]:
    return [key for key in ("iform", "convex", "buffered") if not METHODS[key].unavailable(site)]


def usual_contours(site: AnySite) -> list[ContourEntry]:
    contours = contours_for(usual_methods(site), [ContourSpec().level])
    return [contour for contour in contours if is_sound(site, contour)]


def ticked(entry: SiteEntry) -> tuple[list[str], list[Level]]:
    """The methods and the levels of a site's computed contours."""
    specs = [contour.spec for contour in entry.contours if not contour.imported]
    methods, levels = (spec.method for spec in specs), (spec.level for spec in specs)
    return list(dict.fromkeys(methods)), list(dict.fromkeys(levels))


def with_tick(project: Project, entry: SiteEntry, choice: str | Level, on: bool) -> Project:
    """Add a method at every ticked level, or a level by every ticked method; or remove them."""
    if not on:
        computed = (each for each in entry.contours if not each.imported)
        matching = (each.id for each in computed if choice in (each.spec.method, each.spec.level))
        return without(project, *matching)
    methods, levels = ticked(entry)
    if isinstance(choice, Level):
        added = contours_for(methods or usual_methods(entry.site), [choice])
    else:
        added = contours_for([choice], levels or [ContourSpec().level])
    grown = with_contours(project, entry.id, added)
    order = list(METHODS)
    contours = sorted(
        next(each for each in grown.sites if each.id == entry.id).contours,
        key=lambda each: (
            each.imported is not None,
            order.index(each.spec.method),
            each.spec.level.years or 0,
        ),
    )
    return updated(grown, entry.id, contours=tuple(contours))


@dataclass(frozen=True, eq=False)
class Evaluated:
    """`evaluation` is None for an open contour, and for one without a return period."""

    label: str
    spec: ContourSpec
    contour: Contour
    evaluation: Evaluation | None


@dataclass(frozen=True, eq=False)
class ContourResult:
    """`versions` is the contour as asked for, then the adjusted one; empty if it failed."""

    entry: ContourEntry
    versions: tuple[Evaluated, ...]
    adjustment: Adjustment | None
    error: str

    @property
    def final(self) -> Evaluated | None:
        """The contour to design for."""
        return None if self.error else self.versions[-1]

    @property
    def notes(self) -> tuple[str, ...]:
        notes = [*self.adjustment.notes] if self.adjustment else []
        for version in self.versions:
            notes += version.contour.notes + (
                version.evaluation.notes if version.evaluation else ()
            )
        return tuple(dict.fromkeys(notes))


def contour_result(
    site: AnySite, entry: ContourEntry, progress: Progress = silent
) -> ContourResult:
    project, jobs = project_of(site, entry.spec.level, contour=entry), Cache(progress)
    tasks = ContourTasks.of(project, project.sites[0].contours[0], jobs)
    found, adjustment = list[Evaluated](), None
    for _, final, label in versions([entry]):
        drawn, judged = tasks.drawing(final), tasks.judgement(final).map(lambda each: each.measures)
        if drawn.value is None or judged.error not in ("", OPEN_CONTOUR, NO_LEVEL):
            return ContourResult(entry, tuple(found), adjustment, judged.error)
        adjustment = drawn.value.adjusted.search if drawn.value.adjusted else None
        spec = adjustment.spec if adjustment else entry.spec
        found.append(Evaluated(label, spec, drawn.value.shape, judged.value))
    return ContourResult(entry, tuple(found), adjustment, "")


def computed_cases(project: Project, progress: Progress = silent) -> list[Case]:
    return comparison(project, Cache(progress))


@dataclass(frozen=True, eq=False)
class ContourContent:
    result: ContourResult
    band: Band | None
    sea_states: SeaStates | None
    remarks: tuple[str, ...]
    notes: tuple[str, ...]
    problems: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class SiteContent:
    entry: SiteEntry
    diagnostics: Diagnostics | None
    notes: tuple[str, ...]
    contours: tuple[ContourContent, ...]
    check: Overlay | None
    check_problem: str


@dataclass(frozen=True, eq=False)
class Content:
    project: Project
    date: datetime.date
    sites: tuple[SiteContent, ...]
    comparison: tuple[Case, ...]


def methods_used(content: Content) -> list[tuple[str, str]]:
    return described_methods(completed(content.project), content.comparison)


def settings_table(content: Content) -> Table:
    return reproducing_table(completed(content.project), content.comparison)


def adjustment_text(adjustment: Adjustment) -> str:
    return p_factor_text(adjustment.p_factor, adjustment.years, len(adjustment.trials))


@dataclass(frozen=True)
class BandedContour:
    spec: ContourSpec
    contour: Contour
    band: Band | None

    @property
    def label(self) -> str:
        return f"{METHODS[self.spec.method].label}, {self.spec.level.label}"


def nose_table(site: AnySite, drawn: Sequence[BandedContour]) -> Table:
    """Each contour's highest point, and the bootstrap's range for its height."""
    rows: list[tuple[Cell, ...]] = []
    for each in drawn:
        x, y = each.contour.highest.tolist()
        low, middle, high = each.band.highest if each.band else (None, None, None)
        rows.append((each.spec.level.label, y, x, middle, low, high))
    point = (f"Highest {site.y.short_heading}", f"{site.x.short_heading} there")
    ranges = (f"Bootstrap {share}" for share in ("median", "2.5%", "97.5%"))
    return Table(("Return period", *point, *ranges), rows)


def bands_table(site: AnySite, drawn: Sequence[BandedContour]) -> Table:
    tables = [(band_table(site, each.band), each.spec) for each in drawn if each.band]
    rows = [(*row, spec.level.years) for table, spec in tables for row in table.rows]
    return Table((*tables[0][0].headings, "return period (years)"), rows)


def too_many(count: float, expected: float) -> bool:
    """Observations come in storms of several hours, so chance alone can multiply a small count."""
    return count > 3 * expected + 10


def refit_resampled(site: Formulas, rng: np.random.Generator) -> Formulas:
    """The site's own model, fitted to one resample of its record."""
    record, recipe = site.record, site.recipe
    if record is None or recipe is None or recipe.marginal is None or recipe.conditional is None:
        raise InputError(
            "a bootstrap needs a site that was fitted to a record and not edited since"
        )
    names, numbers = grouping(record, recipe, site.components)
    rows, counts = whole(record), resample_counts(record, block_kind(record, recipe), rng)
    parts = (
        resampled(rows.take(numbers == n, name), counts[numbers == n])
        for n, name in enumerate(names)
    )
    fitters = [PartFitter(part, record) for part in parts if len(part.y)]
    # A contour checks its own reach. Refusing more here would drop the wild refits from the band.
    refit = fit_model(record, fitters, recipe.marginal, recipe.conditional, reach=BODY_RADIUS)
    return replace(site, components=refit.components, record=None, recipe=None)
