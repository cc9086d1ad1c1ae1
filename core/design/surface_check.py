"""The design check in three variables, for a formula.

It integrates over evenly spread points in normal space, which suits a response of any shape. The
points come in groups that are shifted at random, and the groups' scatter gives the error.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from core.arrays import Array
from core.design.assessment import Assessment, ReturnValue
from core.design.check import CheckResult, curve_of
from core.design.distribution import ResponseDistribution
from core.design.formula import Formula, FormulaError, parse_formula
from core.design.history import in_storms
from core.design.recorded import Recorded, curve_probabilities, departure_notes, seen_in
from core.design.settings import DesignCheck
from core.design.weighted import ladder
from core.errors import InputError
from core.fitting.columns import fitted_rows, has_columns, record_points
from core.levels import Level
from core.models.circles import enclosing_radius, reliability_index
from core.models.interface import AnySite, Formulas
from core.models.wind import series_of
from core.notes import GRAVE, SERIOUS, Note
from core.progress import Progress, portion, silent
from core.raos.rao import Rao
from core.records.meanings import symbol_at
from core.records.spelling.headings import symbol_of
from core.surfaces.sphere import image, on_sphere, radial_density
from core.surfaces.surface import Surface, amount
from core.tables import Cell, Table
from core.uncertainty.refits import Ranges, Refits, ranges

_GROUPS, _POINTS, _REFIT_POINTS = 8, 1_600_000, 100_000
# Steps that spread points most evenly over a cube (Roberts's sequence).
_EVEN_STEPS = 1.2207440846057596 ** -np.arange(1.0, 4)[:, None]
_LEAST_RADIUS = 8.5
_UNDEFINED_SHARE = 1e-6
_NOTABLE_ERROR, _GRAVE_ERROR = 0.02, 0.1
_REGION_POINTS = 300
_GRID = np.array([(a, b, 8 - a - b) for a in range(9) for b in range(9 - a)]) / 8


@dataclass(frozen=True, eq=False)
class SurfaceResponse:
    """The largest response on a surface, its `point`, and the return value at its level."""

    label: str
    level: Level
    value: float
    point: Array
    return_value: float


@dataclass(frozen=True, eq=False)
class SurfaceAssessment(Assessment):
    """It has no `contours`, headings, contributions or FORM point, and `failing` has three columns.

    `error` is the relative standard error of the probability at the design return value.
    """

    largest: tuple[SurfaceResponse, ...]
    buffered_return_value: float
    error: float


def former_symbols(site: AnySite) -> dict[str, str]:
    """A wind that was scaled to another height also goes by its column's symbol."""
    wind = site.wind
    series = series_of(site.record, wind.variable) if wind else None
    if not (wind and series):
        return {}
    former, symbol = symbol_of(series.column), wind.variable.symbol
    is_renamed = symbol_at(former, series.wind_height) == symbol
    return (
        {former: symbol} if is_renamed and all(v.symbol != former for v in site.variables) else {}
    )


def formula_text(site: AnySite, check: DesignCheck) -> str:
    text = check.formula
    for former, symbol in former_symbols(site).items():
        text = symbol.join(re.split(rf"\b{re.escape(former)}\b", text))
    return text


def whole_formula(site: AnySite, check: DesignCheck) -> Formula:
    """In all the site's variables."""
    return parse_formula(formula_text(site, check), *(v.symbol for v in site.variables[::-1]))


def needs_all_three(site: AnySite, check: DesignCheck) -> bool:
    """Whether it is a formula that the site's waves alone cannot answer."""
    if check.source != "formula" or not site.other_variable:
        return False
    try:
        parse_formula(check.formula, *(each.symbol for each in site.wave_variables[::-1]))
    except FormulaError:
        return True
    return False


def formula_of(site: AnySite, check: DesignCheck) -> Formula:
    site.require_three()
    formula = whole_formula(site, check)
    if check.varies:
        raise InputError("a formula in all three variables cannot have a scatter", "scatter")
    return formula


def _place(site: AnySite, point: Array) -> str:
    return ", ".join(map(amount, site.variables, point[::-1].tolist()))


def _weighted_points(
    site: Formulas, formula: Formula, rarest: float, count: int, seed: int, progress: Progress
) -> list[tuple[Array, Array, Array]]:
    """For each group: points, responses, and weights that add up to 1."""
    rng, groups = np.random.default_rng(seed), []
    radius = max(enclosing_radius(1e-6 * rarest, 3), _LEAST_RADIUS)
    numbers = np.arange(count // _GROUPS // min(len(site.components), 8) + 1)
    for group in range(_GROUPS):
        parts = []
        for weight, part in zip(site.weights, site.components, strict=True):
            progress(group / _GROUPS)
            length, height, turns = (rng.random((3, 1)) + _EVEN_STEPS * numbers) % 1
            points = image(part, radius * length[:, None] * on_sphere(2 * height - 1, turns))
            mass = radial_density(radius * length)
            parts.append((points, formula(*points.T), weight * mass / mass.sum()))
        points, values, weights = map(np.concatenate, zip(*parts, strict=True))
        void = ~(np.abs(values) < 1e250)
        if weights[void].sum() > _UNDEFINED_SHARE * rarest:
            place = _place(site, points[np.argmax(void * weights)])
            raise InputError(
                f"the formula gives no number at {place}, where the site has probability; look "
                "for a root or logarithm of a negative number, or a division by zero",
                "formula",
            )
        groups.append((points[~void], values[~void], weights[~void]))
    return groups


def _pooled(groups: list[tuple[Array, Array, Array]]) -> ResponseDistribution:
    return ResponseDistribution(*(np.concatenate([each[n] for each in groups]) for n in (1, 2)))


def _relative_error(found: list[float]) -> float:
    return float(np.std(found, ddof=1) / np.sqrt(len(found)) / max(np.mean(found), 1e-300))


def largest_on(surface: Surface, formula: Formula) -> tuple[float, Array] | None:
    """Over the triangles, and ever more finely about the best; None if there is no value."""
    corners, best = surface.vertices[surface.triangles], None
    for _ in range(12):
        points = _GRID @ corners
        values = formula(*np.moveaxis(points, -1, 0))
        values = np.where(np.isfinite(values), values, -np.inf)
        kept = np.argsort(-values.max(axis=1))[:200]
        tops = points[kept, np.argmax(values[kept], axis=1)]
        if values.max() > (best[0] if best else -np.inf):
            best = float(values.max()), tops[0]
        corners = (corners[kept] + tops[:, None]) / 2
    return best


def surface_response_ranges(
    site: AnySite,
    check: DesignCheck,
    rao: Rao | None,
    levels: Sequence[Level],
    refits: Refits[AnySite],
    progress: Progress = silent,
) -> Ranges:
    """Like `response_ranges`. A formula has no use for the RAO."""
    formula = formula_of(site, check)

    def values(count: int, model: AnySite, targets: Array, step: Progress) -> Array:
        groups = _weighted_points(
            model.require_three(), formula, targets.min(), count, check.seed, step
        )
        return _pooled(groups).quantile(targets)

    rough = partial(values, _REFIT_POINTS)
    found = ranges(site, refits, levels, rough, progress)
    # The refits share their points, and so their error, with a rough estimate.
    targets = np.array([site.target(level) for level in levels])
    shifts = values(check.samples or _POINTS, site, targets, silent) - rough(site, targets, silent)
    shift = dict(zip(levels, shifts.tolist(), strict=True))
    ends = {key: (low + shift[key], high + shift[key]) for key, (low, high) in found.ends.items()}
    return Ranges(ends, found.notes)


def _recorded(site: AnySite, formula: Formula, level: Level) -> Recorded | None:
    if not has_columns(site):
        return None
    with np.errstate(all="ignore"):
        values = formula(*record_points(site).T)
    history = in_storms(fitted_rows(site))
    return seen_in(history, values, site.counts_storms(level), site.state_hours)


def assess_surfaces(
    site: AnySite,
    check: DesignCheck,
    years: Sequence[float] = (),
    surfaces: Sequence[Surface] = (),
    progress: Progress = silent,
) -> SurfaceAssessment:
    """Like `assess`. Each of the `surfaces` is judged at its own level."""
    model, formula = site.require_three(), formula_of(site, check)
    asked = [check.level, *(Level(each, count=check.level.count) for each in years)]
    levels = list(dict.fromkeys([*asked, *(each.spec.level for each in surfaces)]))
    targets = np.array([site.target(level) for level in levels])
    # No surface may move the check's own numbers.
    target, rarest = float(targets[0]), min(map(site.target, asked))
    site.check_validity(reliability_index(rarest / 4))
    groups = _weighted_points(
        model, formula, rarest, check.samples or _POINTS, check.seed, portion(progress, 0, 0.8)
    )
    whole, notes = _pooled(groups), site.model_notes(target)
    if (wind := site.wind) and formula_text(site, check) != check.formula:
        former = next(iter(former_symbols(site)))
        notes += (
            f"The formula's {former} is taken as {wind.variable.symbol}, the wind {wind.where}.",
        )
    values, buffered_value = whole.quantile(targets), float(whole.superquantile(target))

    counting, recorded = site.counting(check.level.count), _recorded(site, formula, check.level)
    shown = curve_probabilities(np.array([*map(site.target, asked)]), recorded, counting)
    by_period = np.column_stack([[*map(counting.years, shown.tolist())], whole.quantile(shown)])
    notes += (*departure_notes(recorded, by_period, "response"),) if recorded else ()

    def error_at(level: float) -> float:
        return _relative_error([float(w[v > level].sum()) for _, v, w in groups])

    errors = {
        "probability at the return value": error_at(values[0]),
        "mean excess over the return value": _relative_error(
            [float(w @ np.maximum(v - values[0], 0)) for _, v, w in groups]
        ),
    }
    reliability = None
    if (capacity := check.capacity) is not None:
        errors["failure probability"] = error_at(capacity)
    for name, error in errors.items():
        if error > _NOTABLE_ERROR:
            text = (
                f"The {name} has a standard error of {error:.0%}. The response may have a narrow "
                "peak, or grow without limit; use more samples, and look for a division by zero."
            )
            notes += (Note(text, GRAVE if error > _GRAVE_ERROR else SERIOUS),)
    if capacity is not None:
        failure, (buffered, start) = float(whole.exceedance(capacity)), whole.buffered(capacity)
        failing = groups[0][0][groups[0][1] > capacity]
        reliability = CheckResult(
            response=formula,
            capacity=capacity,
            target=target,
            failure_probability=failure,
            buffered_failure_probability=max(buffered, failure),
            buffer_start=None if start is None else start - capacity,
            return_value=float(values[0]),
            buffered_return_value=buffered_value,
            design_point=None,
            curve=curve_of(whole, ladder(whole, capacity, target)),
            failing=failing[:: len(failing) // _REGION_POINTS + 1],
            samples=sum(len(each[1]) for each in groups),
            notes=notes,
        )
    largest = []
    for surface in surfaces:
        progress(0.9)
        level = surface.spec.level
        if top := largest_on(surface, formula):
            largest.append(
                SurfaceResponse(surface.label, level, *top, float(values[levels.index(level)]))
            )
        else:
            notes += (f"The response has no value on the {surface.label}.",)
    every = list(map(ReturnValue, levels, targets.tolist(), values.tolist()))
    return SurfaceAssessment(
        design=every[0],
        returns=tuple(sorted((r for r in every if r.level in asked), key=lambda r: -r.target)),
        reliability=reliability,
        contours=(),
        by_period=by_period,
        by_heading=np.empty((0, 3)),
        contributions=None,
        notes=notes,
        recorded=recorded,
        largest=tuple(largest),
        buffered_return_value=buffered_value,
        error=errors["probability at the return value"],
    )


def largest_table(site: AnySite, check: DesignCheck, result: SurfaceAssessment) -> Table:
    rows: list[list[Cell]] = [
        [
            each.label,
            each.value,
            *each.point[::-1].tolist(),
            each.return_value,
            100 * (each.value - each.return_value) / abs(each.return_value)
            if each.return_value
            else None,
        ]
        for each in result.largest
    ]
    places = (f"at {each.short_heading}" for each in site.variables)
    unit = f" ({check.unit})" if check.unit else ""
    return Table(
        ("Surface", f"Largest{unit}", *places, f"Return value{unit}", "Against it (%)"), rows
    )
