"""The design check: how often a response exceeds a capacity, and the capacity a target needs."""

import dataclasses
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from core.arrays import Array
from core.design.distribution import ResponseDistribution
from core.design.fixed import solve_fixed
from core.design.form import DesignPoint, design_point
from core.design.recorded import departure_notes
from core.design.response import Response
from core.design.settings import DesignCheck
from core.design.solution import Solution
from core.design.varying import Varying, solve_varying
from core.design.weighted import ladder
from core.errors import InputError
from core.levels import Level
from core.models.circles import reliability_index
from core.models.counting import Counting
from core.models.interface import AnySite
from core.progress import Progress, portion, silent
from core.raos.rao import Rao

_REGION_POINTS = 300
# No sea state that is integrated is so rare.
_UNRESOLVED = 1e-30
_SUBJECTS = {"wave-height": "highest wave", "crest": "highest crest"}


@dataclass(frozen=True, eq=False)
class Curve:
    """At each level of the response: the probability of exceeding it, and the mean beyond it."""

    levels: Array
    exceedance: Array
    superquantiles: Array


@dataclass(frozen=True, eq=False)
class CheckResult:
    """Probabilities are for each sea state (or storm). The performance function g is the response
    less the capacity; `buffer_start` is its quantile q_α, beyond which its mean is 0.

    `failing` are some sea states (x, y) from every piece of the failure region. `samples` is the
    size of the simulation, if there was one. Where the response `varies` within a sea state,
    the probabilities include that, `response` is the median of its largest, and FORM is not used.
    Its `counting` then takes the place of the site's.
    """

    response: Response
    capacity: float
    target: float
    failure_probability: float
    buffered_failure_probability: float
    buffer_start: float | None
    return_value: float
    buffered_return_value: float
    design_point: DesignPoint | None
    curve: Curve
    failing: Array
    samples: int | None
    notes: tuple[str, ...]
    varies: bool = False
    counting: Counting | None = None


def curve_of(distribution: ResponseDistribution, levels: Array) -> Curve:
    exceedance = distribution.exceedance(levels)
    levels, exceedance = levels[exceedance > 0], exceedance[exceedance > 0]
    return Curve(levels, exceedance, levels + distribution.excess(levels) / exceedance)


def solve(
    site: AnySite,
    check: DesignCheck,
    rao: Rao | None,
    levels: Sequence[Level],
    progress: Progress,
    every_heading: bool = False,
) -> Solution:
    """The `levels` are all counted alike, and the first is the check's own."""
    site.require_two()
    site.check_validity(reliability_index(min(map(site.target, levels)) / 4))
    solution = (
        solve_varying(site, check, rao, levels, progress, every_heading)
        if check.varies
        else solve_fixed(site, check, levels, progress)
    )
    if not solution.recorded:
        return solution
    subject = _SUBJECTS.get(check.source, "response")
    left = departure_notes(solution.recorded, solution.by_period, subject)
    return dataclasses.replace(solution, notes=(*left, *solution.notes))


def against_capacity(
    site: AnySite, solution: Solution, capacity: float, progress: Progress
) -> CheckResult:
    (distribution, whole), states, point = solution.distributions(), solution.states, None
    target = float(solution.targets[0])
    if isinstance(solution, Varying):
        failure = float(solution.found.whole.exceedance(capacity))
        failure = failure if failure > _UNRESOLVED else 0.0
    else:
        failure = float(distribution.exceedance(capacity))
        with np.errstate(all="ignore"):
            point = design_point(site, solution.response, capacity, states, lambda _: progress(0))
    buffered, start = distribution.buffered(capacity)
    failing = np.flatnonzero((states.values > capacity) & (states.weights > 0))
    failing = failing[:: len(failing) // _REGION_POINTS + 1]
    return CheckResult(
        response=solution.response,
        capacity=capacity,
        target=target,
        failure_probability=failure,
        buffered_failure_probability=max(buffered, failure),
        buffer_start=None if start is None else start - capacity,
        return_value=float(solution.values[0]),
        buffered_return_value=float(distribution.superquantile(target)),
        design_point=point,
        curve=curve_of(whole, ladder(distribution, capacity, target)),
        failing=np.column_stack([states.x[failing], states.y[failing]]),
        samples=solution.samples,
        notes=solution.notes,
        varies=isinstance(solution, Varying),
        counting=solution.counting,
    )


def run_check(
    site: AnySite, check: DesignCheck, progress: Progress = silent, rao: Rao | None = None
) -> CheckResult:
    """The part of `assess` that concerns the capacity."""
    if check.capacity is None:
        raise InputError("give the capacity, beyond which the structure fails", "capacity")
    solution = solve(site.waves, check, rao, [check.level], portion(progress, 0, 0.9))
    return against_capacity(site.waves, solution, check.capacity, portion(progress, 0.9, 1))
