"""What a site's wind speed means: its height, and the time that it is the mean of."""

import re
from dataclasses import dataclass

from core.frozen import replace
from core.notes import GRAVE, Note
from core.records.meanings import height_in
from core.records.record import Record, Series
from core.records.spelling.units import standard_unit
from core.variables import Variable

_CURRENT = re.compile(
    r"curr|str[øöo]m|\btid(e|al)|water (speed|vel)|\b([uv] ?c(ur)?|cur|h?csp?d?)\b"
)


def is_wind(variable: Variable) -> bool:
    """Any speed is taken for the wind's, unless it is named as a current's."""
    names = (re.sub(r"[\W_]+", " ", each.lower()) for each in (variable.name, variable.symbol))
    return standard_unit(variable.unit)[0] == "m/s" and not any(map(_CURRENT.search, names))


def series_of(record: Record | None, variable: Variable) -> Series | None:
    """By its name, or if that was edited, the only series with its unit."""
    alike = [s for s in (record.series if record else ()) if s.variable.unit == variable.unit]
    found = [each for each in alike if each.variable.name == variable.name] or alike
    return found[0] if len(found) == 1 else None


@dataclass(frozen=True)
class Wind:
    """`height` is in metres. The `recorded` one is that which its record, name or source gives."""

    variable: Variable
    height: float | None
    minutes: float | None
    recorded: float | None = None

    @classmethod
    def of(
        cls,
        variable: Variable,
        record: Record | None,
        height: float | None,
        minutes: float | None,
        of_source: float | None,
    ) -> "Wind":
        """What is stated comes before what the record or the source says."""
        series = series_of(record, variable)
        recorded = series.wind_height if series else height_in(variable.name, variable.symbol)
        recorded, minutes = recorded or of_source, minutes or (series.minutes if series else None)
        return cls(variable, height or recorded, minutes, recorded)

    @property
    def where(self) -> str:
        return f"at {self.height:g} m" if self.height else "at a height that is not known"

    @property
    def mean(self) -> str:
        if not self.minutes:
            return "wind"
        is_long = self.minutes % 60 == 0
        length = f"{self.minutes / 60:g}-hour" if is_long else f"{self.minutes:g}-minute"
        return f"{length} mean wind"

    @property
    def text(self) -> str:
        return f"{self.variable.symbol} is the {self.mean} {self.where}."

    @property
    def labelled(self) -> Variable:
        """With its height in its name, for an axis."""
        name = re.sub(r"^(wind speed)(, .*| at .*)", r"\1", self.variable.name)
        name = f"{name[:150]} {self.where}" if self.height else self.variable.name
        return replace(self.variable, name=name)

    @property
    def marked(self) -> Variable:
        symbol = self.variable.symbol
        if self.height in (None, height_in(symbol)):
            return self.variable
        return replace(self.variable, symbol=f"{symbol[:25]} {self.where}")

    @property
    def notes(self) -> tuple[str, ...]:
        if self.recorded in (None, self.height):
            return ()
        text = (
            f"{self.variable.symbol} is taken as the wind {self.where}, although its data say "
            f"{self.recorded:g} m. Stating a height scales nothing, so one of the two is wrong. "
            "To scale the wind, give the turbine's hub height."
        )
        return (Note(text, GRAVE, "site"),)
