"""Finding the time among a table's columns."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from core.arrays import Array, Indices
from core.errors import InputError
from core.progress import Progress, portion
from core.records.finding.date_parts import (
    CLOCK,
    DATE,
    Parts,
    from_digits,
    named_parts,
    unnamed_parts,
)
from core.records.finding.layout import Layout
from core.records.finding.quantities import VAGUE
from core.records.finding.source import Column, find_column
from core.records.formats.cells import Sheet, spread
from core.records.options import NONE, ReadOptions
from core.records.spelling import calendars, dates
from core.records.spelling.headings import plain_name, words_of
from core.records.spelling.numbers import Texts, is_missing, is_number

# A column of such a name must hold times. Those with the words below may.
_TIME_NAME = re.compile(r"(valid|obs|utc)?(date|time|datetime|timestamp|dato|datum|tid|zeit)(utc)?")
_TIME_WORDS = re.compile(
    r"epoch|unix|posix|elapsed|time|date|\b(t|ts|utc|gmt|m?jd|julian|serial|hours?|days?|seconds"
    r"|minutes|fecha|tiempo|temps|tempo|tijd|zeit|tid|(dec(imal)? ?)?year)\b"
)
_LEAD = re.compile(r"(forecast|fc)?(step|lead(time)?)|forecast(hour|period)|fhr")
_CENTURY_NOTE = (
    f"Years with two digits were read as 19{dates.CENTURY_TURNS_AT} to "
    f"20{dates.CENTURY_TURNS_AT - 1}."
)
_SERIAL = "spreadsheet day numbers"
# What a plain number in a time column can be: its range, its unit in hours, and its value in 1970.
_COUNTS = {
    _SERIAL: (10_000, 80_000, 24, 25_569),
    "MATLAB day numbers": (690_000, 770_000, 24, 719_529),
    "Julian dates": (2_400_000, 2_500_000, 24, 2_440_587.5),
    "seconds since 1970": (1e8, 5e9, 1 / 3600, 0),
    "milliseconds since 1970": (1e11, 5e12, 1 / 3.6e6, 0),
    "microseconds since 1970": (1e14, 5e15, 1 / 3.6e9, 0),
    "nanoseconds since 1970": (1e17, 5e18, 1 / 3.6e12, 0),
}
_FROM_1904, _MODIFIED_JULIAN = 24_107, 40_587
_HEAD_ROWS = 3_000
_MOST_REPEATS = 0.25
_DIGIT_NAMES = re.compile(r"(cc|yy|aa|jj|mm|dd|tt|hh|nn|mi|ss|year|month|day|hour|date|time)+")


@dataclass(frozen=True)
class Times:
    """`is_elapsed` times count from an unknown start. `leads` are a forecast's hours ahead."""

    columns: tuple[Column, ...] = ()
    hours: Array | None = None
    notes: tuple[str, ...] = ()
    calendar: str = ""
    is_elapsed: bool = False
    leads: Array | None = None


def _unit_hours(column: Column) -> float | None:
    words = [column.unit, *reversed(words_of(column.heading))]
    return next(filter(None, map(calendars.hours_in, words)), None)


def _countable(values: Array) -> Array:
    """Without fill values, which are larger than even a count of nanoseconds."""
    return np.where(np.abs(values) < 1e19, values, np.nan)


def _resolution(values: Array) -> float:
    """The last decimal that the numbers were written with; none for whole ones."""
    some = values[np.isfinite(values)][:_HEAD_ROWS]
    places = next((n for n in range(9) if np.array_equal(np.round(some, n), some)), 0)
    return 10.0**-places if places else 0.0


def _repeats(hours: Array | None) -> float:
    """The share of the rows that have no time of their own."""
    return 1.0 if hours is None else float(np.mean(~(np.abs(np.diff(hours, prepend=np.inf)) > 0)))


class _Finder:
    def __init__(self, sheet: Sheet, layout: Layout, options: ReadOptions, progress: Progress):
        self.sheet, self.grid, self.layout = sheet, sheet.grid, layout
        self.order, self.progress = options.date_order, progress
        self.sample = spread(layout.rows, 60)
        self.parts = named_parts(layout.columns, lambda one: self.glance(one, self.sample))

    def texts(self, column: Column) -> list[str]:
        texts = self.grid.texts(column.position, self.sample)
        return [text for text in texts if not is_missing(text)]

    def mostly(self, column: Column, test: Callable[[str], bool]) -> bool:
        texts = self.texts(column)
        return 2 * sum(map(test, texts)) > len(texts)

    def numbers(self, column: Column) -> Array:
        progress = portion(self.progress, 0.5, 0.5)
        return _countable(self.sheet.numbers(column.position, self.layout.rows, progress)[0])

    def glance(self, column: Column, rows: Indices) -> Array:
        """At a column that may not be used, so its spelling is no reason to stop."""
        try:
            return _countable(self.sheet.numbers(column.position, rows)[0])
        except InputError:
            return np.full(len(rows), np.nan)

    def blocks(self, column: Column, done: float) -> Iterator[Texts]:
        return self.grid.blocks(column.position, self.layout.rows, portion(self.progress, done, 1))

    def holds_dates(self, column: Column) -> bool:
        if not self.mostly(column, dates.is_date):
            return False
        if not self.mostly(column, is_number):
            return True
        hours, _ = dates.read_dates(self.grid.blocks(column.position, self.sample), "ymd")
        return bool(np.isfinite(hours).mean() > 0.8)

    def time_of_day(self, parts: Parts, date: list[Column]) -> tuple[list[Column], Array | float]:
        others = [column for column in self.layout.columns if column not in date]
        for column in others:
            if self.mostly(column, dates.is_clock):
                return [column], dates.read_clocks(self.blocks(column, 1))
        used = {part: parts[part] for part in CLOCK if parts.get(part) in others}
        if "hour" not in used:
            return [], 0.0
        values = {part: self.numbers(column) for part, column in used.items()}
        if len(used) == 1 and np.mean(values["hour"] >= 100) > 0.4:  # Written as 1330.
            values["hour"], values["minute"] = np.divmod(values["hour"], 100)
        hours = dates.clock_hours(values["hour"], values.get("minute", 0), values.get("second", 0))
        return list(used.values()), hours

    def from_parts(self, parts: Parts) -> Times | None:
        names = DATE if set(DATE) <= set(parts) else ("year", "day of year")
        if not set(names) <= set(parts):
            return None
        date = [parts[part] for part in names]
        year, *rest = (self.numbers(column) for column in date)
        clock, hours = self.time_of_day(parts, date)
        if len(rest) == 1:
            days = np.where((rest[0] >= 1) & (rest[0] < 367), rest[0] - 1, np.nan)
            hours = calendars.snapped(24 * days, 24 * _resolution(days)) + hours
            rest = [np.ones(len(year))] * 2
        in_full = all(len(text) == 4 for text in self.texts(date[0]))
        hours, calendar = calendars.from_parts(year, rest[0], rest[1], hours, in_full)
        # NDBC wrote two digits until 1998, so those years need no warning.
        doubtful = np.any((year < 70) & (hours > -1e6))
        return Times((*date, *clock), hours, (_CENTURY_NOTE,) * bool(doubtful), calendar)

    def with_time_of_day(self, column: Column, hours: Array, notes: tuple[str, ...]) -> Times:
        if np.any(hours[np.isfinite(hours)] % 24):
            return Times((column,), hours, notes)
        parts = {p: c for p, c in self.parts.items() if c.name.casefold() != "h"}
        clock, extra = self.time_of_day(parts, [column])
        return Times((column, *clock), hours + extra, notes)

    def from_dates(self, column: Column) -> Times:
        notes: list[str] = []
        hours, short_years = dates.read_dates(self.blocks(column, 0), self.order, notes.append)
        if np.isnan(hours).mean() > 0.001:  # They may be a model's dates.
            year, month, day, clock = dates.read_year_first(self.blocks(column, 1))
            found = self.with_time_of_day(column, clock, ())
            assert found.hours is not None
            model, calendar = calendars.from_parts(year, month, day, found.hours, in_full=True)
            if np.isfinite(model).sum() > np.isfinite(hours).sum():
                return replace(found, hours=model, calendar=calendar)
        return self.with_time_of_day(column, hours, (*notes, *[_CENTURY_NOTE] * short_years))

    def from_neighbours(self, first: Column) -> Times | None:
        """A date in this column, whose digits go on in the next ones until no time is repeated."""
        some = self.glance(first, self.sample)
        if np.mean((some >= 100) & (some == np.floor(some))) < 0.9:
            return None
        used, numbers = [first], [self.glance(first, self.layout.rows)]
        times, repeats = None, 1.0
        for column in self.layout.columns[first.position + 1 :][:4]:
            is_other = column.rank < VAGUE and column not in self.parts.values()
            if is_other or repeats < _MOST_REPEATS or _LEAD.match(plain_name(column.name)):
                break
            used.append(column)
            numbers.append(self.glance(column, self.layout.rows))
            if (found := from_digits(numbers)) and _repeats(found[0]) < repeats:
                names = " and ".join(repr(each.heading) for each in used)
                is_named = all(_DIGIT_NAMES.fullmatch(plain_name(each.name)) for each in used)
                is_named &= bool(re.match("cc|yy|aa|year|date", plain_name(first.name)))
                notes = (f"The time was read from the digits of {names}, as {found[1]}.",)
                times = Times(tuple(used), found[0], () if is_named else notes)
                repeats = _repeats(found[0])
        return times

    def with_more_digits(self, times: Times) -> Times:
        """Dates without their time of day repeat."""
        if (repeats := _repeats(times.hours)) < _MOST_REPEATS:
            return times
        other = self.from_neighbours(times.columns[0])
        return other if other and _repeats(other.hours) < repeats else times

    def from_count(self, column: Column) -> Times:
        values, heading = self.numbers(column), column.heading.casefold()
        known, resolution = values[np.isfinite(values)], _resolution(values)
        if units := calendars.SINCE.search(f"{column.heading}) {column.unit}"):
            return Times((column,), calendars.counted_since(values, units[0], "", resolution))
        stated = _unit_hours(column)
        for kind, (low, high, unit, at_1970) in _COUNTS.items():
            if np.sum((known > low) & (known < high)) <= 0.95 * len(known):
                continue
            # Whole numbers that count up by one may as well be hours or row numbers.
            if stated not in (None, unit) or (
                unit == 24 and not np.any(known % 1) and not re.search("dat|jd", heading)
            ):
                continue
            if kind == _SERIAL and re.search("mjd|modified", heading):
                kind, at_1970 = "modified Julian dates", _MODIFIED_JULIAN
            elif kind == _SERIAL and self.sheet.counts_from_1904:
                kind, at_1970 = f"{kind} from 1904", _FROM_1904
            hours = (np.where((values > low) & (values < high), values, np.nan) - at_1970) * unit
            hours = np.round(calendars.snapped(hours, resolution * unit) * 60) / 60
            note = f"The numbers in {column.heading!r} were read as {kind}."
            return self.with_time_of_day(column, hours, (note,))
        rises = len(known) > 1 and abs(np.mean(np.sign(np.diff(known)))) > 0.8
        if stated and rises:
            hours = calendars.snapped(values * stated, resolution * stated)
            return Times((column,), hours, is_elapsed=True)
        if rises and np.any(known % 1) and known.min() > 1800 and known.max() < 2200:
            ones, years = np.ones(len(values)), np.floor(values)
            start, end = (dates.day_hours(years + n, ones, ones) for n in (0, 1))
            hours = calendars.snapped(start + (values - years) * (end - start), resolution * 8784)
            return Times((column,), hours, (f"{column.heading!r} was read as decimal years.",))
        return Times((column,), None, (f"The numbers in {column.heading!r} are not dates.",))

    def from_column(self, column: Column) -> Times:
        if self.holds_dates(column):
            return self.from_dates(column)
        if self.mostly(column, is_number):
            return self.from_count(column)
        example = next(iter(self.texts(column)), "")
        raise InputError(
            f"{example!r} in the column {column.heading!r} is not a date; write dates like "
            "2024-01-31 15:00, or choose none as the time",
            "time",
        )

    def forecast(self, times: Times, others: list[Column]) -> Times:
        """The rows of one forecast share its start, and differ in their lead."""
        if times.hours is None or len(times.columns) > 2:
            return times
        if "valid" in times.columns[0].name.casefold():
            starts = self.from_dates(others[0]).hours if others else None
            return times if starts is None else replace(times, leads=times.hours - starts)
        lead = next((c for c in self.layout.columns if _LEAD.match(plain_name(c.name))), None)
        if lead is None or np.mean(np.diff(times.hours, append=0) == 0) < 0.4:
            return times
        leads = self.numbers(lead) * (_unit_hours(lead) or 1)
        note = f"{lead.heading!r} was added to the time, as a forecast's hours ahead."
        return Times((*times.columns, lead), times.hours + leads, (*times.notes, note), leads=leads)

    def guess(self) -> Times:
        columns = self.layout.columns
        dated = [column for column in columns if self.holds_dates(column)]
        if dated:
            best = max(dated, key=lambda c: ("valid" in c.name.casefold(), len(set(self.texts(c)))))
            found = self.forecast(self.from_dates(best), [c for c in dated if c != best])
            return found if found.leads is not None else self.with_more_digits(found)
        head = cache(lambda column: self.glance(column, self.layout.rows[:_HEAD_ROWS]))
        if times := self.from_parts(self.parts):
            return times
        if times := self.from_parts(parts := unnamed_parts(columns, head, self.order)):
            names = ", ".join(f"{column.heading!r} as the {part}" for part, column in parts.items())
            is_evident = not self.layout.has_header and np.nanmedian(head(parts["year"])) > 1900
            notes = () if is_evident else (f"The date was found by its values: {names}.",)
            return replace(times, notes=(*times.notes, *notes))
        if times := next(filter(None, map(self.from_neighbours, columns[:4])), None):
            return times
        undated = Times()
        for column in sorted(columns, key=lambda column: "dat" not in column.name.casefold()):
            if _TIME_NAME.fullmatch(plain_name(column.name)) and self.texts(column):
                undated = self.from_column(column)
                if undated.hours is not None:
                    return undated
            elif len(columns) > 2 and (times := self.if_counting(column)):
                return times
        return undated

    def if_counting(self, column: Column) -> Times | None:
        """A column that may be a time by its name, and is one by its numbers."""
        name = " ".join(words_of(column.name))
        is_named = bool(_TIME_WORDS.search(name)) and self.mostly(column, is_number)
        # No measurement is as large as a count of seconds since 1970.
        if not is_named and not np.all(self.glance(column, self.sample) > 1e8):
            return None
        times = self.from_count(column)
        if times.hours is None or (steps := np.diff(times.hours)).size < 2:
            return None
        # T (s) is a period, and Hour an hour of the day, unless they count on in sea states.
        counts_on = np.mean(np.abs(steps) >= 1 / 60) > 0.8 and not np.any(steps < 0)
        return times if counts_on or (is_named and not times.is_elapsed) else None


def find_times(sheet: Sheet, layout: Layout, options: ReadOptions, progress: Progress) -> Times:
    if options.time is not None and options.time.casefold() == NONE:
        return Times()
    finder = _Finder(sheet, layout, options, progress)
    if options.time is None:
        return finder.guess()
    column = find_column(layout.columns, options.time, "time")
    times = finder.from_parts(finder.parts) if column in finder.parts.values() else None
    return times or finder.with_more_digits(finder.from_column(column))
