"""The time series at one point of a NetCDF file as a source of columns."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial
from itertools import compress
from typing import Any

import numpy as np

from core.arrays import Array, Indices
from core.errors import InputError
from core.progress import Progress, portion, silent
from core.records.finding import cf_layout as cf
from core.records.finding.cf_times import calendar_of, is_lead, times_of
from core.records.finding.flags import flag_subjects, labels_of, meanings_of
from core.records.finding.grid_points import Points, pick_point
from core.records.finding.places import at_one_place, at_station
from core.records.finding.quantities import DIRECTIONS, HS
from core.records.finding.reshaping import latest_forecasts, reduced_spectra
from core.records.finding.source import (
    PREVIEW_ROWS,
    PROBED_ROWS,
    Column,
    Faults,
    FlagColumn,
    Labels,
    Outline,
    Source,
    in_company,
)
from core.records.formats.foreign import BY_PANDAS
from core.records.formats.netcdf import Content, attribute, is_numeric, numbers, opened
from core.records.limits import MAX_COLUMNS, MAX_ROWS, check_limit
from core.records.meanings import height_in
from core.records.options import NONE, ReadOptions
from core.records.spelling.calendars import hours_in, model_date_text
from core.records.spelling.headings import is_flag, one_line, pick_sheet

_VALUES_AT_ONCE = 4_000_000


@dataclass(frozen=True)
class _Address:
    """A series in the file. `fixed` has the index in each dimension but those of the rows."""

    path: str
    rows: tuple[str, ...]
    fixed: dict[str, int]

    def read(self, dataset: Any, progress: Progress = silent, part: slice = slice(None)) -> Array:
        """`part` is of the first of the rows' dimensions."""
        variable = dataset[self.path]
        names = variable.dimensions
        length = variable.shape[names.index(self.rows[0])]
        rows, step = range(length)[part], max(_VALUES_AT_ONCE * length // variable.size, 500)
        order = (*self.rows, *[cf.VERSIONS] * (cf.VERSIONS in names))
        left = [name for name in names if name in order]
        parts = []
        for start in range(0, len(rows), step):
            progress(start / len(rows))
            block = rows[start : start + step]
            place = {**self.fixed, **dict.fromkeys(order, slice(None))}
            place[self.rows[0]] = slice(block.start, block.stop, block.step)
            values = numbers(variable, tuple(place.get(name, 0) for name in names))
            values = np.transpose(values, [left.index(name) for name in order])
            if cf.VERSIONS in names:
                first = np.isfinite(values).argmax(axis=-1)
                values = np.take_along_axis(values, first[..., None], -1)
            parts.append(values.ravel())
        return np.concatenate(parts)


def _addresses(
    dataset: Any, variable: Any, table: cf.Table, point: dict[str, int]
) -> Iterator[tuple[str, _Address]]:
    """The variable's series at the point: one for each level that has values, or each band."""
    sizes = dict(zip(variable.dimensions, variable.shape, strict=True))
    free = [n for n in sizes if n not in (*table.dimensions, *point, cf.VERSIONS) and sizes[n] > 1]
    whole = _Address(f"{table.group.path.rstrip('/')}/{variable.name}", table.dimensions, point)
    if not free:
        yield one_line(variable.name), whole
        return
    scale, count = table.group.variables.get(free[0]), sizes[free[0]]
    is_bands = variable is table.lead and cf.is_spectrum(variable)
    if is_bands and (len(free) > 1 or not cf.is_frequency_axis(scale)):
        raise InputError("it holds directional spectra, and no wave heights; use their statistics")
    is_many = count > cf.MOST_LEVELS and not is_bands
    quantity = cf.described(variable).quantity
    if len(free) > 1 or (is_many and (quantity is None or cf.is_frequency_axis(scale))):
        return
    check_limit(count, MAX_COLUMNS, "levels")
    is_scale = scale is not None and is_numeric(scale) and scale.shape == (count,)
    marks = numbers(scale) if is_scale else range(1, count + 1)
    levels = [
        (
            f"{mark:.5f}" if is_bands else one_line(f"{variable.name}_{mark:g}"),
            replace(whole, fixed={**point, free[0]: level}),
        )
        for level, mark in enumerate(marks)
    ]
    place = {**point, **dict.fromkeys((*table.dimensions, cf.VERSIONS, free[0]), slice(None))}
    place[table.dimensions[0]] = slice(None, None, table.shape[0] // 600 * 6 + 1)
    axis = [name for name in sizes if isinstance(place.get(name), slice)].index(free[0])
    some = np.isfinite(numbers(variable, tuple(place.get(name, 0) for name in sizes)))
    filled = list(compress(levels, map(np.any, np.moveaxis(some, axis, 0))))
    if len(filled) > cf.MOST_LEVELS and quantity in DIRECTIONS[:-1]:  # One for each frequency.
        return
    # Copernicus keeps each instrument at one level of depth, and the others empty.
    is_alone = len(filled) == 1 and not is_flag(variable.name)
    yield from (
        [(one_line(variable.name), filled[0][1])] if is_alone else filled if is_many else levels
    )


def _flags(
    content: Content, table: cf.Table, found: dict[Column, tuple[Any, _Address]]
) -> Iterator[FlagColumn]:
    """Those that variables link to, and else those named after them or after none."""

    def codes(address: _Address) -> Labels:
        with opened(content) as dataset:
            return labels_of(address.read(dataset))

    links = {c: attribute(one, "ancillary_variables").split() for c, (one, _) in found.items()}
    for flag in table.variables:
        meanings = meanings_of(
            attribute(flag, "flag_meanings"),
            getattr(flag, "flag_values", ()),
            getattr(flag, "flag_masks", ()),
        )
        names = (flag.name, attribute(flag, "standard_name"))
        linked = [column for column, names in links.items() if flag.name in names]
        if not (any(map(is_flag, names)) or (linked and meanings)):
            continue
        by_name = {one.name: replace(c, name=one.name) for c, (one, _) in found.items()}
        named = {c.name for c in flag_subjects(flag.name, list(by_name.values()))}
        levels: dict[tuple[tuple[str, int], ...], set[str]] = {}
        for column, (one, address) in found.items():
            if one is not flag and (column in linked if linked else one.name in named):
                own = tuple(item for item in address.fixed.items() if item[0] in flag.dimensions)
                levels.setdefault(own, set()).add(column.heading)
        for own, subjects in levels.items():
            path = f"{table.group.path.rstrip('/')}/{flag.name}"
            read = partial(codes, _Address(path, table.dimensions, dict(own)))
            yield FlagColumn(one_line(flag.name), frozenset(subjects), read, meanings)


def _times(table: cf.Table, point: dict[str, int]) -> tuple[Array, Array | None]:
    """The time of each row, and its lead if the file holds forecasts."""
    time, rows = table.time, table.dimensions
    index = tuple(slice(None) if name in rows else point.get(name, 0) for name in time.dimensions)

    def along_rows(values: Array | None, names: list[str]) -> Array:
        sizes = dict(zip(rows, table.shape, strict=True))
        if values is None or len(values) != math.prod(sizes[name] for name in names):
            raise InputError("its times and its values differ in number")
        values = values.reshape([sizes[name] for name in names])
        values = np.transpose(values, [names.index(name) for name in rows if name in names])
        shape = [size if name in names else 1 for name, size in sizes.items()]
        return np.broadcast_to(values.reshape(shape), table.shape).ravel()

    hours = along_rows(times_of(time, index or ...)[0], [n for n in time.dimensions if n in rows])
    lead = next((one for one in table.in_reach if is_lead(one) and one.dimensions[0] in rows), None)
    if lead is None:
        by_start = hours.reshape(table.shape)
        return hours, (by_start - by_start[:, :1]).ravel() if len(rows) == 2 else None
    leads = along_rows(times_of(lead)[0], list(lead.dimensions))
    return hours + leads * (lead.dimensions[0] not in time.dimensions), leads


def _ragged(table: cf.Table) -> tuple[Points, Indices] | None:
    """Stations whose rows follow each other, or are mixed; and the station of each row."""
    for one in table.in_reach:
        if attribute(one, "sample_dimension") in table.dimensions and one.ndim == 1:
            ends = np.cumsum(np.nan_to_num(numbers(one)))
            across, which = one.dimensions[0], np.searchsorted(ends, range(table.shape[0]), "right")
        elif attribute(one, "instance_dimension") and one.dimensions == table.dimensions:
            across = attribute(one, "instance_dimension")
            which = np.nan_to_num(numbers(one), nan=-1).astype(np.intp)
        else:
            continue
        count = next((v.size for v in table.in_reach if v.dimensions == (across,)), which.max() + 1)
        check_limit(count, MAX_ROWS, "stations")
        latitudes, longitudes = (
            next(
                (numbers(v) for v in table.coordinate(pattern) if v.dimensions == (across,)),
                np.full(count, np.nan),
            )
            for pattern in (cf.LATITUDE, cf.LONGITUDE)
        )
        has_data = np.isin(np.arange(count), which)
        return Points(latitudes, longitudes, has_data, table.names_along(across)), which
    return None


def _chosen_table(dataset: Any, wanted: str | None) -> tuple[dict[str, cf.Table], str]:
    tables = dict(cf.tables(dataset))
    if not tables:
        raise InputError("the NetCDF file holds no series of numbers")

    def merit(key: str) -> tuple[bool, bool, int, bool]:
        table = tables[key]
        has_height = cf.described(table.lead).quantity is HS
        return (
            has_height,
            has_height * len(table.dimensions) > 1,
            len(table.variables),
            "time" in key.lower(),
        )

    return tables, pick_sheet(tuple(tables), wanted) or max(tables, key=merit)


def netcdf_source(content: Content, options: ReadOptions, progress: Progress) -> Source:
    with opened(content) as dataset:
        if "PYTABLES_FORMAT_VERSION" in dataset.ncattrs() and options.y is None:
            raise InputError(f"it is an HDF5 file of pandas; {BY_PANDAS.format('hdf')}")
        tables, name = _chosen_table(dataset, options.sheet)
        table = tables[name]
        length, starts = math.prod(table.shape), table.shape[0]
        check_limit(length, MAX_ROWS, "rows")
        progress(0.3)
        sizes, points = cf.points_of(table)
        many, ragged = len(points.has_data) > 1, _ragged(table)
        flat, notes = pick_point(points, options.point) if many else (0, [])
        place = np.unravel_index(flat, tuple(sizes.values()))
        point = dict(zip(sizes, map(int, place), strict=True))
        has_time = table.time is not None and (options.time or "").casefold() != NONE
        times, leads = _times(table, point) if has_time else (None, None)
        found: dict[Column, tuple[Any, _Address]] = {}
        for variable in table.variables:
            column = cf.described(variable)
            for heading, address in _addresses(dataset, variable, table, point):
                own = replace(column, position=len(found), heading=heading, name=heading)
                if heading != variable.name:  # One of several levels, which its heading names.
                    own = replace(own, height=height_in(heading))
                found[own] = variable, address
            check_limit(len(found), MAX_COLUMNS, "columns")
            progress(0.5)
        addresses = [address for _, address in found.values()]
        head = [one.read(dataset, silent, slice(PREVIEW_ROWS))[:PREVIEW_ROWS] for one in addresses]
        shown = [[f"{value:.6g}" for value in values] for values in head]
        flags = tuple(_flags(content, table, found))
        stations = table.names_along(table.dimensions[0]) if len(table.dimensions) == 1 else ()
        time_name, calendar = (table.time.name, calendar_of(table.time)) if has_time else ("", "")
        is_elapsed = has_time and bool(hours_in(attribute(table.time, "units")))
        station = attribute(dataset, "platform_code") or attribute(dataset, "station")
        depth = cf.stated_depth(dataset)
    if times is not None:
        write = "{:g}".format if is_elapsed else partial(model_date_text, calendar=calendar)
        shown.insert(0, ["" if np.isnan(time) else write(time) for time in times[:PREVIEW_ROWS]])

    def read(column: Column, progress: Progress) -> tuple[Array, Faults]:
        with opened(content) as dataset:
            return addresses[column.position].read(dataset, progress), {}

    # The stride is no multiple of 2 or 3, as a variable may be filled in a rhythm.
    sample = slice(0, starts, starts // (6 * PROBED_ROWS) * 6 + 1)

    def probe(column: Column) -> Array:
        with opened(content) as dataset:
            return addresses[column.position].read(dataset, portion(progress, 1, 1), sample)

    outline = Outline(
        headings=(*filter(None, [time_name]), *(column.heading for column in found)),
        rows=tuple(zip(*shown, strict=True)),
        columns=in_company(list(found)),
        sheets=tuple(tables),
        sheet=name,
        points=points.describe() if many else "",
        point=points.label(flat) if many else "",
        time=time_name,
        is_elapsed=is_elapsed,
    )
    source = Source(
        outline,
        length,
        len(range(starts)[sample]) * (length // starts),
        read,
        probe,
        lambda row: f"row {row + 1}",
        times,
        notes=tuple(notes),
        flags=flags,
        calendar=calendar,
        position=points.position(flat),
        station=points.names[flat] if points.names else station,
        depth=depth,
    )
    if ragged:
        source = at_station(source, *ragged, options.point)
    elif not many:
        names, which = np.unique(stations, return_inverse=True)
        source = at_one_place(source, (names.tolist(), which) if stations else None, options.point)
    if leads is not None:
        source = latest_forecasts(
            source, leads if source.origins is None else leads[source.origins]
        )
    return reduced_spectra(source)
