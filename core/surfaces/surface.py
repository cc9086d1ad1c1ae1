"""A computed surface."""

from dataclasses import dataclass

import numpy as np

from core.arrays import Array, Indices
from core.contours.methods import METHODS
from core.contours.spec import ContourSpec
from core.models.interface import Formulas
from core.tables import Table
from core.variables import Variable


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
        adjusted = ", adjusted" * (self.p_factor is not None)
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
