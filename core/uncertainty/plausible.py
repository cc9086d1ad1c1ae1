"""Models that a record could as well have come from. The band holds 95% of their contours.

Refitting one model leaves out the doubt about that model. So only one in four is such a refit. In
the others the tail of y is drawn from `core.fitting.tail`, and x given y is a bounded distribution.
"""

import copy
from collections.abc import Callable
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
from core.models.distribution import Distribution
from core.models.family import Family, Value
from core.models.interface import AnySite, Formulas
from core.models.presets import FLEXIBLE
from core.models.recipe import Recipe
from core.notes import MINOR, Note
from core.progress import silent

_OWN_EVERY = 4
_SCORES = np.linspace(-9, 9, 361)


@dataclass(frozen=True)
class _Warped(Family):
    base: Family
    before: Array
    after: Array

    @property
    def kinks(self) -> Array:
        return np.append(self.base.kinks, self.base.to_score(self.before[1]))

    def take(self, which: Indices) -> Self:
        return self  # A marginal's parameters are single numbers.

    def to_score(self, x: Value) -> Array:
        return self.base.to_score(np.interp(x, self.after, self.before))

    def from_score(self, z: Value) -> Array:
        return np.interp(self.base.from_score(z), self.before, self.after)

    def log_density(self, x: Value) -> Array:
        logs = np.r_[-np.inf, np.log(np.diff(self.before) / np.diff(self.after)), -np.inf]
        own = self.base.log_density(np.interp(x, self.after, self.before))
        return own + logs[np.searchsorted(self.after, x)]


class WarpedMarginal(Distribution):
    """The map is linear between its points. It is never stored."""

    __slots__ = ("_after", "_before")

    def __init__(self, base: Distribution, before: Array, after: Array) -> None:
        super().__init__(base.family, base.parameters)
        self._before, self._after = Packed(before), Packed(after)

    def _key(self) -> tuple[object, ...]:
        return (*super()._key(), self._before, self._after)

    def at(self, given: float | Array = 0.0, second: float | Array | None = None) -> Family:
        return _Warped(super().at(), self._before.array, self._after.array)


@dataclass(frozen=True)
class Draws:
    """`draw` goes from a refit's number and its random numbers to a site.

    `notes` say which doubt the draws leave out.
    """

    draw: Callable[[int, np.random.Generator], AnySite]
    notes: tuple[str, ...] = ()


class _FromRecipe:
    def __init__(self, site: Formulas, count: int, only_y: bool) -> None:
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
        self._tail, self._heights = tail_posterior(record), site.y_at(_SCORES)
        if not self._tail:
            self.notes.append(
                f"The record has no tail of {site.y.symbol} to judge by, so the band leaves out "
                "the doubt about the tail, and is too narrow."
            )
        # Evenly through the tail's distribution, so that even a few draws span it.
        self._others = [n for n in range(count) if n % _OWN_EVERY != _OWN_EVERY - 1]
        self._shares = (np.arange(len(self._others)) + 0.5) / len(self._others)

    def _tail_map(self, number: int, counts: Array) -> tuple[Array, Array]:
        """From the site's y to this draw's. Below the tail it is a straight line."""
        assert self._tail
        above = self._whole.y > self._tail.threshold
        weights = None if self._whole.weights is None else self._whole.weights[above]
        taken = np.average(counts[above], weights=weights) / counts.mean() if above.any() else 1
        share = TAIL_SHARE * float(np.clip(taken, 0.2, 5))
        which = self._tail.ranked(self._shares[[self._others.index(number)]])[0]
        tail = special.ndtr(-_SCORES) < share
        before = np.r_[self._heights[0], self._heights[tail]]
        after = np.r_[self._heights[0], self._tail.values(_SCORES[tail], which, share)]
        if after[1] <= after[0]:
            raise InputError("the model's lowest value lies within the record's tail")
        rising = np.r_[True, (np.diff(before) > 0) & (np.diff(after) > 0)]
        return before[rising], after[rising]

    def __call__(self, number: int, rng: np.random.Generator) -> AnySite:
        counts, own = resample_counts(self._record, self._kind, rng), number not in self._others
        moved = None if own or not self._tail else self._tail_map(number, counts)
        smooth = self._smooth if not own or self._conditional.family == BOUNDED else []
        components = []
        for n, old in enumerate(self._site.components):
            taken = counts[self._rows[n]]
            if not taken.any():
                continue
            fitter = partial(self._fitter, n, taken)
            marginal: Distribution = (
                WarpedMarginal(old.marginal, *moved) if moved else fitter().marginal(self._marginal)
            )
            if self._only_y:
                conditional = old.conditional
            elif smooth:
                conditional = smooth[n].plausible(taken, rng)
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


def _from_chain(site: Formulas, count: int) -> Draws:
    """The first two variables are drawn as any two are, and the third from the same resample."""
    rows, recipe = fitted_rows(site), site.recipe
    assert recipe
    pairs = _from_recipe(fitted_pair(site), count, False)
    (names, numbers), kind = grouping(rows, recipe), block_kind(rows, recipe)
    thirds = list(third_fitters(rows, recipe))

    def draw(number: int, rng: np.random.Generator) -> AnySite:
        counts = resample_counts(rows, kind, copy.deepcopy(rng))
        pair, parts = pairs.draw(number, rng).formulas, []
        assert pair
        present = (n for n in range(len(names)) if counts[numbers == n].any())
        for part, n in zip(pair.components, present, strict=True):
            chain = (*part.distributions, thirds[n].plausible(counts[numbers == n], rng))
            parts.append(replace(part, distributions=under_symbols(chain, site.variables)))
        return replace(site, components=tuple(parts), record=None, recipe=None)

    return Draws(draw, pairs.notes)


def _from_formulas(site: Formulas, count: int, only_y: bool) -> Draws:
    return _from_chain(site, count) if site.dimension > 2 else _from_recipe(site, count, only_y)


def _from_principal(site: AnySite, count: int, only_y: bool) -> Draws:
    record, recipe = site.record, site.recipe
    assert record and recipe
    automatic = fit_site(record, Recipe(blocks=recipe.blocks)).site.formulas
    assert automatic
    others = _from_recipe(automatic, count, only_y)

    def draw(number: int, rng: np.random.Generator) -> AnySite:
        is_own = number % _OWN_EVERY == _OWN_EVERY - 1
        return refit_principal(record, recipe, rng) if is_own else others.draw(number, rng)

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
