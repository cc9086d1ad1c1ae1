"""An S-N curve, and the damage that Rayleigh stress ranges do by it."""

from functools import lru_cache
from typing import Annotated

import numpy as np
from scipy import special

from core.arrays import Array
from core.errors import InputError
from core.frozen import Frozen
from core.parameters import Number

LIFE = Number(
    "Design life", "The time in service, times any design fatigue factor.", "years", 0, 1e5, True
)
FACTOR = Number(
    "Factor to stress",
    "The stress for each unit of the response, in the S-N curve's unit, with any stress "
    "concentration. Only a response that is a stress can do without it.",
    low=0,
    exclusive=True,
    blank="not given",
)
SLOPE = Number("S-N slope", "The m of N = K / S^m, where S is the stress range.", low=1, high=30)
LOG_K = Number(
    "log K",
    "The base-10 logarithm of K, before any knee. With the slope 3, 12.164 is a detail that takes "
    "2 million ranges of 90 MPa.",
    low=-20,
    high=200,
)
KNEE = Number(
    "Knee",
    "The number of cycles beyond which the second slope holds, such as 1e7.",
    "cycles",
    1e3,
    1e12,
    blank="one slope",
)
SECOND_SLOPE = Number("Second slope", "The m beyond the knee.", low=1, high=60, blank="one slope")
# ln of the ranges' scale over the knee's range. Beyond ±5, only one of the slopes counts.
_ABOUT_KNEE = np.linspace(-5, 5, 5001)


class Fatigue(Frozen, frozen=True, kw_only=True):
    """What a fatigue check adds to a response."""

    life: Annotated[float, LIFE] = 25.0
    factor: Annotated[float | None, FACTOR] = None
    slope: Annotated[float, SLOPE] = 3.0
    log_k: Annotated[float, LOG_K] = 12.164
    knee: Annotated[float | None, KNEE] = None
    second_slope: Annotated[float | None, SECOND_SLOPE] = None

    def require_a_curve(self) -> None:
        """Not checked when it is made, as a form gets these fields one at a time."""
        if self.knee and not self.second_slope:
            raise InputError("an S-N curve with a knee needs its second slope", "second_slope")
        if self.second_slope and not self.knee:
            raise InputError("a second slope needs the cycles at its knee, such as 1e7", "knee")
        if self.second_slope and self.second_slope < self.slope:
            raise InputError(
                f"the second slope is for the small ranges beyond the knee, and must be at least "
                f"the first, {self.slope:g}",
                "second_slope",
            )

    @property
    def curve_text(self) -> str:
        text = f"S-N curve: slope {self.slope:g}, log K = {self.log_k:.10g}"
        if self.knee:
            text += f", and slope {self.second_slope:g} beyond {self.knee:,.0f} cycles"
        strength = 10 ** ((self.log_k - np.log10(2e6)) / self.slope)
        return f"{text}. Its first slope takes 2 million stress ranges of {strength:.3g}."

    def log_damage(self, log_scale: Array) -> Array:
        """ln of a cycle's mean damage, where P(S > s) = exp(-(s / scale)²)."""
        log_k = self.log_k * np.log(10)
        if not (self.knee and self.second_slope):
            return self.slope * log_scale + (special.gammaln(1 + self.slope / 2) - log_k)
        above = log_scale - (log_k - np.log(self.knee)) / self.slope
        near = np.clip(above, _ABOUT_KNEE[0], _ABOUT_KNEE[-1])
        found = np.interp(near, _ABOUT_KNEE, _two_slopes(self.slope, self.second_slope))
        beyond = (above - near) * np.where(above > 0, self.slope, self.second_slope)
        return found + beyond - np.log(self.knee)


@lru_cache(maxsize=4)
def _two_slopes(first: float, second: float) -> Array:
    """Tabulated, as incomplete gamma functions are slow. It is in units of the knee's damage."""
    knee, (high, low) = np.exp(-2 * _ABOUT_KNEE), (1 + first / 2, 1 + second / 2)
    large = np.exp(first * _ABOUT_KNEE) * special.gamma(high) * special.gammaincc(high, knee)
    small = np.exp(second * _ABOUT_KNEE) * special.gamma(low) * special.gammainc(low, knee)
    return np.log(large + small)
