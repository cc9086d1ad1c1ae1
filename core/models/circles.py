"""Circles in normal space, and how far their images reach."""

import numpy as np
from scipy import special

from core.arrays import Array
from core.models.component import Component, component_from_scores


def reliability_index(probability: float) -> float:
    """The radius at which a tangent leaves this probability beyond it."""
    return float(-special.ndtri(probability))


def enclosing_radius(probability: float, dimension: int = 2) -> float:
    """The radius of the circle, or the sphere, that leaves this probability outside."""
    if dimension != 2:
        return float(np.sqrt(special.chdtri(dimension, probability)))
    return float(np.sqrt(-2 * np.log(probability)))


def unit_vectors(angles: Array) -> Array:
    """Exactly level or upright at right angles: at a Weibull's lower end, 1e-16 matters."""
    vectors = np.column_stack([np.cos(angles), np.sin(angles)])
    return np.where(np.abs(vectors) < 1e-14, 0.0, vectors)


def even_angles(count: int) -> Array:
    return 2 * np.pi * np.arange(count) / count


_CIRCLE = unit_vectors(even_angles(360)).T


def circle_points(component: Component, radius: float | Array) -> Array:
    """The image of a circle at each degree, as rows x and y."""
    return np.array(component_from_scores(component, radius * _CIRCLE[1], radius * _CIRCLE[0]))


def circle_support(component: Component, radius: float, normals: Array) -> Array:
    """The largest normal · (x, y) on the image of a circle."""
    return (normals @ circle_points(component, radius)).max(axis=1)
