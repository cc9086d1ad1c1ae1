"""AQWA's listing (.LIS): its tables of motion RAOs, by frequency and again by direction.

A row leaves out the direction, or the period and frequency, that it shares with the row above.
Rotations are in degrees for each of the listing's units of length, which only its gravity shows.
"""

import re
from dataclasses import replace

import numpy as np

from core.errors import InputError
from core.raos.listed import (
    BY_ENCOUNTER,
    MOTIONS,
    Listed,
    by_heading,
    fortran_numbers,
    motion_unit,
    unit_by_gravity,
)
from core.raos.rao import MAX_RESPONSES, METRES
from core.records.limits import check_limit

# For each heading and frequency: the six amplitudes, and the line.
_Points = dict[tuple[float, float], list[float]]

_TITLE = "R.A.O.S-VARIATION WITH WAVE"
_STRUCTURE = re.compile(r"S ?T ?R ?U ?C ?T ?U ?R ?E +(\d(?: ?\d){0,3})")
_WITHIN_TABLE = re.compile(r"[-\s]*$|1$|PERIOD +FREQ +DIR|\(SEC|\(WITH RESPECT|.*H Y D R O D Y N")
_NUMBER = r"[-+]?\d+\.?\d*(?:E[-+]?\d+)?"


def is_aqwa(text: str) -> bool:
    return _TITLE in text


def _point(words: list[str], n: int, before: list[float], shared: slice) -> list[float]:
    """The period, frequency and heading, and then amplitudes and phases."""
    row = fortran_numbers(words, n).tolist()
    if len(row) + len(before[shared]) == 15:
        row[shared.start : shared.start] = before[shared]
    if len(row) != 15:
        raise InputError(f"line {n} has {len(words)} numbers, which is no whole row of RAOs")
    if not abs(row[0] * row[1] - 2 * np.pi) <= 0.006 * row[1] + 0.0006 * row[0] + 0.005:
        raise InputError(f"line {n}: its period and its frequency do not agree")
    return row


def _tables(text: str) -> tuple[dict[tuple[int, bool], list[_Points]], int, bool]:
    """By structure, and whether by direction; how many structures; whether it ends in a table."""
    found: dict[tuple[int, bool], list[_Points]] = {}
    structure, most, reading, by_direction, at_nodes = 1, 1, False, False, False
    row: list[float] = []
    lines = [line.strip() for line in text.rstrip().split("\n")]
    for n, line in enumerate(lines, 1):
        if line.startswith(("*", "1 ")) and (banner := _STRUCTURE.search(line)):
            structure, at_nodes = int(banner[1].replace(" ", "")), False
            most = max(most, structure)
        if "U S E R - R E Q U E S T E D" in line:
            reading, at_nodes = False, True
        elif line.startswith(_TITLE) and not at_nodes:
            row = row if reading and by_direction == ("DIRECTION" in line) else []
            reading, by_direction = True, "DIRECTION" in line
        elif not reading:
            continue
        elif re.match(r"[-+]?\d*\.\d", line) or line.count(".") > 10:
            row = _point(line.split(), n, row, slice(0, 2) if by_direction else slice(2, 3))
            # The period has two decimals and the frequency three, so long waves go by the period.
            key = row[2] + 0.0, 2 * np.pi / row[0] if row[0] > 8 else row[1]
            sets = found.setdefault((structure, by_direction), [{}])
            if key in sets[-1] and sets[-1][key][:6] != row[3::2]:
                sets.append({})
            sets[-1][key] = [*row[3::2], n]
        elif "ENCOUNTER" in line and not row:
            raise InputError(BY_ENCOUNTER)
        elif n < len(lines) and not _WITHIN_TABLE.match(line):
            reading = False
    return found, most, reading


def _length_and_speed(text: str) -> tuple[str, float]:
    gravity = re.search(rf"ACCELERATION +DUE +TO +GRAVITY[ .]*= *({_NUMBER})", text)
    system = re.search(r"Unit System :.{0,60}?, (\w+) \[", text)
    length = unit_by_gravity(gravity[1]) if gravity else system[1] if system else ""
    cards = rf"FWDS(?: +\d+(?= +[-+\d]))? +({_NUMBER})", rf"FORWARD +SPEED[ .:=]+({_NUMBER})"
    speeds = {float(each) for card in cards for each in re.findall(card, text)} - {0}
    return length if length in METRES else "", max(speeds, key=abs, default=0.0)


def decode_aqwa(text: str, name: str) -> tuple[Listed, ...]:
    (tables, structures, is_open), (length, speed) = _tables(text), _length_and_speed(text)
    if not tables:
        raise InputError("it is AQWA's listing, but has no rows of motion RAOs")
    metres, notes = METRES.get(length, 1.0), []
    if is_open:
        notes.append("The listing ends within its RAOs, so it may be cut short.")
    if speed:
        notes.append(
            f"The listing has a forward speed, read as {speed * metres:.3g} m/s. Its RAOs are "
            "taken to be by wave frequency, not by encounter frequency; check that."
        )
    check_limit(6 * sum(map(len, tables.values())), 2 * MAX_RESPONSES, "tables of RAOs")
    found = []
    for structure in sorted({each for each, _ in tables}):
        sets = tables.get((structure, False)) or tables[structure, True]
        for number, points in enumerate(sets, 1):
            headings, frequencies, *columns, lines = np.array(
                [[*key, *values] for key, values in points.items()]
            ).T
            whole = len(set(headings)) * len(set(frequencies))
            if len(points) != max(whole, len(sets[0])):
                raise InputError(
                    f"the RAOs that end at line {lines.max():.0f} lack some frequencies or "
                    "directions; the listing is cut short or damaged"
                )
            owner = f", structure {structure}" * (structures > 1)
            owner += f", set {number}" * (len(sets) > 1)
            for motion, column in zip(MOTIONS, columns, strict=True):
                curves, unit = by_heading(headings, frequencies, column, lines), motion_unit(motion)
                one = Listed(motion + owner, unit, curves, "rad/s", speed=speed * metres)
                if unit == "deg":
                    one = replace(one, factor=1 / metres, divisor=None if length else "length_unit")
                found.append(replace(one, notes=tuple(notes)))
    return tuple(found)
