"""Many bracketed roots at once."""

from collections.abc import Callable

import numpy as np

from core.arrays import Array, Indices

_MAX_STEPS = 300


def solve_increasing(
    residual: Callable[[Array, Indices], Array],
    low: Array,
    high: Array,
    tolerance: float,
    start: Array | None = None,
    slope: Array | None = None,
) -> Array:
    """The roots of increasing functions; `residual(x, which)` evaluates those numbered `which`.

    Secant steps inside the brackets, and bisection where they stall. Unlike SciPy's solvers it
    starts from a guess and never evaluates the brackets' ends, which halves the cost of a contour.
    Where a function jumps over zero, the result is the upper side of the jump.
    """
    low, high = np.array(low, dtype=float), np.array(high, dtype=float)
    x = (low + high) / 2 if start is None else np.clip(start, low, high)
    slope = np.full(len(x), np.nan) if slope is None else slope
    roots = high.copy()
    which = np.arange(len(x))
    last_x = last_value = np.full(len(x), np.nan)
    with np.errstate(all="ignore"):
        for step in range(_MAX_STEPS):
            if not len(which):
                break
            value = residual(x, which)
            low, high = np.where(value < 0, x, low), np.where(value < 0, high, x)
            if step:
                slope = (value - last_value) / (x - last_x)
            guess, middle = x - value / slope, (low + high) / 2
            inside = (guess > low) & (guess < high)
            met = np.abs(value) <= tolerance
            collapsed = ~((middle > low) & (middle < high))
            roots[which] = np.where(met, np.where(inside, guess, x), high)
            stalled = (step % 2 == 1) & (step > 2) & (np.abs(value) > 0.5 * np.abs(last_value))
            following = np.where(inside & ~stalled, guess, middle)
            keep = ~(met | collapsed)
            which, low, high = which[keep], low[keep], high[keep]
            last_x, last_value, x = x[keep], value[keep], following[keep]
    return roots
