"""Compressed files, within the limits."""

import gzip
import io
import re
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from typing import IO

from core.errors import InputError
from core.progress import Progress
from core.reading_files import in_file
from core.records.formats.foreign import refuse_foreign_archive
from core.records.formats.json_text import is_json
from core.records.formats.netcdf import is_netcdf
from core.records.formats.old_workbook import OLE
from core.records.formats.workbook import ZIP
from core.records.limits import MAX_FILES, MAX_LINE_BYTES, check_bytes, check_limit, check_lines
from core.records.spelling.headings import one_line

_BLOCK = 4_000_000
_GZIP = b"\x1f\x8b"
_NO_FILE = re.compile(r"/$|^__MACOSX|(^|/)(\.[^./]|Thumbs\.db$)")


def _expand(stream: IO[bytes] | gzip.GzipFile, progress: Progress) -> bytes:
    expanded, lines = io.BytesIO(), 0
    while block := stream.read(_BLOCK):
        if not expanded.tell():
            is_text = not (
                is_netcdf(block) or is_json(block) or block.startswith((ZIP, _GZIP, OLE))
            )
        expanded.write(block)
        check_bytes(expanded.tell(), expanded=True)
        if is_text:
            lines += block.count(b"\n")
            check_lines(lines)
            if b"\n" not in block and b"\r" not in block:
                check_limit(len(block), MAX_LINE_BYTES, "characters in a line")
        progress(0)
    return expanded.getvalue()


@contextmanager
def _unpacking() -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except Exception as error:  # Each method of compression raises kinds of its own.
        raise InputError("the compressed file is damaged, cut short or encrypted") from error


def _gunzipped(data: bytes, progress: Progress) -> bytes:
    is_packed = data.startswith(_GZIP)
    return _expand(gzip.GzipFile(fileobj=io.BytesIO(data)), progress) if is_packed else data


def _listed(data: bytes) -> list[zipfile.ZipInfo] | None:
    """The files in an archive; None for anything else, such as a workbook."""
    if not data.startswith(ZIP):
        return None
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        check_bytes(sum(member.file_size for member in archive.infolist()), expanded=True)
        refuse_foreign_archive(archive.namelist())
        if "[Content_Types].xml" in archive.namelist():
            return None
        files = [one for one in archive.infolist() if not _NO_FILE.search(one.filename)]
    check_limit(len(files), MAX_FILES, "files")
    if not files:
        raise InputError("the archive is empty")
    return sorted(files, key=lambda member: member.filename)


def members(data: bytes, progress: Progress) -> Iterator[tuple[str, bytes]]:
    """Each file of an archive with its name, or else the unpacked data with none."""
    check_bytes(len(data))
    with _unpacking():
        data = _gunzipped(data, progress)
        files = _listed(data)
        archive = None if files is None else zipfile.ZipFile(io.BytesIO(data))
    if archive is None or files is None:
        yield "", data
        return
    size = 0
    for member in files:
        name = one_line(member.filename) if len(files) > 1 else ""
        with in_file(name) if name else nullcontext(), _unpacking():
            with archive.open(member) as stream:
                content = _gunzipped(_expand(stream, progress), progress)
            if _listed(content) is not None:
                raise InputError("it is an archive within an archive; unpack it first")
        size += len(content)
        check_bytes(size, expanded=True)
        yield name, content


def unpack(data: bytes, progress: Progress) -> bytes:
    """The contents of a gzip file or a zip file with one member; anything else as it is."""
    name, content = next(members(data, progress))
    if name:
        raise InputError("it is an archive of several files; unpack it and choose one")
    return content
