"""Which of a column's numbers are measurements, and their standard unit."""

from dataclasses import dataclass

import numpy as np

from core.arrays import Array, Mask
from core.errors import InputError
from core.parameters import parse_number
from core.records.finding.quantities import DIRECTION, HEIGHT, HS, PERIOD, PERIODS, RANGES
from core.records.finding.source import Column, Faults
from core.records.options import AUTO, ReadOptions
from core.records.spelling.units import standard_unit

_NINES = [10**digits - 10.0**-decimals for digits in (2, 3) for decimals in range(4)]
_CODES = np.round([*_NINES, 9999, 9999.9, 9999.99, 99999, 999999, 32767, 32768, 65535], 3)
_FILL = 1e15
_TOLERATED_SHARE = 0.05


@dataclass(frozen=True)
class Cleaned:
    """`values` is NaN wherever one of the `faults` holds; `absent` marks blanks and codes."""

    values: Array
    faults: Faults
    absent: Mask
    notes: tuple[str, ...]


def unit_of(column: Column) -> tuple[str, float]:
    """The unit that the column is kept in, and the factor to it. Unknown quantities keep theirs."""
    if column.quantity is None:
        return column.unit, 1.0
    if column.is_frequency:
        return PERIOD, 1.0
    unit, factor = standard_unit(column.unit or column.quantity.unit)
    return (unit, factor) if unit == column.quantity.unit else (column.unit, 1.0)


def conversion_notes(column: Column) -> list[str]:
    unit, factor = unit_of(column)
    if column.is_frequency:
        return [f"{column.name} is a frequency in {column.unit}, and was inverted to a period."]
    if column.quantity in (HS, *PERIODS) and kind_of(column) is None:
        return [f"The unit of {column.name}, {unit!r}, is not known; state it, to convert it."]
    return [f"{column.name} was converted from {column.unit} to {unit}."] * (factor != 1)


def kind_of(column: Column) -> str | None:
    """The standard unit of a known quantity, if it is kept in that unit."""
    unit = unit_of(column)[0]
    return unit if column.quantity is not None and unit == column.quantity.unit else None


def _like_codes(values: Array) -> Mask:
    suspects = np.flatnonzero(np.abs(values) > 98)
    like = np.zeros(len(values), bool)
    # Rounded, as a code may have passed through single precision.
    size = np.minimum(np.abs(values[suspects]), _FILL)
    like[suspects] = np.isin(np.round(size, 3), _CODES) | (size >= _FILL)
    return like


def _codes_apart(values: Array, name: str) -> tuple[Mask, list[str]]:
    """In an unknown quantity 99 may be real: it is a code only if it stands apart from the rest."""
    like = _like_codes(values)
    rest = values[~like & np.isfinite(values)]
    if not like.any() or not len(rest):
        return like, []
    low, high = rest.min(), rest.max()
    codes, notes = np.abs(values) >= _FILL, []
    for code, count in zip(*np.unique(values[like & ~codes], return_counts=True), strict=True):
        distance = max(code - high, low - code)
        if distance > (0.05 if count >= 3 else 0.5) * (high - low):
            codes |= values == code
        elif distance > 0.05 * (high - low):
            notes.append(
                f"{code:g}, the most extreme value of {name}, was kept. If it means no value, "
                "give it as a missing code."
            )
    return codes, notes


def _codes_outside(values: Array, outside: Mask, kind: str) -> Mask:
    """In a known quantity: nines that it cannot be, and any one impossible value that recurs."""
    if kind == DIRECTION and np.any((values > 180) & ~outside):
        outside = outside | (values < 0)  # They run from 0 to 360, so -9 or -99 is no direction.
    codes = _like_codes(values) & outside
    others = outside & ~codes
    recurs = others.sum() >= 3 and len(np.unique(values[others])) == 1
    return outside if recurs else codes


def lone_peak(values: Array, name: str) -> list[str]:
    """The largest value steers the fit of the tail, so a spike or a code such as 9.99 matters."""
    top = values.max(initial=0)
    rest = values[values < top]
    if len(rest) < 100:
        return []
    repeats = len(values) - len(rest)
    if top < (1.1 if repeats >= 5 and round(top, 3) in (9.9, 9.99, 9.999) else 1.6) * rest.max():
        return []
    return [
        f"The largest {name}, {top:g} in {repeats:,} of the rows, stands far above the next, "
        f"{rest.max():g}. It was kept; if it is a fault, exclude it or give it as a missing code."
    ]


def _stated_codes(options: ReadOptions) -> list[float]:
    try:
        return [parse_number(word.rstrip(",;")) for word in options.missing.split()]
    except InputError as error:
        raise InputError(f"Missing codes: {error}", "missing") from error


def clean(
    values: Array,
    column: Column,
    options: ReadOptions,
    role: str | None = None,
    trusted: Mask | None = None,
) -> Cleaned:
    """`role` is "x" or "y" for the two main columns, which must make sense as a whole.

    Only the `trusted` rows, if given, count toward that.
    """
    name, kind = column.name, kind_of(column)
    unit, factor = unit_of(column)
    codes = np.isin(values, _stated_codes(options))
    if column.is_frequency:
        is_real = (values > 1e-9) & ~codes & ~_like_codes(values)
        values = np.divide(1 / standard_unit(column.unit)[1], values, values.copy(), where=is_real)
    scaled = np.clip(values, -_FILL, _FILL) * factor
    impossible = np.zeros(len(values), bool)
    notes: list[str] = []
    if kind is None or factor != 1:
        apart, notes = _codes_apart(np.where(codes, np.nan, values), name)
        codes |= apart
    if kind is not None:
        low, high = RANGES[kind]
        outside = (scaled < low) | (scaled > high)
        codes |= _codes_outside(values, outside, kind)
        impossible = outside & ~codes
        measured = np.count_nonzero(np.isfinite(values) & ~codes)
        wrong = (impossible if trusted is None else impossible & trusted).sum()
        if role and wrong > max(_TOLERATED_SHARE * measured, min(3, measured - 1), 0):
            raise InputError(
                f"{impossible.sum():,} values of {name}, such as {values[impossible][0]:g}, cannot "
                f"be a {column.quantity and column.quantity.name} in {column.unit or unit}; give "
                "the right unit or the missing code, or choose another column",
                f"{role}_unit",
            )
    notes += conversion_notes(column)
    no_zeros = kind in (HEIGHT, PERIOD) if options.zeros == AUTO else options.zeros == "drop"
    faults = {
        f"{name} is missing": np.isnan(values),
        f"{name} is a missing-value code": codes,
        f"{name} is zero": (values == 0) & (no_zeros and (bool(role) or kind in (HEIGHT, PERIOD))),
        f"{name} is negative or impossibly large": impossible,
    }
    scaled[np.logical_or.reduce(list(faults.values()))] = np.nan
    if kind == DIRECTION:
        scaled = scaled % 360 % 360  # Twice, as a tiny negative angle first rounds to 360.
    return Cleaned(scaled, faults, np.isnan(values) | codes, tuple(notes))
