"""Units as files spell them, and the factors between those of one kind."""

import math
import re
import unicodedata

_METRES = "met(er|re|ro|ri)s?"
# Spellings without spaces or accents, in lower case: the standard unit and the factor to it.
_UNITS = {
    f"m|{_METRES}": ("m", 1.0),
    r"dm": ("m", 0.1),
    f"cm|[cz]enti{_METRES}": ("m", 0.01),
    f"mm|mill?i{_METRES}": ("m", 0.001),
    r"ft|feet|foot|pies|pied[si]|pes|fuss": ("m", 0.3048),
    r"s|se[ckg]s?|second[ei]?s?|se[gk]und(os?|en?|er)|seconden": ("s", 1.0),
    r"m/s(e[ckg])?|m[.*]?s(\*\*|\^)?-1|ms⁻¹|mps|met(er|re)s?(/|per)second": ("m/s", 1.0),
    r"cm/s(ec)?|cm[.*]?s(\*\*|\^)?-1": ("m/s", 0.01),
    r"kn|kts?|knots?|knoten|knop(en)?|nudos|noeuds|nodi": ("m/s", 1852 / 3600),
    r"km/h|kph|kmh(-1)?": ("m/s", 1 / 3.6),
    r"mph": ("m/s", 0.44704),
    r"ft/s": ("m/s", 0.3048),
    r"(deg(r|rees?)?|°|º)_?(t|n|true|north)?|grad(e[rn]|os|i)?|graus": ("deg", 1.0),
    r"hz|hertz|1?/s(ec)?|s(ec)?(\*\*|\^)?-1|s⁻¹|cps": ("Hz", 1.0),
    r"rad(ians?)?(/s(ec)?|[.*]?s(\*\*|\^)?-1)": ("Hz", 1 / (2 * math.pi)),
    r"rad(ian(s|es|ti|os)?)?": ("deg", 180 / math.pi),
}
_OTHERS = (
    r"-|1|%|dimensionless|[hk]?pa|mb(ar)?|dbar|(deg(rees?)?|°|º)_?([cf]|celsius)|k|nmi|psu"
    r"|utc|gmt|yr|mo|dy|hr?|mn|min|hours|days|minutes"
)
_PLAIN_LETTERS = {ord("ø"): "o", ord("æ"): "ae", ord("œ"): "oe", ord("θ"): "theta"}
_PLAIN_LETTERS |= dict.fromkeys(range(0x300, 0x370), "")  # Accents.
_PLAIN_LETTERS |= {code: chr(code - 0xFEE0) for code in range(0xFF01, 0xFF5F)}  # Full width.


def unaccented(text: str) -> str:
    """In lower case."""
    text = unicodedata.normalize("NFD", text.casefold()).translate(_PLAIN_LETTERS)
    return unicodedata.normalize("NFC", text)


def _compact(unit: str) -> str:
    return re.sub(r"[\s()\[\]]|\.$", "", unaccented(unit))


def standard_unit(unit: str) -> tuple[str, float]:
    """The standard unit of its kind and the factor to it; the unit itself if it is not known."""
    compact = _compact(unit)
    known = (result for pattern, result in _UNITS.items() if re.fullmatch(pattern, compact))
    return next(known, (unit, 1.0))


def is_unit(text: str) -> bool:
    return bool(re.fullmatch("|".join([*_UNITS, _OTHERS]), _compact(text)))


def unit_in(cell: str) -> str:
    """The unit in a cell such as "1.2 m", or "" if it is not like that."""
    match = re.fullmatch(r"[+-]?(?:\d+[.,]?\d*|[.,]\d+) ?([^\d\s.,].{0,12})", cell)
    return match[1] if match and re.fullmatch("|".join(_UNITS), _compact(match[1])) else ""
