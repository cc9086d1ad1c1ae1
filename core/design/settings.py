"""The user's choices for design sea states and the design check."""

import dataclasses
from dataclasses import dataclass
from itertools import pairwise
from typing import Annotated

import numpy as np

from core.arrays import Array, Packed
from core.errors import InputError
from core.frozen import Frozen
from core.levels import Level
from core.models.interface import AnySite
from core.models.spectra import OWN_GAMMA, OWN_SPECTRUM, SPECTRA
from core.parameters import SEED, Choice, Flag, Number, Text, check
from core.raos.rao import MAX_HEADINGS
from core.records.meanings import WATER_DEPTH

MAX_SEA_STATES = 1000
MAX_FORMULA_LENGTH = 1000
MAX_TABLE_SIDE = 500

COORDINATE = Number("Value", "A value of one of the site's variables.", low=-1e12, high=1e12)

RULES = {
    "even": "Evenly along the upper part",
    "at-x": "At chosen periods (x)",
    "at-y": "At chosen heights (y)",
    "picked": "Picked or typed",
}
STEEPNESS_LIMITS = {
    "none": "By the site's period, if known",
    "tz": "DNV-RP-C205, for Tz",
    "tp": "DNV-RP-C205, for Tp",
    "constant": "Constant",
}

RULE = Choice("Sea states", "How the design sea states are chosen on the contour.", lambda: RULES)
COUNT = Number(
    "Number", "How many evenly spaced sea states.", low=2, high=MAX_SEA_STATES - 1, integer=True
)
LOWEST = Number(
    "Lowest height",
    "Space the sea states over the contour above this height. Leave it empty to run over the "
    "top, from the shortest period to the longest.",
    low=-1e12,
    high=1e12,
    blank="whole upper part",
)
WITH_HIGHEST = Flag(
    "Add the highest point",
    "Also list the contour's highest sea state, in place of any very near it.",
)
STEP = Number(
    "Height step",
    "The step between the rows of the table of low and high periods.",
    low=0,
    high=1e12,
    exclusive=True,
    blank="automatic",
)
STEEPNESS = Choice(
    "Steepness limit",
    "Flags sea states whose steepness 2πHs/(gT²) is beyond the limit. Choose the form that "
    "matches the site's period: zero-crossing (Tz) or peak (Tp).",
    lambda: STEEPNESS_LIMITS,
)
ON_BAND = Flag(
    "On the band's upper edge",
    "Take the sea states from the outer edge of the 95% band, to allow for the doubt in the fit.",
)
ONE_IN = Number("Limit, 1 in", "The constant limit: 15 means a steepness of 1/15.", low=1, high=1e3)


class SeaStatePlan(Frozen, frozen=True, kw_only=True):
    """`at_x`, `at_y` and `points` (x, y) serve their rules, and are kept while another is used."""

    rule: Annotated[str, RULE] = "even"
    count: Annotated[int, COUNT] = 10
    lowest: Annotated[float | None, LOWEST] = None
    with_highest: Annotated[bool, WITH_HIGHEST] = True
    at_x: tuple[float, ...] = ()
    at_y: tuple[float, ...] = ()
    points: tuple[tuple[float, float], ...] = ()
    step: Annotated[float | None, STEP] = None
    steepness: Annotated[str, STEEPNESS] = "none"
    steepness_one_in: Annotated[float, ONE_IN] = 15.0
    on_band: Annotated[bool, ON_BAND] = False

    def __post_init__(self) -> None:
        super().__post_init__()
        for name in ("at_x", "at_y", "points"):
            if len(getattr(self, name)) > MAX_SEA_STATES:
                raise InputError(f"there can be at most {MAX_SEA_STATES:,} sea states", name)
            for value in np.ravel(getattr(self, name)):
                check(COORDINATE, float(value), name)

    @property
    def title(self) -> str:
        return "upper band sea states" if self.on_band else "sea states"


class ResponseTable(Frozen, frozen=True, kw_only=True):
    """`values` has a row for each y and a column for each x; NaN is an empty cell."""

    name: Annotated[str, Text("Table", "Where the table came from.")] = ""
    x: tuple[float, ...]
    y: tuple[float, ...]
    values: Packed

    def __post_init__(self) -> None:
        super().__post_init__()
        for axis in (self.x, self.y):
            if not 2 <= len(axis) <= MAX_TABLE_SIDE:
                raise InputError(f"a response table has 2 to {MAX_TABLE_SIDE} rows and columns")
            for value in axis:
                check(COORDINATE, value)
            if any(not after - before > 1e-12 for before, after in pairwise(axis)):
                raise InputError("a response table's heights and periods must rise, each once")
        if len(self.values) != len(self.x) * len(self.y):
            raise InputError("a response table needs one cell for each height and period")
        if (np.abs(self.grid) > 1e100).any():
            raise InputError("a response table's values must be smaller than 1e100")
        for y, row in zip(self.y, self.grid, strict=True):
            if np.isnan(row).all():
                raise InputError(f"the response table has no value in the row for {y:g}")

    @property
    def grid(self) -> Array:
        return self.values.array.reshape(len(self.y), len(self.x))


@dataclass(frozen=True)
class Source:
    """A kind of response. `fields` are those of `DesignCheck` that shape it."""

    label: str
    fields: tuple[str, ...]


_SCATTER, _WAVES = ("scatter", "scatter_about"), ("spectrum", "gamma", "storm_hours")
# The ways to give the headings. The first that is set counts, and with none they are all alike.
HEADING_FIELDS = ("bow", "weathervane", "heading_degrees", "heading_weights")
SOURCES = {
    "formula": Source("Formula", ("formula", *_SCATTER)),
    "table": Source("Table", ("table", *_SCATTER)),
    "rao": Source("RAO", (*HEADING_FIELDS, "spreading", *_WAVES)),
    "resonator": Source("Resonator", ("natural_period", "damping", *_WAVES)),
    "wave-height": Source("Wave height", ("depth", *_WAVES)),
    "crest": Source("Wave crest", ("depth", *_WAVES)),
}
SOURCE = Choice(
    "Response from",
    "A formula in the site's symbols, a table from your own analysis, a transfer function, a "
    "resonator, or the single waves themselves.",
    lambda: {key: source.label for key, source in SOURCES.items()},
)
FORMULA = Text(
    "Formula",
    "The response in the site's symbols, such as 2*Hs/(1+0.007*(T-30)^2).",
    longest=MAX_FORMULA_LENGTH,
)
RESPONSE_NAME = Text("Response name", "What the response is, such as roll angle.", True, 60)
RESPONSE_UNIT = Text("Unit", "The unit of the response and the capacity.", longest=40)
CAPACITY = Number(
    "Capacity",
    "The structure fails where the response is larger than this.",
    low=-1e100,
    high=1e100,
    blank="not given",
)
CHECK_SAMPLES = Number(
    "Samples",
    "The number of simulated storms, for a conditional extremes site.",
    low=1000,
    high=5_000_000,
    integer=True,
    blank="automatic",
)
SCATTER = Number(
    "Short-term scatter",
    "The coefficient of variation of a sea state's largest response, which is then Gumbel: 0.1 "
    "for 10%.",
    low=0,
    high=1,
    blank="none",
)
SCATTER_ABOUT = Choice(
    "The response is the",
    "Which value of a sea state's largest response the formula or the table gives.",
    lambda: {"mean": "Mean", "median": "Median", "mode": "Most probable value"},
)
HEADING = Number(
    "Heading",
    "The waves' heading in degrees, as the RAO counts it. Without it, all headings are used.",
    unit="°",
    low=-360,
    high=360,
    blank="all headings",
)
BOW = Number(
    "Bow bearing",
    "The compass bearing of the structure's x axis, in degrees clockwise from north. The waves "
    "then come from where they do in the site's record.",
    unit="°",
    low=-360,
    high=360,
    blank="not moored",
    step=1,
)
WEATHERVANE = Number(
    "Heading spread",
    "For a structure that turns its bow to the waves: the standard deviation of their heading "
    "about head seas, in degrees.",
    unit="°",
    low=0,
    high=90,
    blank="does not weathervane",
    step=0.5,
)
HEADING_WEIGHT = Number("Weight", "How often a heading comes, in any unit.", low=0, high=1e12)
SPREADING = Number(
    "Spreading",
    "The power n of a cos^n spreading over 90° to either side. Without it, or with 0, the waves "
    "are long-crested.",
    low=0,
    high=1000,
    blank="long-crested",
)
NATURAL_PERIOD = Number(
    "Natural period", "The resonator's undamped period in seconds.", unit="s", low=0.5, high=300
)
DAMPING = Number("Damping", "The share of critical damping: 0.05 for 5%.", low=1e-4, high=1)
OWN_DEPTH = dataclasses.replace(
    WATER_DEPTH, label="Own depth", help="In place of the site's water depth.", blank="the site's"
)
USUAL_STORM_HOURS = 3.0
STORM_HOURS = Number(
    "Storm length",
    "For a model of storm peaks: the hours for which each storm stays at its peak. Without it, "
    f"storms take their course from the record, or else last {USUAL_STORM_HOURS:g} h.",
    unit="h",
    low=0.1,
    high=1000,
    blank="as in the record",
)


class DesignCheck(Frozen, frozen=True, kw_only=True):
    """The formula is kept as typed, mistakes included; it is parsed when the check is run.

    An RAO is a value of its own, handed over beside the check. `heading_weights` are pairs of a
    heading and its weight.
    """

    source: Annotated[str, SOURCE] = "formula"
    formula: Annotated[str, FORMULA] = ""
    table: ResponseTable | None = None
    name: Annotated[str, RESPONSE_NAME] = "Response"
    unit: Annotated[str, RESPONSE_UNIT] = ""
    capacity: Annotated[float | None, CAPACITY] = None
    level: Level = Level(years=25.0)
    samples: Annotated[int | None, CHECK_SAMPLES] = None
    seed: Annotated[int, SEED] = 1
    scatter: Annotated[float | None, SCATTER] = None
    scatter_about: Annotated[str, SCATTER_ABOUT] = "mean"
    spectrum: Annotated[str, OWN_SPECTRUM] = ""
    gamma: Annotated[float | None, OWN_GAMMA] = None
    spreading: Annotated[float | None, SPREADING] = None
    bow: Annotated[float | None, BOW] = None
    weathervane: Annotated[float | None, WEATHERVANE] = None
    heading_degrees: Annotated[float | None, HEADING] = None
    heading_weights: tuple[tuple[float, float], ...] = ()
    natural_period: Annotated[float, NATURAL_PERIOD] = 10.0
    damping: Annotated[float, DAMPING] = 0.05
    depth: Annotated[float | None, OWN_DEPTH] = None
    storm_hours: Annotated[float | None, STORM_HOURS] = None

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.scatter and self.scatter < 1e-3:
            raise InputError("the short-term scatter must be 0, or at least 0.001", "scatter")
        if len(self.heading_weights) > MAX_HEADINGS:
            raise InputError(f"at most {MAX_HEADINGS:,} headings have a weight", "heading_weights")
        for heading, weight in self.heading_weights:
            check(HEADING, heading, "heading_weights")
            check(HEADING_WEIGHT, weight, "heading_weights")
        if self.heading_weights and not any(weight for _, weight in self.heading_weights):
            raise InputError("at least one heading needs a weight above 0", "heading_weights")
        if (
            len(given := [name for name in HEADING_FIELDS[:3] if getattr(self, name) is not None])
            > 1
        ):
            raise InputError("give only one of a bow bearing, a spread and a heading", given[1])

    @property
    def headings_by(self) -> str:
        """The one of `HEADING_FIELDS` that counts."""
        *angles, weights = HEADING_FIELDS
        return next((name for name in angles if getattr(self, name) is not None), weights)

    @property
    def has_all_headings(self) -> bool:
        """Whether they are all equally likely."""
        return self.headings_by == "heading_weights" and not self.heading_weights

    @property
    def is_moored(self) -> bool:
        """Whether it meets the waves by the directions of the site's record."""
        return self.source == "rao" and self.bow is not None

    @property
    def in_waves(self) -> bool:
        """Whether the response comes from a wave spectrum."""
        return "spectrum" in SOURCES[self.source].fields

    @property
    def varies(self) -> bool:
        """Whether the response varies within a sea state."""
        return self.in_waves or bool(self.scatter)

    def active_fields(self, site: AnySite) -> tuple[str, ...]:
        """The fields that shape the response at this site, for a form to show."""
        spectrum, _ = site.spectrum_with(self.spectrum, self.gamma)
        converts = spectrum == "torsethaugen" and site.period_kind != "Tp"
        idle = {
            "scatter_about": not self.scatter,
            "gamma": bool(SPECTRA[spectrum].gammas) and not converts,
            **{name: name != self.headings_by for name in HEADING_FIELDS},
            "depth": self.depth is None,
            "storm_hours": site.event != "storm",
        }
        sampled = not (site.transform if self.in_waves else site.formulas)
        fields = (*SOURCES[self.source].fields, *(("samples", "seed") if sampled else ()))
        return tuple(name for name in fields if not idle.get(name))

    @property
    def has_response(self) -> bool:
        if self.in_waves:
            return True
        return self.table is not None if self.source == "table" else bool(self.formula.strip())

    @property
    def is_complete(self) -> bool:
        return self.has_response and self.capacity is not None

    @property
    def heading(self) -> str:
        return f"{self.name} ({self.unit})" if self.unit else self.name
