"""How a table's columns are written and how wide they are, on screen and in the report."""

import math
import re
from collections.abc import Callable, Sequence

from core.tables import Cell

_NUMBER = re.compile(r"[-+<]?[\d.,]+(e[-+]?\d+)?( ±.*)?")


def shown(cell: Cell, digits: int = 5) -> str:
    if isinstance(cell, float):
        if math.isnan(cell):
            return ""
        if 10**digits <= abs(cell) < 1e7:
            return f"{cell:.0f}"
        return f"{cell:.{digits - 2}e}" if 0 < abs(cell) < 1e-3 else f"{cell:.{digits}g}"
    return "" if cell is None else str(cell)


def column_writer(cells: Sequence[Cell], digits: int) -> Callable[[Cell], str]:
    """Numbers of like size get the same decimals, so that their points line up."""
    sizes = [abs(cell) for cell in cells if isinstance(cell, float) and 0 < abs(cell) < math.inf]
    if not sizes or not 0.01 <= max(sizes) < 1e6 or max(sizes) > 300 * min(sizes) or digits > 6:
        return lambda cell: shown(cell, digits)
    largest, smallest = (math.floor(math.log10(end(sizes))) for end in (max, min))
    decimals = max(digits - 1 - largest, 1 - smallest, 0)
    while decimals and all(round(size, decimals - 1) == size for size in sizes):
        decimals -= 1
    return lambda cell: (
        f"{cell:.{decimals}f}" if isinstance(cell, float) and math.isfinite(cell) else shown(cell)
    )


def mostly_numbers(texts: Sequence[str]) -> bool:
    return 2 * sum(bool(_NUMBER.fullmatch(text)) for text in texts) >= sum(map(bool, texts))


def in_two_lines(heading: str) -> str:
    """Broken near its middle: after a comma if it has one, or else at a space."""
    spaces = [at for at, letter in enumerate(heading) if letter == " "]
    spaces = [at for at in spaces if heading[at - 1] == ","] or spaces
    at = min(spaces, key=lambda at: abs(2 * at + 1 - len(heading)), default=None)
    return heading if at is None else f"{heading[:at]}\n{heading[at + 1 :]}"


def shared_widths(needs: Sequence[int], least: Sequence[int], room: int) -> list[int]:
    """Spare room is shared equally. Without any, what columns need beyond `least` is cut."""
    widths = list(map(min, needs, least))
    beyond = [need - width for need, width in zip(needs, widths, strict=True)]
    free = room - sum(widths)
    # A table that has to scroll in any case gains little by a deep cut.
    kept = min(free / (sum(beyond) or 1), 1) if free >= 0 else 0.5
    beyond = [min(int(kept * more), free if free >= 0 else room // 8) for more in beyond]
    widths = [width + more for width, more in zip(widths, beyond, strict=True)]
    share, rest = divmod(max(room - sum(widths), 0), len(needs) or 1)
    return [width + share + (number < rest) for number, width in enumerate(widths)]
