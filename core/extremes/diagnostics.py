"""The numbers behind the plots that guide the choice of level and thresholds."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from core.arrays import Array, Indices
from core.errors import InputError
from core.extremes.dependence import Link
from core.extremes.fit import fit_conditional, modelled_series, storm_values
from core.extremes.notes import return_value
from core.extremes.settings import ExtremesSettings
from core.extremes.simulation import conditional_quantiles, modelled_share, simulate_storms
from core.extremes.site import ExtremesSite
from core.extremes.storms import Storms, find_storms
from core.models import pareto
from core.models.margin import FEWEST_EXCEEDANCES, Margin, fit_margin
from core.progress import Progress, silent
from core.records.peaks import hours_of
from core.records.record import Record
from core.variables import HOURS_PER_YEAR, Variable

_Z95 = 1.96
_TRIED = 40
_SERIES_BINS = 4000
_MOST_MARKS = 2000


def thinned(heights: Array) -> Indices:
    """The numbers of a few thousand points to draw: the highest, and an even pick of the rest."""
    falling = np.argsort(-heights)
    top = _MOST_MARKS // 5
    return np.append(falling[:top], falling[top :: len(heights) // (_MOST_MARKS - top) + 1])


@dataclass(frozen=True, eq=False)
class StormHistory:
    """`series` and `peaks` have the rows time and value. The series keeps its highs and lows."""

    storms: Storms
    variable: Variable
    time_label: str
    series: Array
    peaks: Array

    def level_at(self, value: float) -> float:
        """The setting for a dragged level, kept within the record."""
        return float(f"{np.clip(value, np.nanmin(self.series[1]), np.nanmax(self.series[1])):.3g}")


def storm_history(
    record: Record, settings: ExtremesSettings, progress: Progress = silent
) -> StormHistory:
    storms, values = find_storms(record, settings), record.y.values.array
    time, label = hours_of(record) / HOURS_PER_YEAR + 1970, "Year"
    if record.times is None:
        time, label = np.linspace(0, storms.years, len(values)), "Years from the start"
    series = np.empty((2, 0))
    if storms.level is not None:
        # Fewer bins than rows, so that an empty one is a real gap.
        count = min(_SERIES_BINS, len(values) // 2 + 1)
        bins = (count * (time - time[0]) / max(time[-1] - time[0], 1e-12)).astype(np.intp)
        starts = np.flatnonzero(np.diff(bins, prepend=-1))
        series = np.full((2, count + 1, 2), np.nan)
        series[0, bins[starts]] = time[starts, None]
        for side, extreme in enumerate((np.minimum, np.maximum)):
            series[1, bins[starts], side] = extreme.reduceat(values, starts)
    shown = storms.rows[thinned(values[storms.rows])]
    peaks = np.array([time[shown], values[shown]])
    return StormHistory(storms, record.y.variable, label, series.reshape(2, -1), peaks)


@dataclass(frozen=True, eq=False)
class TailDiagnostics:
    """Against `thresholds`, each estimate has the rows lower 95% limit, value and upper limit.

    `quantiles` has the rows fitted, observed, and the lower and upper 95% limit of the observed.
    Without a fit at the chosen `threshold`, `margin` is None and `problem` says why.
    """

    variable: Variable
    sorted_peaks: Array
    threshold: float
    thresholds: Array
    mean_excess: Array
    shape: Array
    modified_scale: Array
    margin: Margin | None
    quantiles: Array
    problem: str

    def quantile_at(self, threshold: float) -> float:
        """The setting for a dragged threshold, kept where a fit is possible."""
        shares = np.linspace(0, 1, len(self.sorted_peaks))
        share = np.interp(min(threshold, self.thresholds[-1]), self.sorted_peaks, shares)
        return float(np.floor(min(share, 0.999) * 1000) / 1000)


def _with_limits(value: float, variance: float) -> Array:
    return value + _Z95 * np.sqrt(variance) * np.array([-1, 0, 1])


def _estimates_above(peaks: Array, threshold: float) -> list[Array]:
    excesses = peaks[peaks > threshold] - threshold
    scale, shape = pareto.fit_pareto(excesses)
    spread, modify = pareto.covariance(scale, shape, len(excesses)), np.array([1, -threshold])
    return [
        _with_limits(excesses.mean(), excesses.var(ddof=1) / len(excesses)),
        _with_limits(shape, spread[1, 1]),
        _with_limits(scale - shape * threshold, modify @ spread @ modify),
    ]


def return_values(
    record: Record, settings: ExtremesSettings, years: float, progress: Progress = silent
) -> tuple[TailDiagnostics, Array]:
    """The tail of the variable on the y axis, and its return value at each threshold tried."""
    columns = [each.column for each in modelled_series(record, settings)]
    index = columns.index(settings.pair[0]) if settings.pair and settings.pair[0] in columns else 0
    tail = tail_diagnostics(record, settings, index, progress)
    peaks, probability = tail.sorted_peaks, 1 / (years * find_storms(record, settings).per_year)
    values = [
        return_value(threshold, peaks[peaks > threshold] - threshold, len(peaks), probability)
        for threshold in tail.thresholds
    ]
    return tail, np.transpose(values)


def _quantile_pairs(margin: Margin, rising: Array) -> Array:
    count = margin.exceedances
    rank = np.sort(thinned(-np.arange(float(count)))) + 1
    # The survival probability of the k-th highest of n values has a beta distribution.
    limits = special.betaincinv(rank, count + 1 - rank, [[0.975], [0.025]])
    fitted = margin.from_survival(margin.tail_share * np.vstack([rank / (count + 1), limits]))
    return np.array([fitted[0], rising[-rank], *fitted[1:]])


def tail_diagnostics(
    record: Record, settings: ExtremesSettings, index: int, progress: Progress = silent
) -> TailDiagnostics:
    """For one modelled variable. It needs no complete fit, so it can show why there is none."""
    series = modelled_series(record, settings)[index]
    peaks = np.sort(storm_values(record, settings, find_storms(record, settings))[index])
    usable = peaks[peaks < peaks[-FEWEST_EXCEEDANCES:].min(initial=np.inf)]
    if len(usable) < 2 or usable[0] == usable[-1]:
        raise InputError(f"{len(peaks)} storm peaks are too few, or too alike, for a tail")
    thresholds, estimates = np.linspace(usable[0], usable[-1], _TRIED), []
    if np.array_equal(peaks, peaks.round()):
        # Between whole numbers the estimates only saw up and down.
        thresholds = np.unique(np.floor(thresholds))
    for done, threshold in enumerate(thresholds):
        progress(done / len(thresholds))
        estimates.append(_estimates_above(peaks, threshold))
    quantile = settings.quantile_of(series.column)
    margin, pairs, problem = None, np.empty((4, 0)), ""
    try:
        margin = fit_margin(series.variable, series.column, peaks, quantile)
        pairs = _quantile_pairs(margin, peaks)
    except InputError as error:
        problem = str(error)
    mean_excess, shape, scale = np.transpose(estimates, (1, 2, 0))
    chosen = float(np.quantile(peaks, quantile))
    return TailDiagnostics(
        series.variable,
        peaks,
        chosen,
        thresholds,
        mean_excess,
        shape,
        scale,
        margin,
        pairs,
        problem,
    )


@dataclass(frozen=True, eq=False)
class DependenceDiagnostics:
    """One variable given another. Points have the rows other and given, in their own units.

    `residuals` has the rows given (on the common scale) and residual. `stability` has the rows
    threshold (a quantile), a and b. `curves` has the rows 2.5%, median and 97.5% of the other
    variable, then given.
    """

    given: Variable
    other: Variable
    link: Link
    scale: str
    quantile: float
    threshold: float
    residuals: Array
    stability: Array
    observed: Array
    simulated: Array
    simulated_years: float
    curves: Array
    sorted_given: Array

    def usable(self, quantile: float) -> float:
        """A dragged quantile, kept where a fit is possible."""
        return round(float(np.clip(quantile, *self.stability[0, [0, -1]])), 3)

    def quantile_at(self, threshold: float) -> float:
        return self.usable(np.searchsorted(self.sorted_given, threshold) / len(self.sorted_given))


def _stability(site: ExtremesSite, given: int, other: int, progress: Progress) -> Array:
    pair, common = [site.margins[given], site.margins[other]], site.common_peaks()[[given, other]]
    chosen, highest = site.settings.dependence_quantile, 1 - (FEWEST_EXCEEDANCES + 2) / site.storms
    tried = np.linspace(0.52, np.clip(highest, 0.52, 0.99), _TRIED).round(3)
    rows = []
    for done, quantile in enumerate(np.unique([*tried, chosen]).tolist()):
        progress(done / (_TRIED + 1))
        try:
            (link,) = fit_conditional(pair, common, 0, quantile, site.settings.scale).links
        except InputError:
            continue
        rows.append((quantile, link.a, link.b))
    return np.transpose(rows)


def dependence_diagnostics(
    site: ExtremesSite, given: int, other: int, progress: Progress = silent
) -> DependenceDiagnostics:
    stability = _stability(site, given, other, progress)
    levels, residuals = site.residuals(given)
    observed = np.array([site.margins[index].peaks.array for index in (other, given)])
    survival = np.geomspace(modelled_share(site, given), 1 / _MOST_MARKS, 40)
    shares = np.array([[0.025], [0.5], [0.975]])
    heights = site.margins[given].from_survival(survival)
    return DependenceDiagnostics(
        given=site.margins[given].variable,
        other=site.margins[other].variable,
        link=site.link(given, other),
        scale=site.scale.label,
        quantile=site.settings.dependence_quantile,
        threshold=float(heights[0]),
        residuals=np.array([levels, residuals[site.others(given).index(other)]])[
            :, thinned(levels)
        ],
        stability=stability,
        observed=observed[:, :: site.storms // _MOST_MARKS + 1],
        simulated=simulate_storms(site, _MOST_MARKS)[[other, given]],
        simulated_years=_MOST_MARKS / site.storms_per_year,
        curves=np.vstack([conditional_quantiles(site, given, other, survival, shares), heights]),
        sorted_given=np.sort(observed[1]),
    )
