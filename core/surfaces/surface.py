"""A surface, and the one door to computing it."""

import dataclasses
from dataclasses import dataclass

import numpy as np

from core.arrays import Array, Indices
from core.contours.compute import check_contour
from core.contours.methods import METHODS
from core.contours.spec import ContourSpec
from core.models.chain import points_at
from core.models.circles import enclosing_radius, reliability_index
from core.models.interface import AnySite, Formulas
from core.progress import Progress, silent
from core.surfaces.convex import convex_body
from core.surfaces.sphere import climb, even_directions, finite, hull_of
from core.tables import Table
from core.variables import Variable

# For each point of a slice, a surface has this many vertices, or evenly spread planes.
_VERTICES, _PLANES = 5, 3


@dataclass(frozen=True, eq=False)
class Surface:
    """`vertices` have their columns in the reverse order of conditioning, such as Tp, Hs and U.

    `triangles` number them, counter-clockwise from outside. `radius` is that of the sphere in
    normal space, for IFORM and ISORM. An adjusted surface keeps the `spec` that was asked for, and
    is drawn for its probability divided by `p_factor`.
    """

    site: Formulas
    spec: ContourSpec
    vertices: Array
    triangles: Indices
    radius: float | None = None
    notes: tuple[str, ...] = ()
    p_factor: float | None = None

    @property
    def columns(self) -> tuple[Variable, ...]:
        return self.site.variables[::-1]

    @property
    def label(self) -> str:
        adjusted = ", adjusted" if self.p_factor is not None else ""
        return f"{METHODS[self.spec.method].label} surface, {self.spec.level.label}{adjusted}"

    @property
    def top_column(self) -> int:
        return self.columns.index(self.site.main_variable)

    def largest(self, column: int) -> Array:
        return self.vertices[np.argmax(self.vertices[:, column])]

    @property
    def highest(self) -> Array:
        return self.largest(self.top_column)

    @property
    def first_range(self) -> tuple[float, float]:
        """There are slices strictly between these values of the first variable."""
        return float(self.vertices[:, 2].min()), float(self.vertices[:, 2].max())

    @property
    def table(self) -> Table:
        return Table(tuple(each.heading for each in self.columns), self.vertices.tolist())


def amount(variable: Variable, value: float, digits: int = 3) -> str:
    return f"{variable.symbol} {value:.{digits}g} {variable.unit}".rstrip()


def _sphere_image(site: Formulas, radius: float, count: int, rough: bool) -> tuple[Array, Indices]:
    """With a vertex at the very highest and lowest value of each variable."""

    def outward(directions: Array) -> Array:
        points = points_at(site, radius * directions.reshape(-1, 3))
        return np.hstack([points[:, :2], -points[:, :2]]).reshape(*directions.shape[:-1], 4)

    coarse = even_directions(1000)
    starts = coarse[np.argmax(finite(outward(coarse)), axis=0)]
    ends = climb(
        lambda trials: outward(trials)[range(4), :, range(4)], starts, 0.12, 3 if rough else 14
    )
    directions = np.vstack([ends, [[1, 0, 0], [-1, 0, 0]], even_directions(count)])
    hull = hull_of(directions)
    # Reversing the columns mirrors the surface.
    return points_at(site, radius * directions[hull.kept]), hull.triangles[:, ::-1]


def bare_surface(
    site: AnySite, spec: ContourSpec, progress: Progress = silent, rough: bool = False
) -> Surface:
    """Without the warnings about the site. A `rough` one has its top to about four digits."""
    model, probability = site.require_three(), check_contour(site, spec)
    if spec.method in ("iform", "isorm"):
        is_iform = spec.method == "iform"
        radius = reliability_index(probability) if is_iform else enclosing_radius(probability, 3)
        vertices, triangles = _sphere_image(model, radius, _VERTICES * spec.points, rough)
        return Surface(model, spec, finite(vertices), triangles, radius)
    buffered, count = spec.method == "buffered", _PLANES * spec.points
    vertices, triangles, notes = convex_body(model, spec, probability, buffered, count, progress)
    if buffered and spec.inflation != 1:
        centre = points_at(model, np.zeros((1, 3)))
        if spec.inflate_about == "origin":
            centre = np.zeros((1, 3))
            notes += ("Inflating about the origin moves the sides that face the origin inward.",)
        vertices = centre + spec.inflation * (vertices - centre)
    return Surface(model, spec, vertices, triangles, None, notes)


def compute_surface(site: AnySite, spec: ContourSpec, progress: Progress = silent) -> Surface:
    surface = bare_surface(site, spec, progress)
    notes = surface.notes + site.model_notes(site.target(spec.level))
    notes += site.depth_notes(dict(zip(site.variables[::-1], surface.vertices.max(0), strict=True)))
    return dataclasses.replace(surface, notes=notes)
