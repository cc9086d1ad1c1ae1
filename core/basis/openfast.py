"""Load cases as inputs to OpenFAST's SeaState and InflowWind.

Those files are read line by line, and their lines differ between versions. So the user's own are
copied, with a few values changed. Without them, only those lines are written.
"""

import math
import re
from collections.abc import Iterator
from itertools import count
from pathlib import Path

from core.basis.cases import CaseSettings, Exported, LoadCase, LoadCases
from core.errors import InputError
from core.models.depth import depth_notes
from core.notes import MINOR, Note, ranked
from core.reading_files import in_file, open_file, size_of
from core.response.directions import signed

_LARGEST_FILE = 50_000
_LOST_VARIANCE = 0.02
_LARGEST_GAMMA, _MOST_DIRECTIONS = 7.0, 10_000
_FFT_PRIMES = (2, 3, 5, 7, 11, 13, 17, 19, 23)
# Depths that differ by less are the same but for the tide.
_SAME_DEPTH = 0.1
_BELOW_LAST = 0.99
# The first two lines are a banner and the user's title.
_HEADER = re.compile(rb"(?:.*\n){2}")


def _signed(degrees: float) -> str:
    return f"{signed(degrees):.6f}"


def _is_smooth(number: int) -> bool:
    for prime in _FFT_PRIMES:
        while number % prime == 0:
            number //= prime
    return number == 1


def _directions(data: bytes) -> int | None:
    """How many a spread sea has: the file's own number, or the next that its FFT can share out."""
    wanted = _number(data, "WaveNDir")
    if not (_number(data, "WaveDirMod") and _number(data, "WaveDirRange") and wanted):
        return None
    if not 1 <= wanted <= _MOST_DIRECTIONS:
        raise InputError(f"WaveNDir must be from 1 to {_MOST_DIRECTIONS:,}", "seastate_file")
    return next(filter(_is_smooth, count(int(wanted) | 1, 2)))


def _spread_seconds(seconds: float, data: bytes, directions: int) -> float:
    """The least WaveTMax that gives each direction as many frequencies, or SeaState stops.

    It has one frequency for every two steps, and raises their number to a product of small primes.
    """
    if (step := _number(data, "WaveDT") or 0) < 1e-3:
        raise InputError("a spread sea needs a WaveDT of at least 0.001 s", "seastate_file")
    each = next(filter(_is_smooth, count(math.ceil(seconds / step / 2 / directions) + 1)))
    # Half a step short, as SeaState rounds the number of steps up.
    return (2 * each * directions - 0.5) * step


def _own_crests(data: bytes, cases: tuple[LoadCase, ...]) -> bool:
    """Whether each case needs a constrained wave of its own: SeaState stops at one below Hs."""
    is_too_low = (_number(data, "CrestHmax") or 0) <= max(case.hs for case in cases)
    return bool(_number(data, "ConstWaveMod")) and is_too_low


def _waves(case: LoadCase, settings: CaseSettings, data: bytes, own_crest: bool) -> dict[str, str]:
    if case.gamma > _LARGEST_GAMMA:
        raise InputError(
            f"OpenFAST takes a γ up to {_LARGEST_GAMMA:g}, and the site's is {case.gamma:g}",
            "gamma",
        )
    seconds = 3600 * case.hours + settings.build_up
    values = {
        "WaveMod": "2",
        "WaveTMax": f"{seconds:.3f}",
        "WaveHs": f"{case.hs:.6f}",
        "WaveTp": f"{case.tp:.6f}",
        "WavePkShp": f"{case.gamma:.6f}",
        "WaveDir": _signed(case.heading),
        "WaveSeed(1)": str(case.seed),
    }
    if directions := _directions(data):
        values["WaveTMax"] = f"{_spread_seconds(seconds, data, directions):.5f}"
        values["WaveNDir"] = str(directions)
    step, highest = _number(data, "WaveDT"), _number(data, "WvHiCOff")
    # With a constrained wave, SeaState stops if the very last frequency has any energy.
    if (
        _number(data, "ConstWaveMod")
        and step
        and highest
        and highest > _BELOW_LAST * math.pi / step
    ):
        values["WvHiCOff"] = f"{_BELOW_LAST * math.pi / step:.6f}"
    if own_crest:
        values["CrestHmax"] = f"{max(case.highest_wave, 1.01 * case.hs):.6f}"
    return values


def _wind(case: LoadCase) -> dict[str, str]:
    if case.wind_height is None:
        raise InputError("give the height at which the site's wind speeds hold", "wind_height")
    return {
        "WindType": "1",
        # The wind's angle turns towards -y, and the waves' towards +y.
        "PropagationDir": _signed(-(case.wind_heading or 0)),
        "HWindSpeed": f"{case.wind:.6f}",
        "RefHt": f"{case.wind_height:.3f}",
    }


def _read(name: str, field: str) -> bytes | None:
    if not name.strip():
        return None
    try:
        with in_file(name), open_file(Path(name.strip())) as file:
            if size_of(file) > _LARGEST_FILE:
                raise InputError(f"it is larger than the limit of {_LARGEST_FILE:,} bytes")
            return file.read()
    except InputError as error:
        raise InputError(str(error), field) from error


def _find(data: bytes, key: str) -> re.Match[bytes] | None:
    """The value that stands before this name."""
    header = _HEADER.match(data)
    line = re.compile(rb"(?im)^[ \t]*([^\s!#%]\S*)[ \t]+" + re.escape(key.encode()) + rb"(?!\S)")
    return line.search(data, header.end()) if header else None


def _file(
    case: LoadCase, module: str, values: dict[str, str], data: bytes | None, field: str
) -> tuple[str, bytes]:
    if data is None:
        lines = "".join(f"{value:>14}   {key}\n" for key, value in values.items())
        return f"{case.name}_{module}_lines.txt", lines.encode()
    for key, value in values.items():
        if not (found := _find(data, key)):
            raise InputError(
                f"the {module} file has no line for {key}; is it the right one?", field
            )
        data = data[: found.start(1)] + value.encode() + data[found.end(1) :]
    return f"{case.name}_{module}.dat", data


def _number(data: bytes, key: str) -> float | None:
    """None for "default" too. Fortran may write the exponent with a D."""
    try:
        found = _find(data, key)
        value = float(found[1].lower().replace(b"d", b"e").strip(b"\"',")) if found else None
    except ValueError:
        return None
    return value if value is not None and math.isfinite(value) else None


def _cut_off_notes(data: bytes, cases: tuple[LoadCase, ...]) -> Iterator[str]:
    low, high = _number(data, "WvLowCOff") or 0, _number(data, "WvHiCOff") or math.inf
    if step := _number(data, "WaveDT"):
        high = min(high, math.pi / step)

    def below(frequency: float, case: LoadCase) -> float:
        """The share of a Pierson-Moskowitz spectrum's variance."""
        return math.exp(-1.25 * (2 * math.pi / case.tp / max(frequency, 1e-9)) ** 4)

    lost = max(1 - below(high, case) + below(low, case) for case in cases)
    if lost > _LOST_VARIANCE:
        yield (
            f"The SeaState file keeps only waves from {low:.3g} to {high:.3g} rad/s, which cuts "
            f"off roughly {lost:.0%} of the energy in some cases. Check WvLowCOff, WvHiCOff and "
            "WaveDT."
        )


def _depth_notes(data: bytes, found: LoadCases) -> Iterator[str]:
    if (depth := _number(data, "WtrDpth")) is None:
        yield Note("The SeaState file gives no WtrDpth, so its depth is not checked.", MINOR)
        return
    depth, own = depth + (_number(data, "MSL2SWL") or 0), found.site.water_depth
    hs, wave = max(case.hs for case in found.cases), max(case.highest_wave for case in found.cases)
    yield from depth_notes(depth, hs, wave, water=" (the SeaState file's WtrDpth)")
    if own and abs(depth / own - 1) > _SAME_DEPTH:
        yield f"The SeaState file's WtrDpth gives {depth:g} m of water, but the site has {own:g} m."


def _sea_notes(data: bytes, found: LoadCases, settings: CaseSettings) -> Iterator[str]:
    yield from _cut_off_notes(data, found.cases)
    yield from _depth_notes(data, found)
    if directions := _directions(data):
        yield Note(
            f"The sea is spread over {directions} directions (WaveNDir). WaveTMax is a little "
            "longer than a case, so that they share its frequencies equally.",
            MINOR,
        )
    if _own_crests(data, found.cases):
        yield (
            "The SeaState file's constrained wave is lower than some cases' Hs, which OpenFAST "
            "refuses. So CrestHmax is each case's expected highest wave."
        )
    elif _number(data, "ConstWaveMod"):
        yield "The SeaState file has a constrained wave, which stays the same in every case."
    time = _number(data, "CrestTime") or 0
    if (
        _number(data, "ConstWaveMod")
        and not 0 <= time - settings.build_up <= 3600 * found.cases[0].hours
    ):
        yield (
            f"The constrained wave comes at {time:g} s (CrestTime), which is not within the case "
            f"after its build-up of {settings.build_up:g} s."
        )


def _wind_notes(data: bytes | None, found: LoadCases) -> Iterator[str]:
    top = max(found.cases, key=lambda case: case.wind or 0)
    speed, height = top.wind or 0, top.wind_height or 0
    yield Note(
        f"The wind is steady, and the cases' speeds hold at {height:g} m (RefHt). The nacelle's "
        "yaw stays as in your model; turbulence needs a TurbSim file.",
        MINOR,
    )
    shear, own = (_number(data or b"", key) for key in ("PLexp", "RefHt"))
    if shear is not None and own and own > 0 and abs(shear) <= 1 and own != height:
        yield (
            f"The InflowWind file had RefHt {own:g} m, and now has {height:g} m. By its shear "
            f"exponent of {shear:g}, the fastest case's {speed:.3g} m/s at {height:g} m is "
            f"{speed * (own / height) ** shear:.3g} m/s at {own:g} m. The hub has the cases' "
            f"speeds only if it is at {height:g} m."
        )


def openfast_files(found: LoadCases, settings: CaseSettings) -> Exported:
    cases, windy = found.cases, found.cases if found.hub else ()
    sea = _read(settings.seastate_file, "seastate_file")
    air = _read(settings.inflow_file, "inflow_file") if windy else None
    own_crest = _own_crests(sea or b"", cases)
    waves = (_waves(case, settings, sea or b"", own_crest) for case in cases)
    files = [
        _file(case, "SeaState", values, sea, "seastate_file")
        for case, values in zip(cases, waves, strict=True)
    ]
    files += [_file(case, "InflowWind", _wind(case), air, "inflow_file") for case in windy]
    notes = list(_sea_notes(sea, found, settings)) if sea else []
    for module, is_missing in (("SeaState", sea is None), ("InflowWind", windy and air is None)):
        if is_missing:
            notes.append(
                f"Only the lines to change are written. Name your {module} file for whole ones."
            )
    if windy:
        notes += _wind_notes(air, found)
    elif settings.inflow_file.strip():
        notes.append("The sea states have no wind, so no InflowWind file is written.")
    text = (
        f"In the .fst file, name each case's files and set TMax to "
        f"{3600 * cases[0].hours + settings.build_up:g} s."
    )
    return Exported(dict(files), tuple(ranked([*notes, Note(text, MINOR)])))
