"""From the chosen columns of one or more files to a record, with its warnings and remarks."""

from collections.abc import Callable, Sequence

import numpy as np

from core.arrays import Array, Indices, Packed
from core.errors import InputError
from core.frozen import replace
from core.progress import Progress, portion
from core.reading_files import in_file
from core.records.building.choosing import WHY_A_PERIOD, Chosen, variables_of, with_unit
from core.records.building.file_notes import joined_notes
from core.records.building.kept_rows import RowScreen
from core.records.building.wind import with_wind
from core.records.finding.places import joining_notes
from core.records.finding.quantities import COUNTED, DIRECTION, DIRECTIONS, PERIOD, PERIODS, WIND
from core.records.finding.source import Column, Source
from core.records.meanings import Convention
from core.records.options import ReadOptions
from core.records.record import WAY_REMARKS, Dropped, Reading, Record, Series
from core.records.screening.binning import coarse_step, debinned
from core.records.screening.cleaning import kind_of, lone_peak
from core.records.screening.flag_codes import merged
from core.records.screening.seasons import month_weights, season_notes
from core.records.screening.timeline import duration_of
from core.records.spelling.headings import listing


def _settle_steps(
    values: Array, files: Indices, name: str, options: ReadOptions, random: np.random.Generator
) -> tuple[float | None, str | None]:
    """De-bins in place, if asked: file by file, as a buoy's spectral bands change with time."""
    order = np.argsort(files, kind="stable")
    groups = np.split(order, np.flatnonzero(np.diff(files[order])) + 1)
    if min(map(len, groups)) < 500:
        groups = [order]
    coarse = [(rows, step) for rows in groups if (step := coarse_step(values[rows]))]
    if not coarse:
        return None, None
    step = max(step for _, step in coarse)
    if options.debin:
        for rows, _ in coarse:
            values[rows] = debinned(values[rows], random)
        return None, f"{name} was spread at random within its steps (seed {options.debin_seed})."
    return step, (
        f"{name} is stored in coarse steps of about {step:.2g} s, which distorts the fit of its "
        "spread. Try de-binning, which spreads each value at random within its step."
    )


def _remarks(sources: Sequence[Source], chosen: Chosen, columns: Sequence[Column]) -> list[str]:
    remarks = [
        f"The file gives no unit for {column.name}; it was taken as {kind_of(column)}."
        for column in columns[:2]
        if not column.unit and kind_of(column)
    ]
    if point := sources[0].outline.point:
        remarks.append(f"Read at point {point}.")
    if chosen.direction and chosen.direction.way:
        remarks.append(chosen.direction.name + WAY_REMARKS[chosen.direction.way])
    if chosen.y.order == COUNTED:
        remarks.append(f"{chosen.y.name} is from counting waves, so some per cent below Hm0.")
    if chosen.depth:
        remarks.append(f"The file gives the water depth as {chosen.depth:g} m.")
    for calendar in sorted({source.calendar for source in sources} - {""}):
        remarks.append(f"The dates are a model's, in the {calendar} calendar.")
    return remarks


def _convention(column: Column, options: ReadOptions) -> tuple[Convention, list[str]]:
    own = Convention(column.frame, column.way)
    taken = Convention.of(options.direction_convention).completed_by(own)
    text = f"{column.name} is taken as {taken.text}, although the file says {own.text}."
    return taken, [text] * (own.completed_by(taken) != taken)


def _summary(dropped: Sequence[Dropped]) -> str:
    return "; ".join(f"{one.rows:,} × {one.reason}" for one in dropped)


def _weights(times: Array | None, step: float, is_weighted: bool) -> tuple[Array | None, list[str]]:
    """The months' weights if they are wanted, and warnings about the seasons."""
    if times is None:
        if is_weighted:
            raise InputError(
                "the months cannot be weighted in a record without dates", "weight_months"
            )
        return None, []
    # A list of storms is uneven over the seasons by nature.
    is_series = len(times) > 1 and np.median(np.diff(times)) <= 25
    notes = season_notes(times, step, is_weighted) if is_series else []
    return month_weights(times) if is_weighted else None, notes


def assemble(
    title: str,
    names: Sequence[str],
    sources: Sequence[Source],
    chosen: Chosen,
    options: ReadOptions,
    progress: Progress,
    show: Callable[[RowScreen], object] | None = None,
) -> Record:
    """`show` is handed every row with its fate, once that is settled."""
    columns = list(chosen.columns)
    columns[:2] = with_unit(chosen.y, options.y_unit), with_unit(chosen.x, options.x_unit)
    label = names[0] if len(names) == 1 else title
    with in_file(label):
        screen = RowScreen(names, sources, columns, options, chosen.unasked)
    for file, name in enumerate(names):
        with in_file(name):
            screen.read_file(file, portion(progress, file / len(names), (file + 1) / len(names)))
    with in_file(label):
        rows = screen.in_order()
        progress(1)
        rows = screen.without_faults(rows) if len(rows) else rows
        if not len(rows):
            reasons = _summary(screen.dropped())
            lacks_period = chosen.x.quantity in PERIODS and np.isnan(screen.ledger.values[1]).all()
            why = f"; {WHY_A_PERIOD}" * bool(lacks_period)
            raise InputError(
                f"no row has both {chosen.y.name} and {chosen.x.name} ({reasons}){why}"
            )
        rows, step = screen.thinned(rows)
        progress(1)
        duration = duration_of(screen.own_times(rows), options.state_hours, step)
        ledger = screen.ledger
        times = ledger.times[rows] if screen.has_dates and ledger.times is not None else None
        step = duration.step_hours or duration.state_hours
        weights, season_warnings = _weights(times, step, options.weight_months)
    if show:
        show(screen)
    dropped, codes, rows_read = screen.dropped(), merged(screen.codes), len(ledger.verdicts)
    notes = [
        f"{rows_read - len(rows):,} of {rows_read:,} rows were dropped: {_summary(dropped)}."
    ] * bool(dropped)
    notes += [*joined_notes(screen.file_notes), *chosen.notes, *screen.notes]
    notes += [*screen.flag_notes(), *joining_notes(sources), *season_warnings]
    remarks = _remarks(sources, chosen, columns) + list(dict.fromkeys(screen.remarks))
    if weights is not None:
        remarks.append(f"The months are weighted, by {weights.min():.2g} to {weights.max():.2g}.")
    if ledger.times is not None and times is None:
        remarks.append("The times are elapsed ones. Give their start, if the seasons are needed.")
    random, series = np.random.default_rng(options.debin_seed), list[Series]()
    for column, variable, values in zip(columns, variables_of(columns), ledger.values, strict=True):
        progress(1)
        size, values = None, values[rows]
        if len(series) < 2 and kind_of(column) not in (None, DIRECTION):
            notes += lone_peak(values, column.name)
        if len(series) < 2 and kind_of(column) == PERIOD:
            size, text = _settle_steps(values, screen.files_of(rows), column.name, options, random)
            (notes if size else remarks).extend(filter(None, [text]))
        one = Series(variable, column.heading, Packed(values), size)
        if column.quantity is WIND:
            one = replace(one, height=column.height, minutes=column.minutes)
        if column.quantity in DIRECTIONS:
            convention, doubts = _convention(column, options)
            one, notes = replace(one, convention=convention.key), notes + doubts
        series.append(one)
    series, wind_remarks, wind_notes = with_wind(
        series, columns, chosen.wind_parts, options, screen.unasked
    )
    # So that the series that were asked for keep their places.
    series.sort(key=lambda one: one.column in screen.unasked)
    remarks, notes = remarks + wind_remarks, notes + wind_notes
    outline = sources[0].outline
    if len(outline.sheets) > 1 and options.sheet is None:
        text = f"Only {outline.sheet!r} was read, of {listing(outline.sheets, 8)}."
        (notes if outline.is_text else remarks).append(text)
    return Record(
        name=title,
        source=listing(names, 5, longest=150),
        state_hours=duration.state_hours,
        series=tuple(series),
        times=None if times is None else Packed(times),
        weights=None if weights is None else Packed(weights),
        notes=tuple(dict.fromkeys([*notes, *duration.notes])),
        direction_column=chosen.direction.heading if chosen.direction else None,
        step_hours=duration.step_hours,
        depth=chosen.depth,
        reading=Reading(
            rows_read=rows_read,
            dropped=dropped,
            remarks=tuple(remarks),
            flags=codes,
            calendar=screen.calendar,
        ),
    )
