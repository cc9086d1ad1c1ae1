"""The two x at which P(Y > y, X ≤ x) and P(Y > y, X > x) are half the target probability.

Each y is given by its normal score, ascending. The results are (y, low x, high x).
"""

import numpy as np
from scipy import special

from core.arrays import Array, Indices
from core.extremes.cloud import corrected_pair, even_cloud
from core.extremes.site import ExtremesSite
from core.models.joint import conditional_from_score, marginal_from_score, marginal_score
from core.models.site import Site
from core.probability.quadrature import Lines, side_probabilities
from core.probability.ridge import SCORE_LIMIT
from core.progress import Progress
from core.roots import solve_increasing

_BRACKET_SCORES = np.linspace(-SCORE_LIMIT, SCORE_LIMIT, 69)
_CHUNK = 200

_BINS = 1024
_GRID_POINTS = 30_000
_POINTS_PER_STORM = 25


def _exact_side(site: Site, y: Array, probability: float, side: int, progress: Progress) -> Array:
    above = special.ndtr(-marginal_score(site, y))
    target = -special.ndtri(np.minimum(probability / 2 / above, 0.5))

    def residual(outward: Array, which: Indices) -> Array:
        progress(0)
        zero = np.zeros(len(which))
        upright = Lines(side * outward, zero, zero, y[which], zero + np.inf)
        beyond = sum(
            weight * side_probabilities(component, upright, probability)[int(side > 0)]
            for weight, component in zip(site.weights, site.components, strict=True)
        )
        return -special.ndtri(np.clip(beyond / above[which], 0, 1)) - target[which]

    # The root lies among the quantiles of x at the heights above y.
    heights = (part.marginal.at().from_score(_BRACKET_SCORES) for part in site.components)
    own = [
        side * part.conditional.at(np.maximum(height, y[:, None])).from_score(side * scores)
        for part, height in zip(site.components, heights, strict=True)
        for scores in (target[:, None] + np.full(len(height), d) for d in (-1, 1))
    ]
    start, further = (side * conditional_from_score(site, side * (target + d), y) for d in (0, 1))
    low, high = np.min(own, axis=(0, 2)), np.max(own, axis=(0, 2))
    slope = 1 / np.maximum(further - start, 1e-300)
    return side * solve_increasing(residual, low, high, 1e-6, start, slope)


def exact_sides(
    site: Site, scores: Array, probability: float, progress: Progress
) -> tuple[Array, Array, Array]:
    y = marginal_from_score(site, scores)
    sides, size = np.empty((2, len(y))), max(_CHUNK // len(site.components), 8)
    for first in range(0, len(y), size):
        rows, done = slice(first, first + size), first / len(y)

        def report(_: float, done: float = done) -> None:
            progress(done)

        sides[:, rows] = [_exact_side(site, y[rows], probability, s, report) for s in (-1, 1)]
    return y, sides[0], sides[1]


def _bins_to_reach(masses: Array, targets: Array) -> Array:
    """How many bins of each row add up to its target, with a fraction of the last."""
    totals, rows = np.cumsum(masses, axis=1), np.arange(len(masses))
    last = np.argmax(totals >= targets[:, None], axis=1)
    return last + 1 - (totals[rows, last] - targets) / masses[rows, last]


def modelled_sides(
    site: ExtremesSite, scores: Array, probability: float
) -> tuple[Array, Array, Array]:
    """From a fine histogram of the model's noise-free grid of storms, on the common scale."""
    count = max(_GRID_POINTS, _POINTS_PER_STORM * site.storms // len(site.margins) ** 2)
    cloud = even_cloud(site, probability, count)
    common_x, common_y = corrected_pair(site, cloud, cloud.values)
    survival = special.ndtr(-scores)
    levels = site.scale.from_survival(survival)
    low, high = site.scale.from_survival(np.array([1 - 0.5 / site.storms, probability / 4]))
    width = (high - low) / _BINS
    columns = np.clip((common_x - low) / width, 0, _BINS - 1).astype(np.intp)
    rows = np.searchsorted(levels[1:], common_y)
    masses = np.bincount(rows * _BINS + columns, cloud.weights, len(levels) * _BINS)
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
