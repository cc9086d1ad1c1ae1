"""Rows from several places: which they are, and keeping those of one."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from core.arrays import Array, Indices
from core.errors import InputError
from core.progress import silent
from core.records.finding.grid_points import Points, parse_position, pick_point, position_text
from core.records.finding.source import Labels, Source, however_spelled
from core.records.spelling.headings import listing, plain_name

STATION = re.compile(
    r"(station|stn|site|buoy|platform|location|point|node|gauge|estacion|stasjon|locatie)"
    r"_?(id|name|no|nr|number|code)?|wmo(id)?"
)
# A moored buoy stays well within this of its middle position.
_ONE_PLACE_KM = 10.0
_SAME_POINT_KM = 2.0
_STATED = r"(?i)\b{}\W{{0,3}}\s*[:=,;\t ]\s*([+-]?\d{{1,3}}\.?\d*)\s*°?\s*([NSEW]\b)?"


def stated_position(text: str) -> tuple[float, float] | None:
    """From the lines above a table, such as "LATITUDE: 60.5, LONGITUDE: 3.2"."""
    found = [
        re.search(_STATED.format(name), text) for name in ("lat(?:itude)?", "lon(?:g|gitude)?")
    ]
    return parse_position(" ".join(f"{one[1]}{one[2] or ''}" for one in found if one))


def _points(latitudes: Array, longitudes: Array, names: Sequence[str] = ()) -> Points:
    return Points(latitudes, longitudes, np.ones(len(latitudes), bool), tuple(names))


def _positions(source: Source) -> tuple[Array, Array] | None:
    columns = [
        next((c for c in source.columns if re.fullmatch(pattern, plain_name(c.name))), None)
        for pattern in ("lat(itude)?", "lon(g|gitude)?")
    ]
    if not all(columns):
        return None
    try:
        latitudes, longitudes = (source.read(one, silent)[0] for one in filter(None, columns))
    except InputError:  # Such as 60°30'N. They are no reason to refuse the waves.
        return None
    known = (np.abs(latitudes) <= 90) & (np.abs(longitudes) <= 360)
    known &= (latitudes != 0) | (longitudes != 0)  # A receiver without a fix.
    if not known.any():
        return None
    return np.where(known, latitudes, np.nan), np.where(known, longitudes, np.nan)


def at_station(source: Source, points: Points, which: Indices, wanted: str) -> Source:
    """`which` is the point of each row."""
    if points.has_data.sum() > 1 and not wanted.strip():
        raise InputError(f"its rows are from {points.describe()}; choose one of them", "point")
    point, notes = (
        pick_point(points, wanted) if wanted.strip() else (int(points.has_data.argmax()), [])
    )
    outline = replace(source.outline, points=points.describe(), point=points.label(point))
    station = points.names[point] if points.names else ""
    source = replace(source, outline=outline, position=points.position(point), station=station)
    return source.taken(np.flatnonzero(which == point)).noting(*notes)


def _by_name(stations: Labels, positions: tuple[Array, Array] | None) -> tuple[Points, Indices]:
    names, which = stations
    places = np.full((2, len(names)), np.nan)
    if positions is not None:
        known = np.isfinite(positions[0])
        places[:, which[known]] = np.array(positions)[:, known]
    named = np.array([bool(name) for name in names])
    return Points(places[0], places[1], named, tuple(names)), which


def _wandering(source: Source, rows: Points, wanted: str) -> Source:
    """A buoy swings about its mooring, but it may also have drifted off, or been moved."""
    target = parse_position(wanted)
    if target is None:
        middle = np.flatnonzero(rows.located)
        target = rows.position(middle[np.argsort(rows.latitudes[middle])[len(middle) // 2]])
    assert target is not None
    centre = rows.position(int(rows.kilometres_from(*target).argmin()))
    assert centre is not None
    distances = np.where(rows.located, rows.kilometres_from(*centre), 0)
    far, source = distances > _ONE_PLACE_KM, replace(source, position=centre)
    if not far.any():
        return source
    source = replace(source, outline=replace(source.outline, points="The position changes"))
    away = f"more than {_ONE_PLACE_KM:g} km from {position_text(*centre)}"
    if wanted.strip():
        return replace(source, faults={**source.faults, away: far})
    return source.noting(
        f"{far.sum():,} rows are from positions {away}, and up to {distances.max():,.0f} km. They "
        "were joined with the rest; choose a point to keep only the rows near it."
    )


def at_one_place(source: Source, stations: Labels | None, wanted: str) -> Source:
    """`stations` are those that the rows name. `wanted` is never passed over in silence."""
    positions = _positions(source)
    stations = stations and however_spelled(stations)
    names = [name for name in stations[0] if name] if stations else []
    if stations and 1 < len(names) <= source.length / 2:
        return at_station(source, *_by_name(stations, positions), wanted)
    if len(names) == 1:
        source = replace(source, station=names[0])
    if positions is not None:
        pairs = np.where(np.isnan(positions[0]), np.nan, positions[0] + 1j * positions[1])
        places, which = np.unique(pairs, return_inverse=True)
        if 1 < len(places) <= source.length / 2 and source.times is not None:
            order = np.argsort(source.times, kind="stable")
            at_once = (np.diff(source.times[order]) == 0) & (np.diff(which[order]) != 0)
            if at_once.mean() > 0.1:
                return at_station(source, _points(places.real, places.imag), which, wanted)
        source = _wandering(source, _points(*positions), wanted)
    here = np.array([source.position or (np.nan, np.nan)]).T
    only = _points(here[0], here[1], [source.station] * bool(source.station))
    return source.noting(*pick_point(only, wanted)[1])


def joining_notes(sources: Sequence[Source]) -> list[str]:
    """A warning if the files of one record are from different places."""
    positions = list(dict.fromkeys(source.position for source in sources if source.position))
    if positions:
        distance = _points(*np.array(positions).T).kilometres_from(*positions[0]).max()
        if distance > _SAME_POINT_KM:
            places = listing([position_text(*position) for position in positions], 5)
            return [f"The files are from different places, {distance:,.0f} km apart: {places}."]
    for labels in ([one.station for one in sources], [one.outline.point for one in sources]):
        if len(distinct := list(dict.fromkeys(filter(None, labels)))) > 1:
            return [f"The files are from different stations or points: {listing(distinct, 5)}."]
    return []
