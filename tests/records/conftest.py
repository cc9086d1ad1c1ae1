import numpy as np
import pytest

from core.records.options import ReadOptions
from core.records.reading import read_record


@pytest.fixture
def read(tmp_path):
    """Reads texts or bytes as the files of one record."""

    def read(*contents, **options):
        paths = [tmp_path / f"file{number}.csv" for number in range(len(contents))]
        for path, content in zip(paths, contents, strict=True):
            path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_record(paths, ReadOptions(**options))

    return read


@pytest.fixture(scope="session")
def sea():
    """A synthetic month of 3-hourly sea states: times, heights and periods."""
    random = np.random.default_rng(4)
    times = np.datetime64("2024-01-20T00") + 3 * np.arange(240)
    heights = np.round(0.2 + 2 * random.weibull(1.5, 240), 2)
    return times.astype("M8[s]").tolist(), heights, np.round(4 + heights + random.random(240), 2)
