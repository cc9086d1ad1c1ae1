"""C and C̄: the upper quantile of normal · (x, y), and the mean beyond it, for many normals."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from core.arrays import Array, Indices
from core.errors import InputError
from core.models.site import Site
from core.probability.circles import circle_reach, enclosing_radius, reliability_index
from core.probability.exact import half_plane_excess, half_plane_probabilities
from core.probability.sample import Sample
from core.progress import Progress, silent
from core.roots import solve_increasing

_SCORE_TOLERANCE = 1e-6


def _reach(site: Site, probability: float, normals: Array) -> Array:
    """FORM's estimate of the quantile: a good first guess."""
    radii = (reliability_index(min(probability / weight, 0.45)) for weight in site.weights)
    pairs = zip(site.components, radii, strict=True)
    return np.max([circle_reach(part, radius, normals) for part, radius in pairs], axis=0)


def exact_quantiles(
    site: Site, normals: Array, probability: float, progress: Progress = silent
) -> Array:
    """The offsets whose half-planes have this probability."""
    target = reliability_index(probability)
    outer = enclosing_radius(probability) + 1
    high = np.max([circle_reach(part, outer, normals) for part in site.components], axis=0)
    low = -np.max([circle_reach(part, outer, -normals) for part in site.components], axis=0)
    start = _reach(site, probability, normals)
    nudge = 0.05
    rise = _reach(site, float(special.ndtr(-target - nudge)), normals) - start

    def residual(offsets: Array, which: Indices) -> Array:
        progress(1 - len(which) / len(normals))
        found = half_plane_probabilities(site, normals[which], offsets, probability)
        if np.isnan(found).any():
            raise InputError("the site's parameters are too extreme to integrate")
        return -special.ndtri(np.clip(found, 0, 1)) - target

    with np.errstate(all="ignore"):
        slope = nudge / rise
    return solve_increasing(residual, low, high, _SCORE_TOLERANCE, start, slope)


def exact_superquantiles(site: Site, normals: Array, quantiles: Array, probability: float) -> Array:
    return quantiles + half_plane_excess(site, normals, quantiles, probability) / probability


@dataclass(frozen=True, eq=False)
class SampledPercentiles:
    """Each pair is the estimates and their standard errors.

    `fewest_beyond` is the effective number of points beyond the worst-served line.
    """

    quantiles: tuple[Array, Array]
    superquantiles: tuple[Array, Array]
    fewest_beyond: float


def _tail_statistics(values: Array, weights: Array, probability: float, size: int) -> list[float]:
    """From the largest values in falling order: C, its error, C̄, its error, the points beyond."""
    passed = np.cumsum(weights) - weights / 2
    quantile = float(np.interp(probability, passed, values))
    count = max(int(np.searchsorted(passed, probability)), 1)
    squares = float(weights[:count] @ weights[:count])
    noise = np.sqrt(max(squares - probability**2 / size, 0))
    upper, lower = np.interp([probability - 2 * noise, probability + 2 * noise], passed, values)
    excess = weights[:count] * (values[:count] - quantile)
    spread = np.sqrt(max(excess @ excess - excess.sum() ** 2 / size, 0))
    return [
        quantile,
        (upper - lower) / 4,
        quantile + excess.sum() / probability,
        spread / probability,
        min(probability**2 / squares, count),
    ]


def sampled_percentiles(
    sample: Sample, normals: Array, probability: float, progress: Progress = silent
) -> SampledPercentiles:
    """Fastest when neighbouring normals are close."""
    size = len(sample.weights)
    rows, tail = [], np.arange(size)
    for number, normal in enumerate(normals):
        progress(number / len(normals))
        values = normal @ sample.points
        # The last direction's tail has enough weight, so this one's starts no lower than it does.
        tail = np.flatnonzero(values >= values[tail].min())
        tail = tail[np.argsort(-values[tail])]
        weights = sample.weights[tail]
        passed = np.cumsum(weights)
        beyond = weights[: np.searchsorted(passed, probability) + 1]
        enough = np.searchsorted(passed, probability + 4 * np.sqrt(beyond @ beyond)) + 3
        tail = tail[:enough]
        rows.append(_tail_statistics(values[tail], weights[:enough], probability, size))
    quantile, quantile_error, mean, mean_error, beyond = np.array(rows).T
    return SampledPercentiles((quantile, quantile_error), (mean, mean_error), float(beyond.min()))
