"""What every kind of file offers to the rest of the reader: named columns, and perhaps times."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

from core.arrays import Array, Mask
from core.errors import InputError
from core.progress import Progress
from core.records.quantities import Quantity

Faults = Mapping[str, Mask]

PREVIEW_ROWS = 30


@dataclass(frozen=True)
class Column:
    """`heading` is unique in its file; `name` is the heading without the unit."""

    position: int
    heading: str
    name: str
    unit: str
    quantity: Quantity | None
    rank: int


@dataclass(frozen=True)
class Outline:
    """What a file was found to hold, for the user to choose from. `rows` are its first rows."""

    headings: tuple[str, ...] = ()
    rows: tuple[tuple[str, ...], ...] = ()
    columns: tuple[Column, ...] = ()
    sheets: tuple[str, ...] = ()
    sheet: str = ""
    points: str = ""
    point: str = ""
    time: str = ""
    is_text: bool = False
    is_scatter: bool = False
    holds_shares: bool = False
    has_single_labels: bool = False


@dataclass(frozen=True)
class Source:
    """`read` gives a column with the reasons for its NaN; `probe` gives `probed` rows of it.

    `faults` marks rows that cannot be used at all, and `place` says where a row is in the file.
    """

    outline: Outline
    length: int
    probed: int
    read: Callable[[Column, Progress], tuple[Array, Faults]]
    probe: Callable[[Column], Array]
    place: Callable[[int], str]
    times: Array | None
    faults: Faults = field(default_factory=dict)
    notes: tuple[str, ...] = ()

    @property
    def columns(self) -> tuple[Column, ...]:
        return self.outline.columns


def listing(names: Sequence[str], most: int = 30) -> str:
    shown = ", ".join(name[:40] for name in names[:most])
    return shown if len(names) <= most else f"{shown} and {len(names) - most} more"


def pick_sheet(names: Sequence[str], wanted: str | None) -> str | None:
    if wanted is None or wanted in names:
        return wanted
    for name in names:
        if name.casefold() == wanted.strip("/ ").casefold():
            return name
    raise InputError(f"it has no sheet or group {wanted!r}; it has {listing(names)}", "sheet")
