"""The common scales on which dependence is modelled, reached through the survival probability."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from core.arrays import Array


@dataclass(frozen=True)
class Scale:
    """`lowest_slope` is the least a in a·y + y^b·Z."""

    label: str
    survival: Callable[[Array], Array]
    from_survival: Callable[[Array], Array]
    lowest_slope: float


def _gumbel_survival(y: Array) -> Array:
    return -np.expm1(-np.exp(-np.maximum(y, -30.0)))


def _laplace_survival(y: Array) -> Array:
    beyond = np.exp(-np.abs(y)) / 2
    return np.where(y > 0, beyond, 1 - beyond)


def _laplace_from_survival(survival: Array) -> Array:
    return np.sign(survival - 0.5) * np.log(2 * np.minimum(survival, 1 - survival))


SCALES = {
    "gumbel": Scale("Gumbel", _gumbel_survival, lambda s: -np.log(-np.log1p(-s)), 0.0),
    "laplace": Scale("Laplace", _laplace_survival, _laplace_from_survival, -1.0),
}
