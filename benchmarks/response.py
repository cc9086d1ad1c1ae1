"""The long-term response: for a synthetic RAO of 73 headings and 61 frequencies, and real ones."""

import time
from collections.abc import Iterator
from functools import partial
from importlib.util import find_spec
from pathlib import Path

import numpy as np
from scipy import optimize, special

from benchmarks.contours import _alone, _peak_megabytes
from benchmarks.design import fitted_project, report_seconds
from benchmarks.harness import Row, real_data, seconds, within
from benchmarks.window import _on_a_display
from core.arrays import Packed
from core.design.assessment import assess
from core.design.check import solve
from core.design.settings import DesignCheck
from core.files.site_file import library
from core.frozen import replace
from core.levels import Level
from core.progress import silent
from core.project import edits
from core.project.completing import study_of
from core.project.project import CheckEntry, Project
from core.raos.rao import Rao
from core.raos.reading import inspect_rao_file
from core.records.options import ReadOptions
from core.records.reading import read_record
from core.results.checks import design_check
from core.results.questions import ready
from core.results.tasks import Cache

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


def _scatter_diagram(step: float = 0.25) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Hs as a column, Tp as a row, and the cells' probabilities. `step` is in m and in s."""
    (part,), heights, periods = SITE.components, np.arange(0.75, 25, step), np.arange(2, 22, step)
    hs, tz = heights[1:, None] - step / 2, periods[1:] - step / 2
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


def _by_fine_grid(rows: list[int]) -> float:
    """The reference: plain NumPy, which shares no code with either."""
    hs, tp, mass = _scatter_diagram(0.05)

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


def _beside_snoopy(task: str, check: DesignCheck, rows: list[int], times: int) -> Iterator[Row]:
    """snoopy-bv gives the return value alone. Ours has its warnings, and then its pictures too."""
    works = [
        lambda: solve(SITE, check, RAO, [check.level], silent).values[0],
        partial(_by_snoopy, rows),
        partial(assess, SITE, check, RAO),
    ]
    exact = _by_fine_grid(rows)
    ours, theirs = (abs(work() / exact - 1) for work in works[:2])
    # In turns, so that a busy moment hits all.
    turns = [[seconds(work) for work in works] for _ in range(40 // times)]
    taken, other, whole = np.median(turns, axis=0)
    yield Row(
        f"Long-term response, {task} (snoopy-bv: {other:.2g} s; our whole check: {whole:.2g} s)",
        f"{taken:.2g} s, {other / taken:.2g} times faster",
        f"{times} times" if times > 1 else "faster",
        other > times * taken,
    )
    yield Row(f"Its error (snoopy-bv: {theirs:.2%})", f"{ours:.2%}", "no larger", ours <= theirs)


def _with_check(folder: Path, record: Path, rao: str, **settings: float) -> Project:
    project = fitted_project(read_record([folder / record], ReadOptions()))
    site, rao_id = project.sites[0], project.next_id
    project = edits.with_rao(project, inspect_rao_file(folder / "rao" / rao).read())
    check = DesignCheck(source="rao", level=study_of(project).level(site.site), **settings)
    return edits.with_checks(project, site.id, [CheckEntry(check=check, rao=rao_id, band=True)])


def _buoy_project(folder: Path) -> Project:
    return _with_check(folder, Path("benchmark", "A.txt"), "B22_roll.rao")


def _buoy_check(folder: Path) -> tuple[float, float]:
    """With the contours that it is set against, and the site's 100 refits."""
    project = ready(_buoy_project(folder))
    entry = project.sites[0].checks[0]
    taken = seconds(lambda: design_check(project, entry, Cache()).complete(), repeats=1)
    return taken, _peak_megabytes()


def _buoy_report(folder: Path) -> float:
    return report_seconds(_buoy_project(folder))


def _drag(folder: str) -> None:
    """The median and the longest time from a move of the mouse to the painted answer."""
    from PySide6.QtCore import QPoint, Qt
    from PySide6.QtTest import QTest
    from PySide6.QtWidgets import QApplication

    from app.start import new_window
    from tests.driver import settle, spin

    record = Path("long", "celtic_sea_1990_2020.csv.gz")
    project = _with_check(Path(folder), record, "B22_roll.rao", bow=0.0)
    site = project.sites[0]
    stated = replace(site.site, directions="cartesian-towards")
    window = new_window(QApplication([]))
    window.frame.show()
    window.document.reset(edits.updated(project, site.id, site=stated))
    view = window.show_tab("Design check").view
    settle(window)
    plot, times = view.plots["bearing"], []
    port = plot.view.viewport()

    def at(degrees: int) -> QPoint:
        angle = np.radians(degrees)
        return port.rect().center() + QPoint(int(150 * np.sin(angle)), int(-150 * np.cos(angle)))

    QTest.mousePress(port, Qt.MouseButton.LeftButton, pos=at(0))
    for degrees in range(10, 360, 5):
        QTest.qWait(20)
        began, before = time.perf_counter(), (plot.figure, view.answer.context.text())
        QTest.mouseMove(port, at(degrees))
        while plot.figure is before[0] or view.answer.context.text() == before[1]:
            spin()
        spin()
        times.append(time.perf_counter() - began)
    QTest.mouseRelease(port, Qt.MouseButton.LeftButton, pos=at(355))
    began = time.perf_counter()
    while "provisional" in view.answer.headline.text():
        QTest.qWait(2)
    print(np.median(times), max(times), time.perf_counter() - began)
    window.shut_down()


def measure() -> Iterator[Row]:
    if find_spec("Snoopy"):
        one = replace(CHECK, heading_degrees=RAO.headings[BEAM])
        yield from _beside_snoopy("one heading", one, [BEAM], 1)
        yield from _beside_snoopy("73 headings", CHECK, list(range(73)), 5)
    if not (folder := real_data()):
        return
    taken, memory = _alone(_buoy_check, folder)
    yield within("Buoy A's check over all headings, with its band", taken, 3)
    yield Row("Its memory", f"{memory:.0f} MB", "250 MB", memory <= 250)
    yield within("Its pdf report", _alone(_buoy_report, folder), 8)
    code = "import sys; from benchmarks.response import _drag; _drag(sys.argv[1])"
    usual, longest, last = map(float, _on_a_display(code, str(folder))[0].split())
    task = "From a move of a dragged bearing to its painted, provisional answer"
    yield within(f"{task} (longest {longest:.2g} s; the full one {last:.2g} s later)", usual, 0.05)
