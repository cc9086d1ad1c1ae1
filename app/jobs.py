"""Which tasks run, and what they gave.

Views say on every refresh what they `need`. A result is filed under its task's exact inputs, so it
can never be shown for other inputs, an edit recomputes only what it touches, and undo is instant.
A running task that is no longer needed is interrupted.
"""

import logging
from collections import OrderedDict
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar

from PySide6.QtCore import QObject, QThread, Signal

from core.errors import Cancelled
from core.results.tasks import PENDING, Outcome, Task, outcome_of

T = TypeVar("T")

# Results kept beyond those in use, for undo and for going back to a tab.
_SPARE_RESULTS = 150
_SPARE_SLOTS = 60
_PREVIEW_LANE = "preview"

log = logging.getLogger(__name__)
_CANCELLED: Outcome[Any] = Outcome(cancelled=True)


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
            self.outcome = outcome_of(self.task, self._progress)
        except Cancelled:
            pass
        except MemoryError:
            self.outcome = Outcome(error="there is not enough memory for this")
        except Exception as error:
            log.exception("%s failed", self.task.label)
            self.unexpected = True
            self.outcome = Outcome(error=f"Unexpected error: {type(error).__name__}: {error}")


class Jobs(QObject):
    """The window's `Scheduler`."""

    changed = Signal()
    failed_unexpectedly = Signal(str)

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._results: OrderedDict[Task[Any], Outcome[Any]] = OrderedDict()
        self._slots: OrderedDict[Hashable, Any] = OrderedDict()
        self._needed: dict[Task[Any], None] = {}
        self._one_offs: dict[Task[Any], Callable[[Outcome[Any]], object]] = {}
        self._workers: dict[Hashable, Worker] = {}
        self._cancelled: set[Task[Any]] = set()
        self._urgent: int | None = None
        self._preview: Task[Any] | None = None
        self._previewed: tuple[Task[Any], Any] | tuple[None, None] = None, None
        self._finished_in_batch = 0
        self._closed = False

    @contextmanager
    def refreshing(self) -> Iterator[None]:
        """What is asked for inside this block is all that is needed, most urgent first."""
        self._needed, self._preview, self._urgent = {}, None, None
        try:
            yield
        finally:
            if self._preview is None:
                self._previewed = None, None
            while len(self._results) > len(self._needed) + _SPARE_RESULTS:
                self._results.popitem(last=False)
            while len(self._slots) > len(self._needed) + _SPARE_SLOTS:
                self._slots.popitem(last=False)
            self._dispatch()

    def need(self, task: Task[T], slot: Hashable | None = None) -> Outcome[T]:
        self._needed[task] = None
        if task in self._results:
            self._results.move_to_end(task)
            outcome = self._results[task]
            self._slots.pop(slot, None)
            if slot is not None and not outcome.error:
                self._slots[slot] = outcome.value
            return outcome
        return self.waiting(_CANCELLED if task in self._cancelled else PENDING, slot)

    def hold_back_the_rest(self) -> None:
        """If quick tasks are due, what is asked for after this waits for the next refresh.

        So their results are drawn as soon as they are all there, with no worker in the way.
        """
        if any(not task.slow and task not in self._one_offs for task in self._waiting_tasks()):
            self._urgent = len(self._needed)

    def waiting(self, cause: Outcome[Any], slot: Hashable | None = None) -> Outcome[Any]:
        """The outcome of a step that cannot start, because the step before it has no value."""
        latest = self._slots.get(slot) if cause.stale else None
        return Outcome(None, cause.error, cause.pending, cause.cancelled, latest, cause.field)

    def preview(self, task: Task[T]) -> T | None:
        """The newest finished preview, which may be for earlier inputs. It is never filed.

        A preview goes before all that is needed. The next one does not interrupt it, or none
        would finish during a drag.
        """
        self._preview = task
        return self._previewed[1]

    def run_once(self, task: Task[T], done: Callable[[Outcome[T]], object]) -> None:
        """A one-off task such as an export. Its result is handed to `done` and not kept."""
        self._one_offs[task] = done
        self._dispatch()
        self.changed.emit()

    def withdraw(self, one_off: Task[Any]) -> None:
        """Stop a one-off task whose result is no longer wanted. Its `done` is not called."""
        self._one_offs.pop(one_off, None)
        self._dispatch()

    def known(self) -> dict[Task[Any], Outcome[Any]]:
        """The values at hand, for an export to start from."""
        return {task: each for task, each in self._results.items() if each.value is not None}

    def fraction(self, task: Task[Any]) -> float:
        """How far one task has come."""
        return next((each.fraction for each in self._workers.values() if each.task == task), 0.0)

    def _waiting_tasks(self) -> list[Task[Any]]:
        needed = (t for t in self._needed if t not in self._results and t not in self._cancelled)
        return [*self._one_offs, *needed]

    def _dispatch(self) -> None:
        waiting = [] if self._closed else self._waiting_tasks()
        for lane, worker in self._workers.items():
            if worker.task not in waiting and not (lane == _PREVIEW_LANE and self._preview):
                worker.requestInterruption()
        if self._preview and self._preview != self._previewed[0]:
            self._start(_PREVIEW_LANE, self._preview)
            waiting = [*self._one_offs]
        held = set() if self._urgent is None else {*list(self._needed)[self._urgent :]}
        for task in (task for task in waiting if task not in held or task in self._one_offs):
            # The user is waiting for a one-off, so it never queues behind what is on show.
            self._start((task.slow, task.queue, task in self._one_offs), task)
        if not self._workers:
            self._finished_in_batch = 0

    def _start(self, lane: Hashable, task: Task[Any]) -> None:
        if lane not in self._workers and all(each.task != task for each in self._workers.values()):
            worker = self._workers[lane] = Worker(task)
            worker.finished.connect(self._collect)
            worker.start()

    def _collect(self) -> None:
        lane = next((key for key, each in self._workers.items() if each is self.sender()), None)
        if lane is None:
            return
        worker = self._workers.pop(lane)
        worker.wait()
        task, outcome = worker.task, worker.outcome
        done = None
        if outcome is not None and lane == _PREVIEW_LANE:
            self._previewed = (task, outcome.value) if self._preview else (None, None)
        elif outcome is not None:
            self._finished_in_batch += 1
            done = self._one_offs.pop(task, None)
            # A result that arrives after Cancel would set off the steps that wait for it.
            if task in self._needed and task not in self._cancelled:
                self._results[task] = outcome
        # During a preview the window refreshes at once, and may then need something more urgent.
        if not self.previewing:
            self._dispatch()
        self.changed.emit()
        if outcome is not None and worker.unexpected:
            self.failed_unexpectedly.emit(outcome.error)
        if outcome is not None and done is not None:
            done(outcome)

    @property
    def busy(self) -> bool:
        return bool(self._workers)

    @property
    def previewing(self) -> bool:
        return self._preview is not None

    @property
    def exporting(self) -> bool:
        return bool(self._one_offs)

    @property
    def paused(self) -> bool:
        """Whether something on show is missing because the user cancelled it."""
        return any(task in self._cancelled and task not in self._results for task in self._needed)

    def status(self) -> tuple[str, float]:
        """What is running, and how far the whole batch has come."""
        workers = list(self._workers.values())
        done = self._finished_in_batch
        running = sum(min(max(worker.fraction, 0), 1) for worker in workers)
        total = done + max(len(self._waiting_tasks()), 1)
        return (workers[0].task.label if workers else ""), min((done + running) / total, 1)

    def cancel(self) -> None:
        self._cancelled.update(self._needed)
        self._preview = None
        one_offs, self._one_offs = self._one_offs, {}
        self._dispatch()
        self.changed.emit()
        for done in one_offs.values():
            done(_CANCELLED)

    def resume(self) -> None:
        self._cancelled.clear()
        self.changed.emit()

    def forget(self) -> None:
        """Another project is open, so the old results in the slots mean nothing."""
        self._slots.clear()
        self._results.clear()

    def close(self) -> None:
        """Stop and wait; Qt aborts the process if a running thread is destroyed."""
        self._closed, self._preview = True, None
        self._one_offs.clear()
        self._dispatch()
        for worker in self._workers.values():
            worker.wait()
        self._workers.clear()
