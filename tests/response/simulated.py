"""A synthetic sea of any length, and a response run through its rows with none of the program."""

from dataclasses import dataclass

import numpy as np
from scipy import optimize, signal, stats

from core.arrays import Packed
from core.frozen import replace
from core.models.dependence import Dependence
from core.models.distribution import Distribution
from core.records.finding.quantities import WAVE_DIRECTION
from core.records.record import Record, Series
from core.variables import Variable
from tests.response import plain
from tests.sites import site_of

HOURS, ROWS_A_YEAR, STORM_ROWS = 3, 2922, 40
DIRECTION = Variable("Dir", WAVE_DIRECTION.name, "deg")
PERIODS, OMEGA = np.geomspace(1, 40, 300), np.linspace(0.1, 3, 800)


@dataclass
class Sea:
    """`coming` is the compass direction that the waves come from."""

    hs: np.ndarray
    tp: np.ndarray
    coming: np.ndarray

    def record(self, years, convention="nautical-from"):
        """Its first years, with the directions written by this convention."""
        turned = {"nautical-from": self.coming, "cartesian-towards": 270 - self.coming}
        columns = (
            (Variable("Hs", "significant wave height", "m"), self.hs, "auto"),
            (Variable("Tp", "peak period", "s"), self.tp, "auto"),
            (DIRECTION, turned.get(convention, self.coming) % 360, convention),
        )
        rows = round(years * ROWS_A_YEAR)
        return Record(
            name="Synthetic",
            state_hours=HOURS,
            series=tuple(
                Series(variable, variable.symbol, Packed(values[:rows]), convention=own)
                for variable, values, own in columns
            ),
            times=Packed(HOURS * np.arange(rows)),
            direction_column=DIRECTION.symbol,
        )

    def first(self, years):
        return Sea(*(each[: round(years * ROWS_A_YEAR)] for each in vars(self).values()))

    def peaks_above(self, period, factor=1.0):
        """Of the synthetic RAO with this natural period, times a factor for each row."""
        amplitudes = np.interp(OMEGA, plain.OMEGA, plain.oscillator(plain.OMEGA, period, 0.1))
        tables = plain.moments(OMEGA, amplitudes, PERIODS, 3.3)
        m0, m2 = (np.interp(self.tp, PERIODS, each) for each in tables)
        return plain.rayleigh_count(self.hs * factor, m0, m2, 3600 * HOURS)

    def waves_above(self, level):
        """By Forristall (1978)."""
        waves = 3600 * HOURS / (self.tp * plain.tz_over_tp(3.3))
        return waves * np.exp(-((4 * level / self.hs) ** 2.126) / 8.42)

    def level(self, above, years, count):
        """That sea states, or storms, pass once in so many years."""
        blocks = self.hs[: len(self.hs) // STORM_ROWS * STORM_ROWS].reshape(-1, STORM_ROWS)
        starts = np.unique(np.r_[0, STORM_ROWS * np.arange(len(blocks)) + blocks.argmin(axis=1)])

        def miss(level):
            peaks = np.add.reduceat(above(level), starts) if count == "storms" else above(level)
            return np.log(-np.expm1(-peaks).sum() * years * ROWS_A_YEAR / len(self.hs) + 1e-300)

        return optimize.brentq(miss, 0.5, 200, rtol=1e-4)


def true_site(record):
    """The very model that the sea is drawn from, so that no fit blurs a comparison."""
    periods = {"mu": Dependence("power", (1.5, 0.35, 0.5)), "sigma": 0.1}
    parts = (
        (
            share,
            Distribution("weibull", {"scale": 2.2 * size, "shape": 1.5, "location": 0.3 * size}),
            Distribution("lognormal", periods, "Hs"),
        )
        for share, size in ((0.8, 1.0), (0.2, 2 / 3))
    )
    variables = tuple(each.variable for each in record.series[:2])
    return replace(site_of(*parts), variables=variables, state_hours=HOURS, record=record)


def simulated_sea(years, seed=1):
    """Heights are Weibull and persist for about a day. Most seas come from the west. A fifth of the
    five-day spells come from the north, and those are lower by a third.
    """
    rng, rows = np.random.default_rng(seed), years * ROWS_A_YEAR

    def persisting(memory):
        return signal.lfilter([np.sqrt(1 - memory**2)], [1, -memory], rng.normal(size=rows))

    is_north = np.repeat(rng.random(rows // STORM_ROWS + 1) < 0.2, STORM_ROWS)[:rows]
    hs = 0.3 + 2.2 * (-stats.norm.logsf(persisting(0.97))) ** (1 / 1.5)
    hs *= np.where(is_north, 2 / 3, 1)
    tp = np.exp(1.5 + 0.35 * np.sqrt(hs) + 0.1 * persisting(0.9))
    return Sea(hs, tp, (np.where(is_north, 0, 270) + 8 * persisting(0.9)) % 360)
