"""The operators and functions of the formula language. A new function is one entry in `FUNCTIONS`.

Each also bounds its result over ranges of its arguments (interval arithmetic), which is how the
design check finds a peak that lies between its sample points. NaN bounds mean "may be undefined".
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from core.arrays import Array, Mask

Range = tuple[Array, Array]


@dataclass(frozen=True)
class Operation:
    """One with `chains` takes two or more arguments, two at a time."""

    arguments: int
    value: Callable[..., Array]
    bounds: Callable[..., Range]
    chains: bool = False


def _hull(*values: Array) -> Range:
    low = high = values[0]
    for value in values[1:]:
        low, high = np.minimum(low, value), np.maximum(high, value)
    return low, high


def _unless(unknown: Mask, bounds: Range) -> Range:
    return np.where(unknown, np.nan, bounds[0]), np.where(unknown, np.nan, bounds[1])


def _holds_zero(a: Range) -> Mask:
    return (a[0] <= 0) & (a[1] >= 0)


def _corners(function: Callable[[Array, Array], Array], a: Range, b: Range) -> Range:
    # A constant is the same object at both ends, which saves half the work.
    firsts, seconds = (ends[:1] if ends[0] is ends[1] else ends for ends in (a, b))
    return _hull(*(function(first, second) for first in firsts for second in seconds))


def _magnitude(a: Range) -> Range:
    return np.maximum(np.maximum(a[0], -a[1]), 0), np.maximum(-a[0], a[1])


def _quotient(a: Range, b: Range) -> Range:
    return _unless(_holds_zero(b), _corners(np.divide, a, b))


def _power(a: Range, b: Range) -> Range:
    whole = (b[0] == b[1]) & (b[0] == np.round(b[0]))
    even = whole & (b[0] % 2 == 0)
    size = _magnitude(a)
    base = (np.where(even, size[0], a[0]), np.where(even, size[1], a[1]))
    unknown = ((a[0] < 0) & ~whole) | (_holds_zero(a) & (b[0] < 0))
    return _unless(unknown, _corners(np.power, base, b))


def _reaches(a: Range, angle: float, period: float) -> Mask:
    return np.floor((a[1] - angle) / period) >= np.ceil((a[0] - angle) / period)


def _wave(function: Callable[[Array], Array], crest: float) -> Operation:
    def bounds(a: Range) -> Range:
        low, high = _hull(function(a[0]), function(a[1]))
        return (
            np.where(_reaches(a, crest + np.pi, 2 * np.pi), -1.0, low),
            np.where(_reaches(a, crest, 2 * np.pi), 1.0, high),
        )

    return Operation(1, function, bounds)


def _tangent(a: Range) -> Range:
    return _unless(_reaches(a, np.pi / 2, np.pi), (np.tan(a[0]), np.tan(a[1])))


def _monotone(function: Callable[[Array], Array]) -> Operation:
    return Operation(1, function, lambda a: _hull(function(a[0]), function(a[1])))


def _rising_in_both(function: Callable[[Array, Array], Array], chains: bool = True) -> Operation:
    return Operation(2, function, lambda a, b: (function(a[0], b[0]), function(a[1], b[1])), chains)


def _of_magnitudes(operation: Operation) -> Operation:
    return Operation(
        operation.arguments,
        operation.value,
        lambda *ranges: operation.bounds(*map(_magnitude, ranges)),
        operation.chains,
    )


NEGATION = _monotone(np.negative)

OPERATORS: dict[str, Operation] = {
    "+": _rising_in_both(np.add, chains=False),
    "-": Operation(2, np.subtract, lambda a, b: (a[0] - b[1], a[1] - b[0])),
    "*": Operation(2, np.multiply, lambda a, b: _corners(np.multiply, a, b)),
    "/": Operation(2, np.divide, _quotient),
    "^": Operation(2, np.power, _power),
}

FUNCTIONS: dict[str, Operation] = {
    "abs": Operation(1, np.abs, _magnitude),
    "sqrt": _monotone(np.sqrt),
    "exp": _monotone(np.exp),
    "ln": _monotone(np.log),
    "log": _monotone(np.log),
    "log10": _monotone(np.log10),
    "sin": _wave(np.sin, np.pi / 2),
    "cos": _wave(np.cos, 0.0),
    "tan": Operation(1, np.tan, _tangent),
    "asin": _monotone(np.arcsin),
    "acos": _monotone(np.arccos),
    "atan": _monotone(np.arctan),
    "sinh": _monotone(np.sinh),
    "cosh": _of_magnitudes(_monotone(np.cosh)),
    "tanh": _monotone(np.tanh),
    "min": _rising_in_both(np.minimum),
    "max": _rising_in_both(np.maximum),
    "hypot": _of_magnitudes(_rising_in_both(np.hypot)),
    "pow": OPERATORS["^"],
}
