"""The largest response within each of many sea states.

Its distribution is F(r) = exp(-N(r)), where N is the expected number of peaks above r.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from core.arrays import Array

# How many of Gumbel's scales each kind of typical value lies above the mode.
GUMBEL_OFFSETS = {"mean": np.euler_gamma, "median": -np.log(np.log(2)), "mode": 0.0}
_TINY = 1e-150
# ln N at the levels that decide a return value, which are a little above a sea state's mode.
_DECISIVE = -1.5


@dataclass(frozen=True, eq=False)
class Law(ABC):
    """Each field has a value for each sea state, or one number for all."""

    @abstractmethod
    def log_count(self, levels: float | Array) -> Array:
        """ln N."""

    @abstractmethod
    def level(self, log_count: float) -> Array:
        """The inverse of `log_count`."""

    def count(self, levels: float | Array) -> Array:
        return np.exp(self.log_count(levels).clip(-200, 200))

    def exceedance(self, levels: float | Array) -> Array:
        return -np.expm1(-self.count(levels))

    def quantile(self, share: float) -> Array:
        return self.level(np.log(-np.log(share)))

    def _changed(self, change: Callable[[Array], Array]) -> Self:
        return type(self)(
            *(change(each) if np.ndim(each) else each for each in vars(self).values())
        )

    def __getitem__(self, which: Any) -> Self:
        return self._changed(lambda field: field[which])


def _log_reach(shape: float | Array, log_peaks: Array) -> Array:
    """ln of the decisive level over the scale."""
    return np.log(np.maximum(log_peaks - _DECISIVE, 0.5)) / shape


@dataclass(frozen=True, eq=False)
class Peaks(Law):
    """N = peaks · exp(-(r / scale)^shape)."""

    log_scale: Array
    shape: float | Array
    log_peaks: Array

    @classmethod
    def of(cls, scale: Array, shape: float | Array, peaks: Array) -> Self:
        return cls(np.log(np.maximum(scale, _TINY)), shape, np.log(np.maximum(peaks, _TINY)))

    @classmethod
    def at_decisive(cls, log_level: Array, shape: float | Array, log_peaks: Array) -> Self:
        return cls(log_level - _log_reach(shape, log_peaks), shape, log_peaks)

    @property
    def log_decisive(self) -> Array:
        """Sea states that agree in this level have nearly the same law, whatever their peaks."""
        return self.log_scale + _log_reach(self.shape, self.log_peaks)

    def log_count(self, levels: float | Array) -> Array:
        power = self.shape * (np.log(np.maximum(levels, 1e-300)) - self.log_scale)
        return self.log_peaks - np.exp(power.clip(-200, 200))

    def level(self, log_count: float) -> Array:
        reach = np.maximum(self.log_peaks - log_count, 0) ** (1 / self.shape)
        return np.exp(self.log_scale) * reach

    def lasting(self, times: float | Array) -> Self:
        return type(self)(self.log_scale, self.shape, self.log_peaks + np.log(times))

    def together(self, count: int) -> Self:
        """Each run of so many sea states along a row, as one event.

        Its N has the value and the slope of their sum, at a level that decides.
        """
        each = self._changed(lambda field: field.reshape(len(field), -1, count))
        log_level = each.lasting(np.exp(-_DECISIVE)).log_decisive.max(axis=-1, keepdims=True)
        powers = np.exp(np.minimum(each.shape * (log_level - each.log_scale), 6))
        counts = np.exp(each.log_peaks - powers) + _TINY
        total = counts.sum(axis=-1)
        power = (counts * powers).sum(axis=-1) / total
        shape = (counts * each.shape).sum(axis=-1) / total if np.ndim(each.shape) else each.shape
        return type(self)(log_level[..., 0] - np.log(power) / shape, shape, np.log(total) + power)


@dataclass(frozen=True, eq=False)
class Gumbel(Law):
    mode: Array
    scale: Array

    @classmethod
    def of(cls, values: Array, variation: float, typical: str) -> Self:
        """`variation` is the standard deviation over the mean; `typical` is what `values` are."""
        share, offset = variation * np.sqrt(6) / np.pi, GUMBEL_OFFSETS[typical]
        scale = np.abs(values) * share / (1 - (np.euler_gamma - offset) * share)
        return cls(values - offset * scale, np.maximum(scale, _TINY))

    def log_count(self, levels: float | Array) -> Array:
        return (self.mode - levels) / self.scale

    def level(self, log_count: float) -> Array:
        return self.mode - log_count * self.scale

    def merged(self, weights: Array) -> tuple[Self, Array]:
        """Far fewer sea states: those of nearly the same law, at their centre of mass."""
        step = 0.03 * min(self.scale.max() / max(np.abs(self.mode).max(), _TINY), 0.1)
        keys = 3 * np.floor(np.log(self.scale) / step) + np.sign(self.mode)
        means, mass = cell_means(keys, weights, self.mode, self.scale)
        return type(self)(*means), mass


def cell_means(keys: Array, weights: Array, *values: Array) -> tuple[Array, Array]:
    """For each key that has any weight: the means of the values, a row for each, and the weight."""
    cell = np.unique(keys, return_inverse=True)[1]
    mass = np.bincount(cell, weights).astype(float)
    sums = np.array([np.bincount(cell, weights * row) for row in values])
    return sums[:, mass > 0] / mass[mass > 0], mass[mass > 0]
