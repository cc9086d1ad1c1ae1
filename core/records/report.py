"""What a record holds and how it was read, in words and numbers."""

from dataclasses import dataclass
from functools import lru_cache, partial

import numpy as np

from core.records.meanings import Convention
from core.records.peaks import step_of
from core.records.record import Record, Series
from core.records.screening.seasons import MONTHS, years_by_month
from core.records.screening.timeline import gaps_of, span_text
from core.records.spelling.calendars import model_date_text
from core.variables import HOURS_PER_YEAR
from core.wording import period_text


@dataclass(frozen=True)
class Statistics:
    mean: float
    min: float
    max: float


def statistics_of(record: Record, series: Series) -> Statistics:
    """For y or x, which have no missing values."""
    values = series.values.array
    weights = None if record.weights is None else record.weights.array
    return Statistics(
        float(np.average(values, weights=weights)), float(values.min()), float(values.max())
    )


def date_in(record: Record, hours: float) -> str:
    """As the record's own calendar has it."""
    return model_date_text(hours, record.reading.calendar if record.reading else "")


def headline_of(record: Record) -> tuple[str, str]:
    """How much there is, and the highest sea state."""
    row = int(np.argmax(record.y.values.array))
    y, x = (
        f"{one.variable.symbol} {one.values.array[row]:.3g} {one.variable.unit}".rstrip()
        for one in record.series[:2]
    )
    when = "" if record.times is None else f", on {date_in(record, record.times.array[row])}"
    size = f"{record.states:,.0f} sea states, {period_text(record.years_covered, digits=2)}"
    return size, f"The highest is {y} with {x}{when}."


def _flag_facts(record: Record) -> list[str]:
    return [
        f"{one.key}{f' ({one.meaning})' * bool(one.meaning)}: {one.rows:,} rows, "
        f"{record.y.variable.symbol} up to {one.largest:.4g}; "
        f"{'dropped' if one.dropped else 'kept'} ({one.why})"
        for one in (record.reading.flags if record.reading else ())
    ]


def _series_facts(record: Record) -> list[tuple[str, str]]:
    facts = []
    for role, series in (("y", record.y), ("x", record.x)):
        figures, variable = statistics_of(record, series), series.variable
        column = f" from {series.column!r}" * (
            series.column not in (variable.heading, variable.name)
        )
        text = f"mean {figures.mean:.4g}, range {figures.min:.4g} to {figures.max:.4g}"
        facts.append((f"{role}: {variable.short_heading}", f"{variable.name}{column}: {text}"))
    for series in record.series[2:]:
        share = np.isfinite(series.values.array).mean()
        text = f"{series.variable.name} from {series.column!r}, in {share:.0%} of the rows"
        height = f"at {series.height:g} m" if series.height else ""
        minutes = f"means over {series.minutes:g} min" if series.minutes else ""
        meanings = filter(None, (text, height, minutes, Convention.of(series.convention).text))
        facts.append((series.variable.short_heading, "; ".join(meanings)))
    return facts


def _time_facts(record: Record) -> list[tuple[str, str]]:
    covered = span_text(record.years_covered * HOURS_PER_YEAR)
    duration = ("Sea-state duration", span_text(record.state_hours))
    if record.times is None:
        return [duration, ("Covered", covered)]
    times, step = record.times.array, step_of(record)
    date = partial(date_in, record)
    gaps = gaps_of(times, step)
    years = years_by_month(times, step)
    months = ", ".join(f"{name} {count:.1f}" for name, count in zip(MONTHS, years, strict=True))
    gap_text = (
        f"{gaps.count:,}, {span_text(gaps.hours)} in all; the longest is "
        f"{span_text(gaps.longest)} from {date(gaps.longest_start)}"
    )
    return [
        duration,
        ("Time", f"{date(times[0])} to {date(times[-1])}"),
        ("Covered", f"{covered} of the {span_text(times[-1] - times[0] + step)} spanned"),
        ("Gaps", gap_text if gaps.count else "none"),
        *[("Years of each month", months)] * bool(times[-1] - times[0] > HOURS_PER_YEAR / 6),
    ]


@lru_cache(maxsize=2)
def report_of(record: Record) -> tuple[tuple[str, str], ...]:
    """Labelled facts; a blank label continues the one above. The warnings are `record.notes`."""
    reading, used = record.reading, f"{record.states:,.0f}"
    dropped, remarks = (reading.dropped, reading.remarks) if reading else ((), ())
    if reading and dropped:
        used += f" used of {reading.rows_read:,} rows"
    facts = [("Source", record.source)] if record.source else []
    facts.append(("Sea states", used))
    facts += [
        ("" if number else "Dropped", f"{one.rows:,} × {one.reason} (first at {one.first})")
        for number, one in enumerate(dropped)
    ]
    facts += [("" if number else "Flags", text) for number, text in enumerate(_flag_facts(record))]
    facts += _time_facts(record) + _series_facts(record)
    facts += [("" if number else "Remarks", remark) for number, remark in enumerate(remarks)]
    return tuple(facts)
