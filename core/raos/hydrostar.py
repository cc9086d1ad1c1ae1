"""HydroStar's .rao: a row for each frequency, in blocks with a column for each heading.

The blocks are amplitudes and phases, amplitudes alone, or cosine and sine parts.
"""

import re
from dataclasses import replace

import numpy as np

from core.arrays import Array, Indices
from core.errors import InputError
from core.raos.listed import BY_ENCOUNTER, MOTIONS, Curve, Listed, fortran_numbers, per_metre
from core.raos.rao import MAX_AMPLITUDES, MAX_RESPONSES, check_size
from core.records.limits import check_limit

_LOADS = ("Fx", "Fy", "Fz", "Mx", "My", "Mz")
_ABSCISSAS = {r"w ?\(r(ad)?/s\)": "rad/s", r"t ?\(s\)": "period", r"f ?\(hz\)": "hz"}
_FORMS = tuple(
    rf"(?im)^#(?![ \t]*(?:project|user|file|endfile)).*?\b(?:{form})"
    for form in (r"amp\w{0,6} ?/ ?pha", r"cos ?/ ?sin|re(?:al)? ?/ ?im")
)
_DAMPING = re.compile(r"(?im)^#[ \t]*(?:LINPARVALUE|\w*DAMPING)[ \t:=]+([-+.\d]\S*)")
_REFUSED = {
    r"^#QTF|^#RAOTYPE.*DRIFT": "it holds HydroStar's second-order loads (QTFs or drift); use the "
    ".rao file of a motion or a first-order load",
    r"^#RAOTYPE.*(ADDED.?MASS|DAMPING)": "it holds added mass or damping; use the .rao file of a "
    "motion or a load",
    r"^#-+m": "it lists a load along the hull, not by frequency; export one section's RAO",
    r"^#-+we ?\(": BY_ENCOUNTER,
}


def is_hydrostar(text: str) -> bool:
    return bool(re.search(r"^[ \t]*#[ \t]*(NBHEADING|RAOTYPE)\b", text, re.MULTILINE))


def _stated(header: str, key: str) -> str:
    found = re.search(rf"^#[ \t]*{key}\b[ \t:]*(.*)", header, re.MULTILINE | re.IGNORECASE)
    return found[1].strip() if found else ""


def _first_number(header: str, key: str, default: float) -> float:
    words = _stated(header, key).split()
    try:
        return float(words[0]) if words else default
    except ValueError as error:
        raise InputError(f"its {key} is not a number: {words[0][:40]!r}") from error


def _name(header: str) -> str:
    kind, component = _stated(header, "RAOTYPE").upper(), _stated(header, "COMPONENT")
    component = component[0] if kind == "MOTION" and component in ("11", "22", "33") else component
    if component in tuple("123456") and (kind == "MOTION" or "LOAD" in kind):
        return (MOTIONS if kind == "MOTION" else _LOADS)[int(component) - 1]
    return kind.lower() or "response"


def _dampings(lines: list[tuple[int, str]], table: Array, places: Array) -> dict[str, Indices]:
    """The rows of each damping. Their values stand above each block, or all in the header."""
    marks = [
        (n, found[1]) for n, line in lines if line[0] == "#" and (found := _DAMPING.match(line))
    ]
    rows = np.arange(len(table))
    if len(marks) < 2:
        return {"": rows}
    check_limit(len(marks), MAX_RESPONSES, "responses")
    starts = np.searchsorted(places, [n for n, _ in marks])
    if not starts.any():
        starts = np.flatnonzero(table[:, 0] == table[0, 0])
    blocks = [block for block in np.split(rows, starts[1:]) if len(block)]
    names = [f", damping {fortran_numbers([value], n)[0]:.9g}" for n, value in marks]
    if len(set(names)) != len(blocks) or len(names) != len(blocks):
        raise InputError(
            f"it names {len(set(names))} different dampings, and has rows for {len(blocks)}"
        )
    return dict(zip(names, blocks, strict=True))


def decode_hydrostar(text: str, name: str) -> tuple[Listed, ...]:
    lines = [(n, line.strip()) for n, line in enumerate(text.split("\n"), 1) if line.strip()]
    header = "\n".join(line for _, line in lines if line[0] == "#")
    for pattern, problem in _REFUSED.items():
        if re.search(pattern, header, re.MULTILINE | re.IGNORECASE):
            raise InputError(problem)
    listing = {line: n for n, line in lines if re.match(r"#\s*HEADING\b", line)}
    if len(listing) != 1:
        raise InputError(f"it needs one #HEADING line, not {len(listing)}")
    if len(set(re.findall(r"(?m)^#[ \t]*COMPONENT\b.*", header))) > 1:
        raise InputError("it has several #COMPONENT lines; give each response a file of its own")
    headings = fortran_numbers(_stated(header, "HEADING").split(), *listing.values())
    count = len(headings)
    if not count or count != _first_number(header, "NBHEADING", count):
        raise InputError(f"its #HEADING line has {count} headings, unlike its #NBHEADING")
    body = [(n, line) for n, line in lines if line[0] != "#"]
    check_size(len(body) // max(len(_DAMPING.findall(header)), 1), count)
    check_limit(len(body), MAX_AMPLITUDES, "lines")
    if not body:
        raise InputError("it has no rows of numbers")
    polar, parts = (bool(re.search(form, header)) for form in _FORMS)
    rows = [fortran_numbers(line.split(), n) for n, line in body]
    width = 1 + count * (1 if len(rows[0]) == 1 + count and not parts else 2)
    for (n, _), row in zip(body, rows, strict=True):
        if len(row) != width:
            raise InputError(f"line {n} has {len(row)} numbers, and {count} headings need {width}")
    table, places = np.array(rows), np.array([n for n, _ in body], float)
    first, second = table[:, 1 : 1 + count], table[:, 1 + count :]
    amplitudes = np.hypot(first, second) if parts and not polar else first
    unsaid = second.size and polar == parts
    notes = []
    if parts and not polar and count > 1:
        notes.append(
            "The RAO's columns are read as every heading's cosine part, and then every heading's "
            "sine part. Check its plot against HydroStar's."
        )
    if mean := _first_number(header, "MEANVALUE", 0):
        notes.append(f"The RAO's mean value, {mean:g}, is left out: results are about the mean.")
    if not re.search(r"#\s*ENDFILE", text[text.rfind(body[-1][1]) :], re.IGNORECASE):
        notes.append("The RAO's file has no #ENDFILE line, so it may be cut short.")
    unit, factor, refusal = per_metre(_stated(header, "UNIT"))
    is_hams = _stated(header, "RAOTYPE") == "Motion"
    if is_hams and _stated(header, "COMPONENT") in ("44", "55", "66"):
        refusal = "it is from HAMS, which can write radians as deg/m; use HAMS's Motion.4 file"
    stated = (kind for key, kind in _ABSCISSAS.items() if re.search(f"(?im)^#-+{key}", header))
    abscissa, speed = next(stated, None), _first_number(header, "Forward speed", 0)
    response, found = _name(header), []
    for damping, own in _dampings(lines, table, places).items():
        across, at = table[own, 0], places[own]
        curves = tuple(
            Curve(heading, across, amplitudes[own, n], at, second[own, n] if unsaid else None)
            for n, heading in enumerate(headings.tolist())
        )
        listed = Listed(response + damping, unit, curves, abscissa, factor, speed=speed)
        found.append(replace(listed, refusal=refusal, notes=tuple(notes)))
    return tuple(found)
