"""A record's wind against its waves: their misalignment."""

from dataclasses import dataclass

import numpy as np

from core.arrays import Array, Indices
from core.design.everyday import recorded_winds
from core.fitting.directions import (
    filled,
    filling_notes,
    is_fillable,
    is_of_waves,
    is_of_wind,
    own_convention,
)
from core.fitting.parts import sectors_of
from core.models.interface import AnySite
from core.notes import GRAVE, MINOR, SERIOUS, Note
from core.records.meanings import Convention
from core.records.record import Record
from core.response.directions import signed

MISALIGNMENT = (
    "Misalignment is the waves' direction less the wind's, both clockwise from north and as they "
    "come, within ±180°."
)
# In the strongest tenth of the winds, the waves are nearly always within this of the wind.
_WITH_THE_WIND, _STRONG = 60, 0.9


@dataclass(frozen=True, eq=False)
class Misalignment:
    """The `angles` of a record's rows, or None with a warning that says what is lacking."""

    angles: Array | None
    notes: tuple[str, ...]

    def classes(self, count: int) -> tuple[Array, Indices]:
        """The middles of so many classes, ascending and with one at 0°, and each row's class."""
        assert self.angles is not None
        middles = signed(np.linspace(0, 360, count, endpoint=False))
        return np.sort(middles), middles.argsort().argsort()[sectors_of(self.angles, count)]


def _lacking(what: str) -> Misalignment:
    return Misalignment(None, (Note(f"There is no misalignment: it needs {what}.", MINOR),))


def misalignment_of(site: AnySite, record: Record | None) -> Misalignment:
    """For a site that has a wind speed. The site's convention is that of the record's direction
    column; the other column shares it, unless its file says otherwise.
    """
    if record is None:
        return _lacking("a record with the directions of the wind and the waves")
    main, (*angles,) = record.direction, (each for each in record.series if each.is_angle)
    wind = next(filter(is_of_wind, angles), None)
    waves = main if main and main is not wind else next(filter(is_of_waves, angles), None)
    if not (main and wind and waves):
        return _lacking(f"the {'wind' if waves else 'wave'} direction; import the record with it")
    recorded = record.convention.completed_by(own_convention(main))
    stated = Convention.of(site.directions).completed_by(recorded)
    own = own_convention(wind if main is waves else waves)
    other = stated if own == recorded else own.completed_by(stated)
    of_waves, of_wind = (stated, other) if main is waves else (other, stated)
    found = signed(
        of_waves.coming_from(waves.values.array) - of_wind.coming_from(wind.values.array)
    )
    if not is_fillable(found):
        return _lacking("both directions, and too few rows have them")
    notes: list[str] = [*filling_notes(found, "misalignment")]
    found, (speeds, _) = filled(record, found), recorded_winds(site, record)
    apart = float(np.median(np.abs(found[speeds >= np.quantile(speeds, _STRONG)])))
    if apart > 180 - _WITH_THE_WIND:
        found = signed(found + 180)
        notes.append(
            f"In strong winds, {waves.column!r} is opposite to {wind.column!r}. So one is taken as "
            '"from" and the other as "towards".'
        )
    elif apart > _WITH_THE_WIND:
        text = (
            f"In strong winds the waves are typically {apart:.0f}° off the wind, which is hardly "
            f"real. {waves.column!r} and {wind.column!r} probably count their angles differently."
        )
        notes.append(Note(text, GRAVE, "site"))
    if not (of_waves.frame and of_wind.frame):
        text = (
            "It is not known whether the directions are nautical or Cartesian. If they are "
            "Cartesian, every misalignment has the wrong sign; state it."
        )
        notes.append(Note(text, SERIOUS, "site"))
    return Misalignment(found, tuple(notes))
