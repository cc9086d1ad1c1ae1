"""A synthetic sea with wind and both directions, and fatigue with none of the program."""

from functools import cache

import numpy as np
from scipy import special

from core.arrays import Packed
from core.frozen import replace
from core.records.finding.quantities import WIND, WIND_DIRECTION
from core.records.record import Series, rows_of
from tests.response import plain
from tests.response.simulated import OMEGA, PERIODS, simulated_sea, true_site

YEARS = 10
SEA = simulated_sea(YEARS)
_RNG = np.random.default_rng(5)
WINDS = 4 * SEA.hs**0.9 * np.exp(0.25 * _RNG.normal(size=len(SEA.hs)))
# The waves come from 20° clockwise of the wind, more surely in a strong wind.
TURNS = 20 + _RNG.normal(size=len(WINDS)) * 200 / (2 + WINDS)
HEADINGS = tuple(range(0, 181, 15))


def pattern(angle):
    return 0.3 + np.sin(angle / 2) ** 2


RAO = plain.synthetic_rao(HEADINGS, pattern)


@cache
def windy_site(waves="nautical-from", wind="nautical-from", written=None):
    """The wind's directions may be `written` by another convention than their series says."""
    record, coming = SEA.record(YEARS, waves), SEA.coming - TURNS
    angles = {"cartesian-towards": 270 - coming, "nautical-towards": coming + 180}
    angles = Packed(angles.get(written or wind, coming) % 360)
    more = (
        Series(WIND.variable, "U10", Packed(WINDS), height=10.0),
        Series(WIND_DIRECTION.variable, "Dw", angles, convention=wind),
    )
    return true_site(replace(record, series=(*record.series, *more)))


def with_rows(site, kept):
    return replace(site, record=rows_of(site.record, kept))


def plain_damage(hs, tp, heading, fatigue):
    """Of each sea state if it lasted the whole life, by the incomplete gamma functions."""
    amplitudes = np.interp(OMEGA, plain.OMEGA, plain.oscillator(plain.OMEGA, 11.0, 0.1))
    m0, m2 = (
        np.interp(tp, PERIODS, each) for each in plain.moments(OMEGA, amplitudes, PERIODS, 3.3)
    )
    folded = np.abs((np.asarray(heading) + 180) % 360 - 180)
    power = np.interp(folded, HEADINGS, pattern(np.radians(HEADINGS)) ** 2)
    scale, k = fatigue.factor * 2 * np.sqrt(2 * m0 * power) * hs / 4, 10**fatigue.log_k
    first, second = fatigue.slope, fatigue.second_slope
    bend = (k / fatigue.knee) ** (1 / first) if second else 0
    edge = (bend / scale) ** 2
    each = scale**first / k * special.gamma(1 + first / 2) * special.gammaincc(1 + first / 2, edge)
    if second:
        small = special.gamma(1 + second / 2) * special.gammainc(1 + second / 2, edge)
        each += (scale / bend) ** second / fatigue.knee * small
    return fatigue.life * 8766 * 3600 * np.sqrt(m2 / m0) / (2 * np.pi) * each
