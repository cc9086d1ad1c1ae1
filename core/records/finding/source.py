"""What every kind of file offers to the rest of the reader: named columns, and perhaps times."""

import re
import unicodedata
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from core.arrays import Array, Indices, Mask
from core.errors import InputError
from core.progress import Progress, silent
from core.records.finding import quantities as known
from core.records.finding.quantities import EXACT, PARTIAL, PERIODS, Quantity, recognise
from core.records.formats.cells import spread
from core.records.meanings import frame_in, height_in, minutes_in
from core.records.spelling.headings import listing, plain_name, split_unit
from core.records.spelling.units import is_unit, standard_unit

Faults = Mapping[str, Mask]
# The different texts of a column, and which of them each row has.
Labels = tuple[list[str], Indices]

PREVIEW_ROWS = 30
PROBED_ROWS = 2_000
_LAST_WORD = re.compile(r"[_ :]((?:[ck]?m_(?=[sh]$))?[^\s_:]+)$")


@dataclass(frozen=True)
class Column:
    """`heading` is unique in its file; `name` is the heading without the unit.

    `way` is "from" or "towards" for a direction that says which, and `frame` is "nautical" or
    "cartesian". A wind may say at what `height` in metres it is, and how many `minutes` long.
    `order` ranks the kinds of significant wave height. `is_compass` is for points such as NE.
    """

    position: int
    heading: str
    name: str
    unit: str
    quantity: Quantity | None
    rank: int
    way: str = ""
    frame: str = ""
    height: float | None = None
    minutes: float | None = None
    order: int = known.UNSAID
    is_compass: bool = False

    @property
    def is_angle(self) -> bool:
        return self.quantity in known.DIRECTIONS or standard_unit(self.unit)[0] == known.DIRECTION

    @property
    def is_frequency(self) -> bool:
        """Whether it holds a period's inverse."""
        return self.quantity in PERIODS and standard_unit(self.unit)[0] == known.FREQUENCY


@dataclass(frozen=True)
class FlagColumn:
    """Quality flags for the columns whose headings are `subjects`."""

    name: str
    subjects: frozenset[str]
    read: Callable[[], Labels]
    meanings: Mapping[str, str] = field(default_factory=dict)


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
    is_elapsed: bool = False


@dataclass(frozen=True)
class Source:
    """`read` gives a column with the reasons for its NaN; `probe` gives `probed` rows of it.

    `faults` marks rows that cannot be used at all, and `place` says where a row is in the file.
    `position` (latitude, longitude) and `station` say where the sea states are from, if known.
    `origins` are its rows' numbers in the source that it was `taken` from. `depth` is the water's.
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
    flags: tuple[FlagColumn, ...] = ()
    calendar: str = ""
    position: tuple[float, float] | None = None
    station: str = ""
    origins: Indices | None = None
    depth: float | None = None

    @property
    def columns(self) -> tuple[Column, ...]:
        return self.outline.columns

    def noting(self, *notes: str) -> "Source":
        return replace(self, notes=(*self.notes, *notes))

    def with_columns(
        self, columns: Sequence[Column], read: Callable[[Column, Progress], tuple[Array, Faults]]
    ) -> "Source":
        """Columns that are worked out from others."""
        sample = spread(np.arange(self.length), PROBED_ROWS)
        return replace(
            self,
            outline=replace(self.outline, columns=tuple(columns)),
            read=read,
            probed=len(sample),
            probe=lambda column: read(column, silent)[0][sample],
        )

    def taken(self, rows: Indices) -> "Source":
        """These rows of it. -1 gives a row with nothing in it."""
        present = rows >= 0

        def masks(faults: Faults) -> Faults:
            return {reason: mask[rows] & present for reason, mask in faults.items()}

        def read(column: Column, progress: Progress) -> tuple[Array, Faults]:
            values, faults = self.read(column, progress)
            return np.where(present, values[rows], np.nan), masks(faults)

        def flag_of(flag: FlagColumn) -> FlagColumn:
            def codes() -> Labels:
                texts, which = flag.read()
                return [*texts, ""], np.where(present, which[rows], len(texts))

            return replace(flag, read=codes)

        return replace(
            self,
            length=len(rows),
            origins=rows,
            place=lambda row: self.place(int(rows[row])),
            times=None if self.times is None else np.where(present, self.times[rows], np.nan),
            faults=masks(self.faults),
            flags=tuple(map(flag_of, self.flags)),
        ).with_columns(self.columns, read)


def column_of(position: int, heading: str, name: str, unit: str, *descriptions: str) -> Column:
    """`descriptions` are a standard name and a long name, if the file has them."""
    names = [one for one in (*descriptions[:1], name, *descriptions[1:]) if plain_name(one)]
    quantity, rank = recognise(unit, *names)
    if quantity and unit and not is_unit(unit):  # The brackets may say whose it is.
        other, its_rank = recognise("", f"{name} {unit}")
        if other and (its_rank == PARTIAL or quantity is known.ANY_DIRECTION):
            quantity, rank = other, PARTIAL if its_rank == PARTIAL else rank
    if quantity and not unit and (end := _LAST_WORD.search(name)):  # As in wave_height_ft.
        last = end[1].replace("_", "/")
        unit = last if standard_unit(last)[0] == quantity.unit else ""
    if quantity in PERIODS and not unit and any(map(known.names_frequency, names)):
        unit = "rad/s" if "angular" in " ".join(names).lower() else known.FREQUENCY
    column = Column(position, heading, name, unit, quantity, rank)
    if quantity is known.HS:
        column = replace(column, order=known.height_order(*names, unit))
    if quantity in known.DIRECTIONS:
        column = replace(column, way=known.way_of(*names, unit), frame=frame_in(*names, unit))
        if unit and not is_unit(unit):  # Such as "0=N, 90=E".
            column = replace(column, unit=known.DIRECTION)
    if quantity in (known.WIND, known.WIND_DIRECTION, None):
        said = (heading, *descriptions)
        column = replace(column, height=height_in(*said), minutes=minutes_in(*said))
    return column


def is_metric(columns: Sequence[Column]) -> bool:
    """Whether a length without a unit can be taken for metres in a file with these columns."""
    return all(column.unit.lower() not in ("ft", "feet", "foot") for column in columns)


def in_company(columns: Sequence[Column]) -> tuple[Column, ...]:
    """What only the other columns show: u10 beside v10 is a component, and ERA5's mwp is Te."""
    names = {plain_name(column.name) for column in columns}
    has_parts = any(re.search("m[ae]r(total|duvent)|vaga|alturatotal", name) for name in names)

    def settled(column: Column) -> Column:
        name = plain_name(column.name)
        if column.quantity is known.WIND and {f"u{name[1:]}", f"v{name[1:]}"} <= names:
            return replace(column, quantity=None)
        if has_parts and column.quantity and re.search("houle|ondulacao", name):
            return replace(column, rank=PARTIAL)  # Elsewhere these words mean any waves.
        is_mean = column.quantity is known.TM and name in ("mwp", "meanwaveperiod")
        if is_mean and names & {"swh", "pp1d", "significantheightofcombinedwindwavesandswell"}:
            return replace(column, quantity=known.TE)
        return column

    return tuple(map(settled, columns))


def find_column(columns: Sequence[Column], wanted: str, field: str) -> Column:
    """By heading, by name without the unit, by the quantity it holds, or by number."""
    plain, (quantity, _) = plain_name(wanted), recognise("", split_unit(wanted)[0])
    by_symbol = quantity is not None and plain in map(plain_name, (quantity.symbol, quantity.name))
    tests: tuple[Callable[[Column], bool], ...] = (
        lambda column: column.heading == wanted,
        lambda column: column.name == wanted,
        lambda column: bool(plain) and plain in map(plain_name, (column.heading, column.name)),
        lambda column: by_symbol and column.quantity is quantity and column.rank == EXACT,
        lambda column: by_symbol and column.quantity is quantity and column.rank != PARTIAL,
        lambda column: plain == "t" and column.quantity in PERIODS,
        lambda column: wanted.strip() == str(column.position + 1),
    )
    for test in tests:
        found = [column for column in columns if test(column)]
        if len(found) == 1:
            return found[0]
        if found:
            names = listing([column.heading for column in found])
            raise InputError(f"{wanted!r} could be any of {names}; name one of them", field)
    names = listing([column.heading for column in columns])
    raise InputError(f"there is no column {wanted[:60]!r}; the columns are {names}", field)


def however_spelled(labels: Labels) -> Labels:
    """Labels that differ only in letter case, width or a full stop are one."""
    texts, which = labels
    keys = [unicodedata.normalize("NFKC", text).casefold().strip(" .") for text in texts]
    counts = np.bincount(which, minlength=len(texts))
    commonest = {keys[number]: texts[number] for number in np.argsort(counts).tolist()}
    numbers = {key: number for number, key in enumerate(dict.fromkeys(keys))}
    return [commonest[key] for key in numbers], np.array([numbers[key] for key in keys])[which]
