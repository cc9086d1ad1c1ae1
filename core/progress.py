"""How long work reports progress. The callback raises `Cancelled` to stop the work."""

from collections.abc import Callable

Progress = Callable[[float], None]


def silent(fraction: float) -> None:
    """The callback of a caller who neither watches nor cancels."""


def portion(progress: Progress, start: float, end: float) -> Progress:
    """A callback for a step that takes the work from `start` to `end`."""
    return lambda fraction: progress(start + (end - start) * fraction)
