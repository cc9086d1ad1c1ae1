"""Units in the cells or in columns of their own, and the frequencies of real-time spectra."""

import re
from dataclasses import replace
from itertools import takewhile

import numpy as np

from core.errors import InputError
from core.progress import silent
from core.records.finding.layout import Layout
from core.records.finding.quantities import HS
from core.records.finding.source import Column, column_of, in_company
from core.records.formats.cells import Sheet, number_style, sheet_of, spread
from core.records.formats.grid import SPACES
from core.records.options import ReadOptions
from core.records.spelling.headings import is_flag, listing, plain_name
from core.records.spelling.numbers import byte_matrix, is_number
from core.records.spelling.units import is_unit, standard_unit, unit_in

_SAMPLED_ROWS = 60
_UNIT_NAME = re.compile(r"unit[esa]?|uom|^udm$|unidade?|einheit|enhe[td]|eenheid")
_BAND = rb" +\((0\.\d+)\)"


def without_units(sheet: Sheet, options: ReadOptions) -> tuple[Sheet, dict[int, str]]:
    """Takes the unit out of the cells of each column that has just one, and gives those units."""
    grid, every_row = sheet.grid, np.arange(len(sheet.grid))
    sample, units = spread(every_row, _SAMPLED_ROWS), {}
    for column in range(int(grid.filled[sample].max())):
        texts = grid.texts(column, sample)
        found = [unit for cell in texts if not cell[-1:].isdigit() and (unit := unit_in(cell))]
        if len(set(found)) == 1 and 2 * len(found) >= sum(cell[:1].isdigit() for cell in texts):
            units[column] = found[0]
    if not units:
        return sheet, {}
    lengths = grid.lengths.copy()
    for column, unit in units.items():
        rows = every_row[grid.widths > column]
        cells = np.concatenate(list(grid.blocks(column, rows)))
        bare = np.strings.rstrip(np.strings.rpartition(cells, unit.encode())[0])
        sizes = np.strings.str_len(bare)
        last = byte_matrix(cells)[np.arange(len(rows)), sizes - 1]
        has_it = np.strings.endswith(cells, unit.encode()) & (last >= ord(".")) & (last <= ord("9"))
        lengths[grid.first_cells[rows[has_it]] + column] = sizes[has_it]
    grid = replace(grid, lengths=lengths)
    return replace(sheet, grid=grid, style=number_style(grid, options)), units


def holds_units(sheet: Sheet, layout: Layout, column: Column) -> bool:
    """By its heading, or else by its cells; M and S may as well be flags."""
    if column.position in layout.value_columns or is_flag(column.name):
        return False
    texts = set(sheet.grid.texts(column.position, spread(layout.rows, _SAMPLED_ROWS)))
    units = sum(is_unit(text) and (text.islower() or len(text) > 1) for text in texts)
    return 2 * units > len(texts) or bool(_UNIT_NAME.search(plain_name(column.name)))


def _subjects(sheet: Sheet, layout: Layout, units: Column) -> list[Column]:
    """The columns that a column of units names; or else those before it, or the one after."""
    name, columns = _UNIT_NAME.sub("", plain_name(units.name)), layout.columns
    named = [c for c in columns if c != units and plain_name(c.name) == name]
    if named := named or [c for c in columns if c.quantity and name in c.quantity.name.split()]:
        return named
    before = columns[: units.position][::-1]
    if before and any(map(is_number, sheet.grid.texts(before[0].position, layout.rows[:20]))):
        kind = before[0].quantity and before[0].quantity.unit
        return list(takewhile(lambda c: c.quantity and c.quantity.unit == kind, before))
    return list(columns[units.position + 1 :][:1])


def units_beside(sheet: Sheet, layout: Layout) -> dict[int, str]:
    """Of the known quantities whose headings have none."""
    found = {}
    for column in (c for c in layout.columns if holds_units(sheet, layout, c)):
        for subject in _subjects(sheet, layout, column):
            if subject.quantity is None or subject.unit:
                continue
            texts = sheet.labels(column.position, layout.rows)[0][:_SAMPLED_ROWS]
            units = {standard_unit(text): text for text in texts}
            own = [text for (kind, _), text in units.items() if kind == subject.quantity.unit]
            if len(own) > 1:
                raise InputError(f"{subject.name} is in several units ({listing(own)}); use one")
            if own:
                found[subject.position] = own[0]
    return found


def stray_unit_notes(sheet: Sheet, layout: Layout) -> list[str]:
    """A column of feet or the like, which may be the unit of a height that has none."""
    bare = [column for column in layout.columns if column.quantity is HS and not column.unit]
    return [
        f"The column {column.heading!r} says {text}. If {height.name} is in that unit, state it."
        for height in bare[:1]
        for column in layout.columns
        if holds_units(sheet, layout, column)
        for text in sorted(set(sheet.grid.texts(column.position, layout.rows[:_SAMPLED_ROWS])))
        if standard_unit(text)[0] == HS.unit and standard_unit(text)[1] != 1
    ]


def with_units(layout: Layout, units: dict[int, str]) -> Layout:
    def given(column: Column) -> Column:
        unit = units.get(column.position)
        if unit and column.unit and standard_unit(unit) != standard_unit(column.unit):
            raise InputError(f"the cells of {column.heading!r} are in {unit}; mend the heading")
        if not unit or column.unit:
            return column
        return column_of(column.position, column.heading, column.name, unit)

    return replace(layout, columns=in_company([*map(given, layout.columns)])) if units else layout


def with_bands_as_headings(sheet: Sheet, options: ReadOptions) -> Sheet:
    """NDBC's real-time spectra give each density as "0.35 (0.088)", with its frequency."""
    grid = sheet.grid
    if len(grid) < 2 or "(freq_1)" not in grid.line(0):
        return sheet
    lines = grid.text.rstrip(b"\0").splitlines()[1:]
    bands = {tuple(re.findall(_BAND, line)) for line in lines if line.strip()}
    if len(bands) > 1:
        raise InputError("the frequencies of its spectra change; put each set in a file of its own")
    header = b" ".join([grid.line(0).partition("<")[0].encode(), *bands.pop()])
    return sheet_of(re.sub(_BAND, b"", b"\n".join([header, *lines, b""])), SPACES, options, silent)
