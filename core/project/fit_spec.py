"""How a site is fitted to its record, and how a record was read from its files."""

from collections.abc import Sequence
from pathlib import Path
from typing import Annotated, Any, NoReturn

from msgspec.structs import asdict

from core.errors import InputError
from core.extremes.fit import fit_extremes
from core.extremes.settings import ExtremesSettings
from core.fitting.columns import chain_variables
from core.fitting.fit import fit_site, part_sites
from core.fitting.review import BESIDE
from core.frozen import Frozen
from core.models.interface import AnySite
from core.models.recipe import Recipe
from core.progress import Progress, silent
from core.records.options import ReadOptions
from core.records.reading import Input
from core.records.record import Record
from core.variables import Variable


class Origin(Frozen, frozen=True):
    """How a record was imported. The record itself is in the project, so the files may go."""

    files: tuple[str, ...] = ()
    pasted: str = ""
    options: ReadOptions = ReadOptions()

    @classmethod
    def of(cls, inputs: Sequence[Input], options: ReadOptions) -> "Origin":
        def text(each: object) -> str:
            return str(each).encode(errors="replace").decode()

        files = tuple(text(each.absolute()) for each in inputs if isinstance(each, Path))
        return cls(files, "".join(text(each) for each in inputs if isinstance(each, str)), options)

    @property
    def inputs(self) -> tuple[Input, ...]:
        return (self.pasted,) if self.pasted else tuple(map(Path, self.files))


class FitSpec(Frozen, frozen=True, kw_only=True):
    """The site is the fit to the record with this id: of its `storms`, or else by the recipe.

    With `part`, it is that season or sector alone.
    """

    record: int
    storms: bool = False
    recipe: Recipe = Recipe()
    extremes: ExtremesSettings = ExtremesSettings()
    part: str = ""
    beside: Annotated[str, BESIDE] = "usual"

    @property
    def model(self) -> tuple[Recipe | None, ExtremesSettings | None, str]:
        """All that the fit depends on, besides the record."""
        return (
            (None, self.extremes.for_fitting, "") if self.storms else (self.recipe, None, self.part)
        )


class Unfitted(AnySite, frozen=True, kw_only=True, tag_field="model", tag="unfitted"):
    """Stands for a site until its fit is ready, so that nothing can use an outdated one."""

    record: Record
    recipe: Recipe | None = None
    extremes: ExtremesSettings | None = None
    part: str = ""

    event = "sea state"
    fitted_by = ""

    @classmethod
    def of(cls, name: str, record: Record, fit_spec: FitSpec) -> "Unfitted":
        recipe, extremes, part = fit_spec.model
        model: dict[str, Any] = {"recipe": recipe, "extremes": extremes, "part": part}
        return cls(name=name, state_hours=record.state_hours, record=record, **model)

    @property
    def variables(self) -> tuple[Variable, ...]:
        try:
            return chain_variables(self.record, self.recipe or Recipe())
        except InputError:  # A column has gone, which the fit will say.
            return self.record.y.variable, self.record.x.variable

    @property
    def waves(self) -> "Unfitted":
        if self.dimension == 2:
            return self
        return _UnfittedWaves(**asdict(self), origin=self)

    def _refuse(self, *_: Any, **__: Any) -> NoReturn:
        raise InputError("the site has not been fitted yet")

    sample = from_scores = y_at = parameter_table = model_notes = check_validity = _refuse
    middle = property(_refuse)

    def fit(self, progress: Progress = silent) -> AnySite:
        if self.extremes:
            return fit_extremes(self.record, self.extremes, progress).site
        site = fit_site(self.record, self.recipe or Recipe(), progress).site
        if not self.part:
            return site
        for part in part_sites(site.formulas) if site.formulas else ():
            if part.components[0].name == self.part:
                return part
        raise InputError(f"this fit has no part called {self.part}")


class _UnfittedWaves(Unfitted, frozen=True, kw_only=True, tag="unfitted waves"):
    origin: Unfitted

    @property
    def whole(self) -> Unfitted:
        return self.origin

    @property
    def variables(self) -> tuple[Variable, ...]:
        return self.origin.wave_variables
