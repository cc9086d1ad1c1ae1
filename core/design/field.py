"""The failure region and the response's level lines, set against the contours."""

from collections.abc import Sequence
from dataclasses import dataclass

import contourpy
import numpy as np

from core.arrays import Array
from core.contours.contour import Contour
from core.contours.transformed import circle_image
from core.design.check import CheckResult
from core.design.governing import Largest, largest_along
from core.design.steps import round_steps
from core.models.circles import reliability_index
from core.models.interface import AnySite
from core.progress import Progress, silent

_GRID = 240


@dataclass(frozen=True, eq=False)
class Field:
    """`low` and `high` are the corners (x, y) of the box that is covered.

    `region` has the rings of the failure region, holes included, to be filled by the even-odd
    rule. `boundary` is where the response equals the capacity.
    """

    low: Array
    high: Array
    region: tuple[Array, ...]
    boundary: tuple[Array, ...]
    levels: dict[float, tuple[Array, ...]]


def response_field(result: CheckResult, shown: Array) -> Field:
    """Over a box that holds the points `shown`, and the design point."""
    if point := result.design_point:
        shown = np.vstack([shown, [point.x, point.y]])
    low, high = shown.min(axis=0), shown.max(axis=0)
    margin = 0.15 * np.where(high > low, high - low, 1.0)
    low, high = np.where(low >= 0, np.maximum(low - margin, 0), low - margin), high + margin
    # Grid lines through failing sea states keep a thin piece of the region from falling between.
    failing = result.failing[((result.failing > low) & (result.failing < high)).all(axis=1)]
    x, y = (np.union1d(np.linspace(low[k], high[k], _GRID), failing[:, k]) for k in (0, 1))
    values = np.ma.masked_invalid(result.response(x[None, :], y[:, None]))
    tracer = contourpy.contour_generator(
        x, y, values, line_type="Separate", fill_type="OuterOffset"
    )
    outlines, offsets = tracer.filled(result.capacity, np.inf)[:2]
    region = [
        ring
        for outline, starts in zip(outlines, offsets, strict=True)
        for ring in np.split(np.asarray(outline), np.asarray(starts)[1:-1])
    ]

    def lines(level: float) -> tuple[Array, ...]:
        return tuple(np.asarray(line) for line in tracer.lines(level))

    calm = result.curve.levels[0] if len(result.curve.levels) else result.return_value
    steps = round_steps(calm, calm + 1.3 * (result.buffered_return_value - calm), 8)
    return Field(
        low,
        high,
        tuple(region),
        lines(result.capacity),
        {float(level): lines(level) for level in steps if level != result.capacity},
    )


@dataclass(frozen=True, eq=False)
class Overlay:
    """A check together with labelled contours, and the largest response along each."""

    result: CheckResult
    field: Field
    contours: tuple[tuple[str, Contour], ...]
    largest: tuple[tuple[str, Largest | None], ...]


def _usual_sea_states(site: AnySite, probability: float) -> Array:
    if site.tail:
        return site.tail.peak_points
    return circle_image(site, reliability_index(probability), 72)


def overlay(
    site: AnySite,
    result: CheckResult,
    contours: Sequence[tuple[str, Contour]],
    progress: Progress = silent,
) -> Overlay:
    largest: list[tuple[str, Largest | None]] = []
    for label, contour in contours:
        progress(len(largest) / (len(contours) + 1))
        largest.append((label, largest_along(result.response, contour)))
    shown = [_usual_sea_states(site, result.target), *(contour.points for _, contour in contours)]
    field = response_field(result, np.vstack(shown))
    return Overlay(result, field, tuple(contours), tuple(largest))
