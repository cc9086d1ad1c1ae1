"""A fitted conditional extremes model, as a site."""

from core.frozen import Frozen


class ExtremesSite(
    Frozen, frozen=True, kw_only=True, tag_field="model", tag="conditional-extremes"
):
    name: str
