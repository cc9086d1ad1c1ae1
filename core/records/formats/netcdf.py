"""Opening a NetCDF file, and reading its numbers and attributes."""

import mmap
import threading
import warnings
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

import numpy as np

from core.arrays import Array
from core.errors import InputError
from core.records.spelling.headings import one_line

Content = bytes | mmap.mmap

# The HDF5 library must not be used by two threads at once.
_LIBRARY = threading.RLock()
_HDF5 = b"\x89HDF"
_NETCDF = (b"CDF\x01", b"CDF\x02", b"CDF\x05", _HDF5)
_NETCDF_MARKS = (b"_NCProperties", b"DIMENSION_SCALE")
_SMALL_BYTES = 4_000_000


@contextmanager
def _dataset(content: Content) -> Iterator[Any]:
    """The library's own opening and closing keep hold of the content of a damaged file."""
    import netCDF4

    dataset = netCDF4.Dataset.__new__(netCDF4.Dataset)
    try:
        dataset.__init__("record", memory=content)  # type: ignore[misc]
        yield dataset
    finally:
        dataset._close(False)


def _padded(content: Content) -> bytes:
    """The library reads a NetCDF-3 header in pieces, of which the last may pass a small file's end.

    So that is padded, in two ways: if any value comes from the padding, the two disagree.
    """
    padded = [bytes(content) + fill * (len(content) + 8192) for fill in (b"\x01", b"\x00")]
    contents = []
    for data in padded:
        with _dataset(data) as dataset:
            dataset.set_auto_maskandscale(False)
            last = [(one, (-1,) * one.ndim) for one in dataset.variables.values() if one.size]
            contents.append([np.asarray(one[index]).tobytes() for one, index in last])
    if contents[0] != contents[1]:
        raise OSError("cut short")
    return padded[1]


@contextmanager
def opened(content: Content) -> Iterator[Any]:
    """From memory: by its path, a file cut short would read as zeros without complaint."""
    try:
        with (
            _LIBRARY,
            warnings.catch_warnings(action="ignore"),
            np.errstate(all="ignore"),
            ExitStack() as stack,
        ):
            try:
                dataset = stack.enter_context(_dataset(content))
            except OSError:
                if len(content) > _SMALL_BYTES or content[:3] != b"CDF":
                    raise
                dataset = stack.enter_context(_dataset(_padded(content)))
            yield dataset
    except InputError:
        raise
    except Exception as error:  # The library raises many kinds for a damaged file.
        if "undefined filter" in str(error):
            raise InputError(
                "the NetCDF file is compressed in a way that cannot be unpacked here, such as "
                "Zstandard, bzip2 or Blosc on Windows. Save it again with zlib, or uncompressed"
            ) from error
        if content[:4] == _HDF5 and max(map(content.find, _NETCDF_MARKS)) < 0:
            raise InputError(
                "it is an HDF5 file that is not NetCDF, or is cut short; save it as NetCDF or CSV"
            ) from error
        raise InputError("the NetCDF file is damaged or cut short") from error


def attribute(variable: Any, name: str) -> str:
    return one_line(str(variable.getncattr(name)), 1000) if name in variable.ncattrs() else ""


def is_numeric(variable: Any) -> bool:
    return isinstance(variable.datatype, np.dtype) and variable.datatype.kind in "fiu"


def numbers(variable: Any, index: Any = ...) -> Array:
    """Unpacked, with NaN for fill values and those outside the stated valid range."""
    return np.ma.filled(np.ma.asarray(variable[index]).astype(float), np.nan)


def texts(variable: Any) -> list[str]:
    """A variable of strings, characters or whole numbers, as a flat list."""
    values = np.ma.filled(variable[...], b"" if variable.dtype == "S1" else None)
    if getattr(values, "dtype", None) == "S1" and values.ndim > 1:
        values = np.ascontiguousarray(values).view(f"S{values.shape[-1]}")
    items = np.ravel(values).tolist()
    return [
        one_line(one.decode(errors="replace") if isinstance(one, bytes) else str(one))
        for one in items
    ]


def is_netcdf(data: bytes) -> bool:
    return data.startswith(_NETCDF)
