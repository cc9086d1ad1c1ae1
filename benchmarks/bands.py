"""A site's bands: the first pays for the refits, and no other does."""

from collections.abc import Iterator
from unittest import mock

from benchmarks.harness import Row, seconds
from core.contours.spec import ContourSpec
from core.design.settings import DesignCheck
from core.fitting.example import synthetic_record
from core.levels import Level
from core.models.interface import AnySite
from core.project import edits, fits
from core.project.project import CheckEntry, ContourEntry, Project
from core.results import checks, contours, sites
from core.results.questions import ready
from core.results.tasks import Cache
from core.uncertainty import refits
from core.uncertainty.bootstrap import contour_band


def first_band_seconds(site: AnySite, spec: ContourSpec) -> float:
    """With the refits, which would otherwise be kept from one repeat to the next."""
    return seconds(lambda: (refits._kept.cache_clear(), contour_band(site, spec)))


def _project() -> Project:
    project = edits.with_record(Project(), synthetic_record())
    project = fits.with_fitted_site(project, project.records[0])
    site, level = project.sites[0].id, Level(10.0)
    contour = ContourEntry(spec=ContourSpec(level=level, bootstrap=100))
    check = CheckEntry(check=DesignCheck(formula="Hs * sqrt(Tp)", level=level), band=True)
    project = edits.with_checks(edits.with_contours(project, site, [contour]), site, [check])
    return ready(project)


def measure() -> Iterator[Row]:
    project, jobs = _project(), Cache()
    site = project.sites[0]
    refits._kept.cache_clear()
    for task, find, entry, allowed in (
        ("A site's first band, of its design value", sites.design_value, site, 100),
        ("A second band, of a contour", contours.contour, site.contours[-1], 0),
        ("A third band, of a response", checks.design_check, site.checks[-1], 0),
    ):
        with mock.patch.object(refits, "drawn_refits", wraps=refits.drawn_refits) as drawn:
            taken = seconds(lambda f=find, e=entry: f(project, e, jobs).band.require(), repeats=1)
        made = sum(call.args[1].count for call in drawn.call_args_list)
        yield Row(task, f"{made} refits, {taken:.3g} s", f"{allowed} refits", made == allowed)
