"""The distribution of a sea state's largest response, over all the sea states of a site."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import lru_cache

import numpy as np

from core.arrays import Array, Indices
from core.errors import InputError
from core.models.component import component_from_scores
from core.models.interface import AnySite, Sample
from core.response.laws import Law
from core.roots import solve_increasing

_RADIUS = 9.0
_GOLDEN = (np.sqrt(5) - 1) / 2
# The model may lack a value on this share of the probability in question.
_UNDEFINED_SHARE = 1e-3
_RAREST = 1e-19
# In ln probability. The last secant step makes the error far smaller.
_TOLERANCE = 3e-4
# Values at a time, few enough to stay in the cache.
_BLOCK = 30_000


@lru_cache(maxsize=3)
def normal_nodes(step: float) -> tuple[Array, Array, Indices, Array]:
    """Scores u as a column and v as a grid, the places within the radius, and their masses.

    Each row is shifted against the last, so a ridge at one period cannot hide between the points.
    """
    u = np.arange(-_RADIUS, _RADIUS, step)[:, None] + step / 2
    v = u.T + step * (np.arange(len(u))[:, None] * _GOLDEN % 1 - 0.5)
    inside = np.flatnonzero(u**2 + v**2 < _RADIUS**2)
    mass = np.exp(-0.5 * (u**2 + v**2)).take(inside)
    return u, v, inside, mass / mass.sum()


def lattice(site: AnySite, step: float, probability: float) -> Sample:
    """The trapezoid rule in normal space, for a site with a `transform`."""
    u, v, inside, mass = normal_nodes(step)
    with np.errstate(all="ignore"):
        if model := site.formulas:
            parts = [component_from_scores(each, u, v) for each in model.components]
        else:
            parts = [site.from_scores(u + 0 * v, v)]
        points = np.hstack([[(each + 0 * v).take(inside) for each in part] for part in parts])
    weights = np.outer(model.weights if model else 1.0, mass).ravel()
    if (sound := np.maximum(*np.abs(points)) < 1e30).all():
        return Sample(points, weights)
    if weights[~sound].sum() > _UNDEFINED_SHARE * probability:
        raise InputError("the site's model gives no number in sea states that bear on this check")
    return Sample(points[:, sound], weights[sound])


def _solved(
    mean_at: Callable[[Array, Indices], Array], law: Law, weights: Array, probabilities: Array
) -> Array:
    """The levels where a falling mean has these values. Each has a row of the law and the weights,
    or all have one row. The search starts where the sea states' own rarity would put it.
    """
    typical, rows = law.level(-1.0), np.arange(len(weights))[:, None]
    falling = np.argsort(-typical, kind="stable")
    above = np.cumsum(weights[rows, falling], axis=1)
    rarities = probabilities[:, None, None] * np.array([[1], [10]])
    ranks = (above[:, None, :-1] < rarities).sum(axis=2)
    start, lower = typical[rows, falling[rows, ranks]].T
    present = weights > 0
    low = np.where(present, law.level(4.0), np.inf).min(axis=1)
    high = np.where(present, law.level(np.log(probabilities.min())), -np.inf).max(axis=1)
    return solve_increasing(
        lambda levels, which: np.log(probabilities[which] / mean_at(levels, which)),
        np.broadcast_to(low, start.shape),
        np.broadcast_to(high, start.shape),
        _TOLERANCE,
        start,
        np.log(10) / np.maximum(start - lower, 0.05 * np.abs(start) + 1e-300),
    )


@dataclass(frozen=True, eq=False)
class LongTerm:
    law: Law
    weights: Array
    _quantiles: dict[bytes, Array] = field(default_factory=dict, init=False, repr=False)

    def _mean(self, of: Callable[[Array], Array], levels: float | Array) -> Array:
        flat, size = np.ravel(levels)[:, None], max(_BLOCK // len(self.weights), 1)
        means = [of(flat[at : at + size]) @ self.weights for at in range(0, len(flat), size)]
        return np.concatenate(means).reshape(np.shape(levels))

    def _solve(self, of: Callable[[Array], Array], probabilities: Array) -> Array:
        one_row = self.law[None], self.weights[None]
        return _solved(lambda levels, _: self._mean(of, levels), *one_row, probabilities)

    def exceedance(self, levels: float | Array) -> Array:
        return np.minimum(self._mean(self.law.exceedance, levels), 1)

    def quantile(self, probabilities: Array) -> Array:
        """The levels that a sea state's largest response exceeds with these probabilities."""
        if (key := probabilities.tobytes()) not in self._quantiles:
            self._quantiles[key] = self._solve(self.law.exceedance, probabilities)
        return self._quantiles[key]

    def all_peaks_quantile(self, counts: Array) -> Array:
        """The levels above which a sea state has this many peaks on average."""
        return self._solve(self.law.count, counts)

    def steps(self) -> tuple[Array, Array]:
        """The whole distribution as finely spaced values, and their probabilities."""
        levels = np.linspace(self.law.level(4.0).min(), self.quantile(np.array([_RAREST]))[0], 17)
        logs = np.log(self.exceedance(levels))
        rough = np.arange(len(levels) - 1)
        for _ in range(24):
            middles = (levels[rough] + levels[rough + 1]) / 2
            found = np.log(self.exceedance(middles))
            bent = np.abs(found - (logs[rough] + logs[rough + 1]) / 2) > 4e-3
            levels, logs = np.insert(levels, rough + 1, middles), np.insert(logs, rough + 1, found)
            first = (rough + np.arange(len(rough)))[bent]
            if not len(rough := np.sort(np.r_[first, first + 1])):
                break
        places = np.linspace(0, len(levels) - 1, 64 * (len(levels) - 1) + 1)
        levels, logs = (np.interp(places, np.arange(len(each)), each) for each in (levels, logs))
        above = np.minimum.accumulate(np.exp(logs))
        values = np.r_[levels[0], (levels[:-1] + levels[1:]) / 2, levels[-1]]
        return values, -np.diff(np.r_[1, above, 0])


@dataclass(frozen=True, eq=False)
class LongTerms:
    """Several distributions: the law and the weights have a row for each."""

    law: Law
    weights: Array

    def __len__(self) -> int:
        return len(self.weights)

    def __getitem__(self, row: int) -> LongTerm:
        present = self.weights[row] > 0
        return LongTerm(self.law[row][present], self.weights[row, present])

    def exceedances(self, levels: Array, rows: Indices | slice = slice(None)) -> Array:
        """Each of these rows, at a level of its own."""
        return np.einsum("ij,ij->i", self.law[rows].exceedance(levels[:, None]), self.weights[rows])

    def quantiles(self, probabilities: Array) -> Array:
        """Each at a probability of its own."""
        return _solved(self.exceedances, self.law, self.weights, probabilities)
