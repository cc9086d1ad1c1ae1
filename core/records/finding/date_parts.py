"""Dates whose year, month, day and hour each have a column."""

import math
import re
from collections.abc import Callable, Sequence

import numpy as np

from core.arrays import Array
from core.errors import InputError
from core.records.finding.quantities import HS, PERIODS, VAGUE
from core.records.finding.source import Column
from core.records.options import AUTO
from core.records.spelling.calendars import from_parts
from core.records.spelling.dates import clock_hours, day_hours
from core.records.spelling.headings import plain_name

Parts = dict[str, Column]

DATE = ("year", "month", "day")
CLOCK = ("hour", "minute", "second")
# JJ is a German year, but a French day: it comes last.
_NAMES = {
    "year": "y|yy|yyyy|yr|year|a?ar|jahr|jjjj|jaar|aa|aaaa|ano|anio|anyo|anno|an|annee"
    "|vuosi|rok|год|年 jj",
    "month": "m|mm|mo|mon|month|man[ea]d|mnd|monat|maand|mes|mese|mois|kk|месяц|月",
    "day": "d|dd|dy|day|dayofmonth|dag|tag|tt|dia|jour|jj|giorno|gg|pv|день|日",
    "day of year": "doy|dayofyear|yday|jday|julianday|yearday",
    "hour": "h|hh|hhmm|hr|hour|time|timme|stunde|std|uur|hora|heure|ora|klo?|час|時|时",
    "minute": "m|mm|mi|mn|min|minut(e|o|en|ter)?|minuut|分",
    "second": "ss|sec|second|sek(unde?)?|seg(undo)?",
}
_ORDERS = {"ymd": DATE, "dmy": DATE[::-1], "mdy": ("month", "day", "year")}
_HIGHEST = {"hour": 24, "minute": 59, "second": 59}
_LATEST_START = 4


def names_date_part(name: str) -> bool:
    return any(re.fullmatch(names.replace(" ", "|"), plain_name(name)) for names in _NAMES.values())


def _is_whole(values: Array, low: float, high: float) -> bool:
    return bool(np.mean((values >= low) & (values <= high) & (values == np.floor(values))) >= 0.9)


def named_parts(columns: Sequence[Column], sample: Callable[[Column], Array]) -> Parts:
    """MM is the month and mm the minute; if both are written alike, the first is the month."""
    parts: Parts = {}
    has_capitals = any(column.name == "MM" for column in columns)
    columns = sorted(columns, key=lambda one: has_capitals and one.name == "mm")
    names = {column: plain_name(re.sub(r" #\d+$", "", column.name)) for column in columns}
    for part, patterns in _NAMES.items():
        for column in (c for p in patterns.split() for c in columns if re.fullmatch(p, names[c])):
            values = sample(column)
            is_whole = np.mean(values == np.floor(values)) > 0.5
            is_direction = part == "day" and np.mean(values > 31) > 0.5  # Also written DD.
            if column not in parts.values() and not is_direction and (is_whole or "of" in part):
                parts[part] = column
                break
    return parts


def _span_if_in_sequence(values: dict[str, Array]) -> float | None:
    hours = values.get("hour", 0) + values.get("minute", 0) / 60 + values.get("second", 0) / 3600
    times = from_parts(values["year"], values["month"], values["day"], hours)[0]
    steps = np.diff(times[np.isfinite(times)])
    if np.isfinite(times).mean() < 0.9 or not len(steps):
        return None
    in_sequence = max(np.mean(steps >= 0), np.mean(steps <= 0)) > 0.95 and np.any(steps)
    return float(np.abs(steps).sum()) if in_sequence else None


def from_digits(numbers: Sequence[Array]) -> tuple[Array, str] | None:
    """The hours, and their pattern, of numbers that together spell a time: 201901 and 311530.

    Such numbers lose their leading zeros, so each is as wide as its largest.
    """
    if not all(_is_whole(values, 0, 1e8) for values in numbers):
        return None
    largest = [np.quantile(values[np.isfinite(values)], 0.999) for values in numbers]
    widths = [2 * math.ceil(len(f"{value:.0f}") / 2) for value in largest]
    for pattern in ("YYYYMMDDhhmmss", "YYMMDDhhmmss"):
        if not len(pattern) - 6 <= sum(widths) <= len(pattern) or pattern[: widths[0]] == "YYMM":
            continue
        ends = np.cumsum(widths).tolist()
        rest: Array = 10.0 ** (len(pattern) - np.array(ends)) @ np.array(numbers)
        second, minute, hour, day, month = (rest // 100.0**n % 100 for n in range(5))
        year = rest // 1e10
        hours = day_hours(year, month, day) + clock_hours(hour, minute, second)
        steps = np.diff(hours[np.isfinite(hours)])
        if np.isfinite(hours).mean() < 0.98 or not np.any(steps):
            continue
        # A station's number, taken as the hour, would leave most of each day bare.
        sizes = np.abs(steps[steps != 0])
        is_even = np.median(sizes) > 0.4 * np.mean(np.minimum(sizes, 24))
        # With the day first, each new day would be a new year.
        days = np.abs(np.diff(hours[np.isfinite(hours)] // 24))
        is_even &= np.mean(days > 300) <= 0.5 * np.mean(days > 0)
        if is_even and max(np.mean(steps >= 0), np.mean(steps <= 0)) > 0.95:
            return hours, " ".join(pattern[e - w : e] for e, w in zip(ends, widths, strict=True))
    return None


def unnamed_parts(columns: Sequence[Column], head: Callable[[Column], Array], order: str) -> Parts:
    """Neighbouring columns of whole numbers that run on as dates do, in their `head` rows."""
    columns = columns[:-2]
    for start in range(min(len(columns) - 2, _LATEST_START)):
        date = columns[start : start + 3]
        if any(c.quantity in (HS, *PERIODS) and c.rank < VAGUE for c in date):
            continue
        if not all(_is_whole(head(column), 0, 9999) for column in date):
            continue
        clock: Parts = {}
        for part, column in zip(CLOCK, columns[start + 3 :], strict=False):
            if not _is_whole(head(column), 0, _HIGHEST[part]):
                break
            clock[part] = column
        readings = {name: dict(zip(o, date, strict=True)) | clock for name, o in _ORDERS.items()}
        if all(map(_is_whole, map(head, date), (1900, 1, 1), (2200, 12, 31))):
            return readings["ymd"]
        spans = {
            name: span
            for name, parts in readings.items()
            if len(head(date[0])) >= 10 or _is_whole(head(parts["year"]), 1900, 2200)
            if (span := _span_if_in_sequence({p: head(c) for p, c in parts.items()}))
        }
        # In a wrong order, each new day would jump a month or a year.
        best = [name for name, span in spans.items() if span < 2 * min(spans.values())]
        if order in spans or len(best) == 1:
            return readings[order if order in spans else best[0]]
        if best and order == AUTO:
            raise InputError(
                f"the columns from {date[0].heading!r} hold dates, but not in an order that can "
                "be told; choose the date order",
                "date_order",
            )
    return {}
