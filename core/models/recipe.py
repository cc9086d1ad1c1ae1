"""How a parametric site is fitted to a record, as data."""

from typing import Annotated

from core.errors import InputError
from core.frozen import Frozen
from core.models.choices import Conditional, Marginal
from core.models.presets import PRESETS
from core.parameters import Choice, Number

AUTO, CUSTOM, PRINCIPAL = "auto", "custom", "principal-components"


MODEL = Choice(
    "Model",
    "Automatic follows the record with a skewed, bounded distribution. The others are "
    "published models.",
    lambda: {
        AUTO: "Automatic",
        **{k: p.label for k, p in PRESETS.items()},
        PRINCIPAL: "Principal components",
        CUSTOM: "Custom",
    },
)
SPLIT = Choice(
    "Fit by",
    "Fit each season, month or direction sector on its own. The site is then their mixture.",
    lambda: {
        "none": "Whole record",
        "season": "Season",
        "month": "Month",
        "sector": "Direction sector",
    },
)
SECTORS = Number(
    "Sectors", "Equal sectors; the first is centred on 0°.", low=2, high=36, integer=True
)
BLOCKS = Choice(
    "Bootstrap blocks",
    "Hours are not independent, so the bootstrap resamples whole years or whole storms. "
    "Automatic takes years if the record covers at least eight.",
    lambda: {"auto": "Automatic", "years": "Years", "storms": "Storms"},
)


class Recipe(Frozen, frozen=True, kw_only=True):
    """Only the custom model has `marginal` and `conditional`. A fitted site's recipe is custom.

    `variables` are columns of the record, in the order of conditioning; without them, its y and x.
    The model's choices are for the first two. A third is always fitted automatically.
    """

    model: Annotated[str, MODEL] = AUTO
    marginal: Marginal | None = None
    conditional: Conditional | None = None
    split: Annotated[str, SPLIT] = "none"
    sectors: Annotated[int, SECTORS] = 8
    blocks: Annotated[str, BLOCKS] = "auto"
    variables: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        super().__post_init__()
        if len(self.variables) not in (0, 2, 3) or len(set(self.variables)) < len(self.variables):
            raise InputError("choose two or three different columns", "variables")
        if self.model == PRINCIPAL and len(self.variables) > 2:
            raise InputError("principal components are not offered in three variables", "model")
        if any(
            (half is None) == (self.model == CUSTOM) for half in (self.marginal, self.conditional)
        ):
            raise InputError("the custom model, and no other, has a marginal and a conditional")
