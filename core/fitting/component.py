"""Fitting one part of a record: its marginal, and its conditional by way of bins."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from core.arrays import Array
from core.errors import InputError
from core.fitting.bins import Bins, make_bins
from core.fitting.curves import fit_curve
from core.fitting.estimators import estimate
from core.fitting.parts import Part
from core.fitting.ranked import Ranked, rank
from core.frozen import replace
from core.models.dependence import MEDIAN_POWER, Dependence
from core.models.distribution import Distribution
from core.models.families import FAMILIES
from core.models.recipe import Conditional, Marginal
from core.models.site import Component
from core.progress import Progress, silent
from core.variables import Variable

# The radius of an ISORM contour at a probability of 1e-9, and a little more.
VALID_SCORE = 6.6


@dataclass(frozen=True, eq=False)
class BinEstimates:
    """The free parameters' estimates, one for each bin."""

    positions: Array
    counts: Array
    values: dict[str, Array]


class PartFitter:
    """Keeps what it has worked out, because the candidates of `auto` share most of their steps."""

    def __init__(self, part: Part, variables: tuple[Variable, Variable]) -> None:
        self.part = part
        self._y, self._x = variables
        self._bins: dict[object, Bins] = {}
        self._estimates: dict[object, BinEstimates] = {}
        self._curves: dict[object, Dependence] = {}
        self._marginals: dict[Marginal, Distribution] = {}

    @cached_property
    def heights(self) -> Ranked:
        return rank(self.part.y, self.part.weights)

    def _failure(self, subject: str, error: InputError) -> InputError:
        place = f" in {self.part.name}" if self.part.name else ""
        return InputError(f"cannot fit {subject}{place}: {error}", error.field)

    def marginal(self, choices: Marginal) -> Distribution:
        if choices not in self._marginals:
            try:
                found = estimate(choices.family, choices.estimator, self.heights, choices.held)
            except InputError as error:
                raise self._failure(self._y.symbol, error) from error
            self._marginals[choices] = Distribution(choices.family, found)
        return self._marginals[choices]

    def bins(self, choices: Conditional) -> Bins:
        key = (choices.bin_width, choices.bin_minimum, choices.merge_bins)
        if key not in self._bins:
            self._bins[key] = make_bins(self.part, self.heights, choices)
        return self._bins[key]

    def estimates(self, choices: Conditional, progress: Progress = silent) -> BinEstimates:
        bins, held = self.bins(choices), choices.held
        key = (bins, choices.family, choices.estimator, *held.items())
        if key not in self._estimates:
            rows = []
            for index, sample in enumerate(bins.samples):
                progress(index / len(bins.samples))
                rows.append(estimate(choices.family, choices.estimator, sample, held))
            free = (name for name in FAMILIES[choices.family].parameters if name not in held)
            values = {name: np.array([row[name] for row in rows]) for name in free}
            self._estimates[key] = BinEstimates(bins.positions, bins.counts, values)
        return self._estimates[key]

    def conditional(self, choices: Conditional, progress: Progress = silent) -> Distribution:
        try:
            curves = self._fit_curves(choices, self.estimates(choices, progress))
            return Distribution(choices.family, {**curves, **choices.held}, self._y.symbol)
        except InputError as error:
            raise self._failure(f"{self._x.symbol} given {self._y.symbol}", error) from error

    def _fit_curves(self, choices: Conditional, estimates: BinEstimates) -> dict[str, Dependence]:
        curves: dict[str, Dependence] = {}
        # Backwards, so that a scale that is made from the shape finds it fitted.
        for curve in reversed(choices.curves):
            if curve.value is not None:
                continue
            if curve.form == MEDIAN_POWER:
                own = curve.fixed[:3] or (None, None, None)
                curve = replace(curve, fixed=(*own, *curves["shape"].coefficients))
            key = (estimates, curve, choices.bin_weights)
            if key not in self._curves:
                values = estimates.values[curve.parameter]
                weights = _bin_weights(choices.bin_weights, estimates.counts, values)
                self._curves[key] = fit_curve(curve, estimates.positions, values, weights)
            curves[curve.parameter] = self._curves[key]
        return curves

    def component(
        self, marginal: Marginal, conditional: Conditional, weight: float, progress: Progress
    ) -> Component:
        distributions = (self.marginal(marginal), self.conditional(conditional, progress))
        try:
            self._check_valid(*distributions)
        except InputError as error:
            raise self._failure("the model", error) from error
        return Component(name=self.part.name, weight=weight, distributions=distributions)

    def _check_valid(self, marginal: Distribution, conditional: Distribution) -> None:
        """Refuse curves that fit the bins but break down where a contour would go."""
        with np.errstate(all="ignore"):
            y = marginal.at().from_score(np.linspace(-VALID_SCORE, VALID_SCORE, 133))
            x = conditional.at(y).from_score(np.array([[-VALID_SCORE], [VALID_SCORE]]))
        if not np.isfinite(y).all():
            raise InputError(f"{self._y.symbol} has no finite extremes; try another distribution")
        for name, curve in conditional.parameters.items():
            if isinstance(curve, Dependence):
                values, low = curve(y), FAMILIES[conditional.family].parameters[name].low
                wrong = ~(np.isfinite(values) & (values > low))
                if wrong.any():
                    raise InputError(
                        f"{name} is {values[wrong][0]:.3g} at {self._y.symbol} = "
                        f"{y[wrong][0]:.3g}, which a contour can reach; try a form that levels "
                        "off, such as the asymptotic, with a, b ≥ 0"
                    )
        if not np.isfinite(x).all():
            raise InputError(
                f"{self._x.symbol} grows without bound beyond the record; try forms that level "
                "off, such as the asymptotic"
            )


def _bin_weights(rule: str, counts: Array, values: Array) -> Array:
    if rule == "relative":
        return 1 / np.maximum(np.abs(values), 1e-3 * np.abs(values).max() or 1.0) ** 2
    # Not the counts themselves: the few bins of calm seas would then decide the whole curve.
    return counts**0.25 if rule == "counts" else np.ones(len(counts))
