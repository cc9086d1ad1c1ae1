"""The design check, and the report."""

from collections.abc import Iterator
from functools import partial

from app.reporting import report_bytes
from benchmarks.contours import _alone
from benchmarks.harness import Row, seconds, within
from core.design.check import run_check
from core.design.settings import DesignCheck
from core.files.site_file import library
from core.frozen import replace
from core.results.questions import ready
from core.results.tasks import Cache

ROLL = DesignCheck(formula="2*Hs/(1+0.007*(T-30)^2)", capacity=14.0)
RESONANCE = DesignCheck(formula="Hs/sqrt((1-(T/8)^2)^2+(0.02*T/8)^2)", capacity=250.0)


def fitted_project(record, spec=None):
    from core.project import edits, fits
    from core.project.project import Project

    project = edits.with_record(Project(), record)
    return fits.with_fits(fits.with_fitted_site(project, project.records[0], spec))


def report_seconds(project, suffix="pdf"):
    """With the usual sections and contours; all that it shows is computed for it."""
    from PySide6.QtGui import QGuiApplication

    QGuiApplication(["benchmark", "-platform", "offscreen"])
    return seconds(lambda: report_bytes(ready(project), Cache(), suffix == "docx"), repeats=1)


def _report(suffix):
    from core.fitting.example import synthetic_record

    return report_seconds(fitted_project(synthetic_record()), suffix)


def measure() -> Iterator[Row]:
    shetland, wind, swell = (
        library()[name]
        for name in ("west-shetland-total", "nw-australia-wind", "nw-australia-swell")
    )
    parts = (replace(wind.components[0], weight=0.6), replace(swell.components[0], weight=0.4))
    for task, site, check in (
        ("Design check", shetland, ROLL),
        ("Design check, resonance with 1% damping", shetland, RESONANCE),
        (
            "Design check, mixture of two",
            replace(wind, components=parts),
            replace(ROLL, capacity=6.0),
        ),
    ):
        yield within(task, seconds(partial(run_check, site, check)), 0.5)
    for suffix in ("pdf", "docx"):
        yield within(f"The {suffix} report of one fitted site", _alone(_report, suffix), 5)
