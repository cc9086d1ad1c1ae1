"""The conditional extremes model: its bootstrap, and the experiment of Jonathan et al. (2014)."""

from collections.abc import Iterator

import numpy as np

from benchmarks.bands import first_band_seconds
from benchmarks.harness import Row, real_data, seconds, within
from core.arrays import Packed
from core.contours.compute import compute_contour
from core.contours.spec import ContourSpec
from core.extremes.fit import fit_extremes
from core.extremes.settings import ExtremesSettings
from core.files.site_file import library
from core.levels import Level
from core.models.joint import from_scores
from core.records.options import ReadOptions
from core.records.reading import read_record
from core.records.record import Record, Series

_SEEDS = 500
_TRUE_NOSE = np.array([14.272, 9.843])


def _synthetic_peaks(seed: int) -> Record:
    site = library()["haver-nyhus"]
    x, y = from_scores(site, *np.random.default_rng(seed).normal(size=(2, 1000)))
    series = (Series(site.y, "hs", Packed(y)), Series(site.x, "tp", Packed(x)))
    return Record(name="Synthetic peaks", state_hours=3, series=series)


def _nose_row() -> Row:
    settings = ExtremesSettings(peaks_per_year=10, margin_quantile=0.8, dependence_quantile=0.95)
    spec = ContourSpec(method="c4", level=Level(probability=0.001))
    sites = (fit_extremes(_synthetic_peaks(seed), settings).site for seed in range(_SEEDS))
    errors = np.median([compute_contour(site, spec).highest for site in sites], axis=0)
    period, height = errors / _TRUE_NOSE - 1
    return Row(
        f"Error of the median nose of C4, from 1,000 draws, over {_SEEDS} seeds",
        f"Hs {height:+.1%}, T {period:+.1%}",
        "within 3%",
        bool(max(abs(height), abs(period)) <= 0.03),
    )


def measure() -> Iterator[Row]:
    site = fit_extremes(_synthetic_peaks(1), ExtremesSettings(peaks_per_year=30)).site
    spec = ContourSpec(method="c4", level=Level(years=100), bootstrap=100)
    taken = first_band_seconds(site, spec)
    yield within("100 bootstrap refits with C4, on 1,000 peaks", taken, 3)
    yield _nose_row()
    if folder := real_data():
        record = read_record([folder / "hindcast" / "ecsades_ww3_ts.csv"], ReadOptions())
        taken = seconds(lambda: fit_extremes(record, ExtremesSettings()))
        yield within("Storm peaks and conditional extremes fit, ten hourly years", taken, 1)
