"""`seacontour returns`"""

import argparse
import dataclasses
import sys
from pathlib import Path
from typing import Any

from app.commands import common
from core.basis.parts import PartReturns
from core.basis.returns import ReturnRow, Returns, ReturnSettings
from core.basis.workbook import workbook_bytes
from core.errors import InputError
from core.files.atomic import write_atomically
from core.frozen import declared, replace
from core.models.interface import AnySite
from core.notes import Note, ranked
from core.project.project import Project, SiteEntry
from core.records.meanings import WAYS, Convention
from core.results import basis
from core.results.models import other_models, year_by_year
from core.results.questions import project_of
from core.results.result import Result, for_the_client
from core.results.tasks import Cache
from core.tables import csv_bytes
from core.uncertainty.refits import REFITS, USUAL_REFITS, RefitSettings
from core.variables import Variable

HELP = "Return values of a site, in all and by month, season or sector."


def add_arguments(parser: argparse.ArgumentParser) -> None:
    common.add_site(parser)
    common.add_level(parser)
    common.add_option(parser, "--also-years", common.ALSO_YEARS, nargs="+", default=[])
    common.add_declared(parser, ReturnSettings, declared(ReturnSettings))
    parser.add_argument(
        "--way", choices=WAYS, help="Half of --direction-convention: the file says the other."
    )
    parser.add_argument(
        "--variable", metavar="SYMBOL", help="Whose return values. The default is the wave height."
    )
    parser.add_argument(
        "--compare", action="store_true", help="Also by every other model, and year by year."
    )
    common.add_option(parser, "--bootstrap", REFITS)
    common.add_declared(parser, RefitSettings, ["seed"])
    common.add_json(parser)
    parser.add_argument(
        "-o",
        "--output",
        type=Path,
        metavar="FILE",
        help="An .xlsx workbook of all tables, the record's too, or a .csv of the return values.",
    )


def _numbers(row: ReturnRow) -> dict[str, Any]:
    """What cannot be given has no key, except the value itself."""
    names = [field.name for field in dataclasses.fields(row) if field.name != "level"]
    given = {name: value for name in names if (value := getattr(row, name)) is not None}
    return {"value": None, **given}


def _at_level(site: AnySite, whole: Returns, divided: PartReturns | None, n: int) -> dict[str, Any]:
    level = whole.rows[n].level
    years = level.years or site.counting(level.count).years(site.target(level))
    found = {"years": years, **_numbers(whole.rows[n]), "parts": [], "composite_years": years}
    if divided:
        sets = divided.sets[n]
        chosen = {name: getattr(sets, name) for name in ("usual", "scaled", "equal")}
        found |= {
            "parts": [
                {"name": each.name, "share": each.share, **_numbers(each.rows[n])}
                for each in divided.parts
            ],
            "empty_parts": divided.empty,
            "composite_years": sets.calendar.composite_years,
            "common_factor": sets.factor,
            "sets": {name: dataclasses.asdict(each) for name, each in chosen.items() if each},
        }
    return found


def _compared(
    asked: tuple[Project, SiteEntry, Cache], arguments: argparse.Namespace, variable: Variable
) -> list[Result[Any]]:
    """The other models, and the years if the record has enough."""
    if not arguments.compare:
        common.refuse(arguments, ["threshold"], "needs --compare")
        return []
    if variable != (main := asked[1].site.main_variable):
        raise InputError(f"--compare is only for {main.symbol}")
    (found := other_models(*asked)).complete()
    return [found, *(each for each in [year_by_year(*asked)] if each.applies)]


def _compared_values(compared: list[Result[Any]]) -> dict[str, Any]:
    if not compared:
        return {}
    found, values = compared[0].require(), dict[str, Any](answer=common.answer_of(compared[0]))
    values["models"] = [
        {"name": m.name, "label": m.label, "counts": m.counts, "in_use": m.in_use}
        | {"value": m.values[0], "values": dict(zip(found.years, m.values.tolist(), strict=True))}
        for m in found.models
    ]
    for years in (each.require() for each in compared[1:]):
        keys = ("year", "mean", "highest", "whole")
        values["yearly"] = [dict(zip(keys, row, strict=True)) for row in years.table.rows]
        values["trends"] = {
            name: {"per_decade": 10 * each.slope, "chance": each.chance}
            for name, each in zip(keys[1:], years.trends, strict=False)
        }
    return values


def run(arguments: argparse.Namespace) -> None:
    site, jobs = common.site_of(arguments), Cache(common.report_progress)
    if arguments.way:
        site = replace(
            site, directions=Convention(Convention.of(site.directions).frame, arguments.way).key
        )
    variable = common.variable_of(site, arguments.variable or site.main_variable.symbol)
    if (output := arguments.output) and output.suffix.lower() not in (".xlsx", ".csv"):
        raise InputError(f"{output.name} must end in .xlsx or .csv")
    project = project_of(
        site,
        common.level_of(arguments),
        arguments.also_years,
        common.refits_asked(arguments, USUAL_REFITS),
        returns=ReturnSettings(**common.given(arguments, declared(ReturnSettings))),
    )
    asked = project, project.sites[0], jobs
    divided = None
    if variable == site.main_variable:
        found, parts = basis.return_values(*asked), basis.calendar_values(*asked)
        whole, divided = found.complete(), parts.require() if parts.applies else None
    else:
        common.refuse(
            arguments, ("by", "also_by", "sectors"), f"divides only {site.main_variable.symbol}"
        )
        whole = (found := basis.variable_returns(*asked, variable)).complete()
    tables, said, notes = [("Return values", whole.table)], found.basis, found.notes
    if divided:
        tables.append(("By part", divided.table))
        tables += [(f"Sets, {each.level.label}", each.table) for each in divided.sets]
        said, notes = (*dict.fromkeys(said + parts.basis), divided.sets[0].text), parts.notes
    more = basis.more_calendar_values(*asked) if arguments.also_by else None
    if more:
        tables.append(("Also by part", more.require().table))
        said, notes = (*said, *more.basis), (*notes, *more.notes)
    compared = _compared(asked, arguments, variable)
    later = [title for title, _ in tables if title.startswith("Sets")][1:]
    tables += [(sheet.title, sheet.table) for each in compared for sheet in each.sheets]
    said = (*dict.fromkeys(sum((each.basis[1:] for each in compared), said)),)
    notes = sum((each.notes for each in compared), tuple[Note, ...]()) + notes
    if output and output.suffix.lower() == ".csv":
        write_atomically(output, csv_bytes(divided.table if divided else whole.table))
    elif output:
        own = basis.record_statistics(*asked)
        texts = [f"Site: {site.name}", *said, *(f"{s.title}: {s.caption}" for s in own.sheets)]
        texts += [f"Warning: {for_the_client(each)}" for each in ranked(notes + own.notes)]
        sheets = [*tables, *((each.title, each.table) for each in own.sheets)]
        write_atomically(output, workbook_bytes(sheets, texts))
    if arguments.json:
        every = [_at_level(site, whole, divided, n) for n in range(len(whole.rows))]
        values = every[0] | {"variable": variable.symbol, "unit": variable.unit, "basis": said}
        if arguments.also_years:
            values["returns"] = sorted(every, key=lambda each: each["years"])
        if more:
            also = [_at_level(site, whole, more.require(), n) for n in range(len(whole.rows))]
            values["also"] = also[0] | {"returns": sorted(also, key=lambda each: each["years"])}
        common.show(values | _compared_values(compared), True)
    else:
        for each in compared:
            print(common.answer_of(each), end="\n\n")
        for table in (table for title, table in tables if title not in later):
            common.print_table(table)
            print()
        print(*said, sep="\n")
    sys.stdout.flush()
    common.warn(notes)
