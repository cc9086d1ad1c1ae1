"""Whole storms for a model of storm peaks.

Each simulated peak takes the courses of a few recorded storms of like height and steepness. A
course is its rows' heights and periods relative to its peak's, and their turn from its direction.
"""

import numpy as np
from scipy.spatial import KDTree

from core.arrays import Array, Indices
from core.design.history import History, history_of
from core.design.settings import DesignCheck
from core.design.short_term import InWaves, only
from core.models.interface import AnySite, Sample
from core.response.directions import HEADING_STEP, HEADINGS
from core.response.histograms import Exposure
from core.response.laws import Peaks, cell_means
from core.response.moments import STRONGEST

# In the logarithms of the height and the period.
_CELL = 0.02
_STEPS = 14
# Neighbouring cells take turns among the nearest storms.
_TAKEN, _TURNS = 4, 4
# So many of the highest storms are all as near to any peak above them.
_HIGHEST = 30


def takes_courses(site: AnySite, check: DesignCheck) -> bool:
    if not (site.tail and check.in_waves and check.storm_hours is None):
        return False
    return bool((history := history_of(site)) and history.hours)


def _logs(points: Array) -> Array:
    return np.log(np.maximum(points, 1e-3))


def in_cells(states: Sample) -> Sample:
    """Far fewer sea states: those of nearly the same height and period, at their centre of mass."""
    across, up = np.floor(_logs(states.points) / _CELL)
    return Sample(*cell_means(1e5 * up + across, states.weights, *states.points))


def _steps(history: History, model: InWaves) -> tuple[Indices, Indices]:
    """By [storm, step]: a row, and how many it stands for. The worst rows stand for themselves."""
    strength = model.at(history.x, history.y)(only(STRONGEST)).log_decisive[0]
    ranked, lengths = np.lexsort((-strength, history.storms)), history.lengths[:, None]
    numbers = np.arange(_STEPS + 1)
    edges = np.maximum(np.round((lengths + 1) ** (numbers / _STEPS)).astype(np.intp) - 1, numbers)
    edges = np.minimum(edges, lengths)
    middles = (edges[:, :-1] + edges[:, 1:] - 1) // 2
    return ranked[history.starts[:, None] + middles], np.diff(edges)


def _like(recorded: Array, simulated: Array) -> Indices:
    """For each simulated peak, a row of recorded ones."""
    (x, y), count = _logs(recorded), recorded.shape[1]
    growth = np.clip(np.cov(x, y)[0, 1] / max(y.var(), 1e-12), 0, 0.5) if count > 1 else 0
    top = np.sort(y)[-_HIGHEST:][0]

    def places(x: Array, y: Array) -> Array:
        return np.column_stack([x - growth * y, np.minimum(y, top)])

    units = np.maximum(places(x, y).std(axis=0), 1e-6)
    ranks = np.arange(_TAKEN * _TURNS) % count + 1
    nearest = KDTree(places(x, y) / units).query(places(*_logs(simulated)) / units, ranks)[1]
    cells = np.arange(len(nearest))
    return nearest.reshape(-1, _TAKEN, _TURNS)[cells, :, cells % _TURNS]


def whole_storms(site: AnySite, model: InWaves, cells: Sample) -> tuple[Sample, Exposure]:
    """Storms in place of these peaks: each one's peak, and their exposure."""
    history = history_of(site)
    assert history and history.hours and history.peaks is not None
    points, (rows, counts) = np.array([history.x, history.y]), _steps(history, model)
    storms = _like(points[:, history.peaks], cells.points).ravel()
    states = Sample(
        *(np.repeat(each, _TAKEN, -1) for each in (cells.points, cells.weights / _TAKEN))
    )
    rows, tops = rows[storms], history.peaks[storms, None]
    x, y = states.points[..., None] * points[:, rows] / np.maximum(points[:, tops], 1e-3)
    laws = model.at(x.ravel(), y.ravel())
    times = np.maximum(counts[storms], 1e-100).ravel() * history.hours / model.hours
    turns = None
    if model.compass:
        angles = model.compass.coming[tops] - model.compass.coming[rows]
        turns = np.round(angles / HEADING_STEP).astype(np.intp).ravel()

    def together(seas: Indices) -> Peaks:
        if turns is not None and seas[0, 0] != STRONGEST:
            seas = (seas + turns) % len(HEADINGS)
        return laws(seas).lasting(times).together(_STEPS)

    return states, Exposure(together, states.weights, model.classes(*states.points))
