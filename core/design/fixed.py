"""The long-term distribution of a response that each sea state fixes."""

from collections.abc import Iterator, Sequence

import numpy as np

from core.arrays import Array
from core.design.distribution import ResponseDistribution
from core.design.goal import SMALLEST_PROBABILITY
from core.design.history import history_of
from core.design.notes import coverage_notes
from core.design.quadrature import WeightedStates
from core.design.recorded import Recorded, seen_in
from core.design.response import Response, response_of
from core.design.settings import DesignCheck
from core.design.solution import Solution
from core.design.weighted import ROUGH, distribution_of, integrated, ladder, simulated, weighted_at
from core.levels import Level
from core.models.circles import reliability_index
from core.models.interface import AnySite, Formulas
from core.models.sampling import FEW_POINTS
from core.models.validity import first_fault
from core.notes import MINOR, Note
from core.progress import Progress, portion


def growth_notes(distribution: ResponseDistribution, target: float) -> Iterator[str]:
    level, rarest = distribution.quantile(np.array([target, 1e-16]))
    if distribution.excess(rarest) > 1e-3 * distribution.excess(level):
        yield (
            "The response grows so fast that the buffered results rest on sea states too rare to "
            "be computed. They may be far too low."
        )


def quadrature_notes(
    site: Formulas, states: WeightedStates, failure: float, target: float
) -> Iterator[str]:
    if states.error > 0.005:
        yield (
            "The response varies too quickly to be integrated fully, so the results may be "
            "inaccurate. Simplify the formula, or smooth the table."
        )
    if failure < SMALLEST_PROBABILITY:
        text = f"The failure probability is below {SMALLEST_PROBABILITY:g}"
        yield Note(f"{text}, the smallest that is resolved.", MINOR)
    elif 1 - states.weights.sum() > max(1e-3 * failure, 1e-10):
        yield "The formula gives no number in some very rare sea states, which are left out."
    rarer = min(max(failure, SMALLEST_PROBABILITY), target) / 100
    if fault := first_fault(site, reliability_index(rarer)):
        yield f"The model breaks down in rare sea states that bear on this check: {fault}."


def _sampling_notes(
    site: AnySite, states: WeightedStates, capacity: float, target: float
) -> Iterator[str]:
    weights = states.weights[states.values > capacity]
    if not len(weights):
        yield "Nothing fails in the simulation, so the failure probability is too small to tell."
    elif (count := weights.sum() ** 2 / np.sum(weights**2)) < FEW_POINTS:
        yield (
            f"The failure probability rests on few simulated {site.event}s, and may be off by "
            f"{100 / np.sqrt(count):.0f}% or more. Raise the number of samples."
        )
    observed = np.isin(states.y, site.tail.peak_points[:, 1] if site.tail else []) & (
        states.values > capacity
    )
    if len(weights) and states.weights[observed].sum() > weights.sum() / 2:
        yield (
            "Most failures are among the observed storms, below the model's thresholds. Sea states "
            "between storm peaks are not counted, and may fail too."
        )
    yield from site.model_notes(target)


def table_notes(
    site: AnySite,
    check: DesignCheck,
    states: WeightedStates,
    values: Array,
    failure: float,
    target: float,
) -> tuple[str, ...]:
    if check.source != "table" or check.table is None:
        return ()
    lowest = min(values.min(), np.inf if check.capacity is None else check.capacity)
    return coverage_notes(
        site, check.table, states, min(target, max(failure, target / 100)), lowest
    )


def fixed_values(site: AnySite, check: DesignCheck, targets: Array, progress: Progress) -> Array:
    """The return values alone, and more roughly."""
    response = response_of(site, check)
    if model := site.formulas:
        states = integrated(model, response, None, targets, progress, ROUGH)
    else:
        states = simulated(site, check, response, targets.min())
    return distribution_of(states).quantile(targets)


def _recorded(site: AnySite, response: Response, level: Level) -> Recorded | None:
    if not (history := history_of(site)):
        return None
    with np.errstate(all="ignore"):
        values = response(history.x, history.y)
    return seen_in(history, values, site.counts_storms(level), site.state_hours)


def solve_fixed(
    site: AnySite, check: DesignCheck, levels: Sequence[Level], progress: Progress
) -> Solution:
    targets = np.array([site.target(level) for level in levels])
    response, capacity, rarest = response_of(site, check), check.capacity, float(targets.min())
    if model := site.formulas:
        states = integrated(model, response, capacity, targets, portion(progress, 0, 0.8))
    else:
        states = simulated(site, check, response, rarest)
        rough = rarest if capacity is None else states.weights[states.values > capacity].sum()
        if rough < rarest / 30:
            progress(0.4)
            states = simulated(site, check, response, max(rough, 1e-12))
    progress(0.8)
    whole = distribution = distribution_of(states)
    values = distribution.quantile(targets)
    failure = rarest if capacity is None else float(distribution.exceedance(capacity))
    if model:
        rungs = ladder(distribution, capacity, rarest)
        whole = distribution_of(
            weighted_at(model, response, rungs, rarest, ROUGH, lambda: progress(0.85))
        )
        notes = [
            *quadrature_notes(model, states, failure, rarest),
            *growth_notes(distribution, rarest),
        ]
    else:
        level = np.nextafter(values[0], -np.inf) if capacity is None else capacity
        notes = [*_sampling_notes(site, states, level, rarest)]
    return Solution(
        response=response,
        counting=site.counting(levels[0].count),
        targets=targets,
        values=values,
        distributions=lambda: (distribution, whole),
        states=states,
        passing=states.weights * (states.values > values[0]),
        samples=None if model else len(states.x),
        recorded=_recorded(site, response, levels[0]),
        notes=(*table_notes(site, check, states, values, failure, rarest), *notes),
    )
