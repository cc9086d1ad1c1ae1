"""Contours as tables, for CSV."""

from collections.abc import Sequence

from core.contours.contour import Contour
from core.errors import InputError
from core.models.interface import AnySite
from core.tables import Cell, Dialect, Table, without_empty_columns
from core.uncertainty.band import Band
from core.variables import Variable

VIROCON = Dialect(";", ".")


def contour_table(site: AnySite, contour: Contour) -> Table:
    """x, then y; `part` and `shape` follow only for several parts or an open contour."""
    several, shape = len(contour.parts) > 1, None if contour.closed else "open"
    rows: list[list[Cell]] = [
        [*point, number if several else None, shape]
        for number, part in enumerate(contour.parts, 1)
        for point in part.tolist()
    ]
    return without_empty_columns((site.x.heading, site.y.heading, "part", "shape"), rows)


def _shared_heading(variables: Sequence[Variable]) -> str:
    names = " or ".join(dict.fromkeys(each.name for each in variables))
    return f"{names} ({variables[0].unit or '-'})"


def contours_table(contours: Sequence[tuple[AnySite, str, Contour]]) -> Table:
    """Several labelled contours in one table."""
    sites = [site for site, _, _ in contours]
    if len({(site.x.unit, site.y.unit) for site in sites}) > 1:
        raise InputError("these contours have different units; export them one site at a time")
    x, y = _shared_heading([s.x for s in sites]), _shared_heading([s.y for s in sites])
    rows: list[list[Cell]] = [
        [*point, number, "closed" if contour.closed else "open", site.name, label]
        for site, label, contour in contours
        for number, part in enumerate(contour.parts, 1)
        for point in part.tolist()
    ]
    return Table((x, y, "part", "shape", "site", "contour"), rows)


def with_y_first(table: Table, variables: int = 2) -> Table:
    """virocon's column order, which is that of conditioning."""
    order = [*range(variables)[::-1], *range(variables, len(table.headings))]
    return Table(
        tuple(table.headings[n] for n in order), [[r[n] for n in order] for r in table.rows]
    )


def banded_table(site: AnySite, contour: Contour, band: Band | None) -> Table:
    if band is None:
        return contour_table(site, contour)
    lines = {"median": band.median, "lower": band.lower, "upper": band.upper}
    edges = [(site, name, Contour((line,), band.closed)) for name, line in lines.items()]
    return contours_table([(site, "estimate", contour), *edges])
