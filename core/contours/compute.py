"""The one door to every contour method."""

import dataclasses

import numpy as np

from core.contours.contour import Contour, along
from core.contours.convex_exact import exact_contour
from core.contours.methods import METHODS
from core.contours.spec import ContourSpec
from core.errors import InputError
from core.frozen import replace
from core.models.circles import enclosing_radius
from core.models.interface import AnySite, Formulas
from core.models.waves import breaking_notes
from core.progress import Progress, silent

_SIMULATION_OPTIONS = ("sampling", "samples", "seed", "repair", "construction")


def is_simulated(site: AnySite, spec: ContourSpec) -> bool:
    """A site that can only be sampled is simulated whichever solver is asked for."""
    return spec.solver == "monte-carlo" or not site.formulas


def active_options(site: AnySite, spec: ContourSpec) -> tuple[str, ...]:
    """The fields of `spec` that shape this contour, besides its method and level."""
    options = METHODS[spec.method].options
    idle: tuple[str, ...] = ()
    if not site.formulas:
        idle = ("solver", "sampling")
    elif "solver" in options and spec.solver == "exact":
        idle = _SIMULATION_OPTIONS
    if site.dimension > 2:
        idle += ("repair", "construction")
    return ("points", *(name for name in options if name not in idle))


def check_contour(site: AnySite, spec: ContourSpec) -> float:
    """Refuse at once what cannot be computed. Returns the target probability."""
    method = METHODS[spec.method]
    if reason := method.unavailable(site):
        raise InputError(f"{method.label} does not apply to this site: {reason}", "method")
    probability = site.target(spec.level)
    encloses = method.reach is enclosing_radius
    site.check_validity(
        enclosing_radius(probability, site.dimension) if encloses else method.reach(probability)
    )
    return probability


def bare_contour(site: AnySite, spec: ContourSpec, progress: Progress = silent) -> Contour:
    """Without the warnings about the site."""
    probability = check_contour(site, spec)
    site.require_two()
    contour = METHODS[spec.method].draw(site, spec, probability, progress)
    if not np.isfinite(contour.points).all():
        raise InputError("the site's parameters are too extreme for a contour at this level")
    return contour


def rough_contour(site: Formulas, spec: ContourSpec) -> Contour:
    """For a preview: integrated whichever solver is asked for, unchecked and without warnings."""
    if spec.method == "convex":
        return exact_contour(site, spec, check_contour(site, spec), False, silent, rough=True)
    return bare_contour(site, replace(spec, solver="exact"))


def compute_contour(site: AnySite, spec: ContourSpec, progress: Progress = silent) -> Contour:
    contour = bare_contour(site, spec, progress)
    notes = site.model_notes(site.target(spec.level)) + breaking_notes(
        site.y, site.known_x, along(contour)
    )
    notes += site.depth_notes(dict(zip(site.variables[::-1], contour.points.max(0), strict=True)))
    return dataclasses.replace(contour, notes=tuple(dict.fromkeys(contour.notes + notes)))
