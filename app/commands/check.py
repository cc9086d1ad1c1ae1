"""`seacontour check`: the design check."""

import argparse
from pathlib import Path
from typing import Any

from app.commands import common, rao_options
from core.basis.returns import ReturnSettings
from core.contours.spec import METHOD, ContourSpec
from core.design.answers import best_bearing, failure_years
from core.design.assessment import Assessment, ReturnValue
from core.design.check import CheckResult
from core.design.governing import Governing
from core.design.settings import (
    CAPACITY,
    FORMULA,
    MAX_FORMULA_LENGTH,
    NATURAL_PERIOD,
    RESPONSE_NAME,
    DesignCheck,
)
from core.design.surface_check import SurfaceAssessment, former_symbols
from core.design.table_reader import read_response_table
from core.errors import InputError
from core.models.interface import AnySite
from core.project.project import ContourEntry
from core.raos.rao import Rao
from core.results.checks import design_check
from core.results.questions import project_of
from core.results.tasks import Cache
from core.uncertainty.refits import REFITS, cannot_refit

HELP = "Find a response's return value, and how often it exceeds a capacity."


_DECLARED = ("damping", "storm_hours", "scatter", "scatter_about", "samples", "seed")
_FIELDS = (*_DECLARED, "natural_period", *rao_options.HEADINGS)
_NAMED_IN_ERRORS = (*rao_options.NAMED_IN_ERRORS, "natural_period", "period", "depth")


def _add_response(parser: argparse.ArgumentParser) -> None:
    source = parser.add_mutually_exclusive_group(required=True)
    source.add_argument("--response", metavar="EXPRESSION", help=FORMULA.help)
    source.add_argument("--table", metavar="FILE", type=Path, help="A table of responses.")
    common.add_option(source, "--resonator", NATURAL_PERIOD, dest="natural_period", metavar="T")
    source.add_argument("--wave", choices=("height", "crest"), help="The single waves.")
    rao_options.add_rao(parser, source)
    common.add_declared(parser, DesignCheck, _DECLARED)


def _response_of(
    site: AnySite, arguments: argparse.Namespace
) -> tuple[DesignCheck, Rao | None, tuple[str, ...]]:
    """The check, its RAO if it has one, and warnings."""
    formula = " ".join((arguments.response or "").splitlines()).replace("\t", " ")
    if len(formula) > MAX_FORMULA_LENGTH:
        raise InputError(f"the formula is too long: the limit is {MAX_FORMULA_LENGTH:,} characters")
    chosen = common.given(arguments, _FIELDS)
    answers = common.given(arguments, rao_options.READING)
    name, rao = (arguments.response_name or "").strip(), None
    notes: tuple[str, ...] = ()
    source: dict[str, Any] = {"formula": formula}
    if arguments.table:
        table, notes = read_response_table(arguments.table, site.waves)
        source = {"source": "table", "table": table}
    elif arguments.rao:
        rao, source = rao_options.read_rao(arguments), {"source": "rao"}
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
    used |= {"sectors"} if check.is_moored else set()
    idle = (
        field
        for field in (*chosen, *answers, *common.given(arguments, ("spectrum", "gamma", "sectors")))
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
    parser.add_argument(
        "--by-heading",
        action="store_true",
        help="List each heading's value, and each bow bearing's.",
    )
    common.add_json(parser)


def _against_capacity(site: AnySite, check: DesignCheck, result: CheckResult) -> dict[str, Any]:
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
        "return_period_years": failure_years(site, check, result, failure),
        "buffered_failure_probability": buffered,
        "buffered_reliability": 1 - buffered,
        "buffered_return_period_years": failure_years(site, check, result, buffered),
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
        "governing": found
        and {"x": found.x, "y": found.y, "heading": found.heading}
        | ({"sector": found.sector} if found.sector else {}),
        "governing_return_value": found and found.return_value,
    }


def _values(site: AnySite, check: DesignCheck, result: Assessment) -> dict[str, Any]:
    values: dict[str, Any] = {"target": result.design.target}
    if result.reliability:
        values |= _against_capacity(site, check, result.reliability)
    values |= _return_value(result.design)
    if check.varies or result.contours:
        values |= _contour_method(next(iter(result.governing), None))
    if len(result.by_bearing):
        values["best_bearing"] = best_bearing(result.by_bearing)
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
    is_compared = arguments.method or (check.varies and not (check.is_moored and site.tail))
    against = ContourEntry(spec=spec) if is_compared else None
    asked = (check.level, arguments.also_years, refits, against, check, rao)
    returns = ReturnSettings(sectors=arguments.sectors)
    project = project_of(site, *asked, waves_only=arguments.waves_only, returns=returns)
    if arguments.method:
        common.drawn(project, jobs)
    found = design_check(project, project.sites[0].checks[0], jobs, arguments.by_heading)
    result = found.complete().result
    if arguments.method not in (None, "iform") and result.sectors:
        notes += ("--method has no effect: a bow bearing takes each sector's own IFORM contour.",)
    common.warn([*notes, *found.notes])
    values = _values(site, check, result)
    if arguments.by_heading:
        keys = ("heading", "share", "return_value")
        values["headings"] = [dict(zip(keys, r, strict=True)) for r in result.by_heading.tolist()]
        if check.is_moored:
            values["bearings"] = [
                {"bow": b, "return_value": v} for b, v in result.by_bearing.tolist()
            ]
    if arguments.json and result.recorded:
        points = zip(result.recorded.years.tolist(), result.recorded.levels.tolist(), strict=True)
        values["record"] = [{"years": years, "value": value} for years, value in points]
    answer = common.answer_of(found)
    if arguments.json:
        values |= {"unit": found.check.unit, "answer": answer, "basis": " ".join(found.basis)}
    elif check.varies:
        print(answer, "", *found.basis, "", sep="\n")
    else:
        values["basis"] = " ".join(found.basis)
    common.show(values, arguments.json)
