"""Load cases: sea states, multiplied by headings, misalignments and seeds."""

import dataclasses
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import product
from typing import Annotated, Any

import numpy as np

from core.arrays import Array
from core.design.settings import USUAL_STORM_HOURS
from core.design.sn_curve import SLOPE
from core.design.turbine import KINDS, Hub, TurbineTables
from core.errors import InputError
from core.frozen import Frozen
from core.models.depth import depth_notes
from core.models.interface import AnySite
from core.models.spectra import SPECTRA, spectrum_text
from core.notes import Note, ranked
from core.parameters import Choice, Number, Text, parse_numbers
from core.response import single_waves
from core.response.directions import signed
from core.response.periods import convert, period_notes, waves_of
from core.tables import Table

MAX_CASES = 5000

HEADINGS = Text(
    "Headings",
    "Where the waves travel to, in degrees anticlockwise from the model's x axis, with spaces "
    "between them. They are not compass directions. Without any, the cases follow the site's "
    "ticked checks, or else have 0°.",
    longest=1000,
)
TURBINE = Choice(
    "Sea states",
    "Which sea states the cases are of. A turbine's are in bins of the wind at its hub.",
    lambda: {"none": "The design contour's"} | {k: f"Turbine: {k}" for k in (*KINDS, "fatigue")},
)
LUMPING_SLOPE = dataclasses.replace(
    SLOPE, help="The sea states for fatigue keep the damage by an S-N curve with this slope."
)
MISALIGNMENTS = Text(
    "Misalignments",
    "How far the waves are turned from the wind, in degrees anticlockwise, with spaces between "
    "them. The wind keeps the heading.",
    required=True,
    longest=1000,
)
SEEDS = Number(
    "Seeds",
    f"How many random seas for each sea state and heading. There are at most {MAX_CASES:,} cases.",
    low=1,
    high=MAX_CASES,
    integer=True,
)
FIRST_SEED = Number(
    "First seed", "The others count up from it.", low=1, high=2_000_000_000, integer=True
)
HOURS = Number(
    "Duration",
    "How long each case lasts. Without it, the site's sea state, or 3 h for storm peaks.",
    unit="h",
    low=0.1,
    high=1000,
    blank="the site's",
)
BUILD_UP = Number("Build-up", "Simulated before the case's duration starts.", "s", 1, 10_000)
BASE_MODEL = Text(
    "OrcaFlex base model", "Its file, as seen from the folder of the cases.", longest=1000
)
WAVE_TRAIN = Text("OrcaFlex wave train", "The name of the base model's wave train.", required=True)
SEA_STATE_FILE = Text(
    "SeaState file", "Your OpenFAST model's, which is copied for each case.", longest=1000
)
INFLOW_FILE = Text(
    "InflowWind file", "Your OpenFAST model's, which is copied for each case.", longest=1000
)
_GUMBEL = np.linspace(-4, 20, 241)
_COLUMNS = {
    "name": "Case",
    "state": "Sea state",
    "hs": "Hs (m)",
    "tp": "Tp (s)",
    "tz": "Tz (s)",
    "gamma": "Gamma",
    "hours": "Duration (h)",
    "highest_wave": "Expected highest wave (m)",
    "heading": "Heading (deg, towards, anticlockwise from x)",
    "seed": "Seed",
    "wind": "Wind speed (m/s)",
    "wind_height": "Wind height (m)",
    "wind_heading": "Wind heading (deg)",
    "misalignment": "Misalignment (deg)",
    "share": "Share of the time (%)",
    "yearly_hours": "Hours a year",
    "origin": "Origin",
}


class CaseSettings(Frozen, frozen=True, kw_only=True):
    """The fields from `build_up` on concern only some exports, each of which names its own."""

    turbine: Annotated[str, TURBINE] = "none"
    headings: Annotated[str, HEADINGS] = ""
    misalignments: Annotated[str, MISALIGNMENTS] = "0"
    seeds: Annotated[int, SEEDS] = 1
    first_seed: Annotated[int, FIRST_SEED] = 1
    hours: Annotated[float | None, HOURS] = None
    slope: Annotated[float, LUMPING_SLOPE] = 4.0
    build_up: Annotated[float, BUILD_UP] = 100.0
    base_model: Annotated[str, BASE_MODEL] = ""
    wave_train: Annotated[str, WAVE_TRAIN] = "Wave1"
    seastate_file: Annotated[str, SEA_STATE_FILE] = ""
    inflow_file: Annotated[str, INFLOW_FILE] = ""

    def __post_init__(self) -> None:
        super().__post_init__()
        _ = self.angles, self.turns

    @property
    def follows_checks(self) -> bool:
        return not self.headings.strip()

    @property
    def angles(self) -> list[float]:
        """The headings from 0 up to 360, each once."""
        return _angles(self.headings.strip() or "0", "heading")

    @property
    def turns(self) -> list[float]:
        """The misalignments above -180 and up to 180, each once."""
        return [round(signed(each), 6) for each in _angles(self.misalignments, "misalignment")]


def _around(degrees: float) -> float:
    return round(degrees % 360, 6) % 360


def _angles(text: str, name: str) -> list[float]:
    try:
        angles = parse_numbers(text)
    except InputError as error:
        raise InputError(str(error), f"{name}s") from error
    if not angles:
        raise InputError(f"give at least one {name}", f"{name}s")
    if any(abs(each) > 360 for each in angles):
        raise InputError(f"a {name} must be from -360 to 360 degrees", f"{name}s")
    return list(dict.fromkeys(map(_around, angles)))


@dataclass(frozen=True)
class SeaState:
    """In metres, seconds and m/s. `share` is its wind bin's, in per cent of the time.

    With `headings` or a misalignment, `turn`, of its own, it does not take those of the settings.
    Its cases share its `yearly_hours`.
    """

    hs: float
    period: float
    wind: float | None = None
    share: float | None = None
    headings: tuple[float, ...] = ()
    origin: str | None = None
    turn: float | None = None
    yearly_hours: float | None = None


@dataclass(frozen=True)
class LoadCase:
    """`name` is safe as a file's. `state` numbers the sea states that were given, from 1.

    `heading` is the waves', which is the wind's plus the `misalignment`.
    """

    name: str
    state: int
    hs: float
    tp: float
    tz: float
    gamma: float
    hours: float
    highest_wave: float
    heading: float
    seed: int
    wind: float | None = None
    wind_height: float | None = None
    wind_heading: float | None = None
    misalignment: float | None = None
    share: float | None = None
    origin: str | None = None
    yearly_hours: float | None = None


@dataclass(frozen=True, eq=False)
class LoadCases:
    """The winds are those at the `hub`. `turbine` has all of a turbine's sea states, if any."""

    site: AnySite
    hub: Hub | None
    turbine: TurbineTables | None
    cases: tuple[LoadCase, ...]
    table: Table
    basis: tuple[str, ...]
    notes: tuple[Note, ...]


@dataclass(frozen=True)
class Exported:
    """`files` go by safe names. `notes` say what is left for the user to do or check."""

    files: dict[str, bytes]
    notes: tuple[Note, ...] = ()


def _expected_highest(heights: Array, waves: Array) -> Array:
    """The mean of the largest of so many waves."""
    law = single_waves.heights(heights, waves)
    levels = [law.level(-each) for each in _GUMBEL.tolist()]
    return np.average(levels, axis=0, weights=np.exp(-_GUMBEL - np.exp(-_GUMBEL)))


def _usable(states: Sequence[SeaState]) -> tuple[list[int], list[str]]:
    """The numbers of the sea states that have waves, and a warning about the others."""
    for number, each in enumerate(states, 1):
        if not np.all(np.abs([each.hs, each.period, each.wind or 0]) < 1e4) or (each.wind or 0) < 0:
            raise InputError(f"sea state {number} has no possible height, period or wind speed")
    kept = [n for n, each in enumerate(states) if each.hs > 0 and each.period > 0]
    if not kept:
        raise InputError("there is no sea state with a height and a period above 0")
    left = len(states) - len(kept)
    text = f"Sea states left out, as their height or period is not above 0: {left}."
    return kept, [text] if left else []


def periods_as(wanted: str, site: AnySite, hs: Array, periods: Array) -> Array:
    """From the site's kind of period, at heights in metres."""
    return convert(hs, periods, waves_of(site)[1], wanted, *site.one_peak)


def _name(state: str, heading: float, turn: float, seed: int) -> str:
    def written(angle: float) -> str:
        return f"{angle:010.6f}".rstrip("0").rstrip(".")

    turned = f"_mis{written(_around(turn))}" if turn else ""
    return f"sea{state}_dir{written(heading)}{turned}_seed{seed}"


def _basis(site: AnySite, hours: float, hub: Hub | None) -> Iterator[str]:
    how = spectrum_text(*site.one_peak)
    yield f"The sea states give {waves_of(site)[1]}. Other periods follow from {how}."
    yield (
        f"The expected highest wave is the mean of the largest in {hours:g} h, after Forristall "
        "(1978). It is not the return value of single waves, which is usually higher."
    )
    yield (
        "A heading is where the waves travel to, anticlockwise from the model's x axis. Every "
        "sea state and heading has the same seeds."
    )
    if hub:
        yield hub.text
        yield "The waves' heading is the wind's, plus any misalignment."


def load_cases(
    site: AnySite, states: Sequence[SeaState], settings: CaseSettings, hub: Hub | None = None
) -> LoadCases:
    """The states have the site's kind of period, and any wind is that at the `hub`."""
    state_hours = USUAL_STORM_HOURS if site.event == "storm" else site.state_hours
    (kept, notes), hours = _usable(states), settings.hours or state_hours
    angles = {
        n: [*dict.fromkeys(map(_around, states[n].headings))] or settings.angles for n in kept
    }
    turns = settings.turns if hub else [0.0]
    if is_turned := any(each.turn is not None for each in states):
        turns = [0.0]
    if turns != settings.turns:
        why = "their own misalignments" if is_turned else "no wind"
        notes.append(f"The sea states have {why}, so the misalignments are left out.")
    if (count := sum(map(len, angles.values())) * len(turns) * settings.seeds) > MAX_CASES:
        most = max(map(len, angles.values()))
        turned = f", {len(turns)} misalignments" if turns[1:] else ""
        raise InputError(
            f"{len(kept)} sea states, {most} headings{turned} and {settings.seeds} seeds "
            f"make {count:,} cases, and the limit is {MAX_CASES:,}",
            "seeds",
        )
    hs, periods = np.array([(states[n].hs, states[n].period) for n in kept], float).T
    tp, tz = (periods_as(wanted, site, hs, periods) for wanted in ("Tp", "Tz"))
    gamma = SPECTRA[site.one_peak[0]].peaks(hs, tp, site.gamma)[0].gamma
    highest = _expected_highest(hs, 3600 * hours / tz)
    numbers = np.column_stack([hs, tp, tz, gamma, np.full(len(hs), hours), highest]).tolist()
    seeds = range(settings.first_seed, settings.first_seed + settings.seeds)

    def case(row: list[float], n: int, angle: float, turn: float, seed: int) -> LoadCase:
        state, count = states[n], len(angles[n]) * len(turns) * len(seeds)
        heading = _around(angle + (turn := state.turn or turn))
        name = _name(f"{n + 1:0{len(str(len(states)))}}", heading, turn, seed)
        wind = (state.wind, hub.wind.height, angle, turn) if hub else ()
        values: tuple[Any, ...] = (*row, heading, seed, *wind)
        return dataclasses.replace(
            LoadCase(name, n + 1, *values),
            share=state.share,
            origin=state.origin,
            yearly_hours=state.yearly_hours and state.yearly_hours / count,
        )

    cases = tuple(
        case(row, n, *rest)
        for row, n in zip(numbers, kept, strict=True)
        for rest in product(angles[n], turns, seeds)
    )
    used = [name for name in _COLUMNS if any(getattr(each, name) is not None for each in cases)]
    if not (is_turned or any(turns)):
        used = [name for name in used if name not in ("wind_heading", "misalignment")]
    rows = [tuple(getattr(each, name) for name in used) for each in cases]
    if site.spectrum == "torsethaugen":
        notes.append(
            f"A load case has one spectral peak, so these have {spectrum_text(*site.one_peak)} in "
            "place of the site's Torsethaugen spectrum."
        )
    if hours < state_hours and not cases[0].yearly_hours:
        notes.append(
            f"The cases last {hours:g} h, but the sea states {state_hours:g} h, so a case's "
            "largest response is lower than its sea state's."
        )
    notes += [*period_notes(site), *depth_notes(site.water_depth, hs.max(), highest.max())]
    table, basis = Table(tuple(_COLUMNS[name] for name in used), rows), _basis(site, hours, hub)
    return LoadCases(site, hub, None, cases, table, tuple(basis), tuple(ranked(notes)))
