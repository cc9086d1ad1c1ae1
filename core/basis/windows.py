"""Weather windows: by month, the chance of starting work at once and the days to finish it."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Annotated

import numpy as np

from core.arrays import Array, Mask
from core.basis.limits import Limit, recorded_limit, response_limit
from core.basis.waiting import BRIDGED_HOURS, Timeline, Waits
from core.design.everyday import everyday_record, extent_notes
from core.design.settings import DesignCheck
from core.errors import InputError
from core.frozen import Frozen
from core.models.interface import AnySite
from core.notes import GRAVE, MINOR, Explained, Note
from core.parameters import Choice, Number, Text, check, parse_numbers
from core.progress import Progress, silent
from core.raos.rao import Rao
from core.records.peaks import step_of
from core.records.record import Record
from core.records.screening.seasons import MONTHS
from core.tables import Cell, Table
from core.wording import counted, rounded

LIMIT = Number(
    "Limit", "Work goes on while it is below this.", "", 0, 1e100, True, blank="no limit"
)
WORK = Number("Length of work", "It needs so long without a break.", "h", 0, 2000, True)
# By their names in a `Month`.
_COLUMNS = {
    "no_wait": "Start at once (%)",
    "mean_days": "Mean (days)",
    "p50_days": "Median (days)",
    "p90_days": "90% (days)",
}
_MOST_IN_TABLE, _AROUND = 12, (0.5, 0.75, 1, 1.25, 1.5)
_MANY_CUT, _UNSEEN, _FEW_WINDOWS = 0.25, 0.01, 20
_VALUE = Choice("Table shows", "The value in the table of limits and lengths.", lambda: _COLUMNS)
_MONTH = Choice(
    "Table's month",
    "When the work starts, in the table of limits and lengths.",
    lambda: {"all": "All year", **{each.lower(): each for each in MONTHS}},
)
_LIMITS = Text("Table's limits", "Values for the first limit. Without any, some around its own.")
_LENGTHS = Text("Table's hours", "Lengths of work, with spaces between them.", True)


class WindowSettings(Frozen, frozen=True, kw_only=True):
    """`below` pairs the name of a record's column with its limit. A response's is on its check."""

    below: tuple[tuple[str, float], ...] = (("Hs", 2.0),)
    hours: Annotated[float, WORK] = 24.0
    table_value: Annotated[str, _VALUE] = "mean_days"
    table_month: Annotated[str, _MONTH] = "all"
    table_limits: Annotated[str, _LIMITS] = ""
    table_hours: Annotated[str, _LENGTHS] = "6 12 24 48 72"

    def __post_init__(self) -> None:
        super().__post_init__()
        for name, limit in self.below:
            check(Text("A limit's name", "", True), name, "below")
            check(Number(f"The limit on {name[:40]}", "", "", 0, 1e100, True), limit, "below")
        _ = self.listed("table_limits", LIMIT), self.listed("table_hours", WORK)

    def listed(self, field: str, allowed: Number) -> list[float]:
        try:
            numbers = sorted(set(parse_numbers(getattr(self, field))))
        except InputError as error:
            raise InputError(str(error), field) from error
        if len(numbers) > _MOST_IN_TABLE:
            raise InputError(f"give at most {_MOST_IN_TABLE} numbers", field)
        for each in numbers:
            check(allowed, each, field)
        return numbers


@dataclass(frozen=True)
class Month:
    """The days hold the wait and the work. What the record cannot tell is None.

    Of the `starts`, so many are `cut_off` by a gap or by the record's end.
    """

    name: str
    no_wait: float | None
    mean_days: float | None
    p50_days: float | None
    p90_days: float | None
    starts: int
    cut_off: int

    def shown(self, column: str) -> float | None:
        value: float | None = getattr(self, column)
        return value and value * (100 if column == "no_wait" else 1)


@dataclass(frozen=True, eq=False)
class Windows(Explained):
    """`work` says what is asked for. `by_limit` has several limits against several lengths."""

    work: str
    months: tuple[Month, ...]
    year: Month
    table: Table
    by_limit: Table
    by_limit_text: str


def dated_record(site: AnySite) -> Record:
    record = everyday_record(site)
    if record is None or record.times is None:
        lack = "this site's has none" if record else "this site has no record"
        raise InputError(f"weather windows need a record with dates and times, and {lack}")
    if record.part_of:
        raise InputError("weather windows need the whole record, not one season or sector of it")
    return record


def _months(waits: Waits, step: float, hours: float) -> list[Month]:
    days = (np.array([waits.mean, waits.median, waits.ninety]) * step + hours) / 24
    known = (
        [None if math.isnan(v) else v for v in each.tolist()] for each in (waits.no_wait, *days)
    )
    return list(map(Month, (*MONTHS, "All"), *known, waits.starts.tolist(), waits.cut.tolist()))


def _is_rare(waits: Waits) -> bool:
    """Where it is nearly always calm, the windows are few because they are long."""
    return bool(waits.windows < _FEW_WINDOWS and waits.no_wait[-1] < 0.5)


def _in_table(waits: Waits, step: float, hours: float, settings: WindowSettings) -> float | None:
    """A cell has no warning of its own, so days that would need one are left out."""
    month = _months(waits, step, hours)[[*_MONTH.options()].index(settings.table_month) - 1]
    is_unsure = _is_rare(waits) or month.cut_off > _MANY_CUT * month.starts
    return (
        None
        if is_unsure and settings.table_value != "no_wait"
        else month.shown(settings.table_value)
    )


def _gap_notes(line: Timeline, waits: Waits, heights: Array) -> Iterator[str]:
    def named(is_so: Mask) -> str:
        return ", ".join(np.array(MONTHS)[is_so[:12]])

    if _is_rare(waits):
        yield f"The record has only {counted(waits.windows, 'such window')}, so any days are rough."
    if months := named(np.isnan(waits.no_wait)):
        yield f"The record has no unbroken stretch as long as the work in {months}."
    if months := named(waits.unseen > _UNSEEN):
        yield (
            f"Some waits that start in {months} outlast the record, or run into its gaps. Their "
            "mean is at least that given, and days that cannot be told are left out."
        )
    if months := named((waits.cut > _MANY_CUT * waits.starts) & (waits.unseen <= _UNSEEN)):
        yield (
            f"Gaps or the record's end cut off over {_MANY_CUT:.0%} of the starts in {months}. "
            "Long waits are then seldom seen whole, and the days may be too few."
        )
    if len(last := np.flatnonzero(line.before_gap[:-1])) > 1:
        own = line.months
        excess = heights - (np.bincount(own, heights) / np.maximum(np.bincount(own), 1))[own]
        if excess[last].mean() > excess.std() * max(3 / np.sqrt(len(last)), 0.3):
            yield Note(
                "The record's gaps tend to begin in rough weather, so they hide storms. The real "
                "chances are lower than these, and the waits longer.",
                GRAVE,
            )


def _headline(work: str, months: Sequence[Month]) -> str:
    if not (known := {each.name: each.mean_days for each in months if each.mean_days}):
        return f"{work}: too seldom in the record to tell the wait"
    best, worst = (end(known, key=known.__getitem__) for end in (min, max))
    is_untold = any(each.name not in known and each.no_wait is not None for each in months)
    text = f"{work} takes a mean of {rounded(known[best], 3)} days"
    if best != worst:
        text += f" in {best}, and {rounded(known[worst], 3)} in {worst}"
    return text + "; in some months, longer than the record can tell" * is_untold


def weather_windows(
    site: AnySite,
    settings: WindowSettings,
    responses: Sequence[tuple[DesignCheck, Rao | None, float]] = (),
    progress: Progress = silent,
) -> Windows:
    """Each of the `responses` comes with its limit."""
    record, hours = dated_record(site), settings.hours
    limits: list[Limit] = [recorded_limit(site, record, *each) for each in settings.below]
    if len({each.name for each in limits}) < len(limits):
        raise InputError("a column of the record has two limits; give it one", "below")
    limits += [response_limit(site, *each) for each in responses]
    if not limits:
        raise InputError("give at least one limit, such as Hs below 2 m", "below")
    known = np.logical_and.reduce([np.isfinite(each.values) for each in limits])
    if not known.any():
        raise InputError("no row of the record has all that is limited", "below")
    assert record.times is not None
    (first, *others), step = limits, step_of(record)
    line, values = Timeline(record.times.array[known], step), first.values[known]
    rest = np.logical_and.reduce([known, *(each.values < each.below for each in others)])[known]

    def waiting(below: float, lengths: Sequence[float]) -> Iterator[Waits]:
        calm = line.calm_runs((values < below) & rest)
        return (line.waits(calm, max(math.ceil(each / step - 1e-6), 1)) for each in lengths)

    (waits,) = waiting(first.below, [hours])
    *months, year = _months(waits, step, hours)
    lengths, rows = settings.listed("table_hours", WORK), list[tuple[Cell, ...]]()
    belows = settings.listed("table_limits", LIMIT) or [first.below * each for each in _AROUND]
    for below in belows:
        progress(len(rows) / len(belows))
        found = zip(waiting(below, lengths), lengths, strict=True)
        rows.append((f"{below:.6g}", *(_in_table(w, step, own, settings) for w, own in found)))
    notes = [*(n for each in limits for n in each.notes), *extent_notes(record)]
    notes += _gap_notes(line, waits, record.y.values.array[known])
    if abs(hours / step - round(hours / step)) > 0.01:
        text = f"The rows are {step:g} h apart, so the weather must hold for the next whole step."
        notes.append(Note(text, MINOR))
    basis = [
        "The days to finish are the wait for a window, and the work. Forecasts are taken as "
        "perfect, and the limits have no margin for them.",
        f"A gap or the record's end cuts off {year.cut_off:,} of the {year.starts:,} starts. They "
        "count for as long as they are known, by Kaplan and Meier (1958).",
        f"In gaps of up to {BRIDGED_HOURS:g} h, {counted(line.bridged, 'missing row')} took the "
        "worse of the rows on either side." * bool(line.bridged),
        *(text for each in limits for text in each.basis),
    ]
    corner = f"{first.name} below" + f" ({first.unit})" * bool(first.unit)
    empty = " An empty cell is more than the record can tell." * any(None in row for row in rows)
    held = "".join(f", and {each.text}" for each in others)
    work, chance = f"{hours:g} h with {' and '.join(each.text for each in limits)}", year.no_wait
    return Windows(
        work,
        tuple(months),
        year,
        Table(
            ("Month", *_COLUMNS.values(), "Starts cut off"),
            [(m.name, *map(m.shown, _COLUMNS), m.cut_off) for m in (*months, year)],
        ),
        Table((corner, *(f"{each:g} h" for each in lengths)), rows),
        f"{_COLUMNS[settings.table_value]} by the length of work{held}. "
        f"Starts: {_MONTH.options()[settings.table_month]}.{empty}",
        headline=_headline(work, months),
        remarks=() if chance is None else (f"It can start at once {chance:.0%} of the time.",),
        basis=tuple(filter(None, basis)),
        notes=tuple(notes),
    )
