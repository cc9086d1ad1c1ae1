"""A design check over a site's waves: return values, reliability and the contour method."""

import dataclasses
import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import cycle
from typing import Any

import numpy as np

from core.arrays import Array
from core.contours.contour import Contour
from core.design.check import CheckResult, against_capacity, solve
from core.design.contributions import Contributions, contributions
from core.design.fixed import fixed_values
from core.design.governing import Governing, governing
from core.design.history import plausible_compasses
from core.design.integration import rough_values
from core.design.mooring import Mooring, governing_sectors, shortfall_notes
from core.design.recorded import Recorded
from core.design.settings import DesignCheck
from core.design.solution import Solution
from core.design.varying import Varying, solve_varying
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
    from the shortest. `reliability` is None without a capacity. `heading` is the one that governs.

    For the pictures: `by_period` has rows of a return period in years and its return value, and
    `recorded` the points that the site's record gives. `by_heading` has rows of a heading, its
    share of the time, and the design return value if all waves came from there; it has none for a
    response without headings. For a bow bearing, `by_bearing` has rows of a bearing and the design
    return value with it, and `sectors` those that govern, each on its own contour, the highest
    first.
    """

    design: ReturnValue
    returns: tuple[ReturnValue, ...]
    reliability: CheckResult | None
    contours: tuple[Governing, ...]
    by_period: Array
    by_heading: Array
    contributions: Contributions | None
    notes: tuple[str, ...]
    _: dataclasses.KW_ONLY
    recorded: Recorded | None = None
    by_bearing: Array = dataclasses.field(default_factory=lambda: np.empty((0, 2)))
    sectors: tuple[Governing, ...] = ()
    heading: float | None = None

    @property
    def governing(self) -> tuple[Governing, ...]:
        """The contours to design by: the sectors' own, where there are any."""
        return self.sectors or self.contours

    @property
    def leading(self) -> tuple[Governing, ...]:
        """What the answer speaks of: the first sector, or the contours at the design level."""
        own = (each for each in self.contours if each.level == self.design.level)
        return self.sectors[:1] or tuple(own)


def _of_headings(
    solution: Varying, rao: Rao | None, mooring: Mooring | None, progress: Progress
) -> dict[str, Any]:
    level = solution.model.check.level
    found = governing_sectors(solution, rao, mooring.sectors, progress) if mooring else ()
    sectors = tuple(sorted(found, key=lambda each: -each.return_value))
    return {
        "heading": sectors[0].heading if sectors else solution.model.seas.headings[solution.sea],
        "by_bearing": mooring.by_bearing if mooring else solution.by_bearing(level, progress),
        "sectors": sectors,
    }


def _by_heading(solution: Solution, level: Level, every: bool, progress: Progress) -> Array:
    if not isinstance(solution, Varying) or (seas := solution.model.seas).headings[0] is None:
        return np.empty((0, 3))
    which = list(range(len(seas.shares)) if every or not solution.model.compass else [solution.sea])
    if len(seas.shares) == 1:
        return np.array([[seas.headings[0], 1, solution.values[0]]])
    values = solution.alone(which, level, progress)
    return np.column_stack([np.array(seas.headings, float)[which], seas.shares[which], values])


def _against(
    solution: Solution,
    solved: dict[Level, tuple[Solution, int]],
    contour: tuple[str, Contour, Level],
) -> Governing | None:
    """With the return value at the contour's level, for the heading that governs alone."""
    (own, place), level = solved[contour[2]], contour[2]
    if not (isinstance(solution, Varying) and isinstance(own, Varying)):
        return governing(solution, *contour, float(own.values[place]))
    is_mixed = np.count_nonzero(solution.model.seas.shares) > 1
    value = own.alone([solution.sea], level)[0] if is_mixed else own.values[place]
    return governing(solution, *contour, float(value), solution.sea)


def assess(
    site: AnySite,
    check: DesignCheck,
    rao: Rao | None = None,
    years: Sequence[float] = (),
    contours: Sequence[tuple[str, Contour, Level]] = (),
    refits: int = 0,
    every_heading: bool = False,
    progress: Progress = silent,
    mooring: Mooring | None = None,
) -> Assessment:
    """`years` are further return periods, counted as the check's level is. Each of the labelled
    `contours` is judged at its own level. `refits` asks for the band, where the site can have one.
    `every_heading` fills `by_heading` for all the RAO's headings. A bow bearing gets its governing
    sectors from a `mooring`.
    """
    site = site.waves
    asked = [check.level, *(Level(each, count=check.level.count) for each in years)]
    levels = list(dict.fromkeys(asked))
    banded = bool(refits) and not cannot_refit(site)
    main = portion(progress, 0, 0.2 if banded else 1)
    solution = solve(site, check, rao, levels, portion(main, 0, 0.6), every_heading)
    notes, reliability = solution.notes, None
    if check.capacity is not None:
        reliability = against_capacity(site, solution, check.capacity, portion(main, 0.6, 0.65))
    judged, solved = [], {level: (solution, place) for place, level in enumerate(levels)}
    for label, contour, level in contours:
        main(0.65)
        if level not in solved:  # Solved apart, so that no contour moves the check's own numbers.
            solved[level] = solve(site, check, rao, [level], lambda _: main(0.65), every_heading), 0
        if found := _against(solution, solved, (label, contour, level)):
            judged.append(found)
        else:
            notes += (f"The response has no value on the contour {label}.",)
    peaks, of_headings = [None] * len(levels), dict[str, Any]()
    if isinstance(solution, Varying) and check.in_waves:
        counts = np.array([level.per_state(site.state_hours) for level in levels])
        peaks = solution.found.whole.all_peaks_quantile(counts).tolist()
        of_headings = _of_headings(solution, rao, mooring, portion(main, 0.65, 0.85))
        if mooring and mooring.sectors:
            notes += (*shortfall_notes(of_headings["sectors"], solution.values[0]),)
    every = list(
        map(ReturnValue, levels, solution.targets.tolist(), solution.values.tolist(), peaks)
    )
    result = Assessment(
        design=every[0],
        returns=tuple(sorted(every, key=lambda each: -each.target)),
        reliability=reliability,
        contours=tuple(judged),
        by_period=solution.by_period,
        by_heading=_by_heading(solution, check.level, every_heading, portion(main, 0.85, 1)),
        contributions=contributions(site, solution),
        notes=tuple(dict.fromkeys(notes)),
        recorded=solution.recorded,
        **of_headings,
    )
    if not banded:
        return result
    drawn = refits_of(site, RefitSettings(refits, check.seed), portion(progress, 0.2, 0.6))
    band = response_ranges(site, check, rao, levels, drawn, portion(progress, 0.6, 1))
    return within_band(result, band)


def response_ranges(
    site: AnySite,
    check: DesignCheck,
    rao: Rao | None,
    levels: Sequence[Level],
    refits: Refits[AnySite],
    progress: Progress = silent,
) -> Ranges:
    """The 95% band of the response's return values.

    The refits take turns among resamples of the record's directions, but all have its own storm
    courses and clustering. A response to waves is found roughly in each, and scaled by the site's.
    """
    site, lighter = site.waves, replace(check, samples=check.samples or _REFIT_SAMPLES)
    solution = solve_varying(site, check, rao, levels) if check.varies else None
    compasses = cycle(
        plausible_compasses(site, refits.settings.seed) if check.is_moored else [None]
    )
    compass_by_id = {id(refit): next(compasses) for refit in refits.values}

    def values(refit: AnySite, targets: Array, step: Progress) -> Array:
        refit.check_validity(reliability_index(targets.min()))
        if solution:
            model = solution.model.with_compass(compass_by_id[id(refit)])
            return rough_values(refit.waves, model, lighter, targets, step)
        return fixed_values(refit.waves, lighter, targets, step)

    found = ranges(site, refits, levels, values, progress, solution.counting if solution else None)
    if not (solution and check.in_waves):
        return found
    rough = rough_values(site, solution.model, lighter, solution.targets, silent)
    scales = dict(zip(levels, (solution.values / rough).tolist(), strict=True))
    ends = {key: (low * scales[key], high * scales[key]) for key, (low, high) in found.ends.items()}
    return Ranges(ends, found.notes)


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
