"""A closed contour made ready for evaluation, and the places along it to look from."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely

from core.arrays import Array, Indices, Mask
from core.evaluation.noise import without_wiggles
from core.geometry import convex_hull, edge_vectors, from_highest, outward, turning_angles
from core.probability.quadrature import expand

_VIEW_SPACING = 0.02
_SHARP_CORNER = np.radians(5)
_MOST_POCKET_VIEWS = 900
# Each view costs in proportion to the number of edges, so a very fine contour gets fewer.
_MOST_EDGES_SEEN = 4_000_000


@dataclass(frozen=True, eq=False)
class Lookouts:
    """Points on the contour, in order, each facing outward along its normal.

    `position` runs from 0 to 100 per cent of the way round, counter-clockwise from the top.
    """

    position: Array
    points: Array
    normals: Array

    def __getitem__(self, which: Indices | Mask) -> "Lookouts":
        return Lookouts(self.position[which], self.points[which], self.normals[which])


@dataclass(frozen=True, eq=False)
class Outline:
    """`box` is a ring around the contour and all of the site's probability: the horizon."""

    rings: tuple[Array, ...]
    box: Array

    @classmethod
    def of(cls, rings: tuple[Array, ...], extent: Array) -> "Outline":
        points = np.vstack([*rings, extent])
        margin = np.ptp(np.vstack(rings), axis=0)
        (left, bottom), (right, top) = points.min(axis=0) - margin, points.max(axis=0) + margin
        box = np.array([[left, bottom], [right, bottom], [right, top], [left, top]])
        ordered = sorted(map(from_highest, rings), key=lambda ring: tuple(-ring[0, ::-1]))
        return cls(tuple(ordered), box)

    @cached_property
    def size(self) -> Array:
        """Lengths and angles are measured in this width and height, so units do not matter."""
        return np.ptp(np.vstack(self.rings), axis=0)

    @cached_property
    def hull(self) -> Array:
        return convex_hull(np.vstack(self.rings))

    @cached_property
    def smooth(self) -> "Outline":
        """Without the rounding noise that would make or split concave runs and tilt tangents."""
        return Outline(tuple(map(without_wiggles, self.rings)), self.box)

    @cached_property
    def shape(self) -> shapely.Geometry:
        return shapely.union_all([shapely.Polygon(ring) for ring in self.rings])

    @cached_property
    def outside(self) -> shapely.Geometry:
        return shapely.Polygon(self.box).difference(self.shape)

    @cached_property
    def edges(self) -> tuple[Array, Array]:
        """The starts and ends of all edges."""
        ends = [np.roll(ring, -1, axis=0) for ring in self.rings]
        return np.vstack(self.rings), np.vstack(ends)

    def support(self, normals: Array) -> Array:
        """The offsets of the supporting half-planes with these normals."""
        blocks = np.array_split(normals, len(normals) * len(self.hull) // 2_000_000 + 1)
        return np.concatenate([(block @ self.hull.T).max(axis=1) for block in blocks])

    def supports(self, lookouts: Lookouts) -> Mask:
        """Where the whole contour lies behind a lookout's line."""
        behind = self.support(lookouts.normals) - np.sum(lookouts.normals * lookouts.points, axis=1)
        return behind <= 1e-13 * (np.abs(lookouts.normals) @ np.abs(self.hull).max(axis=0))

    def _lookouts(self, edge: Indices, share: Array, normals: Array) -> Lookouts:
        start, end = self.edges
        lengths = np.hypot(*((end - start) / self.size).T)
        along = (np.cumsum(lengths) - lengths)[edge] + share * lengths[edge]
        points = start[edge] + share[:, None] * (end - start)[edge]
        lookouts = Lookouts(100 * along / lengths.sum(), points, normals)
        lookouts = lookouts[np.lexsort((share, edge))]
        pocket = np.flatnonzero(~self.supports(lookouts))
        most = min(_MOST_POCKET_VIEWS, _MOST_EDGES_SEEN // len(start))
        keep = np.ones(len(edge), dtype=bool)
        keep[pocket] = np.arange(len(pocket)) % (len(pocket) // most + 1) == 0
        return lookouts[keep]

    def _views(self) -> tuple[Indices, Array, Array, Mask]:
        """Edge midpoints, several points on a long edge, and a fan at each sharp convex corner.

        Each has an edge, a share of it and a normal; the last array marks those at long edges.
        """
        vectors = np.vstack([edge_vectors(ring) for ring in self.rings])
        scaled = vectors / self.size
        counts = np.ceil(np.hypot(*scaled.T) / _VIEW_SPACING - 1e-9).clip(1).astype(np.intp)
        edge, number = expand(counts)
        share = (number + 0.5) / counts[edge]
        is_long = counts > 2
        long = np.flatnonzero(is_long)
        edge = np.concatenate([edge, long, long])
        share = np.concatenate([share, np.full(len(long), 1e-3), np.full(len(long), 1 - 1e-3)])

        turns = np.concatenate([turning_angles(ring / self.size) for ring in self.rings])
        fans = np.floor(turns / _SHARP_CORNER - 1e-9).clip(0).astype(np.intp)
        corner, number = expand(fans)
        heading = np.arctan2(scaled[corner, 1], scaled[corner, 0])
        heading -= turns[corner] * (fans[corner] - number) / (fans[corner] + 1)
        fanned = np.column_stack([np.cos(heading), np.sin(heading)]) * self.size
        ends = np.cumsum([len(ring) for ring in self.rings])
        after_long = np.concatenate([np.roll(part, 1) for part in np.split(is_long, ends[:-1])])
        return (
            np.concatenate([edge, corner]),
            np.concatenate([share, np.zeros(len(corner))]),
            outward(np.vstack([vectors[edge], fanned])),
            np.concatenate([is_long[edge], (is_long | after_long)[corner]]),
        )

    def view_lookouts(self) -> Lookouts:
        return self._lookouts(*self._views()[:3])

    def tangent_lookouts(self) -> Lookouts:
        """At each point, parallel to the chord between its neighbours; and the views at long edges.

        Without those, a box would be judged by four slanting lines, which bound nothing.
        """
        chords = [np.roll(ring, -1, axis=0) - np.roll(ring, 1, axis=0) for ring in self.rings]
        tangents = outward(np.vstack(chords))
        edge, share, normals, coarse = self._views()
        return self._lookouts(
            np.concatenate([np.arange(len(tangents)), edge[coarse]]),
            np.concatenate([np.zeros(len(tangents)), share[coarse]]),
            np.vstack([tangents, normals[coarse]]),
        )
