"""What every format decodes to: responses with their numbers as the file has them."""

import re
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from core.arrays import Array
from core.errors import InputError
from core.raos.rao import METRES

MOTIONS = ("surge", "sway", "heave", "roll", "pitch", "yaw")
PER_SLOPE = "it is given for each unit of wave slope or steepness; export it by wave amplitude"
BY_ENCOUNTER = "it is given by encounter frequency; export it by wave frequency"
# Headings in radians are no larger than this, even if rounded.
FULL_TURN = 6.4


@dataclass(frozen=True, eq=False)
class Curve:
    """`lines` are the points' lines in the file, where those are known.

    `partners` are phases or imaginary parts, if the file does not say which. `share` scales the
    amplitudes, so that the headings which follow from a symmetry need no copies of them.
    """

    heading: float | None
    abscissas: Array
    amplitudes: Array
    lines: Array | None = None
    partners: Array | None = None
    share: float = 1.0


@dataclass(frozen=True, eq=False)
class Listed:
    """`factor` turns the amplitudes into `unit` for each metre of wave amplitude.

    `abscissa` and `heading_unit` are None unless the file states them. `divisor` names the option,
    if any, by which the amplitudes must still be divided. `refusal` says why it cannot be used.
    """

    name: str
    unit: str
    curves: tuple[Curve, ...]
    abscissa: str | None
    factor: float = 1.0
    divisor: str | None = None
    speed: float = 0.0
    refusal: str = ""
    notes: tuple[str, ...] = ()
    heading_unit: str | None = "deg"

    @cached_property
    def given_headings(self) -> Array:
        return np.array([curve.heading for curve in self.curves if curve.heading is not None])

    @cached_property
    def evident_unit(self) -> str | None:
        """Of the headings. None if it is unclear, or the numbers belie the file's word."""
        stated, largest = self.heading_unit, np.abs(self.given_headings).max(initial=0)
        if stated != "rad" and parts_of_pi(self.given_headings) is not None:
            return None if stated else "rad"
        return stated or (None if 0 < largest <= FULL_TURN else "deg")

    def headings_from(self, unit: str | None) -> tuple[float, ...]:
        """In degrees. Rounded radians are put back, as 3.14 must be 180° to be mirrored."""
        given = self.given_headings
        if unit == "rad":
            given = np.degrees(given) if (exact := parts_of_pi(given)) is None else exact
        return tuple(given.tolist())

    @property
    def headings(self) -> tuple[float, ...]:
        return self.headings_from(self.evident_unit)

    @property
    def is_paired(self) -> bool:
        return self.curves[0].partners is not None

    @property
    def is_zero(self) -> bool:
        return not any(curve.amplitudes.any() for curve in self.curves)


def parts_of_pi(headings: Array) -> Array | None:
    """In degrees, if the headings are nearer to multiples of π/n than chance would put them."""
    sizes = np.unique(np.abs(headings[headings != 0]))
    if not (sizes.max(initial=0) <= 2 * FULL_TURN and (sizes % 0.5).any()):
        return None
    rounding = 0.05 if np.allclose(sizes, sizes.round(1)) else 0.005
    for n in range(1, 73):
        steps, slack = sizes * n / np.pi, rounding * n / np.pi
        if min(2 * slack, 1) ** len(sizes) < 0.02 and np.abs(steps - steps.round()).max() <= slack:
            return (headings * n / np.pi).round() * 180 / n
    return None


def unit_by_gravity(gravity: str) -> str:
    """The unit of length in which g has this value, if any."""
    with suppress(ValueError):
        return next((unit for unit, m in METRES.items() if 9.5 < float(gravity) * m < 10.1), "")
    return ""


def motion_unit(motion: str, angle: str = "deg") -> str:
    return "m" if motion in MOTIONS[:3] else angle if motion in MOTIONS else ""


def per_metre(unit: str) -> tuple[str, float, str]:
    """From an RAO's unit, such as deg/ft: the response's unit, the factor, and any refusal."""
    top, slash, bottom = (part.strip() for part in unit.rpartition("/"))
    if not slash:
        return ("" if bottom == "-" else bottom), 1.0, ""
    if bottom.lower() in METRES:
        return top, 1 / METRES[bottom.lower()], ""
    if re.match(r"deg|rad|°", bottom.lower()):
        return top, 1.0, PER_SLOPE
    return unit, 1.0, f"its unit, {unit[:40]}, is not for each metre or foot of wave amplitude"


def fortran_numbers(words: list[str], line: int) -> Array:
    """NaN passes, to be refused only in the response that is used."""
    try:
        return np.array([float(word.lower().replace("d", "e")) for word in words])
    except ValueError as error:
        word = str(error).rpartition(": ")[2][:40]
        raise InputError(f"line {line}: expected a number, not {word}") from error


def by_heading(
    headings: Array, abscissas: Array, amplitudes: Array, lines: Array
) -> tuple[Curve, ...]:
    """From a row for each point."""
    order = np.argsort(headings, kind="stable")
    values, starts = np.unique(headings[order], return_index=True)
    return tuple(
        Curve(float(heading), abscissas[rows], amplitudes[rows], lines[rows])
        for heading, rows in zip(values, np.split(order, starts[1:]), strict=True)
    )
