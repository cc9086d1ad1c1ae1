"""`seacontour fatigue`"""

import argparse
from typing import Any

from app.commands import common, rao_options
from core.basis.returns import ReturnSettings
from core.design.fatigue import is_stress
from core.design.sn_curve import Fatigue
from core.design.turbine import TurbineSettings
from core.frozen import declared
from core.models.interface import MEANINGS
from core.results.everyday import fatigue_check
from core.results.questions import ANY_LEVEL, project_of
from core.results.tasks import Cache
from core.tables import Table
from core.uncertainty.refits import RefitSettings

HELP = "Find a response's fatigue damage and life, from the site's record or else its model."

_REQUIRED = ("life", "slope", "log_k")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    common.add_site(parser)
    rao_options.add_rao(parser, parser, required=True)
    for name, field in declared(Fatigue).items():
        common.add_option(parser, common.flag_of(name), field, required=name in _REQUIRED)
    bins = parser.add_argument_group("the wind bins that the damage is divided by")
    common.add_declared(bins, TurbineSettings, declared(TurbineSettings))
    common.add_declared(parser, RefitSettings, ["seed"])
    common.add_json(parser)


def _parts(table: Table | None) -> list[dict[str, Any]]:
    keys = ("name", "per_cent_of_time", "per_cent_of_damage", "damage")
    return [dict(zip(keys, row, strict=True)) for row in table.rows] if table else []


@common.naming_flags(
    *declared(Fatigue), *declared(TurbineSettings), *MEANINGS, *rao_options.NAMED_IN_ERRORS
)
def run(arguments: argparse.Namespace) -> None:
    site, (check, rao) = common.site_of(arguments), rao_options.check_of(arguments, ANY_LEVEL)
    project = project_of(
        site,
        ANY_LEVEL,
        refits=common.refits_asked(arguments),
        check=check,
        rao=rao,
        fatigue=Fatigue(**{"factor": 1.0} | common.given(arguments, declared(Fatigue))),
        turbine=TurbineSettings(**common.given(arguments, declared(TurbineSettings))),
        returns=ReturnSettings(sectors=arguments.sectors),
    )
    found = fatigue_check(project, project.sites[0].checks[0], Cache(common.report_progress))
    own = found.require()
    values: dict[str, Any] = {"damage": own.damage, "life_years": own.life_years}
    values |= dict(zip(("lower", "upper"), own.ends, strict=False))
    values |= {"by_direction": _parts(own.by_direction), "by_wind": _parts(own.by_wind)}
    if own.by_bearing is not None:
        values["bearings"] = [{"bow": bow, "damage": each} for bow, each in own.by_bearing.tolist()]
    common.show_result(found, values, arguments.json)
    if arguments.factor is None and rao and not is_stress(rao):
        unit = f" in {rao.unit}" * bool(rao.unit)
        common.warn([f"There is no --factor, so the response{unit} is taken as the stress."])
