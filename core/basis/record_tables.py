"""All the tables that a site's record has the columns for."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Annotated

import numpy as np

from core.arrays import Indices
from core.basis.climate import (
    RecordTable,
    Rose,
    misalignment_table,
    monthly_table,
    scatter_table,
    scatter_tables,
    wave_rose,
)
from core.basis.wind_and_waves import misalignment_of
from core.design.everyday import any_bins, recorded_winds
from core.design.turbine import TurbineSettings
from core.fitting.parts import UNDIRECTED, sector_names, sectors_of
from core.frozen import Frozen
from core.models.interface import AnySite
from core.parameters import Number
from core.progress import Progress
from core.records.record import Record

_SECTOR = Number(
    "Scatter in sector",
    "Give the scatter table for the sector that holds this direction, as the record counts it.",
    "°",
    0,
    360,
    blank="all directions",
)
_WIND = Number(
    "Scatter in wind",
    "Give the scatter table for the wind bin that holds this speed at the hub.",
    "m/s",
    0,
    200,
    blank="all winds",
)


class ScatterSettings(Frozen, frozen=True, kw_only=True):
    """Which part of the record has a scatter table of its own."""

    scatter_direction: Annotated[float | None, _SECTOR] = None
    scatter_wind: Annotated[float | None, _WIND] = None


@dataclass(frozen=True, eq=False)
class RecordTables:
    """By their titles. Those `in_full` have the scatter table of every sector or wind bin."""

    tables: Mapping[str, RecordTable | Rose]
    in_full: Mapping[str, RecordTable]
    notes: tuple[str, ...]

    @property
    def rose(self) -> Rose | None:
        return next((each for each in self.tables.values() if isinstance(each, Rose)), None)


def record_tables(
    site: AnySite,
    record: Record,
    sectors: int,
    turbine: TurbineSettings,
    chosen: ScatterSettings,
    progress: Progress,
) -> RecordTables:
    made: dict[str, RecordTable | Rose] = {"Scatter table": scatter_table(record)}
    in_full, notes = dict[str, RecordTable](), list[str]()
    rows, which = np.ones(len(record.y.values), bool), ""

    def divide(by: str, heading: str, names: list[str], groups: Indices, own: int | None) -> None:
        nonlocal rows, which
        text = f"Per cent of all the time, as in the scatter table, for each {by}."
        table = scatter_tables(record, heading, names, groups)
        in_full[f"Scatter tables by {by}"] = RecordTable(table, text)
        if own is not None:
            rows, which = rows & (groups == own), f"{which}, with {heading} {names[own]}"

    progress(0.3)
    if record.times is not None:
        made["Monthly statistics"] = monthly_table(record)
    if record.direction:
        made["Wave rose"] = rose = wave_rose(record, sectors, site.directions)
        angle, groups = chosen.scatter_direction, sectors_of(record.direction.values.array, sectors)
        own = None if angle is None else int(sectors_of(np.array(angle), sectors))
        divide("sector", rose.direction.heading, [*sector_names(sectors), UNDIRECTED], groups, own)
    elif chosen.scatter_direction is not None:
        notes.append("A sector's scatter table needs a record with directions.")
    bins, lacking = any_bins(site, turbine)
    notes += lacking
    if bins:
        (speeds, filling), turned = recorded_winds(site, record), misalignment_of(site, record)
        groups, wind = bins.of(speeds), chosen.scatter_wind
        notes += [*filling, *turned.notes]
        own = None if wind is None else int(bins.of(np.array(wind / bins.hub.factor)))
        divide("wind bin", bins.heading, bins.labels, groups, own)
        if turned.angles is not None:
            made["Misalignment"] = misalignment_table(record, bins, groups, turned, sectors)
    elif chosen.scatter_wind is not None:
        notes.append("A wind bin's scatter table needs a record with wind speeds.")
    if which:
        made = {"Scatter table of a part": scatter_table(record, rows, which), **made}
    return RecordTables(made, in_full, (*(n for each in made.values() for n in each.notes), *notes))
