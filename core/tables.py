"""Tables of results, and their CSV form."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

Cell = str | int | float | None


@dataclass(frozen=True)
class Table:
    headings: tuple[str, ...]
    rows: Sequence[Sequence[Cell]]

    def with_column(self, heading: str, cells: Sequence[Cell]) -> "Table":
        rows = [(*row, cell) for row, cell in zip(self.rows, cells, strict=True)]
        return Table((*self.headings, heading), rows)


@dataclass(frozen=True)
class Dialect:
    separator: str = ","
    decimal: str = "."


POINTS = Dialect()
DECIMAL_COMMAS = Dialect(";", ",")
CLIPBOARD = Dialect("\t")

# A number that a table holds as text, such as a heading of a response table.
_DECIMAL = re.compile(r"[-+]?\d+\.\d+(e[-+]?\d+)?%?")


@cache
def _formula_starts(separator: str) -> re.Pattern[str]:
    """Where a spreadsheet would see a formula begin, which it then runs.

    That is at a cell's start, and also within it for one that splits on another separator than
    ours: such a one does not take our quotes for quotes.
    """
    others = ",;\t\r\n".replace(separator, "")
    return re.compile(rf'(?:^|(?<=[{others}]))(?=[\s"]*[-=+@＝＋－＠])')


def _text(cell: str, dialect: Dialect) -> str:
    if _DECIMAL.fullmatch(cell):
        cell = cell.replace(".", dialect.decimal)
    cell = _formula_starts(dialect.separator).sub("'", cell)
    special = '"\t\r\n' + dialect.separator + (";" if dialect.separator == "," else "")
    return '"' + cell.replace('"', '""') + '"' if any(c in cell for c in special) else cell


def _written(cell: Cell, dialect: Dialect) -> str:
    if isinstance(cell, str):
        return _text(cell, dialect)
    if cell is None or math.isnan(cell):
        return ""
    # Every digit: near a Weibull's lower end, the tenth decimal changes the probability.
    return str(cell) if isinstance(cell, int) else repr(float(cell)).replace(".", dialect.decimal)


def csv_line(row: Sequence[Cell], dialect: Dialect = POINTS) -> str:
    return dialect.separator.join([_written(cell, dialect) for cell in row])


def to_csv(table: Table, dialect: Dialect = POINTS) -> str:
    # A lone empty cell gets quotes, as readers skip an empty line.
    lines = (csv_line(row, dialect) or '""' * len(row) for row in (table.headings, *table.rows))
    return "\n".join(lines) + "\n"


def csv_bytes(table: Table, dialect: Dialect = POINTS) -> bytes:
    """With a byte-order mark only where Excel needs one to read the text."""
    text = to_csv(table, dialect)
    return text.encode("ascii" if text.isascii() else "utf-8-sig")


def without_empty_columns(headings: Sequence[str], rows: Sequence[Sequence[Cell]]) -> Table:
    kept = [n for n in range(len(headings)) if not rows or any(r[n] is not None for r in rows)]
    return Table(tuple(headings[n] for n in kept), [[row[n] for n in kept] for row in rows])
