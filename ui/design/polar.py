"""Figures about the compass, with north up: their frame, and the response by the bow's bearing."""

from collections.abc import Iterator
from functools import lru_cache

import numpy as np

from core.arrays import Array, Packed
from core.design.answers import best_bearing
from core.design.fatigue import Damage
from core.design.mooring import Mooring
from core.design.settings import DesignCheck
from ui.plotting.figure import Area, Figure, Item, Label, Line, Marks, joined
from ui.plotting.strokes import ticks
from ui.widgets.labels import capital

_ROUND = np.linspace(0, 360, 90)


def on_compass(radius: Array | float, bearings: Array | float) -> Array:
    """Points with the columns x and y."""
    angles = np.radians(np.atleast_1d(bearings))
    return np.c_[radius * np.sin(angles), radius * np.cos(angles)]


def bearing_at(x: float, y: float) -> float:
    """In whole degrees."""
    return float(np.round(np.degrees(np.arctan2(x, y))) % 360)


def rings(rim: float) -> tuple[list[float], Line]:
    """At round values up to the rim."""
    steps = [value for value, _ in ticks(0, rim, 5, False) if value]
    circles = tuple(on_compass(each, _ROUND) for each in steps or [rim])
    return steps, Line(*joined(circles, False), width=0.6, colour="muted", opacity=0.6)


def label_at(radius: float, bearing: float, text: str, colour: str) -> Label:
    x, y = on_compass(radius, bearing)[0]
    return Label(x, y, text, centred=True, colour=colour)


def _fixed_items(
    by_bearing: Array, capacity: float | None, rim: float, labels: tuple[str, str]
) -> Iterator[Item]:
    (bearings, values), best = by_bearing.T, best_bearing(by_bearing)
    curve, (steps, circles) = on_compass(values, bearings), rings(rim)
    yield circles
    yield Area((curve,), opacity=0.12)
    yield Line(*joined((curve,), True), width=2, label=labels[0])
    if capacity is not None and 0 < capacity <= rim:
        x, y = on_compass(capacity, _ROUND).T
        yield Line(x, y, dash=1, colour="alert", label=labels[1])
    yield from (label_at(each, best + 20, f"{each:g}", "muted") for each in steps)
    for angle, letter in zip((0, 90, 180, 270), "NESW", strict=True):
        yield label_at(1.16 * rim, angle, f"{letter} {angle}°", "ink")
    x, y = on_compass(values.min(), best).T
    yield Marks(x, y, "d", 11, colour=2, label=f"Best bearing, {best:g}°")


# The plot redraws only the items that are new, which while the bow is dragged are two.
@lru_cache(maxsize=2)
def _fixed(
    by_bearing: Packed, capacity: float | None, rim: float, labels: tuple[str, str]
) -> tuple[Item, ...]:
    return tuple(_fixed_items(by_bearing.array.reshape(-1, 2), capacity, rim, labels))


def _dial(
    by_bearing: Array, bow: float, capacity: float | None, labels: tuple[str, str], title: str
) -> Figure:
    """`labels` are those of the curve and of the capacity."""
    most = float(by_bearing[:, 1].max()) or 1.0
    rim = max(most, capacity or 0) if (capacity or 0) < 2 * most else most
    needle = on_compass(np.array([0, 1.05 * rim]), np.full(2, bow))
    x, y = on_compass(Mooring(by_bearing).value_at(bow), bow).T
    items = (
        *_fixed(Packed(by_bearing), capacity, rim, labels),
        Line(needle[:, 0], needle[:, 1], colour="ink"),
        Marks(x, y, size=9, colour="ink", label=f"The bow, {bow:g}°"),
    )
    ends = (-1.25 * rim, 1.25 * rim)
    return Figure(items=items, title=title, x_range=ends, y_range=ends, square=True, dial=True)


def bearing_figure(check: DesignCheck, mooring: Mooring) -> Figure:
    labels, title = ("Return value", "Capacity"), f"{capital(check.heading)}, {check.level.label}"
    return _dial(mooring.by_bearing, check.bow or 0, check.capacity, labels, title)


def damage_bearing_figure(check: DesignCheck, found: Damage) -> Figure:
    assert found.by_bearing is not None
    title = "Damage in the design life"
    return _dial(found.by_bearing, check.bow or 0, 1.0, ("Damage", "Failure"), title)
