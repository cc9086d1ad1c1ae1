"""Weighted points that integrate a response over a parametric site, without noise.

Each component is cut into panels in the normal score u of y. A panel holds nine lines, at the
Clenshaw-Curtis nodes, and is split until its lines' results vary smoothly and the response's
bounds leave no room for a peak between them.
"""

from dataclasses import dataclass

import numpy as np

from core.arrays import Array, Indices
from core.design.goal import Goal, tails, worst
from core.design.lines import (
    MAX_DEPTH,
    POLE_ERROR,
    SCORES,
    SPLIT,
    Lines,
    Task,
    integrate_lines,
    x_at,
)
from core.design.response import no_number, unbounded
from core.models.family import normal_log_density
from core.probability.quadrature import normal_mass

_ORDER = 8
_NODES = -np.cos(np.pi * np.arange(_ORDER + 1) / _ORDER)
_TO_CHEBYSHEV = np.linalg.inv(np.polynomial.chebyshev.chebvander(_NODES, _ORDER))
_WEIGHTS = (2 / (1 - np.arange(0, _ORDER + 1, 2) ** 2.0)) @ _TO_CHEBYSHEV[::2]
# From a panel's weighted lines to the last Chebyshev coefficients, which measure its error.
_ROUGHNESS = _TO_CHEBYSHEV[-3:] / _WEIGHTS

# A panel's error holds those of its many pieces, so it is allowed to be larger.
_PANEL_ALLOWANCE = 10.0
_MAX_SPLITS_AT_ONCE = 150
_MAX_PIECES = 1_500_000


@dataclass(frozen=True, eq=False)
class WeightedStates:
    """Weighted sea states with their responses. `error` is the relative error left unresolved."""

    x: Array
    y: Array
    values: Array
    weights: Array
    error: float = 0.0


def _first_panels(task: Task) -> tuple[Indices, Array, Array]:
    """Each panel's component, and its ends."""
    ends = []
    for component in task.site.components:
        breaks = component.marginal.at().to_score(np.array(task.response.y_breaks))
        ends.append(np.union1d(SCORES, breaks[(breaks > SCORES[0]) & (breaks < SCORES[-1])]))
    components = np.repeat(np.arange(len(ends)), [len(each) - 1 for each in ends])
    return components, np.hstack([e[:-1] for e in ends]), np.hstack([e[1:] for e in ends])


def _lines(task: Task, components: Indices, u: Array) -> Lines:
    y = np.empty_like(u)
    for number, component in enumerate(task.site.components):
        y[components == number] = component.marginal.at().from_score(u[components == number])
    scale = np.array(task.site.weights)[components] * (u[:, -1] - u[:, 0]) / 2
    weights = scale[:, None] * _WEIGHTS * np.exp(normal_log_density(u))
    return Lines(np.repeat(components, len(_NODES)), y.ravel(), weights.ravel())


def _doubt_between_lines(task: Task, goal: Goal, components: Indices, u: Array, y: Array) -> Array:
    """For each panel. Bounds are compared with bounds, so that their slack in x cancels."""
    below, above = y[:, :-1].ravel(), y[:, 1:].ravel()
    x = x_at(task.site, np.repeat(components, _ORDER), (below + above) / 2, SCORES[:, None])
    across = x[:-1], x[1:]
    first, second = (task.response.bounds(across, (each, each)) for each in (below, above))
    seen = np.minimum(first[0], second[0]), np.maximum(first[1], second[1])
    doubts = goal.doubt(seen, task.response.bounds(across, (below, above)))
    strips = (normal_mass(SCORES[:-1], SCORES[1:]) @ doubts).reshape(-1, _ORDER)
    shares = np.array(task.site.weights)[components]
    return shares * (strips * normal_mass(u[:, :-1], u[:, 1:])).max(axis=1)


def _gather(task: Task, parts: list[tuple[Array, ...]], error: float) -> WeightedStates:
    x, y, values, weights = map(np.concatenate, zip(*parts, strict=True))
    void = np.isnan(values)
    if weights[void].sum() > task.undefined:
        at = np.argmax(np.where(void, weights, 0))
        raise no_number(task.site, x[at], y[at])
    return WeightedStates(x[~void], y[~void], values[~void], weights[~void], error)


def integrate(task: Task) -> WeightedStates:
    """Points that give the probability above each of the task's levels, and the mean excess."""
    with np.errstate(all="ignore"):
        return _integrate(task)


def _integrate(task: Task) -> WeightedStates:
    components, low, high = _first_panels(task)
    found, error = np.zeros((2, len(task.levels))), 0.0
    tolerance, room = _PANEL_ALLOWANCE * task.tolerance, _MAX_PIECES
    settled: list[tuple[Array, ...]] = []
    for depth in range(MAX_DEPTH + 1):
        u = low[:, None] + (high - low)[:, None] * (1 + _NODES) / 2
        lines = _lines(task, components, u)
        pieces = integrate_lines(task, lines, found)
        by_line = tails(task.levels, pieces.values, pieces.weights, pieces.lines, len(lines.y))
        by_panel = by_line.reshape(2, *u.shape, -1)
        goal = Goal(task.levels, found + by_line.sum(axis=1))
        roughness = (np.abs(_ROUGHNESS @ by_panel) / goal.scales[:, None, None]).max(axis=(0, 2, 3))
        doubts = _doubt_between_lines(task, goal, components, u, lines.y.reshape(u.shape))
        errors = np.maximum(roughness, doubts / _PANEL_ALLOWANCE)
        if depth == MAX_DEPTH and roughness.sum() > POLE_ERROR:
            at = np.argmax(np.nan_to_num(pieces.values * pieces.weights))
            raise unbounded(task.site, pieces.x[at], lines.y[pieces.lines[at]])

        room -= len(pieces.x)
        may_split = room > 0 and depth < MAX_DEPTH
        split = worst(errors, tolerance, _MAX_SPLITS_AT_ONCE if may_split else 0)
        kept = np.ones(len(u), bool)
        kept[split] = False
        error += pieces.error + errors[kept & (errors > tolerance)].sum()
        columns = pieces.x, lines.y[pieces.lines], pieces.values, pieces.weights
        own = kept[pieces.lines // len(_NODES)]
        settled.append(tuple(column[own] for column in columns))
        if not len(split):
            break
        found = found + by_panel[:, kept].sum(axis=(1, 2))
        ends = np.linspace(low[split], high[split], SPLIT + 1, axis=1)
        components, low, high = np.repeat(components[split], SPLIT), ends[:, :-1], ends[:, 1:]
        low, high = low.ravel(), high.ravel()
    return _gather(task, settled, error)
