"""How often a contour is really exceeded under a site's model."""

from dataclasses import dataclass

import numpy as np
import shapely

from core.arrays import Array
from core.contours.contour import Contour
from core.errors import InputError
from core.evaluation import measures
from core.evaluation.measures import ConcaveRun, Curve, Estimate
from core.evaluation.outline import Outline
from core.evaluation.repair import repaired
from core.evaluation.solvers import Simulated, Solver, SolverChoice, solver_for
from core.geometry import counter_clockwise, outer_rings
from core.models.circles import reliability_index
from core.models.counting import Counting
from core.models.interface import AnySite
from core.models.sampling import FEW_POINTS
from core.models.waves import are_waves
from core.progress import Progress, silent

EXACT = SolverChoice()
OPEN_CONTOUR = "an open contour has no area and no exceedance probability"

# An exported convex polygon is held to 0.1% of its target.
_TARGET_TOLERANCE = 1e-3
_SHOWN_POINTS = 20_000


@dataclass(frozen=True)
class Bounds:
    """The largest probability of a convex failure region outside the contour lies between these."""

    target: float
    state_hours: float
    lower: Estimate
    upper: Estimate
    area: float
    persistence: float | None = None

    @property
    def counting(self) -> Counting:
        return Counting(self.state_hours, self.persistence)

    @property
    def ratios(self) -> tuple[float, float]:
        return self.lower.value / self.target, self.upper.value / self.target

    @property
    def return_periods(self) -> tuple[float, float]:
        """The shortest and the longest that the real return period can be, in years."""
        return self.counting.years(self.upper.value), self.counting.years(self.lower.value)

    @property
    def meets_target(self) -> bool:
        """A simulated bound is the largest of many noisy values, so it gets three errors' grace."""
        grace = min(3 * self.upper.error, 0.1 * self.target)
        return self.upper.value <= self.target * (1 + _TARGET_TOLERANCE) + grace


@dataclass(frozen=True, eq=False)
class Evaluation:
    """`simulated` is some of the Monte Carlo points outside the contour, as rows x and y.

    If it misses its target, `high_seas` has a height, and the upper bound for the seas above that.
    """

    bounds: Bounds
    supporting: Estimate
    runs: tuple[ConcaveRun, ...]
    visible: Curve
    tangent: Curve
    simulated: Array | None
    notes: tuple[str, ...]
    high_seas: tuple[float, float] | None = None

    @property
    def concave(self) -> Estimate | None:
        return max((run.probability for run in self.runs), default=None)


def prepare(
    site: AnySite, contour: Contour, target: float, choice: SolverChoice, progress: Progress
) -> tuple[Outline, Solver, tuple[str, ...]]:
    """What the measures need, and notes on any repair."""
    if not contour.closed:
        raise InputError(OPEN_CONTOUR)
    site.check_validity(reliability_index(target))
    sound = repaired(contour.parts)
    solver = solver_for(site, sound.parts, target, choice, progress)
    return Outline.of(sound.parts, solver.extent), solver, sound.notes


def _simulation_notes(upper: Estimate) -> tuple[str, ...]:
    beyond = (upper.value / upper.error) ** 2 if upper.error else 0
    if beyond >= FEW_POINTS:
        return ()
    return (
        f"The sample is too small for this probability: about {beyond:.0f} points lie in the "
        f"likeliest region, where {FEW_POINTS} are needed; use more samples.",
    )


def bounded(
    site: AnySite, outline: Outline, solver: Solver, target: float, count: str
) -> tuple[Bounds, Estimate, tuple[ConcaveRun, ...], Curve]:
    """The bounds, and the measures that make them: supporting, concave and visible."""
    supporting = measures.supporting(outline, solver)
    runs, visible = measures.concave(outline, solver), measures.visible(outline, solver)
    # On a convex contour every view is a supporting half-plane, so the bounds meet.
    if outline.supports(visible.lookouts).all():
        supporting = max(supporting, visible.largest)
    lower = max([supporting, *(run.probability for run in runs)])
    upper, area = max(lower, visible.largest), float(outline.shape.area)
    bounds = Bounds(target, site.state_hours, lower, upper, area, site.counting(count).persistence)
    return bounds, supporting, runs, visible


def _among_high_seas(outline: Outline, solver: Solver, upper: float) -> tuple[float, float]:
    """The contour is filled out below half its top, so that only the seas above that can fail."""
    (left, bottom, right, top), (width, height) = outline.shape.bounds, outline.size
    level = float(f"{top / 2:.2g}")
    below = shapely.box(left - 9 * width, min(bottom, level) - height, right + 9 * width, level)
    rings = tuple(map(counter_clockwise, outer_rings(outline.shape.union(below))))
    curve = measures.visible(Outline.of(rings, solver.extent), solver)
    on_contour = curve.lookouts.points[:, 1] > level * (1 + 1e-9)
    return level, min(float(curve.values[on_contour].max(initial=0)), upper)


def evaluate(
    site: AnySite,
    contour: Contour,
    target: float,
    choice: SolverChoice = EXACT,
    progress: Progress = silent,
    count: str = "states",
) -> Evaluation:
    """`count` is what the real return periods count."""
    site.require_two()
    stage = 0.1
    outline, solver, notes = prepare(site, contour, target, choice, lambda _: progress(stage))
    bounds, supporting, runs, visible = bounded(site, outline, solver, target, count)
    stage = 0.6
    tangent = measures.tangent(outline, solver)
    notes += site.model_notes(target)
    simulated = None
    if isinstance(solver, Simulated):
        points = solver.sample.points
        simulated = np.array(points[:, :: points.shape[1] // _SHOWN_POINTS + 1])
        notes += _simulation_notes(bounds.upper) if bounds.upper.value < 0.5 else ()
    high = None
    if not bounds.meets_target and are_waves(site.y, site.x) and outline.shape.bounds[3] > 0:
        high = _among_high_seas(outline, solver, bounds.upper.value)
    return Evaluation(bounds, supporting, runs, visible, tangent, simulated, notes, high)
