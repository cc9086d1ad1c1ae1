"""What every format decodes to: responses with their numbers as the file has them."""

import re
from dataclasses import dataclass

import numpy as np

from core.arrays import Array
from core.errors import InputError
from core.raos.rao import METRES

MOTIONS = ("surge", "sway", "heave", "roll", "pitch", "yaw")
PER_SLOPE = "it is given for each unit of wave slope or steepness; export it by wave amplitude"
BY_ENCOUNTER = "it is given by encounter frequency; export it by wave frequency"


@dataclass(frozen=True, eq=False)
class Curve:
    """`lines` are the points' lines in the file, where those are known."""

    heading: float | None
    abscissas: Array
    amplitudes: Array
    lines: Array | None = None


@dataclass(frozen=True, eq=False)
class Listed:
    """`factor` turns the amplitudes into `unit` for each metre of wave amplitude.

    `abscissa` is None unless the file states it. `divisor` names the option, if any, by which the
    amplitudes must still be divided. `refusal` says why the response cannot be used.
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

    @property
    def headings(self) -> tuple[float, ...]:
        return tuple(curve.heading for curve in self.curves if curve.heading is not None)

    @property
    def is_zero(self) -> bool:
        return not any(curve.amplitudes.any() for curve in self.curves)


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


def by_heading(headings: Array, *columns: Array) -> tuple[Curve, ...]:
    """From a row for each point. `columns` are the abscissas, the amplitudes and the lines."""
    order = np.argsort(headings, kind="stable")
    values, starts = np.unique(headings[order], return_index=True)
    return tuple(
        Curve(float(heading), *(column[rows] for column in columns))
        for heading, rows in zip(values, np.split(order, starts[1:]), strict=True)
    )
