"""Everything that is shown about a fit, in the steps that a view asks for."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from core.contours.compute import compute_contour
from core.contours.contour import Contour
from core.contours.spec import ContourSpec
from core.errors import InputError
from core.fitting.diagnostics import Density, Diagnostics, density, diagnose
from core.fitting.extent import Extent
from core.fitting.fit import Fit, fit_site, part_sites
from core.fitting.notes import diagnosis_notes, extrapolation_notes
from core.fitting.outside import Outside, count_outside
from core.fitting.ranking import Candidate, Failure, Ranking
from core.frozen import replace
from core.levels import Level
from core.models.choices import Conditional, Marginal
from core.models.interface import AnySite
from core.models.presets import describe
from core.models.recipe import AUTO, CUSTOM, MODEL, Recipe
from core.models.waves import are_waves
from core.parameters import Choice
from core.progress import Progress, portion, silent
from core.records.record import Record
from core.tables import Cell, Table
from core.variables import Variable, probability_of
from core.wording import period_text

# Unlike a design contour, this one leaves enough observations outside to judge it by.
_CHECK_YEARS = 1.0

BESIDE = Choice(
    "Draw beside it",
    "Another model's contour, for comparison. The usual one is the standard's beside the automatic "
    "model, and the automatic model beside any other.",
    lambda: (
        {"usual": "The usual", "none": "Nothing"}
        | {key: label for key, label in MODEL.options().items() if key != CUSTOM}
    ),
)


def quantile_table(found: Diagnostics) -> Table:
    """The record's y beside the model's, as far into the tail as the record goes."""
    site, heights = found.site, found.heights
    shares = np.array([0.5, *(10.0 ** -np.arange(1, 8))])
    shares = shares[-special.ndtri(shares) <= heights.scores[-1]]
    scores = -special.ndtri(shares)
    columns = (shares, heights.at(scores), site.y_at(scores))
    return Table(
        ("Exceedance", f"Record {site.y.short_heading}", f"Model {site.y.short_heading}"),
        np.column_stack(columns).tolist(),
    )


def _brief(choices: Marginal | Conditional) -> str:
    """In the command line's words, and short enough for a column."""
    curves = choices.curves if isinstance(choices, Conditional) else ()
    details = [curve.form for curve in curves if curve.value is None]
    details += [f"{name} {value:g}" for name, value in choices.held.items()]
    family = choices.family.replace("exponentiated-", "exp. ")
    return f"{family}, {choices.estimator}{': ' if details else ''}{', '.join(details)}"


def _ranking_row(one: Candidate | Failure, place: int) -> tuple[Cell, ...]:
    names = (_brief(one.marginal), _brief(one.conditional))
    if isinstance(one, Failure):
        return (None, *names, *[None] * 4, one.reason)
    errors = (one.score, one.tail_error, one.body_error, one.conditional_error)
    remark = f"Beyond the record, {one.runaway} fast" if one.runaway else ""
    return (place, *names, *(round(100 * error, 1) for error in errors), remark)


def ranking_table(ranking: Ranking) -> Table:
    """The candidates from best to worst, with errors in per cent; then those that failed."""
    tried: tuple[Candidate | Failure, ...] = (*ranking.candidates, *ranking.failures)
    return Table(
        (*("Rank", "Marginal", "Conditional", "Score", "Tail", "Body", "Cond."), "Remark"),
        [_ranking_row(one, place) for place, one in enumerate(tried, 1)],
    )


def ranking_in_words(ranking: Ranking) -> Table:
    """For the window. The conditional is named only if the candidates differ in it."""
    table = ranking_table(ranking)
    tried: list[Candidate | Failure] = [*ranking.candidates, *ranking.failures]
    differ = len({one.conditional for one in ranking.candidates}) > 1
    rows: list[tuple[Cell, ...]] = []
    for one, (place, _, _, *errors, remark) in zip(tried, table.rows, strict=True):
        words = (describe(one.marginal), describe(one.conditional) * differ, str(remark))
        rows.append((place, "; ".join(filter(None, words)), *errors))
    return Table(("Rank", "Model", "Score", "Tail", "Body", "Cond."), rows)


def extent_table(extent: Extent) -> Table:
    rows = [
        (name.capitalize(), f"{error:+z.0%}")
        for name, error in zip(extent.names, extent.errors, strict=True)
    ]
    return Table((f"Extent at {period_text(extent.years)}", "Contour against record"), rows)


@dataclass(frozen=True, eq=False)
class Review:
    """`tables` has the parameters, the quantiles and, for the automatic model, the ranking."""

    fit: Fit
    diagnostics: Diagnostics
    notes: tuple[str, ...]
    tables: dict[str, Table]


def review_fit(record: Record, recipe: Recipe, progress: Progress = silent) -> Review:
    fit = fit_site(record, recipe, portion(progress, 0, 0.9))
    return _review(fit, portion(progress, 0.9, 1))


def review_site(site: AnySite, progress: Progress = silent) -> Review:
    """For a site with a record, as it stands."""
    return _review(Fit(site, None, None), progress)


def _review(fit: Fit, progress: Progress) -> Review:
    found = diagnose(fit.site, progress)
    made = {"parameters": fit.site.parameter_table(), "quantiles": quantile_table(found)}
    if found.extent:
        made["reach"] = extent_table(found.extent)
    if fit.ranking:
        made["ranking"] = ranking_table(fit.ranking)
    return Review(fit, found, diagnosis_notes(found), made)


def record_density(record: Record, progress: Progress = silent) -> Density:
    return density(record)


@dataclass(frozen=True, eq=False)
class CheckedContour:
    """`part` is the number of its component, or None for the whole site."""

    label: str
    part: int | None
    contour: Contour
    outside: Outside | None


@dataclass(frozen=True, eq=False)
class CheckedContours:
    """The first is the whole site's, as it was asked for."""

    y: Variable
    contours: tuple[CheckedContour, ...]
    notes: tuple[str, ...]

    @property
    def table(self) -> Table:
        rows = [(one.label, float(one.contour.highest[1])) for one in self.contours]
        return Table(("Contour", f"Top {self.y.short_heading}"), rows)


def checked_contours(
    site: AnySite, spec: ContourSpec, progress: Progress = silent
) -> CheckedContours:
    """The contour asked for, a 1-year one, and each part's, with the observations outside them."""
    wanted: list[tuple[str, int | None, AnySite, ContourSpec]] = [
        (spec.level.label, None, site, spec)
    ]
    probability = spec.level.per_state(site.state_hours)
    if probability < probability_of(_CHECK_YEARS, site.state_hours) < 0.1:
        yearly = replace(spec, level=Level(years=_CHECK_YEARS))
        wanted.append((yearly.level.label, None, site, yearly))
    for number, part in enumerate(part_sites(site.formulas) if site.formulas else ()):
        wanted.append((part.components[0].name, number, part, spec))
    checked, missing = [], []
    for index, (label, part_number, own, own_spec) in enumerate(wanted):
        step = portion(progress, index / len(wanted), (index + 1) / len(wanted))
        step(0)
        try:
            contour = compute_contour(own, own_spec, step)
        except InputError as error:
            if not index:
                raise
            missing.append(f"There is no contour for {label}: {error}.")
            continue
        checked.append(
            CheckedContour(
                label,
                part_number,
                contour,
                count_outside(own.formulas, contour) if own.formulas else None,
            )
        )
    notes = [*checked[0].contour.notes, *extrapolation_notes(site, probability), *missing]
    return CheckedContours(site.y, tuple(checked), tuple(notes))


def beside_contour(
    record: Record, recipe: Recipe, spec: ContourSpec, progress: Progress = silent
) -> Contour:
    """The same contour from another model."""
    return compute_contour(fit_site(record, recipe, portion(progress, 0, 0.8)).site, spec)


def beside_model(record: Record, recipe: Recipe, choice: str) -> str | None:
    """The model that is drawn beside this one, if any."""
    y, x = record.y.variable, record.x.variable
    if choice == "usual" and recipe.model != AUTO:
        choice = AUTO
    elif choice == "usual":
        by_symbols = {("Hs", "V"): "dnv-hs-wind", ("V", "Hs"): "omae2020-wind-hs"}
        choice = "dnv-hs-tz" if are_waves(y, x) else by_symbols.get((y.symbol, x.symbol), "none")
    return None if choice in ("none", recipe.model) else choice


def beside_text(site: AnySite, label: str, contour: Contour) -> str:
    return f"{label} gives {contour.highest[1]:.3g} {site.y.unit}".rstrip() + "."
