"""Resampling a record. Blocks are drawn whole: hours are not independent."""

import dataclasses
from functools import lru_cache

import numpy as np
from scipy import special

from core.arrays import Array, Indices
from core.errors import InputError
from core.fitting.parts import Part, independent_share
from core.models.recipe import Recipe
from core.records.peaks import hours_of
from core.records.record import Record
from core.variables import HOURS_PER_YEAR

_YEARS_FOR_YEARLY_BLOCKS = 8
_FEWEST_BLOCKS = 3
_STORM_HOURS = 5 * 24
_SORTED_CORRELATION = 0.8
_RESAMPLED_MEANS = 2000


def storm_starts(hours: Array, y: Array) -> Indices:
    """The calmest moment of every five days, so that no cut goes through a storm."""
    windows = np.floor((hours - hours[0]) / _STORM_HOURS)
    firsts = np.flatnonzero(np.diff(windows, prepend=-1))
    return np.unique(np.append(0, np.lexsort((y, windows))[firsts]))


def _year_starts(hours: Array) -> Indices:
    """Years from the record's start. A last stub joins the year before it."""
    years = (hours - hours[0]) / HOURS_PER_YEAR
    numbers = np.minimum(np.floor(years), max(round(years[-1]) - 1, 0))
    return np.flatnonzero(np.diff(numbers, prepend=-1))


def has_lost_order(record: Record) -> bool:
    """A scatter table, or rows without times that were sorted by y."""
    if record.weights is not None or record.times is not None:
        return record.is_scatter
    y = record.y.values.array
    return abs(np.corrcoef(y, np.arange(len(y)))[0, 1]) > _SORTED_CORRELATION


def block_kind(record: Record, recipe: Recipe) -> str:
    """What is resampled: 'years', 'storms', or for a record out of order 'days'."""
    if has_lost_order(record):
        return "days"
    if recipe.blocks != "auto":
        return recipe.blocks
    long = record.times is not None and record.years_covered >= _YEARS_FOR_YEARLY_BLOCKS
    return "years" if long else "storms"


@lru_cache(maxsize=1)
def _block_limits(record: Record, kind: str) -> Indices:
    """The rows at which the blocks start and end."""
    y, hours = record.y.values.array, hours_of(record)
    starts = _year_starts(hours) if kind == "years" else storm_starts(hours, y)
    if len(starts) < _FEWEST_BLOCKS:
        advice = "resample storms instead" if kind == "years" else "use a longer record"
        raise InputError(f"the bootstrap needs at least {_FEWEST_BLOCKS} {kind}; {advice}")
    return np.append(starts, len(y))


def resample_counts(record: Record, kind: str, rng: np.random.Generator) -> Array:
    """How many times each row is in one resample of blocks of this kind."""
    if kind == "days":
        states = record.row_weights
        days = max(round(record.states * independent_share(record)), 1)
        return rng.multinomial(days, states / record.states) * (record.states / days) / states
    lengths = np.diff(_block_limits(record, kind))
    drawn = np.bincount(rng.integers(len(lengths), size=len(lengths)), minlength=len(lengths))
    return np.repeat(drawn.astype(float), lengths)


def mean_range(
    record: Record, kind: str, values: Array, rng: np.random.Generator
) -> tuple[float, float]:
    """The 95% band of the mean over the rows. With few blocks it widens as Student's t does."""
    weights, tail = record.row_weights, 0.025
    if kind == "days":
        draws = (
            weights * resample_counts(record, kind, rng) for _ in range(_RESAMPLED_MEANS // 10)
        )
        means = [each @ values / each.sum() for each in draws]
    else:
        sums = np.add.reduceat([weights * values, weights], _block_limits(record, kind)[:-1], 1)
        count = sums.shape[1]
        totals = sums[:, rng.integers(count, size=(_RESAMPLED_MEANS, count))].sum(axis=2)
        means = totals[0] / totals[1]
        tail = special.ndtr(special.stdtrit(count - 1, tail) * np.sqrt(count / (count - 1)))
    low, high = np.quantile(means, [tail, 1 - tail]).tolist()
    return low, high


def resampled(part: Part, counts: Array) -> Part:
    if part.weights is None and np.array_equal(counts, counts.round()):
        return part.take(np.repeat(np.arange(len(counts)), counts.astype(np.intp)), part.name)
    weights = counts if part.weights is None else counts * part.weights
    return dataclasses.replace(part, weights=weights).take(weights > 0, part.name)
