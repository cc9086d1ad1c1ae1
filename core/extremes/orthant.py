"""The sides of the contour C4 for a conditional extremes model."""

import numpy as np
from scipy import special

from core.arrays import Array
from core.extremes.model import StormModel
from core.extremes.weighted import corrected_pair, even_storms

_BINS = 1024
_GRID_POINTS = 30_000
_POINTS_PER_STORM = 25


def _bins_to_reach(masses: Array, targets: Array) -> Array:
    """How many bins of each row add up to its target, with a fraction of the last."""
    totals, rows = np.cumsum(masses, axis=1), np.arange(len(masses))
    last = np.argmax(totals >= targets[:, None], axis=1)
    return last + 1 - (totals[rows, last] - targets) / masses[rows, last]


def modelled_sides(
    site: StormModel, scores: Array, probability: float
) -> tuple[Array, Array, Array]:
    """From a fine histogram of the model's noise-free grid of storms, on the common scale."""
    count = max(_GRID_POINTS, _POINTS_PER_STORM * site.storms // len(site.margins) ** 2)
    weighted = even_storms(site, probability, count)
    common_x, common_y = corrected_pair(site, weighted, weighted.values)
    survival = special.ndtr(-scores)
    levels = site.scale.from_survival(survival)
    low, high = site.scale.from_survival(np.array([1 - 0.5 / site.storms, probability / 4]))
    width = (high - low) / _BINS
    columns = np.clip((common_x - low) / width, 0, _BINS - 1).astype(np.intp)
    rows = np.searchsorted(levels[1:], common_y)
    masses = np.bincount(rows * _BINS + columns, weighted.weights, len(levels) * _BINS)
    above: Array = np.asarray(masses, dtype=np.float64).reshape(-1, _BINS)
    # Row by row is several times faster than a cumulative sum down the columns.
    for row in range(len(above) - 2, -1, -1):
        above[row] += above[row + 1]
    targets = above.sum(axis=1) * probability / 2 / survival
    left = low + width * _bins_to_reach(above, targets)
    right = high - width * _bins_to_reach(above[:, ::-1], targets)
    y_index, x_index = site.pair
    x = site.from_common(x_index, np.array([left, right]))
    return site.margins[y_index].from_survival(survival), x[0], x[1]
