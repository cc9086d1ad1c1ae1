"""Two variables of a chain of three, whatever the other is: the waves, over all winds.

The other is integrated out once, into tables of quantiles. They are linear in the normal score
and in the logarithms, and stand in for formulas everywhere.
"""

import dataclasses
from dataclasses import dataclass
from functools import cached_property
from types import MappingProxyType
from typing import Self

import numpy as np

from core.arrays import Array, Indices
from core.frozen import replace
from core.models.component import Component
from core.models.distribution import Distribution
from core.models.family import Family, Value, normal_log_density
from core.models.joint import mixed_score

_REACH = 8.5
_FIRST_SCORES = np.linspace(-_REACH, _REACH, 341)
_MARGINAL_SCORES = np.linspace(-9, 9, 577)
_ROW_SCORES = np.linspace(-7, 8.4, 78)
_SCORES = np.linspace(-8, 8, 65)
_GUESSES = np.linspace(-9, 9, 19)
# The other variable's nodes in each row, and how much less likely than the likeliest the last are.
_NODES, _LOG_RAREST = 37, -26.0


@dataclass(frozen=True)
class _Scale:
    """Logarithmic, but linear within `small` of 0. Where values pass 0, that is all of them."""

    small: float

    @classmethod
    def of(cls, values: Array) -> Self:
        return cls(1e-3 if np.nanmin(values) >= 0 else 1e3 * float(np.nanmedian(np.abs(values))))

    def log(self, values: Value) -> Array:
        return np.arcsinh(np.divide(values, self.small))

    def exp(self, logs: Array) -> Array:
        return self.small * np.sinh(logs)


@dataclass(frozen=True, eq=False)
class _Table:
    """`logs` of quantiles, with a column for each score and a row for each `given` value."""

    given: Array
    scores: Array
    logs: Array
    scale: _Scale

    @cached_property
    def slopes(self) -> Array:
        return np.gradient(self.logs, self.scores, axis=1)

    @cached_property
    def _given_scale(self) -> _Scale:
        return _Scale.of(self.given)

    def places(self, given: Value) -> Array:
        """Among the rows. Beyond them, the last is held."""
        log = self._given_scale.log
        return np.interp(log(given), log(self.given), np.arange(len(self.given)))


def _mixed(given: Array, family: Family, log_masses: Array, scores: Array) -> _Table:
    """The quantiles of a mixture at each given value.

    The parameters and the masses have the axes node, given value, and one of length 1. The largest
    value on a circle in normal space is near each quantile; its true score is then found.
    """
    log_masses = log_masses - log_masses.max(axis=0)
    room, side = _GUESSES**2 + 2 * log_masses, np.where(_GUESSES < 0, -1, 1)
    reached = side * family.from_score(side * np.sqrt(np.maximum(room, 0)))
    guesses = side * np.where(room >= 0, reached, -np.inf).max(axis=0)
    scale, tried = _Scale.of(guesses), np.linspace(_GUESSES[0], _GUESSES[-1], len(scores) + 8)
    logs = np.array([np.interp(tried, _GUESSES, row) for row in scale.log(guesses)])
    masses = np.exp(log_masses)
    found = mixed_score(masses / masses.sum(axis=0), family.to_score(scale.exp(logs)))
    found = np.maximum.accumulate(np.clip(np.nan_to_num(found), -40, 40), axis=1)
    rows = np.array([np.interp(scores, *each) for each in zip(found, logs, strict=True)])
    # Against a bound they would be equal, and could not be inverted.
    rising = rows + 1e-12 * scores
    return _Table(given, scores, np.broadcast_to(rising, (len(given), len(scores))).copy(), scale)


@dataclass(frozen=True)
class _Interpolated(Family):
    """At this `share` of the way from a `row` of the table to the next."""

    table: _Table
    row: Indices
    share: Array

    def take(self, which: Indices) -> Self:
        if not np.ndim(self.row):
            return self
        return dataclasses.replace(self, row=self.row[which], share=self.share[which])

    def _column(self, values: Array, column: Indices) -> Array:
        places = self.row * values.shape[1] + column
        below = values.take(places)
        return below + self.share * (values.take(places + values.shape[1]) - below)

    def _at(self, values: Array, z: Value) -> Array:
        """Beyond the table, it goes on in a straight line."""
        scores = self.table.scores
        place = (z - scores[0]) / (scores[1] - scores[0])
        column = np.fmin(np.fmax(place, 0), len(scores) - 2).astype(np.intp)
        left = self._column(values, column)
        return left + (place - column) * (self._column(values, column + 1) - left)

    def from_score(self, z: Value) -> Array:
        return self.table.scale.exp(self._at(self.table.logs, np.clip(z, -40, 40)))

    def to_score(self, x: Value) -> Array:
        wanted, logs, scores = self.table.scale.log(x), self.table.logs, self.table.scores
        column = np.zeros(np.broadcast_shapes(wanted.shape, np.shape(self.row)), np.intp)
        for power in reversed(range((len(scores) - 2).bit_length())):
            tried = np.minimum(column + 2**power, len(scores) - 2)
            column = np.where(self._column(logs, tried) <= wanted, tried, column)
        left, right = self._column(logs, column), self._column(logs, column + 1)
        found = scores[column] + (scores[1] - scores[0]) * (wanted - left) / (right - left)
        return np.clip(found, -40, 40)

    def log_density(self, x: Value) -> Array:
        z, scores = self.to_score(x), self.table.scores
        slope = self._at(self.table.slopes, np.clip(z, scores[0], scores[-1]))
        return normal_log_density(z) - np.log(slope * np.hypot(x, self.table.scale.small))


class _Integrated(Distribution):
    """It is never stored, and its table is made when it is first needed."""

    __slots__ = ("_chain", "_table")

    def __init__(self, chain: Component, place: int, given: str | None) -> None:
        self.family, self.given = chain.distributions[place].family, given
        self.parameters, self._chain = MappingProxyType({}), chain
        self._table: _Table | None = None

    def _key(self) -> tuple[object, ...]:
        return (self.given, self._chain.distributions)

    def _tabulated(self) -> _Table:
        raise NotImplementedError

    def at(self, given: float | Array = 0.0, second: float | Array | None = None) -> Family:
        if self._table is None:
            with np.errstate(all="ignore"):
                self._table = self._tabulated()
        place = np.nan_to_num(self._table.places(given))
        row = np.minimum(place, len(self._table.given) - 2).astype(np.intp)
        return _Interpolated(self._table, row, place - row)


class _Second(_Integrated):
    """The second variable, whatever the first is."""

    __slots__ = ()

    def _tabulated(self) -> _Table:
        scores = _FIRST_SCORES[:, None, None]
        family = self._chain.distributions[1].at(*self._chain.from_scores(scores))
        return _mixed(np.arange(2.0), family, normal_log_density(scores), _MARGINAL_SCORES)


class _Third(_Integrated):
    """The third variable given one of the others, which has this `marginal`."""

    __slots__ = ("_marginal",)

    def __init__(self, chain: Component, given: str, marginal: Distribution) -> None:
        super().__init__(chain, 2, given)
        self._marginal = marginal

    def _over_first(self, heights: Array) -> tuple[list[Array], Array]:
        """Nodes across the values of the first variable that go with each of the second."""

        def weighed(scores: Array) -> tuple[Array, Array]:
            (first,) = self._chain.from_scores(scores)
            likelihoods = self._chain.distributions[1].at(first).log_density(heights)
            return first, normal_log_density(scores) + np.fmax(likelihoods, -1e4)

        scores = _FIRST_SCORES[:, None, None]
        logs = weighed(scores)[1]
        counted = np.where(logs > logs.max(axis=0) + _LOG_RAREST, scores, np.nan)
        first, logs = weighed(np.linspace(np.nanmin(counted, 0), np.nanmax(counted, 0), _NODES))
        return [first, heights], logs

    def _over_second(self, heights: Array) -> tuple[list[Array], Array]:
        scores = np.linspace(-7, 7, _NODES)[:, None, None]
        second = self._chain.distributions[1].at(heights).from_score(scores)
        return [heights, second], normal_log_density(scores)

    def _tabulated(self) -> _Table:
        given = np.unique(self._marginal.at().from_score(_ROW_SCORES))
        over = self._over_first if isinstance(self._marginal, _Second) else self._over_second
        before, log_masses = over(given[:, None])
        family = self._chain.distributions[2].at(*np.broadcast_arrays(*before))
        return _mixed(given, family, log_masses, _SCORES)


def pair_of(chain: Component, places: tuple[int, int], given: str) -> Component:
    """The two variables at these places. `given` is the symbol of the first of them."""
    if places == (0, 1):
        return replace(chain, distributions=chain.distributions[:2])
    marginal = _Second(chain, 1, None) if places[0] else chain.marginal
    return replace(chain, distributions=(marginal, _Third(chain, given, marginal)))
