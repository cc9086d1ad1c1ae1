"""The wind from its components, and at the height that the import states."""

from collections.abc import Collection, Sequence

import numpy as np

from core.arrays import Packed
from core.errors import InputError
from core.frozen import replace
from core.records.finding.quantities import WIND, WIND_DIRECTION
from core.records.finding.source import Column
from core.records.options import ReadOptions
from core.records.record import Series
from core.records.spelling.units import standard_unit
from core.variables import Variable

# The column that the two components make.
WIND_COLUMN = "U"


def _speed(parts: Sequence[Series], others: Sequence[Series]) -> Series:
    values = []
    for part, field in zip(parts, ("wind_u", "wind_v"), strict=True):
        unit, factor = standard_unit(part.variable.unit or WIND.unit)
        if unit != WIND.unit:
            raise InputError(
                f"{part.column!r} is in {part.variable.unit}, which is no speed", field
            )
        values.append(factor * part.values.array)
    if any(WIND_COLUMN in (each.column, each.variable.symbol) for each in others):
        raise InputError(
            "the record has a wind speed already; leave it or the components out", "wind_u"
        )
    return Series(
        Variable(WIND_COLUMN, WIND.name, WIND.unit),
        WIND_COLUMN,
        Packed(np.hypot(values[0], values[1])),
    )


def _direction(parts: Sequence[Series]) -> Series:
    """The components point east and north."""
    east, north = (part.values.array for part in parts)
    angles = np.degrees(np.arctan2(-east, -north)) % 360 % 360
    name = WIND_DIRECTION.symbol
    return Series(WIND_DIRECTION.variable, name, Packed(angles), convention="nautical-from")


def _from_parts(
    series: list[Series], columns: Sequence[Column], parts: Sequence[Column]
) -> tuple[list[Series], str]:
    by_column = {each.column: each for each in series}
    own = [by_column.pop(part.heading) for part in parts]
    others = list(by_column.values())
    made = [replace(_speed(own, others), height=parts[0].height, minutes=parts[0].minutes)]
    names = {name for each in others for name in (each.column, each.variable.symbol)}
    if WIND_DIRECTION.symbol not in names and all(c.quantity != WIND_DIRECTION for c in columns):
        made.append(_direction(own))
    assumed = ", taken as m/s" * (not all(part.unit for part in parts))
    return [*others, *made], (
        f"The wind speed {WIND_COLUMN} is made from the components {parts[0].name} and "
        f"{parts[1].name}{assumed}."
    )


def _at_hub(wind: Series, options: ReadOptions) -> tuple[Series, str]:
    hub, height, power = options.hub_height, wind.height, options.shear_exponent
    if not (hub and height):
        raise InputError("scaling to hub height needs the height of the file's wind", "wind_height")
    factor = (hub / height) ** power
    variable = replace(wind.variable, name=f"{WIND.name} at {hub:g} m")
    return replace(
        wind, variable=variable, values=Packed(factor * wind.values.array), height=hub
    ), (
        f"The wind speed was scaled from {height:g} m to {hub:g} m by the power law with the "
        f"exponent {power:g}: a factor of {factor:.4f}."
    )


def with_wind(
    series: list[Series],
    columns: Sequence[Column],
    parts: Sequence[Column],
    options: ReadOptions,
    unasked: Collection[str] = (),
) -> tuple[list[Series], list[str], list[str]]:
    """The series as the options want them, remarks that say what was done, and warnings."""
    winds = [each.heading for each in columns if each.quantity is WIND]
    remarks, notes = list[str](), list[str]()
    if parts:
        (series, remark), winds = _from_parts(series, columns, parts), [WIND_COLUMN]
        remarks.append(remark)
    # The options may be meant for a speed that was asked for, but is not known as the wind.
    asked = [each for each in columns if each.heading not in unasked]
    if not (options.wind_u or any(each.quantity is WIND for each in asked)) and any(
        standard_unit(each.unit)[0] == WIND.unit for each in asked
    ):
        winds = []
    if len(winds) != 1:
        if options.hub_height:
            raise InputError(
                "scaling to hub height needs one column that is known as a wind speed among those "
                f"chosen, and there are {len(winds)}; give the turbine's hub height instead",
                "hub_height",
            )
        return series, remarks, notes
    place = [each.column for each in series].index(winds[0])
    wind = series[place]
    if (stated := options.wind_height) and wind.height not in (None, stated):
        notes.append(
            f"The wind {wind.column!r} is taken at {stated:g} m, although the file says "
            f"{wind.height:g} m."
        )
    wind = replace(wind, height=stated or wind.height)
    if options.hub_height:
        wind, remark = _at_hub(wind, options)
        remarks.append(remark)
    return [*series[:place], wind, *series[place + 1 :]], remarks, notes
