"""A conditional extremes model's results as tables."""

import numpy as np

from core.errors import InputError
from core.extremes.model import StormModel
from core.extremes.simulation import conditional_quantiles, modelled_share, simulate_storms
from core.models import pareto
from core.progress import Progress, silent
from core.tables import Cell, Table
from core.variables import probability_of, years_of
from core.wording import period_text


def parameter_table(site: StormModel) -> Table:
    rows: list[tuple[Cell, ...]] = [
        ("Storms", "number fitted", site.storms, None),
        ("Storms", "per year", site.storms_per_year, None),
    ]
    for margin in site.margins:
        name, count = f"Tail of {margin.variable.short_heading}", margin.exceedances
        errors = np.sqrt(np.diag(pareto.covariance(margin.scale, margin.shape, count))).tolist()
        if margin.shape in (pareto.LOWEST_SHAPE, pareto.HIGHEST_SHAPE):
            errors = [None, None]
        rows += [
            (name, "threshold", margin.threshold, None),
            (name, "peaks above it", count, None),
            (name, "scale σ", margin.scale, errors[0]),
            (name, "shape ξ", margin.shape, errors[1]),
        ]
        if margin.shape < 0:
            rows.append((name, "upper end point", margin.end_point, None))
    for given, margin in enumerate(site.margins):
        symbol, threshold = margin.variable.symbol, site.conditionals[given].threshold
        level = float(site.from_common(given, np.array(threshold)))
        rows.append((f"Given {margin.variable.short_heading}", "threshold", level, None))
        for other in site.others(given):
            link = site.link(given, other)
            name = f"{site.margins[other].variable.symbol} given {symbol}, {site.scale.label}"
            letters = "bcd" if link.negative_form else "ab"
            rows += [(name, letter, getattr(link, letter), None) for letter in letters]
    return Table(("Part", "Parameter", "Value", "Standard error"), rows)


def conditional_table(
    site: StormModel, given: int, periods: tuple[float, ...], progress: Progress = silent
) -> Table:
    """The other variables' median and 95% range when one is at its return values."""
    margin, share = site.margins[given], modelled_share(site, given)
    rows: list[tuple[Cell, ...]] = []
    for years in periods:
        survival = np.array(probability_of(years, site.state_hours))
        if survival > share:
            raise InputError(
                f"the model given {margin.variable.symbol} starts at a return period of "
                f"{period_text(years_of(share, site.state_hours))}; choose a longer one"
            )
        value = float(margin.from_survival(survival))
        for other in site.others(given):
            values = conditional_quantiles(
                site, given, other, survival, np.array([0.5, 0.025, 0.975])
            )
            name = site.margins[other].variable.short_heading
            rows.append((name, years, value, *values.tolist()))
    headings = ("Variable", "Return period (years)", f"At {margin.variable.short_heading}")
    return Table((*headings, "Median", "2.5%", "97.5%"), rows)


def peaks_table(site: StormModel) -> Table:
    peaks = np.column_stack([margin.peaks.array for margin in site.margins])
    return Table(tuple(margin.variable.heading for margin in site.margins), peaks.tolist())


def storm_table(
    site: StormModel, years: float, seed: int = 1, progress: Progress = silent
) -> Table:
    """The simulated storm peaks of so many years."""
    storms = simulate_storms(site, round(years * site.storms_per_year), seed, progress)
    return Table(tuple(margin.variable.heading for margin in site.margins), storms.T.tolist())
