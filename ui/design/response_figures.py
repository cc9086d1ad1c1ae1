"""The pictures of a long-term response, and of an RAO, for the window and the report."""

import dataclasses
import re
from collections.abc import Sequence

import numpy as np

from core.design import answers
from core.design.assessment import Assessment
from core.design.governing import USUAL_PERCENTILE
from core.design.settings import DesignCheck
from core.design.surface_check import SurfaceAssessment, largest_table
from core.models.interface import AnySite
from core.raos.rao import Rao
from core.results.drawings import Checked
from core.tables import Table
from ui.contours.figures import Style, axis_label, contour_line, line_key
from ui.design.figures import marks, region_figure
from ui.plotting.figure import Figure, Image, Item, Line, Marks, Rule
from ui.widgets.labels import capital

_MOST_HEADINGS = 7
_LONGEST_PERIOD = 40.0


def governing_table(site: AnySite, check: DesignCheck, result: Assessment) -> Table:
    """Narrow enough for the window and the page. The return period is in each contour's name."""
    if isinstance(result, SurfaceAssessment):
        return largest_table(site, check, result)
    table = answers.contours_table(site, check, result)
    left_out = ("Return period", "Return value")
    kept = [n for n, heading in enumerate(table.headings) if not heading.startswith(left_out)]
    headings = (re.sub(r"^Factor on.*", "Factor", table.headings[n]) for n in kept)
    return Table(tuple(headings), [[row[n] for n in kept] for row in table.rows])


def brief_returns(check: DesignCheck, result: Assessment) -> Table:
    """The return values and their bands, narrow enough for a column."""
    rows = [(each.level.label, each.value, each.lower, each.upper) for each in result.returns]
    headings = ("Period", f"Value ({check.unit})" if check.unit else "Value", "Lower", "Upper")
    width = 2 if result.design.lower is None else 4
    return Table(headings[:width], [row[:width] for row in rows])


def sea_figure(site: AnySite, found: Checked, styles: Sequence[Style]) -> Figure:
    """The failure region if that is sharp; else the sea states that cause the exceedances."""
    if found.overlay and not found.overlay.result.varies:
        return region_figure(site, found.overlay, styles)
    items: list[Item] = []
    if shading := found.result.contributions:
        x, y = ((float(edges[0]), float(edges[-1])) for edges in (shading.x, shading.y))
        shades = np.sqrt(shading.shares / shading.shares.max())
        label = "Where exceedances come from"
        items.append(Image(shades, x, y, colour="caution", opacity=0.85, label=label))
    items += map(contour_line, found.outlines, styles)
    worst = [(each.x, each.y) for each in found.result.contours]
    title, (up, across) = "", site.variables[-2:]
    if isinstance(found.result, SurfaceAssessment):
        worst = [(each.point[0], each.point[1]) for each in found.result.largest]
        title = f"The surfaces' outlines over all {site.variables[0].symbol}"
    items += marks(worst, "Worst sea state", colour="ink", size=7)
    return Figure(axis_label([across]), axis_label([up]), tuple(items), title)


def period_figure(check: DesignCheck, result: Assessment) -> Figure:
    years, values = result.by_period[result.by_period[:, 0] > 0.01].T
    items: list[Item] = [Line(years, values, width=2, label="Return value")]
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
    """Against the period, along each contour of the check's own return period."""
    style_of = {style.label: style for style in styles}
    items: list[Item] = []
    for each in (each for each in found.result.contours if each.level == check.level):
        style, (x, _, median, usual) = style_of[each.label], each.profile.T
        items.append(Line(x, median, style.dash, 1.8, colour=style.colour, label=each.label))
        if check.varies:
            items.append(Line(x, usual, style.dash, 0.9, colour=style.colour, opacity=0.6))
    if not items:
        return Figure(message=f"Tick a contour for {check.level.label} to see this.")
    items += [line_key(f"{USUAL_PERCENTILE}% value", "muted", width=0.9)] * check.varies
    items.append(Rule(found.result.design.value, colour="ink", label="Return value"))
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
        Line(periods, grid[row], n, label=f"{headings[row]:g}°" * bool(rao.headings), colour=n)
        for n, row in enumerate(rows)
    )
    name = f"{capital(rao.name)} ({rao.unit or '-'} per m of wave amplitude)"
    figure = Figure("Wave period (s)", name, items)
    if periods.min() < _LONGEST_PERIOD / 2 and periods.max() > _LONGEST_PERIOD:
        return dataclasses.replace(figure, x_range=(0.0, _LONGEST_PERIOD))
    return figure
