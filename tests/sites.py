"""Sites that the tests share, and a slow, independent way to integrate them."""

import numpy as np
from scipy import integrate, optimize, special, stats

from core.files.site_file import library
from core.frozen import replace
from core.models.component import Component
from core.models.dependence import Dependence
from core.models.distribution import Distribution
from core.models.editing import blank_site

SHETLAND = library()["west-shetland-total"]
TWO_VARIABLES = {key: site for key, site in library().items() if site.dimension == 2}


def site_of(*parts):
    """From (weight, marginal, conditional) triples."""
    components = tuple(Component(weight=w, distributions=(m, c)) for w, m, c in parts)
    return replace(blank_site(), components=components)


def normal_part(weight, mean, deviation, correlation):
    slope = correlation * deviation[0] / deviation[1]
    conditional = {
        "mu": Dependence("linear", (mean[0] - slope * mean[1], slope)),
        "sigma": deviation[0] * float(np.sqrt(1 - correlation**2)),
    }
    marginal = Distribution("normal", {"mu": mean[1], "sigma": deviation[1]})
    return weight, marginal, Distribution("normal", conditional, "Hs")


MEAN, COVARIANCE = np.array([10.0, 5.0]), np.array([[4.0, 0.6], [0.6, 0.25]])
NORMAL = site_of(normal_part(1.0, (10.0, 5.0), (2.0, 0.5), 0.6))
STANDARD = site_of(normal_part(1.0, (0.0, 0.0), (1.0, 1.0), 0.0))
TWO_MODES = site_of(
    normal_part(0.5, (0.0, 0.0), (1.0, 1.0), 0.0), normal_part(0.5, (25.0, 3.0), (1.0, 1.0), 0.0)
)
# The rare mode matters in some directions and not in others, which makes the contour improper.
RARE_MODE = site_of(
    normal_part(0.9985, (0.0, 0.0), (1.0, 1.0), 0.0),
    normal_part(0.00075, (12.0, 0.0), (0.5, 0.5), 0.0),
    normal_part(0.00075, (0.0, 12.0), (0.5, 0.5), 0.0),
)
WIND_AND_SWELL = replace(
    library()["nw-australia-wind"],
    components=(
        replace(library()["nw-australia-wind"].components[0], weight=0.6),
        replace(library()["nw-australia-swell"].components[0], weight=0.4),
    ),
)

_RISING = Dependence("power", (3.0, 1.5, 0.8))
OTHER_FAMILIES = {
    "lonowe-weibull": site_of(
        (
            1.0,
            Distribution("lonowe", {"mu": 0.77, "sigma": 0.57, "shift": 2.9}),
            Distribution(
                "weibull", {"scale": _RISING, "shape": Dependence("linear", (2, 0.5))}, "Hs"
            ),
        )
    ),
    "exponentiated": site_of(
        (
            1.0,
            Distribution("exponentiated-weibull", {"scale": 0.2, "shape": 0.68, "exponent": 7.8}),
            Distribution(
                "exponentiated-weibull", {"scale": _RISING, "shape": 3.0, "exponent": 5.0}, "Hs"
            ),
        )
    ),
    "narrow": site_of(
        (
            1.0,
            Distribution("weibull", {"scale": 1.0, "shape": 0.7, "location": 0.2}),
            Distribution(
                "lognormal", {"mu": Dependence("power", (1, 0.9, 0.25)), "sigma": 0.004}, "Hs"
            ),
        )
    ),
}


def with_turning_points(score, grid):
    """A line that grazes a narrow ridge crosses it twice between two points of any fixed grid."""
    values = score(grid)
    rises = np.diff(values)
    turns = np.flatnonzero((rises[1:] * rises[:-1] < 0) & (np.abs(values[1:-1]) > 1))
    found = [
        optimize.minimize_scalar(
            lambda step, i=i: -np.sign(rises[i]) * score(grid[i + 1] + step),
            bounds=grid[[i, i + 2]] - grid[i + 1],
            options={"xatol": 1e-12},
        ).x
        + grid[i + 1]
        for i in turns[-6:]
    ]
    return np.union1d(grid, found)


def scipy_half_plane(site, normal, offset):
    """P[normal · (T, Hs) > offset] by QUADPACK, for Weibull and lognormal components.

    It integrates over the log of the Weibull hazard, and shares no numerics with the solver.
    """
    total = 0.0
    for part in site.components:
        w, given = part.marginal.parameters, part.conditional.parameters

        def score(s, w=w, given=given):
            h = w["location"] + w["scale"] * np.exp(s / w["shape"])
            mu, sigma = (v(h) if callable(v) else v for v in given.values())
            t = np.maximum((offset - normal[1] * h) / normal[0], 1e-300)
            return (np.log(t) - mu) / sigma

        def integrand(s, score=score):
            return np.exp(s - np.exp(s)) * special.ndtr(-np.sign(normal[0]) * score(s))

        if normal[0] == 0:
            height = stats.weibull_min(w["shape"], w["location"], w["scale"])
            total += part.weight * (height.sf if normal[1] > 0 else height.cdf)(offset / normal[1])
            continue
        grid = with_turning_points(score, np.linspace(-40, 3.8, 4001))
        breaks = [
            optimize.brentq(
                lambda s, z=z, score=score: score(s) - z, grid[i], grid[i + 1], xtol=1e-14
            )
            for z in (-7, -4, 0, 4, 7)
            for i in np.flatnonzero(np.diff(np.sign(score(grid) - z)))
        ]
        points = sorted({*breaks, *grid[100:-1:200]})
        total += (
            part.weight
            * integrate.quad(
                integrand, -40, 3.8, points=points, epsabs=1e-17, epsrel=1e-7, limit=500
            )[0]
        )
    return total
