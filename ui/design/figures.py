"""The figures of design sea states, design checks and RAOs, for the window and the report."""

import dataclasses
import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import starmap

import numpy as np

from core.arrays import Array
from core.contours.contour import Contour
from core.design import answers
from core.design.assessment import Assessment
from core.design.check import CheckResult
from core.design.contributions import Contributions
from core.design.fatigue import Damage
from core.design.field import Field, Overlay
from core.design.governing import USUAL_PERCENTILE
from core.design.sea_states import SeaStates, limit_label
from core.design.settings import DesignCheck, SeaStatePlan
from core.design.surface_check import SurfaceAssessment, largest_table
from core.models.interface import AnySite
from core.raos.rao import Rao
from core.results.checks import Checked
from core.tables import Table
from ui.contours.figures import Style, axis_label, axis_labels, contour_line, depth_items, line_key
from ui.plotting.figure import Area, Figure, Image, Item, Label, Line, Marks, Rule, joined
from ui.widgets.labels import capital

_MOST_NUMBERED = 30
_MOST_HEADINGS = 7
_LONGEST_PERIOD = 40.0


def marks(points: Array | Sequence[Sequence[float]], label: str, **style: object) -> Iterator[Item]:
    """Nothing, and so no entry in the legend, if there are no points."""
    if len(points):
        x, y = np.transpose(points)
        yield Marks(x, y, label=label, **style)  # type: ignore[arg-type]


def sea_states_figure(
    site: AnySite, style: Style, contour: Contour, plan: SeaStatePlan, states: SeaStates
) -> Figure:
    items = [contour_line(contour, style), *depth_items(site)]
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
    figure = Figure(*axis_labels(site), tuple(items))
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
    items += [*_level_lines(field), *depth_items(site)]
    if field.boundary:
        items.append(Line(*joined(field.boundary, False), colour="alert"))
    items += map(contour_line, (contour for _, contour in overlay.contours), styles)
    largest = [(each.x, each.y) for _, each in overlay.largest if each]
    items += marks(largest, "Largest response", colour="ink", size=6)
    if point:
        items += marks([(point.x, point.y)], "Design point", colour="alert", symbol="d", size=11)
    (left, bottom), (right, top) = field.low.tolist(), field.high.tolist()
    return Figure(
        site.marked(site.x).short_heading,
        site.marked(site.y).short_heading,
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


def governing_table(site: AnySite, check: DesignCheck, result: Assessment) -> Table:
    """Narrow enough for the window and the page. The return period is in each contour's name."""
    if isinstance(result, SurfaceAssessment):
        return largest_table(site, check, result)
    table = answers.contours_table(site, check, result)
    # With several headings, each row has a return value of its own.
    left_out = ["Return period", "Error" if answers.heading_text(check, result) else "Return value"]
    left_out += ["Contour"] * bool(result.sectors)
    kept = [
        n for n, heading in enumerate(table.headings) if not heading.startswith(tuple(left_out))
    ]
    headings = (re.sub(r"^Factor on.*", "Factor", table.headings[n]) for n in kept)
    return Table(tuple(headings), [[row[n] for n in kept] for row in table.rows])


def brief_returns(check: DesignCheck, result: Assessment) -> Table:
    """The return values and their bands, narrow enough for a column."""
    rows = [(each.level.label, each.value, each.lower, each.upper) for each in result.returns]
    headings = ("Period", f"Value ({check.unit})" if check.unit else "Value", "Lower", "Upper")
    width = 2 if result.design.lower is None else 4
    return Table(headings[:width], [row[:width] for row in rows])


def _shaded(shading: Contributions | None, label: str) -> Iterator[Item]:
    if shading:
        x, y = ((float(edges[0]), float(edges[-1])) for edges in (shading.x, shading.y))
        shades = np.sqrt(shading.shares / shading.shares.max())
        yield Image(shades, x, y, colour="caution", opacity=0.85, label=label)


def damage_figure(site: AnySite, found: Damage, lines: Iterable[tuple[Contour, Style]]) -> Figure:
    shading = _shaded(found.contributions, "Where the damage is done")
    other = site.other_variable
    title = f"The surfaces' outlines over all {other.symbol}" if other else ""
    return Figure(*axis_labels(site.waves), (*shading, *starmap(contour_line, lines)), title)


def sea_figure(site: AnySite, found: Checked, styles: Sequence[Style]) -> Figure:
    """The failure region if that is sharp; else the sea states that cause the exceedances."""
    if found.overlay and not found.overlay.result.varies:
        return region_figure(site, found.overlay, styles)
    items = [*_shaded(found.result.contributions, "Where exceedances come from")]
    items += map(contour_line, found.outlines, styles)
    for each in found.result.sectors[:1]:
        x_along, y_along = each.profile[:, :2].T
        items.append(Line(x_along, y_along, 1, colour="ink", label=f"Sector {each.sector}"))
    worst = [(each.x, each.y) for each in found.result.sectors[:1] or found.result.contours]
    title = ""
    items += depth_items(site)
    if isinstance(found.result, SurfaceAssessment):
        worst = [(each.point[0], each.point[1]) for each in found.result.largest]
        title = f"The surfaces' outlines over all {site.variables[0].symbol}"
    items += marks(worst, "Worst sea state", colour="ink", size=7)
    return Figure(*axis_labels(site), tuple(items), title)


def period_figure(check: DesignCheck, result: Assessment) -> Figure:
    years, values = result.by_period[result.by_period[:, 0] > 0.01].T
    items: list[Item] = [Line(years, values, width=2, label="Return value")]
    if recorded := result.recorded:
        shown = recorded.years >= years.min(initial=np.inf)
        points = np.column_stack([recorded.years, recorded.levels])[shown]
        items += marks(points, "The record itself", colour=1, symbol="x", size=8)
    if timed := [each for each in result.returns if each.level.years]:
        rows = [(each.level.years, each.value, each.lower, each.upper) for each in timed]
        at, value, lower, upper = np.array(rows, float).T
        if np.isfinite(lower).all():
            bars = np.c_[lower, upper, np.full(len(at), np.nan)].ravel()
            items.append(Line(np.repeat(at, 3), bars, width=5, opacity=0.35, label="95% band"))
        items.append(Marks(at, value, size=7, colour="ink", label="The study's periods"))
    if check.capacity is not None:
        items.append(Rule(check.capacity, colour="alert", label="Capacity"))
    return Figure("Return period (years)", capital(check.heading), tuple(items), log_x=True)


def profile_figure(
    site: AnySite, check: DesignCheck, found: Checked, styles: Sequence[Style]
) -> Figure:
    """Against the period, along each contour of the check's own return period, or along that of the
    sector that governs.
    """
    style_of, result = {style.label: style for style in styles}, found.result
    items: list[Item] = []
    for each in result.leading:
        x, _, median, usual = each.profile.T
        own = None if each.sector else style_of[each.label]
        dash, colour = (own.dash, own.colour) if own else (0, 0)
        label = f"Sector {each.sector}" if each.sector else each.label
        items.append(Line(x, median, dash, 1.8, colour=colour, label=label))
        if check.varies:
            items.append(Line(x, usual, dash, 0.9, colour=colour, opacity=0.6))
    if not items:
        return Figure(message=f"Tick a contour for {check.level.label} to see this.")
    items += [line_key(f"{USUAL_PERCENTILE}% value", "muted", width=0.9)] if check.varies else []
    label = "Return value"
    if answers.heading_text(check, result):
        label += " of the sector" if result.sectors else f" at {result.heading:g}° alone"
    items.append(Rule(result.leading[0].return_value, colour="ink", label=label))
    name = f"Median {check.heading}" if check.varies else capital(check.heading)
    return Figure(axis_label([site.x]), name, tuple(items))


def heading_figure(check: DesignCheck, result: Assessment) -> Figure:
    if len(result.by_heading) < 2:
        return Figure(message="This response has no headings to compare.")
    heading, share, value = result.by_heading[np.argsort(result.by_heading[:, 0])].T
    items = (
        Line(heading, value, width=2, label="If all waves had this heading"),
        Marks(heading[share > 0], value[share > 0], size=5, colour="ink", label="Headings in use"),
        Rule(result.design.value, colour="muted", label="This check"),
    )
    return Figure("Heading (degrees)", f"{capital(check.heading)}, {check.level.label}", items)


def rao_figure(rao: Rao, heading: float | None = None) -> Figure:
    """A few of its headings, the given one first."""
    waves = rao.frequencies.array > 0
    periods, grid = 2 * np.pi / rao.frequencies.array[waves], rao.grid[:, waves]
    headings = np.array(rao.headings or [0.0])
    rows = np.flatnonzero(headings <= 180) if (headings <= 180).any() else np.arange(len(headings))
    rows = rows[np.unique(np.linspace(0, len(rows) - 1, _MOST_HEADINGS).round().astype(int))]
    if heading is not None:
        rows = np.array([np.abs((headings - heading + 180) % 360 - 180).argmin()])
    items = tuple(
        Line(periods, grid[row], n, label=f"{headings[row]:g}°" if rao.headings else "", colour=n)
        for n, row in enumerate(rows)
    )
    name = f"{capital(rao.name)} ({rao.unit or '-'} per m of wave amplitude)"
    figure = Figure("Wave period (s)", name, items)
    if periods.min() < _LONGEST_PERIOD / 2 and periods.max() > _LONGEST_PERIOD:
        return dataclasses.replace(figure, x_range=(0.0, _LONGEST_PERIOD))
    return figure
