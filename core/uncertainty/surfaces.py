"""Bands of a surface: of its top, and of its slices."""

from dataclasses import dataclass

import numpy as np
import shapely

from core.arrays import Array
from core.frozen import replace
from core.models.circles import even_angles, unit_vectors
from core.models.interface import AnySite
from core.progress import Progress, portion, silent
from core.surfaces.compute import bare_surface
from core.surfaces.exceedance import drawn_spec
from core.surfaces.sections import has_slice, slice_rings
from core.surfaces.surface import Surface, amount
from core.uncertainty.band import SHARES, Band
from core.uncertainty.refits import Refits, wide_band_notes

_REFIT_POINTS, _ANGLES = 90, 120


@dataclass(frozen=True, eq=False)
class SurfaceBand:
    """The `refits` have fewer points than the `surface`; `coarse` is the surface with as few.

    `highest` is as in `Band`.
    """

    surface: Surface
    coarse: Surface
    refits: Refits[Surface]
    highest: tuple[float, ...]
    notes: tuple[str, ...]


def _stretched(values: list[float], own: float) -> tuple[float, float, float]:
    low, median, high = np.quantile(values, SHARES).tolist()
    return min(low, own), median, max(high, own)


def surface_band(
    surface: Surface, refits: Refits[AnySite], progress: Progress = silent
) -> SurfaceBand:
    """This is the long work; `slice_band` is quick."""
    site, column = surface.site, surface.top_column
    spec = drawn_spec(site, surface.spec, surface.p_factor)
    spec = replace(spec, points=min(spec.points, _REFIT_POINTS))
    coarse = bare_surface(site, spec, portion(progress, 0, 0.02))
    drawn = refits.map(
        lambda refit, step: bare_surface(refit, spec, step), portion(progress, 0.02, 1)
    )
    tops = [each.highest[column] for each in drawn.values]
    low, median, high = _stretched(tops, float(surface.highest[column]))
    notes = drawn.notes + wide_band_notes(site, surface.spec.level, low, high)
    return SurfaceBand(surface, coarse, drawn, (low, median, high), notes)


def _reach(rings: tuple[Array, ...], centre: Array, rays: Array) -> Array:
    """How far along each ray its outermost crossing is; 0 without one."""
    starts = np.vstack(rings) - centre
    along = np.vstack([np.roll(ring, -1, axis=0) - ring for ring in rings])
    with np.errstate(all="ignore"):
        cross = np.outer(rays[:, 0], along[:, 1]) - np.outer(rays[:, 1], along[:, 0])
        lengths = (starts[:, 0] * along[:, 1] - starts[:, 1] * along[:, 0]) / cross
        shares = (np.outer(rays[:, 1], starts[:, 0]) - np.outer(rays[:, 0], starts[:, 1])) / cross
        return np.where((np.abs(shares - 0.5) <= 0.5 + 1e-9) & (lengths > 0), lengths, 0).max(
            axis=1
        )


def slice_band(band: SurfaceBand, value: float, progress: Progress = silent) -> Band:
    """A refit that does not reach this value of the first variable counts as a slice of no size."""
    rings = slice_rings(band.surface, value)
    points, polygon = np.vstack(rings), shapely.Polygon(rings[0])
    inside = polygon.centroid if polygon.contains(polygon.centroid) else polygon.point_on_surface()
    centre, extent, top = (
        shapely.get_coordinates(inside)[0],
        np.ptp(points, axis=0),
        points[np.argmax(points[:, 1])],
    )
    # One ray goes through the top.
    angles = np.sort(
        (even_angles(_ANGLES) + np.arctan2(*((top - centre) / extent)[::-1])) % (2 * np.pi)
    )
    rays = unit_vectors(angles) * extent
    own, reaches, tops, refits = _reach(rings, centre, rays), [], [], band.refits.values
    for done, each in enumerate((band.coarse, *refits)):
        progress(done / len(refits))
        found = slice_rings(each, value) if has_slice(each, value) else (centre[None],)
        reaches.append(_reach(found, centre, rays))
        tops.append(float(np.vstack(found)[:, 1].max()))
    # What fewer points do to the estimate, they do to the refits.
    corrected = has_slice(band.coarse, value)
    inner, middle, outer = np.maximum(
        np.quantile(reaches[1:], SHARES, axis=0) + corrected * (own - reaches[0]), 0
    )
    low, median, high = _stretched(
        [each + corrected * (top[1] - tops[0]) for each in tops[1:]], float(top[1])
    )
    lines = [
        centre + each[:, None] * rays
        for each in (middle, np.minimum(inner, own), np.maximum(outer, own))
    ]
    # No ray meets every nose, so the outer edge would stop short of the stated upper value.
    rise = np.maximum(lines[2][:, 1] - centre[1], 0)
    lines[2][:, 1] += max(high - lines[2][:, 1].max(), 0) * (rise / rise.max()) ** 4
    _, y, first = band.surface.columns
    notes = band.notes
    if short := sum(not has_slice(each, value) for each in refits):
        notes += (
            f"{short} of the refits do not reach {amount(first, value)}, so the band's "
            "inner side says little.",
        )
    summary = f"Highest {amount(y, top[1])} ({low:.3g} to {high:.3g})"
    summary += f" on the slice at {amount(first, value, 6)}"
    return Band(
        np.degrees(angles),
        lines[0],
        lines[1],
        lines[2],
        True,
        band.refits.settings.count,
        len(band.refits.failures),
        (low, median, high),
        summary,
        notes,
    )
