"""How a NetCDF file's variables lie: which dimensions are rows, which are points, which levels."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import reduce
from typing import Any

import numpy as np

from core.arrays import Array, Mask
from core.records.finding.cf_times import is_forecast_start, is_lead, is_time
from core.records.finding.grid_points import Points
from core.records.finding.quantities import FREQUENCY, HS, WIND
from core.records.finding.source import Column, column_of
from core.records.formats.netcdf import attribute, is_numeric, numbers, texts
from core.records.limits import MAX_COLUMNS, MAX_GRID_POINTS, check_limit
from core.records.meanings import WIND_HEIGHT, depth_in, depth_of, names_depth
from core.records.spelling.calendars import hours_in
from core.records.spelling.headings import one_line
from core.records.spelling.units import standard_unit

MOST_LEVELS = 16
LATITUDE, LONGITUDE = "(nav_)?lat(itude)?|degrees?_north", "(nav_)?lon(gitude)?|degrees?_east"
# ERA5 keeps its final and its early values apart along this dimension.
VERSIONS = "expver"
_FORECAST = re.compile(r"(?i)step|lead|run|ref_?time|forecast|offset|init|cycle")
_MOST_GROUPS = 1_000
_NO_POINTS = re.compile(
    rf"(?i){VERSIONS}|n?_?(dep(th|h)|height|lev|layer|altitude)\w*|n?z|freq\w*|dir(ection)?"
)


@dataclass(frozen=True)
class Table:
    """The variables of one group that run along `dimensions`: two for a forecast, else one."""

    group: Any
    dimensions: tuple[str, ...]
    time: Any
    variables: list[Any]

    @property
    def shape(self) -> tuple[int, ...]:
        first = self.variables[0]
        return tuple(first.shape[first.dimensions.index(name)] for name in self.dimensions)

    @property
    def in_reach(self) -> list[Any]:
        groups = filter(None, (self.group, self.group.parent))
        return [one for group in groups for one in group.variables.values()]

    @property
    def lead(self) -> Any:
        """The variable whose grid and land mask stand for the table's."""

        def merit(variable: Any) -> tuple[bool, bool, bool, int]:
            column = described(variable)
            return (
                column.quantity is HS,
                is_spectrum(variable),
                column.quantity is WIND,
                -column.rank,
            )

        return max(self.variables, key=merit)

    def coordinate(self, pattern: str) -> Iterator[Any]:
        for one in self.in_reach:
            names = (one.name, attribute(one, "standard_name"), attribute(one, "units"))
            if is_numeric(one) and any(re.fullmatch(pattern, name.lower()) for name in names):
                yield one

    def names_along(self, dimension: str) -> tuple[str, ...]:
        """The stations' names, if there is a variable that has them."""
        for one in self.in_reach:
            is_id = attribute(one, "cf_role") == "timeseries_id" or re.fullmatch(
                r"(?i)(station|site|platform|buoy)(_?(name|id|code))?", one.name
            )
            is_words = one.ndim == 1 + (one.dtype == "S1") and one.dimensions[0] == dimension
            if is_id and is_words and not (is_numeric(one) and one.name == dimension):
                return tuple(texts(one))
        return ()


def _single(variable: Any) -> float | None:
    return float(numbers(variable).item()) if is_numeric(variable) and variable.size == 1 else None


def described(variable: Any) -> Column:
    """A height that is a coordinate of its own counts for more than one in a name."""
    names = attribute(variable, "standard_name"), attribute(variable, "long_name")
    unit = one_line(attribute(variable, "units"), 40)
    column = column_of(0, variable.name, variable.name, unit, *names)
    linked = map(variable.group().variables.get, attribute(variable, "coordinates").split())
    for one in (each for each in linked if each is not None):
        is_height = "height" in (one.name, attribute(one, "standard_name"))
        if is_height and (height := _single(one)) and WIND_HEIGHT.accepts(height):
            return replace(column, height=height)
    return column


def stated_depth(dataset: Any) -> float | None:
    """The water's, from a single number or from an attribute of the file."""
    for one in dataset.variables.values():
        is_depth = names_depth(one.name) or names_depth(attribute(one, "standard_name"))
        if is_depth and (value := _single(one)):
            return depth_of(value, attribute(one, "units"))
    texts = (attribute(dataset, name) for name in dataset.ncattrs() if names_depth(name))
    return next((depth_in(f"depth: {text}") for text in texts), None)


def is_spectrum(variable: Any) -> bool:
    names = (variable.name.lower(), attribute(variable, "standard_name"))
    pattern = r".*(spectral|wave|energy|variance)_?density|ef|efth|swden"
    return variable.ndim > 1 and any(re.fullmatch(pattern, name) for name in names)


def is_frequency_axis(variable: Any) -> bool:
    return variable is not None and standard_unit(attribute(variable, "units"))[0] == FREQUENCY


def _row_dimensions(time: Any, leads: list[Any]) -> tuple[str, ...]:
    """A time in two dimensions is a forecast's, or else each station has its own."""
    ahead = [one.dimensions[0] for one in leads]
    is_forecast = set(ahead) & set(time.dimensions) or any(map(_FORECAST.match, time.dimensions))
    if time.ndim == 2 and not is_forecast:
        is_first = re.search("(?i)time|obs", time.dimensions[0]) and not re.search(
            "(?i)series", time.dimensions[0]
        )
        return time.dimensions[:1] if is_first else time.dimensions[1:]
    adds_lead = time.ndim == 0 or (time.ndim == 1 and "valid" not in time.name)
    return tuple(dict.fromkeys((*time.dimensions, *ahead[: int(adds_lead)])))


def tables(dataset: Any) -> Iterator[tuple[str, Table]]:
    groups = [dataset]
    for group in groups:
        groups += group.groups.values()
        check_limit(len(groups), _MOST_GROUPS, "groups")
        variables = [one for one in group.variables.values() if is_numeric(one) and one.size]
        check_limit(len(variables), MAX_COLUMNS, "variables")
        inherited = [] if group.parent is None else list(group.parent.variables.values())
        bounds = {attribute(one, "bounds") for one in variables}
        clocks = [
            one
            for one in (*inherited, *variables)
            if is_time(one)
            and one.name not in bounds
            and not re.search("b(ou)?nds$", one.name.lower())
        ]
        clocks.sort(
            key=lambda one: (
                "valid" in one.name,
                not is_forecast_start(one),
                one.dimensions == (one.name,),
            )
        )
        leads = list(filter(is_lead, variables))
        times = {rows: one for one in clocks if (rows := _row_dimensions(one, leads))}
        if not times:
            times = {one.dimensions[:1]: None for one in variables if one.ndim}
            for one in variables:  # Elapsed times.
                if (
                    one.ndim == 1
                    and "time" in one.name.lower()
                    and hours_in(attribute(one, "units"))
                ):
                    times[one.dimensions] = one
        for rows, time in times.items():
            along = [
                one
                for one in variables
                if all(one.dimensions.count(name) == 1 for name in rows)
                and one.name not in (*rows, *bounds)
                and one is not time
                and " since " not in attribute(one, "units")
            ]
            name = [group.path.strip("/"), "-".join(rows) * (len(times) > 1 or group is dataset)]
            if along:
                yield "/".join(filter(None, name)), Table(group, rows, time, along)


def _at_row(variable: Any, table: Table, share: float, sizes: dict[str, int]) -> Array:
    """One time of a variable, as a flat array over the points."""
    index = tuple(
        round(share * (size - 1)) if name in table.dimensions else slice(None)
        for name, size in zip(variable.dimensions, variable.shape, strict=True)
    )
    values = numbers(variable, index or ...)
    names = [name for name in variable.dimensions if name not in table.dimensions]
    values = np.fmax.reduce(values, tuple(n for n, name in enumerate(names) if name not in sizes))
    names = [name for name in names if name in sizes]
    values = np.transpose(values, [names.index(name) for name in sizes if name in names])
    shape = [size if name in names else 1 for name, size in sizes.items()]
    return np.broadcast_to(values.reshape(shape), tuple(sizes.values())).ravel()


def _has_data(table: Table, sizes: dict[str, int]) -> Mask:
    rows = (_at_row(table.lead, table, share, sizes) for share in np.linspace(0, 1, 5))
    return reduce(np.logical_or, map(np.isfinite, rows))


def _stated_position(table: Table, pattern: str, name: str) -> float:
    """A position that is no dimension of the values: a buoy's, or the file's attribute."""
    for one in table.coordinate(pattern):
        if one.size and one.ndim <= 1:
            return float(np.nanmedian(numbers(one)))
    root = table.group.parent or table.group
    try:
        return float(attribute(root, f"geospatial_{name}_min"))
    except ValueError:
        return math.nan


def points_of(table: Table) -> tuple[dict[str, int], Points]:
    """The dimensions that tell the points apart, and the points."""
    lead = table.lead
    sizes = {
        name: size
        for name, size in zip(lead.dimensions, lead.shape, strict=True)
        if name not in table.dimensions and not _NO_POINTS.fullmatch(name)
    }
    check_limit(math.prod(sizes.values()), MAX_GRID_POINTS, "grid points")
    known = {*sizes, *table.dimensions}
    axes: list[Any] = [
        next((one for one in table.coordinate(pattern) if set(one.dimensions) <= known), None)
        for pattern in (LATITUDE, LONGITUDE)
    ]
    located = all(axis is not None for axis in axes)
    if located:  # What is left, such as depth or height, gives further columns.
        across = {name for axis in axes for name in axis.dimensions}
        sizes = {
            name: n
            for name, n in sizes.items()
            if name in across or (n > MOST_LEVELS < _has_data(table, {name: n}).sum())
        }
    has_data = _has_data(table, sizes)
    if len(has_data) == 1:
        stated = ((LATITUDE, "lat"), (LONGITUDE, "lon"))
        positions = [np.array([_stated_position(table, *one)]) for one in stated]
    else:
        positions = [np.full(len(has_data), np.nan)] * 2
    if located and (len(has_data) > 1 or np.isnan(positions).any()):
        positions = [_at_row(axis, table, 0, sizes) for axis in axes]
    names = table.names_along(next(iter(sizes))) if len(sizes) == 1 else ()
    return sizes, Points(positions[0], positions[1], has_data, names)
