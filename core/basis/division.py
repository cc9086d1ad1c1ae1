"""A site divided into months, seasons, sectors or components, which agree with the whole.

A mixture's components add up to it. Parts that are fitted to the record need not add up to the
site's own model, so their heights are moved: up where together they fall short of the whole, and
then down where one alone would be passed more often than the whole.

Where storms are counted, the parts first get the tails of their own storms. Their sea states cannot
tell how many storms pass a height, as a storm may stay in a sector for an hour or for days.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import TypeVar

import numpy as np
from scipy import special

from core.arrays import Array, Mask
from core.basis.returns import ReturnSettings
from core.basis.storm_tails import StormTail, storm_tail
from core.errors import InputError
from core.fitting.fit import fit_site
from core.fitting.parts import UNDIRECTED, grouping, rows_by_part
from core.frozen import replace
from core.levels import Level
from core.models.component import Component
from core.models.counting import Counting, cannot_count_storms, storm_counting
from core.models.interface import AnySite, Formulas
from core.models.joint import marginal_score
from core.models.recipe import Recipe
from core.progress import Progress
from core.records.record import Record
from core.uncertainty.plausible import WarpedDistribution
from core.variables import probability_of

T = TypeVar("T")

USUAL_SECTORS = 8
_WHOLE_SCORES, _PART_SCORES = np.linspace(-6, 10, 1601), np.linspace(-5, 8.5, 1351)
_NEVER = 1e-100
# In years. The tail of a rare part reaches this even where it lies below the part's median.
_SHORTEST = 0.9


@dataclass(frozen=True, eq=False)
class Division:
    """Each of the `parts` is a site of its own, for its share of the time.

    `mixture` has them as they were fitted or given; it is the site itself if they are `own`.
    Where storms are counted, `counting` ties the parts' sea states to them, and `tails` has
    those of each part's own storms. `apart` is the mixture with these tails, before it is moved.
    """

    site: AnySite
    mixture: Formulas
    parts: tuple[Formulas, ...]
    counting: Counting | None
    tails: tuple[StormTail | None, ...]
    apart: Formulas

    @property
    def own(self) -> bool:
        return self.mixture is self.site and not self.counting

    @property
    def shares(self) -> Array:
        return np.array(self.mixture.weights)

    @property
    def names(self) -> list[str]:
        components = enumerate(self.mixture.components, 1)
        return [each.name or f"Component {number}" for number, each in components]

    @cached_property
    def _counts(self) -> dict[str, int]:
        record, recipe = self.mixture.record, self.mixture.recipe
        return rows_by_part(record, recipe, self.mixture.components) if record and recipe else {}

    @property
    def empty(self) -> tuple[str, ...]:
        """The sectors or months that the record has no rows in, and so no part for."""
        return tuple(name for name, rows in self._counts.items() if not rows and name != UNDIRECTED)

    def with_empty(self, values: Iterable[T], blank: T) -> list[tuple[str, T]]:
        """Every name, with its part's value or else the blank."""
        found = [*zip(self.names, values, strict=True), *((name, blank) for name in self.empty)]
        places = {name: place for place, name in enumerate(self._counts)}
        return sorted(found, key=lambda one: places.get(one[0].partition(" + ")[0], 0))

    def years(self, level: Level) -> float:
        return level.years or self.site.counting(level.count).years(self.site.target(level))

    def target(self, level: Level) -> float:
        """The share of all the parts' sea states that lie beyond the level."""
        if self.counting is None:
            return self.site.target(level)
        return self.counting.target(Level(self.years(level)))

    def rarer_target(self, level: Level, times: float) -> float:
        """At so many times the return period. Rarer storms are shorter too."""
        if self.counting is None:
            return self.target(level) / times
        return self.counting.target(Level(times * self.years(level)))

    def heights(self, probability: float) -> Array:
        """Where w·S(h) is this probability; NaN for a part that is rarer than that."""
        return calendar_heights(self.shares, [p.components[0] for p in self.parts], probability)

    def _above(self, heights: Array) -> Array:
        above = [
            1.0 if np.isnan(height) else special.ndtr(-marginal_score(part, height))
            for part, height in zip(self.parts, heights, strict=True)
        ]
        return np.array(above)

    def beyond(self, heights: Array) -> float:
        """The share of all sea states above their part's height. Without one, all of a part are."""
        return float(self.shares @ self._above(heights))

    def shares_above(self, height: float) -> Array:
        """Each part's share of all the sea states above this height."""
        above = self.shares * self._above(np.full(len(self.parts), height))
        return above / max(above.sum(), _NEVER)

    def composite_years(self, level: Level, heights: Array) -> float:
        """The mean time between events that pass their part's height."""
        if self.counting is None:
            rate = self.beyond(heights) / (self.years(level) * self.target(level))
        else:
            beyond = (self.shares * self._above(heights)).tolist()
            rate = sum(1 / self.counting.years(each) for each in beyond if each > _NEVER)
        return 1 / rate if rate else float("inf")


def calendar_heights(shares: Array, components: list[Component], probability: float) -> Array:
    return np.array(
        [
            part.marginal.at().from_score(-special.ndtri(probability / share))
            if probability < share
            else np.nan
            for share, part in zip(shares, components, strict=True)
        ]
    )


@lru_cache(maxsize=4)
def _years_at_scores(counting: Counting) -> Array:
    return np.array([counting.years(each) for each in special.ndtr(-_WHOLE_SCORES).tolist()])


def _whole_heights(site: AnySite, counting: Counting | None, scores: Array) -> Array:
    """The site's y at these scores of sea states. NaN in seas that a model of storms lacks."""
    if counting is None or not site.tail:
        return np.interp(scores, _WHOLE_SCORES, site.y_at(_WHOLE_SCORES))
    storms = probability_of(1, site.state_hours) / _years_at_scores(counting)
    covered = (storms < 0.5) & (storms > 0) & (_WHOLE_SCORES > 0)
    heights = site.y_at(-special.ndtri(storms[covered]))
    return np.interp(scores, _WHOLE_SCORES[covered], heights, left=np.nan)


def _own_heights(mixture: Formulas) -> Array:
    return np.array([each.marginal.at().from_score(_PART_SCORES) for each in mixture.components])


def _scores_alone(mixture: Formulas) -> Array:
    """The score among all sea states of what each part alone has beyond its own scores."""
    return -special.ndtri(np.outer(mixture.weights, special.ndtr(-_PART_SCORES)))


def _storm_heights(own: Array, periods: Array, tail: StormTail | None) -> Array:
    """The tail's heights, joined by a straight line to the part's calm seas, which stay."""
    if tail is None:
        return own
    heights = tail.heights(periods)
    first = int(np.argmax(np.isfinite(heights) & ((_PART_SCORES > 0) | (periods > _SHORTEST))))
    calm = (own[0] + min(own[first], heights[first])) / 2
    joined = np.interp(own[:first], [calm, own[first]], [calm, heights[first]])
    return np.r_[np.where(own[:first] < calm, own[:first], joined), heights[first:]]


def _storm_periods(mixture: Formulas, counting: Counting) -> Array:
    """The calendar return periods in years, at each part's own scores."""
    return np.exp(
        np.interp(_scores_alone(mixture), _WHOLE_SCORES, np.log(_years_at_scores(counting)))
    )


def _with_tails(
    mixture: Formulas, counting: Counting, tails: tuple[StormTail | None, ...]
) -> Formulas:
    parts = zip(_own_heights(mixture), _storm_periods(mixture, counting), tails, strict=True)
    return _moved(mixture, np.array([_storm_heights(*each) for each in parts]))


def _by_sea_states(parts: Formulas, counting: Counting) -> Array:
    """The parts' heights at those return periods if every sea state counted: the most they are."""
    shares = probability_of(1, parts.state_hours) / _storm_periods(parts, counting)
    scores = -special.ndtri(np.minimum(shares / np.array(parts.weights)[:, None], 0.5))
    rows = zip(parts.components, scores, strict=True)
    return np.array([part.marginal.at().from_score(own) for part, own in rows])


def _reconciled(site: AnySite, apart: Formulas, counting: Counting | None) -> Array:
    own = _own_heights(apart)
    scores = np.array([marginal_score(apart, own), _scores_alone(apart)])
    least, most = _whole_heights(site, counting, scores)
    return np.fmin(np.fmax(own, least), most)


def _moved(mixture: Formulas, heights: Array) -> Formulas:
    moved = np.minimum.accumulate(heights[:, ::-1], axis=1)[:, ::-1]
    components = []
    for part, before, after in zip(mixture.components, _own_heights(mixture), moved, strict=True):
        rising = np.r_[True, (np.diff(before) > 0) & (np.diff(after) > 0)]
        marginal = WarpedDistribution(part.marginal, before[rising], after[rising])
        components.append(replace(part, distributions=(marginal, part.conditional)))
    return replace(mixture, components=tuple(components))


def sector_count(site: AnySite, settings: ReturnSettings) -> int:
    fitted = site.recipe.sectors if site.recipe and site.recipe.split == "sector" else None
    return settings.sectors or fitted or USUAL_SECTORS


def _fitted(site: AnySite, record: Record, by: str, sectors: int, progress: Progress) -> Formulas:
    """With the site's own model, or else the automatic one."""
    automatic = Recipe(split=by, sectors=sectors)
    recipes = [automatic]
    if site.recipe and site.recipe.marginal:
        recipes.insert(0, replace(site.recipe, split=by, sectors=sectors))
    for recipe in recipes:
        try:
            mixture = fit_site(record, recipe, progress).site.formulas
        except InputError as error:
            if recipe is automatic:
                raise InputError(str(error), "by") from error
        else:
            break
    assert mixture
    hours = record.state_hours if site.tail else site.state_hours
    return replace(mixture.stated_as(site), state_hours=hours, period=site.period_kind or "auto")


def _counting_of_storms(site: AnySite, record: Record) -> Counting:
    if site.storm_rules.gap_hours is None:
        return Counting(record.state_hours)
    if reason := cannot_count_storms(record):
        raise InputError(f"the storms cannot be divided: {reason}", "by")
    return storm_counting(record, record.state_hours)


def rows_of_parts(record: Record, recipe: Recipe, mixture: Formulas) -> list[Mask]:
    numbers = grouping(record, recipe, mixture.components)[1]
    return [numbers == n for n in range(len(mixture.components))]


def _storm_tails(site: AnySite, mixture: Formulas) -> tuple[StormTail | None, ...]:
    record, recipe, are_peaks = mixture.record, mixture.recipe, site.storm_rules.gap_hours is None
    assert record and recipe
    parts = rows_of_parts(record, recipe, mixture)
    return tuple(storm_tail(record, rows, are_peaks) for rows in parts)


def has_parts(site: AnySite, settings: ReturnSettings) -> bool:
    """Whether the settings ask for parts at all."""
    return settings.by != "components" or bool(site.formulas and len(site.formulas.components) > 1)


def divide(
    site: AnySite, settings: ReturnSettings, progress: Progress, count: str = "states"
) -> Division:
    """`count` is what the return periods count, at a site of sea states."""
    by, recipe, sectors, counting = settings.by, site.recipe, sector_count(site, settings), None
    if not has_parts(site, settings):
        raise InputError("the site is not a mixture; divide it by month, season or sector", "by")
    is_so = recipe and recipe.split == by and (by != "sector" or recipe.sectors == sectors)
    if (mixture := site.formulas) and (by == "components" or is_so):
        is_moved = False
    elif site.record is None:
        own = "; this one has only its own components" if mixture and mixture.weights[1:] else ""
        raise InputError(f"values by {by} need a site that was fitted to a record{own}", "by")
    else:
        mixture, is_moved = _fitted(site, site.record, by, sectors, progress), True
    apart, agreed, tails = mixture, mixture, tuple[StormTail | None, ...]()
    if is_moved and not site.tail:
        agreed = _moved(mixture, _reconciled(site, mixture, None))
    if mixture.record and mixture.recipe and (site.tail or count == "storms"):
        counting = _counting_of_storms(site, mixture.record) if site.tail else site.counting(count)
        tails = _storm_tails(site, mixture)
        apart = _with_tails(mixture, counting, tails)
        most = np.inf if site.tail else _by_sea_states(agreed, counting)
        agreed = _moved(mixture, np.minimum(_reconciled(site, apart, counting), most))
    parts = tuple(
        replace(mixture, components=(replace(each, weight=1.0),), record=None, recipe=None)
        for each in agreed.components
    )
    return Division(site, mixture, parts, counting, tails, apart)
