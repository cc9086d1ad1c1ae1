"""How far a contour reaches, beside how far a record does. It can be wrong in both directions.

Each measure stands for a kind of structure. Its largest value on the IFORM contour is set against
the value that the record passes as often.
"""

from dataclasses import dataclass

import numpy as np

from core.arrays import Array
from core.contours.transformed import circle_image
from core.fitting.bounds import highest
from core.fitting.parts import whole
from core.models.circles import reliability_index
from core.models.interface import AnySite
from core.models.waves import are_waves
from core.records.record import Record
from core.variables import probability_of
from core.wording import period_text

# One storm more or less moves the record's values by about a tenth.
TOO_SMALL, TOO_LARGE = -0.2, 0.3
_STATES_BEYOND = 10
_ROUND_YEARS = np.array([0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, 20, 50, 100])


@dataclass(frozen=True, eq=False)
class Extent:
    """`errors` are relative to the record's values; near zero, to their spread."""

    years: float
    contour: Array
    names: tuple[str, ...]
    modelled: Array
    observed: Array
    errors: Array

    @property
    def faults(self) -> list[str]:
        found = []
        for side, wrong in (("small", self.errors < TOO_SMALL), ("large", self.errors > TOO_LARGE)):
            misses = (
                f"{n} ({e:+z.0%})"
                for n, e, w in zip(self.names, self.errors, wrong, strict=True)
                if w
            )
            found += [f"too {side} for {', '.join(misses)}"] if wrong.any() else []
        return found

    @property
    def sentence(self) -> str:
        worst = f"within {np.abs(self.errors).max():.0%} of the record in every measure"
        return (
            f"The contour for {period_text(self.years)} is {', and '.join(self.faults) or worst}."
        )


def checkable_years(record: Record) -> float:
    """The longest round return period that the record passes often enough to judge by."""
    longest = record.states * probability_of(1, record.state_hours) / _STATES_BEYOND
    return float(_ROUND_YEARS[1.25 * longest >= _ROUND_YEARS].max(initial=0) or longest)


def _powers(record: Record) -> dict[str, tuple[int, int]]:
    """Each measure is y and x to these powers."""
    y, x = record.y.variable, record.x.variable
    if are_waves(y, x):
        return {
            "high seas": (1, 0),
            "steep seas": (1, -2),
            "high swell": (1, 2),
            "long periods": (0, 1),
        }
    both = (
        {"both high": (1, 1)}
        if min(record.y.values.array.min(), record.x.values.array.min()) >= 0
        else {}
    )
    return {f"high {y.symbol}": (1, 0), **both, f"high {x.symbol}": (0, 1)}


def extent_of(site: AnySite, record: Record, years: float) -> Extent:
    probability = min(probability_of(years, record.state_hours), 0.3)
    contour, rows = circle_image(site, reliability_index(probability), 360), whole(record)
    powers, found = _powers(record), []
    for up, across in powers.values():
        values = rows.y**up * rows.x**across
        with np.errstate(all="ignore"):
            modelled = np.nanmax(contour[:, 1] ** up * contour[:, 0] ** across)
        seen = highest(values, rows.weights, probability * rows.states + 0.5)
        found.append((modelled, seen, (modelled - seen) / max(abs(seen), values.std())))
    return Extent(years, contour, tuple(powers), *np.transpose(found))
