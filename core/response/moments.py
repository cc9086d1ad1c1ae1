"""A linear response's spectral moments m0 and m2, tabulated over the peak period and γ.

The RAO is integrated over its own points onto an even grid in ln ω, so no resonance is too sharp.
On that grid, moving the spectrum's peak is a shift, and the whole table is one correlation.
"""

import numpy as np

from core.arrays import Array, Indices, Packed
from core.models.spectra import PEAK_REACH, SPECTRA, Peak, enhancement, plain_shape, shape_moment
from core.models.waves import GRAVITY
from core.raos.rao import Rao

LOWEST, HIGHEST = 0.002, 100.0
_STEP = 0.003
_GAMMA_STEP = 0.1
_LOGS = np.arange(np.log(LOWEST), np.log(HIGHEST) + _STEP, _STEP)
# The table has peak periods from 0.3 to 300 s, and holds its ends beyond them.
_PEAKS = np.flatnonzero(np.abs(_LOGS - np.log(2 * np.pi / 9.5)) < np.log(31.7))
_GAUSS = 0.5 + np.array([[-0.5], [0.5]]) / np.sqrt(3)


def resonator(period: float, damping: float) -> Rao:
    """A mass on a spring, which follows slow waves one to one."""
    natural = 2 * np.pi / period
    near = natural * np.exp(damping * np.sinh(np.linspace(-1, 1, 2001) * np.arcsinh(2 / damping)))
    frequencies = np.union1d(np.exp(_LOGS), near)
    ratio = frequencies / natural
    amplitudes = 1 / np.hypot(1 - ratio**2, 2 * damping * ratio)
    return Rao(
        name="response", unit="m", frequencies=Packed(frequencies), amplitudes=Packed(amplitudes)
    )


def masses(rao: Rao, mixing: Array, held: bool = False) -> Array:
    """[sea, 0 or 1, node]: the integrals of RAO² and (ω RAO)² around each node of the grid.

    `mixing` has a row for each sea, with the share of each of the RAO's headings in it.
    With `held`, the RAO keeps its end values outside its range. At forward speed, ω in the second
    is the frequency of encounter in deep water.
    """
    own, nodes = rao.frequencies.array, np.exp(_LOGS)
    low, high = (nodes[0], nodes[-1]) if held else np.clip(own[[0, -1]], nodes[0], nodes[-1])
    ends = np.unique(np.clip(np.r_[own, nodes], low, high))
    at = (ends[:-1] + np.diff(ends) * _GAUSS).ravel()
    widths = np.tile(np.diff(ends) / 2, 2) / at
    node, along = _locate(np.log(at), _LOGS)
    used = np.flatnonzero(mixing.any(axis=0))
    found, headings = np.zeros((len(used), 2, len(_LOGS))), np.array(rao.headings or (180,))
    for row, heading, amplitudes in zip(found, headings[used], rao.grid[used], strict=True):
        met = at - at**2 / GRAVITY * rao.speed * np.cos(np.radians(heading))
        squares = np.interp(at, own, amplitudes) ** 2 * widths
        for order, mass in enumerate((squares, squares * met**2)):
            row[order] += np.bincount(node, mass * (1 - along), len(_LOGS))
            row[order] += np.bincount(node + 1, mass * along, len(_LOGS))
    return np.tensordot(mixing[:, used], found, 1)


def _locate(values: Array, grid: Array) -> tuple[Indices, Array]:
    """On an even grid: the interval of each value, and how far through it."""
    place = np.clip((values - grid[0]) / (grid[1] - grid[0]), 0, len(grid) - 1)
    index = np.minimum(place.astype(np.intp), len(grid) - 2)
    return index, place - index


def _swept(mass: Array, kernel: Array, first: int) -> Array:
    """For each peak i of the table, the sum over m of mass[i + first + m] kernel[m]."""
    if not len(filled := np.flatnonzero(mass)):
        return np.zeros(len(_PEAKS))
    full = np.correlate(mass[filled[0] : filled[-1] + 1], kernel, "full")
    index = _PEAKS + first + len(kernel) - 1 - filled[0]
    return np.where((index >= 0) & (index < len(full)), full.take(index, mode="clip"), 0.0)


class Moments:
    """The tables of several responses, each from a row of `masses`."""

    def __init__(self, rows: Array, spectrum: str, gamma: float) -> None:
        tail = SPECTRA[spectrum].tail
        low, high = np.log(SPECTRA[spectrum].gammas or (gamma, gamma))
        self._logs = np.linspace(low, high, 1 + int(np.ceil((high - low) / _GAMMA_STEP)))
        gammas, near, below = np.exp(self._logs), round(PEAK_REACH / _STEP), round(1 / _STEP)
        plain = plain_shape(np.arange(-below, len(_LOGS) - _PEAKS[0]) * _STEP, tail)
        added = enhancement(np.arange(-near, near + 1, dtype=float) * _STEP, tail, gammas)
        areas = shape_moment(0, tail, gammas)[:, None]

        def table(mass: Array) -> Array:
            peaks = np.array([_swept(mass, kernel, -near) for kernel in added])
            return ((_swept(mass, plain, -below) + peaks) / areas).ravel()

        self._tables = [(table(first), table(second)) for first, second in rows]

    def places(self, peaks: tuple[Peak, ...]) -> list[tuple[Indices, Array]]:
        """The entries of a table, and their weights, that add up to each sea state's moment."""
        places = []
        for peak in peaks:
            column, across = _locate(np.log(2 * np.pi / peak.period), _LOGS[_PEAKS])
            rows: list[tuple[Indices, Array]] = [(column, peak.share)]
            if len(self._logs) > 1:
                row, up = _locate(np.log(peak.gamma), self._logs)
                start = row * len(_PEAKS) + column
                rows = [(start, peak.share * (1 - up)), (start + len(_PEAKS), peak.share * up)]
            for index, share in rows:
                if share.any():
                    places += [(index, share * (1 - across)), (index + 1, share * across)]
        return places

    def at(self, response: int, places: list[tuple[Indices, Array]]) -> tuple[Array, Array]:
        """m0 and m2, for waves of unit variance."""
        first, second = (
            np.sum([table[index] * share for index, share in places], axis=0)
            for table in self._tables[response]
        )
        return first, second
