"""Convex and buffered contours by quadrature."""

from dataclasses import replace
from functools import lru_cache

import numpy as np

from core.arrays import Array
from core.contours.contour import Contour
from core.contours.directions import IMPROPER, Directions, made_safe
from core.contours.options import Options
from core.contours.support_lines import corners, from_upper_right, without_spikes
from core.geometry import convex_hull
from core.models.interface import Formulas
from core.models.joint import spread
from core.probability.exact import half_plane_probabilities
from core.probability.percentiles import exact_quantiles, exact_superquantiles
from core.progress import Progress

_ALLOWED_EXCESS = 1e-4


@lru_cache(maxsize=32)
def _solved(site: Formulas, probability: float, count: int) -> list[tuple[Directions, Array]]:
    """A slot for the directions and quantiles that a convex and a buffered contour share."""
    return []


def forget_solved() -> None:
    """Drop the shared quantiles, so that a benchmark measures the real work."""
    _solved.cache_clear()


def exact_contour(
    site: Formulas,
    spec: Options,
    probability: float,
    buffered: bool,
    progress: Progress,
    rough: bool = False,
) -> Contour:
    """A `rough` one is not checked between its directions, so it is only for a preview."""
    if not (slot := _solved(site, probability, spec.points)):
        directions = Directions.of(site.middle, spread(site), spec.points)
        slot.append((directions, exact_quantiles(site, directions.normals, probability, progress)))
    directions, offsets = slot[0]
    if buffered:
        offsets = exact_superquantiles(site, directions.normals, offsets, probability)
    curve = directions.curve(offsets, None)
    hull = from_upper_right(convex_hull(corners(directions.normals, offsets)))
    if buffered:
        # C̄ is convex in the direction, so a buffered contour is always proper.
        return Contour((hull,), support=replace(curve, proper=True))

    def shortfall(normals: Array, offsets: Array) -> Array:
        progress(1)
        found = half_plane_probabilities(site, normals, offsets, probability)
        unsafe = found > probability * (1 + _ALLOWED_EXCESS)
        if unsafe.any():
            found[unsafe] = exact_quantiles(site, normals[unsafe], probability) - offsets[unsafe]
        return np.where(unsafe, found, 0)

    between = max(360 // spec.points, 1)
    if curve.proper and (rough or made_safe(directions, hull, between, shortfall) is hull):
        return Contour((hull,), support=curve)
    limits = exact_superquantiles(site, directions.normals, offsets, probability)
    ring = without_spikes(hull, directions.normals, limits)
    for finer in (1, 8):
        ring = made_safe(directions, ring, finer * between, shortfall)
    return Contour(
        (from_upper_right(ring),), notes=(IMPROPER,), support=replace(curve, proper=False)
    )
