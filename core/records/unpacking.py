"""From a file's bytes to plain UTF-8: compression, encodings and line ends."""

import codecs
import gzip
import io
import lzma
import zipfile
import zlib
from typing import IO

from core.errors import InputError
from core.progress import Progress
from core.records.limits import MAX_LINE_BYTES, check_bytes, check_limit, check_lines
from core.records.options import AUTO

_BLOCK = 4_000_000
_GZIP, _ZIP = b"\x1f\x8b", b"PK\x03\x04"
_NETCDF = (b"CDF\x01", b"CDF\x02", b"CDF\x05", b"\x89HDF")
_FOREIGN = {
    b"\xd0\xcf\x11\xe0": "an old or password-protected Excel file; save it as xlsx or CSV",
    b"GRIB": "a GRIB file; download or convert it as NetCDF",
    b"%PDF": "a PDF file; copy the table's cells and paste them",
    b"MATLAB ": "a MATLAB file; save the table as CSV",
    b"BZh9": "compressed with bzip2; unpack it first",
    b"\xfd7zXZ": "compressed with xz; unpack it first",
    b"7z\xbc\xaf": "a 7-Zip archive; unpack it first",
}
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_DAMAGE = (
    OSError,
    EOFError,
    RuntimeError,
    ValueError,
    zlib.error,
    lzma.LZMAError,
    zipfile.BadZipFile,
)


def is_netcdf(data: bytes) -> bool:
    return data.startswith(_NETCDF)


def is_workbook(data: bytes) -> bool:
    """For unpacked data, where no other kind of zip file is left."""
    return data.startswith(_ZIP)


def _expand(stream: IO[bytes] | gzip.GzipFile, progress: Progress) -> bytes:
    expanded, lines = io.BytesIO(), 0
    while block := stream.read(_BLOCK):
        if not expanded.tell():
            is_text = not is_netcdf(block) and not is_workbook(block)
        expanded.write(block)
        check_bytes(expanded.tell(), expanded=True)
        if is_text:
            lines += block.count(b"\n")
            check_lines(lines)
            if b"\n" not in block and b"\r" not in block:
                check_limit(len(block), MAX_LINE_BYTES, "characters in a line")
        progress(0)
    return expanded.getvalue()


def _unzip(data: bytes, progress: Progress) -> bytes:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        check_bytes(sum(member.file_size for member in archive.infolist()), expanded=True)
        names = [name for name in archive.namelist() if not name.endswith("/")]
        if "[Content_Types].xml" in names:
            return data
        if "mimetype" in names:
            raise InputError("it is an OpenDocument file; save it as xlsx or CSV")
        names = [name for name in names if not name.startswith("__MACOSX")]
        if len(names) != 1:
            raise InputError(f"it is an archive of {len(names)} files; unpack it and choose them")
        with archive.open(names[0]) as member:
            return _expand(member, progress)


def unpack(data: bytes, progress: Progress) -> bytes:
    """The contents of a gzip file or a zip file with one member; anything else as it is."""
    check_bytes(len(data))
    try:
        if data.startswith(_GZIP):
            data = _expand(gzip.GzipFile(fileobj=io.BytesIO(data)), progress)
        return _unzip(data, progress) if data.startswith(_ZIP) else data
    except InputError:
        raise
    except _DAMAGE as error:
        raise InputError("the compressed file is damaged, cut short or encrypted") from error


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:400]
    for zeros, others, encoding in ((1, 0, "utf-16-le"), (0, 1, "utf-16-be")):
        if head[zeros::2].count(0) > len(head) / 4 > 10 * head[others::2].count(0):
            return encoding
    return None


def plain_text(data: bytes, encoding: str) -> tuple[bytes, tuple[str, ...]]:
    """UTF-8 with every line ended by a line feed, and a note if the encoding was guessed."""
    for signature, kind in _FOREIGN.items():
        if data.startswith(signature):
            raise InputError(f"it is {kind}")
    notes: tuple[str, ...] = ()
    known = _marked_encoding(data) or (None if encoding == AUTO else encoding)
    if known or not data.isascii():
        try:
            text = data.decode(known or "utf-8")
        except UnicodeError as error:
            if known:
                raise InputError(
                    f"it is not valid {known} text; it is damaged or has another encoding",
                    "encoding",
                ) from error
            text = data.decode(errors="replace")
            strays = text.count("\ufffd")
            if len(text) - len(text.encode("ascii", "ignore")) < 4 * strays:
                text = data.decode("cp1252", "replace")
                notes = (
                    "The file is not UTF-8, so it was read as Western European text. The numbers "
                    "are not affected; if names look wrong, choose the encoding.",
                )
        data = text.replace("\ufeff", "").replace("\xa0", " ").encode()
    data = data.rstrip(b"\x00\x1a")
    if b"\x00" in data:
        raise InputError("it is not text, an xlsx workbook or a NetCDF file, or it is damaged")
    if b"\r" in data:
        data = data.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    check_lines(data.count(b"\n"))
    if not data or data.isspace():
        raise InputError("it is empty")
    return data if data.endswith(b"\n") else data + b"\n", notes
