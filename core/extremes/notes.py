"""What a user must know before trusting a conditional extremes model."""

from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache

import numpy as np

from core.arrays import Array
from core.errors import InputError
from core.extremes.dependence import HIGHEST_POWER, LOWEST_POWER
from core.extremes.model import StormModel
from core.extremes.storms import Storms
from core.models import pareto
from core.models.margin import Margin, fit_margin
from core.notes import GRAVE, MINOR, SERIOUS, Note
from core.variables import years_of
from core.wording import period_text

_QUANTILES = (0.5, 0.6, 0.7, 0.8, 0.9)
_ENOUGH_PEAKS = 30
_NOTABLE = 1.15
_ENOUGH_EXCEEDANCES = 30
_HEAVY_SHAPE = 0.3
_UNSTABLE_ERRORS = 3
_UNSTABLE_SHAPE = 0.1
# The end point is near when less than this share of the tail's range is left above the contour.
_NEAR_END = 0.1
_FAR_EXTRAPOLATION = 20


def return_value(threshold: float, excesses: Array, storms: int, probability: float) -> Array:
    """Of a tail fitted to these excesses: its lower 95% limit, the value, and its upper limit."""
    fitted, count = np.array(pareto.fit_pareto(excesses)), len(excesses)
    share = np.array(min(probability * storms / count, 1))

    def excess(parameters: Array) -> float:
        return float(pareto.excess_from_survival(share, *parameters))

    # The delta method, on the logarithm of the excess, whose error is less skewed.
    steps = np.diag([1e-5 * fitted[0], 1e-5])
    value = max(excess(fitted), 1e-12)
    slopes = np.array([(excess(fitted + step) / value - 1) / step.sum() for step in steps])
    error = np.sqrt(slopes @ pareto.covariance(fitted[0], fitted[1], count) @ slopes)
    return threshold + value * np.exp(1.96 * min(error, 1.0) * np.array([-1, 0, 1]))


@lru_cache(maxsize=8)
def _other_tails(margin: Margin) -> list[Margin]:
    tails = []
    for quantile in _QUANTILES:
        with suppress(InputError):
            tails.append(fit_margin(margin.variable, margin.column, margin.peaks.array, quantile))
    return [each for each in tails if each.exceedances >= _ENOUGH_PEAKS]


def threshold_notes(margin: Margin, probability: float, state_hours: float) -> tuple[str, ...]:
    """A warning if thresholds that are as reasonable give a very different answer."""
    values = [
        float(each.from_survival(np.array(probability))) for each in (margin, *_other_tails(margin))
    ]
    own, low, high = values[0], min(values), max(values)
    if own <= 0 or max(high / own, own / max(low, 1e-12)) < _NOTABLE:
        return ()
    variable, years = margin.variable, period_text(years_of(probability, state_hours))
    own_text, high_text = (f"{each:.3g} {variable.unit}".rstrip() for each in (own, high))
    text = (
        f"The answer moves with the tail's threshold: for {years}, {variable.symbol} is {own_text} "
        f"with this one, and {low:.3g} to {high_text} with others as reasonable."
    )
    if high / own >= _NOTABLE:
        return (Note(f"{text} Do not design to the lower value without a reason.", GRAVE, "tails"),)
    return (
        Note(
            f"{text} The record cannot tell which is right; the higher is safer.", SERIOUS, "tails"
        ),
    )


def _margin_notes(margin: Margin) -> Iterator[str]:
    symbol, count = margin.variable.symbol, margin.exceedances
    if count < _ENOUGH_EXCEEDANCES:
        yield Note(
            f"Only {count} peaks lie above the tail threshold of {symbol}, so its tail is very "
            "uncertain. Lower the threshold or use a longer record.",
            SERIOUS,
            "tails",
        )
    tail = margin.peaks.array[margin.peaks.array > margin.threshold]
    repeats = np.unique(tail, return_counts=True)[1]
    step = float(np.median(np.diff(np.unique(tail)))) if len(repeats) > 1 else np.inf
    if repeats.max() > max(count / 4, 3) or (len(repeats) < count / 2 and step > margin.scale / 10):
        yield Note(
            f"The tail of {symbol} has heavy ties: {count} peaks share {len(repeats)} values. "
            "The fit treats rounded values as exact, and may jump as the threshold moves.",
            MINOR,
            "tails",
        )
    if margin.shape in (pareto.LOWEST_SHAPE, pareto.HIGHEST_SHAPE):
        yield Note(
            f"The tail shape of {symbol} ended at its bound of {margin.shape:g}, so it is not a "
            "free fit. Try another threshold, and look at the Q-Q plot.",
            SERIOUS,
            "tails",
        )
    elif margin.shape > _HEAVY_SHAPE:
        yield Note(
            f"The tail of {symbol} is very heavy (shape {margin.shape:.2f}), so its return values "
            "grow fast. Look for outliers, or for storms of two kinds.",
            SERIOUS,
            "tails",
        )


def _stability_notes(margin: Margin) -> Iterator[str]:
    """A sound tail has the same shape in its highest third, but for sampling noise."""
    tail = margin.peaks.array[margin.peaks.array > margin.threshold]
    higher = np.quantile(tail, 2 / 3)
    excesses = tail[tail > higher] - higher
    if len(excesses) < _ENOUGH_EXCEEDANCES:
        return
    shape = pareto.fit_pareto(excesses)[1]
    # In samples of this size the noise is larger than the theory's (1 + shape) for a light tail.
    noise = max(1 + margin.shape, 1) * np.sqrt(1 / len(excesses) - 1 / len(tail))
    if abs(shape - margin.shape) > max(_UNSTABLE_ERRORS * noise, _UNSTABLE_SHAPE):
        yield Note(
            f"The tail shape of {margin.variable.symbol} is not stable: it is {margin.shape:.2f} "
            f"at the threshold, but {shape:.2f} in the highest third of the tail. The threshold "
            "is probably too low.",
            SERIOUS,
            "tails",
        )


def _dependence_notes(site: StormModel) -> Iterator[str]:
    symbols = [margin.variable.symbol for margin in site.margins]
    fewest = min(len(site.residuals(given)[0]) for given in range(len(symbols)))
    if fewest < _ENOUGH_EXCEEDANCES:
        yield Note(
            f"Only {fewest} peaks lie above the dependence threshold, so the width of a contour "
            "is very uncertain. Lower the threshold or use a longer record.",
            SERIOUS,
            "dependence",
        )
    for given, symbol in enumerate(symbols):
        for other, residuals in zip(site.others(given), site.residuals(given)[1], strict=True):
            link, name = site.link(given, other), f"{symbols[other]} given {symbol}"
            if np.ptp(residuals) < 1e-6:
                yield f"{name} has no scatter, so contours of the two collapse to a line."
            elif link.b in (LOWEST_POWER, HIGHEST_POWER):
                yield Note(
                    f"For {name}, the power b ended at its bound of {link.b:g}. Try another "
                    "dependence threshold, and look at the residuals.",
                    MINOR,
                    "dependence",
                )


def site_notes(site: StormModel) -> tuple[str, ...]:
    """The warnings that hold at any return period."""
    checks = (_margin_notes, _stability_notes)
    of_margins = (note for margin in site.margins for check in checks for note in check(margin))
    return (*of_margins, *_dependence_notes(site))


def extrapolation_notes(site: StormModel, probability: float) -> tuple[str, ...]:
    """The warnings for a contour with this probability for each storm."""
    notes = [*threshold_notes(site.margins[site.pair[0]], probability, site.state_hours)]
    years = years_of(probability, site.state_hours)
    for margin in (site.margins[index] for index in site.pair):
        value, end = margin.from_survival(np.array([probability]))[0], margin.end_point
        if end - value < _NEAR_END * (end - margin.threshold):
            symbol, unit = margin.variable.symbol, f" {margin.variable.unit}".rstrip()
            text = (
                f"The fitted tail of {symbol} has an upper end point at {end:.4g}{unit}, near its "
                f"value for {period_text(years)}, {value:.4g}{unit}. Longer return periods add "
                "almost nothing, which may be unsafe; try other thresholds."
            )
            notes.append(Note(text, GRAVE if margin.variable == site.y else MINOR, "tails"))
    if probability * site.storms * _FAR_EXTRAPOLATION < 1:
        notes.append(
            f"{period_text(years)} is {1 / (probability * site.storms):,.0f} times the length of "
            "the record. Judge the contour by its bootstrap band."
        )
    return tuple(notes)


def storm_notes(site: StormModel, storms: Storms) -> tuple[str, ...]:
    """The warnings about the storms that it was fitted to."""
    if not (incomplete := len(storms.rows) - site.storms):
        return storms.notes
    text = (
        f"{incomplete} of {len(storms.rows)} storms lack a value of some variable at their "
        "peak. They count in the storm rate, but are left out of the fit."
    )
    return (*storms.notes, text)
