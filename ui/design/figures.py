"""The figures of the design sea states and the design check, for the window and the report."""

import dataclasses
from collections.abc import Iterator, Sequence

import numpy as np

from core.arrays import Array
from core.contours.contour import Contour
from core.design.check import CheckResult
from core.design.field import Field, Overlay
from core.design.sea_states import SeaStates
from core.design.settings import DesignCheck, SeaStatePlan
from core.design.steepness import limit_label
from core.models.interface import AnySite
from ui.contours.figures import Style, axis_label, contour_line
from ui.plotting.figure import Area, Figure, Item, Label, Line, Marks, Rule, joined

_MOST_NUMBERED = 30


def marks(points: Array | Sequence[Sequence[float]], label: str, **style: object) -> Iterator[Item]:
    """Nothing, and so no entry in the legend, if there are no points."""
    if len(points):
        x, y = np.transpose(points)
        yield Marks(x, y, label=label, **style)  # type: ignore[arg-type]


def sea_states_figure(
    site: AnySite, style: Style, contour: Contour, plan: SeaStatePlan, states: SeaStates
) -> Figure:
    items: list[Item] = [contour_line(contour, style)]
    if states.limit is not None:
        x, y = states.limit.T
        items.append(Line(x, y, 3, 1.0, label=limit_label(plan), colour="muted", in_range=False))
    points, steep = states.points, states.too_steep
    if len(points) <= _MOST_NUMBERED:
        # Inside the contour, where there is room; and beneath it, so that they hide none of it.
        low, size = contour.points.min(axis=0), np.ptp(contour.points, axis=0)
        on_sides = np.abs((points[:, 1:] - low[1]) / (size[1] or 1) - 0.55) < 0.4
        places = points - on_sides * np.array([0, 0.06 * size[1]])
        items[:0] = [
            Label(x, y, f" {n} ", colour="ink") for n, (x, y) in enumerate(places.tolist(), 1)
        ]
    items += marks(points[~steep], "Design sea states", colour="ink", size=8)
    items += marks(points[steep], "Too steep", colour="alert", symbol="x", size=11)
    figure = Figure(axis_label([site.x]), axis_label([site.y]), tuple(items))
    low, high = figure.limits(1)
    return dataclasses.replace(figure, y_range=(low, high + 0.06 * (high - low)))


def _level_lines(field: Field) -> Iterator[Item]:
    """Each is numbered near a place on its longest piece that moves on from line to line."""
    drawn = {level: lines for level, lines in field.levels.items() if lines}
    if not drawn:
        return
    every = tuple(line for lines in drawn.values() for line in lines)
    yield Line(*joined(every, False), width=0.7, colour="muted", label="Level lines")
    size, taken = field.high - field.low, np.empty((0, 2))
    for level, lines in drawn.items():
        places = (max(lines, key=len) - field.low) / size
        free = ((places > 0.03) & (places < 0.93)).all(axis=1)
        free &= (np.abs(places[:, None] - taken).max(axis=2) > 0.06).all(axis=1)
        if free.any():
            place = places[free][np.argmax(places[free, 0])]
            taken = np.vstack([taken, place])
            x, y = field.low + place * size
            yield Label(x, y, f"{level:g}", colour="muted")


def region_figure(site: AnySite, overlay: Overlay, styles: Sequence[Style]) -> Figure:
    """`styles` has one for each of the overlay's contours."""
    field, point = overlay.field, overlay.result.design_point
    items: list[Item] = []
    if field.region:
        items.append(Area(field.region, colour="alert", opacity=0.16, label="Failure region"))
    items += _level_lines(field)
    if field.boundary:
        items.append(Line(*joined(field.boundary, False), colour="alert"))
    items += map(contour_line, (contour for _, contour in overlay.contours), styles)
    largest = [(each.x, each.y) for _, each in overlay.largest if each]
    items += marks(largest, "Largest response", colour="ink", size=6)
    if point:
        items += marks([(point.x, point.y)], "Design point", colour="alert", symbol="d", size=11)
    (left, bottom), (right, top) = field.low.tolist(), field.high.tolist()
    return Figure(
        site.x.short_heading,
        site.y.short_heading,
        tuple(items),
        x_range=(left, right),
        y_range=(bottom, top),
    )


def performance_figure(check: DesignCheck, result: CheckResult, cumulative: bool) -> Figure:
    """The distribution of g, as in Figure 1 of Dahl and Huseby, or its tail on a log scale.

    The quantile curve meets g = 0 at the failure probability, and the superquantile curve meets
    it at the buffered one.
    """

    def height(exceedance: Array | float) -> Array:
        return np.atleast_1d(1 - exceedance if cumulative else exceedance)

    curve, capacity = result.curve, result.capacity
    failure, buffered = result.failure_probability, result.buffered_failure_probability
    heights = height(curve.exceedance)
    items: list[Item] = [
        Line(curve.levels - capacity, heights, label="Quantiles"),
        Line(curve.superquantiles - capacity, heights, dash=1, colour=1, label="Superquantiles"),
        Rule(0.0, vertical=True, dash=0, colour="muted"),
        Rule(float(height(result.target)[0]), dash=2, colour="muted", label="Target"),
    ]
    # Far below the curve's end, a mark would only squeeze the curve.
    if failure >= curve.exceedance.min(initial=result.target) / 100:
        items.append(Marks(np.zeros(1), height(failure), size=8, label=f"Failure {failure:.3g}"))
        label = f"Buffered {buffered:.3g}"
        items.append(Marks(np.zeros(1), height(buffered), "s", 9, colour=1, label=label))
        if (start := result.buffer_start) is not None:
            level = height(buffered)
            items.append(Line(np.array([start, 0]), np.repeat(level, 2), width=1, colour="ink"))
            label = f"Quantile {start:.4g}"
            items.append(Marks(np.array([start]), level, "t", 9, colour="ink", label=label))
    unit = f" ({check.unit})" if check.unit else ""
    return Figure(
        f"g = response − capacity{unit}",
        "Cumulative probability" if cumulative else "Exceedance",
        tuple(items),
        log_y=not cumulative,
    )
