"""From return periods to probabilities and back, counting sea states or storms.

For a Gaussian process, a storm above the normal score z starts in a sea state with the probability
2·T(z, a), where T is Owen's function and a is small if sea states persist. The record gives a.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy import special

from core.arrays import Array, Indices
from core.errors import InputError
from core.levels import Level
from core.models.pareto import zoom_to_minimum
from core.records.peaks import hours_of
from core.records.record import Record
from core.roots import solve_increasing
from core.variables import probability_of, years_of
from core.wording import period_text

PEAK_HOURS = 48
_STORMS_A_YEAR = np.array([1, 2, 4, 8])


@dataclass(frozen=True)
class Counting:
    """`persistence` is a; without it every sea state counts as an event."""

    state_hours: float
    persistence: float | None = None

    def target(self, level: Level) -> float:
        """The share of all sea states that lie beyond the level."""
        events = level.per_state(self.state_hours)
        if self.persistence is None:
            return events
        if events >= self._starts(np.array(0.1)):
            shortest = period_text(self.years(float(special.ndtr(-0.1))))
            raise InputError(f"counted by storms, a return period is at least {shortest}", "years")
        score = solve_increasing(
            lambda z, _: np.log(events / self._starts(z)), np.zeros(1), np.full(1, 8.0), 1e-12
        )
        return float(special.ndtr(-score[0]))

    def years(self, probability: float) -> float:
        """The return period of a region that holds this share of the sea states."""
        if self.persistence is not None and probability > 0:
            probability = float(self._starts(np.maximum(-special.ndtri(probability), 0)))
        return years_of(probability, self.state_hours)

    def _starts(self, scores: Array) -> Array:
        return 2 * special.owens_t(scores, self.persistence)


@lru_cache(maxsize=4)
def storm_peaks(record: Record) -> Indices:
    """The rows with the highest y within 48 hours either way; of equals, the first."""
    y, hours = record.y.values.array, hours_of(record)
    rows = np.flatnonzero(
        (y > np.r_[-np.inf, y[:-1]]) & (y >= np.r_[y[1:], -np.inf])
        | (np.diff(hours, prepend=-np.inf) > PEAK_HOURS)
        | (np.diff(hours, append=np.inf) > PEAK_HOURS)
    )
    first, last = (
        np.searchsorted(hours, hours[rows] - PEAK_HOURS),
        np.searchsorted(hours, hours[rows] + PEAK_HOURS, "right"),
    )
    padded = np.r_[y, -np.inf]
    before = np.maximum.reduceat(padded, np.column_stack([first, rows]).ravel())[::2]
    after = np.maximum.reduceat(padded, np.column_stack([rows, last]).ravel())[::2]
    return rows[((before < y[rows]) | (first == rows)) & (after <= y[rows])]


def cannot_count_storms(record: Record | None) -> str | None:
    if record is None or record.times is None:
        return "it needs a site that was fitted to a record with times"
    return "it needs a record of at least half a year" if record.years_covered < 0.5 else None


@lru_cache(maxsize=16)
def storm_counting(record: Record | None, state_hours: float) -> Counting:
    """Fitted to the levels that 1, 2, 4 and 8 storms a year passed."""
    if reason := cannot_count_storms(record):
        raise InputError(f"storms cannot be counted: {reason}", "count")
    assert record
    y = record.y.values.array
    peaks = np.sort(y[storm_peaks(record)])[::-1]
    counts = np.unique(np.clip(np.round(_STORMS_A_YEAR * record.years_covered), 1, len(peaks)))
    beyond = [np.mean(y >= peaks[int(count) - 1]) for count in counts]
    scores = -special.ndtri(np.minimum(beyond, 0.5))
    starts = probability_of(1, state_hours) * counts / record.years_covered

    def miss(logs: Array) -> Array:
        found = 2 * special.owens_t(scores, np.exp(logs)[:, None])
        return np.square(np.log(found / starts)).sum(axis=1)

    return Counting(state_hours, float(np.exp(zoom_to_minimum(miss, -12, 3))))
