"""A transfer function, as it is stored."""

from itertools import pairwise
from typing import Annotated

import numpy as np

from core.arrays import Array, Packed
from core.errors import InputError
from core.frozen import Frozen
from core.parameters import Choice, Number, Text
from core.records.limits import check_limit

MAX_BYTES = 50_000_000
MAX_FREQUENCIES = 20_000
MAX_HEADINGS = 1_000
MAX_AMPLITUDES = 2_000_000
MAX_RESPONSES = 2_000
# In a table: its cases, times its columns of amplitudes, times the columns that name a case.
MAX_CASES = 100_000
MAX_YAML_DEPTH = 32
# Counted with every alias expanded.
MAX_YAML_VALUES = 2_000_000
# In one variable, once it is unpacked.
MAX_NETCDF_VALUES = 10_000_000
_SPEED = Number("Forward speed", "Into the waves at a heading of 180°.", "m/s", -100, 100)
UNANSWERED = "as-stated"
ABSCISSAS = {"period": "Period (s)", "hz": "Frequency (Hz)", "rad/s": "Frequency (rad/s)"}
METRES = {"m": 1.0, "cm": 0.01, "mm": 0.001, "km": 1000.0, "ft": 0.3048, "in": 0.0254}
PAIRS = {"amplitude-phase": "Amplitude and phase", "real-imaginary": "Real and imaginary"}
HEADING_UNITS = {"deg": "Degrees", "rad": "Radians"}
_AS_STATED = {UNANSWERED: "As the file says"}

RESPONSE = Text("Response", "Which of the file's responses, such as heave.", longest=500)
ABSCISSA = Choice(
    "Waves given by",
    "Whether the RAO's file lists periods or frequencies.",
    lambda: _AS_STATED | ABSCISSAS,
)
LENGTH_SCALE = Number(
    "Length scale",
    "WAMIT's ULEN in metres, from the .gdf file. Rotations are scaled by it.",
    unit="m",
    low=1e-6,
    high=1e6,
    blank="not given",
)
LENGTH_UNIT = Choice(
    "Length unit",
    "The unit of wave amplitude in an OrcaFlex or AQWA file that does not state its units.",
    lambda: _AS_STATED | {unit: unit for unit in METRES},
)
PAIR = Choice(
    "Columns hold",
    "What the two blocks of columns are, in a HydroStar file that does not say.",
    lambda: _AS_STATED | PAIRS,
)
HEADING_UNIT = Choice(
    "Headings in",
    "The unit of the headings in the RAO's file. Elsewhere, headings are always in degrees.",
    lambda: _AS_STATED | HEADING_UNITS,
)


def check_size(frequencies: int, headings: int) -> None:
    check_limit(frequencies, MAX_FREQUENCIES, "frequencies")
    check_limit(headings, MAX_HEADINGS, "headings")
    check_limit(frequencies * headings, MAX_AMPLITUDES, "amplitudes")


class Rao(Frozen, frozen=True, kw_only=True):
    """One response's amplitude, in `unit` for each metre of wave amplitude.

    It is linear between its `frequencies` (rad/s), and zero outside them. `amplitudes` has a row
    for each of the `headings` (degrees, as the file counts them), or one row if none is stated.
    `notes` are the warnings from reading it.
    """

    name: Annotated[str, Text("Response name", "Such as roll.", True, 60)]
    unit: Annotated[str, Text("Unit", "The unit of the response.", longest=40)] = ""
    source: Annotated[str, Text("Source", "Where it came from.")] = ""
    frequencies: Packed
    headings: tuple[float, ...] = ()
    amplitudes: Packed
    speed: Annotated[float, _SPEED] = 0.0
    notes: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        super().__post_init__()
        frequencies, amplitudes = self.frequencies.array, self.amplitudes.array
        check_size(len(frequencies), len(self.headings))
        if len(frequencies) < 2:
            raise InputError("an RAO needs at least two frequencies")
        if not np.all((frequencies >= 0) & (frequencies < 1e6)):
            raise InputError("an RAO's frequencies must be numbers from 0 to 1e6 rad/s")
        if not np.all(np.diff(frequencies) > 0):
            raise InputError("an RAO's frequencies must rise, each once")
        ends = (-1e-300, *self.headings, 360)
        if not all(before < after for before, after in pairwise(ends)):
            raise InputError("an RAO's headings must rise from 0 to below 360, each once")
        if len(amplitudes) != len(frequencies) * max(len(self.headings), 1):
            raise InputError("an RAO needs one amplitude for each frequency and heading")
        if not np.all((amplitudes >= 0) & (amplitudes < 1e50)):
            raise InputError("an RAO's amplitudes must be numbers from 0 to 1e50")
        if not amplitudes.max() > 1e-50:
            raise InputError("the RAO is zero at every frequency")

    @property
    def summary(self) -> str:
        lowest, *_, highest = self.frequencies.array[self.frequencies.array > 0][[0, -1]]
        headings = f"{len(self.headings)} headings"
        if len(self.headings) < 2:
            headings = f"heading {self.headings[0]:g}°" if self.headings else "no stated heading"
        else:
            headings += f" from {self.headings[0]:g}° to {self.headings[-1]:g}°"
        periods = f"{2 * np.pi / highest:.3g} to {2 * np.pi / lowest:.3g} s"
        unit = f"In {self.unit} per m" if self.unit else "Per m, with no stated unit"
        return f"{unit}; {len(self.frequencies)} periods from {periods}; {headings}."

    @property
    def grid(self) -> Array:
        return self.amplitudes.array.reshape(-1, len(self.frequencies))


class RaoOptions(Frozen, frozen=True, kw_only=True):
    response: Annotated[str, RESPONSE] = ""
    abscissa: Annotated[str, ABSCISSA] = UNANSWERED
    length_scale: Annotated[float | None, LENGTH_SCALE] = None
    length_unit: Annotated[str, LENGTH_UNIT] = UNANSWERED
    pairs: Annotated[str, PAIR] = UNANSWERED
    heading_unit: Annotated[str, HEADING_UNIT] = UNANSWERED
