"""Finding a scatter table among cells: as a matrix with class labels, or as a list of classes."""

import re
from dataclasses import dataclass, replace
from itertools import takewhile

import numpy as np

from core.arrays import Array
from core.errors import InputError
from core.records.cells import Cells, Sheet, cells_of, is_value
from core.records.grid import SPACES
from core.records.headings import one_line, plain_name, split_unit
from core.records.labels import ends_of, is_label, is_single, stated_share
from core.records.layout import Layout, is_summary
from core.records.numbers import is_missing
from core.records.quantities import EXACT, HS, PERIODS, VAGUE, WIND, recognise
from core.records.source import Column

_MOST_CLASSES = 500
_HEADER_ROWS = 30
_COUNT_NAMES = re.compile(
    r"counts?|occurr?ences?|prob(ability)?|p|per ?cent(age)?|pct|share|weight|n|number|freq(uency)?|"
)


@dataclass(frozen=True)
class Axis:
    """`column` is None if the table does not say what the axis is."""

    labels: tuple[str, ...]
    column: Column | None


@dataclass(frozen=True)
class ScatterTable:
    rows: Axis
    columns: Axis
    amounts: Array
    says_per_cent: bool
    hints: tuple[Column, ...] = ()
    notes: tuple[str, ...] = ()


def _named(text: str) -> Column | None:
    name, unit = split_unit(text)
    quantity, rank = recognise(unit, name)
    if quantity not in (HS, WIND, *PERIODS):
        return None
    short = name if rank in (EXACT, VAGUE) else quantity.symbol
    return Column(0, one_line(text) if short == name else short, short, unit, quantity, EXACT)


def _names_in(text: str) -> list[Column]:
    parts = re.split(r"\\|\||/(?!s\b)|\s(?:vs\.?|versus|by|and|x|-)\s|(?<=[hH][sS])-|,", text[:300])
    return [column for part in parts if (column := _named(part.strip(" ↓→:")))]


def _label_run(row: tuple[str, ...] | list[str]) -> tuple[int, int] | None:
    """Where a row's class labels are, if it is a margin: no other numbers, and a corner."""
    start = next((place for place, cell in enumerate(row) if is_label(cell)), len(row))
    stop = start + len(list(takewhile(is_label, row[start:])))
    if stop - start < 3 or any(map(is_value, (*row[:start], *row[stop:]))):
        return None
    return start, stop


def _is_steady(labels: list[str]) -> bool:
    ends = [ends_of(label) or (0, 0) for label in labels]
    return len(set(ends)) == len(ends) and sorted(ends) in (ends, ends[::-1])


def _amount(sheet: Sheet, cell: str, line: int) -> float:
    text = cell.removesuffix("%").strip()
    amount = 0.0 if is_missing(text) else sheet.style.number(text)
    if not 0 <= amount < 1e11:
        raise InputError(
            f"line {line} of the scatter table has {cell[:40]!r}, not a count or share"
        )
    return amount


def _joined(lower: list[str], upper: list[str]) -> list[str]:
    return [
        f"{low}-{high}" if low and high else (f"{low}+" if low else f"<{high}")
        for low, high in zip(lower, upper, strict=True)
    ]


def _body(cells: Cells, top: int, label_place: int) -> list[int]:
    """The rows with a class label. Only totals and remarks may follow them."""
    labelled = [n for n in range(top, len(cells.rows)) if is_label(cells.rows[n][label_place])]
    for row in range(top, labelled[-1] if labelled else top):
        label = cells.rows[row][label_place]
        if row not in labelled and np.isfinite(cells.numbers[row]).any() and not is_summary(label):
            raise InputError(
                f"line {cells.lines[row]} of the scatter table starts with {label[:40]!r}, not a "
                "class label such as 2-3 or 2.5; a file can hold only one table"
            )
    return labelled


def _matrix(sheet: Sheet, cells: Cells, top: int) -> ScatterTable | None:
    header = list(cells.rows[top])
    run = _label_run(header)
    if run is None or top + 2 >= len(cells.rows):
        return None
    start, stop = run
    corner, labels, below = header[:start], header[start:stop], top + 1
    if sheet.grid.separator == SPACES:
        corner, start, stop = [" ".join(corner)], 1, 1 + len(labels)
        filled = [sum(map(bool, row)) for row in cells.rows[below:] if is_label(row[0])]
        if filled and min(filled) < stop and start <= run[0]:
            raise InputError("the scatter table has empty cells between spaces; fill them with 0")
        if not filled or min(filled) < stop:
            return None
    elif start == 0:
        return None
    elif _label_run(cells.rows[below]) == run and all(map(is_single, labels)):
        labels, below = _joined(labels, list(cells.rows[below][start:stop])), below + 1
        corner += cells.rows[top + 1][:start]
    places = [p for p in range(start) if sum(is_label(row[p]) for row in cells.rows[below:]) > 1]
    if not places or not _is_steady(labels):
        return None
    body = _body(cells, below, places[0])
    margins = [[cells.rows[row][place] for row in body] for place in places[:2]]
    has_ends = len(margins) == 2 and all(map(is_single, margins[0]))
    row_labels = _joined(*margins) if has_ends else margins[0]
    amounts = [[_amount(sheet, c, cells.lines[n]) for c in cells.rows[n][start:stop]] for n in body]
    around = [cell for row in cells.rows[:top] for cell in row if cell]
    beside = [cell for row in cells.rows[top + 1 :] for cell in row[:start] if cell]
    named = [column for cell in corner for column in _names_in(cell)]
    hints = [*named, *(column for cell in (*beside, *around[::-1]) for column in _names_in(cell))]
    text = " ".join([*around, *corner, *cells.rows[body[0]][start:stop]]).lower()
    table = ScatterTable(
        Axis(tuple(row_labels), named[0] if named else None),
        Axis(tuple(labels), None),
        np.array(amounts),
        bool(re.search(r"%|per ?cent", text)),
        tuple(hints),
    )
    return replace(table, notes=_lost_classes(table))


def _lost_classes(table: ScatterTable) -> tuple[str, ...]:
    lost = [
        label.partition("|")[0].strip()
        for label, amounts in zip(table.rows.labels, table.amounts, strict=True)
        if stated_share(label) > 0 and not amounts.any()
    ]
    note = (
        f"The margin gives a share to {' and '.join(lost)}, but every cell there is rounded to "
        "zero, so those sea states are missing from the record."
    )
    return (note,) if lost else ()


def find_matrix(sheet: Sheet) -> ScatterTable | None:
    grid = sheet.grid
    if len(grid) > _MOST_CLASSES or grid.filled.max() > _MOST_CLASSES:
        return None
    for top in range(min(len(grid), _HEADER_ROWS)):
        row = grid.row(top)
        if _label_run(row):
            return _matrix(sheet, cells_of(sheet), top)
        if is_value(row[0]) and sum(map(is_value, row)) > 2:
            break
    return None


def find_class_list(sheet: Sheet, layout: Layout) -> ScatterTable | None:
    """Rows of height, period and count. Read as sea states, each class would count only once."""
    known = [c for c in layout.columns if c.quantity in (HS, WIND, *PERIODS)]
    counts = [c for c in layout.columns if _COUNT_NAMES.fullmatch(plain_name(c.name))]
    rows = layout.rows[~layout.summaries]
    if len(known) != 2 or len(counts) != 1 or not 4 <= len(rows) <= _MOST_CLASSES**2 // 10:
        return None
    grid = sheet.grid
    first, second, amounts = (
        [cell.decode(errors="replace") for cell in grid.cells(column.position, rows).tolist()]
        for column in (*known, *counts)
    )
    pairs = set(zip(first, second, strict=True))
    is_lattice = len(pairs) == len(rows) >= 1.5 * max(len(set(first)), len(set(second)))
    if not is_lattice or max(len(set(first)), len(set(second))) > 100:
        return None
    if not all(map(is_label, {*first, *second})):
        return None
    down, across = (
        sorted(set(labels), key=lambda label: ends_of(label) or ()) for labels in (first, second)
    )
    matrix = np.zeros((len(down), len(across)))
    for one, other, amount, row in zip(first, second, amounts, rows, strict=True):
        matrix[down.index(one), across.index(other)] = _amount(sheet, amount, grid.lines[row])
    says_per_cent = bool(re.search(r"%|per ?cent|pct", counts[0].heading.lower()))
    return ScatterTable(
        Axis(tuple(down), known[0]), Axis(tuple(across), known[1]), matrix, says_per_cent
    )
