"""What is known of sea states: whether a pair of variables is waves, and how steep they can be."""

import re
from functools import lru_cache

import numpy as np

from core.arrays import Array
from core.notes import MINOR, SERIOUS, Note
from core.records.finding.quantities import HS, VAGUE, recognise
from core.variables import Variable

GRAVITY = 9.81  # m/s²
# After DNV-RP-C205: periods in seconds and the limits there, constant outside and linear between.
LIMITS = {"tz": ((6.0, 12.0), (1 / 10, 1 / 15)), "tp": ((8.0, 15.0), (1 / 15, 1 / 25))}
# Each kind of period: how its symbol or name reads, its limit, and its ratio to that limit's period
# in a JONSWAP sea with γ = 3.3.
_PERIODS = {
    "Tz": (r"tz\b|tm?02\b|.*zero", "tz", 1.0),
    "Tp": (r"tp\b|.*peak", "tp", 1.0),
    "Te": (r"te\b|.*energy", "tz", 1.16),
    "Tm": (r"tm(01)?\b|.*mean (wave )?period", "tz", 1.07),
}
PERIOD_NAMES = {
    "Tp": "peak period",
    "Tz": "zero-up-crossing period",
    "Tm": "mean period Tm01",
    "Te": "energy period",
}
_METRES = {"": 1.0, "m": 1.0, "metre": 1.0, "meter": 1.0, "cm": 0.01, "ft": 0.3048, "feet": 0.3048}
_SECONDS = ("", "s", "sec", "second")
SO_STEEP = (
    "Waves mostly break before they get so steep, but hurricane seas have passed the limit. "
    "Leave them out only if your record has none as steep."
)


def _singular(unit: str) -> str:
    unit = unit.strip().lower()
    return unit.removesuffix("s") if len(unit) > 3 else unit


def metres_in(y: Variable, x: Variable) -> float | None:
    """Metres for each unit of y. None unless y can be a length, and x seconds."""
    return _METRES.get(_singular(y.unit)) if _singular(x.unit) in _SECONDS else None


def are_waves(y: Variable, x: Variable) -> bool:
    return bool(y.unit and x.unit and metres_in(y, x))


def _rank_as_hs(variable: Variable) -> int:
    """The lower, the more surely it is named as the significant height of the whole sea."""
    quantity, rank = recognise(variable.unit, variable.name, variable.symbol)
    return rank if quantity is HS else VAGUE + 1


def metres_of_hs(variable: Variable) -> float | None:
    """Metres for each of its units, if it is named as a significant wave height."""
    return _METRES.get(_singular(variable.unit)) if _rank_as_hs(variable) < VAGUE else None


@lru_cache(maxsize=64)
def wave_places(variables: tuple[Variable, ...]) -> tuple[int, int]:
    """A surge or a tide is in metres too, so the names say which is the height."""
    pairs = ((1, 2), (0, 1), (0, 2)) if variables[2:] else ((0, 1),)
    ranks = list(map(_rank_as_hs, variables))
    found = ((y, x) for y, x in pairs if are_waves(variables[y], variables[x]))
    return next(((y, x) for y, x in found if ranks[y] == min(ranks)), pairs[0])


def period_kind(y: Variable, x: Variable) -> str | None:
    """Tz, Tp, Te or Tm, if the variables are waves and x says which it is."""
    texts = (x.symbol.lower(), x.name.lower()) if are_waves(y, x) else ()
    return next((k for text in texts for k, v in _PERIODS.items() if re.match(v[0], text)), None)


def breaking_heights(y: Variable, x: Variable, periods: Array) -> Array | None:
    """DNV-RP-C205's limit in y's unit, at periods in s. None unless their kind is known."""
    if not (kind := period_kind(y, x)):
        return None
    _, limit, ratio = _PERIODS[kind]
    own = np.maximum(periods, 0) / ratio
    metres = np.interp(own, *LIMITS[limit]) * GRAVITY * own**2 / (2 * np.pi)
    return metres / (metres_in(y, x) or 1)


def breaking_line(y: Variable, x: Variable, top: float = np.inf) -> Array | None:
    """The breaking limit up to this y, as points (x, y)."""
    periods = np.linspace(0, 30, 601)
    if (heights := breaking_heights(y, x, periods)) is None:
        return None
    top = min(top, heights[-1])
    below = heights < top
    return np.c_[
        np.r_[periods[below], np.interp(top, heights, periods)], np.r_[heights[below], top]
    ]


def breaking_notes(y: Variable, x: Variable, points: Array) -> tuple[str, ...]:
    """A warning if a contour's points pass the breaking limit."""
    limits = breaking_heights(y, x, points[:, 0])
    if limits is None or not (beyond := points[:, 1] > limits).any():
        return ()
    text = "the contour passes the breaking limit of DNV-RP-C205."
    if points[beyond, 1].max() > points[:, 1].max() / 2:
        return (Note(f"Among the high seas, {text} {SO_STEEP}", SERIOUS, "sea-states"),)
    return (Note(f"In low seas, {text}", MINOR, "sea-states"),)
