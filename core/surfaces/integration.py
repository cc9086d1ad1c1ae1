"""The probabilities of half-spaces, by integration along rays in normal space.

Along a ray the probability is a closed form between the places where the plane is crossed, and
over the rays it is smooth. So a plane that is parallel to an axis is as easy as any other.
"""

from dataclasses import dataclass
from functools import cache, partial

import numpy as np
from scipy import special

from core.arrays import Array, Indices, Mask
from core.models.circles import enclosing_radius, reliability_index
from core.models.interface import Formulas
from core.progress import Progress
from core.roots import solve_increasing
from core.surfaces.sphere import Frame, beyond, even_directions, image, radial_density, support

RAYS, STEP = 1500, 0.3
# The rays form interleaved groups. Where those differ by this share, a finer grid takes over.
_GROUPS = 4
_AGREEMENT, _MORE_RAYS, _SHORTER = 0.006, 5, 0.6
# The rays end where this share of the target probability is left.
_NEGLECTED = 3e-4
_NEAR_LARGEST = 0.85
_BATCH = 1_000_000
# From four values a step apart to the coefficients of the cubic through them.
_CUBIC = np.linalg.inv(np.vander(np.arange(4.0), increasing=True))
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(3)


@dataclass(frozen=True, eq=False)
class Planes:
    """For each normal: the offset C with the target probability beyond it, the mean offset of what
    lies beyond, and the mean point on the plane.
    """

    offsets: Array
    buffered: Array
    touching: Array


@dataclass(frozen=True, eq=False)
class _Crossings:
    """`weight` is negative where a ray leaves the half-space.

    `cubic` gives the height above the plane, by the `place` in steps from the node `base`.
    """

    plane: Indices
    ray: Indices
    node: Indices
    base: Indices
    place: Array
    cubic: Array
    weight: Array
    radius: Array


def _value(cubic: Array, t: Array) -> Array:
    return cubic[0] + t * (cubic[1] + t * (cubic[2] + t * cubic[3]))


def _slope(cubic: Array, t: Array) -> Array:
    return cubic[1] + t * (2 * cubic[2] + 3 * t * cubic[3])


def _tail_weights(count: int, step: float) -> Array:
    """Row j integrates node values against the radius's density, from node j outward."""
    rows = np.zeros((count, count))
    for node in range(count - 1):
        base, places = min(max(node - 1, 0), count - 4), node + (1 + _NODES) / 2
        mass = _WEIGHTS * radial_density(places * step)
        mass *= (beyond(node * step) - beyond((node + 1) * step)) / mass.sum()
        rows[node, base : base + 4] = mass @ np.vander(places - base, 4, increasing=True) @ _CUBIC
    rows[-1, -1] = beyond((count - 1) * step)
    return np.cumsum(rows[::-1], axis=0)[::-1]


class Integrator:
    """Normals and offsets are in the `frame`."""

    notes: tuple[str, ...] = ()
    noise = 0.0

    def __init__(
        self, site: Formulas, frame: Frame, probability: float, rays: int = RAYS, step: float = STEP
    ) -> None:
        self._probability, self._step = probability, step
        finer = partial(Integrator, site, frame, probability, _MORE_RAYS * rays, _SHORTER * step)
        self._finer = cache(finer) if (rays, step) == (RAYS, STEP) else None
        count = int(enclosing_radius(_NEGLECTED * probability, 3) / step) + 2
        scores = (step * np.arange(count)[:, None, None] * even_directions(rays)).reshape(-1, 3)
        parts = [
            frame.inward(image(part, scores)).reshape(count, rays, 3) for part in site.components
        ]
        self._points = np.concatenate(parts, axis=1)
        self._rows = np.ascontiguousarray(self._points.reshape(-1, 3).T)
        self._weights = np.repeat(site.weights, rays) / rays
        self._tails = np.tensordot(_tail_weights(count, step), self._points, 1)

    def _batches(self, count: int) -> list[Indices]:
        batches = 1 + count * self._rows.shape[1] // _BATCH
        return np.array_split(np.arange(count), min(batches, count)) if count else []

    def _heights(self, normals: Array, first: int = 0) -> Array:
        """From this node outward."""
        rays = self._points.shape[1]
        return (normals @ self._rows[:, first * rays :]).reshape(len(normals), -1, rays)

    def _first_nodes(self, normals: Array, offsets: Array) -> Indices:
        """For each plane, a node that is short of it on every ray, as is the next; or else 0.

        The nodes lie on nested shells, so nothing within that one reaches the plane.
        """
        first = np.zeros(len(normals), np.intp)
        left = np.arange(len(normals))
        highest = int(reliability_index(self._probability) / self._step) - 1
        for node in range(highest, 0, -2):
            is_short = support(self._points[node + 1], normals[left]) <= offsets[left]
            first[left[is_short]], left = node, left[~is_short]
            if not len(left):
                break
        return first

    def _crossings(self, heights: Array, offsets: Array, first: int = 0) -> _Crossings:
        """The `heights` start at the node `first`, and the result counts its nodes from there."""
        _, nodes, rays = heights.shape
        inside = heights > offsets[:, None, None]
        rest, ray = np.divmod(np.flatnonzero(inside[:, 1:] != inside[:, :-1]), rays)
        plane, node = np.divmod(rest, nodes - 1)
        base = np.clip(node - 1, 0, nodes - 4)
        start = (plane * nodes + base) * rays + ray
        four = heights.take(start + rays * np.arange(4)[:, None]) - offsets[plane]
        low = node - base
        before, after = (heights.take(start + rays * (low + n)) - offsets[plane] for n in (0, 1))
        cubic, place = _CUBIC @ four, low + before / (before - after)
        with np.errstate(all="ignore"):
            for _ in range(2):
                better = place - _value(cubic, place) / _slope(cubic, place)
                place = np.where((better >= low) & (better <= low + 1), better, place)
        weight = np.where(after > 0, 1, -1) * self._weights[ray]
        radius = (first + base + place) * self._step
        return _Crossings(plane, ray, node, base, place, cubic, weight, radius)

    def _exceedance(self, heights: Array, offsets: Array, first: int = 0) -> tuple[Array, Mask]:
        """And whether it is in doubt, as for a thin region or a kink in the model."""
        found = self._crossings(heights, offsets, first)
        groups = _GROUPS * found.plane + found.ray % _GROUPS
        crossed = np.bincount(groups, found.weight * beyond(found.radius), _GROUPS * len(offsets))
        by_group = crossed.reshape(-1, _GROUPS)
        total = (heights[:, 0] > offsets[:, None]) @ self._weights + by_group.sum(axis=1)
        unevenness = np.abs(np.fft.rfft(by_group)[:, 1:]).max(axis=1)
        return np.clip(total, 0, 1), unevenness > _AGREEMENT * np.maximum(total, self._probability)

    def exceedance(
        self, normals: Array, offsets: Array, progress: Progress, only_largest: bool = False
    ) -> Array:
        """With `only_largest`, those that are far below the largest may be rough."""
        found, doubtful = np.empty(len(normals)), np.zeros(len(normals), bool)
        firsts = self._first_nodes(normals, offsets)
        order = np.argsort(firsts, kind="stable")
        for batch in self._batches(len(normals)):
            progress(batch[0] / len(normals))
            rows = order[batch]
            first = int(firsts[rows[0]])
            heights = self._heights(normals[rows], first)
            found[rows], doubtful[rows] = self._exceedance(heights, offsets[rows], first)
        if only_largest:
            doubtful &= found > _NEAR_LARGEST * found.max()
        if self._finer and doubtful.any():
            found[doubtful] = self._finer().exceedance(
                normals[doubtful], offsets[doubtful], lambda _: progress(1)
            )
        return found

    def _offsets(self, heights: Array) -> tuple[Array, Mask]:
        index = reliability_index(self._probability)
        node, share = int(index / self._step), index / self._step % 1
        tops = np.maximum.accumulate(heights.max(axis=2), axis=1)
        inner, outer = tops[:, node], tops[:, node + 1]
        offsets = inner + share * (outer - inner)

        doubtful = np.zeros(len(heights), bool)

        def residual(values: Array, which: Indices) -> Array:
            first = max(int((tops[which] <= values[:, None]).sum(axis=1).min()) - 2, 0)
            first = min(first, heights.shape[1] - 4)
            found, doubtful[which] = self._exceedance(heights[which, first:], values, first)
            return -special.ndtri(found) - index

        low, high = heights[:, :3].min(axis=(1, 2)), tops[:, -1]
        with np.errstate(divide="ignore"):
            return solve_increasing(
                residual, low, high, 5e-4, offsets, self._step / (outer - inner)
            ), doubtful

    def _means(self, normals: Array, heights: Array, offsets: Array) -> tuple[Array, Array]:
        found, count = self._crossings(heights, offsets), len(offsets)
        plane, after = found.plane, found.node + 1
        excess = np.sum(self._tails[after, found.ray] * normals[plane], axis=1)
        excess -= offsets[plane] * beyond(after.astype(float) * self._step)
        half = (after - found.base - found.place) / 2
        for node, weight in zip(_NODES, _WEIGHTS, strict=True):
            t = found.place + half * (1 + node)
            density = radial_density((found.base + t) * self._step)
            excess += weight * half * self._step * _value(found.cubic, t) * density
        whole = normals @ self._tails[0].T - offsets[:, None]
        total = ((heights[:, 0] > offsets[:, None]) * whole) @ self._weights
        total += np.bincount(plane, found.weight * excess, count)

        # A ray that grazes the plane would count without limit.
        slopes = np.abs(_slope(found.cubic, found.place))
        mass = np.abs(found.weight) * radial_density(found.radius) + 1e-300
        usual = np.bincount(plane, mass * slopes, count) / np.bincount(plane, mass, count)
        mass /= np.maximum(slopes, 0.1 * usual[plane] + 1e-300)
        share = (found.base + found.place - found.node)[:, None]
        points = (1 - share) * self._points[found.node, found.ray] + share * self._points[
            after, found.ray
        ]
        sums = np.column_stack([np.bincount(plane, mass * each, count) for each in points.T])
        means: Array = sums / np.bincount(plane, mass, count).astype(float)[:, None]
        means += (offsets - np.sum(means * normals, axis=1))[:, None] * normals
        return offsets + total / self._probability, means

    def planes(self, normals: Array, progress: Progress) -> Planes:
        offsets, buffered = np.empty((2, len(normals)))
        touching, doubtful = np.empty_like(normals), np.zeros(len(normals), bool)
        for rows in self._batches(len(normals)):
            progress(rows[0] / len(normals))
            heights = self._heights(normals[rows])
            offsets[rows], doubtful[rows] = self._offsets(heights)
            buffered[rows], touching[rows] = self._means(normals[rows], heights, offsets[rows])
        if self._finer and doubtful.any():
            finer = self._finer().planes(normals[doubtful], lambda _: progress(1))
            offsets[doubtful], buffered[doubtful] = finer.offsets, finer.buffered
            touching[doubtful] = finer.touching
        return Planes(offsets, buffered, touching)
