"""From many sea states at many headings to long-term distributions, by way of histograms.

Sea states with nearly the same decisive level are merged at their centre of mass. All histograms
have the same bins, so any mixture of headings is a weighted sum of them.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from core.arrays import Array, Indices
from core.progress import Progress, silent
from core.response.laws import Peaks
from core.response.long_term import LongTerms
from core.response.moments import STRONGEST

# In ln level. Merging moves a return value by less than 0.02%.
_WIDTH = 0.012
# All that lies this far below the usual response, at the worst heading, shares the lowest bin.
_DEPTH = 7.0
# Values at a time, few enough to stay in the cache.
_BLOCK = 40_000


@dataclass(frozen=True, eq=False)
class Classes:
    """Each sea state is a blend of a few classes: a column of their `numbers` and `shares`."""

    numbers: Indices
    shares: Array

    def blended(self, values: Array) -> Array:
        """From a column for each class to one for each sea state."""
        return (values.take(self.numbers, axis=1) * self.shares).sum(axis=1)


@dataclass(frozen=True, eq=False)
class Exposure:
    """Weighted sea states. `laws` takes a column of seas, and gives a `Law` with a row for each.

    The seas' shares of the time may differ between the `classes`; without them there is one class.
    """

    laws: Callable[[Indices], Any]
    weights: Array
    classes: Classes | None = None

    def blocks(self, seas: Indices) -> Iterator[tuple[slice, Peaks]]:
        size = max(_BLOCK // len(self.weights), 1)
        for first in range(0, len(seas), size):
            block = slice(first, first + size)
            yield block, self.laws(seas[block, None])

    def exceedances(self, shares: Array, level: float) -> tuple[Array, Array]:
        """The probability of passing the level, by sea state and by sea.

        `shares` are of the time, by [class, sea].
        """
        seas, blend = np.flatnonzero(shares.any(axis=0)), self.classes
        by_state, by_sea = np.zeros(len(self.weights)), np.zeros(shares.shape[1])
        for block, law in self.blocks(seas):
            own = shares[:, seas[block]].T
            if blend:
                own = blend.blended(own)
            passing = law.exceedance(level) * (own * self.weights)
            by_state += passing.sum(axis=0)
            by_sea[seas[block]] = passing.sum(axis=1)
        return by_state, by_sea


def _long_terms(sums: Array, shape: float | None) -> LongTerms:
    """From [quantity, row, bin]: the mass, and its products with the law's parameters."""
    sums = sums[:, :, sums[0].any(axis=0)]
    # An empty bin needs some law, for its weight of 0 to multiply.
    means = np.divide(sums[1:], sums[0], out=np.ones_like(sums[1:]), where=sums[0] > 0)
    return LongTerms(Peaks.at_decisive(means[0], shape or means[2], means[1]), sums[0])


def _sums(place: Indices, weights: Array, law: Peaks, levels: Array, length: int) -> Array:
    """By quantity and place. The last axes of all are those of the law."""
    values = [1.0, levels, law.log_peaks, *([law.shape] if np.ndim(law.shape) else [])]
    products = (np.broadcast_to(each * weights, place.shape).ravel() for each in values)
    return np.array([np.bincount(place.ravel(), each, length) for each in products])


def long_terms(
    exposure: Exposure, mixtures: Array, progress: Progress = silent
) -> tuple[LongTerms, LongTerms]:
    """The distribution for each of the mixtures, and that for each sea alone.

    `mixtures` are shares of the time, by [mixture, class, sea].
    """
    (count, classes, seas), weights, blend = mixtures.shape, exposure.weights, exposure.classes
    blocks = exposure.blocks(np.arange(seas))
    if seas == 1:
        blocks = iter([only := next(blocks)])
    strongest = only[1] if seas == 1 else exposure.laws(np.array([[STRONGEST]]))
    levels, shape = strongest.log_decisive[0], strongest.shape
    # The mean of the root, which the far tail cannot sway.
    lowest = 2 * np.log(weights @ np.exp(levels / 2)) - _DEPTH
    bins = int((levels.max() - lowest) / _WIDTH) + 2
    mixed, alone = (np.zeros((3 + bool(np.ndim(shape)), rows, bins)) for rows in (count, seas))
    for block, law in blocks:
        progress(block.start / seas)
        levels, shares = law.log_decisive, mixtures[:, :, block].swapaxes(1, 2)
        place = ((levels - lowest) / _WIDTH).clip(0, bins - 1).astype(np.intp)
        size, rows = len(place), np.arange(len(place))[:, None]
        sums = _sums(place + rows * bins, weights, law, levels, size * bins)
        alone[:, block] = sums.reshape(-1, size, bins)
        if blend and count == 1:
            mixed[:, 0] += _sums(place, blend.blended(shares[0]) * weights, law, levels, bins)
        elif blend:  # A histogram for each class is quicker than weighting for each mixture.
            index = place + (rows * classes + blend.numbers[:, None]) * bins
            sums = _sums(
                index, (blend.shares * weights)[:, None], law, levels, size * classes * bins
            )
            mixed += shares.reshape(count, -1) @ sums.reshape(len(sums), -1, bins)
    own = _long_terms(alone, common := None if np.ndim(shape) else float(shape))
    if mixtures.size == 1:
        return own, own
    return _long_terms(mixed if blend else mixtures[:, 0] @ alone, common), own


def each_alone(exposure: Exposure, seas: int, progress: Progress = silent) -> LongTerms:
    """The distribution in each of so many seas, of an exposure without classes."""
    return long_terms(exposure, np.ones((1, 1, seas)), progress)[1]
