"""Contours and surfaces behind one interface. Only `kind_of` asks which a site has."""

import dataclasses
from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, ClassVar, Generic, Self, TypeVar

from core.arrays import Array
from core.contours.compute import compute_contour, is_simulated
from core.contours.contour import Contour
from core.contours.spec import ContourSpec
from core.design.sea_states import SeaStates, design_sea_states, surface_sea_states
from core.design.settings import SeaStatePlan
from core.errors import InputError
from core.evaluation import summary
from core.evaluation.adjust import adjust
from core.evaluation.evaluate import evaluate
from core.evaluation.repair import repaired
from core.evaluation.solvers import SolverChoice
from core.files.contour_csv import contour_table
from core.levels import Level
from core.models.interface import AnySite
from core.progress import Progress, silent
from core.project.project import ImportedPoints
from core.surfaces.exceedance import adjust_surface, drawn_spec, surface_exceedance
from core.surfaces.sections import wave_outline
from core.surfaces.surface import Surface, amount, compute_surface
from core.tables import Table
from core.uncertainty.band import Band
from core.uncertainty.bootstrap import SurfaceBand, band_from, band_table, surface_band
from core.uncertainty.refits import Refits, RefitSettings
from core.variables import Variable

S = TypeVar("S", Contour, Surface)


@dataclass(frozen=True)
class Adjusted:
    """`years` is the return period that it is drawn for. `search` is the kernel's own result."""

    p_factor: float
    years: float
    iterations: int
    search: Any

    @property
    def text(self) -> str:
        return summary.p_factor_text(self.p_factor, self.years, self.iterations)


@dataclass(frozen=True, eq=False)
class Judgement:
    """How often a drawing is really exceeded. `meets_target` is None where that is not known.

    `measures` is the kernel's own result, and `numbers` has its probabilities by name.
    """

    measures: Any
    numbers: Mapping[str, Any]
    ratio_text: str
    meets_target: bool | None
    verdict: str
    worst_place: str
    notes: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class Drawing(ABC, Generic[S]):
    """A contour or a surface of a site. `spec` draws it again; an imported one has none.

    `criteria` says whether the measure to adjust by can be chosen.
    """

    site: AnySite
    shape: S
    spec: ContourSpec | None
    adjusted: Adjusted | None = None
    adjustment_notes: tuple[str, ...] = ()

    noun: ClassVar[str]
    criteria: ClassVar[bool]

    @classmethod
    @abstractmethod
    def draw(cls, site: AnySite, spec: ContourSpec, progress: Progress) -> Self: ...

    @classmethod
    @abstractmethod
    def is_slow(cls, site: AnySite, spec: ContourSpec) -> bool: ...

    @classmethod
    @abstractmethod
    def imported(cls, site: AnySite, points: ImportedPoints, progress: Progress) -> Self: ...

    @classmethod
    @abstractmethod
    def adjust(
        cls, site: AnySite, spec: ContourSpec, by: str, choice: SolverChoice, progress: Progress
    ) -> Self: ...

    @property
    @abstractmethod
    def points(self) -> Array:
        """With a column for each variable, in the reverse order of conditioning."""

    @property
    @abstractmethod
    def outline(self) -> Contour:
        """In the wave variables."""

    @property
    @abstractmethod
    def table(self) -> Table: ...

    @abstractmethod
    def judge(self, level: Level, choice: SolverChoice, progress: Progress) -> Judgement: ...

    @abstractmethod
    def band(
        self, refits: Refits[AnySite] | RefitSettings, progress: Progress
    ) -> Band | SurfaceBand: ...

    @abstractmethod
    def band_table(self, band: Any) -> Table | None: ...

    @abstractmethod
    def upper_edge(self, band: Any, progress: Progress) -> Self:
        """The outer edge of its band, as a drawing of its own."""

    @abstractmethod
    def sea_states(
        self, plan: SeaStatePlan, slices: tuple[float, ...], progress: Progress
    ) -> SeaStates: ...

    @property
    def closed(self) -> bool:
        return True

    @property
    def notes(self) -> tuple[str, ...]:
        return self.adjustment_notes + self.shape.notes

    @property
    def top(self) -> dict[Variable, float]:
        """Its highest point: the site's main variable first, then the others in their order."""
        values = dict(zip(self.site.variables, self.shape.highest[::-1].tolist(), strict=True))
        return {self.site.main_variable: values.pop(self.site.main_variable), **values}


class ContourDrawing(Drawing[Contour]):
    noun, criteria = "contour", True

    @classmethod
    def draw(cls, site: AnySite, spec: ContourSpec, progress: Progress) -> Self:
        return cls(site, compute_contour(site, spec, progress), spec)

    @classmethod
    def is_slow(cls, site: AnySite, spec: ContourSpec) -> bool:
        return is_simulated(site, spec) or spec.points > 2000

    @classmethod
    def imported(cls, site: AnySite, points: ImportedPoints, progress: Progress) -> Self:
        return cls(site, imported_contour(points), None)

    @classmethod
    def adjust(
        cls, site: AnySite, spec: ContourSpec, by: str, choice: SolverChoice, progress: Progress
    ) -> Self:
        found = adjust(site, spec, by, choice, progress)
        adjusted = Adjusted(found.p_factor, found.years, len(found.trials), found)
        return cls(site, found.contour, found.spec, adjusted, found.notes)

    @property
    def closed(self) -> bool:
        return self.shape.closed

    @property
    def points(self) -> Array:
        return self.shape.points

    @property
    def outline(self) -> Contour:
        return self.shape

    @property
    def table(self) -> Table:
        return contour_table(self.site, self.shape)

    def judge(self, level: Level, choice: SolverChoice, progress: Progress) -> Judgement:
        site = self.site
        found = evaluate(site, self.shape, site.target(level), choice, progress, level.count)
        bounds = found.bounds
        estimates = {
            "supporting": found.supporting,
            "concave": found.concave,
            "visible": found.visible.largest,
            "tangent": found.tangent.largest,
            "lower": bounds.lower,
            "upper": bounds.upper,
        }
        numbers: dict[str, Any] = {
            "target": bounds.target,
            **{name: each and each.value for name, each in estimates.items()},
            "lower_ratio": bounds.ratios[0],
            "upper_ratio": bounds.ratios[1],
            "shortest_return_period": bounds.return_periods[0],
            "longest_return_period": bounds.return_periods[1],
            "area": bounds.area,
        }
        if found.high_seas:
            above, probability = found.high_seas
            numbers["high_seas"] = {"above": above, "ratio": probability / bounds.target}
        if found.simulated is not None:
            numbers["standard_errors"] = {k: each and each.error for k, each in estimates.items()}
        words = summary.verdict(bounds), summary.worst_place(site, found), found.notes
        return Judgement(found, numbers, summary.ratio_text(bounds), bounds.meets_target, *words)

    def band(self, refits: Refits[AnySite] | RefitSettings, progress: Progress) -> Band:
        assert self.spec
        return band_from(self.site, self.spec, refits, progress)

    def band_table(self, band: Band) -> Table:
        return band_table(self.site, band)

    def upper_edge(self, band: Band, progress: Progress) -> Self:
        return type(self)(self.site, Contour((band.upper,), band.closed), None)

    def sea_states(
        self, plan: SeaStatePlan, slices: tuple[float, ...], progress: Progress
    ) -> SeaStates:
        return design_sea_states(self.site, self.shape, plan, progress)


class SurfaceDrawing(Drawing[Surface]):
    noun, criteria = "surface", False

    @classmethod
    def draw(cls, site: AnySite, spec: ContourSpec, progress: Progress) -> Self:
        return cls(site, compute_surface(site, spec, progress), spec)

    @classmethod
    def is_slow(cls, site: AnySite, spec: ContourSpec) -> bool:
        return spec.method not in ("iform", "isorm")

    @classmethod
    def imported(cls, site: AnySite, points: ImportedPoints, progress: Progress) -> Self:
        raise InputError("an imported contour has two variables; draw the site's waves alone")

    @classmethod
    def adjust(
        cls, site: AnySite, spec: ContourSpec, by: str, choice: SolverChoice, progress: Progress
    ) -> Self:
        found = adjust_surface(site, spec, progress)
        adjusted = Adjusted(found.p_factor, found.years, found.iterations, found)
        return cls(site, found.surface, drawn_spec(site, spec, found.p_factor), adjusted)

    @property
    def points(self) -> Array:
        return self.shape.vertices

    @cached_property
    def outline(self) -> Contour:
        return wave_outline(self.shape)

    @property
    def table(self) -> Table:
        return self.shape.table

    def judge(self, level: Level, choice: SolverChoice, progress: Progress) -> Judgement:
        found = surface_exceedance(self.shape, choice.solver, choice.samples, choice.seed, progress)
        numbers: dict[str, Any] = {
            "target": found.target,
            "supporting": found.probability,
            "is_convex": found.is_convex,
            "lower": found.probability,
            "upper": found.at_most,
            "lower_ratio": found.ratio,
            "upper_ratio": found.at_most / found.target,
            "shortest_return_period": found.counting.years(found.at_most),
            "longest_return_period": found.years,
            "meets_target": found.meets_target,
        }
        if found.error is not None:
            numbers["standard_errors"] = {"supporting": found.error}
        place = ", ".join(map(amount, self.site.variables, found.point[::-1].tolist()))
        words = found.verdict, place, found.notes
        return Judgement(found, numbers, found.ratio_text, found.meets_target, *words)

    def band(self, refits: Refits[AnySite] | RefitSettings, progress: Progress) -> SurfaceBand:
        assert isinstance(refits, Refits)
        return surface_band(self.shape, refits, progress)

    def band_table(self, band: SurfaceBand) -> None:
        """A surface's band is drawn slice by slice."""

    def upper_edge(self, band: SurfaceBand, progress: Progress) -> Self:
        raise InputError("in three variables, sea states cannot be taken from the band", "on_band")

    def sea_states(
        self, plan: SeaStatePlan, slices: tuple[float, ...], progress: Progress
    ) -> SeaStates:
        return surface_sea_states(self.shape, plan, slices, progress)


def kind_of(site: AnySite) -> type[Drawing[Any]]:
    return ContourDrawing if site.dimension == 2 else SurfaceDrawing


def imported_contour(points: ImportedPoints, progress: Progress = silent) -> Contour:
    contour = repaired(points.arrays)
    return dataclasses.replace(contour, notes=points.notes + contour.notes)
