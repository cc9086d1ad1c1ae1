"""From files to a cleaned record."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from core.arrays import Packed
from core.progress import Progress, silent
from core.records.options import GUESS, ReadOptions
from core.records.record import Record, Series
from core.variables import Variable

__all__ = ["ReadOptions", "read_record"]

_KNOWN = {
    Variable("Hs", "significant wave height", "m"): ("significant wave height (m)", "swh", "hs"),
    Variable("Tz", "zero-up-crossing period", "s"): ("zero-up-crossing period (s)",),
    Variable("Tp", "peak period", "s"): ("pp1d", "tp"),
    Variable("V", "wind speed", "m/s"): ("wind speed (m/s)", "wind_speed_10m"),
    Variable("Dir", "wave direction", "deg"): ("mwd", "thq"),
}


def read_record(
    paths: Sequence[Path], options: ReadOptions = GUESS, progress: Progress = silent
) -> Record:
    import pandas as pd

    separator = ";" if b";" in paths[0].read_bytes()[:100] else ","
    frame = pd.concat(
        [pd.read_csv(path, sep=separator, comment="#", skipinitialspace=True) for path in paths]
    )
    times = None
    if frame.columns[0].startswith("time"):
        stamps = pd.to_datetime(
            frame.pop(frame.columns[0]), format="%Y-%m-%d-%H" if separator == ";" else "ISO8601"
        )
        times = stamps.to_numpy("datetime64[s]").astype(float) / 3600
    known = {name: v for v, names in _KNOWN.items() for name in names if name in frame}
    ranked = [*known, *(name for name in frame if name not in known)]
    y = options.y or next(name for name in ranked if name != options.x)
    x = options.x or next(name for name in ranked if name != y)
    directions = [name for name, variable in known.items() if variable.unit == "deg"]
    keep = frame[[y, x]].notna().all(axis=1).to_numpy()
    progress(1)
    return Record(
        name=paths[0].stem,
        state_hours=options.state_hours
        or (3.0 if times is None else float(np.median(np.diff(times)))),
        series=tuple(
            Series(known.get(name, Variable(name, name)), name, Packed(frame[name][keep]))
            for name in (y, x, *options.extra, *directions)
        ),
        times=None if times is None else Packed(times[keep]),
        direction_column=directions[0] if directions else None,
    )
