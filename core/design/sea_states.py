"""Design sea states on a contour, on a slice and on a whole surface."""

import dataclasses
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from core.arrays import Array, Mask
from core.contours.contour import Contour, edges_of
from core.design.settings import MAX_SEA_STATES, STEEPNESS_LIMITS, SeaStatePlan
from core.design.steps import multiples, round_steps
from core.errors import InputError
from core.geometry import top_of_end
from core.models.interface import AnySite
from core.models.waves import GRAVITY, LIMITS, SO_STEEP, breaking_heights, breaking_line, metres_in
from core.progress import Progress, silent
from core.response.periods import Conversion
from core.surfaces.sections import Section, has_slice, slice_at
from core.surfaces.surface import Surface, amount
from core.tables import Cell, Table
from core.variables import Variable

# A point counts as on the contour within this share of the contour's extent.
_ON_CONTOUR = 2e-3
# The highest point takes the place of one that is within this share of the spacing.
_NEAR_HIGHEST = 0.25
_USUAL_SLICES = 8


def metres_per_unit(site: AnySite) -> float | None:
    """None unless y is a length and x is in seconds."""
    return metres_in(site.y, site.x)


def limiting_steepness(plan: SeaStatePlan, periods: Array) -> Array:
    if plan.steepness == "constant":
        return np.full_like(periods, 1 / plan.steepness_one_in)
    return np.interp(periods, *LIMITS[plan.steepness])


def limiting_height(plan: SeaStatePlan, periods: Array) -> Array:
    """Hs = S g T² / 2π in metres, for T in s and the steepness S as DNV-RP-C205 defines it."""
    return limiting_steepness(plan, periods) * GRAVITY * np.maximum(periods, 0) ** 2 / (2 * np.pi)


def limit_label(plan: SeaStatePlan) -> str:
    if plan.steepness == "constant":
        return f"Steepness limit 1/{plan.steepness_one_in:g}"
    if plan.steepness == "none":
        return "Breaking limit"
    return f"Steepness limit ({STEEPNESS_LIMITS[plan.steepness]})"


@dataclass(frozen=True, eq=False)
class SeaStates:
    """`points` (x, y) are the rows of `table`. `ranges` has the lowest and highest x at each y.

    `limit` is the steepness limit as a line, if there is one, and `too_steep` marks the points
    beyond it.
    """

    points: Array
    too_steep: Mask
    table: Table
    ranges: Table
    limit: Array | None
    notes: tuple[str, ...]


def _extent(contour: Contour) -> Array:
    extent = np.ptp(contour.points, axis=0)
    return np.where(extent > 0, extent, 1.0)


def nearest_on(contour: Contour, point: Sequence[float] | Array) -> Array:
    """Distances are measured in shares of the contour's extent, much as on its plot."""
    starts, ends = edges_of(contour)
    along, offsets = (ends - starts) / _extent(contour), (point - starts) / _extent(contour)
    lengths = np.maximum(np.sum(along**2, axis=1), 1e-300)
    shares = np.clip(np.sum(along * offsets, axis=1) / lengths, 0, 1)[:, None]
    best = np.argmin(np.sum((offsets - shares * along) ** 2, axis=1))
    return starts[best] + shares[best] * (ends[best] - starts[best])


def _crossings(edges: tuple[Array, Array], axis: int, value: float) -> Array:
    """The other coordinate wherever the contour meets this value of one, in rising order."""
    starts, ends = edges
    before, after = starts[:, axis] - value, ends[:, axis] - value
    cut = np.sign(before) * np.sign(after) < 0
    first, second = starts[:, 1 - axis], ends[:, 1 - axis]
    between = first[cut] + (second - first)[cut] * before[cut] / (before - after)[cut]
    return np.unique(np.concatenate([between, first[before == 0], second[after == 0]]))


def _upper_edges(contour: Contour, lowest: float | None) -> tuple[Array, Array]:
    """From left to right: over the top of each part, or all that is above a height."""
    arcs = []
    for part in sorted(contour.parts, key=lambda part: part[:, 0].min()):
        arc = part[::-1]
        if contour.closed and lowest is None:
            arc = np.roll(arc, -top_of_end(arc, -1), axis=0)
            arc = arc[: top_of_end(arc, 1) + 1]
        elif contour.closed:
            arc = np.roll(arc, -np.argmin(arc[:, 1]), axis=0)
            arc = np.vstack([arc, arc[0]])
        arcs.append(arc)
    starts, ends = np.vstack([arc[:-1] for arc in arcs]), np.vstack([arc[1:] for arc in arcs])
    if lowest is None:
        return starts, ends
    above = np.maximum(starts[:, 1], ends[:, 1]) > lowest
    starts, ends = starts[above], ends[above]
    for moved, fixed in ((starts, ends), (ends, starts)):
        low = moved[:, 1] < lowest
        shares = (lowest - moved[low, 1]) / (fixed[low, 1] - moved[low, 1])
        moved[low] += shares[:, None] * (fixed[low] - moved[low])
        moved[low, 1] = lowest
    return starts, ends


def _evenly(contour: Contour, plan: SeaStatePlan) -> Array:
    starts, ends = _upper_edges(contour, plan.lowest)
    lengths = np.hypot(*((ends - starts) / _extent(contour)).T)
    if not lengths.sum() > 0:
        top = contour.highest[1]
        raise InputError(f"the lowest height must be below the contour's top, {top:.4g}", "lowest")
    starts, ends, lengths = (each[lengths > 0] for each in (starts, ends, lengths))
    reached = np.cumsum(lengths)
    wanted = np.linspace(0, reached[-1], plan.count)
    tops = reached[(ends == contour.highest).all(axis=1)]
    if plan.with_highest and len(tops):
        apart = np.abs(wanted - tops[0]) > _NEAR_HIGHEST * wanted[1]
        wanted = np.sort(np.append(wanted[apart], tops[0]))
    edge = np.searchsorted(reached, wanted)
    short = ((reached[edge] - wanted) / lengths[edge])[:, None]
    return np.where(short > 1 - 1e-9, starts[edge], ends[edge] - short * (ends - starts)[edge])


def _listed(variable: Variable, values: Sequence[float]) -> str:
    shown = ", ".join(f"{value:g}" for value in values[:8]) + (", …" if len(values) > 8 else "")
    return f"{variable.symbol} = {shown} {variable.unit}".rstrip()


def _at_values(site: AnySite, contour: Contour, plan: SeaStatePlan) -> tuple[Array, list[str]]:
    """At a chosen x, the highest point. At a chosen y, every crossing."""
    axis, values, variable = (
        (0, plan.at_x, site.x) if plan.rule == "at-x" else (1, plan.at_y, site.y)
    )
    edges, missed = edges_of(contour), []
    points: list[tuple[float, float]] = []
    for value in values:
        others = _crossings(edges, axis, value)
        if not len(others):
            missed.append(value)
        points += [(x, value) for x in others] if axis else [(value, y) for y in others[-1:]]
    notes = [f"The contour does not reach {_listed(variable, missed)}."] if missed else []
    return np.reshape(points[:MAX_SEA_STATES], (-1, 2)), notes


def _range_rows(contour: Contour, step: float | None) -> Iterator[tuple[float, Cell, Cell]]:
    bottom, (top_x, top) = contour.points[:, 1].min(), contour.highest
    if step is not None and top - bottom > step * MAX_SEA_STATES:
        raise InputError(f"this step gives more than {MAX_SEA_STATES:,} rows", "step")
    edges = edges_of(contour)
    heights = round_steps(bottom, top, 20) if step is None else multiples(bottom, top, step)
    for y in [*heights[heights < top].tolist(), float(top)]:
        found = _crossings(edges, 1, y).tolist()
        if len(found) == 1 and y < top and not contour.closed:
            yield (y, found[0], None) if found[0] < top_x else (y, None, found[0])
        elif found:
            yield y, found[0], found[-1]


def _yes_no(flags: Mask) -> list[Cell]:
    return ["yes" if flag else "no" for flag in flags]


def also_in(states: SeaStates, other: Conversion) -> SeaStates:
    """With further columns for the periods of another kind."""

    def converted(table: Table, x: int, y: int) -> list[Cell]:
        points = np.array([(row[x], row[y]) for row in table.rows], float)
        return [None if np.isnan(each) else each for each in other.points(points)[:, 0].tolist()]

    heading, ranges = other.variable.short_heading, states.ranges
    for column, end in enumerate(("low", "high"), 1):
        ranges = ranges.with_column(f"{end} {heading}", converted(ranges, column, 0))
    table = states.table.with_column(heading, converted(states.table, 0, 1))
    return dataclasses.replace(states, table=table, ranges=ranges)


def _off_contour(contour: Contour, points: Array) -> Mask:
    nearest = np.reshape([nearest_on(contour, point) for point in points], (-1, 2))
    return np.hypot(*((points - nearest) / _extent(contour)).T) > _ON_CONTOUR


def _steep_notes(too_steep: Mask) -> list[str]:
    text = f"Sea states beyond the steepness limit: {too_steep.sum()} of {len(too_steep)}."
    return [f"{text} {SO_STEEP}"] if too_steep.any() else []


def design_sea_states(
    site: AnySite, contour: Contour, plan: SeaStatePlan, progress: Progress = silent
) -> SeaStates:
    notes: list[str] = []
    if plan.rule == "even":
        points = _evenly(contour, plan)
    elif plan.rule == "picked":
        points = np.reshape(plan.points, (-1, 2)).astype(float)
    else:
        points, notes = _at_values(site, contour, plan)
    table = Table((site.x.heading, site.y.heading), points.tolist())
    if plan.rule == "picked" and (off := _off_contour(contour, points)).any():
        table = table.with_column("on the contour", _yes_no(~off))
        notes.append(
            f"Picked or typed sea states that do not lie on the contour: {off.sum()} of "
            f"{len(points)}. They stay where they are when the contour changes."
        )
    progress(0.5)
    rows = list(_range_rows(contour, plan.step))
    ranges = Table((site.y.heading, f"low {site.x.heading}", f"high {site.x.heading}"), rows)

    too_steep, limit, metres = np.zeros(len(points), bool), None, metres_per_unit(site)
    if plan.steepness != "none" and metres is None:
        notes.append(
            "The steepness limit is not applied: it needs a wave height in m, cm or ft and a "
            f"period in s, but this site has {site.y.short_heading} and {site.x.short_heading}."
        )
    elif plan.steepness != "none" and metres is not None:
        x, y = points.T
        too_steep = y * metres > limiting_height(plan, x)
        steepness = 2 * np.pi * y * metres / (GRAVITY * np.where(x > 1e-100, x, np.nan) ** 2)
        table = table.with_column("steepness (-)", steepness.tolist())
        table = table.with_column("too steep", _yes_no(too_steep))
        heights, low, _ = np.array(rows, dtype=float).T
        ranges = ranges.with_column(
            "low is too steep", _yes_no(heights * metres > limiting_height(plan, low))
        )
        periods = np.linspace(0, 1.05 * max(contour.rightmost[0], 1.0), 400)
        limit = np.column_stack([periods, limiting_height(plan, periods) / metres])
        limit = limit[: np.count_nonzero(limit[:, 1] <= 1.08 * contour.highest[1]) + 1]
    elif (highest := breaking_heights(site.y, site.known_x, points[:, 0])) is not None:
        too_steep = points[:, 1] > highest
        limit = breaking_line(site.y, site.known_x, 1.08 * contour.highest[1])
    return SeaStates(points, too_steep, table, ranges, limit, (*notes, *_steep_notes(too_steep)))


def slice_sea_states(
    section: Section, plan: SeaStatePlan, progress: Progress = silent
) -> SeaStates:
    """The tables have a column for the variable that the slice holds still."""
    if section.at is None:
        raise InputError("a projection's points lack a variable; take sea states from a slice")
    states = design_sea_states(section.axes, section, plan, progress)

    def widened(table: Table, place: int) -> Table:
        headings = (*table.headings[:place], section.left_out.heading, *table.headings[place:])
        return Table(headings, [(*row[:place], section.at, *row[place:]) for row in table.rows])

    return dataclasses.replace(
        states, table=widened(states.table, 2), ranges=widened(states.ranges, 0)
    )


def usual_slices(surface: Surface) -> list[float]:
    """Round values of the first variable, for a family of slices."""
    values = round_steps(*surface.first_range, _USUAL_SLICES).tolist()
    return [value for value in values if has_slice(surface, value)]


def surface_sea_states(
    surface: Surface, plan: SeaStatePlan, values: Sequence[float] = (), progress: Progress = silent
) -> SeaStates:
    """The plan's sea states on each slice, then the surface's largest value of each variable."""
    if plan.rule == "picked":
        raise InputError("picked sea states belong to one slice; choose another rule", "rule")
    values, tables, notes, steep = list(values) or usual_slices(surface), [], [], list[bool]()
    for done, value in enumerate(values):
        progress(done / len(values))
        place = amount(surface.columns[2], value, 6)
        if not has_slice(surface, value):
            notes.append(f"The surface does not reach {place}.")
            continue
        section = slice_at(surface, value)
        if plan.rule == "even" and plan.lowest is not None and plan.lowest >= section.highest[1]:
            notes.append(f"The slice at {place} lies below the lowest height.")
            continue
        states = slice_sea_states(section, plan)
        tables.append(states.table)
        steep += states.too_steep.tolist()
        own = (note for note in states.notes if note not in _steep_notes(states.too_steep))
        notes += [f"At {place}: {note}" for note in own]
    headings = tables[0].headings if tables else surface.table.headings
    rows = [(*row, "slice") for table in tables for row in table.rows]
    for column in (2, 1, 0) if plan.with_highest else ():
        blank = [None] * (len(headings) - 3)
        rows.append(
            (*surface.largest(column).tolist(), *blank, f"largest {surface.columns[column].symbol}")
        )
    points = np.array([row[:3] for row in rows], float).reshape(-1, 3)
    too_steep = np.pad(np.array(steep, bool), (0, len(rows) - len(steep)))
    table, notes = Table((*headings, "place"), rows), notes + _steep_notes(too_steep)
    return SeaStates(points, too_steep, table, Table((), []), None, tuple(notes))
