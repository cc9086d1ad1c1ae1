"""`seacontour read`, and the options by which `fit` too reads a record."""

import argparse
from collections.abc import Callable, Iterator
from dataclasses import asdict
from pathlib import Path
from typing import Any

from msgspec import to_builtins

from app.commands import common
from core.errors import InputError
from core.frozen import declared, replace
from core.records.building.wind import WIND_COLUMN
from core.records.finding.quantities import HS, PERIODS, recognise
from core.records.finding.source import find_column
from core.records.options import PARTS, ReadOptions, Span
from core.records.peaks import step_of
from core.records.reading import preview_record, read_record
from core.records.record import Record, Series
from core.records.report import date_in, report_of, statistics_of
from core.records.screening.ledger import span_of
from core.records.screening.seasons import years_by_month
from core.records.screening.timeline import gaps_of
from core.records.spelling.headings import split_unit

HELP = "Read a record of sea states, and report what was used and dropped."

_REPEATABLE = {
    "extra": ("NAME", "A further column to keep."),
    "drop_flag": ("CODE", "Drop the rows with this quality flag: 3, or Hs_QC=3, or 3,4."),
    "keep_flag": ("CODE", "Keep the rows with this quality flag."),
    "exclude": ("FROM/TO", "Leave out these rows: 2024-01-05/2024-02, one date, or rows 10/20."),
    "restore": ("FROM/TO", "Keep these rows, though they are flagged or seem faulty."),
}


def add_record_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "files",
        metavar="FILE",
        nargs="+",
        type=Path,
        help="Text, xlsx, xls, NetCDF, JSON, gzip or zip. Several files (*.csv) make one record.",
    )
    group = parser.add_argument_group(
        "reading the record (guessed unless given)", "A column goes by heading, symbol or number."
    )
    for name, part in PARTS.items():
        group.add_argument(f"--{name}", metavar="NAME", help=part.help)
    for name, (metavar, text) in _REPEATABLE.items():
        group.add_argument(
            common.flag_of(name), metavar=metavar, action="append", help=f"{text} Repeatable."
        )
    common.add_declared(group, ReadOptions, declared(ReadOptions))


def _codes(texts: list[str] | None) -> tuple[str, ...]:
    parts = (text.rpartition("=") for text in texts or ())
    return tuple(
        name + sign + code.strip() for name, sign, codes in parts for code in codes.split(",")
    )


def _spans(arguments: argparse.Namespace, calendar: str) -> Iterator[Span]:
    for name in ("restore", "exclude"):
        for text in getattr(arguments, name) or ():
            first, _, last = text.partition("/")
            try:
                yield span_of(first, last or first, name == "restore", calendar)
            except InputError as error:
                raise InputError(f"{error} (--{name})") from error


def options_of(arguments: argparse.Namespace) -> ReadOptions:
    stated = common.given(arguments, [*PARTS, *declared(ReadOptions)])
    return ReadOptions(
        extra=tuple(arguments.extra or ()),
        drop_flags=_codes(arguments.drop_flag),
        keep_flags=_codes(arguments.keep_flag),
        **stated,
    )


def record_of(arguments: argparse.Namespace) -> Record:
    options = options_of(arguments)
    if arguments.exclude or arguments.restore:  # Their dates are in the record's own calendar.
        found = preview_record(arguments.files, options, common.report_progress).inspection
        options = replace(options, spans=tuple(_spans(arguments, found.calendar if found else "")))
    with common.naming_flags(*ReadOptions.__struct_fields__):
        return read_record(arguments.files, options, common.report_progress)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_record_arguments(parser)
    common.add_json(parser)


def _series(record: Record, series: Series) -> dict[str, Any]:
    return {
        "column": series.column,
        "symbol": series.variable.symbol,
        "unit": series.variable.unit,
        **asdict(statistics_of(record, series)),
        "step": series.step,
    }


def _summary(record: Record) -> dict[str, Any]:
    times = None if record.times is None else record.times.array
    gaps = None if times is None else gaps_of(times, step_of(record))
    return {
        "rows": round(record.states),
        "state_hours": record.state_hours,
        "x": _series(record, record.x),
        "y": _series(record, record.y),
        "direction": record.direction_column,
        "direction_convention": record.convention.key if record.direction else None,
        "further": [
            {"column": each.column, "symbol": each.variable.symbol, "height": each.height}
            for each in record.series[2:]
        ],
        "depth": record.depth,
        "dropped": {one.reason: one.rows for one in record.reading.dropped}
        if record.reading
        else {},
        "start": None if times is None else date_in(record, times[0]),
        "end": None if times is None else date_in(record, times[-1]),
        "years_covered": record.years_covered,
        "gaps": gaps and {"count": gaps.count, "hours": gaps.hours, "longest_hours": gaps.longest},
        "years_by_month": None
        if times is None
        else years_by_month(times, step_of(record)).tolist(),
        "flags": to_builtins(record.reading.flags) if record.reading else (),
        "warnings": record.notes,
    }


def run(arguments: argparse.Namespace) -> None:
    record = record_of(arguments)
    common.warn(record.notes)
    if arguments.json:
        common.show(_summary(record), as_json=True)
        return
    facts = report_of(record)
    width = max(len(label) for label, _ in facts)
    for label, text in facts:
        print(f"{label:{width}}  {text}")


def _names(text: str) -> list[str]:
    names = [name.strip() for name in text.split(",")]
    if len(names) not in (2, 3) or not all(names) or len(set(names)) < len(names):
        raise argparse.ArgumentTypeError("name two or three different columns, such as U10,Hs,Tp")
    return names


def add_variables(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--variables",
        type=_names,
        metavar="LIST",
        help="The columns in the order of conditioning, such as U10,Hs,Tp. With --wind-u and "
        f"--wind-v, the wind speed is {WIND_COLUMN}.",
    )


def _heading(record: Record, name: str, arguments: argparse.Namespace) -> str:
    """A column may be named by its number or its quantity, which only the file can tell."""
    for each in record.series:
        if name in (each.column, split_unit(each.column)[0]):
            return each.column
    columns = preview_record(arguments.files[:1], options_of(arguments)).outline.columns
    return find_column(columns, name, "variables").heading


def record_and_columns(
    arguments: argparse.Namespace, read: Callable[[argparse.Namespace], Record]
) -> tuple[Record, tuple[str, ...]]:
    """The record, and the headings of three variables in their order; none for two."""
    if not (names := arguments.variables):
        return read(arguments), ()
    if arguments.x or arguments.y:
        raise InputError("--variables names the columns, so leave out --x and --y")
    if len(names) == 2:
        arguments.y, arguments.x = names
        return read(arguments), ()
    made = [name for name in names if arguments.wind_u and name == WIND_COLUMN]
    quantities = {name: recognise("", split_unit(name)[0])[0] for name in names if name not in made}
    # A record's y and x are the ones that are screened for faults, by the rules for waves.
    in_file = sorted(
        quantities, key=lambda n: (quantities[n] is not HS, quantities[n] not in PERIODS)
    )
    arguments.y, arguments.x, *rest = in_file
    arguments.extra = [*rest, *(arguments.extra or ())]
    record = read(arguments)
    headings = {in_file[0]: record.y.column, in_file[1]: record.x.column}
    if rest:
        headings[rest[0]] = _heading(record, rest[0], arguments)
    return record, tuple(headings.get(name, name) for name in names)
