"""A site's one set of refits. Every band is a statistic over it."""

import dataclasses
import math
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache, partial
from typing import Annotated, Any, Generic, Self, TypeVar

import numpy as np

from core.arrays import Array
from core.contours.spec import ContourSpec
from core.errors import InputError
from core.frozen import Frozen, replace
from core.levels import Level
from core.models.counting import Counting
from core.models.interface import AnySite
from core.notes import GRAVE, Note
from core.parameters import SEED, Number
from core.progress import Progress, portion, silent
from core.uncertainty.band import SHARES
from core.uncertainty.plausible import DRAWS

T = TypeVar("T")
U = TypeVar("U")

FEWEST_REFITS = 2
USUAL_REFITS = 100
_LITTLE_KNOWN = 2.0

REFITS = Number(
    "Refits",
    "The number of models that the record could have come from, for the site's 95% bands. 0 is "
    "off.",
    low=0,
    high=5000,
    integer=True,
)


class RefitSettings(Frozen, frozen=True):
    count: Annotated[int, REFITS] = USUAL_REFITS
    seed: Annotated[int, SEED] = 1

    @classmethod
    def of(cls, spec: ContourSpec) -> Self:
        """Those that a contour asks for, where no site's settings apply."""
        return cls(spec.bootstrap, spec.seed)

    @property
    def text(self) -> str:
        return f"The 95% band is from {self.count} refits, seed {self.seed}."


def cannot_refit(site: AnySite) -> str | None:
    """Why a site has no bands, if it has none."""
    if (site := site.whole).tail:
        return None
    if site.record is None:
        return "the site was not fitted to a record, so there is nothing to resample"
    if site.recipe is None:
        return "the site's parameters were edited after the fit, so it cannot be refitted"
    return None


def _attempted(
    work: Callable[[Any, Progress], T], items: Sequence[Any], progress: Progress
) -> tuple[list[T], list[str]]:
    """The results of the work where it succeeds, and the cause of each failure."""
    results, failures = [], []
    for done, item in enumerate(items):
        step = portion(progress, done / len(items), (done + 1) / len(items))
        step(0)
        try:
            results.append(work(item, step))
        except InputError as error:
            failures.append(str(error))
    return results, failures


@dataclass(frozen=True, eq=False)
class Refits(Generic[T]):
    """What each refit gave: a site at first, and then what `map` has made of it.

    `failures` has the cause for each refit that gave nothing. They are carried through every step,
    as the wildest refits fail most, and a band without them is too narrow.
    """

    settings: RefitSettings
    values: tuple[T, ...]
    failures: tuple[str, ...] = ()
    caveats: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        if self.settings.count < FEWEST_REFITS:
            raise InputError(f"a band needs at least {FEWEST_REFITS} refits; try 100", "bootstrap")
        if len(self.values) < max(self.settings.count / 2, FEWEST_REFITS):
            raise InputError(f"there is no band, as {self._failed}: {self._cause}", "bootstrap")

    @classmethod
    def seeded(cls, settings: RefitSettings) -> "Refits[tuple[int, np.random.Generator]]":
        """Each refit's number, and its own random numbers."""
        return Refits(
            settings, tuple(enumerate(np.random.default_rng(settings.seed).spawn(settings.count)))
        )

    def map(self, work: Callable[[T, Progress], U], progress: Progress = silent) -> "Refits[U]":
        values, failures = _attempted(work, self.values, progress)
        return Refits(self.settings, tuple(values), (*self.failures, *failures), self.caveats)

    @property
    def _failed(self) -> str:
        return f"{len(self.failures)} of {self.settings.count} refits failed"

    @property
    def _cause(self) -> str:
        return Counter(self.failures).most_common(1)[0][0]

    @property
    def notes(self) -> tuple[str, ...]:
        notes = list(self.caveats)
        if self.failures:
            notes.append(
                f"{self._failed} and are left out, so the band may be too narrow. Check the "
                f"commonest cause: {self._cause}."
            )
        if self.settings.count < USUAL_REFITS:
            notes.append(f"A 95% band is rough with fewer than {USUAL_REFITS} refits.")
        return tuple(notes)


def drawn_refits(
    site: AnySite, settings: RefitSettings, only_y: bool, progress: Progress
) -> Refits[AnySite]:
    if reason := cannot_refit(site):
        raise InputError(f"there is no band: {reason}", "bootstrap")
    site, seeded = site.whole, Refits.seeded(settings)
    draws = DRAWS[site.fitted_by](site, settings.count, only_y)
    found = seeded.map(lambda seed, _: draws.draw(*seed), progress)
    return dataclasses.replace(found, caveats=draws.notes)


@lru_cache(maxsize=64)
def model_alone(site: AnySite) -> AnySite:
    """Kept, as every refresh of the window asks for it."""
    return site.anonymous()


@lru_cache(maxsize=4)
def _kept(site: AnySite, settings: RefitSettings) -> list[Refits[AnySite]]:
    """A place for the refits, since a progress callback cannot be part of a cache's key."""
    return []


def refits_of(
    site: AnySite, settings: RefitSettings, progress: Progress = silent
) -> Refits[AnySite]:
    """Of the `whole` site. Found once, and kept for the few sites that were asked about last."""
    unstated = dict.fromkeys(("wind_height", "wind_minutes", "depth"))
    model = replace(model_alone(site.whole), period="auto", directions="auto", **unstated)
    if not (kept := _kept(model, settings)):
        kept.append(drawn_refits(model, settings, False, progress))
    return kept[0]


@dataclass(frozen=True, eq=False)
class Ranges:
    """The ends of a quantity's 95% band, by level. A level without a band has a note instead."""

    ends: Mapping[Level, tuple[float, float]]
    notes: tuple[str, ...]

    def around(self, level: Level, estimate: float) -> tuple[float, ...]:
        """Rarely, the estimate is more extreme than 95% of the refits. Its band must hold it."""
        if level not in self.ends:
            return ()
        lower, upper = self.ends[level]
        return min(lower, estimate), max(upper, estimate)


def ranges(
    site: AnySite,
    refits: Refits[AnySite],
    levels: Sequence[Level],
    quantity: Callable[[AnySite, Array, Progress], Array],
    progress: Progress,
    counting: Counting | None = None,
) -> Ranges:
    """`quantity` gives a refit's value at each probability: the site's, or else the `counting`'s.

    A refit that fails at one level still counts at the others, so that no band moves with the
    return periods that are asked for beside it.
    """
    own = {level: (counting or site).target(level) for level in levels}

    def at(refit: AnySite, asked: list[Level], step: Progress) -> dict[Level, float | str]:
        """Each level's value, or else why it has none."""
        try:
            # A model of storms has a rate of its own in each resample.
            targets = [refit.target(level) if site.tail else own[level] for level in asked]
            return dict(zip(asked, quantity(refit, np.array(targets), step).tolist(), strict=True))
        except InputError as error:
            if len(asked) == 1:
                return {asked[0]: str(error)}
        return {level: at(refit, [level], step)[level] for level in asked}

    def number(level: Level, found: dict[Level, float | str], _: Progress) -> float:
        if isinstance(value := found[level], str) or not math.isfinite(value):
            raise InputError(value if isinstance(value, str) else "the refit gives no number")
        return value

    found = refits.map(lambda refit, step: at(refit, list(own), step), progress)
    ends, notes = {}, list(found.notes)
    for level in own:
        try:
            values = found.map(partial(number, level))
        except InputError as error:
            notes.append(f"At {level.label}, {error}.")
            continue
        lower, _, upper = np.quantile(values.values, SHARES).tolist()
        ends[level] = lower, upper
        notes += [f"At {level.label}, {note}" for note in values.notes if note not in found.notes]
    return Ranges(ends, tuple(notes))


def wide_band_notes(site: AnySite, level: Level, lower: float, upper: float) -> tuple[str, ...]:
    if not 0 < _LITTLE_KNOWN * lower < upper:
        return ()
    text = (
        f"The record says little of {site.main_variable.symbol} at "
        f"{level.label if level.years else 'this level'}: the band's upper end is "
        f"{upper / lower:.1f} times its lower. Use a longer record, or design near the upper end."
    )
    return (Note(text, GRAVE),)


def return_value_ranges(
    site: AnySite, levels: Sequence[Level], refits: Refits[AnySite], progress: Progress = silent
) -> Ranges:
    """Of the site's main variable. Only the shortest return period with a wide band is named."""
    found = ranges(site, refits, levels, lambda refit, p, _: refit.return_values(p), progress)
    for level in sorted(found.ends, key=site.target, reverse=True):
        if wide := wide_band_notes(site, level, *found.around(level, site.return_value(level))):
            return Ranges(found.ends, found.notes + wide)
    return found
