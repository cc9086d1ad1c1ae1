"""Reading and fitting the benchmark's buoy A, beside virocon, and how that grows with the rows."""

import importlib.util
import tempfile
import tracemalloc
import warnings
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np

from benchmarks.bands import first_band_seconds
from benchmarks.harness import Row, real_data, seconds, within
from core.contours.spec import ContourSpec
from core.fitting.example import synthetic_record
from core.fitting.fit import fit_site
from core.levels import Level
from core.models.recipe import Recipe
from core.records.reading import read_record

_PRESET = Recipe(model="omae2020-hs-tz")


def _with_virocon(path: Path) -> None:
    import virocon

    with warnings.catch_warnings(action="ignore"):
        model, estimators, _ = virocon.get_OMAE2020_Hs_Tz()
        virocon.GlobalHierarchicalModel(model).fit(
            virocon.read_ec_benchmark_dataset(path), estimators
        )


def _buoy_rows(path: Path) -> Iterator[Row]:
    taken = seconds(lambda: fit_site(read_record([path]), _PRESET))
    task = "Read and fit buoy A (82,805 rows) with the OMAE 2020 preset"
    if importlib.util.find_spec("virocon"):
        theirs = seconds(lambda: _with_virocon(path))
        yield Row(task, f"{taken:.3g} s", "faster than virocon", taken < theirs, f"{theirs:.3g} s")
    else:
        yield within(task, taken, 1.2)
    automatic = seconds(lambda: fit_site(read_record([path]), Recipe()))
    yield within("Read and fit buoy A with the automatic model", automatic, 1)
    site, spec = (
        fit_site(read_record([path]), Recipe()).site,
        ContourSpec(level=Level(50), bootstrap=100),
    )
    yield within("Its 50-year band, of 100 refits", first_band_seconds(site, spec), 3)


def _peak_bytes(work: Callable[[], object]) -> int:
    tracemalloc.start()
    try:
        work()
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


def _write_synthetic(path: Path, rows: int) -> None:
    """The synthetic record repeated, with noise so that its values stay distinct."""
    record, rng = synthetic_record(), np.random.default_rng(1)
    y, x = (
        np.resize(s.values.array, rows) * rng.lognormal(0, 0.02, rows) for s in record.series[:2]
    )
    times = np.datetime64("1900-01-01T00:00") + np.arange(rows).astype("timedelta64[h]")
    lines = (f"{t},{h:.4f},{p:.4f}\n" for t, h, p in zip(times, y, x, strict=True))
    path.write_text("time,Hs (m),Tp (s)\n" + "".join(lines))


def _growth_rows(folder: Path) -> Iterator[Row]:
    paths = [folder / "small.csv", folder / "large.csv"]
    for path, rows in zip(paths, (83_000, 830_000), strict=True):
        _write_synthetic(path, rows)
    for name, recipe in (("a preset", _PRESET), ("the automatic model", Recipe())):
        works = [lambda p=path, r=recipe: fit_site(read_record([p]), r) for path in paths]
        for quantity, measured in (("time", seconds), ("memory", _peak_bytes)):
            small, large = map(measured, works)
            task = f"Ten times the rows (830,000), read and fitted with {name}: {quantity}"
            yield Row(task, f"{large / small:.1f} times", "12 times", large <= 12 * small)


def measure() -> Iterator[Row]:
    if folder := real_data():
        yield from _buoy_rows(folder / "benchmark" / "A.txt")
    with tempfile.TemporaryDirectory() as scratch:
        yield from _growth_rows(Path(scratch))
