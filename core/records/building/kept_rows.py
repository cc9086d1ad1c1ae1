"""From the chosen columns of one or more files to the rows that are kept, in order of time."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import cache, partial

import numpy as np

from core import frozen
from core.arrays import Array, Indices, Mask
from core.errors import InputError
from core.progress import Progress, portion
from core.records.building.choosing import with_unit
from core.records.building.survey import counterpart
from core.records.finding.quantities import COUNTED, HEIGHT, HS, PARTIAL, PERIOD
from core.records.finding.source import Column, Faults, FlagColumn, Labels, Source
from core.records.options import ReadOptions
from core.records.record import Dropped, FlagCode
from core.records.screening import faults, flag_codes
from core.records.screening.cleaning import clean, kind_of, unit_of
from core.records.screening.flag_runs import Evidence
from core.records.screening.highest_waves import highest_waves, unbacked_notes
from core.records.screening.ledger import EXCLUDED, Ledger, parse_time
from core.records.screening.thinning import regular_step, surplus
from core.records.screening.timeline import span_text, steadied
from core.records.spelling.calendars import moved
from core.records.spelling.dates import date_text
from core.records.spelling.headings import listing

SPIKE, STUCK, STEEP = "a spike", "a stuck value", "too steep to exist"
ABOVE_HIGHEST, FAULTY_RUN = "higher than its own highest wave", "in a flagged run with a fault"

_MOST_CLASHES = 0.25
_MOST_STEEP = 0.25
_FEWEST_FOR_SUMS = 10


def _joined_times(names: Sequence[str], sources: Sequence[Source], start: str) -> Array | None:
    kinds = [(source.times is not None, source.outline.is_elapsed) for source in sources]
    if len(set(kinds)) > 1:
        name = names[min(range(len(kinds)), key=lambda n: (kinds[n][0], not kinds[n][1]))]
        raise InputError(
            f"{name} has no dates, but other files have; choose none as the time", "time"
        )
    parts = [source.times for source in sources if source.times is not None]
    if not kinds[0][1]:
        return np.concatenate(parts) if parts else None
    for number, part in enumerate(parts[1:], 1):  # Files that each count from 0 follow each other.
        if (overlap := np.nanmax(parts[number - 1]) - np.nanmin(part)) >= 0:
            parts[number] = part + overlap + np.nanmedian(np.abs(np.diff(part)))
    try:
        return np.round((np.concatenate(parts) + (parse_time(start) if start else 0)) * 3600) / 3600
    except InputError as error:
        raise InputError(str(error), "start") from error


class RowScreen:
    """Its steps run in the order in which they stand here, and each drops some rows.

    What is found in the `unasked` columns goes to the `remarks`, as no result rests on them yet.
    """

    def __init__(
        self,
        names: Sequence[str],
        sources: Sequence[Source],
        columns: Sequence[Column],
        options: ReadOptions,
        unasked: Sequence[Column] = (),
    ) -> None:
        self.unasked, self.remarks = {column.heading for column in unasked}, list[str]()
        self.names, self.sources, self.columns, self.options = names, sources, columns, options
        self.starts = np.cumsum([0, *(source.length for source in sources)])
        times = _joined_times(names, sources, options.start.strip())
        self.ledger = Ledger(len(columns), int(self.starts[-1]), times)
        is_unanchored = sources[0].outline.is_elapsed and not options.start.strip()
        self.has_dates = times is not None and not is_unanchored
        self.calendar = sources[0].calendar if len({s.calendar for s in sources}) == 1 else ""
        self.codes: list[FlagCode] = []
        self.file_notes = [list(source.notes) for source in sources]
        # Each row's Hmax, where a file has one that goes with its Hs.
        self.highest = np.full(len(self.ledger.verdicts), np.nan)
        self._hs_places = [
            n for n, one in enumerate(columns[:2]) if one.quantity is HS and one.rank != PARTIAL
        ][:1]
        self._doubted: dict[tuple[str, str], list[tuple[FlagCode, Indices]]] = {}
        self.notes = [
            "A span to exclude or restore holds no rows; check its ends."
            for _ in self.ledger.mark(options.spans, self.has_dates)
        ]

    def files_of(self, rows: Indices) -> Indices:
        return np.searchsorted(self.starts, rows, "right") - 1

    def _own_column(self, source: Source, place: int) -> Column | None:
        wanted, role = self.columns[place], "yx"[place : place + 1]
        column = counterpart(wanted, source)
        if column is None:
            if role:
                names = listing([other.heading for other in source.columns])
                raise InputError(f"it has no column {wanted.heading!r}, only {names}", role)
            return None
        if (column.order == COUNTED) != (wanted.order == COUNTED):
            self.notes.append(
                f"{wanted.name} was joined with {column.name} of other files. H1/3, from counting "
                "waves, is some per cent below Hm0."
            )
        unit = getattr(self.options, f"{role}_unit") if role else ""
        column = replace(with_unit(column, unit), name=wanted.name, quantity=wanted.quantity)
        if unit_of(column)[0] != unit_of(wanted)[0] and column.unit and wanted.unit:
            raise InputError(f"its {column.name} is in {column.unit}, not in {wanted.unit}")
        return column

    def _turned(self, values: Array, column: Column, wanted: Column) -> Array:
        if column.way and wanted.way and column.way != wanted.way:
            self.notes.append(
                f"Some files give {wanted.name} as the direction {column.way}, and the first as "
                f"the direction {wanted.way}. Theirs were turned by 180° to match it."
            )
            return (values + 180) % 360
        if {column.way, wanted.way} == {"towards", ""}:
            self.notes.append(
                f"Some files give {wanted.name} as the direction towards, and others do not say. "
                "They were joined as they are; check that none is the opposite way round."
            )
        return values

    @contextmanager
    def _forgiving(self, file: int, place: int) -> Iterator[None]:
        column, said = self.columns[place], len(self.notes)
        if column.heading not in self.unasked:
            yield
            return
        try:
            yield
        except InputError as error:
            self.notes.append(f"{column.name} was not read from {self.names[file]}: {error}.")
        self.remarks += self.notes[said:]
        del self.notes[said:]

    def read_file(self, file: int, progress: Progress) -> None:
        source, ledger = self.sources[file], self.ledger
        rows, said = np.arange(self.starts[file], self.starts[file + 1]), len(self.notes)

        def drop(found: Faults) -> None:
            for reason, faulty in found.items():
                ledger.drop(reason, rows[faulty])

        drop(source.faults)
        usable = ledger.verdicts[rows] == 0
        if source.times is not None:
            drop({"the time is missing or not a date": np.isnan(source.times)})
        own: list[Column | None] = [None] * len(self.columns)
        for place in range(len(own)):
            with self._forgiving(file, place):
                own[place] = self._own_column(source, place)
        headings = [column and column.heading for column in own]
        flags = [(flag, flag.read()) for flag in source.flags if flag.subjects & set(headings)]
        trusted = ~ledger.excluded[rows]
        for flag, (codes, which) in flags:
            trusted &= ~flag_codes.may_be_bad(flag, codes)[which]
        for place, column in enumerate(own):
            if column is None:
                continue
            role = "yx"[place : place + 1] or None
            with self._forgiving(file, place):
                raw, found = source.read(
                    column, portion(progress, place / len(own), (place + 1) / len(own))
                )
                cleaned = clean(np.where(usable, raw, np.nan), column, self.options, role, trusted)
                if role:
                    drop(found)
                    drop(cleaned.faults)
                values = self._turned(cleaned.values, column, self.columns[place])
                ledger.values[place, rows] = values
                self.notes += cleaned.notes
        for place in self._hs_places:
            if height := own[place]:
                heights = ledger.values[place, rows]
                self.highest[rows] = highest_waves(source, height, heights, self.options)
        complete = ledger.in_time_order(ledger.kept(rows))
        seen = cache(partial(self._evidence, complete))
        for flag, (codes, which) in flags if len(complete) else ():
            places = [place for place, heading in enumerate(headings) if heading in flag.subjects]
            self._apply(flag, (codes, which[complete - rows[0]]), complete, places, seen())
        if source.times is None and len(complete) > _FEWEST_FOR_SUMS:
            # A last row that adds up the others, with no label or time to tell it by.
            others, last = ledger.values[:2, complete[:-1]], ledger.values[:2, complete[-1]]
            if last.all() and np.allclose(others.sum(axis=1), last, rtol=1e-3):
                ledger.drop("a row of totals", complete[-1:])
        self.file_notes[file] += self.notes[said:]
        del self.notes[said:]

    def _evidence(self, rows: Indices) -> Evidence:
        hours = rows.astype(float) if self.ledger.times is None else self.ledger.times[rows]
        values, is_faulty = self.ledger.values[:2, rows], np.zeros(len(rows), bool)
        for place in self._hs_places:
            is_faulty = (values[place] > self.highest[rows]) | faults.spikes(values[place], hours)
        return Evidence(hours, values[0], values[1], self.highest[rows], is_faulty)

    def _apply(
        self,
        flag: FlagColumn,
        labels: Labels,
        rows: Indices,
        places: list[int],
        seen: Evidence,
    ) -> None:
        """A bad further value is blanked, and its row stays."""
        ledger, name = self.ledger, self.columns[places[0]].name
        if np.count_nonzero(np.bincount(labels[1])) > flag_codes.MOST_CODES:
            self.notes.append(f"{flag.name!r} has too many values for a flag, and was not applied.")
            return
        for code, marked, faulty in flag_codes.judged(flag, *labels, seen, self.options):
            if code.why == flag_codes.PARTLY and places[0] > 1:
                code = frozen.replace(code, why=flag_codes.UNCLEAR)
            self.codes.append(code)
            if code.why in (flag_codes.UNCLEAR, flag_codes.PARTLY):
                self._doubted.setdefault((code.key, code.meaning), []).append((code, rows[marked]))
            is_bad = code.why in (flag_codes.DECLARED_BAD, flag_codes.USUALLY_BAD)
            if code.dropped and places[0] > 1:
                ledger.values[np.ix_(np.array(places), rows[marked])] = np.nan
            elif code.dropped:
                reason = f"{name} is flagged as bad" if is_bad else f"marked {code.key}"
                ledger.drop(reason, rows[marked], is_judgement=True)
            elif code.why == flag_codes.PARTLY:
                ledger.drop(FAULTY_RUN, rows[faulty], is_judgement=True)

    def in_order(self) -> Indices:
        """The rows that are left, with one for each time."""
        ledger = self.ledger
        ledger.drop(EXCLUDED, np.flatnonzero(ledger.excluded))
        rows = ledger.in_time_order(np.flatnonzero(ledger.verdicts == 0))
        if ledger.times is None:
            return rows
        times = ledger.times[rows]
        repeated = np.diff(times, prepend=np.nan) == 0
        if repeated.any():
            clashes = repeated & np.any(
                np.diff(ledger.values[:2, rows], prepend=np.nan) != 0, axis=0
            )
            if clashes.sum() > max(_MOST_CLASHES * len(times), 1):
                raise InputError(
                    f"{clashes.sum():,} rows have the same time as another but other values, first "
                    f"at {date_text(times[clashes][0])}. They may be from several places, or lack "
                    "the time of day; read one place at a time, or choose none as the time",
                    "time",
                )
            ledger.drop("a duplicate of another row", rows[repeated & ~clashes])
            ledger.drop("the same time as an earlier row, with other values", rows[clashes])
        steps = np.diff(rows := rows[~repeated])
        if len(self.names) == 1 and np.any(steps < 0) and np.any(steps > 0):
            self.notes.append(
                "The rows were not in order of time, and were sorted. Check the dates."
            )
        return rows

    def _found(self, reason: str, rows: Indices, faulty: Mask, place: int) -> Indices:
        """Drops the faulty rows, or says that they are there. Gives the others."""
        if not faulty.any():
            return rows
        heights, name = self.ledger.values[place], self.columns[place].name
        if not self.options.drop_faults:
            self.notes.append(f"{faulty.sum():,} rows were kept, though each seems {reason}.")
            return rows[~faulty]
        self.ledger.drop(reason, rows[faulty], is_judgement=True)
        dropped = rows[self.ledger.verdicts[rows] > 0]
        if len(dropped) and heights[dropped].max() > heights[rows[~faulty]].max(initial=0):
            self.notes.append(
                f"The highest {name}, {heights[dropped].max():.4g} m, was dropped as {reason}. "
                "Restore it if it is real."
            )
        return rows[~faulty]

    def without_faults(self, rows: Indices) -> Indices:
        kinds, values = [kind_of(column) for column in self.columns[:2]], self.ledger.values
        if HEIGHT not in kinds:
            return rows
        place, sound = kinds.index(HEIGHT), rows
        height, other = self.columns[place], self.columns[1 - place]
        steep = np.zeros(len(rows), bool)
        if kinds[1 - place] == PERIOD:
            periods = values[1 - place, rows]
            steep = faults.too_steep(values[place, rows], periods) & (periods > 0)
            if steep.mean() > _MOST_STEEP:
                if np.median(periods) < 1:
                    raise InputError(
                        f"the values of {other.name}, such as {periods[0]:.3g}, are too short "
                        "to be periods; if they are frequencies, give their unit as Hz",
                        f"{'yx'[1 - place]}_unit",
                    )
                self.notes.append(
                    "Many waves are steeper than real ones can be. Check the columns and units."
                )
                steep[:] = False
            # The height of one part of a sea does not go with the period of another.
            steep &= height.quantity is HS and PARTIAL not in (height.rank, other.rank)
        times = self.ledger.times
        sound = self._found(ABOVE_HIGHEST, rows, values[place, rows] > self.highest[rows], place)
        if times is not None and height.rank != PARTIAL:
            spikes = faults.spikes(values[place, sound], times[sound])
            sound = self._found(SPIKE, sound, spikes, place)
        sound = self._found(
            STEEP, sound, steep[np.isin(rows, sound)] if steep.any() else steep[:0], place
        )
        if times is not None and len(sound):
            stuck = faults.stuck(values[place, sound], values[1 - place, sound], times[sound])
            self._found(STUCK, sound, stuck, place)
        rows = self.ledger.kept(rows)
        self.notes += unbacked_notes(values[place, rows], self.highest[rows], height.name)
        return rows

    def own_times(self, rows: Indices) -> Array | None:
        """On the axis of the record's own calendar, and of its own steps."""
        times = self.ledger.times
        return None if times is None else steadied(moved(times[rows], "", self.calendar))

    def thinned(self, rows: Indices) -> tuple[Indices, float | None]:
        """The rows that are left, and their step if they were thinned to it."""
        times = self.own_times(rows)
        step = None if times is None else self.options.thin_hours or regular_step(times)
        if times is None or step is None or not (extra := surplus(times, step)).any():
            return rows, None
        self.ledger.drop(f"thinned to a step of {span_text(step)}", rows[extra])
        y, name = self.ledger.values[0, rows], self.columns[0].name
        is_peak_lost = bool(y.max() > y[~extra].max())
        if extra.mean() > 0.01 or is_peak_lost:
            lost = f", and its highest from {y.max():.4g} to {y[~extra].max():.4g}" * is_peak_lost
            self.notes.append(
                f"The record was thinned to one row every {span_text(step)}, so that each row "
                f"stands for the same time, however unevenly it was sampled. The mean of {name} "
                f"went from {y.mean():.4g} to {y[~extra].mean():.4g}{lost}."
            )
        return rows[~extra], step

    def flag_notes(self) -> list[str]:
        """Once every row's fate is settled, so that they tell it truly."""
        verdicts, y, doubts = self.ledger.verdicts, self.ledger.values[0], []
        in_run = np.array([False, *(reason == FAULTY_RUN for reason in self.ledger.reasons)])
        others = verdicts == 0
        for parts in self._doubted.values():
            rows = np.concatenate([own for _, own in parts])
            kept, faulty = y[self.ledger.kept(rows)], y[rows[in_run[verdicts[rows]]]]
            doubts.append(flag_codes.Doubt(parts[0][0], kept, faulty))
            others[rows] = False
        notes = flag_codes.doubt_notes(doubts, self.columns[0].name, y[others].max(initial=0))
        return notes + flag_codes.choice_notes(self.codes, self.options)

    def dropped(self) -> tuple[Dropped, ...]:
        found = []
        for number, reason in enumerate(self.ledger.reasons, 1):
            rows = np.flatnonzero(self.ledger.verdicts == number)
            file = self.files_of(rows[:1])[0]
            place = self.sources[file].place(int(rows[0] - self.starts[file]))
            found.append(
                Dropped(
                    reason, len(rows), place + f" of {self.names[file]}" * (len(self.names) > 1)
                )
            )
        return tuple(found)
