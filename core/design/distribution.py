"""The distribution of a response, from weighted values.

Buffered measures follow Rockafellar and Royset (2010), as used by Dahl and Huseby (2018).
"""

import numpy as np

from core.arrays import Array, Indices


class ResponseDistribution:
    """Sums run down from the largest value, so that the far tail keeps its digits."""

    def __init__(self, values: Array, weights: Array) -> None:
        order = np.argsort(values)[::-1]
        self._values = values[order]
        self._mass = np.cumsum(weights[order])
        self._mass /= self._mass[-1]
        steps = self._mass[:-1] * -np.diff(self._values)
        self._excess = np.concatenate([[0.0], np.cumsum(steps)])

    def _count_above(self, levels: float | Array) -> Indices:
        return len(self._values) - np.searchsorted(self._values[::-1], levels, side="right")

    def exceedance(self, levels: float | Array) -> Array:
        """P(R > level)."""
        count = self._count_above(levels)
        return np.where(count > 0, self._mass[count - 1], 0.0)

    def excess(self, levels: float | Array) -> Array:
        """E[max(R - level, 0)]."""
        last = self._count_above(levels) - 1
        reach = self._mass[last] * (self._values[last] - levels)
        return np.where(last >= 0, self._excess[last] + reach, 0.0)

    def quantile(self, probabilities: float | Array) -> Array:
        """The lowest level that is exceeded with at most this probability."""
        index = np.searchsorted(self._mass, probabilities, side="right")
        return self._values[np.minimum(index, len(self._values) - 1)]

    def superquantile(self, probabilities: float | Array) -> Array:
        """The mean of the upper tail that has this probability."""
        levels = self.quantile(probabilities)
        return levels + self.excess(levels) / probabilities

    def buffered(self, capacity: float) -> tuple[float, float | None]:
        """The probability of the tail whose mean is the capacity, and the level where it starts.

        There is no such level if even the mean is beyond the capacity, or nothing reaches it.
        """
        below = self._values < capacity
        ratios = self._excess[below] / (capacity - self._values[below])
        if not len(ratios) or ratios.min() >= 1:
            return 1.0, None
        best = np.argmin(ratios)
        return float(ratios[best]), float(self._values[below][best]) if ratios[best] else None
