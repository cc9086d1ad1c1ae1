"""The synthetic record that comes with the program."""

from core.frozen import replace
from core.progress import Progress, silent
from core.records.options import ReadOptions
from core.records.reading import read_record
from core.records.record import Record
from resources import FOLDER

SYNTHETIC = FOLDER / "synthetic-record.csv.gz"


def synthetic_record(progress: Progress = silent) -> Record:
    record = read_record([SYNTHETIC], ReadOptions(), progress)
    source = "Synthetic data, not measurements: for trying the program, never for design."
    return replace(record, name="Synthetic example", source=source)
