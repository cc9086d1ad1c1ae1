"""The diagnostic plots of a fit."""

import dataclasses

import numpy as np

from core.contours.contour import Contour
from core.fitting.backtest import Half
from core.fitting.diagnostics import Density, Diagnostics, Quantiles
from core.fitting.review import CheckedContours
from core.records.record import Record
from core.uncertainty.band import Band
from core.wording import in_greek
from ui.contours.figures import axis_label, band_items, breaking_items
from ui.plotting.figure import DASHES, Figure, Image, Item, Line, Marks, Rule, joined
from ui.theme import Colour
from ui.widgets.labels import capital

_MOST_MARKS = 1500


def _part_style(number: int) -> tuple[Colour, int]:
    return 2 + number % 4, 1 + (number + number // 5) % (len(DASHES) - 1)


def _density_image(density: Density) -> Image:
    """Logarithmic, with a cell of one observation still plain to see."""
    counts = density.counts.T
    logs = np.log(np.where(counts > 0, counts, np.nan))
    shade = 0.22 + 0.7 * (logs - np.nanmin(logs)) / (np.nanmax(logs) - np.nanmin(logs) or 1)
    (left, bottom), (right, top) = density.lowest, density.highest
    return Image(np.nan_to_num(shade), (left, right), (bottom, top), label="Record", colour="muted")


def _contour_items(checked: CheckedContours) -> list[Item]:
    items: list[Item] = []
    for index, one in enumerate(checked.contours):
        colour, dash = (0, index) if one.part is None else _part_style(one.part)
        line = joined(one.contour.parts, one.contour.closed)
        items.append(Line(*line, dash, 1.3 if index else 2.2, label=one.label, colour=colour))
    if (outside := checked.contours[0].outside) and len(outside.points):
        # Too many to draw are thinned from the lowest up, where they crowd.
        points = outside.points[np.argsort(-outside.points[:, 1])]
        rest = points[_MOST_MARKS:]
        x, y = np.vstack([points[:_MOST_MARKS], rest[:: len(rest) // _MOST_MARKS + 1]]).T
        items.append(Marks(x, y, size=4, label="Outside", colour="alert"))
    return items


def record_item(record: Record, density: Density) -> Item:
    x, y = record.x.values.array, record.y.values.array
    if not record.is_scatter and len(x) <= _MOST_MARKS:
        # So few would be lost in the density's cells.
        return Marks(x, y, size=4, label="Record", colour="muted", opacity=0.6)
    return _density_image(density)


def contours_figure(
    record: Record,
    density: Density | None,
    checked: CheckedContours | None,
    band: Band | None,
    beside: tuple[str, Contour] | None = None,
) -> Figure:
    y, x = record.y.variable, record.x.variable
    items = [record_item(record, density)] if density else []
    items += [*breaking_items(y, x), *band_items([(band, 0)] if band else [])]
    if beside:
        line = joined(beside[1].parts, beside[1].closed)
        items.append(Line(*line, 4, label=beside[0], colour=1))
    items += _contour_items(checked) if checked else []
    return Figure(axis_label([x]), axis_label([y]), tuple(items))


def half_figures(half: Half) -> tuple[Figure, Figure]:
    """One half's contour and return levels, over the other half."""
    unseen, quantiles, model = half.unseen, half.quantiles, f"Fitted to the {half.name}"
    seen = dataclasses.replace(record_item(unseen, half.density), label="The other half")
    contour = Line(*joined((half.extent.contour,), True), width=2, label=model)
    x, y = (series.variable.short_heading for series in (unseen.x, unseen.y))
    levels = _return_levels(quantiles, "The other half", model)
    return Figure(x, y, (seen, contour)), Figure("Return period (years)", y, levels, log_x=True)


def _return_levels(quantiles: Quantiles, record: str, model: str) -> tuple[Item, ...]:
    upper = quantiles.years >= quantiles.curve[0, 0]
    return (
        Marks(
            quantiles.years[upper], quantiles.observed[upper], size=4, label=record, colour="muted"
        ),
        Line(quantiles.curve[:, 0], quantiles.curve[:, 1], label=model),
    )


def return_level_figure(found: Diagnostics) -> Figure:
    items = (
        *_return_levels(found.quantiles, "Record", "Model"),
        Rule(found.record.years_covered, vertical=True, label="Record's length", colour="muted"),
    )
    return Figure("Return period (years)", found.site.y.short_heading, items, log_x=True)


def quantile_figure(found: Diagnostics) -> Figure:
    quantiles, heading = found.quantiles, found.site.y.short_heading
    ends = quantiles.observed[[0, -1]]
    items = (
        Line(ends, ends, dash=1, width=1, label="Perfect fit", colour="muted"),
        Marks(quantiles.modelled, quantiles.observed, size=4, label="Quantiles"),
    )
    return Figure(f"Model {heading}", f"Record {heading}", items)


def curve_figures(found: Diagnostics) -> list[Figure]:
    """One for each parameter that was fitted, with all the parts in it."""
    items: dict[str, list[Item]] = {}
    for number, part in enumerate(found.parts):
        colour, dash = _part_style(number) if len(found.parts) > 1 else (0, 0)
        for one in part.curves:
            widened = one.parameter == "sigma" and part.widening > 1.005
            name = part.name or (f"Curve, widened {part.widening - 1:.0%}" if widened else "Curve")
            bins = "" if part.name else "Estimates in bins"
            items.setdefault(one.parameter, []).extend(
                (
                    Marks(
                        one.estimates[:, 0], one.estimates[:, 1], size=5, label=bins, colour=colour
                    ),
                    Line(one.curve[:, 0], one.curve[:, 1], dash, label=name, colour=colour),
                )
            )
    site = found.site
    return [
        Figure(
            site.y.short_heading, f"{capital(in_greek(parameter))} of {site.x.symbol}", tuple(drawn)
        )
        for parameter, drawn in items.items()
    ]
