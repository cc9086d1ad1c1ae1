"""The distribution of a sea state's largest response, over all the sea states of a site."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from core.arrays import Array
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
# Values at a time, few enough to stay in the cache.
_BLOCK = 30_000


def lattice(site: AnySite, step: float, probability: float) -> Sample:
    """The trapezoid rule in normal space, for a site with a `transform`.

    Each row is shifted against the last, so a ridge at one period cannot hide between the points.
    """
    u = np.arange(-_RADIUS, _RADIUS, step)[:, None] + step / 2
    v = u.T + step * (np.arange(len(u))[:, None] * _GOLDEN % 1 - 0.5)
    inside = u**2 + v**2 < _RADIUS**2
    mass = np.exp(-0.5 * (u**2 + v**2))[inside]
    with np.errstate(all="ignore"):
        if model := site.formulas:
            parts = [component_from_scores(each, u, v) for each in model.components]
        else:
            parts = [site.from_scores(u + 0 * v, v)]
    points: Array = np.hstack([np.array(np.broadcast_arrays(*part))[:, inside] for part in parts])
    weights = np.outer(model.weights if model else 1.0, mass / mass.sum()).ravel()
    sound = (np.abs(points) < 1e30).all(axis=0)
    if weights[~sound].sum() > _UNDEFINED_SHARE * probability:
        raise InputError("the site's model gives no number in sea states that bear on this check")
    return Sample(points[:, sound], weights[sound])


@dataclass(frozen=True, eq=False)
class LongTerm:
    law: Law
    weights: Array

    def _mean(self, of: Callable[[Array], Array], levels: float | Array) -> Array:
        flat = np.ravel(levels)
        blocks = np.array_split(flat, min(1 + len(flat) * len(self.weights) // _BLOCK, len(flat)))
        means = np.concatenate([of(block[:, None]) @ self.weights for block in blocks])
        return means.reshape(np.shape(levels))

    def _solve(self, of: Callable[[Array], Array], probabilities: Array) -> Array:
        low, high = self.law.level(4.0).min(), self.law.level(np.log(probabilities.min())).max()
        return solve_increasing(
            lambda levels, which: np.log(probabilities[which] / self._mean(of, levels)),
            np.full(len(probabilities), low),
            np.full(len(probabilities), high),
            1e-8,
        )

    def exceedance(self, levels: float | Array) -> Array:
        return np.minimum(self._mean(self.law.exceedance, levels), 1)

    def quantile(self, probabilities: Array) -> Array:
        """The levels that a sea state's largest response exceeds with these probabilities."""
        return self._solve(self.law.exceedance, probabilities)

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


def mixed(parts: Sequence[LongTerm], shares: Array) -> LongTerm:
    used = [(part, share) for part, share in zip(parts, shares, strict=True) if share > 0]
    if len(used) == 1:
        return used[0][0]
    law = used[0][0].law.joined([part.law for part, _ in used[1:]])
    return LongTerm(*law.merged(np.concatenate([part.weights * share for part, share in used])))
