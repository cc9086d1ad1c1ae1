"""How long work waits for its weather, from a record that may have gaps.

A wait that runs into a gap is known only to be at least that long. Dropping it would favour the
short waits, so each month's distribution is Kaplan and Meier's product-limit estimate.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from core.arrays import Array, Indices, Mask
from core.records.screening.seasons import MONTH_HOURS
from core.records.spelling.calendars import months_of

# Buoys miss single reports so often that hardly any wait would be seen whole.
BRIDGED_HOURS = 3.0
# With more of a month's waits longer than any that was seen, it has no mean.
_MOST_UNSEEN = 0.1


def _next(is_there: Mask) -> Indices:
    """From each place, how far it is to the next that is, or else to the end."""
    places = np.arange(len(is_there), dtype=np.int32)
    ahead = np.where(is_there, places, np.int32(len(places)))
    nearest: Any = np.minimum.accumulate(ahead[::-1])[::-1]
    return nearest - places


@dataclass(frozen=True, eq=False)
class Waits:
    """Each field has a value for each month from January, and a last for all that have any starts.

    `no_wait` is a chance. The waits are in rows, and NaN where they are not known. Of the `starts`,
    so many are `cut` off. The share `unseen` is longer than any that was seen to its end.
    """

    no_wait: Array
    mean: Array
    median: Array
    ninety: Array
    starts: Indices
    cut: Indices
    unseen: Array


def _quantile(longer: Array, counts: Indices, share: float) -> Array:
    """Between the two nearest of so many waits, as a sample's quantile is."""
    rank, along = np.divmod(share * (counts - 1), 1)
    levels = 1 - np.minimum(rank + np.array([[0.5], [1.5]]), counts - 0.5) / np.maximum(counts, 1)
    low, high = (np.count_nonzero(longer > each[:, None], axis=1) for each in levels)
    return np.where(longer[:, -1] <= levels[1], low + along * (high - low), np.nan)


class Timeline:
    """A record's rows in even slots. A short gap has its slots, and a long one a single slot."""

    def __init__(self, times: Array, step: float) -> None:
        steps = np.maximum(np.round(np.diff(times) / step), 1)
        # The record's end is a gap too.
        self.before_gap = np.append((steps - 1) * step > BRIDGED_HOURS + 1e-6, True)
        widths = np.where(self.before_gap, 2, np.append(steps, 1)).astype(np.intp)
        self.bridged = int((widths[~self.before_gap] - 1).sum())
        self.months = months_of(times) % 12
        self._widths, self._slots = widths, np.cumsum(widths) - widths
        is_gap = np.zeros(widths.sum(), bool)
        is_gap[self._slots[self.before_gap] + 1] = True
        self._room = _next(is_gap)[self._slots]

    def calm_ahead(self, workable: Mask) -> Indices:
        """From each slot, how many in a row are workable. A short gap is if both its ends are."""
        slots = np.repeat(workable & np.roll(workable, -1) & ~self.before_gap, self._widths)
        slots[self._slots] = workable
        return _next(~slots)

    def waits(self, calm_ahead: Indices, rows: int) -> Waits:
        """For work that needs so many rows, starting from each of the record's."""
        wait, longest = _next(calm_ahead >= rows)[self._slots], self._room - rows
        # The first column has the starts that have no room for the work itself.
        known = np.clip(longest, -1, wait) + 1
        size = int(known.max()) + 2
        cells = 2 * (self.months * size + known) + (wait <= longest)
        cut, ended = np.bincount(cells, minlength=24 * size).reshape(12, size, 2).transpose(2, 0, 1)
        waiting = np.cumsum((cut + ended)[:, ::-1], axis=1)[:, ::-1]
        starts, waiting = waiting[:, 0], waiting[:, 1:]
        longer: Any = np.cumprod(1 - ended[:, 1:] / np.maximum(waiting, 1), axis=1)
        mean = np.where(longer[:, -1] > _MOST_UNSEEN, np.nan, (longer * (waiting > 0)).sum(axis=1))
        # Months count by their length, however the gaps fall.
        used = np.flatnonzero(counts := waiting[:, 0])
        weights = MONTH_HOURS[used] / MONTH_HOURS[used].sum()
        longer, counts = (
            np.vstack([longer, weights @ longer[used]]),
            np.append(counts, counts.sum()),
        )
        found = np.array(
            [1 - longer[:, 0], np.append(mean, weights @ mean[used])]
            + [_quantile(longer, counts, share) for share in (0.5, 0.9)]
            + [longer[:, -1]]
        )
        found[:, counts == 0] = np.nan
        starts, cuts = (np.append(each, each.sum()) for each in (starts, cut.sum(axis=1)))
        return Waits(found[0], found[1], found[2], found[3], starts, cuts, found[4])
