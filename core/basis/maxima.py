"""The textbook models of a record's highest values: annual maxima, and peaks over a threshold."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from core.arrays import Array, Indices, Mask
from core.errors import InputError
from core.fitting.bootstrap import has_lost_order
from core.levels import Level
from core.models import pareto
from core.models.counting import PEAK_HOURS, storm_peaks
from core.models.interface import AnySite
from core.notes import GRAVE, MINOR, SERIOUS, Note
from core.records.peaks import by_weight, hours_of, peak_rows, step_of
from core.records.record import Record
from core.records.screening.seasons import MONTH_HOURS
from core.records.spelling.calendars import months_of
from core.variables import HOURS_PER_YEAR
from core.wording import period_text, with_band

_PEAKS_A_YEAR, _FEWEST_PEAKS = 1.5, 20
# A year counts if the record has this share of its stormy season.
_COVERED, _STORMY = 0.7, 0.98
# A few storms make the tail if the gap below them is so wide, and they are so much higher.
_WIDE_GAP, _APART = 3.5, 1.15
_USUAL_YEARS = 50.0


@dataclass(frozen=True, eq=False)
class Peaks:
    """The highest value of each storm in so many `years`, the highest first."""

    values: Array
    years: float

    @property
    def periods(self) -> Array:
        """How often the record itself reached each."""
        return self.years / np.arange(1, len(self.values) + 1)

    def tail_values(self, threshold: float, years: Array, free_shape: bool) -> Array:
        """By a generalised Pareto tail above the threshold, or else an exponential one."""
        excesses = self.values[self.values > threshold] - threshold
        if len(excesses) < _FEWEST_PEAKS / 2:
            raise InputError(f"only {len(excesses)} storms pass the threshold", "threshold")
        fitted = pareto.fit_pareto(excesses) if free_shape else (float(excesses.mean()), 0.0)
        shares = self.years / len(excesses) / years
        return np.where(
            shares <= 1, threshold + pareto.excess_from_survival(shares, *fitted), np.nan
        )


@lru_cache(maxsize=4)
def peaks_of(site: AnySite, threshold: float | None = None) -> tuple[Peaks, float]:
    """The storms that pass a threshold, and that. Without one, about three in two years do."""
    record = site.wave_rows
    assert record
    y, years = record.y.values.array, record.years_covered
    if site.lists_peaks:
        rows, years = np.arange(len(y)), len(y) * site.state_hours / HOURS_PER_YEAR
    elif has_lost_order(record):
        raise InputError("the record does not say which sea states belong to one storm")
    else:
        rows = storm_peaks(record)
    if threshold is None:
        falling, count = np.sort(y[rows])[::-1], max(round(_PEAKS_A_YEAR * years), _FEWEST_PEAKS)
        threshold = float(falling[min(count, len(falling) // 2)])
    if not site.lists_peaks:
        rows = by_weight(
            peak_rows(y, hours_of(record), threshold, PEAK_HOURS, step_of(record)), y, record
        )
    return Peaks(np.sort(y[rows][y[rows] > threshold])[::-1], years), threshold


@dataclass(frozen=True, eq=False)
class Years:
    """Each year from the record's start: the calendar year of its middle, and its values.

    A mean is made up for the months that its year lacks. `is_whole` years have most of their stormy
    season. The maximum of another is `used` only if it is high, as a buoy may fail in a storm.
    """

    numbers: Indices
    means: Array
    maxima: Array
    is_whole: Mask

    @property
    def used(self) -> Mask:
        whole = self.maxima[self.is_whole]
        return self.is_whole | (self.maxima > (np.median(whole) if len(whole) else np.inf))


@lru_cache(maxsize=2)
def years_of_record(record: Record) -> Years:
    if record.times is None:
        raise InputError("the record has no dates")
    times, y = record.times.array, record.y.values.array
    months, since = months_of(times), (times - times[0]) / HOURS_PER_YEAR
    # A last stub of under a month joins the year before it.
    years = np.minimum(since, max(since[-1] - 1 / 12, 0)).astype(np.intp)
    cells, size = 12 * years + months % 12, 12 * (years[-1] + 1)
    rows, sums, storms = (
        np.bincount(cells, each, size).reshape(-1, 12)
        for each in (None, y, y >= np.quantile(y, _STORMY))
    )
    by_month = np.maximum(rows.sum(axis=0), 1)
    usual, season = sums.sum(axis=0) / by_month, storms.sum(axis=0) / by_month * MONTH_HOURS
    covered = np.minimum(rows * step_of(record) / MONTH_HOURS, 1) @ season / season.sum()
    has_rows, lengths = rows.any(axis=1), MONTH_HOURS * rows.any(axis=0)
    excess = (sums - rows * usual).sum(axis=1)[has_rows] / rows.sum(axis=1)[has_rows]
    return Years(
        1970 + (months[0] + 6) // 12 + np.flatnonzero(has_rows),
        np.average(usual, weights=lengths) + excess,
        np.maximum.reduceat(y, np.flatnonzero(np.diff(years, prepend=-1))),
        covered[has_rows] >= _COVERED,
    )


def annual_values(maxima: Array, years: Array, free_shape: bool) -> Array:
    """By a generalised extreme value distribution, or else Gumbel's, of the greatest likelihood.

    A year's maximum passes them with the chance 1 / years.
    """
    from scipy import optimize

    if len(maxima) < (fewest := 10 if free_shape else 5) or not maxima.std():
        raise InputError(f"it needs {fewest} whole years, and the record has {len(maxima)}")
    scores = (maxima - maxima.mean()) / maxima.std()

    def cost(values: Array) -> float:
        reduced, shape = (scores - values[0]) / np.exp(values[1]), values[2] or 1e-12
        if np.min(shape * reduced) <= -1:
            return np.inf
        logs = np.log1p(shape * reduced) / shape
        return float(np.mean(values[1] + (1 + shape) * logs + np.exp(-logs)))

    shapes = (pareto.LOWEST_SHAPE, pareto.HIGHEST_SHAPE) if free_shape else (0, 0)
    start, fine = np.array([-0.45, -0.25, 0]), {"xatol": 1e-7, "fatol": 1e-12, "maxfev": 4000}
    steps = {"initial_simplex": start + 0.1 * np.eye(4, 3)}
    bounds = [(None, None), (None, None), shapes]
    location, log_scale, shape = optimize.minimize(
        cost, start, method="Nelder-Mead", bounds=bounds, options=fine | steps
    ).x
    rates = -np.log1p(-1 / np.where(years > 1, years, np.nan))
    found = location + pareto.excess_from_survival(rates, np.exp(log_scale), shape)
    return maxima.mean() + maxima.std() * found


def whole_record(site: AnySite) -> Record | None:
    """The site's record, if that is of its main variable and not of one season or sector."""
    record = site.wave_rows
    is_whole = record and not record.part_of and record.y.variable.name == site.main_variable.name
    return record if is_whole else None


def _highest_apart(site: AnySite) -> list[float]:
    """The one to three peaks that stand apart from the rest, and the next; or else none.

    Along an exponential tail, the gap below the n highest peaks, times n, is of one size.
    """
    try:
        peaks, threshold = peaks_of(site)
    except InputError:
        return []
    if len(peaks.values) < _FEWEST_PEAKS / 2:
        return []
    values = np.append(peaks.values, threshold)
    gaps = -np.diff(values) * np.arange(1, len(values))
    count = 1 + int(gaps[:3].argmax())
    last, following = values[count - 1 : count + 1]
    is_apart = gaps[count - 1] > _WIDE_GAP * gaps[3:].mean() and last > _APART * following
    return values[: count + 1].tolist() if is_apart else []


def few_storms(site: AnySite) -> str:
    """Empty unless a few storms make the tail."""
    words = ("", "", "One storm makes", "Two storms make", "Three storms make")
    return (few := words[len(_highest_apart(site))]) and f"{few} the tail"


def _few_storms_notes(site: AnySite) -> Iterator[Note]:
    if values := [with_band(each, site.main_variable.unit) for each in _highest_apart(site)]:
        peaks, threshold = peaks_of(site)
        plain = peaks.tail_values(threshold, np.array([_USUAL_YEARS]), False)[0]
        yield Note(
            f"{few_storms(site)}: {', '.join(values[:-1])}, where the next reached {values[-1]}. "
            "The return value then rests on the choice of model. Compare several.",
            GRAVE if site.return_value(Level(_USUAL_YEARS)) < plain else SERIOUS,
            "models",
        )


def against_the_record(site: AnySite, level: Level, with_highest: bool) -> Iterator[Note]:
    """What the record's highest storms say of a site's return value."""
    record, years = whole_record(site), site.counting(level.count).years(site.target(level))
    if record is None:
        return
    length = peaks_of(site)[0].years if site.lists_peaks else record.years_covered
    if years > min(length, _USUAL_YEARS) / 2:
        yield from _few_storms_notes(site)
    main, highest = site.main_variable, float(record.y.values.array.max())
    # More often than not, a record passes the value for its own length by a little.
    share = 0.995 if years > 1.5 * length else 0.95
    if (
        with_highest
        and years > 0.95 * length
        and (value := site.return_value(level)) < share * highest
    ):
        yield Note(
            f"The {level.naming(main.symbol)} of {with_band(value, main.unit)} lies below what the "
            f"record saw: {with_band(highest, main.unit)} in {period_text(length, digits=2)}.",
            SERIOUS if value < 0.95 * highest else MINOR,
            "models",
        )
