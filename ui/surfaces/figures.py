"""Slices, projections and the fit by class, for the window and the report."""

import dataclasses
from collections.abc import Sequence
from typing import Any

import numpy as np

from core.arrays import Array
from core.contours.contour import Contour
from core.design.sea_states import SeaStates, usual_slices
from core.errors import InputError
from core.fitting.classes import ClassDiagnostics
from core.fitting.columns import has_columns, points_near, record_points
from core.models.interface import AnySite
from core.project.project import ContourEntry, SiteEntry
from core.results.drawings import Drawing
from core.surfaces.sections import projection, slice_rings
from core.surfaces.surface import Surface, amount
from core.tables import Table
from core.uncertainty.band import Band
from ui.contours.figures import (
    Style,
    axis_labels,
    band_items,
    contour_line,
    depth_items,
    line_key,
    shown_in,
    steepness_items,
    style_of,
)
from ui.design.figures import marks, sea_states_figure
from ui.plotting.figure import Figure, Image, Item, Line, Marks, joined, with_beneath

_CELLS = 70
_MOST_DOTS = 400


def points_item(points: Array, label: str) -> list[Item]:
    """A record's points, as dots if they are few and else as a density."""
    if len(points) <= _MOST_DOTS:
        return list(marks(points, label, size=3.5, colour="muted", opacity=0.7))
    counts, x, y = np.histogram2d(points[:, 0], points[:, 1], _CELLS)
    shade = np.where(counts > 0, 0.3 + 0.6 * np.log1p(counts) / np.log1p(counts.max()), 0)
    return [Image(shade.T, (x[0], x[-1]), (y[0], y[-1]), label=label, colour="muted")]


def _near(site: AnySite, value: float) -> list[Item]:
    if not has_columns(site):
        return []
    points, half = points_near(site, value)
    first = site.variables[0]
    return points_item(points, f"Record, {first.symbol} within {half:g} {first.unit}".rstrip())


def _framed(surfaces: Sequence[Surface], items: Sequence[Item], title: str) -> Figure:
    """The axes hold the whole surfaces, so that they stand still from slice to slice."""
    vertices = np.vstack([each.vertices for each in surfaces])
    low, high = vertices.min(axis=0), vertices.max(axis=0)
    low, high = (low - 0.04 * (high - low)).tolist(), (high + 0.07 * (high - low)).tolist()
    ranges: dict[str, Any] = {"x_range": (low[0], high[0]), "y_range": (low[1], high[1])}
    return Figure(*axis_labels(surfaces[0].site), tuple(items), title, **ranges)


def _ring(surface: Surface, value: float) -> Contour | None:
    try:
        return Contour(slice_rings(surface, value))
    except InputError:
        return None


def slice_figure(
    drawn: Sequence[tuple[Surface, Style]], value: float, band: Band | None = None
) -> Figure:
    """The first surface is the selected one, and has the band."""
    site = drawn[0][0].site
    items = [*_near(site, value), *band_items([(band, drawn[0][1].colour)] if band else [])]
    items += [*steepness_items(site), *depth_items(site)]
    for number, (surface, style) in reversed(list(enumerate(drawn))):
        ring = _ring(surface, value)
        key = line_key(f"{style.label}: no slice here", style.colour, style.dash)
        items.append(contour_line(ring, style, not number) if ring else key)
    first = site.marked(site.variables[0])
    title = f"Slices where {first.symbol} is {value:.6g} {first.unit}".rstrip()
    return _framed([surface for surface, _ in drawn], items, title)


def family_figure(surface: Surface, values: Sequence[float], states: Table | None = None) -> Figure:
    site = surface.site
    items = list(depth_items(site))
    for number, value in enumerate(values or usual_slices(surface)):
        if ring := _ring(surface, value):
            style = Style(amount(surface.columns[2], value, 6), number % 7, number // 7)
            items.append(contour_line(ring, style))
    points = np.array([row[:2] for row in states.rows] if states else [], float)
    items += marks(points, "Design sea states", colour="ink", size=5)
    return _framed(
        [surface],
        items,
        f"Slices of the {surface.label}, by {site.marked(site.variables[0]).symbol}",
    )


def projection_figures(drawn: Sequence[tuple[Surface, Style]]) -> list[Figure]:
    """Along each variable in turn. Only the first has a legend."""
    first, figures = drawn[0][0], list[Figure]()
    points = record_points(first.site) if has_columns(first.site) else np.zeros((0, 3))
    for column in (2, 1, 0):
        # The first variable goes across, as in a plot of Hs against the wind.
        across, up = [(2, 1), (2, 0), (0, 1)][column]
        items = points_item(points[:, [across, up]], "Record")
        for surface, style in drawn:
            parts = projection(surface, column).parts
            turned = tuple(part[:, :: 1 if across < up else -1] for part in parts)
            items.append(contour_line(Contour(turned), style))
        items += depth_items(first.site, first.columns[up])
        if figures:
            items = [dataclasses.replace(each, label="") for each in items]
        labels = [first.site.marked(first.columns[each]).short_heading for each in (across, up)]
        title = f"Over all {first.columns[column].symbol}"
        figures.append(Figure(labels[0], labels[1], tuple(items), title))
    return figures


def class_figures(site: AnySite, found: ClassDiagnostics, number: int) -> list[Figure]:
    """The two later variables in all classes, and the third given the second in one."""
    first, second, third = map(site.marked, site.variables)
    middles = np.array([(each.low + each.high) / 2 for each in found.classes])
    figures = []
    for place, variable in enumerate((second, third)):
        shown = [1, 3, 5, 6]
        seen, given = (
            np.array([getattr(each, side)[place, shown] for each in found.classes])
            for side in ("observed", "modelled")
        )
        items = _against(middles, seen, given, "5, 50, 95 and 99%")
        figures.append(Figure(f"Class of {first.short_heading}", variable.short_heading, items))
    one = found.classes[min(number, len(found.classes) - 1)]
    items = _against(one.heights, one.observed_curves, one.modelled_curves, "5, 50 and 95%")
    return [*figures, Figure(second.short_heading, third.short_heading, items, one.label)]


def _against(x: Array, seen: Array, given: Array, shares: str) -> tuple[Item, ...]:
    lines = joined(tuple(np.c_[x, each] for each in given.T), closed=False)
    dots = Marks(np.repeat(x, seen.shape[1]), seen.ravel(), size=5, colour="ink", label="Record")
    return Line(*lines, label=f"Model: {shares}"), dots


def states_figure(
    owner: SiteEntry,
    entry: ContourEntry,
    line: Drawing[Any],
    states: SeaStates,
    band: Any,
    beneath: Item | None = None,
) -> Figure:
    """The design sea states on their contour, or on the slices of their surface."""
    if isinstance(line.shape, Surface):
        return family_figure(line.shape, owner.slices, states.table)
    style = style_of(entry, entry.states_label)
    figure = sea_states_figure(owner.drawn, style, line.shape, entry.sea_states, states)
    if band:
        figure = dataclasses.replace(figure, y_range=None)
    shades = band_items([(band, style.colour)] if band else [])
    return shown_in(with_beneath(figure, beneath, *shades), owner.conversion)
