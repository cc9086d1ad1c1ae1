"""Bands: a contour or a surface, drawn again for each of its site's refits."""

import dataclasses
from dataclasses import dataclass

import numpy as np
import shapely

from core.arrays import Array
from core.contours import direct_iform
from core.contours.compute import bare_contour
from core.contours.contour import Contour
from core.contours.spec import ContourSpec
from core.contours.support_lines import smoothed
from core.frozen import replace
from core.levels import Level
from core.models.circles import even_angles
from core.models.interface import AnySite
from core.progress import Progress, portion, silent
from core.surfaces.exceedance import drawn_spec
from core.surfaces.sections import has_slice, slice_rings
from core.surfaces.surface import Surface, amount, bare_surface
from core.tables import Table
from core.uncertainty.band import SHARES, Band, Rays, rays_for
from core.uncertainty.refits import Refits, RefitSettings, cannot_refit, refits_of, wide_band_notes
from core.variables import years_of
from core.wording import with_band

# Far longer than a storm, so that hardly any is cut in two.
_BLOCKS_PER_YEAR = 12
_DIRECT_IFORM = "direct-iform"
# Well within the last of three digits.
_SAME_TOP = 2e-4
_REFIT_POINTS, _ANGLES = 90, 120


def band_unavailable(site: AnySite, spec: ContourSpec) -> str | None:
    """Why this contour cannot have a band, if it cannot."""
    return None if site.record and not needs_refits(spec) else cannot_refit(site)


def needs_refits(spec: ContourSpec) -> bool:
    """Direct IFORM has no model to refit, so its band resamples the record itself."""
    return spec.method != _DIRECT_IFORM


def _redrawn(
    site: AnySite, spec: ContourSpec, refits: Refits[AnySite], progress: Progress
) -> Refits[Contour]:
    # A model of storms turns the level into a probability anew, with the resample's own rate.
    if not site.tail:
        spec = replace(spec, level=Level(probability=site.target(spec.level)))
    return refits.map(lambda refit, step: bare_contour(refit.waves, spec, step), progress)


def _reprojected(
    site: AnySite, spec: ContourSpec, settings: RefitSettings, progress: Progress
) -> Refits[Contour]:
    """Months of the record are drawn, with their peaks."""
    seeded = Refits.seeded(settings)
    found = direct_iform.project(site, spec.points, portion(progress, 0, 0.02))
    years = years_of(spec.level.per_state(site.state_hours), site.state_hours)
    length = 1 + max(int(rows.max()) for rows in found.rows)
    undeclustered = len(found.rows[0]) == length
    blocks = length if undeclustered else max(round(found.years * _BLOCKS_PER_YEAR), 12)
    owners = [rows * blocks // length for rows in found.rows]

    def resample(seed: tuple[int, np.random.Generator], progress: Progress) -> Contour:
        drawn = np.bincount(seed[1].integers(blocks, size=blocks), minlength=blocks)
        peaks = tuple(np.repeat(p, drawn[at]) for p, at in zip(found.peaks, owners, strict=True))
        return direct_iform.intersect(dataclasses.replace(found, peaks=peaks), years, progress)

    return seeded.map(resample, portion(progress, 0.02, 1))


def _middle(site: AnySite, spec: ContourSpec) -> Array:
    if spec.method == _DIRECT_IFORM and (record := site.record):
        return np.median([record.x.values.array, record.y.values.array], axis=1)
    return site.middle


def _ridge(site: AnySite, spec: ContourSpec) -> Array | None:
    """Points along the middle of the sea states, on which the contours' noses lie."""
    if not site.formulas or spec.method == _DIRECT_IFORM:
        return None
    return np.array(site.from_scores(np.linspace(0, 8, 200), np.zeros(200)))


def _stretched(values: list[float], own: float) -> tuple[float, float, float]:
    low, median, high = np.quantile(values, SHARES).tolist()
    return min(low, own), median, max(high, own)


def is_same_top(top: float, return_value: float) -> bool:
    """Only some contours end at the site's return value."""
    return abs(top - return_value) <= _SAME_TOP * abs(return_value)


def contour_band(site: AnySite, spec: ContourSpec, progress: Progress = silent) -> Band:
    """The band of `spec.bootstrap` refits."""
    site.require_two()
    settings, refits = RefitSettings.of(spec), None
    if needs_refits(spec) or band_unavailable(site, spec):
        refits = refits_of(site, settings, portion(progress, 0, 0.6))
    return band_from(site, spec, refits or settings, portion(progress, 0.6 if refits else 0, 1))


def band_from(
    site: AnySite, spec: ContourSpec, refits: Refits[AnySite] | RefitSettings, progress: Progress
) -> Band:
    """A method that needs no refits is given only their settings."""
    contour = bare_contour(site, spec, portion(progress, 0, 0.01))
    if isinstance(refits, Refits):
        drawn = _redrawn(site, spec, refits, portion(progress, 0.01, 0.95))
    else:
        drawn = _reprojected(site, spec, refits, portion(progress, 0.01, 0.95))
    contours, notes = list(drawn.values), drawn.notes
    if any(len(each.parts) > 1 for each in contours):
        notes += ("Where a contour has several parts, the band follows the outermost.",)
    rays, distances = rays_for(contour, contours, _middle(site, spec), _ridge(site, spec)), []
    for done, each in enumerate(contours):
        progress(0.95 + 0.05 * done / len(contours))
        distances.append(rays.distances(each))
    # Rarely, the estimate is more extreme than 95% of them. A band must hold it all the same.
    inner, middle, outer = np.quantile(distances, SHARES, axis=0)
    if rays.ridge is not None and contour.closed:
        # Each edge passes from one model's contour to another's, which makes it jagged.
        inner, outer = smoothed(inner), smoothed(outer)
    own, top = rays.distances(contour), float(contour.highest[1])
    lower, upper = rays.points(np.minimum(inner, own)), rays.points(np.maximum(outer, own))
    low, median, high = _stretched([each.highest[1] for each in contours], top)
    if rays.ridge is not None:
        upper = rays.raised_to(upper, high)
    subject = f"Highest {site.y.symbol}"
    value = site.return_value(spec.level)
    if spec.level.years and is_same_top(top, value):
        subject = spec.level.naming(site.y.symbol)
    lines, counts = (rays.points(middle), lower, upper), (drawn.settings.count, len(drawn.failures))
    summary = f"{subject} {with_band(top, site.y.unit, low, high)}"
    notes += wide_band_notes(site, spec.level, low, high)
    return Band(rays.angles, *lines, contour.closed, *counts, (low, median, high), summary, notes)


def band_table(site: AnySite, band: Band) -> Table:
    """A row for each angle: the median, the inner (2.5%) and the outer (97.5%) point."""
    headings = [
        f"{curve} {variable.heading}"
        for curve in ("median", "inner 2.5%", "outer 97.5%")
        for variable in (site.x, site.y)
    ]
    rows = np.column_stack([band.median, band.lower, band.upper, band.angles])
    return Table((*headings, "angle (degrees)"), rows.tolist())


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


def surface_band(
    surface: Surface, refits: Refits[AnySite], progress: Progress = silent
) -> SurfaceBand:
    """This is the long work; `slice_band` is quick."""
    site, column = surface.site, surface.top_column
    spec = drawn_spec(site, surface.spec, surface.p_factor)
    spec = replace(spec, points=min(spec.points, _REFIT_POINTS))
    coarse = bare_surface(site, spec, portion(progress, 0, 0.02))
    drawn = refits.map(
        lambda refit, step: bare_surface(refit, spec, step, rough=True), portion(progress, 0.02, 1)
    )
    tops = [each.highest[column] for each in drawn.values]
    low, median, high = _stretched(tops, float(surface.highest[column]))
    notes = drawn.notes + wide_band_notes(site, surface.spec.level, low, high)
    return SurfaceBand(surface, coarse, drawn, (low, median, high), notes)


def slice_band(band: SurfaceBand, value: float, progress: Progress = silent) -> Band:
    """A refit that does not reach this value of the first variable counts as a slice of no size."""
    rings = slice_rings(band.surface, value)
    points, polygon = np.vstack(rings), shapely.Polygon(rings[0])
    inside = polygon.centroid if polygon.contains(polygon.centroid) else polygon.point_on_surface()
    centre, extent = shapely.get_coordinates(inside)[0], np.ptp(points, axis=0)
    top = points[np.argmax(points[:, 1])]
    # One ray goes through the top.
    nose = np.arctan2(*((top - centre) / extent)[::-1])
    rays = Rays(centre, extent, np.sort(np.degrees(even_angles(_ANGLES) + nose) % 360))
    own, distances, tops, refits = rays.distances(Contour(rings)), [], [], band.refits.values
    for done, each in enumerate((band.coarse, *refits)):
        progress(done / len(refits))
        found = Contour(slice_rings(each, value) if has_slice(each, value) else (centre[None],))
        distances.append(rays.distances(found))
        tops.append(float(found.highest[1]))
    # What fewer points do to the estimate, they do to the refits.
    corrected = has_slice(band.coarse, value)
    inner, middle, outer = np.maximum(
        np.quantile(distances[1:], SHARES, axis=0) + corrected * (own - distances[0]), 0
    )
    low, median, high = _stretched(
        [each + corrected * (top[1] - tops[0]) for each in tops[1:]], float(top[1])
    )
    lower, upper = rays.points(np.minimum(inner, own)), rays.points(np.maximum(outer, own))
    _, y, first = band.surface.columns
    notes, refitted = band.notes, (band.refits.settings.count, len(band.refits.failures))
    if short := sum(not has_slice(each, value) for each in refits):
        notes += (
            f"{short} of the refits do not reach {amount(first, value)}, so the band's "
            "inner side says little.",
        )
    summary = f"Highest {amount(y, top[1])} ({low:.3g} to {high:.3g})"
    summary += f" on the slice at {amount(first, value, 6)}"
    lines = rays.points(middle), lower, rays.raised_to(upper, high)
    return Band(rays.angles, *lines, True, *refitted, (low, median, high), summary, notes)
