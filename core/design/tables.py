"""The design check's results as tables and sentences."""

import math
from collections.abc import Iterable

import numpy as np

from core.design.along import Largest
from core.design.check import CheckResult
from core.design.response import sea_state_text
from core.design.settings import DesignCheck, ResponseTable
from core.models.clock import Clock
from core.models.interface import AnySite
from core.tables import Cell, Table
from core.wording import period_text


def _reliability_text(failure: float) -> str:
    """With three digits after the run of nines, unless that is too long to count."""
    if 0 < failure < 1e-7:
        return f"1 − {failure:.3g}"
    return f"{1 - failure:.{min(2 - math.floor(math.log10(failure or 1)), 15)}f}"


def check_table(
    site: AnySite, check: DesignCheck, result: CheckResult, for_reading: bool = False
) -> Table:
    """`for_reading` has the reliabilities as text, since rounding would turn them into 1."""

    def row(name: str, failure: float, *rest: Cell) -> tuple[Cell, ...]:
        reliability = _reliability_text(failure) if for_reading else 1 - failure
        years = site.clock(check.level.count).years(failure) if failure > 0 else None
        return name, failure, reliability, years, *rest

    rows = [
        row("Classical", result.failure_probability, result.return_value, None, None),
        row(
            "Buffered",
            result.buffered_failure_probability,
            result.buffered_return_value,
            None,
            None,
        ),
    ]
    if point := result.design_point:
        rows.append(row("FORM", point.probability, None, point.y, point.x))
    needed = f"Capacity needed ({check.unit})" if check.unit else "Capacity needed"
    headings = ("Measure", "Failure probability", "Reliability", "Return period (years)", needed)
    if not point and (for_reading or result.failing.shape[1] > 2):
        return Table(headings, [row[: len(headings)] for row in rows])
    return Table((*headings, *(f"Design {each.short_heading}" for each in site.variables)), rows)


def _compared(value: float, needed: float) -> float | None:
    """In per cent."""
    if not abs(needed) > 1e-12 * abs(value):
        return None
    return round(100 * (value - needed) / abs(needed), 2) + 0.0


def along_table(
    site: AnySite,
    check: DesignCheck,
    result: CheckResult,
    found: Iterable[tuple[str, Largest | None]],
) -> Table:
    """Each contour's largest response, against the capacity needed at the check's own level."""
    rows: list[tuple[Cell, ...]] = []
    for name, largest in found:
        if largest is None:
            rows.append((name, None, None, None, None, "no value", None))
            continue
        classical = _compared(largest.value, result.return_value)
        buffered = _compared(largest.value, result.buffered_return_value)
        verdict = "underestimates" if largest.value < result.return_value else "overestimates"
        if largest.value == result.return_value or (
            classical is not None and abs(classical) < 0.05
        ):
            verdict = "agrees"
        rows.append((name, largest.value, largest.y, largest.x, classical, verdict, buffered))
    largest_heading = f"Largest ({check.unit})" if check.unit else "Largest"
    places = (f"at {site.y.short_heading}", f"at {site.x.short_heading}")
    errors = ("Against classical (%)", "Verdict", "Against buffered (%)")
    return Table(("Contour", largest_heading, *places, *errors), rows)


def curve_table(check: DesignCheck, result: CheckResult) -> Table:
    curve, capacity = result.curve, result.capacity
    columns = (
        curve.levels,
        curve.levels - capacity,
        curve.exceedance,
        curve.superquantiles - capacity,
    )
    headings = (check.heading, "quantile of g", "exceedance probability", "superquantile of g")
    return Table(headings, np.column_stack(columns).tolist())


def response_table(site: AnySite, table: ResponseTable) -> Table:
    rows = [(y, *row) for y, row in zip(table.y, table.grid.tolist(), strict=True)]
    corner = f"{site.y.short_heading} \\ {site.x.short_heading}"
    return Table((corner, *(f"{x:.12g}" for x in table.x)), rows)


def table_summary(site: AnySite, table: ResponseTable) -> str:
    spans = (
        f"{len(axis)} values of {each.symbol} from {axis[0]:g} to {axis[-1]:g} {each.unit}".rstrip()
        for each, axis in zip(site.variables, (table.y, table.x), strict=True)
    )
    return f"{table.name or 'Table'}: {', and '.join(spans)}."


def _how_often(probability: float, clock: Clock) -> str:
    years = clock.years(probability)
    if years > 1e9:
        return "less than once in a billion years"
    if probability > 0.01 and years < 0.1:
        return f"in {100 * probability:.3g}% of the sea states"
    return f"about every {period_text(years)}"


def verdict(site: AnySite, check: DesignCheck, result: CheckResult) -> str:
    """The answer in an engineer's words."""

    def amount(value: float) -> str:
        return f"{value:.4g} {check.unit}".rstrip()

    fails = f"the capacity of {amount(result.capacity)} is exceeded "
    fails += _how_often(result.failure_probability, site.clock(check.level.count))
    needed, buffered = amount(result.return_value), amount(result.buffered_return_value)
    target = f"the target ({check.level.label})"
    if result.capacity < result.return_value:
        return f"Does not meet {target}: {fails}. It needs {needed}, or {buffered} buffered."
    if result.capacity < result.buffered_return_value:
        return f"Meets {target}: {fails}. The stricter buffered criterion needs {buffered}."
    return f"Meets {target}, and the stricter buffered criterion too: {fails}."


def form_remark(site: AnySite, result: CheckResult) -> str:
    point, failure = result.design_point, result.failure_probability
    if result.failing.shape[1] > 2:
        return "FORM is not offered in three variables."
    if result.varies:
        return "FORM is not used, since the response varies within a sea state."
    if point is None:
        return "FORM has no design point: the failure boundary is beyond the model's reach."
    place = sea_state_text(site, point.x, point.y)
    remark = f"FORM's design point is at {place}, with reliability index β = {point.index:.4g}."
    if failure > 0 and not 0.5 < point.probability / failure < 2:
        remark += (
            f" Its estimate is {point.probability / failure:.3g} times the failure probability, "
            "because this failure region is far from a half-plane."
        )
    return remark


def with_symbols(site: AnySite, table: Table) -> Table:
    """With symbols for names in the headings, to fit on a screen or a page."""
    headings = table.headings
    for variable in site.variables:
        headings = tuple(
            each.removesuffix(variable.heading) + variable.short_heading
            if each.removeprefix("low ").removeprefix("high ") == variable.heading
            else each
            for each in headings
        )
    # A symbol keeps its case.
    symbols = {variable.short_heading for variable in site.variables}
    headings = tuple(each if each in symbols else each[:1].upper() + each[1:] for each in headings)
    return Table(tuple(each.removesuffix(" (-)") for each in headings), table.rows)


def numbered(site: AnySite, table: Table) -> Table:
    """Sea states with the numbers that their figure shows."""
    rows = [(number, *row) for number, row in enumerate(table.rows, 1)]
    return Table(("No.", *with_symbols(site, table).headings), rows)
