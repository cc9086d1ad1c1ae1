"""A response's long-term distribution, whichever way it was found."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from core.arrays import Array
from core.design.distribution import ResponseDistribution
from core.design.quadrature import WeightedStates
from core.design.recorded import Recorded, curve_probabilities
from core.design.response import Response
from core.models.counting import Counting


@dataclass(frozen=True, eq=False, kw_only=True)
class Solution:
    """`values` are the return values at the `targets`, which `counting` ties to return periods.

    `distributions` gives one that is accurate at those and at the capacity, and one that is roughly
    right everywhere. `states` has sea states with their `response`, and `passing` each one's part
    in the probability of passing the first value. `samples` is the size of any simulation.
    """

    response: Response
    counting: Counting
    targets: Array
    values: Array
    distributions: Callable[[], tuple[ResponseDistribution, ResponseDistribution]]
    states: WeightedStates
    passing: Array
    samples: int | None
    recorded: Recorded | None
    notes: tuple[str, ...]

    def exceedance_in(self, x: Array, y: Array) -> Array:
        """The probability of passing the first value, in each of these sea states."""
        return (self.response(x, y) > self.values[0]).astype(float)

    def curve(self, probabilities: Array) -> tuple[Array, Array]:
        """Probabilities over the same range as these, and their levels."""
        return probabilities, self.distributions()[1].quantile(probabilities)

    @cached_property
    def by_period(self) -> Array:
        """Rows of a return period in years and its return value."""
        shown = curve_probabilities(self.targets, self.recorded, self.counting)
        probabilities, levels = self.curve(shown)
        return np.column_stack([[*map(self.counting.years, probabilities.tolist())], levels])
