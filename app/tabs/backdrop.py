"""What is drawn beneath a site's contours: a record's sea states, or the model's density."""

from collections.abc import Iterable
from functools import lru_cache
from typing import Any

import numpy as np

from app.jobs import Jobs
from core.contours.contour import Contour
from core.models.interface import AnySite, Formulas
from core.models.shading import density_shades
from core.project.project import Project, SiteEntry
from core.records.record import Record
from core.results.drawings import ContourDrawing, kind_of
from core.results.evidence import density_of
from core.results.sites import need_for
from core.results.tasks import Outcome, Task
from ui.contours.figures import storm_marks
from ui.fitting.figures import record_item
from ui.plotting.figure import Image, Item

Span = tuple[float, float]
USUAL, DENSITY, NOTHING = "", "density", "none"
# The plot keeps what it has drawn of an item that it is given again.
_record_item = lru_cache(maxsize=4)(record_item)


def backdrop_options(project: Project, entry: SiteEntry) -> dict[str | int, str]:
    """Any record in the site's units can be shown."""
    site, own = entry.site.waves, project.record_of(entry)
    usual = "Storm peaks" if site.tail else "The record" if site.record else "Model's density"
    options: dict[str | int, str] = {USUAL: usual}
    options |= {DENSITY: "Model's density"} if site.record and not site.tail else {}
    for each in project.records:
        units = [series.variable.unit for series in each.record.series[:2]]
        if units == [site.y.unit, site.x.unit] and (each is not own or site.tail):
            options[each.id] = each.record.name
    return options | {NOTHING: "Nothing"}


def _choice(project: Project, entry: SiteEntry) -> str | int:
    return entry.beneath if entry.beneath in backdrop_options(project, entry) else USUAL


def shown_record(project: Project, entry: SiteEntry) -> Record | None:
    choice = _choice(project, entry)
    if choice == USUAL:
        return None if entry.site.tail else entry.site.wave_record
    return next((each.record for each in project.records if each.id == choice), None)


def observations(
    jobs: Jobs, project: Project, entry: SiteEntry, site: AnySite | None = None
) -> Item | None:
    """The record or the storms, if they are the choice and are ready.

    The plot is of this `site`, or else of the one that the entry draws.
    """
    if kind_of(site or entry.drawn) is not ContourDrawing:
        return None
    if record := shown_record(project, entry):
        density = density_of(record, jobs).value
        return _record_item(record, density) if density else None
    tail = entry.site.tail
    return storm_marks(tail) if tail and _choice(project, entry) == USUAL else None


def shows_density(project: Project, entry: SiteEntry) -> bool:
    choice, site = _choice(project, entry), entry.site
    return bool(site.formulas) and (choice == DENSITY or (choice == USUAL and not site.record))


def backdrop(
    jobs: Jobs, project: Project, entry: SiteEntry, contours: list[Outcome[Contour]]
) -> Outcome[Item]:
    slot, drawn = ("density", entry.id), [each.latest for each in contours if each.latest]
    if not (drawn and shows_density(project, entry)):
        return Outcome(latest=observations(jobs, project, entry))
    if waiting := next((each for each in contours if each.stale), None):
        return jobs.waiting(waiting, slot)
    return need_for(jobs, entry.drawn, Task(density_image, around(drawn), "Density"), slot)


def around(contours: Iterable[Contour]) -> tuple[Span, Span]:
    """The ranges of x and y over which the density is shaded."""
    points = np.vstack([contour.points for contour in contours])
    low, high = points.min(axis=0), points.max(axis=0)
    x, y = zip(
        (low - 0.3 * (high - low)).tolist(), (high + 0.3 * (high - low)).tolist(), strict=True
    )
    return x, y


def density_image(site: Formulas, x: Span, y: Span, **options: Any) -> Image:
    shades = density_shades(site, x, y, **options)
    return Image(shades, x, y, colour="muted", opacity=0.5, in_range=False)
