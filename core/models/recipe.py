"""How a parametric site is fitted to a record, as data."""

from core.frozen import Frozen


class Recipe(Frozen, frozen=True, kw_only=True):
    model: str = "auto"
