"""A site's parametric joint model."""

import math
from typing import Annotated

from core.errors import InputError
from core.frozen import Frozen
from core.models.distribution import Distribution
from core.models.recipe import Recipe
from core.parameters import Number, Text
from core.records.record import Record
from core.variables import STATE_HOURS, Variable

MAX_COMPONENTS = 100

SITE_NAME = Text("Name", "The site's name, in legends and file names.", required=True)
SITE_SOURCE = Text("Source", "Where the model comes from.", longest=2000)
WEIGHT = Number("Weight", "This component's share of all sea states.", low=1e-12, high=1)


class Component(Frozen, frozen=True, kw_only=True):
    """A season, sector or wave system: the marginal of y, then x given y."""

    name: Annotated[str, Text("Name", "Such as a season or a sector.")] = ""
    weight: Annotated[float, WEIGHT] = 1.0
    distributions: tuple[Distribution, Distribution]

    @property
    def marginal(self) -> Distribution:
        return self.distributions[0]

    @property
    def conditional(self) -> Distribution:
        return self.distributions[1]


class Site(Frozen, frozen=True, kw_only=True, tag_field="model", tag="parametric"):
    """`variables` has the conditioning variable (y, usually Hs) first.

    A fitted site keeps its `record`, and the `recipe` that refits it until a parameter is edited.
    """

    name: Annotated[str, SITE_NAME]
    source: Annotated[str, SITE_SOURCE] = ""
    state_hours: Annotated[float, STATE_HOURS]
    variables: tuple[Variable, Variable]
    components: tuple[Component, ...]
    recipe: Recipe | None = None
    record: Record | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.x.symbol == self.y.symbol:
            raise InputError(f"both variables have the symbol {self.x.symbol!r}", "symbol")
        if not 1 <= len(self.components) <= MAX_COMPONENTS:
            raise InputError(f"a site has 1 to {MAX_COMPONENTS} components")
        total = math.fsum(component.weight for component in self.components)
        if abs(total - 1) > 1e-6:
            raise InputError(f"the weights must add up to 1, not {total:.7g}", "weight")
        for number, component in enumerate(self.components, 1):
            if component.marginal.given is not None:
                raise InputError(f'component {number}: the first distribution cannot have "given"')
            if component.conditional.given not in (None, self.y.symbol):
                raise InputError(
                    f"component {number}: the second distribution is given "
                    f"{component.conditional.given!r}, but the first variable is {self.y.symbol!r}"
                )

    @property
    def y(self) -> Variable:
        return self.variables[0]

    @property
    def x(self) -> Variable:
        return self.variables[1]

    @property
    def weights(self) -> tuple[float, ...]:
        """The components' weights, freed of their rounding."""
        total = math.fsum(component.weight for component in self.components)
        return tuple(component.weight / total for component in self.components)
