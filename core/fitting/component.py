"""Fitting one part of a record: its marginal, and its conditional by way of bins."""

from collections.abc import Sequence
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
from core.fitting.smooth import SmoothFit
from core.fitting.widening import widened, widening
from core.frozen import replace
from core.models.bounded import BOUNDED
from core.models.choices import Conditional, Marginal
from core.models.component import Component
from core.models.dependence import MEDIAN_POWER, Dependence
from core.models.distribution import Distribution
from core.models.families import FAMILIES
from core.models.site import Site
from core.models.validity import first_fault
from core.progress import Progress, portion, silent
from core.records.record import Record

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

    def __init__(self, part: Part, record: Record) -> None:
        self.part, self._record = part, record
        self._smooth: dict[Conditional, SmoothFit] = {}
        self._y, self._x = record.y.variable, record.x.variable
        self._bins: dict[object, Bins] = {}
        self._estimates: dict[object, BinEstimates] = {}
        self._curves: dict[object, Dependence] = {}
        self._marginals: dict[Marginal, Distribution] = {}
        self._scored: tuple[Distribution, Array] | None = None

    @cached_property
    def heights(self) -> Ranked:
        return rank(self.part.y, self.part.weights, self.part.in_classes)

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
            if choices.family == BOUNDED:
                if choices not in self._smooth:
                    self._smooth[choices] = SmoothFit(self.part, self._record, choices)
                return self._smooth[choices].distribution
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

    def scores(self, marginal: Distribution, conditional: Distribution) -> tuple[Array, Array]:
        """The normal scores (u, v) of the observations."""
        if self._scored is None or self._scored[0] != conditional:
            self._scored = (conditional, conditional.at(self.part.y).to_score(self.part.x))
        return marginal.at().to_score(self.part.y), self._scored[1]

    def component(
        self, marginal: Marginal, conditional: Conditional, weight: float, progress: Progress
    ) -> Component:
        first, second = self.marginal(marginal), self.conditional(conditional, progress)
        if conditional.widen:
            second = widened(second, widening(self.part, *self.scores(first, second)))
        return Component(name=self.part.name, weight=weight, distributions=(first, second))


def _bin_weights(rule: str, counts: Array, values: Array) -> Array:
    if rule == "relative":
        return 1 / np.maximum(np.abs(values), 1e-3 * np.abs(values).max() or 1.0) ** 2
    # Not the counts themselves: the few bins of calm seas would then decide the whole curve.
    return counts**0.25 if rule == "counts" else np.ones(len(counts))


def _fit_components(
    fitters: Sequence[PartFitter], marginal: Marginal, conditional: Conditional, progress: Progress
) -> tuple[Component, ...]:
    total, count = sum(fitter.part.states for fitter in fitters), len(fitters)
    return tuple(
        fitter.component(
            marginal,
            conditional,
            fitter.part.states / total,
            portion(progress, index / count, (index + 1) / count),
        )
        for index, fitter in enumerate(fitters)
    )


def fit_model(
    record: Record,
    fitters: Sequence[PartFitter],
    marginal: Marginal,
    conditional: Conditional,
    progress: Progress = silent,
    reach: float = VALID_SCORE,
) -> Site:
    """A bare site, refused if its curves fit the bins but break down where a contour can go."""
    site = Site(
        name=record.name,
        state_hours=record.state_hours,
        variables=(record.y.variable, record.x.variable),
        components=_fit_components(fitters, marginal, conditional, progress),
    )
    if fault := first_fault(site, reach):
        raise InputError(
            f"the fitted model breaks down beyond the record ({fault}); try the automatic model, "
            "or forms that level off, such as the asymptotic with a, b ≥ 0"
        )
    return site
