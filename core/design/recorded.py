"""What the record itself would have done to the structure, with no model of the site.

It gives the points to set a check against, and how the response clusters in storms.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np
from scipy import special

from core.arrays import Array, Indices
from core.design.history import History
from core.design.short_term import Met
from core.errors import InputError
from core.levels import Level
from core.models.counting import Counting
from core.notes import GRAVE, MINOR, SERIOUS, Note
from core.response.laws import Law
from core.response.long_term import LongTerm
from core.variables import probability_of, years_of
from core.wording import period_text

# The levels start where 5% of the sea states pass, and are some 4% apart at a year's level.
_SPAN, _RUNGS = np.array([0.05, 1e-4]), 0.6 * np.expm1(np.linspace(0, 5, 100))
# The same for a model of storm peaks, whose probabilities are for each storm.
_STORM_SPAN = np.array([0.7, 0.01])
# A row with fewer peaks than this above a level is left out there.
_NEGLIGIBLE = 1e-5
# The share of storms rises at most so fast as the probability falls, both as logarithms.
_FASTEST_RISE = 0.7
_MOST_POINTS, _MOST_A_YEAR = 30, 10
# The model has left the record if it is this far from it, and chance is so unlikely a cause.
_NOTABLE, _GRAVE, _UNLIKELY = 0.05, 0.1, 0.01


@dataclass(frozen=True, eq=False)
class Tally:
    """By [level, storm]: the expected number of its sea states above the level, and the chance
    that it passes the level at all. Both are times the storm's weight.
    """

    levels: Array
    states: Array
    storms: Array


def tally(
    history: History, laws: Callable[[Indices], Law], met: Met, hours: float, near: LongTerm
) -> Tally:
    """`laws` are for `hours` in each row. The levels are spread over the distribution `near`."""
    low, high = near.quantile(_SPAN if history.peaks is None else _STORM_SPAN)
    levels, storms, weights = low + (high - low) * _RUNGS, history.storms, history.weights
    shape, lasting = (len(levels), len(history.starts)), (history.hours or hours) / hours
    states, passing = np.zeros((2, shape[0] * shape[1]))
    for share, seas in met:
        law = laws(seas)[0]
        reach = law.level(np.log(_NEGLIGIBLE))
        high_rows = np.flatnonzero((reach > low) & (reach < np.inf))
        rungs = np.searchsorted(levels, reach[high_rows])
        rows = np.repeat(high_rows, rungs)
        rung = np.arange(len(rows)) - np.repeat(np.cumsum(rungs) - rungs, rungs)
        counts, cells = law[rows].count(levels[rung]), rung * shape[1] + storms[rows]
        states += (
            share * lasting * np.bincount(cells, weights[rows] * -np.expm1(-counts), len(states))
        )
        sums = np.bincount(cells, counts)
        passing[: len(sums)] -= share * np.expm1(-lasting * sums)
    return Tally(levels, states.reshape(shape), passing.reshape(shape) * history.storm_weights)


@dataclass(frozen=True)
class Clustering(Counting):
    """Counts the storms of a response. At rising probabilities for each sea state, `shares` are
    the storms for each sea state above the level. Both are logarithms.
    """

    probabilities: tuple[float, ...] = ()
    shares: tuple[float, ...] = ()

    def target(self, level: Level) -> float:
        events = np.add(self.probabilities, self.shares)
        if (asked := np.log(level.per_state(self.state_hours))) >= events[-1]:
            shortest = period_text(self.years(1.0))
            raise InputError(f"counted by storms, a return period is at least {shortest}", "years")
        if asked < events[0]:
            return float(np.exp(asked - self.shares[0]))
        return float(np.exp(np.interp(asked, events, self.probabilities)))

    def years(self, probability: float) -> float:
        share = np.exp(np.interp(np.log(probability or 1), self.probabilities, self.shares))
        return years_of(probability * float(share), self.state_hours)


def clustering(history: History, found: Tally, whole: LongTerm, state_hours: float) -> Clustering:
    """The record's storms for each of its sea states above a level, at the model's probability.

    Beyond the record that tends to 1. Above the level that one storm a year passes it never falls.
    """
    states, storms = found.states.sum(axis=1), found.storms.sum(axis=1)
    shares = np.minimum(np.divide(storms, states, out=np.ones_like(states), where=states > 0), 1)
    rare = storms < history.years
    first = max(int(rare.argmax()) - 1, 0) if rare.any() else len(rare)
    shares[first:] = np.maximum.accumulate(shares[first:])
    probabilities = whole.exceedance(found.levels)
    kept = (probabilities > 0) & (np.diff(probabilities, prepend=1) < 0)
    # At the lowest levels, every storm and every sea state passes.
    every = history.storm_weights.sum() * years_of(1, state_hours) / history.years
    logs, shares = np.log([[1, *probabilities[kept]], [min(every, 1), *shares[kept]]])
    # Where the record ends abruptly, its share leaps to 1. Storms must grow rarer all the same.
    falls = np.r_[0, np.cumsum(np.diff(logs) * np.where(rare[kept], _FASTEST_RISE, 0.999))]
    shares = np.minimum.accumulate(shares + falls) - falls
    return Clustering(state_hours, None, tuple(logs[::-1].tolist()), tuple(shares[::-1].tolist()))


@dataclass(frozen=True, eq=False)
class Recorded:
    """The record passed each of the `levels` once in so many `years`.

    Those passings are worth so many `independent` events. The record is `length` years long.
    """

    years: Array
    levels: Array
    independent: Array
    length: float


def curve_probabilities(targets: Array, recorded: Recorded | None, counting: Counting) -> Array:
    """For the response against the return period: falling, past the targets and the record."""
    rarest = targets.min() / 30
    if recorded:
        rarest = min(rarest, probability_of(3 * recorded.length, counting.state_hours))
    return np.geomspace(max(targets.max(), 0.1), rarest, 48)


def _counts(history: History, most: float) -> Array:
    most = min(most, max(_MOST_A_YEAR * history.years, _MOST_A_YEAR))
    return np.unique(np.floor(np.geomspace(1, most, _MOST_POINTS))) if most >= 1 else np.empty(0)


def expected_in(history: History, found: Tally, by_storms: bool) -> Recorded:
    """For a response that varies: where the expected number of passings is 1, 2, 3 and so on."""
    events = found.storms if by_storms else found.states
    totals = events.sum(axis=1)
    counts, logs = _counts(history, totals[0]), -np.log(np.maximum(totals, 1e-300))
    levels, independent = (
        np.interp(-np.log(counts), logs, each)
        for each in (found.levels, history.independent(events))
    )
    return Recorded(history.years / counts, levels, np.minimum(independent, counts), history.years)


def seen_in(history: History, values: Array, by_storms: bool, hours: float) -> Recorded:
    """For a response that each sea state fixes: the highest values, of rows or of storms."""
    values, storms = np.where(np.isfinite(values), values, -np.inf), history.storms
    weights = history.weights * (history.hours or hours) / hours
    if by_storms:
        values, weights = np.maximum.reduceat(values, history.starts), history.storm_weights
        storms = np.arange(len(values))
    falling = np.argsort(-values)[: np.isfinite(values).sum()]
    totals = np.cumsum(weights[falling])
    wanted = _counts(history, totals[-1] if len(totals) else 0)
    ranks = np.unique(np.searchsorted(totals, wanted - 1e-9))
    independent = [
        history.independent(np.bincount(storms[above], weights[above]).astype(float))
        for above in (falling[: rank + 1] for rank in ranks)
    ]
    counts = totals[ranks]
    return Recorded(
        history.years / counts, values[falling[ranks]], np.array(independent), history.years
    )


def departure_notes(recorded: Recorded, by_period: Array, subject: str) -> Iterator[Note]:
    """Where the model is furthest below the record's points, or else above them."""
    log_years, curve = np.log(by_period[:, 0]), by_period[:, 1]
    logs, events = np.log(recorded.years), np.maximum(recorded.independent, 1e-3)
    modelled = np.interp(logs, log_years, curve)
    expected = events * np.exp(logs - np.interp(recorded.levels, curve, log_years))
    # A response may have any zero, so its size is no less than its rise along the curve.
    size = np.maximum(np.abs(recorded.levels), recorded.levels - curve[0])
    gaps = (modelled - recorded.levels) / np.maximum(size, 1e-300)
    judged = (logs >= max(log_years[0], np.log(0.5))) & (np.abs(gaps) > _NOTABLE)
    low = judged & (gaps < 0) & (special.gammainc(events, expected) < _UNLIKELY)
    high = judged & (gaps > 0) & (special.gammaincc(events + 1, expected) < _UNLIKELY)
    if not (left := low if low.any() else high).any():
        return
    worst = int(np.argmax(np.abs(gaps) * left))
    gap, is_far = abs(gaps[worst]), abs(gaps[worst]) > _GRAVE
    text = (
        f"The model leaves the record: at {period_text(recorded.years[worst])}, its {subject} is "
        f"{gap:.0%} {'below' if low.any() else 'above'} the record's own, which chance hardly "
        "explains."
    )
    if low.any():
        advice = "The results may be too low; try another model of the site."
        yield Note(f"{text} {advice}", GRAVE if is_far else SERIOUS)
    else:
        yield Note(f"{text} The results may be needlessly high.", SERIOUS if is_far else MINOR)
