"""The results as scripts ask for them. Each has all its warnings, its record's and fit's too."""

import dataclasses
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Any, TypeVar

from core.basis.cases import CaseSettings, LoadCases
from core.basis.parts import PartReturns
from core.basis.returns import Returns
from core.basis.settings import ReturnSettings
from core.contours import compute
from core.contours.contour import Contour
from core.contours.spec import ContourSpec
from core.design import assessment
from core.design import check as checks
from core.design import sea_states as states
from core.design.assessment import Assessment
from core.design.check import CheckResult
from core.design.sea_states import SeaStates
from core.design.settings import DesignCheck, SeaStatePlan
from core.evaluation import adjust as adjusting
from core.evaluation import evaluate as evaluating
from core.evaluation.adjust import Adjustment
from core.evaluation.evaluate import EXACT, Evaluation
from core.evaluation.measures import Estimate
from core.evaluation.solvers import SolverChoice
from core.files.atomic import write_atomically
from core.files.project_file import read_project
from core.levels import Level
from core.models.interface import AnySite
from core.notes import ranked
from core.progress import Progress, silent
from core.project.project import ContourEntry, Project
from core.raos.rao import Rao
from core.results import basis, contours
from core.results.catalogue import site_results, site_workbook
from core.results.drawings import Drawing
from core.results.questions import project_of, ready
from core.results.result import Result
from core.results.sites import site_warnings
from core.results.tasks import Cache
from core.uncertainty import bootstrap
from core.uncertainty.band import Band
from core.uncertainty.refits import RefitSettings

T = TypeVar("T")
_USUAL_RETURNS, _USUAL_REFITS = ReturnSettings(), RefitSettings()
_USUAL_PLAN, _USUAL_CASES = SeaStatePlan(), CaseSettings()


def _warned(found: T, site: AnySite, level: Level | None) -> T:
    value: Any = found
    return dataclasses.replace(
        value, notes=tuple(ranked((*value.notes, *site_warnings(site, level))))
    )


def compute_contour(site: AnySite, spec: ContourSpec, progress: Progress = silent) -> Contour:
    return _warned(compute.compute_contour(site, spec, progress), site, spec.level)


def contour_band(site: AnySite, spec: ContourSpec, progress: Progress = silent) -> Band:
    return _warned(bootstrap.contour_band(site, spec, progress), site, spec.level)


def evaluate(
    site: AnySite,
    contour: Contour,
    target: float,
    choice: SolverChoice = EXACT,
    progress: Progress = silent,
    count: str = "states",
) -> Evaluation:
    found = evaluating.evaluate(site, contour, target, choice, progress, count)
    found = dataclasses.replace(found, notes=found.notes + contour.notes)
    return _warned(found, site, Level(site.clock(count).years(target), count=count))


def adjust(
    site: AnySite,
    spec: ContourSpec,
    criterion: str = "upper",
    choice: SolverChoice = EXACT,
    progress: Progress = silent,
    first: tuple[Contour, Estimate] | None = None,
) -> Adjustment:
    found = adjusting.adjust(site, spec, criterion, choice, progress, first)
    contour = _warned(found.contour, site, spec.level)
    return dataclasses.replace(found, contour=contour, notes=found.notes + contour.notes)


def design_sea_states(
    site: AnySite, contour: Contour, plan: SeaStatePlan, progress: Progress = silent
) -> SeaStates:
    found = states.design_sea_states(site, contour, plan, progress)
    return _warned(dataclasses.replace(found, notes=found.notes + contour.notes), site, None)


def run_check(
    site: AnySite, check: DesignCheck, progress: Progress = silent, rao: Rao | None = None
) -> CheckResult:
    return _warned(checks.run_check(site, check, progress, rao), site, check.level)


def assess(
    site: AnySite,
    check: DesignCheck,
    rao: Rao | None = None,
    years: Sequence[float] = (),
    contours: Sequence[tuple[str, Contour, Level]] = (),
    refits: int = 0,
    every_heading: bool = False,
    progress: Progress = silent,
) -> Assessment:
    found = assessment.assess(site, check, rao, years, contours, refits, every_heading, progress)
    return _warned(found, site, check.level)


def _answer(find: Callable[..., Result[T]], project: Project, entry: Any = None) -> Result[T]:
    (found := find(project, entry or project.sites[0], Cache())).require()
    return found


def return_values(
    site: AnySite,
    level: Level,
    also_years: Sequence[float] = (),
    settings: ReturnSettings = _USUAL_RETURNS,
    refits: RefitSettings = _USUAL_REFITS,
) -> Result[Returns]:
    return _answer(
        basis.return_values, project_of(site, level, also_years, refits, returns=settings)
    )


def calendar_values(
    site: AnySite,
    level: Level,
    also_years: Sequence[float] = (),
    settings: ReturnSettings = _USUAL_RETURNS,
    refits: RefitSettings = _USUAL_REFITS,
) -> Result[PartReturns]:
    project = project_of(site, level, also_years, refits, returns=settings)
    return _answer(basis.calendar_values, project)


def load_cases(
    site: AnySite,
    spec: ContourSpec,
    settings: CaseSettings = _USUAL_CASES,
    plan: SeaStatePlan = _USUAL_PLAN,
    adjust: bool = False,
) -> Result[LoadCases]:
    entry, refits = ContourEntry(spec=spec, adjust=adjust, sea_states=plan), _refits(spec)
    return _answer(
        basis.load_cases, project_of(site, spec.level, (), refits, entry, cases=settings)
    )


def compute_surface(site: AnySite, spec: ContourSpec, adjust: bool = False) -> Result[Drawing[Any]]:
    site.require_three()
    project = project_of(
        site, spec.level, (), _refits(spec), ContourEntry(spec=spec, adjust=adjust)
    )
    return _answer(contours.contour, project, project.sites[0].contours[0])


def _refits(spec: ContourSpec) -> RefitSettings:
    return RefitSettings(spec.bootstrap, spec.seed)


def open_project(path: Path | str) -> Project:
    return ready(read_project(Path(path)))


def results(project: Project) -> Iterator[tuple[str, Result[Any]]]:
    """Every result of every site, each after its kind."""
    jobs = Cache()
    for entry in project.sites:
        yield from ((each.key, each.result) for each in site_results(project, entry, jobs))


def write_workbook(path: Path | str, project: Project, site: int = 0) -> None:
    """The design basis of the project's first site, or of the one with this number."""
    project = ready(project)
    write_atomically(Path(path), site_workbook(project, project.sites[site], Cache()))
