"""Whether the runs of rows that a flag marks are storms or faults."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from core.arrays import Array, Indices, Mask

NEARLY_ALL = 0.9
_GAP_HOURS = 24
_LONGEST_RUN_HOURS = 48
_STRAY_SHARE = 0.1


@dataclass(frozen=True)
class Evidence:
    """What complete rows, in order of time, say of themselves. `highest` is their Hmax, or NaN."""

    hours: Array
    y: Array
    x: Array
    highest: Array
    is_faulty: Mask


def _limit(values: Array, usual: Mask) -> tuple[Array, Callable[[Array], Array]]:
    """The values as levels, and how far those can move in so many hours."""
    is_positive = values.min() > 0
    levels = np.log(values) if is_positive else values
    between = np.abs(np.diff(levels))[usual[1:] & usual[:-1]]
    scatter = np.quantile(between, 0.995) if len(between) else 0

    def limit(apart: Array) -> Array:
        growth = np.log(1.4 + 0.1 * np.minimum(np.abs(apart), 48))
        return np.maximum(growth, scatter) if is_positive else np.full_like(apart, 1.5 * scatter)

    return levels, limit


def _sides(sound: Indices, rows: Indices) -> Indices:
    """The sound rows before and after each of the rows."""
    after = np.searchsorted(sound, rows)
    return sound[np.clip([after - 1, after], 0, len(sound) - 1)]


def _runs(rows: Indices, hours: Array) -> Indices:
    """The number of the run that each of the rows is in."""
    is_apart = np.diff(hours[rows], prepend=np.inf) > _GAP_HOURS
    return np.cumsum((np.diff(rows, prepend=-2) > 1) | is_apart) - 1


def jumping(values: Array, hours: Array, rows: Indices, usual: Mask) -> tuple[float, Mask]:
    """The share of the rows' runs that jump away and back, and which of the rows jump up.

    A storm rises from the usual rows, or falls to them, by the record's usual steps.
    """
    levels, limit = _limit(values, usual)
    stretch = np.cumsum(np.concatenate([[False], np.abs(np.diff(levels)) > limit(np.diff(hours))]))
    sides = _sides(np.flatnonzero(np.bincount(stretch, usual)[stretch]), rows)
    rises, most = levels[rows] - levels[sides], limit(hours[rows] - hours[sides])
    # A buoy may fail at a storm's peak. The rows beyond a gap say nothing of that peak.
    next_to = np.clip(sides + np.array([[1], [-1]]), 0, len(hours) - 1)
    most *= 1 + np.any(np.abs(hours[next_to] - hours[sides]) > _GAP_HOURS, axis=0)
    up, down = np.all(rises > most, axis=0), np.all(rises < -most, axis=0)
    run = _runs(rows, hours)
    return float(np.mean(np.bincount(run, up | down) >= np.bincount(run) / 2)), up


def in_faulty_runs(seen: Evidence, rows: Indices, up: Mask, usual: Mask) -> Mask:
    """A run with a fault goes whole, unless it is a smooth sea with a stray spike in it.

    A long run, such as a deployment or a filled gap, is judged two days at a time.
    """
    has_highest, run, hours = ~np.isnan(seen.highest), _runs(rows, seen.hours), seen.hours[rows]
    pieces = (hours - hours[np.searchsorted(run, run)]) // _LONGEST_RUN_HOURS
    lacks = ~has_highest[rows] & has_highest[_sides(np.flatnonzero(usual), rows)].all(axis=0)
    lacks &= (np.bincount(run, pieces) == 0)[run] & (has_highest[usual].mean() > NEARLY_ALL)
    run = np.cumsum((np.diff(run, prepend=-1) > 0) | (np.diff(pieces, prepend=0) > 0)) - 1
    is_faulty = seen.is_faulty.copy()
    is_faulty[rows] |= up | lacks
    (levels, limit), rest = _limit(seen.y, usual), np.flatnonzero(~is_faulty)
    steps, most = np.diff(levels[rest]), limit(np.diff(seen.hours[rest]))
    # A false plateau is reached by one jump, and left by another.
    ends = rest[1:][steps > most], rest[:-1][steps < -most]
    is_smooth = np.any([np.bincount(run, np.isin(rows, end)) == 0 for end in ends], axis=0)
    shares = np.bincount(run, is_faulty[rows]) / np.bincount(run)
    return is_faulty[rows] | (shares > _STRAY_SHARE * is_smooth)[run]
