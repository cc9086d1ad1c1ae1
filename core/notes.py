"""Warnings that know how grave they are and what would mend them, and values that have them."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Self

# The numbers may be unsafe; they need a look; it is worth knowing.
GRAVE, SERIOUS, MINOR = range(3)


class Note(str):
    """`remedy` names an action that the window can offer. Any plain text is a serious note."""

    gravity: int
    remedy: str

    def __new__(cls, text: str, gravity: int = SERIOUS, remedy: str = "") -> Self:
        note = super().__new__(cls, text)
        note.gravity, note.remedy = gravity, remedy
        return note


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
