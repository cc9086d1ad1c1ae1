"""The back-test: a model fitted to each half of a record, against the half that it never saw."""

from dataclasses import dataclass

import numpy as np

from core.errors import InputError
from core.fitting.bootstrap import has_lost_order
from core.fitting.columns import ordered
from core.fitting.diagnostics import Density, Quantiles, density, quantiles_of
from core.fitting.extent import Extent, checkable_years, extent_of
from core.fitting.fit import fit_site
from core.fitting.parts import whole
from core.fitting.ranked import rank
from core.frozen import replace
from core.models.recipe import Recipe
from core.progress import Progress, portion, silent
from core.records.record import Record, rows_of
from core.tables import Table
from core.wording import period_text

_NAMES = ("first half", "second half")


@dataclass(frozen=True, eq=False)
class Half:
    """The model of the half `name`, and the `unseen` half with what is found in it."""

    name: str
    unseen: Record
    density: Density
    quantiles: Quantiles
    extent: Extent


@dataclass(frozen=True, eq=False)
class Backtest:
    halves: tuple[Half, ...]

    @property
    def table(self) -> Table:
        """In per cent. The last column needs no model: it is how much the halves differ."""
        first, second = (half.extent for half in self.halves)
        size = np.maximum(np.abs(first.observed), np.abs(second.observed))
        columns = np.c_[
            first.errors, second.errors, np.abs(first.observed - second.observed) / size
        ]
        rows = [
            (name.capitalize(), f"{a:+z.0%}", f"{b:+z.0%}", f"{c:.0%}")
            for name, (a, b, c) in zip(first.names, columns, strict=True)
        ]
        return Table(("Reach toward", "First half", "Second half", "Halves differ"), rows)

    @property
    def has_faults(self) -> bool:
        return any(half.extent.faults for half in self.halves)

    @property
    def sentence(self) -> str:
        errors = np.concatenate([half.extent.errors for half in self.halves])
        faults = [
            f" Fitted to the {half.name}, it is {' and '.join(half.extent.faults)}."
            for half in self.halves
            if half.extent.faults
        ]
        return (
            f"Fitted to one half, the contour for {period_text(self.halves[0].extent.years)} "
            f"misses the other by {np.sqrt(np.mean(errors**2)):.0%} (root mean square)."
            + "".join(faults)
        )


def backtest(record: Record, recipe: Recipe, progress: Progress = silent) -> Backtest:
    """In three variables, each half's waves are tested, over all values of the other."""
    if has_lost_order(record):
        raise InputError("a back-test needs sea states in the order of time, not a table of them")
    record = ordered(record, recipe)
    later = np.arange(len(record.y.values)) >= len(record.y.values) // 2
    records, halves = (rows_of(record, ~later), rows_of(record, later)), []
    for number, name in enumerate(_NAMES):
        try:
            site = fit_site(
                records[number], recipe, portion(progress, number / 2, (number + 1) / 2)
            ).site
        except InputError as error:
            raise InputError(f"the {name} cannot be fitted: {error}") from error
        unseen, site = replace(site, record=records[1 - number]).wave_record, site.waves
        if unseen is None:
            raise InputError("the record lacks the site's wave variables")
        rows = whole(unseen)
        quantiles = quantiles_of(site, rank(rows.y, rows.weights, rows.in_classes))
        extent = extent_of(site, unseen, checkable_years(records[0]))
        halves.append(Half(name, unseen, density(unseen), quantiles, extent))
    return Backtest(tuple(halves))
