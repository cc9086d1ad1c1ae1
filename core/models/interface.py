"""What a site can do. Other code asks this, and never which kind of site it has.

Every site can be sampled and mapped from normal scores. `formulas`, `tail` and `record` are further
abilities, and None where a site lacks them.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated, ClassVar, Self

import numpy as np
from scipy import special

from core.arrays import Array, Indices
from core.errors import InputError, needs_two_variables
from core.frozen import Frozen, replace
from core.levels import Level
from core.models.component import Component
from core.models.counting import Counting, cannot_count_storms, storm_counting
from core.models.depth import HIGHEST_HS, depth_notes
from core.models.recipe import Recipe
from core.models.spectra import GAMMA, SPECTRUM, USUAL_GAMMA, spectrum_text
from core.models.waves import (
    PERIOD_NAMES,
    are_waves,
    metres_in,
    metres_of_hs,
    period_kind,
    wave_places,
)
from core.models.wind import Wind, is_wind, series_of
from core.parameters import Choice, Text
from core.records.meanings import CONVENTION, WATER_DEPTH, WIND_HEIGHT, WIND_MINUTES, Convention
from core.records.peaks import StormRules
from core.records.record import Record, led_by
from core.tables import Table
from core.variables import STATE_HOURS, Variable

SITE_NAME = Text("Name", "The site's name, in legends and file names.", required=True)
SITE_SOURCE = Text("Source", "Where the model comes from.", longest=2000)
SITE_PERIOD = Choice(
    "Kind of period",
    "Which wave period the site has, where its name does not say.",
    lambda: {"auto": "As its name says"} | {k: f"{k}, {name}" for k, name in PERIOD_NAMES.items()},
)


# What a site's numbers mean. No fit can tell it, and it changes no model.
MEANINGS = ("period", "spectrum", "gamma", "wind_height", "wind_minutes", "directions", "depth")
STATED = ("name", *MEANINGS)


@dataclass(frozen=True, eq=False)
class Sample:
    """`points` has the rows x and y. A point's weight is the probability it stands for."""

    points: Array
    weights: Array


class AnySite(Frozen, frozen=True, kw_only=True):
    """`variables` are in the order of conditioning, so y comes first.

    With three variables there is no x or y, and all that is written for two takes its `waves`.
    Where the wind's height, the directions or the depth are not stated, the record's count.
    Without a record, `source_wind_height` stands in for it.

    `event` is what one probability is counted for, and `fitted_by` names the way to refit it.
    """

    name: Annotated[str, SITE_NAME]
    source: Annotated[str, SITE_SOURCE] = ""
    state_hours: Annotated[float, STATE_HOURS]
    period: Annotated[str, SITE_PERIOD] = "auto"
    spectrum: Annotated[str, SPECTRUM] = "jonswap"
    gamma: Annotated[float, GAMMA] = USUAL_GAMMA
    wind_height: Annotated[float | None, WIND_HEIGHT] = None
    wind_minutes: Annotated[float | None, WIND_MINUTES] = None
    directions: Annotated[str, CONVENTION] = "auto"
    depth: Annotated[float | None, WATER_DEPTH] = None
    source_wind_height: Annotated[float | None, WIND_HEIGHT] = None

    event: ClassVar[str]
    fitted_by: ClassVar[str]

    if TYPE_CHECKING:

        @property
        def variables(self) -> tuple[Variable, ...]: ...
        @property
        def record(self) -> Record | None: ...
        @property
        def recipe(self) -> Recipe | None: ...
        @property
        def middle(self) -> Array:
            """A point (x, y) that lies within every contour."""

        def sample(self, probability: float, samples: int | None, seed: int) -> Sample:
            """The whole distribution, finely enough for regions of this probability."""

        def from_scores(self, u: Array, v: Array) -> tuple[Array, Array]:
            """(x, y) at two independent normal scores. y is NaN beyond the model.

            With `formulas` or a `tail`, they are the scores of y and of x given y.
            """

        def y_at(self, scores: Array) -> Array:
            """The quantiles of y alone."""

        def parameter_table(self) -> Table: ...
        def model_notes(self, probability: float) -> tuple[str, ...]:
            """Warnings about the model, for anything computed at this level."""

    @property
    def dimension(self) -> int:
        return len(self.variables)

    def require_two(self) -> None:
        if self.dimension != 2:
            raise needs_two_variables()

    def require_three(self) -> "Formulas":
        if self.dimension != 3:
            raise InputError("this needs a site of three variables, and this one has two")
        if not self.formulas:
            raise InputError("the site has not been fitted yet")
        return self.formulas

    @property
    def y(self) -> Variable:
        self.require_two()
        return self.variables[0]

    @property
    def x(self) -> Variable:
        self.require_two()
        return self.variables[1]

    def anonymous(self) -> Self:
        """Without its name and its spectrum, so that changing those recomputes no contour."""
        return replace(self, name="site", source="", spectrum="jonswap", gamma=USUAL_GAMMA)

    @property
    def wave_places(self) -> tuple[int, int]:
        """Of the height and the period among the variables. If none are waves, the last two."""
        return wave_places(self.variables)

    @property
    def wave_variables(self) -> tuple[Variable, Variable]:
        y, x = self.wave_places
        return self.variables[y], self.variables[x]

    @property
    def other_variable(self) -> Variable | None:
        """The one of three that its `waves` leave out."""
        return next((v for v in self.variables if v not in self.wave_variables), None)

    @property
    def waves(self) -> "AnySite":
        """The site of its two wave variables, over all values of any other."""
        return self

    @property
    def whole(self) -> "AnySite":
        """The site that these are the `waves` of. Only that is fitted, and refitted."""
        return self

    @property
    def wave_record(self) -> Record | None:
        """The rows of its record that have all its variables, with the waves' as y and x."""
        if self.record is None or not (other := self.other_variable):
            return self.record
        y, x, third = (series_of(self.record, each) for each in (*self.wave_variables, other))
        return led_by(self.record, (y, x, third)) if y and x and third and y != x else None

    @property
    def lists_peaks(self) -> bool:
        """Whether its record is a list of storm peaks, and not all sea states."""
        return bool(self.tail) and self.storm_rules.gap_hours is None

    @property
    def wave_rows(self) -> Record | None:
        """Like `wave_record`, with the rows that lack only the third variable too."""
        record = self.whole.record
        if record is None or not self.whole.other_variable:
            return record
        y, x = (series_of(record, each) for each in self.wave_variables)
        return led_by(record, (y, x)) if y and x and y != x else None

    @property
    def main_variable(self) -> Variable:
        """The one that a headline is about."""
        return self.wave_variables[0]

    @property
    def wind(self) -> Wind | None:
        return self._wind_among(self.variables)

    @property
    def any_wind(self) -> Wind | None:
        """Its own, or else one that only its record has."""
        recorded = [each.variable for each in self.record.series] if self.record else []
        recorded.sort(key=lambda each: not each.name.startswith("wind speed"))
        return self._wind_among((*self.variables, *recorded))

    def _wind_among(self, variables: tuple[Variable, ...]) -> Wind | None:
        stated = self.record, self.wind_height, self.wind_minutes, self.source_wind_height
        return next((Wind.of(each, *stated) for each in variables if is_wind(each)), None)

    def labelled(self, variable: Variable) -> Variable:
        """As an axis names it: the wind with its height."""
        wind = self.wind
        return wind.labelled if wind and wind.variable == variable else variable

    def marked(self, variable: Variable) -> Variable:
        """With the wind's height in its symbol, where there is no room for a name."""
        wind = self.wind
        return wind.marked if wind and wind.variable == variable else variable

    @property
    def convention(self) -> Convention:
        """Of its record's directions."""
        recorded = self.record.convention if self.record else Convention()
        return Convention.of(self.directions).completed_by(recorded)

    @property
    def water_depth(self) -> float | None:
        return self.depth or (self.record.depth if self.record else None)

    def metres_of(self, variable: Variable) -> float | None:
        """For each of its units, if it is the site's wave height."""
        y, x = self.wave_variables
        if are_waves(y, x):
            return metres_in(y, x) if variable == y else None
        return metres_of_hs(variable)

    def depth_notes(self, highest: Mapping[Variable, float]) -> tuple[str, ...]:
        """A warning if its water cannot hold the wave height among these values."""
        heights = (value * (self.metres_of(each) or 0) for each, value in highest.items())
        return depth_notes(self.water_depth, max(heights)) if self.water_depth else ()

    @property
    def depth_limit(self) -> float | None:
        """The highest Hs that its water can hold, if that is the main variable, and in its unit."""
        depth, metres = self.water_depth, self.metres_of(self.main_variable)
        return HIGHEST_HS * depth / metres if depth and metres else None

    def return_values(self, probabilities: Array) -> Array:
        """Of the main variable, whatever the others are."""
        return self.y_at(-special.ndtri(probabilities))

    def return_value(self, level: Level) -> float:
        """Of its main variable."""
        return float(self.return_values(np.array([self.target(level)]))[0])

    def values_once_in(self, years: Iterable[float], count: str) -> Array:
        """The return values for these periods, counting sea states or storms."""
        targets = [self.target(Level(each, count=count)) for each in years]
        return self.return_values(np.array(targets))

    def stated_as(self, other: "AnySite") -> Self:
        """With all that the user states of the other site, as no fit can tell it."""
        return replace(self, **{name: getattr(other, name) for name in STATED})

    @property
    def spectrum_text(self) -> str:
        return spectrum_text(self.spectrum, self.gamma)

    @property
    def one_peak(self) -> tuple[str, float]:
        """The spectrum and γ of its load cases."""
        return "jonswap" if self.spectrum == "torsethaugen" else self.spectrum, self.gamma

    def spectrum_with(self, spectrum: str, gamma: float | None) -> tuple[str, float]:
        """The site's spectrum and γ, unless either is overridden. A γ alone means JONSWAP."""
        if gamma is None:
            return spectrum or self.spectrum, self.gamma
        return spectrum or "jonswap", gamma

    @property
    def period_kind(self) -> str | None:
        """Tp, Tz, Tm or Te: as stated, or else as x is named. None if it is unknown."""
        return self.period if self.period in PERIOD_NAMES else period_kind(*self.wave_variables)

    @property
    def known_x(self) -> Variable:
        """The period under the symbol of its kind, for the rules that go by that."""
        x = self.wave_variables[1]
        return replace(x, symbol=self.period_kind or x.symbol)

    @property
    def formulas(self) -> "Formulas | None":
        return None

    @property
    def tail(self) -> "Tail | None":
        return None

    @property
    def transform(self) -> bool:
        """Whether `from_scores` covers all of normal space."""
        return not self.tail

    @property
    def conditional(self) -> bool:
        """Whether it models x given y."""
        return bool(self.formulas or self.tail)

    @property
    def storm_rules(self) -> StormRules:
        return StormRules()

    @property
    def can_count_storms(self) -> bool:
        return not cannot_count_storms(self.wave_record)

    def counts_storms(self, level: Level) -> bool:
        return self.event == "storm" or level.count == "storms"

    def counting(self, count: str) -> Counting:
        if count == "storms" and self.event != "storm":
            return storm_counting(self.wave_record, self.state_hours)
        return Counting(self.state_hours)

    def target(self, level: Level) -> float:
        """The probability for each sea state."""
        return self.counting(level.count).target(level)

    def check_validity(self, radius: float | None = None) -> None:
        """Refuse a model that breaks down within this normal score, or else in common seas."""


class Formulas(AnySite, frozen=True):
    """Closed forms everywhere: both transforms, a density, exact integrals, importance sampling."""

    if TYPE_CHECKING:

        @property
        def components(self) -> tuple[Component, ...]: ...
        @property
        def weights(self) -> tuple[float, ...]: ...

    @property
    def formulas(self) -> "Formulas":
        return self


class Tail(AnySite, frozen=True):
    """Observed storm peaks, and a model of those in which y is above a threshold."""

    if TYPE_CHECKING:

        @property
        def peak_points(self) -> Array:
            """With the columns x and y."""

        @property
        def tail_share(self) -> float:
            """The probability that y is above the threshold."""

        @property
        def tail_storms(self) -> int:
            """How many observed storms are."""

        @property
        def peak_rows(self) -> Indices:
            """Of the storms of y in its record, if it has one."""

        def peak_notes(self) -> tuple[str, ...]:
            """Warnings about how the storms were found in the record."""

        def orthant_sides(self, scores: Array, probability: float) -> tuple[Array, Array, Array]:
            """y at these scores, and the low and high x beyond which half the probability lies."""

    @property
    def tail(self) -> "Tail":
        return self
