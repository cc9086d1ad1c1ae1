"""Every result that the report shows. Where something failed, its message stands in its place."""

import datetime
from dataclasses import dataclass

from core.design.field import Overlay
from core.design.sea_states import SeaStates
from core.evaluation.comparison import Case
from core.fitting.diagnostics import Diagnostics
from core.project.project import Project, SiteEntry
from core.project.results import ContourResult
from core.uncertainty.band import Band


@dataclass(frozen=True, eq=False)
class ContourContent:
    """`remarks` inform; `notes` warn, and `problems` say what could not be computed."""

    result: ContourResult
    band: Band | None
    sea_states: SeaStates | None
    remarks: tuple[str, ...]
    notes: tuple[str, ...]
    problems: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class SiteContent:
    """`notes` are about the model; `check_problem` says why there is no `check`."""

    entry: SiteEntry
    diagnostics: Diagnostics | None
    notes: tuple[str, ...]
    contours: tuple[ContourContent, ...]
    check: Overlay | None
    check_problem: str


@dataclass(frozen=True, eq=False)
class Content:
    project: Project
    date: datetime.date
    sites: tuple[SiteContent, ...]
    comparison: tuple[Case, ...]
