"""A record's observations, whole or split into seasons, months or direction sectors."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from core.arrays import Array, Indices, Mask
from core.errors import InputError
from core.fitting.directions import filled
from core.models.component import Component
from core.models.recipe import Recipe
from core.records.peaks import step_of
from core.records.record import Record

FEWEST_STATES = 50
# Only a site saved in format 1 can have this part.
UNDIRECTED = "No direction"

_MONTHS = ("January", "February", "March", "April", "May", "June", "July", "August",
           "September", "October", "November", "December")  # fmt: skip
# Named by their months, as winter is in July for half the world.
_SEASONS = ("Dec-Feb", "Mar-May", "Jun-Aug", "Sep-Nov")


@dataclass(frozen=True, eq=False)
class Part:
    """Observations that are fitted together. The whole record has no name.

    `in_classes` says whether weighted rows are the classes of a scatter table.
    """

    name: str
    y: Array
    x: Array
    weights: Array | None
    in_classes: bool = True

    @property
    def states(self) -> float:
        return float(len(self.y) if self.weights is None else self.weights.sum())

    def take(self, rows: Indices | Mask, name: str) -> "Part":
        weights = None if self.weights is None else self.weights[rows]
        return Part(name, self.y[rows], self.x[rows], weights, self.in_classes)


def independent_share(record: Record) -> float:
    """Sea states come in runs, and count as about one independent observation a day."""
    return min(step_of(record) / 24, 1.0)


def lifted(values: Array) -> Array:
    """A calm logged as 0 is below the resolution; as half the next value, it has a logarithm."""
    if values.min() != 0 or values.max() == 0:
        return values
    return np.maximum(values, values[values > 0].min() / 2)


def whole(record: Record) -> Part:
    """Every row, in the record's order."""
    weights = None if record.weights is None else record.weights.array
    y, x = lifted(record.y.values.array), lifted(record.x.values.array)
    return Part("", y, x, weights, record.is_scatter)


def sector_numbers(angles: Array, sectors: int) -> Array:
    """The first sector is centred on 0°. NaN stays NaN."""
    return np.floor(angles / (360 / sectors) + 0.5) % sectors


def sectors_of(angles: Array, sectors: int) -> Indices:
    """As whole numbers. A row without a direction has the one after the last."""
    return np.nan_to_num(sector_numbers(angles, sectors), nan=sectors).astype(np.intp)


def sector_names(sectors: int) -> list[str]:
    starts = (np.arange(sectors) - 0.5) * (width := 360 / sectors)
    return [f"{start % 360:.4g}°-{start + width:.4g}°" for start in starts]


def _labels(
    record: Record, recipe: Recipe, undirected_apart: bool
) -> tuple[tuple[str, ...], Indices]:
    """The parts' names, and for each row the number of its part."""
    if recipe.split == "none":
        return ("",), np.zeros(len(record.y.values), dtype=np.intp)
    if recipe.split == "sector":
        if record.direction is None:
            raise InputError("a fit by sector needs a record with a direction column", "split")
        angles = record.direction.values.array
        angles = angles if undirected_apart else filled(record, angles)
        return (*sector_names(recipe.sectors), UNDIRECTED), sectors_of(angles, recipe.sectors)
    if record.times is None:
        raise InputError(f"a fit by {recipe.split} needs a record with dates", "split")
    seconds = np.round(record.times.array * 3600).astype(np.int64).astype("datetime64[s]")
    months = seconds.astype("datetime64[M]").astype(np.intp) % 12
    return (_MONTHS, months) if recipe.split == "month" else (_SEASONS, (months + 1) % 12 // 3)


def grouping(
    record: Record, recipe: Recipe, fitted: Sequence[Component] = ()
) -> tuple[tuple[str, ...], Indices]:
    """Like `_labels`, with empty parts gone and each sparse one joined to a neighbour.

    No observation is dropped: a rare sector may hold the worst storm. For a site's own
    grouping, give the components that were `fitted`.
    """
    names, numbers = _labels(record, recipe, any(UNDIRECTED in part.name for part in fitted))
    counts = np.bincount(numbers, whole(record).weights, len(names))
    fewest = max(4 * FEWEST_STATES, 0.005 * counts.sum())
    groups = [[int(number)] for number in np.flatnonzero(counts)]
    while len(groups) > 1 and min(sizes := [counts[group].sum() for group in groups]) < fewest:
        sparse = int(np.argmin(sizes))
        other = min((sparse - 1) % len(groups), (sparse + 1) % len(groups), key=sizes.__getitem__)
        groups[other] = sorted(groups[other] + groups[sparse])
        del groups[sparse]
    renumbered = np.zeros(len(names), dtype=np.intp)
    for number, group in enumerate(groups):
        renumbered[group] = number
    joined = tuple(" + ".join(names[number] for number in group) for group in groups)
    return tuple(n if len(n) <= 200 else f"{n[:199]}…" for n in joined), renumbered[numbers]


def rows_by_part(record: Record, recipe: Recipe, fitted: Sequence[Component]) -> dict[str, int]:
    """In order, before any part is joined or left out."""
    names, numbers = _labels(record, recipe, any(UNDIRECTED in part.name for part in fitted))
    return dict(zip(names, np.bincount(numbers, minlength=len(names)).tolist(), strict=True))


def divide(observations: Part, names: tuple[str, ...], numbers: Indices) -> tuple[Part, ...]:
    """The parts that have any observations."""
    present = True if observations.weights is None else observations.weights > 0
    parts = (observations.take((numbers == n) & present, name) for n, name in enumerate(names))
    return tuple(part for part in parts if len(part.y))


def parts_of(record: Record, recipe: Recipe, fitted: Sequence[Component] = ()) -> tuple[Part, ...]:
    if record.states < FEWEST_STATES:
        raise InputError(
            f"the record has {record.states:.0f} sea states, and a fit needs at least "
            f"{FEWEST_STATES}; import a longer record"
        )
    return divide(whole(record), *grouping(record, recipe, fitted))
