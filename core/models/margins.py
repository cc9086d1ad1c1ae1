"""One variable of a chain, whatever those before it are."""

import numpy as np
from scipy import special

from core.arrays import Array
from core.models.family import Family
from core.models.interface import Formulas
from core.models.joint import marginal_from_score
from core.roots import solve_increasing

_REACH = 8.5
_NODES = {1: 3401, 2: 241}


def on_grid(site: Formulas, place: int) -> list[tuple[Array, list[Array], Family]]:
    """For each component, over the variables before this one: weights, values and its family."""
    axis = np.linspace(-_REACH, _REACH, _NODES[place])
    scores = np.array([each.ravel() for each in np.meshgrid(*[axis] * place)])
    squares = np.sum(scores**2, axis=0)
    scores, mass = scores[:, squares <= _REACH**2], np.exp(-squares[squares <= _REACH**2] / 2)
    found = []
    for weight, part in zip(site.weights, site.components, strict=True):
        before = part.from_scores(*scores)
        found.append((weight * mass / mass.sum(), before, part.distributions[place].at(*before)))
    return found


def marginal_exceedance(site: Formulas, place: int, value: float) -> float:
    return float(sum(np.sum(mass * own.survival(value)) for mass, _, own in on_grid(site, place)))


def mixed_quantile(parts: list[tuple[Array, Family]], probability: float) -> float:
    """The value that a weighted set of distributions exceeds with this probability."""
    score = -special.ndtri(probability)
    own = np.concatenate([np.ravel(family.from_score(score)) for _, family in parts])

    def residual(value: Array, _: object) -> Array:
        beyond = sum(np.sum(mass * family.survival(value[0])) for mass, family in parts)
        return np.array([-special.ndtri(min(beyond, 1.0)) - score])

    return float(
        solve_increasing(residual, own.min(keepdims=True), own.max(keepdims=True), 1e-8)[0]
    )


def marginal_quantiles(site: Formulas, place: int, probabilities: Array) -> Array:
    """The values of the variable at this place that are exceeded with these probabilities."""
    if not place:
        return marginal_from_score(site, -special.ndtri(probabilities))
    parts = [(mass, own) for mass, _, own in on_grid(site, place)]
    return np.array([mixed_quantile(parts, each) for each in probabilities.tolist()])


def marginal_quantile(site: Formulas, place: int, probability: float) -> float:
    return float(marginal_quantiles(site, place, np.array([probability]))[0])
