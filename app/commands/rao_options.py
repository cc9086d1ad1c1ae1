"""The options that read an RAO and give its headings, for the commands that take one."""

import argparse
import math
from pathlib import Path
from typing import Any

from app.commands import common
from core.basis.returns import SECTORS
from core.design.settings import BOW, HEADING, HEADING_FIELDS, WEATHERVANE, DesignCheck
from core.errors import InputError
from core.levels import Level
from core.parameters import parse_number
from core.raos.rao import RESPONSE, Rao, RaoOptions
from core.raos.reading import inspect_rao_file
from core.response.headings import headings_text

READING = ("abscissa", "length_scale", "length_unit", "pairs", "heading_unit")
HEADINGS = (*HEADING_FIELDS, "spreading")
NAMED_IN_ERRORS = (*READING, *HEADINGS, "response", "directions")


def _weights(text: str) -> tuple[tuple[float, float], ...]:
    try:
        pairs = [each.split(":") for each in text.replace(",", " ").split()]
        return tuple((parse_number(heading), parse_number(weight)) for heading, weight in pairs)
    except ValueError as error:
        raise argparse.ArgumentTypeError("write it like 0:0.2,90:0.3,180:0.5") from error


def add_rao(parser: argparse.ArgumentParser, source: Any, required: bool = False) -> None:
    """`--rao` itself goes into `source`, which may be a group of the parser."""
    source.add_argument(
        "--rao",
        metavar="FILE",
        type=Path,
        required=required,
        help="A transfer function: HydroStar, WAMIT .4, OrcaFlex YAML, AQWA .LIS, Nemoh RAO.tec, "
        "Capytaine NetCDF or a plain table.",
    )
    common.add_option(parser, "--response-name", RESPONSE)
    common.add_declared(parser, RaoOptions, READING)
    headings = parser.add_mutually_exclusive_group()
    common.add_option(headings, "--bow", BOW, metavar="DEG")
    common.add_option(headings, "--weathervane", WEATHERVANE, metavar="DEG")
    common.add_option(headings, "--heading", HEADING, dest="heading_degrees", metavar="DEG")
    headings.add_argument(
        "--heading-weights",
        type=_weights,
        metavar="LIST",
        help="Headings and how often they come, such as 0:0.2,90:0.3,180:0.5.",
    )
    common.add_declared(parser, DesignCheck, ["spreading"])
    common.add_option(parser, "--sectors", SECTORS)


def check_of(arguments: argparse.Namespace, level: Level) -> tuple[DesignCheck | None, Rao | None]:
    """If there is an RAO."""
    if not arguments.rao:
        common.refuse(arguments, (*READING, *HEADINGS, "response_name"), "needs --rao")
        return None, None
    headings = common.given(arguments, HEADINGS)
    return DesignCheck(source="rao", level=level, **headings), read_rao(arguments)


def read_rao(arguments: argparse.Namespace) -> Rao:
    """A heading that was copied from a file in radians would pass for a few degrees."""
    name, file = (arguments.response_name or "").strip(), inspect_rao_file(arguments.rao)
    rao = file.read(options := RaoOptions(response=name, **common.given(arguments, READING)))
    for heading in (arguments.heading_degrees, *dict(arguments.heading_weights or ())):
        if (
            heading
            and file.may_mean_radians(heading, options)
            and heading % 360 not in rao.headings
        ):
            turned = heading - math.copysign(360, heading)
            raise InputError(
                f"the RAO's file has radians, but headings are given here in degrees: it has "
                f"{headings_text(rao)}. If {heading:g}° is meant, write {turned:g}",
                "heading_degrees",
            )
    return rao
