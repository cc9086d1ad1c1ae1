"""The study's return periods, which everything in a project takes unless it is given its own."""

from dataclasses import replace
from typing import Annotated

from core.errors import InputError
from core.frozen import Frozen
from core.levels import COUNT, YEARS, Level
from core.models.interface import AnySite
from core.parameters import check

MAX_RETURN_PERIODS = 20
DESIGN = replace(
    YEARS,
    label="Design return period",
    help="The return period of the answer, the band, the sea states and the design checks.",
    blank=None,
)


class Study(Frozen, frozen=True, kw_only=True):
    """`years` rise, and `design` is one of them."""

    years: tuple[float, ...] = (1.0, 10.0, 50.0)
    design: Annotated[float, DESIGN] = 50.0
    count: Annotated[str, COUNT] = "states"

    def __post_init__(self) -> None:
        super().__post_init__()
        if not 1 <= len(self.years) <= MAX_RETURN_PERIODS:
            raise InputError(f"give 1 to {MAX_RETURN_PERIODS} return periods", "years")
        for years in self.years:
            check(YEARS, years, "years")
        if list(self.years) != sorted(set(self.years)):
            raise InputError("the return periods must rise, each once", "years")
        if self.design not in self.years:
            raise InputError("the design return period must be one of the study's", "design")

    def with_years(self, years: list[float]) -> "Study":
        """If the design period is gone, the longest of the new ones takes its place."""
        new = [each for each in years if each not in self.years] or years
        design = self.design if self.design in years or not years else max(new)
        return Study(years=tuple(sorted(set(years))), design=design, count=self.count)

    def designed_for(self, years: float) -> "Study":
        """The period joins the list if need be."""
        return Study(years=tuple(sorted({*self.years, years})), design=years, count=self.count)

    def level(self, site: AnySite, years: float | None = None) -> Level:
        """By default the design level. A site that cannot count storms counts sea states."""
        return Level(years or self.design, count=self.count if site.can_count_storms else "states")

    def levels(self, site: AnySite) -> list[Level]:
        return [self.level(site, years) for years in self.years]
