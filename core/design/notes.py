"""Warnings about a response table: where it falls short of the sea."""

import numpy as np
from scipy import special

from core.arrays import Array, Mask
from core.design.lines import SCORES
from core.design.quadrature import WeightedStates
from core.design.response import Interpolated
from core.design.settings import ResponseTable
from core.models.interface import AnySite, Formulas
from core.probability.quadrature import normal_mass
from core.variables import Variable

# Sea states outside the table matter from this share of the probability in question.
_SHARE_THAT_MATTERS = 0.01


def _beyond_rows(table: ResponseTable, y: Array) -> tuple[Array, Array, Mask]:
    """For each y: the first and last x with values in both neighbouring rows, and whether the
    table reaches that y.
    """
    filled = ~np.isnan(table.grid)
    both = filled[:-1] & filled[1:]
    first = np.where(both, table.x, np.inf).min(axis=1)
    last = np.where(both, table.x, -np.inf).max(axis=1)
    row = np.clip(np.searchsorted(table.y, y) - 1, 0, len(first) - 1)
    return first[row], np.maximum(last, first)[row], (y >= table.y[0]) & (y <= table.y[-1])


def _sides_of_model(site: Formulas, table: ResponseTable) -> Array:
    sides = np.zeros(4)
    for weight, component in zip(site.weights, site.components, strict=True):
        marginal = component.marginal.at()
        rows = np.clip(marginal.to_score(np.array(table.y)), SCORES[0], SCORES[-1])
        ends = np.union1d(rows, np.linspace(rows[0], rows[-1], 2000))
        y, mass = marginal.from_score((ends[:-1] + ends[1:]) / 2), normal_mass(ends[:-1], ends[1:])
        first, last, _ = _beyond_rows(table, y)
        given = component.conditional.at(y)
        below, above = special.ndtr([rows[0], -rows[-1]])
        left, right = mass @ given.cdf(first), mass @ given.survival(last)
        sides += weight * np.array([below, above, left, right])
    return sides


def _sides_of_sample(cloud: WeightedStates, table: ResponseTable) -> Array:
    first, last, level = _beyond_rows(table, cloud.y)
    masks = [cloud.y < table.y[0], cloud.y > table.y[-1], cloud.x < first, cloud.x > last]
    return np.array([*masks[:2], masks[2] & level, masks[3] & level]) @ cloud.weights


def _edge(variable: Variable, side: str, value: float, ragged: bool = False) -> str:
    place = "the filled cells" if ragged else f"{value:g} {variable.unit}".rstrip()
    return f"{variable.symbol} {side} {place}"


def coverage_notes(
    site: AnySite, table: ResponseTable, cloud: WeightedStates, probability: float, level: float
) -> tuple[str, ...]:
    """`probability` and `level` are the smallest probability and response that are asked about."""
    sides = (
        _sides_of_model(site.formulas, table) if site.formulas else _sides_of_sample(cloud, table)
    )
    filled = ~np.isnan(table.grid)
    names = (
        _edge(site.y, "below", table.y[0]),
        _edge(site.y, "above", table.y[-1]),
        _edge(site.x, "below", table.x[0], not filled[:, 0].all()),
        _edge(site.x, "above", table.x[-1], not filled[:, -1].all()),
    )
    matters = sides > _SHARE_THAT_MATTERS * probability
    # Calmer seas than the first row are harmless if that row is far from the levels in question.
    first_row = Interpolated(table)(np.array(table.x), np.array(table.y[0]))
    matters[0] &= first_row.max() > level - abs(level) / 2
    notes = []
    if matters.any():
        missed = "; ".join(
            f"{name} has probability {side:.2g}"
            for name, side, counts in zip(names, sides, matters, strict=True)
            if counts
        )
        notes.append(
            f"The table does not cover the sea states that matter at a probability of "
            f"{probability:.2g}: {missed}. There the response is held at the table's edge, so the "
            "results may be unsafe. Extend the table."
        )
    after_first = np.maximum.accumulate(filled, axis=1)
    before_last = np.maximum.accumulate(filled[:, ::-1], axis=1)[:, ::-1]
    if gaps := int((after_first & before_last & ~filled).sum()):
        notes.append(
            f"Empty cells inside the table ({gaps}) are interpolated along {site.x.symbol}; a peak "
            "there would be missed."
        )
    return tuple(notes)
