"""From a check's settings to the law of the largest response within each sea state."""

import copy
import dataclasses
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from typing import Self

import numpy as np

from core.arrays import Array, Indices
from core.design.history import Compass, compass_of
from core.design.operations import Range
from core.design.response import response_of
from core.design.settings import USUAL_STORM_HOURS, DesignCheck
from core.errors import InputError
from core.models.interface import AnySite
from core.models.spectra import SPECTRA
from core.raos.rao import Rao
from core.response import single_waves
from core.response.directions import HEADING_STEP, HEADINGS, heading_of
from core.response.headings import (
    Seas,
    about_the_bow,
    covers_all_directions,
    headings_text,
    seas_for,
)
from core.response.histograms import Classes
from core.response.laws import Gumbel, Law, Peaks
from core.response.moments import Moments, masses, resonator
from core.response.periods import convert, waves_of

_ONE_SEA = Seas((None,), np.ones(1), np.ones((1, 1)))
_SHORTEST_PERIOD = 0.3
# For each share of the time: one sea as a column, or else a sea for each row of the record.
Met = list[tuple[float, Indices]]


def only(sea: int) -> Indices:
    return np.array([[sea]])


class ShortTerm(ABC):
    """A sea state lasts `hours`. With a `compass`, the seas' shares depend on the sea state."""

    seas = _ONE_SEA
    compass: Compass | None = None

    def __init__(self, site: AnySite, check: DesignCheck) -> None:
        # A model of storms has the time between them in place of a sea state's duration.
        storm_hours = check.storm_hours or USUAL_STORM_HOURS
        self.check, self.hours = check, storm_hours if site.event == "storm" else site.state_hours

    @abstractmethod
    def at(self, x: Array, y: Array) -> Callable[[Indices], Law]:
        """The laws in these sea states, which are flat: a row for each in a column of seas."""

    def law(self, x: Array, y: Array, sea: int) -> Law:
        return self.at(x, y)(only(sea))[0]

    def with_compass(self, compass: Compass | None) -> Self:
        other = copy.copy(self)
        other.compass = compass
        return other

    @property
    def mixture(self) -> Array:
        """Shares of the time, by [class, sea]."""
        if self.compass:
            return self.compass.directions.of_headings(self.check.bow or 0)
        return self.seas.shares[None]

    def classes(self, x: Array, y: Array) -> Classes | None:
        return self.compass.directions.classes(x, y) if self.compass else None

    def met(self, rows: Indices, bow: float | None = None) -> Met:
        """The seas in these rows of the record. Without directions, a storm keeps its heading."""
        if not self.compass:
            return [(share, only(sea)) for sea, share in enumerate(self.seas.shares) if share]
        own = heading_of(self.check.bow or 0 if bow is None else bow, self.compass.coming[rows])
        return [(1.0, np.round(own / HEADING_STEP).astype(np.intp)[None] % len(HEADINGS))]


@dataclass(frozen=True)
class Median:
    """As a `Response`: the median of the largest response, in one of the seas."""

    model: ShortTerm
    sea: int
    y_breaks: tuple[float, ...] = ()

    def __call__(self, x: Array, y: Array) -> Array:
        x, y = np.broadcast_arrays(x, y)
        return self.model.law(x.ravel(), y.ravel(), self.sea).quantile(0.5).reshape(x.shape)

    def bounds(self, x: Range, y: Range) -> Range:
        return np.full_like(x[0], -np.inf), np.full_like(x[0], np.inf)


class Scattered(ShortTerm):
    """A formula or a table, with a Gumbel scatter."""

    def __init__(self, site: AnySite, check: DesignCheck) -> None:
        super().__init__(site, check)
        self.response = response_of(site, check)

    def around(self, values: Array) -> Gumbel:
        return Gumbel.of(values, self.check.scatter or 0, self.check.scatter_about)

    def at(self, x: Array, y: Array) -> Callable[[Indices], Law]:
        return lambda _: self.around(self.response(x, y)[None])


class InWaves(ShortTerm):
    def __init__(self, site: AnySite, check: DesignCheck) -> None:
        super().__init__(site, check)
        self.depth = check.depth or site.water_depth
        self._metres, self._kind = waves_of(site)
        self.spectrum, self.gamma = site.spectrum_with(check.spectrum, check.gamma)

    @abstractmethod
    def at(self, x: Array, y: Array) -> Callable[[Indices], Peaks]: ...

    def height(self, y: Array) -> Array:
        return np.maximum(y * self._metres, 1e-30)

    def period(self, x: Array, y: Array, kind: str) -> Array:
        how = self._kind, kind, self.spectrum, self.gamma
        return convert(self.height(y), np.maximum(x, _SHORTEST_PERIOD), *how)


class Linear(InWaves):
    """A Gaussian response, whose peaks are Rayleigh. `rows` are masses in place of the seas'."""

    def __init__(
        self, site: AnySite, check: DesignCheck, rao: Rao, seas: Seas, rows: Array | None = None
    ) -> None:
        super().__init__(site, check)
        self.rao, self.seas = rao, seas
        self.rows = masses(rao, seas.mixing) if rows is None else rows
        self._moments = Moments(self.rows, self.spectrum, self.gamma)

    def moments(self, x: Array, y: Array) -> Callable[[Indices], Array]:
        """m0 and m2, for waves of unit variance."""
        spectrum = SPECTRA[self.spectrum]
        peaks = spectrum.peaks(self.height(y), self.period(x, y, "Tp"), self.gamma)
        places = self._moments.places(peaks)
        return lambda seas: self._moments.at(seas, places)

    def at(self, x: Array, y: Array) -> Callable[[Indices], Peaks]:
        moments, log_scale = self.moments(x, y), np.log(self.height(y) / np.sqrt(8))
        log_turns = np.log(3600 * self.hours / (2 * np.pi))

        def laws(seas: Indices) -> Peaks:
            # In place, as this is the innermost step of every check.
            first, second = logs = moments(seas)
            np.log(logs, out=logs)
            logs *= 0.5
            second -= first - log_turns
            first += log_scale
            return Peaks(first, 2.0, second)

        return laws


class SingleWaves(InWaves):
    def at(self, x: Array, y: Array) -> Callable[[Indices], Peaks]:
        height, waves = self.height(y), 3600 * self.hours / self.period(x, y, "Tz")
        if self.check.source == "wave-height":
            law = single_waves.heights(height, waves)
        elif self.depth is None:
            raise InputError("give the site's water depth, which the crests depend on", "depth")
        else:
            law = single_waves.crests(height, self.period(x, y, "Tm"), self.depth, waves)
        return lambda _: law[None]


def round_the_compass(check: DesignCheck, rao: Rao) -> Seas:
    """One for each of `HEADINGS`."""
    if not covers_all_directions(rao):
        has = f"only {headings_text(rao)}" if rao.headings else "no headings"
        raise InputError(f"a bow bearing needs an RAO for all directions; this has {has}", "bow")
    every = tuple((each, 1.0) for each in HEADINGS.tolist())
    return seas_for(rao, None, every, check.spreading or None, any_between=True)


def _moored(site: AnySite, check: DesignCheck, rao: Rao) -> Linear:
    compass, seas = compass_of(site), round_the_compass(check, rao)
    shares = compass.directions.of_all_time(check.bow or 0)
    return Linear(site, check, rao, dataclasses.replace(seas, shares=shares)).with_compass(compass)


def _seas(check: DesignCheck, rao: Rao, every: bool) -> Seas:
    spreading = check.spreading or None
    if check.weathervane is None:
        return seas_for(rao, check.heading_degrees, check.heading_weights, spreading, every)
    try:
        return seas_for(rao, None, about_the_bow(check.weathervane), spreading, every, True)
    except InputError as error:
        field = "weathervane" if error.field == "heading_degrees" else error.field
        raise InputError(str(error), field) from error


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
    if check.is_moored:
        return _moored(site, check, rao)
    return Linear(site, check, rao, _seas(check, rao, every_heading))
