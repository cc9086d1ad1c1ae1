"""Fitting the conditional extremes model (Jonathan, Ewans and Flynn 2014) to a record."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from core.arrays import Array, Packed
from core.errors import InputError
from core.extremes.dependence import fit_link
from core.extremes.model import MAX_PEAKS, Conditional, to_common_scale
from core.extremes.notes import site_notes, storm_notes
from core.extremes.scales import SCALES
from core.extremes.settings import ExtremesSettings
from core.extremes.site import ExtremesSite
from core.extremes.storms import Storms, find_storms
from core.frozen import replace
from core.models.interface import SITE_NAME
from core.models.margin import FEWEST_EXCEEDANCES, Margin, fit_margin
from core.progress import Progress, silent
from core.records.record import Record, Series
from core.variables import HOURS_PER_YEAR, Variable

FEWEST_STORMS = 2 * FEWEST_EXCEEDANCES


@dataclass(frozen=True, eq=False)
class ExtremesFit:
    site: ExtremesSite
    storms: Storms
    notes: tuple[str, ...]


def modelled_series(record: Record, settings: ExtremesSettings) -> list[Series]:
    """The record's y and x, then the further columns that the settings ask for."""
    further = {series.column: series for series in record.series[2:]}
    for column in settings.further_columns:
        if column not in further:
            raise InputError(f"the record has no further column {column[:40]!r}")
    return [record.y, record.x, *(further[column] for column in settings.further_columns)]


def modelled_variables(record: Record, settings: ExtremesSettings) -> dict[str, Variable]:
    """By column. One that the record lacks is left out."""
    further = {series.column: series for series in record.series[2:]}
    chosen = (further[column] for column in settings.further_columns if column in further)
    return {each.column: each.variable for each in (record.y, record.x, *chosen)}


def storm_values(record: Record, settings: ExtremesSettings, storms: Storms) -> Array:
    """Each modelled variable at the storm peaks, a row each; incomplete storms are left out."""
    values = np.array(
        [each.values.array[storms.rows] for each in modelled_series(record, settings)]
    )
    return values[:, np.isfinite(values).all(axis=0)]


def fit_conditional(
    margins: Sequence[Margin], common: Array, given: int, quantile: float, scale: str
) -> Conditional:
    """The dependence on one variable; `common` has the peaks on the common scale."""
    symbol = margins[given].variable.symbol
    threshold = float(np.quantile(common[given], quantile))
    extreme = common[:, common[given] > threshold]
    if extreme.shape[1] < FEWEST_EXCEEDANCES:
        raise InputError(
            f"only {extreme.shape[1]} of {common.shape[1]} peaks lie above the dependence "
            f"threshold of {symbol}, and a fit needs {FEWEST_EXCEEDANCES}; lower the threshold "
            "or use a longer record",
            "dependence_quantile",
        )
    if threshold <= 0:
        raise InputError(
            f"the dependence threshold of {symbol} is not above its fitted median; raise it",
            "dependence_quantile",
        )
    if len(np.unique(extreme[given])) < 4:
        raise InputError(
            f"the peaks above the dependence threshold of {symbol} are nearly all tied; lower it",
            "dependence_quantile",
        )
    others = np.delete(extreme, given, axis=0)
    links = tuple(fit_link(extreme[given], row, SCALES[scale]) for row in others)
    return Conditional(threshold, links)


def _fit_peaks(
    named: Sequence[Series | Margin], peaks: Array, settings: ExtremesSettings, progress: Progress
) -> tuple[tuple[Margin, ...], tuple[Conditional, ...]]:
    margins = tuple(
        fit_margin(each.variable, each.column, row, settings.quantile_of(each.column))
        for each, row in zip(named, peaks, strict=True)
    )
    common = to_common_scale(margins, SCALES[settings.scale])
    conditionals = []
    for given in range(len(margins)):
        progress(given / len(margins))
        conditionals.append(
            fit_conditional(margins, common, given, settings.dependence_quantile, settings.scale)
        )
    return margins, tuple(conditionals)


def _pair_of(series: Sequence[Series], settings: ExtremesSettings) -> tuple[int, int]:
    if settings.pair is None:
        return 0, 1
    columns = [each.column for each in series]
    for column in settings.pair:
        if column not in columns:
            raise InputError(f"the column {column[:40]!r} is not in the model", "pair")
    return columns.index(settings.pair[0]), columns.index(settings.pair[1])


def _record_of_pair(record: Record, y: Series, x: Series, settings: ExtremesSettings) -> Record:
    if settings.peaks_per_year is not None:
        record = replace(
            record, state_hours=HOURS_PER_YEAR / settings.peaks_per_year, step_hours=None
        )
    if (y, x) == (record.y, record.x):
        return record
    complete = np.isfinite(y.values.array) & np.isfinite(x.values.array)
    return replace(
        record,
        series=tuple(replace(each, values=Packed(each.values.array[complete])) for each in (y, x)),
        direction_column=None,
        times=None if record.times is None else Packed(record.times.array[complete]),
        weights=None if record.weights is None else Packed(record.weights.array[complete]),
    )


def _check_count(count: int, storms: Storms) -> None:
    field = "peaks_per_year" if storms.level is None else "storm_level"
    if count < FEWEST_STORMS:
        remedy = "" if storms.level is None else "lower the storm level, shorten the gap or "
        raise InputError(
            f"the record has only {count} complete storm peaks, and the model needs at least "
            f"{FEWEST_STORMS}; {remedy}use a longer record",
            field,
        )
    if count > MAX_PEAKS:
        raise InputError(
            f"{count:,} peaks are more than the model takes ({MAX_PEAKS:,}); keep only the peaks "
            "of separate storms",
            field,
        )


def fit_extremes(
    record: Record, settings: ExtremesSettings, progress: Progress = silent
) -> ExtremesFit:
    storms = find_storms(record, settings)
    series, peaks = modelled_series(record, settings), storm_values(record, settings, storms)
    _check_count(peaks.shape[1], storms)
    pair = _pair_of(series, settings)
    margins, conditionals = _fit_peaks(series, peaks, settings, progress)
    site = ExtremesSite(
        name=f"{record.name[: SITE_NAME.longest - 13]}, storm peaks",
        source=f"Conditional extremes model of {record.name}; {storms.summary}.",
        state_hours=HOURS_PER_YEAR / storms.per_year,
        settings=settings,
        pair=pair,
        margins=margins,
        conditionals=conditionals,
        record=_record_of_pair(record, series[pair[0]], series[pair[1]], settings),
    )
    return ExtremesFit(site, storms, (*storm_notes(site, storms), *site_notes(site)))


def refit_storms(site: ExtremesSite, rng: np.random.Generator) -> ExtremesSite:
    """The model refitted to its own storms, drawn with replacement.

    A rate that was counted in a record is uncertain too, so there the number of storms is drawn
    as well. A rate that the user gave is kept.
    """
    counted = site.settings.peaks_per_year is None
    count = max(int(rng.poisson(site.storms)), 1) if counted else site.storms
    chosen = rng.integers(site.storms, size=count)
    peaks = np.array([margin.peaks.array[chosen] for margin in site.margins])
    margins, conditionals = _fit_peaks(site.margins, peaks, site.settings, silent)
    return replace(
        site,
        state_hours=site.state_hours * site.storms / count,
        margins=margins,
        conditionals=conditionals,
        record=None,
    )
