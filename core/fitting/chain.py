"""Fitting the second and the third of three variables.

The second's upper tail, such as that of Hs given the wind, is each slice's top. The bounded
distribution is made for periods, and its upper tail can be too long for heights. So the Weibull,
which is usual there, takes its place where it predicts the record's quantiles better.
"""

from collections.abc import Iterator
from functools import cached_property

import numpy as np
from scipy import special

from core.arrays import Array
from core.errors import InputError
from core.fitting.blended import BlendedFit
from core.fitting.component import PartFitter, fit_model
from core.fitting.parts import Part, grouping, lifted, parts_of, whole
from core.frozen import replace
from core.models.choices import Conditional, Curve
from core.models.dependence import Dependence
from core.models.distribution import Distribution
from core.models.interface import Formulas
from core.models.presets import fixed_curve
from core.models.recipe import Recipe
from core.progress import Progress
from core.records.record import Record

_CURVES = (Curve("scale", "power"), Curve("shape", "logistic"), fixed_curve("location", 0.0))
_WEIBULL = Conditional("weibull", "likelihood", _CURVES, bin_weights="counts")
_SHARES = np.array([[0.01], [0.5], [0.99], [0.999]])


def better_second(pair: Formulas, rows: Record, progress: Progress) -> Formulas:
    """The site as it is, or with the Weibull. They are judged by the quantile (pinball) loss."""
    recipe = pair.recipe
    assert recipe and recipe.marginal
    parts = parts_of(rows, recipe)
    try:
        fitters = [PartFitter(part, rows) for part in parts]
        rival = fit_model(rows, fitters, recipe.marginal, _WEIBULL, progress)
    except InputError:
        return pair
    losses = np.zeros((2, len(_SHARES)))
    for loss, site in zip(losses, (pair, rival), strict=True):
        for part, component in zip(parts, site.components, strict=True):
            misses = part.x - component.conditional.at(part.y).from_score(special.ndtri(_SHARES))
            weights = np.ones(len(part.y)) if part.weights is None else part.weights
            loss += (misses * (_SHARES - (misses < 0))) @ weights
    if not np.mean(losses[1] / losses[0]) < 1:
        return pair
    return replace(pair, components=rival.components, recipe=replace(recipe, conditional=_WEIBULL))


class LinearFit:
    """For variables that can be negative, such as a surge, where the bounded distribution fails."""

    def __init__(self, part: Part, first: Array, record: Record) -> None:
        self._given, self._family = (
            record.y.variable.symbol,
            "lognormal" if part.x.min() > 0 else "normal",
        )
        self._values = np.log(part.x) if part.x.min() > 0 else part.x
        self._terms = np.array([np.ones(len(first)), part.y, first])
        self._weights = np.ones(len(first)) if part.weights is None else part.weights
        self.description = (
            f"{self._family.capitalize()} (μ and ln σ linear in both) by maximum likelihood"
        )

    def _regressed(self, values: Array, weights: Array) -> Array:
        weighted = self._terms * weights
        return np.linalg.lstsq(weighted @ self._terms.T, weighted @ values)[0].astype(float)

    def _fitted(self, weights: Array) -> Distribution:
        """By Fisher scoring."""
        mean = self._regressed(self._values, weights)
        variance = np.average((self._values - mean @ self._terms) ** 2, weights=weights)
        if not variance > 1e-12 * self._values.var():
            raise InputError("it follows exactly from the other two")
        spread = np.array([np.log(variance) / 2, 0, 0])
        for _ in range(200):
            precision = np.exp(-2 * spread @ self._terms)
            mean = self._regressed(self._values, weights * precision)
            step = self._regressed(
                ((self._values - mean @ self._terms) ** 2 * precision - 1) / 2, weights
            )
            size = np.abs(step @ self._terms).max()
            spread += step / max(size, 1)
            if size < 1e-5:
                break
        curves = {
            "mu": Dependence("linear-in-both", tuple(mean.tolist())),
            "sigma": Dependence(
                "exponential-in-both", (float(np.exp(spread[0])), *spread[1:].tolist())
            ),
        }
        return Distribution(self._family, curves, self._given)

    @cached_property
    def distribution(self) -> Distribution:
        return self._fitted(self._weights)

    def linearly_plausible(self, counts: Array, rng: np.random.Generator) -> Distribution:
        return self._fitted(self._weights * counts)


def third_fitters(rows: Record, recipe: Recipe) -> Iterator[BlendedFit | LinearFit]:
    """One for each part. `rows` has the three variables first, in their order."""
    last_two = replace(rows, series=(*rows.series[1:], rows.series[0]))
    every, first = whole(last_two), lifted(rows.y.values.array)
    names, numbers = grouping(rows, recipe)
    kind = BlendedFit if min(every.x.min(), every.y.min()) > 0 else LinearFit
    for number, name in enumerate(names):
        try:
            if not np.ptp(every.x) > 0:
                raise InputError(f"all the values are {every.x[0]:g}; choose a column that varies")
            fitter = kind(every.take(numbers == number, name), first[numbers == number], last_two)
            _ = fitter.distribution
        except InputError as error:
            place = f" in {name}" if name else ""
            raise InputError(f"cannot fit {last_two.x.variable.symbol}{place}: {error}") from error
        yield fitter
