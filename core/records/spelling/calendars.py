"""Model calendars and years, and times that were stored too coarsely.

All times lie on the real calendar's axis. A model's month is stretched over the real month of the
same name, so that seasons hold, and no gap opens within a storm.
"""

import re

import numpy as np

from core.arrays import Array, Indices
from core.errors import InputError
from core.records.spelling.dates import FIRST_YEAR, LAST_YEAR, date_text, day_hours, in_calendar

REAL_CALENDARS = ("", "standard", "gregorian", "proleptic_gregorian")
SINCE = re.compile(r"([a-z]+)[ _]+(?:since|after|from)[ _]+(-?\d{1,4}\b[^)\]]*)", re.IGNORECASE)
_EPOCH = "hours since 1970-01-01"
_HOURS = {
    "d|days?": 24,
    "h|hrs?|hours?": 1,
    "mins?|minutes?": 1 / 60,
    "s|secs?|seconds?": 1 / 3600,
    "ms|msecs?|milliseconds?": 1 / 3.6e6,
    "us|microseconds?": 1 / 3.6e9,
    "ns|nanoseconds?": 1 / 3.6e12,
}
_ROUND_MINUTES = (1440, 720, 360, 180, 120, 60, 30, 20, 15, 10, 5, 1)
_MODEL_HOURS = (-1970 * 8784.0, 7900 * 8640.0)


def hours_in(unit: str) -> float | None:
    return next((n for names, n in _HOURS.items() if re.fullmatch(names, unit.lower())), None)


def months_of(hours: Array) -> Indices:
    """Counted from January 1970."""
    return np.round(hours * 3600).astype("M8[s]").astype("M8[M]").astype(np.intp)


def month_starts(months: Indices, calendar: str = "") -> Array:
    """On the calendar's own axis of hours."""
    if not calendar:
        return months.astype("M8[M]").astype("M8[h]").astype(float)
    import cftime

    dates = [
        cftime.datetime(1970 + month // 12, month % 12 + 1, 1, calendar=calendar)
        for month in months.tolist()
    ]
    return np.asarray(cftime.date2num(dates, _EPOCH, calendar), float)


def moved(hours: Array, source: str, target: str) -> Array:
    """From one calendar's axis to another's. "" is the real one."""
    known = hours[np.isfinite(hours)]
    if source == target or not len(known):
        return hours
    month = float(np.diff(month_starts(np.array([0, 48]), source))[0]) / 48
    first, last = int(known.min() / month) - 4, int(known.max() / month) + 4
    months = np.arange(max(first, -1969 * 12) if "julian" in (source, target) else first, last)
    hours = np.interp(hours, month_starts(months, source), month_starts(months, target))
    return np.round(hours * 3600) / 3600


def model_date_text(hours: float, calendar: str) -> str:
    """The date as the record's own calendar has it."""
    if not calendar:
        return date_text(hours)
    import cftime

    own = round(moved(np.array([hours]), "", calendar)[0] * 60) / 60
    return str(cftime.num2date(own, _EPOCH, calendar).strftime("%Y-%m-%d %H:%M"))


def plausible(hours: Array) -> Array:
    """To the second. Among real dates, a year such as 219 is a slip; among a model's it is not."""
    real = in_calendar(hours)
    if 2 * np.isfinite(real).sum() >= np.isfinite(hours).sum() and np.isfinite(real).any():
        # A long run may well pass out of the real years, but then step by step.
        outside = np.isfinite(hours) & np.isnan(real)
        if not outside.any() or np.nanmax(np.abs(np.diff(hours)), initial=0) > 8784:
            return real
    inside = (hours > _MODEL_HOURS[0]) & (hours < _MODEL_HOURS[1])
    return np.round(np.where(inside, hours, np.nan) * 3600) / 3600


def snapped(hours: Array, resolution: float) -> Array:
    """The regular times that were meant, if rounding to this resolution explains the rest."""
    known = hours[np.isfinite(hours)]
    if len(known) < 3 or resolution < 1 / 3600:
        return hours
    for step in (minutes / 60 for minutes in _ROUND_MINUTES if minutes / 60 > 1.5 * resolution):
        turn = np.exp(2j * np.pi * (known[:5000] % step) / step).mean()
        for phase in (0, round(float(np.angle(turn)) / (2 * np.pi) * step * 60) / 60):
            slack = 0.51 * resolution + min(1 / 120, resolution / 4) * bool(phase)
            if np.abs((known - phase + step / 2) % step - step / 2).max() <= slack:
                return np.round((hours - phase) / step) * step + phase
    return hours


def counted_since(values: Array, units: str, calendar: str = "", resolution: float = 0) -> Array:
    """Times by the CF conventions, such as "days since 1950-01-01"."""
    import cftime

    try:
        match = SINCE.search(units)
        assert match
        is_monthly = calendar == "360_day" and match[1].lower().startswith("month")
        unit = 720 if is_monthly else hours_in(match[1])
        assert unit
        origin = re.sub(r"^\d{4}$", r"\g<0>-01-01", match[2].strip())
        start = cftime.num2date(0, f"hours since {origin}", calendar or "standard")
        offset = float(cftime.date2num(start, _EPOCH, calendar or "standard"))
    except (AssertionError, ValueError, TypeError, OverflowError) as error:
        kind = f" of the calendar {calendar[:30]!r}" * (calendar not in REAL_CALENDARS)
        raise InputError(
            f"its times in {units[:80]!r}{kind} cannot be read; choose none as the time", "time"
        ) from error
    hours = plausible(snapped(offset + values * unit, resolution * unit))
    return moved(hours, model_calendar(calendar), "")


def model_calendar(calendar: str) -> str:
    aliases = {"365_day": "noleap", "366_day": "all_leap"}
    return "" if calendar in REAL_CALENDARS else aliases.get(calendar, calendar)


def from_parts(
    year: Array, month: Array, day: Array, hours: Array | float, in_full: bool = False
) -> tuple[Array, str]:
    """The times, and the calendar that the dates show. `in_full` years are never two-digit ones."""
    years = year[np.isfinite(year)]
    # A model counts on from 39 to 40 and from 99 to 100, where two-digit years would jump.
    if not in_full and np.any(years < 100):
        in_full = bool(np.any(years == 100) or (np.any(years == 39) and np.any(years == 40)))
    is_model = 2 * np.sum((years < FIRST_YEAR) & (in_full | (years >= 100))) > len(years)
    leaves_real_years = np.any(years == FIRST_YEAR - 1) or np.any(years == LAST_YEAR + 1)
    is_model = is_model or leaves_real_years or 2 * np.sum(years > LAST_YEAR) > len(years)
    if is_model or in_full:  # The real calendar repeats every 400 years.
        cycles = np.where((year >= 0) & (year < 9800), year // 400 - 5, np.nan)
        cycles = cycles if is_model else np.where(year < 100, np.nan, 0)
    else:
        cycles = np.zeros(len(year))
    year, shift = year - 400 * cycles, 146_097 * 24 * cycles
    days = day_hours(year, month, day) + shift
    unreal = set(day[np.isnan(days) & (month == 2)].tolist())
    if 30 in unreal and np.any((month == 2) & (day == 29)) and not np.any(day == 31):
        calendar, last_day = "360_day", np.full(len(day), 30)
    elif len(set(year[np.isnan(days) & (month == 2) & (day == 29)].tolist())) > 2:
        calendar, last_day = "all_leap", np.where(np.isfinite(days), 31, 29)
    else:
        return days + hours, ""
    firsts = day_hours(year, month, np.ones(len(day))) + shift
    own = moved(firsts, "", calendar) + 24 * np.where(
        (day >= 1) & (day <= last_day), day - 1, np.nan
    )
    return moved(own + hours, calendar, ""), calendar
