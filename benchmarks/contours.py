"""Contours and their evaluation, beside virocon."""

import multiprocessing
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from benchmarks.harness import Row, seconds, within
from core.contours.compute import compute_contour
from core.contours.contour import Contour
from core.contours.convex_exact import forget_solved
from core.contours.spec import ContourSpec
from core.evaluation.adjust import adjust
from core.evaluation.evaluate import evaluate
from core.files.project_file import read_project
from core.files.site_file import library
from core.results.contours import comparison
from core.results.tasks import Cache
from resources import FOLDER

SITE = "west-shetland-total"
TARGET = 3 / (25 * 365.25 * 24)


def _peak_megabytes() -> float:
    """Of this process alone; getrusage would count what its parent held."""
    if sys.platform != "linux":
        return float("nan")
    return int(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0]) / 1000


def _alone(work, *arguments):
    """In a fresh process, so that its peak memory is its own."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(work, *arguments).result()


def _virocon_model(key):
    import virocon

    height, period = library()[key].components[0].distributions

    def dependence(name):
        ours = period.parameters[name]
        return virocon.DependenceFunction(lambda x, unused=0: ours(x))

    scale, shape, location = height.parameters.values()
    conditional = {
        "distribution": virocon.LogNormalDistribution(),
        "conditional_on": 0,
        "parameters": {name: dependence(name) for name in ("mu", "sigma")},
    }
    marginal = {"distribution": virocon.WeibullDistribution(scale, shape, location)}
    return virocon.GlobalHierarchicalModel([marginal, conditional])


def _virocon_direct_sampling():
    import virocon

    model, start = _virocon_model(SITE), time.perf_counter()
    points = virocon.DirectSamplingContour(model, TARGET, deg_step=1).coordinates
    return time.perf_counter() - start, _peak_megabytes(), points[:, ::-1]


def _virocon_highest_density():
    import virocon

    model = _virocon_model("north-atlantic")
    return seconds(lambda: virocon.HighestDensityContour(model, TARGET), repeats=1)


def _monte_carlo():
    spec = ContourSpec(method="convex", solver="monte-carlo", samples=1_000_000)
    return seconds(lambda: compute_contour(library()[SITE], spec)), _peak_megabytes()


def _exact():
    forget_solved()
    return [compute_contour(library()[SITE], ContourSpec(method=m)) for m in ("convex", "buffered")]


def _faster(task, ours, theirs, times):
    measured = f"{ours:.3g} s, {theirs / ours:,.0f} times faster"
    return Row(task, measured, f"{times:,} times", theirs / ours >= times, f"{theirs:.3g} s")


def _exceedance(points):
    bounds = evaluate(library()[SITE], Contour((points,)), TARGET).bounds
    return bounds.ratios[1]


def measure():
    theirs, their_memory, their_points = _alone(_virocon_direct_sampling)
    yield _faster("Exact convex and buffered contours", seconds(_exact, 9), theirs, 1200)
    ratio = _exceedance(_exact()[0].points)
    their_ratio = f"{_exceedance(their_points):.2f}"
    yield Row(
        "Convex contour's exceedance / target", f"{ratio:.4f}", "1.001", ratio <= 1.001, their_ratio
    )
    taken, memory = _alone(_monte_carlo)
    yield _faster("Monte Carlo convex contour, a million samples", taken, theirs, 100)
    yield Row(
        "Its peak memory", f"{memory:.0f} MB", "300 MB", memory < 300, f"{their_memory:.0f} MB"
    )

    spec = ContourSpec(method="highest-density")
    taken = seconds(lambda: compute_contour(library()["north-atlantic"], spec), 9)
    yield _faster("Highest-density contour", taken, _alone(_virocon_highest_density), 40)

    site = library()[SITE]
    iform = compute_contour(site, ContourSpec())
    yield within(
        "All four measures, 360 points", seconds(lambda: evaluate(site, iform, TARGET)), 0.5
    )
    yield within("Adjusting to the target", seconds(lambda: adjust(site, ContourSpec())), 2)
    study = read_project(FOLDER / "examples" / "eskeland-study.seacontour")
    taken = seconds(lambda: comparison(study, Cache()), repeats=1)
    yield within("Eskeland's study: 63 contours evaluated and adjusted", taken, 12)
