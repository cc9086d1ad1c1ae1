"""Everything the user has set up. Results are not stored: they follow from this."""

from typing import Annotated

import msgspec
import numpy as np

from core.arrays import Array, Packed
from core.basis.cases import CaseSettings
from core.basis.record_tables import ScatterSettings
from core.basis.returns import ReturnSettings
from core.basis.windows import LIMIT, WindowSettings
from core.contours.methods import METHODS
from core.contours.spec import METHOD, ContourSpec
from core.design.answers import named
from core.design.fatigue import SOURCES as FATIGUE_SOURCES
from core.design.settings import DesignCheck, SeaStatePlan
from core.design.sn_curve import Fatigue
from core.design.turbine import TurbineSettings
from core.errors import InputError
from core.evaluation.adjust import CRITERION
from core.evaluation.solvers import SolverChoice
from core.extremes.settings import ExtremesSettings
from core.frozen import Frozen
from core.levels import YEARS
from core.models.interface import AnySite
from core.models.recipe import Recipe
from core.models.spectra import OWN_GAMMA
from core.models.waves import PERIOD_NAMES, metres_in
from core.parameters import Choice, Flag, Text, check
from core.project.fit_spec import FitSpec, Origin, Unfitted
from core.project.report_settings import ReportSettings
from core.project.study import Study
from core.raos.rao import Rao
from core.records.record import Record
from core.response.periods import Conversion, conversion
from core.sites import StoredSite
from core.uncertainty.refits import RefitSettings
from core.wording import period_text

MAX_ENTRIES = 2000
MAX_COMPARED_YEARS = 20
MAX_SLICES = 100


class ImportedPoints(Frozen, frozen=True):
    """Someone else's contour as it was read; each part holds x, y, x, y and so on."""

    parts: tuple[Packed, ...]
    notes: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        if not self.parts or any(len(part) % 2 or len(part) < 6 for part in self.parts):
            raise InputError("an imported contour needs at least three whole points in each part")

    @property
    def arrays(self) -> tuple[Array, ...]:
        return tuple(np.reshape(part.array, (-1, 2)) for part in self.parts)


COLOURS = ("Blue", "Orange", "Green", "Pink", "Yellow", "Light blue", "Grey")
DASHES = (
    *("Solid", "Dashes", "Dots", "Dash and dot", "Long dashes", "Dash and two dots"),
    *("Short dashes", "Long and short", "Pairs of dots"),
)
COLOUR = Choice("Colour", "In every plot.", lambda: {key: key for key in ("", *COLOURS)})
DASH = Choice("Line", "In every plot.", lambda: {key: key for key in ("", *DASHES)})


class ContourEntry(Frozen, frozen=True, kw_only=True):
    """Of an imported contour's `spec`, only the level counts: it is the target.

    It is not judged until `level_given`. With `own_level`, a change of the study leaves it alone.
    """

    id: int = 0
    name: Annotated[str, Text("Name", "Leave it empty to name it by method and level.")] = ""
    shown: bool = True
    spec: ContourSpec
    imported: ImportedPoints | None = None
    adjust: Annotated[
        bool,
        Flag("Adjust to target", "Resize the contour until it is exceeded as often as intended."),
    ] = False
    criterion: Annotated[str, CRITERION] = "upper"
    evaluation: SolverChoice = SolverChoice()
    sea_states: SeaStatePlan = SeaStatePlan()
    own_level: bool = False
    level_given: bool = True
    colour: Annotated[str, COLOUR] = ""
    dash: Annotated[str, DASH] = ""

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.adjust and self.imported:
            raise InputError("an imported contour has no method to adjust it by", "adjust")

    @property
    def label(self) -> str:
        method = "Imported" if self.imported else METHODS[self.spec.method].label
        if self.name and not self.imported:
            return self.name
        level = self.spec.level.label if self.level_given else "no return period yet"
        return f"{self.name or method}, {level}"

    @property
    def final_label(self) -> str:
        """The label of the contour to design for: the adjusted one, if it is adjusted."""
        return f"{self.label}, adjusted" if self.adjust else self.label

    @property
    def states_label(self) -> str:
        """Of the line that the design sea states lie on."""
        return (
            f"{self.final_label}, upper edge of its band"
            if self.sea_states.on_band
            else self.final_label
        )


class RaoEntry(Frozen, frozen=True, kw_only=True):
    id: int = 0
    rao: Rao

    @property
    def label(self) -> str:
        return f"{self.rao.name}, {self.rao.source}" if self.rao.source else self.rao.name


CHECK_KIND = Choice(
    "Check of",
    "The response in the rarest seas, or the damage that all seas do over the years.",
    lambda: {"extremes": "Extreme response", "fatigue": "Fatigue"},
)


class CheckEntry(Frozen, frozen=True, kw_only=True):
    """With `own_level`, it does not follow the study's design return period. `rao` is an id.

    `limit` is that on the response in the site's weather windows.
    """

    id: int = 0
    shown: bool = True
    check: DesignCheck = DesignCheck()
    own_level: bool = False
    rao: int | None = None
    band: Annotated[
        bool, Flag("95% band", "Show the doubt that the record's length and the model leave.")
    ] = False
    kind: Annotated[str, CHECK_KIND] = "extremes"
    fatigue: Fatigue = Fatigue()
    limit: Annotated[float | None, LIMIT] = None

    @property
    def is_ticked(self) -> bool:
        """One without a response has nothing to show."""
        return self.shown and self.check.has_response

    @property
    def is_fatigue(self) -> bool:
        """Only a linear response has stress ranges."""
        return self.kind == "fatigue" and self.check.source in FATIGUE_SOURCES

    def active_fields(self, site: AnySite) -> tuple[str, ...]:
        """Those of its `check`. Fatigue samples nothing, and takes no storms."""
        idle = ("storm_hours", "samples", "seed") * self.is_fatigue
        return tuple(name for name in self.check.active_fields(site) if name not in idle)


class ShownAs(Frozen, frozen=True):
    """Another period to show a site's contours and sea states in, by the site's spectrum."""

    period: Annotated[
        str,
        Choice(
            "Show it as",
            "Show contours and sea states in another kind of period, by the site's spectrum.",
            lambda: {"": "The site's own", **{k: f"{k}, {v}" for k, v in PERIOD_NAMES.items()}},
        ),
    ] = ""
    gamma: Annotated[float | None, OWN_GAMMA] = None


# No entry has this id.
DESIGN_DELETED = 0


class SiteEntry(Frozen, frozen=True, kw_only=True):
    """`check` repeats the first of `checks`, for scripts and files that know of only one.

    `design` is the id of the design contour, which gives the load cases whether it is ticked or
    not. `refits` serve all of the site's bands; a contour has one unless `spec.bootstrap` is 0.
    `beneath` is drawn under the contours: "density", "none", a record's id, or else the usual.
    In three variables, the contours are surfaces unless they are of the `waves_only`. The design
    sea states of a surface lie on the `slices`, or else on round ones.
    """

    id: int = 0
    shown: bool = True
    site: StoredSite | Unfitted
    contours: tuple[ContourEntry, ...] = ()
    check: DesignCheck | None = None
    checks: tuple[CheckEntry, ...] = ()
    fit_spec: FitSpec | None = msgspec.field(default=None, name="tie")
    beneath: str | int = ""
    shown_as: ShownAs = ShownAs()
    returns: ReturnSettings = ReturnSettings()
    cases: CaseSettings = CaseSettings()
    turbine: TurbineSettings = TurbineSettings()
    slices: tuple[float, ...] = ()
    design: int | None = None
    refits: RefitSettings | None = None
    waves_only: bool = False
    windows: WindowSettings = WindowSettings()
    scatter: ScatterSettings = ScatterSettings()

    def __post_init__(self) -> None:
        super().__post_init__()
        if len(self.slices) > MAX_SLICES or not np.isfinite(self.slices).all():
            raise InputError(f"give at most {MAX_SLICES} slices, each a number", "slices")

    @property
    def drawn(self) -> AnySite:
        """The site that its contours are of."""
        return self.site.waves if self.waves_only else self.site

    @property
    def conversion(self) -> Conversion | None:
        """To the period that it is shown in, if that is another and its own is known."""
        wanted, own = self.shown_as.period, self.site.period_kind
        if not wanted or own in (None, wanted) or not metres_in(*self.drawn.variables[-2:]):
            return None
        return conversion(self.drawn, wanted, gamma=self.shown_as.gamma)

    @property
    def design_contour(self) -> ContourEntry | None:
        return next((each for each in self.contours if each.id == self.design), None)

    @property
    def shown_contours(self) -> list[ContourEntry]:
        """Those that a table or a report lists: the ticked ones, and always the design contour."""
        return [each for each in self.contours if each.shown or each.id == self.design]

    def ticked_checks(self, fatigue: bool) -> list[CheckEntry]:
        """Those of fatigue, or else those of extremes."""
        return [each for each in self.checks if each.is_ticked and each.is_fatigue == fatigue]

    @property
    def below(self) -> tuple[ContourEntry | CheckEntry, ...]:
        return (*self.contours, *self.checks)

    @property
    def models_storms(self) -> bool:
        """Known before its fit is."""
        return self.fit_spec.storms if self.fit_spec else bool(self.site.tail)

    @property
    def fitted(self) -> bool:
        return not isinstance(self.site, Unfitted)


class RecordEntry(Frozen, frozen=True, kw_only=True):
    """A new site that is fitted to it starts from `recipe` and `extremes`."""

    id: int = 0
    record: Record
    recipe: Recipe = Recipe()
    extremes: ExtremesSettings = ExtremesSettings()
    origin: Origin | None = None


class Comparison(Frozen, frozen=True, kw_only=True):
    """What the comparison of methods tabulates. `sites` are ids."""

    sites: tuple[int, ...] = ()
    years: tuple[float, ...] = (25.0,)
    methods: tuple[str, ...] = ("iform", "convex", "iso-density")
    criterion: Annotated[str, CRITERION] = "upper"

    def __post_init__(self) -> None:
        super().__post_init__()
        if len(self.years) > MAX_COMPARED_YEARS:
            raise InputError(f"at most {MAX_COMPARED_YEARS} return periods can be compared")
        for years in self.years:
            check(YEARS, years, "years")
        for method in self.methods:
            check(METHOD, method, "methods")
        if any(len(set(each)) < len(each) for each in (self.sites, self.years, self.methods)):
            raise InputError("the comparison lists something twice")


Entry = SiteEntry | ContourEntry | CheckEntry | RecordEntry | RaoEntry


class Project(Frozen, frozen=True, kw_only=True):
    """Every entry has an id of its own, which stays with it through edits.

    A script or a file of format 1 gives no `study`; `completing.completed` finds one for it.
    """

    sites: tuple[SiteEntry, ...] = ()
    records: tuple[RecordEntry, ...] = ()
    comparison: Comparison = Comparison()
    study: Study | None = None
    raos: tuple[RaoEntry, ...] = ()
    report: ReportSettings = ReportSettings()

    def __post_init__(self) -> None:
        ids = [entry.id for entry in self.entries]
        if len(ids) > MAX_ENTRIES:
            raise InputError(f"a project holds at most {MAX_ENTRIES:,} entries in its tree")
        if len(set(ids)) < len(ids) or not all(0 < each < 2**31 for each in ids):
            raise InputError("every site, contour and record needs a positive id of its own")
        if not set(self.comparison.sites) <= {entry.id for entry in self.sites}:
            raise InputError("the comparison names a site that is not in the project")
        for entry in self.sites:
            if self.record_of(entry) is None and (entry.fit_spec or not entry.fitted):
                raise InputError("a site follows a record that is not in the project")

    def owner_of(self, entry: "SiteEntry | ContourEntry | CheckEntry") -> SiteEntry:
        if (owner := self.site_of(entry.id)) is None:
            raise InputError("this entry is not in the project")
        return owner

    @property
    def entries(self) -> list[Entry]:
        below = [each for entry in self.sites for each in entry.below]
        return [*self.sites, *below, *self.records, *self.raos]

    @property
    def next_id(self) -> int:
        return max((entry.id for entry in self.entries), default=0) + 1

    def entry(self, entry_id: int | None) -> Entry | None:
        return next((each for each in self.entries if each.id == entry_id), None)

    def site_of(self, entry_id: int | None) -> SiteEntry | None:
        """The site with this id, or the one that has the contour or check with this id."""
        for entry in self.sites:
            if entry.id == entry_id or any(each.id == entry_id for each in entry.below):
                return entry
        return None

    def record_of(self, entry: SiteEntry) -> RecordEntry | None:
        """The record that the site follows."""
        return next(
            (r for r in self.records if entry.fit_spec and r.id == entry.fit_spec.record), None
        )

    def rao_of(self, entry: CheckEntry) -> Rao | None:
        wanted = entry.rao if entry.check.source == "rao" else None
        return next((each.rao for each in self.raos if each.id == wanted), None)

    def label_of(self, entry: Entry) -> str:
        """As the tree has it."""
        match entry:
            case RecordEntry():
                return f"{entry.record.name} (record)"
            case RaoEntry():
                return f"{entry.label} (RAO)"
            case SiteEntry():
                return entry.site.name
            case CheckEntry():
                name = named(entry.check, self.rao_of(entry)).name
                if entry.is_fatigue:
                    return f"Fatigue of {name}, {period_text(entry.fatigue.life)}"
                return f"Check of {name}, {entry.check.level.label}"
        return entry.final_label

    def fitted_to(self, record_id: int) -> list[SiteEntry]:
        return [each for each in self.sites if each.fit_spec and each.fit_spec.record == record_id]
