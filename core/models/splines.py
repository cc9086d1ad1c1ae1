"""Cubic B-splines in ln y, with evenly spaced coefficients from `first` to `last`.

Below `first` the coefficients repeat, and above `last` they go on at `slope`. So a curve levels
off, or straightens, without a kink.
"""

from functools import lru_cache

import numpy as np

from core.arrays import Array, Indices

SPLINE_SIZE = 10
SPLINE_RULE = (
    "Uniform cubic B-splines. c1 stands at ln(first) and c10 at ln(last). Below that c1 repeats; "
    "above it the coefficients rise by slope for each unit of the logarithm."
)
BLENDED = 4
BLEND_NAMES = (
    *("first", "last", "slope", "m slope"),
    *(f"{curve}{n + 1}" for curve in "mscdef" for n in range(SPLINE_SIZE)),
)
BLEND_RULE = (
    "Four such splines, c to f, are weighted by the cubic Bernstein polynomials of "
    "t = (1 + tanh(r / 3)) / 2. Here r = (u − m) / exp(s) says how unusual the first variable u "
    "is at that value of the second, and m and s are splines too."
)
_POWERS = np.array([[1, 4, 1, 0], [-3, 0, 3, 0], [3, -6, 3, 0], [-1, 3, -3, 1]]) / 6
_WINDOWS = np.add.outer(np.arange(4), np.arange(SPLINE_SIZE + 2))


def knot_step(first: float, last: float) -> float:
    return float(np.log(last / first)) / (SPLINE_SIZE - 1)


@lru_cache(maxsize=512)
def _pieces(rise: float, coefficients: tuple[float, ...]) -> Array:
    """The polynomial of each interval, as a column. The last is a straight line."""
    beyond = (coefficients[-1] + rise * steps for steps in (1, 2, 3))
    padded = np.array([*coefficients[:1] * 2, *coefficients, *beyond])
    pieces = _POWERS @ padded[_WINDOWS]
    pieces[2:, -1] = 0
    return pieces


def _located(y: Array, first: float, last: float) -> tuple[Indices, Array]:
    """The interval of each value, and how far through it the value is."""
    step = knot_step(first, last)
    place = np.log(np.fmax(y * (np.exp(step) / first), 1)) / step
    interval = np.minimum(place, SPLINE_SIZE + 1).astype(np.intp)
    return interval, place - interval


def _cubic(pieces: Array, interval: Indices, share: Array) -> Array:
    c0, c1, c2, c3 = pieces.take(interval, axis=-1)
    return c0 + share * (c1 + share * (c2 + share * c3))


def spline(y: Array, first: float, last: float, slope: float, *coefficients: float) -> Array:
    return _cubic(_pieces(slope * knot_step(first, last), coefficients), *_located(y, first, last))


def blend_weights(anomaly: Array) -> list[Array]:
    """Positive, and adding up to 1: a blend stays between its curves, however far out."""
    t = 0.5 + 0.5 * np.tanh(anomaly / 3)
    s = 1 - t
    return [s * s * s, 3 * s * s * t, 3 * s * t * t, t * t * t]


@lru_cache(maxsize=512)
def _blend_pieces(rise: float, m_rise: float, coefficients: tuple[float, ...]) -> Array:
    """With the axes power, spline and interval."""
    starts = range(0, len(coefficients), SPLINE_SIZE)
    rises = zip((m_rise, 0.0, *[rise] * BLENDED), starts, strict=True)
    return np.stack(
        [_pieces.__wrapped__(r, coefficients[n : n + SPLINE_SIZE]) for r, n in rises], 1
    )


def blend(
    y: Array, u: Array, first: float, last: float, slope: float, rise: float, *coefficients: float
) -> Array:
    """See `BLEND_RULE`. `rise` is the slope of m."""
    step = knot_step(first, last)
    m, s, *curves = _cubic(
        _blend_pieces(slope * step, rise * step, coefficients), *_located(y, first, last)
    )
    c, d, e, f = map(np.multiply, blend_weights((u - m) / np.exp(s)), curves)
    return c + d + e + f
