"""Fitting the bounded distribution by penalised likelihood, with a spline for each parameter.

The likelihood of the whole is joined by that of the two tails alone, in which a value between two
limits only counts as being between them. So rare seas are followed, and nothing is widened.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import special

from core.arrays import Array, Indices, Mask
from core.errors import InputError
from core.fitting.bounds import Bounds, extremes_of
from core.fitting.cells import cells_of
from core.fitting.parts import Part, independent_share
from core.models.bounded import BOUNDED, Bounded
from core.models.choices import Conditional
from core.models.dependence import Dependence
from core.models.distribution import Distribution
from core.models.splines import SPLINE_SIZE, knot_step, spline
from core.records.record import Record

# For ln median, ln spread, skew and ln tails: the weights of their squared coefficients, and of
# their first and second differences. The spread is left free to fall with y, as it does at sea.
_STIFFNESS = {
    "median": (0, 0, 30),
    "spread": (0, 2, 12),
    "skew": (0.25, 20, 300),
    "tails": (20, 60, 300),
}
_TOWARD_GROWTH = 7.5
# Calm seas are so many that the curves would follow their every quirk.
_STIFFER_IN_CALMS = 1 + 300 * 0.3 ** np.arange(SPLINE_SIZE)
TAIL_SCORES, _TAIL_WEIGHT = np.array([[-1.75], [1.75]]), 3.0
# The highest rows hold a storm or two, whose periods scatter less than those of storms to come.
_LEAST_SPREAD = 0.055
_NEAREST_TO_BOUND = 1.01
_MOST_BEYOND = 0.2
_NUDGE = 1e-6
# The weight of a penalty that holds a coefficient at its limit.
HOLD = 1000.0


def _penalty() -> Array:
    """Half the squares of its products with the coefficients are added to the cost."""
    steps = [np.diff(np.eye(SPLINE_SIZE), order, axis=0) for order in range(3)]
    rows = [np.sqrt(_TOWARD_GROWTH) * np.kron(np.eye(4)[0], steps[1][-1:])]
    for place, weights in zip(np.eye(4), _STIFFNESS.values(), strict=True):
        for order, weight in enumerate(weights):
            stiffer = _STIFFER_IN_CALMS[: SPLINE_SIZE - order, None] ** min(order, 1)
            rows += [np.kron(place, np.sqrt(weight * stiffer) * steps[order])] * (weight > 0)
    return np.vstack(rows)


PENALTY = _penalty()
_CURVATURE = PENALTY.T @ PENALTY + 1e-9 * np.eye(4 * SPLINE_SIZE)


@dataclass(frozen=True, eq=False)
class Problem:
    """Points x in rows of y. A `censored` point stands for all between its row's `limits`.

    `basis` and `trend` make the parameters at each row from the coefficients.
    """

    x: Array
    row: Indices
    weights: Array
    censored: Mask
    limits: Array
    bounds: Array
    basis: Array
    trend: Array
    targets: Array
    penalty: Array

    def log_likelihoods(self, coefficients: Array, nudges: Array | float = 0.0) -> Array:
        values = coefficients.reshape(4, -1) @ self.basis + self.trend + nudges
        values[..., [0, 1, 3], :] = np.exp(values[..., [0, 1, 3], :])
        parameters = (*np.moveaxis(values, -2, 0), *self.bounds)
        found = Bounded(*(each[..., self.row] for each in parameters)).log_density(self.x)
        rows = self.row[self.censored]
        middle = Bounded(*(each[..., rows] for each in parameters))
        low, high = (special.ndtr(middle.to_score(limit[rows])) for limit in self.limits)
        found[..., self.censored] = np.log(high - low)
        return found

    def cost(self, coefficients: Array) -> float:
        misses = self.penalty @ coefficients - self.targets
        return float(misses @ misses / 2 - self.weights @ self.log_likelihoods(coefficients))

    def scores(self, coefficients: Array) -> Array:
        """The slope of each point's log-likelihood, in each of its four parameters."""
        found = self.log_likelihoods(coefficients, _NUDGE * np.eye(5, 4, -1)[..., None])
        return (found[1:] - found[0]) / _NUDGE

    @cached_property
    def _by_row(self) -> tuple[Indices, Array]:
        """Where each row's points start, and its basis."""
        starts = np.flatnonzero(np.diff(self.row, prepend=-1))
        return starts, self.basis[:, self.row[starts]]

    def slope(self, coefficients: Array, scores: Array) -> Array:
        starts, basis = self._by_row
        slope = (np.add.reduceat(scores * self.weights, starts, axis=-1) @ basis.T).ravel()
        return slope - self.penalty.T @ (self.penalty @ coefficients - self.targets)

    def curvature(self, scores: Array) -> Array:
        """The outer product of the scores stands for the likelihood's."""
        starts, basis = self._by_row
        squares = np.add.reduceat(scores[:, None] * (scores * self.weights), starts, axis=-1)
        curvature = ((squares[:, :, None] * basis) @ basis.T).swapaxes(1, 2)
        bends = self.penalty.T @ self.penalty + 1e-9 * np.eye(self.penalty.shape[1])
        return curvature.reshape(bends.shape) + bends

    def step(self, coefficients: Array) -> Array:
        """Newton's."""
        scores = self.scores(coefficients)
        return np.linalg.solve(self.curvature(scores), self.slope(coefficients, scores)).astype(
            float
        )

    def solve(self, start: Array, tolerance: float) -> Array:
        with np.errstate(all="ignore"):
            best, lowest = start, self.cost(start)
            for _ in range(200):
                step = self.step(best)
                tried = (best + step / 2**halvings for halvings in range(12))
                better = next(
                    ((c, each) for each in tried if (c := self.cost(each)) < lowest), None
                )
                if better is None:
                    break
                gain, (lowest, best) = lowest - better[0], better
                if gain < tolerance:
                    break
        if not np.isfinite(lowest):
            raise InputError("no bounded distribution fits; try the lognormal")
        return best

    def first_guess(self) -> Array:
        """A smooth curve through the means, with one spread."""
        basis, logs = self.basis[:, self.row], np.log(self.x) - self.trend[0, self.row]
        weighted, bends = basis * self.weights, _CURVATURE[:SPLINE_SIZE, :SPLINE_SIZE]
        pull = (PENALTY.T @ self.targets)[:SPLINE_SIZE]
        means = np.linalg.solve(weighted @ basis.T + bends / 50, weighted @ logs + pull / 50)
        spread = np.sqrt(np.average((logs - means @ basis) ** 2, weights=self.weights))
        return np.r_[means, np.repeat([np.log(max(spread, 1e-6)), 0, 0], SPLINE_SIZE)]


def at_limits(coefficients: Array, low: Array | float, high: Array | float) -> Mask:
    return (coefficients <= low + 1e-3) | (coefficients >= high - 1e-3)


class SmoothFit:
    """The fit to one part of a record, and refits to resamples of it."""

    def __init__(self, part: Part, record: Record, choices: Conditional) -> None:
        self._choices, self._given = choices, record.y.variable.symbol
        self._cells = cells = cells_of(part, record)
        self._extremes = extremes_of(record)
        weights = np.ones(len(part.y)) if part.weights is None else part.weights
        self._weights = weights * independent_share(record)
        self._basis = np.array([self._spline(cells.y, 0, one) for one in np.eye(SPLINE_SIZE)])
        self._bounds = self._extremes.bounds(choices)
        whole = self._problem(self._weights, self._bounds, None)
        rough = whole.solve(whole.first_guess(), 0.05)
        self._limits = self._made(rough, self._bounds).at(cells.y).from_score(TAIL_SCORES)
        self._best = self._problem(self._weights, self._bounds, self._limits).solve(rough, 1e-3)

    def _spline(self, y: Array, slope: float, coefficients: Array) -> Array:
        return spline(y, self._cells.first, self._cells.last, slope, *coefficients)

    def _problem(self, weights: Array, bounds: Bounds, limits: Array | None) -> Problem:
        cells, ends = self._cells, np.array([b(self._cells.y) for b in (bounds.low, bounds.high)])
        x, row, weights = cells.x, cells.row, cells.pooled(weights)
        low, high = ends[0] * _NEAREST_TO_BOUND, ends[1] / _NEAREST_TO_BOUND
        beyond = weights[(x <= low[row]) | (x >= high[row])].sum() / weights.sum()
        if beyond > _MOST_BEYOND:
            raise InputError(f"{beyond:.0%} of the record lies beyond the bounds; move them apart")
        if limits is not None:
            in_tail = (x < limits[0, row]) | (x > limits[1, row])
            between = np.bincount(row, weights * ~in_tail, len(cells.y))
            weights = np.r_[weights * (1 + _TAIL_WEIGHT * in_tail), _TAIL_WEIGHT * between]
            x, row = np.r_[x, limits.mean(axis=0)], np.r_[row, np.arange(len(cells.y))]
        used = np.flatnonzero((weights > 0) & (x > low[row]) & (x < high[row]))
        used = used[np.argsort(row[used], kind="stable")]
        trend = np.outer([1, 0, 0, 0], self._spline(cells.y, bounds.growth, np.zeros(SPLINE_SIZE)))
        targets = np.zeros(len(PENALTY))
        targets[0] = np.sqrt(_TOWARD_GROWTH) * bounds.growth * knot_step(cells.first, cells.last)
        censored = used >= len(cells.x)
        return Problem(
            x[used],
            row[used],
            weights[used],
            censored,
            ends if limits is None else limits,
            ends,
            self._basis,
            trend,
            targets,
            PENALTY,
        )

    def _solved(self, problem: Problem, start: Array, bounds: Bounds, tolerance: float) -> Array:
        return problem.solve(start, tolerance)

    def _limits_of(self, bounds: Bounds) -> tuple[Array | float, Array | float]:
        """For each coefficient."""
        return -np.inf, np.inf

    def _made(self, coefficients: Array, bounds: Bounds) -> Distribution:
        cells, rows = self._cells, coefficients.reshape(4, -1).copy()
        rows[1] = np.maximum(rows[1], min(np.log(_LEAST_SPREAD), np.median(rows[1]) - 0.4))
        # Where the record is thin, nothing else keeps the median between the bounds.
        knots = np.geomspace(cells.first, cells.last, SPLINE_SIZE)
        room = np.minimum(np.exp(rows[1]), np.log(bounds.high(knots) / bounds.low(knots)) / 4)
        rows[0] = np.clip(
            rows[0], np.log(bounds.low(knots)) + room, np.log(bounds.high(knots)) - room
        )
        curves = {"low": bounds.low, "high": bounds.high}
        for name, row in zip(_STIFFNESS, rows.tolist(), strict=True):
            form, level = ("spline", 0.0) if name == "skew" else ("log-spline", 1.0)
            slope = bounds.growth if name == "median" else 0.0
            curves[name] = Dependence(form, (level, cells.first, cells.last, slope, *row))
        return Distribution(BOUNDED, curves, self._given)

    @cached_property
    def distribution(self) -> Distribution:
        return self._made(self._best, self._bounds)

    def plausible(self, counts: Array, rng: np.random.Generator) -> Distribution:
        """A refit to each sea state taken `counts` times.

        The bounds' margins and the penalty's targets are drawn too: they are what is assumed where
        the record is silent.
        """
        bounds = self._extremes.bounds(self._choices, rng.standard_normal(3))
        problem = self._problem(self._weights * counts, bounds, self._limits)
        if not len(problem.x):
            return self.distribution
        problem = replace(problem, targets=rng.normal(problem.targets))
        return self._made(self._solved(problem, self._best, bounds, 0.5), bounds)

    @cached_property
    def _linearised(self) -> tuple[Array, Array]:
        """The slope at the record's own fit, and the inverse of the curvature there."""
        problem = self._problem(self._weights, self._bounds, self._limits)
        scores = problem.scores(self._best)
        held = at_limits(self._best, *self._limits_of(self._bounds))
        inverse = np.linalg.inv(problem.curvature(scores) + np.diag(HOLD**2 * held))
        return problem.slope(self._best, scores), inverse.astype(float)

    def linearly_plausible(self, counts: Array, rng: np.random.Generator) -> Distribution:
        """Like `plausible`, by one Newton step from the record's own fit. It is several times as
        quick, and scatters a little more where the record is thin.
        """
        bounds = self._extremes.bounds(self._choices, rng.standard_normal(3))
        problem = self._problem(self._weights * counts, self._bounds, self._limits)
        if not len(problem.x):
            return self.distribution
        problem = replace(problem, targets=rng.normal(problem.targets))
        own, inverse = self._linearised
        step = inverse @ (problem.slope(self._best, problem.scores(self._best)) - own)
        return self._made(np.clip(self._best + step, *self._limits_of(bounds)), bounds)
