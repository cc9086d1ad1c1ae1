"""The user's choices for the tables of a design basis."""

from typing import Annotated

from core.design.settings import DEPTH, STORM_HOURS
from core.frozen import Frozen
from core.parameters import Choice, Number

BY = Choice(
    "Parts",
    "What the return values are divided by. Months, seasons and sectors need a record.",
    lambda: {
        "components": "The site's own components",
        "month": "Month",
        "season": "Season",
        "sector": "Direction sector",
    },
)
SECTORS = Number(
    "Sectors",
    "Equal sectors; the first is centred on 0°. Without it, as the site was fitted, or else 8.",
    low=2,
    high=36,
    integer=True,
    blank="as fitted, or 8",
)
WAY = Choice(
    "Directions are",
    "Whether the record's directions say where the waves come from or go to. It labels the "
    "tables, and turns no angle.",
    lambda: {"auto": "As the file says", "from": "Coming from", "towards": "Going towards"},
)


class ReturnSettings(Frozen, frozen=True, kw_only=True):
    """`depth` and `storm_hours` concern only the single waves."""

    by: Annotated[str, BY] = "components"
    sectors: Annotated[int | None, SECTORS] = None
    way: Annotated[str, WAY] = "auto"
    depth: Annotated[float | None, DEPTH] = None
    storm_hours: Annotated[float, STORM_HOURS] = 3.0
