"""Each direction sector's own contour, for a structure that is moored at a bearing."""

import numpy as np

from core.basis.division import Division, divide
from core.basis.returns import ReturnSettings
from core.contours.compute import compute_contour
from core.contours.spec import ContourSpec
from core.design.mooring import COMMONEST, Sector
from core.errors import InputError
from core.fitting.directions import direction_of, filled
from core.fitting.parts import grouping, sector_numbers
from core.levels import Level
from core.models.interface import AnySite
from core.progress import Progress, silent
from core.records.meanings import NAUTICAL, Convention

OWN_CONTOUR = (
    "A sector's own contour is its IFORM contour at the calendar return period, so its highest sea "
    "is the sector's return value."
)
OWN_RESPONSE = "A sector's response is by the same model of it, with all its waves at one heading."
_POINTS = (
    *("N", "NNE", "NE", "ENE", "E", "ESE", "SE", "SSE"),
    *("S", "SSW", "SW", "WSW", "W", "WNW", "NW", "NNW"),
)


def by_sector(site: AnySite, sectors: int | None, count: str, progress: Progress) -> Division:
    return divide(site.waves, ReturnSettings(by="sector", sectors=sectors), progress, count)


def sector_contours(
    division: Division, level: Level, progress: Progress = silent
) -> tuple[Sector, ...]:
    """A sector that is too rare to have a return value takes a contour about its median."""
    record, recipe = division.mixture.record, division.mixture.recipe
    assert record and record.direction and recipe
    convention = direction_of(record, division.site.directions).convention
    of_rows = sector_numbers(filled(record, record.direction.values.array), recipe.sectors)
    parts = grouping(record, recipe, division.mixture.components)[1]
    degrees, found, whole = np.arange(360.0), [], None
    if division.site.tail and division.counting:
        count = "storms" if division.counting.persistence else "states"
        whole = division.mixture, Level(division.years(level), count=count)
    of_degrees = np.empty(360)
    of_degrees[convention.coming_from(degrees).astype(int)] = sector_numbers(
        degrees, recipe.sectors
    )
    for number, (name, part) in enumerate(zip(division.names, division.parts, strict=True)):
        progress(number / len(division.parts))
        own = np.unique(of_rows[parts == number])
        middles = convention.coming_from(own * 360 / recipe.sectors).round(6).tolist()
        if convention.completed_by(Convention(NAUTICAL)) != Convention(NAUTICAL, "from"):
            points = " and ".join(_POINTS[round(each / 22.5) % 16] for each in middles)
            name = f"from {points} (the file's {name})"
        share = float(division.shares[number])
        probability = min(division.target(level) / share, COMMONEST)
        try:
            contour = compute_contour(part, ContourSpec(level=Level(probability=probability)))
        except InputError as error:
            raise InputError(f"sector {name} has no contour: {error}") from error
        taken = np.isin(of_degrees, own).astype(float)
        found.append(Sector(name, taken, tuple(middles), share, part, contour, whole))
    return tuple(found)
