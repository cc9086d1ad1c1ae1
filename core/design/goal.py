"""What the design check's quadrature aims at, and how much an uncertain piece of it matters."""

import numpy as np

from core.arrays import Array, Indices
from core.design.operations import Range

SMALLEST_PROBABILITY = 1e-15

# A bound is seldom reached, so an excess that it alone suggests counts for this much less.
_BENEFIT_OF_DOUBT = 30.0
# An infinite bound is taken as this many mean excesses.
_LARGEST_SURPRISE = 1e4


def tails(levels: Array, values: Array, weights: Array, groups: Indices, count: int) -> Array:
    """[0, group, level] is the probability above a level, and [1, ...] the mean excess over it."""
    rank = np.where(np.isnan(values), 0, np.searchsorted(levels, values))
    beyond = np.where(rank > 0, values - levels[rank - 1], 0.0)
    size = len(levels) + 1
    mass, excess = (
        np.bincount(groups * size + rank, each, count * size).reshape(count, size)[:, 1:]
        for each in (weights, weights * beyond)
    )
    above = np.cumsum(mass[:, ::-1], axis=1, dtype=float)[:, ::-1]
    excess = excess + np.pad(above[:, 1:] * np.diff(levels), ((0, 0), (0, 1)))
    return np.array([above, np.cumsum(excess[:, ::-1], axis=1)[:, ::-1]])


def total_tails(levels: Array, values: Array, weights: Array) -> Array:
    return tails(levels, values, weights, np.zeros(len(values), np.intp), 1)[:, 0]


class Goal:
    """Rising levels, with the probability and the mean excess that are so far found for each.

    Its methods give the relative error that each unit of probability may cause.
    """

    def __init__(self, levels: Array, found: Array) -> None:
        self.levels = levels
        probability = np.maximum(found[0], SMALLEST_PROBABILITY)
        rounding = 1e-9 * (np.abs(levels) + 1e-100) * probability
        self.scales = np.array([probability, np.maximum(found[1], rounding)])

    def crossing(self, low: Array, high: Array) -> Array:
        """Where the response may be anywhere in a range."""
        top = np.searchsorted(self.levels, high) - 1
        return np.where((top >= 0) & (self.levels[top] >= low), 1 / self.scales[0, top], 0.0)

    def shift(self, amount: Array, high: Array, largest: float = np.inf) -> Array:
        """Where a response of up to `high` may be off by `amount`."""
        top = np.searchsorted(self.levels, high) - 1
        probability, excess = self.scales[:, top]
        error = np.minimum(
            np.minimum(amount, high - self.levels[0]) / excess, largest / probability
        )
        return np.where((top >= 0) & (error > 0), error, 0.0)

    def doubt(self, seen: Range, possible: Range) -> Array:
        """For what may hide between the range that was seen and the response's bounds."""
        peak, dip = self.crossing(seen[1], possible[1]), self.crossing(possible[0], seen[0])
        unseen = np.maximum(possible[1] - seen[1], seen[0] - possible[0])
        excess = self.shift(unseen, possible[1], _LARGEST_SURPRISE) / _BENEFIT_OF_DOUBT
        return np.maximum(np.maximum(peak, dip), excess)


def worst(errors: Array, tolerance: float, most: int) -> Indices:
    """The largest errors above the tolerance, up to a number."""
    chosen = np.flatnonzero(errors > tolerance)
    if len(chosen) > most:
        chosen = chosen[np.argsort(-errors[chosen])[: max(most, 0)]]
    return chosen
