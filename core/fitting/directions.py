"""A record's directions: what they mean, and what a row without one takes."""

from dataclasses import dataclass

import numpy as np

from core.arrays import Array, Indices
from core.errors import InputError
from core.notes import MINOR, SERIOUS, Note
from core.records.finding.quantities import PEAK_DIRECTION, WAVE_DIRECTION, WIND_DIRECTION, way_of
from core.records.meanings import CARTESIAN, FRAMES, WAYS, Convention, frame_in
from core.records.record import Record, Series

_SAME_SEA_HOURS = 12


@dataclass(frozen=True)
class Direction:
    """`heading` titles a column."""

    column: str
    is_wind: bool
    convention: Convention
    heading: str
    text: str
    notes: tuple[Note, ...]


def is_of_wind(series: Series) -> bool:
    return series.variable.name.startswith(WIND_DIRECTION.name)


def is_of_waves(series: Series) -> bool:
    return series.variable.name.startswith((WAVE_DIRECTION.name, PEAK_DIRECTION.name))


def own_convention(series: Series) -> Convention:
    """As far as its reading and its name tell."""
    named = Convention(frame_in(series.column), way_of(series.column))
    return Convention.of(series.convention).completed_by(named)


def direction_of(record: Record, stated: str = "auto") -> Direction:
    if (series := record.direction) is None:
        raise InputError("the record has no direction column; import it with one", "by")
    name, column, is_wind = series.variable.name, series.column, is_of_wind(series)
    is_known = is_wind or is_of_waves(series)
    own = record.convention.completed_by(own_convention(series))
    taken, notes = Convention.of(stated).completed_by(own), []
    if not taken.way:
        text = f'It is not known whether {column!r} is the direction "from" or "towards"; state it.'
        notes.append(Note(text, SERIOUS, "site"))
    elif not taken.frame:
        text = (
            f"It is not known whether {column!r} is nautical or Cartesian. It is drawn as nautical."
        )
        notes.append(Note(text, MINOR, "site"))
    if own.completed_by(taken) != taken:
        notes.append(
            Note(f"{column!r} is taken as {taken.text}, although the file says {own.text}.")
        )
    if is_wind:
        text = f"{column!r} is the wind's direction. The waves, and swell above all, may differ."
        notes.append(Note(text))
    subject = f"the {name}" if is_known else "which may be the waves' or the wind's"
    how = f": {taken.text}, as {'imported' if taken == own else 'stated'}" * bool(taken.text)
    way = WAYS.get(taken.way, "from or towards unknown")
    frame = f", {FRAMES[CARTESIAN]}" if taken.frame == CARTESIAN else ""
    return Direction(
        column,
        is_wind,
        taken,
        f"{'Wind sector' if is_wind else 'Sector'} ({way}{frame})",
        f"Directions are the column {column!r}, {subject}, in the file's own degrees{how}.",
        tuple(notes),
    )


def _nearest(known: Array, wanted: Array) -> Indices:
    """For each wanted value, the nearest of the known, which ascend."""
    return np.searchsorted((known[1:] + known[:-1]) / 2, wanted)


def is_fillable(values: Array) -> bool:
    return bool(np.isfinite(values).mean() >= 0.1)


def filled(record: Record, angles: Array) -> Array:
    """Buoys often lose the direction in storms, so leaving those rows out would be unsafe.

    Such a row takes the direction of its neighbour in time, or else of a sea as high.
    """
    known, missing = np.flatnonzero(np.isfinite(angles)), np.flatnonzero(np.isnan(angles))
    if not len(missing):
        return angles
    if not is_fillable(angles):
        raise InputError(
            f"only {len(known) / len(angles):.0%} of the rows have a direction, which is too few "
            "to go by",
            "split",
        )
    # A hair of noise spreads the rows of equal height over all that they could borrow from.
    heights = record.y.values.array * (1 + 1e-9 * np.random.default_rng(1).random(len(angles)))
    rising = known[np.argsort(heights[known])]
    lenders = rising[_nearest(heights[rising], heights[missing])]
    if record.times is not None:
        times = record.times.array
        beside = known[_nearest(times[known], times[missing])]
        lenders = np.where(
            np.abs(times[beside] - times[missing]) <= _SAME_SEA_HOURS, beside, lenders
        )
    angles = angles.copy()
    angles[missing] = angles[lenders]
    return angles


def missing_notes(record: Record) -> tuple[Note, ...]:
    return filling_notes(record.direction.values.array, "direction") if record.direction else ()


def filling_notes(values: Array, name: str) -> tuple[Note, ...]:
    missing = float(np.isnan(values).mean())
    text = (
        f"{missing:.1%} of the rows have no {name}. They take that of a neighbour in time, or "
        "else of a sea as high."
    )
    return (Note(text, SERIOUS if missing > 0.05 else MINOR),) if missing else ()
