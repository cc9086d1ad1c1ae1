"""Contours of several return periods, with their bands, as tables."""

from collections.abc import Sequence
from dataclasses import dataclass

from core.contours.contour import Contour
from core.contours.spec import ContourSpec
from core.files.tables import Cell, Table
from core.sites import AnySite
from core.uncertainty.band import Band
from core.uncertainty.bootstrap import band_table

_PERIOD = "return period (years)"


@dataclass(frozen=True)
class BandedContour:
    spec: ContourSpec
    contour: Contour
    band: Band | None


def nose_table(site: AnySite, drawn: Sequence[BandedContour]) -> Table:
    """Each contour's highest point, and the bootstrap's range for its height."""
    rows: list[tuple[Cell, ...]] = []
    for each in drawn:
        x, y = each.contour.highest.tolist()
        low, middle, high = each.band.highest if each.band else (None, None, None)
        rows.append((each.spec.level.label, y, x, middle, low, high))
    point = (f"Highest {site.y.short_heading}", f"{site.x.short_heading} there")
    ranges = (f"{site.y.symbol}, {share}" for share in ("median", "2.5%", "97.5%"))
    return Table(("Return period", *point, *ranges), rows)


def contours_table(site: AnySite, drawn: Sequence[BandedContour]) -> Table:
    rows = [
        (*point, each.spec.level.years, "closed" if each.contour.closed else "open")
        for each in drawn
        for point in each.contour.points.tolist()
    ]
    return Table((site.x.heading, site.y.heading, _PERIOD, "shape"), rows)


def bands_table(site: AnySite, drawn: Sequence[BandedContour]) -> Table:
    tables = [(band_table(site, each.band), each.spec) for each in drawn if each.band]
    rows = [(*row, spec.level.years) for table, spec in tables for row in table.rows]
    return Table((*tables[0][0].headings, _PERIOD), rows)
