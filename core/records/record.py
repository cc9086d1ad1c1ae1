"""A cleaned record of sea states."""

from functools import lru_cache
from typing import Annotated

import numpy as np

from core.arrays import Array, Mask, Packed
from core.errors import InputError
from core.frozen import Frozen, replace
from core.parameters import Number, Text
from core.records.limits import MAX_ROWS
from core.records.meanings import (
    CONVENTION,
    WATER_DEPTH,
    WIND_HEIGHT,
    WIND_MINUTES,
    Convention,
    frame_in,
    height_in,
)
from core.variables import HOURS_PER_YEAR, STATE_HOURS, Variable

_LARGEST_VALUE = 1e100
_LATEST_TIME = 8000 * HOURS_PER_YEAR
_MOST_STATES = 1e12
# How a reading's remarks end, after the column's name, where the file says how directions count.
WAY_REMARKS = {
    "from": " is the direction from.",
    "towards": " is the direction towards, and was kept so.",
}

Count = Annotated[int, Number("Count", "A number of rows.", low=0, high=1e15, integer=True)]


class Series(Frozen, frozen=True):
    """`step` is the typical step of values stored coarsely, or the width of their classes.

    A wind has the `height` and `minutes`, and a direction the `convention`, that its reading found.
    """

    variable: Variable
    column: str
    values: Packed
    step: Annotated[
        float | None, Number("Step", "The resolution.", low=0, exclusive=True, blank="fine")
    ] = None
    height: Annotated[float | None, WIND_HEIGHT] = None
    minutes: Annotated[float | None, WIND_MINUTES] = None
    convention: Annotated[str, CONVENTION] = "auto"

    @property
    def is_angle(self) -> bool:
        return self.variable.unit == "deg"

    @property
    def wind_height(self) -> float | None:
        """Records that were saved without a `height` have it in their names."""
        return self.height or height_in(self.variable.name, self.column)


class Dropped(Frozen, frozen=True):
    """`first` says where in the files the first such row is."""

    reason: str
    rows: Count
    first: str


class FlagCode(Frozen, frozen=True):
    """One code of a flag column: its rows, their largest y, and why it is dropped or kept."""

    column: str
    code: str
    meaning: str
    rows: Count
    largest: float
    dropped: bool
    why: str

    @property
    def key(self) -> str:
        """As the read options name it."""
        return f"{self.column}={self.code}"


class Reading(Frozen, frozen=True, kw_only=True):
    """How a record came from its files. `remarks` are facts worth knowing, but not warnings.

    `calendar` is a model's, such as 360_day, whose months were laid over the real ones.
    """

    rows_read: Count
    dropped: tuple[Dropped, ...] = ()
    remarks: tuple[str, ...] = ()
    flags: tuple[FlagCode, ...] = ()
    calendar: str = ""


class Record(Frozen, frozen=True, kw_only=True):
    """`series` has y (the conditioning variable) first, then x; both are complete.

    Further series, such as a direction, may hold NaN. `times` are hours since 1970 UTC,
    ascending; `step_hours` is their regular step, if the user gave another sea-state duration.
    `weights` are the number of sea states that each row stands for. A scatter table has them
    without times; with times they even out the months, and their mean is 1. If the rows are one
    season or sector, `part_of` has the years that the whole record covers.
    """

    name: Annotated[str, Text("Name", "The record's name.", required=True)]
    source: str = ""
    state_hours: Annotated[float, STATE_HOURS]
    series: tuple[Series, ...]
    times: Packed | None = None
    weights: Packed | None = None
    notes: tuple[str, ...] = ()
    direction_column: str | None = None
    step_hours: Annotated[
        float | None,
        Number("Time step", "Between rows.", "h", 0, 1e8, True, blank="the sea-state duration"),
    ] = None
    reading: Reading | None = None
    part_of: Annotated[
        float | None, Number("Part of", "The whole record's length.", "years", 0, blank="no part")
    ] = None
    depth: Annotated[float | None, WATER_DEPTH] = None

    def __post_init__(self) -> None:
        super().__post_init__()
        if len(self.series) < 2:
            raise InputError("a record needs at least two series")
        if len({one.variable.symbol for one in self.series}) < len(self.series):
            raise InputError("two series of the record have the same symbol")
        arrays = (*(one.values for one in self.series), self.times, self.weights)
        if len({len(array) for array in arrays if array is not None}) > 1:
            raise InputError("the record's series, times and weights differ in length")
        if not 0 < len(self.y.values) <= MAX_ROWS:
            raise InputError(f"a record must have 1 to {MAX_ROWS:,} rows")
        for place, one in enumerate(self.series):
            values = one.values.array
            if not np.all((np.abs(values) < _LARGEST_VALUE) | (np.isnan(values) & (place > 1))):
                raise InputError(f"the record's {one.variable.symbol} is not all finite numbers")
        if self.direction_column is not None and self.direction is None:
            raise InputError("the record's direction is not among its series")
        self._check_times_and_weights()

    def _check_times_and_weights(self) -> None:
        if self.times is not None:
            times = self.times.array
            if not np.all(np.abs(times) < _LATEST_TIME) or np.any(times[1:] < times[:-1]):
                raise InputError("the record's times are not dates in ascending order")
        if self.weights is not None:
            weights = self.weights.array
            if not np.all((weights > 0) & (weights < _MOST_STATES)):
                raise InputError("the record's weights are not all positive counts")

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
    def convention(self) -> Convention:
        """The direction's. Records that were saved without one have it in their remarks."""
        if (series := self.direction) is None:
            return Convention()
        remarks = self.reading.remarks if self.reading else ()
        ways = (way for way, end in WAY_REMARKS.items() if any(r.endswith(end) for r in remarks))
        told = Convention(frame_in(series.column), next(ways, ""))
        return Convention.of(series.convention).completed_by(told)

    @property
    def is_scatter(self) -> bool:
        return self.weights is not None and self.times is None

    @property
    def row_weights(self) -> Array:
        return np.ones(len(self.y.values)) if self.weights is None else self.weights.array

    @property
    def states(self) -> float:
        return float(len(self.y.values) if self.weights is None else self.weights.array.sum())

    @property
    def years_covered(self) -> float:
        """The time really observed, gaps left out."""
        return self.states * (self.step_hours or self.state_hours) / HOURS_PER_YEAR


def rows_of(record: Record, rows: Mask) -> Record:
    def taken(values: Packed | None) -> Packed | None:
        return None if values is None else Packed(values.array[rows])

    series = tuple(replace(one, values=taken(one.values)) for one in record.series)
    return replace(record, series=series, times=taken(record.times), weights=taken(record.weights))


@lru_cache(maxsize=8)
def led_by(record: Record, series: tuple[Series, ...]) -> Record:
    """With these series first, and only the rows that have them all."""
    complete = np.logical_and.reduce([np.isfinite(each.values.array) for each in series])
    if not complete.any():
        raise InputError("no row of the record has all the chosen columns", "variables")
    places = [record.series.index(each) for each in series]
    places += [n for n in range(len(record.series)) if n not in places]
    rows = record if complete.all() else rows_of(record, complete)
    return replace(rows, series=tuple(rows.series[n] for n in places))
