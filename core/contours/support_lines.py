"""Polygons from lines normal · (x, y) = offset, given in counter-clockwise order."""

import numpy as np

from core.arrays import Array
from core.geometry import clipped, convex_hull, cross, outward, top_of_end

_SMOOTHING_REACH = 5


def corners(normals: Array, offsets: Array) -> Array:
    """Where each line meets the next."""
    next_normals, next_offsets = np.roll(normals, -1, axis=0), np.roll(offsets, -1)
    points = outward(next_normals) * offsets[:, None] - outward(normals) * next_offsets[:, None]
    points /= cross(normals, next_normals)[:, None]
    # A level line may lie within rounding of a Weibull's lower end, so keep its height exactly.
    for line in np.flatnonzero(normals[:, 0] == 0):
        points[[line - 1, line], 1] = offsets[line] / normals[line, 1]
    return points


def from_upper_right(ring: Array) -> Array:
    return np.roll(ring, -top_of_end(ring, 1), axis=0)


def without_spikes(hull: Array, normals: Array, superquantiles: Array) -> Array:
    """Where C jumps, neighbouring lines meet far out. The buffered contour is safe: stop there."""
    for normal, limit in zip(normals, superquantiles, strict=True):
        hull = clipped(hull, -normal, -limit)
    return convex_hull(hull)


def envelope(directions: Array, values: Array) -> Array:
    """(C cos θ - C' sin θ, C sin θ + C' cos θ), for evenly spaced unit directions."""
    slope = (np.roll(values, -1) - np.roll(values, 1)) / (2 * np.sin(2 * np.pi / len(values)))
    return directions * values[:, None] - outward(directions) * slope[:, None]


def smoothed(values: Array) -> Array:
    """The circular moving average with weights k + 1 - |i|."""
    shifts = np.arange(-_SMOOTHING_REACH, _SMOOTHING_REACH + 1)
    weights = _SMOOTHING_REACH + 1 - np.abs(shifts)
    return np.average([np.roll(values, shift) for shift in shifts], axis=0, weights=weights)


def bend(values: Array, stride: int = 1) -> Array:
    """(C + C'') δ², over a step δ of `stride` directions: negative where a line is cut off."""
    step = 2 * np.pi * stride / len(values)
    return np.roll(values, stride) + np.roll(values, -stride) - 2 * np.cos(step) * values
