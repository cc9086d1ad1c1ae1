"""Slices and projections of a surface. Neither is a contour of two variables."""

from dataclasses import dataclass

import numpy as np
import shapely

from core.arrays import Array, Indices
from core.contours.contour import Contour
from core.errors import InputError
from core.models.chain import score_of, value_at
from core.models.circles import even_angles, unit_vectors
from core.models.interface import AnySite
from core.models.waves import breaking_notes
from core.surfaces.sphere import finite
from core.surfaces.surface import Surface, amount
from core.variables import Variable


class Axes(AnySite, frozen=True, kw_only=True):
    """The names of two variables, for tables and plots that ask a site. It has no model."""

    variables: tuple[Variable, ...]


@dataclass(frozen=True, eq=False, kw_only=True)
class Section(Contour):
    """`axes` has its x and y. `label` and `caution` say what it is, and belong beside it.

    A slice is `at` a value of the variable that is `left_out`; a projection is at none.
    """

    axes: Axes
    left_out: Variable
    at: float | None
    label: str
    caution: str


def _section(surface: Surface, column: int, at: float | None, parts: tuple[Array, ...]) -> Section:
    site, left_out = surface.site, surface.columns[column]
    x, y = (each for n, each in enumerate(surface.columns) if n != column)
    period = site.period if (y, x) == site.wave_variables else "auto"
    axes = Axes(name=site.name, state_hours=site.state_hours, period=period, variables=(y, x))
    if at is None:
        label = f"Projection on {y.symbol} and {x.symbol} of the {surface.label}"
        caution = f"It is the surface's outline over all {left_out.symbol}"
    else:
        label = f"Slice at {amount(left_out, at, 6)} of the {surface.label}"
        caution = f"It holds the surface's sea states at this {left_out.symbol} alone"
    caution += f", and is not a contour of {y.symbol} and {x.symbol} with this return period."
    notes = surface.notes + breaking_notes(y, axes.known_x, np.vstack(parts))
    return Section(
        parts, True, notes, axes=axes, left_out=left_out, at=at, label=label, caution=caution
    )


def _rings(shape: shapely.Geometry) -> tuple[Array, ...]:
    """The outlines, the largest first, each counter-clockwise from its top."""
    polygons = [each for each in shapely.get_parts(shape) if each.area > 1e-9 * shape.area]
    if not polygons:
        raise InputError("the slice is too near the end of the surface to have any area", "slice")
    rings = []
    for polygon in sorted(polygons, key=lambda each: -each.area):
        ring = shapely.get_coordinates(polygon.exterior)[:-1]
        ring = ring if polygon.exterior.is_ccw else ring[::-1]
        rings.append(np.roll(ring, -np.argmax(ring[:, 1]), axis=0))
    return tuple(rings)


def _enclosed(segments: Array) -> tuple[Array, ...]:
    lines = shapely.union_all(shapely.linestrings(segments))
    return _rings(shapely.union_all(shapely.get_parts(shapely.polygonize([lines]))))


def _edges(surface: Surface) -> Indices:
    """Three for each triangle. Sorted, so that two triangles agree on the edge that they share."""
    return np.sort(surface.triangles[:, [[0, 1], [1, 2], [2, 0]]], axis=2)


def _cut(surface: Surface, column: int, value: float) -> tuple[Array, ...]:
    above = surface.vertices[:, column] > value
    edges = _edges(surface)
    starts, ends = surface.vertices[edges[above[edges[..., 0]] != above[edges[..., 1]]].T]
    shares = (value - starts[:, column]) / (ends[:, column] - starts[:, column])
    points = np.delete(starts + shares[:, None] * (ends - starts), column, axis=1)
    if surface.radius is None:
        return _rings(shapely.multipoints(points).convex_hull)
    return _enclosed(points.reshape(-1, 2, 2))


def has_slice(surface: Surface, value: float, column: int = 2) -> bool:
    return bool(surface.vertices[:, column].min() < value < surface.vertices[:, column].max())


def slice_rings(surface: Surface, value: float, column: int = 2) -> tuple[Array, ...]:
    if not has_slice(surface, value, column):
        variable, values = surface.columns[column], surface.vertices[:, column]
        raise InputError(
            f"the surface has no slice at {amount(variable, value, 6)}: it reaches from "
            f"{values.min():.5g} to {values.max():.5g}",
            "slice",
        )
    if surface.radius is None or column != 2:
        return _cut(surface, column, value)
    site = surface.site
    radius = np.sqrt(max(surface.radius**2 - float(score_of(site, value)) ** 2, 0))
    up, sideways = radius * unit_vectors(even_angles(surface.spec.points)).T
    y = value_at(site, up, value)
    return (finite(np.column_stack([value_at(site, -sideways, value, y), y])),)


def slice_at(surface: Surface, value: float, column: int = 2) -> Section:
    """At a value of the first variable, unless another `column` of the vertices is named."""
    return _section(surface, column, value, slice_rings(surface, value, column))


def projection(surface: Surface, column: int) -> Section:
    """Seen along the variable of this column."""
    points = np.delete(surface.vertices, column, axis=1)
    if surface.radius is None:
        return _section(surface, column, None, _rings(shapely.multipoints(points).convex_hull))
    # The outline runs where triangles that face the eye meet those that face away.
    first, second, third = points[surface.triangles.T]
    (a, b), (c, d) = (second - first).T, (third - first).T
    edges, counts = np.unique(
        _edges(surface)[a * d > b * c].reshape(-1, 2), axis=0, return_counts=True
    )
    return _section(surface, column, None, _enclosed(points[edges[counts == 1]]))


def projections(surface: Surface) -> tuple[Section, ...]:
    """Along the first variable, the second and the third."""
    return tuple(projection(surface, column) for column in (2, 1, 0))


def wave_outline(surface: Surface) -> Section:
    """Over all values of the variable that the site's waves leave out."""
    other = surface.site.other_variable
    return projection(surface, next(n for n, each in enumerate(surface.columns) if each == other))
