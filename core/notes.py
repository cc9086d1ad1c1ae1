"""Warnings that know how grave they are and what would mend them, and values that have them."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Self

# The numbers may be unsafe; they need a look; it is worth knowing.
GRAVE, SERIOUS, MINOR = range(3)
# Advice to the program's user is written as an order that ends its sentence, with one of these.
_ORDERS = (
    "add|check|choose|compare|correct|draw|exclude|export|extend|fit|give|import|judge|leave|look|"
    "lower|make|merge|move|open|paste|press|raise|resample|restore|say|see|select|set|shorten|"
    "state|take|tick|try|type|untick|use|widen|write"
)
_CONDITION = r"(?:if|unless|to) [^.,;]*, "
_ADVICE = re.compile(
    rf"(?:(?<=\S\.) (?=[A-Z])|[;:] (?=[a-z]))(?i:(?:{_CONDITION})?(?:{_ORDERS})) (?!of )"
    r"(?:[^.]|\.(?=\S))*"
)


class Note(str):
    """`remedy` names an action that the window can offer. Any plain text is a serious note."""

    gravity: int
    remedy: str

    def __new__(cls, text: str, gravity: int = SERIOUS, remedy: str = "") -> Self:
        note = super().__new__(cls, text)
        note.gravity, note.remedy = gravity, remedy
        return note


def cause_of(text: str) -> str:
    """A warning or an error as the client gets it: without the advice to the program's user."""
    return re.sub(r"\.{2,}(?= |$)", ".", _ADVICE.sub("", text))


def ranked(notes: Iterable[str]) -> list[Note]:
    """Each once, the gravest first; equals keep their order."""
    unique = (each if isinstance(each, Note) else Note(each) for each in dict.fromkeys(notes))
    return sorted(filter(None, unique), key=lambda note: note.gravity)


@dataclass(frozen=True, eq=False, kw_only=True)
class Explained:
    """A value that has its own words, which its result takes on."""

    headline: str
    remarks: tuple[str, ...] = ()
    basis: tuple[str, ...]
    notes: tuple[str, ...]
