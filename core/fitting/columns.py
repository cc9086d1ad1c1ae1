"""The record as a recipe's choice of columns sees it."""

from collections.abc import Sequence

import numpy as np

from core.arrays import Array
from core.errors import InputError
from core.frozen import replace
from core.models.distribution import Distribution
from core.models.interface import AnySite, Formulas
from core.models.recipe import Recipe
from core.models.validity import first_two
from core.models.wind import is_wind
from core.records.meanings import symbol_at
from core.records.record import Record, Series, led_by
from core.records.spelling.headings import listing, symbol_of
from core.variables import Variable


def chosen_series(record: Record, recipe: Recipe) -> tuple[Series, ...]:
    """A column goes by its heading, or else by its symbol."""
    known = {each.variable.symbol: each for each in record.series}
    known |= {each.column: each for each in record.series}
    for name in recipe.variables:
        if name not in known:
            names = listing([each.column for each in record.series])
            raise InputError(f"the record has no column {name[:60]!r}, only {names}", "variables")
    found = tuple(known[name] for name in recipe.variables) or record.series[:2]
    if len(set(found)) < len(found):
        raise InputError("a column is chosen twice", "variables")
    return found


def chain_variables(record: Record, recipe: Recipe) -> tuple[Variable, ...]:
    """Those of the site that the recipe gives. Three keep their headings as symbols.

    A wind that was scaled to another height is named for that.
    """
    series = chosen_series(record, recipe)
    symbols = [
        symbol_at(symbol_of(each.column), each.wind_height if is_wind(each.variable) else None)
        for each in series
    ]
    if len(set(filter(None, symbols))) < 3:
        return tuple(each.variable for each in series)
    return tuple(replace(each.variable, symbol=s) for each, s in zip(series, symbols, strict=True))


def ordered(record: Record, recipe: Recipe) -> Record:
    """With the chosen columns first, and only the rows that have them all."""
    return led_by(record, chosen_series(record, recipe)) if recipe.variables else record


def columns_of(site: AnySite) -> Recipe:
    """The recipe, or after an edit one that only names the columns, if they can be told."""
    if site.recipe or not site.record:
        return site.recipe or Recipe()
    names = []
    for variable in site.variables:
        alike = [
            s
            for s in site.record.series
            if (s.variable.name, s.variable.unit) == (variable.name, variable.unit)
        ]
        names += [alike[0].column] if len(alike) == 1 else []
    return Recipe(variables=tuple(names)) if len(set(names)) == site.dimension else Recipe()


def has_columns(site: AnySite) -> bool:
    return site.record is not None and len(columns_of(site).variables) == 3


def fitted_rows(site: AnySite) -> Record:
    """The record of a site of three variables, in their order."""
    if not (site.record and has_columns(site)):
        raise InputError("this needs a site that was fitted to three columns of a record")
    return ordered(site.record, columns_of(site))


def record_points(site: AnySite) -> Array:
    """In the columns of a surface's vertices."""
    return np.column_stack([each.values.array for each in fitted_rows(site).series[2::-1]])


def points_near(
    site: AnySite, value: float, half_width: float | None = None
) -> tuple[Array, float]:
    """The record's points (x, y) whose first variable is near a value, and how near."""
    first, y, x = (each.values.array for each in fitted_rows(site).series[:3])
    half_width = half_width or float(f"{np.ptp(first) / 40:.1g}")
    near = np.abs(first - value) <= half_width
    return np.column_stack([x[near], y[near]]), half_width


def under_symbols(
    chain: Sequence[Distribution], variables: Sequence[Variable]
) -> tuple[Distribution, ...]:
    """Each after the first is given the variable before it."""
    pairs = zip(chain[1:], variables, strict=False)
    return (chain[0], *(Distribution(old.family, old.parameters, v.symbol) for old, v in pairs))


def fitted_pair(site: AnySite) -> Formulas:
    """The first two of three variables, as a site fitted to them alone would be."""
    rows, pair = fitted_rows(site), first_two(site.require_three())
    variables = (rows.y.variable, rows.x.variable)
    parts = (
        replace(p, distributions=under_symbols(p.distributions, variables)) for p in pair.components
    )
    recipe = site.recipe and replace(site.recipe, variables=())
    return replace(pair, variables=variables, components=tuple(parts), record=rows, recipe=recipe)


def with_true_symbols(site: AnySite) -> AnySite:
    """Sites were once saved with the symbol U10 for a wind that was scaled to another height."""
    model, wind = site.formulas, site.wind
    if not (model and wind and site.record and site.dimension == 3):
        return site
    true = replace(wind.variable, symbol=symbol_at(wind.variable.symbol, wind.recorded))
    if true.symbol in (each.symbol for each in site.variables):
        return site
    variables = tuple(true if each == wind.variable else each for each in site.variables)
    parts = (
        replace(p, distributions=under_symbols(p.distributions, variables))
        for p in model.components
    )
    return replace(site, variables=variables, components=tuple(parts))
