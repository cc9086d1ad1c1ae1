"""The mean over a site's sea states, for a response that varies within each."""

import dataclasses
from dataclasses import dataclass
from functools import partial

import numpy as np

from core.arrays import Array
from core.design.courses import WholeStorms, in_cells, takes_courses
from core.design.goal import SMALLEST_PROBABILITY
from core.design.quadrature import WeightedStates
from core.design.settings import DesignCheck
from core.design.short_term import InWaves, Scattered, ShortTerm
from core.design.weighted import ROUGH, distribution_of, integrated, ladder, simulated, weighted_at
from core.frozen import replace
from core.models.interface import AnySite, Sample
from core.progress import Progress, portion, silent
from core.response.histograms import Exposure, long_terms
from core.response.long_term import LongTerm, LongTerms, lattice

# The lattice's step in normal space is made finer until the return values agree this closely.
_STEPS, _AGREEMENT = (0.32, 0.2, 0.1, 0.05, 0.025), 1e-3
_MAX_POINTS = 3_000_000
# A smooth integrand needs fewer than a sharp failure boundary.
_USUAL_SAMPLES = 100_000


@dataclass(frozen=True, eq=False)
class Integrated:
    """The `whole` distribution, and that in each of the model's seas `alone`.

    `exposure` is that of the `states`. `rough` ones are fewer. `error` is left unresolved.

    Where whole storms turn against a bow, they are `turning`, and there is only one sea: the bow's.
    """

    whole: LongTerm
    alone: LongTerms
    states: Sample
    exposure: Exposure
    rough: Sample
    samples: int | None = None
    error: float = 0.0
    turning: WholeStorms | None = None


def exposure_of(model: ShortTerm, states: Sample) -> Exposure:
    return Exposure(model.at(*states.points), states.weights, model.classes(*states.points))


def over(model: ShortTerm, states: Sample, progress: Progress = silent) -> Integrated:
    exposure = exposure_of(model, states)
    whole, alone = long_terms(exposure, model.mixture[None], progress)
    return Integrated(whole[0], alone, states, exposure, states)


def _over_storms(storms: WholeStorms, model: InWaves, progress: Progress) -> Integrated:
    if model.compass:
        exposure, shares = storms.at_bows([model.check.bow or 0]), np.ones(1)
    else:
        exposure, shares = storms.in_seas(range(len(model.seas.shares))), model.seas.shares
    whole, alone = long_terms(exposure, shares[None, None], progress)
    turning = storms if model.compass else None
    return Integrated(whole[0], alone, storms.states, exposure, storms.states, turning=turning)


def _on_lattice(
    site: AnySite, model: ShortTerm, check: DesignCheck, targets: Array, progress: Progress
) -> Integrated:
    found = last = over(model, lattice(site, _STEPS[0], targets.min()), portion(progress, 0, 0.15))
    asked = levels = targets
    for done, step in enumerate(_STEPS[1:]):
        if done and len(found.states.weights) * 4 > _MAX_POINTS:
            break
        share = portion(progress, 1 - 0.85 * 0.4**done, 1 - 0.85 * 0.4 ** (done + 1))
        last, found = found, over(model, lattice(site, step, targets.min()), share)
        if check.capacity is not None:
            failure = found.whole.exceedance(check.capacity)
            asked = np.append(targets, np.clip(failure, SMALLEST_PROBABILITY, 0.5))
        levels = found.whole.quantile(asked)
        above, below = last.whole.exceedance(np.outer([1 + _AGREEMENT, 1 - _AGREEMENT], levels))
        if np.all((above <= asked) & (asked <= below)):
            return dataclasses.replace(found, rough=last.states)
    error = np.max(np.abs(last.whole.quantile(asked) - levels) / np.maximum(levels, 1e-100))
    return dataclasses.replace(found, rough=last.states, error=float(error))


def _of_weighted(model: Scattered, weighted: WeightedStates) -> Integrated:
    law, states = model.around(weighted.values), np.array([weighted.x, weighted.y])
    whole, sample = LongTerm(*law.merged(weighted.weights)), Sample(states, weighted.weights)
    alone = LongTerms(whole.law[None], whole.weights[None])
    exposure = Exposure(lambda _: law[None], weighted.weights)
    return Integrated(whole, alone, sample, exposure, sample, error=weighted.error)


def _scattered(
    site: AnySite, model: Scattered, check: DesignCheck, targets: Array, progress: Progress
) -> Integrated:
    """A formula may have any sharp peak, so it gets the adaptive quadrature. That is made exact at
    a ladder of levels, which is closest where the scatter reaches the results.
    """
    formulas, rarest = site.formulas, float(targets.min())
    assert formulas and check.scatter
    weighted = integrated(formulas, model.response, None, targets, portion(progress, 0, 0.3), ROUGH)
    offsets = check.scatter * np.linspace(-6, 2, 17)[:, None]
    for done in (0.3, 0.65):
        results = _of_weighted(model, weighted).whole.quantile(targets)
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
) -> Integrated:
    if isinstance(model, Scattered):
        found = _of_weighted(model, simulated(site, check, model.response, depth))
        return dataclasses.replace(found, samples=len(found.states.weights))
    assert isinstance(model, InWaves)
    peaks = site.sample(depth, check.samples or _USUAL_SAMPLES, check.seed)
    cells = in_cells(peaks)
    if takes_courses(site, check):
        found = _over_storms(WholeStorms(site, model, cells), model, progress)
    else:
        found = over(model, cells, progress)
    return dataclasses.replace(found, rough=cells, samples=len(peaks.weights))


def integrate(
    site: AnySite, model: ShortTerm, check: DesignCheck, targets: Array, progress: Progress
) -> Integrated:
    """Accurately at the targets, and at the check's capacity."""
    if "samples" not in check.active_fields(site):
        if isinstance(model, Scattered):
            return _scattered(site, model, check, targets, progress)
        return _on_lattice(site, model, check, targets, progress)
    found = _sampled(site, model, check, targets.min(), portion(progress, 0, 0.6))
    if check.capacity is not None:
        rough = float(found.whole.exceedance(check.capacity))
        if rough < targets.min() / 30:
            found = _sampled(site, model, check, max(rough, 1e-12), portion(progress, 0.6, 1))
    return found


def rough_values(
    site: AnySite, model: ShortTerm, check: DesignCheck, targets: Array, progress: Progress
) -> Array:
    """For comparing refits with their site, for which the model was made. Storms have no course."""
    if isinstance(model, InWaves) and site.transform:
        return over(model, lattice(site, _STEPS[0], targets.min()), progress).whole.quantile(
            targets
        )
    plain = replace(check, capacity=None, storm_hours=model.hours if site.tail else None)
    return integrate(site, model, plain, targets, progress).whole.quantile(targets)
