"""One warning for a record, however many of its files give it."""

import re
from collections import Counter
from collections.abc import Sequence

# A date or a number; not the digits within a name such as Hm0, or within quotes.
_FIGURE = re.compile(r"(?<![\w.,'/-])(\d{4}-\d\d-\d\d|-?\d+(?:,\d{3})*(?:\.\d+)?)(?![\d']|[.-]\d)")


def _range_of(figures: Sequence[str]) -> str:
    rising = sorted(figures, key=lambda text: float(re.sub(r",|\b-", "", text)))
    low, high = rising[0], rising[-1]
    return low if low == high else f"{low} to {high}" if "-" in low else f"{low}–{high}"


def joined_notes(by_file: Sequence[Sequence[str]]) -> list[str]:
    """Warnings that differ only in their figures become one, with the figures' ranges."""
    alike: dict[tuple[tuple[str, ...], int], list[list[str]]] = {}
    for notes in by_file:
        turns = Counter[tuple[str, ...]]()
        for pieces in map(_FIGURE.split, dict.fromkeys(notes)):
            turns[words := tuple(pieces[::2])] += 1
            alike.setdefault((words, turns[words]), []).append(pieces)
    joined = []
    for versions in alike.values():
        places = enumerate(zip(*versions, strict=True))
        text = "".join(_range_of(each) if n % 2 else each[0] for n, each in places)
        is_same = text == "".join(versions[0])
        joined.append(text if is_same else f"In each of {len(versions)} files: {text}")
    return joined
