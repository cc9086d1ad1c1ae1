"""Bands: the contour drawn again for many models that the record could have come from."""

import dataclasses

import numpy as np

from core.arrays import Array
from core.contours import direct_iform
from core.contours.compute import bare_contour
from core.contours.contour import Contour
from core.contours.spec import ContourSpec
from core.contours.support_lines import smoothed
from core.frozen import replace
from core.levels import Level
from core.models.interface import AnySite
from core.progress import Progress, portion, silent
from core.tables import Table
from core.uncertainty.band import SHARES, Band, rays_for
from core.uncertainty.refits import Refits, RefitSettings, cannot_refit, refits_of, wide_band_notes
from core.variables import years_of
from core.wording import with_band

# Far longer than a storm, so that hardly any is cut in two.
_BLOCKS_PER_YEAR = 12
_DIRECT_IFORM = "direct-iform"
# Well within the last of three digits.
_SAME_TOP = 2e-4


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
    return refits.map(lambda refit, step: bare_contour(refit, spec, step), progress)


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


def is_same_top(top: float, return_value: float) -> bool:
    """Only some contours end at the site's return value."""
    return abs(top - return_value) <= _SAME_TOP * abs(return_value)


def contour_band(site: AnySite, spec: ContourSpec, progress: Progress = silent) -> Band:
    """The band of `spec.bootstrap` refits."""
    site.require_two()
    settings, refits = RefitSettings(spec.bootstrap, spec.seed), None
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
    rays, reaches = rays_for(contour, contours, _middle(site, spec), _ridge(site, spec)), []
    for done, each in enumerate(contours):
        progress(0.95 + 0.05 * done / len(contours))
        reaches.append(rays.reach(each))
    # Rarely, the estimate is more extreme than 95% of them. A band must hold it all the same.
    inner, middle, outer = np.quantile(reaches, SHARES, axis=0)
    if rays.ridge is not None and contour.closed:
        # Each edge passes from one model's contour to another's, which makes it jagged.
        inner, outer = smoothed(inner), smoothed(outer)
    own, top = rays.reach(contour), float(contour.highest[1])
    lower, upper = rays.points(np.minimum(inner, own)), rays.points(np.maximum(outer, own))
    low, median, high = np.quantile([each.highest[1] for each in contours], SHARES).tolist()
    low, high = min(low, top), max(high, top)
    if rays.ridge is not None:
        # No ray meets every nose, so the outer edge would stop short of the stated upper value.
        rise = np.maximum(upper[:, 1] - rays.centre[1], 0)
        upper[:, 1] += max(high - upper[:, 1].max(), 0) * (rise / rise.max()) ** 4
    subject = f"Highest {site.y.symbol}"
    value = float(site.return_values(np.array([site.target(spec.level)]))[0])
    if spec.level.years and is_same_top(top, value):
        subject = spec.level.naming(site.y.symbol)
    return Band(
        rays.angles,
        rays.points(middle),
        lower,
        upper,
        contour.closed,
        drawn.settings.count,
        len(drawn.failures),
        (low, median, high),
        f"{subject} {with_band(top, site.y.unit, low, high)}",
        notes + wide_band_notes(site, spec.level, low, high),
    )


def band_table(site: AnySite, band: Band) -> Table:
    """A row for each angle: the median, the inner (2.5%) and the outer (97.5%) point."""
    headings = [
        f"{curve} {variable.heading}"
        for curve in ("median", "inner 2.5%", "outer 97.5%")
        for variable in (site.x, site.y)
    ]
    rows = np.column_stack([band.median, band.lower, band.upper, band.angles])
    return Table((*headings, "angle (degrees)"), rows.tolist())
