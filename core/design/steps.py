"""Round numbers, for table rows, level lines and axes."""

import numpy as np

from core.arrays import Array


def multiples(low: float, high: float, step: float) -> Array:
    """Those of `step` from `low` to `high`, free of rounding errors such as 0.30000000000000004."""
    counts = np.arange(np.ceil(low / step - 1e-9), np.floor(high / step + 1e-9) + 1)
    return np.array([float(f"{count * step + 0.0:.13g}") for count in counts])


def round_steps(low: float, high: float, most: int) -> Array:
    """Up to about `most` numbers from `low` to `high`, 1, 2 or 5 times a power of ten apart."""
    wanted = (high - low) / most
    if not 1e-12 * max(abs(low), abs(high)) < wanted < np.inf:
        return np.empty(0)
    power = 10.0 ** np.floor(np.log10(wanted))
    step = next(power * factor for factor in (1, 2, 5, 10) if power * factor >= wanted * 0.999)
    return multiples(low, high, step)
