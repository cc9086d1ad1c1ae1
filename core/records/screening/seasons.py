"""How well each month is covered, and the weights that even the months out."""

import numpy as np

from core.arrays import Array
from core.records.spelling.calendars import month_starts, months_of

MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")

MONTH_HOURS = 24 * np.array([31, 28.25, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])
# A month with less than this of the usual coverage is too thin to be weighted in full.
_THINNEST = 0.2
_UNEVEN = 0.7
_SHORTEST_HOURS = 60 * 24


def coverage(times: Array, step: float) -> tuple[int, Array]:
    """The first year, and the covered share of each month, with a row for each year."""
    first, last = months_of(times[[0, -1]]) // 12
    starts = month_starts(np.arange(12 * first, 12 * last + 13))
    shares = np.diff(np.searchsorted(times, starts)) * step / np.diff(starts)
    return 1970 + int(first), np.minimum(shares, 1).reshape(-1, 12)


def years_by_month(times: Array, step: float) -> Array:
    """How many years' worth of each calendar month the record has."""
    first, last = months_of(times[[0, -1]]) // 12
    counts = np.diff(np.searchsorted(times, month_starts(np.arange(12 * first, 12 * last + 13))))
    return counts.reshape(-1, 12).sum(axis=0) * step / MONTH_HOURS


def _relative(times: Array) -> Array:
    years = years_by_month(times, 1)
    return years / years[years > 0].mean()


def month_weights(times: Array) -> Array:
    """For each row, with a mean of 1."""
    weights = 1 / np.maximum(_relative(times), _THINNEST)[months_of(times) % 12]
    return weights / weights.mean()


def season_notes(times: Array, step: float, is_weighted: bool) -> list[str]:
    if times[-1] - times[0] < _SHORTEST_HOURS and not is_weighted:
        return []
    shares, notes = _relative(times), []

    def named(which: np.ndarray) -> str:
        return ", ".join(np.array(MONTHS)[which])

    if (missing := shares < _THINNEST).any():
        notes.append(
            f"Seasons are missing: the record has {'few or ' * bool(shares[missing].any())}no rows "
            f"in {named(missing)}. Its return values hold only for the other months, and "
            "weighting cannot mend that."
        )
    rest, years = shares[~missing], years_by_month(times, step)[~missing]
    is_uneven = rest.min() < _UNEVEN * rest.mean() or rest.max() * _UNEVEN > rest.mean()
    if is_uneven and not is_weighted and years.max() > 1.05 * (missing.any()):
        least, most = (shares == end for end in (rest.min(), rest.max()))
        notes.append(
            f"The seasons are unevenly covered: {years.min():.2g} years' worth of {named(least)}, "
            f"but {years.max():.2g} of {named(most)}. That biases a fit, unless the months are "
            "weighted."
        )
    return notes
