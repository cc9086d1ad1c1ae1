"""How long work waits for its weather, from a record that may have gaps.

A wait that runs into a gap is known only to be at least that long. Dropping it would favour the
short waits, so each month's distribution is Kaplan and Meier's product-limit estimate.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from core.arrays import Array, Indices, Mask
from core.records.screening.seasons import MONTH_HOURS
from core.records.spelling.calendars import month_starts, months_of

# Buoys miss single reports so often that hardly any wait would be seen whole.
BRIDGED_HOURS = 3.0
# With more of a month's waits longer than any that was seen, it has no mean.
_MOST_UNSEEN = 0.1


@dataclass(frozen=True, eq=False)
class Waits:
    """Each field has a value for each month from January, and a last for all that have any starts.

    `no_wait` is a chance. The waits are in rows, and NaN where they are not known. Of the `starts`,
    so many are `cut` off. The share `unseen` is longer than any that was seen to its end. The
    record has so many separate `windows`.
    """

    no_wait: Array
    mean: Array
    median: Array
    ninety: Array
    starts: Indices
    cut: Indices
    unseen: Array
    windows: int


def _quantile(longer: Array, counts: Indices, share: float) -> Array:
    """Between the two nearest of so many waits, as a sample's quantile is."""
    rank, along = np.divmod(share * (counts - 1), 1)
    levels = 1 - np.minimum(rank + np.array([[0.5], [1.5]]), counts - 0.5) / np.maximum(counts, 1)
    rising = zip(longer[:, ::-1], levels.T, strict=True)
    low, high = (
        longer.shape[1] - np.array([row.searchsorted(own, "right") for row, own in rising]).T
    )
    return np.where(longer[:, -1] <= levels[1], low + along * (high - low), np.nan)


class Timeline:
    """A record's rows in even slots. A short gap has its slots, and a long one a single slot."""

    def __init__(self, times: Array, step: float) -> None:
        steps = np.maximum(np.round(np.diff(times) / step), 1)
        # The record's end is a gap too.
        self.before_gap = np.append((steps - 1) * step > BRIDGED_HOURS + 1e-6, True)
        widths = np.where(self.before_gap, 2, np.append(steps, 1)).astype(np.intp)
        slots = np.cumsum(widths) - widths
        self._gaps, self._is_row = slots[self.before_gap] + 1, np.zeros(slots[-1] + 2, bool)
        self._is_row[slots] = True
        self._before = np.repeat(np.arange(len(times)), widths)[~self._is_row]
        self.bridged = len(self._before) - len(self._gaps)
        first, last = months_of(times[[0, -1]])
        later = np.searchsorted(times, month_starts(np.arange(first + 1, last + 1)) - 1e-4)
        self._month_rows, self._first_month = np.r_[0, later, len(times)], first
        self._month_slots = slots[self._month_rows[:-1]]

    @property
    def months(self) -> Indices:
        """Of each row."""
        counts = np.diff(self._month_rows)
        return np.repeat((self._first_month + np.arange(len(counts))) % 12, counts)

    def calm_runs(self, workable: Mask) -> Indices:
        """The slots at which they start, and end. A short gap is calm if both its ends are."""
        slots, before = np.empty(len(self._is_row), bool), self._before
        after = workable.take(before + 1, mode="clip") & ~self.before_gap[before]
        slots[self._is_row], slots[~self._is_row] = workable, workable[before] & after
        return np.flatnonzero(np.diff(slots, prepend=False)).reshape(-1, 2).T

    def _counts(self, runs: Indices, rows: int) -> Any:
        """Of the starts, by [cut off or ended, month, 1 + the wait that is known].

        Those with no room for the work itself have 0. They are counted by stretches that have one
        month, one next window and one next gap, as along such a stretch the wait falls by ones.
        """
        opens, closes = runs[:, runs[1] - runs[0] >= rows] - [[0], [rows - 1]]
        firsts = np.unique(np.r_[self._month_slots, self._gaps[:-1] + 1, closes])
        gaps = self._gaps[np.searchsorted(self._gaps, firsts)]
        lengths = np.minimum(np.append(firsts[1:], gaps[-1]), gaps) - firsts
        windows = np.append(opens, gaps[-1])[np.searchsorted(closes, firsts, "right")]
        ends = (windows < gaps).astype(np.intp)
        highest = np.maximum(np.where(ends, windows, gaps - rows) + 1 - firsts, ends)
        falling, size = np.minimum(highest - ends, lengths), highest.max() + 2
        months = self._first_month + np.searchsorted(self._month_slots, firsts, "right") - 1
        origins = (12 * ends + months % 12) * size
        tops = origins + highest + 1
        changes = np.bincount(tops - falling, None, 24 * size) - np.bincount(tops, None, 24 * size)
        at_once = np.bincount(origins + ends, lengths - falling, 24 * size)
        return (np.cumsum(changes) + at_once.astype(np.intp)).reshape(2, 12, size)

    def waits(self, runs: Indices, rows: int) -> Waits:
        """For work that needs so many rows, starting from each slot."""
        cut, ended = self._counts(runs, rows)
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
        windows = int(np.count_nonzero(runs[1] - runs[0] >= rows))
        return Waits(found[0], found[1], found[2], found[3], starts, cuts, found[4], windows)
