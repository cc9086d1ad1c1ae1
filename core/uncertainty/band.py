"""The median and 95% band of many contours, along rays from one centre."""

from dataclasses import dataclass

import numpy as np

from core.arrays import Array
from core.contours.contour import Contour
from core.models.circles import unit_vectors

SHARES = (0.025, 0.5, 0.975)


@dataclass(frozen=True, eq=False)
class Band:
    """`median`, `lower` (inner) and `upper` (outer) have the columns x and y, a row for each angle.

    `angles` are in degrees, counter-clockwise from the x axis, on axes scaled to the contour's
    width and height. `resamples` counts the failed refits too. `highest` has the 2.5%, 50% and
    97.5% quantiles of the refits' highest y, stretched to hold the estimate; `summary` has them in
    words.
    """

    angles: Array
    median: Array
    lower: Array
    upper: Array
    closed: bool
    resamples: int
    failed: int
    highest: tuple[float, ...]
    summary: str
    notes: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False)
class Rays:
    """`angles` are in degrees, on axes divided by `scale`.

    With a `ridge`, which has the rows x and y, x is measured from it: the upward ray follows it.
    """

    centre: Array
    scale: Array
    angles: Array
    ridge: Array | None = None

    def shifted(self, points: Array, sign: int) -> Array:
        if self.ridge is None:
            return points
        shift = np.interp(points[..., 1], self.ridge[1], self.ridge[0] - self.ridge[0, 0])
        return points + sign * shift[..., None] * [1, 0]

    @property
    def directions(self) -> Array:
        return unit_vectors(np.radians(self.angles))

    def distances(self, contour: Contour) -> Array:
        """The distance to the farthest crossing on each ray; 0 where a ray misses."""
        directions, farthest = self.directions, np.zeros(len(self.angles))
        for part in contour.parts:
            points = (self.shifted(part, -1) - self.centre) / self.scale
            if contour.closed:
                points = np.vstack([points, points[:1]])
            aside = directions @ np.array([points[:, 1], -points[:, 0]])
            ray, edge = np.nonzero((aside[:, :-1] > 0) != (aside[:, 1:] > 0))
            share = aside[ray, edge] / (aside[ray, edge] - aside[ray, edge + 1])
            crossing = points[edge] + share[:, None] * (points[edge + 1] - points[edge])
            np.maximum.at(farthest, ray, np.sum(crossing * directions[ray], axis=1))
        return farthest

    reach = distances  # Its released name.

    def raised_to(self, edge: Array, top: float) -> Array:
        """No ray meets every refit's nose, so an outer edge stops short of the stated top."""
        rise = np.maximum(edge[:, 1] - self.centre[1], 0)
        return edge + np.outer(max(top - edge[:, 1].max(), 0) * (rise / rise.max()) ** 4, [0, 1])

    def points(self, reach: Array) -> Array:
        return self.shifted(self.centre + self.scale * self.directions * reach[:, None], 1)


def rays_for(
    contour: Contour, resampled: list[Contour], middle: Array, ridge: Array | None = None
) -> Rays:
    """A ray for each degree, one of them through the contour's highest point.

    A closed contour is seen from `middle`. An open one is seen from between its two ends, at the
    lowest height that every resampled contour covers.
    """
    scale = np.maximum(np.ptp(contour.points, axis=0), 1e-12)
    centre, angles = middle, np.arange(360.0)
    if not contour.closed:
        bottom = max(each.points[[0, -1], 1].max() for each in (contour, *resampled))
        centre = np.array([contour.points[[0, -1], 0].mean(), bottom + 1e-9 * scale[1]])
        scale, angles = scale * [1, 2], np.arange(181.0)
    rays = Rays(centre, scale, angles, ridge if contour.closed else None)
    across, up = (rays.shifted(contour.highest, -1) - centre) / scale
    nose = np.degrees(np.arctan2(up, across))
    if 1 < nose < 179:
        angles[round(nose)] = nose
    return rays
