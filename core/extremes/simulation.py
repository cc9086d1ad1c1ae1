"""Storms simulated from a conditional extremes model, in the variables' own units."""

import numpy as np

from core.arrays import Array
from core.errors import InputError
from core.extremes import importance
from core.extremes.model import StormModel
from core.extremes.weighted import (
    assemble,
    corrected,
    corrected_pair,
    even_storms,
    led_by,
    partition,
)
from core.models.interface import Sample
from core.progress import Progress, silent

DEFAULT_SAMPLES = 400_000
MAX_STORMS = 1_000_000

_MOST_VALUES = 20_000_000
_CORRECTION_POINTS = 200_000


def weighted_sample(
    site: StormModel, probability: float, samples: int | None = None, seed: int = 1
) -> Sample:
    """The pair's whole distribution in about `samples` points, most of them near the contour.

    The points are stratified, so the sum of the squared weights in a region errs on the high side
    as the variance of its probability.
    """
    budget = min(samples or DEFAULT_SAMPLES, _MOST_VALUES // len(site.margins))
    plan, rng = importance.plan(site, probability, budget), np.random.default_rng(seed)
    weighted = assemble(site, lambda given: plan.fill(given, rng))
    # The correction must not depend on the seed, or two samples would stand for two models.
    even = even_storms(site, probability, _CORRECTION_POINTS // len(site.margins))
    points = importance.in_own_units(site, corrected_pair(site, even, weighted.values))
    body = weighted.body
    observed, weights = importance.with_halos(
        site, points[:, :body], weighted.weights[:body], plan.body_need, probability
    )
    return Sample(
        np.hstack([observed, points[:, body:]]), np.append(weights, weighted.weights[body:])
    )


def _draw_led_by(site: StormModel, given: int, count: int, rng: np.random.Generator) -> Array:
    above = modelled_share(site, given)
    batches, missing = [np.empty((len(site.margins), 0))], count
    for _ in range(1000):
        if missing <= 0:
            return np.hstack(batches)[:, :count]
        size = 2 * missing + 1000
        level = site.scale.from_survival(above * (1 - rng.random(size)))
        storms, kept = led_by(site, given, level, rng.random(size))
        batches.append(storms[:, kept])
        missing -= int(kept.sum())
    raise InputError(
        f"the model gives almost no storms in which {site.margins[given].variable.symbol} is the "
        "most extreme; try another dependence threshold"
    )


def simulate_storms(
    site: StormModel, count: int, seed: int = 1, progress: Progress = silent
) -> Array:
    """Independent, equally likely storms in the variables' own units, a row for each variable."""
    most = min(MAX_STORMS, _MOST_VALUES // len(site.margins))
    if not 1 <= count <= most:
        raise InputError(f"simulate 1 to {most:,} storms, not {count:,}; change the years")
    rng = np.random.default_rng(seed)
    body, shares = partition(site)
    *led, calm = rng.multinomial(count, [*shares, body.shape[1] / site.storms])
    parts = [body[:, rng.integers(max(body.shape[1], 1), size=calm)]]
    for given, size in enumerate(led):
        progress(0.5 * given / len(led))
        parts.append(_draw_led_by(site, given, int(size), rng))
    common = np.hstack(parts)[:, rng.permutation(count)]
    weighted = even_storms(site, 1 / count, _CORRECTION_POINTS // len(led))
    for index, row in enumerate(common):
        progress(0.5 + 0.5 * index / len(led))
        row[:] = site.from_common(index, corrected(site, weighted, index, row))
    return common


def conditional_quantiles(
    site: StormModel, given: int, other: int, survival: Array, shares: Array
) -> Array:
    """The values of `other` with these `shares` below them, when `given` is at `survival`.

    They go no further than the smallest and the largest residual.
    """
    residuals = site.residuals(given)[1][site.others(given).index(other)]
    level = site.scale.from_survival(survival)
    chosen = np.quantile(residuals, shares, method="weibull")
    return site.from_common(other, site.link(given, other).value(level, chosen))


def modelled_share(site: StormModel, given: int) -> float:
    """The probability of exceeding one variable's dependence threshold."""
    return float(site.scale.survival(np.array(site.conditionals[given].threshold)))
