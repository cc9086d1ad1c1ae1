"""Load cases: design sea states, multiplied by headings and seeds."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product
from typing import Annotated

import numpy as np

from core.arrays import Array
from core.design.turbine import turbine_unavailable
from core.errors import InputError
from core.frozen import Frozen
from core.models.interface import AnySite
from core.models.spectra import SPECTRA, spectrum_text
from core.notes import Note, ranked
from core.parameters import Number, Text, parse_numbers
from core.response import single_waves
from core.response.periods import convert, period_notes, waves_of
from core.tables import Table

MAX_CASES = 5000

HEADINGS = Text(
    "Headings",
    "Where the waves travel to, in degrees anticlockwise from the model's x axis, with spaces "
    "between them. They are not compass directions.",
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
WIND_HEIGHT = Number(
    "Wind height",
    "The height above the sea at which the wind speeds hold.",
    unit="m",
    low=1,
    high=1000,
    blank="not given",
)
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
STORM_HOURS = 3.0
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
}


class CaseSettings(Frozen, frozen=True, kw_only=True):
    """The fields from `build_up` on concern only some exports, each of which names its own."""

    headings: Annotated[str, HEADINGS] = "0"
    seeds: Annotated[int, SEEDS] = 1
    first_seed: Annotated[int, FIRST_SEED] = 1
    hours: Annotated[float | None, HOURS] = None
    build_up: Annotated[float, BUILD_UP] = 100.0
    wind_height: Annotated[float | None, WIND_HEIGHT] = None
    base_model: Annotated[str, BASE_MODEL] = ""
    wave_train: Annotated[str, WAVE_TRAIN] = "Wave1"
    seastate_file: Annotated[str, SEA_STATE_FILE] = ""
    inflow_file: Annotated[str, INFLOW_FILE] = ""

    def __post_init__(self) -> None:
        super().__post_init__()
        if not self.angles:
            raise InputError("give at least one heading", "headings")

    @property
    def angles(self) -> list[float]:
        """The headings from 0 up to 360, each once."""
        try:
            angles = parse_numbers(self.headings)
        except InputError as error:
            raise InputError(str(error), "headings") from error
        if any(abs(each) > 360 for each in angles):
            raise InputError("a heading must be from -360 to 360 degrees", "headings")
        return list(dict.fromkeys(round(each % 360, 6) % 360 for each in angles))


@dataclass(frozen=True)
class SeaState:
    """In metres, seconds and m/s."""

    hs: float
    period: float
    wind: float | None = None


@dataclass(frozen=True)
class LoadCase:
    """`name` is safe as a file's. `state` numbers the sea states that were given, from 1."""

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
    wind: float | None


@dataclass(frozen=True)
class LoadCases:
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


def load_cases(site: AnySite, states: Sequence[SeaState], settings: CaseSettings) -> LoadCases:
    """The states have the site's kind of period."""
    kind = waves_of(site)[1]
    state_hours = STORM_HOURS if site.event == "storm" else site.state_hours
    (kept, notes), angles, hours = _usable(states), settings.angles, settings.hours or state_hours
    if (count := len(kept) * len(angles) * settings.seeds) > MAX_CASES:
        raise InputError(
            f"{len(kept)} sea states, {len(angles)} headings and {settings.seeds} seeds make "
            f"{count:,} cases, and the limit is {MAX_CASES:,}",
            "seeds",
        )
    hs, periods = np.array([(states[n].hs, states[n].period) for n in kept], float).T
    how = site.spectrum, site.gamma
    if site.spectrum == "torsethaugen":
        how = "jonswap", site.gamma
        notes.append(
            f"A load case has one spectral peak, so these have {spectrum_text(*how)} in place of "
            "the site's Torsethaugen spectrum."
        )
    tp, tz = (convert(hs, periods, kind, wanted, *how) for wanted in ("Tp", "Tz"))
    gamma = SPECTRA[how[0]].peaks(hs, tp, site.gamma)[0].gamma
    highest = _expected_highest(hs, 3600 * hours / tz)
    seeds = range(settings.first_seed, settings.first_seed + settings.seeds)
    digits = len(str(len(states)))
    cases = tuple(
        LoadCase(
            f"sea{n + 1:0{digits}}_dir{angle:010.6f}".rstrip("0").rstrip(".") + f"_seed{seed}",
            n + 1,
            float(hs[k]),
            float(tp[k]),
            float(tz[k]),
            float(gamma[k]),
            hours,
            float(highest[k]),
            angle,
            seed,
            states[n].wind,
        )
        for (k, n), angle, seed in product(enumerate(kept), angles, seeds)
    )
    used = [name for name in _COLUMNS if any(getattr(case, name) is not None for case in cases)]
    rows = [tuple(getattr(case, name) for name in used) for case in cases]
    if hours < state_hours:
        notes.append(
            f"The cases last {hours:g} h, but the sea states {state_hours:g} h, so a case's "
            "largest response is lower than its sea state's."
        )
    basis = (
        f"The sea states give {kind}. Other periods follow from {spectrum_text(*how)}.",
        f"The expected highest wave is the mean of the largest in {hours:g} h, after Forristall "
        "(1978). It is not the return value of single waves, which is usually higher.",
        "A heading is where the waves travel to, anticlockwise from the model's x axis. Every "
        "heading has the same sea states and seeds.",
    )
    table = Table(tuple(_COLUMNS[name] for name in used), rows)
    return LoadCases(cases, table, basis, tuple(ranked([*notes, *period_notes(site)])))


def site_cases(site: AnySite, points: Array, settings: CaseSettings) -> LoadCases:
    """`points` have the columns x, y and any wind, in the site's units, as design sea states do."""
    if site.variables[2:] and (reason := turbine_unavailable(site)):
        raise InputError(f"there are no load cases: {reason}")
    metres, rows = waves_of(site)[0], np.reshape(points, (-1, len(site.variables))).tolist()
    # The flat faces of a convex surface can reach just below a calm.
    states = [SeaState(y * metres, x, max(*wind, 0.0) if wind else None) for x, y, *wind in rows]
    return load_cases(site, states, settings)
