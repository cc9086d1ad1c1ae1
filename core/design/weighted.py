"""Weighted sea states for a formula or a table, by quadrature or by simulation."""

from collections.abc import Callable
from functools import partial

import numpy as np

from core.arrays import Array
from core.design.distribution import ResponseDistribution
from core.design.goal import SMALLEST_PROBABILITY
from core.design.lines import Task
from core.design.quadrature import WeightedStates, integrate
from core.design.response import Response, no_number
from core.design.settings import DesignCheck
from core.models.interface import AnySite, Formulas
from core.progress import Progress

# The relative error allowed in each piece of the quadrature.
ROUGH, FINE = 3e-4, 2e-6
_MAX_ROUNDS = 8
# The response may lack a value on this share of the target probability.
_UNDEFINED_SHARE = 1e-6


def distribution_of(states: WeightedStates) -> ResponseDistribution:
    return ResponseDistribution(states.values, states.weights)


def ladder(distribution: ResponseDistribution, capacity: float | None, target: float) -> Array:
    """Levels for the curve, from the calmest responses to well past those in question."""
    failure = target if capacity is None else float(distribution.exceedance(capacity))
    rarest = max(min(target, max(failure, target * 1e-4)) / 30, SMALLEST_PROBABILITY)
    probabilities = np.append(np.geomspace(rarest, 0.1, 36), np.linspace(0.15, 0.95, 13))
    levels = distribution.quantile(np.append(probabilities, [0.98, 0.998]))
    # Even steps too, for the stretches where the probability hardly changes.
    levels = np.append(levels, np.linspace(levels.min(), levels.max(), 16))
    shown = capacity is not None and failure >= rarest
    return np.unique(np.append(levels, [capacity or 0.0] * shown))


def weighted_at(
    site: Formulas,
    response: Response,
    levels: Array,
    target: float,
    tolerance: float,
    tick: Callable[[], None],
) -> WeightedStates:
    """Exact at these levels of the response."""
    undefined = _UNDEFINED_SHARE * target
    return integrate(
        Task(site, response, np.unique(levels), tolerance, undefined, lambda _: tick())
    )


def integrated(
    site: Formulas,
    response: Response,
    capacity: float | None,
    targets: Array,
    progress: Progress,
    finest: float = FINE,
) -> WeightedStates:
    """The quadrature is exact at the levels it is given. The return values and the start of the
    buffer are results themselves, so it is repeated until they stand still.
    """
    if capacity is None:
        levels = np.nan_to_num(response(*site.middle[:, None]), posinf=0, neginf=0)
    else:
        levels = np.array([capacity])
    # An error in the buffer's start changes the buffered probability only to second order.
    allowed = np.r_[
        np.full(len(targets), max(2e-4, 10 * finest)), [0, 1e-2] * (capacity is not None)
    ]
    for round_number in range(_MAX_ROUNDS):
        tolerance = ROUGH if round_number < 2 else finest
        tick = partial(progress, 1 - 0.6**round_number)
        states = weighted_at(site, response, levels, targets.min(), tolerance, tick)
        distribution = distribution_of(states)
        used, levels = levels, distribution.quantile(targets)
        if capacity is not None:
            start = distribution.buffered(capacity)[1]
            levels = np.r_[levels, capacity, capacity if start is None else start]
        if round_number >= 2:
            now, last = distribution.exceedance(levels), distribution.exceedance(used)
            if np.all(np.abs(now - last) <= allowed * now) or states.error > 0.01:
                break
    return states


def simulated(
    site: AnySite, check: DesignCheck, response: Response, depth: float
) -> WeightedStates:
    sample = site.sample(depth, check.samples, check.seed)
    x, y = sample.points
    values = response(x, y)
    void = ~(np.abs(values) < 1e250)
    if sample.weights[void].sum() > _UNDEFINED_SHARE * depth:
        at = np.argmax(np.where(void, sample.weights, 0))
        raise no_number(site, x[at], y[at])
    return WeightedStates(x[~void], y[~void], values[~void], sample.weights[~void])
