"""A figure as plain data. All text is shown as it is, never as markup."""

from dataclasses import dataclass, field, replace

import numpy as np

from core.arrays import Array
from ui.theme import Colour

# Lengths of dashes and gaps, in line widths.
DASHES: tuple[tuple[float, ...], ...] = (
    (),
    (4, 2),
    (1, 1.5),
    (6, 2, 1, 2),
    (9, 3),
    (4, 1.5, 1, 1.5, 1, 1.5),
    (2, 4),
    (12, 2, 3, 2),
    (1, 1.5, 1, 5),
)


@dataclass(frozen=True, eq=False, kw_only=True)
class Item:
    """With a `label` it is in the legend. Without `in_range` the axes do not stretch to hold it."""

    label: str = ""
    colour: Colour = 0
    opacity: float = 1.0
    in_range: bool = True


@dataclass(frozen=True, eq=False)
class Line(Item):
    """NaN breaks the line."""

    x: Array
    y: Array
    dash: int = 0
    width: float = 1.6


@dataclass(frozen=True, eq=False)
class Area(Item):
    """Rings with the columns x and y, filled by the even-odd rule."""

    rings: tuple[Array, ...]
    opacity: float = field(default=0.2, kw_only=True)


@dataclass(frozen=True, eq=False)
class Marks(Item):
    """`symbol` is o, s, t, d, x or +. For more than a few thousand points, use an `Image`."""

    x: Array
    y: Array
    symbol: str = "o"
    size: float = 6.0


@dataclass(frozen=True, eq=False)
class Image(Item):
    """`values[row, column]`, from 0 (clear) to 1, with row 0 at the bottom."""

    values: Array
    x_range: tuple[float, float]
    y_range: tuple[float, float]


@dataclass(frozen=True, eq=False)
class Rule(Item):
    """A line across the whole plot. With a `handle` the user can drag it."""

    value: float
    vertical: bool = False
    dash: int = 1
    handle: str = ""


@dataclass(frozen=True, eq=False)
class Label(Item):
    x: float
    y: float
    text: str
    centred: bool = False


@dataclass(frozen=True, eq=False)
class Figure:
    """Items are drawn in order. A `stale` figure is marked so and cannot be exported.

    A `coarse` figure is a stale one that previews the result on its way.
    `message` is shown in the middle: what to do next, or why there is nothing to see.
    `scales` turn the items' x and y into what the axes show. A `square` one has both to scale.
    A drag over a `dial` points at places in it, and does not pan it. With `x_names`, those stand
    at 0, 1, 2 and so on, in place of numbers.
    """

    x_label: str = ""
    y_label: str = ""
    items: tuple[Item, ...] = ()
    title: str = ""
    log_x: bool = False
    log_y: bool = False
    x_range: tuple[float, float] | None = None
    y_range: tuple[float, float] | None = None
    message: str = ""
    stale: bool = False
    stale_text: str = "Out of date"
    coarse: bool = False
    scales: tuple[float, float] = (1.0, 1.0)
    square: bool = False
    dial: bool = False
    x_names: tuple[str, ...] = ()

    def placed(self, values: Array | float, axis: int) -> Array:
        """Values as positions along axis 0 (x) or 1 (y)."""
        values = np.asarray(values, dtype=float) * self.scales[axis]
        if not (self.log_x, self.log_y)[axis]:
            return values
        return np.log10(np.where(values > 0, values, np.nan))

    def limits(self, axis: int) -> tuple[float, float]:
        """The positions at the ends of an axis."""
        if given := (self.x_range, self.y_range)[axis]:
            low, high = self.placed(np.array(given), axis)
            if high > low:
                return float(low), float(high)
        spans = [np.ravel(_span(item, axis)) for item in self.items if item.in_range]
        values = self.placed(np.concatenate([np.zeros(0), *spans]), axis)
        values = values[np.isfinite(values)]
        if not len(values):
            return 0.0, 1.0
        low, high = float(values.min()), float(values.max())
        margin = 0.04 * (high - low) if high - low > 1e-6 * abs(high) else 0.05 * abs(high) or 1
        return low - margin, high + margin

    def is_on_the_right(self, x: float) -> bool:
        """There a label runs leftward from its point, to stay in view."""
        low, high = self.limits(0)
        return bool(self.placed(x, 0) > low + 0.7 * (high - low))

    @property
    def legend(self) -> list[Item]:
        return [item for item in self.items if item.label]


def _span(item: Item, axis: int) -> Array:
    match item:
        case Line() | Marks() | Label():
            return np.asarray((item.x, item.y)[axis], dtype=float)
        case Area():
            return np.concatenate([np.zeros(0), *(ring[:, axis] for ring in item.rings)])
        case Image():
            return np.array((item.x_range, item.y_range)[axis])
        case Rule() if item.vertical == (axis == 0):
            return np.array([item.value])
    return np.zeros(0)


def with_beneath(figure: Figure, *items: Item | None) -> Figure:
    return replace(figure, items=(*filter(None, items), *figure.items))


def _transposed(item: Item) -> Item:
    match item:
        case Line() | Marks():
            return replace(item, x=item.y, y=item.x)
        case Label():
            return replace(item, x=item.y, y=item.x)
        case Area():
            return replace(item, rings=tuple(ring[:, ::-1] for ring in item.rings))
        case Image():
            return replace(item, values=item.values.T, x_range=item.y_range, y_range=item.x_range)
    assert isinstance(item, Rule)
    return replace(item, vertical=not item.vertical)


def transposed(figure: Figure) -> Figure:
    """With the axes swapped."""
    return replace(
        figure,
        items=tuple(map(_transposed, figure.items)),
        x_label=figure.y_label,
        y_label=figure.x_label,
        scales=(figure.scales[1], figure.scales[0]),
        log_x=figure.log_y,
        log_y=figure.log_x,
        x_names=(),
        x_range=figure.y_range,
        y_range=figure.x_range,
    )


def legend_only(item: Item) -> Item:
    """The same entry in the legend, with nothing in the plot."""
    assert isinstance(item, Line | Marks)
    return replace(item, x=np.zeros(0), y=np.zeros(0))


def is_drawn(item: Item) -> bool:
    return not isinstance(item, Line | Marks) or len(item.x) > 0


def joined(parts: tuple[Array, ...], closed: bool) -> tuple[Array, Array]:
    """The x and y of one `Line` through several parts."""
    gap = np.full((1, 2), np.nan)
    points = np.vstack([piece for part in parts for piece in (part, part[: int(closed)], gap)])
    return points[:-1, 0], points[:-1, 1]
