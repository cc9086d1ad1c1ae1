"""Nemoh's RAO.tec, or RAO.dat: for each heading, rows of a frequency, amplitudes and then phases.

Its titles name one body's six motions whatever the columns hold. Rotations are in degrees.
"""

import re

import numpy as np

from core.errors import InputError
from core.raos.listed import MOTIONS, Curve, Listed, fortran_numbers, motion_unit
from core.raos.rao import MAX_RESPONSES, check_size
from core.records.limits import check_limit

_ABSCISSAS = {"rad/s": "rad/s", "hz": "hz", "s": "period"}
_SYMBOLS = ("x", "y", "z", "phi", "theta", "psi")
_HEADING = re.compile(r"beta *= *([-+.\d]*)[ (]*(deg|rad)?", re.IGNORECASE)
_COUNT = re.compile(r"(?:\bI|Number of \w+) *= *(\d{1,9})", re.IGNORECASE)


def is_nemoh(text: str) -> bool:
    return bool(re.search(r"(?i)VARIABLES *=[^|]{0,80}\|(X|Y|Z|phi|theta|psi)\|", text[:2000]))


def _zones(text: str) -> tuple[list[tuple[float | None, list[list[float]]]], str | None]:
    """Each heading's rows, which end with their line's number; and the headings' unit."""
    zones: list[tuple[float | None, list[list[float]]]] = []
    counts, unit, width = [], None, 0
    for n, line in enumerate(text.split("\n"), 1):
        if "=" in line and (zone := _HEADING.search(line)):
            zones.append((float(fortran_numbers([zone[1]], n)[0]) if zone[1] else None, []))
            counts.append(int(count[1]) if (count := _COUNT.search(line)) else 0)
            unit = (zone[2] or "").lower() or None
            check_size(counts[-1], len(zones))
        elif zones and (words := line.split()) and words[0][0] != "#":
            width = width or len(words) | 1
            if len(words) != width or width < 3:
                raise InputError(f"line {n} has {len(words)} values, and needs {max(width, 3)}")
            zones[-1][1].append([*fortran_numbers(words[: 1 + width // 2], n), n])
            check_size(len(zones[-1][1]), 1)
    if not zones:
        raise InputError("it has no zone that states its heading, beta")
    for number, ((_, rows), wanted) in enumerate(zip(zones, counts, strict=True), 1):
        if not rows or len(rows) != (wanted or len(zones[0][1])):
            raise InputError(f"its zone {number} has {len(rows)} rows; it is cut short or damaged")
    return zones, unit


def decode_nemoh(text: str, name: str) -> tuple[Listed, ...]:
    zones, heading_unit = _zones(text)
    tables = [(heading, np.array(rows).T) for heading, rows in zones]
    count = len(tables[0][1]) - 2
    check_limit(count, MAX_RESPONSES, "responses")
    titles = text[:2000].lower().partition("variables")[2]
    stated = re.match(r"[^(|]*\(([^)]*)\)", titles)
    abscissa = _ABSCISSAS.get(stated[1]) if stated else None
    angle = "rad" if re.search(r"\|(phi|theta|psi)\| *\(rad", titles) else "deg"
    named, found = re.findall(rf"\|({'|'.join(_SYMBOLS)})\|", titles), []
    for column in range(count):
        label = motion = MOTIONS[column % 6]
        note = ""
        if len(named) == count:
            label = motion = MOTIONS[_SYMBOLS.index(named[column])]
        elif count % 6:
            label = motion = f"degree of freedom {column + 1}"
            note = "The file does not say which motions it has. They are in Nemoh.cal's order."
        elif count > 6:
            label = f"{motion}, body {column // 6 + 1}"
            note = "Each body is taken to have all six motions, in order; check that in Nemoh.cal."
        curves = tuple(Curve(each, own[0], own[1 + column], own[-1]) for each, own in tables)
        unit, notes = motion_unit(motion, angle), (note,) if note else ()
        found.append(Listed(label, unit, curves, abscissa, notes=notes, heading_unit=heading_unit))
    return tuple(found)
