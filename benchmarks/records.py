"""Reading records: the speed, how it grows with the rows, and how fast a limit is met."""

import csv
import gzip
import json
import tempfile
import tracemalloc
import zipfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np

from benchmarks.harness import Row, real_data, seconds, within
from core.records.limits import MAX_ROWS
from core.records.reading import preview_record, read_record

_ROWS = 100_000


def _write_synthetic(path: Path, rows: int) -> Path:
    random = np.random.default_rng(1)
    times = np.datetime_as_string(np.datetime64("1900-01-01T00:00") + 60 * np.arange(rows))
    heights = 0.1 + 2 * random.weibull(1.5, rows)
    periods = 4 + heights + random.random(rows)
    lines = map("{},{:.3f},{:.3f}\n".format, times.tolist(), heights.tolist(), periods.tolist())
    path.write_text("time,Hs (m),Tz (s)\n" + "".join(lines))
    return path


def _as_json(table: Path) -> Path:
    with table.open() as file:
        (path := table.with_suffix(".json")).write_text(json.dumps([*csv.DictReader(file)]))
    return path


def _peak_bytes(path: Path) -> int:
    tracemalloc.start()
    read_record([path])
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def measure() -> Iterator[Row]:
    if data := real_data():
        taken = seconds(lambda: read_record([data / "benchmark" / "A.txt"]), repeats=5)
        yield within("Read buoy A (82,805 rows)", taken, 0.2)
    with tempfile.TemporaryDirectory() as name:
        small = _write_synthetic(Path(name, "small.csv"), _ROWS)
        large = _write_synthetic(Path(name, "large.csv"), 10 * _ROWS)
        for kind, paths in {"": (small, large), " of JSON": map(_as_json, (small, large))}.items():
            few, many = paths
            growth = {
                "time": seconds(partial(read_record, [many]))
                / seconds(partial(read_record, [few])),
                "memory": _peak_bytes(many) / _peak_bytes(few),
            }
            for what, ratio in growth.items():
                label = f"Read ten times the rows{kind}: {what}"
                yield Row(label, f"{ratio:.1f} ×", "12 ×", ratio <= 12)
        archive = Path(name, "too-long.zip")
        with zipfile.ZipFile(archive, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as members:
            members.write(small, "a.csv")
            members.writestr("b.csv", b"1.5,7.5\n" * 2 * MAX_ROWS)
        taken = seconds(lambda: preview_record([archive]))
        yield within("Refuse a zip file with a member of 20 million rows", taken, 2)
        packed = Path(name, "too-long.csv.gz")
        packed.write_bytes(gzip.compress(b"1.5,7.5\n" * 2 * MAX_ROWS, 1))
        taken = seconds(lambda: preview_record([packed]))
        yield within("Refuse a gzip file of 20 million rows", taken, 2)
