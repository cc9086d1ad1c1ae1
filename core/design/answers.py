"""A design check's results in an engineer's words, and as tables."""

import math
from collections.abc import Iterable

import numpy as np

from core.arrays import Array
from core.design.assessment import Assessment, ReturnValue
from core.design.check import CheckResult
from core.design.governing import USUAL_PERCENTILE, Governing, Largest
from core.design.response import sea_state_text
from core.design.settings import DesignCheck, ResponseTable
from core.frozen import replace
from core.models.interface import AnySite
from core.raos.rao import Rao
from core.tables import Cell, Table, without_empty_columns
from core.wording import period_text, rounded

_OWN_NAMES = {"resonator": "response", "wave-height": "wave height", "crest": "crest"}
# Outside these percentiles, a few simulations of the sea state cannot find the value.
_PRACTICAL = (1, 99.5)
BOLD_IS_STEEP = "Bold rows are beyond the steepness limit."
BOW_BEARING = "Bow bearing (°, clockwise from north)"


def _reliability_text(failure: float) -> str:
    """With three digits after the run of nines, unless that is too long to count."""
    if 0 < failure < 1e-7:
        return f"1 − {failure:.3g}"
    return f"{1 - failure:.{min(2 - math.floor(math.log10(failure or 1)), 15)}f}"


def failure_years(site: AnySite, check: DesignCheck, result: CheckResult, failure: float) -> float:
    """The return period of a failure with this probability."""
    return (result.counting or site.counting(check.level.count)).years(failure)


def check_table(
    site: AnySite, check: DesignCheck, result: CheckResult, for_reading: bool = False
) -> Table:
    """`for_reading` has the reliabilities as text, since rounding would turn them into 1."""

    def row(name: str, failure: float, *rest: Cell) -> tuple[Cell, ...]:
        reliability = _reliability_text(failure) if for_reading else 1 - failure
        years = failure_years(site, check, result, failure) if failure > 0 else None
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


def _how_often(probability: float, years: float) -> str:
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
    failure = result.failure_probability
    fails += _how_often(failure, failure_years(site, check, result, failure))
    needed, buffered = amount(result.return_value), amount(result.buffered_return_value)
    target = f"the target ({check.level.label})"
    if result.capacity < result.return_value:
        return f"Does not meet {target}: {fails}. It needs {needed}, or {buffered} buffered."
    if result.capacity < result.buffered_return_value:
        return f"Meets {target}: {fails}. The stricter buffered criterion needs {buffered}."
    return f"Meets {target}, and the stricter buffered criterion too: {fails}."


def all_peaks_text(check: DesignCheck, result: Assessment) -> str:
    """If a capacity that meets the target does not when every peak counts."""
    design, capacity = result.design, check.capacity
    if (
        capacity is None
        or design.all_peaks is None
        or not design.value <= capacity < design.all_peaks
    ):
        return ""
    needed = f"{design.all_peaks:.4g} {check.unit}".rstrip()
    return f"Counting all peaks, as some rules do, it does not: that needs {needed}."


def one_heading_text(check: DesignCheck, result: Assessment) -> str:
    """If a capacity that meets the target is below what the contour method would design for."""
    turned = (each for each in result.leading if each.heading is not None)
    worst = max(turned, key=lambda each: each.return_value, default=None)
    capacity = check.capacity
    if not worst or capacity is None or not result.design.value <= capacity < worst.return_value:
        return ""
    whose = "sector's " if worst.sector else ""
    return (
        f"By the contour method it does not: that needs {_amount(worst.return_value, check.unit)}, "
        f"as it gives all the {whose}waves the heading that governs. "
        "That is on the safe side of this check, which meets each heading as often as it comes."
    )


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


def named(check: DesignCheck, rao: Rao | None = None) -> DesignCheck:
    """With the response's own name unless the user gave one, and its own unit if it has one."""
    if not check.in_waves:
        return check
    name, unit = _OWN_NAMES.get(check.source, "response"), "m"
    if check.source == "rao":
        name, unit = (rao.name, rao.unit) if rao else (name, "")
    own = check.name != DesignCheck().name
    return replace(check, name=check.name if own else name, unit=unit or check.unit)


def _number(value: float) -> str:
    return ("-" if value < 0 else "") + (
        rounded(abs(value), 3) if abs(value) < 1e6 else f"{abs(value):.2e}"
    )


def _amount(value: float, unit: str) -> str:
    return f"{_number(value)}°" if unit in ("deg", "°") else f"{_number(value)} {unit}".rstrip()


def return_text(check: DesignCheck, found: ReturnValue) -> str:
    """Such as '100-year roll 43.1° (95% band 40.2 to 47.0).'"""
    subject = found.level.naming("response" if check.name == DesignCheck().name else check.name)
    band = ""
    if found.lower is not None and found.upper is not None:
        band = f" (95% band {_number(found.lower)} to {_number(found.upper)})"
    return f"{subject} {_amount(found.value, check.unit)}{band}."


def contour_text(found: Governing) -> str:
    needed, factor = found.percentile_needed, found.factor_on_median
    start = f"On the {found.label.replace(f', {found.level.label}', '')} contour,"
    worst = "its worst sea state"
    if found.sector:
        start = start.replace("the", "its own", 1)
    if needed is not None and _PRACTICAL[0] <= needed <= _PRACTICAL[1]:
        low = " That is below the median, which would be on the safe side." * (needed < 49.5)
        return f"{start} use the {needed:.{int(needed > 97)}f}% value at {worst}.{low}"
    what = "the response" if needed is None else "the median"
    if factor is None:
        return f"{start} {what} at {worst} is {_number(found.median)}."
    if needed is None and abs(factor - 1) < 5e-4:
        return f"{start} the response at {worst} equals the return value."
    reason = "" if needed is None else " no percentile is practical:"
    return f"{start}{reason} multiply {what} at {worst} by {factor:.3g}."


def worst_state_text(site: AnySite, found: Governing) -> str:
    heading = "" if found.heading is None else f", at heading {found.heading:g}°"
    return f"That sea state is {sea_state_text(site, found.x, found.y)}{heading}."


def best_bearing(by_bearing: Array) -> float:
    """Of those that a symmetric hull makes equal, the first."""
    bearings, values = by_bearing.T
    return float(bearings[np.isclose(values, values.min(), rtol=1e-9, atol=0).argmax()])


def bearing_text(check: DesignCheck, by_bearing: Array, value: float) -> str:
    """The bow's own `value` may be below all that are listed, as it can lie between them."""
    least, most = by_bearing[:, 1].min(), by_bearing[:, 1].max()
    best = f". The best bearing is {best_bearing(by_bearing):g}°, with {_amount(least, check.unit)}"
    if value <= 1.005 * least:
        best = ", which is about the best bearing"
    worst = f"{best_bearing(by_bearing * [1, -1]):g}°, with {_amount(most, check.unit)}"
    return f"That is with the bow to {check.bow:g}°{best}; the worst is {worst}."


def heading_text(check: DesignCheck, result: Assessment) -> str:
    """For a return value that mixes headings: that it does, and what governs it."""
    if len(result.by_bearing):
        return bearing_text(check, result.by_bearing, result.design.value)
    if np.count_nonzero(result.by_heading[:, 1]) < 2:
        return ""
    if check.weathervane is not None:
        return f"That is weathervaning, with a spread of {check.weathervane:g}°."
    how = "as they are weighted" if check.heading_weights else "equally likely"
    return f"That is with the headings {how}."


def governing_text(check: DesignCheck, result: Assessment) -> str:
    """The sector or the heading that the percentiles are for, with its own return value."""
    if result.sectors:
        sector = result.sectors[0]
        own = _amount(sector.return_value, check.unit)
        supposed = f"if all its waves had the heading {sector.heading:g}°"
        return f"Sector {sector.sector} governs: {supposed}, it would be {own}."
    if not heading_text(check, result):
        return ""
    (value,) = result.by_heading[result.by_heading[:, 0] == result.heading, 2]
    return (
        f"Heading {result.heading:g}° governs: if all waves had that heading, it would be "
        f"{_amount(value, check.unit)}."
    )


def _with_unit(check: DesignCheck, *headings: str) -> tuple[str, ...]:
    return tuple(f"{each} ({check.unit})" if check.unit else each for each in headings)


def returns_table(check: DesignCheck, result: Assessment, rao: Rao | None = None) -> Table:
    names = "Return value", "Lower 2.5%", "Upper 97.5%", "Counting all peaks"
    return without_empty_columns(
        ("Return period", *_with_unit(named(check, rao), *names)),
        [(r.level.label, r.value, r.lower, r.upper, r.all_peaks) for r in result.returns],
    )


def contours_table(
    site: AnySite, check: DesignCheck, result: Assessment, rao: Rao | None = None
) -> Table:
    typical = "Median" if check.varies else "Largest"
    headings = (
        *(
            "Contour",
            "Sector",
            "Return period",
            site.y.short_heading,
            site.x.short_heading,
            "Heading (°)",
        ),
        *_with_unit(named(check, rao), typical, "Return value"),
        *("Percentile needed", f"Factor on the {typical.lower()}"),
        f"Error of the {USUAL_PERCENTILE}% value (%)",
    )
    rows: list[tuple[Cell, ...]] = [
        (
            *(
                each.label,
                each.sector or None,
                each.level.label,
                each.y,
                each.x,
                each.heading,
                each.median,
            ),
            *(each.return_value, each.percentile_needed, each.factor_on_median),
            each.error_of_usual,
        )
        for each in result.governing
    ]
    return without_empty_columns(headings, rows)


def headings_table(check: DesignCheck, result: Assessment, rao: Rao | None = None) -> Table:
    alone = _with_unit(named(check, rao), "Return value at this heading alone")
    return Table(("Heading (°)", "Share of the time", *alone), result.by_heading.tolist())


def bearings_table(check: DesignCheck, result: Assessment) -> Table:
    return Table((BOW_BEARING, *_with_unit(check, "Return value")), result.by_bearing.tolist())


def recorded_table(check: DesignCheck, result: Assessment) -> Table:
    """The record's own points, with the model's value at each return period that it shows."""
    assert result.recorded
    years, levels = result.recorded.years, result.recorded.levels
    periods, curve = np.log(result.by_period[:, 0]), result.by_period[:, 1]
    modelled = np.interp(np.log(years), periods, curve, left=np.nan, right=np.nan)
    rows = np.column_stack([years, levels, modelled])[np.isfinite(modelled)][::-1]
    return Table(
        ("Return period (years)", *_with_unit(check, "The record", "The model")), rows.tolist()
    )
