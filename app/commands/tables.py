"""`seacontour tables`"""

import argparse

from app.commands import common
from core.basis.record_tables import ScatterSettings
from core.basis.returns import ReturnSettings
from core.design.turbine import TurbineSettings
from core.frozen import declared
from core.results.for_scripts import record_tables

HELP = "Print the tables of a site's record: scatter, months, wave rose and misalignment."


def add_arguments(parser: argparse.ArgumentParser) -> None:
    common.add_site(parser)
    common.add_declared(parser, ReturnSettings, ["sectors"])
    for kind in (ScatterSettings, TurbineSettings):
        common.add_declared(parser, kind, declared(kind))
    common.add_json(parser)


def run(arguments: argparse.Namespace) -> None:
    scatter = ScatterSettings(**common.given(arguments, declared(ScatterSettings)))
    turbine = TurbineSettings(**common.given(arguments, declared(TurbineSettings)))
    found = record_tables(common.site_of(arguments), scatter, turbine, arguments.sectors)
    values = {each.title: {"caption": each.caption, **vars(each.table)} for each in found.sheets}
    common.show_result(found, values, arguments.json)
