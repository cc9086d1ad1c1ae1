"""Which columns make the record: those the user names, and a guess for the rest."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from core.errors import InputError
from core.records.building.survey import Survey
from core.records.building.wind import WIND_COLUMN
from core.records.finding.quantities import (
    DIRECTIONS,
    EXACT,
    HEIGHT,
    HMAX,
    HS,
    OTHER_HEIGHT,
    PARTIAL,
    PERIOD,
    PERIODS,
    QUALIFIED,
    SPEED,
    VAGUE,
    WIND,
    WIND_DIRECTION,
    Quantity,
    is_other_thing,
    is_ruled_out,
    recognise,
)
from core.records.finding.source import Column, Source, find_column, is_metric
from core.records.meanings import depth_of, names_depth
from core.records.options import NONE, ReadOptions
from core.records.screening.cleaning import unit_of
from core.records.spelling.headings import listing, plain_name
from core.records.spelling.units import standard_unit
from core.variables import Variable

_WHY = "a contour pairs each height with a period, as a structure's response depends on both"
WHY_A_PERIOD = f"{_WHY}. Get the record with Tp or Tz too"


@dataclass(frozen=True)
class Chosen:
    """`unasked` are kept for later use: a fault in them must not stop the reading."""

    y: Column
    x: Column
    extra: tuple[Column, ...]
    direction: Column | None
    notes: tuple[str, ...]
    wind_parts: tuple[Column, ...] = ()
    unasked: tuple[Column, ...] = ()
    depth: float | None = None

    @property
    def columns(self) -> tuple[Column, ...]:
        """Each once, y and x first."""
        distinct: dict[str, Column] = {}
        asked = (*self.wind_parts, *self.extra, self.direction)
        for column in filter(None, (self.y, self.x, *asked, *self.unasked)):
            distinct.setdefault(column.heading, column)
        return tuple(distinct.values())


def with_unit(column: Column, unit: str) -> Column:
    if not unit.strip():
        return column
    quantity, rank = column.quantity, column.rank
    if quantity is None or recognise(unit, quantity.symbol)[0] is None:
        quantity, rank = recognise(unit, column.name)
    return replace(column, unit=unit.strip(), quantity=quantity, rank=rank)


def variables_of(columns: Sequence[Column]) -> list[Variable]:
    """Symbols are distinct, and can stand in a formula."""
    variables: list[Variable] = []
    for column in columns:
        taken = {variable.symbol for variable in variables}
        symbol = re.sub(r"^(?=\d)", "v", re.sub(r"\W+", "_", column.name).strip("_"))[:30] or "v"
        name, quantity = column.name, column.quantity
        if quantity is not None:
            repeated = quantity.symbol in taken
            has_height = quantity in (WIND, WIND_DIRECTION) and re.search(r"\d", name)
            is_special = repeated or has_height or EXACT < column.rank < VAGUE
            name = f"{quantity.name}, {name}" if is_special else quantity.name
            symbol = symbol if repeated else quantity.symbol
        while symbol in taken:
            symbol = f"{symbol[:30]}_{len(variables) + 1}"
        variables.append(Variable(symbol, name[:200], unit_of(column)[0]))
    return variables


def _is_unnamed(column: Column) -> bool:
    return bool(re.fullmatch(r"column \d+", column.heading))


class _Guesser(Survey):
    def __init__(self, sources: Sequence[Source], options: ReadOptions) -> None:
        super().__init__(sources, options)
        self.notes: list[str] = []

    def known(self, wanted: Sequence[Quantity], beside: Sequence[Column]) -> Column | None:
        """The surest name, of the most wanted quantity, among the columns that are well filled."""
        headings = {column.heading for column in beside}
        found = [c for c in self.columns if c.quantity in wanted and c.heading not in headings]
        found = [column for column in found if column.rank != PARTIAL]
        found.sort(
            key=lambda c: (
                c.rank == VAGUE,
                c.is_frequency,
                wanted.index(c.quantity),
                c.is_compass,
                c.rank,
                c.order,
            )
        )
        counts = {c: self.count(c, *beside) for c in found[:12]}
        # An empty column with a sure name is still taken, so that the user hears why it failed.
        usable = [c for c, count in counts.items() if count or c.rank == EXACT]
        usable = [c for c in usable if 2 * counts[c] >= max(counts.values())]
        usable = [*filter(self.is_believable, usable)] or [c for c in usable if c.rank != VAGUE]
        alike = [c for c in usable if (c.quantity, c.rank) == (usable[0].quantity, QUALIFIED)]
        if len(alike) > 1 and usable[0] in alike and usable[0].quantity in (HS, *PERIODS):
            names, role = listing([c.heading for c in alike]), "y" if HS in wanted else "x"
            raise self.question(f"{names} could each be the one that is meant", role)
        return next(iter(usable), None)

    def question(self, doubt: str, field: str) -> InputError:
        names = listing([column.heading for column in self.columns if self.count(column)])
        return InputError(f"{doubt}; choose the columns for y and x among {names}", field)

    def the_rest(self, y: Column | None, x: Column | None) -> tuple[Column, Column]:
        """Where names fail, the columns that are left will do, if there is no choice among them."""
        taken = [column for column in (y, x) if column]
        rest = [c for c in self.columns if c not in taken and self.count(c)]
        is_plain = len(self.sources[0].outline.headings) == len(self.columns) == 2
        rest = [column for column in rest if is_plain or not self.is_bookkeeping(column)]
        has_hs = y is not None and y.quantity is HS
        angles = [c for c in rest if c.is_angle or (has_hs and self.goes_round(c))]
        if len(taken) + len(rest) - len(angles) < 2:
            filled = listing([column.heading for column in self.columns if self.count(column)])
            if has_hs and self.count(*taken):
                raise InputError(f"it has no period, only {filled}; {WHY_A_PERIOD}", "x")
            besides = " besides angles" * bool(angles)
            raise InputError(
                f"a record needs two columns of measurements{besides}, and "
                + (f"there are values only in {filled}" if filled else "no column has any"),
                "x" if y else "y",
            )
        rest = [column for column in rest if column.quantity not in DIRECTIONS]
        has_waves = any(c.quantity and c.quantity.unit in (HEIGHT, PERIOD) for c in (*taken, *rest))

        def misleads(column: Column) -> bool:
            heights = (HMAX, OTHER_HEIGHT, *[HS] * has_hs)
            is_part = column.rank == PARTIAL or column.quantity in heights
            is_code = (
                _is_unnamed(column)
                and len(values := self.values(column)) > 9
                and not np.any(values % 1)
            )
            is_other = is_other_thing(column.name, column.unit) or is_ruled_out(column.name)
            return is_part or is_code or column in angles or (has_waves and is_other)

        if len(taken) + len(rest) != 2 or (not is_plain and any(map(misleads, rest))):
            lacking = "significant wave height" if y is None else "period"
            doubt = f"no column is surely the {lacking} of the whole sea" + f" ({_WHY})" * has_hs
            raise self.question(doubt, "x" if y else "y")
        if len(rest) == 2 and all(map(_is_unnamed, rest)):
            rest.sort(key=lambda column: float(np.nanmedian(self.sample(column))))
        rest.sort(key=lambda column: column.quantity in PERIODS)
        y, x = y or rest.pop(0), x or rest.pop(0)
        self.notes.append(
            f"No pair of significant wave height and period was found, so {y.heading!r} was taken "
            f"as y (the conditioning variable) and {x.heading!r} as x. Check this choice."
        )
        return y, x

    def remark_on(self, column: Column) -> None:
        rivals = [
            other.heading
            for other in self.columns
            if other != column
            and other.quantity is column.quantity
            and (other.rank == column.rank or "#" in other.heading or other.order < column.order)
            and other.rank != PARTIAL
        ]
        if column.quantity is not None and (rivals or column.rank == VAGUE):
            others = f", not {listing(rivals, 4)}" if rivals else ""
            self.notes.append(
                f"{column.heading!r} was taken as the {column.quantity.name}{others}."
            )

    def pair(self, y: Column | None, x: Column | None) -> tuple[Column, Column]:
        given = [y, x]
        if y is None and x is not None and x.quantity is HS:
            y = self.known([WIND], [x]) or self.known(PERIODS, [x])
        y = y or self.known([HS], [x] if x else [])
        if x is None:
            taken = [y] if y else []
            x = self.known([HS], taken) if y and y.quantity is not HS else None
            has_parts = any(c.quantity in PERIODS and c.rank == PARTIAL for c in self.columns)
            if not (has_parts and y and y.rank == PARTIAL):  # Else its own period may be meant.
                x = x or self.known(PERIODS, taken)
            if x is None and not has_parts and (x := self.known([WIND], taken)):
                self.notes.append(
                    f"No period was found, so the wind speed {x.heading!r} is x. That gives "
                    "contours of wind and waves; a structure's response to waves needs a period."
                )
        if y is None or x is None:
            y, x = self.the_rest(y, x)
        for column in (y, x):
            if column not in given:
                self.remark_on(column)
        return y, x

    def direction(self, y: Column, x: Column) -> Column | None:
        wanted = (WIND_DIRECTION, *DIRECTIONS) if y.quantity is WIND else DIRECTIONS
        for column in (y, x):
            if column.quantity in DIRECTIONS:
                return column
        found = [*filter(None, (self.known([quantity], [y, x]) for quantity in wanted))]
        is_wind = y.quantity is WIND
        found.sort(key=lambda c: ((c.quantity is WIND_DIRECTION) != is_wind, c.is_compass))
        counts = {column: self.count(column, y, x) for column in found}
        return next((c for c, count in counts.items() if 2 * count > max(counts.values())), None)

    def filled(self, wanted: Sequence[Quantity], like: Column | None = None) -> Column | None:
        """A column that is surely of such a quantity: at the height of another, if one is."""
        found = [c for c in self.columns if c.quantity in wanted and c.rank < PARTIAL]
        found.sort(key=lambda c: (wanted.index(c.quantity), not like or c.height != like.height))
        return next((column for column in found[:12] if self.count(column)), None)

    def wind_parts(self) -> tuple[Column, ...]:
        """Components that their names give away, such as u10 and v10."""
        named = {plain_name(column.name): column for column in self.columns}
        heights = (name[1:] for name in named if re.fullmatch(r"u\d{2,3}", name))
        pairs = ((named[f"u{n}"], named[f"v{n}"]) for n in heights if f"v{n}" in named)
        speeds = (p for p in pairs if all(standard_unit(c.unit or SPEED)[0] == SPEED for c in p))
        return next((pair for pair in speeds if self.count(*pair)), ())

    def depth(self) -> float | None:
        """A column of it counts, unless it changes by more than any tide."""
        for column in (each for each in self.columns if names_depth(each.name)):
            values = np.abs(self.values(column))
            if len(values) and np.ptp(values) < 0.5 * np.median(values):
                return depth_of(float(np.median(values)), column.unit, is_metric(self.columns))
        return self.sources[0].depth


def _wind_parts(columns: Sequence[Column], options: ReadOptions) -> tuple[Column, ...]:
    """As unknown quantities: u10 would be taken for a speed, and lose its negative values."""
    names = {"wind_u": options.wind_u.strip(), "wind_v": options.wind_v.strip()}
    if not any(names.values()):
        return ()
    for field, name in names.items():
        if not name:
            raise InputError("the wind speed needs both its components", field)
    u, v = (
        replace(find_column(columns, name, field), quantity=None) for field, name in names.items()
    )
    if u == v:
        raise InputError(f"both components of the wind are {u.heading!r}", "wind_v")
    return u, v


def _with_the_rest(chosen: Chosen, guesser: _Guesser) -> Chosen:
    """With the wind speed and both directions, whichever the files have."""
    kept, parts = chosen.columns, chosen.wind_parts
    wind = next((column for column in kept if column.quantity is WIND), None)
    unasked = []
    if not (wind or parts):
        wind = guesser.filled([WIND])
        parts = () if wind else guesser.wind_parts()
        names = {each for column in kept for each in (column.heading, column.name)}
        parts = () if names & {WIND_COLUMN, *(part.heading for part in parts)} else parts
        unasked += [wind, *parts]
    if (guesser.options.direction or "").casefold() != NONE:
        for wanted in (DIRECTIONS[:-1], [WIND_DIRECTION]):
            if not any(column.quantity in wanted for column in kept):
                unasked.append(guesser.filled(wanted, wind))
    return replace(chosen, wind_parts=parts, unasked=tuple(filter(None, unasked)))


def choose(sources: Sequence[Source], options: ReadOptions) -> Chosen:
    guesser = _Guesser(sources, options)

    def named(wanted: str | None, field: str) -> Column | None:
        return None if wanted is None else find_column(guesser.columns, wanted, field)

    y, x = guesser.pair(named(options.y, "y"), named(options.x, "x"))
    if y == x:
        raise InputError(f"x and y are both {x.heading!r}; choose two different columns", "x")
    if options.direction is None:
        direction = guesser.direction(y, x)
    elif options.direction.casefold() == NONE:
        direction = None
    else:
        direction = find_column(guesser.columns, options.direction, "direction")
        if direction.quantity not in DIRECTIONS:
            direction = replace(direction, quantity=DIRECTIONS[2], rank=EXACT)
    extra = tuple(find_column(guesser.columns, name, "extra") for name in options.extra)
    parts = _wind_parts(guesser.columns, options)
    if {part.heading for part in parts} & {y.heading, x.heading}:
        raise InputError("a component of the wind cannot be x or y too", "wind_u")
    chosen = Chosen(y, x, extra, direction, tuple(guesser.notes), parts, depth=guesser.depth())
    chosen = replace(chosen, notes=(*chosen.notes, *guesser.direction_notes(direction, (y, x))))
    return _with_the_rest(chosen, guesser)
