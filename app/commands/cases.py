"""`seacontour cases`"""

import argparse
import sys
from contextlib import redirect_stdout
from pathlib import Path

from app.commands import common, rao_options
from core.basis.case_exports import CASE_EXPORTS, CASE_FORMAT, export_cases
from core.basis.cases import CaseSettings, LoadCases
from core.basis.returns import ReturnSettings
from core.contours.spec import METHOD
from core.design.settings import COUNT, LOWEST, SeaStatePlan
from core.design.sn_curve import Fatigue
from core.design.turbine import TurbineSettings
from core.errors import InputError
from core.files.atomic import write_cases
from core.frozen import declared, replace
from core.models.interface import MEANINGS
from core.results.basis import load_cases
from core.results.checks import design_check
from core.results.everyday import lumped_sea_states
from core.results.questions import project_of
from core.results.tasks import Cache
from core.tables import to_csv

HELP = (
    "Write the load cases of a contour or a turbine: as a table, or for OrcaFlex, OpenFAST or WEIS."
)
_OF_FATIGUE = [name for name in declared(Fatigue) if name != "slope"]


def add_arguments(parser: argparse.ArgumentParser) -> None:
    common.add_site(parser)
    common.add_option(parser, "--method", METHOD, default="iform")
    common.add_level(parser)
    common.add_contour_options(parser)
    common.add_option(parser, "--sea-states", COUNT)
    common.add_option(parser, "--lowest", LOWEST)
    common.add_declared(parser, CaseSettings, declared(CaseSettings))
    common.add_declared(parser, TurbineSettings, declared(TurbineSettings))
    rao_options.add_rao(parser, parser)
    common.add_declared(parser, Fatigue, _OF_FATIGUE)
    common.add_option(parser, "--format", CASE_FORMAT, default="table")
    parser.add_argument(
        "-o", "--output", type=Path, metavar="FOLDER", help="Default: the table on the screen."
    )


def _idle(arguments: argparse.Namespace, found: LoadCases, settings: CaseSettings) -> list[str]:
    """The options that were given for another kind of sea states."""
    names = ["sea_states", "lowest"] if settings.turbine != "none" else []
    if arguments.format != "weis" and settings.turbine not in ("normal", "severe", "fatigue"):
        names += ["cut_in", "cut_out", "bin_width"]
    if arguments.format != "weis" and settings.turbine != "fatigue":
        names += ["slope"]
    if arguments.format != "weis" and not found.hub:
        names += ["wind_height", "hub_height", "shear_exponent", "ten_minute_factor"]
    return list(common.given(arguments, names))


def _fatigue_of(arguments: argparse.Namespace, settings: CaseSettings) -> Fatigue | None:
    """With one slope, the rest of the S-N curve has no bearing on the lumped sea states."""
    if settings.turbine != "fatigue" or not arguments.rao:
        common.refuse(arguments, _OF_FATIGUE, "needs --turbine fatigue and --rao")
        return None
    if arguments.knee and None in (arguments.slope, arguments.log_k, arguments.factor):
        raise InputError("--knee needs the rest of the S-N curve: --slope, --log-k and --factor")
    return Fatigue(slope=settings.slope, **{"factor": 1.0} | common.given(arguments, _OF_FATIGUE))


@common.naming_flags(
    *declared(CaseSettings),
    *declared(TurbineSettings),
    *MEANINGS,
    *_OF_FATIGUE,
    *rao_options.NAMED_IN_ERRORS,
    "waves_only",
)
def run(arguments: argparse.Namespace) -> None:
    site, chosen = common.site_of(arguments), common.given(arguments, declared(CaseSettings))
    if arguments.format != "table" and not arguments.output:
        raise InputError("give a folder for the files with -o")
    settings, jobs = CaseSettings(**chosen), Cache(common.report_progress)
    plan = SeaStatePlan(count=arguments.sea_states or SeaStatePlan().count, lowest=arguments.lowest)
    entry, notes = common.contour_of(site, arguments, common.SHAPE_OPTIONS)
    entry = replace(entry, sea_states=plan)
    turbine = common.given(arguments, declared(TurbineSettings))
    check, rao = rao_options.check_of(arguments, entry.spec.level)
    if not (check or settings.turbine == "fatigue"):
        common.refuse(arguments, ["sectors"], "needs --rao")
    project = project_of(
        site,
        entry.spec.level,
        contour=entry,
        check=check,
        rao=rao,
        fatigue=_fatigue_of(arguments, settings),
        returns=ReturnSettings(sectors=arguments.sectors),
        cases=settings,
        turbine=TurbineSettings(**turbine),
        waves_only=arguments.waves_only,
    )
    for each in project.sites[0].ticked_checks(fatigue=False):
        design_check(project, each, jobs, every_heading=False).require()
    found = load_cases(project, project.sites[0], jobs)
    made = export_cases(found.require(), settings, arguments.format)
    if arguments.output:
        notes += write_cases(arguments.output, made.files)
        print(*(arguments.output / name for name in made.files), sep="\n")
    else:
        sys.stdout.write(to_csv(found.require().table))
    idle = {name for each in CASE_EXPORTS.values() for name in each.fields} & chosen.keys()
    for name in sorted(idle - set(CASE_EXPORTS[arguments.format].fields)):
        notes.append(f"{common.flag_of(name)} has no effect on this format.")
    for name in _idle(arguments, found.require(), settings):
        notes.append(f"{common.flag_of(name)} has no effect on these sea states.")
    if settings.turbine == "fatigue":
        if rao and None in (arguments.factor, arguments.log_k):
            notes.append("Without --factor and --log-k, only the damage's per cents mean anything.")
        with redirect_stdout(sys.stderr):
            common.print_result(lumped_sea_states(project, project.sites[0], jobs), 1, found.basis)
    else:
        common.say(common.drawn(project, jobs), *found.basis)
    common.warn([*notes, *found.notes, *made.notes])
