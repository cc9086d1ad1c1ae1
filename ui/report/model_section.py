"""A site's data and model in the report: enough to judge the fit, and to build it again."""

import dataclasses
from collections.abc import Callable, Iterator, Sequence
from typing import Any

from core.extremes.model import StormModel
from core.fitting.bootstrap import has_lost_order
from core.frozen import declared
from core.models.choices import Conditional
from core.models.dependence import FORMS, Dependence
from core.models.distribution import Distribution
from core.models.families import FAMILIES
from core.models.interface import Formulas
from core.models.recipe import PRINCIPAL
from core.models.splines import BLEND_RULE, SPLINE_RULE
from core.models.tables import spline_table
from core.project.completing import study_of
from core.records.report import report_of
from core.report.methods import settings_text
from core.results.evidence import (
    back_test,
    by_threshold,
    exclusions,
    fit_by_class,
    fit_review,
    inspection,
)
from core.results.models import other_models, year_by_year
from core.tables import Cell, Table
from core.variables import chain_names
from core.wording import in_greek
from ui.extremes.figures import answer_figures
from ui.fitting.cross_check import models_figure, yearly_figures
from ui.fitting.figures import curve_figures, half_figures, quantile_figure, return_level_figure
from ui.records.series_view import series_figure
from ui.report.blocks import Beside, Block, Facts, Grid, Heading, Paragraph, Picture
from ui.report.chapter import Chapter, in_pairs, opening, sheet_grid, warnings
from ui.surfaces.figures import class_figures

_OF_A_HALF = 190


def data_blocks(chapter: Chapter) -> Iterator[Block]:
    site, source = chapter.site, chapter.project.record_of(chapter.entry)
    yield Heading("Data", 2)
    facts = [("Source of the model", site.source or "Not stated")]
    if (record := site.record) is None:
        facts += [(each.symbol, each.heading) for each in site.variables]
        if not site.tail:
            facts.append(("Sea-state duration", f"{site.state_hours:g} h"))
        facts.append(("Coverage", "The model is given by its parameters; no record is attached."))
        yield Facts(facts)
        return
    facts += [("Record", record.name), *report_of(record)]
    if left_out := exclusions(source) if source else ():
        facts.append(("Exclusions", " ".join(left_out)))
    yield Facts(facts)
    yield from chapter.own_warnings(of_record=True)
    if not record.is_scatter and (series := inspection(record, chapter.jobs).value):
        figure = series_figure(series[0], record, "")
        yield Picture(figure, "The record, and what was left out of it.", 190)


def _is_spline(parameter: float | Dependence) -> bool:
    return isinstance(parameter, Dependence) and FORMS[parameter.form].is_spline


def _parameter_text(name: str, parameter: float | Dependence, given: str, first: str) -> str:
    if not isinstance(parameter, Dependence):
        return f"{name} = {parameter:.7g}"
    form = FORMS[parameter.form]
    pairs = zip(form.names, parameter.coefficients, strict=True)
    listed = ", with " + ", ".join(f"{key} = {value:.7g}" for key, value in pairs)
    return f"{name} = {form.formula.format(h=given, u=first)}{'' if form.is_spline else listed}"


def _texts(distribution: Distribution, first: str) -> Iterator[str]:
    for name, parameter in distribution.parameters.items():
        yield in_greek(_parameter_text(name, parameter, distribution.given or "", first))
    if not any(isinstance(each, Dependence) for each in distribution.parameters.values()):
        for name, value in distribution.at().implied.items():
            yield f"{name} = {value:.7g}, which follows from these"


def _coefficients(distribution: Distribution) -> Table | None:
    splines = {
        name: dict(zip(FORMS[each.form].names, each.coefficients, strict=True))
        for name, each in distribution.parameters.items()
        if isinstance(each, Dependence) and _is_spline(each)
    }
    keys = dict.fromkeys(key for each in splines.values() for key in each)
    rows: list[tuple[Cell, ...]] = [(k, *(each.get(k) for each in splines.values())) for k in keys]
    return Table(("Coefficient", *map(in_greek, splines)), rows) if splines else None


def _fit_facts(site: Formulas, names: Sequence[str]) -> list[tuple[str, str]]:
    if (recipe := site.recipe) and recipe.marginal and recipe.conditional:
        bounds = ["low_bound", "high_bound"]
        binned = [name for name in declared(Conditional) if name not in ("family", *bounds)]
        chosen = settings_text(recipe.conditional, binned if recipe.conditional.curves else bounds)
        first = settings_text(recipe.marginal, ["estimator"])
        return [(f"Fit of {names[0]}", first), (f"Fit of {names[1]}", chosen)]
    return [("Fit", "The parameters were edited after the fit.")] if site.record else []


def _parametric_model(site: Formulas) -> Iterator[Block]:
    mixed, names = len(site.components) > 1, chain_names(site.variables)
    rows: list[tuple[Cell, ...]] = []
    facts, splines = {}, []
    for number, component in enumerate(site.components, 1):
        start: list[Cell] = [component.name or str(number), component.weight] if mixed else []
        part = f", {component.name or number}" if mixed else ""
        for place, (name, one) in enumerate(zip(names, component.distributions, strict=True)):
            family = FAMILIES[one.family]
            facts[family.label] = family.formula
            start += [name, family.label]
            for text in _texts(one, site.variables[0].symbol):
                rows.append((*start, text))
                start = [None] * len(start)
            start = start[:-2]
            if table := _coefficients(one):
                facts["Splines"] = SPLINE_RULE
                facts |= {"Splines in both": BLEND_RULE} if one.needs_both else {}
                splines.append(Grid(table, f"The splines of {name}{part}.", digits=7))
            if not mixed and (table := spline_table(one, site.variables[place - 1])):
                splines.append(Grid(table, f"The parameters of {name} that they give."))
    headings = (*(("Part", "Weight") if mixed else ()), "Variable", "Distribution", "Parameters")
    caption = f"The joint model{', a mixture of these parts' if mixed else ''}."
    yield Grid(Table(headings, rows), caption, digits=7)
    yield Facts([*facts.items(), *_fit_facts(site, names)])
    yield from splines


def _storm_model(site: StormModel) -> Iterator[Block]:
    yield Grid(site.parameter_table(), "The conditional extremes model of the storm peaks.")
    yield Facts([("Settings", settings_text(site.settings))])


_MODELS: dict[str, Callable[[Any], Iterator[Block]]] = {
    "recipe": _parametric_model,
    "storms": _storm_model,
    PRINCIPAL: lambda site: iter([Grid(site.parameter_table(), "The principal components.")]),
}


def _fit_pictures(chapter: Chapter) -> Iterator[Block]:
    site, entry, jobs = chapter.site, chapter.entry, chapter.jobs
    review, by_class = fit_review(entry, jobs), fit_by_class(entry, jobs)
    thresholds = chapter.ask(by_threshold)
    errors = (each.error for each in (review, by_class, thresholds) if each.error)
    yield from warnings(f"The fit's diagnostics are left out: {each}" for each in errors)
    if found := review.value.diagnostics if review.value else None:
        symbol = site.y.symbol
        yield Beside(
            Picture(return_level_figure(found), f"Return values of {symbol}.", 220),
            Picture(quantile_figure(found), f"Quantiles of {symbol}, record against model.", 220),
        )
        curves = curve_figures(found)
        yield from in_pairs([Picture(c, f"{c.y_label}, in bins and fitted.", 170) for c in curves])
        yield from [Paragraph(found.extent.sentence)] if found.extent else ()
    if thresholds.value:
        figure = answer_figures(*thresholds.value, study_of(chapter.project).design)[0]
        fixed = (dataclasses.replace(i, label=i.label.split(" (drag")[0]) for i in figure.items)
        figure = dataclasses.replace(figure, items=tuple(fixed), title="")
        yield Picture(figure, "How the answer moves with the tail's threshold.", 240)
    if classes := by_class.value:
        first, second, third = (each.symbol for each in site.variables)
        shown = [class_figures(site, classes, n) for n in (0, len(classes.classes) - 1)]
        captions = [f"{each} by class of {first}." for each in (second, third)]
        captions += [f"{third} given {second} in the {n} class." for n in ("lowest", "highest")]
        figures = zip((*shown[0], shown[1][2]), captions, strict=True)
        yield from in_pairs([Picture(figure, caption, 200) for figure, caption in figures])


def model_blocks(chapter: Chapter) -> Iterator[Block]:
    yield Heading("Model", 2)
    yield from chapter.own_warnings(of_record=False)
    yield from _fit_pictures(chapter)
    yield from _MODELS[chapter.site.fitted_by](chapter.site)


def backtest_blocks(chapter: Chapter) -> Iterator[Block]:
    if chapter.site.record is None or has_lost_order(chapter.site.record):
        return
    outcome = back_test(chapter.entry, chapter.jobs)
    yield from [Heading("Back-test", 2)] if outcome.value or outcome.error else ()
    if (found := outcome.value) is None:
        yield from warnings([outcome.error and f"It is left out: {outcome.error}"], "muted")
        return
    yield Paragraph(found.sentence, "caution" * found.has_faults, holds_next=True)
    yield Grid(
        found.table,
        "How far each half's contour reaches, against the other half's sea states. Below 0 is "
        "unsafe. No model can be much closer than the halves are to each other.",
    )
    for half in found.halves:
        contour, levels = half_figures(half)
        yield Beside(
            Picture(contour, f"The {half.name}'s contour, over the other half.", _OF_A_HALF),
            Picture(levels, f"The {half.name}'s return values.", _OF_A_HALF),
        )


def cross_check_blocks(chapter: Chapter) -> Iterator[Block]:
    main, models, years = (
        chapter.site.main_variable,
        chapter.ask(other_models),
        chapter.ask(year_by_year),
    )
    yield from opening(chapter, "By other models", models)
    if models.value:
        in_use = [number for number, each in enumerate(models.value.models) if each.in_use]
        yield dataclasses.replace(sheet_grid(models.sheets[0]), marked=in_use)
        yield Picture(models_figure(models.value, main), "The models, over the record's storms.")
    yield from opening(chapter, "Year by year", years) if models.applies else ()
    if years.value:
        means, maxima = yearly_figures(years.value, main)
        yield Beside(Picture(means, "The yearly means.", 200), Picture(maxima, "The maxima.", 200))
        yield dataclasses.replace(sheet_grid(years.sheets[0]), runs=2)
