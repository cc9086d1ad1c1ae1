"""Sites of three variables, and synthetic records of them."""

from functools import cache

import numpy as np

from core.arrays import Packed
from core.contours.spec import ContourSpec
from core.files.site_file import library
from core.frozen import replace
from core.levels import Level
from core.models.component import Component
from core.models.dependence import Dependence
from core.models.distribution import Distribution
from core.models.editing import with_coefficient, with_split_component, with_weights
from core.models.site import Site
from core.records.record import Record, Series
from core.surfaces.surface import compute_surface
from core.variables import Variable

NORWAY = library()["norway-5"]
FIFTY = Level(50.0)
P50 = 1 / (50 * 365.25 * 24)

# A = 1 + 2 z1, B = 3 + A / 2 + z2, C = -1 + 0.8 B - 0.6 A + z3 / 2. In the columns C, B and A:
MEAN = np.array([1.2, 3.5, 1.0])
ROOT = np.array([[-0.4, 0.8, 0.5], [1.0, 1.0, 0.0], [2.0, 0.0, 0.0]])
_B = {"mu": Dependence("linear", (3, 0.5)), "sigma": 1.0}
_C = {"mu": Dependence("linear-in-both", (-1, 0.8, -0.6)), "sigma": 0.5}
_CHAIN = (
    Distribution("normal", {"mu": 1.0, "sigma": 2.0}),
    Distribution("normal", _B, "A"),
    Distribution("normal", _C, "B"),
)
NORMAL = Site(
    name="Trivariate normal",
    state_hours=1.0,
    variables=tuple(Variable(symbol, symbol) for symbol in "ABC"),
    components=(Component(distributions=_CHAIN),),
)


def _mixture():
    site = with_weights(with_split_component(NORWAY, 0), [0.8, 0.2])
    for which, name, value in ((0, "scale", 7.0), (1, "scale", 2.6), (2, "mean", 10.0)):
        site = with_coefficient(site, 1, which, name, 0, value)
    return site


MIXTURE = _mixture()


def norway_at(z):
    """The published formulas, written out apart from the program's: rows Tp, Hs and U."""
    from scipy import stats

    u = stats.weibull_min.isf(stats.norm.sf(z[0]), 2.029, scale=9.409)
    shape, scale = 2.136 + 0.013 * u**1.709, 1.816 + 0.024 * u**1.787
    h = stats.weibull_min.isf(stats.norm.sf(z[1]), shape, scale=scale)
    usual = 2.5 + 3.001 * h**0.745
    mean = (8 + 1.938 * h**0.486) * np.maximum(1 - 0.255 * (u - usual) / usual, 0.1)
    variance = np.log(1 + (-0.001 + 0.316 * np.exp(-0.145 * h)) ** 2)
    return np.array([mean * np.exp(np.sqrt(variance) * z[2] - variance / 2), h, u])


def record_of(variables, rows):
    """As a file is read: the middle variable is y, the last is x, and the first is kept too."""
    series = [
        Series(v, v.symbol, Packed(row)) for v, row in zip(variables[::-1], rows, strict=True)
    ]
    return Record(
        name="Synthetic",
        state_hours=1.0,
        series=(series[1], series[0], series[2]),
        times=Packed(np.arange(len(rows[0]), dtype=float)),
    )


@cache
def synthetic_record(years, seed=1):
    scores = np.random.default_rng(seed).standard_normal((3, round(years * 8766)))
    return record_of(NORWAY.variables, norway_at(scores))


@cache
def surface(method, site=NORWAY, level=FIFTY, **options):
    return compute_surface(site, replace(ContourSpec(method=method, level=level), **options))
