"""`seacontour contour`"""

import argparse
import sys
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from app.commands import common
from core.contours.options import BOOTSTRAP
from core.contours.spec import METHOD
from core.design.sea_states import slice_sea_states
from core.design.settings import SeaStatePlan
from core.design.turbine import KINDS, TurbineSettings
from core.errors import InputError
from core.files.atomic import write_atomically
from core.files.contour_csv import VIROCON, banded_table, with_y_first
from core.frozen import declared
from core.models.interface import AnySite
from core.parameters import parse_number
from core.project.project import Project, ShownAs
from core.response.periods import SHOWN_PERIOD, conversion
from core.results.basis import turbine_sea_states
from core.results.contours import ContourAnswer, sea_states
from core.results.drawings import ContourDrawing, kind_of
from core.results.questions import project_of
from core.results.tasks import Cache, Scheduler
from core.surfaces.sections import projection, slice_at
from core.surfaces.surface import Surface
from core.tables import DECIMAL_COMMAS, POINTS, Table, csv_bytes, to_csv
from core.uncertainty.bootstrap import slice_band

HELP = "Write a site's contour as CSV."

_LAYOUTS = {"points": POINTS, "commas": DECIMAL_COMMAS, "virocon": VIROCON}
_SECTIONS = ("slice", "project_along")

# A table, how many of its first columns are variables, the lines that say what it is, and warnings.
View = tuple[Table, int, list[str], Sequence[str]]


def add_arguments(parser: argparse.ArgumentParser) -> None:
    common.add_site(parser)
    common.add_option(parser, "--method", METHOD, required=True)
    common.add_level(parser)
    common.add_contour_options(parser)
    common.add_option(parser, "--bootstrap", BOOTSTRAP)
    common.add_option(parser, "--as-period", SHOWN_PERIOD)
    parser.add_argument(
        "--layout",
        choices=_LAYOUTS,
        default="points",
        help="Decimal points; semicolons and decimal commas; or virocon's, with Hs first.",
    )
    parser.add_argument("-o", "--output", type=Path, metavar="FILE", help="Default: the screen.")
    group = parser.add_argument_group("three variables", "Without these, the surface's vertices.")
    which = group.add_mutually_exclusive_group()
    which.add_argument("--slice", metavar="U=15", help="The closed curve in the other two.")
    which.add_argument("--project-along", metavar="SYMBOL", help="The outline in the other two.")
    group.add_argument(
        "--table",
        choices=("sea-states", "triangles", *KINDS),
        help="Design sea states, the surface's triangles, or a wind turbine's sea states.",
    )
    common.add_declared(group, TurbineSettings, declared(TurbineSettings))


def _column(surface: Surface, name: str) -> int:
    return surface.columns.index(common.variable_of(surface.site, name))


def _section_view(found: ContourAnswer, arguments: argparse.Namespace) -> View:
    surface: Surface = found.require().shape
    if arguments.slice is None:
        section = projection(surface, _column(surface, arguments.project_along))
    else:
        name, sign, value = arguments.slice.rpartition("=")
        if not sign:
            raise InputError(f"write --slice like {surface.columns[2].symbol}=15")
        section = slice_at(surface, parse_number(value), _column(surface, name))
    remarks, notes, band = [f"{section.label}. {section.caution}"], section.notes, None
    remarks += [wind.text] if (wind := surface.site.wind) else []
    if found.band.value and section.at is not None and section.left_out == surface.columns[2]:
        band = slice_band(found.band.value, section.at)
        remarks, notes = [*remarks, band.summary], notes + band.notes
    elif found.band.value:
        remarks.append(found.headline)
    if arguments.table:
        states = slice_sea_states(section, SeaStatePlan())
        return states.table, 0, remarks, notes + states.notes
    return banded_table(section.axes, section, band), 2, remarks, notes


def _surface_view(
    project: Project, jobs: Scheduler, found: ContourAnswer, arguments: argparse.Namespace
) -> View:
    entry, surface = project.sites[0], found.require().shape
    if common.given(arguments, _SECTIONS):
        return _section_view(found, arguments)
    remarks = [f"{surface.label}.", " ".join((f"{found.headline}.", *found.remarks))]
    if arguments.table in KINDS:
        turbine = turbine_sea_states(project, entry, jobs)
        table = getattr(turbine.require(), arguments.table)
        return table, 0, [*remarks, *turbine.basis, turbine.require().hub.text], turbine.notes
    remarks += [wind.text] if (wind := entry.site.wind) else []
    if arguments.table == "triangles":
        headings = ("first vertex", "second vertex", "third vertex")
        return Table(headings, np.add(surface.triangles, 1).tolist()), 0, remarks, ()
    if arguments.table:
        states = sea_states(project, entry.contours[0], jobs)
        return states.require().table, 0, remarks, states.notes
    return surface.table, 3, remarks, ()


def _refuse_misplaced(site: AnySite, arguments: argparse.Namespace) -> None:
    turbine = declared(TurbineSettings)
    if kind_of(site) is ContourDrawing:
        common.refuse(
            arguments, (*_SECTIONS, "table", *turbine), "needs a surface, of three variables"
        )
    if arguments.table not in KINDS:
        common.refuse(arguments, turbine, f"needs --table {', '.join(KINDS)}")
    if arguments.table not in (None, "sea-states"):
        common.refuse(arguments, _SECTIONS, f"does not go with --table {arguments.table}")
    if arguments.as_period:
        others = () if arguments.table in KINDS else (*_SECTIONS, "table")
        common.refuse(arguments, others, "does not go with --as-period")
    else:
        common.refuse(arguments, ("spectrum", "gamma"), "needs --as-period")


@common.naming_flags("period", "wind_height")
def run(arguments: argparse.Namespace) -> None:
    whole, jobs = common.site_of(arguments), Cache(common.report_progress)
    site = whole.waves if arguments.waves_only else whole
    _refuse_misplaced(site, arguments)
    shown = conversion(site, arguments.as_period) if arguments.as_period else None
    entry, idle = common.contour_of(site, arguments, [*common.SHAPE_OPTIONS, "bootstrap"])
    project = project_of(
        whole,
        entry.spec.level,
        refits=common.refits_asked(arguments),
        contour=entry,
        waves_only=arguments.waves_only,
        shown_as=ShownAs(arguments.as_period or ""),
        turbine=TurbineSettings(**common.given(arguments, declared(TurbineSettings))),
    )
    found = common.drawn(project, jobs)
    if isinstance(drawing := found.require(), ContourDrawing):
        table, band = banded_table(site, drawing.shape, found.band.value), found.band.value
        view: View = table, 2, [found.headline] if band else [], ()
    else:
        view = _surface_view(project, jobs, found, arguments)
    table, variables, remarks, notes = view
    if shown and not arguments.table:  # A turbine's table has that period as a further column.
        table, remarks = shown.table(table), [*remarks, shown.text]
    if arguments.layout == "virocon":
        table = with_y_first(table, variables)
    if arguments.output:
        write_atomically(arguments.output, csv_bytes(table, _LAYOUTS[arguments.layout]))
    else:
        sys.stdout.write(to_csv(table, _LAYOUTS[arguments.layout]))
    common.say(found, *remarks)
    common.warn([*idle, *found.notes, *notes])
