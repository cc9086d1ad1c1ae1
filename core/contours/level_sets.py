"""Level sets of the joint density: the iso-density and the highest-density contour."""

from collections.abc import Callable
from itertools import pairwise

import contourpy
import numpy as np
import shapely
from scipy import special

from core.arrays import Array, Indices
from core.contours.contour import Contour
from core.contours.options import Options
from core.contours.transformed import circle_image
from core.errors import InputError
from core.geometry import from_rightmost, outer_rings, turning_angles, without_repeats
from core.models.circles import circle_points, enclosing_radius, reliability_index
from core.models.component import Component, component_from_scores
from core.models.interface import Formulas
from core.models.joint import log_density, to_scores
from core.models.ridge import chord_errors
from core.probability.exact import polygon_probabilities
from core.progress import Progress
from core.roots import solve_increasing

# Where the density is infinite along the lowest y, a level set flares out along it without end.
# It is followed until this share of the target probability is left below, and closed there.
_FLARE_SHARE = 1e-3
_NO_DENSITY = -1e4
_SAME_LEVEL = 1e-2
_FEWEST_ROWS = 216
_MOST_ROWS = 2500
# The share of the probability outside that 360 points may move across the line.
_CHORD_ERROR = 5e-3
_JUMP = "No outline leaves just the target probability outside; the one on the safe side is used."
_VALLEY = (
    "This mixture's IFORM contour dips to a very low density, as between two modes. "
    "The level is taken from the components' own IFORM contours instead."
)
_FAR = "The density stays above the level far out, where almost no sea states lie. {}"
_FOLLOWED = _FAR.format("The contour's extremes may be of no design interest.")
_CUT_OFF = _FAR.format("The contour is cut off there; check the model, or use another method.")
# How much farther out, in normal scores, a level set is followed if it reaches the grid's rim.
_WIDENINGS = (0, 2, 4, 8)


def _scores(part: Component, probability: float, wider: float, size: int) -> tuple[Array, Array]:
    """The grid's normal scores of y and of x, for one component."""
    top = enclosing_radius(probability) + 2 + wider
    bottom = -reliability_index(probability * _FLARE_SHARE) - wider * (not _has_floor(part))
    return np.linspace(bottom, top, size), np.linspace(-top, top, size)


def _has_floor(part: Component) -> bool:
    return bool(np.isfinite(part.marginal.at().from_score(-np.inf)))


def _reaches_rim(site: Formulas, probability: float, wider: float, level: float) -> bool:
    """Whether the components, each at the rim of its own part of the grid, can reach the level."""
    for weight, part in zip(site.weights, site.components, strict=True):
        u, v = np.meshgrid(*_scores(part, probability, wider, _FEWEST_ROWS), sparse=True)
        rim = (np.abs(v) == v.max()) | (u == u.max()) | ((u == u.min()) & (not _has_floor(part)))
        with np.errstate(all="ignore"):
            x, y = component_from_scores(part, *(each[rim] for each in np.broadcast_arrays(u, v)))
            own = part.marginal.at().log_density(y) + part.conditional.at(y).log_density(x)
        if np.any(own + np.log(weight * len(site.weights)) > level):
            return True
    return False


def _merged(quantiles: Array, size: int) -> Array:
    """Along the last axis, the components' quantiles in order; thinned if they are many."""
    merged = np.sort(np.concatenate(list(quantiles), axis=-1), axis=-1)
    count = merged.shape[-1]
    return merged[..., np.linspace(0, count - 1, min(count, 2 * size)).round().astype(int)]


def _following_ridge(component: Component, y: Array, highest: float) -> Array:
    """More rows where a narrow distribution of x bends away from the chord between two rows."""
    lowest = component.marginal.at().from_score(-np.inf)
    for _ in range(4):
        bent = (chord_errors(component, y) > 0.1) & (y[:-1] > lowest) & (y[1:] < highest)
        if not bent.any() or len(y) + bent.sum() > _MOST_ROWS:
            break
        y = np.union1d(y, (y[1:] + y[:-1])[bent] / 2)
    return y


class _DensityGrid:
    """The log density on a grid of every component's own quantiles, so that no mode is missed."""

    def __init__(
        self, site: Formulas, probability: float, points: int, wider: float, progress: Progress
    ) -> None:
        self.site = site
        size = int(np.clip(points * 0.6, _FEWEST_ROWS, 900) * (1 + wider / 8)) | 1
        marginals, heights = [part.marginal.at() for part in site.components], []
        for part, marginal in zip(site.components, marginals, strict=True):
            scores, across = _scores(part, probability, wider, size)
            heights.append(marginal.from_score(scores))
        y = np.unique(_merged(np.array(heights), size))
        self.floor = min(float(part.from_score(-np.inf)) for part in marginals)
        y = y[y > self.floor]
        for part, own in zip(site.components, heights, strict=True):
            y = _following_ridge(part, y, own[-1])
        y = y[:, None]
        shape = (len(y), size)
        quantiles = [part.conditional.at(y).from_score(across) for part in site.components]
        self.x = _merged(np.array([np.broadcast_to(each, shape) for each in quantiles]), size)
        self.y = np.broadcast_to(y, self.x.shape)
        rows = []
        for start in range(0, len(y), 64):
            progress(0.3 * start / len(y))
            rows.append(self._at(self.x[start : start + 64], y[start : start + 64]))
        self.values = np.vstack(rows)
        # A rim of no density closes every line that would leave the grid.
        self._tracer = contourpy.contour_generator(
            z=np.pad(self.values, 1, constant_values=2 * _NO_DENSITY), line_type="Separate"
        )

    def _at(self, x: Array, y: Array) -> Array:
        return np.fmax(log_density(self.site, x, y), _NO_DENSITY)

    def _on_level(self, cells: Array, level: float) -> Array:
        """Move traced points, given as grid positions, onto the level itself."""
        last = np.array(self.x.shape[::-1]) - 1
        cells = np.where(np.abs(cells - cells.round()) < 1e-9, cells.round(), cells) - 1
        ends = [np.clip(end, 0, last).astype(int).T for end in (np.floor(cells), np.ceil(cells))]
        a, b = (np.column_stack([self.x[row, col], self.y[row, col]]) for col, row in ends)
        rise = self.values[ends[1][1], ends[1][0]] - self.values[ends[0][1], ends[0][0]]
        moving = np.flatnonzero(rise)
        start, step, rise = a[moving], (b - a)[moving], rise[moving]

        def residual(share: Array, which: Indices) -> Array:
            x, y = (start[which] + share[:, None] * step[which]).T
            return np.sign(rise[which]) * (self._at(x, y) - level)

        guess = (cells - np.floor(cells)).sum(axis=1)[moving]
        share = solve_increasing(residual, 0 * rise, 0 * rise + 1, 1e-9, guess, np.abs(rise))
        a[moving] += share[:, None] * step
        if np.isfinite(self.floor):
            a[cells[:, 1] < 0, 1] = self.floor
        return a

    def rings(self, level: float) -> tuple[Array, ...]:
        """The outlines of the set where the log density is above `level`."""
        traced = (self._on_level(np.asarray(line), level) for line in self._tracer.lines(level))
        rings = [ring for ring in map(without_repeats, traced) if len(ring) >= 3]
        shapes = shapely.make_valid([shapely.Polygon(ring) for ring in rings], method="structure")
        outlines = outer_rings(shapely.union_all(shapes))
        if not outlines:
            raise InputError("the density has no level set at this probability")
        return outlines


def _spaced(site: Formulas, ring: Array, points: int) -> Indices:
    """About `points` of the ring's points: even in normal space and in turning, extremes kept."""
    if len(ring) <= points:
        return np.arange(len(ring))
    scores = np.clip(np.column_stack(to_scores(site, *ring.T)), -9, 9)
    travel = np.minimum(np.hypot(*(scores - np.roll(scores, 1, axis=0)).T), 0.2)
    turn = np.abs(turning_angles(ring / np.ptp(ring, axis=0)))
    effort = np.cumsum(travel / travel.sum() + 0.5 * turn / turn.sum())
    floor = np.flatnonzero(ring[:, 1] == ring[:, 1].min())
    ends = floor[[ring[floor, 0].argmin(), ring[floor, 0].argmax()]]
    kept = np.unique([*ring.argmin(axis=0), *ring.argmax(axis=0), *ends])
    # Corners draw several marks to one point, so ask for more until enough are distinct.
    chosen = kept
    for marks in range(max(points - len(kept), 1), 4 * points):
        more = np.union1d(kept, np.searchsorted(effort, np.arange(marks) * effort[-1] / marks))
        if len(more) > points:
            break
        chosen = more
    return chosen


def _thinned(site: Formulas, ring: Array, points: int, outside: float) -> Array:
    """The spaced points, and more wherever a chord would cut off probability or cross the line."""
    ring = from_rightmost(ring)
    chosen = np.union1d(_spaced(site, ring, points), [0, len(ring)])
    closed = np.vstack([ring, ring[:1]])
    allowed = outside * _CHORD_ERROR * max(360 / points, 1) ** 2
    while True:
        slivers = [closed[start : end + 1] for start, end in pairwise(chosen)]
        both_ways = [[sliver[::way]] for way in (1, -1) for sliver in slivers]
        errors = polygon_probabilities(site, both_ways, outside).reshape(2, -1).sum(axis=0)
        chords = shapely.linestrings(closed[np.column_stack([chosen[:-1], chosen[1:]])])
        split = (errors > errors.max() / 4) & (errors.sum() > allowed)
        split[shapely.STRtree(chords).query(chords, "crosses")[0]] = True
        more = np.union1d(chosen, (chosen[:-1] + chosen[1:])[split] // 2)
        if len(more) == len(chosen):
            return ring[chosen[:-1]]
        chosen = more


def _outside(site: Formulas, rings: tuple[Array, ...], scale: float) -> float:
    return 1 - float(polygon_probabilities(site, [rings], scale)[0])


def _contour(
    site: Formulas,
    points: int,
    probability: float,
    find_level: Callable[[_DensityGrid], tuple[float, list[str]]],
    progress: Progress,
) -> Contour:
    """The level set, on the first grid that holds all of it. `find_level` also gives notes."""
    grid = _DensityGrid(site, probability, points, 0, progress)
    level, notes = find_level(grid)
    enough = (each for each in _WIDENINGS if not _reaches_rim(site, probability, each, level))
    wider = next(enough, None)
    if wider:
        grid = _DensityGrid(site, probability, points, wider, progress)
        level, notes = find_level(grid)
    rings = grid.rings(level)
    outside = max(_outside(site, rings, probability), probability)
    parts = tuple(_thinned(site, ring, points, outside) for ring in rings)
    separate = [f"The contour has {len(parts)} separate parts."] if len(parts) > 1 else []
    far = [_FOLLOWED if wider else _CUT_OFF] if wider != 0 else []
    return Contour(parts, notes=(*separate, *far, *notes))


def _lowest(site: Formulas, points: Array) -> float:
    values = log_density(site, *points)
    return float(values[np.isfinite(values)].min())


def _lowest_on_circle(site: Formulas, radius: float) -> float:
    return _lowest(site, circle_image(site, radius, 1440).T)


def iso_density(site: Formulas, spec: Options, probability: float, progress: Progress) -> Contour:
    """The level set at the lowest density on the IFORM contour (Eskeland 2017).

    A mixture's IFORM contour can cross an empty valley between modes. So the level is never lower
    than it takes to enclose each component's own, with the probability shared equally among them.
    """
    level, notes = _lowest_on_circle(site, reliability_index(probability)), []
    if len(site.weights) > 1:
        shares = probability / len(site.weights) / np.array(site.weights)
        own = min(
            _lowest(site, circle_points(part, reliability_index(min(share, 0.5))))
            for part, share in zip(site.components, shares, strict=True)
            if share < 1
        )
        # Between their points, the two kinds of circle differ a little even for one mode.
        if own > level + _SAME_LEVEL:
            level, notes = own, [_VALLEY]
    return _contour(site, spec.points, probability, lambda _: (level, notes), progress)


def highest_density(
    site: Formulas, spec: Options, probability: float, progress: Progress
) -> Contour:
    """The level set that holds all but the target probability (Haselsteiner et al. 2017)."""
    radius = enclosing_radius(probability)
    typical = np.median(log_density(site, *circle_image(site, radius, 72).T), keepdims=True)
    low = np.array([_lowest_on_circle(site, radius + 0.5)])

    def find_level(grid: _DensityGrid) -> tuple[float, list[str]]:
        def residual(level: Array, which: Indices) -> Array:
            progress(0.5)
            inside = polygon_probabilities(site, [grid.rings(float(level[0]))], probability)
            return special.log1p(-inside) - np.log(probability)

        high = np.array([grid.values.max() - 1e-3])
        level = float(solve_increasing(residual, low, high, 1e-4, typical, np.ones(1))[0])
        # Holes are filled, so the probability jumps at the level where one opens.
        for tried, notes in ((level, []), (level - 1e-6, [_JUMP])):
            if _outside(site, grid.rings(tried), probability) <= 1.01 * probability:
                return tried, notes
        raise InputError(
            f"the density is too narrow in {site.x.symbol} to trace this far out; "
            "check the conditional spread, or use another method"
        )

    return _contour(site, spec.points, probability, find_level, progress)
