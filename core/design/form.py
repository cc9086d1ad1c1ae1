"""FORM: the point of the failure boundary that is nearest to the origin in normal space.

The search looks along rays and needs no gradients, so kinks and several pieces do not mislead it.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import special

from core.arrays import Array, Mask
from core.design.quadrature import WeightedStates
from core.design.response import Response
from core.models.interface import AnySite, Formulas
from core.models.joint import to_scores
from core.progress import Progress

_FARTHEST = 8.0
_CANDIDATES = 3000
_STEPS = np.linspace(0, 1, 25)[:, None]


@dataclass(frozen=True)
class DesignPoint:
    """`index` is the reliability index β, negative if the median sea state fails."""

    x: float
    y: float
    index: float

    @property
    def probability(self) -> float:
        return float(special.ndtr(-self.index))


def _sea_states(site: AnySite, radius: Array, angle: Array) -> tuple[Array, Array]:
    return site.from_scores(radius * np.cos(angle), radius * np.sin(angle))


def _nearest_in(
    site: Formulas, cloud: WeightedStates, beyond: Mask, capacity: float
) -> tuple[float, float]:
    """The quadrature has found every piece of the failure region, however thin: start there."""
    chosen = np.flatnonzero(beyond)
    if not len(chosen):
        return _FARTHEST, 0.0
    chosen = chosen[np.argsort(np.abs(cloud.values[chosen] - capacity))]
    chosen = np.append(chosen[:_CANDIDATES], chosen[:: len(chosen) // _CANDIDATES + 1])
    u, v = to_scores(site, cloud.x[chosen], cloud.y[chosen])
    radii = np.fmin(np.hypot(u, v), _FARTHEST)
    best = np.argmin(radii)
    return float(radii[best]), float(np.nan_to_num(np.arctan2(v[best], u[best])))


def _first_crossing(
    crossed: Callable[[Array, Array], Mask], angles: Array, near: float, far: float
) -> tuple[float, float] | None:
    """The smallest radius from `near` to `far` at which one of these rays has crossed."""
    low, step, best = np.full(len(angles), near), far - near, None
    for _ in range(4):
        radii = low + step * _STEPS
        reached = np.where(crossed(radii, angles), radii, np.inf).min(axis=0)
        if not np.isfinite(reached).any():
            break
        step *= _STEPS[1, 0]
        leading = reached <= reached.min() + 1.5 * step
        level = np.flatnonzero(reached == reached.min())
        best = float(reached.min()), float(angles[level[len(level) // 2]])
        angles, low = angles[leading], np.maximum(reached[leading] - step, 0)
    return best


def design_point(
    site: AnySite, response: Response, capacity: float, cloud: WeightedStates, progress: Progress
) -> DesignPoint | None:
    """None if the failure boundary is out of the model's reach."""
    model = site.formulas
    median_fails = bool(site.transform and response(*site.middle[:, None])[0] > capacity)

    def crossed(radii: Array, angles: Array) -> Mask:
        progress(0.0)
        x, y = _sea_states(site, radii, angles)
        values = np.where(np.isnan(y), np.nan, response(x, np.nan_to_num(y)))
        return values <= capacity if median_fails else values > capacity

    radius, angle = _FARTHEST, 0.0
    if model:
        radius, angle = _nearest_in(
            model, cloud, (cloud.values > capacity) != median_fails, capacity
        )
    for window, rays in ((np.pi, 121), (0.2, 21), (0.02, 21), (0.002, 21)):
        angles = angle + np.linspace(-window, window, rays)
        found = _first_crossing(crossed, angles, radius * max(1 - window, 0), radius)
        radius, angle = found or (radius, angle)
    x, y = _sea_states(site, radius * np.array([1, 0.99]), np.full(2, angle))
    if radius >= _FARTHEST or np.isnan(y).any():
        return None
    return DesignPoint(float(x[0]), float(y[0]), -radius if median_fails else radius)
