"""From a check's settings to the law of the largest response within each sea state."""

from abc import ABC, abstractmethod
from collections.abc import Iterator

import numpy as np

from core.arrays import Array
from core.design.operations import Range
from core.design.response import response_of
from core.design.settings import DesignCheck
from core.errors import InputError
from core.models.interface import AnySite
from core.models.spectra import SPECTRA
from core.raos.rao import Rao
from core.response import single_waves
from core.response.headings import Seas, seas_for
from core.response.laws import Gumbel, Law, Peaks
from core.response.moments import Moments, masses, resonator
from core.response.periods import convert, waves_of

_ONE_SEA = Seas((None,), np.ones(1), np.ones((1, 1)))
_SHORTEST_PERIOD = 0.3


class ShortTerm(ABC):
    """As a `Response`, it is the median of the largest response, at the worst heading in use."""

    seas = _ONE_SEA
    y_breaks: tuple[float, ...] = ()

    @abstractmethod
    def laws(self, x: Array, y: Array, which: list[int]) -> Iterator[Law]:
        """One for each of these seas. `x` and `y` are flat."""

    @property
    def used(self) -> list[int]:
        return np.flatnonzero(self.seas.shares).tolist()

    def quantiles(self, x: Array, y: Array, share: float) -> Array:
        """A row for each sea in use."""
        return np.array([law.quantile(share) for law in self.laws(x, y, self.used)])

    def exceedance(self, x: Array, y: Array, level: float) -> Array:
        total = np.zeros(len(x))
        for sea, law in zip(self.used, self.laws(x, y, self.used), strict=True):
            total += self.seas.shares[sea] * law.exceedance(level)
        return total

    def __call__(self, x: Array, y: Array) -> Array:
        x, y = np.broadcast_arrays(x, y)
        return self.quantiles(x.ravel(), y.ravel(), 0.5).max(axis=0).reshape(x.shape)

    def bounds(self, x: Range, y: Range) -> Range:
        return np.full_like(x[0], -np.inf), np.full_like(x[0], np.inf)


class Scattered(ShortTerm):
    """A formula or a table, with a Gumbel scatter."""

    def __init__(self, site: AnySite, check: DesignCheck) -> None:
        self.response, self._check = response_of(site, check), check
        self.y_breaks = self.response.y_breaks

    def around(self, values: Array) -> Gumbel:
        return Gumbel.of(values, self._check.scatter or 0, self._check.scatter_about)

    def laws(self, x: Array, y: Array, which: list[int]) -> Iterator[Law]:
        yield self.around(self.response(x, y))


class InWaves(ShortTerm):
    def __init__(self, site: AnySite, check: DesignCheck) -> None:
        self.check, self.depth = check, check.depth or site.water_depth
        self._metres, self._kind = waves_of(site)
        self.spectrum, self.gamma = site.spectrum_with(check.spectrum, check.gamma)
        # A model of storms has the time between them in place of a sea state's duration.
        self.seconds = 3600 * (check.storm_hours if site.event == "storm" else site.state_hours)

    def height(self, y: Array) -> Array:
        return np.maximum(y * self._metres, 1e-30)

    def period(self, x: Array, y: Array, kind: str) -> Array:
        how = self._kind, kind, self.spectrum, self.gamma
        return convert(self.height(y), np.maximum(x, _SHORTEST_PERIOD), *how)


class Linear(InWaves):
    """A Gaussian response, whose peaks are Rayleigh. `held` extends the RAO by its end values."""

    def __init__(
        self, site: AnySite, check: DesignCheck, rao: Rao, seas: Seas, held: bool = False
    ) -> None:
        super().__init__(site, check)
        self.rao, self.seas = rao, seas
        self._moments = Moments(masses(rao, seas.mixing, held), self.spectrum, self.gamma)

    def moments(self, x: Array, y: Array, which: list[int]) -> Iterator[tuple[Array, Array]]:
        """m0 and m2, for waves of unit variance."""
        spectrum = SPECTRA[self.spectrum]
        peaks = spectrum.peaks(self.height(y), self.period(x, y, "Tp"), self.gamma)
        places = self._moments.places(peaks)
        return (self._moments.at(sea, places) for sea in which)

    def laws(self, x: Array, y: Array, which: list[int]) -> Iterator[Law]:
        deviation = self.height(y) / 4
        for first, second in self.moments(x, y, which):
            rate = np.sqrt(second / np.maximum(first, 1e-300)) / (2 * np.pi)
            yield Peaks.of(deviation * np.sqrt(2 * first), 2.0, rate * self.seconds)


class SingleWaves(InWaves):
    def laws(self, x: Array, y: Array, which: list[int]) -> Iterator[Law]:
        height, waves = self.height(y), self.seconds / self.period(x, y, "Tz")
        if self.check.source == "wave-height":
            yield single_waves.heights(height, waves)
        elif self.depth is None:
            raise InputError("give the site's water depth, which the crests depend on", "depth")
        else:
            yield single_waves.crests(height, self.period(x, y, "Tm"), self.depth, waves)


def short_term(
    site: AnySite, check: DesignCheck, rao: Rao | None, every_heading: bool = False
) -> ShortTerm:
    if not check.in_waves:
        return Scattered(site, check)
    if check.source == "resonator":
        return Linear(site, check, resonator(check.natural_period, check.damping), _ONE_SEA)
    if check.source != "rao":
        return SingleWaves(site, check)
    if rao is None:
        raise InputError("there is no RAO yet; open a file, or paste a table", "rao")
    headings = check.heading_degrees, check.heading_weights, check.spreading or None
    return Linear(site, check, rao, seas_for(rao, *headings, every_heading))
