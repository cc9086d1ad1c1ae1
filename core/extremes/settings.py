"""The user's choices for storm peaks and the conditional extremes model."""

from core.frozen import Frozen


class ExtremesSettings(Frozen, frozen=True, kw_only=True):
    pass
