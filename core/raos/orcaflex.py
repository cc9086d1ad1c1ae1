"""OrcaFlex's text data file: the displacement and load RAOs of each vessel type and draught."""

import re
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from core.arrays import Array
from core.errors import InputError
from core.raos.listed import MOTIONS, PER_SLOPE, Curve, Listed
from core.raos.rao import MAX_YAML_DEPTH, MAX_YAML_VALUES, METRES
from core.records.limits import check_limit

_ABSCISSAS = {"period (s)": "period", "frequency (rad/s)": "rad/s", "frequency (hz)": "hz"}
_SYSTEMS = {"si": ("m", "kN"), "us": ("ft", "kip")}
_ANGLES = {"degrees": "deg", "radians": "rad"}


def load_yaml(text: str) -> Any:
    """The base loader builds no object from a tag. The limits are checked before it builds any."""
    import yaml

    loader = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
    count = 0
    sizes: dict[str | None, int] = {}
    opened: list[tuple[str | None, int]] = []
    try:
        for event in yaml.parse(text, loader):
            if isinstance(event, yaml.AliasEvent):
                if event.anchor not in sizes:
                    raise InputError("an alias in it refers to itself or to nothing")
                count += sizes[event.anchor]
            elif isinstance(event, yaml.ScalarEvent):
                count, sizes[event.anchor] = count + 1, 1
            elif isinstance(event, yaml.CollectionStartEvent):
                opened.append((event.anchor, count))
                count += 1
                if len(opened) > MAX_YAML_DEPTH:
                    raise InputError(f"it is nested more than {MAX_YAML_DEPTH} levels deep")
            elif isinstance(event, yaml.CollectionEndEvent):
                anchor, start = opened.pop()
                sizes[anchor] = count - start
            check_limit(count, MAX_YAML_VALUES, "values, with its aliases expanded")
        return yaml.load(text, loader)
    except yaml.YAMLError as error:
        mark = getattr(error, "problem_mark", None)
        place = f" at line {mark.line + 1}" if mark else ""
        cause = getattr(error, "problem", None) or getattr(error, "reason", "")
        raise InputError(f"it is not valid YAML{place}: {cause}") from error


def is_orcaflex(text: str) -> bool:
    return bool(re.search(r"^%YAML|^(VesselTypes|General):|^[ \t]*Draughts:", text, re.MULTILINE))


def _mapping(value: Any) -> dict[str, Any]:
    return value if isinstance(value, dict) else {}


def _mappings(value: Any) -> list[dict[str, Any]]:
    return [each for each in value if isinstance(each, dict)] if isinstance(value, list) else []


def _text(owner: dict[str, Any], key: str) -> str:
    value = owner.get(key)
    return value.strip() if isinstance(value, str) and value != "~" else ""


def _table(entry: dict[str, Any], where: str) -> tuple[float, dict[str, Array]]:
    """One direction's heading and columns. The key of the rows names the columns."""
    key = next((key for key in entry if key.startswith("RAOPeriodOrFreq")), "")
    names = [name.strip() for name in key.split(",")]
    try:
        heading, rows = float(_text(entry, "RAODirection")), np.array(entry[key], float)
        if rows.ndim != 2:
            raise ValueError
        return heading, dict(zip(["abscissa", *names[1:]], rows.T, strict=True))
    except (KeyError, TypeError, ValueError) as error:
        raise InputError(
            f"{where}, direction {_text(entry, 'RAODirection')[:20] or 'not given'}: expected "
            "rows with a number for each of RAOPeriodOrFrequency, RAOSurgeAmp and so on"
        ) from error


def _reflected(curves: list[Curve], symmetry: str) -> tuple[Curve, ...]:
    for plane, mirror in (("xz", 360), ("yz", 180)):
        if plane in symmetry:
            taken = {(curve.heading or 0) % 360 for curve in curves}
            images = [replace(c, heading=(mirror - (c.heading or 0)) % 360) for c in curves]
            curves = curves + [image for image in images if image.heading not in taken]
    return tuple(curves)


def _responses(
    kind: dict[str, Any], raos: Any, is_load: bool, units: tuple[str, str], where: str
) -> Iterator[Listed]:
    tables = [_table(entry, where) for entry in _mappings(_mapping(raos).get("RAOs"))]
    (length, force), by = units, _text(kind, "RAOWaveUnit").lower()
    for number, motion in enumerate(MOTIONS):
        column, turns = f"RAO{motion.title()}Amp", number >= 3
        if not tables or any(column not in columns for _, columns in tables):
            continue
        curves = [Curve(heading, each["abscissa"], each[column]) for heading, each in tables]
        if is_load:
            unit = f"{force}.{length}" if turns and force and length else force
        else:
            unit = _ANGLES.get(_text(kind, "RAOResponseUnits").lower(), "") if turns else "m"
        scaled = is_load or turns
        unsaid = "The file has no RAOWaveUnit; the RAO is taken to be by wave amplitude."
        yield Listed(
            f"{motion} load" if is_load else motion,
            unit,
            _reflected(curves, _text(kind, "Symmetry").lower()),
            _ABSCISSAS.get(_text(kind, "WavesReferredToBy").lower()),
            1 / METRES[length] if scaled and length else 1.0,
            "length_unit" if scaled and not length else None,
            refusal=PER_SLOPE if turns and by not in ("", "amplitude") else "",
            notes=(unsaid,) if turns and not by else (),
        )


def _units(general: dict[str, Any]) -> tuple[str, str]:
    stated = _text(general, "LengthUnits"), _text(general, "ForceUnits")
    length, force = _SYSTEMS.get(_text(general, "UnitsSystem").lower(), stated)
    return length if length in METRES else "", force


def _scaling_notes(document: dict[str, Any], kind: dict[str, Any]) -> tuple[str, ...]:
    lengths = {
        _text(vessel, "Length")
        for vessel in _mappings(document.get("Vessels"))
        if _text(vessel, "VesselType") == _text(kind, "Name")
    }
    if lengths <= {"", _text(kind, "Length")}:
        return ()
    return (
        "A vessel in the file has another length than its type. OrcaFlex scales the RAO to that "
        "length; here the type's own RAO is used.",
    )


def decode_orcaflex(text: str, name: str) -> tuple[Listed, ...]:
    document = _mapping(load_yaml(text))
    units = _units(_mapping(document.get("General")))
    # A file that is included in a model may hold one type, with or without its name above it.
    kinds = _mappings(document.get("VesselTypes")) or _mappings([document, *document.values()])
    draughts = [(kind, each) for kind in kinds for each in _mappings(kind.get("Draughts"))]
    found = []
    for kind, draught in draughts:
        owner = f"{_text(kind, 'Name')[:100]} {_text(draught, 'Name')[:100]}".strip()
        notes = _scaling_notes(document, kind)
        for key in ("DisplacementRAOs", "LoadRAOs"):
            where = f"{owner} {key}".strip()
            for each in _responses(kind, draught.get(key), key == "LoadRAOs", units, where):
                label = f"{each.name}, {owner}" if len(draughts) > 1 else each.name
                found.append(replace(each, name=label, notes=each.notes + notes))
    if not found:
        raise InputError("it has no vessel type with displacement or load RAOs")
    return tuple(found)
