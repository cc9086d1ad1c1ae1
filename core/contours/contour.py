"""A computed or imported contour."""

from dataclasses import dataclass

import numpy as np

from core.arrays import Array


@dataclass(frozen=True, eq=False)
class SupportCurve:
    """C(θ) on centred, standardised variables, with C + C'' and Monte Carlo's standard error."""

    angles: Array
    values: Array
    curvature_radius: Array
    errors: Array | None
    proper: bool


@dataclass(frozen=True, eq=False)
class Contour:
    """Each part has the columns x and y, runs counter-clockwise and does not repeat its start.

    `notes` are warnings for the user, as whole sentences.
    """

    parts: tuple[Array, ...]
    closed: bool = True
    notes: tuple[str, ...] = ()
    support: SupportCurve | None = None

    @property
    def points(self) -> Array:
        return np.vstack(self.parts)

    @property
    def highest(self) -> Array:
        """The point with the largest y."""
        return self.points[np.argmax(self.points[:, 1])]

    @property
    def rightmost(self) -> Array:
        """The point with the largest x."""
        return self.points[np.argmax(self.points[:, 0])]
