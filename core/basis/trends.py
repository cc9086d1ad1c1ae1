"""A record year by year, and whether its climate drifts."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from core.arrays import Array, Indices
from core.basis.maxima import Years, years_of_record
from core.errors import InputError
from core.notes import MINOR, SERIOUS, Explained, Note
from core.progress import Progress, silent
from core.records.record import Record
from core.tables import Table
from core.wording import rounded

_FEWEST_YEARS = 5


@dataclass(frozen=True)
class Trend:
    """Sen's line through yearly values, and Mann and Kendall's `chance` of so steady a drift."""

    slope: float
    at_zero: float
    chance: float

    @classmethod
    def of(cls, years: Indices, values: Array) -> "Trend":
        before, after = np.triu_indices(count := len(values), 1)
        slopes = (values[after] - values[before]) / (years[after] - years[before])
        ties = np.append(count, np.unique(values, return_counts=True)[1])
        spreads = ties * (ties - 1) * (2 * ties + 5) / 18
        score = np.sign(slopes).sum() / np.sqrt(max(spreads[0] - spreads[1:].sum(), 1))
        slope = float(np.median(slopes))
        return cls(slope, float(np.median(values - slope * years)), 2 * special.ndtr(-abs(score)))

    @property
    def is_real(self) -> bool:
        return self.chance < 0.05


@dataclass(frozen=True, eq=False)
class Yearly(Explained):
    """`trends` are those of the whole years' means, and of the maxima that are used."""

    years: Years
    trends: tuple[Trend, Trend]
    table: Table


def yearly(record: Record, progress: Progress = silent) -> Yearly:
    found, y = years_of_record(record), record.y.variable
    if found.is_whole.sum() < _FEWEST_YEARS:
        raise InputError(f"a trend needs {_FEWEST_YEARS} whole years")
    means = Trend.of(found.numbers[found.is_whole], found.means[found.is_whole])
    maxima, texts, notes = Trend.of(found.numbers[found.used], found.maxima[found.used]), [], []
    for name, trend in (("mean", means), ("maximum", maxima)):
        change = f"{'rises' if trend.slope >= 0 else 'falls'} by {rounded(abs(10 * trend.slope))}"
        how = "more than chance" if trend.is_real else "no more than chance"
        texts.append(
            f"The yearly {name} of {y.symbol} {change} {y.unit} a decade, which is {how} "
            f"(p = {trend.chance:.2g})."
        )
        if trend.is_real:
            text = (
                f"The yearly {name} {'rises' if trend.slope > 0 else 'falls'} by more than chance, "
                "and all the models take the climate as steady."
            )
            notes.append(Note(text, SERIOUS if trend.slope > 0 else MINOR))
    columns = (
        found.numbers.astype(str),
        found.means,
        found.maxima,
        np.where(found.is_whole, "yes", "no"),
    )
    headings = ("Year", f"Mean {y.short_heading}", f"Highest {y.short_heading}", "Whole")
    real = [name for name, each in (("means", means), ("maxima", maxima)) if each.is_real]
    return Yearly(
        found,
        (means, maxima),
        Table(headings, list(zip(*(each.tolist() for each in columns), strict=True))),
        headline=f"A trend in the yearly {' and '.join(real)}"
        if real
        else "No trend beyond chance",
        remarks=tuple(texts),
        basis=(
            "Years count from the record's start. A whole one has most of its stormy season, and a "
            "mean is made up for the months that it lacks. The trend is Sen's slope, and p is the "
            "chance of so steady a drift in a steady climate, by the Mann-Kendall test.",
        ),
        notes=tuple(notes),
    )
