"""Which codes of a quality flag mark faults.

0 is good in one service and 1 in another, and some flag their real storm peaks. So a code is
dropped only if the file declares it bad, or its rows show it to be.
"""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from core.arrays import Array, Indices, Mask
from core.frozen import replace
from core.records.finding.source import FlagColumn
from core.records.options import ReadOptions
from core.records.record import FlagCode
from core.records.screening.flag_runs import Evidence, in_faulty_runs, jumping

MOST_CODES = 40
DECLARED_BAD, USUALLY_BAD, SPIKES = "declared bad", "bad in the usual schemes", "marks spikes"
DECLARED_GOOD, COMMONEST, UNCLEAR = "declared good", "the commonest code", "no clear fault"
CHOSEN, PARTLY = "your choice", "only its faulty runs are dropped"

_BAD = re.compile(
    r"(?<!not )(?<!no )\b(bad|fail\w*|erroneous|invalid|reject\w*|missing|wrong|faulty?|unusable"
    r"|not (good|valid|passed)|do not use|out of range|(spike|error)s?(?!.*pass)(?! test))\b"
)
# A flag for the whole row may have codes such as "direction failed".
_OF_THE_WAVES = re.compile(r"\b(hs|hm0|t[pzm]|height|period|all)\b")
_OF_THE_REST = re.compile(r"\b(dir\w*|spread\w*|sst|temp\w*|wind|gps|pressure)\b")
_GOOD = re.compile(r"\b(good|pass\w*|ok|valid|correct|acceptable|no errors?)\b")
# Bad and missing in OceanSITES, Copernicus, QARTOD, CDIP and IGOSS alike, where 1 is good.
_USUALLY_BAD = ("4", "9")
_UNCHECKED = re.compile("(?i)not eval|no qc")
_CLEAR_SHARE = 0.6


def _meaning(flag: FlagColumn, code: str) -> str:
    return flag.meanings.get(code, "").casefold() or code.casefold().replace("_", " ")


def _is_bad(meaning: str) -> bool:
    is_of_waves = _OF_THE_WAVES.search(meaning) or not _OF_THE_REST.search(meaning)
    return bool(is_of_waves and _BAD.search(meaning))


def may_be_bad(flag: FlagColumn, codes: Sequence[str]) -> Mask:
    return np.array([code in _USUALLY_BAD or _is_bad(_meaning(flag, code)) for code in codes])


def _choice(column: str, code: str, options: ReadOptions) -> bool | None:
    for key in (f"{column}={code}".casefold(), code.casefold()):
        for keys, is_dropped in ((options.drop_flags, True), (options.keep_flags, False)):
            if key in map(str.casefold, keys):
                return is_dropped
    return None


def judged(
    flag: FlagColumn, codes: Sequence[str], which: Indices, seen: Evidence, options: ReadOptions
) -> Iterator[tuple[FlagCode, Indices, Indices]]:
    """Each code with its rows, and those of them that are faulty though the code is kept.

    `which` is each row's code.
    """
    hours, y, x = seen.hours, seen.y, seen.x
    counts = np.bincount(which, minlength=len(codes))
    commonest = int(counts.argmax())
    is_usual_scheme = codes[commonest] in ("1", "2") or re.search(r"_QC$|FlagPrimary$", flag.name)
    for number in np.flatnonzero(counts).tolist():
        code, rows = codes[number], np.flatnonzero(which == number)
        meaning, faulty = _meaning(flag, code), rows[:0]
        if _is_bad(meaning):
            why = DECLARED_BAD
        elif _GOOD.search(meaning) and not _BAD.search(meaning):
            why = DECLARED_GOOD
        elif number == commonest:
            why = COMMONEST
        else:
            usual = which == commonest
            (share, up), (other, _) = (jumping(one, hours, rows, usual) for one in (y, x))
            are_storms = np.median(y[rows]) > np.quantile(y, 0.9) and share < 0.2
            if max(share, other) >= _CLEAR_SHARE:
                why = SPIKES
            elif is_usual_scheme and code in _USUALLY_BAD and not (flag.meanings or are_storms):
                why = USUALLY_BAD
            else:
                faulty = rows[in_faulty_runs(seen, rows, up, usual)]
                why = PARTLY if len(faulty) and options.drop_faults else UNCLEAR
        is_dropped = why in (DECLARED_BAD, USUALLY_BAD, SPIKES)
        if (choice := _choice(flag.name, code, options)) is not None:
            why, is_dropped, faulty = CHOSEN, choice, rows[:0]
        largest = float(y[rows].max())
        stated = flag.meanings.get(code, "")
        yield FlagCode(flag.name, code, stated, len(rows), largest, is_dropped, why), rows, faulty


def merged(codes: Iterable[FlagCode]) -> tuple[FlagCode, ...]:
    """Of several files. A code that means one thing here and another there stays two."""
    found: dict[tuple[str, str, str, bool], FlagCode] = {}
    for code in codes:
        key = code.column, code.code, code.meaning, code.dropped
        if before := found.get(key):
            largest = max(before.largest, code.largest)
            why = PARTLY if code.why == PARTLY else before.why
            code = replace(before, rows=before.rows + code.rows, largest=largest, why=why)
        found[key] = code
    return tuple(found[key] for key in sorted(found, key=lambda k: (k[0], len(k[1]), k[1:])))


@dataclass(frozen=True)
class Doubt:
    """Of a code that is not known to be good or bad: the y of its rows, by their fate."""

    code: FlagCode
    kept: Array
    faulty: Array


def doubt_notes(doubts: Sequence[Doubt], name: str, others: float) -> list[str]:
    """`others` is the largest y that was kept without any of these codes."""

    def listed(texts: list[str]) -> str:
        return "; ".join(texts[:6]) + " and more" * (len(texts) > 6)

    def label(one: Doubt) -> str:
        return one.code.key + f" ({one.code.meaning})" * bool(one.code.meaning)

    doubts = [d for d in doubts if d.code.code or len(d.faulty)]
    faulty = [
        f"{label(d)} in {len(d.faulty):,} rows, with {name} as high as {d.faulty.max():.4g}"
        for d in doubts
        if len(d.faulty)
    ]
    kept = [d for d in doubts if len(d.kept) and not _UNCHECKED.search(d.code.meaning)]
    texts = [
        f"{label(d)} in {len(d.kept):,} rows, with {name} up to {d.kept.max():.4g}" for d in kept
    ]
    notes = [
        f"Flagged runs that hold a spike, or that their Hmax speaks against, were dropped: "
        f"{listed(faulty)}. Restore those that are real."
    ] * bool(faulty)
    if kept:
        why = "They show no clear fault."
        if max(d.kept.max() for d in kept) > others:
            why = f"Look at them in the time series, as the other rows reach only {others:.4g}."
        advice = "Drop the flags that the source calls bad."
        notes.append(f"Flagged rows were kept: {listed(texts)}. {why} {advice}")
    return notes


def choice_notes(codes: Sequence[FlagCode], options: ReadOptions) -> list[str]:
    known = {key.casefold() for one in codes for key in (one.key, one.code)}
    absent = [
        key for key in (*options.drop_flags, *options.keep_flags) if key.casefold() not in known
    ]
    return [f"No row has the flag {key[:60]}, so that choice did nothing." for key in absent]
