"""The observations outside a contour, beside the number that the model expects there."""

from dataclasses import dataclass

import numpy as np
import shapely

from core.arrays import Array, Mask
from core.contours.contour import Contour
from core.models.interface import Formulas
from core.probability.exact import polygon_probabilities
from core.records.record import Record


@dataclass(frozen=True, eq=False)
class Outside:
    """`points` has the columns x and y. A scatter table's `count` is in sea states, not cells."""

    points: Array
    count: float
    expected: float

    @property
    def sentence(self) -> str:
        expected = f"{self.expected:,.0f}" if self.expected >= 10 else f"{self.expected:.2g}"
        lie = "observation lies" if round(self.count) == 1 else "observations lie"
        return f"{self.count:,.0f} {lie} outside, where the model expects {expected}"


def outside_mask(x: Array, y: Array, contour: Contour) -> Mask:
    """Which points lie outside a closed contour. A point on its boundary is inside."""
    outside = np.ones(len(x), dtype=bool)
    for part in contour.parts:
        polygon = shapely.Polygon(part)
        shapely.prepare(polygon)
        outside &= ~shapely.intersects_xy(polygon, x, y)
    return outside


def count_outside(site: Formulas, contour: Contour, record: Record | None = None) -> Outside | None:
    """Of the site's record, unless another is given. None without one or for an open contour."""
    record = record or site.record
    if record is None or not contour.closed:
        return None
    x, y = record.x.values.array, record.y.values.array
    mask = outside_mask(x, y, contour)
    count = mask.sum() if record.weights is None else record.weights.array[mask].sum()
    inside = polygon_probabilities(site, [contour.parts], 1 / record.states)[0]
    expected = max(1 - float(inside), 0.0) * record.states
    return Outside(np.column_stack([x[mask], y[mask]]), float(count), expected)
