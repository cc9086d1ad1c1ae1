"""What the user can say about how a record is read. Whatever is left unsaid is guessed."""

from dataclasses import replace
from typing import Annotated

from core.errors import InputError
from core.frozen import Frozen
from core.parameters import SEED, Choice, Flag, Number, Text
from core.records.meanings import CONVENTION, SHEAR, USUAL_SHEAR
from core.variables import STATE_HOURS

AUTO = "auto"
NONE = "none"
ASSUMED_STATE_HOURS = 3.0

_DATE_ORDERS = {
    AUTO: "Detect",
    "dmy": "Day first (31/01/2024)",
    "mdy": "Month first (01/31/2024)",
    "ymd": "Year first (24/01/31)",
}
_DECIMALS = {AUTO: "Detect", "point": "Point (1.5)", "comma": "Comma (1,5)"}
_SEPARATORS = {
    AUTO: "Detect",
    "comma": "Comma",
    "semicolon": "Semicolon",
    "tab": "Tab",
    "space": "Spaces",
    "bar": "Vertical bar",
}
_ENCODINGS = {
    AUTO: "Detect",
    "utf-8": "UTF-8",
    "utf-16": "UTF-16",
    "cp1252": "Western European (Windows)",
    "cp1250": "Central European (Windows)",
    "cp1251": "Cyrillic (Windows)",
    "cp850": "Western European (DOS)",
    "mac-roman": "Western European (Mac)",
    "cp932": "Japanese",
    "gb18030": "Chinese, simplified",
    "cp950": "Chinese, traditional",
    "cp949": "Korean",
}
_ZEROS = {AUTO: "Drop in wave heights and periods", "drop": "Drop all", "keep": "Keep all"}
_CLASS_LABELS = {
    AUTO: "Not known",
    "centre": "Centres",
    "upper": "Upper ends",
    "lower": "Lower ends",
}

# The options that name a part of the file. Their choices are known only once it is read.
PARTS = {
    "sheet": Choice("Sheet or group", "The sheet or NetCDF group that holds the record.", dict),
    "y": Choice("y (vertical axis)", "The conditioning variable, usually the wave height.", dict),
    "x": Choice("x (horizontal axis)", "The other variable, usually the wave period.", dict),
    "time": Choice("Time", "The dates, or none. Seasons, storms and gaps need them.", dict),
    "direction": Choice("Direction", "The directions, or none. Kept for fits by sector.", dict),
}
_UNIT_HELP = "The unit of the numbers in the file, if it names none or a wrong one."


class Span(Frozen, frozen=True):
    """Rows that the user leaves out, or brings back: by time, or `by_row` number from 1.

    Restoring brings back the rows that earlier spans left out. Where there are none, it brings
    back those dropped for a flag, or judged to be faulty.
    """

    first: Annotated[float, Number("From", "Hours since 1970, or a row's number.")]
    last: Annotated[float, Number("To", "Hours since 1970, or a row's number.")]
    by_row: bool = False
    restore: bool = False

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.last < self.first:
            raise InputError("a span cannot end before it starts")


class ReadOptions(Frozen, frozen=True, kw_only=True):
    """Columns go by heading, symbol or number. `time` and `direction` may also be `NONE`.

    A flag's code is written as "Hs_QC=4", or as "4" for all flag columns. Later `spans` win.
    """

    x: str | None = None
    y: str | None = None
    extra: tuple[str, ...] = ()
    time: str | None = None
    direction: str | None = None
    sheet: str | None = None
    x_unit: Annotated[str, Text("Unit of x", _UNIT_HELP, longest=40)] = ""
    y_unit: Annotated[str, Text("Unit of y", _UNIT_HELP, longest=40)] = ""
    point: Annotated[
        str,
        Text("Point", "A position such as 54.5N 3.2E, or a station's name, or a point's number."),
    ] = ""
    state_hours: Annotated[float | None, replace(STATE_HOURS, blank="the time step")] = None
    table_years: Annotated[
        float | None,
        Number(
            "Length of the record",
            "The years of data behind a scatter table that holds shares, not counts.",
            "years",
            0.01,
            1e5,
            blank="not known",
        ),
    ] = None
    class_labels: Annotated[
        str,
        Choice(
            "Class labels",
            "What a single number in a scatter table's margin says of its class.",
            lambda: _CLASS_LABELS,
        ),
    ] = AUTO
    debin: Annotated[
        bool,
        Flag("De-bin", "Spread values stored in coarse steps or classes at random within them."),
    ] = False
    debin_seed: Annotated[int, SEED] = 1
    missing: Annotated[
        str, Text("Other missing codes", "More numbers that mean no value, with spaces between.")
    ] = ""
    zeros: Annotated[
        str, Choice("Zeros", "Whether a zero in x or y is a value or a fault.", lambda: _ZEROS)
    ] = AUTO
    date_order: Annotated[
        str, Choice("Date order", "How to read a date such as 01/02/2024.", lambda: _DATE_ORDERS)
    ] = AUTO
    decimal: Annotated[
        str, Choice("Decimal mark", "How to read a number such as 1,234.", lambda: _DECIMALS)
    ] = AUTO
    separator: Annotated[
        str, Choice("Separator", "What stands between the cells of a row.", lambda: _SEPARATORS)
    ] = AUTO
    encoding: Annotated[
        str, Choice("Encoding", "The character set of a text file.", lambda: _ENCODINGS)
    ] = AUTO
    start: Annotated[
        str, Text("Start", "The date from which elapsed times count, such as 2024-01-31 15:00.")
    ] = ""
    thin_hours: Annotated[
        float | None,
        Number(
            "Thin to a step of",
            "Keep one row in each step, so that all rows stand for the same time.",
            "h",
            STATE_HOURS.low,
            1e4,
            blank="found from the times",
        ),
    ] = None
    drop_faults: Annotated[
        bool,
        Flag(
            "Drop spikes, stuck values and too steep seas",
            "Also heights above their own Hmax, and flagged runs that hold such a fault. Otherwise "
            "they are only warned of.",
        ),
    ] = True
    weight_months: Annotated[
        bool,
        Flag(
            "Weight the months",
            "Weight the rows so that each calendar month has its true share of the year.",
        ),
    ] = False
    direction_convention: Annotated[str, CONVENTION] = AUTO
    wind_u: Annotated[
        str, Text("Wind, u component", "With the v component, it gives the wind speed, named U.")
    ] = ""
    wind_v: Annotated[
        str, Text("Wind, v component", "The column of the wind's other horizontal component.")
    ] = ""
    wind_height: Annotated[
        float | None,
        Number(
            "Height of the wind",
            "The height of the file's wind, in metres.",
            "m",
            1,
            500,
            blank="not stated",
        ),
    ] = None
    hub_height: Annotated[
        float | None,
        Number(
            "Hub height",
            "Scale the wind speed to this height in metres, by the power law.",
            "m",
            1,
            500,
            blank="no scaling",
        ),
    ] = None
    shear_exponent: Annotated[float, SHEAR] = USUAL_SHEAR
    drop_flags: tuple[str, ...] = ()
    keep_flags: tuple[str, ...] = ()
    spans: tuple[Span, ...] = ()


GUESS = ReadOptions()
