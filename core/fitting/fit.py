"""From a record and a recipe to a site."""

from dataclasses import dataclass

from core.errors import InputError
from core.fitting.chain import better_second, third_fitters
from core.fitting.columns import chain_variables, ordered, under_symbols
from core.fitting.component import VALID_SCORE, PartFitter, fit_model
from core.fitting.editing import choices_of, customised
from core.fitting.parts import grouping, parts_of
from core.fitting.principal import fit_principal
from core.fitting.ranking import Ranking, rank_models
from core.frozen import replace
from core.models.choices import Conditional, Marginal
from core.models.component import Component
from core.models.interface import SITE_NAME, AnySite, Formulas
from core.models.presets import describe, preset_label
from core.models.recipe import AUTO, PRINCIPAL, SPLIT, Recipe
from core.models.validity import first_fault
from core.progress import Progress, portion, silent
from core.records.record import Record, rows_of
from core.variables import chain_names
from core.wording import period_text


@dataclass(frozen=True, eq=False)
class Fit:
    """Only the automatic model has a ranking, and the principal components have no choices."""

    site: AnySite
    choices: tuple[Marginal, Conditional] | None
    ranking: Ranking | None


def _source(model: str, record: Record, recipe: Recipe) -> str:
    split = "" if recipe.split == "none" else f", by {SPLIT.options()[recipe.split].lower()}"
    size = f"{record.states:,.0f} sea states, {period_text(record.years_covered)}"
    return f"{model} fitted to {record.name} ({size}){split}."


def _fit_three(record: Record, recipe: Recipe, progress: Progress) -> Fit:
    """The ranking and the choices are those of the first two."""
    rows, variables = ordered(record, recipe), chain_variables(record, recipe)
    fit = fit_site(rows, replace(recipe, variables=()), portion(progress, 0, 0.6))
    pair, parts, ranking = fit.site.formulas, list[Component](), fit.ranking
    assert pair
    if (
        recipe.model == AUTO
        and (better := better_second(pair, rows, portion(progress, 0.6, 0.6))) is not pair
    ):
        pair, ranking = better, None
    assert pair.recipe
    choices = choices_of(pair.recipe)
    for part, third in zip(pair.components, third_fitters(rows, recipe), strict=True):
        progress(0.6 + 0.4 * len(parts) / len(pair.components))
        chain = under_symbols((*part.distributions, third.distribution), variables)
        parts.append(replace(part, distributions=chain))
    assert choices
    kinds = (describe(choices[0]), describe(choices[1]), third.description)
    described = (
        f"{name}: {kind}." for name, kind in zip(chain_names(variables), kinds, strict=True)
    )
    site = replace(
        pair,
        source=" ".join((_source("Model", rows, recipe), *described)),
        variables=variables,
        components=tuple(parts),
        recipe=replace(pair.recipe, variables=recipe.variables),
        record=record,
    )
    if fault := first_fault(site, VALID_SCORE):
        raise InputError(
            f"the fitted model breaks down beyond the record ({fault}); try the variables in "
            "another order"
        )
    return Fit(site, choices, ranking)


def fit_site(record: Record, recipe: Recipe, progress: Progress = silent) -> Fit:
    """The site keeps the record, and a custom recipe that refits the very model chosen."""
    if len(recipe.variables) == 3:
        return _fit_three(record, recipe, progress)
    if recipe.variables:
        record, recipe = ordered(record, recipe), replace(recipe, variables=())
    fitters = [PartFitter(part, record) for part in parts_of(record, recipe)]
    if recipe.model == PRINCIPAL:
        source = _source("Principal components (Eckert-Gallup et al. 2016)", record, recipe)
        return Fit(replace(fit_principal(record, recipe), source=source), None, None)
    ranking = None
    if choices := choices_of(recipe):
        marginal, conditional = choices
        site = fit_model(record, fitters, marginal, conditional, progress)
    else:
        ranking = rank_models(record, fitters, progress)
        best = ranking.candidates[0]
        marginal, conditional, site = best.marginal, best.conditional, best.site
    resolved = customised(recipe, marginal, conditional)
    source = _source(preset_label(marginal, conditional) or "Model", record, recipe)
    first, second = chain_names(site.variables)
    source += f" {first}: {describe(marginal)}. {second}: {describe(conditional)}."
    site = replace(site, source=source, recipe=resolved, record=record)
    return Fit(site, (marginal, conditional), ranking)


def best_binned(record: Record, recipe: Recipe, progress: Progress = silent) -> Conditional:
    """The best conditional among those with curves through bins."""
    record = ordered(record, recipe)
    fitters = [PartFitter(part, record) for part in parts_of(record, recipe)]
    return rank_models(record, fitters, progress, binned=True).candidates[0].conditional


def part_sites(site: Formulas) -> tuple[Formulas, ...]:
    """Each part of a fitted mixture as a site of its own, with its own rows of the record.

    A return period there counts only the time spent in that season or sector.
    """
    record, recipe = site.record, site.recipe
    if record is None or recipe is None or len(site.components) == 1:
        return ()
    record = ordered(record, recipe)
    numbers = grouping(record, recipe, site.components)[1]
    sites = []
    for number, component in enumerate(site.components):
        name = f"{site.name}, {component.name}"[-SITE_NAME.longest :]
        own = replace(rows_of(record, numbers == number), name=name, part_of=record.years_covered)
        sites.append(
            replace(
                site,
                name=name,
                source=f"{component.name} alone: {component.weight:.1%} of the time. {site.source}",
                components=(replace(component, weight=1.0),),
                recipe=replace(recipe, split="none"),
                record=own,
            )
        )
    return tuple(sites)
