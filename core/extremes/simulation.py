"""Storms simulated from a conditional extremes model.

The body resamples the observed peaks. A tail storm takes the variable that is most extreme, a
value of it above its threshold and a whole vector of residuals, and is rejected unless that
variable stays the most extreme. The conditional models are fitted one by one, so together they
miss the fitted margins a little; each variable's tail is therefore moved, keeping its order, to
the quantiles of its margin.
"""

from dataclasses import dataclass

import numpy as np

from core.arrays import Array, Indices, Mask
from core.errors import InputError
from core.extremes.site import ExtremesSite
from core.probability.sample import Sample
from core.progress import Progress, silent

DEFAULT_SAMPLES = 300_000
MAX_STORMS = 1_000_000

_GOLDEN = (np.sqrt(5) - 1) / 2
# How far past the target the grid runs on the common scale: e^-8 of the target lies beyond.
_OVERSHOOT = 8.0
_CORRECTION_STEPS = 256
_MOST_VALUES = 20_000_000


@dataclass(frozen=True, eq=False)
class Cloud:
    """Weighted storms on the common scale, a row for each variable; the body comes first."""

    values: Array
    weights: Array
    body: int


def _partition(site: ExtremesSite) -> tuple[Array, Array]:
    """The peaks of the body, and the share of all storms in which each variable leads the tail."""
    peaks = site.common_peaks()
    thresholds = np.array([[each.threshold] for each in site.conditionals])
    in_tail = (peaks > thresholds).any(axis=0)
    leaders = np.bincount(peaks[:, in_tail].argmax(axis=0), minlength=len(peaks))
    return peaks[:, ~in_tail], leaders / site.storms


def _led_by(site: ExtremesSite, given: int, level: Array, picks: Array) -> tuple[Array, Mask]:
    """Storms with `given` at `level` and residuals picked by numbers in [0, 1); which to keep."""
    residuals = site.residuals(given)[1]
    chosen: Indices = np.argsort(residuals[0])[(picks * residuals.shape[1]).astype(np.intp)]
    values = np.empty((len(site.margins), len(level)))
    values[given] = level
    for other, row in zip(site.others(given), residuals, strict=True):
        values[other] = site.link(given, other).value(level, row[chosen])
    return values, values.max(axis=0) <= level + 1e-9


def uncorrected_cloud(
    site: ExtremesSite, probability: float, count: int, shifts: tuple[float, float] = (0.5, 0.0)
) -> Cloud:
    """An even grid of each variable's level, met by every residual in turn: there is no noise."""
    body, shares = _partition(site)
    values, weights = [body], [np.full(body.shape[1], 1 / site.storms)]
    steps = np.arange(max(count // len(shares), 50))
    picks = steps * _GOLDEN + shifts[1]
    picks -= np.floor(picks)
    for given in np.flatnonzero(shares).tolist():
        low = site.conditionals[given].threshold
        step = (max(-np.log(probability), low) + _OVERSHOOT - low) / len(steps)
        mass = -np.diff(site.scale.survival(low + step * steps), append=0.0)
        storms, kept = _led_by(site, given, low + step * (steps + shifts[0]), picks)
        if kept.any():
            values.append(storms.compress(kept, axis=1))
            weights.append(mass[kept] * (shares[given] / mass[kept].sum()))
    joined = np.concatenate(weights)
    return Cloud(np.hstack(values), joined / joined.sum(), body.shape[1])


def _correct(site: ExtremesSite, cloud: Cloud, index: int, values: Array) -> Array:
    """Move one variable's tail values to where its margin has the cloud's survival."""
    low, row = site.conditionals[index].threshold, cloud.values[index]
    step = max(row.max() - low, 1.0) / _CORRECTION_STEPS
    cells = np.maximum(np.ceil((row - low) / step), 0).astype(np.intp)
    beyond = np.cumsum(np.bincount(cells, cloud.weights)[:0:-1])[::-1]
    if not len(beyond):
        return values
    knots = low + step * np.arange(len(beyond))
    shift = site.scale.from_survival(np.minimum(beyond, 1 - 1e-9)) - knots
    return np.where(values > low, values + np.interp(values, knots, shift), values)


def pair_cloud(
    site: ExtremesSite, probability: float, count: int, shifts: tuple[float, float] = (0.5, 0.0)
) -> Cloud:
    """The whole distribution of the pair on the common scale, with the rows x and y."""
    cloud = uncorrected_cloud(site, probability, count, shifts)
    rows = [_correct(site, cloud, index, cloud.values[index]) for index in site.pair[::-1]]
    return Cloud(np.array(rows), cloud.weights, cloud.body)


def weighted_sample(
    site: ExtremesSite, probability: float, samples: int | None = None, seed: int = 1
) -> Sample:
    """The pair's whole distribution, with most points in the tails, down past `probability`.

    The seed shifts the grid. A grid is more accurate than independent draws, so the sum of the
    squared weights in a region errs on the high side as its variance. The observed peaks of the
    body are exact; each is split into copies as light as the grid's points, to keep that sum fair.
    """
    count = min(samples or DEFAULT_SAMPLES, _MOST_VALUES // len(site.margins))
    first, second = np.random.default_rng(seed).random(2)
    cloud = pair_cloud(site, probability, count, (first, second))
    points = np.array(
        [site.from_common(j, row) for j, row in zip(site.pair[::-1], cloud.values, strict=True)]
    )
    copies = np.ones(len(cloud.weights), dtype=np.intp)
    copies[: cloud.body] = max(count // (5 * site.storms), 1)
    return Sample(np.repeat(points, copies, axis=1), np.repeat(cloud.weights / copies, copies))


def _draw_led_by(site: ExtremesSite, given: int, count: int, rng: np.random.Generator) -> Array:
    above = site.scale.survival(np.array(site.conditionals[given].threshold))
    batches, missing = [np.empty((len(site.margins), 0))], count
    for _ in range(1000):
        if missing <= 0:
            return np.hstack(batches)[:, :count]
        size = 2 * missing + 1000
        level = site.scale.from_survival(above * (1 - rng.random(size)))
        storms, kept = _led_by(site, given, level, rng.random(size))
        batches.append(storms[:, kept])
        missing -= int(kept.sum())
    raise InputError(
        f"the model gives almost no storms in which {site.margins[given].variable.symbol} is the "
        "most extreme; try another dependence threshold"
    )


def simulate_storms(
    site: ExtremesSite, count: int, seed: int = 1, progress: Progress = silent
) -> Array:
    """Independent, equally likely storms in the variables' own units, a row for each variable."""
    most = min(MAX_STORMS, _MOST_VALUES // len(site.margins))
    if not 1 <= count <= most:
        raise InputError(f"simulate 1 to {most:,} storms, not {count:,}; change the years")
    rng = np.random.default_rng(seed)
    body, shares = _partition(site)
    *led, calm = rng.multinomial(count, [*shares, body.shape[1] / site.storms])
    parts = [body[:, rng.integers(max(body.shape[1], 1), size=calm)]]
    for given, size in enumerate(led):
        progress(0.5 * given / len(led))
        parts.append(_draw_led_by(site, given, int(size), rng))
    common = np.hstack(parts)[:, rng.permutation(count)]
    cloud = uncorrected_cloud(site, 1 / count, DEFAULT_SAMPLES // 3)
    for index, row in enumerate(common):
        progress(0.5 + 0.5 * index / len(led))
        row[:] = site.from_common(index, _correct(site, cloud, index, row))
    return common


def conditional_quantiles(
    site: ExtremesSite, given: int, other: int, survival: Array, shares: Array
) -> Array:
    """The values of `other` with these `shares` below them, when `given` is at `survival`.

    They go no further than the smallest and the largest residual.
    """
    residuals = site.residuals(given)[1][site.others(given).index(other)]
    level = site.scale.from_survival(survival)
    chosen = np.quantile(residuals, shares, method="weibull")
    return site.from_common(other, site.link(given, other).value(level, chosen))


def conditional_reach(site: ExtremesSite, given: int) -> float:
    """The probability of exceeding one variable's dependence threshold."""
    return float(site.scale.survival(np.array(site.conditionals[given].threshold)))
