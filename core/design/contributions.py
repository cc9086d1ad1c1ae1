"""Which sea states the exceedances of a level come from."""

from dataclasses import dataclass

import numpy as np

from core.arrays import Array
from core.design.solution import Solution
from core.models.interface import AnySite
from core.models.joint import log_density

_CELLS, _SAMPLED_CELLS = 96, 40
_LEFT_OUT = 5e-4


@dataclass(frozen=True, eq=False)
class Contributions:
    """`shares` has a row for each cell between the edges `y`, and a column for each between the
    edges `x`. They add up to 1.
    """

    x: Array
    y: Array
    shares: Array


def _edges(values: Array, weights: Array, cells: int) -> Array:
    order = np.argsort(values)
    reached = np.cumsum(weights[order]) / weights.sum()
    low, high = values[order][np.searchsorted(reached, [_LEFT_OUT, 1 - _LEFT_OUT])]
    margin = 0.1 * (high - low or abs(high) or 1)
    return np.linspace(max(low - margin, 0) if low >= 0 else low - margin, high + margin, cells + 1)


def contributions(site: AnySite, solution: Solution, level: float) -> Contributions | None:
    """None if no sea state exceeds the level."""
    states = solution.states
    weights = states.weights * solution.exceedance_in(states.x, states.y, level)
    if not weights.sum() > 0:
        return None
    if model := site.formulas:
        across, up = (_edges(each, weights, _CELLS) for each in (states.x, states.y))
        middles = np.meshgrid((across[1:] + across[:-1]) / 2, (up[1:] + up[:-1]) / 2)
        x, y = (each.ravel() for each in middles)
        with np.errstate(all="ignore"):
            shares = np.exp(log_density(model, x, y)) * solution.exceedance_in(x, y, level)
        shares = np.nan_to_num(shares, posinf=0).reshape(_CELLS, _CELLS)
        # A thin ridge or resonance falls between the cells' middles; then the points are counted.
        mass = shares.sum() * (across[1] - across[0]) * (up[1] - up[0])
        if abs(mass / weights.sum() - 1) < 0.1:
            return Contributions(across, up, shares / shares.sum())
    across, up = (_edges(each, weights, _SAMPLED_CELLS) for each in (states.x, states.y))
    shares = np.histogram2d(states.y, states.x, (up, across), weights=weights)[0]
    return Contributions(across, up, shares / shares.sum())
