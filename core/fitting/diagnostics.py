"""What shows how well a site follows its record."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from core.arrays import Array
from core.errors import InputError
from core.fitting import misfit
from core.fitting.bins import Bins
from core.fitting.component import BinEstimates, PartFitter
from core.fitting.extent import Extent, checkable_years, extent_of
from core.fitting.parts import parts_of, whole
from core.fitting.ranked import Ranked
from core.models.bounded import BOUNDED
from core.models.component import Component
from core.models.dependence import Dependence
from core.models.interface import AnySite, Formulas
from core.models.presets import COMMON_BINS
from core.progress import Progress, silent
from core.records.record import Record
from core.variables import HOURS_PER_YEAR

_CELLS = 90
_PLOTTED_QUANTILES = 250
_YEARS_BEYOND = 100


@dataclass(frozen=True, eq=False)
class Density:
    """Sea states in each cell, indexed [x, y], and the corners (x, y) of the whole grid."""

    counts: Array
    lowest: Array
    highest: Array


@dataclass(frozen=True, eq=False)
class Quantiles:
    """The record's y against the model's, at the same return periods.

    `curve` has the columns years and y: the model's return values, on beyond the record.
    """

    years: Array
    observed: Array
    modelled: Array
    curve: Array


@dataclass(frozen=True, eq=False)
class CurveFit:
    """`estimates` and `curve` have the columns y and the parameter's value."""

    component: int
    parameter: str
    estimates: Array
    curve: Array


@dataclass(frozen=True, eq=False)
class PartCheck:
    """`widening` is the factor that sigma was multiplied by; `runaway` is as in `misfit`."""

    name: str
    curves: tuple[CurveFit, ...]
    widening: float
    runaway: str | None


@dataclass(frozen=True, eq=False)
class Diagnostics:
    """The errors are relative, as in `misfit`. An edited site has no `parts`."""

    site: AnySite
    record: Record
    heights: Ranked
    quantiles: Quantiles
    parts: tuple[PartCheck, ...]
    tail_error: float
    body_error: float
    conditional_error: float
    extent: Extent | None = None


def _edges(values: Array) -> Array:
    """Even cells; whole classes of them where the values come in even steps."""
    low, span = values.min(), np.ptp(values) or 1.0
    gaps = np.diff(np.unique(values[:: len(values) // 20_000 + 1]))
    step = gaps.min() if len(gaps) else span
    even = np.allclose(gaps / step, np.round(gaps / step), atol=0.01)
    width = step * np.ceil(span / _CELLS / step) if even else span / _CELLS
    start = low - min(step, width) / 2
    return start + width * np.arange((low + span - start) // width + 2)


def density(record: Record) -> Density:
    x, y = record.x.values.array, record.y.values.array
    edges = (_edges(x), _edges(y))
    counts = np.histogram2d(x, y, edges, weights=whole(record).weights)[0]
    return Density(counts, *np.array([[axis[end] for axis in edges] for end in (0, -1)]))


def quantiles_of(site: AnySite, heights: Ranked) -> Quantiles:
    state_hours = site.state_hours

    def years(scores: Array) -> Array:
        return state_hours / HOURS_PER_YEAR / special.ndtr(-scores)

    wanted = np.linspace(heights.scores[0], heights.scores[-1], _PLOTTED_QUANTILES)
    shown = np.unique(np.searchsorted(heights.scores, wanted))
    scores = heights.scores[shown]
    rarest = min(state_hours / HOURS_PER_YEAR / _YEARS_BEYOND, 0.1 / heights.count)
    grid = np.linspace(0, -special.ndtri(rarest), 100)
    curve = np.column_stack([years(grid), site.y_at(grid)])
    return Quantiles(years(scores), heights.values[shown], site.y_at(scores), curve)


def _curve_fits(number: int, component: Component, bins: BinEstimates) -> tuple[CurveFit, ...]:
    ends = component.marginal.at().from_score(np.array([-3.0, misfit.DESIGN_SCORE]))
    y = np.linspace(min(ends[0], bins.positions[0]), max(ends[1], bins.positions[-1]), 120)
    return tuple(
        CurveFit(
            number,
            name,
            np.column_stack([bins.positions, bins.values[name]]),
            np.column_stack([y, curve(y)]),
        )
        for name, curve in component.conditional.parameters.items()
        if isinstance(curve, Dependence) and name in bins.values
    )


def _middles(bins: Bins) -> BinEstimates:
    """What single bins tell of a bounded distribution: its median, and the spread about it."""
    low, median, high = np.transpose([each.at(np.array([-0.5, 0, 0.5])) for each in bins.samples])
    values = {"median": median, "spread": np.log(high / low)}
    return BinEstimates(bins.positions, bins.counts, values)


def _part_checks(site: Formulas, record: Record, progress: Progress) -> tuple[PartCheck, ...]:
    if site.recipe is None or (choices := site.recipe.conditional) is None:
        return ()
    checks = []
    parts = parts_of(record, site.recipe, site.components)
    for number, (part, component) in enumerate(zip(parts, site.components, strict=False)):
        progress(number / len(parts))
        fitter = PartFitter(part, record)
        smooth = choices.family == BOUNDED
        bins = _middles(fitter.bins(COMMON_BINS)) if smooth else fitter.estimates(choices)
        widening = 1.0
        if choices.widen:
            plain = fitter.conditional(choices)
            widths = (misfit.widths(one, bins.positions) for one in (component.conditional, plain))
            widening = float(np.median(np.divide(*widths)))
        curves = _curve_fits(number, component, bins)
        checks.append(
            PartCheck(part.name, curves, widening, misfit.runaway(component, bins.positions))
        )
    return tuple(checks)


def diagnose(site: AnySite, progress: Progress = silent) -> Diagnostics:
    """For any site that has a record, also one whose parameters were edited after the fit."""
    site.require_two()
    record = site.record
    if record is None:
        raise InputError("this site was not fitted to a record")
    fitter, model = PartFitter(whole(record), record), site.formulas
    with np.errstate(all="ignore"):
        return Diagnostics(
            site,
            record,
            fitter.heights,
            quantiles_of(site, fitter.heights),
            _part_checks(model, record, progress) if model else (),
            misfit.tail_error(site, fitter.heights),
            misfit.body_error(site, fitter.heights),
            misfit.conditional_error(model, fitter.bins(COMMON_BINS)) if model else 0.0,
            extent_of(site, record, checkable_years(record)),
        )
