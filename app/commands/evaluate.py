"""`seacontour evaluate`"""

import argparse
from functools import partial
from pathlib import Path

from app.commands import common
from core.contours.spec import METHOD, ContourSpec
from core.errors import InputError
from core.evaluation.solvers import SolverChoice
from core.evaluation.summary import curves_table
from core.files.atomic import write_atomically
from core.files.contour_reader import read_imported
from core.frozen import declared
from core.models.interface import AnySite
from core.project.project import ContourEntry
from core.reading_files import read_file
from core.results.contours import exceedance
from core.results.drawings import ContourDrawing, kind_of
from core.results.questions import project_of
from core.results.tasks import Cache
from core.tables import csv_bytes

HELP = "Say how often a contour is really exceeded. --solver picks the solver that evaluates it."


def add_arguments(parser: argparse.ArgumentParser) -> None:
    common.add_site(parser)
    which = parser.add_mutually_exclusive_group(required=True)
    common.add_option(which, "--method", METHOD)
    which.add_argument("--contour", type=Path, metavar="FILE", help="Someone else's contour.")
    parser.add_argument(
        "--first-column",
        choices=("x", "y"),
        help="For a contour file whose headings do not tell: x is the period, y the height.",
    )
    common.add_level(parser)
    common.add_contour_options(parser)
    parser.add_argument("--curves", type=Path, metavar="FILE", help="Also write the curves as CSV.")
    common.add_json(parser)


def _imported(site: AnySite, arguments: argparse.Namespace) -> ContourEntry:
    if arguments.adjust or arguments.criterion:
        raise InputError("--adjust needs --method: an imported contour has no method to resize it")
    read = partial(read_imported, site=site, first_column=arguments.first_column)
    return ContourEntry(
        spec=ContourSpec(level=common.level_of(arguments)),
        imported=read_file(arguments.contour, read),
        evaluation=common.solver_of(arguments),
    )


def run(arguments: argparse.Namespace) -> None:
    whole, jobs = common.site_of(arguments), Cache(common.report_progress)
    waves_only = arguments.waves_only or arguments.contour is not None
    site = whole.waves if waves_only else whole
    if kind_of(site) is not ContourDrawing:
        common.refuse(arguments, ("curves", "first_column"), "needs --waves-only at this site")
    if arguments.contour:
        entry, idle = _imported(site, arguments), list[str]()
    else:
        options = [name for name in common.SHAPE_OPTIONS if name not in declared(SolverChoice)]
        entry, idle = common.contour_of(site, arguments, options)
    project = project_of(whole, entry.spec.level, contour=entry, waves_only=waves_only)
    shape = common.drawn(project, jobs)
    found = exceedance(project, project.sites[0].contours[0], jobs)
    judged, adjusted = found.require(), shape.require().adjusted
    values = {**judged.numbers, "p_factor": adjusted.p_factor if adjusted else 1.0}
    if adjusted:
        values |= {"adjusted_years": adjusted.years, "iterations": adjusted.iterations}
    if arguments.curves:
        labelled = (arguments.method or arguments.contour.stem, judged.measures)
        write_atomically(arguments.curves, csv_bytes(curves_table(site, [labelled])))
    common.say(shape)
    common.warn([*idle, *found.notes])
    values |= {"basis": " ".join(found.basis), "verdict": judged.verdict}
    common.show(values, arguments.json)
