"""The table of wave spectra.

Each is a sum of peaks of the shape x^-n exp(-n/4 x^-4) γ^r, where x = ω / ωp. Every peak is scaled
by integration, so the variance is Hs² / 16 at any γ.
"""

import dataclasses
import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

import numpy as np

from core.arrays import Array
from core.models.waves import GRAVITY
from core.parameters import Choice, Number

USUAL_GAMMA = 3.3
LARGEST_GAMMA = 30.0
# Beyond this distance from the peak in ln x, γ changes nothing.
PEAK_REACH = 0.5


@dataclass(frozen=True, eq=False)
class Peak:
    """For each sea state: the peak's share of the variance, its period and its γ."""

    share: Array
    period: Array
    gamma: Array


@dataclass(frozen=True)
class Spectrum:
    """`peaks` takes Hs in metres, Tp and the user's γ. `tail` is n.

    `gammas` is the range of γ in its peaks, or None if that is the user's γ.
    """

    label: str
    peaks: Callable[[Array, Array, float], tuple[Peak, ...]]
    gammas: tuple[float, float] | None
    tail: int = 5


def plain_shape(logs: Array, tail: int) -> Array:
    """The density in ln x without γ, before it is scaled."""
    return np.exp((1 - tail) * logs - tail / 4 * np.exp(-4 * logs))


def enhancement(logs: Array, tail: int, gammas: Array) -> Array:
    """What γ adds to that density, a row for each γ, with JONSWAP's widths 0.07 and 0.09."""
    nearness = np.exp(-0.5 * (np.expm1(logs) / np.where(logs < 0, 0.07, 0.09)) ** 2)
    return plain_shape(logs, tail) * np.expm1(np.log(gammas)[:, None] * nearness)


@cache
def _shape_moments(order: int, tail: int) -> tuple[Array, Array]:
    gammas, logs = np.geomspace(1, LARGEST_GAMMA, 400), np.linspace(-PEAK_REACH, PEAK_REACH, 401)
    power = (tail - order - 1) / 4
    added = enhancement(logs, tail, gammas) @ np.exp(order * logs) * (logs[1] - logs[0])
    return gammas, math.gamma(power) / 4 / (tail / 4) ** power + added


def shape_moment(order: int, tail: int, gamma: Array) -> Array:
    """The integral of x^order times the shape."""
    return np.interp(gamma, *_shape_moments(order, tail))


def _jonswap(height: Array, period: Array, gamma: float | Array) -> tuple[Peak, ...]:
    ones = np.ones_like(period)
    return (Peak(ones, period, gamma * ones),)


def _by_dnv_rule(height: Array, period: Array, _: float) -> tuple[Peak, ...]:
    """DNV-RP-C205's γ = exp(5.75 - 1.15 Tp / √Hs), from 1 to 5, for Hs in m and Tp in s."""
    gamma = np.clip(np.exp(5.75 - 1.15 * period / np.sqrt(height)), 1, 5)
    return _jonswap(height, period, gamma)


def _torsethaugen(height: Array, period: Array, _: float) -> tuple[Peak, ...]:
    """The simplified form of Torsethaugen and Haver (2004), for Hs in m and Tp in s."""
    developed = 6.6 * np.cbrt(height)
    is_wind = period <= developed
    span = np.where(is_wind, developed - 2 * np.sqrt(height), 25 - developed)
    away = np.minimum(np.abs(period - developed) / np.maximum(span, 1e-9), 1)
    least, width = np.where(is_wind, 0.7, 0.6), np.where(is_wind, 0.5, 0.3)
    ratio = least + (1 - least) * np.exp(-((away / width) ** 2))
    steepness = np.where(is_wind, ratio * height / period**2, height / developed**2)
    gamma = 35 * (2 * np.pi / GRAVITY * steepness) ** (6 / 7) * np.where(is_wind, 1, 1 + 6 * away)
    rest = np.maximum(1 - ratio**2, 1e-30)
    second = np.where(is_wind, developed + 2, 6.6 * np.cbrt(np.sqrt(rest) * height))
    return (
        Peak(ratio**2, period, np.clip(gamma, 1, LARGEST_GAMMA)),
        Peak(rest, second, np.ones_like(period)),
    )


SPECTRA = {
    "jonswap": Spectrum("JONSWAP", _jonswap, None),
    "jonswap-dnv": Spectrum("JONSWAP with DNV's rule for γ", _by_dnv_rule, (1, 5)),
    "pierson-moskowitz": Spectrum("Pierson-Moskowitz", lambda h, t, _: _jonswap(h, t, 1), (1, 1)),
    "torsethaugen": Spectrum("Torsethaugen", _torsethaugen, (1, LARGEST_GAMMA), tail=4),
}

SPECTRUM = Choice(
    "Spectrum",
    "The wave spectrum of every sea state.",
    lambda: {key: spectrum.label for key, spectrum in SPECTRA.items()},
)
GAMMA = Number(
    "Peak factor γ", "JONSWAP's peak enhancement; 1 is Pierson-Moskowitz.", low=1, high=20
)


OWN_SPECTRUM = Choice(
    "Own spectrum",
    "In place of the site's spectrum, here alone.",
    lambda: {"": "The site's", **SPECTRUM.options()},
)
OWN_GAMMA = dataclasses.replace(
    GAMMA, label="Own γ", help="In place of the site's γ, here alone.", blank="the site's"
)


def spectrum_text(spectrum: str, gamma: float) -> str:
    chosen = SPECTRA[spectrum]
    return chosen.label if chosen.gammas else f"{chosen.label} with γ = {gamma:g}"
