"""OrcaFlex's text data file: the displacement and load RAOs of each vessel type and draught."""

import re
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from core.arrays import Array
from core.errors import InputError
from core.raos.foreign import refuse_foreign
from core.raos.listed import MOTIONS, PER_SLOPE, Curve, Listed, motion_unit, unit_by_gravity
from core.raos.rao import MAX_RESPONSES, MAX_YAML_DEPTH, MAX_YAML_VALUES, METRES
from core.records.limits import check_limit

_ABSCISSAS = {"period (s)": "period", "frequency (rad/s)": "rad/s", "frequency (hz)": "hz"}
_SYSTEMS = {"si": ("m", "kN"), "us": ("ft", "kip")}
_ANGLES = {"degrees": "deg", "radians": "rad"}
# With circular symmetry: the motion along the waves, as its parts by the cosine and by the sine.
_TURNING = (("surge", "sway"), ("pitch", "roll"))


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


def _circular(
    heading: float, columns: dict[str, Array], motion: str
) -> tuple[list[Curve], tuple[str, ...]]:
    """Every 5°, from the one direction that is given; and a warning if that is not symmetric."""
    pair = next((pair for pair in _TURNING if motion in pair), (motion,))

    def share(name: str, degrees: float) -> float:
        turned = np.radians(degrees - 90 * pair.index(name))
        return round(abs(float(np.cos(turned))), 12) if len(pair) > 1 else 1.0

    known = [name for name in pair if _column(name) in columns]
    shares = np.array([share(name, heading) for name in known])
    if not shares.any():
        return [], ()
    given = np.array([columns[_column(name)] for name in known])
    along = shares @ given / (shares @ shares)
    curves = [
        Curve(float(each), columns["abscissa"], along, share=share(motion, each))
        for each in range(0, 360, 5)
    ]
    if np.abs(given - np.outer(shares, along)).max() <= 0.02 * given.max():
        return curves, ()
    return curves, (
        f"The file says that the body is circular, but its {' and '.join(known)} do not agree with "
        "that. Only the motion along the waves is used.",
    )


def _column(motion: str) -> str:
    return f"RAO{motion.title()}Amp"


def _responses(
    kind: dict[str, Any], raos: Any, is_load: bool, units: tuple[str, str], where: str
) -> Iterator[Listed]:
    tables = [_table(entry, where) for entry in _mappings(_mapping(raos).get("RAOs"))]
    (length, force), by = units, _text(kind, "RAOWaveUnit").lower()
    symmetry = _text(kind, "Symmetry").lower()
    for number, motion in enumerate(MOTIONS):
        column, turns = _column(motion), number >= 3
        curves: list[Curve] = []
        notes: tuple[str, ...] = ()
        if "circular" in symmetry and len(tables) == 1:
            with np.errstate(all="ignore"):
                curves, notes = _circular(*tables[0], motion)
        elif all(column in columns for _, columns in tables):
            curves = [Curve(heading, each["abscissa"], each[column]) for heading, each in tables]
            if "circular" in symmetry:
                notes = ("The file has several directions, so its circular symmetry is not used.",)
        if not curves:
            continue
        if is_load:
            unit = f"{force}.{length}" if turns and force and length else force
        else:
            unit = motion_unit(motion, _ANGLES.get(_text(kind, "RAOResponseUnits").lower(), ""))
        scaled = is_load or turns
        unsaid = "The file has no RAOWaveUnit; the RAO is taken to be by wave amplitude."
        yield Listed(
            f"{motion} load" if is_load else motion,
            unit,
            _reflected(curves, symmetry),
            _ABSCISSAS.get(_text(kind, "WavesReferredToBy").lower()),
            1 / METRES[length] if scaled and length else 1.0,
            "length_unit" if scaled and not length else None,
            refusal=PER_SLOPE if turns and by not in ("", "amplitude") else "",
            notes=(*notes, unsaid) if turns and not by else notes,
        )


def _units(general: dict[str, Any]) -> tuple[str, str]:
    stated = _text(general, "LengthUnits").lower(), _text(general, "ForceUnits")
    length, force = _SYSTEMS.get(_text(general, "UnitsSystem").lower(), stated)
    return length if length in METRES else unit_by_gravity(_text(general, "g")), force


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
        check_limit(len(found), MAX_RESPONSES, "responses")
    if not found:
        refuse_foreign(name, text)
        raise InputError("it has no vessel type with displacement or load RAOs")
    return tuple(found)
