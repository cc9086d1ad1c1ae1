"""`seacontour fit`: from a record to a site file."""

import argparse
from pathlib import Path
from typing import Any

from app.commands import common
from app.commands.read import add_record_arguments, add_variables, record_and_columns, record_of
from core.errors import InputError
from core.extremes.fit import fit_extremes
from core.extremes.settings import ExtremesSettings
from core.files.site_file import write_site
from core.fitting import editing
from core.fitting.backtest import backtest
from core.fitting.classes import class_diagnostics
from core.fitting.fit import best_binned, fit_site
from core.fitting.notes import counts_sentence, site_notes
from core.fitting.review import review_fit
from core.frozen import declared, replace
from core.models.bounded import BOUNDED
from core.models.choices import (
    ESTIMATOR,
    FITTED_FAMILY,
    MARGINAL_FAMILY,
    Conditional,
    Curve,
    Marginal,
)
from core.models.dependence import FORM
from core.models.interface import AnySite
from core.models.presets import PRESETS, fixed_curve
from core.models.recipe import AUTO, MODEL, PRINCIPAL, Recipe
from core.models.tables import readable_tables
from core.parameters import Choice, parse_number
from core.records.record import Record
from core.tables import Table
from core.variables import HOURS_PER_YEAR

HELP = "Fit a site model to a record."

_EXTREMES = "conditional-extremes"
_MODEL = Choice(
    MODEL.label,
    f"{MODEL.help} It is the default.",
    lambda: {key: key for key in (AUTO, *PRESETS, PRINCIPAL, _EXTREMES)},
)
_RECIPE = ("split", "sectors", "blocks")
_BINS = ("bin_width", "bin_minimum", "merge_bins", "bin_weights", "widen")
_BOUNDS = ("low_bound", "high_bound")
_CURVES = ("conditional_estimator", "form", "fix_conditional", "non_negative", *_BINS)
_CHANGES = ("marginal", "estimator", "fix", "conditional", *_CURVES, *_BOUNDS)
_STORMS = tuple(name for name in declared(ExtremesSettings) if name != "peaks_per_year")
# The wind's height and the directions are stated as the record is read.
_STATED = ("period", "spectrum", "gamma", "wind_minutes", "depth")
_RANKS_PRINTED = 10
_SHOWN_YEARS = 50

Result = tuple[AnySite, tuple[str, ...], dict[str, Table]]


def _assignment(text: str) -> tuple[str, str]:
    name, sign, value = text.partition("=")
    if not sign:
        raise argparse.ArgumentTypeError(f"{text[:40]!r} is not of the form NAME=VALUE")
    return name.strip(), value.strip()


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_record_arguments(parser)
    add_variables(parser)
    common.add_option(parser, "--model", _MODEL)
    parser.add_argument("-o", "--output", type=Path, metavar="SITE.json", help="The site file.")
    parser.add_argument("--name", help="The site's name; by default, the record's.")
    parser.add_argument(
        "--backtest",
        action="store_true",
        default=None,
        help="Also fit each half of the record, and set it against the other.",
    )
    common.add_json(parser)
    common.add_declared(parser, AnySite, _STATED)
    common.add_declared(parser, Recipe, _RECIPE)

    changes = parser.add_argument_group("changes to the model")
    common.add_option(changes, "--marginal", MARGINAL_FAMILY)
    common.add_option(changes, "--estimator", ESTIMATOR)
    common.add_option(changes, "--conditional", FITTED_FAMILY)
    common.add_option(changes, "--conditional-estimator", ESTIMATOR)
    for flag, help_text in {
        "--fix": "Fix a parameter of the marginal, such as location=0.",
        "--form": f"A parameter's curve, such as mu=power. The forms: {', '.join(FORM.options())}.",
        "--fix-conditional": "Fix a parameter (exponent=5) or a coefficient (sigma.a=0.03).",
    }.items():
        changes.add_argument(
            flag, type=_assignment, action="append", metavar="NAME=VALUE", help=help_text
        )
    common.add_declared(changes, Curve, ["non_negative"])
    common.add_declared(changes, Conditional, (*_BOUNDS, *_BINS))

    storms = parser.add_argument_group(_EXTREMES)
    common.add_declared(storms, ExtremesSettings, declared(ExtremesSettings))


def _changed_marginal(marginal: Marginal, arguments: argparse.Namespace) -> Marginal:
    marginal = editing.marginal_with_family(marginal, arguments.marginal or marginal.family)
    for name, text in arguments.fix or ():
        marginal = editing.marginal_with_fixed(marginal, name, parse_number(text))
    return replace(marginal, estimator=arguments.estimator or marginal.estimator)


def _changed_conditional(choices: Conditional, arguments: argparse.Namespace) -> Conditional:
    choices = editing.conditional_with_family(choices, arguments.conditional or choices.family)
    for name, form in arguments.form or ():
        choices = editing.with_form(choices, name, form)
    for name, text in arguments.fix_conditional or ():
        parameter, _, letter = name.partition(".")
        if letter:
            choices = editing.with_coefficient(choices, parameter, letter, parse_number(text))
        else:
            choices = editing.with_curve(choices, fixed_curve(parameter, parse_number(text)))
    bounds = common.given(arguments, ["non_negative"])
    return replace(
        choices,
        estimator=arguments.conditional_estimator or choices.estimator,
        curves=tuple(replace(curve, **bounds) for curve in choices.curves),
        **common.given(arguments, (*_BOUNDS, *_BINS)),
    )


def _record(arguments: argparse.Namespace) -> Record:
    """Rows that are storm peaks each stand for the time between two storms."""
    if not arguments.peaks_per_year:
        return record_of(arguments)
    arguments.state_hours = HOURS_PER_YEAR / arguments.peaks_per_year
    return replace(record_of(arguments), step_hours=None)


def _misplaced(option: str, model: str) -> InputError:
    return InputError(f"{common.flag_of(option)} does not apply to the {model} model")


def _parametric(record: Record, arguments: argparse.Namespace, columns: tuple[str, ...]) -> Result:
    options = common.given(arguments, _RECIPE)
    if arguments.sectors and options.setdefault("split", "sector") != "sector":
        raise InputError("--sectors goes with --split sector")
    recipe = Recipe(model=arguments.model or AUTO, variables=columns, **options)
    if changes := common.given(arguments, _CHANGES):
        start = (
            editing.choices_of(recipe) or fit_site(record, recipe, common.report_progress).choices
        )
        if start is None:
            raise _misplaced(next(iter(changes)), recipe.model)
        marginal, conditional = start
        # The options for bins and curves ask for a distribution that has them.
        binned = any(name != "widen" or changes[name] for name in changes.keys() & _CURVES)
        if conditional.family == BOUNDED != arguments.conditional and (
            binned or arguments.conditional
        ):
            conditional = best_binned(record, recipe, common.report_progress)
            if arguments.widen and not conditional.can_widen:
                conditional = editing.conditional_with_family(conditional, "lognormal")
        elif conditional.family == BOUNDED and binned:
            raise InputError("the bounded distribution has no bins or curves to choose")
        recipe = editing.customised(
            recipe,
            _changed_marginal(marginal, arguments),
            _changed_conditional(conditional, arguments),
        )
    if columns:
        site = fit_site(record, recipe, common.report_progress).site
        notes = site_notes(site)
        shown = {"parameters": readable_tables(site)[0], "classes": class_diagnostics(site).table}
    else:
        review = review_fit(record, recipe, common.report_progress)
        site, notes, shown = review.fit.site, review.notes, dict(review.tables)
    if arguments.backtest:
        shown["backtest"] = backtest(record, recipe, common.report_progress).table
    return site, notes, shown


def _extremes(record: Record, arguments: argparse.Namespace) -> Result:
    settings = ExtremesSettings(**common.given(arguments, declared(ExtremesSettings)))
    fit = fit_extremes(record, settings, common.report_progress)
    return fit.site, fit.notes, {"parameters": fit.site.parameter_table()}


def _print_table(title: str, table: Table) -> None:
    rows = table.rows[:_RANKS_PRINTED] if title == "ranking" else table.rows
    print(f"\n{title.capitalize()}")
    common.print_table(Table(table.headings, rows), ".6g", str.ljust)
    if len(rows) < len(table.rows):
        print(f"and {len(table.rows) - len(rows)} more, which --json lists")


def run(arguments: argparse.Namespace) -> None:
    extremes = arguments.model == _EXTREMES or (arguments.peaks_per_year and not arguments.model)
    for name in common.given(arguments, (*_RECIPE, *_CHANGES, "backtest") if extremes else _STORMS):
        raise _misplaced(name, _EXTREMES if extremes else arguments.model or AUTO)
    if len(arguments.variables or ()) == 3 and (extremes or arguments.peaks_per_year):
        raise InputError("storm peaks are not offered in three variables")
    record, columns = record_and_columns(arguments, _record)
    site, notes, shown = (
        _extremes(record, arguments) if extremes else _parametric(record, arguments, columns)
    )
    site = common.stated(replace(site, name=arguments.name or site.name), arguments, _STATED)
    # The reader states the height only where it knows which column is the wind.
    if site.wind and not arguments.hub_height and site.wind.height != arguments.wind_height:
        site = replace(site, wind_height=arguments.wind_height)
    if arguments.output:
        write_site(arguments.output, site)
    common.warn(record.notes + notes)
    summary: dict[str, Any] = {"name": site.name, "source": site.source}
    summary["state_hours"] = site.state_hours
    if site.wind:
        summary["wind"] = site.wind.text
    if not extremes and (counts := counts_sentence(site, [_SHOWN_YEARS])):
        summary["counts"] = counts
    if arguments.json:
        for title, table in shown.items():
            summary[title] = [dict(zip(table.headings, row, strict=True)) for row in table.rows]
        summary["warnings"] = notes
    common.show(summary, arguments.json)
    if not arguments.json:
        for title, table in shown.items():
            _print_table(title, table)
