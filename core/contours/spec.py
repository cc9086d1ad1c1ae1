"""What the user asks for: a method, a level and the method's options."""

from typing import Annotated

from core.errors import InputError
from core.frozen import Frozen
from core.parameters import SEED, Choice, Number
from core.variables import probability_of, years_of

SMALLEST_PROBABILITY = 1e-12
MAX_SAMPLES = 20_000_000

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
    "The target probability for each sea state, in place of a return period.",
    low=0,
    high=0.5,
    exclusive=True,
    blank="from the return period",
)


class Level(Frozen, frozen=True):
    """A return period, or else a probability for each sea state."""

    years: Annotated[float | None, YEARS] = None
    probability: Annotated[float | None, PROBABILITY] = None

    def __post_init__(self) -> None:
        super().__post_init__()
        if (self.years is None) == (self.probability is None):
            raise InputError("give either a return period or a probability", "years")

    def target(self, state_hours: float) -> float:
        """The probability for each sea state."""
        target = self.probability or probability_of(self.years or 0, state_hours)
        if not SMALLEST_PROBABILITY <= target < 0.5:
            shortest, longest = (years_of(p, state_hours) for p in (0.5, SMALLEST_PROBABILITY))
            raise InputError(
                f"the probability for each sea state must be at least {SMALLEST_PROBABILITY:g} and "
                f"below 0.5, not {target:.3g}: a return period of {shortest:.3g} to {longest:.3g} "
                "years here",
                "years" if self.years else "probability",
            )
        return target

    @property
    def label(self) -> str:
        if self.years is None:
            return f"p = {self.probability:g}"
        return "1 year" if self.years == 1 else f"{self.years:g} years"


def _method_labels() -> dict[str, str]:
    # Imported late: the methods themselves take a ContourSpec.
    from core.contours.methods import METHODS

    return {key: method.label for key, method in METHODS.items()}


METHOD = Choice("Method", "How the contour is constructed.", _method_labels)
POINTS = Number("Points", "The number of points or directions.", low=8, high=10_000, integer=True)
SOLVER = Choice(
    "Solver",
    "Exact integrates, without noise. Monte Carlo simulates, and gives an independent check.",
    lambda: {"exact": "Exact", "monte-carlo": "Monte Carlo"},
)
SAMPLING = Choice(
    "Sampling",
    "Importance sampling draws rare sea states only; crude sampling needs far more draws.",
    lambda: {"importance": "Importance", "crude": "Crude"},
)
SAMPLES = Number(
    "Samples",
    "The number of simulated sea states. Leave it empty to choose it from the probability.",
    low=100,
    high=MAX_SAMPLES,
    integer=True,
    blank="automatic",
)
REPAIR = Choice(
    "Repair",
    "What to do about the loops that sampling noise makes.",
    lambda: {"hull": "Convex hull", "smooth": "Moving average", "none": "None"},
)
CONSTRUCTION = Choice(
    "Construction",
    "Corners lie where neighbouring lines meet; the envelope form uses the slope of C(θ).",
    lambda: {"corners": "Corners", "envelope": "Envelope"},
)
INFLATION = Number(
    "Inflation factor", "Scales the buffered contour; 1 leaves it as it is.", low=1, high=10
)
INFLATE_ABOUT = Choice(
    "Inflate about",
    "Scaling about the origin, as Dahl and Huseby do, also moves the short-period side inward.",
    lambda: {"median": "The site's median", "origin": "The origin"},
)
BOOTSTRAP = Number(
    "Bootstrap refits",
    "Refit the site to this many resampled records, for a median and a 95% band. 0 is off.",
    low=0,
    high=5000,
    integer=True,
)


class ContourSpec(Frozen, frozen=True, kw_only=True):
    method: Annotated[str, METHOD] = "iform"
    level: Level = Level(years=25.0)
    points: Annotated[int, POINTS] = 360
    inflation: Annotated[float, INFLATION] = 1.0
    inflate_about: Annotated[str, INFLATE_ABOUT] = "median"
    solver: Annotated[str, SOLVER] = "exact"
    sampling: Annotated[str, SAMPLING] = "importance"
    samples: Annotated[int | None, SAMPLES] = None
    repair: Annotated[str, REPAIR] = "hull"
    construction: Annotated[str, CONSTRUCTION] = "corners"
    bootstrap: Annotated[int, BOOTSTRAP] = 0
    seed: Annotated[int, SEED] = 1
