"""A plain table: a column of periods or frequencies, and columns of amplitudes.

Headings (of the waves) stand above the amplitudes' columns, or in a column of their own. Other
columns may say which motion, condition or part of a complex number each row is for.
"""

import re
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from core.arrays import Array, Indices
from core.errors import InputError
from core.raos.listed import BY_ENCOUNTER, Curve, Listed, by_heading, parts_of_pi, per_metre
from core.raos.rao import MAX_CASES
from core.raos.titles import (
    AMPLITUDE,
    DIRECTION,
    NO_AMPLITUDE,
    SETTING,
    abscissa_of,
    angle_unit,
    names_motion,
    part_of,
    response_of,
    titles_of,
    without_unit,
)
from core.records.formats.cells import Cells
from core.records.formats.registry import read_cells
from core.records.limits import check_limit

# A spreadsheet's errors start like comments.
_COMMENT = re.compile(r"^[ \t\"]*(?!#N/A|#[A-Z/0]+[!?])(?:[#%!]|//).*", re.MULTILINE)


def _split(line: str, count: int) -> list[str] | None:
    """A line of titles that may be a comment, or hold spaces within its titles."""
    line = line.strip().lstrip("#%!/ ")
    for separator in (r"\t", ";", r"\|", ",", r"\s{2,}", r"\s+(?![(\[\s])", r"\s+"):
        parts = [part.strip(' "') for part in re.split(separator, line.rstrip("\t;|, "))]
        if len(parts) == count:
            return parts
    return None


def _is_titles(cells: Cells, row: int, leading: int) -> bool:
    """Numbers among titles are headings: after the abscissa's title, or else round and rising."""
    if any(abscissa_of(cell) is not None for cell in cells.rows[row]):
        return True
    numbers = cells.numbers[row][np.isfinite(cells.numbers[row])]
    even = not (numbers % 0.5).any() or (len(numbers) > 2 and parts_of_pi(numbers) is not None)
    rising = len(numbers) > 1 and np.diff(numbers).min() > 0 and even
    return bool(rising and np.isnan(cells.numbers[row, leading]))


def _body(cells: Cells) -> tuple[int, list[int]]:
    """The first row of numbers, and the columns that have any."""
    numeric = np.isfinite(cells.numbers)
    rows = np.flatnonzero(numeric.sum(axis=1) >= 2)
    if len(rows) < 2:
        raise InputError(
            "it is not an RAO: expected a file of HydroStar, WAMIT, OrcaFlex, AQWA, Nemoh or "
            "Capytaine, or a table with a column of periods or frequencies and one of amplitudes"
        )
    columns = np.flatnonzero(numeric[rows].sum(axis=0) > len(rows) / 2).tolist()
    leading = columns[0] if columns else 0
    first = int(rows[np.argmax(numeric[rows, leading])])
    # A damaged first row is data all the same, and must not pass for titles.
    while first and numeric[first - 1].any() and not _is_titles(cells, first - 1, leading):
        first -= 1
    return first, np.flatnonzero(numeric[first:].any(axis=0)).tolist()


def _column(cells: Cells, first: int, column: int, what: str) -> Array:
    values = cells.numbers[first:, column]
    if len(bad := np.flatnonzero(np.isnan(values))):
        text = cells.rows[first + bad[0]][column]
        found = repr(text[:40]) if text else "an empty cell"
        raise InputError(f"line {cells.lines[first + bad[0]]}: expected {what}, not {found}")
    return values


def _with_moduli(cells: Cells) -> Cells:
    """A complex number, as Python, MATLAB or Excel writes it, counts as its modulus."""
    numbers = cells.numbers.copy()
    for row, column in np.argwhere(np.isnan(numbers)).tolist():
        if (text := cells.rows[row][column]).endswith(("j", "j)", "i")):
            with suppress(ValueError, OverflowError):
                value = complex(text.replace(" ", "").replace(",", ".").replace("i", "j"))
                numbers[row, column] = abs(value) if re.search(r"\d", text) else np.nan
    return replace(cells, numbers=numbers)


def _cells_and_titles(source: str | bytes) -> tuple[Cells, int, dict[int, str], dict[int, str]]:
    """The cells, the first row of numbers, and the titles of columns of numbers and of words."""
    cells = read_cells(_COMMENT.sub("", source).encode() if isinstance(source, str) else source)
    cells = _with_moduli(cells)
    first, columns = _body(cells)
    above: list[Sequence[str] | None] = list(cells.rows[:first])
    width = 1 + max(c for row in cells.rows[first:] for c, cell in enumerate(row) if cell)
    if isinstance(source, str):
        *lines, data = source.split("\n", cells.lines[first])[: cells.lines[first]]
        # Titles that were cut at spaces may not stand above their own columns.
        marks = {"\t", ";", "|", ","} & set(data)
        cut = dict(zip(cells.lines, cells.rows[:first], strict=False))
        above = [
            cut[n] if n in cut and marks & set(line) else _split(line, width)
            for n, line in enumerate(lines, 1)
        ]
    titles = titles_of([[row[c] for c in columns] for row in above if row], len(columns))
    numeric = dict(zip(columns, titles, strict=True))
    every = titles_of([row[:width] for row in above if row], width) if width > len(columns) else []
    return cells, first, numeric, {c: title for c, title in enumerate(every) if c not in numeric}


def _cases(
    rows: Sequence[Sequence[str]], titles: dict[int, str], repeats: bool
) -> tuple[list[int], dict[tuple[str, ...], list[int]]]:
    """The columns that say which motion or condition a row is for, and the rows of each case."""
    keys = []
    for column, title in titles.items():
        counts = Counter(row[column] for row in rows)
        named = SETTING.fullmatch(without_unit(title)) or all(map(names_motion, counts))
        if min(counts.values()) > 1 and (named or repeats or len(counts) == 1):
            keys.append(column)
    if not keys:
        return [], {(): list(range(len(rows)))}
    cases: dict[tuple[str, ...], list[int]] = {}
    for number, row in enumerate(rows):
        cases.setdefault(tuple(row[column] for column in keys), []).append(number)
    return keys, cases


@dataclass(frozen=True)
class _Series:
    """A response at one heading, or at those of its rows."""

    name: str
    heading: float | None
    unit: str = ""
    heading_unit: str = ""
    speed: float = 0.0
    notes: tuple[str, ...] = ()


def _case(title: str, column: int, said: dict[str, str], varied: set[str]) -> tuple[str, _Series]:
    """The part and the series of a column's rows, whose other cells are `said`, by their titles."""
    part, title = part_of(title)
    (name, heading, unit, heading_unit), speed, owners = response_of(title, column), 0.0, []
    for key, cell in said.items():
        if re.fullmatch(r"(?i)(forward )?speed", without_unit(key)):
            with suppress(ValueError):
                speed = float(cell.replace(",", ".")) * (1852 / 3600 if "k" in key.lower() else 1)
        if re.fullmatch(r"(?i)units?", key):
            unit = unit or cell
        elif (key in varied or key in ("complex", "part")) and part_of(cell)[1] == "RAO":
            part = part_of(cell)[0]
        elif names_motion(cell) and name == "response":
            name, unit = without_unit(cell), unit or response_of(cell, column)[2]
        elif key in varied:
            owners.append(f"{without_unit(key)} {cell}".strip())
    return part, _Series(", ".join([name, *owners]), heading, unit, heading_unit, speed)


def _amplitudes(
    columns: list[tuple[str, _Series, int, Indices]], numbers: Array
) -> list[tuple[_Series, Indices, Array]]:
    """Real and imaginary parts give their modulus, unless the table has that too."""
    found: list[tuple[_Series, Indices, Array]] = []
    halves: dict[tuple[_Series, str], list[tuple[int, Indices]]] = {}
    taken: set[str] = set()
    for part, series, column, rows in columns:
        if part in ("real", "imaginary"):
            halves.setdefault((series, part), []).append((column, rows))
        elif not part:
            if series.heading is None and series.name in taken:
                series = replace(series, name=f"{series.name}, column {column + 1}")
            taken.add(series.name)
            found.append((series, rows, numbers[rows, column]))
    given = found[:20]
    for series in dict.fromkeys(series for series, _ in halves):
        real, imaginary = (halves.get((series, part), []) for part in ("real", "imaginary"))
        if series.name in taken or (taken and len(real) != len(imaginary)):
            continue
        if [len(rows) for _, rows in real] != [len(rows) for _, rows in imaginary]:
            raise InputError(
                f"{series.name} needs both its real and its imaginary part (cos and sin), or else "
                "its amplitude"
            )
        for (column, rows), (other, its_rows) in zip(real, imaginary, strict=True):
            name = f"{series.name}, column {column + 1}" if len(real) > 1 else series.name
            modulus = np.hypot(numbers[rows, column], numbers[its_rows, other])
            others = (each for _, _, each in given if len(each) == len(rows))
            if not any(np.abs(each - modulus).max() < 0.01 * modulus.max() for each in others):
                found.append((replace(series, name=name), rows, modulus))
    return found


def decode_table(source: str | bytes, name: str) -> tuple[Listed, ...]:
    """`source` is text, or the bytes of a workbook."""
    cells, first, titles, worded = _cells_and_titles(source)
    kinds = {c: kind for c, title in titles.items() if (kind := abscissa_of(title)) is not None}
    usable = [
        c
        for c in kinds
        if not re.search(r"\benc|^(we|ωe|omega e)\b", without_unit(titles[c]).lower())
    ]
    if kinds and not usable:
        raise InputError(BY_ENCOUNTER)
    across = next((c for c in usable if kinds[c]), usable[0] if usable else next(iter(titles)))
    abscissas = _column(cells, first, across, "a period or frequency")
    lines, numbers = np.array(cells.lines[first:], float), cells.numbers[first:]
    rest = {c: title for c, title in titles.items() if c != across and c not in kinds}
    headings, heading_unit = None, ""
    for column in [c for c in rest if DIRECTION.fullmatch(without_unit(rest[c]).lower())][:1]:
        headings = _column(cells, first, column, "a heading")
        heading_unit = angle_unit(rest.pop(column))
    points = abscissas if headings is None else abscissas + 1j * headings
    settings = worded | {c: t for c, t in rest.items() if SETTING.fullmatch(without_unit(t))}
    repeats = bool(settings) and len(np.unique(points)) < len(points)
    keys, cases = _cases(cells.rows[first:], settings, repeats)
    named = [c for c in rest if AMPLITUDE.search(without_unit(rest[c]))]
    rest = {
        c: title
        for c, title in rest.items()
        if c not in keys
        and (title or c > across)
        and not NO_AMPLITUDE.search(without_unit(title).lower())
        and not (named and c not in named and _is_bookkeeping(title, numbers[:, c]))
    }
    check_limit(len(cases) * len(rest) * len(keys), MAX_CASES, "pairings of columns and conditions")
    labels = [settings[c] or f"column {c + 1}" for c in keys]
    varied = {label for n, label in enumerate(labels) if len({case[n] for case in cases}) > 1}
    columns = [
        (*_case(title, column, dict(zip(labels, case, strict=True)), varied), column, rows)
        for case, rows in zip(cases, map(np.array, cases.values()), strict=True)
        for column, title in rest.items()
    ]
    for n, (part, series, column, rows) in enumerate(columns):
        if not part and titles.get(column + 1) in ("", titles[column]):
            note = (
                f"Column {column + 2} has no title of its own. Column {column + 1} is taken to be "
                "the amplitude; if they are real and imaginary parts, title them Re and Im."
            )
            columns[n] = part, replace(series, notes=(note,)), column, rows
    halves = [[points[r] for p, _, _, r in columns if p == part] for part in ("real", "imaginary")]
    if any(len(a) == len(b) and (a != b).any() for a, b in zip(*halves, strict=False)):
        raise InputError("its real and imaginary parts are not listed in the same order")
    amplitudes, untitled = _amplitudes(columns, numbers), [c for c in rest if not rest[c]]
    if len(untitled) == len(amplitudes) == 2:
        pair = _Series("columns {} and {} as real and imaginary".format(*np.add(untitled, 1)), None)
        amplitudes.append((pair, amplitudes[0][1], np.hypot(*numbers[:, untitled].T)))
    groups: dict[tuple[str, str], list[tuple[_Series, Curve]]] = {}
    for series, rows, values in amplitudes:
        own = abscissas[rows], values, lines[rows]
        curves = (
            [Curve(series.heading, *own)] if headings is None else by_heading(headings[rows], *own)
        )
        groups.setdefault((series.name, series.unit), []).extend((series, c) for c in curves)
    if not groups:
        raise InputError("it has no column of amplitudes")
    found, kind = [], kinds.get(across) or None
    for (label, stated), group in groups.items():
        unit, factor, refusal = per_metre(stated)
        said = {heading_unit or series.heading_unit for series, curve in group if curve.heading}
        if said >= {"deg", "rad"}:
            refusal = "some of its headings are in degrees, and some in radians"
        one = Listed(label, unit, tuple(curve for _, curve in group), kind, factor, refusal=refusal)
        speed, notes, angles = group[0][0].speed, group[0][0].notes, max(said, default="") or None
        notes += (f"The table has a forward speed, read as {speed:.3g} m/s.",) if speed else ()
        found.append(replace(one, speed=speed, notes=notes, heading_unit=angles))
    return tuple(found)


def _is_bookkeeping(title: str, values: Array) -> bool:
    """A constant beside the amplitudes, as xarray writes for each coordinate."""
    constant = bool(title and values[0] and (values == values[0]).all())
    return constant and not names_motion(title) and response_of(title, 0)[1] is None
