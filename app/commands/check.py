"""`seacontour check`: the design check."""

import argparse
import math
from pathlib import Path
from typing import Any

from app.commands import common
from core.contours.spec import METHOD, ContourSpec
from core.design.assessment import Assessment, ReturnValue
from core.design.check import CheckResult
from core.design.governing import Governing
from core.design.settings import (
    CAPACITY,
    FORMULA,
    HEADING,
    MAX_FORMULA_LENGTH,
    NATURAL_PERIOD,
    RESPONSE_NAME,
    DesignCheck,
)
from core.design.surface_check import SurfaceAssessment, former_symbols
from core.design.table_reader import read_response_table
from core.errors import InputError
from core.models.counting import Counting
from core.models.interface import AnySite
from core.parameters import parse_number
from core.project.project import ContourEntry
from core.raos.rao import RESPONSE, Rao, RaoOptions
from core.raos.reading import RaoFile, inspect_rao_file
from core.response.headings import headings_text
from core.results.checks import design_check
from core.results.questions import project_of
from core.results.tasks import Cache
from core.uncertainty.refits import REFITS, cannot_refit

HELP = "Find a response's return value, and how often it exceeds a capacity."


_DECLARED = (
    *("spreading", "damping", "storm_hours"),
    *("scatter", "scatter_about", "samples", "seed"),
)
_FIELDS = (*_DECLARED, "natural_period", "heading_degrees", "heading_weights")
_READING = ("abscissa", "length_scale", "length_unit", "pairs", "heading_unit")
_NAMED_IN_ERRORS = (
    *(*_READING, "response", "heading_degrees", "natural_period"),
    *("period", "depth", "spreading", "heading_weights"),
)


def _weights(text: str) -> tuple[tuple[float, float], ...]:
    try:
        pairs = [each.split(":") for each in text.replace(",", " ").split()]
        return tuple((parse_number(heading), parse_number(weight)) for heading, weight in pairs)
    except ValueError as error:
        raise argparse.ArgumentTypeError("write it like 0:0.2,90:0.3,180:0.5") from error


def _add_response(parser: argparse.ArgumentParser) -> None:
    source = parser.add_mutually_exclusive_group(required=True)
    source.add_argument("--response", metavar="EXPRESSION", help=FORMULA.help)
    source.add_argument("--table", metavar="FILE", type=Path, help="A table of responses.")
    source.add_argument(
        "--rao",
        metavar="FILE",
        type=Path,
        help="A transfer function: HydroStar, WAMIT .4, OrcaFlex YAML, AQWA .LIS, Nemoh RAO.tec, "
        "Capytaine NetCDF or a plain table.",
    )
    common.add_option(source, "--resonator", NATURAL_PERIOD, dest="natural_period", metavar="T")
    source.add_argument("--wave", choices=("height", "crest"), help="The single waves.")
    common.add_option(parser, "--response-name", RESPONSE)
    common.add_declared(parser, RaoOptions, _READING)
    headings = parser.add_mutually_exclusive_group()
    common.add_option(headings, "--heading", HEADING, dest="heading_degrees", metavar="DEG")
    headings.add_argument(
        "--heading-weights",
        type=_weights,
        metavar="LIST",
        help="Headings and how often they come, such as 0:0.2,90:0.3,180:0.5.",
    )
    common.add_declared(parser, DesignCheck, _DECLARED)


def _read_rao(file: RaoFile, options: RaoOptions, arguments: argparse.Namespace) -> Rao:
    """A heading that was copied from a file in radians would pass for a few degrees."""
    rao = file.read(options)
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


def _response_of(
    site: AnySite, arguments: argparse.Namespace
) -> tuple[DesignCheck, Rao | None, tuple[str, ...]]:
    """The check, its RAO if it has one, and warnings."""
    formula = " ".join((arguments.response or "").splitlines()).replace("\t", " ")
    if len(formula) > MAX_FORMULA_LENGTH:
        raise InputError(f"the formula is too long: the limit is {MAX_FORMULA_LENGTH:,} characters")
    chosen, answers = common.given(arguments, _FIELDS), common.given(arguments, _READING)
    name, rao = (arguments.response_name or "").strip(), None
    notes: tuple[str, ...] = ()
    source: dict[str, Any] = {"formula": formula}
    if arguments.table:
        table, notes = read_response_table(arguments.table, site.waves)
        source = {"source": "table", "table": table}
    elif arguments.rao:
        options = RaoOptions(response=name, **answers)
        rao = _read_rao(inspect_rao_file(arguments.rao), options, arguments)
        source = {"source": "rao"}
    elif arguments.natural_period:
        if arguments.damping is None:
            raise InputError("a resonator needs its damping, such as --damping 0.05")
        source = {"source": "resonator"}
    elif arguments.wave:
        source = {"source": "crest" if arguments.wave == "crest" else "wave-height"}
    if name and not rao:
        source["name"] = name[: RESPONSE_NAME.longest]
    level = common.level_of(arguments)
    check = DesignCheck(capacity=arguments.capacity, level=level, **source, **chosen)
    used = {*check.active_fields(site), "samples", "seed", *(answers if rao else ())}
    idle = (
        field
        for field in (*chosen, *answers, *common.given(arguments, ("spectrum", "gamma")))
        if field not in used
    )
    return (
        check,
        rao,
        (*notes, *(f"{common.flag_of(each)} has no effect on this check." for each in idle)),
    )


def add_arguments(parser: argparse.ArgumentParser) -> None:
    common.add_site(parser)
    _add_response(parser)
    common.add_option(parser, "--capacity", CAPACITY, metavar="X")
    common.add_level(parser)
    common.add_option(parser, "--also-years", common.ALSO_YEARS, nargs="+", default=[])
    common.add_option(parser, "--method", METHOD)
    common.add_waves_only(parser)
    common.add_option(parser, "--bootstrap", REFITS)
    parser.add_argument("--by-heading", action="store_true", help="List each heading's value.")
    common.add_json(parser)


def _against_capacity(result: CheckResult, counting: Counting) -> dict[str, Any]:
    failure, buffered = result.failure_probability, result.buffered_failure_probability
    point = result.design_point
    form = point and {
        "x": point.x,
        "y": point.y,
        "reliability_index": point.index,
        "failure_probability": point.probability,
    }
    return {
        "capacity": result.capacity,
        "failure_probability": failure,
        "reliability": 1 - failure,
        "return_period_years": counting.years(failure),
        "buffered_failure_probability": buffered,
        "buffered_reliability": 1 - buffered,
        "buffered_return_period_years": counting.years(buffered),
        "performance_quantile": result.buffer_start,
        "return_value": result.return_value,
        "buffered_return_value": result.buffered_return_value,
        "form": form,
    }


def _return_value(found: ReturnValue) -> dict[str, float]:
    values = {
        "return_value": found.value,
        "all_peaks_return_value": found.all_peaks,
        "lower": found.lower,
        "upper": found.upper,
    }
    return {key: value for key, value in values.items() if value is not None}


def _contour_method(found: Governing | None) -> dict[str, Any]:
    return {
        "contour_median": found and found.median,
        "percentile_needed": found and found.percentile_needed,
        "factor_on_median": found and found.factor_on_median,
        "error_of_90_percent": found and found.error_of_usual,
        "governing": found and {"x": found.x, "y": found.y, "heading": found.heading},
    }


def _values(site: AnySite, check: DesignCheck, result: Assessment) -> dict[str, Any]:
    values: dict[str, Any] = {"target": result.design.target}
    if result.reliability:
        values |= _against_capacity(result.reliability, site.counting(check.level.count))
    values |= _return_value(result.design)
    if check.varies or result.contours:
        values |= _contour_method(next(iter(result.contours), None))
    if len(result.returns) > 1:
        values["returns"] = [{"years": r.level.years} | _return_value(r) for r in result.returns]
    if isinstance(result, SurfaceAssessment):
        values["buffered_return_value"] = result.buffered_return_value
        for largest in result.largest:
            symbols = [each.symbol for each in site.variables[::-1]]
            values["contour_median"] = largest.value
            at = dict(zip(symbols, largest.point.tolist(), strict=True))
            values["governing"] = at | {old: at[new] for old, new in former_symbols(site).items()}
    return values


@common.naming_flags(*_NAMED_IN_ERRORS)
def run(arguments: argparse.Namespace) -> None:
    site, jobs = common.site_of(arguments), Cache(common.report_progress)
    (check, rao, notes), refits = _response_of(site, arguments), common.refits_asked(arguments)
    if refits.count and (reason := cannot_refit(site)):
        raise InputError(f"there is no band: {reason}")
    # Unasked, a response that varies is set against IFORM, and says so if the site has none.
    spec = ContourSpec(method=arguments.method or "iform", level=check.level)
    against = ContourEntry(spec=spec) if arguments.method or check.varies else None
    asked = (check.level, arguments.also_years, refits, against, check, rao)
    project = project_of(site, *asked, waves_only=arguments.waves_only)
    if arguments.method:
        common.drawn(project, jobs)
    found = design_check(project, project.sites[0].checks[0], jobs, arguments.by_heading)
    result = found.complete().result
    common.warn([*notes, *found.notes])
    values = _values(site, check, result)
    if arguments.by_heading:
        keys = ("heading", "share", "return_value")
        values["headings"] = [dict(zip(keys, r, strict=True)) for r in result.by_heading.tolist()]
    answer = " ".join(
        [f"{found.headline}.", *found.remarks, found.verdict.text if found.verdict else ""]
    ).strip()
    if arguments.json:
        values |= {"unit": found.check.unit, "answer": answer, "basis": " ".join(found.basis)}
    elif check.varies:
        print(answer, "", *found.basis, "", sep="\n")
    else:
        values["basis"] = " ".join(found.basis)
    common.show(values, arguments.json)
