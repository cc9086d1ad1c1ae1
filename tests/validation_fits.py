"""How the fits meet real records and known truths: `python -m tests.validation_fits DATA`.

It takes some minutes, and rewrites the last part of the validation page.
"""

import sys
from functools import partial
from itertools import starmap
from pathlib import Path

import numpy as np
from scipy import special

from core.contours.compute import compute_contour
from core.contours.spec import ContourSpec
from core.fitting.fit import fit_site
from core.levels import Level
from core.models.counting import storm_peaks
from core.models.recipe import MODEL, Recipe
from core.records.options import ReadOptions
from core.records.reading import read_record
from core.records.record import rows_of
from core.scripting import return_values
from core.uncertainty.bootstrap import contour_band
from tests import seas
from tests.validation import FITS_HEADING, PAGE, table

MODELS = ("auto", "dnv-hs-tz", "omae2020-hs-tz")
# Each record's files, and its Tp over its own period.
RECORDS = {
    "Buoy A": ("benchmark/A*.txt", 1.35),
    "Buoy B": ("benchmark/B*.txt", 1.35),
    "WAVEWATCH III": ("hindcast/ecsades_ww3_ts.csv", 1.0),
    "ERA5": ("hindcast/ERA5*.csv", 1.0),
    "Celtic Sea": ("long/celtic_sea*", 1.2),
    "FIO-ESM": ("long/Exercise1_Site1*", 1.0),
}
CLIMATES = {"Weibull": seas.weibull_tail, "Light": seas.light_tail, "Heavy": seas.heavy_tail}
NATURAL_PERIODS = np.array([3, 4.5, 6, 8, 11, 15, 20, 27])
TRIALS = 20


def responses(periods, heights):
    """Hs itself, and the damping force's deviation in resonators with 10% damping."""
    peaks, share = np.geomspace(0.5, 80, 300), np.geomspace(0.3, 30, 1500)
    width = np.where(share < 1, 0.07, 0.09)
    energy = share**-4 * np.exp(-1.25 * share**-4) * 2 ** np.exp(-(((share - 1) / width) ** 2) / 2)
    found = [heights]
    for natural in NATURAL_PERIODS:
        tuning = np.outer(natural / peaks, share)
        gain = np.sqrt(1 / (1 + 25 * (tuning - 1 / tuning) ** 2) @ energy / energy.sum())
        found.append(heights * np.interp(periods, peaks, gain))
    return np.array(found)


def against_the_whole(record, to_peak, rows, model):
    site, x, y = fit_site(rows_of(record, rows), Recipe(model=model)).site, *columns(record)

    def drawn(level):
        return compute_contour(site, ContourSpec(level=level)).points.T

    def largest(periods, heights):
        return responses(periods * to_peak, heights).max(axis=1)

    seen, (far_x, far_y) = responses(x * to_peak, y), drawn(Level(50))
    misses = [
        largest(*drawn(Level(probability=p))) / np.quantile(seen, 1 - p, 1) for p in (1e-3, 1e-4)
    ]
    return (
        np.mean(np.log(misses) ** 2),
        np.max(far_y / far_x**2) / np.sort(y / x**2)[-3],
        far_x.max() / np.sort(x)[-3],
        np.mean(largest(far_x, far_y) < 0.85 * np.sort(seen)[:, -3]),
    )


def columns(record):
    return record.x.values.array, record.y.values.array


def backtest_row(records, model):
    found = []
    for record, to_peak in records.values():
        later = np.arange(len(record.y.values)) >= len(record.y.values) // 2
        found += [against_the_whole(record, to_peak, rows, model) for rows in (~later, later)]
    squares, steep, long, short = np.transpose(found)
    return [
        f"{np.sqrt(squares.mean()):.3f}",
        f"{steep.max():.2f}",
        f"{long.max():.2f}",
        f"{short.mean():.2f}",
    ]


def coverage_row(name, highest):
    """`highest` gives the ends of the band that a climate's record with some seed has."""
    held, widths = [], []
    for climate in CLIMATES.values():
        low, high = np.transpose([highest(climate, 100 + n) for n in range(TRIALS)])
        truth = climate(seas.FIFTY_YEARS)
        held.append(np.mean((low <= truth) & (truth <= high)))
        widths.append(np.mean(high - low) / truth)
    return [name, *(f"{each:.2f}" for each in (*held, np.mean(held), np.mean(widths)))]


def band_of_waves(model, climate, seed):
    site = fit_site(seas.sea(climate, seed), Recipe(model=model)).site
    return contour_band(site, ContourSpec(level=Level(50), bootstrap=100, points=72)).highest[::2]


def band_with_wind(climate, seed):
    site = fit_site(seas.windy_sea(climate, seed), Recipe(variables=("U10", "hs", "t"))).site
    row = return_values(site, Level(50)).value.rows[0]
    return row.lower, row.upper


def storm_row(record):
    y = record.y.values.array
    seen = np.sort(y[storm_peaks(record)])[-round(record.years_covered)]
    sites = (fit_site(record, Recipe(model=model)).site for model in MODELS)
    found = (s.y_at(-special.ndtri(np.array(s.target(Level(1, count="storms"))))) for s in sites)
    return [f"{seen:.2f}", *(f"{each / seen - 1:+.1%}" for each in found)]


def section(folder):
    records = {
        name: (read_record(sorted(folder.glob(files)), ReadOptions()), to_peak)
        for name, (files, to_peak) in RECORDS.items()
    }
    names = [MODEL.options()[model] for model in MODELS]
    backtests = [[name, *backtest_row(records, m)] for name, m in zip(names, MODELS, strict=True)]
    storms = [[name, *storm_row(record)] for name, (record, _) in records.items()]
    bands = {name: partial(band_of_waves, m) for name, m in zip(names, MODELS, strict=True)}
    coverage = starmap(coverage_row, {**bands, "Automatic, with wind": band_with_wind}.items())
    return f"""{FITS_HEADING}

`python -m tests.validation_fits DATA` writes this part. The records are buoys A and B of the
environmental contour benchmark, and hindcasts or simulations from WAVEWATCH III, ERA5, the Celtic
Sea and FIO-ESM. The automatic model was developed on these, so expect a little worse elsewhere.

### Half a record against the whole

Each half of each record is fitted in turn. Nine structures stand for all: one that feels Hs alone,
and resonators of 3 to 27 s with 10% damping, in JONSWAP seas with γ = 2.

- **Error:** the largest response on the IFORM contours at p = 1e-3 and 1e-4, against the whole
  record's own quantile: the root mean square of the logarithm of their ratio.
- **Steep, long:** the 50-year contour's greatest steepness, and its longest period, over the
  record's third largest: the worst of the twelve fits.
- **Short:** the share of cases in which the 50-year contour gives under 85% of the record's third
  largest response.

{table(["Model", "Error", "Steep", "Long", "Short"], backtests)}

### The band against the truth

How often the 95% band holds the true 50-year Hs, in {TRIALS} synthetic ten-year records with storms
for each kind of tail. The width is relative to the truth. A preset's band also holds the doubt
about the tail's form. The last row is of three variables: the same seas with a wind that follows
them, and the return value over all winds.

{table(["Model", *(f"{name} tail" for name in CLIMATES), "All", "Width"], list(coverage))}

### Counting storms

The 1-year Hs by storms, against the level that one storm a year passed.

{table(["Record", "Seen (m)", *names], storms)}
"""


if __name__ == "__main__":
    written = section(Path(sys.argv[1]))
    before = PAGE.read_text("utf-8").partition(FITS_HEADING)[0]
    PAGE.write_text(f"{before.rstrip()}\n\n{written}", encoding="utf-8")
