"""One variable's distribution as data: a family, and a number or dependence for each parameter."""

from collections.abc import Mapping
from types import MappingProxyType

import numpy as np

from core.arrays import Array
from core.errors import InputError
from core.models.dependence import FORMS, Dependence
from core.models.families import FAMILIES
from core.models.family import Family, Value
from core.parameters import Choice, check

FAMILY = Choice(
    "Distribution",
    "The family of the distribution.",
    lambda: {key: family.label for key, family in FAMILIES.items()},
)

_SMALLEST_POSITIVE = 1e-9


class Distribution:
    """Immutable. Not a `Frozen`, because its fields in a file depend on its family."""

    __slots__ = ("family", "given", "parameters")

    def __init__(
        self, family: str, parameters: Mapping[str, float | Dependence], given: str | None = None
    ) -> None:
        check(FAMILY, family, "family")
        kind = FAMILIES[family]
        values = {**{name: kind.defaults[name] for name in kind.optional}, **parameters}
        takes = f"the {family} distribution takes {', '.join(kind.parameters)}"
        for name in sorted(values.keys() - kind.parameters.keys()):
            raise InputError(f"{name[:40]!r} is not a parameter: {takes}")
        for name, declaration in kind.parameters.items():
            if name not in values:
                raise InputError(f"{name} is missing: {takes}")
            if not isinstance(values[name], Dependence):
                check(declaration, values[name], name)
            elif given is None:
                raise InputError(f'{name} depends on a variable, but "given" names none')
        self.family = family
        self.given = given
        self.parameters = MappingProxyType({name: values[name] for name in kind.parameters})

    def _key(self) -> tuple[object, ...]:
        return (self.family, self.given, *self.parameters.values())

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Distribution) and self._key() == other._key()

    def __hash__(self) -> int:
        return hash(self._key())

    def __repr__(self) -> str:
        return f"Distribution({self.family!r}, {dict(self.parameters)!r}, {self.given!r})"

    def with_parameter(self, name: str, value: float | Dependence) -> "Distribution":
        return Distribution(self.family, {**self.parameters, name: value}, self.given)

    @property
    def needs_both(self) -> bool:
        """Whether a parameter depends on two variables."""
        curves = (each for each in self.parameters.values() if isinstance(each, Dependence))
        return any(FORMS[each.form].of_two for each in curves)

    def at(self, given: float | Array = 0.0, second: float | Array | None = None) -> Family:
        """The distribution at these values of the variables before it, in their order.

        Integrals run far beyond any contour, where a fitted sigma may cross zero; there it is
        held just above zero. `core.models.validity` refuses a site where that would matter.
        """
        kind = FAMILIES[self.family]
        values: dict[str, Value] = {}
        for name, parameter in self.parameters.items():
            if isinstance(parameter, Dependence):
                lowest = max(kind.parameters[name].low + _SMALLEST_POSITIVE, -1e100)
                values[name] = np.fmin(np.fmax(parameter(given, second), lowest), 1e100)
            else:
                values[name] = parameter
        return kind(**values)
