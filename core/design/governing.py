"""The contour method: a contour's worst sea state, set against the long-term answer."""

from dataclasses import dataclass

import numpy as np

from core.arrays import Array
from core.contours.contour import Contour, along, edges_of
from core.design.goal import worst
from core.design.response import Response
from core.design.short_term import Scattered
from core.design.solution import Solution
from core.design.varying import Varying
from core.levels import Level

_SPLIT = 8
_MAX_DEPTH = 10
_MAX_SPLITS_AT_ONCE = 2000
USUAL_PERCENTILE = 90


@dataclass(frozen=True)
class Largest:
    value: float
    x: float
    y: float


def _cut_at(breaks: tuple[float, ...], starts: Array, ends: Array) -> tuple[Array, Array]:
    for y in breaks:
        cut = (starts[:, 1] - y) * (ends[:, 1] - y) < 0
        shares = (y - starts[cut, 1]) / (ends[cut, 1] - starts[cut, 1])
        middles = starts[cut] + shares[:, None] * (ends[cut] - starts[cut])
        starts = np.vstack([starts[~cut], starts[cut], middles])
        ends = np.vstack([ends[~cut], middles, ends[cut]])
    return starts, ends


def largest_along(response: Response, contour: Contour) -> Largest | None:
    """Edges are split while their bounds leave room for more, so no peak between points is lost.

    None if the response has no value anywhere on the contour.
    """
    starts, ends = _cut_at(response.y_breaks, *edges_of(contour))
    points, best = np.vstack([contour.points, starts]), Largest(-np.inf, np.nan, np.nan)
    for _ in range(_MAX_DEPTH):
        values = response(*points.T)
        values = np.where(np.isfinite(values), values, -np.inf)
        if values.max() > best.value:
            best = Largest(float(values.max()), *map(float, points[np.argmax(values)]))
        if not np.isfinite(best.value):
            return None
        low, high = np.minimum(starts, ends).T, np.maximum(starts, ends).T
        room = response.bounds((low[0], high[0]), (low[1], high[1]))[1] - best.value
        split = worst(room, 1e-7 * abs(best.value), _MAX_SPLITS_AT_ONCE)
        if not len(split):
            break
        cuts = np.linspace(starts[split], ends[split], _SPLIT + 1)
        starts, ends = cuts[:-1].reshape(-1, 2), cuts[1:].reshape(-1, 2)
        points = starts
    return best


@dataclass(frozen=True, eq=False)
class Governing:
    """The sea state (x, y) where the median of the largest response is highest, at the `heading`
    that governs.

    `return_value` is the long-term answer at the contour's own level: for that heading alone, or
    by the own model of the `sector` whose contour this is. `usual` is the 90% value there.
    Without variability, `percentile_needed` and `usual` are None.

    `profile` has a row for each point along the contour, in its order: x, y, and the median and
    the 90% value.
    """

    label: str
    level: Level
    x: float
    y: float
    heading: float | None
    median: float
    return_value: float
    percentile_needed: float | None
    usual: float | None
    profile: Array
    sector: str = ""

    @property
    def factor_on_median(self) -> float | None:
        return self.return_value / self.median if min(self.median, self.return_value) > 0 else None

    @property
    def error_of_usual(self) -> float | None:
        """In per cent of the return value; negative is unsafe."""
        if self.usual is None or not self.return_value:
            return None
        return 100 * (self.usual - self.return_value) / abs(self.return_value)


def governing(
    solution: Solution,
    label: str,
    contour: Contour,
    level: Level,
    return_value: float,
    sea: int = 0,
) -> Governing | None:
    """In one of the solution's seas. None if the response has no value on the contour."""
    x, y = along(contour).T
    model = solution.model if isinstance(solution, Varying) else None
    if model is None:
        medians = usual = solution.response(x, y)
    else:
        medians, usual = map(model.law(x, y, sea).quantile, (0.5, USUAL_PERCENTILE / 100))
    profile = np.column_stack([x, y, medians, usual])
    if model is None or isinstance(model, Scattered):
        # A formula can have a peak between any two points.
        if not (top := largest_along(model.response if model else solution.response, contour)):
            return None
        place = top.x, top.y
        if model is None:
            return Governing(
                label, level, *place, None, top.value, return_value, None, None, profile
            )
    else:
        place = float(x[np.argmax(medians)]), float(y[np.argmax(medians)])
    law = model.law(np.array(place[:1]), np.array(place[1:]), sea)
    return Governing(
        label,
        level,
        *place,
        model.seas.headings[sea],
        float(law.quantile(0.5)[0]),
        return_value,
        100 * float(np.exp(-law.count(return_value))[0]),
        float(law.quantile(USUAL_PERCENTILE / 100)[0]),
        profile,
    )
