"""The steps that results are made of, and the two ways to have them run."""

from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass, field
from typing import Any, Generic, Protocol, TypeVar

import numpy as np

from core.errors import InputError
from core.progress import Progress, portion, silent

T = TypeVar("T")
U = TypeVar("U")


@dataclass(frozen=True)
class Task(Generic[T]):
    """A call of `function(*arguments, progress=...)`. Equal tasks have equal results.

    `function` is pure, and never a lambda. A `slow` task, one that can take seconds, does not hold
    up the quick ones. Nor does a task hold up those of another `queue`.
    """

    function: Callable[..., T]
    arguments: tuple[Hashable, ...]
    label: str = field(default="Computing", compare=False)
    slow: bool = field(default=False, compare=False)
    queue: str = field(default="", compare=False)


@dataclass(frozen=True, eq=False)
class Outcome(Generic[T]):
    """A task's `value`, or its `error`; or neither, while it is `pending` or was `cancelled`.

    `latest` is the value or else the last one in the same slot, to show as out of date. `field`
    names the setting that the error is about.
    """

    value: T | None = None
    error: str = ""
    pending: bool = False
    cancelled: bool = False
    latest: T | None = None
    field: str | None = None

    @property
    def stale(self) -> bool:
        return self.pending or self.cancelled

    @property
    def message(self) -> str:
        """What to say in place of the value."""
        if self.cancelled:
            return "Cancelled. Resume, in the status bar, starts it again."
        return "Computing…" if self.pending else self.error

    def map(self, part: Callable[[T], U]) -> "Outcome[U]":
        """The same outcome, of a part of the value."""
        value, latest = (None if each is None else part(each) for each in (self.value, self.latest))
        return Outcome(value, self.error, self.pending, self.cancelled, latest, self.field)

    def require(self) -> T:
        if self.value is None:
            raise InputError(self.error or OUT_OF_DATE, self.field)
        return self.value


OUT_OF_DATE = "the result is out of date; wait until it is computed, or press Resume"
PENDING: Outcome[Any] = Outcome(pending=True)


def outcome_of(task: Task[T], progress: Progress) -> Outcome[T]:
    try:
        with np.errstate(all="ignore"):
            value = task.function(*task.arguments, progress=progress)
    except InputError as error:
        return Outcome(error=str(error), field=error.field)
    return Outcome(value, latest=value)


class Scheduler(Protocol):
    """The window's runs tasks on other threads, and answers "pending" meanwhile."""

    def need(self, task: Task[T], slot: Hashable = None) -> Outcome[T]: ...

    def waiting(self, cause: Outcome[Any], slot: Hashable = None) -> Outcome[Any]:
        """The outcome of a step that cannot start, because the step before it has no value."""


class Cache:
    """Runs each task at once, and only once. `known` are outcomes that the window already has."""

    def __init__(
        self, progress: Progress = silent, known: Mapping[Task[Any], Outcome[Any]] | None = None
    ) -> None:
        self._progress, self._outcomes, self._left = progress, dict(known or {}), 1.0

    def need(self, task: Task[T], slot: Hashable = None) -> Outcome[T]:
        if task not in self._outcomes:
            # Nobody knows how many tasks will follow, so each takes a share of what is left.
            before, self._left = self._left, self._left * (0.75 if task.slow else 0.99)
            step = portion(self._progress, 1 - before, 1 - self._left)
            step(0)
            self._outcomes[task] = outcome_of(task, step)
        return self._outcomes[task]

    def waiting(self, cause: Outcome[Any], slot: Hashable = None) -> Outcome[Any]:
        return Outcome(error=cause.error, field=cause.field)

    @property
    def rest(self) -> Progress:
        """For the work that follows the tasks."""
        return portion(self._progress, 1 - self._left, 1)
