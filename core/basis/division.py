"""A site divided into months, seasons, sectors or components, which agree with the whole.

A mixture's components add up to it. Parts that are fitted to the record need not add up to the
site's own model, so their heights are moved: up where together they fall short of the whole, and
then down where one alone would be passed more often than the whole.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy import special

from core.arrays import Array
from core.basis.settings import ReturnSettings
from core.errors import InputError
from core.fitting.fit import fit_site
from core.frozen import replace
from core.levels import Level
from core.models.clock import Clock, cannot_count_storms, storm_clock
from core.models.component import Component
from core.models.interface import AnySite, Formulas
from core.models.joint import marginal_score
from core.models.recipe import Recipe
from core.progress import Progress
from core.records.record import Record
from core.uncertainty.plausible import WarpedMarginal
from core.variables import probability_of

USUAL_SECTORS = 8
_WHOLE_SCORES, _PART_SCORES = np.linspace(-6, 10, 1601), np.linspace(-5, 8.5, 1351)


@dataclass(frozen=True, eq=False)
class Division:
    """Each of the `parts` is a site of its own, for its share of the time.

    `mixture` has them as they were fitted or given; it is the site itself if they are `own`.
    For a model of storms, `clock` ties the parts' sea states to its storms.
    """

    site: AnySite
    mixture: Formulas
    parts: tuple[Formulas, ...]
    clock: Clock | None

    @property
    def own(self) -> bool:
        return self.mixture is self.site

    @property
    def shares(self) -> Array:
        return np.array(self.mixture.weights)

    @property
    def names(self) -> list[str]:
        components = enumerate(self.mixture.components, 1)
        return [each.name or f"Component {number}" for number, each in components]

    def years(self, level: Level) -> float:
        return level.years or self.site.clock(level.count).years(self.site.target(level))

    def target(self, level: Level) -> float:
        """The share of all the parts' sea states that lie beyond the level."""
        if self.clock is None:
            return self.site.target(level)
        return self.clock.target(Level(self.years(level)))

    def heights(self, probability: float) -> Array:
        """Where w·S(h) is this probability; NaN for a part that is rarer than that."""
        return calendar_heights(self.shares, [p.components[0] for p in self.parts], probability)

    def beyond(self, heights: Array) -> float:
        """The share of all sea states above their part's height. Without one, all of a part are."""
        above = [
            1.0 if np.isnan(height) else special.ndtr(-marginal_score(part, height))
            for part, height in zip(self.parts, heights, strict=True)
        ]
        return float(self.shares @ np.array(above))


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
def _years_at_scores(clock: Clock) -> Array:
    return np.array([clock.years(each) for each in special.ndtr(-_WHOLE_SCORES).tolist()])


def _whole_heights(site: AnySite, clock: Clock | None, scores: Array) -> Array:
    """The site's y at these scores of sea states. NaN in seas that a model of storms lacks."""
    if clock is None:
        return np.interp(scores, _WHOLE_SCORES, site.y_at(_WHOLE_SCORES))
    storms = probability_of(1, site.state_hours) / _years_at_scores(clock)
    covered = (storms < 0.5) & (storms > 0) & (_WHOLE_SCORES > 0)
    heights = site.y_at(-special.ndtri(storms[covered]))
    return np.interp(scores, _WHOLE_SCORES[covered], heights, left=np.nan)


def _reconciled(site: AnySite, mixture: Formulas, clock: Clock | None) -> list[Component]:
    own = np.array([each.marginal.at().from_score(_PART_SCORES) for each in mixture.components])
    alone = -special.ndtri(np.outer(mixture.weights, special.ndtr(-_PART_SCORES)))
    least, most = _whole_heights(site, clock, np.array([marginal_score(mixture, own), alone]))
    moved = np.fmin(np.fmax(own, least), most)
    moved = np.minimum.accumulate(moved[:, ::-1], axis=1)[:, ::-1]
    components = []
    for part, before, after in zip(mixture.components, own, moved, strict=True):
        rising = np.r_[True, (np.diff(before) > 0) & (np.diff(after) > 0)]
        marginal = WarpedMarginal(part.marginal, before[rising], after[rising])
        components.append(replace(part, distributions=(marginal, part.conditional)))
    return components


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


def _clock_of_storms(site: AnySite, record: Record) -> Clock:
    if site.storm_rules.gap_hours is None:
        return Clock(record.state_hours)
    if reason := cannot_count_storms(record):
        raise InputError(f"the storms cannot be divided: {reason}", "by")
    return storm_clock(record, record.state_hours)


def has_parts(site: AnySite, settings: ReturnSettings) -> bool:
    """Whether the settings ask for parts at all."""
    return settings.by != "components" or bool(site.formulas and len(site.formulas.components) > 1)


def divide(site: AnySite, settings: ReturnSettings, progress: Progress) -> Division:
    by, recipe, sectors, clock = settings.by, site.recipe, sector_count(site, settings), None
    if not has_parts(site, settings):
        raise InputError("the site is not a mixture; divide it by month, season or sector", "by")
    is_so = recipe and recipe.split == by and (by != "sector" or recipe.sectors == sectors)
    if (mixture := site.formulas) and (by == "components" or is_so):
        components = list(mixture.components)
    elif site.record is None:
        own = "; this one has only its own components" if mixture and mixture.weights[1:] else ""
        raise InputError(f"values by {by} need a site that was fitted to a record{own}", "by")
    else:
        mixture = _fitted(site, site.record, by, sectors, progress)
        clock = _clock_of_storms(site, site.record) if site.tail else None
        components = _reconciled(site, mixture, clock)
    parts = tuple(
        replace(mixture, components=(replace(each, weight=1.0),), record=None, recipe=None)
        for each in components
    )
    return Division(site, mixture, parts, clock)
