"""A fit of three variables set against its record, by class of the first variable."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy import special

from core.arrays import Array, Mask
from core.fitting.columns import chosen_series, columns_of, fitted_rows
from core.fitting.parts import independent_share, lifted
from core.models import chain
from core.models.interface import AnySite, Formulas
from core.models.margins import marginal_exceedance, marginal_quantile
from core.notes import GRAVE, MINOR, SERIOUS, Note, ranked
from core.progress import Progress, silent
from core.records.record import Record
from core.tables import Cell, Table
from core.variables import Variable

SHARES = np.array([0.01, 0.05, 0.25, 0.5, 0.75, 0.95, 0.99])
CURVE_SHARES = np.array([0.05, 0.5, 0.95])
_CLASSES, _FEWEST, _SIMULATED = 8, 200, 4000
_POOR, _TAIL_TOO_LOW, _TAIL_TOO_HIGH = 0.15, -0.08, 0.15
_BEYOND_BOUNDS = 4
# Steps that spread points most evenly over a square (Roberts's sequence).
_EVEN_STEPS = np.array([[0.7548776662466927], [0.5698402909980532]])


@dataclass(frozen=True, eq=False)
class ClassFit:
    """The rows whose first variable lies from `low` to `high`.

    `observed` and `modelled` have the quantiles at `SHARES`: a row for the second variable, and
    one for the third. For the third given the second, `observed_curves` and `modelled_curves` have
    a row for each of `heights`, with the quantiles at `CURVE_SHARES`. The errors are the model's
    largest, as shares of the record's value or of its range there, whichever is larger.
    """

    label: str
    low: float
    high: float
    states: float
    observed: Array
    modelled: Array
    heights: Array
    observed_curves: Array
    modelled_curves: Array
    second_error: float
    third_error: float


@dataclass(frozen=True, eq=False)
class ClassDiagnostics:
    classes: tuple[ClassFit, ...]
    table: Table
    notes: tuple[str, ...]


def _quantiles(values: Array, weights: Array, shares: Array) -> Array:
    return np.quantile(values, shares, weights=weights, method="inverted_cdf")


def _edges(first: Array) -> list[float]:
    """Round numbers, with sparse classes joined to their neighbours."""
    wanted = np.ptp(np.quantile(first, [0.001, 0.999])) / _CLASSES or np.ptp(first)
    power = 10.0 ** np.floor(np.log10(wanted))
    step = next(power * factor for factor in (1, 2, 2.5, 4, 5, 10) if power * factor >= wanted)
    start, stop = np.floor(first.min() / step), np.floor(first.max() / step) + 1
    edges = [float(start * step)]
    for edge in step * np.unique(np.floor(first / step))[1:]:
        if min(np.sum((first >= edges[-1]) & (first < edge)), np.sum(first >= edge)) >= _FEWEST:
            edges.append(float(edge))
    return [*edges, float(stop * step)]


def _error(observed: Array, modelled: Array) -> float:
    scale = np.maximum(np.abs(observed), np.ptp(observed, axis=-1, keepdims=True))
    errors = ((modelled - observed) / np.maximum(scale, 1e-12)).ravel()
    return float(errors[np.argmax(np.abs(errors))])


def _class_fit(site: Formulas, values: Array, weights: Array, low: float, high: float) -> ClassFit:
    """The model is asked at the class's own rows, so that its width is no error."""

    def even(rows: Mask, count: int) -> tuple[Array, Array]:
        mass = np.cumsum(weights[rows])
        taken = np.searchsorted(mass, (np.arange(count) + 0.5) * mass[-1] / count)
        return values[:2, rows][:, taken], special.ndtri((0.5 + _EVEN_STEPS * np.arange(count)) % 1)

    (first, _), scores = even(np.ones(len(weights), bool), _SIMULATED)
    second = chain.value_at(site, scores[0], first)
    modelled = np.quantile(
        [second, chain.value_at(site, scores[1], first, second)], SHARES, axis=1
    ).T
    observed = np.array([_quantiles(each, weights, SHARES) for each in values[1:]])
    shares = np.array([0.1, 0.3, 0.5, 0.7, 0.85, 0.95, 0.99])
    cuts = _quantiles(values[1], weights, shares[(1 - shares) * len(weights) >= _FEWEST / 2])
    bins, curves = np.searchsorted(cuts, values[1]), []
    for rows in (bins == number for number in np.unique(bins)):
        before, scores = even(rows, _SIMULATED // 4)
        model = np.quantile(chain.value_at(site, scores[0], *before), CURVE_SHARES)
        curves.append(
            [before[1].mean(), *_quantiles(values[2, rows], weights[rows], CURVE_SHARES), *model]
        )
    heights, seen, given = np.split(np.array(curves), [1, 4], axis=1)
    variable = site.variables[0]
    label = f"{variable.symbol} {low:g} to {high:g} {variable.unit}".rstrip()
    errors = _error(observed[0, 1:], modelled[0, 1:]), _error(seen, given)
    return ClassFit(
        label,
        low,
        high,
        float(weights.sum()),
        observed,
        modelled,
        heights[:, 0],
        seen,
        given,
        *errors,
    )


def _table(site: AnySite, classes: tuple[ClassFit, ...]) -> Table:
    first, second, third = site.variables
    shown = ((0, second, 3), (0, second, 6), (1, third, 1), (1, third, 3), (1, third, 5))
    headings = [
        f"{SHARES[n]:.0%} {v.short_heading}, {side}"
        for _, v, n in shown
        for side in ("record", "model")
    ]
    rows: list[list[Cell]] = [
        [
            each.label,
            round(each.states),
            *(float(q[row, n]) for row, _, n in shown for q in (each.observed, each.modelled)),
        ]
        for each in classes
    ]
    return Table((f"Class of {first.symbol}", "Sea states", *headings), rows)


def _class_notes(site: AnySite, classes: tuple[ClassFit, ...]) -> Iterator[Note]:
    first, second, third = (each.symbol for each in site.variables)
    for name, errors in (
        (f"{second} given {first}", [each.second_error for each in classes]),
        (f"{third} given {first} and {second}", [each.third_error for each in classes]),
    ):
        poor = [
            f"{c.label} ({e:+.0%})"
            for c, e in zip(classes, errors, strict=True)
            if not abs(e) <= _POOR
        ]
        if poor:
            yield Note(f"Poor fit of {name}: some quantiles are off at {', '.join(poor)}.")


def _tail_notes(
    site: Formulas, rows: Record, place: int, values: Array, weights: Array
) -> Iterator[Note]:
    """A later variable's own tail is never fitted: it follows from the chain, and may be wrong."""
    variable: Variable = site.variables[place]
    share = min(3 / (rows.states * independent_share(rows)), 0.05)
    seen = float(_quantiles(values, weights, np.array(1 - share)))
    model = marginal_quantile(site, place, share)
    error = (model - seen) / max(abs(seen), values.std())
    if not _TAIL_TOO_LOW < error < _TAIL_TOO_HIGH:
        result = "too low, which is unsafe" if error < 0 else "higher than need be"
        yield Note(
            f"Poor fit in the tail: the {variable.symbol} exceeded {100 * share:.2g}% of the time "
            f"is {model:.3g} in the model and {seen:.3g} in the record, so the surfaces are "
            f"{result}. Compare a fit that has {variable.symbol} first.",
            GRAVE if error < 0 else SERIOUS,
        )
    elif marginal_exceedance(site, place, values.max()) * rows.states < 0.01:
        yield Note(
            f"The model all but rules out the highest {variable.symbol} of the record, "
            f"{values.max():.3g}. Unless that is an error, the surfaces do not reach far enough.",
            GRAVE if place == 1 else SERIOUS,
        )


def _missing_notes(site: AnySite) -> Iterator[Note]:
    assert site.record
    values = np.array([each.values.array for each in chosen_series(site.record, columns_of(site))])
    if (missing := np.isnan(values).any(axis=0)).any():
        heights = site.record.y.values.array
        in_storms = missing[heights >= np.quantile(heights, 0.99)].mean()
        yield Note(
            f"{missing.sum():,} rows ({missing.mean():.1%}) lack one of the three variables, and "
            f"were left out of the fit; among the highest 1% of {site.record.y.variable.symbol}, "
            f"{in_storms:.1%} were.",
            GRAVE
            if in_storms > 2 * missing.mean() + 0.02
            else SERIOUS
            if missing.mean() > 0.1
            else MINOR,
        )


@lru_cache(maxsize=2)
def _diagnostics(site: AnySite) -> ClassDiagnostics:
    model, rows = site.require_three(), fitted_rows(site)
    values = np.array([lifted(each.values.array) for each in rows.series[:3]])
    weights = np.ones(values.shape[1]) if rows.weights is None else rows.weights.array
    edges = _edges(values[0])
    numbers = np.searchsorted(edges[1:-1], values[0], side="right")
    classes = tuple(
        _class_fit(model, values[:, numbers == n], weights[numbers == n], *edges[n : n + 2])
        for n in range(len(edges) - 1)
    )
    notes = [*_missing_notes(site), *_class_notes(site, classes)]
    for place in (1, 2):
        notes += _tail_notes(model, rows, place, values[place], weights)
    low, high = (
        model.components[0].distributions[2].at(*values[:2]).from_score(z)
        for z in (-np.inf, np.inf)
    )
    if (beyond := weights[(values[2] < low) | (values[2] > high)].sum()) > _BEYOND_BOUNDS:
        text = (
            f"{beyond:,.0f} observations lie beyond the bounds of {site.variables[2].symbol}, so "
            "the model calls them impossible."
        )
        notes.append(Note(text, GRAVE))
    return ClassDiagnostics(classes, _table(site, classes), tuple(ranked(notes)))


def class_diagnostics(site: AnySite, progress: Progress = silent) -> ClassDiagnostics:
    """Its notes are among those of `core.fitting.notes.site_notes`."""
    progress(0)
    with np.errstate(all="ignore"):
        return _diagnostics(site)
