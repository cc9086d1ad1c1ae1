"""A parameter's label, unit, range and help, declared once for window, command line and files."""

import math
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass

from core.errors import InputError

_NUMBER = re.compile(r"[+-]?([0-9]+[.,]?[0-9]*|[.,][0-9]+)([eE][+-]?[0-9]+)?")
_THOUSANDS = re.compile(r"[1-9][0-9]{0,2}([.,]000)")


def parse_number(text: str) -> float:
    """Read a typed number, with a decimal point or comma and an optional exponent."""
    cleaned = text.strip().replace("−", "-")
    if not _NUMBER.fullmatch(cleaned) or not math.isfinite(float(cleaned.replace(",", "."))):
        raise InputError(f"{text[:40]!r} is not a number; write it like 2.5, 2,5 or 1e-5")
    if _THOUSANDS.fullmatch(cleaned) and "," in cleaned:
        raise InputError(
            f"{cleaned} can be read in two ways; write {cleaned[:-4]} or {cleaned[:-4]}000"
        )
    return float(cleaned.replace(",", "."))


def parse_numbers(text: str) -> list[float]:
    """Read typed numbers that are separated by spaces, semicolons, or a comma and a space."""
    words = [word for word in re.split(r",?\s+|;|,$", text.strip()) if word]
    if len(words) == 1 and "," in words[0]:
        raise InputError(
            f"{words[0][:40]!r} could be one number or several; put a space between numbers, "
            "or use a decimal point"
        )
    return [parse_number(word) for word in words]


@dataclass(frozen=True)
class Number:
    """A number in a range. With `blank`, None is allowed too, and `blank` says what it means.

    A drag changes it by its `step`, or else in its third digit.
    """

    label: str
    help: str
    unit: str = ""
    low: float = -math.inf
    high: float = math.inf
    exclusive: bool = False
    integer: bool = False
    blank: str | None = None
    step: float | None = None

    def allowed(self) -> str:
        kind = "a whole number" if self.integer else "a number"
        low, high = (
            f"{end:,.0f}" if abs(end) >= 1e4 else f"{end:g}" for end in (self.low, self.high)
        )
        above, below = ("above", "below") if self.exclusive else ("at least", "at most")
        ends = [f"{above} {low}"] if math.isfinite(self.low) else []
        ends += [f"{below} {high}"] if math.isfinite(self.high) else []
        return f"{kind} {' and '.join(ends)}".strip()

    def accepts(self, value: object) -> bool:
        if value is None:
            return self.blank is not None
        if isinstance(value, bool) or not isinstance(value, int | float):
            return False
        if not abs(value) < 1e300 or (self.integer and value != int(value)):
            return False
        return self.low < value < self.high if self.exclusive else self.low <= value <= self.high

    def parse(self, text: str) -> float | None:
        if self.blank is not None and not text.strip():
            return None
        value = parse_number(text)
        check(self, value)
        return int(value) if self.integer else value


@dataclass(frozen=True)
class Choice:
    """One of several keys. `options` maps them to labels; it is called late, to allow tables."""

    label: str
    help: str
    options: Callable[[], Mapping[str, str]]

    def allowed(self) -> str:
        return "one of " + ", ".join(self.options())

    def accepts(self, value: object) -> bool:
        return isinstance(value, str) and value in self.options()


@dataclass(frozen=True)
class Flag:
    label: str
    help: str

    def allowed(self) -> str:
        return "true or false"

    def accepts(self, value: object) -> bool:
        return isinstance(value, bool)


@dataclass(frozen=True)
class Text:
    """One line of the user's own text."""

    label: str
    help: str
    required: bool = False
    longest: int = 200

    def allowed(self) -> str:
        return f"one line of {int(self.required)} to {self.longest} characters"

    def accepts(self, value: object) -> bool:
        return (
            isinstance(value, str)
            and len(value) <= self.longest
            and not re.search(r"[\x00-\x1f\ud800-\udfff]", value)
            and (bool(value.strip()) or not self.required)
        )


Declaration = Number | Choice | Flag | Text


def check(declaration: Declaration, value: object, field: str | None = None) -> None:
    if not declaration.accepts(value):
        shown = f"{value:g}" if isinstance(value, float) else repr(value)[:60]
        raise InputError(f"{declaration.label} must be {declaration.allowed()}, not {shown}", field)


SEED = Number(
    "Seed", "The same seed gives the same random numbers.", low=0, high=2**32 - 1, integer=True
)
