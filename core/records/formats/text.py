"""Delimited text, in any encoding and with any line ends."""

import codecs
import re
from dataclasses import replace

from core.errors import InputError
from core.progress import Progress
from core.records.formats.cells import SEPARATORS, Sheet, sheet_of
from core.records.formats.foreign import refuse_foreign
from core.records.limits import check_lines
from core.records.options import AUTO, ReadOptions

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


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
    refuse_foreign(data)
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
    if len(re.findall(rb"[\0-\x08]", data[:300])) > 3 and b"\0" in data:
        raise InputError(
            "it is not text, a workbook or NetCDF, but another kind of binary file; export it as "
            "CSV or NetCDF from the program that wrote it"
        )
    if (place := data.find(b"\0")) >= 0:
        line = len(data[: place + 1].splitlines())
        raise InputError(f"it starts as text, but line {line:,} is binary or damaged")
    if b"\r" in data:
        data = data.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    check_lines(data.count(b"\n"))
    if not data or data.isspace():
        raise InputError("it is empty")
    return data if data.endswith(b"\n") else data + b"\n", notes


def decode_text(data: bytes, options: ReadOptions, progress: Progress) -> Sheet:
    text, notes = plain_text(data, options.encoding)
    sheet = sheet_of(text, SEPARATORS.get(options.separator), options, progress)
    return replace(sheet, notes=notes)
