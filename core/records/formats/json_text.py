"""JSON as web services give it, as tab-separated text."""

import json
import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import zip_longest
from typing import Any

import numpy as np

from core.errors import InputError
from core.progress import Progress, portion
from core.records.formats.cells import Sheet, sheet_of
from core.records.formats.foreign import HEAD_BYTES
from core.records.formats.json_table import UNITS, Keys, Table, names_in, table_of, telling
from core.records.formats.text import decode_text, plain_text
from core.records.limits import (
    MAX_COLUMNS,
    MAX_JSON_DEPTH,
    MAX_JSON_VALUES,
    check_limit,
    check_lines,
)
from core.records.options import ReadOptions
from core.records.spelling.headings import one_line, pick_sheet, plain_name
from core.records.spelling.units import is_unit

_NO_MARKS = bytes(set(range(256)) - set(b'"[]{},'))
_LONGEST_CELL = 64
_MOST_TITLES = 100
_NOT_METRIC = re.compile(r"(?i)ft|feet|cm|imperial|english|us")


def is_json(data: bytes) -> bool:
    """In any encoding."""
    head = data[:1000].translate(None, b"\0\xef\xbb\xbf\xfe\xff")
    return bool(re.match(rb'\s*(\{\s*"|\[\s*[\[{])', head))


def is_site_or_project(data: bytes) -> bool:
    """By the start of a file."""
    signs = (rb'"format"\s*:\s*\d', rb'"(state_hours|sites)"\s*:')
    return all(re.search(sign, data[:HEAD_BYTES].replace(b"\0", b"")) for sign in signs)


def _check_size(text: bytes) -> None:
    """By the brackets and commas outside its strings, before anything is built."""
    text = text.replace(b"\\\\", b"").replace(b'\\"', b"").translate(None, _NO_MARKS)
    marks = np.frombuffer(text.replace(b'""', b""), np.uint8)
    marks = marks[~np.logical_xor.accumulate(marks == ord('"'))]
    opens, closes = ((marks == one) | (marks == other) for one, other in (b"[{", b"]}"))
    check_limit(np.sum(opens | (marks == ord(","))), MAX_JSON_VALUES, "values")
    if np.cumsum(np.where(opens[opens | closes], 1, -1)).max(initial=0) > MAX_JSON_DEPTH:
        raise InputError(f"it is nested more than {MAX_JSON_DEPTH} levels deep")


def _documents(text: str) -> list[Any] | None:
    """One, or one on each line; None for a table whose title only looks like JSON.

    Numbers stay the text that they were.
    """
    decoder = json.JSONDecoder(parse_float=str, parse_int=str, parse_constant=str, strict=False)
    start, end, documents = re.compile(r"[^\s,]"), 0, []
    try:
        while found := start.search(text, end):
            if found[0] not in "[{]}":
                return None
            document, end = decoder.raw_decode(text, found.start())
            documents.append(document)
    except json.JSONDecodeError as error:
        if error.lineno == 1 and text.count("\n") > 2:
            return None
        raise InputError(
            f"it is not valid JSON at line {error.lineno:,}, character {error.colno:,}; it may be "
            "cut short"
        ) from error
    return documents


def _texts(column: list[Any]) -> list[str]:
    texts = [c if type(c) is str else str(c) if type(c) is bool else "" for c in column]
    if max(map(len, texts)) > _LONGEST_CELL or re.search('[\0-\x1f"#]', "".join(texts)):
        return [one_line(re.sub('["#]', " ", text[:_LONGEST_CELL])) for text in texts]
    return texts


def _units(table: Table) -> Iterator[tuple[str, str]]:
    """Names with their units, as from "units": {"hs": "ft"} or "hs": {"unit": "ft"}."""
    for keys, (unit, *rest) in table.items():
        marked = [n for n, key in enumerate(keys) if UNITS.fullmatch(key)]
        if marked and isinstance(unit, str) and set(map(str, rest)) <= {unit, "None"}:
            before, key, after = keys[: marked[0]], keys[marked[0]], keys[marked[0] + 1 :]
            for name in (*after[:1], re.sub("(?i)units?|uom", "", key), *telling(before)[-1:]):
                yield plain_name(name), unit


def _listed_units(titles: Table) -> Iterator[tuple[str, str]]:
    """As from "units": ["ft"] beside a list of names, or [{"name": "hs", "unit": "ft"}]."""
    for keys, (cell,) in titles.items():
        if isinstance(cell, list) and len(cell) <= MAX_COLUMNS and any(map(UNITS.fullmatch, keys)):
            pairs = zip_longest(names_in(titles, len(cell)), cell, fillvalue="")
            yield from ((plain_name(name), unit) for name, unit in pairs if type(unit) is str)
        for each in cell[:MAX_COLUMNS] if isinstance(cell, list) else ():
            if isinstance(each, dict) and (name := each.get("name", each.get("id"))):
                units = (u for key, u in each.items() if type(u) is str and UNITS.fullmatch(key))
                yield from ((plain_name(str(name)), unit) for unit in units)


def _heading(keys: Keys, units: dict[str, str]) -> str:
    name = " ".join(telling(keys)) or "value"
    unit = next((units[key] for key in map(plain_name, (name, *keys)) if key and key in units), "")
    return f"{name} ({unit})" if unit and not any(map(UNITS.fullmatch, keys)) else name


def decode_json(data: bytes, options: ReadOptions, progress: Progress) -> Sheet:
    if is_site_or_project(data):
        raise InputError("it is a Seacontour site or project; open it as that")
    text, notes = plain_text(data, options.encoding)
    _check_size(text)
    if (documents := _documents(text.decode())) is None:
        return decode_text(data, options, progress)
    progress(0.4)
    titles, table, lists = table_of(documents, options.sheet)
    pick_sheet(lists, options.sheet if lists else None)
    check_lines(len(next(iter(table.values()))))
    stated = [*_units(titles), *_listed_units(titles), *_units(table)]
    units = dict(sorted(stated, key=lambda pair: is_unit(pair[1])))  # The known ones win.
    headings = [one_line(_heading(keys, units).replace('"', "'")) for keys in table]
    odd = [unit for _, unit in stated if _NOT_METRIC.fullmatch(unit)]
    if odd and not any(h.endswith(f"({odd[0]})") or UNITS.fullmatch(h) for h in headings):
        notes += (f"The file gives some units as {odd[0]!r}. State those of x and y, if need be.",)
    above = [f"{keys[-1]}: {cell}" for keys, (cell,) in titles.items() if type(cell) is str]
    lines = [f"# {one_line(line)}" for line in above[:_MOST_TITLES]]
    lines.append("\t".join(headings))
    lines += map("\t".join, zip(*map(_texts, table.values()), strict=True))
    text = "\n".join([*lines, ""]).encode(errors="replace")
    sheet = sheet_of(text, "\t", options, portion(progress, 0.8, 1))
    return replace(sheet, notes=notes, name="".join(lists[:1]), names=lists)
