"""From files or pasted text to a cleaned record."""

import mmap
import os
import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, nullcontext
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path

import numpy as np

from core import frozen
from core.errors import InputError
from core.progress import Progress, portion, silent
from core.reading_files import in_file, open_file, size_of
from core.records.building.archives import with_companions
from core.records.building.assembling import assemble
from core.records.building.choosing import choose
from core.records.building.kept_rows import RowScreen
from core.records.building.scatter import holds_shares, name_axes, roles_of, scatter_record
from core.records.finding.cell_units import (
    units_beside,
    with_bands_as_headings,
    with_units,
    without_units,
)
from core.records.finding.layout import find_layout
from core.records.finding.netcdf_source import netcdf_source
from core.records.finding.scatter_table import ScatterTable, find_class_list, find_matrix
from core.records.finding.source import Column, Outline, Source
from core.records.finding.text_source import outline_of, text_source
from core.records.formats.cells import Sheet
from core.records.formats.foreign import HEAD_BYTES, refuse_foreign
from core.records.formats.netcdf import Content, is_netcdf
from core.records.formats.registry import decode
from core.records.formats.unpacking import members
from core.records.inspection import Inspection, inspect
from core.records.limits import MAX_BYTES, MAX_FILES, MAX_ROWS, check_bytes, check_limit
from core.records.options import AUTO, GUESS, ReadOptions
from core.records.record import Record
from core.records.spelling.headings import listing, one_line

__all__ = ["Input", "Preview", "ReadOptions", "preview_record", "read_record", "title_of"]

# A file, or text from the clipboard.
Input = Path | str

_PASTED = "Pasted cells"
_LONGEST_NOTE = 100_000
_NO_DATA = re.compile(
    r"(?i)(read_?me|licen[cs]e|metadata|manifest|citation|provenance|terms)[^/]*$"
    r"|\.(md|pdf|html?|xml|ya?ml|png|jpe?g|docx?|rtf|log|md5|sha\d*)$"
)
# The fields of errors which show that an archive's JSON file only describes the others.
_NO_TABLE = (None, "separator")
# NDBC's files name their station nowhere but in their own names.
_NDBC_NAME = re.compile(r"(\d{5})([hw]\d{4})?\.txt")


@dataclass
class Preview:
    """As much as could be read: the first file's outline, then the record or why there is none."""

    outline: Outline = field(default_factory=Outline)
    y: Column | None = None
    x: Column | None = None
    record: Record | None = None
    error: InputError | None = None
    needs_duration: bool = False
    inspection: Inspection | None = None


def _contents(source: Input, maps: ExitStack, progress: Progress) -> Iterator[tuple[str, Content]]:
    """The file unpacked; or each file of an archive, with its name.

    A NetCDF file is mapped, since a grid may be far larger than the memory. Its columns are read
    as the record is built, and Windows keeps it locked until `maps` is closed.
    """
    if isinstance(source, str):
        return iter([("", source.encode(errors="replace"))])
    with open_file(source) as file:
        refuse_foreign(head := file.read(HEAD_BYTES))
        if is_netcdf(head):
            mapped = mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ)
            return iter([("", maps.enter_context(mapped))])
        check_bytes(size_of(file))
        file.seek(0)
        return members(file.read(), progress)


def _is_about_the_data(name: str, content: Content) -> bool:
    """An archive's readme or the like: by its name, or as a short text with hardly any digits."""
    text = content[:_LONGEST_NOTE] if len(content) < _LONGEST_NOTE else b""
    is_prose = b"\0" not in text and len(re.findall(rb"[0-9]", text)) < 0.05 * len(text)
    return is_prose or bool(_NO_DATA.search(name))


def _by_own_date_order(read: Callable[[ReadOptions], Source], options: ReadOptions) -> Source:
    """One of several files, which need not all have the same order of day and month."""
    try:
        return read(options)
    except InputError as error:
        if error.field != "date_order":
            raise
        if options.date_order != AUTO:
            return read(frozen.replace(options, date_order=AUTO)).noting(
                "Some files cannot have the date order that was chosen, and were read by their own."
            )
        both = [read(frozen.replace(options, date_order=order)) for order in ("dmy", "mdy")]
        spans = [np.ptp(s.times[np.isfinite(s.times)]) if s.times is not None else 0 for s in both]
        if not 48 < min(spans) < max(spans) / 10:
            raise
        return both[int(np.argmin(spans))].noting(
            "The dates of some files can be read in two ways. The one without gaps was taken."
        )


def _open(
    content: Content, options: ReadOptions, preview: Preview, progress: Progress, is_alone: bool
) -> tuple[Source | ScatterTable, int]:
    """What the file holds, and how many bytes of memory that keeps."""
    preview.outline = Outline(is_text=not is_netcdf(content[:4]))
    sheet = (
        decode(content, options, portion(progress, 0, 0.6))
        if isinstance(content, bytes)
        else content
    )
    if not isinstance(sheet, Sheet):
        return netcdf_source(sheet, options, progress), len(sheet) * isinstance(sheet, bytes)
    preview.outline = outline_of(sheet, None)
    table = find_matrix(sheet := with_bands_as_headings(sheet, options))
    if table is None:
        sheet, units = without_units(sheet, options)
        layout = find_layout(sheet.grid)
        layout = with_units(layout, units_beside(sheet, layout) | units)
        preview.outline = outline_of(sheet, layout)
        read = partial(text_source, sheet, layout, progress=portion(progress, 0.6, 1))
        found = read(options) if is_alone else _by_own_date_order(read, options)
        table = find_class_list(sheet, layout) if found.times is None else None
        if table is None:
            return found, len(sheet.grid.text)
    preview.outline = replace(
        preview.outline,
        columns=name_axes(table)[0],
        is_scatter=True,
        holds_shares=holds_shares(table),
        has_single_labels=table.has_single_labels,
    )
    return table, 0


def _name(source: Input) -> str:
    return _PASTED if isinstance(source, str) else one_line(source.name or str(source))


def title_of(inputs: Sequence[Input]) -> str:
    stems = [Path(_name(one).removesuffix(".gz")).stem for one in inputs]
    if len(stems) > 2:
        shared = os.path.commonprefix(stems).rstrip(" _-")  # noqa: RUF071
        stems = [f"{shared or stems[0]} ({len(stems)} files)"]
    return one_line(" + ".join(stems), 200) or "Record"


def _read(
    inputs: Sequence[Input],
    options: ReadOptions,
    preview: Preview,
    maps: ExitStack,
    progress: Progress,
    show: Callable[[RowScreen], object] | None = None,
) -> Record:
    if not 0 < len(inputs) <= MAX_FILES:
        raise InputError(f"a record is read from 1 to {MAX_FILES:,} files")
    inputs, title = list(dict.fromkeys(inputs)), title_of(inputs)
    label = _name(inputs[0]) if len(inputs) == 1 else title
    names, sources, skipped, archived, size = [], list[Source](), [], set(), 0
    for number, one in enumerate(inputs):
        step = portion(progress, 0.6 * number / len(inputs), 0.6 * (number + 1) / len(inputs))
        with in_file(_name(one)):
            for member, content in _contents(one, maps, portion(step, 0, 0)):
                if member and _is_about_the_data(member, content):
                    skipped.append(member)
                    continue
                name, is_alone = member or _name(one), len(inputs) == 1 and not member
                with in_file(member) if member else nullcontext():
                    shown = Preview() if sources else preview
                    try:
                        found, kept = _open(content, options, shown, step, is_alone)
                    except InputError as error:
                        if not member.lower().endswith(".json") or error.field not in _NO_TABLE:
                            raise
                        skipped.append(member)
                        continue
                    if isinstance(found, ScatterTable):
                        if not is_alone:
                            raise InputError("a scatter table cannot be joined with other files")
                        if options.hub_height or options.wind_u or options.wind_v:
                            raise InputError(
                                "the wind of a scatter table cannot be changed", "hub_height"
                            )
                        preview.y, preview.x = roles_of(found, options)
                        return scatter_record(found, title, name, options)
                if buoy := _NDBC_NAME.match(Path(name).name):
                    found = replace(found, station=found.station or buoy[1])
                archived |= {len(sources)} if member else set()
                names.append(name)
                sources.append(found)
                size += kept
                check_limit(len(sources), MAX_FILES, "files")
                check_limit(sum(source.length for source in sources), MAX_ROWS, "rows")
                check_limit(size // 10**6, MAX_BYTES // 10**6, "MB")
    with in_file(label):
        if not sources:
            raise InputError(f"the archive holds no data, only {listing(skipped, 5)}")
        names, sources = with_companions(names, sources, archived)
        if skipped:
            sources[0] = sources[0].noting(f"Not read from the archive: {listing(skipped, 5)}.")
        preview.outline = sources[0].outline
        chosen = choose(sources, options)
    preview.y, preview.x = chosen.y, chosen.x
    return assemble(title, names, sources, chosen, options, portion(progress, 0.6, 1), show)


def read_record(
    inputs: Sequence[Input], options: ReadOptions = GUESS, progress: Progress = silent
) -> Record:
    """Several files make one record. An error's `field` names the option that can mend it."""
    with ExitStack() as maps:
        return _read(inputs, options, Preview(), maps, progress)


def preview_record(
    inputs: Sequence[Input], options: ReadOptions = GUESS, progress: Progress = silent
) -> Preview:
    preview = Preview()

    def show(screen: RowScreen) -> None:
        preview.inspection = inspect(screen.ledger, screen.has_dates, screen.calendar)

    try:
        with ExitStack() as maps:
            preview.record = _read(inputs, options, preview, maps, progress, show)
        has_step = preview.record.times is not None or preview.outline.is_elapsed
        preview.needs_duration = not has_step and options.state_hours is None
    except InputError as error:
        # Made anew, without the frames that hold the file.
        preview.error = InputError(str(error), error.field)
    return preview
