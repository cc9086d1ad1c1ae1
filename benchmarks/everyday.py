"""Fatigue and weather windows, on 31 hourly years and on ten times as many."""

from collections.abc import Iterator
from functools import partial
from importlib.util import find_spec

import numpy as np

from benchmarks.harness import Row, real_data, seconds, within
from core import scripting as sc
from core.arrays import Packed
from core.design.history import coming_of
from core.models.interface import AnySite
from core.raos.rao import Rao

CHECK = sc.DesignCheck(source="rao", bow=300.0)
CURVE = sc.Fatigue(factor=1.2e-7, knee=1e7, second_slope=5.0)


def _repeated(site: AnySite, times: int) -> AnySite:
    record = site.record
    series = (sc.replace(s, values=Packed(np.tile(s.values.array, times))) for s in record.series)
    hours = record.times.array[0] + np.arange(times * len(record.times))
    return sc.replace(site, record=sc.replace(record, series=tuple(series), times=Packed(hours)))


def _damage(site: AnySite, rao: Rao) -> None:
    coming_of.cache_clear()
    sc.fatigue_damage(site, CHECK, CURVE, rao)


def _windows(site: AnySite) -> list[float]:
    return [each.mean_days for each in sc.weather_windows(site, sc.WindowSettings()).value.months]


def _beside_metocean_stats(site: AnySite, ours: float) -> Row:
    """It takes one month at a time, as its own table of months does."""
    import pandas as pd
    from metocean_stats.stats.general import weather_window_length

    record, means = site.record, []
    heights = pd.Series(record.y.values.array, pd.to_datetime(record.times.array, unit="h"))
    taken = seconds(
        lambda: means.extend(weather_window_length(heights, 2, 24, 1, m)[0] for m in range(1, 13)),
        1,
    )
    apart = np.abs(np.divide(_windows(site), means) - 1)
    task = f"Beside metocean-stats' twelve months, {taken:.3g} s"
    task += f" (the means differ by {apart[:11].max():.2%}, and by {apart[11]:.1%} in December)"
    return Row(task, f"{taken / ours:.0f} times faster", "faster", ours < taken)


def measure() -> Iterator[Row]:
    if not (folder := real_data()):
        return
    options = sc.ReadOptions(direction_convention="cartesian-towards")
    record = sc.read_record([folder / "long" / "celtic_sea_1990_2020.csv.gz"], options)
    site = sc.fit_site(record, sc.Recipe()).site
    longer, rao = _repeated(site, 10), sc.inspect_rao_file(folder / "rao" / "C19_my_10.rao").read()
    for task, work, goal in (
        ("Fatigue at a bow bearing, with two slopes and its band", partial(_damage, rao=rao), 0.3),
        ("Weather windows by month, with a table of 25 limits and lengths", _windows, 0.05),
    ):
        taken, tenfold = (seconds(partial(work, each), 7) for each in (site, longer))
        yield within(task, taken, goal)
        ratio = tenfold / taken
        yield Row("The same on ten times the rows", f"{ratio:.1f} times", "12 times", ratio <= 12)
    if find_spec("metocean_stats"):
        yield _beside_metocean_stats(site, taken)
