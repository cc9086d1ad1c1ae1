"""A design check over a site's waves: return values, reliability and the contour method."""

import dataclasses
import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from core.arrays import Array
from core.contours.contour import Contour
from core.design.check import CheckResult, against_capacity, solve
from core.design.contributions import Contributions, contributions
from core.design.fixed import fixed_values
from core.design.governing import Governing, governing
from core.design.settings import DesignCheck
from core.design.short_term import short_term
from core.design.solution import Solution
from core.design.varying import varying_values
from core.frozen import replace
from core.levels import Level
from core.models.circles import reliability_index
from core.models.interface import AnySite
from core.progress import Progress, portion, silent
from core.raos.rao import Rao
from core.uncertainty.refits import Ranges, Refits, RefitSettings, cannot_refit, ranges, refits_of

_REFIT_SAMPLES = 30_000


@dataclass(frozen=True)
class ReturnValue:
    """`all_peaks` counts every peak, not each sea state's largest; only waves have it.

    `lower` and `upper` are the ends of the 95% band, if there is one.
    """

    level: Level
    target: float
    value: float
    all_peaks: float | None = None
    lower: float | None = None
    upper: float | None = None


@dataclass(frozen=True, eq=False)
class Assessment:
    """`design` is at the check's own level, and `returns` at that and the further return periods,
    from the shortest. `reliability` is None without a capacity.

    For the pictures: `by_period` has rows of a return period in years and its return value.
    `by_heading` has rows of a heading, its share of the time, and the design return value if all
    waves came from there; it has none for a response without headings. `contributions` are to the
    design return value, and each of the `contours` has its profile.
    """

    design: ReturnValue
    returns: tuple[ReturnValue, ...]
    reliability: CheckResult | None
    contours: tuple[Governing, ...]
    by_period: Array
    by_heading: Array
    contributions: Contributions | None
    notes: tuple[str, ...]


def _by_period(site: AnySite, count: str, solution: Solution, targets: Array) -> Array:
    probabilities = np.geomspace(max(targets.max(), 0.1), targets.min() / 30, 60)
    years = [site.counting(count).years(each) for each in probabilities.tolist()]
    return np.column_stack([years, solution.whole.quantile(probabilities)])


def _by_heading(solution: Solution, target: float) -> Array:
    if not (found := solution.variability):
        return np.empty((0, 3))
    seas = found.model.seas
    rows = [
        (heading, share, part.quantile(np.array([target]))[0])
        for heading, share, part in zip(seas.headings, seas.shares, found.parts, strict=True)
        if heading is not None
    ]
    return np.reshape(rows, (-1, 3))


def assess(
    site: AnySite,
    check: DesignCheck,
    rao: Rao | None = None,
    years: Sequence[float] = (),
    contours: Sequence[tuple[str, Contour, Level]] = (),
    refits: int = 0,
    every_heading: bool = False,
    progress: Progress = silent,
) -> Assessment:
    """`years` are further return periods, counted as the check's level is. Each of the labelled
    `contours` is judged at its own level. `refits` asks for the band, where the site can have one.
    `every_heading` fills `by_heading` for the RAO's headings that the check does not use.
    """
    site = site.waves
    asked = [check.level, *(Level(each, count=check.level.count) for each in years)]
    levels = list(dict.fromkeys(asked))
    targets = np.array([site.target(level) for level in levels])
    banded = bool(refits) and not cannot_refit(site)
    main = portion(progress, 0, 0.05 if banded else 1)
    solution = solve(site, check, rao, targets, portion(main, 0, 0.8), every_heading)
    notes, values = solution.notes, solution.values.tolist()

    reliability = None
    if check.capacity is not None:
        step = portion(main, 0.8, 0.85)
        reliability = against_capacity(site, solution, check.capacity, float(targets[0]), step)
    judged, known = [], dict(zip(levels, values, strict=True))
    for label, contour, level in contours:
        main(0.85)
        if level not in known:  # Solved apart, so that no contour moves the check's own numbers.
            alone = solve(site, check, rao, np.array([site.target(level)]), lambda _: main(0.85))
            known[level] = float(alone.values[0])
        if found := governing(solution, label, contour, level, known[level]):
            judged.append(found)
        else:
            notes += (f"The response has no value on the contour {label}.",)
    main(0.9)
    by_heading = _by_heading(solution, targets[0])
    shading = contributions(site, solution, values[0])

    peaks = [None] * len(levels)
    if solution.variability and check.in_waves:
        peaks = solution.variability.whole.all_peaks_quantile(targets).tolist()
    every = list(map(ReturnValue, levels, targets.tolist(), values, peaks))
    result = Assessment(
        design=every[0],
        returns=tuple(sorted(every, key=lambda each: -each.target)),
        reliability=reliability,
        contours=tuple(judged),
        by_period=_by_period(site, check.level.count, solution, targets),
        by_heading=by_heading,
        contributions=shading,
        notes=tuple(dict.fromkeys(notes)),
    )
    if not banded:
        return result
    drawn = refits_of(site, RefitSettings(refits, check.seed), portion(progress, 0.05, 0.3))
    band = response_ranges(site, check, rao, levels, drawn, portion(progress, 0.3, 1))
    return within_band(result, band)


def response_ranges(
    site: AnySite,
    check: DesignCheck,
    rao: Rao | None,
    levels: Sequence[Level],
    refits: Refits[AnySite],
    progress: Progress = silent,
) -> Ranges:
    """The 95% band of the response's return values."""
    lighter = replace(check, samples=check.samples or _REFIT_SAMPLES)
    model = short_term(site.waves, check, rao) if check.varies else None

    def values(refit: AnySite, targets: Array, step: Progress) -> Array:
        refit.check_validity(reliability_index(targets.min()))
        if model:
            return varying_values(refit.waves, model, lighter, targets, step)
        return fixed_values(refit.waves, lighter, targets, step)

    return ranges(site, refits, levels, values, progress)


def within_band(result: Assessment, band: Ranges) -> Assessment:
    def banded(each: ReturnValue) -> ReturnValue:
        lower, upper = band.around(each.level, each.value) or (None, None)
        return dataclasses.replace(each, lower=lower, upper=upper)

    design, notes = banded(result.design), [*result.notes, *band.notes]
    capacity = result.reliability.capacity if result.reliability else -math.inf
    if design.upper is not None and design.value <= capacity < design.upper:
        text = (
            "The capacity is above the best estimate, but within its 95% band: the record cannot "
            "rule out that the target is missed. Add a margin, or use a longer record."
        )
        notes.insert(0, text)
    returns = tuple(map(banded, result.returns))
    return dataclasses.replace(
        result, design=design, returns=returns, notes=tuple(dict.fromkeys(notes))
    )
