"""The long-term distribution of a response that varies within each sea state."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np

from core.arrays import Array, Indices
from core.design.distribution import ResponseDistribution
from core.design.fixed import growth_notes, quadrature_notes, table_notes
from core.design.history import History, history_of
from core.design.integration import Integrated, exposure_of, integrate
from core.design.quadrature import WeightedStates
from core.design.recorded import Tally, clustering, expected_in, tally
from core.design.settings import DesignCheck
from core.design.short_term import InWaves, Median, Met, Scattered, ShortTerm, only, short_term
from core.design.solution import Solution
from core.design.wave_notes import wave_notes
from core.levels import Level
from core.models.counting import Counting
from core.models.interface import AnySite, Sample
from core.progress import Progress, portion, silent
from core.raos.rao import Rao
from core.response.histograms import each_alone, long_terms
from core.response.laws import Law
from core.response.long_term import LongTerm, LongTerms

BEARINGS = np.arange(0.0, 360, 5)
# A heading with less than this share of the largest response has next to none.
_NEXT_TO_NONE = 1e-3
# One with less than this share of the exceedances has no part in them.
_NO_PART = 1e-4


@dataclass(frozen=True, eq=False)
class Replay:
    """A model's response in each row of a site's record."""

    history: History
    laws: Callable[[Indices], Law]
    hours: float

    @classmethod
    def of(cls, site: AnySite, model: ShortTerm) -> "Replay | None":
        if not (history := history_of(site)):
            return None
        # At a site of storm peaks, a formula's scatter is that of the whole storm.
        history = history.of_peaks if isinstance(model, Scattered) else history
        return cls(history, model.at(history.x, history.y), model.hours)

    def tally(self, met: Met, near: LongTerm) -> Tally:
        with np.errstate(all="ignore"):
            return tally(self.history, self.laws, met, self.hours, near)


def _clusters(site: AnySite, level: Level) -> bool:
    return level.count == "storms" and site.event != "storm"


@dataclass(frozen=True, eq=False, kw_only=True)
class Varying(Solution):
    """Its `response` is the median of the largest, in the `sea` that governs. `mixture` is the
    model's, without the seas that have no part in passing the first value.
    """

    site: AnySite
    model: ShortTerm
    found: Integrated
    replay: Replay | None
    sea: int
    mixture: Array

    def exceedance_in(self, x: Array, y: Array) -> Array:
        exposure = exposure_of(self.model, Sample(np.array([x, y]), np.ones(len(x))))
        return exposure.exceedances(self.mixture, self.values[0])[0]

    def passing_by_sea(self, mixture: Array) -> Array:
        """Each sea's part in passing the first value, if they had these shares of the time."""
        in_question = mixture * self.mixture.any(axis=0)
        return self.found.exposure.exceedances(in_question, self.values[0])[1]

    def curve(self, probabilities: Array) -> tuple[Array, Array]:
        low, high = self.found.whole.quantile(probabilities[[0, -1]])
        # Closer at the low end, where the probability falls fastest if the tail is heavy.
        levels = low + (high - low) * np.linspace(0, 1, len(probabilities)) ** 1.5
        return self.found.whole.exceedance(levels), levels

    def _return_values(
        self, parts: LongTerms, met: Callable[[int], Met], level: Level, progress: Progress
    ) -> Array:
        """Each part's storms are counted by its own clustering, in the seas that it has `met`."""
        hours = self.site.state_hours
        targets = np.full(len(parts), level.per_state(hours))
        values = parts.quantiles(targets)
        if not (self.replay and _clusters(self.site, level)):
            return values
        for row in np.flatnonzero(values > _NEXT_TO_NONE * values.max()).tolist():
            progress(row / len(parts))
            found = self.replay.tally(met(row), parts[row])
            targets[row] = clustering(self.replay.history, found, parts[row], hours).target(level)
        return parts.quantiles(targets)

    def alone(self, seas: Sequence[int], level: Level, progress: Progress = silent) -> Array:
        """The return value if all waves came from each of these seas."""
        if storms := self.found.turning:
            parts = each_alone(storms.in_seas(seas), len(seas), progress)
        else:
            parts = LongTerms(self.found.alone.law[seas], self.found.alone.weights[seas])
        return self._return_values(parts, lambda row: [(1.0, only(seas[row]))], level, progress)

    def by_bearing(self, level: Level, progress: Progress) -> Array:
        """Rows of a bearing of the bow, and the return value with it."""
        if not (self.replay and (compass := self.model.compass)):
            return np.empty((0, 2))
        if storms := self.found.turning:
            parts = each_alone(storms.at_bows(BEARINGS.tolist()), len(BEARINGS), progress)
        else:
            mixtures = np.array([compass.directions.of_headings(each) for each in BEARINGS])
            parts, _ = long_terms(self.found.exposure, mixtures, portion(progress, 0, 0.3))
        rows, step = self.replay.history.rows, portion(progress, 0.3, 1)
        values = self._return_values(
            parts, lambda n: self.model.met(rows, BEARINGS[n]), level, step
        )
        return np.column_stack([BEARINGS, values])


def _causes(model: ShortTerm, found: Integrated, level: float) -> tuple[Array, int, Array]:
    """Each sea state's part in passing the level; the sea that governs; and the model's mixture
    without the seas that have no part in it.

    The sea that governs has the largest part, of those that alone are no milder than all together.
    """
    if storms := found.turning:
        passing, _ = found.exposure.exceedances(np.ones((1, 1)), level)
        by_sea = storms.passing_by_sea(model.check.bow or 0, level)
        return passing, int(by_sea.argmax()), model.mixture
    alone, mixture = found.alone.exceedances(np.full(len(found.alone), level)), model.mixture
    mixture = mixture * (alone * mixture.max(axis=0) >= _NO_PART * found.whole.exceedance(level))
    passing, by_sea = found.exposure.exceedances(mixture, level)
    is_harsh = alone >= min(0.999 * by_sea.sum(), alone[by_sea > 0].max(initial=0))
    return passing, int(np.argmax(by_sea * is_harsh)), mixture


def _site_notes(
    site: AnySite,
    check: DesignCheck,
    weighted: WeightedStates,
    failure: float,
    target: float,
) -> Iterator[str]:
    if formulas := site.formulas:
        yield from quadrature_notes(formulas, weighted, failure, target)
    else:
        if failure < 1e-12:
            yield "The failure probability is below 1e-12, too small for this model to tell."
        yield from site.model_notes(target)
    if site.event == "storm" and not check.in_waves:
        yield "The scatter is taken as that of a whole storm's largest response, given its peak."


def solve_varying(
    site: AnySite,
    check: DesignCheck,
    rao: Rao | None,
    levels: Sequence[Level],
    progress: Progress = silent,
    every_heading: bool = False,
) -> Varying:
    model, hours = short_term(site, check, rao, every_heading), site.state_hours
    # Counting storms, a target lies about between these two.
    ends = (end for each in levels for end in (each.per_state(hours), site.target(each)))
    near = np.array([*dict.fromkeys(ends)])
    found = integrate(site, model, check, near, portion(progress, 0, 0.7))
    whole, counting, recorded = found.whole, Counting(hours), None
    if replay := Replay.of(site, model):
        tallied = replay.tally(model.met(replay.history.rows), whole)
        recorded = expected_in(replay.history, tallied, site.counts_storms(levels[0]))
        if _clusters(site, levels[0]):
            counting = clustering(replay.history, tallied, whole, hours)
    progress(0.8)
    targets = np.array([counting.target(each) for each in levels])
    values, rarest = whole.quantile(targets), float(targets.min())
    passing, sea, mixture = _causes(model, found, float(values[0]))
    response, (x, y) = Median(model, sea), found.states.points
    medians = found.exposure.laws(only(0 if found.turning else sea)).quantile(0.5)[0]
    weighted = WeightedStates(x, y, medians, found.states.weights)
    progress(0.9)
    steps = cache(lambda: ResponseDistribution(*whole.steps()))
    notes: list[str] = []
    if isinstance(model, InWaves):
        notes += wave_notes(site, model, found, sea, passing, targets, values)
    if found.error > 0.005:
        notes.append(
            "The response varies too quickly over the sea states to be integrated fully, so the "
            "results may be inaccurate."
        )
    failure = rarest if check.capacity is None else float(whole.exceedance(check.capacity))
    notes += table_notes(site, check, weighted, values, failure, rarest)
    notes += _site_notes(site, check, weighted, failure, rarest)
    if site.formulas and (check.capacity is not None or not check.in_waves):
        notes += growth_notes(steps(), rarest)
    return Varying(
        response=response,
        counting=counting,
        targets=targets,
        values=values,
        distributions=lambda: (steps(), steps()),
        states=weighted,
        passing=passing,
        samples=found.samples,
        recorded=recorded,
        notes=tuple(notes),
        site=site,
        model=model,
        found=found,
        replay=replay,
        sea=sea,
        mixture=mixture,
    )
