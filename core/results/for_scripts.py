"""The results as scripts ask for them. Each has all its warnings, its record's and fit's too."""

import dataclasses
import inspect
from collections.abc import Callable, Iterator, Sequence
from functools import wraps
from pathlib import Path
from typing import Any, ParamSpec, TypeVar

from core.basis.cases import CaseSettings, LoadCases
from core.basis.cross_check import CrossCheck
from core.basis.lumping import Lumped
from core.basis.parts import PartReturns
from core.basis.record_tables import RecordTables, ScatterSettings
from core.basis.returns import Returns, ReturnSettings
from core.basis.windows import Windows, WindowSettings
from core.contours import compute
from core.contours.spec import ContourSpec
from core.design import assessment
from core.design import check as checks
from core.design import sea_states as states
from core.design.fatigue import Damage
from core.design.settings import DesignCheck, SeaStatePlan
from core.design.sn_curve import Fatigue
from core.design.turbine import USUAL_TURBINE, TurbineSettings
from core.errors import InputError
from core.evaluation import adjust as adjusting
from core.evaluation import evaluate as evaluating
from core.evaluation.adjust import Adjustment
from core.files.atomic import write_atomically
from core.files.project_file import read_project
from core.levels import Level
from core.models.interface import AnySite
from core.notes import ranked
from core.project.project import ContourEntry, Project
from core.raos.rao import Rao
from core.results import basis, contours, everyday, models
from core.results.catalogue import site_results, site_workbook
from core.results.drawings import Drawing
from core.results.questions import ANY_LEVEL, project_of, ready
from core.results.result import Result
from core.results.sites import site_warnings
from core.results.tasks import Cache
from core.uncertainty import bootstrap
from core.uncertainty.refits import RefitSettings

P = ParamSpec("P")
T = TypeVar("T")
_USUAL_RETURNS, _USUAL_REFITS = ReturnSettings(), RefitSettings()
_USUAL_PLAN, _USUAL_CASES, _WHOLE_SCATTER = SeaStatePlan(), CaseSettings(), ScatterSettings()


def _warned(found: T, notes: tuple[str, ...]) -> T:
    value: Any = found
    return dataclasses.replace(value, notes=tuple(ranked((*value.notes, *notes))))


def _level_in(given: dict[str, Any]) -> Level | None:
    """Of the contour, the check or the target among a function's arguments."""
    if asked := given.get("spec") or given.get("check"):
        return asked.level
    if "target" not in given:
        return None
    count = given.get("count", "states")
    return Level(given["site"].counting(count).years(given["target"]), count=count)


def _with_warnings(compute: Callable[P, T]) -> Callable[P, T]:
    """Its result also has the warnings of its `site`, and of any `contour` that it is given."""

    @wraps(compute)
    def warned(*values: P.args, **named: P.kwargs) -> T:
        found: Any = compute(*values, **named)
        given = inspect.signature(compute).bind(*values, **named).arguments
        notes = site_warnings(given["site"], _level_in(given))
        if isinstance(found, Adjustment):
            found = dataclasses.replace(found, contour=_warned(found.contour, notes))
        return _warned(found, notes + (given["contour"].notes if "contour" in given else ()))

    return warned


compute_contour = _with_warnings(compute.compute_contour)
contour_band = _with_warnings(bootstrap.contour_band)
evaluate = _with_warnings(evaluating.evaluate)
adjust = _with_warnings(adjusting.adjust)
design_sea_states = _with_warnings(states.design_sea_states)
run_check = _with_warnings(checks.run_check)
assess = _with_warnings(assessment.assess)


def _answer(find: Callable[..., Result[T]], project: Project, entry: Any = None) -> Result[T]:
    (found := find(project, entry or project.sites[0], Cache())).require()
    return found


def _everyday(site: AnySite, sectors: int | None, **settings: Any) -> Project:
    return project_of(site, ANY_LEVEL, returns=ReturnSettings(sectors=sectors), **settings)


def return_values(
    site: AnySite,
    level: Level,
    also_years: Sequence[float] = (),
    settings: ReturnSettings = _USUAL_RETURNS,
    refits: RefitSettings = _USUAL_REFITS,
) -> Result[Returns]:
    project = project_of(site, level, also_years, refits, returns=settings)
    return _answer(basis.return_values, project)


def other_models(
    site: AnySite,
    level: Level,
    also_years: Sequence[float] = (),
    settings: ReturnSettings = _USUAL_RETURNS,
    refits: RefitSettings = _USUAL_REFITS,
) -> Result[CrossCheck]:
    return _answer(
        models.other_models, project_of(site, level, also_years, refits, returns=settings)
    )


def calendar_values(
    site: AnySite, level: Level, settings: ReturnSettings, refits: RefitSettings = _USUAL_REFITS
) -> Result[PartReturns]:
    return _answer(basis.calendar_values, project_of(site, level, (), refits, returns=settings))


def load_cases(
    site: AnySite,
    spec: ContourSpec,
    settings: CaseSettings = _USUAL_CASES,
    plan: SeaStatePlan = _USUAL_PLAN,
    adjust: bool = False,
    turbine: TurbineSettings = USUAL_TURBINE,
    check: DesignCheck | None = None,
    rao: Rao | None = None,
    fatigue: Fatigue | None = None,
) -> Result[LoadCases]:
    """With a `check`, and no headings in the settings, the cases follow it.

    Those for fatigue keep its damage, if they are given that too.
    """
    entry, refits = ContourEntry(spec=spec, adjust=adjust, sea_states=plan), RefitSettings.of(spec)
    project = project_of(
        site, spec.level, (), refits, entry, check, rao, fatigue, cases=settings, turbine=turbine
    )
    return _answer(basis.load_cases, project)


def fatigue_damage(
    site: AnySite,
    check: DesignCheck,
    fatigue: Fatigue,
    rao: Rao | None = None,
    turbine: TurbineSettings = USUAL_TURBINE,
    sectors: int | None = None,
) -> Result[Damage]:
    project = _everyday(site, sectors, check=check, rao=rao, fatigue=fatigue, turbine=turbine)
    return _answer(everyday.fatigue_check, project, project.sites[0].checks[0])


def lumped_sea_states(
    site: AnySite,
    slope: float = _USUAL_CASES.slope,
    turbine: TurbineSettings = USUAL_TURBINE,
    sectors: int | None = None,
    check: DesignCheck | None = None,
    fatigue: Fatigue | None = None,
    rao: Rao | None = None,
) -> Result[Lumped]:
    """With a `check`, they keep its damage: by its `fatigue`, or else by the `slope`."""
    if check and not fatigue:
        fatigue = Fatigue(factor=1.0, slope=slope)
    own: dict[str, Any] = {"check": check, "rao": rao, "fatigue": fatigue, "turbine": turbine}
    project = _everyday(site, sectors, cases=CaseSettings(slope=slope), **own)
    return _answer(everyday.lumped_sea_states, project)


def record_tables(
    site: AnySite,
    scatter: ScatterSettings = _WHOLE_SCATTER,
    turbine: TurbineSettings = USUAL_TURBINE,
    sectors: int | None = None,
) -> Result[RecordTables]:
    project = _everyday(site, sectors, scatter=scatter, turbine=turbine)
    return _answer(basis.record_statistics, project)


def weather_windows(
    site: AnySite,
    settings: WindowSettings,
    check: DesignCheck | None = None,
    limit: float | None = None,
    rao: Rao | None = None,
) -> Result[Windows]:
    """The `limit` is on the response of the `check`."""
    if (check is None) != (limit is None):
        raise InputError("a limit on a response needs both the check and the limit")
    project = project_of(site, ANY_LEVEL, check=check, rao=rao, limit=limit, windows=settings)
    return _answer(everyday.windows, project)


def compute_surface(site: AnySite, spec: ContourSpec, adjust: bool = False) -> Result[Drawing[Any]]:
    site.require_three()
    project = project_of(
        site, spec.level, (), RefitSettings.of(spec), ContourEntry(spec=spec, adjust=adjust)
    )
    return _answer(contours.contour, project, project.sites[0].contours[0])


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
