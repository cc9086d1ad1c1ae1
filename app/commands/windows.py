"""`seacontour windows`"""

import argparse
import dataclasses

from app.commands import common, rao_options
from core.basis.windows import LIMIT, WindowSettings
from core.errors import InputError
from core.frozen import declared
from core.models.interface import MEANINGS
from core.parameters import parse_number
from core.results.everyday import windows
from core.results.questions import ANY_LEVEL, project_of
from core.results.tasks import Cache

HELP = "Find weather windows by month: the chance of starting work at once, and the days to finish."

_ON_RESPONSE = dataclasses.replace(
    LIMIT, help="A limit on the RAO's response: the median of its largest in a sea state."
)


def _limit(text: str) -> tuple[str, float]:
    try:
        name, value = text.rsplit("=", 1)
        return name.strip(), parse_number(value)
    except ValueError as error:
        raise argparse.ArgumentTypeError("write it like Hs=2") from error


def add_arguments(parser: argparse.ArgumentParser) -> None:
    common.add_site(parser)
    parser.add_argument(
        "--below",
        type=_limit,
        action="append",
        default=[],
        metavar="SYMBOL=X",
        help="A limit on a column of the record, such as Hs=2 or U10=12. Repeat it for more.",
    )
    for name, field in declared(WindowSettings).items():
        common.add_option(parser, common.flag_of(name), field, required=name == "hours")
    rao_options.add_rao(parser, parser)
    common.add_option(parser, "--response-below", _ON_RESPONSE, metavar="X")
    common.add_json(parser)


@common.naming_flags("below", *declared(WindowSettings), *MEANINGS, *rao_options.NAMED_IN_ERRORS)
def run(arguments: argparse.Namespace) -> None:
    site, (check, rao) = common.site_of(arguments), rao_options.check_of(arguments, ANY_LEVEL)
    if (check is None) != (arguments.response_below is None):
        raise InputError("a limit on a response needs both --rao and --response-below")
    common.refuse(arguments, ["sectors"], "has no bearing on weather windows")
    chosen = common.given(arguments, declared(WindowSettings))
    settings = WindowSettings(below=tuple(arguments.below), **chosen)
    project = project_of(
        site, ANY_LEVEL, check=check, rao=rao, limit=arguments.response_below, windows=settings
    )
    found = windows(project, project.sites[0], Cache(common.report_progress))
    own, table = found.require(), found.require().by_limit
    values = {
        "months": [dataclasses.asdict(each) for each in own.months],
        "year": dataclasses.asdict(own.year),
        "table": [dict(zip(table.headings, row, strict=True)) for row in table.rows],
    }
    common.show_result(found, values, arguments.json)
