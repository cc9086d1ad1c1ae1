"""The bounded distribution of x given two variables.

It starts as the fit given y alone. Each spline then becomes four, which are blended by how unusual
the first variable is at that y: for waves, from swell under a calm to a young wind sea.
"""

from dataclasses import replace

import numpy as np

from core.arrays import Array
from core.fitting.bounds import Bounds, highest
from core.fitting.cells import Cells, groups, unrounded
from core.fitting.parts import Part
from core.fitting.smooth import HOLD, PENALTY, TAIL_SCORES, Problem, SmoothFit, at_limits
from core.models.bounded import BOUNDED
from core.models.dependence import Dependence
from core.models.distribution import Distribution
from core.models.presets import FLEXIBLE
from core.models.splines import BLENDED, SPLINE_SIZE, blend_weights, knot_step
from core.records.record import Record

_ROWS, _COLUMNS, _ANOMALY_STEP = 36, 24, 0.5
_STIFFNESS_OF_USUAL = 3.0
_NAMES = ("median", "spread", "skew", "tails")
# The splines are level below this share of the calmest seas.
_CALM_SHARE = 0.01
# In logarithms, between the median and a bound; most in the highest seas, which are extrapolated.
_ROOM = np.geomspace(0.02, 0.08, SPLINE_SIZE)
# Given the wind, a wind sea's periods scatter less than those of all seas of its height.
_LEAST_SPREAD = 0.03
_ROUNDS = 4
# For ln median, ln spread, skew and ln tails: the weights of the squared first and second
# differences between the four curves, and of how the first differences change with y.
_ACROSS = ((0.05, 1, 60), (0.1, 1, 20), (0.3, 2, 30), (5, 20, 200))


def _penalty() -> Array:
    """The curves' mean is held as a single curve is."""
    one, mean = np.eye(SPLINE_SIZE), np.full((1, BLENDED), 1 / BLENDED)
    rows = [PENALTY @ np.kron(np.eye(4), np.kron(mean, one))]
    first, second = (np.diff(np.eye(BLENDED), order, axis=0) for order in (1, 2))
    kinds = (np.kron(first, one), np.kron(second, one), np.kron(first, np.diff(one, axis=0)))
    for place, weights in zip(np.eye(4), _ACROSS, strict=True):
        rows += [np.kron(place, np.sqrt(w) * kind) for w, kind in zip(weights, kinds, strict=True)]
    return np.vstack(rows)


class BlendedFit(SmoothFit):
    """`first` has the first variable for each row of the part."""

    description = "Skewed and bounded, with splines in both, by maximum likelihood"

    def __init__(self, part: Part, first: Array, record: Record) -> None:
        self._penalty: Array | None = None
        super().__init__(part, record, FLEXIBLE)
        self._least_spread = min(np.log(_LEAST_SPREAD), np.median(self._best.reshape(4, -1)[1]) - 1)
        knots = np.log(np.geomspace(self._cells.first, self._cells.last, SPLINE_SIZE))
        calm = -highest(-part.y, part.weights, _CALM_SHARE * part.states)
        self._cells = replace(
            self._cells, first=min(max(calm, self._cells.first / 2), self._cells.first)
        )
        lowered = np.linspace(np.log(self._cells.first), knots[-1], SPLINE_SIZE)
        start = np.tile(
            [np.interp(lowered, knots, row) for row in self._best.reshape(4, -1)], BLENDED
        )
        log_y, log_x = unrounded(part, record)
        anomaly = self._anomaly(first, np.exp(log_y))
        heights = ((log_y - log_y.min()) * (_ROWS / np.ptp(log_y))).astype(np.intp)
        # Calm seas may span most of the logarithms, so the high ones get rows of their own.
        heights += (part.y * (_ROWS / 2 / part.y.max())).astype(np.intp)
        classes = np.round(np.clip(anomaly, -6, 6) / _ANOMALY_STEP).astype(np.intp)
        y, rows = groups(log_y, heights * 100 + classes + 50)
        low, high = np.full(len(y), np.inf), np.full(len(y), -np.inf)
        np.minimum.at(low, rows, log_x)
        np.maximum.at(high, rows, log_x)
        columns = ((log_x - low[rows]) * (_COLUMNS / (high - low + 1e-9))[rows]).astype(np.intp)
        x, cell = groups(log_x, rows * (_COLUMNS + 1) + columns)
        row = np.empty(len(x), np.intp)
        row[cell] = rows
        self._cells = Cells(y, x, row, cell[None], self._cells.first, self._cells.last)
        anomaly = np.bincount(rows, anomaly) / np.bincount(rows)
        self._basis = np.vstack([weight * self._splines(y) for weight in blend_weights(anomaly)])
        self._penalty = _penalty()
        rough = self._solved(
            self._problem(self._weights, self._bounds, None), start.ravel(), self._bounds, 0.2
        )
        first = self._spline(y, self._rise, self._usual) + anomaly * np.exp(
            self._spline(y, 0, self._scatter)
        )
        self._limits = self._made(rough, self._bounds).at(first, y).from_score(TAIL_SCORES)
        tails = self._problem(self._weights, self._bounds, self._limits)
        self._best = self._solved(tails, rough, self._bounds, 0.05)

    def _splines(self, y: Array) -> Array:
        return np.array([self._spline(y, 0, one) for one in np.eye(SPLINE_SIZE)])

    def _anomaly(self, first: Array, y: Array) -> Array:
        """Fits the first variable's mean and scatter at each y, and standardises it by them."""
        basis = self._splines(y)
        weighted = basis * self._weights

        def smoothed(values: Array, order: int, stiffness: float) -> Array:
            steps = np.diff(np.eye(SPLINE_SIZE), order, axis=0)
            return np.linalg.solve(
                weighted @ basis.T + stiffness * steps.T @ steps, weighted @ values
            ).astype(float)

        self._usual = smoothed(first, 2, _STIFFNESS_OF_USUAL)
        step = knot_step(self._cells.first, self._cells.last)
        self._rise = float(self._usual[-1] - self._usual[-2]) / step
        misses = first - self._spline(y, self._rise, self._usual)
        variances = smoothed(misses**2, 1, 10 * _STIFFNESS_OF_USUAL)
        self._scatter = np.log(np.maximum(variances, 0.05 * np.mean(misses**2) + 1e-30)) / 2
        return misses / np.exp(self._scatter @ basis)

    def _problem(self, weights: Array, bounds: Bounds, limits: Array | None) -> Problem:
        problem = super()._problem(weights, bounds, limits)
        if self._penalty is None:
            return problem
        targets = np.r_[problem.targets, np.zeros(len(self._penalty) - len(problem.targets))]
        return replace(problem, penalty=self._penalty, targets=targets)

    def _limits_of(self, bounds: Bounds) -> tuple[Array, Array]:
        """For each coefficient. A blend of medians that lie between the bounds lies there too."""
        knots = np.geomspace(self._cells.first, self._cells.last, SPLINE_SIZE)
        ends = np.log([bounds.low(knots), bounds.high(knots)])
        room = np.minimum(_ROOM, (ends[1] - ends[0]) / 4)
        low, high = np.full((2, 4, BLENDED, SPLINE_SIZE), [[[[-np.inf]]], [[[np.inf]]]])
        low[0], high[0], low[1] = ends[0] + room, ends[1] - room, self._least_spread
        return low.ravel(), high.ravel()

    def _solved(self, problem: Problem, start: Array, bounds: Bounds, tolerance: float) -> Array:
        """Coefficients that pass their limits are held there, and the others make up for it."""
        if self._penalty is None:
            return super()._solved(problem, start, bounds, tolerance)
        low, high = self._limits_of(bounds)
        best = np.clip(start, low, high)
        held = at_limits(best, low, high)
        for _ in range(_ROUNDS):
            penalty = np.vstack([problem.penalty, HOLD * np.eye(len(best))[held]])
            targets = np.r_[problem.targets, HOLD * best[held]]
            free = replace(problem, penalty=penalty, targets=targets).solve(best, tolerance)
            best = np.clip(free, low, high)
            if np.abs(best - free).max() < 0.01:
                break
            held |= best != free
        return best

    def _made(self, coefficients: Array, bounds: Bounds) -> Distribution:
        if self._penalty is None:
            return super()._made(coefficients, bounds)
        curves = {"low": bounds.low, "high": bounds.high}
        shared = (self._rise, *self._usual, *self._scatter)
        for name, row in zip(_NAMES, coefficients.reshape(4, -1), strict=True):
            form, level = ("spline", 0.0) if name == "skew" else ("log-spline", 1.0)
            slope = bounds.growth if name == "median" else 0.0
            values = (level, self._cells.first, self._cells.last, slope, *shared, *row)
            curves[name] = Dependence(f"{form}-in-both", tuple(map(float, values)))
        return Distribution(BOUNDED, curves, self._given)
