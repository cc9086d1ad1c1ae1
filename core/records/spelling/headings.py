"""The name and the unit in a column's heading."""

import re
from collections.abc import Sequence

from core.errors import InputError
from core.records.spelling.units import is_unit, unaccented

_LONGEST = 150
_BRACKETED = re.compile(r"(.*?)[\s_]*(?:\(([^()]*)\)|\[([^][]*)\])")
_SUFFIXED = re.compile(r"(.{2,}?)(?:\s+in\s+|\s*,\s*|\s+/\s+|[\s_/])(\S+)")
_NOT_A_UNIT = re.compile(
    r"[HT][a-z0-9/]{1,4}|(at )?\d+ ?m"
    r"|(?i:total( sea)?|.*swell.*|wind|sea|wind ?(sea|waves?)|max\w*|mean|avg|average|part.*)"
)
FLAG_WORDS = re.compile(
    r"flags?|qualit(?!y.?controlled)[yéeäàa]t?|kvalitet|calidad|qualidade|kwaliteit|qartod"
    r"|status|(?<![a-z])q[cf]|qc(?![a-z])|(?<![a-z])qa(?![a-z])|^q_|_q$",
    re.IGNORECASE,
)


def one_line(text: str, longest: int = _LONGEST) -> str:
    return " ".join(re.sub(r"[\x00-\x1f\ud800-\udfff]", " ", text).split())[:longest].strip()


def words_of(text: str) -> list[str]:
    return re.findall(r"[^\W_]+", unaccented(text))


def plain_name(text: str) -> str:
    """What is left to compare when letter case, accents, spaces and punctuation are ignored."""
    return "".join(words_of(text))


def is_flag(name: str) -> bool:
    """Whether a column or variable of this name holds quality flags."""
    return bool(FLAG_WORDS.search(name))


def split_unit(heading: str) -> tuple[str, str]:
    """("Hs", "m") from "Hs (m)", "Hs [m]", "Hs, m" or "Hs_m". The unit is "" if there is none."""
    heading = one_line(heading)
    if (match := _BRACKETED.fullmatch(heading)) and match[1]:
        unit = (match[2] or match[3] or "").strip()
        if is_unit(unit) or not _NOT_A_UNIT.fullmatch(unit):
            return match[1], "" if unit == "-" else unit[:40]
    match = _SUFFIXED.fullmatch(heading)
    if match and is_unit(match[2]) and match[2] not in ("1", "-", "min"):
        is_height = match[1][-1].isdigit() and match[2] == "m" and not re.match("(?i)h", match[1])
        if not is_height:  # As in "wind speed 10 m".
            return match[1], match[2]
    return heading, ""


def listing(names: Sequence[str], most: int = 30, longest: int = 40) -> str:
    shown = ", ".join(name[:longest] for name in names[:most])
    return shown if len(names) <= most else f"{shown} and {len(names) - most} more"


def pick_sheet(names: Sequence[str], wanted: str | None) -> str | None:
    if wanted is None or wanted in names:
        return wanted
    for name in names:
        if name.casefold() == wanted.strip("/ ").casefold():
            return name
    raise InputError(f"it has no sheet or group {wanted!r}; it has {listing(names)}", "sheet")


def symbol_of(heading: str) -> str:
    """Without its unit, and fit to stand in a formula."""
    word = re.sub(r"\W+", "_", split_unit(heading)[0]).strip("_")
    return re.sub(r"^(?=\d)", "v", word)[:40]
