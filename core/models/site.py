"""A site whose model is a mixture of chains of distributions."""

import math
from functools import lru_cache

from core.arrays import Array
from core.errors import InputError
from core.models import joint
from core.models.circles import reliability_index
from core.models.component import Component
from core.models.integrated import pair_of
from core.models.interface import MEANINGS, Formulas, Sample
from core.models.margins import marginal_quantiles
from core.models.recipe import Recipe
from core.models.ridge import is_too_narrow
from core.models.sampling import draw_outside
from core.models.tables import parameter_table
from core.models.validity import BODY_RADIUS, check_validity, first_fault
from core.records.record import Record
from core.tables import Table
from core.variables import Variable

MAX_COMPONENTS = 100


class Site(Formulas, frozen=True, kw_only=True, tag_field="model", tag="parametric"):
    """A fitted site keeps its `record`, and the `recipe` that refits it until it is edited."""

    variables: tuple[Variable, ...]
    components: tuple[Component, ...]
    recipe: Recipe | None = None
    record: Record | None = None

    event = "sea state"
    fitted_by = "recipe"

    def __post_init__(self) -> None:
        super().__post_init__()
        symbols = [variable.symbol for variable in self.variables]
        if len(symbols) not in (2, 3):
            raise InputError(f"a site has 2 or 3 variables, not {len(symbols)}")
        if len(set(symbols)) < len(symbols):
            twice = max(symbols, key=symbols.count)
            which = "both" if len(symbols) == 2 else "two"
            raise InputError(f"{which} variables have the symbol {twice!r}", "symbol")
        if not 1 <= len(self.components) <= MAX_COMPONENTS:
            raise InputError(f"a site has 1 to {MAX_COMPONENTS} components")
        total = math.fsum(component.weight for component in self.components)
        if abs(total - 1) > 1e-6:
            raise InputError(f"the weights must add up to 1, not {total:.7g}", "weight")
        for number, component in enumerate(self.components, 1):
            if len(component.distributions) != len(symbols):
                raise InputError(f"component {number}: it needs a distribution for each variable")
            for place, distribution in enumerate(component.distributions):
                if distribution.given not in (None, *symbols[:place]):
                    raise InputError(
                        f"component {number}: the distribution of {symbols[place]} is given "
                        f"{distribution.given!r}, which is not a variable before it"
                    )
                if place == 2 and distribution.given == symbols[0]:
                    raise InputError(
                        f"component {number}: the distribution of {symbols[2]} must be given "
                        f"{symbols[1]!r}; its forms of two variables bring in {symbols[0]}"
                    )
                if place < 2 and distribution.needs_both:
                    raise InputError(
                        f"component {number}: the distribution of {symbols[place]} has a form of "
                        "two variables, which only a third variable can have"
                    )

    @property
    def weights(self) -> tuple[float, ...]:
        """The components' weights, freed of their rounding."""
        total = math.fsum(component.weight for component in self.components)
        return tuple(component.weight / total for component in self.components)

    @property
    def waves(self) -> "Site":
        return self if self.dimension == 2 else _waves_of(self)

    @property
    def middle(self) -> Array:
        return joint.median(self)

    def sample(self, probability: float, samples: int | None, seed: int) -> Sample:
        return draw_outside(self, [0.0] * len(self.components), probability, samples, seed)

    def from_scores(self, u: Array, v: Array) -> tuple[Array, Array]:
        return joint.from_scores(self, u, v)

    def y_at(self, scores: Array) -> Array:
        self.require_two()
        return joint.marginal_from_score(self, scores)

    def return_values(self, probabilities: Array) -> Array:
        return marginal_quantiles(self, self.wave_places[0], probabilities)

    def parameter_table(self) -> Table:
        return parameter_table(self)

    def check_validity(self, radius: float | None = None) -> None:
        check_validity(self, radius or BODY_RADIUS)

    def model_notes(self, probability: float) -> tuple[str, ...]:
        radius = reliability_index(probability / 100)
        if fault := first_fault(self, radius):
            shape = "contour" if self.dimension == 2 else "surface"
            return (f"The model breaks down just beyond this {shape}: {fault}.",)
        if self.dimension > 2:
            return ()
        if any(is_too_narrow(component, radius) for component in self.components):
            return (
                f"At some {self.y.symbol} within reach, {self.x.symbol} has almost no spread, "
                "unlike any real sea. There, even rounding a contour's points can make it unsafe. "
                "Check the conditional distribution.",
            )
        return ()


class Waves(Site, frozen=True, kw_only=True, tag="waves"):
    """The waves of a site of three variables, which is their `origin`. It is never stored."""

    origin: Site

    @property
    def whole(self) -> Site:
        return self.origin

    def check_validity(self, radius: float | None = None) -> None:
        self.origin.check_validity(radius)

    def model_notes(self, probability: float) -> tuple[str, ...]:
        return self.origin.model_notes(probability)


@lru_cache(maxsize=256)
def _pairs(
    chains: tuple[Component, ...], places: tuple[int, int], given: str
) -> tuple[Component, ...]:
    """Kept, as they keep their tables."""
    return tuple(pair_of(each, places, given) for each in chains)


def _waves_of(site: Site) -> Waves:
    recipe = site.recipe and Recipe(split=site.recipe.split, sectors=site.recipe.sectors)
    record = site.wave_record
    return Waves(
        **{name: getattr(site, name) for name in ("name", "source", "state_hours", *MEANINGS)},
        variables=site.wave_variables,
        components=_pairs(site.components, site.wave_places, site.main_variable.symbol),
        record=record,
        recipe=recipe if record else None,
        origin=site.anonymous(),
    )
