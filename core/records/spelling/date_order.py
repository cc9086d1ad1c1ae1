"""Dates whose day and month change places within one file, as where two downloads were joined."""

import numpy as np

from core.arrays import Array, Mask

# What a change of order costs, against the logarithm of a jump in days: about a month's jump.
_CHANGE = 3.0
_NO_DATE = 1e6


def _month_first(days: Array) -> Mask:
    """The choices that keep the jumps and the changes fewest, by Viterbi's method."""
    with np.errstate(invalid="ignore"):
        jumps = np.log1p(np.abs(days[:, None, 1:] - days[None, :, :-1]))
    costs = np.nan_to_num(jumps + _CHANGE * (1 - np.eye(2))[..., None], nan=_NO_DATE)
    (day, month), came_from = (_NO_DATE * np.isnan(days[:, 0])).tolist(), []
    for stay_day, to_day, to_month, stay_month in costs.reshape(4, -1).T.tolist():
        came_from.append((month + to_day < day + stay_day, month + stay_month <= day + to_month))
        day, month = min(day + stay_day, month + to_day), min(day + to_month, month + stay_month)
    chosen = [month < day]
    for origins in reversed(came_from):
        chosen.append(origins[chosen[-1]])
    return np.array(chosen[::-1])


def _out_of_step(days: Array) -> int:
    """The days that are no date, or go against the flow."""
    steps = np.diff(days[np.isfinite(days)])
    return int(np.isnan(days).sum() + min(np.sum(steps < 0), np.sum(steps > 0)))


def in_mixed_order(day_first: Array, month_first: Array) -> Array | None:
    """Each row's hours in the order that keeps it in step; None if one order does about as well."""
    known = np.flatnonzero(np.isfinite(day_first) | np.isfinite(month_first))
    readings = np.array([day_first[known], month_first[known]])
    is_new = np.any(np.diff(np.nan_to_num(readings, nan=0.5), prepend=np.inf) != 0, axis=0)
    days = readings[:, is_new] / 24
    single = min(map(_out_of_step, days))
    # Rows in no order of time show nothing.
    if not single or len(np.unique(np.fmin(*days))) < days.shape[1] / 3:
        return None
    chosen = np.where(_month_first(days), days[1], days[0])
    is_steady = np.mean(np.abs(np.diff(chosen)) <= 7) >= 0.8
    if not is_steady or _out_of_step(chosen) > single / 2:
        return None
    hours = np.full(len(day_first), np.nan)
    hours[known] = 24 * chosen[np.cumsum(is_new) - 1]
    return hours
