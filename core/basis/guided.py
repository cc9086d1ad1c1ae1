"""Which sea states to simulate, and at which headings, by what the design checks found."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from core.arrays import Array
from core.basis.sectors import OWN_CONTOUR
from core.design.governing import Governing
from core.design.mooring import Sector
from core.design.sea_states import design_sea_states
from core.design.settings import SeaStatePlan
from core.frozen import replace
from core.models.interface import AnySite
from core.response.directions import heading_of


@dataclass(frozen=True)
class Guide:
    """A check of the response `name`, with the `heading` that governs it, if it has any.

    `governing` are its worst sea states: on the design contour, or on those of the `sectors` if it
    is moored at a `bow` bearing.
    """

    name: str
    heading: float | None
    governing: tuple[Governing, ...] = ()
    bow: float | None = None
    sectors: tuple[Sector, ...] = ()


@dataclass(frozen=True, eq=False)
class Group:
    """Sea states in the columns of a contour's points, where they are from, and their headings.

    `too_steep` counts those that no other warning does.
    """

    points: Array
    origin: str | None = None
    headings: tuple[float, ...] = ()
    too_steep: int = 0


def governing_headings(guides: Sequence[Guide]) -> tuple[float, ...]:
    return tuple(dict.fromkeys(each.heading for each in guides if each.heading is not None))


def takes_design_contour(guides: Sequence[Guide]) -> bool:
    """It does unless all the checks that have headings have sectors."""
    turned = [each for each in guides if each.heading is not None]
    return not turned or not all(each.sectors for each in turned)


def guided_groups(
    site: AnySite, design: Array, plan: SeaStatePlan, guides: Sequence[Guide]
) -> Iterator[Group]:
    """The design sea states, unless the sectors' take their place; then those that govern."""
    moored = [each for each in guides if each.sectors]
    if takes_design_contour(guides):
        headings = governing_headings([each for each in guides if each not in moored])
        yield Group(design, "Design contour" if guides else None, headings)
    evenly = replace(plan, rule="even", lowest=None)
    bows = list(dict.fromkeys(each.bow or 0 for each in moored))
    for sector in moored[0].sectors if moored else ():
        own = np.concatenate([heading_of(bow, np.array(sector.middles)) for bow in bows])
        states = design_sea_states(site, sector.contour, evenly)
        steep = int(states.too_steep.sum())
        yield Group(states.points, f"Sector {sector.name}", tuple(own.tolist()), steep)
    for guide in guides:
        for each in guide.governing:
            at = governing_headings(guides) if each.heading is None else (each.heading,)
            yield Group(np.array([[each.x, each.y]]), f"Governs {guide.name}", at)


def guided_basis(guides: Sequence[Guide]) -> Iterator[str]:
    for each in guides:
        if each.sectors:
            yield (
                f"With the bow to {each.bow:g}°, each sector's sea states come at the heading of "
                f"its middle. {OWN_CONTOUR}"
            )
        elif each.heading is not None:
            yield f"Heading {each.heading:g}° is the one that governs {each.name}."
    if any(each.governing for each in guides):
        yield "A sea state that governs a response is one that its check gives a percentile for."
