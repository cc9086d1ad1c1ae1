"""Dates and times of day in their many spellings, as hours since 1970 UTC.

Cells that differ only in their digits share a shape. A pattern is matched once for each shape, and
its fields are then cut from all those cells at once.
"""

import re
from collections.abc import Callable, Iterable, Iterator

import numpy as np
from numpy.typing import NDArray

from core.arrays import Array, Indices
from core.errors import InputError
from core.records.options import AUTO
from core.records.spelling.date_order import in_mixed_order
from core.records.spelling.numbers import Texts, byte_matrix

FIRST_YEAR, LAST_YEAR = 1700, 2400
CENTURY_TURNS_AT = 40

_MONTHS = (
    "jan|jän|ene|gen", "feb|fev|fév", "mar|mär|mrz|mrt", "apr|avr|abr", "ma[yijg]|mei",
    "jun|juin|giu", "jul|juil|lug", "aug|ago|aou|aoû", "sep|set", "o[ckt]t|out", "nov",
    "de[csz]|déc|dic",
)  # fmt: skip
_NAME = rf"(?P<name>{'|'.join(_MONTHS)})[a-z]*\.?"
_ZONE = r" ?(?:z|utc|gmt)? ?(?:(?P<sign>[+-])(?P<zh>\d\d)(?::?(?P<zm>\d\d))?)?"
_CLOCK = (
    r"(?P<h>\d\d?)(?:[:.h-]?(?P<min>\d\d)(?:[:.-]?(?P<s>\d\d)(?:[.,](?P<part>\d+))?)?)?"
    rf" ?(?P<half>[ap]m)?{_ZONE}"
)
_WEEKDAY = r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? )?"
_THEN_CLOCK = rf"(?:(?:[t_:/-]|,? +){_CLOCK}|z)?"
_DATES = tuple(
    re.compile(pattern.encode(), re.IGNORECASE)
    for pattern in (
        rf"(?P<y>\d{{4}}|\d{{3}}(?=-\d\d-\d\d))[-/. ](?P<m>\d\d?)[-/. ](?P<d>\d\d?){_THEN_CLOCK}",
        rf"(?P<y>\d{{4}})(?P<m>\d\d)(?P<d>\d\d)(?:[t_ .-]?(?=\d\d){_CLOCK})?",
        rf"(?P<d>\d\d?)(?P<mark>[-/.])(?P<m>\d\d?)(?P=mark)(?P<y>\d{{4}}|\d\d){_THEN_CLOCK}",
        rf"{_WEEKDAY}(?P<d>\d\d?)\.?[- /]?{_NAME}[- /]?(?P<y>\d{{4}}|\d\d){_THEN_CLOCK}",
        rf"{_WEEKDAY}{_NAME}[- /](?P<d>\d\d?),?[- /](?P<y>\d{{4}}){_THEN_CLOCK}",
        rf"(?P<y>\d{{4}})[- /]{_NAME}[- /](?P<d>\d\d?){_THEN_CLOCK}",
    )
)
_CLOCKS = (re.compile(rf"(?=\d\d?:){_CLOCK}".encode(), re.IGNORECASE),)
_SHAPES = np.arange(256, dtype=np.uint8)
_SHAPES[ord("0") : ord("9")] = ord("9")


def is_date(text: str) -> bool:
    return any(pattern.fullmatch(text.encode()) for pattern in _DATES)


def is_clock(text: str) -> bool:
    return bool(_CLOCKS[0].fullmatch(text.encode()))


class _Shape:
    """The cells of one shape."""

    def __init__(self, rows: Indices, cells: NDArray[np.uint8], match: re.Match[bytes]) -> None:
        self.rows, self._cells, self._match = rows, cells, match

    def word(self, field: str) -> str:
        return (self._match.groupdict().get(field) or b"").decode().lower()

    def number(self, field: str) -> Array:
        value = np.zeros(len(self.rows))
        for place in range(*self._match.span(field)):
            value = 10 * value + (self._cells[:, place] - ord("0"))
        return value

    def month(self) -> Array | int:
        if name := self.word("name"):
            return next(n for n, names in enumerate(_MONTHS, 1) if re.fullmatch(names, name))
        return self.number("m")

    def hours(self) -> Array:
        hour = self.number("h")
        if half := self.word("half"):
            hour = np.where(hour > 12, np.nan, hour % 12 + 12 * (half == "pm"))
        second = self.number("s") + self.number("part") / 10.0 ** len(self.word("part"))
        zone = self.number("zh") + self.number("zm") / 60
        return clock_hours(hour, self.number("min"), second) + (
            zone if self.word("sign") == "-" else -zone
        )


def _shapes(texts: Texts, patterns: tuple[re.Pattern[bytes], ...]) -> Iterator[_Shape]:
    cells = byte_matrix(texts)
    shapes = _SHAPES[cells].view(texts.dtype).ravel()
    order = np.argsort(shapes, kind="stable")
    changes = np.flatnonzero(shapes[order[1:]] != shapes[order[:-1]]) + 1
    for rows in np.split(order, changes):
        for pattern in patterns:
            if match := pattern.fullmatch(shapes[rows[0]]):
                yield _Shape(rows, cells[rows], match)
                break


def clock_hours(hour: Array, minute: Array | float, second: Array | float) -> Array:
    hours = hour + minute / 60 + second / 3600
    valid = (hour >= 0) & (hours <= 24) & (minute >= 0) & (minute < 60) & (second < 61)
    return np.where(valid, hours, np.nan)


def day_hours(year: Array, month: Array, day: Array) -> Array:
    """The start of each day; NaN where there is no such day."""
    year = np.where(year < 100, year + np.where(year < CENTURY_TURNS_AT, 2000, 1900), year)
    valid = (year >= FIRST_YEAR) & (year <= LAST_YEAR) & (month >= 1) & (month <= 12) & (day >= 1)
    valid &= (year == np.floor(year)) & (month == np.floor(month))
    starts = np.arange(f"{FIRST_YEAR}-01", f"{LAST_YEAR + 1}-02", dtype="M8[M]").astype("M8[D]")
    days = starts.astype(float)
    index = np.where(valid, 12 * (np.where(valid, year, 0) - FIRST_YEAR) + month - 1, 0).astype(int)
    count = days[index] + day - 1
    return 24 * np.where(valid & (count < days[index + 1]), count, np.nan)


def read_clocks(blocks: Iterable[Texts]) -> Array:
    parts = []
    for texts in blocks:
        parts.append(np.full(len(texts), np.nan))
        for shape in _shapes(texts, _CLOCKS):
            parts[-1][shape.rows] = shape.hours()
    return np.concatenate(parts)


def _in_sequence(days: Array) -> bool:
    steps = np.diff(days[np.isfinite(days)])
    return bool(np.all(steps >= 0) or np.all(steps <= 0))


def _settle_order(fields: Array, dotted: bool, order: str, warn: Callable[[str], object]) -> Array:
    """Dates such as 01/02/2024, whose order of day and month only the whole column can show."""
    last, middle, first = fields
    readings = {"dmy": day_hours(last, middle, first), "mdy": day_hours(last, first, middle)}
    if np.nanmax(last) < 100:
        readings["ymd"] = day_hours(first, middle, last)
    known = {name: np.isfinite(days) for name, days in readings.items()}
    most = max(mask.sum() for mask in known.values())
    best = [name for name, mask in known.items() if mask.sum() == most]
    if order != AUTO:
        if order not in best:
            raise InputError("the dates do not fit the date order that was chosen", "date_order")
        return readings[order]
    is_whole = most == np.logical_or.reduce(list(known.values())).sum()
    is_settled = is_whole and any(_in_sequence(readings[name]) for name in best)
    mixed = None if is_settled else in_mixed_order(readings["dmy"], readings["mdy"])
    if mixed is not None:
        own = [np.flatnonzero(np.isfinite(mixed) & (mixed != readings[o])) for o in ("mdy", "dmy")]
        change = date_text(mixed[max(rows[:1].sum() for rows in own)]).split()[0]
        warn(
            f"The order of day and month changes within the file, first near {change}. Each date "
            "was read in the order that keeps the rows in step; check the time series."
        )
        return mixed
    if (
        "ymd" not in best
        and (known["dmy"] > known["mdy"]).any()
        and (known["mdy"] > known["dmy"]).any()
    ):
        raise InputError(
            "some dates have the day first and others the month first; write them all one way, "
            "such as 2024-01-31",
            "date_order",
        )
    if "ymd" in best:
        best = [name for name in best if _in_sequence(readings[name])] or best
    if dotted and "dmy" in best:
        return readings["dmy"]
    if any(not np.array_equal(readings[name], readings[best[0]], equal_nan=True) for name in best):
        example = "/".join(f"{part[-1]:02.0f}" for part in (first, middle, last))
        raise InputError(
            f"dates such as {example} can be read with the day or the month first; choose the "
            "date order",
            "date_order",
        )
    return readings[best[0]]


def read_dates(
    blocks: Iterable[Texts], order: str, warn: Callable[[str], object] = lambda note: None
) -> tuple[Array, bool]:
    """The times, NaN where a cell holds none, and whether a year had only two digits."""
    times, open_fields, open_rows = [], [], []
    offset, dotted, short_years = 0, True, False
    for texts in blocks:
        hours = np.full(len(texts), np.nan)
        for shape in _shapes(texts, _DATES):
            year, month, day = np.broadcast_arrays(
                shape.number("y"), shape.month(), shape.number("d")
            )
            hours[shape.rows] = shape.hours()
            if len(shape.word("y")) == 2:
                short_years = True
            else:
                year = np.where(year < 100, LAST_YEAR + 1, year)
            if shape.word("mark"):
                dotted &= shape.word("mark") == "."
                open_fields.append(np.stack([year, month, day]))
                open_rows.append(offset + shape.rows)
            else:
                hours[shape.rows] += day_hours(year, month, day)
        times.append(hours)
        offset += len(texts)
    result = np.concatenate(times)
    if open_rows:
        rows = np.concatenate(open_rows)
        by_row = np.argsort(rows, kind="stable")
        fields = np.hstack(open_fields)[:, by_row]
        result[rows[by_row]] += _settle_order(fields, dotted, order, warn)
    return result, short_years


def read_year_first(blocks: Iterable[Texts]) -> Array:
    """The year, month, day and hours of dates such as 0350-02-30 06:00, whatever the calendar."""
    parts = []
    for texts in blocks:
        parts.append(np.full((4, len(texts)), np.nan))
        for shape in _shapes(texts, _DATES[:2]):
            parts[-1][:, shape.rows] = [*map(shape.number, "ymd"), shape.hours()]
    return np.hstack(parts)


def date_text(hours: float) -> str:
    return str(np.datetime64(round(hours * 60), "m")).replace("T", " ")


def in_calendar(hours: Array) -> Array:
    """Times to the second; NaN outside the years that a record can have."""
    low, high = (8766.0 * (year - 1970) for year in (FIRST_YEAR, LAST_YEAR + 1))
    return np.round(np.where((hours >= low) & (hours <= high), hours, np.nan) * 3600) / 3600
