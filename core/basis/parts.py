"""Calendar return values: passed once in so many years in that month, or from that sector."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from core.arrays import Array
from core.basis.division import Division, divide
from core.basis.division_notes import (
    empty_notes,
    grouping_notes,
    moved_notes,
    record_notes,
    tail_notes,
)
from core.basis.returns import (
    SINGLE_WAVES,
    ReturnRow,
    Returns,
    ReturnSettings,
    known,
    periods_at,
    rows_table,
    single_wave,
)
from core.errors import InputError
from core.fitting.directions import Direction, direction_of
from core.fitting.fit import part_sites
from core.levels import Level
from core.models.interface import AnySite
from core.models.joint import marginal_score
from core.models.validity import first_fault
from core.notes import Note, ranked
from core.progress import Progress, portion, silent
from core.roots import solve_increasing
from core.tables import Cell, Table
from core.uncertainty.band import SHARES
from core.uncertainty.refits import RefitSettings, drawn_refits
from core.wording import period_text

_LARGEST_FACTOR = 100.0


@dataclass(frozen=True)
class HeightSet:
    """`composite_years` is the mean time between sea states that pass their part's height."""

    label: str
    heights: tuple[float | None, ...]
    composite_years: float


@dataclass(frozen=True)
class DesignSets:
    """`usual` takes each of n parts at n·Y/2 years, capped at the whole's value.

    Two sets meet the target: `scaled`, which is the calendar values times the common `factor`,
    and `equal`, which takes each part at n·Y years. There is no factor unless all are positive.
    """

    level: Level
    calendar: HeightSet
    usual: HeightSet
    scaled: HeightSet | None
    equal: HeightSet
    factor: float | None
    table: Table
    text: str


def _common_factor(division: Division, heights: Array, level: Level) -> float | None:
    def miss(factor: Array, _: object = None) -> Array:
        composite = division.composite_years(level, factor[0] * heights)
        return np.log([min(composite / division.years(level), 1e300)])

    if not np.all(heights > 0) or miss(np.full(1, _LARGEST_FACTOR))[0] < 0:
        return None
    ends = np.ones(1), np.full(1, _LARGEST_FACTOR)
    return float(solve_increasing(miss, *ends, 1e-10, np.full(1, 1.1))[0])


def design_sets(division: Division, level: Level, whole: float, heading: str) -> DesignSets:
    """`whole` is the site's own return value, and `heading` titles the parts."""
    target, years, count = division.target(level), division.years(level), len(division.parts)

    def made(label: str, heights: Array) -> HeightSet:
        return HeightSet(label, tuple(known(heights)), division.composite_years(level, heights))

    own, times = np.minimum(division.heights(target), whole), max(count / 2, 1)
    factor = _common_factor(division, own, level)
    calendar = made(f"Each at {period_text(years)}", own)
    usual = made(
        f"Each at {period_text(times * years)}, capped",
        np.minimum(division.heights(division.rarer_target(level, times)), whole),
    )
    scaled = made(f"Meets the target: times {factor:.3f}", factor * own) if factor else None
    equal = made(
        f"Meets the target: each at {period_text(count * years)}",
        division.heights(division.rarer_target(level, count)),
    )
    sets = [each for each in (calendar, usual, scaled, equal) if each]
    y = division.site.y
    by_part = zip(*(each.heights for each in sets), strict=True)
    rows: list[tuple[Cell, ...]] = [
        *((name, *row) for name, row in division.with_empty(by_part, (None,) * len(sets))),
        ("Composite return period (years)", *(each.composite_years for each in sets)),
    ]
    remedy = f"multiply them all by {factor:.3f}, or " if factor else ""
    text = (
        f"Designed to each part's own value for {period_text(years)}, a structure meets a higher "
        f"{y.symbol} once in {period_text(calendar.composite_years)}. The usual remedy, each at "
        f"{period_text(times * years)} and capped at the whole's value, gives "
        f"{period_text(usual.composite_years)}. To meet {period_text(years)}, {remedy}take each at "
        f"{period_text(count * years)}. Either puts the worst parts above the whole's value, as "
        "any set must that lowers the others. The whole's value in every part meets it too."
    )
    table = Table((heading, *(f"{each.label}: {y.short_heading}" for each in sets)), rows)
    return DesignSets(level, calendar, usual, scaled, equal, factor, table, text)


@dataclass(frozen=True)
class PartValues:
    """`rows` are in the order of the levels asked for."""

    name: str
    share: float
    rows: tuple[ReturnRow, ...]


@dataclass(frozen=True)
class PartReturns:
    """`table` has every value, and `summary` only y, with a column for each level. `sets` has an
    entry for each level. `notes` and `basis` add to those of `whole`. The `empty` parts are only in
    the tables.
    """

    whole: Returns
    parts: tuple[PartValues, ...]
    sets: tuple[DesignSets, ...]
    direction: Direction | None
    table: Table
    summary: Table
    basis: tuple[str, ...]
    notes: tuple[Note, ...]
    empty: tuple[str, ...] = ()


def _of_whole(whole: Returns, *names: str) -> Array:
    return np.array([[getattr(row, name) for name in names] for row in whole.rows], float)


def _bands(
    division: Division, whole: Returns, values: Array, settings: RefitSettings, progress: Progress
) -> tuple[Array, list[str]]:
    """By level, part and end. A band rises with a value that was raised, up to the whole's band.

    The whole's refits move all parts by one map, which says nothing of a mild part's own tail. So
    each part is refitted as a site of its own, from its own rows of the record, unless it has a
    tail of storms, which knows its own doubt. But the parts that make the whole's value share the
    doubt about that, each as far as it makes it.
    """
    ends, notes, failed = np.full((*values.shape, 2), np.nan), list[str](), list[str]()
    if all(row.lower is None for row in whole.rows):
        return ends, notes
    targets = np.array([division.target(row.level) for row in whole.rows])
    years = np.array([division.years(row.level) for row in whole.rows])
    sites = part_sites(division.mixture.whole.formulas or division.mixture) or (
        division.mixture.whole,
    )
    for n, (site, name) in enumerate(zip(sites, division.names, strict=True)):
        if not (given := np.isfinite(values[:, n])).any():
            continue
        own, value = targets[given] / division.shares[n], values[given, n]
        step = portion(progress, n / len(sites), (n + 1) / len(sites))
        if division.tails and (tail := division.tails[n]):
            lower, middle, upper = tail.band(years[given], settings.seed)
        else:
            try:
                drawn = drawn_refits(site, settings, True, step).map(partial(_heights, own))
            except InputError as error:
                notes.append(f"The band of {name} is left out: {error}.")
                continue
            lower, _, upper = np.quantile(drawn.values, SHARES, axis=0)
            middle = site.return_values(own)
            failed += [f"{name} ({len(drawn.failures)})"] * bool(drawn.failures)
            notes += [f"{name}: {each}" for each in drawn.caveats if each not in whole.notes]
        raised = np.maximum(value - middle, 0)
        ends[given, n] = np.c_[np.minimum(lower, value), np.maximum(upper + raised, value)]
    if failed:
        notes.append(
            f"Some of the {settings.count} refits failed and are left out, so these bands may be "
            f"too narrow: {', '.join(failed)}."
        )
    for row, (top, highest) in enumerate(_of_whole(whole, "value", "upper")):
        doubt = division.shares_above(top) * (highest - top)
        ends[row, :, 1] = np.maximum(ends[row, :, 1], values[row] + doubt)
    return np.minimum(ends, _of_whole(whole, "lower", "upper")[:, None]), notes


def _heights(probabilities: Array, refit: AnySite, _: Progress) -> Array:
    return refit.return_values(probabilities)


def _wave_targets(
    division: Division, source: str, levels: Sequence[Level], settings: ReturnSettings
) -> Array:
    """Counting storms, single waves cluster less than the heights do."""
    if not (division.counting and division.counting.persistence):
        return np.array([division.target(level) for level in levels])
    site = division.mixture if division.site.tail else division.site
    by_storms = [Level(division.years(level), count="storms") for level in levels]
    return single_wave(site, source, by_storms, settings)[1]


def _periods_and_waves(
    division: Division, whole: Returns, values: Array, settings: ReturnSettings, progress: Progress
) -> tuple[Array, list[str]]:
    """By level and part: three periods, the wave and the crest."""
    levels = [row.level for row in whole.rows]
    targets = np.array([division.target(level) for level in levels])
    found, notes, count = np.full((*values.shape, 5), np.nan), [], len(division.parts)
    highest = _of_whole(whole, "wave", "crest")
    singles = []
    for column, (source, waves_name) in enumerate(SINGLE_WAVES.items()):
        if np.isnan(highest[:, column]).all():
            continue
        try:
            singles.append((column, source, _wave_targets(division, source, levels, settings)))
        except InputError as error:
            notes.append(f"The parts' highest {waves_name} are left out: {error}.")
    for n, (part, name) in enumerate(zip(division.parts, division.names, strict=True)):
        progress(n / count)
        own = targets / division.shares[n]
        if not (given := np.isfinite(values[:, n])).all():
            notes.append(f"{name} is too rare to have a value at every return period.")
        if not given.any():
            continue
        if fault := first_fault(part, max(float(marginal_score(part, values[given, n]).max()), 1)):
            notes.append(f"{name} has no periods or single waves: {fault}.")
            continue
        found[given, n, :3] = [periods_at(part, each) for each in own[given]]
        for column, source, wanted in singles:
            if not (rare := given & (wanted < 0.5 * division.shares[n])).any():
                continue
            asked = [
                Level(probability=each) for each in (wanted[rare] / division.shares[n]).tolist()
            ]
            try:
                waves = single_wave(part, source, asked, settings)[0]
            except InputError:
                notes.append(f"{name} has no single waves, as its model breaks down too soon.")
            else:
                found[rare, n, 3 + column] = np.minimum(waves, highest[rare, column])
    return found, notes


def _basis(division: Division, levels: Sequence[Level], is_banded: bool) -> list[str]:
    texts = [
        "These are calendar values: each is passed once in the return period within its part, "
        "counting all the years' time."
    ]
    if division.own:
        texts.append("The parts are the site's components and add up to it, so none lies above it.")
    else:
        texts.append(
            "The parts are fitted to the site's record. Where together they fall short of the "
            "site they are raised to agree with it, and each is capped at the site's value, so "
            f"none lies above it. {division.mixture.source}"
        )
    if any(" + " in name for name in division.names):
        texts.append("Parts with few sea states are joined.")
    if division.counting:
        texts.append(
            "That model gives the periods and the single waves, with its heights moved to agree "
            "with the storms. A part's return values come from a "
            "generalised Pareto tail of its own storm peaks. A storm counts in every part that it "
            "passes through, so a composite return period may be too short, which is the safe side."
            + " No value lies above the part's by sea states."
            * (not division.site.tail)
        )
    elif any(level.count == "storms" for level in levels):
        texts.append("Storms are taken to last as long in every part as in the whole record.")
    if is_banded:
        source = "storms" if any(division.tails) else "sea states"
        if any(division.tails) and not all(division.tails):
            source += ", or its sea states where those storms are too few"
        texts.append(f"A part's band comes from its own {source}, capped at the whole's band.")
        texts.append("The parts that make the whole's value also share the upper end of its band.")
    return texts


def _tables(
    division: Division, heading: str, whole: Returns, parts: Sequence[PartValues]
) -> tuple[Table, Table]:
    blank = PartValues("", 0.0, tuple(ReturnRow(row.level, None) for row in whole.rows))
    every = [replace(each, name=name) for name, each in division.with_empty(parts, blank)]
    site, every = division.site, [*every, PartValues("All", 1.0, whole.rows)]
    order = np.argsort([-site.target(row.level) for row in whole.rows], kind="stable").tolist()
    rows: list[tuple[Sequence[Cell], ReturnRow]] = [
        ((each.rows[n].level.label, each.name, 100 * each.share), each.rows[n])
        for n in order
        for each in every
    ]
    titles = (f"{site.y.short_heading}, {whole.rows[n].level.label}" for n in order)
    summary: list[tuple[Cell, ...]] = [
        (p.name, 100 * p.share, *(p.rows[n].value for n in order)) for p in every
    ]
    return (
        rows_table(site, site.y, ("Return period", heading, "Share (%)"), rows),
        Table((heading, "Share (%)", *titles), summary),
    )


def part_values(
    site: AnySite,
    whole: Returns,
    settings: ReturnSettings,
    refits: RefitSettings,
    progress: Progress = silent,
) -> PartReturns:
    """By `settings.by`, at the levels of the `whole`. They have bands if that has."""
    site = site.waves
    levels, tops = [row.level for row in whole.rows], _of_whole(whole, "value")
    division = divide(site, settings, portion(progress, 0, 0.3), levels[0].count)
    targets = [division.target(level) for level in levels]
    values = np.minimum([division.heights(target) for target in targets], tops)
    bands, band_notes = _bands(division, whole, values, refits, portion(progress, 0.3, 0.8))
    others, notes = _periods_and_waves(division, whole, values, settings, portion(progress, 0.8, 1))
    numbers = np.concatenate([values[..., None], bands, others], axis=-1)
    parts = tuple(
        PartValues(
            name,
            float(division.shares[n]),
            tuple(ReturnRow(level, *known(numbers[k, n])) for k, level in enumerate(levels)),
        )
        for n, name in enumerate(division.names)
    )

    record, recipe = division.mixture.record, division.mixture.recipe
    split = recipe.split if recipe else "component"
    direction = direction_of(record, site.directions) if record and split == "sector" else None
    heading = direction.heading if direction else split.capitalize()
    basis = _basis(division, levels, bool(np.isfinite(bands).any()))
    notes += [*band_notes, *record_notes(division, levels, values), *empty_notes(division, split)]
    notes += [*grouping_notes(division.mixture), *(direction.notes if direction else ())]
    if not division.own:
        rarest = int(np.argmin(targets))
        notes += moved_notes(division, levels[rarest], tops[rarest, 0])
    notes += tail_notes(division, levels)
    return PartReturns(
        whole,
        parts,
        tuple(design_sets(division, level, tops[k, 0], heading) for k, level in enumerate(levels)),
        direction,
        *_tables(division, heading, whole, parts),
        (*basis, *([direction.text] if direction else ())),
        tuple(ranked(notes)),
        division.empty,
    )
