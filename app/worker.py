"""One task, run on its own QThread."""

import logging
from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from typing import Any, Generic, TypeVar

import numpy as np
from PySide6.QtCore import QThread

from core.errors import Cancelled, InputError

T = TypeVar("T")

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Task(Generic[T]):
    """A call of `function(*arguments, progress=...)`. Equal tasks have equal results.

    `function` is a module's pure function, never a lambda. A `slow` task, one that can take
    seconds, runs beside the quick ones and does not hold them up.
    """

    function: Callable[..., T]
    arguments: tuple[Hashable, ...]
    label: str = field(default="Computing", compare=False)
    slow: bool = field(default=False, compare=False)


@dataclass(frozen=True, eq=False)
class Outcome(Generic[T]):
    """A task's `value`, or its `error`; or neither, while it is `pending` or was `cancelled`.

    `latest` is the value or else the last one in the same slot, to show as out of date.
    """

    value: T | None = None
    error: str = ""
    pending: bool = False
    cancelled: bool = False
    latest: T | None = None

    @property
    def stale(self) -> bool:
        return self.pending or self.cancelled

    @property
    def message(self) -> str:
        """What to say in place of the value."""
        if self.cancelled:
            return "Cancelled. Resume, in the status bar, starts it again."
        return "Computing…" if self.pending else self.error


class Worker(QThread):
    """The GUI thread reads `fraction` as it runs, and the rest once it has finished."""

    def __init__(self, task: Task[Any]) -> None:
        super().__init__()
        self.task = task
        self.fraction = 0.0
        self.outcome: Outcome[Any] | None = None
        self.unexpected = False

    def _progress(self, fraction: float) -> None:
        self.fraction = fraction
        if self.isInterruptionRequested():
            raise Cancelled

    def run(self) -> None:
        try:
            with np.errstate(all="ignore"):
                value = self.task.function(*self.task.arguments, progress=self._progress)
            self.outcome = Outcome(value, latest=value)
        except Cancelled:
            pass
        except InputError as error:
            self.outcome = Outcome(error=str(error))
        except MemoryError:
            self.outcome = Outcome(error="there is not enough memory for this")
        except Exception as error:
            log.exception("%s failed", self.task.label)
            self.unexpected = True
            self.outcome = Outcome(error=f"Unexpected error: {type(error).__name__}: {error}")
