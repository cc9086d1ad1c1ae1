"""The table of formats. A new one is a file in this package, and an entry here."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from core.errors import InputError
from core.progress import Progress, silent
from core.records.formats.cells import Cells, Sheet, filled_rows
from core.records.formats.json_text import decode_json, is_json
from core.records.formats.netcdf import Content, is_netcdf
from core.records.formats.old_workbook import decode_old_workbook, is_old_workbook
from core.records.formats.text import decode_text
from core.records.formats.unpacking import unpack
from core.records.formats.workbook import decode_workbook, is_workbook
from core.records.options import GUESS, ReadOptions


@dataclass(frozen=True)
class Format:
    """`takes` judges unpacked bytes. `decode` gives cells, or variables as NetCDF content."""

    suffixes: str
    takes: Callable[[bytes], bool]
    decode: Callable[[bytes, ReadOptions, Progress], Sheet | Content]


FORMATS = (
    Format("nc nc4", is_netcdf, lambda data, options, progress: data),
    Format("xlsx xlsm", is_workbook, decode_workbook),
    Format("xls", is_old_workbook, decode_old_workbook),
    Format("json jsonl ndjson geojson covjson", is_json, decode_json),
    Format("csv txt tsv dat asc", lambda data: True, decode_text),
)

SUFFIXES = (*(suffix for one in FORMATS for suffix in one.suffixes.split()), "gz", "zip")


def decode(data: bytes, options: ReadOptions, progress: Progress) -> Sheet | Content:
    return next(one for one in FORMATS if one.takes(data)).decode(data, options, progress)


def read_text(data: bytes, options: ReadOptions, progress: Progress) -> Sheet:
    """`data` is already unpacked."""
    if not isinstance(sheet := decode(data, options, progress), Sheet):
        raise InputError("it is a NetCDF file, and a table of text or a workbook is needed")
    return sheet


def read_cells(data: bytes) -> Cells:
    """A small table from the bytes of a file, or from pasted text as UTF-8."""
    sheet = read_text(unpack(data, silent), GUESS, silent)
    rows = filled_rows(sheet.grid)
    numbers = np.array([[sheet.style.number(cell) for cell in row] for row in rows])
    return Cells(rows, tuple(sheet.grid.lines.tolist()), numbers)
