"""Array types."""

import base64
import hashlib
import zlib
from typing import Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from core.errors import InputError

Array = NDArray[np.float64]
Indices = NDArray[np.intp]
Mask = NDArray[np.bool_]

MAX_PACKED_VALUES = 10_000_000


class Packed:
    """A read-only row of floats that hashes by content, so that it can sit in a frozen value."""

    __slots__ = ("_text", "array", "digest")

    def __init__(self, values: ArrayLike) -> None:
        self.array: Array = np.array(values, dtype="<f8").ravel()
        self.array.flags.writeable = False
        self.digest = hashlib.sha256(self.array.data).hexdigest()[:24]
        self._text: str | None = None

    def __len__(self) -> int:
        return len(self.array)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Packed) and self.digest == other.digest

    def __hash__(self) -> int:
        return hash(self.digest)

    def __repr__(self) -> str:
        return f"Packed({len(self)} values, {self.digest})"

    def to_text(self) -> str:
        """Base64 of the zlib-compressed little-endian doubles; kept, as autosave asks often."""
        if self._text is None:
            self._text = base64.b64encode(zlib.compress(self.array.data, 1)).decode("ascii")
        return self._text

    @classmethod
    def from_text(cls, text: str) -> Self:
        inflater = zlib.decompressobj()
        try:
            raw = inflater.decompress(base64.b64decode(text, validate=True), 8 * MAX_PACKED_VALUES)
            values = np.frombuffer(raw, dtype="<f8")
        except (ValueError, zlib.error) as error:
            raise InputError("the stored numbers are damaged") from error
        if not inflater.eof:
            raise InputError(
                f"the stored numbers are cut short, or more than {MAX_PACKED_VALUES:,}"
            )
        packed = cls(values)
        packed._text = text
        return packed
