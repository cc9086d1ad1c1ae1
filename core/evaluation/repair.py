"""From a list of points to a sound closed contour, saying what was changed."""

from collections.abc import Sequence

import numpy as np
import shapely

from core.arrays import Array
from core.contours.contour import Contour
from core.errors import InputError
from core.evaluation.noise import follows_grid, without_wiggles
from core.geometry import counter_clockwise, from_highest, outer_rings, without_repeats

MAX_CONTOUR_POINTS = 20_000
MAX_CONTOUR_PARTS = 100

_SMALL_LOOP = 0.01
# A contour goes round about once; points in no order make a line many times as long.
_LONGEST_DETOUR = 5


def _checked(part: Array) -> Array:
    if not np.all(np.abs(part) < 1e12):
        raise InputError("the contour has a point that is not a usable number")
    ring = without_repeats(part)
    if len(ring) < 3:
        raise InputError(f"a contour needs at least three different points, not {len(ring)}")
    size = np.ptp(ring, axis=0)
    if size.min() < 1e-100 or shapely.linestrings(ring / size).convex_hull.area < 1e-9:
        raise InputError("the contour's points lie on one straight line, so it encloses nothing")
    return ring


def _untangled(ring: Array) -> tuple[Array, ...]:
    """Everything the line encloses, less its small outer loops."""
    line = shapely.linearrings(ring / np.ptp(ring, axis=0))
    if line.length > _LONGEST_DETOUR * line.convex_hull.length:
        raise InputError(
            "the contour crosses itself again and again; list its points in order along the line"
        )
    faces = shapely.polygonize([shapely.union_all([shapely.linearrings(ring)])])
    loops = outer_rings(shapely.union_all(shapely.get_parts(faces)))
    if not loops:
        raise InputError("the contour encloses no area")
    areas = np.array([shapely.Polygon(loop).area for loop in loops])
    large = areas >= _SMALL_LOOP * areas[0]
    return tuple(loop for loop, keep in zip(loops, large, strict=True) if keep)


def repaired(parts: Sequence[Array]) -> Contour:
    """Closed or not, in either direction, crossing itself, or stepping along a grid."""
    if not 1 <= len(parts) <= MAX_CONTOUR_PARTS or sum(map(len, parts)) > MAX_CONTOUR_POINTS:
        raise InputError(
            f"a contour has 1 to {MAX_CONTOUR_PARTS} parts "
            f"and at most {MAX_CONTOUR_POINTS:,} points"
        )
    rings, notes = [], []
    for ring in map(_checked, parts):
        if shapely.Polygon(ring).is_valid:
            rings.append(counter_clockwise(ring))
        else:
            rings.extend(_untangled(ring))
            notes.append("The contour crossed itself. It was repaired by taking its outline.")
    if len(rings) > 1:
        merged = outer_rings(shapely.union_all([shapely.Polygon(ring) for ring in rings]))
        if len(merged) != len(rings):
            rings = list(merged)
            notes.append("Parts of the contour overlapped. They were merged.")
    for number, ring in enumerate(rings):
        if follows_grid(ring):
            rings[number] = without_wiggles(from_highest(ring))
            notes.append("The contour followed the steps of a grid. It was repaired by smoothing.")
    return Contour(tuple(rings), notes=tuple(dict.fromkeys(notes)))
