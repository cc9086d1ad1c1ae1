"""A response's long-term distribution, whichever way it was found."""

from dataclasses import dataclass

from core.arrays import Array
from core.design.distribution import ResponseDistribution
from core.design.quadrature import WeightedStates
from core.design.response import Response
from core.design.short_term import ShortTerm
from core.response.long_term import LongTerm


@dataclass(frozen=True, eq=False)
class Variability:
    """`parts` has the long-term distribution at each of the model's headings alone."""

    model: ShortTerm
    whole: LongTerm
    parts: tuple[LongTerm, ...]


@dataclass(frozen=True, eq=False)
class Solution:
    """`values` are the return values at the targets. `distribution` is accurate at those and at
    the capacity, and `whole` roughly everywhere. `states` has sea states with their `response`,
    which is the median of their largest if there is `variability`.
    """

    response: Response
    values: Array
    distribution: ResponseDistribution
    whole: ResponseDistribution
    states: WeightedStates
    samples: int | None
    notes: tuple[str, ...]
    variability: Variability | None = None

    def exceedance_in(self, x: Array, y: Array, level: float) -> Array:
        """The probability that the response passes the level, in each of these sea states."""
        if self.variability:
            return self.variability.model.exceedance(x, y, level)
        return (self.response(x, y) > level).astype(float)
