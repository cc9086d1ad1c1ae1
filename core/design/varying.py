"""The long-term distribution of a response that varies within each sea state."""

import dataclasses
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np

from core.arrays import Array
from core.design.distribution import ResponseDistribution
from core.design.fixed import quadrature_notes, table_notes
from core.design.goal import SMALLEST_PROBABILITY
from core.design.notes import wave_notes
from core.design.quadrature import WeightedStates
from core.design.settings import DesignCheck
from core.design.short_term import InWaves, Scattered, ShortTerm, short_term
from core.design.solution import Solution, Variability
from core.design.weighted import ROUGH, distribution_of, integrated, ladder, simulated, weighted_at
from core.frozen import replace
from core.models.interface import AnySite, Sample
from core.progress import Progress, portion, silent
from core.raos.rao import Rao
from core.response.long_term import LongTerm, lattice, mixed

# The lattice's step in normal space is halved until the return values agree this closely.
_STEPS, _AGREEMENT = (0.16, 0.08, 0.04, 0.02), 1e-3
_MAX_POINTS = 3_000_000
# A smooth integrand needs fewer than a sharp failure boundary.
_USUAL_SAMPLES = 100_000


@dataclass(frozen=True, eq=False)
class _Found:
    """`states` may be coarser than those behind the distribution. `error` is left unresolved."""

    variability: Variability
    states: Sample
    error: float = 0.0


def _over(model: ShortTerm, states: Sample, progress: Progress) -> Variability:
    count, parts = len(model.seas.shares), []
    x, y = states.points
    for done, law in enumerate(model.laws(x, y, list(range(count)))):
        progress(done / count)
        parts.append(LongTerm(*law.merged(states.weights)))
    return Variability(model, mixed(parts, model.seas.shares), tuple(parts))


def _on_lattice(
    site: AnySite, model: ShortTerm, check: DesignCheck, targets: Array, progress: Progress
) -> _Found:
    states = lattice(site, _STEPS[0], targets.min())
    found, error = _over(model, states, portion(progress, 0, 0.15)), np.inf
    for done, step in enumerate(_STEPS[1:]):
        if done and len(states.weights) * 4 > _MAX_POINTS:
            break
        finer = lattice(site, step, targets.min())
        share = portion(progress, 1 - 0.85 * 0.4**done, 1 - 0.85 * 0.4 ** (done + 1))
        last, found = found, _over(model, finer, share)
        asked = targets
        if check.capacity is not None:
            failure = found.whole.exceedance(check.capacity)
            asked = np.append(targets, np.clip(failure, SMALLEST_PROBABILITY, 0.5))
        now, before = found.whole.quantile(asked), last.whole.quantile(asked)
        error = float(np.max(np.abs(now - before) / np.maximum(now, 1e-100)))
        if error < _AGREEMENT:
            break
        states = finer
    return _Found(found, states, error)


def _of_weighted(model: Scattered, weighted: WeightedStates) -> _Found:
    whole = LongTerm(*model.around(weighted.values).merged(weighted.weights))
    states = Sample(np.array([weighted.x, weighted.y]), weighted.weights)
    return _Found(Variability(model, whole, (whole,)), states, weighted.error)


def _scattered(
    site: AnySite, model: Scattered, check: DesignCheck, targets: Array, progress: Progress
) -> _Found:
    """A formula may have any sharp peak, so it gets the adaptive quadrature. That is made exact at
    a ladder of levels, which is closest where the scatter reaches the results.
    """
    formulas, rarest = site.formulas, float(targets.min())
    assert formulas and check.scatter
    weighted = integrated(formulas, model.response, None, targets, portion(progress, 0, 0.3), ROUGH)
    offsets = check.scatter * np.linspace(-6, 2, 17)[:, None]
    for done in (0.3, 0.65):
        results = _of_weighted(model, weighted).variability.whole.quantile(targets)
        results = np.append(results, [check.capacity or 0.0] * (check.capacity is not None))
        near = results + np.abs(results) * np.expm1(offsets)
        levels = np.append(ladder(distribution_of(weighted), check.capacity, rarest), near)
        weighted = weighted_at(
            formulas, model.response, levels, rarest, ROUGH, partial(progress, done)
        )
    # Each level adds its own error, and the scatter averages them.
    return dataclasses.replace(_of_weighted(model, weighted), error=weighted.error / len(levels))


def _sampled(
    site: AnySite, model: ShortTerm, check: DesignCheck, depth: float, progress: Progress
) -> _Found:
    if isinstance(model, Scattered):
        return _of_weighted(model, simulated(site, check, model.response, depth))
    states = site.sample(depth, check.samples or _USUAL_SAMPLES, check.seed)
    return _Found(_over(model, states, progress), states)


def _is_sampled(site: AnySite, check: DesignCheck) -> bool:
    return "samples" in check.active_fields(site)


def _find(
    site: AnySite, model: ShortTerm, check: DesignCheck, targets: Array, progress: Progress
) -> _Found:
    if not _is_sampled(site, check):
        if isinstance(model, Scattered):
            return _scattered(site, model, check, targets, progress)
        return _on_lattice(site, model, check, targets, progress)
    found = _sampled(site, model, check, targets.min(), portion(progress, 0, 0.6))
    if check.capacity is not None:
        rough = float(found.variability.whole.exceedance(check.capacity))
        if rough < targets.min() / 30:
            found = _sampled(site, model, check, max(rough, 1e-12), portion(progress, 0.6, 1))
    return found


def varying_values(
    site: AnySite, model: ShortTerm, check: DesignCheck, targets: Array, progress: Progress
) -> Array:
    """The return values alone. The model may have been made for another site of the same kind."""
    found = _find(site, model, replace(check, capacity=None), targets, progress)
    return found.variability.whole.quantile(targets)


def _site_notes(
    site: AnySite,
    check: DesignCheck,
    weighted: WeightedStates,
    whole: ResponseDistribution,
    failure: float,
    target: float,
) -> Iterator[str]:
    if formulas := site.formulas:
        yield from quadrature_notes(formulas, weighted, whole, failure, target)
    else:
        if failure < 1e-12:
            yield "The failure probability is below 1e-12, too small for this model to tell."
        yield from site.model_notes(target)
    if site.event == "storm" and not check.in_waves:
        yield "The scatter is taken as that of a whole storm's largest response, given its peak."
    if site.event != "storm" and check.level.count == "storms":
        yield (
            f"Counting storms takes the response to cluster as {site.y.symbol} does. Its "
            "variability makes it cluster less, so the true value lies between this one and that "
            "by sea states."
        )


def solve_varying(
    site: AnySite,
    check: DesignCheck,
    rao: Rao | None,
    targets: Array,
    progress: Progress = silent,
    every_heading: bool = False,
) -> Solution:
    model, rarest = short_term(site, check, rao, every_heading), float(targets.min())
    found = _find(site, model, check, targets, portion(progress, 0, 0.8))
    long_term, (x, y) = found.variability.whole, found.states.points
    values = long_term.quantile(targets)
    weighted = WeightedStates(x, y, model(x, y), found.states.weights)
    progress(0.85)
    notes: list[str] = []
    if isinstance(model, InWaves):
        notes += wave_notes(site, model, found.variability, found.states, targets)
    if found.error > 0.005:
        notes.append(
            "The response varies too quickly over the sea states to be integrated fully, so the "
            "results may be inaccurate."
        )
    progress(0.95)
    whole = ResponseDistribution(*long_term.steps())
    failure = rarest if check.capacity is None else float(long_term.exceedance(check.capacity))
    notes += table_notes(site, check, weighted, values, failure, rarest)
    notes += _site_notes(site, check, weighted, whole, failure, rarest)
    samples = len(x) if _is_sampled(site, check) else None
    return Solution(model, values, whole, whole, weighted, samples, tuple(notes), found.variability)
