"""The table of quantities: what a column's names and unit say that it is."""

import re
from dataclasses import dataclass
from functools import lru_cache

from core.records.spelling.headings import is_flag, words_of
from core.records.spelling.languages import in_english
from core.records.spelling.units import is_unit, standard_unit
from core.variables import Variable

HEIGHT, PERIOD, SPEED, DIRECTION, FREQUENCY = "m", "s", "m/s", "deg", "Hz"
# Beyond any sea state or storm on record, and short of the missing code 99.
RANGES = {HEIGHT: (0, 45), PERIOD: (0, 60), SPEED: (0, 95), DIRECTION: (-360, 360)}

# How surely a heading names a quantity. PARTIAL is that of a part of the sea, or an extreme of it.
EXACT, QUALIFIED, PARTIAL, VAGUE = range(4)
# How a significant wave height was worked out, in order of preference. BARE is "wave height".
SPECTRAL, UNSAID, COUNTED, BARE = range(4)


@dataclass(frozen=True)
class Quantity:
    """`codes` and `parts` match a whole name, `phrases` any of it: in English, without spaces.

    `parts` are the codes for the wind sea, a swell or a partition.
    """

    symbol: str
    name: str
    unit: str
    codes: str
    phrases: str
    parts: str = ""

    @property
    def variable(self) -> Variable:
        return Variable(self.symbol, self.name, self.unit)


_HEIGHT = "(height|hgt)"
_LARGEST = "(ma[xk]|highest(?!(one)?(third|13))|largest|extreme|crest|trough|tenth|110)"

WAVE_DIRECTION = Quantity(
    "Dir",
    "mean wave direction",
    DIRECTION,
    "mwd|thq|dirm(ed)?|vmdr?|mdir|d(ir)?avg|dm|dmd(ir)?|wa?ve?dir|th1m|th0|theta(0|m|mean)",
    "^(?!.*(peak|maximum))((?=.*wave).*dir|.*meandir|dir(ection)?(mean|average))(?!ect(?!ion))",
    r"mdts|mdww|mwd\d|p(dir|th)\d+|wvdir|swdi?r|[sw]wd",
)
PEAK_DIRECTION = Quantity(
    "Dp",
    "peak wave direction",
    DIRECTION,
    "dpm?|pdir|dirt?p|vped|pwd|pkdir|dirpw|wpdi|th(eta|1)?p",
    "(peak|dominant).*dir|dir.*(peak|densitymaximum)",
)
WIND_DIRECTION = Quantity(
    "Dw",
    "wind direction",
    DIRECTION,
    r"wd(ir)?\d*|d\d{2,3}|dwi|dd|dirv|wnddir",
    "wind(from|to)?dir|^(?!.*(wave|sea|swell))(?=.*wind).*dir",
)
ANY_DIRECTION = Quantity("Dir", "direction", DIRECTION, "dir|theta", "direction")
HMAX = Quantity(
    "Hmax",
    "largest wave height",
    HEIGHT,
    "hmax[de]?|vzmx|vcmx|vemh|wmxh",
    f"^(?!.*(sig|tenth|110|crest|trough))(?=.*{_LARGEST})(?=.*(wave|^heightmax)).*{_HEIGHT}",
)
OTHER_HEIGHT = Quantity(
    "H",
    "wave height, not the significant one",
    HEIGHT,
    "h(mean|avg?|ave|rms|zm|110|min)|vhza|vh110|wmsh|vmxl",
    f"^(?!.*(sig|third|13|hm0))(?=.*(mean|average|avg|rms|min|median|{_LARGEST}))(?=.*wave).*{_HEIGHT}",
)
HS = Quantity(
    "Hs",
    "significant wave height",
    HEIGHT,
    "hs|hm0|hmo|hsign?|h13d?|swh|wvht|vhm0|vavh|vcar|vwh|vghs|htsgw|wssh|whth",
    f"sig.*{_HEIGHT}|{_HEIGHT}.*(signif|highest(one)?(third|13))|waves?height|^wave(hei|hg?t)$|^height.{{0,4}}(total)?wave",
    r"shww|shts|wwh|swht|swell|wvhgt|(phs|swh)\d+|hs\d|h(s|m0)?(swell|sea|wind|ww)\d?",
)
TP = Quantity(
    "Tp",
    "peak period",
    PERIOD,
    "tp|r?tpeak|rtp|tps|dpd|pp1d|vtpk?|pwp|perpw|wppe|f(p|peak)|peakp",
    "(peak|dominant).*period|period.*(peak|densitymaximum)",
    r"ptp\d+|tp\d|tp(swell|sea|wind|ww)\d?",
)
TZ = Quantity(
    "Tz",
    "zero-up-crossing period",
    PERIOD,
    "tz|tm02|tm2|t02|t0m2|mp2|apd|vtm02|vtza|wpsm|f(z|m?02)",
    "(zero.*|up)cross.*period|period.*(zero.*cross|second(frequency)?moment|tm?02)|zero.*cross",
    r"p2ww|p2ps|pt02c?\d+",
)
TE = Quantity(
    "Te",
    "energy period",
    PERIOD,
    "te|tm10|t0m1|tmm10|vtm10|fe",
    "energy(wave)?period|period.*(inverse|t0m1|tm10|energy$)",
    r"ptm10c?\d+",
)
TM = Quantity(
    "Tm",
    "mean period",
    PERIOD,
    "tm|tm01|tm1|t01|mwp|mp1|ta|tmean|tavg|vtm01|vgta|wpfm|f(m|m?01|mean)",
    "^(?!.*(third|13)).*(mean|average).*period|period.*(first(frequency)?moment|mean)",
    r"mpww|mpts|p1ww|p1ps|mwp\d|wvper|swper|pt01c?\d+",
)
ANY_PERIOD = Quantity(
    "T", "wave period", PERIOD, "per|t13|th13d?|vavt", "^(?!.*return).*period", "swpr?|wwp"
)
WIND = Quantity(
    "V",
    "wind speed",
    SPEED,
    r"wspd|ws\d*|wind|[uw]\d{2,3}|uw|vw|vhub|ff|si10|wnd(spe?d?)?|velv",
    "windspeed|windvelocity|^speed.*wind",
)

# In order of preference.
DIRECTIONS = (WAVE_DIRECTION, PEAK_DIRECTION, ANY_DIRECTION, WIND_DIRECTION)
PERIODS = (TP, TZ, TE, TM, ANY_PERIOD)
# In the order in which they are tried.
_HEIGHTS = (HMAX, OTHER_HEIGHT, HS)
_QUANTITIES = (WIND_DIRECTION, *DIRECTIONS[:2], ANY_DIRECTION, *_HEIGHTS, *PERIODS, WIND)

_VAGUE = {"h": HS, "t": ANY_PERIOD, "v": WIND, "u": WIND}
_PART = re.compile(
    r"swell|wind ?(sea|wave)|partition|infragravity"
    r"|\b(sea|ww|ws|sw ?\d?|part ?\d*|p\d|ig|lf|hf|band)\b"
    r"|periods? (within|larger|above|over)|(low|high) freq"
)
_WHOLE = re.compile(r"\btot(al)?\b(?! swell)( sea)?|combined.*|(wind|sea)( sea| waves?)? and swell")
_EXTREME = re.compile(r"\b(ma[xk]\w*|min(imum)?|p\d\d|percentile|highest(?! (one )?(third|1 3)))\b")
_NOT_THE_QUANTITY = re.compile(
    r"\b(std|stdev|sd|err|error|diff|bias(?! corr)|count|number|width|anomaly|[uv] wind)\b|spread"
    r"|\b(spr|curr?|flow|drift|stress)\b"
    r"|deviation|uncertaint|gust|current|component|eastward|northward|threshold"
    r"|(sampl|record|forecast|averaging|burst|observation|time|cut ?off|sep)\w* (period|freq)"
)
_OTHER_THINGS = re.compile(
    r"pressure|temperature|precipitation|humidity|salinity|voltage"
    r"|\b(pres|press|baro?|m?slp|msl|atm[ps]|wtmp|dryt|temp|sst)\b"
)
_FREQUENCY = re.compile(r"(wave)?f(p|peak|z|e|m|mean|m?0[12])|(?!.*period).*freq(?!uencymoment).*")
_COUNTED = re.compile(r"h13|vavh|third|zero.*cross|timedomain")
_SPECTRAL = re.compile(r"hm[0o]|spe[ck]tr")
# WAVEWATCH III gives these periods of the whole sea the standard names of the wind sea's.
_MISNAMED = ("t01", "t02", "t0m1")


@lru_cache(maxsize=4096)
def _spaced(name: str) -> str:
    text = " ".join(words_of(re.sub(r"(?<=[a-z0-9])(?=[A-Z][a-z])", " ", name)))
    return re.sub(r"\bsea (surface|state|water)\b ?", "", in_english(text))


def names_frequency(name: str) -> bool:
    return bool(_FREQUENCY.fullmatch(_spaced(name).replace(" ", "")))


def height_order(*names: str) -> int:
    """Spectra and responses rest on Hm0. H1/3, from counting waves, is some per cent lower."""
    texts = [_spaced(name).replace(" ", "") for name in names]
    if any(map(_SPECTRAL.search, texts)):
        return SPECTRAL
    if any(map(_COUNTED.search, texts)):
        return COUNTED
    is_bare = all("height" in text and not re.search("sig|hs", text) for text in texts[:1])
    return BARE if is_bare else UNSAID


def is_other_thing(name: str, unit: str = "") -> bool:
    """A pressure, a temperature or the like: known not to be a wave variable."""
    is_its_unit = re.fullmatch(r"(?i)[hk]?pa|[md]?bar|mb|(deg\w*|°)[ _]?[cf]|k|psu|%", unit)
    return bool(is_its_unit or _OTHER_THINGS.search(_spaced(name)))


def is_ruled_out(name: str) -> bool:
    """A flag, a spread, an error or the like, whichever quantity it is of."""
    return is_flag(name) or bool(_NOT_THE_QUANTITY.search(_spaced(name)))


def _is_partial(text: str, quantity: Quantity) -> bool:
    if quantity in (WIND, WIND_DIRECTION):
        return bool(_EXTREME.search(text))
    rest = re.sub(r"density maximum|\b[1236]0 min\b", "", _WHOLE.sub("", text))
    is_extreme = quantity in (HS, *PERIODS) and _EXTREME.search(rest)
    return bool(is_extreme or _PART.search(rest) or re.search(r"\bwind\b", rest))


@lru_cache(maxsize=4096)
def _by_name(name: str) -> tuple[Quantity, int] | None:
    text = _spaced(name)
    compact = text.replace(" ", "")
    if is_ruled_out(name) or not compact:
        return None
    if compact in _VAGUE:
        return _VAGUE[compact], VAGUE
    # NDBC's swell, where swh is ERA5's whole sea; and infragravity waves, which are not Hsig.
    if name == "SwH" or text == "hs ig":
        return HS, PARTIAL
    code = re.sub(r"^wave(?=.{2,4}$)|total(sea)?|combined|tot$|spectral", "", compact)
    for quantity in _QUANTITIES:
        if re.fullmatch(quantity.codes, code):
            return quantity, EXACT
        if re.fullmatch(quantity.parts, compact):
            return quantity, PARTIAL
    as_period = re.sub("freq(uency)?", "period", compact) if names_frequency(name) else compact
    words = set(text.split()) - {"wind", "per"}
    matches = [
        *((one, EXACT) for one in _QUANTITIES if re.search(one.phrases, as_period)),
        *((one, QUALIFIED) for one in _QUANTITIES for w in words if re.fullmatch(one.codes, w)),
    ]
    for quantity, rank in matches:
        if quantity is not ANY_PERIOD or as_period == compact:  # A bare frequency is an axis.
            return quantity, PARTIAL if _is_partial(text, quantity) else rank
    return None


def _fits(unit: str, quantity: Quantity, rank: int) -> bool:
    kind = standard_unit(unit)[0]
    if kind == quantity.unit or (kind, quantity.unit) == (FREQUENCY, PERIOD):
        return kind != FREQUENCY or rank != VAGUE
    return not unit or (rank == EXACT and not is_unit(unit))


def recognise(unit: str, *names: str) -> tuple[Quantity | None, int]:
    """What one column's names and unit say together. The most telling name comes first.

    Any one name can rule the column out, or show it to be a part or an extreme.
    """
    found = []
    for name in names:
        verdict = _by_name(name)
        if verdict and _fits(unit, *verdict):
            is_misnamed = name.startswith("sea_surface_wind_wave") and set(names) & {*_MISNAMED}
            found.append((verdict[0], EXACT) if is_misnamed else verdict)
        elif is_ruled_out(name) or is_other_thing(name):
            return None, VAGUE
    if not found:
        return None, VAGUE
    # "Mean period" and "direction" say less than a name that gives the moment, or whose it is.
    doubt = {HMAX: -1, OTHER_HEIGHT: -1, TM: 1, ANY_PERIOD: 2, ANY_DIRECTION: 2}
    quantity, _ = min(found, key=lambda one: (one[1] == VAGUE, doubt.get(one[0], 0)))
    ranks = [rank for other, rank in found if other.unit == quantity.unit]
    return quantity, PARTIAL if PARTIAL in ranks else min(ranks)


def way_of(*names: str) -> str:
    """How the names say that a direction is counted: "from", "towards", or not at all."""
    for text in map(_spaced, names):
        if re.search(
            r"\b(from|coming)\b(?! (true |magnetic )?(north|n|east|e|x)\b| variance)", text
        ):
            return "from"
        if re.search(r"\b(towards?|going|travell?ing|propagat\w+|to direction|to$)", text):
            return "towards"
    return ""
