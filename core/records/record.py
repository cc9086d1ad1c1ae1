"""A cleaned record of sea states."""

from typing import Annotated

from core.arrays import Packed
from core.frozen import Frozen
from core.parameters import Text
from core.variables import HOURS_PER_YEAR, STATE_HOURS, Variable


class Series(Frozen, frozen=True):
    variable: Variable
    column: str
    values: Packed


class Record(Frozen, frozen=True, kw_only=True):
    """`series` has y (the conditioning variable) first, then x; both are complete.

    Further series, such as a direction, may hold NaN. `times` are hours since 1970 UTC,
    ascending. A scatter table has `weights`: the number of sea states that each row stands for.
    """

    name: Annotated[str, Text("Name", "The record's name.", required=True)]
    source: str = ""
    state_hours: Annotated[float, STATE_HOURS]
    series: tuple[Series, ...]
    times: Packed | None = None
    weights: Packed | None = None
    notes: tuple[str, ...] = ()
    direction_column: str | None = None

    @property
    def y(self) -> Series:
        return self.series[0]

    @property
    def x(self) -> Series:
        return self.series[1]

    @property
    def direction(self) -> Series | None:
        """Degrees from 0 up to 360, as the source counts them."""
        return next((one for one in self.series if one.column == self.direction_column), None)

    @property
    def states(self) -> float:
        return float(len(self.y.values) if self.weights is None else self.weights.array.sum())

    @property
    def years_covered(self) -> float:
        """The time really observed, gaps left out."""
        return self.states * self.state_hours / HOURS_PER_YEAR
