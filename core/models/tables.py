"""The parameters of a site with formulas, as tables."""

from collections.abc import Iterator

import numpy as np

from core.models.dependence import FORMS, Dependence
from core.models.distribution import Distribution
from core.models.families import FAMILIES
from core.models.interface import AnySite, Formulas
from core.tables import Cell, Table
from core.variables import Variable
from core.wording import in_greek


def _parameter_rows(site: Formulas) -> Iterator[tuple[Cell, ...]]:
    for component in site.components:
        part = (component.name, component.weight) if len(site.components) > 1 else ()
        first = site.variables[0].symbol
        for variable, distribution in zip(site.variables, component.distributions, strict=True):
            start = (*part, variable.symbol, FAMILIES[distribution.family].label)
            for name, parameter in distribution.parameters.items():
                if isinstance(parameter, Dependence):
                    form = FORMS[parameter.form]
                    formula = f"{name} = {form.formula.format(h=distribution.given, u=first)}"
                    for item in zip(form.names, parameter.coefficients, strict=True):
                        yield (*start, formula, *item)
                else:
                    yield (*start, name, "", parameter)


def parameter_table(site: Formulas) -> Table:
    part = ("Part", "Weight") if len(site.components) > 1 else ()
    headings = (*part, "Variable", "Distribution", "Parameter", "Coefficient", "Value")
    return Table(headings, list(_parameter_rows(site)))


def spline_range(distribution: Distribution) -> tuple[float, float] | None:
    """The values of y that its splines were fitted between, if it has any."""
    curves = (each for each in distribution.parameters.values() if isinstance(each, Dependence))
    spline = next((each for each in curves if FORMS[each.form].is_spline), None)
    return (spline.coefficients[1], spline.coefficients[2]) if spline else None


def spline_table(distribution: Distribution, given: Variable) -> Table | None:
    """Every parameter at round values of y, on to twice the record's highest."""
    if distribution.needs_both or not (ends := spline_range(distribution)):
        return None
    y = np.unique([float(f"{each:.2g}") for each in np.geomspace(ends[0], 2 * ends[1], 16)])
    family = distribution.at(y)
    columns = (getattr(family, name) + 0 * y for name in distribution.parameters)
    return Table((given.short_heading, *distribution.parameters), np.c_[y, *columns].tolist())


def readable_tables(site: AnySite) -> tuple[Table, Table | None]:
    """The parameters without the coefficients of splines, and the first part's splines by y."""
    table, model = site.parameter_table(), site.formulas
    rows = [
        [in_greek(cell) if isinstance(cell, str) and model else cell for cell in row]
        for row in table.rows
        if not (model and "spline(" in str(row[-3]))
    ]
    splines = (
        spline_table(model.components[0].distributions[1], site.variables[0]) if model else None
    )
    return Table(table.headings, rows), splines if model and len(model.components) == 1 else None
