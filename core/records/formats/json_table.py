"""The table within a JSON document.

No service is known by name. Objects open into columns and the longest lists into rows, until the
rows are times with their values.
"""

import re
from itertools import chain, repeat
from os.path import commonprefix
from typing import Any

from core.errors import InputError
from core.records.limits import MAX_COLUMNS, MAX_JSON_VALUES, check_limit
from core.records.spelling.dates import is_date
from core.records.spelling.headings import one_line
from core.records.spelling.numbers import is_number

# Each column, under the keys that lead to it.
Keys = tuple[str, ...]
Table = dict[Keys, list[Any]]

UNITS = re.compile(r"(?i:(.*[_ ])?(units?|uom)(_?code)?)|.*[a-z]Units?")
_CONTAINERS = re.compile(r"(?i)values?|data(_vars)?|properties|ranges|parameters|attrs|coords|")
_MOST_LISTS = 50
_WAVES = re.compile(r"(?i)wave|h(s\b|m0)|swh")


def telling(keys: Keys) -> Keys:
    return tuple(key for key in keys if not _CONTAINERS.fullmatch(key))


def _is_time(cell: object) -> bool:
    text = cell if isinstance(cell, str) and cell.isprintable() else ""
    return is_date(text) or bool(re.fullmatch(r"\d{9,19}", text))


def _first(column: list[Any]) -> Any:
    return next((cell for cell in column if cell is not None), None)


def _listed(value: Any) -> Any:
    """An object whose keys are times, or rows' numbers, is a list."""
    key = next(iter(value), "") if isinstance(value, dict) else ""
    if not (key.isdigit() or _is_time(key)) or not all(each[:1].isdigit() for each in value):
        return value
    name = "time" if _is_time(key) else "index"
    return [{name: key, "": cell} for key, cell in value.items()]


def _add(table: Table, keys: Keys, column: list[Any]) -> Table:
    """With a column for each key, if it holds objects."""
    if _listed(first := _first(column)) is not first:
        column = list(map(_listed, column))
    if keys[-1:] == ("coordinates",) and all(map(_is_position, column)):  # GeoJSON's.
        keys = tuple(key for key in keys[:-1] if key != "geometry")
        _add(table, (*keys, "longitude"), [cell[0] for cell in column])
        return _add(table, (*keys, "latitude"), [cell[1] for cell in column])
    objects = column
    if dict in (kinds := set(map(type, column))) and kinds != {dict}:
        objects = [c if isinstance(c, dict) else {"": c} if c else {} for c in column]
    inner = dict.fromkeys(chain.from_iterable(objects)) if dict in kinds else {}
    for key in inner:
        _add(table, (*keys, key), [cell.get(key) for cell in objects])
    if not inner:
        table[keys] = column
        check_limit(len(table), MAX_COLUMNS, "columns")
        check_limit(len(table) * len(column), MAX_JSON_VALUES, "values")
    return table


def _is_position(cell: Any) -> bool:
    return type(cell) is list and len(cell) in (2, 3) and all(type(each) is str for each in cell)


def names_in(table: Table, count: int) -> list[str]:
    """The first list of so many names, or of objects that have one."""
    for keys, (cell, *_) in table.items():
        is_other = any(map(UNITS.fullmatch, keys)) or "type" in "".join(keys[-1:]).lower()
        if isinstance(cell, list) and len(cell) == count and not is_other:
            words = [c.get("name", c.get("id")) if isinstance(c, dict) else c for c in cell]
            if all(type(w) is str and not (is_number(w) or _is_time(w)) for w in words):
                return list(map(str, words))
    return []


def _rows_of(table: Table, keys: Keys, prefix: Keys) -> Table:
    """The items of a column's lists, one after another."""
    items = [item for cell in table[keys] if isinstance(cell, list) for item in cell]
    if not (isinstance(first := _first(items), list) and first):
        return _add({}, prefix, items)
    if set(map(type, items)) != {list} or set(map(len, items)) != {len(first)}:
        raise InputError(f"the rows of {' '.join(keys)[:60] or 'its list'} differ in length")
    is_pair = len(first) == 2 and _is_time(first[0])
    names = names_in(table, len(first)) or ["time", ""] * is_pair
    if not names and all(type(cell) is str and not is_number(cell) for cell in first):
        names, items = first, [[None] * len(first), *items[1:]]
    found = Table()
    for number, column in enumerate(zip(*items, strict=True)):
        _add(found, (*prefix, names[number] if names else f"column {number + 1}"), list(column))
    return found


def _stamps(table: Table) -> Keys | None:
    found = (k for k, cells in table.items() if k[-1:] == ("index",) or _is_time(_first(cells)))
    return next((k for k in found if len(set(map(str, table[k]))) == len(table[k])), None)


def _joined(table: Table, lead: Keys, others: list[Keys], unread: list[Keys]) -> Table:
    """With the other lists that have values at the lead's times, as the wind may."""
    prefix = telling(lead)[-1:] if len(table[lead]) == 1 else ()
    rows = _rows_of(table, lead, prefix)
    own, beside = _stamps(rows) if others else None, Table()
    times = list(map(str, rows[own])) if own else []
    for keys in others[:_MOST_LISTS]:
        other = _rows_of(table, keys, telling(keys)[-1:])
        if stamps := _stamps(other):
            places = {str(stamp): place for place, stamp in enumerate(other.pop(stamps))}
            order = [places.get(time, -1) for time in times]
            shared = len(order) - order.count(-1)
            unread += [keys] * (2 * shared < len(places))
            for name, cells in other.items() if shared else ():
                _add(beside, name, [cells[row] if row >= 0 else None for row in order])
    rivals = {keys[-1:] for keys in beside} & {keys[-1:] for keys in rows}
    has_twin = any(map(_WAVES.search, chain.from_iterable(rivals)))

    def shortened(keys: Keys) -> Keys:
        """Without the list's name, unless that says what the values are of."""
        inner = keys[len(prefix) :]
        words = "".join(telling(inner)).lower()
        is_vague = words in ("height", "period", "direction", "speed") or has_twin
        is_part = re.search("(?i)swell|wind", "".join(prefix))
        return keys if is_vague or is_part or (not words and (beside or len(rows) <= 2)) else inner

    named = {shortened(keys): cells for keys, cells in rows.items()}
    return named | {keys: cells for keys, cells in beside.items() if keys not in named}


def _deeper(table: Table, wanted: str | None, lists: list[str]) -> tuple[Table, list[int]] | None:
    """The rows within the table's lists, and how many of them each of its own rows holds.

    If other lists of times are passed over, `lists` gets the name of the one read, and theirs.
    """
    counts = {
        keys: [len(cell) if isinstance(cell, list) else 0 for cell in column]
        for keys, column in table.items()
        if isinstance(_first(column), list) and any(column)
    }
    items = {k: _first(next((c for c in table[k] if c and type(c) is list), [])) for k in counts}
    nested = [keys for keys, item in items.items() if isinstance(item, dict | list)]

    def label(keys: Keys) -> str:
        own = keys if keys in nested else keys[:-1]
        return one_line(" ".join(telling(own) or own)) or "data"

    def weight(keys: Keys) -> tuple[bool, int]:
        inner = list(items[keys]) if keys in nested else [""]
        size = sum(counts[keys]) * len(inner) * (4 if _WAVES.search(f"{keys}{inner[:50]}") else 1)
        return label(keys) == wanted, size

    if (lead := max(counts, key=weight, default=None)) is None or not any(counts[lead]):
        return None
    cells = [cell for cell in map(_first, table.values()) if isinstance(cell, str)]
    if len(counts[lead]) > 1 and any(map(_is_time, cells)):  # Its rows may be the sea states.
        has_values = sum(is_number(cell) and not _is_time(cell) for cell in cells) > 1
        is_detail = has_values and max(counts[lead]) < len(counts[lead])
        if is_detail or not (lead in nested or any(map(_is_time, items.values()))):
            return None
    others = [keys for keys in nested if keys != lead and len(counts[lead]) == 1]
    unread = [k for k, item in items.items() if _is_time(item) and counts[k] != counts[lead]]
    rows = _joined(table, lead, others, unread) if lead in nested else {}
    lists += [label(keys) for keys in (lead, *unread) if unread]
    # Lists of plain values that are as long are further columns, but not beside objects.
    plain = [k for k in counts if k not in nested and counts[k] == counts[lead]]
    shared = len(commonprefix([keys[:-1] for keys in plain]))  # noqa: RUF071
    for keys in () if isinstance(items[lead], dict) else plain:
        rows |= _rows_of(table, keys, keys[shared:])
    return rows, counts[lead]


def table_of(documents: list[Any], wanted: str | None) -> tuple[Table, Table, tuple[str, ...]]:
    """What is said once, as a table of one row; the table itself; and the lists to choose from."""
    titles, table, lists = Table(), _add({}, (), documents), list[str]()
    while found := _deeper(table, wanted, lists):
        rows, counts = found
        if len(counts) == 1:
            titles, table = titles | {keys: c for keys, c in table.items() if keys}, {}
        outer, table = table, {}
        for keys, column in outer.items():
            if not isinstance(_first(column), list):
                _add(table, keys, list(chain.from_iterable(map(repeat, column, counts))))
        table |= rows
    table = {keys: cells for keys, cells in table.items() if not isinstance(_first(cells), list)}
    if len(next(iter(table.values()), [])) < 2:
        raise InputError("it is JSON, but holds no list of sea states")
    return titles, table, tuple(dict.fromkeys(lists))
