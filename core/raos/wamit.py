"""WAMIT's .4: rows of period, heading, mode, modulus, phase, real part and imaginary part.

Translations are divided by the wave amplitude A, and rotations in radians by A / ULEN. The file
states neither ULEN nor whether its first column is a period (the setting IPEROUT).
Rows at -1 and 0 stand for the limits of the period, where WAMIT computes no motions. Which is which
depends on the settings, and neither has any waves.
"""

import re

import numpy as np

from core.errors import InputError
from core.raos.listed import MOTIONS, Listed, by_heading, fortran_numbers
from core.raos.rao import MAX_AMPLITUDES, MAX_RESPONSES
from core.records.limits import check_limit

_REAL = r"[-+]?\d*\.\d+(?:[eEdD]?[-+]\d+)?"
_ROW = re.compile(rf"^[ \t]*(?:{_REAL}[ \t]+){{2}}\d+(?:[ \t]+{_REAL}){{4}}[ \t]*$", re.MULTILINE)
_LIMIT = re.compile(r"(?:(?:-1|-?0)(?:\.0*+)?(?:[eEdD]\+0+)?|-0?\.10*[eEdD]\+0*1)")
_LIMITS = re.compile(rf"^(?:[ \t]*{_LIMIT.pattern}[ \t].*\n)++", re.MULTILINE)


def is_wamit(text: str) -> bool:
    limits = _LIMITS.search(text[:2000])
    if limits and (limits := _LIMITS.match(text, limits.start())):
        text = text[limits.end() : limits.end() + 2000]
    return bool(_ROW.search(text[:2000]))


def decode_wamit(text: str, name: str) -> tuple[Listed, ...]:
    # The exciting forces have the same columns, and another scale.
    if re.search(r"\.[23](sc|fk)?$", name) or re.search(r"Filename\s+\S+\.[23]", text[:300]):
        raise InputError("it holds WAMIT's exciting forces; the motions are in the .4 file")
    check_limit(text.count("\n"), MAX_AMPLITUDES, "lines")
    rows: list[list[float]] = []
    for line, words in enumerate(map(str.split, text.split("\n")), 1):
        if not words or words[0][0] == "#" or not (rows or re.fullmatch(_REAL, words[0])):
            continue
        if len(words) > 1 and _LIMIT.fullmatch(words[0]):
            continue
        if len(words) != 7:
            raise InputError(f"line {line} has {len(words)} values, and WAMIT's .4 file has 7")
        rows.append([*fortran_numbers(words[:4], line).tolist(), line])
    if not rows:
        raise InputError("it has no rows but those for zero and infinite period")
    abscissas, headings, modes, amplitudes, lines = np.array(rows).T
    if len(bad := lines[~((modes >= 1) & (modes <= MAX_RESPONSES) & (modes == modes.round()))]):
        raise InputError(f"line {bad[0]:.0f}: the mode must be from 1 to {MAX_RESPONSES:,}")
    found = []
    for mode in np.unique(modes).astype(int).tolist():
        own = modes == mode
        curves = by_heading(headings[own], abscissas[own], amplitudes[own], lines[own])
        if mode <= 3:
            found.append(Listed(MOTIONS[mode - 1], "m", curves, None))
        elif mode <= 6:
            found.append(
                Listed(MOTIONS[mode - 1], "deg", curves, None, 180 / np.pi, "length_scale")
            )
        else:
            note = (
                f"Mode {mode} is used as the file has it. If it is a rotation, the results are "
                "radians times WAMIT's length scale."
            )
            found.append(Listed(f"mode {mode}", "", curves, None, notes=(note,)))
    return tuple(found)
