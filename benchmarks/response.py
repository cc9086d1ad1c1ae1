"""The long-term response, for a synthetic RAO of 73 headings and 61 frequencies."""

from collections.abc import Iterator
from functools import partial
from importlib.util import find_spec

import numpy as np
from scipy import optimize, special

from benchmarks.harness import Row, seconds, within
from core.arrays import Packed
from core.design.assessment import assess
from core.design.settings import DesignCheck
from core.files.site_file import library
from core.frozen import replace
from core.levels import Level
from core.raos.rao import Rao

SITE, CHECK = library()["north-atlantic"], DesignCheck(source="rao", level=Level(100.0))
OMEGA, HEADINGS = np.linspace(0.05, 2.0, 61), np.arange(73) * 360 / 73
RATIO = OMEGA * 11 / (2 * np.pi)
AMPLITUDES = np.outer(
    0.1 + np.abs(np.sin(np.radians(HEADINGS))), RATIO**2 / np.hypot(1 - RATIO**2, 0.2 * RATIO)
) * np.exp(-(OMEGA**2))
RAO = Rao(
    name="roll",
    frequencies=Packed(OMEGA),
    headings=tuple(HEADINGS.tolist()),
    amplitudes=Packed(AMPLITUDES),
)
BEAM, FINE = 18, np.linspace(0.05, 2.0, 241)


def _scatter_diagram() -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Hs as a column, Tp as a row, and the cells' probabilities: 0.25 m by 0.25 s."""
    (part,), heights, periods = SITE.components, np.arange(0.75, 25, 0.25), np.arange(2, 22, 0.25)
    hs, tz = heights[1:, None] - 0.125, periods[1:] - 0.125
    given = np.diff(special.ndtr(part.conditional.at(hs).to_score(periods)))
    return hs, tz / 0.7777, -np.diff(part.marginal.at().survival(heights))[:, None] * given


def _by_snoopy(rows: list[int]) -> float:
    """Its moments are found once for each period, and scaled by Hs."""
    from Snoopy import Spectral, Statistics

    hs, tp, mass = _scatter_diagram()
    module = np.array([np.interp(FINE, OMEGA, row) for row in AMPLITUDES])[:, :, None]
    angles, origin = np.radians(HEADINGS), [0.0, 0.0, 0.0]
    rao = Spectral.Rao(
        w=FINE, b=angles, module=module, phase=0 * module, refPoint=origin, waveRefPoint=origin[:2]
    )
    seas = [Spectral.SeaState(Spectral.Jonswap(1, t, 3.3, angles[n])) for n in rows for t in tp]
    moments = Spectral.SpectralMoments(seas, rao, num_threads=1)
    m0, m2 = (np.reshape(m, (len(rows), 1, -1)) for m in (moments.getM0s(), moments.getM2s()))
    columns = 4.004 * hs * np.sqrt(m0), 2 * np.pi * np.sqrt(m0 / m2), mass / len(rows)
    long_term = Statistics.LongTermSpectral(
        *(each.ravel() for each in np.broadcast_arrays(*columns)), dss=10_800
    )
    return float(long_term.rp_to_x(100))


def _by_plain_grid(rows: list[int]) -> float:
    hs, tp, mass = _scatter_diagram()

    def shape(x: np.ndarray) -> np.ndarray:
        bump = np.exp(-0.5 * ((x - 1) / np.where(x < 1, 0.07, 0.09)) ** 2)
        return x**-5 * np.exp(-1.25 / x**4) * 3.3**bump

    x, scale = np.geomspace(0.3, 50, 2000), tp[:, None] / (2 * np.pi)
    spectra = shape(FINE * scale) * scale / np.trapezoid(shape(x), x)
    squares = np.array([np.interp(FINE, OMEGA, AMPLITUDES[n]) for n in rows])[:, None] ** 2
    m0, m2 = (np.trapezoid(squares * spectra * FINE**k, FINE)[:, None] for k in (0, 2))
    peaks, variance = 10_800 * np.sqrt(m2 / m0) / (2 * np.pi), m0 * hs**2 / 16

    def miss(level: float) -> float:
        beyond = -np.expm1(-peaks * np.exp(-(level**2) / (2 * variance)))
        return np.log(np.sum(mass * beyond) / len(rows) / SITE.target(CHECK.level))

    return optimize.brentq(miss, 1, 60, rtol=1e-5)


def measure() -> Iterator[Row]:
    others = {"a plain NumPy grid": _by_plain_grid}
    if find_spec("Snoopy"):
        others["snoopy-bv"] = _by_snoopy
    for task, check, rows, goal in (
        ("one heading", replace(CHECK, heading_degrees=RAO.headings[BEAM]), [BEAM], 0.1),
        ("73 headings", CHECK, list(range(73)), 2),
    ):
        ours = partial(assess, SITE, check, RAO)
        value, beside = ours().design.value, []
        for name, other in others.items():
            apart = abs(other(rows) / value - 1)
            beside.append(f"{name}: {seconds(partial(other, rows)):.2g} s, {apart:.2%} apart")
        yield within(f"Long-term response, {task} ({'; '.join(beside)})", seconds(ours), goal)
