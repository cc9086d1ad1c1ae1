"""Convex and buffered contours by Monte Carlo, as in the papers."""

import numpy as np
import shapely

from core.arrays import Array
from core.contours.contour import Contour
from core.contours.directions import IMPROPER, Directions, made_safe
from core.contours.options import MAX_SAMPLES, Options
from core.contours.support_lines import (
    corners,
    envelope,
    from_upper_right,
    smoothed,
    without_spikes,
)
from core.errors import InputError
from core.geometry import convex_hull
from core.models.circles import circle_support, unit_vectors
from core.models.interface import AnySite, Sample
from core.models.joint import spread
from core.models.sampling import FEW_POINTS, draw_outside, first_radii
from core.probability.percentiles import SampledPercentiles, sampled_percentiles
from core.progress import Progress, portion

_UNREPAIRED = (
    "The convex contour is improper: no convex set has the target probability beyond every "
    "supporting line. Only the convex hull repair makes it safe."
)


def _sample_directions(sample: Sample, count: int) -> Directions:
    centre = np.quantile(sample.points, 0.5, axis=1, weights=sample.weights, method="inverted_cdf")
    scale = np.sqrt(np.diag(np.cov(sample.points, aweights=sample.weights, ddof=0)))
    return Directions.of(centre, scale, count)


def _simulate(
    site: AnySite, spec: Options, probability: float, progress: Progress
) -> tuple[Directions, Sample, SampledPercentiles]:
    if not site.formulas:
        sample = site.sample(probability, spec.samples, spec.seed)
        directions = _sample_directions(sample, spec.points)
        found = sampled_percentiles(sample, directions.normals, probability, progress)
        return directions, sample, found
    site = site.formulas
    directions = Directions.of(site.middle, spread(site), spec.points)
    radii = np.array(first_radii(site, probability)) * (spec.sampling == "importance")
    while True:
        sample = draw_outside(
            site, list(radii), probability, spec.samples, spec.seed, portion(progress, 0, 0.1)
        )
        found = sampled_percentiles(
            sample, directions.normals, probability, portion(progress, 0.1, 1)
        )
        # The unsampled middle must lie inside the contour, or its probability would be missed.
        outside = np.array(
            [
                radius > 0
                and np.any(circle_support(part, radius, directions.normals) > found.quantiles[0])
                for part, radius in zip(site.components, radii, strict=True)
            ]
        )
        if not outside.any() or found.fewest_beyond < 1:
            return directions, sample, found
        radii = np.where(outside, np.maximum(0.9 * radii - 0.1, 0), radii)


def _sample_size_notes(spec: Options, beyond: float) -> list[str]:
    advice = f"use more samples (up to {MAX_SAMPLES:,})"
    advice += " or importance sampling" if spec.sampling == "crude" else ""
    cause = f"sample is too small for this probability: about {beyond:.2g} points lie beyond a line"
    if beyond < 1:
        raise InputError(f"the {cause}; {advice}", "samples")
    return [f"The {cause}, where {FEW_POINTS} are needed; {advice}."] if beyond < FEW_POINTS else []


def _safe_between_directions(
    directions: Directions, ring: Array, sample: Sample, probability: float, progress: Progress
) -> Array:
    hull = shapely.Polygon(ring)
    shapely.prepare(hull)
    outside = np.flatnonzero(~shapely.contains_xy(hull, *sample.points))
    points, weights = sample.points.take(outside, axis=1), sample.weights[outside]

    def shortfall(normals: Array, offsets: Array) -> Array:
        short = np.zeros(len(offsets))
        for number, normal in enumerate(normals):
            progress(1)
            reach = normal @ points - offsets[number]
            beyond = np.flatnonzero(reach > 0)
            mass = weights[beyond]
            if mass.sum() > probability + np.sqrt(mass @ mass):
                order = np.argsort(-reach[beyond])
                short[number] = reach[beyond[order][np.cumsum(mass[order]) > probability][0]]
        return np.where(short > 1e-9, short, 0)

    return made_safe(directions, ring, max(2880 // len(directions.angles), 1), shortfall)


def simulated_contour(
    site: AnySite, spec: Options, probability: float, buffered: bool, progress: Progress
) -> tuple[Contour, Array]:
    """The contour, and the site's median."""
    directions, sample, found = _simulate(site, spec, probability, progress)
    notes = _sample_size_notes(spec, found.fewest_beyond)
    offsets, errors = found.superquantiles if buffered else found.quantiles
    curve = directions.curve(offsets, errors)
    if not curve.proper and not buffered:
        notes.append(IMPROPER if spec.repair == "hull" else _UNREPAIRED)
    if spec.repair == "smooth":
        offsets = (
            smoothed(curve.values) * directions.stretch + directions.normals @ directions.centre
        )
        curve = directions.curve(offsets, errors)
        notes.append("The moving average can move sharp corners inward; check the exceedance.")
    if spec.construction == "envelope":
        ring = (
            envelope(unit_vectors(directions.angles), curve.values) * directions.scale
            + directions.centre
        )
    else:
        ring = corners(directions.normals, offsets)
    if spec.repair == "hull":
        ring = convex_hull(ring)
        if not buffered and (not curve.proper or not site.formulas):
            ring = without_spikes(ring, directions.normals, found.superquantiles[0])
            ring = _safe_between_directions(directions, ring, sample, probability, progress)
        ring = from_upper_right(ring)
    elif not shapely.linearrings(ring).is_simple:
        notes.append("The contour crosses itself. The convex hull repair removes the loops.")
    return Contour((ring,), notes=tuple(notes), support=curve), directions.centre
