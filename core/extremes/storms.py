"""Storm peaks: the highest value of each run above a level."""

from dataclasses import dataclass

import numpy as np

from core.arrays import Array, Indices
from core.errors import InputError
from core.extremes.settings import ExtremesSettings
from core.records.record import Record
from core.variables import HOURS_PER_YEAR

AUTOMATIC_LEVEL = 0.8


@dataclass(frozen=True, eq=False)
class Storms:
    """`rows` number the peaks in the record. `level` is None if every row is a peak."""

    rows: Indices
    level: float | None
    years: float
    notes: tuple[str, ...] = ()

    @property
    def per_year(self) -> float:
        return len(self.rows) / self.years

    @property
    def summary(self) -> str:
        years = f"{self.years:.3g}" if self.years < 100 else f"{self.years:,.0f}"
        return f"{len(self.rows):,} storms in {years} years: {self.per_year:.4g} a year"


def step_of(record: Record) -> float:
    return record.step_hours or record.state_hours


def hours_of(record: Record) -> Array:
    """The time of each row. Without dates, the rows are taken to follow each other."""
    if record.times is not None:
        return record.times.array
    return np.arange(len(record.y.values), dtype=np.float64) * step_of(record)


def peak_rows(values: Array, hours: Array, level: float, gap: float, step: float) -> Indices:
    """The first highest row of each storm. Missing rows count as time below the level."""
    above = np.flatnonzero(values > level)
    if not len(above):
        return above
    # Half a step of slack absorbs jitter in the times, and keeps adjacent rows together.
    apart = np.diff(hours[above]) >= max(gap, step) + step / 2
    first = np.concatenate([[True], apart])
    storm = np.cumsum(first) - 1
    highest = np.maximum.reduceat(values[above], np.flatnonzero(first))
    tops = np.flatnonzero(values[above] == highest[storm])
    return above[tops[np.diff(storm[tops], prepend=-1) > 0]]


def require_sequence(record: Record) -> None:
    if record.weights is not None:
        raise InputError(
            "a scatter table does not say which sea states belong to one storm; use a time "
            "series or a file of storm peaks"
        )


def find_storms(record: Record, settings: ExtremesSettings) -> Storms:
    require_sequence(record)
    values = record.y.values.array
    if settings.peaks_per_year is not None:
        return Storms(np.arange(len(values)), None, len(values) / settings.peaks_per_year)
    level = settings.storm_level
    if level is None:
        level = float(np.quantile(values, AUTOMATIC_LEVEL))
    hours = hours_of(record)
    rows = peak_rows(values, hours, level, settings.gap_hours, step_of(record))
    notes = []
    if record.times is None:
        notes.append(
            f"The record has no dates, so its rows are taken as consecutive sea states of "
            f"{step_of(record):g} h. If they are storm peaks, give the peaks per year."
        )
    elif record.years_covered < 0.7 * (span := (hours[-1] - hours[0]) / HOURS_PER_YEAR):
        notes.append(
            f"The record covers {record.years_covered:.3g} of the {span:.3g} years that it spans, "
            "and the storm rate counts only those. If its rows are already storm peaks, give the "
            "peaks per year; if the gaps favour a season, the rate is biased."
        )
    return Storms(rows, level, record.years_covered, tuple(notes))
