"""Where the waves come from, by their height and period, as a record has it.

The record's rows are put into classes of height, and of period at that height. A sea state between
the classes is a blend of them. The highest classes hold few storms, so seas above the record lean
more on the classes below: a direction that a few storms happened to spare is not safe.
"""

import dataclasses
from dataclasses import dataclass
from typing import TypeVar

import numpy as np
from scipy import special

from core.arrays import Array, Indices
from core.response.histograms import Classes

Angle = TypeVar("Angle", float, Array)

HEADING_STEP = 5
HEADINGS = np.arange(0.0, 360, HEADING_STEP)
# The classes' middles, as normal scores.
_HEIGHT_SCORES = np.r_[-1, 0, 0.6, np.arange(1.1, 3.7, 0.35)]
_PERIOD_SCORES = np.arange(-3, 3.6, 0.5)
# The highest class is where this many storms reach.
_FEWEST_STORMS = 4
# A class leans on the one below it as if that were so many storms more.
_BORROWED_STORMS, _BORROWED_ABOVE = 0.5, 10
# The seas above the record, as ln of their height over its highest.
_ABOVE = 0.1
# Above the record, the period grows at most as it does at a constant steepness.
_STEEPEST_GROWTH = 0.5
# In each of so many directions, a few storms give a tail for so many more than were seen.
_WINDOWS, _TAIL_STORMS, _UNSEEN_STORMS, _TAIL_STEPS = 12, 6, 0.3, 10
_PASSES, _NEAR_DEGREES = 4, 7


def signed(degrees: Angle) -> Angle:
    """In (-180, 180]."""
    return 180 - (180 - degrees) % 360


def heading_of(bow: float | Array, coming: Array) -> Array:
    """Where waves from these compass directions travel to, anticlockwise from the bow."""
    return (bow - coming - 180) % 360


def _between(values: Array, middles: Array) -> tuple[Indices, Array]:
    """The two classes about each value, and its shares of them."""
    place = np.interp(values, middles, np.arange(len(middles)))
    lower = np.minimum(place.astype(np.intp), len(middles) - 2)
    return np.array([lower, lower + 1]), np.array([lower + 1 - place, place - lower])


def floored_logs(values: Array) -> Array:
    """Of heights or periods, which in a calm may be 0."""
    return np.log(np.maximum(values, 1e-3))


@dataclass(frozen=True, eq=False)
class _Scales:
    """The `middles` of the classes of height; and at some `heights`, the period's mean and
    deviation, with the `growth` of that mean above them. All are of logarithms.
    """

    middles: Array
    heights: Array
    periods: Array
    deviations: Array
    growth: float

    def classes(self, x: Array, y: Array) -> Classes:
        x, y = floored_logs(x), floored_logs(y)
        usual = np.interp(y, self.heights, self.periods)
        usual += self.growth * np.maximum(y - self.heights[-1], 0)
        scores = (x - usual) / np.interp(y, self.heights, self.deviations)
        (rows, up), (columns, across) = _between(y, self.middles), _between(scores, _PERIOD_SCORES)
        numbers = rows[:, None] * len(_PERIOD_SCORES) + columns
        return Classes(numbers.reshape(4, -1), (up[:, None] * across).reshape(4, -1))


def _scales(x: Array, y: Array, weights: Array, storms: Indices) -> _Scales:
    x, y, rising = floored_logs(x), floored_logs(y), np.argsort(y)
    below = np.cumsum(weights[rising]) / weights.sum()
    middles = np.interp(special.ndtr(_HEIGHT_SCORES), below, y[rising])
    peaks = np.maximum.reduceat(y, np.flatnonzero(np.diff(storms, prepend=-1)))
    middles = np.unique(np.minimum(middles, np.sort(peaks)[-_FEWEST_STORMS:][0]))
    middles = middles if len(middles) > 1 else middles - [1, 0]
    rows, shares = _between(y, middles)
    mass, *sums = (
        np.bincount(rows.ravel(), (shares * weights * each).ravel()) for each in (1, y, x, x**2)
    )
    heights, periods, squares = np.array(sums)[:, mass > 0] / mass[mass > 0]
    growth = np.diff(periods[-4:][[0, -1]])[0] / max(np.ptp(heights[-4:]), 1e-9)
    deviations = np.sqrt(np.maximum(squares - periods**2, 1e-4))
    return _Scales(middles, heights, periods, deviations, np.clip(growth, 0, _STEEPEST_GROWTH))


def _with_tails(rows: Array, storms: Indices) -> tuple[Array, Indices]:
    """`rows` are x, y, direction and weight. They get faint copies of each direction's highest
    storms, scaled up at the same steepness along an exponential tail.

    Without them, no sea could be higher than the highest that the record has from its direction.
    """
    _, y, coming, _ = rows
    windows, added = np.round(coming * _WINDOWS / 360).astype(np.intp) % _WINDOWS, [rows]
    numbers, peaks = [storms], np.zeros((_WINDOWS, storms[-1] + 1))
    np.maximum.at(peaks, (windows, storms), y)
    excesses = np.arange(_TAIL_STEPS)[:, None] + 0.5
    shares = np.exp(-excesses) / np.exp(-excesses).sum() * _UNSEEN_STORMS
    for window, own in enumerate(peaks):
        *highest, threshold = np.sort(own)[: -_TAIL_STORMS - 2 : -1]
        if not (highest and threshold > 0):
            continue
        taken = np.flatnonzero((windows == window) & (own[storms] > threshold))
        scales = (highest[0] + (np.mean(highest) - threshold) * excesses) / own[storms[taken]]
        factors = np.broadcast_arrays(np.sqrt(scales), scales, 1, shares / len(highest))
        added.append((rows[:, None, taken] * factors).reshape(len(rows), -1))
        numbers.append(np.tile(storms[taken], _TAIL_STEPS))
    return np.hstack(added), np.concatenate(numbers)


def _pooled(by_degree: Array, storms: Array, borrowed: float) -> Array:
    """Each class's shares of the degrees. One of few storms leans on the class below it."""
    shares, below = [], by_degree.sum(axis=(0, 1)) / by_degree.sum()
    for row, count in zip(by_degree, storms[:, :, None], strict=True):
        own = row / np.maximum(row.sum(axis=1, keepdims=True), 1e-300)
        below = (count * own + borrowed * below) / (count + borrowed)
        shares.append(below)
    return np.concatenate(shares)


def _about(shares: Array) -> Array:
    """The share within a few degrees of each degree."""
    turns = range(-_NEAR_DEGREES, _NEAR_DEGREES + 1)
    return np.sum([np.roll(shares, turn, axis=1) for turn in turns], axis=0)


class Directions:
    """From weighted rows in order, with the compass direction that each is `coming` from and the
    number of its storm. `shares` has a row for each class, and a column for each whole degree.
    """

    def __init__(self, x: Array, y: Array, coming: Array, weights: Array, storms: Indices) -> None:
        scales, highest = _scales(x, y, weights, storms), floored_logs(y).max()
        (x, y, coming, weights), storms = _with_tails(np.array([x, y, coming, weights]), storms)
        own, degrees = scales.classes(x, y), np.round(coming).astype(np.intp) % 360
        shape = len(scales.middles), len(_PERIOD_SCORES)

        def sums(by: Indices, count: int, masses: Array) -> Array:
            index = (own.numbers * count + by).ravel()
            found = np.bincount(index, masses.ravel(), shape[0] * shape[1] * count)
            return found.reshape(*shape, count).astype(float)

        masses = own.shares * weights
        # A scatter table has a storm for each row, and so many need not be told apart.
        by_storm = sums(storms % 10_000, min(int(storms.max()) + 1, 10_000), masses)
        # A class that one storm fills has one storm, however many touch it.
        counts = by_storm.sum(axis=2) ** 2 / np.maximum((by_storm**2).sum(axis=2), 1e-300)
        for _ in range(_PASSES):
            by_degree = sums(degrees, 360, masses)
            shares = _pooled(by_degree, counts, _BORROWED_STORMS)
            # A row between classes belongs more to those that its direction is common in. Without
            # this, the blending would blur the directions twice.
            masses = own.shares * _about(shares)[own.numbers, degrees]
            masses *= weights / masses.sum(axis=0)
        self.shares = np.r_[shares, _pooled(by_degree, counts, _BORROWED_ABOVE)[-shape[1] :]]
        self._of_all = by_degree.sum(axis=(0, 1)) / weights.sum()
        middles = np.r_[scales.middles, highest + _ABOVE]
        self.classes = dataclasses.replace(scales, middles=middles).classes

    def of_headings(self, bow: float, taken: Array | float = 1.0) -> Array:
        """The shares of `HEADINGS` in each class. Each whole degree counts as far as `taken`."""
        return self.shares * taken @ _turned(bow)

    def of_all_time(self, bow: float) -> Array:
        """The shares of `HEADINGS` in the whole record."""
        return self._of_all @ _turned(bow)


def _turned(bow: float) -> Array:
    """By [degree, heading]: each whole degree of the compass, split between two of `HEADINGS`."""
    degrees, turned = np.arange(360), np.zeros((360, len(HEADINGS)))
    places = heading_of(bow, degrees.astype(float)) / HEADING_STEP
    before = places.astype(np.intp)
    turned[degrees, before % len(HEADINGS)] = before + 1 - places
    turned[degrees, (before + 1) % len(HEADINGS)] = places - before
    return turned
