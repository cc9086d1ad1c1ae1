"""How often a surface is exceeded, and the surface that meets its target.

A convex failure region that lies outside a convex surface lies in one of its supporting
half-spaces, so the largest of those is the exceedance. For any other surface it is a lower bound.
"""

import dataclasses
import math
from dataclasses import dataclass

import numpy as np

from core.arrays import Array
from core.contours.spec import ContourSpec
from core.errors import InputError
from core.frozen import replace
from core.levels import Level
from core.models.circles import reliability_index
from core.models.counting import Counting
from core.models.interface import AnySite
from core.progress import Progress, portion, silent
from core.surfaces.convex import face_normals
from core.surfaces.integration import Integrator
from core.surfaces.simulation import Simulator
from core.surfaces.sphere import Frame, beyond, climb, even_directions, hull_of, support
from core.surfaces.surface import Surface, compute_surface
from core.wording import period_text, rounded

# What a surface of flat faces may miss its target by.
TOLERANCE = 1.02
_CLOSE = 2e-3
_MAX_TRIALS = 15


@dataclass(frozen=True, eq=False)
class Exceedance:
    """`probability` is that of the largest supporting half-space, which touches at `point`.

    `at_most` bounds the exceedance from above. `error` is Monte Carlo's standard error.
    """

    target: float
    probability: float
    is_convex: bool
    at_most: float
    point: Array
    counting: Counting
    error: float | None = None
    notes: tuple[str, ...] = ()

    @property
    def ratio(self) -> float:
        return self.probability / self.target

    @property
    def years(self) -> float:
        return self.counting.years(self.probability)

    @property
    def meets_target(self) -> bool | None:
        """None if it is not known: the lower bound meets it, and the upper does not."""
        if self.ratio > TOLERANCE:
            return False
        return True if self.at_most <= TOLERANCE * self.target else None

    @property
    def ratio_text(self) -> str:
        digits = 3 if 1 < self.ratio < 1.1 else 2
        return ("" if self.is_convex else "at least ") + rounded(self.ratio, digits)

    @property
    def verdict(self) -> str:
        often = f"{self.ratio_text} times as often as intended"
        if self.probability > 0:
            often += f", about every {period_text(self.years, digits=2)}"
            often += "" if self.is_convex else " or more often"
        basis = "That is exact, as the surface is convex."
        if not self.is_convex:
            basis = (
                "That is a lower bound, as the surface is not convex. All that lies outside it is "
                f"{rounded(self.at_most / self.target)} times the target."
            )
        start = {
            True: "Meets the target: exceeded",
            False: "Exceeded",
            None: "May miss the target: exceeded",
        }
        return f"{start[self.meets_target]} {often}. {basis}"


def surface_exceedance(
    surface: Surface,
    solver: str = "exact",
    samples: int | None = None,
    seed: int = 1,
    progress: Progress = silent,
) -> Exceedance:
    """Against the level of the surface's own spec. The surface is taken as it is exported."""
    site = surface.site
    target = site.target(surface.spec.level)
    frame = Frame.of(site, reliability_index(target))
    hull = hull_of(points := frame.inward(surface.vertices))
    is_convex = surface.radius is None or len(hull.kept) == len(points)
    points = points[hull.kept]
    # A buffered or ISORM surface has far less than the target beyond its planes.
    exact = Integrator(site, frame, target / 30)

    def beyond_planes(normals: Array, step: Progress) -> Array:
        flat = normals.reshape(-1, 3)
        return exact.exceedance(flat, support(points, flat), step).reshape(normals.shape[:-1])

    normals = np.vstack([face_normals(hull.normals), even_directions(500)])
    found = exact.exceedance(normals, support(points, normals), portion(progress, 0, 0.8), True)
    worst = normals[np.argsort(-found)[:4]]
    worst = climb(lambda trials: beyond_planes(trials, lambda _: progress(0.8)), worst, 0.04, 6)
    found = beyond_planes(worst, silent)
    normal, probability, error = worst[np.argmax(found)], float(found.max()), None
    notes: tuple[str, ...] = ()
    if solver != "exact":
        # Only the worst plane is simulated: the largest of many noisy estimates would be too high.
        simulator = Simulator(site, frame, probability or target, "importance", samples, seed)
        simulated = simulator.exceedance(normal[None], support(points, normal[None]), silent)
        probability, notes = float(simulated[0]), simulator.notes
        error = simulator.noise * probability
    at_most = probability if is_convex else max(float(beyond(surface.radius or 0)), probability)
    point = frame.outward(points[np.argmax(points @ normal)])
    counting = site.counting(surface.spec.level.count)
    return Exceedance(target, probability, is_convex, at_most, point, counting, error, notes)


@dataclass(frozen=True, eq=False)
class AdjustedSurface:
    """`years` is the return period that the surface is drawn for."""

    surface: Surface
    exceedance: Exceedance
    p_factor: float
    years: float
    iterations: int


def drawn_spec(site: AnySite, spec: ContourSpec, p_factor: float | None) -> ContourSpec:
    return replace(spec, level=Level(probability=site.target(spec.level) / (p_factor or 1)))


def adjust_surface(
    site: AnySite, spec: ContourSpec, progress: Progress = silent
) -> AdjustedSurface:
    """The surface whose largest supporting half-space has the target probability."""
    at, slope, last = 0.0, -1.0, None
    for done in range(_MAX_TRIALS):
        step, factor = portion(progress, 1 - 0.6**done, 1 - 0.6 ** (done + 1)), math.exp(at)
        surface = compute_surface(site, drawn_spec(site, spec, factor), portion(step, 0, 0.5))
        surface = dataclasses.replace(surface, spec=spec, p_factor=factor)
        found = surface_exceedance(surface, progress=portion(step, 0.5, 1))
        miss = math.log(max(found.ratio, 1e-3))
        # Noise makes the ratio jump, so with time any near miss on the safe side will do.
        if -_CLOSE * 2**done <= miss <= _CLOSE and miss > -0.1:
            if not found.is_convex:
                text = (
                    "This surface is not convex. It is adjusted by its largest supporting "
                    "half-space, a lower bound, so a failure region in a hollow can still exceed "
                    "the target. The convex surface has no such gap."
                )
                surface = dataclasses.replace(surface, notes=(text, *surface.notes))
            years = found.counting.years(found.target / factor)
            return AdjustedSurface(surface, found, factor, years, done + 1)
        if last:
            slope = min(max((miss - last[1]) / (at - last[0]), -2), -0.2)
        last, at = (at, miss), at - miss / slope
    raise InputError(
        f"no P-factor meets the target: at {factor:.3g} the ratio is {found.ratio:.3g}"
    )
