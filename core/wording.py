"""Numbers and return periods in words."""

import math
import re
from collections.abc import Iterable

from core.variables import HOURS_PER_YEAR

_LONG_NAME = 30
_UNITS = (("year", 1.0), ("day", 365.25), ("hour", HOURS_PER_YEAR))


def rounded(value: float, digits: int = 2) -> str:
    """To this many significant digits, in plain notation where that reads well."""
    if not 1e-3 <= value < 1e9:
        return f"{value:.{digits - 1}e}" if 0 < value < math.inf else f"{value:g}"
    value = float(f"{value:.{digits}g}")
    return f"{value:,.{max(digits - 1 - math.floor(math.log10(value)), 0)}f}"


def period_text(*years: float, digits: int = 3) -> str:
    """A return period or other span, or a range of two: '25 years', '8.3 to 9.1 days'."""
    unit, per_year = next((each for each in _UNITS if years[0] * each[1] >= 0.5), _UNITS[-1])
    numbers = (rounded(round(each * per_year, 2) or each * per_year, digits) for each in years)
    short = (re.sub(r"\.0*$|(\.\d*[1-9])0+$", r"\1", number) for number in numbers)
    text = " to ".join(dict.fromkeys(short))
    return f"{text} {unit}{'s' if text != '1' else ''}"


def in_greek(text: str) -> str:
    """Files and options spell out the parameters that formulas write as Greek letters."""
    return re.sub(r"\b(mu|sigma)\b", lambda name: {"mu": "μ", "sigma": "σ"}[name[0]], text)


def with_band(value: float, unit: str, *ends: float) -> str:
    """Such as '11.2 m (9.4 to 14.6)': three digits of the largest, and as many decimals in all."""
    size = max(1e-9, *(abs(each) for each in (value, *ends)))
    decimals = max(2 - math.floor(math.log10(size)), 0)
    text = f"{value:.{decimals}f} {unit}".rstrip()
    return f"{text} ({ends[0]:.{decimals}f} to {ends[1]:.{decimals}f})" if ends else text


def counted(number: int, noun: str) -> str:
    """Such as '1 file' or '1,200 files'."""
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def listed(words: Iterable[str]) -> str:
    """Such as '1, 10 and 50'."""
    *first, last = words
    return f"{', '.join(first)} and {last}" if first else last


def told_apart(name: str, others: Iterable[str]) -> str:
    """A long name without the parts, up to a comma, that it begins with like any of the others."""
    parts = name.split(", ")
    heads = [each.split(", ") for each in others if each != name]
    start = sum(any(own[:n] == parts[:n] for own in heads) for n in range(1, len(parts)))
    return f"…, {', '.join(parts[start:])}" if start and len(name) > _LONG_NAME else name


def uncapital(sentence: str) -> str:
    """For one that begins with a plain word."""
    return sentence[:1].lower() + sentence[1:]
