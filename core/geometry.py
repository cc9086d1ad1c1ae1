"""Plane geometry of rings: arrays of points whose last is joined to the first."""

import numpy as np
import shapely

from core.arrays import Array


def cross(a: Array, b: Array) -> Array:
    return a[..., 0] * b[..., 1] - a[..., 1] * b[..., 0]


def edge_vectors(ring: Array) -> Array:
    """Edge i leads from point i to the next."""
    return np.roll(ring, -1, axis=0) - ring


def outward(vectors: Array) -> Array:
    """Normals to edges of a counter-clockwise ring."""
    return np.column_stack([vectors[:, 1], -vectors[:, 0]])


def signed_area(ring: Array) -> float:
    """Positive for a counter-clockwise ring."""
    return float(cross(ring - ring[0], edge_vectors(ring)).sum() / 2)


def counter_clockwise(ring: Array) -> Array:
    return ring if signed_area(ring) >= 0 else ring[::-1]


def without_repeats(ring: Array) -> Array:
    moves = edge_vectors(ring).any(axis=1)
    return ring[moves] if moves.any() else ring[:1]


def turning_angles(ring: Array) -> Array:
    """The turn at each point in radians; left is positive."""
    after = edge_vectors(ring)
    before = np.roll(after, 1, axis=0)
    return np.arctan2(cross(before, after), np.sum(before * after, axis=1))


def from_rightmost(ring: Array) -> Array:
    return np.roll(ring, -np.lexsort((ring[:, 1], ring[:, 0]))[-1], axis=0)


def convex_hull(points: Array) -> Array:
    hull = shapely.get_coordinates(shapely.convex_hull(shapely.linestrings(points)))
    return from_rightmost(counter_clockwise(without_repeats(hull)))


def outer_rings(shape: shapely.Geometry) -> tuple[Array, ...]:
    """The outlines of a shape's polygons, largest first."""
    polygons = [
        part for part in shapely.get_parts(shape) if part.geom_type == "Polygon" and part.area > 0
    ]
    polygons.sort(key=lambda polygon: -polygon.area)
    return tuple(
        counter_clockwise(without_repeats(shapely.get_coordinates(polygon.exterior)))
        for polygon in polygons
    )


def from_highest(ring: Array) -> Array:
    return np.roll(ring, -np.lexsort(ring.T)[-1], axis=0)


def clipped(ring: Array, normal: Array, offset: float) -> Array:
    """The part of a convex ring where normal · point ≥ offset."""
    side = ring @ normal - offset
    following = np.roll(side, -1)
    crosses = side * following < 0
    share = side / np.where(crosses, side - following, 1)
    points = np.stack([ring, ring + share[:, None] * edge_vectors(ring)], axis=1)
    return points[np.column_stack([side >= 0, crosses])]


def top_of_end(points: Array, side: int) -> int:
    """The highest point on the right (1) or left (-1) side. Of an upright edge there, rounding
    must not choose the corner.
    """
    reach = side * points[:, 0]
    at_end = reach >= reach.max() - 1e-9 * np.ptp(reach)
    return int(np.argmax(np.where(at_end, points[:, 1], -np.inf)))
