"""A site's record as a structure would have met it: row after row, in storms."""

import dataclasses
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise

import numpy as np

from core.arrays import Array, Indices
from core.errors import InputError
from core.fitting.bootstrap import has_lost_order, storm_starts
from core.fitting.directions import direction_of, filled, missing_notes
from core.fitting.parts import independent_share
from core.models.interface import AnySite
from core.notes import SERIOUS, Note
from core.raos.rao import Rao
from core.records.peaks import hours_of, step_of
from core.records.record import Record
from core.response.directions import Directions
from core.response.headings import covers_all_directions
from core.variables import HOURS_PER_YEAR

_RESAMPLES = 25
_MANY_ROWS, _CALM_SHARE, _STRIDE = 50_000, 0.8, 7


@dataclass(frozen=True, eq=False)
class History:
    """`rows` number the record's, and each is in one of the `storms`, which begin at `starts`.

    A row stands for `hours`, unless it is a storm's peak and stands for the whole storm.
    A site of storm peaks has the `peaks` of its storms among these rows.
    """

    record: Record
    rows: Indices
    starts: Indices
    years: float
    hours: float | None
    peaks: Indices | None = None

    @property
    def x(self) -> Array:
        return self.record.x.values.array[self.rows]

    @property
    def y(self) -> Array:
        return self.record.y.values.array[self.rows]

    @property
    def weights(self) -> Array:
        return self.record.row_weights[self.rows]

    @property
    def lengths(self) -> Indices:
        return np.diff(self.starts, append=len(self.rows))

    @property
    def storms(self) -> Indices:
        return np.repeat(np.arange(len(self.starts)), self.lengths)

    @property
    def storm_weights(self) -> Array:
        return np.add.reduceat(self.weights, self.starts) / self.lengths

    @property
    def of_peaks(self) -> "History":
        """Without the other rows, if it has peaks."""
        if self.peaks is None:
            return self
        each = np.arange(len(self.peaks))
        return History(self.record, self.rows[self.peaks], each, self.years, None, each)

    def independent(self, counts: Array) -> Array:
        """How many independent events these are worth, which have a last axis for the storms."""
        total = counts.sum(axis=-1)
        if self.hours and has_lost_order(self.record):
            return total * independent_share(self.record)
        return total**2 / np.maximum(np.square(counts).sum(axis=-1), 1e-300)


def in_storms(record: Record) -> History:
    """Cut at the calmest moment of every five days."""
    rows = np.arange(len(record.y.values))
    starts = rows if record.is_scatter else storm_starts(hours_of(record), record.y.values.array)
    return History(record, rows, starts, record.years_covered, step_of(record))


@lru_cache(maxsize=4)
def history_of(site: AnySite) -> History | None:
    """A model of storm peaks has its own storms, each out to the calmest moment before the next."""
    if (record := site.wave_record) is None:
        return None
    if not site.tail:
        return in_storms(record)
    rows, peaks = np.arange(len(record.y.values)), site.tail.peak_rows
    if site.storm_rules.gap_hours is None:
        return History(
            record, rows, rows, len(rows) * site.state_hours / HOURS_PER_YEAR, None, rows
        )
    if not len(peaks):
        return None
    y = record.y.values.array
    calms = [before + 1 + np.argmin(y[before + 1 : after + 1]) for before, after in pairwise(peaks)]
    starts = np.array([0, *calms])
    return History(record, rows, starts, record.years_covered, step_of(record), peaks)


def cannot_moor(site: AnySite) -> InputError | None:
    """Why a bow bearing cannot be used at this site, if it cannot."""
    if not (site.record and site.record.direction):
        return InputError("a bow bearing needs a site fitted to a record with directions", "bow")
    direction = direction_of(site.record, site.directions)
    if not direction.convention.way:
        return InputError(
            f"a bow bearing needs to know how {direction.column!r} counts: say whether it is where "
            "the waves come from or go towards, and nautical or Cartesian",
            "directions",
        )
    return None


def suits_a_bow(site: AnySite, rao: Rao | None) -> bool:
    """Whether a bow bearing is the first thing to offer: with the waves' own directions."""
    record = site.record
    if not (record and record.direction and rao and covers_all_directions(rao)):
        return False
    return not direction_of(record, site.directions).is_wind


@dataclass(frozen=True, eq=False)
class Coming:
    """The compass direction of each of the record's rows. `text` says which column that is."""

    angles: Array
    text: str
    notes: tuple[str, ...]


@lru_cache(maxsize=4)
def coming_of(site: AnySite, everyday: bool) -> Coming:
    """Of its `wave_record`, or in the `everyday` sea of its `wave_rows`."""
    if error := cannot_moor(site):
        raise error
    record = site.wave_rows if everyday else site.wave_record
    assert record and record.direction
    direction = direction_of(record, site.directions)
    angles = direction.convention.coming_from(filled(record, record.direction.values.array))
    notes = [*direction.notes, *missing_notes(record)]
    if not direction.convention.frame:
        text = (
            f"It is not known whether {direction.column!r} is nautical or Cartesian. The headings "
            "take it as nautical, and are wrong if it is not; state it."
        )
        notes[0] = Note(text, SERIOUS, "site")
    return Coming(angles, direction.text, tuple(notes))


@dataclass(frozen=True, eq=False)
class Compass:
    """Where each of the record's rows is `coming` from, and the `directions` of any sea state."""

    coming: Array
    directions: Directions


@lru_cache(maxsize=4)
def compass_of(site: AnySite) -> Compass:
    coming, history = coming_of(site, False).angles, history_of(site)
    assert history
    met = history.of_peaks
    return Compass(coming, Directions(met.x, met.y, coming[met.rows], met.weights, met.storms))


@lru_cache(maxsize=2)
def plausible_compasses(site: AnySite, seed: int) -> tuple[Compass, ...]:
    """With the directions of the record's storms, drawn with replacement."""
    compass, history, rng = compass_of(site), history_of(site), np.random.default_rng(seed)
    assert history
    met, found = history.of_peaks, []
    # A few of a long record's calmer rows can stand for them all.
    is_calm = (met.y < np.quantile(met.y, _CALM_SHARE)) & (len(met.rows) > _MANY_ROWS)
    weights = met.weights * np.where(is_calm, _STRIDE * (met.rows % _STRIDE == 0), 1)
    x, y, coming, storms, count = (
        met.x,
        met.y,
        compass.coming[met.rows],
        met.storms,
        len(met.starts),
    )
    for _ in range(_RESAMPLES):
        drawn = weights * np.bincount(rng.integers(count, size=count), minlength=count)[storms]
        rows = np.flatnonzero(drawn)
        directions = Directions(x[rows], y[rows], coming[rows], drawn[rows], storms[rows])
        found.append(dataclasses.replace(compass, directions=directions))
    return tuple(found)
