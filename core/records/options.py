"""What the user can say about how a record is read."""

from core.frozen import Frozen


class ReadOptions(Frozen, frozen=True, kw_only=True):
    x: str | None = None
    y: str | None = None
    extra: tuple[str, ...] = ()
    state_hours: float | None = None


GUESS = ReadOptions()
