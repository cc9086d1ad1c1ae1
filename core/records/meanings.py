"""What a file's own words say of its wind, its directions and its water depth."""

import re
from dataclasses import dataclass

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
    "the waves come from, or go towards. It labels the tables and the rose, and turns no angle.",
    lambda: WHOLE_CONVENTIONS | {key: key.capitalize() for key in (*WAYS, *FRAMES)},
)

_METRES = re.compile(r"(?<![\d.])(\d{1,3}(?:\.\d+)?)[ _-]?(?:m|met(?:re|er)s?)(?![a-z/\d]| s\b)")
_CODE = re.compile(
    r"(?<![a-z\d])(?:[uvwd]|[uv]w|w[sd]|wspd|wdir|ff|dd|si|wind|speed|windspeed)[ _]?"
    r"([1-9]\d|[1-4]\d\d|500)(?![a-z\d]|[ _-]min)"
)
_MINUTES = re.compile(r"(?<![\d.])(\d{1,3})[ _-]?(?:(min(?:ute)?s?)|h|hr|hours?)(?![a-z])")
_CARTESIAN = re.compile(r"cartesian|\bcart\b|mathemat|(anti|counter) ?clockwise|\bccw\b|from east")
_NAUTICAL = re.compile(
    r"nautical|\bnaut\b|clockwise|compass|azimuth|from north|\btrue\b|\bdegt\b|\bdeg n\b"
    r"|(from|to) direction"
)
_DEPTH = re.compile(
    r"(?im)(?:^\W*|[,;]\s*|(?:water|site|bottom)[ _])depth\s*(?:[(\[](m|ft)[)\]])?\s*[:=,;\t ]\s*"
    r"-?(\d{1,5}(?:\.\d+)?)(?![\d.]|,\d)[ \t]*(m\w*|ft|feet)?[ \t]*(?:$|[,;])"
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

    @property
    def text(self) -> str:
        return ", ".join(filter(None, (WAYS.get(self.way), FRAMES.get(self.frame))))


def height_in(*names: str) -> float | None:
    """A wind's height in metres, as in U10, wind_speed_100m or "10 metre wind speed"."""
    for name in names:
        found = _METRES.search(name.lower()) or _CODE.search(name.lower())
        if found and WIND_HEIGHT.accepts(height := float(found[1])):
            return height
    return None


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
    text = re.sub(r"[\W_]+", " ", " ".join(names).lower())
    return CARTESIAN if _CARTESIAN.search(text) else NAUTICAL if _NAUTICAL.search(text) else ""


def names_depth(name: str) -> bool:
    """A bare "depth" may as well be an instrument's."""
    return bool(_DEPTH_NAME.fullmatch(re.sub(r"[\W_]+", "", name.lower())))


def depth_of(value: float, unit: str) -> float | None:
    """In metres, if it can be a water depth."""
    if not re.fullmatch(r"|m|met(re|er)s?|ft|feet", unit := unit.lower()):
        return None
    metres = float(f"{abs(value) * (_FOOT if unit.startswith('f') else 1):.4g}")
    return metres if WATER_DEPTH.accepts(metres) else None


def depth_in(text: str) -> float | None:
    """From the lines above a table, such as "Water depth: 85 m"."""
    found = _DEPTH.search(text)
    return found and depth_of(float(found[2]), found[3] or found[1] or "")
