"""A structure at a bow bearing: its response at every bearing, and the sectors that govern it."""

import dataclasses
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from core.arrays import Array
from core.contours.contour import Contour
from core.design.check import solve
from core.design.governing import Governing, governing
from core.design.settings import DesignCheck
from core.design.varying import Varying, solve_varying
from core.errors import InputError
from core.frozen import replace
from core.levels import Level
from core.models.interface import AnySite
from core.progress import Progress, portion, silent
from core.raos.rao import Rao

# Beyond this share of a sector's own sea states, its contour shrinks to its median.
COMMONEST = 0.45
_NOTABLE_SHARE, _NOTABLE_SHORTFALL = 0.1, 1.02


@dataclass(frozen=True, eq=False)
class Sector:
    """The waves that come from these whole `degrees` of the compass, for a `share` of the time.

    They are a `site` of their own, with a `contour` at the calendar return period. Of joined
    sectors, `middles` has the compass direction of each. A model of storm peaks has no sea states,
    so its sectors name the model of all of theirs, and the level in that, as their `whole`.
    """

    name: str
    degrees: Array
    middles: tuple[float, ...]
    share: float
    site: AnySite
    contour: Contour
    whole: tuple[AnySite, Level] | None = None


@dataclass(frozen=True, eq=False)
class Mooring:
    """What holds at any bearing of the bow. `by_bearing` has rows of one and its return value."""

    by_bearing: Array
    sectors: tuple[Sector, ...] = ()

    def value_at(self, bow: float) -> float:
        bearings, values = self.by_bearing.T
        return float(np.interp(bow, bearings, values, period=360))


def mooring_of(
    site: AnySite,
    check: DesignCheck,
    rao: Rao | None,
    sectors: tuple[Sector, ...],
    progress: Progress = silent,
) -> Mooring:
    """The `sectors` have their contours at the check's level."""
    solution = solve(site.waves, check, rao, [check.level], portion(progress, 0, 0.3))
    assert isinstance(solution, Varying)
    return Mooring(solution.by_bearing(check.level, portion(progress, 0.3, 1)), sectors)


def shortfall_notes(sectors: tuple[Governing, ...], value: float) -> Iterator[str]:
    """If the sectors' own contours do not lead to the check's return value."""
    if not sectors:
        yield "No sector that governs has a response by its own model, so none has a percentile."
    elif (factor := value / max(each.return_value for each in sectors)) > _NOTABLE_SHORTFALL:
        yield (
            "No sector alone gives as much as the check, by its own model. A response that is "
            f"found on the sectors' contours falls short; multiply it by {factor:.3g}."
        )


def governing_sectors(
    solution: Varying, rao: Rao | None, sectors: tuple[Sector, ...], progress: Progress
) -> Iterator[Governing]:
    """Those with a notable share of the exceedances, in no order.

    Each is at the heading that adds most to its share. Its return value is by its own model at that
    heading, as its contour is, so that the percentile is one of the contour method.
    """
    check = replace(solution.model.check, capacity=None)
    if not (sectors and check.is_moored):
        return
    # A storm's response may peak when it has turned to another sector, which only sea states tell.
    if whole := sectors[0].whole:
        solution = solve_varying(whole[0], check, rao, [whole[1]], lambda _: progress(0))
    model, target = solution.model, float(solution.targets[0])
    assert model.compass and check.bow is not None
    mixtures = (model.compass.directions.of_headings(check.bow, each.degrees) for each in sectors)
    by_sea = np.array([solution.passing_by_sea(mixture) for mixture in mixtures])
    shares = by_sea.sum(axis=1) / by_sea.sum()
    for number in np.argsort(-shares)[: max(np.sum(shares >= _NOTABLE_SHARE), 1)].tolist():
        sector, heading = sectors[number], model.seas.headings[by_sea[number].argmax()]
        level = Level(probability=min(target / sector.share, COMMONEST))
        alone = replace(check, bow=None, heading_degrees=heading, level=level)
        try:
            own = solve(sector.site, alone, rao, [level], lambda _: progress(0))
        except InputError:  # `shortfall_notes` tells if the other sectors cannot stand for it.
            continue
        if found := governing(own, "IFORM", sector.contour, check.level, float(own.values[0])):
            yield dataclasses.replace(found, sector=sector.name)
