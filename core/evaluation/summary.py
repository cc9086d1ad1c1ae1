"""Evaluations in an engineer's words, and as tables."""

from collections.abc import Iterable

from core.evaluation.adjust import Adjustment
from core.evaluation.evaluate import Bounds, Evaluation
from core.evaluation.measures import Estimate
from core.models.interface import AnySite
from core.tables import Cell, Table
from core.wording import counted, period_text, rounded


def ratio_text(bounds: Bounds) -> str:
    """The bounds as multiples of the target; near 1, with the digits that tell which side."""
    low, high = bounds.ratios
    if high < 1e-6:
        return "under 1e-6"
    digits = 2
    while not bounds.meets_target and float(rounded(high, digits).replace(",", "")) <= 1:
        digits += 1
    return " to ".join(dict.fromkeys((rounded(low, digits), rounded(high, digits))))


def verdict(bounds: Bounds) -> str:
    intended = period_text(bounds.counting.years(bounds.target), digits=4)
    high = bounds.ratios[1]
    if bounds.upper.value == 0 or high < 1e-6:
        return "Exceeded too rarely to be measured: far less often than intended."
    every = f"about every {period_text(*bounds.return_periods, digits=2)}"
    often = f"{ratio_text(bounds)} times as often as intended"
    if bounds.persistence:
        often, every = (
            f"in {ratio_text(bounds)} times as many sea states as intended",
            f"by a storm {every}",
        )
    if not bounds.meets_target:
        return f"Exceeded {often}: {every}, not {intended.removesuffix(' ' + every.split()[-1])}."
    if high > 0.97:
        return f"Meets the target: exceeded {every}."
    return f"Meets the target: exceeded {often}, {every}."


def worst_place(site: AnySite, evaluation: Evaluation) -> str:
    curve = evaluation.visible
    x, y = curve.lookouts.points[curve.worst]
    return ", ".join(
        f"{variable.symbol} {value:.3g} {variable.unit}".rstrip()
        for variable, value in ((site.y, y), (site.x, x))
    )


def worst_case(place: str) -> str:
    """What a missed target means."""
    return (
        f"That is for the worst structure imaginable, failing just outside it near {place}. Yours "
        "may be far from that."
    )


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


def p_factor_text(p_factor: float, years: float, iterations: int) -> str:
    drawn = f"drawn for {period_text(years)} ({counted(iterations, 'iteration')})"
    return f"P-factor {rounded(p_factor, 3)}: {drawn}."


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
