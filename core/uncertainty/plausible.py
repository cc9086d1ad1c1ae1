"""Models that a record could as well have come from. The band holds 95% of their contours.

Refitting one model leaves out the doubt about that model. So only one in four is such a refit. In
the others the tail of y is drawn from `core.fitting.tail`, and x given y is a bounded distribution.
"""

import copy
import dataclasses
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, Self

import numpy as np
from scipy import special

from core.arrays import Array, Indices, Packed
from core.errors import InputError
from core.extremes.fit import refit_storms
from core.fitting.bootstrap import block_kind, resample_counts, resampled
from core.fitting.chain import third_fitters
from core.fitting.columns import fitted_pair, fitted_rows, under_symbols
from core.fitting.component import PartFitter
from core.fitting.fit import fit_site
from core.fitting.parts import grouping, whole
from core.fitting.principal import refit_principal
from core.fitting.smooth import SmoothFit
from core.fitting.tail import TAIL_SHARE, tail_posterior
from core.frozen import replace
from core.models.bounded import BOUNDED
from core.models.component import Component
from core.models.distribution import Distribution
from core.models.family import Family, Value
from core.models.interface import AnySite, Formulas
from core.models.presets import FLEXIBLE
from core.models.recipe import Recipe
from core.notes import MINOR, Note
from core.progress import silent
from core.records.record import Record, led_by

_OWN_EVERY = 4
_SCORES = np.linspace(-9, 9, 361)
# Values before and after a change.
_Map = tuple[Array, Array]


@dataclass(frozen=True)
class _Warped(Family):
    base: Family
    before: Array
    after: Array

    @property
    def kinks(self) -> Array:
        return np.append(self.base.kinks, self.base.to_score(self.before[1]))

    def take(self, which: Indices) -> Self:
        return dataclasses.replace(self, base=self.base.take(which))

    def to_score(self, x: Value) -> Array:
        return self.base.to_score(np.interp(x, self.after, self.before))

    def from_score(self, z: Value) -> Array:
        return np.interp(self.base.from_score(z), self.before, self.after)

    def log_density(self, x: Value) -> Array:
        logs = np.r_[-np.inf, np.log(np.diff(self.before) / np.diff(self.after)), -np.inf]
        own = self.base.log_density(np.interp(x, self.after, self.before))
        return own + logs[np.searchsorted(self.after, x)]


class WarpedDistribution(Distribution):
    """The map is linear between its points. It is never stored."""

    __slots__ = ("_after", "_before")

    def __init__(self, base: Distribution, before: Array, after: Array) -> None:
        super().__init__(base.family, base.parameters, base.given)
        self._before, self._after = Packed(before), Packed(after)

    def _key(self) -> tuple[object, ...]:
        return (*super()._key(), self._before, self._after)

    def at(self, given: float | Array = 0.0, second: float | Array | None = None) -> Family:
        return _Warped(super().at(given, second), self._before.array, self._after.array)


@dataclass(frozen=True)
class Draws:
    """`draw` goes from a refit's number and its random numbers to a site.

    `notes` say which doubt the draws leave out.
    """

    draw: Callable[[int, np.random.Generator], AnySite]
    notes: tuple[str, ...] = ()


class _TailDraws:
    """Tails of a record's y, evenly through their distribution, so that a few draws span it."""

    def __init__(self, record: Record, count: int) -> None:
        self.posterior, self._rows = tail_posterior(record), whole(record)
        self._drawn = [n for n in range(count) if not _is_own(n)]

    def moved(self, number: int, counts: Array, scores: Array, values: Array) -> _Map | None:
        """From a model's values, which are at these scores, to this draw's.

        Below the tail it is a straight line. There is none for a refit of the site's own model.
        """
        if _is_own(number) or not (posterior := self.posterior):
            return None
        above = self._rows.y > posterior.threshold
        weights = None if self._rows.weights is None else self._rows.weights[above]
        taken = np.average(counts[above], weights=weights) / counts.mean() if above.any() else 1
        share = TAIL_SHARE * float(np.clip(taken, 0.2, 5))
        rank = (self._drawn.index(number) + 0.5) / len(self._drawn)
        which, tail = posterior.ranked(np.array([rank]))[0], special.ndtr(-scores) < share
        before = np.r_[values[0], values[tail]]
        after = np.r_[values[0], posterior.values(scores[tail], which, share)]
        if len(after) < 2 or after[1] <= after[0]:
            raise InputError("the model's lowest value lies within the record's tail")
        rising = np.r_[True, (np.diff(before) > 0) & (np.diff(after) > 0)]
        return before[rising], after[rising]


def _is_own(number: int) -> bool:
    return number % _OWN_EVERY == _OWN_EVERY - 1


class _FromRecipe:
    def __init__(self, site: Formulas, count: int, only_y: bool, linearly: bool = False) -> None:
        self._refit = SmoothFit.linearly_plausible if linearly else SmoothFit.plausible
        record, recipe = site.record, site.recipe
        if not (record and recipe and recipe.marginal and recipe.conditional):
            raise InputError("a band needs a site that was fitted to a record and not edited since")
        self._site, self._record, self._kind = site, record, block_kind(record, recipe)
        self._marginal, self._conditional = recipe.marginal, recipe.conditional
        names, numbers = grouping(record, recipe, site.components)
        if len(names) != len(site.components):
            raise InputError("the site's parts are not those of its record; fit it again")
        self._whole, self._rows = whole(record), [numbers == n for n in range(len(names))]
        self._parts = [self._whole.take(*each) for each in zip(self._rows, names, strict=True)]
        choices = self._conditional if self._conditional.family == BOUNDED else FLEXIBLE
        self._only_y = only_y
        self.notes: list[str] = []
        try:
            self._smooth = [SmoothFit(part, record, choices) for part in self._parts if not only_y]
        except InputError as error:
            self._smooth = []
            text = f"The band leaves out the doubt about the form of {site.x.symbol}'s distribution"
            self.notes.append(Note(f"{text}: {error}.", MINOR))
        self._tails, self._heights = _TailDraws(record, count), site.y_at(_SCORES)
        if not self._tails.posterior:
            self.notes.append(
                f"The record has no tail of {site.y.symbol} to judge by, so the band leaves out "
                "the doubt about the tail, and is too narrow."
            )

    def __call__(self, number: int, rng: np.random.Generator) -> AnySite:
        counts, own = resample_counts(self._record, self._kind, rng), _is_own(number)
        moved = self._tails.moved(number, counts, _SCORES, self._heights)
        smooth = self._smooth if not own or self._conditional.family == BOUNDED else []
        components = []
        for n, old in enumerate(self._site.components):
            taken = counts[self._rows[n]]
            if not taken.any():
                continue
            fitter = partial(self._fitter, n, taken)
            marginal: Distribution = (
                WarpedDistribution(old.marginal, *moved)
                if moved
                else fitter().marginal(self._marginal)
            )
            if self._only_y:
                conditional = old.conditional
            elif smooth:
                conditional = self._refit(smooth[n], taken, rng)
            else:
                conditional = (
                    fitter().component(self._marginal, self._conditional, 1.0, silent).conditional
                )
            components.append(replace(old, distributions=(marginal, conditional)))
        total = sum(each.weight for each in components)
        parts = tuple(replace(each, weight=min(each.weight / total, 1.0)) for each in components)
        return replace(self._site, components=parts, record=None, recipe=None)

    def _fitter(self, number: int, counts: Array) -> PartFitter:
        return PartFitter(resampled(self._parts[number], counts), self._record)


def _from_recipe(site: Formulas, count: int, only_y: bool) -> Draws:
    draw = _FromRecipe(site, count, only_y)
    return Draws(draw, tuple(draw.notes))


def _second_at_scores(parts: Sequence[Component]) -> tuple[Array, Array]:
    """Rising values of the second variable, after their scores whatever the first is."""
    first = _SCORES[::4, None]
    families = [part.distributions[1].at(part.marginal.at().from_score(first)) for part in parts]
    # The tops of circles in normal space lie evenly through the tail, however wild that is.
    squares = np.linspace(0, _SCORES[-1], 19) ** 2 - first**2
    second = np.sqrt(np.where(squares < 0, np.nan, squares))
    tops = [np.nanmax(family.from_score(second), axis=0) for family in families]
    low = min(family.from_score(-second[:, -1:]).min() for family in families)
    values = np.r_[low, np.quantile(tops, np.linspace(0, 1, 80))]
    masses = np.outer([part.weight for part in parts], np.exp(-(first**2) / 2)).ravel()
    beyond = masses / masses.sum() @ np.vstack([family.survival(values) for family in families])
    return -special.ndtri(np.clip(beyond, 1e-30, 1)), values


def _from_chain(site: Formulas, count: int, only_y: bool) -> Draws:
    """The first two variables are drawn as any two are, and the third from the same resample.

    A wave height that is given the wind has no tail of its own to doubt. So it is moved until its
    tail, over all winds, is one that its record could have.
    """
    rows, recipe = fitted_rows(site), site.recipe
    assert recipe
    pairs = _FromRecipe(fitted_pair(site), count, only_y=False, linearly=True)
    (names, numbers), kind = grouping(rows, recipe), block_kind(rows, recipe)
    own_rows = [np.flatnonzero(numbers == n) for n in range(len(names))]
    thirds = [] if only_y else list(third_fitters(rows, recipe))
    tails = _TailDraws(led_by(rows, (rows.x, rows.y)), count) if site.wave_places[0] else None

    def draw(number: int, rng: np.random.Generator) -> AnySite:
        counts = resample_counts(rows, kind, copy.deepcopy(rng))
        pair, parts = pairs(number, rng).formulas, []
        assert pair
        moved = tails.moved(number, counts, *_second_at_scores(pair.components)) if tails else None
        present = ((n, taken) for n, own in enumerate(own_rows) if (taken := counts[own]).any())
        for part, (n, taken) in zip(pair.components, present, strict=True):
            third = (
                thirds[n].linearly_plausible(taken, rng)
                if thirds
                else site.components[n].distributions[2]
            )
            first, second, third = under_symbols((*part.distributions, third), site.variables)
            second = WarpedDistribution(second, *moved) if moved else second
            parts.append(replace(part, distributions=(first, second, third)))
        return replace(site, components=tuple(parts), record=None, recipe=None)

    return Draws(draw, tuple(pairs.notes))


def _from_formulas(site: Formulas, count: int, only_y: bool) -> Draws:
    return (_from_chain if site.dimension > 2 else _from_recipe)(site, count, only_y)


def _from_principal(site: AnySite, count: int, only_y: bool) -> Draws:
    record, recipe = site.record, site.recipe
    assert record and recipe
    automatic = fit_site(record, Recipe(blocks=recipe.blocks)).site.formulas
    assert automatic
    others = _from_recipe(automatic, count, only_y)

    def draw(number: int, rng: np.random.Generator) -> AnySite:
        return refit_principal(record, recipe, rng) if _is_own(number) else others.draw(number, rng)

    return Draws(draw, others.notes)


def _from_storms(site: Any, count: int, only_y: bool) -> Draws:
    """Its tails have a free shape already."""
    return Draws(lambda _, rng: refit_storms(site, rng))


# Each takes a site and the number of draws. With `only_y`, y is drawn just the same, and the rest
# of the model may be left as it is.
DRAWS: dict[str, Callable[[Any, int, bool], Draws]] = {
    "recipe": _from_formulas,
    "principal-components": _from_principal,
    "storms": _from_storms,
}
