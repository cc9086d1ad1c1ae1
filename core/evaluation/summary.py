"""Evaluations in an engineer's words, and as tables."""

import math
from collections.abc import Iterable

from core.evaluation.adjust import Adjustment
from core.evaluation.evaluate import Bounds, Evaluation
from core.evaluation.measures import Estimate
from core.files.tables import Cell, Table
from core.sites import AnySite
from core.variables import HOURS_PER_YEAR, years_of


def rounded(value: float, digits: int = 2) -> str:
    """To this many significant digits, in plain notation where that reads well."""
    if not 1e-3 <= value < 1e9:
        return f"{value:.{digits - 1}e}" if 0 < value < math.inf else f"{value:g}"
    value = float(f"{value:.{digits}g}")
    return f"{value:,.{max(digits - 1 - math.floor(math.log10(value)), 0)}f}"


def _range(low: float, high: float, digits: int = 2) -> str:
    return " to ".join(dict.fromkeys((rounded(low, digits), rounded(high, digits))))


def ratio_text(bounds: Bounds) -> str:
    """The bounds as multiples of the target; near 1, with the digits that tell which side."""
    low, high = bounds.ratios
    if high < 1e-6:
        return "under 1e-6"
    digits = 2
    while not bounds.meets_target and float(rounded(high, digits).replace(",", "")) <= 1:
        digits += 1
    return _range(low, high, digits)


def _interval(shortest: float, longest: float) -> str:
    units = (("years", 1.0), ("days", 365.25), ("hours", HOURS_PER_YEAR))
    name, factor = next((unit for unit in units if shortest * unit[1] >= 0.2), units[-1])
    return f"{_range(shortest * factor, longest * factor)} {name}"


def verdict(bounds: Bounds) -> str:
    intended = f"{float(f'{years_of(bounds.target, bounds.state_hours):.4g}'):,g}"
    high = bounds.ratios[1]
    if bounds.upper.value == 0 or high < 1e-6:
        return "Exceeded too rarely to be measured: far less often than intended."
    every = f"about every {_interval(*bounds.return_periods)}"
    often = f"{ratio_text(bounds)} times as often as intended"
    if not bounds.meets_target:
        unit = "" if every.endswith("years") else " years"
        return f"Exceeded {often}: {every}, not {intended}{unit}."
    if high > 0.97:
        return f"Meets the target: exceeded {every}."
    return f"Meets the target: exceeded {often}, {every}."


def _estimate(estimate: Estimate | None) -> str:
    if estimate is None:
        return "none"
    text = f"{estimate.value:.3e}"
    return f"{text} ± {estimate.error / estimate.value:.1%}" if estimate.error else text


def measures_table(evaluation: Evaluation) -> Table:
    bounds, runs = evaluation.bounds, evaluation.runs
    estimates = [
        ("Target", Estimate(bounds.target)),
        ("Lower bound", bounds.lower),
        ("Upper bound", bounds.upper),
        ("Supporting", evaluation.supporting),
        ("Concave", evaluation.concave),
        ("Visible", evaluation.visible.largest),
        ("Tangent", evaluation.tangent.largest),
        *((f"Concave run {number}", run.probability) for number, run in enumerate(runs, 1)),
    ]
    rows: list[list[Cell]] = [
        [name, _estimate(estimate), estimate.value / bounds.target if estimate else None]
        for name, estimate in estimates
    ]
    return Table(("Measure", "Probability", "× target"), rows)


def trials_table(adjustment: Adjustment, target: float) -> Table:
    rows: list[list[Cell]] = [
        [
            number,
            trial.p_factor,
            trial.probability,
            trial.probability and trial.probability / target,
        ]
        for number, trial in enumerate(adjustment.trials, 1)
    ]
    return Table(("Iteration", "P-factor", "Probability", "× target"), rows)


def adjustment_text(adjustment: Adjustment) -> str:
    count = len(adjustment.trials)
    return (
        f"P-factor {rounded(adjustment.p_factor, 3)}: drawn for {rounded(adjustment.years, 3)} "
        f"years ({count} iteration{'s' * (count > 1)})."
    )


def curves_table(site: AnySite, evaluations: Iterable[tuple[str, Evaluation]]) -> Table:
    """Both exceedance curves of each labelled evaluation, one point a row."""
    headings = (site.x.heading, site.y.heading, "position (%)", "probability (-)")
    rows: list[list[Cell]] = [
        [*point, position, value, error, evaluation.bounds.target, form, label]
        for label, evaluation in evaluations
        for form, curve in (("visible", evaluation.visible), ("tangent", evaluation.tangent))
        for point, position, value, error in zip(
            curve.lookouts.points.tolist(),
            curve.lookouts.position.tolist(),
            curve.values.tolist(),
            curve.errors.tolist(),
            strict=True,
        )
    ]
    return Table((*headings, "standard error (-)", "target (-)", "form", "contour"), rows)
