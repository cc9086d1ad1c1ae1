"""The user's choices for design sea states and the design check."""

from core.frozen import Frozen


class SeaStatePlan(Frozen, frozen=True, kw_only=True):
    pass


class DesignCheck(Frozen, frozen=True, kw_only=True):
    pass
