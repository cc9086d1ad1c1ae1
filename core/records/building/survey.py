"""What the values of a record's columns say of them, beside their names."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache

import numpy as np

from core.arrays import Array
from core.records.finding.date_parts import names_date_part
from core.records.finding.quantities import (
    ANY_PERIOD,
    DIRECTIONS,
    EXACT,
    PARTIAL,
    PERIODS,
    VAGUE,
    WIND,
    WIND_DIRECTION,
    is_other_thing,
    is_ruled_out,
)
from core.records.finding.source import Column, Source
from core.records.options import ReadOptions
from core.records.screening.cleaning import clean, unit_of
from core.records.spelling.headings import is_flag, listing, plain_name
from core.records.spelling.units import is_unit

_BOOKKEEPING = re.compile(
    r"(lat|lon|long|latitude|longitude|id|index|no|nr|row|station(id)?|site|time|date|datetime"
    r"|year|yy|yyyy|month|mm|day|dd|doy|hour|hh|minute)"
)
_NO_ANGLE = re.compile("dep[ht]|len|lon|day|juli|radi|power|energ|flux|level|dist")


def counterpart(column: Column, source: Source) -> Column | None:
    """The same column in another file, whose layout may be of another year."""
    tests: tuple[Callable[[Column], bool], ...] = (
        lambda other: other.heading == column.heading,
        lambda other: other.name == column.name,
        lambda other: plain_name(other.name) == plain_name(column.name),
        lambda other: (
            column.quantity is not None
            and (other.quantity, other.rank, column.rank) == (column.quantity, EXACT, EXACT)
            and (
                column.quantity not in (WIND, WIND_DIRECTION)
                or re.findall(r"\d+", other.name) == re.findall(r"\d+", column.name)
            )
        ),
    )
    others = sorted(source.columns, key=lambda other: abs(other.order - column.order))
    return next((other for test in tests for other in others if test(other)), None)


class Survey:
    """A sample of the files' rows, by which to judge the first file's columns."""

    def __init__(self, sources: Sequence[Source], options: ReadOptions) -> None:
        self.sources, self.options = sources, options
        self.columns = sources[0].columns
        self.sample = cache(self._sample)

    def _sample(self, column: Column) -> Array:
        """The same rows for every column."""
        parts = []
        for source in self.sources[:: 1 + len(self.sources) // 20]:
            same = counterpart(column, source)
            parts.append(np.full(source.probed, np.nan) if same is None else source.probe(same))
        return np.concatenate(parts)

    def count(self, *columns: Column) -> int:
        """The sampled rows that have all these columns; a wrong unit does not make them absent."""
        absent = [clean(self.sample(one), one, self.options).absent for one in columns]
        return int(np.sum(~np.logical_or.reduce(absent)))

    def values(self, column: Column) -> Array:
        cleaned = clean(self.sample(column), replace(column, quantity=None), self.options)
        return self.sample(column)[~cleaned.absent]

    def is_bookkeeping(self, column: Column) -> bool:
        """A counter, a constant, a flag or a part of the date, by its name and its values."""
        values, name = self.values(column), plain_name(column.name)
        if is_flag(column.name) or (_BOOKKEEPING.fullmatch(name) and column.name != "NO"):
            return True
        if len(values) < 10:
            return not len(values)
        is_whole = not np.any(values % 1)
        counts = np.all(np.diff(values) > 0) and (is_whole or column.quantity is ANY_PERIOD)
        return bool(counts or not np.ptp(values) or (is_whole and names_date_part(column.name)))

    def goes_round(self, column: Column) -> bool:
        """Whether a column of no known quantity or unit has the values of a direction."""
        is_other = is_other_thing(column.name) or _NO_ANGLE.search(plain_name(column.name))
        if column.quantity or is_unit(column.unit) or is_other:
            return False
        values = self.values(column)
        if len(values) < 10 or np.ptp(values) < 20 or np.all(np.diff(values) >= 0):
            return False
        low, high = values.min(), values.max()
        return bool((low >= 0 and 180 < high <= 360) or (-180 <= low < -90 and high <= 180))

    def is_believable(self, column: Column) -> bool:
        """ERA5's tp is rain, and H may be the hour."""
        if column.rank == VAGUE:
            return not self.is_bookkeeping(column) and self.count(column) > 0
        values = self.values(column)
        is_bare_period = column.quantity in PERIODS and not column.unit and len(values)
        return not (is_bare_period and not 1 <= np.median(values) <= 30)

    def direction_notes(self, taken: Column | None, pair: Sequence[Column]) -> list[str]:
        """No column that may be the waves' direction is passed over without a word."""
        notes = []
        if taken and taken.is_compass:
            notes.append(
                f"{taken.heading!r} holds points of the compass, which are coarse: sectors that "
                "do not match them get uneven shares."
            )
        if taken and unit_of(taken)[1] == 1 and not taken.is_compass:
            values = self.values(taken)
            if len(values) > 50 and np.ptp(values) and np.abs(values).max() <= 36:
                notes.append(
                    f"{taken.heading!r} was read as degrees, but never passes 36. If it is in "
                    "radians, tens of degrees or points, convert it."
                )
        is_sure = taken is not None and taken.quantity in DIRECTIONS[:2]
        if is_sure or self.options.direction is not None:
            return notes
        others = [
            f"{c.heading!r} ({self._why_passed_over(c)})"
            for c in self.columns
            if c not in (taken, *pair) and c.quantity is not WIND_DIRECTION
            if not (is_ruled_out(c.name) or _BOOKKEEPING.fullmatch(plain_name(c.name)))
            if c.quantity in DIRECTIONS or ((c.is_angle or self.goes_round(c)) and self.count(c))
        ]
        later = (c for source in self.sources[1:] for c in source.columns)
        own = {column.quantity for column in self.columns}
        others += dict.fromkeys(
            f"{c.heading!r} (the first file lacks it)"
            for c in later
            if c.quantity in DIRECTIONS[:2] and c.quantity not in own and c.rank != PARTIAL
        )
        if others:
            instead = f"Sectors use {taken.heading!r}" if taken else "There can be no sectors"
            notes.append(
                f"Not kept as the waves' direction: {listing(others, 4, 200)}. {instead}, unless "
                "you choose the direction."
            )
        return notes

    def _why_passed_over(self, column: Column) -> str:
        if not self.count(column):
            return "no angles could be read in it"
        if column.quantity in DIRECTIONS[:2] and column.rank != PARTIAL:
            return "too few rows have it"
        return "it is of a part of the sea" if column.rank == PARTIAL else "it may be another's"
