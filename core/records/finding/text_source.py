"""A table of text or a workbook's sheet as a source of columns."""

import re
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from core.arrays import Array, Mask
from core.errors import InputError
from core.progress import Progress
from core.records.finding.cell_units import holds_units, stray_unit_notes
from core.records.finding.flags import flag_subjects, stated_meanings
from core.records.finding.layout import Layout
from core.records.finding.places import STATION, at_one_place, stated_position
from core.records.finding.quantities import DIRECTION, DIRECTIONS, HS, VAGUE, recognise
from core.records.finding.reshaping import latest_forecasts, reduced_spectra, widened
from core.records.finding.source import (
    PREVIEW_ROWS,
    PROBED_ROWS,
    Column,
    Faults,
    FlagColumn,
    Labels,
    Outline,
    Source,
    is_metric,
)
from core.records.finding.time_columns import find_times
from core.records.formats.cells import Sheet, spread
from core.records.limits import MAX_COLUMNS, check_limit
from core.records.meanings import NAUTICAL, depth_in
from core.records.options import ReadOptions
from core.records.spelling.calendars import plausible
from core.records.spelling.headings import is_flag, plain_name, split_unit
from core.records.spelling.languages import compass_degrees
from core.records.spelling.numbers import is_missing, is_number

_VARIABLE = re.compile(
    r"(var(iable|iavel|iabile)?|param(et(er|ro|re))?|quantity|element|grootheid|grandeur)"
    r"(name|code|id)?|name"
)
_VALUE = re.compile(
    r"(obs|observed|measured|numeric|numerieke|mess|meet)?"
    r"(val(ue|ore?|eur)?|wert|verdi|varde|vaerdi|waarde|result)"
)
_MOST_VARIABLES = 200
_MOST_ANGLES = 5_000


def outline_of(sheet: Sheet, layout: Layout | None) -> Outline:
    """Without a layout, the file's first rows as they are."""
    grid = sheet.grid
    rows = range(len(grid)) if layout is None else layout.rows
    cells = [grid.row(row) for row in rows[:PREVIEW_ROWS]]
    columns = () if layout is None else layout.columns
    numbered = (str(number + 1) for number in range(max(map(len, cells))))
    headings = tuple(column.heading for column in columns) or tuple(numbered)
    padded = tuple(tuple((row + [""] * len(headings))[: len(headings)]) for row in cells)
    return Outline(headings, padded, columns, sheet.names, sheet.name, is_text=True)


def _refuse_other_header(sheet: Sheet, layout: Layout, column: Column, unreadable: Mask) -> None:
    """Joined files may repeat the header, but rows under another one would be misread."""
    others = {plain_name(other.heading) for other in layout.columns if other != column}
    others -= {plain_name(column.heading), ""}
    for row in layout.rows[unreadable][:1000]:
        cell = sheet.grid.row(row)[column.position]
        if plain_name(cell) in others:
            raise InputError(
                f"line {sheet.grid.lines[row]} starts a second table with {cell!r} where the first "
                f"has {column.heading!r}; put each table in a file of its own"
            )


def _refuse_other_spelling(sheet: Sheet, layout: Layout, column: Column, unreadable: Mask) -> None:
    """Dropping many numbers such as (0.5) or "1.2 m" would leave a biased record."""
    grid = sheet.grid
    sheet.style.check_thousands(grid.texts(column.position, spread(layout.rows, 500)))
    rows = layout.rows[unreadable & ~layout.misshapen & ~layout.summaries]
    some = spread(rows, 200)
    numeric = [
        (row, text)
        for row, text in zip(some, grid.texts(column.position, some), strict=True)
        if re.match(r"[^#]*\d", text) and plain_name(text) != plain_name(column.heading)
    ]
    if len(numeric) > 3 and len(rows) * len(numeric) / len(some) > 0.02 * len(layout.rows):
        row, text = numeric[0]
        raise InputError(
            f"line {grid.lines[row]} has {text!r} for {column.name}, and many others are like it; "
            "write plain numbers such as -1.5, with the unit in the heading"
        )


def _codes(sheet: Sheet, layout: Layout, column: Column) -> Labels:
    """So that 1 and 1.0 are one code."""
    texts, which = sheet.labels(column.position, layout.rows)
    codes = [
        f"{sheet.style.number(t):g}" if is_number(t) else "" if is_missing(t) else t for t in texts
    ]
    distinct, renumbered = np.unique(codes, return_inverse=True)
    return distinct.tolist(), renumbered[which]


def _flags(sheet: Sheet, layout: Layout, preamble: list[str]) -> Iterator[FlagColumn]:
    """Where the same heading comes again and again, each flag is for the column before it."""
    flags = [column for column in layout.columns if is_flag(column.name)]
    names = [re.sub(r" #\d+$|\.\d+$", "", flag.name) for flag in flags]
    for flag, name in zip(flags, names, strict=True):
        before = layout.columns[flag.position - 1 : flag.position]
        subjects = before if names.count(name) > 1 else flag_subjects(name, layout.columns)
        headings = frozenset(column.heading for column in subjects)
        read = partial(_codes, sheet, layout, flag)
        yield FlagColumn(flag.heading, headings, read, stated_meanings(preamble))


def _long_form(sheet: Sheet, layout: Layout, source: Source) -> tuple[Column, Column] | None:
    """The columns of the variables' names and of their values, if each row has one of each."""
    if source.times is None or any(column.quantity is HS for column in source.columns):
        return None
    sample = spread(layout.rows, 500)

    def names_variables(column: Column) -> bool:
        labels = set(sheet.grid.texts(column.position, sample))
        if not 1 < len(labels) <= _MOST_VARIABLES:
            return False
        is_known = any(recognise("", split_unit(label)[0])[1] < VAGUE for label in labels)
        return is_known or bool(_VARIABLE.fullmatch(plain_name(column.name)))

    words = [c for c in source.columns if c.position not in layout.value_columns]
    variable = next(filter(names_variables, words), None)
    numeric = [c for c in source.columns if c not in words and not is_flag(c.name)]
    values = [c for c in numeric if _VALUE.fullmatch(plain_name(c.name))] or numeric
    return (variable, values[0]) if variable and len(values) == 1 else None


def _compass_columns(sheet: Sheet, layout: Layout) -> dict[int, Array]:
    """The degrees of the columns that hold points of the compass."""
    found, sample = {}, spread(layout.rows, 60)
    for column in (c for c in layout.columns if c.position not in layout.value_columns):
        texts = sorted({t for t in sheet.grid.texts(column.position, sample) if not is_missing(t)})
        known = np.isfinite(compass_degrees(texts, column.name))
        if not (column.quantity in DIRECTIONS or (known.sum() > 1 and known.mean() > 0.8)):
            continue
        labels, which = sheet.labels(column.position, layout.rows)
        points = compass_degrees(labels[:_MOST_ANGLES], column.name)
        if len(points) == len(labels) and np.isfinite(points).any():
            numbers = sheet.style.numbers(np.array([label.encode() for label in labels]))[0]
            found[column.position] = np.fmax(points, numbers)[which]
    return found


def text_source(sheet: Sheet, layout: Layout, options: ReadOptions, progress: Progress) -> Source:
    grid, rows = sheet.grid, layout.rows
    times = find_times(sheet, layout, options, progress)
    sample = spread(rows[~layout.misshapen], PROBED_ROWS)
    compass = _compass_columns(sheet, layout)
    columns = (
        replace(c, unit=DIRECTION, frame=NAUTICAL, is_compass=True) if c.position in compass else c
        for c in layout.columns
        if c not in times.columns
    )

    def read(column: Column, progress: Progress) -> tuple[Array, Faults]:
        if column.position in compass:
            return compass[column.position].copy(), {}
        values, unreadable = sheet.numbers(column.position, rows, progress)
        _refuse_other_header(sheet, layout, column, unreadable)
        _refuse_other_spelling(sheet, layout, column, unreadable)
        return values, {f"{column.name} is not a number": unreadable}

    def probe(column: Column) -> Array:
        if column.position in compass:
            return compass[column.position][np.searchsorted(rows, sample)]
        return sheet.style.numbers(grid.cells(column.position, sample))[0]

    outline = replace(
        outline_of(sheet, layout),
        columns=tuple(columns),
        time="" if times.hours is None else ", ".join(column.heading for column in times.columns),
    )
    preamble = [grid.line(row) for row in range(rows[0] - layout.has_header)]
    hours = times.hours if times.hours is None or times.is_elapsed else plausible(times.hours)
    source = Source(
        replace(outline, is_elapsed=times.is_elapsed),
        len(rows),
        len(sample),
        read,
        probe,
        lambda row: f"line {grid.lines[rows[row]]}",
        hours,
        {"a row of totals": layout.summaries, "too few or too many cells": layout.misshapen},
        (*sheet.notes, *times.notes, *stray_unit_notes(sheet, layout) * (not options.y_unit)),
        tuple(_flags(sheet, layout, preamble)),
        times.calendar,
        stated_position("\n".join(preamble)),
        depth=depth_in("\n".join(preamble), is_metric(layout.columns)),
    )
    return _reshaped(sheet, layout, source, times.leads, options.point)


def _reshaped(
    sheet: Sheet, layout: Layout, source: Source, leads: Array | None, point: str
) -> Source:
    """At one place, with one row for each time."""

    def labels(columns: Iterator[Column]) -> Labels | None:
        if (column := next(columns, None)) is None:
            return None
        texts, which = sheet.labels(column.position, layout.rows)
        # A repeated header or a row of totals names no station.
        dated = which if source.times is None else which[np.isfinite(source.times)]
        real = {texts[n] for n in np.unique(dated).tolist()} - {column.heading}
        return [text * (text in real) for text in texts], which

    long_form = _long_form(sheet, layout, source)
    stations = labels(c for c in source.columns if STATION.fullmatch(plain_name(c.name)))
    source = at_one_place(source, stations, point)
    kept = slice(None) if source.origins is None else source.origins
    if leads is not None:
        source = latest_forecasts(source, leads[kept])
    if long_form is None:
        return reduced_spectra(source)
    names, which = sheet.labels(long_form[0].position, layout.rows)
    check_limit(len(names), MAX_COLUMNS, "variables")
    if units := labels(c for c in source.columns if holds_units(sheet, layout, c)):
        units = units[0], units[1][kept]
    return widened(source, long_form[1], (names, which[kept]), units)
