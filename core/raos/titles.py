"""What the titles of a plain table's columns say."""

import re
import unicodedata
from collections.abc import Sequence

import numpy as np

from core.raos.listed import MOTIONS
from core.records.spelling.headings import one_line, words_of

_UNIT = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_HZ = re.compile(r"\b(hz|hertz|wfh)\b|\b1/s\b")
_RADIANS = re.compile(r"\br(ad(ians?)?)?[/ ]?s(ec)?\b|\b(omega|angular|circular|wfr)\b|ω|^w\b")
_PERIOD = re.compile(r"^(?!.*(natural|peak|zero)).*period|^(t|tw|per|wp)\b")
_FREQUENCY = re.compile(r"fre[qk]|^f\b")
_HEADING = r"(?:wave )?(?:headings?|dir(?:ections?)?|beta|β|incidence)"
DIRECTION = re.compile(rf"({_HEADING}( angle)?|wave angle)( (in )?(deg|rad)\w*)?")
NO_AMPLITUDE = re.compile(
    r"\b(r?[xyz]p|wave ?(length|number)|index|encounter)\b|^(k|no|nr|row|id|unnamed: 0)$"
)
SETTING = re.compile(
    r"(?i)g|rho|(water )?depth|(forward )?speed|draught|draft|damping|body|mode|(\w+ )?dof|complex"
)
AMPLITUDE = re.compile(r"\b(rao|amp\w*|mod(ulus)?|abs|magnitude)\b", re.IGNORECASE)
_REAL = r"re|real(?:teil|part)?|r[eé]el+e?|cos(?:ine)?|in[ -]?phase"
_IMAGINARY = r"im|imag\w*|sine?|quadrature|out[ -]of[ -]phase"
_PHASE = r"pha|phs|\w*phase\w*|fase|lag|arg"
_PARTS = {
    part: re.compile(rf"(?i)\b(?:{words})\b(?: (?:part|component)\b)?")
    for part, words in (("real", _REAL), ("imaginary", _IMAGINARY), ("phase", _PHASE))
}
# Such as Heave (real part) and Re(heave), whose brackets hold no unit.
_WRAPPED = re.compile(
    rf"(?i)[(\[]((?:{_REAL}|{_IMAGINARY}|{_PHASE}|amp\w*|abs|mod)(?: part)?)[)\]]"
    r"|\b(re|im|real|imag|abs|arg)[(\[{]([^()\[\]{}/]*)[)\]}]"
)
_CAMEL = re.compile(
    r"(?<=\w)(?=(?:Re|Im|Real|Imag|Cos|Sin)\b)|(?:(?<=^Re)|(?<=^Im))(?=[A-Z])|(?<=RAO)"
)
_NUMBER = r"([-+]?\d+(?:[.,]\d+)?(?:e[-+]?\d+)?) ?"
_ANGLE_UNIT = r"(?P<unit>°|deg\w*|rad(?:ians?|s)?)"
_ANGLE = re.compile(rf"(?:{_HEADING}[ =:]*)?{_NUMBER}{_ANGLE_UNIT}?")
_NAMED_ANGLE = re.compile(rf"(.*?)[ ,@]*(?<![\d.,]){_NUMBER}{_ANGLE_UNIT}")
_PI = re.compile(
    r"(?<![\w.])(?:(\d+(?:\.\d+)?) ?\*? ?)?(?:π|pi)\b(?: ?/ ?([1-9]\d*))?(?: ?rad\w*)?"
)


def without_unit(title: str) -> str:
    return " ".join(_UNIT.sub(" ", title).replace("_", " ").split())


def abscissa_of(title: str) -> str | None:
    """The kind that a column's title states; "" for a frequency in no stated unit."""
    text, words = title.lower().replace("_", " "), without_unit(title).lower()
    bare = not words or words in ("hz", "rad/s", "s")
    if _PERIOD.search(words) and _FREQUENCY.search(words):
        return ""
    if _PERIOD.search(words) or (bare and text.strip("()[] ") == "s"):
        units = {unit.strip() for unit in _UNIT.findall(text)}
        return "period" if units <= {"s", "sec", "secs", "second", "seconds"} else ""
    angular = bool(_RADIANS.search(words))
    if not (bare or angular or _FREQUENCY.search(words) or _HZ.search(words)):
        return None
    if _HZ.search(text):
        # Both kinds of frequency are written with 1/s.
        return "" if angular or "1/s" in text else "hz"
    return "rad/s" if _RADIANS.search(text) else None if bare else ""


def _spanning(upper: list[str], lower: list[str]) -> list[str]:
    """Titles such as Heave or 90° that each span a pair of columns, such as Re and Im."""
    titles, span, spanned = [], "", False
    for above, below in zip(upper, lower, strict=True):
        if AMPLITUDE.fullmatch(without_unit(part_of(below)[1])):
            span, spanned = above or span, spanned or bool(above)
            titles.append(f"{span} {below}")
        elif _UNIT.fullmatch(below):
            titles.append(f"{above} {below}")
        elif above and below and not DIRECTION.fullmatch(without_unit(above).lower()):
            return []
        else:
            titles.append(below or above)
    return titles if spanned else []


def titles_of(above: Sequence[Sequence[str]], count: int) -> list[str]:
    """The nearest line of titles, with a line of units or of headings beneath it."""
    rows = [[one_line(unicodedata.normalize("NFKC", cell)) for cell in row] for row in above]
    if len(rows) > 1 and (spanning := _spanning(*rows[-2:])):
        return spanning
    rows = [row for row in rows if re.search(r"\w", "".join(row)) and sum(map(bool, row)) > 1]
    if not rows:
        return [""] * count
    last = rows[-1]
    bare = [cell.strip("()[]") for cell in last]
    if len(rows) > 1 and (
        all(_UNIT.fullmatch(cell) or not cell for cell in last)
        or {"s", "hz", "rad/s"} & {cell.lower() for cell in bare}
    ):
        return [f"{a} ({b})" if b else a for a, b in zip(rows[-2], bare, strict=True)]
    return last


def part_of(title: str) -> tuple[str, str]:
    """Which part of a complex number a title names, if any; and the title without it."""
    bare = _WRAPPED.sub(lambda found: f" {' '.join(filter(None, found.groups()))} ", title)
    spaced = _CAMEL.sub(" ", bare).replace("_", " ")
    for part, pattern in _PARTS.items():
        if pattern.search(without_unit(spaced)):
            rest = pattern.sub(" ", spaced).strip(" .,:;")
            return part, rest if without_unit(rest) else f"RAO {rest}".strip()
    return "", bare.strip()


def response_of(title: str, column: int) -> tuple[str, float | None, str, str]:
    """A column's response, heading and unit, and the unit of that heading if it is stated."""
    title = _PI.sub(lambda m: f"{float(m[1] or 1) * np.pi / float(m[2] or 1):.9f} rad", title)
    words, units = without_unit(title), _UNIT.findall(title)
    unit = max(units, key=lambda each: "/" in each, default="").strip()
    if not unit and (bare := re.search(r"\s(\S+/\S+)$", words)):
        words, unit = words[: bare.start()], bare[1]
    heading, words = None, re.sub(rf"(?i) {AMPLITUDE.pattern}$", "", words)
    if angle := _ANGLE.fullmatch(words.lower()):
        words, heading = "", float(angle[1].replace(",", "."))
        unit = unit if "/" in unit else ""
    elif angle := _NAMED_ANGLE.fullmatch(words):
        words, heading = angle[1], float(angle[2].replace(",", "."))
    name = " ".join(AMPLITUDE.sub(" ", words).split())
    name = name or ("response" if title else f"column {column + 1}")
    return name, heading, unit, angle_unit(angle["unit"] or "") if angle else ""


def angle_unit(text: str) -> str:
    return "rad" if "rad" in text.lower() else "deg" if re.search("(?i)deg|°", text) else ""


def names_motion(text: str) -> bool:
    return not set(MOTIONS).isdisjoint(words_of(text))
