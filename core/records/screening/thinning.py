"""Thinning an unevenly sampled record, so that every row stands for the same time."""

import numpy as np

from core.arrays import Array, Mask
from core.records.screening.timeline import usual_step

# A longer interval is a gap.
_LONGEST_STEP = 12.5
_RUN = 8
_NOTABLE_SHARE = 0.05
_ROUND_STEPS = np.array([1 / 6, 1 / 3, 0.5, 1, 2, 3, 4, 6, 12])


def _in_runs(spans: Array) -> Mask:
    """The spans that are among at least `_RUN` alike in a row."""
    starts = np.flatnonzero(~(np.abs(np.diff(spans, prepend=np.nan)) < 0.1 * spans))
    lengths = np.diff(starts, append=len(spans))
    return np.repeat(lengths >= _RUN, lengths)


def _rhythms(times: Array) -> Array:
    """At each interval, the step at which the sampling repeats; 0 where it has no rhythm.

    Rows at :40 and :50 of each hour repeat hourly, and rows lost by chance have no rhythm.
    """
    intervals = np.diff(times)
    steps = np.zeros(len(intervals))
    for lag in range(1, min(4, len(times) - _RUN)):
        spans, is_open = times[lag:] - times[:-lag], steps[: len(times) - lag] == 0
        if lag > 1:  # Intervals that only jitter have no rhythm longer than themselves.
            within = np.array([intervals[n : n + len(spans)] for n in range(lag)])
            is_open &= within.min(axis=0) < 0.6 * within.max(axis=0)
        found = _in_runs(np.where(is_open, spans, np.nan)) & (spans <= _LONGEST_STEP)
        steps[: len(spans)][found] = spans[found]
    return steps


def _by_chance(intervals: Array) -> bool:
    """Whether no interval tells of the next, as it would if storms were sampled more often."""
    off = intervals - intervals.mean()
    return bool(off[1:] @ off[:-1] <= (0.02 + 2 / np.sqrt(len(off))) * (off @ off))


def regular_step(times: Array) -> float | None:
    """The finest step that nearly all the record's time has rows for; None for a list of events."""
    intervals = np.diff(times)
    if len(intervals) < 2 * _RUN or np.median(intervals) > _LONGEST_STEP:
        return None
    covered, usual, steps = (
        intervals[intervals <= _LONGEST_STEP],
        usual_step(intervals),
        _rhythms(times),
    )
    timed = np.where(steps > 0, intervals, 0)
    if timed.sum() > 0.2 * covered.sum():
        share = 1 - _NOTABLE_SHARE * covered.sum() / timed.sum()
        coarse = np.quantile(steps, share, weights=timed, method="inverted_cdf")
        return max(usual, usual_step(steps[np.abs(steps / coarse - 1) < 0.15]))
    is_on_a_grid = np.mean(np.abs(covered / usual - np.round(covered / usual)) < 0.25) > 0.9
    filled = len(covered) * usual / covered.sum()
    if is_on_a_grid and filled > (0.2 if _by_chance(covered) else 0.4):
        return usual
    longest = np.quantile(covered, 0.9, weights=covered, method="inverted_cdf")
    return float(_ROUND_STEPS[np.searchsorted(_ROUND_STEPS, min(0.85 * longest, 12))])


def surplus(times: Array, step: float) -> Mask:
    """All rows but the one nearest to each step. Their values play no part, so none is favoured."""
    is_close = np.diff(times, prepend=-np.inf) < 0.75 * step
    if not is_close.any():
        return is_close
    # The steps fall where the sparse rows are, and their ends clear of a half step.
    sparse = times[~is_close]
    phases, counts = np.unique(np.round(sparse % step * 60), return_counts=True)
    places = (times - phases[counts.argmax()] / 60) / step
    slots = np.floor(places + 0.42)
    group = np.cumsum((np.diff(slots, prepend=-np.inf) > 0) | ~is_close)
    order = np.lexsort((np.abs(places - slots), group))
    extra = np.ones(len(times), bool)
    extra[order[np.diff(group[order], prepend=0) > 0]] = False
    return extra
