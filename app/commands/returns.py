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
from core.notes import ranked
from core.records.meanings import WAYS, Convention
from core.results import basis
from core.results.questions import project_of
from core.results.tasks import Cache
from core.tables import csv_bytes
from core.uncertainty.refits import REFITS, USUAL_REFITS, RefitSettings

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
        common.refuse(arguments, ("by", "sectors"), f"divides only {site.main_variable.symbol}")
        whole = (found := basis.variable_returns(*asked, variable)).complete()
    tables, said, notes = [("Return values", whole.table)], found.basis, found.notes
    if divided:
        tables.append(("By part", divided.table))
        tables += [(f"Sets, {each.level.label}", each.table) for each in divided.sets]
        said, notes = (*dict.fromkeys(said + parts.basis), divided.sets[0].text), parts.notes
    if output and output.suffix.lower() == ".csv":
        write_atomically(output, csv_bytes(divided.table if divided else whole.table))
    elif output:
        own = basis.record_statistics(*asked)
        texts = [f"Site: {site.name}", *said, *(f"{s.title}: {s.caption}" for s in own.sheets)]
        texts += [f"Warning: {each}" for each in ranked(notes + own.notes)]
        sheets = [*tables, *((each.title, each.table) for each in own.sheets)]
        write_atomically(output, workbook_bytes(sheets, texts))
    if arguments.json:
        every = [_at_level(site, whole, divided, n) for n in range(len(whole.rows))]
        values = every[0] | {"variable": variable.symbol, "unit": variable.unit, "basis": said}
        if arguments.also_years:
            values["returns"] = sorted(every, key=lambda each: each["years"])
        common.show(values, True)
    else:
        for _, table in tables[:3]:
            common.print_table(table)
            print()
        print(*said, sep="\n")
    sys.stdout.flush()
    common.warn(notes)
