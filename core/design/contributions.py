"""Which sea states the exceedances of a level come from, or any other sum over them."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from core.arrays import Array
from core.design.solution import Solution
from core.models.interface import AnySite
from core.models.joint import log_density

_CELLS, _SAMPLED_CELLS, _MANY_POINTS = 64, 24, 20_000
_LEFT_OUT, _NEGLIGIBLE, _FINE = 5e-4, 1e-9, 8192


@dataclass(frozen=True, eq=False)
class Contributions:
    """`shares` has a row for each cell between the edges `y`, and a column for each between the
    edges `x`. They add up to 1.
    """

    x: Array
    y: Array
    shares: Array


def rough_quantiles(values: Array, weights: Array, shares: list[float]) -> Array:
    """Within a small part of the range of the values that matter, and with no sorting."""
    matter = values[weights >= _NEGLIGIBLE * weights.max()]
    masses, edges = np.histogram(values, _FINE, (matter.min(), matter.max()), weights=weights)
    return edges[np.searchsorted(np.cumsum(masses), np.multiply(shares, masses.sum()))]


def _edges(values: Array, weights: Array, cells: int) -> Array:
    low, high = rough_quantiles(values, weights, [_LEFT_OUT, 1 - _LEFT_OUT])
    margin = 0.1 * (high - low or abs(high) or 1)
    return np.linspace(max(low - margin, 0) if low >= 0 else low - margin, high + margin, cells + 1)


def contributions(site: AnySite, solution: Solution) -> Contributions | None:
    """To the first return value. None if no sea state exceeds it."""
    states = solution.states
    return shading(site, states.x, states.y, solution.passing, solution.exceedance_in)


def shading(
    site: AnySite, x: Array, y: Array, parts: Array, each: Callable[[Array, Array], Array] | None
) -> Contributions | None:
    """Of sea states' `parts` in a sum: their probability times `each`, which a record lacks."""
    if not parts.sum() > 0:
        return None
    matter = parts > _NEGLIGIBLE * parts.max()
    points, weights = (x[matter], y[matter]), parts[matter]
    if each and (model := site.formulas):
        across, up = (_edges(values, weights, _CELLS) for values in points)
        x, y = (across[1:] + across[:-1]) / 2, (up[1:] + up[:-1]) / 2
        with np.errstate(all="ignore"):
            passing = each(np.tile(x, _CELLS), np.repeat(y, _CELLS))
            shares = np.exp(log_density(model, x[None], y[:, None])) * passing.reshape(_CELLS, -1)
        shares[~np.isfinite(shares)] = 0
        # A thin ridge or resonance falls between the cells' middles; then the points are counted.
        mass = shares.sum() * (across[1] - across[0]) * (up[1] - up[0])
        if abs(mass / weights.sum() - 1) < 0.1:
            return Contributions(across, up, shares / shares.sum())
    cells = _CELLS if each is None and len(weights) > _MANY_POINTS else _SAMPLED_CELLS
    across, up = (_edges(values, weights, cells) for values in points)
    shares = np.histogram2d(points[1], points[0], (up, across), weights=weights)[0]
    return Contributions(across, up, shares / shares.sum())
