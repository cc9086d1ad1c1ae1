"""The convex contour (Huseby, Vanem and Natvig 2013) and the buffered one (Dahl and Huseby 2018)."""

from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np
import shapely

from core.arrays import Array
from core.contours.contour import Contour, SupportCurve
from core.contours.spec import MAX_SAMPLES, ContourSpec
from core.contours.support_lines import bend, corners, envelope, smoothed
from core.errors import InputError
from core.geometry import convex_hull, edge_vectors, outward
from core.models.joint import median, spread
from core.models.site import Site
from core.probability.circles import circle_reach, even_angles, unit_vectors
from core.probability.exact import half_plane_probabilities
from core.probability.percentiles import (
    SampledPercentiles,
    exact_quantiles,
    exact_superquantiles,
    sampled_percentiles,
)
from core.probability.sample import Sample
from core.probability.sampling import FEW_POINTS, draw, draw_outside, first_radii
from core.progress import Progress, portion
from core.sites import AnySite

_EXACT_NOISE = 1e-7
_ALLOWED_EXCESS = 1e-4
_IMPROPER = (
    "The convex contour is improper: no convex set has the target probability beyond every "
    "supporting line. The convex hull of the corners is used, which is on the safe side."
)
_IMPROPER_UNREPAIRED = (
    "The convex contour is improper: no convex set has the target probability beyond every "
    "supporting line. Only the convex hull repair makes it safe."
)


@dataclass(frozen=True, eq=False)
class _Frame:
    """Evenly spaced directions on standardised variables."""

    centre: Array
    scale: Array
    angles: Array

    @classmethod
    def of(cls, centre: Array, scale: Array, count: int) -> "_Frame":
        return cls(centre, scale, even_angles(count))

    @property
    def normals(self) -> Array:
        return self.normals_at(self.angles)

    def normals_at(self, angles: Array) -> Array:
        # Dividing by a power of two is exact, so a level line keeps every digit of its height.
        return unit_vectors(angles) / self.scale * self.stretch

    @property
    def stretch(self) -> float:
        return float(self.scale[1] / 2 ** np.round(np.log2(self.scale[1])))

    def standardised(self, offsets: Array) -> Array:
        return (offsets - self.normals @ self.centre) / self.stretch

    def curve(self, offsets: Array, errors: Array | None) -> SupportCurve:
        values = self.standardised(offsets)
        if errors is None:
            proper = bool(np.all(bend(values) > -_EXACT_NOISE * np.abs(values).max()))
        else:
            errors = errors / self.stretch
            # Noise swamps C'' between neighbours, so look over wider steps too.
            proper = not any(
                np.any(
                    bend(values, stride)
                    < -3 * (np.roll(errors, stride) + np.roll(errors, -stride) + 2 * errors)
                )
                for stride in {max(len(values) // parts, 1) for parts in (120, 60, 24, 12)}
            )
        radius = bend(values) / (2 - 2 * np.cos(self.angles[1]))
        return SupportCurve(self.angles, values, radius, errors, proper)


@lru_cache(maxsize=32)
def _solved(site: Site, probability: float, count: int) -> dict[str, Array]:
    """A slot for the quantiles that a convex and a buffered contour share."""
    return {}


def _exact_lines(
    site: Site, probability: float, count: int, progress: Progress
) -> tuple[_Frame, Array]:
    frame = _Frame.of(median(site), spread(site), count)
    slot = _solved(site, probability, count)
    if "quantiles" not in slot:
        slot["quantiles"] = exact_quantiles(site, frame.normals, probability, progress)
    return frame, slot["quantiles"]


def forget_solved() -> None:
    """Drop the shared quantiles, so that a benchmark measures the real work."""
    _solved.cache_clear()


def _made_safe(
    site: Site, frame: _Frame, ring: Array, probability: float, proper: bool, progress: Progress
) -> tuple[Array, bool]:
    """Push the polygon out wherever a half-plane between the chosen directions is too likely."""
    count = len(frame.angles)
    between = max(360 // count, 1) * (1 if proper else 8)
    angles = even_angles(count * between) + np.pi / (count * between)
    for _ in range(20):
        progress(1)
        normals = frame.normals_at(angles)
        if not proper:
            normals = np.vstack([normals, outward(edge_vectors(ring))])
        touching = ring[np.argmax(normals @ ring.T, axis=1)]
        offsets = np.sum(normals * touching, axis=1)
        found = half_plane_probabilities(site, normals, offsets, probability)
        unsafe = found > probability * (1 + _ALLOWED_EXCESS)
        if not unsafe.any():
            return ring, proper
        proper, normals = False, normals[unsafe]
        shortfall = exact_quantiles(site, normals, probability) - offsets[unsafe]
        push = normals * frame.scale**2
        push *= (shortfall / np.sum(push * normals, axis=1))[:, None]
        ring = convex_hull(np.vstack([ring, touching[unsafe] + push]))
    raise InputError("no safe convex contour was found; try more points")


def _exact(
    site: Site, spec: ContourSpec, probability: float, buffered: bool, progress: Progress
) -> Contour:
    frame, offsets = _exact_lines(site, probability, spec.points, progress)
    if buffered:
        offsets = exact_superquantiles(site, frame.normals, offsets, probability)
    curve = frame.curve(offsets, None)
    ring = convex_hull(corners(frame.normals, offsets))
    # C̄ is convex in the direction, so a buffered contour is always proper.
    proper = True
    if not buffered:
        ring, proper = _made_safe(site, frame, ring, probability, curve.proper, progress)
    notes = () if proper else (_IMPROPER,)
    return Contour((ring,), notes=notes, support=replace(curve, proper=proper))


def _sample_frame(sample: Sample, count: int) -> _Frame:
    centre = np.quantile(sample.points, 0.5, axis=1, weights=sample.weights, method="inverted_cdf")
    scale = np.sqrt(np.diag(np.cov(sample.points, aweights=sample.weights, ddof=0)))
    return _Frame.of(centre, scale, count)


def _simulate(
    site: AnySite, spec: ContourSpec, probability: float, progress: Progress
) -> tuple[_Frame, SampledPercentiles]:
    if not isinstance(site, Site):
        sample = draw(site, probability, spec.samples, spec.seed)
        frame = _sample_frame(sample, spec.points)
        return frame, sampled_percentiles(sample, frame.normals, probability, progress)
    frame = _Frame.of(median(site), spread(site), spec.points)
    radii = np.array(first_radii(site, probability)) * (spec.sampling == "importance")
    while True:
        sample = draw_outside(
            site, list(radii), probability, spec.samples, spec.seed, portion(progress, 0, 0.1)
        )
        found = sampled_percentiles(sample, frame.normals, probability, portion(progress, 0.1, 1))
        # The unsampled middle must lie inside the contour, or its probability would be missed.
        outside = np.array(
            [
                radius > 0
                and np.any(circle_reach(part, radius, frame.normals) > found.quantiles[0])
                for part, radius in zip(site.components, radii, strict=True)
            ]
        )
        if not outside.any() or found.fewest_beyond < 1:
            return frame, found
        radii = np.where(outside, np.maximum(0.9 * radii - 0.1, 0), radii)


def _sample_size_notes(spec: ContourSpec, beyond: float) -> list[str]:
    advice = f"use more samples (up to {MAX_SAMPLES:,})"
    advice += " or importance sampling" if spec.sampling == "crude" else ""
    cause = f"sample is too small for this probability: about {beyond:.2g} points lie beyond a line"
    if beyond < 1:
        raise InputError(f"the {cause}; {advice}", "samples")
    return [f"The {cause}, where {FEW_POINTS} are needed; {advice}."] * (beyond < FEW_POINTS)


def _monte_carlo(
    site: AnySite, spec: ContourSpec, probability: float, buffered: bool, progress: Progress
) -> tuple[Contour, Array]:
    frame, found = _simulate(site, spec, probability, progress)
    notes = _sample_size_notes(spec, found.fewest_beyond)
    offsets, errors = found.superquantiles if buffered else found.quantiles
    curve = frame.curve(offsets, errors)
    if not curve.proper and not buffered:
        notes.append(_IMPROPER if spec.repair == "hull" else _IMPROPER_UNREPAIRED)
    if spec.repair == "smooth":
        offsets = smoothed(curve.values) * frame.stretch + frame.normals @ frame.centre
        curve = frame.curve(offsets, errors)
        notes.append("The moving average can move sharp corners inward; check the exceedance.")
    if spec.construction == "envelope":
        ring = envelope(unit_vectors(frame.angles), curve.values) * frame.scale + frame.centre
    else:
        ring = corners(frame.normals, offsets)
    if spec.repair == "hull":
        ring = convex_hull(ring)
    elif not shapely.linearrings(ring).is_simple:
        notes.append("The contour crosses itself. The convex hull repair removes the loops.")
    return Contour((ring,), notes=tuple(notes), support=curve), frame.centre


def _solve(
    site: AnySite, spec: ContourSpec, probability: float, buffered: bool, progress: Progress
) -> tuple[Contour, Array]:
    """The contour, and the site's median."""
    if isinstance(site, Site) and spec.solver == "exact":
        return _exact(site, spec, probability, buffered, progress), median(site)
    return _monte_carlo(site, spec, probability, buffered, progress)


def convex(site: AnySite, spec: ContourSpec, probability: float, progress: Progress) -> Contour:
    return _solve(site, spec, probability, False, progress)[0]


def buffered(site: AnySite, spec: ContourSpec, probability: float, progress: Progress) -> Contour:
    contour, centre = _solve(site, spec, probability, True, progress)
    if spec.inflation == 1:
        return contour
    notes = contour.notes
    if spec.inflate_about == "origin":
        centre = np.zeros(2)
        notes += ("Inflating about the origin moves the sides that face the origin inward.",)
    ring = centre + spec.inflation * (contour.parts[0] - centre)
    return replace(contour, parts=(ring,), notes=notes)
