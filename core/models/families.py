"""Distribution families. A new one is a class and an entry in `FAMILIES`."""

import math
from abc import abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from typing import ClassVar

import numpy as np
from scipy import special

from core.arrays import Array
from core.models.bounded import BOUNDED, Bounded
from core.models.family import Family, Value, normal_log_density, positive, safe_log
from core.parameters import Number


def _log_one_minus_exp(x: Value) -> Array:
    """ln(1 - e^x) for x ≤ 0."""
    with np.errstate(divide="ignore"):
        return np.where(x > -0.7, np.log(-np.expm1(x)), np.log1p(-np.exp(x)))


@dataclass(frozen=True)
class Normal(Family):
    mu: Value
    sigma: Value

    label = "Normal"
    formula = "F(x) = Φ((x − μ) / σ)"
    parameters: ClassVar = {
        "mu": Number("mu", "The mean, μ."),
        "sigma": positive("sigma", "The standard deviation, σ."),
    }
    defaults: ClassVar = {"mu": 8.0, "sigma": 1.0}

    @classmethod
    def resembling(cls, median: float, upper: float) -> Mapping[str, float]:
        return {"mu": median, "sigma": upper - median}

    def to_score(self, x: Value) -> Array:
        return np.subtract(x, self.mu) / self.sigma

    def from_score(self, z: Value) -> Array:
        return self.mu + np.multiply(self.sigma, z)

    def log_density(self, x: Value) -> Array:
        return normal_log_density(self.to_score(x)) - np.log(self.sigma)

    def excess(self, x: Value, side: Value) -> Array:
        z = side * self.to_score(x)
        return self.sigma * (np.exp(normal_log_density(z)) - z * special.ndtr(-z))


@dataclass(frozen=True)
class Lognormal(Family):
    mu: Value
    sigma: Value

    label = "Lognormal"
    formula = "F(x) = Φ((ln x − μ) / σ)"
    parameters: ClassVar = {
        "mu": Number("mu", "The mean of the logarithm, μ."),
        "sigma": positive("sigma", "The standard deviation of the logarithm, σ."),
    }
    defaults: ClassVar = {"mu": 1.0, "sigma": 0.3}

    @classmethod
    def resembling(cls, median: float, upper: float) -> Mapping[str, float]:
        return {"mu": math.log(median), "sigma": math.log(upper / median)}

    def to_score(self, x: Value) -> Array:
        return (safe_log(x) - self.mu) / self.sigma

    def from_score(self, z: Value) -> Array:
        return np.exp(self.mu + self.sigma * z)

    def log_density(self, x: Value) -> Array:
        with np.errstate(invalid="ignore"):
            value = normal_log_density(self.to_score(x)) - np.log(self.sigma) - safe_log(x)
        return np.where(np.greater(x, 0), value, -np.inf)

    def excess(self, x: Value, side: Value) -> Array:
        z = self.to_score(x)
        mean = np.exp(self.mu + self.sigma**2 / 2)
        return side * (mean * special.ndtr(side * (self.sigma - z)) - x * special.ndtr(-side * z))


@dataclass(frozen=True)
class LognormalByMean(Family):
    """As models of the period given wind and waves are published. It is typed in, never fitted."""

    mean: Value
    variation: Value

    label = "Lognormal, by its mean"
    formula = "Lognormal with σ² = ln(1 + variation²) and μ = ln(mean) − σ² / 2"
    parameters: ClassVar = {
        "mean": positive("mean", "The mean of the variable itself."),
        "variation": positive("variation", "The standard deviation over the mean."),
    }
    defaults: ClassVar = {"mean": 8.0, "variation": 0.2}

    @classmethod
    def resembling(cls, median: float, upper: float) -> Mapping[str, float]:
        variance = math.log(upper / median) ** 2
        return {"mean": median * math.exp(variance / 2), "variation": math.expm1(variance) ** 0.5}

    @property
    def _plain(self) -> Lognormal:
        variance = np.log1p(np.square(self.variation))
        return Lognormal(np.log(self.mean) - variance / 2, np.sqrt(variance))

    def to_score(self, x: Value) -> Array:
        return self._plain.to_score(x)

    def from_score(self, z: Value) -> Array:
        return self._plain.from_score(z)

    def log_density(self, x: Value) -> Array:
        return self._plain.log_density(x)

    def excess(self, x: Value, side: Value) -> Array:
        return self._plain.excess(x, side)


@dataclass(frozen=True)
class Weibull(Family):
    scale: Value
    shape: Value
    location: Value = 0.0

    label = "Weibull"
    formula = "F(x) = 1 − exp(−((x − location) / scale)^shape)"
    parameters: ClassVar = {
        "scale": positive("scale", "Stretches the distribution, in the variable's unit."),
        "shape": positive("shape", "The smaller it is, the heavier the upper tail."),
        "location": Number("location", "The lowest possible value; 0 for two parameters."),
    }
    defaults: ClassVar = {"scale": 2.0, "shape": 1.5, "location": 0.0}
    optional = ("location",)

    @classmethod
    def resembling(cls, median: float, upper: float) -> Mapping[str, float]:
        half, tail = -special.log_ndtr([0.0, -1.0])
        shape = math.log(tail / half) / math.log(upper / median)
        return {"scale": float(median / half ** (1 / shape)), "shape": shape}

    def hazard(self, x: Value) -> Array:
        """The cumulative hazard, -ln(1 - F)."""
        with np.errstate(over="ignore"):
            return (np.maximum(x - self.location, 0.0) / self.scale) ** self.shape

    def from_hazard(self, hazard: Value) -> Array:
        return self.location + self.scale * np.power(hazard, 1 / self.shape)

    def to_score(self, x: Value) -> Array:
        return -special.ndtri_exp(-self.hazard(x))

    def from_score(self, z: Value) -> Array:
        return self.from_hazard(-special.log_ndtr(-z))

    def log_density(self, x: Value) -> Array:
        with np.errstate(invalid="ignore"):
            rise = (self.shape - 1) * safe_log((x - self.location) / self.scale)
            value = np.log(self.shape / self.scale) + rise - self.hazard(x)
        return np.where(np.greater(x, self.location), value, -np.inf)

    def excess(self, x: Value, side: Value) -> Array:
        order, hazard = 1 + 1 / self.shape, self.hazard(x)
        mean, offset = self.scale * special.gamma(order), x - self.location
        above = mean * special.gammaincc(order, hazard) - offset * np.exp(-hazard)
        below = -offset * np.expm1(-hazard) - mean * special.gammainc(order, hazard)
        return np.where(np.greater(side, 0), above, below)


@dataclass(frozen=True)
class ExponentiatedWeibull(Family):
    """Proposed for wave heights by Haselsteiner and Thoben (2020)."""

    scale: Value
    shape: Value
    exponent: Value

    label = "Exponentiated Weibull"
    formula = "F(x) = (1 − exp(−(x / scale)^shape))^exponent"
    parameters: ClassVar = {
        "scale": Weibull.parameters["scale"],
        "shape": Weibull.parameters["shape"],
        "exponent": positive("exponent", "The second shape parameter; 1 gives the Weibull."),
    }
    defaults: ClassVar = {"scale": 1.0, "shape": 1.2, "exponent": 3.0}

    @classmethod
    def resembling(cls, median: float, upper: float) -> Mapping[str, float]:
        return {**Weibull.resembling(median, upper), "exponent": 1.0}

    @property
    def _base(self) -> Weibull:
        return Weibull(self.scale, self.shape)

    def to_score(self, x: Value) -> Array:
        return special.ndtri_exp(self.exponent * _log_one_minus_exp(-self._base.hazard(x)))

    def from_score(self, z: Value) -> Array:
        return self._base.from_hazard(-_log_one_minus_exp(special.log_ndtr(z) / self.exponent))

    def log_density(self, x: Value) -> Array:
        with np.errstate(invalid="ignore"):
            rise = (self.exponent - 1) * _log_one_minus_exp(-self._base.hazard(x))
            value = np.log(self.exponent) + rise + self._base.log_density(x)
        return np.where(np.greater(x, 0), value, -np.inf)


@dataclass(frozen=True)
class _Spliced(Family):
    """A lognormal up to the shift point, and another distribution above it."""

    mu: Value
    sigma: Value
    shift: Value

    @property
    def body(self) -> Lognormal:
        return Lognormal(self.mu, self.sigma)

    @property
    @abstractmethod
    def tail(self) -> Family: ...

    @property
    def kinks(self) -> Array:
        return np.ravel(self.body.to_score(self.shift))

    def to_score(self, x: Value) -> Array:
        return np.where(x > self.shift, self.tail.to_score(x), self.body.to_score(x))

    def from_score(self, z: Value) -> Array:
        in_tail = z > self.body.to_score(self.shift)
        return np.where(in_tail, self.tail.from_score(z), self.body.from_score(z))

    def log_density(self, x: Value) -> Array:
        return np.where(x > self.shift, self.tail.log_density(x), self.body.log_density(x))

    def excess(self, x: Value, side: Value) -> Array:
        body, tail = self.body, self.tail
        low, high = np.minimum(x, self.shift), np.maximum(x, self.shift)
        in_body, in_tail = body.excess(low, side), tail.excess(high, side)
        above = in_tail + (in_body - body.excess(self.shift, side))
        below = in_body + (in_tail - tail.excess(self.shift, side))
        return np.where(np.greater(side, 0), above, below)


@dataclass(frozen=True)
class Lonowe(_Spliced):
    """Haver's hybrid: the Weibull tail continues the lognormal's distribution and density."""

    label = "Lognormal-Weibull (LoNoWe)"
    formula = "Lognormal(μ, σ) up to the shift point; above it, the Weibull that joins smoothly"
    parameters: ClassVar = {
        **Lognormal.parameters,
        "shift": positive("shift", "The value at which the Weibull tail takes over."),
    }
    defaults: ClassVar = {"mu": 0.8, "sigma": 0.6, "shift": 3.0}

    @classmethod
    def resembling(cls, median: float, upper: float) -> Mapping[str, float]:
        return {**Lognormal.resembling(median, upper), "shift": upper}

    @property
    def tail(self) -> Weibull:
        z = np.clip(self.body.to_score(self.shift), -30, 30)
        hazard = -special.log_ndtr(-z)
        shape = np.exp(normal_log_density(z) + hazard) / (self.sigma * hazard)
        return Weibull(self.shift / hazard ** (1 / shape), shape)

    @property
    def implied(self) -> Mapping[str, Value]:
        return {"Weibull scale": self.tail.scale, "Weibull shape": self.tail.shape}


@dataclass(frozen=True)
class LognormalExponential(_Spliced):
    """For seas whose rarest storms, such as hurricanes, are of another kind than the rest.

    The tail has a scale of its own, so the density steps at the shift point.
    """

    scale: Value

    label = "Lognormal with a storm tail"
    formula = "Lognormal(μ, σ) up to the shift point; above it, 1 − F ∝ exp(−(x − shift) / scale)"
    parameters: ClassVar = {
        **Lognormal.parameters,
        "shift": positive("shift", "The value at which the exponential tail takes over."),
        "scale": positive("scale", "The mean excess over the shift point."),
    }
    defaults: ClassVar = {**Lonowe.defaults, "scale": 1.0}

    @classmethod
    def resembling(cls, median: float, upper: float) -> Mapping[str, float]:
        return {**Lonowe.resembling(median, upper), "scale": upper - median}

    @property
    def tail(self) -> Weibull:
        hazard = -special.log_ndtr(-np.clip(self.body.to_score(self.shift), -30, 30))
        return Weibull(self.scale, 1.0, self.shift - self.scale * hazard)


BY_MEAN = "lognormal-by-mean"
FAMILIES: dict[str, type[Family]] = {
    "weibull": Weibull,
    "exponentiated-weibull": ExponentiatedWeibull,
    "lognormal": Lognormal,
    "lonowe": Lonowe,
    "lognormal-exponential": LognormalExponential,
    "normal": Normal,
    BOUNDED: Bounded,
    BY_MEAN: LognormalByMean,
}
