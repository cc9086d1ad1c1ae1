"""The one door to every contour method."""

import dataclasses

import numpy as np

from core.contours.contour import Contour
from core.contours.methods import METHODS
from core.contours.spec import ContourSpec
from core.errors import InputError
from core.extremes.notes import reach_notes, site_notes
from core.models.reach import check_reach, first_fault
from core.models.site import Site
from core.probability.circles import reliability_index
from core.probability.ridge import is_too_narrow
from core.progress import Progress, silent
from core.sites import AnySite

_SIMULATION_OPTIONS = ("sampling", "samples", "seed", "repair", "construction")


def is_simulated(site: AnySite, spec: ContourSpec) -> bool:
    """A site that can only be sampled is simulated whichever solver is asked for."""
    return spec.solver == "monte-carlo" or not isinstance(site, Site)


def active_options(site: AnySite, spec: ContourSpec) -> tuple[str, ...]:
    """The fields of `spec` that shape this contour, besides its method and level."""
    options = METHODS[spec.method].options
    idle: tuple[str, ...] = ()
    if not isinstance(site, Site):
        idle = ("solver", "sampling")
    elif "solver" in options and spec.solver == "exact":
        idle = _SIMULATION_OPTIONS
    return ("points", *(name for name in options if name not in idle))


def check_contour(site: AnySite, spec: ContourSpec) -> float:
    """Refuse at once what cannot be computed. Returns the target probability."""
    method = METHODS[spec.method]
    if reason := method.unavailable(site):
        raise InputError(f"{method.label} does not apply to this site: {reason}", "method")
    probability = spec.level.target(site.state_hours)
    if isinstance(site, Site):
        check_reach(site, method.reach(probability))
    return probability


def model_notes(site: AnySite, probability: float) -> tuple[str, ...]:
    """Warnings about the site's model, for anything computed at this level."""
    if not isinstance(site, Site):
        return site_notes(site) + reach_notes(site, probability)
    radius = reliability_index(probability / 100)
    if fault := first_fault(site, radius):
        return (f"The model breaks down just beyond this contour: {fault}.",)
    if any(is_too_narrow(component, radius) for component in site.components):
        return (
            f"At some {site.y.symbol} within reach, {site.x.symbol} has almost no spread, "
            "unlike any real sea. There, even rounding a contour's points can make it unsafe. "
            "Check the conditional distribution.",
        )
    return ()


def compute_contour(site: AnySite, spec: ContourSpec, progress: Progress = silent) -> Contour:
    probability = check_contour(site, spec)
    contour = METHODS[spec.method].draw(site, spec, probability, progress)
    if not np.isfinite(contour.points).all():
        raise InputError("the site's parameters are too extreme for a contour at this level")
    notes = dict.fromkeys(contour.notes + model_notes(site, probability))
    return dataclasses.replace(contour, notes=tuple(notes))
