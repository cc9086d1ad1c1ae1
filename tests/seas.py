"""Synthetic records with storms, whose return values are known."""

import numpy as np
from scipy import signal, special

from core.arrays import Packed
from core.frozen import replace
from core.records.record import Record, Series
from core.variables import Variable

FIFTY_YEARS = float(-special.ndtri(1 / (50 * 2922)))


def persistent(rng, hours, count):
    """Normal scores of 3-hour states, whose correlation falls to 1/e in so many hours."""
    kept = np.exp(-3 / hours)
    return signal.lfilter([np.sqrt(1 - kept**2)], [1, -kept], rng.normal(size=count + 300))[300:]


def weibull_tail(scores):
    return 0.6 + 2.2 * (-special.log_ndtr(-scores)) ** (1 / 1.4)


def heavy_tail(scores):
    return np.exp(0.2 + 0.47 * scores)


def light_tail(scores):
    return 0.3 + 14 * -np.expm1(-0.14 * (-special.log_ndtr(-scores)) ** 0.8)


def periods(heights, scores):
    """Never steeper than T = 3.2·√Hs, and skewed toward long swell."""
    return 3.2 * np.sqrt(heights) + 3 * np.exp(-0.08 * heights + 0.4 * scores)


def sea(climate, seed, years=10, symbol="Tp"):
    rng, count = np.random.default_rng(seed), round(2922 * years)
    heights = climate(persistent(rng, 40, count))
    series = (
        Series(Variable("Hs", "height", "m"), "hs", Packed(heights)),
        Series(
            Variable(symbol, "period", "s"),
            "t",
            Packed(periods(heights, persistent(rng, 20, count))),
        ),
    )
    return Record(
        name="Synthetic", state_hours=3.0, series=series, times=Packed(3.0 * np.arange(count))
    )


def winds(heights, scores):
    """Near that of a grown sea in storms; low seas may be swell under a calm."""
    usual = 5.6 * heights**0.6
    return usual * (-special.log_ndtr(-scores) / np.log(2)) ** (1 / (2.4 + 0.9 * heights))


def with_wind(record, values):
    wind = Series(Variable("U", "wind speed", "m/s"), "U10", Packed(values))
    return replace(record, series=(*record.series, wind))


def windy_sea(climate, seed, years=10):
    """Its Hs is that of `sea`, and the wind follows from it."""
    record = sea(climate, seed, years)
    heights = record.y.values.array
    scores = persistent(np.random.default_rng([seed, 1]), 12, len(heights))
    return with_wind(record, winds(heights, scores))
