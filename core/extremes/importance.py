"""Where to put a sample's points so that half-planes of one probability are well resolved.

The model is not a density but curves, one for each residual, and single observed peaks. A pilot
cuts the curves into cells and finds each one's depth: the probability of the least likely
half-plane that holds it. Shallow cells then get most of the points.
"""

from dataclasses import dataclass

import numpy as np

from core.arrays import Array, Indices
from core.extremes.model import StormModel
from core.extremes.weighted import GOLDEN, led_by, level_range, partition
from core.models.circles import even_angles, unit_vectors

_DIRECTIONS = 90
_SINGLE_RESIDUALS = 50
_RESIDUAL_GROUPS = 50
_EVEN_SHARE = 0.3
# Far below any engineering precision, and far above rounding; in standard deviations.
_HAIR = 1e-6
_HALO_PROBABILITIES = 6
_HALO_POINTS_BEYOND = 400


@dataclass(frozen=True, eq=False)
class Cells:
    """The edges of a grid over the leading variable's level (rows) and the pick of a residual."""

    levels: Array
    picks: Array
    masses: Array


def _cells(site: StormModel, given: int, probability: float) -> Cells:
    count = len(site.residuals(given)[0])
    ends = np.arange(min(_SINGLE_RESIDUALS, count // 2) + 1)
    middle = np.linspace(ends[-1], count - ends[-1], _RESIDUAL_GROUPS).round()
    picks = np.unique(np.concatenate([ends, middle, count - ends])) / count
    levels = np.linspace(*level_range(site, given, probability), max(128 // len(site.margins), 16))
    masses = np.outer(-np.diff(site.scale.survival(levels)), np.diff(picks))
    return Cells(levels, picks, masses)


def in_own_units(site: StormModel, common: Array) -> Array:
    """The rows x and y. A hair's slope parts the storms that are held at the lowest peak."""
    points = [site.from_common(j, row) for j, row in zip(site.pair[::-1], common, strict=True)]
    hair = _HAIR * site.peak_points.std(axis=0)[:, None]
    return points + hair * (1 + np.tanh(common / 4))


def _depths(points: Array, weights: Array) -> Array:
    """Less twice the point's own weight: it stands for a cell, whose edge is shallower."""
    depths = np.ones(len(weights))
    for direction in unit_vectors(even_angles(2 * _DIRECTIONS)[:_DIRECTIONS]):
        rising = np.argsort(direction @ points)
        for order in (rising, rising[::-1]):
            depths[order] = np.minimum(depths[order], np.cumsum(weights[order]))
    return depths - 2 * weights


def _need(depths: Array, probability: float) -> Array:
    return (probability / np.maximum(depths, probability)) ** 1.5


@dataclass(frozen=True, eq=False)
class Plan:
    """The number of points in each variable's cells, and how shallow each observed peak is."""

    cells: tuple[Cells, ...]
    counts: tuple[Indices, ...]
    body_need: Array

    def fill(self, given: int, rng: np.random.Generator) -> tuple[Array, Array, Array]:
        """A randomly shifted lattice in each cell: levels, picks and their probabilities."""
        cells, counts = self.cells[given], self.counts[given].ravel()
        cell = np.repeat(np.arange(len(counts)), counts)
        number = np.arange(len(cell)) - (np.cumsum(counts) - counts)[cell]
        row, column = np.divmod(cell, cells.masses.shape[1])
        along, across = rng.random((2, len(counts)))[:, cell]
        step = cells.levels[1] - cells.levels[0]
        # Within a cell the level is near enough exponential on both common scales.
        level = cells.levels[row] - np.log1p(np.expm1(-step) * (number + along) / counts[cell])
        picks = cells.picks[column] + np.diff(cells.picks)[column] * (
            (number * GOLDEN + across) % 1
        )
        return level, picks, (cells.masses.ravel() / counts)[cell]


def plan(site: StormModel, probability: float, budget: int) -> Plan:
    pair, body = list(site.pair[::-1]), partition(site)[0]
    grids = [_cells(site, given, probability) for given in range(len(site.margins))]
    common, weights = [body[pair]], [np.full(body.shape[1], 1 / site.storms)]
    for given, cells in enumerate(grids):
        middles = (cells.picks[1:] + cells.picks[:-1]) / 2
        level, picks = (axis.ravel() for axis in np.meshgrid(cells.levels, middles, indexing="ij"))
        storms, kept = led_by(site, given, level, picks)
        common.append(storms[pair])
        weights.append(np.vstack([cells.masses, cells.masses[-1:]]).ravel() * kept)
    points = in_own_units(site, np.hstack(common)) / site.peak_points.std(axis=0)[:, None]
    need = _need(_depths(points, np.concatenate(weights)), probability)
    body_need, *needs = np.split(need, np.cumsum([len(each) for each in weights[:-1]]))
    wants = []
    for cells, *at_nodes in zip(grids, needs, weights[1:], strict=True):
        # A cell may be shallow, or escape rejection, at only one of its ends.
        ends = np.reshape(at_nodes, (2, len(cells.levels), -1))
        cell_need, weight = np.maximum(ends[:, :-1], ends[:, 1:])
        wants.append(cells.masses * cell_need * (weight > 0))
    per_want = (1 - _EVEN_SHARE) * budget / max(sum(want.sum() for want in wants), 1e-300)
    even = _EVEN_SHARE * budget / len(grids) / (len(grids[0].levels) - 1)
    counts = (
        np.ceil(per_want * want + even * np.diff(cells.picks)).astype(np.intp)
        for cells, want in zip(grids, wants, strict=True)
    )
    return Plan(tuple(grids), tuple(counts), body_need)


def with_halos(
    site: StormModel, points: Array, weights: Array, need: Array, probability: float
) -> tuple[Array, Array]:
    """Observed peaks, with some of each one's weight spread on a hair-thin ring around it.

    One peak may weigh far more than the target. The ring keeps it clear inside a contour, where
    rounding would otherwise decide; and its light points show that there is no sampling noise.
    """
    light = np.minimum(weights, _HALO_PROBABILITIES * probability)
    counts = np.ceil(_HALO_POINTS_BEYOND * need * light / probability).astype(np.intp)
    owner = np.repeat(np.arange(len(counts)), counts)
    angles = 2 * np.pi * (np.arange(len(owner)) + 0.25) / counts[owner]
    hair = _HAIR / 10 * site.peak_points.std(axis=0)[:, None]
    ring = points[:, owner] + hair * unit_vectors(angles).T
    heavy = weights > light
    return (
        np.hstack([points[:, heavy], ring]),
        np.concatenate([(weights - light)[heavy], (light / counts)[owner]]),
    )
