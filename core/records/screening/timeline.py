"""The time step of a record, and its gaps."""

from dataclasses import dataclass

import numpy as np

from core.arrays import Array
from core.errors import InputError
from core.records.options import ASSUMED_STATE_HOURS
from core.variables import HOURS_PER_YEAR, STATE_HOURS

_SAME_STEP = 0.25
_BLOCK = 16
_GRIDS = (1 / 12, 1 / 6, 0.25, 1 / 3, 0.5, 2 / 3, 1.0, 1.5, 2.0, 3.0, 4.0, 6.0, 8.0, 12.0, 24.0)


@dataclass(frozen=True)
class Duration:
    state_hours: float
    step_hours: float | None
    notes: tuple[str, ...]


@dataclass(frozen=True)
class Gaps:
    count: int
    hours: float
    longest: float
    longest_start: float


def span_text(hours: float) -> str:
    if hours < 1:
        return f"{hours * 60:.3g} min"
    if hours < 100:
        return f"{hours:.3g} h"
    days, years = hours / 24, hours / HOURS_PER_YEAR
    return f"{days:.3g} days" if days < 400 else f"{float(f'{years:.3g}'):g} years"


def usual_step(intervals: Array) -> float:
    """The commonest interval, to the minute; the median if none is common."""
    minutes = np.where(
        intervals < 5 / 60, np.round(intervals * 3600) / 60, np.round(intervals * 60)
    )
    values, counts = np.unique(minutes, return_counts=True)
    return (
        float(values[counts.argmax()] if 5 * counts.max() >= len(minutes) else np.median(minutes))
        / 60
    )


def steadied(times: Array) -> Array:
    """Ascending times, moved on to a round step if their stamps only wander about one."""
    intervals = np.diff(times)[:: 1 + len(times) // 20_000]
    if len(intervals) < 5 or np.median(intervals) < _GRIDS[0] / 2:
        return times
    off = intervals / usual_step(intervals)
    if np.mean(np.abs(off - np.round(off)) < 1e-4) > 0.99:
        return times
    best, grid = 0.1 + 2 / np.sqrt(len(intervals)), None
    for step in _GRIDS:
        steps = intervals / step
        fit, ones = np.mean(np.cos(2 * np.pi * steps)), steps[np.round(steps) == 1]
        if fit <= best or not len(ones) or np.mean(steps < 0.35) > 0.12:
            continue
        # A buoy that logs every 27 minutes is no half-hourly one that wanders.
        if abs(ones.mean() - 1) < 0.02 + 3 * ones.std() / np.sqrt(len(ones)):
            best, grid = fit, step
    if grid is None or best > 0.9999:
        return times
    # The minute at which a buoy reports may drift, and changes with each deployment.
    places = times / grid
    angles = (2 * np.pi * (places - np.round(places))).astype(np.float32)
    turns = np.add.reduceat(np.cos(angles) + 1j * np.sin(angles), range(0, len(times), _BLOCK))
    phases = np.unwrap(np.angle(np.convolve(turns, np.ones(3))[1:-1])) / (2 * np.pi)
    slots = np.round(places - np.repeat(phases, _BLOCK)[: len(times)])
    # Where that minute jumps, rows that are nearly a step apart must not come to share one.
    steps = np.maximum(np.diff(slots), np.diff(places) > 0.7)
    return grid * np.cumsum(np.r_[slots[0], steps])


def duration_of(
    times: Array | None, stated: float | None, thinned_to: float | None = None
) -> Duration:
    """The sea-state duration: what the user stated, or else the time step."""
    if times is None or len(times) < 2:
        note = (
            "The record has no times, so each row was taken as a sea state of "
            f"{ASSUMED_STATE_HOURS:g} hours. Return periods depend on this: give the duration."
        )
        return Duration(stated or ASSUMED_STATE_HOURS, None, () if stated else (note,))
    intervals = np.diff(times)
    step = thinned_to or usual_step(intervals)
    # Rows that are missing leave whole steps out; those of a list of events fall anywhere.
    steps = intervals / step
    is_even = (
        thinned_to
        or np.mean(np.abs(steps - 1) <= _SAME_STEP) > 0.6
        or (np.median(steps) <= 2 and np.allclose(steps, np.round(steps), atol=0.1))
    )
    notes = []
    if stated is None:
        if not STATE_HOURS.accepts(step):
            raise InputError(
                f"the time step is {step * 3600:.3g} s, so the rows are not sea states; use a "
                "record of wave statistics, or give the sea-state duration",
                "state_hours",
            )
        if not is_even:
            notes = [
                f"The times are unevenly spaced. Each row was taken as a sea state of "
                f"{span_text(step)}, the usual interval; give the duration if that is wrong."
            ]
        elif step > 12:
            notes.append(
                f"The time step is {span_text(step)}, which is long for a sea state. If the times "
                "of day are missing from the file, give the duration."
            )
        return Duration(step, None, tuple(notes))
    if not is_even or abs(stated / step - 1) < 0.01:
        return Duration(stated, None, ())
    notes.append(
        f"The sea-state duration of {span_text(stated)} is not the time step of {span_text(step)}. "
        "Probabilities use the duration; the years covered use the time step."
    )
    return Duration(stated, step, tuple(notes))


def gaps_of(times: Array, step: float) -> Gaps:
    missing = np.diff(times, append=times[-1]) - step
    missing[missing < step / 2] = 0
    longest = int(missing.argmax())
    return Gaps(
        int(np.count_nonzero(missing)),
        float(missing.sum()),
        float(missing[longest]),
        float(times[longest] + step),
    )
