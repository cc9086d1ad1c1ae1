"""The height and the crest of single waves, after Forristall (1978, 2000). Lengths are metres."""

import numpy as np

from core.arrays import Array
from core.models.waves import GRAVITY
from core.response.laws import Peaks

# A site's model has rare seas that are steeper than any real one, where the crests' formula gives
# nonsense. Above an Ursell number of about 1 it turns back, and makes crests lower.
STEEPEST, LARGEST_URSELL = 1 / 7, 1.0


def heights(height: Array, waves: Array) -> Peaks:
    """Forristall (1978): P(H > h) = exp(-(4h / Hs)^2.126 / 8.42), with h in the unit of Hs."""
    return Peaks.of(height / 4 * 8.42 ** (1 / 2.126), 2.126, waves)


def wave_number(period: Array, depth: float) -> Array:
    """k in 1/m from linear dispersion, ω² = gk tanh(kd), for seconds and a depth in metres."""
    deep = (2 * np.pi / period) ** 2 / GRAVITY * depth
    scaled = deep / np.sqrt(np.tanh(deep))
    for _ in range(4):
        tanh = np.tanh(scaled)
        scaled = scaled - (scaled * tanh - deep) / (tanh + scaled * (1 - tanh**2))
    return scaled / depth


def nonlinearity(height: Array, mean_period: Array, depth: float) -> tuple[Array, Array]:
    """Forristall's (2000) steepness and Ursell number, from Hs and depth in m and Tm01 in s."""
    steepness = 2 * np.pi * height / (GRAVITY * mean_period**2)
    return steepness, height / (wave_number(mean_period, depth) ** 2 * depth**3)


def crests(height: Array, mean_period: Array, depth: float, waves: Array) -> Peaks:
    """Forristall's (2000) Weibull law for short-crested seas, in metres; Tm01 is in seconds."""
    steepness, ursell = nonlinearity(height, mean_period, depth)
    steepness, ursell = np.minimum(steepness, STEEPEST), np.minimum(ursell, LARGEST_URSELL)
    scale = 0.3536 + 0.2568 * steepness + 0.08 * ursell
    shape = 2 - 1.7912 * steepness - 0.5302 * ursell + 0.284 * ursell**2
    return Peaks.of(scale * height, shape, waves)
