"""The tail of a month's or a sector's own storms.

A storm counts in every part that it passes through, with the highest y that it has there. The
highest of these peaks get a generalised Pareto distribution. They are few, so its shape has a
prior, and a height is the mean over all the tails that they could have come from.
"""

from dataclasses import dataclass

import numpy as np

from core.arrays import Array, Mask
from core.models.counting import storm_peaks
from core.models.pareto import HIGHEST_SHAPE, LOWEST_SHAPE
from core.records.peaks import by_weight
from core.records.record import Record, rows_of
from core.uncertainty.band import SHARES

_PEAKS_A_YEAR, _ENOUGH_PEAKS, _FEWEST_PEAKS = 2, 20, 3
# This count leaves out 0.
_SHAPES = np.linspace(LOWEST_SHAPE, HIGHEST_SHAPE, 60)
# Laplace's distribution, which gives way to a part whose few typhoons tower over its other storms.
_LOG_PRIOR = -np.abs(_SHAPES) / 0.2
_DRAWS = 4000


def _growth(storms: Array, shapes: Array) -> Array:
    """The excess, in scales, that one of so many storms passes."""
    return np.expm1(shapes * np.log(storms)) / shapes


@dataclass(frozen=True, eq=False)
class StormTail:
    """`count` storms passed the threshold in `years`. `weights` are by shape and scale."""

    threshold: float
    count: int
    years: float
    scales: Array
    weights: Array

    def heights(self, periods: Array) -> Array:
        """At these return periods in years. NaN below the threshold."""
        storms = periods * self.count / self.years
        excess = _growth(storms[:, None], _SHAPES) @ (self.weights @ self.scales)
        return np.where(storms >= 1, self.threshold + excess, np.nan)

    def band(self, periods: Array, seed: int) -> tuple[Array, Array, Array]:
        """The lower end, the mean and the upper end. The rate of storms is in doubt too."""
        rng = np.random.default_rng(seed)
        drawn = rng.choice(self.weights.size, _DRAWS, p=self.weights.ravel())
        shapes, scales = np.unravel_index(drawn, self.weights.shape)
        storms = np.outer(periods, rng.gamma(self.count, size=_DRAWS) / self.years)
        heights = self.threshold + self.scales[scales] * _growth(storms, _SHAPES[shapes])
        lower, _, upper = np.quantile(heights, SHARES, axis=1)
        return lower, heights.mean(axis=1), upper


def storm_tail(record: Record, rows: Mask, are_peaks: bool) -> StormTail | None:
    """Of the part that has these rows. None if it has too few storms."""
    own, years = rows_of(record, rows), record.years_covered
    y = own.y.values.array
    peaks = np.sort(y if are_peaks else y[by_weight(storm_peaks(own), y, own)])[::-1]
    wanted = max(round(_PEAKS_A_YEAR * years), min(_ENOUGH_PEAKS, len(peaks) // 2), _FEWEST_PEAKS)
    count = min(wanted, len(peaks) - 1)
    excess = peaks[:count] - peaks[count]
    if count < _FEWEST_PEAKS or not excess.any():
        return None
    scales = excess.mean() * np.geomspace(1 / 8, 8, 120)
    logs = np.empty((len(_SHAPES), len(scales)))
    with np.errstate(all="ignore"):
        for n, shape in enumerate(_SHAPES):
            terms = np.log1p(np.outer(shape / scales, excess)).sum(axis=1)
            logs[n] = -count * np.log(scales) - (1 + 1 / shape) * terms
    logs = np.nan_to_num(logs + _LOG_PRIOR[:, None], nan=-np.inf)
    weights = np.exp(logs - logs.max())
    return StormTail(float(peaks[count]), count, years, scales, weights / weights.sum())
