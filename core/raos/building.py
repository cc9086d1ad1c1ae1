"""From a listed response to an RAO: its units, its order, and one grid for all its headings."""

import numpy as np

from core.arrays import Array
from core.errors import InputError
from core.raos.listed import Curve
from core.raos.rao import check_size

_UNITS = {"period": "s", "hz": "Hz", "rad/s": "rad/s"}


def _points(curve: Curve, abscissa: str, notes: dict[str, str]) -> tuple[Array, Array]:
    """Rising frequencies in rad/s, and their amplitudes."""
    given, amplitudes = curve.abscissas, curve.amplitudes * curve.share
    word = "period" if abscissa == "period" else "frequency"

    def place(row: int) -> str:
        line = "" if curve.lines is None else f"line {curve.lines[row]:.0f}, "
        heading = "" if curve.heading is None else f", heading {curve.heading:g}°"
        return f"{line}{word} {given[row]:g} {_UNITS[abscissa]}{heading}"

    for bad, problem in (
        (~(given >= 0), f"the {word} is negative or not a number"),
        (~np.isfinite(amplitudes), "the amplitude is missing or not a number (NaN)"),
        (amplitudes < 0, "the amplitude is negative; is this a phase, or a real part?"),
    ):
        if bad.any():
            raise InputError(f"{place(int(np.argmax(bad)))}: {problem}")
    with np.errstate(divide="ignore", over="ignore"):
        frequencies = {"period": 2 * np.pi / given, "hz": 2 * np.pi * given, "rad/s": given}[
            abscissa
        ]
    order = np.argsort(frequencies, kind="stable")
    order = order[np.isfinite(frequencies[order])]
    repeats = np.flatnonzero(np.diff(frequencies[order]) == 0) + 1
    for row, before in zip(order[repeats], order[repeats - 1], strict=True):
        if amplitudes[row] != amplitudes[before]:
            raise InputError(f"{place(row)}: this {word} is repeated, with another amplitude")
        notes.setdefault("repeat", f"The RAO has a repeated row, used once: {place(row)}.")
    order = np.delete(order, repeats)
    if len(order) < 2:
        raise InputError(f"{place(0)}: an RAO needs at least two frequencies at each heading")
    rows = np.sort(order)
    steps = np.sign(np.diff(frequencies[rows]))
    if len(turns := np.flatnonzero(steps != steps[0])):
        notes.setdefault(
            "order",
            f"The RAO is unsorted, first at {place(rows[turns[0] + 1])}. It was sorted; check "
            "that no number is mistyped.",
        )
    return frequencies[order], amplitudes[order]


def on_one_grid(
    curves: tuple[Curve, ...], abscissa: str
) -> tuple[Array, tuple[float, ...], Array, tuple[str, ...]]:
    """The frequencies, the headings, a row of amplitudes for each, and warnings."""
    check_size(max(len(curve.abscissas) for curve in curves), len(curves))
    notes: dict[str, str] = {}
    points = [_points(curve, abscissa, notes) for curve in curves]
    every = np.unique(np.concatenate([own for own, _ in points]))
    low, high = max(own[0] for own, _ in points), min(own[-1] for own, _ in points)
    frequencies = every[(every >= low) & (every <= high)]
    if len(frequencies) < 2:
        raise InputError("its headings have no range of frequencies in common")
    if len(frequencies) < len(every):
        notes["range"] = (
            "The RAO's headings cover different frequencies. Only those that all have are used: "
            f"{low:.3g} to {high:.3g} rad/s."
        )
    check_size(len(frequencies), len(curves))
    rows = np.array([np.interp(frequencies, *each) for each in points])
    if len(curves) == 1 and curves[0].heading is None:
        return frequencies, (), rows, tuple(notes.values())
    stated = np.array([curve.heading for curve in curves], float)
    if not np.all(np.abs(stated) <= 720):
        raise InputError("its headings must be numbers from -720 to 720 degrees")
    kept: dict[float, int] = {}
    for row, heading in enumerate((np.round(stated % 360, 4) % 360).tolist()):
        other = kept.setdefault(heading, row)
        if np.abs(rows[row] - rows[other]).max() > 0.01 * rows.max():
            raise InputError(
                f"the headings {stated[other]:g}° and {stated[row]:g}° are the same, but their "
                "amplitudes differ"
            )
    headings = tuple(sorted(kept))
    return frequencies, headings, rows[[kept[each] for each in headings]], tuple(notes.values())
