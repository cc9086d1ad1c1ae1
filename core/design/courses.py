"""Whole storms for a model of storm peaks.

Each simulated peak takes the courses of a few recorded storms of like height and steepness. A
course is its rows' heights and periods relative to its peak's, and their own directions.
"""

from collections.abc import Callable, Sequence

import numpy as np

from core.arrays import Array, Indices
from core.design.history import History, history_of
from core.design.settings import DesignCheck
from core.design.short_term import InWaves, only
from core.models.interface import AnySite, Sample
from core.response.directions import HEADINGS, floored_logs
from core.response.histograms import Exposure
from core.response.laws import Peaks, cell_means
from core.response.moments import STRONGEST

# In the logarithms of the height and the period.
_CELL = 0.02
# A course's steps, without directions and with them; and how much longer each is than the last.
_STEPS, _TURNING_STEPS, _GROWTH = 12, 32, 1.5
_WINDOW_DEGREES = 30
# About how fast ln N falls with ln of the response, within one direction and between them.
_FALL, _FALL_BETWEEN = 20, 3
# A peak takes the nearest few storms. So many of the highest are all as near to any peak among or
# above them, and neighbouring cells there take turns, so that no few storms decide the tail.
_TAKEN, _HIGHEST, _TURNS = 4, 30, 4


def takes_courses(site: AnySite, check: DesignCheck) -> bool:
    if not (site.tail and check.in_waves and check.storm_hours is None):
        return False
    return bool((history := history_of(site)) and history.hours)


def in_cells(states: Sample) -> Sample:
    """Far fewer sea states: those of nearly the same height and period, at their centre of mass."""
    across, up = np.floor(floored_logs(states.points) / _CELL)
    return Sample(*cell_means(1e5 * up + across, states.weights, *states.points))


def _places_in_runs(keys: Indices) -> Indices:
    """Each one's place among the equal keys before it, which are next to it."""
    places = np.arange(len(keys))
    return places - np.maximum.accumulate(places * (np.diff(keys, prepend=-1) != 0))


def _steps(history: History, model: InWaves) -> tuple[Indices, Indices]:
    """By [storm, step]: a row, and how many it stands for. The worst rows stand for themselves.

    With a compass, those of each direction do, as the bow may face the worst of all.
    """
    strength = model.at(history.x, history.y)(only(STRONGEST)).log_decisive[0]
    storms = groups = history.storms
    if model.compass:
        groups = 360 * storms + (model.compass.coming // _WINDOW_DEGREES).astype(np.intp)
    ranked = np.lexsort((-strength, groups))
    ranks = _places_in_runs(groups[ranked])
    stages = (np.log1p(ranks) / np.log(_GROWTH)).astype(np.intp)
    firsts = np.flatnonzero((ranks == 0) | (np.diff(stages, prepend=0) != 0))
    counts = np.diff(firsts, append=len(ranks))
    rows, top = ranked[firsts + (counts - 1) // 2], strength[ranked[firsts - ranks[firsts]]]
    worth = np.log(counts) + _FALL * (strength[rows] - top) + _FALL_BETWEEN * top
    order = np.lexsort((-worth, storms[rows]))
    rows, counts, most = rows[order], counts[order], _TURNING_STEPS if model.compass else _STEPS
    places, steps = _places_in_runs(storms[rows]), np.zeros((2, len(history.starts), most), np.intp)
    kept = places < most
    steps[0] = history.starts[:, None]
    steps[:, storms[rows[kept]], places[kept]] = rows[kept], counts[kept]
    return steps[0], steps[1]


def _like(recorded: Array, simulated: Array) -> Indices:
    """For each simulated peak, a row of recorded ones."""
    from scipy.spatial import KDTree

    (x, y), count = floored_logs(recorded), recorded.shape[1]
    growth = np.clip(np.cov(x, y)[0, 1] / max(y.var(), 1e-12), 0, 0.5) if count > 1 else 0
    top = np.sort(y)[-_HIGHEST:][0]

    def places(x: Array, y: Array) -> Array:
        return np.column_stack([x - growth * y, np.minimum(y, top)])

    units = np.maximum(places(x, y).std(axis=0), 1e-6)
    ranks = np.arange(_TAKEN * _TURNS) % count + 1
    nearest = KDTree(places(x, y) / units).query(places(*floored_logs(simulated)) / units, ranks)[1]
    cells = np.arange(len(nearest))
    turns = cells % _TURNS * (floored_logs(simulated[1]) > top)
    return nearest.reshape(-1, _TURNS, _TAKEN)[cells, turns]


class WholeStorms:
    """Storms in place of the peaks in some `cells`. `states` has each one's peak."""

    def __init__(self, site: AnySite, model: InWaves, cells: Sample) -> None:
        history = history_of(site)
        assert history and history.hours and history.peaks is not None
        points, (rows, counts) = np.array([history.x, history.y]), _steps(history, model)
        storms = _like(points[:, history.peaks], cells.points).ravel()
        peaks = np.repeat(cells.points, _TAKEN, axis=1)
        rows, tops = rows[storms], history.peaks[storms, None]
        x, y = peaks[..., None] * points[:, rows] / np.maximum(points[:, tops], 1e-3)
        self.states = Sample(peaks, np.repeat(cells.weights / _TAKEN, _TAKEN))
        self._laws, self._rows, self._model = model.at(x.ravel(), y.ravel()), rows, model
        self._times = np.maximum(counts[storms], 1e-100).ravel() * history.hours / model.hours

    def _in_steps(self, seas: Indices) -> Peaks:
        return self._laws(seas).lasting(self._times)

    def _exposure(self, seas_of: Callable[[Indices], Indices]) -> Exposure:
        def laws(numbers: Indices) -> Peaks:
            seas = numbers if numbers[0, 0] == STRONGEST else seas_of(numbers[:, 0])
            return self._in_steps(seas).together(self._rows.shape[1])

        return Exposure(laws, self.states.weights)

    def _turned(self, bow: float) -> Indices:
        return self._model.met(self._rows.ravel(), bow)[0][1]

    def in_seas(self, seas: Sequence[int]) -> Exposure:
        """Its seas are these of the model's, each for the whole of a storm."""
        return self._exposure(lambda numbers: np.take(seas, numbers)[:, None])

    def at_bows(self, bows: Sequence[float]) -> Exposure:
        """Its seas are these bearings, at which the waves turn as in the recorded storms."""
        return self._exposure(lambda numbers: np.vstack([self._turned(bows[n]) for n in numbers]))

    def passing_by_sea(self, bow: float, level: float) -> Array:
        """The part of each of the model's seas in passing the level, at this bearing."""
        seas = self._turned(bow)
        counts = self._in_steps(seas).count(level).reshape(self._rows.shape)
        totals = counts.sum(axis=1, keepdims=True)
        parts = counts / totals * -np.expm1(-totals) * self.states.weights[:, None]
        return np.bincount(seas.ravel(), parts.ravel(), len(HEADINGS)).astype(float)
