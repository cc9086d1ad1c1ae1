"""How large a record may be. Each limit is far above real use, and is checked before the work."""

from core.arrays import MAX_PACKED_VALUES
from core.errors import InputError

MAX_ROWS = MAX_PACKED_VALUES
MAX_HEADER_LINES = 1_000
MAX_COLUMNS = 2_000
MAX_CELLS = 200_000_000
MAX_BYTES = 1_000_000_000
MAX_LINE_BYTES = 1_000_000
MAX_FILES = 2_000
MAX_GRID_POINTS = 10_000_000
MAX_SMALL_TABLE_CELLS = 1_000_000
MAX_JSON_VALUES = 20_000_000
MAX_JSON_DEPTH = 32


def check_limit(count: float, limit: int, what: str) -> None:
    if count > limit:
        raise InputError(f"it has more than the limit of {limit:,} {what}; use a part of it")


def check_lines(count: int) -> None:
    check_limit(count - MAX_HEADER_LINES, MAX_ROWS, "rows")


def check_bytes(count: int, expanded: bool = False) -> None:
    if count > MAX_BYTES:
        verb = "expands to" if expanded else "is"
        raise InputError(
            f"it {verb} more than the limit of {MAX_BYTES // 10**6:,} MB; use a part of it"
        )
