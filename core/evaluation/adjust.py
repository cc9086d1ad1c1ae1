"""The inverse problem: the P-factor x for which the contour of p / x has exceedance p."""

import math
from dataclasses import dataclass

from core.contours.compute import compute_contour
from core.contours.contour import Contour
from core.contours.spec import ContourSpec
from core.errors import InputError
from core.evaluation import measures
from core.evaluation.evaluate import EXACT, prepare
from core.evaluation.measures import Estimate
from core.evaluation.outline import Outline
from core.evaluation.solvers import Solver, SolverChoice
from core.frozen import replace
from core.levels import SMALLEST_PROBABILITY, Level
from core.models.interface import AnySite
from core.parameters import Choice, check
from core.progress import Progress, silent

CRITERION = Choice(
    "Criterion",
    "The measure that must equal the target. Only the upper bound gives a guarantee.",
    lambda: {
        "upper": "Upper bound",
        "lower": "Lower bound",
        "concave": "Concave runs",
        "tangent": "Tangent form",
    },
)

_TOLERANCE = 2e-4
_MAX_TRIALS = 30
_LONGEST_STEP = math.log(300)
_LARGEST_PROBABILITY = 0.45


@dataclass(frozen=True)
class Trial:
    """`probability` is None where the criterion has nothing to measure."""

    p_factor: float
    probability: float | None


@dataclass(frozen=True, eq=False)
class Adjustment:
    """`spec` draws the adjusted contour, and `years` is its nominal return period."""

    criterion: str
    p_factor: float
    years: float
    spec: ContourSpec
    contour: Contour
    trials: tuple[Trial, ...]
    notes: tuple[str, ...]


def _measured(criterion: str, outline: Outline, solver: Solver) -> Estimate | None:
    if criterion == "tangent":
        return measures.tangent(outline, solver).largest
    found = [run.probability for run in measures.concave(outline, solver)]
    if criterion != "concave":
        found.append(measures.supporting(outline, solver))
    if criterion == "upper":
        found.append(measures.visible(outline, solver).largest)
    return max(found, default=None)


def _next_guess(tried: list[tuple[float, float]]) -> float:
    """From pairs (ln x, ln of the ratio to the target), which fall with a slope near -1."""
    at, miss = tried[-1]
    slope = -1.0
    if len(tried) > 1 and math.isfinite(miss) and math.isfinite(tried[-2][1]):
        slope = min((miss - tried[-2][1]) / (at - tried[-2][0]), -0.02)
    longest = _LONGEST_STEP if math.isfinite(miss) else 1.0
    guess = at + max(-longest, min(longest, -miss / slope))
    unsafe = max((x for x, value in tried if value > 0), default=-math.inf)
    safe = min((x for x, value in tried if value <= 0), default=math.inf)
    stalled = len(tried) > 3 and abs(miss) > 0.5 * abs(tried[-3][1])
    if math.isfinite(safe - unsafe) and (stalled or not unsafe < guess < safe):
        return (unsafe + safe) / 2
    return guess


def _no_solution(trials: list[Trial], target: float, cause: str) -> InputError:
    last = trials[-1]
    reached = f"{(last.probability or 0) / target:.3g} times the target"
    return InputError(
        f"no P-factor meets the target: {cause} (at P-factor {last.p_factor:.3g} it is {reached})"
    )


def adjust(
    site: AnySite,
    spec: ContourSpec,
    criterion: str = "upper",
    choice: SolverChoice = EXACT,
    progress: Progress = silent,
    first: tuple[Contour, Estimate] | None = None,
) -> Adjustment:
    """`first` is the contour of `spec` and its measure, if the caller has them already."""
    check(CRITERION, criterion)
    target = site.target(spec.level)
    counting = site.counting(spec.level.count)
    limits = math.log(target / _LARGEST_PROBABILITY), math.log(target / SMALLEST_PROBABILITY) - 1e-9
    trials: list[Trial] = []
    tried: list[tuple[float, float]] = []
    safest: tuple[float, ContourSpec, Contour] | None = None
    at = 0.0

    def report(_: float) -> None:
        progress(1 - 0.7 ** len(trials))

    def result(at: float, spec: ContourSpec, contour: Contour, *notes: str) -> Adjustment:
        years = counting.years(target / math.exp(at))
        return Adjustment(criterion, math.exp(at), years, spec, contour, tuple(trials), notes)

    for _ in range(_MAX_TRIALS):
        trial_spec = replace(spec, level=Level(probability=target / math.exp(at)))
        try:
            contour, found = first or (compute_contour(site, trial_spec, report), None)
        except InputError as error:
            if not trials:
                raise
            cause = f"at P-factor {math.exp(at):.3g}, {error}"
            raise _no_solution(trials, target, cause) from error
        found = found or _measured(criterion, *prepare(site, contour, target, choice, report)[:2])
        first = None
        trials.append(Trial(math.exp(at), found.value if found else None))
        if found is None and all(miss <= 0 for _, miss in tried):
            gone = "loses its concave runs before they reach the target"
            raise InputError(
                f"no P-factor meets the target: the contour "
                f"{gone if tried else 'has no concave run'}; choose another criterion"
            )
        value, noise = (found.value, found.error / target / 2) if found else (0.0, 0.0)
        miss = math.log(value / target) if value > 0 else -math.inf
        if abs(miss) <= max(_TOLERANCE, min(noise, 0.05)):
            return result(at, trial_spec, contour)
        tried.append((at, miss))
        if found is not None and miss < 0 and (safest is None or at < safest[0]):
            safest = (at, trial_spec, contour)
        guess = min(max(_next_guess(tried), limits[0]), limits[1])
        if abs(guess - at) < _TOLERANCE / 2:
            break
        at = guess

    if safest is not None and any(miss > 0 for _, miss in tried):
        note = "The measure jumps past the target here; the contour on the safe side is used."
        return result(*safest, note)
    if any(trial.probability is None for trial in trials):
        raise _no_solution(trials, target, "the contour loses its concave runs first")
    side = "above" if tried[-1][1] > 0 else "below"
    raise _no_solution(trials, target, f"the exceedance stays {side} it at every level")
