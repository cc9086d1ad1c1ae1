"""Warnings about a site's parts: how they were moved, and what the record says of them."""

from collections.abc import Iterator

import numpy as np
from scipy import special

from core.arrays import Array, Mask
from core.basis.division import Division, calendar_heights, rows_of_parts
from core.fitting.directions import missing_notes
from core.fitting.parts import UNDIRECTED
from core.levels import Level
from core.models.interface import Formulas
from core.notes import GRAVE, MINOR, SERIOUS, Note
from core.records.peaks import GAP, hours_of, peak_rows, step_of
from core.wording import period_text

_DISAGREEMENT = 0.1
_UNLIKELY, _SELDOM = 0.02, 0.25


def _listed(names: list[str], which: Mask) -> str:
    return ", ".join(name for name, chosen in zip(names, which, strict=True) if chosen)


def moved_notes(division: Division, level: Level, whole: float) -> Iterator[Note]:
    target, mixture, y = division.target(level), division.apart, division.site.y
    together = float(mixture.y_at(-special.ndtri(np.array(target))))
    own = calendar_heights(division.shares, list(mixture.components), target)
    found, verb = together, "the parts together give"
    if division.counting and together >= whole:
        # A storm counts in several parts, so their sum may well lie above the whole.
        found, verb = float(np.fmax.reduce(own, initial=-np.inf)), "the highest part has"
        if found <= whole:
            return
    text = (
        f"Fitted apart, {verb} {y.symbol} {found:.3g} {y.unit} at {level.label}, "
        f"where the site has {whole:.3g}."
    )
    if together < whole:
        text += " They are raised to agree with it."
    elif (held := (own > whole) & (division.heights(target) > 0.999 * whole)).any():
        text += f" Held at the site's value: {_listed(division.names, held)}."
    far = abs(found - whole) > _DISAGREEMENT * abs(whole)
    if far:
        text += " The two fits disagree; compare both with the record."
    yield Note(text, SERIOUS if far else MINOR)


def _where(names: list[str], found: dict[Level, Mask]) -> str:
    """Such as 'at 10 years and 50 years in May; at 100 years in May, June'. Empty if nowhere."""
    levels: dict[str, list[str]] = {}
    for level, which in found.items():
        if which.any():
            levels.setdefault(_listed(names, which), []).append(level.label)
    return "; ".join(f"at {' and '.join(own)} in {parts}" for parts, own in levels.items())


def tail_notes(division: Division, levels: list[Level]) -> Iterator[Note]:
    if division.counting is None:
        return
    beside, held = {}, {}
    for level in levels:
        target, years = division.target(level), np.array([division.years(level)])
        used = calendar_heights(division.shares, list(division.apart.components), target)
        tails = [tail.heights(years)[0] if tail else np.nan for tail in division.tails]
        beside[level] = np.isfinite(used) & ~np.isclose(used, tails, rtol=0.01)
        most = 0.99 * np.minimum(used, division.site.return_value(level))
        held[level] = division.heights(target) < most
    if where := _where(division.names, beside):
        yield Note(
            f"No tail of storms covers the values {where}, as the storms are too few or the period "
            "too short. They rest on sea states, and may be too low."
        )
    if where := _where(division.names, held):
        yield Note(
            f"The tails of storms lie above the values by sea states {where}. They are held at "
            "those, which may be too low."
        )


def grouping_notes(mixture: Formulas) -> Iterator[Note]:
    record, recipe = mixture.record, mixture.recipe
    if not (record and recipe):
        return
    if recipe.split == "sector" and not any(UNDIRECTED in each.name for each in mixture.components):
        yield from missing_notes(record)


def empty_notes(division: Division, split: str) -> Iterator[Note]:
    if division.empty:
        yield Note(
            f"These {split}s are empty, and so have no values: {', '.join(division.empty)}. The "
            "record has no sea states in them, which does not prove that none can come.",
            MINOR if split == "sector" else SERIOUS,
        )


def record_notes(division: Division, levels: list[Level], values: Array) -> Iterator[Note]:
    """Names the parts whose storms passed a value too often for chance, or a rare one at all."""
    record, recipe = division.mixture.record, division.mixture.recipe
    if not (record and recipe) or record.is_scatter:
        return
    heights, hours = record.y.values.array, hours_of(record)
    rows = rows_of_parts(record, recipe, division.mixture)
    # A tail of a few peaks can lie far below the highest, so any value beyond the record is named.
    seldom = 1 if division.counting else _SELDOM
    unlikely, passed = {}, {}
    for level, row in zip(levels, values, strict=True):
        storms = np.array(
            [
                len(peak_rows(heights[own], hours[own], value, 2 * GAP, step_of(record)))
                for own, value in zip(rows, row, strict=True)
            ]
        )
        expected = record.years_covered / division.years(level)
        chance = np.where(storms > 0, special.gammainc(np.maximum(storms, 1), expected), 1)
        unlikely[level] = chance < _UNLIKELY / len(rows)
        passed[level] = (storms > 0) & (expected < seldom) & ~unlikely[level]
    covered = period_text(record.years_covered)
    if where := _where(division.names, unlikely):
        yield Note(
            f"The values are likely too low {where}: far more storms passed them in {covered} than "
            "chance explains.",
            GRAVE,
        )
    if where := _where(division.names, passed):
        yield Note(
            f"In its {covered}, the record passes the values {where}. That can be chance. "
            "Look at the record before you design for less than it has."
        )
