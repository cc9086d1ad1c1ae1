"""What a file's own words say of its wind, its directions and its water depth."""

import re
from dataclasses import dataclass

from core.arrays import Array
from core.parameters import Choice, Number

WIND_HEIGHT = Number(
    "Wind height",
    "The height above the sea at which the wind speeds hold.",
    unit="m",
    low=1,
    high=1000,
    blank="not known",
)
WIND_MINUTES = Number(
    "Averaging",
    "The time that a wind speed is the mean of. It labels the results, and changes no number.",
    unit="min",
    low=0.01,
    high=1440,
    blank="not known",
)
SHEAR = Number("Shear exponent", "The power of the ratio of the two heights.", low=0, high=1)
USUAL_SHEAR = 0.14
WATER_DEPTH = Number(
    "Water depth",
    "Crests need it, and waves that this water cannot hold get a warning.",
    unit="m",
    low=1,
    high=12_000,
    blank="not known",
)
NAUTICAL, CARTESIAN = "nautical", "cartesian"
WAYS = {"from": "coming from", "towards": "going towards"}
FRAMES = {NAUTICAL: "clockwise from north", CARTESIAN: "anticlockwise from east"}
WHOLE_CONVENTIONS = {
    "auto": "As the file says",
    "nautical-from": "Nautical, from",
    "nautical-towards": "Nautical, towards",
    "cartesian-from": "Cartesian, from",
    "cartesian-towards": "Cartesian, towards",
}
CONVENTION = Choice(
    "Directions",
    "Nautical is clockwise from north, and Cartesian anticlockwise from east. Either gives where "
    "the waves come from, or go towards. It labels the tables and the rose, and turns the waves "
    "into headings for a bow bearing.",
    lambda: WHOLE_CONVENTIONS | {key: key.capitalize() for key in (*WAYS, *FRAMES)},
)

# In WS_2_5m, the 2 may as well number a sensor as be metres.
_LENGTH = re.compile(
    r"(?i)(?<![\d.])(?<!\d[_,])(\d{1,3}(?:[.,]\d+)?)[ _-]?(m|met(?:re|er)s?|ft|feet)"
    r"(?![a-z/\d]| s\b)"
)
_CODE = re.compile(
    r"(?i)(?<![a-z\d])(?:[uvwd]|[uv]w|w[sd]|wspd|wdir|ff|dd|si|wind|speed|windspeed)[ _]?"
    r"([1-9]\d|[1-4]\d\d|500)()"
    r"(?![a-z\d]|[._,]\d|[ _-]?(?:['′%]|min|sec|hour|year|per|(?:s|h|hr|yr|pct)(?![a-z])))"
)
_MINUTES = re.compile(r"(?<![\d.])(\d{1,3})[ _-]?(?:(min(?:ute)?s?)|h|hr|hours?)(?![a-z])")
_ANTICLOCKWISE = r"(anti|counter) ?clockwise|\bccw\b"
_CARTESIAN = re.compile(rf"cartesian|\bcart\b|mathemat|{_ANTICLOCKWISE}|from east")
_NAUTICAL = re.compile(
    r"nautical|\bnaut\b|clockwise|\bcw\b|compass|azimuth|from north|\btrue\b|\bdegt\b|\bdeg n\b"
)
# A bare "depth" counts at a line's start, or beside a position. Elsewhere it may be a sensor's.
_DEPTH = re.compile(
    r"(?im)(?:^\W*|\bl(?:at|on)\w*\W+[\d.]+\W*[nsew]?\W+|(?:water|site|bottom)[ _])depth\s*"
    r"(?:[(\[](m|ft)[)\]])?\s*[:=,;\t ]\s*-?(\d{1,5}(?:\.\d+)?)(?![\d.]|,\d)"
    r"(?:[ \t,;]*(m|met\w+|ft|f[eo]+t|fath\w+|km|cm)\b)?[ \t]*(?:$|[,;])"
)
_DEPTH_NAME = re.compile(r"(meta)?(water|site|bottom|seafloor)depth.*|dpt|wmb|bathymetry")
_FOOT = 0.3048


@dataclass(frozen=True)
class Convention:
    """How angles count. The `frame` or the `way` is empty where nobody has said."""

    frame: str = ""
    way: str = ""

    @classmethod
    def of(cls, key: str) -> "Convention":
        words = key.split("-")
        return cls(*(next((w for w in words if w in known), "") for known in (FRAMES, WAYS)))

    @property
    def key(self) -> str:
        return "-".join(filter(None, (self.frame, self.way))) or "auto"

    def completed_by(self, other: "Convention") -> "Convention":
        return Convention(self.frame or other.frame, self.way or other.way)

    def coming_from(self, angles: Array) -> Array:
        """The compass directions. Without a frame, the angles are taken as nautical."""
        compass = 90 - angles if self.frame == CARTESIAN else angles
        return (compass + 180 * (self.way == "towards")) % 360

    @property
    def text(self) -> str:
        return ", ".join(filter(None, (WAYS.get(self.way), FRAMES.get(self.frame))))


def _height_named(name: str) -> re.Match[str] | None:
    """Its number, and its unit if it has one."""
    return _LENGTH.search(name) or _CODE.search(name)


def _in_metres(value: float, unit: str) -> float:
    return float(f"{value * _FOOT:.4g}") if unit.lower().startswith("f") else value


def height_in(*names: str) -> float | None:
    """A wind's height in metres, as in U10, wind_speed_100m or "10 metre wind speed"."""
    found = filter(None, map(_height_named, names))
    heights = (_in_metres(float(each[1].replace(",", ".")), each[2]) for each in found)
    return next(filter(WIND_HEIGHT.accepts, heights), None)


def symbol_at(symbol: str, height: float | None) -> str:
    """U10 becomes U150 at 150 m. A symbol that names no height stays as it is."""
    if not (height and (found := _height_named(symbol))) or height_in(symbol) in (None, height):
        return symbol
    return f"{symbol[: found.start(1)]}{height:.0f}{'m' * bool(found[2])}{symbol[found.end() :]}"


def minutes_in(*names: str) -> float | None:
    """A wind's averaging time, as in "10-min mean" or "hourly mean"."""
    for name in map(str.lower, names):
        if found := _MINUTES.search(name):
            minutes = float(found[1]) * (1 if found[2] else 60)
            return minutes if WIND_MINUTES.accepts(minutes) else None
        if re.search(r"hourly[ _](mean|av)", name):
            return 60.0
    return None


def frame_in(*names: str) -> str:
    """Empty for a mixture, such as anticlockwise from north."""
    text = re.sub(r"[\W_]+", " ", " ".join(names).lower())
    is_cartesian = _CARTESIAN.search(text)
    is_nautical = _NAUTICAL.search(re.sub(_ANTICLOCKWISE, "", text))
    if (is_cartesian and is_nautical) or re.search("from (south|west)", text):
        return ""
    is_standard_name = re.search("(from|to) direction", text)
    return CARTESIAN if is_cartesian else NAUTICAL if is_nautical or is_standard_name else ""


def names_depth(name: str) -> bool:
    """A bare "depth" may as well be an instrument's."""
    return bool(_DEPTH_NAME.fullmatch(re.sub(r"[\W_]+", "", name.lower())))


def depth_of(value: float, unit: str, is_metric: bool = True) -> float | None:
    """In metres, if it can be a water depth. Without a unit, that needs a file that `is_metric`."""
    is_known = re.fullmatch(r"(?i)m|met(re|er)s?|ft|feet|foot", unit) if unit else is_metric
    if not is_known or abs(value) in (999, 999.9, 9999):
        return None
    metres = float(f"{_in_metres(abs(value), unit):.4g}")
    return metres if WATER_DEPTH.accepts(metres) else None


def depth_in(text: str, is_metric: bool = True) -> float | None:
    """From the lines above a table, such as "Water depth: 85 m"."""
    found = _DEPTH.search(text)
    return found and depth_of(float(found[2]), found[3] or found[1] or "", is_metric)
