"""A project with every kind of site. Its synthetic records lack their winters."""

import io
from functools import cache

import numpy as np

from core.basis.cases import CaseSettings
from core.basis.returns import ReturnSettings
from core.contours.spec import ContourSpec
from core.design.settings import DesignCheck
from core.design.sn_curve import Fatigue
from core.files.site_file import library
from core.frozen import replace
from core.levels import Level
from core.models.recipe import Recipe
from core.project import edits, fits
from core.project.fit_spec import FitSpec
from core.project.project import CheckEntry, ContourEntry, Project, ShownAs
from core.project.report_settings import SECTIONS, ReportSettings
from core.project.study import Study
from core.raos.reading import inspect_rao
from core.records.options import ReadOptions
from core.records.reading import read_record
from core.results.questions import ready
from core.uncertainty.refits import RefitSettings
from tests import seas

FIFTY = Level(50.0)
REFITS = 4
FATIGUE = CheckEntry(
    check=DesignCheck(source="rao", level=FIFTY),
    rao=1,
    band=True,
    kind="fatigue",
    fatigue=Fatigue(factor=3.0, knee=1e7, second_slope=5.0),
)
RAO = "Frequency (rad/s),Stress (MPa/m)\n0.01,1\n0.6,3\n1.5,1\n9,0\n"
FITTED = {
    "automatic": {},
    "seasons": {"recipe": Recipe(model="dnv-hs-tz", split="season")},
    "principal components": {"recipe": Recipe(model="principal-components")},
    "storm peaks": {"storms": True},
    "with wind": {"recipe": Recipe(variables=("U10 (m/s)", "Hs (m)", "Tp (s)"))},
}
KINDS = (*FITTED, "north-atlantic", "norway-5")


@cache
def summers():
    record = seas.sea(seas.weibull_tail, 2, years=8)
    height, period = record.y.values.array, record.x.values.array
    wind = 2 + 2.4 * height * np.exp(0.25 * np.random.default_rng(3).normal(size=len(height)))
    times = np.datetime64("2001-01-01T00") + 3 * np.arange(len(height))
    kept = np.isin(times.astype("M8[M]").astype(int) % 12, range(3, 9))
    text = io.StringIO()
    text.write("time,U10 (m/s),Hs (m),Tp (s)\n")
    for time, *row in zip(*(each[kept] for each in (times, wind, height, period)), strict=True):
        text.write(f"{time}:00,{','.join(f'{each:.3f}' for each in row)}\n")
    return replace(read_record([text.getvalue()], ReadOptions(extra=("U10",))), name="Summers")


def _with_site(project, kind):
    if kind not in FITTED:
        return edits.with_site(project, library()[kind])
    entry = project.records[0]
    return fits.with_fitted_site(project, entry, FitSpec(record=entry.id, **FITTED[kind]))


@cache
def project_with(*kinds):
    """Each site has its usual contour for 50 years, checks of Hs and of fatigue, and its own γ."""
    report = ReportSettings(sections=tuple(key for key in SECTIONS if key != "comparison"))
    project = Project(study=Study(years=(10.0, 50.0), design=50.0), report=report)
    project = edits.with_rao(project, inspect_rao(RAO.encode(), "stress.csv").read())
    project = edits.with_record(project, summers())
    for kind in kinds:
        project = _with_site(project, kind)
        entry, refits = project.sites[-1], REFITS if kind in FITTED else 0
        method = "c4" if entry.models_storms else "iform"
        spec = ContourSpec(method=method, level=FIFTY, bootstrap=refits)
        check = DesignCheck(formula="Hs", capacity=30.0, level=FIFTY)
        project = edits.updated(
            project,
            entry.id,
            site=replace(entry.site, name=kind, gamma=2.0),
            contours=(),
            refits=RefitSettings(REFITS),
            shown_as=ShownAs("Te"),
            cases=CaseSettings(headings="0 90"),
            returns=ReturnSettings(
                by="season" if kind in ("automatic", "seasons") else "components",
                also_by="month" if kind == "automatic" else "none",
            ),
        )
        project = edits.with_contours(project, entry.id, [ContourEntry(spec=spec)])
        project = edits.with_checks(
            project, entry.id, [CheckEntry(check=check, band=True), FATIGUE]
        )
    return ready(project)
