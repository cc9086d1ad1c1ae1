"""A linear response's spectral moments m0 and m2, tabulated over the peak period and γ.

The RAO is integrated over its own points onto an even grid in ln ω, so no resonance is too sharp.
On that grid, moving the spectrum's peak is a shift, and the whole table is one correlation.
"""

from functools import lru_cache

import numpy as np

from core.arrays import Array, Indices, Packed
from core.models.spectra import SPECTRA, Peak, enhancement, plain_shape, shape_moment
from core.models.waves import GRAVITY
from core.raos.rao import Rao

LOWEST, HIGHEST = 0.002, 100.0
_STEP = 0.003
_GAMMA_STEP = 0.1
_LOGS = np.arange(np.log(LOWEST), np.log(HIGHEST) + _STEP, _STEP)
_NODES = np.exp(_LOGS)
# The table has peak periods from 0.3 to 300 s, and holds its ends beyond them.
_PEAKS = np.flatnonzero(np.abs(_LOGS - np.log(2 * np.pi / 9.5)) < np.log(31.7))
# The nodes that are transformed come in blocks of this many, which makes the transform quick.
_BLOCK = 256
# Below this share of its largest value, a table holds only the transform's rounding.
_ROUNDING, _TINY = 1e-15, 1e-200
STRONGEST = -1
_GAUSS = 0.5 + np.array([[-0.5], [0.5]]) / np.sqrt(3)


def resonator(period: float, damping: float) -> Rao:
    """A mass on a spring, which follows slow waves one to one."""
    natural = 2 * np.pi / period
    near = natural * np.exp(damping * np.sinh(np.linspace(-1, 1, 2001) * np.arcsinh(2 / damping)))
    frequencies = np.union1d(_NODES, near)
    ratio = frequencies / natural
    amplitudes = 1 / np.hypot(1 - ratio**2, 2 * damping * ratio)
    return Rao(
        name="response", unit="m", frequencies=Packed(frequencies), amplitudes=Packed(amplitudes)
    )


def masses(rao: Rao, mixing: Array) -> Array:
    """[sea, 0 or 1, node]: the integrals of RAO² and (ω RAO)² around each node of the grid.

    `mixing` has a row for each sea, with the share of each of the RAO's headings in it.
    At forward speed, ω in the second is the frequency of encounter in deep water.
    """
    own = rao.frequencies.array
    low, high = np.clip(own[[0, -1]], _NODES[0], _NODES[-1])
    ends = np.unique(np.r_[own.clip(low, high), _NODES[(low < _NODES) & (high > _NODES)]])
    at = (ends[:-1] + np.diff(ends) * _GAUSS).ravel()
    widths = np.tile(np.diff(ends) / 2, 2) / at
    node, along = _locate(np.log(at), _LOGS)
    first, last = node.min(initial=len(_LOGS) - 2), node.max(initial=0) + 2
    places, parts = np.r_[node, node + 1] - first, np.array([1 - along, along]) * widths
    used, headings = np.flatnonzero(mixing.any(axis=0)), np.array(rao.headings or (180,))
    found = np.zeros((len(used), 2, max(last - first, 0)))
    for row, heading, amplitudes in zip(found, headings[used], rao.grid[used], strict=True):
        met = at - at**2 * (rao.speed * np.cos(np.radians(heading)) / GRAVITY)
        squares = np.interp(at, own, amplitudes) ** 2 * parts
        row[:] = [np.bincount(places, each.ravel()) for each in (squares, squares * met**2)]
    mixed = np.zeros((len(mixing), 2, len(_LOGS)))
    mixed[..., first:last] = np.tensordot(mixing[:, used], found, 1)
    return mixed


def masses_beyond(rao: Rao) -> Array:
    """Like `masses`: for an RAO of 1 below this one's frequencies, and for one above them."""
    low, high = np.log(rao.frequencies.array[[0, -1]].clip(LOWEST / 2))
    widths = np.clip(np.array([low - _LOGS, _LOGS - high]) + _STEP / 2, 0, _STEP)
    return np.stack([widths, widths * _NODES**2], axis=1)


def _locate(values: Array, grid: Array) -> tuple[Indices, Array]:
    """On an even grid: the interval of each value, and how far through it."""
    place = np.clip((values - grid[0]) / (grid[1] - grid[0]), 0, len(grid) - 1)
    index = np.minimum(place.astype(np.intp), len(grid) - 2)
    return index, place - index


@lru_cache(maxsize=8)
def _kernels(spectrum: str, gamma: float, first: int, count: int) -> tuple[Array, Array]:
    """The tables' ln γ, and for each the spectrum's shape, transformed for a correlation with so
    many nodes from the first. It is long enough not to wrap round.
    """
    tail = SPECTRA[spectrum].tail
    low, high = np.log(SPECTRA[spectrum].gammas or (gamma, gamma))
    logs = np.linspace(low, high, 1 + int(np.ceil((high - low) / _GAMMA_STEP)))
    shifts, gammas = np.arange(1 - len(_PEAKS), count), np.exp(logs)
    ratios = np.maximum((shifts + first - _PEAKS[0]) * _STEP, -2)
    shapes = np.zeros((len(logs), _BLOCK * -(-len(shifts) // _BLOCK)))
    shapes[:, shifts] = plain_shape(ratios, tail) + enhancement(ratios, tail, gammas)
    return logs, np.conj(np.fft.rfft(shapes / shape_moment(0, tail, gammas)[:, None]))


class Moments:
    """The tables of several responses, each from a row of `masses`.

    One more, at `STRONGEST`, has at each period the one with the largest m0.
    """

    def __init__(self, rows: Array, spectrum: str, gamma: float) -> None:
        filled = np.flatnonzero(rows[:, 0].any(axis=0)) // _BLOCK
        first, last = _BLOCK * (filled[[0, -1]] + [0, 1] if len(filled) else np.arange(2))
        self._logs, kernels = _kernels(spectrum, gamma, first, last - first)
        tables = np.empty((2, len(rows) + 1, len(kernels), len(_PEAKS)))
        own, length = tables[:, :-1], 2 * (kernels.shape[1] - 1)
        transformed = np.fft.rfft(rows[..., first:last].swapaxes(0, 1), length)
        for row, kernel in enumerate(kernels):
            own[:, :, row] = np.fft.irfft(transformed * kernel)[..., : len(_PEAKS)]
        np.maximum(own, _ROUNDING * own.max(axis=(2, 3), keepdims=True) + _TINY, out=own)
        tables[:, -1:] = np.take_along_axis(own, own[:1].argmax(axis=1, keepdims=True), 1)
        self._tables = tables.reshape(2, len(rows) + 1, -1)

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

    def at(self, responses: Indices, places: list[tuple[Indices, Array]]) -> Array:
        """m0 and m2, for waves of unit variance.

        `responses` are a column, for a row of results each; or else they go with the sea states.
        """
        is_column = responses.shape[1:] == (1,)
        tables = self._tables.take(responses[:, 0], axis=1) if is_column else self._tables
        total, flat, starts = None, tables.reshape(2, -1), responses * tables.shape[2]
        for index, share in places:
            term = tables.take(index, axis=2) if is_column else flat.take(starts + index, axis=1)
            term *= share
            total = term if total is None else np.add(total, term, out=total)
        assert total is not None
        return total
