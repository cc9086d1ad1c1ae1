"""How rare a contour or a check is: a return period, or a probability."""

from typing import Annotated

from core.errors import InputError
from core.frozen import Frozen
from core.parameters import Choice, Number
from core.variables import probability_of, years_of
from core.wording import period_text

SMALLEST_PROBABILITY = 1e-12
YEARS = Number(
    "Return period",
    "The mean time between exceedances that you design for.",
    unit="years",
    low=0,
    high=1e9,
    exclusive=True,
    blank="from the probability",
)
PROBABILITY = Number(
    "Probability",
    "In place of a return period: the probability that a sea state is an exceedance. Counting "
    "storms, it is the probability that a sea state starts one, so more sea states lie beyond.",
    low=0,
    high=0.5,
    exclusive=True,
    blank="from the return period",
)


COUNT = Choice(
    "Count",
    "What a return period counts. The standards count every sea state, which is on the safe side. "
    "Counting storms takes a run of sea states as one event, and needs a record with times.",
    lambda: {"states": "Sea states", "storms": "Storms"},
)


class Level(Frozen, frozen=True):
    """A return period, or else a probability for each sea state."""

    years: Annotated[float | None, YEARS] = None
    probability: Annotated[float | None, PROBABILITY] = None
    count: Annotated[str, COUNT] = "states"

    def __post_init__(self) -> None:
        super().__post_init__()
        if (self.years is None) == (self.probability is None):
            raise InputError("give either a return period or a probability", "years")

    def target(self, state_hours: float) -> float:
        """The probability for each sea state. `site.target` gives it however a level is counted."""
        if self.count != "states":
            raise InputError("only a site can count storms; use site.target(level)", "count")
        return self.per_state(state_hours)

    def per_state(self, state_hours: float) -> float:
        """The probability that an event starts in a given sea state."""
        target = self.probability or probability_of(self.years or 0, state_hours)
        if not SMALLEST_PROBABILITY <= target < 0.5:
            shortest, longest = (years_of(p, state_hours) for p in (0.5, SMALLEST_PROBABILITY))
            raise InputError(
                f"the probability for each sea state must be at least {SMALLEST_PROBABILITY:g} and "
                f"below 0.5, not {target:.3g}: a return period of "
                f"{period_text(shortest)} to {period_text(longest)} here",
                "years" if self.years else "probability",
            )
        return target

    @property
    def label(self) -> str:
        """As it was typed, since it also names contours and their files."""
        counted = " by storms" if self.count == "storms" else ""
        if self.years is None:
            return f"p = {self.probability:g}{counted}"
        return f"{self.years:g} year{'s' if self.years != 1 else ''}{counted}"

    def naming(self, quantity: str) -> str:
        """Such as '50-year Hs'."""
        if self.years is None:
            return f"At {self.label}, {quantity}"
        return f"{self.years:g}-year {quantity}{' by storms' if self.count == 'storms' else ''}"
