"""What every answer holds: its numbers, what they mean, and all that must be said of them."""

import dataclasses
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self, TypeVar

from core.notes import Note, cause_of, ranked
from core.results.tasks import Outcome
from core.tables import Table

T = TypeVar("T")


@dataclass(frozen=True)
class Chart:
    """Bars of some `columns` of a table, against the names in its first."""

    columns: tuple[int, ...]
    axis: str


@dataclass(frozen=True, eq=False)
class Sheet:
    """A table of a result. With a `title` it is in the workbook, and with a `file` it has a CSV
    file in a project's export. A `supporting` one has the detail of another, and is only exported.
    """

    title: str
    table: Table
    caption: str = ""
    supporting: bool = False
    file: str = ""
    charts: tuple[Chart, ...] = ()


@dataclass(frozen=True)
class Verdict:
    """`tone` is "good", "caution", "alert" or "muted". `brief` is for the tree."""

    text: str
    tone: str
    brief: str


@dataclass(frozen=True, eq=False, kw_only=True)
class Result(Outcome[T]):
    """`label` says what it is of, and `remarks` go with its `headline`. `basis` says what it rests
    on, and `notes` are all its warnings, those of its record and its fit among them.

    It is `unfinished` while its `band` or any of its warnings is still due. One that does not
    apply to its site says why in `error`. A `title` replaces that in the table of results.
    """

    label: str
    title: str = ""
    headline: str = ""
    remarks: tuple[str, ...] = ()
    verdict: Verdict | None = None
    basis: tuple[str, ...] = ()
    notes: tuple[Note, ...] = ()
    band: Outcome[Any] = dataclasses.field(default_factory=Outcome)
    unfinished: bool = False
    applies: bool = True
    tabulate: Callable[[T], Iterable[Sheet]] = lambda _: ()

    @cached_property
    def sheets(self) -> tuple[Sheet, ...]:
        """Made when first asked for, as the window asks for results far more often."""
        return () if self.latest is None else tuple(self.tabulate(self.latest))

    def complete(self) -> T:
        """The value, if it has any band that was asked for too."""
        value = self.require()
        if self.band.message:
            self.band.require()
        return value

    def with_notes_of(self, others: Iterable[tuple[str, Iterable[str]]]) -> Self:
        """With the further warnings of all else that it gives numbers for, after their labels."""
        further = (each for each in labelled_notes(others) if unlabelled(each) not in self.notes)
        return dataclasses.replace(self, notes=tuple(ranked([*self.notes, *further])))

    def notes_beyond(self, *others: "Result[Any]") -> list[Note]:
        """Those that the others have not said already."""
        said = {unlabelled(note) for each in others for note in each.notes}
        return [note for note in self.notes if unlabelled(note) not in said]


class _Labelled(Note):
    labels: tuple[str, ...]
    plain: Note


def unlabelled(note: Note) -> Note:
    return note.plain if isinstance(note, _Labelled) else note


def for_the_client(note: Note) -> str:
    """Without its advice. Its labels may be a user's own words, and stay as they are."""
    plain = unlabelled(note)
    return note.removesuffix(plain) + cause_of(plain)


def labelled_notes(labelled: Iterable[tuple[str, Iterable[str]]]) -> list[Note]:
    """Each warning once, after the labels of all that it is about. The gravest come first."""
    found: dict[Note, _Labelled] = {}
    for label, notes in labelled:
        for note in ranked(notes):
            plain, own = unlabelled(note), getattr(note, "labels", (label,))
            labels = tuple(dict.fromkeys((*getattr(found.get(plain), "labels", ()), *own)))
            found[plain] = _Labelled(f"{'; '.join(labels)}: {plain}", plain.gravity)
            found[plain].labels, found[plain].plain = labels, plain
    return ranked(found.values())
