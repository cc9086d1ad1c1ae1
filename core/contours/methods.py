"""The table of contour methods. The window, the command line and the files all read it."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from core.contours import convex, direct_iform, joint_exceedance, level_sets, transformed
from core.contours.contour import Contour
from core.contours.options import Options
from core.models.circles import enclosing_radius, reliability_index
from core.models.interface import AnySite
from core.progress import Progress

_LACKS = {
    "formulas": "it needs a joint density, which this site's model does not give",
    "transform": "it needs a model of all sea states, and this site's describes only the tail",
    "conditional": "it needs a model of one variable given the other",
    "record": "it works on a record, so it needs a site that was fitted to one",
}


_ONLY_TWO = (
    "it is not offered in three variables, where IFORM, ISORM, convex and buffered are; draw it "
    "for the waves alone"
)


def _without(*abilities: str, surfaces: bool = False) -> Callable[[AnySite], str | None]:
    """For a method that needs these abilities of a site: why it does not apply to one."""

    def reason(site: AnySite) -> str | None:
        if site.dimension > 2 and not surfaces:
            return _ONLY_TWO
        return next((_LACKS[name] for name in abilities if not getattr(site, name)), None)

    return reason


_NEEDS_FORMULAS = _without("formulas")


@dataclass(frozen=True)
class Method:
    """`options` are the fields of `Options` that it reads, besides the level and the points.

    `unavailable` says why it does not apply to a site; `reach` is how far out it goes in normal
    space, at a probability.
    """

    label: str
    summary: str
    reference: str
    draw: Callable[[Any, Options, float, Progress], Contour]
    options: tuple[str, ...] = ()
    unavailable: Callable[[AnySite], str | None] = _NEEDS_FORMULAS
    reach: Callable[[float], float] = reliability_index


_JONATHAN = "Jonathan, Ewans and Flynn (2014)"
_SOLVER_OPTIONS = ("solver", "sampling", "samples", "seed", "repair", "construction")

METHODS: dict[str, Method] = {
    "iform": Method(
        "IFORM",
        "The circle of radius Φ⁻¹(1 − p) in normal space, mapped back. The usual choice, but "
        "often exceeded more frequently than its name says.",
        "Winterstein, Ude, Cornell, Bjerager and Haver (1993)",
        transformed.iform,
        unavailable=_without("transform", surfaces=True),
    ),
    "isorm": Method(
        "ISORM",
        "The circle in normal space that holds probability 1 − p, mapped back. Safe for a "
        "failure region of any shape, and conservative.",
        "Chai and Leira (2018)",
        transformed.isorm,
        unavailable=_without("transform", surfaces=True),
        reach=enclosing_radius,
    ),
    "convex": Method(
        "Convex",
        "Every supporting half-plane has probability p, so it meets the target for any convex "
        "failure region. Also called the Monte Carlo or direct sampling contour.",
        "Huseby, Vanem and Natvig (2013)",
        convex.convex,
        _SOLVER_OPTIONS,
        _without(surfaces=True),
    ),
    "buffered": Method(
        "Buffered",
        "Each line of the convex contour, moved out to the mean of the sea states beyond it. "
        "It also accounts for how severe an exceedance is.",
        "Dahl and Huseby (2018)",
        convex.buffered,
        ("inflation", "inflate_about", *_SOLVER_OPTIONS),
        _without(surfaces=True),
        lambda probability: reliability_index(probability / 4),
    ),
    "iso-density": Method(
        "Iso-density",
        "The line of constant density, at the lowest density on the IFORM contour.",
        "Eskeland (2017)",
        level_sets.iso_density,
    ),
    "highest-density": Method(
        "Highest density",
        "The line of constant density that holds probability 1 − p: the smallest region that does.",
        "Haselsteiner, Ohlendorf, Wosniok and Thoben (2017)",
        level_sets.highest_density,
        reach=enclosing_radius,
    ),
    "c1": Method(
        "C1",
        "The IFORM circle, also for a conditional extremes model.",
        _JONATHAN,
        joint_exceedance.c1,
        unavailable=_without(),
    ),
    "c2": Method(
        "C2",
        "Constant probability of the outward quadrant, in normal space.",
        _JONATHAN,
        joint_exceedance.c2,
        unavailable=_without("conditional"),
    ),
    "c3": Method(
        "C3",
        "Constant probability of the upward quadrant, in normal space. Open at the bottom.",
        _JONATHAN,
        joint_exceedance.c3,
        unavailable=_without("conditional"),
    ),
    "c4": Method(
        "C4",
        "Constant probability of a higher sea state with a longer, or a shorter, period. "
        "Open at the bottom.",
        _JONATHAN,
        joint_exceedance.c4,
        unavailable=_without("conditional"),
    ),
    "direct-iform": Method(
        "Direct IFORM",
        "Fits the tail of the record's storm peaks in each direction, and intersects the "
        "half-planes. It needs no joint model, so it makes a good cross-check.",
        "Derbanne and de Hauteclocque (2019)",
        direct_iform.direct_iform,
        unavailable=_without("record"),
    ),
}
