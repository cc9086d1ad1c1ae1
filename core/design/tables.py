"""The design check's results as tables and sentences."""

from collections.abc import Mapping

import numpy as np

from core.design.along import Largest
from core.design.check import CheckResult
from core.design.response import sea_state_text
from core.design.settings import DesignCheck, ResponseTable
from core.files.tables import Cell, Table
from core.sites import AnySite
from core.variables import years_of


def _years(probability: float, site: AnySite) -> float | None:
    return years_of(probability, site.state_hours) if probability > 0 else None


def check_table(site: AnySite, check: DesignCheck, result: CheckResult) -> Table:
    point = result.design_point
    chances = (result.failure_probability, result.buffered_failure_probability)
    all_chances = (*chances, point.probability if point else None)
    unit = f" ({check.unit})" if check.unit else ""
    rows: list[tuple[Cell, ...]] = [
        ("Failure probability", *all_chances),
        ("Reliability", *(None if p is None else 1 - p for p in all_chances)),
        ("Return period (years)", *(None if p is None else _years(p, site) for p in all_chances)),
        (
            f"Capacity needed for {check.level.label}{unit}",
            result.return_value,
            result.buffered_return_value,
            None,
        ),
    ]
    if point:
        rows += [
            (f"Design point, {site.y.short_heading}", None, None, point.y),
            (f"Design point, {site.x.short_heading}", None, None, point.x),
            ("Reliability index β", None, None, point.index),
        ]
    return Table(("", "Classical", "Buffered", "FORM"), rows)


def _compared(value: float, needed: float) -> float | None:
    return 100 * (value - needed) / abs(needed) if abs(needed) > 1e-12 * abs(value) else None


def along_table(
    site: AnySite, check: DesignCheck, result: CheckResult, found: Mapping[str, Largest | None]
) -> Table:
    """Each contour's largest response, against the capacity needed at the check's own level."""
    rows: list[tuple[Cell, ...]] = []
    for name, largest in found.items():
        if largest is None:
            rows.append((name, None, None, None, None, None, "no value"))
            continue
        classical = _compared(largest.value, result.return_value)
        buffered = _compared(largest.value, result.buffered_return_value)
        verdict = "underestimates" if largest.value < result.return_value else "overestimates"
        if largest.value == result.return_value or abs(classical or np.inf) < 0.05:
            verdict = "agrees"
        rows.append((name, largest.value, largest.y, largest.x, classical, buffered, verdict))
    largest_heading = f"Largest ({check.unit})" if check.unit else "Largest"
    places = (f"at {site.y.short_heading}", f"at {site.x.short_heading}")
    errors = ("Against classical (%)", "Against buffered (%)")
    return Table(("Contour", largest_heading, *places, *errors, "Verdict"), rows)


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


def _how_often(probability: float, site: AnySite) -> str:
    years = years_of(probability, site.state_hours)
    if years > 1e9:
        return "practically never"
    if probability > 0.01 and years < 0.1:
        return f"in {100 * probability:.3g}% of the sea states"
    count, unit = (years, "years") if years >= 1 else (years * 365.25, "days")
    return f"about every {float(f'{count:.3g}'):,.10g} {unit}"


def verdict(site: AnySite, check: DesignCheck, result: CheckResult) -> str:
    """The answer in an engineer's words."""

    def amount(value: float) -> str:
        return f"{value:.4g} {check.unit}".rstrip()

    fails = f"the capacity of {amount(result.capacity)} is exceeded "
    fails += _how_often(result.failure_probability, site)
    needed, buffered = amount(result.return_value), amount(result.buffered_return_value)
    target = f"the target ({check.level.label})"
    if result.capacity < result.return_value:
        return f"Does not meet {target}: {fails}. It needs {needed}, or {buffered} buffered."
    if result.capacity < result.buffered_return_value:
        return f"Meets {target}: {fails}. The stricter buffered criterion needs {buffered}."
    return f"Meets {target}, and the stricter buffered criterion too: {fails}."


def form_remark(site: AnySite, result: CheckResult) -> str:
    point, failure = result.design_point, result.failure_probability
    if point is None:
        return "FORM has no design point: the failure boundary is beyond the model's reach."
    remark = f"FORM's design point is at {sea_state_text(site, point.x, point.y)}."
    if failure > 0 and not 0.5 < point.probability / failure < 2:
        remark += (
            f" Its estimate is {point.probability / failure:.3g} times the failure probability, "
            "because this failure region is far from a half-plane."
        )
    return remark
