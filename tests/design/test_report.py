import re
from concurrent.futures import ThreadPoolExecutor

import pytest

from app.reporting import report_bytes
from core import __version__
from core.contours.spec import ContourSpec
from core.design.settings import DesignCheck, SeaStatePlan
from core.errors import Cancelled
from core.fitting.fit import fit_site
from core.frozen import replace
from core.levels import Level
from core.models.recipe import Recipe
from core.project.project import Comparison, ContourEntry, Project, SiteEntry
from core.results.questions import ready
from core.results.tasks import Cache
from tests.driver import pdf_text, report_afresh

ROLL = DesignCheck(formula="2*Hs/(1+0.007*(T-30)^2)", capacity=14.0)

pytestmark = pytest.mark.usefixtures("qapp")


def project_of(site, *contours, check=ROLL, comparison=None):
    numbered = tuple(replace(each, id=number) for number, each in enumerate(contours, 2))
    entry = SiteEntry(id=1, site=site, contours=numbered, check=check)
    return Project(sites=(entry,), comparison=comparison or Comparison())


def contour(method, sea_states=None, **options):
    spec = ContourSpec(method=method, points=72, **options)
    return ContourEntry(spec=spec, sea_states=sea_states or SeaStatePlan())


def report_text(project):
    return pdf_text(report_afresh(project))


def test_a_report_has_every_part_with_vector_figures(shetland):
    project = project_of(
        replace(shetland, name="<b>x</b> & <img src='a.png'>"),
        contour("iform", SeaStatePlan(steepness="tp")),
        contour("convex", solver="monte-carlo", seed=4711, samples=20_000),
        comparison=Comparison(sites=(1,), methods=("convex",)),
    )
    project = replace(project, report=project.report.with_section("comparison", True))
    with ThreadPoolExecutor(1) as worker:
        pdf = worker.submit(report_afresh, project).result()
    assert b"/Subtype /Image" not in pdf
    text = pdf_text(pdf)
    for words in (
        "<b>x</b> & <img src='a.png'>",
        "Vanem and Bitner-Gregersen",
        "scale = 2.259",
        "times as often as intended",
        "Position, anticlockwise",
        "beyond the steepness limit",
        "1.67e-05",
        "4.63e-05",
        "Factor",
        "Comparison of methods",
        "Ocean Engineering 60",
        "4711",
        f"Seacontour {__version__}",
    ):
        assert words in text


def test_failures_are_reported_and_stop_nothing(shetland):
    text = report_text(
        project_of(
            shetland,
            contour("direct-iform"),
            contour("iform", SeaStatePlan(lowest=99.0)),
            contour("c3"),
            check=replace(ROLL, formula="2*Hz"),
        )
    )
    for words in (
        "does not apply",
        "below the contour's top",
        "unknown symbol",
        "open contour",
        "15.51",
    ):
        assert words in text


def test_a_fitted_site_shows_its_record_and_warnings(synthetic_record):
    site = fit_site(synthetic_record, Recipe(model="dnv-hs-tz")).site
    text = report_text(project_of(site, contour("iform", level=Level(1000.0), bootstrap=3)))
    for words in ("29,220", "Gaps", "Return values of Hs", "far beyond the record", "95% band"):
        assert words in text


def test_a_conditional_extremes_site(storm_site):
    text = report_text(project_of(storm_site, contour("c4"), check=replace(ROLL, seed=815)))
    for words in ("Storm peaks", "for each storm", "Heffernan and Tawn", "815"):
        assert words in text


def test_a_long_table_runs_over_pages_and_loses_no_row(shetland):
    plan = SeaStatePlan(count=150, with_highest=False)
    text = report_text(project_of(shetland, contour("iform", plan), check=None))
    numbers = re.findall(r"(?<![\d.])(\d+) \d+\.\d+ \d+\.\d+", text)
    assert set(map(str, range(1, 151))) <= set(numbers)
    assert text.count("No. T (s) Hs (m)") >= 3


def test_an_empty_project_and_cancelling(shetland):
    assert "The project has no sites" in report_text(Project())

    def cancel(fraction):
        if fraction > 0.5:
            raise Cancelled

    with pytest.raises(Cancelled):
        report_bytes(ready(project_of(shetland, check=None)), Cache(cancel))
