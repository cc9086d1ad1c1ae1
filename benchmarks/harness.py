"""What the benchmarks share: a row of the table, timing, and the third-party data."""

import os
import statistics
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]


@dataclass(frozen=True)
class Row:
    task: str
    measured: str
    goal: str
    met: bool
    virocon: str = ""


def seconds(work: Callable[[], object], repeats: int = 3) -> float:
    """The median wall time."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return statistics.median(times)


def within(task: str, taken: float, goal: float) -> Row:
    return Row(task, f"{taken:.3g} s", f"{goal:g} s", taken <= goal)


def real_data() -> Path | None:
    """The folder of third-party records, if it is there."""
    folder = Path(os.environ.get("SEACONTOUR_TEST_DATA", ROOT.parent / "shared" / "data"))
    return folder if folder.is_dir() else None
