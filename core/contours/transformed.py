"""Circles in normal space, mapped back: IFORM (Winterstein et al.) and ISORM (Chai and Leira)."""

import numpy as np

from core.arrays import Array
from core.contours.contour import Contour
from core.contours.spec import ContourSpec
from core.models.joint import from_scores
from core.models.site import Site
from core.probability.circles import enclosing_radius, even_angles, reliability_index, unit_vectors
from core.progress import Progress


def circle_image(site: Site, radius: float, points: int) -> Array:
    """Counter-clockwise, from the point with the largest y."""
    u, sideways = radius * unit_vectors(even_angles(points)).T
    return np.column_stack(from_scores(site, u, -sideways))


def iform(site: Site, spec: ContourSpec, probability: float, progress: Progress) -> Contour:
    return Contour((circle_image(site, reliability_index(probability), spec.points),))


def isorm(site: Site, spec: ContourSpec, probability: float, progress: Progress) -> Contour:
    return Contour((circle_image(site, enclosing_radius(probability), spec.points),))
