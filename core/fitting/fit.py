"""From a record and a recipe to a site."""

from collections.abc import Sequence
from dataclasses import dataclass

from core.fitting.component import PartFitter
from core.fitting.parts import parts_of
from core.fitting.presets import PRESETS, describe, preset_label
from core.frozen import replace
from core.models.recipe import AUTO, CUSTOM, Conditional, Marginal, Recipe
from core.models.site import Component, Site
from core.progress import Progress, portion, silent
from core.records.record import Record


@dataclass(frozen=True, eq=False)
class Fit:
    site: Site


def fit_components(
    fitters: Sequence[PartFitter],
    marginal: Marginal,
    conditional: Conditional,
    progress: Progress = silent,
) -> tuple[Component, ...]:
    total, count = sum(fitter.part.states for fitter in fitters), len(fitters)
    return tuple(
        fitter.component(
            marginal,
            conditional,
            fitter.part.states / total,
            portion(progress, index / count, (index + 1) / count),
        )
        for index, fitter in enumerate(fitters)
    )


def fit_site(record: Record, recipe: Recipe, progress: Progress = silent) -> Fit:
    variables = (record.y.variable, record.x.variable)
    fitters = [PartFitter(part, variables) for part in parts_of(record, recipe)]
    preset = PRESETS.get(recipe.model, PRESETS["omae2020-hs-tz"])
    marginal, conditional = (
        recipe.marginal or preset.marginal,
        recipe.conditional or preset.conditional,
    )
    site = Site(
        name=record.name,
        state_hours=record.state_hours,
        variables=variables,
        components=fit_components(fitters, marginal, conditional, progress),
        recipe=replace(recipe, model=CUSTOM, marginal=marginal, conditional=conditional),
        record=record,
    )
    return Fit(site)
