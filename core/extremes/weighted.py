"""A conditional extremes model as weighted storms on the common scale.

The body is the observed peaks. A tail storm takes the variable that is most extreme, a level of it
above its threshold and a whole vector of residuals, and is rejected unless that variable stays the
most extreme. The conditional models are fitted one by one, so together they miss the fitted
margins a little; each variable's tail is therefore moved, keeping its order, onto its margin.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from core.arrays import Array, Mask
from core.extremes.model import StormModel

GOLDEN = (np.sqrt(5) - 1) / 2

# How far past the target a grid runs on the common scale: e^-8 of the target lies beyond.
_OVERSHOOT = 8.0
_CORRECTION_STEPS = 256

# For the leading variable: its levels, picks of a residual in [0, 1), and their probabilities.
Design = Callable[[int], tuple[Array, Array, Array]]


@dataclass(frozen=True, eq=False)
class WeightedStorms:
    """`values` has a row for each variable. The first `body` storms are observed ones."""

    values: Array
    weights: Array
    body: int


def partition(site: StormModel) -> tuple[Array, Array]:
    """The peaks of the body, and the share of all storms in which each variable leads the tail."""
    peaks = site.common_peaks()
    thresholds = np.array([[each.threshold] for each in site.conditionals])
    in_tail = (peaks > thresholds).any(axis=0)
    leaders = np.bincount(peaks[:, in_tail].argmax(axis=0), minlength=len(peaks))
    return peaks[:, ~in_tail], leaders / site.storms


def led_by(site: StormModel, given: int, level: Array, picks: Array) -> tuple[Array, Mask]:
    """Storms with `given` at `level`, and which to keep. Picks follow the pair's residuals."""
    residuals, others = site.residuals(given)[1], site.others(given)
    ranked = others.index(site.pair[1] if given == site.pair[0] else site.pair[0])
    count = residuals.shape[1]
    chosen = np.argsort(residuals[ranked])[np.minimum(picks * count, count - 1).astype(np.intp)]
    values = np.empty((len(site.margins), len(level)))
    values[given] = level
    for other, row in zip(others, residuals, strict=True):
        values[other] = site.link(given, other).value(level, row[chosen])
    return values, values.max(axis=0) <= level + 1e-9


def level_range(site: StormModel, given: int, probability: float) -> tuple[float, float]:
    low = site.conditionals[given].threshold
    return low, max(-np.log(probability), low) + _OVERSHOOT


def assemble(site: StormModel, design: Design) -> WeightedStorms:
    body, shares = partition(site)
    values, weights = [body], [np.full(body.shape[1], 1 / site.storms)]
    for given in np.flatnonzero(shares).tolist():
        level, picks, mass = design(given)
        storms, kept = led_by(site, given, level, picks)
        if kept.any():
            values.append(storms.compress(kept, axis=1))
            weights.append(mass[kept] * (shares[given] / mass[kept].sum()))
    joined = np.concatenate(weights)
    return WeightedStorms(np.hstack(values), joined / joined.sum(), body.shape[1])


def even_storms(site: StormModel, probability: float, count: int) -> WeightedStorms:
    """`count` even levels of each variable, met by every residual in turn: there is no noise."""
    steps = np.arange(count)
    picks = steps * GOLDEN
    picks -= np.floor(picks)

    def design(given: int) -> tuple[Array, Array, Array]:
        starts, step = np.linspace(*level_range(site, given, probability), count, retstep=True)
        return starts + step / 2, picks, -np.diff(site.scale.survival(starts), append=0.0)

    return assemble(site, design)


def corrected(site: StormModel, cloud: WeightedStorms, index: int, values: Array) -> Array:
    """Move one variable's tail values to where its margin has the cloud's survival."""
    low, row = site.conditionals[index].threshold, cloud.values[index]
    step = max(row.max() - low, 1.0) / _CORRECTION_STEPS
    place = np.maximum((row - low) / step, 0)
    beyond = np.cumsum(np.bincount(np.ceil(place).astype(np.intp), cloud.weights)[:0:-1])[::-1]
    if not len(beyond):
        return values
    knots = low + step * np.arange(len(beyond))
    shift = site.scale.from_survival(np.minimum(beyond, 1 - 1e-9)) - knots
    return np.where(values > low, values + np.interp(values, knots, shift), values)


def corrected_pair(site: StormModel, cloud: WeightedStorms, values: Array) -> Array:
    """The rows x and y of some storms, on the common scale."""
    return np.array([corrected(site, cloud, j, values[j]) for j in site.pair[::-1]])
