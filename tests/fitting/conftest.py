import numpy as np
import pytest

from core.arrays import Packed
from core.files.site_file import library
from core.fitting.example import synthetic_record
from core.models.joint import from_scores
from core.records.reading import read_record
from core.records.record import Record, Series
from core.variables import Variable


def _record(y, x, *, times=None, weights=None, direction=None, state_hours=3.0):
    series = [
        Series(Variable("Hs", "height", "m"), "hs", Packed(y)),
        Series(Variable("T", "period", "s"), "t", Packed(x)),
    ]
    if direction is not None:
        series.append(Series(Variable("D", "direction", "deg"), "d", Packed(direction)))
    return Record(
        name="test",
        state_hours=state_hours,
        series=tuple(series),
        times=None if times is None else Packed(times),
        weights=None if weights is None else Packed(weights),
        direction_column=None if direction is None else "d",
    )


@pytest.fixture(scope="session")
def make_record():
    return _record


@pytest.fixture(scope="session")
def draw():
    """Independent (y, x) from a library site."""

    def drawn(size, site="north-atlantic", seed=1):
        scores = np.random.default_rng(seed).standard_normal((2, size))
        return from_scores(library()[site], *scores)[::-1]

    return drawn


@pytest.fixture(scope="session")
def example():
    return synthetic_record()


@pytest.fixture(scope="session")
def buoys(real_data):
    """For each buoy, its first ten years and its whole record."""
    folder = real_data / "benchmark"
    return {
        name: (
            read_record([folder / f"{name}.txt"]),
            read_record([folder / f"{name}.txt", folder / f"{name}r.txt"]),
        )
        for name in "AB"
    }
