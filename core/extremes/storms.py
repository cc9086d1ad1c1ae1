"""The storms of a record, as the settings of a conditional extremes model define them."""

from dataclasses import dataclass

import numpy as np

from core.arrays import Indices
from core.extremes.settings import ExtremesSettings
from core.records.peaks import (
    AUTOMATIC_LEVEL,
    by_weight,
    hours_of,
    peak_rows,
    require_sequence,
    step_of,
)
from core.records.record import Record
from core.variables import HOURS_PER_YEAR
from core.wording import period_text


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
        return f"{len(self.rows):,} storms in {period_text(self.years)}: {self.per_year:.4g} a year"


def find_storms(record: Record, settings: ExtremesSettings) -> Storms:
    require_sequence(record)
    values = record.y.values.array
    every_row = np.arange(len(values))
    if settings.peaks_per_year is not None:
        # A list of peaks is uneven over the months by nature, so no weights apply to it.
        return Storms(every_row, None, len(values) / settings.peaks_per_year)
    level = settings.storm_level
    if level is None:
        level = float(np.quantile(values[by_weight(every_row, values, record)], AUTOMATIC_LEVEL))
    hours = hours_of(record)
    rows = peak_rows(values, hours, level, settings.gap_hours, step_of(record))
    notes = []
    if record.weights is not None:
        found, rows = len(rows), by_weight(rows, values, record)
        notes.append(
            f"The months are weighted, so the {found:,} storms count as {len(rows):,}: some of "
            "those in poorly covered months count twice or more, and some others not at all."
        )
    elif record.times is None:
        notes.append(
            f"The record has no dates, so its rows are taken as consecutive sea states of "
            f"{step_of(record):g} h. If they are storm peaks, give the peaks per year."
        )
    elif record.years_covered < 0.7 * (span := (hours[-1] - hours[0]) / HOURS_PER_YEAR):
        notes.append(
            f"The record covers {record.years_covered:.3g} of the {span:.3g} years that it spans, "
            "and the storm rate counts only those. If the gaps favour a season, the rate is "
            "biased. If its rows are already storm peaks, give the peaks per year."
        )
    return Storms(rows, level, record.years_covered, tuple(notes))
