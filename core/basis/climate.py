"""What the record itself shows: its scatter tables, its months, its rose and its misalignment."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from core.arrays import Array, Indices, Mask
from core.basis.returns import SECTORS
from core.basis.wind_and_waves import MISALIGNMENT, Misalignment
from core.design.everyday import WindBins, record_text
from core.errors import InputError
from core.fitting.directions import Direction, direction_of
from core.fitting.parts import UNDIRECTED, sector_names, sectors_of
from core.notes import MINOR, SERIOUS, Note
from core.parameters import check
from core.records.record import Record, Series
from core.records.screening.seasons import MONTHS
from core.records.spelling.calendars import model_date_text, months_of
from core.tables import Cell, Table

# A value on an edge belongs to the class above, though 0.3 / 0.1 is just below 3.
_HAIR = 1e-6
MOST_PERIOD_CLASSES, _MOST_HEIGHT_CLASSES, _MOST_ROSE_CLASSES = 16, 30, 8
_PERCENTILES = (50, 90, 99)


@dataclass(frozen=True, eq=False)
class Classes:
    """Each holds its lower edge. The last edge is infinite if the last class is open."""

    edges: Array
    numbers: Indices

    @property
    def labels(self) -> list[str]:
        return [
            f"{low:.6g} to {high:.6g}" if np.isfinite(high) else f"{low:.6g} and over"
            for low, high in pairwise(self.edges)
        ]


def classes_of(record: Record, series: Series, most: int, covered: float = 1.0) -> Classes:
    """At most so many. Values beyond the share that is `covered` may go in an open class."""
    values = series.values.array
    low = values.min()
    high = np.quantile(values, covered, weights=record.row_weights, method="inverted_cdf")
    if record.is_scatter and series.step:
        # Whole classes of the table that was read, or some would hold two centres and others one.
        origin, widths = low - series.step / 2, series.step * np.arange(1.0, 10_000)
    else:
        power = 10 ** np.floor(np.log10(max(high - low, 1e-3 * abs(high), 1e-9) / most))
        origin, widths = 0.0, power * np.array([1.0, 2, 5, 10, 20, 50])

    def place(value: Array | float, width: Array) -> Array:
        return np.floor((value - origin) / width + _HAIR)

    fits = place(high, widths) - place(low, widths) < most - (high < values.max())
    width = widths[fits.argmax() if fits.any() else -1]
    first = place(low, width)
    numbers = place(values, width) - first
    count = int(min(numbers.max() + 1, most))
    edges = np.round(origin + width * (first + np.arange(count + 1)), 12) + 0.0
    if numbers.max() >= most:
        edges[-1] = np.inf
    return Classes(edges, np.minimum(numbers, count - 1).astype(np.intp))


@dataclass(frozen=True)
class RecordTable:
    """`text` is its caption."""

    table: Table
    text: str
    notes: tuple[Note, ...] = ()


@dataclass(frozen=True, eq=False)
class Rose:
    """`shares` of all the time have a row for each sector and a column for each class of y.

    The sectors' `centres` are in degrees. The last of the classes' `edges` may be infinite.
    """

    centres: Array
    edges: Array
    labels: tuple[str, ...]
    shares: Array
    direction: Direction
    table: Table
    text: str
    notes: tuple[Note, ...]


def _shares(record: Record, rows: Indices, columns: Indices, shape: tuple[int, int]) -> Array:
    weights = record.row_weights
    cells = np.bincount(rows * shape[1] + columns, weights, shape[0] * shape[1])
    return cells.reshape(shape) / weights.sum()


def _with_sums(corner: str, rows: Sequence[str], columns: Sequence[str], shares: Array) -> Table:
    """In per cent. A cell without sea states is empty, so that a rare one is not taken for it."""
    shares = np.column_stack([shares, shares.sum(axis=1)])
    cells = (100 * np.vstack([shares, shares.sum(axis=0)])).tolist()
    return Table(
        (corner, *columns, "All"),
        [(n, *(c or None for c in row)) for n, row in zip((*rows, "All"), cells, strict=True)],
    )


def _scatters(record: Record, groups: Indices | int, count: int) -> list[Table]:
    """For each group of rows, in shares of all the time and with the same classes."""
    heights = classes_of(record, record.y, _MOST_HEIGHT_CLASSES)
    periods = classes_of(record, record.x, MOST_PERIOD_CLASSES, 0.995)
    rows, columns = heights.labels, periods.labels
    shape = count * len(rows), len(columns)
    shares = _shares(record, groups * len(rows) + heights.numbers, periods.numbers, shape)
    corner = f"{record.y.variable.short_heading} \\ {record.x.variable.short_heading}"
    return [_with_sums(corner, rows, columns, each) for each in np.split(shares, count)]


def scatter_tables(record: Record, heading: str, names: Sequence[str], groups: Indices) -> Table:
    """Those of each named group, one below the other and without their empty rows."""
    tables = _scatters(record, groups, len(names))
    named = ((name, *row) for name, own in zip(names, tables, strict=True) for row in own.rows)
    return Table((heading, *tables[0].headings), [row for row in named if row[-1]])


def scatter_table(record: Record, rows: Mask | None = None, which: str = "") -> RecordTable:
    """A row for each class of y, and a column for each class of x. It may be of some `rows`
    alone, and then says `which`.
    """
    y, x = record.y.variable.short_heading, record.x.variable.short_heading
    notes = []
    if record.x.step and not record.is_scatter:
        text = f"{x} is stored in coarse steps, so neighbouring columns may be uneven."
        notes.append(Note(text, MINOR))
    return RecordTable(
        _scatters(record, 0 if rows is None else (~rows).astype(np.intp), 2)[0],
        f"Per cent of {'all ' * bool(which)}the time{which}, by {y} in rows and {x} in columns "
        f"({record_text(record)}). A class holds its lower end.",
        tuple(notes),
    )


def monthly_table(record: Record) -> RecordTable:
    if record.times is None:
        raise InputError("monthly statistics need a record with dates")
    times, weights = record.times.array, record.row_weights
    heights, periods, months = record.y.values.array, record.x.values.array, months_of(times)
    calendar = record.reading.calendar if record.reading else ""
    y, x = record.y.variable.short_heading, record.x.variable.short_heading
    headings = (
        *("Month", "Rows", f"{y}, mean", *(f"{y}, {each}%" for each in _PERCENTILES)),
        *(f"{y}, highest", "Time of the highest", f"{x}, mean"),
    )

    def row(name: str, own: Mask) -> tuple[Cell, ...]:
        if not own.any():
            return (name, 0, *[None] * (len(headings) - 2))
        values, weight = heights[own], weights[own]
        return (
            name,
            int(own.sum()),
            float(np.average(values, weights=weight)),
            *np.percentile(values, _PERCENTILES, weights=weight, method="inverted_cdf").tolist(),
            float(values.max()),
            model_date_text(float(times[own][values.argmax()]), calendar),
            float(np.average(periods[own], weights=weight)),
        )

    rows = [row(name, months % 12 == n) for n, name in enumerate(MONTHS)]
    empty = ", ".join(str(each[0]) for each in rows if not each[1])
    return RecordTable(
        Table(headings, [*rows, row("All", np.ones(len(times), bool))]),
        f"As recorded ({record_text(record)})."
        + (f" The dates are a model's, in the {calendar} calendar." if calendar else ""),
        (Note(f"The record has no rows in {empty}."),) if empty else (),
    )


def wave_rose(record: Record, sectors: int = 12, stated: str = "auto") -> Rose:
    check(SECTORS, sectors, "sectors")
    direction = direction_of(record, stated)
    assert record.direction
    numbers, names = sectors_of(record.direction.values.array, sectors), sector_names(sectors)
    heights = classes_of(record, record.y, _MOST_ROSE_CLASSES, 0.99)
    shares = _shares(record, numbers, heights.numbers, (sectors + 1, len(heights.labels)))
    centres, notes = np.linspace(0, 360, sectors, endpoint=False), direction.notes
    if missing := shares[-1].sum():
        names.append(UNDIRECTED)
        text = f"{missing:.1%} of the time has no direction, and is left out of the rose's sectors."
        notes += (Note(text, SERIOUS if missing > 0.05 else MINOR),)
    y = record.y.variable.short_heading
    return Rose(
        centres,
        heights.edges,
        tuple(heights.labels),
        shares[:sectors],
        direction,
        _with_sums(f"{direction.heading} \\ {y}", names, heights.labels, shares[: len(names)]),
        f"Per cent of the time, by sector and {y} ({record_text(record)}). {direction.text}",
        notes,
    )


def misalignment_table(
    record: Record, bins: WindBins, winds: Indices, found: Misalignment, sectors: int
) -> RecordTable:
    """`winds` has each row's bin."""
    middles, classes = found.classes(sectors)
    shares, corner = _shares(record, winds, classes, (len(bins.labels), sectors)), bins.heading
    table = _with_sums(f"{corner} \\ angle", bins.labels, [f"{m:.4g}°" for m in middles], shares)
    return RecordTable(
        Table(table.headings, [row for row in table.rows if row[-1]]),
        f"Per cent of the time, by wind bin and the middles of {sectors} classes of misalignment. "
        f"{MISALIGNMENT} {bins.hub.text}",
    )
