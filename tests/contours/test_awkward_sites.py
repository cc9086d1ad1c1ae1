"""Narrow ridges, rare modes and spliced tails, against brute force and SciPy."""

import numpy as np
import pytest
import shapely
from scipy import integrate, stats

from core.models.dependence import Dependence
from core.models.distribution import Distribution
from core.models.families import LognormalExponential
from core.probability.exact import (
    half_plane_excess,
    half_plane_probabilities,
    polygon_probabilities,
)
from core.probability.percentiles import exact_quantiles
from tests.contours.test_exact import contour, worst_supporting
from tests.sites import normal_part, scipy_half_plane, site_of

RISING = Dependence("power", (1.07, 0.9, 0.24))


def part(weight, scale, shape, location, mu, sigma):
    marginal = Distribution("weibull", {"scale": scale, "shape": shape, "location": location})
    return weight, marginal, Distribution("lognormal", {"mu": mu, "sigma": sigma}, "Hs")


def share_outside(site, shape, count=400_000):
    rng, total = np.random.default_rng(1), 0.0
    for component in site.components:
        w, given = component.marginal.parameters, component.conditional.parameters
        y = w["location"] + w["scale"] * rng.weibull(w["shape"], count)
        mu, sigma = (value(y) if callable(value) else value for value in given.values())
        x = rng.lognormal(mu, sigma, count)
        total += component.weight * np.mean(~shapely.contains_xy(shape, x, y))
    return total


def test_highest_density_follows_a_narrow_ridge_beside_a_wide_mode():
    narrowing = Dependence("exponential", (0, 0.02, -0.2))
    site = site_of(part(0.5, 1.5, 0.7, 0.3, RISING, narrowing), part(0.5, 1, 2, 0.0, 2.5, 0.4))
    polygons = [shapely.Polygon(ring) for ring in contour(site, "highest-density", 5e-3).parts]
    assert all(polygon.is_valid for polygon in polygons)
    assert share_outside(site, shapely.union_all(polygons)) == pytest.approx(5e-3, rel=0.05)


def test_highest_density_stays_safe_when_a_hole_opens():
    angles = np.arange(6) * np.pi / 3
    modes = [normal_part(1 / 6, (3 * np.cos(a), 3 * np.sin(a)), (1, 1), 0) for a in angles]
    found = contour(site_of(*modes), "highest-density", 0.4)
    assert "safe side" in found.notes[-1]
    rng = np.random.default_rng(1)
    points = rng.normal(size=(2, 60_000)) + np.tile([np.cos(angles), np.sin(angles)], 10_000) * 3
    assert shapely.contains_xy(shapely.Polygon(found.points), *points).mean() > 0.6


def test_buffered_contains_convex_when_a_mode_has_just_the_target_probability():
    site = site_of(part(0.999, 2, 1.5, 0.5, 1.5, 0.08), part(0.001, 0.6, 2, 0.2, 2.9, 0.05))
    (convex,), (buffered,) = (contour(site, name, 1e-3).parts for name in ("convex", "buffered"))
    assert shapely.Polygon(buffered).buffer(1e-9).contains(shapely.Polygon(convex))
    assert worst_supporting(site, convex, 1e-3) < 1.001


# On the narrowest ridge, rounding keeps QUADPACK from the 1e-7 that it aims at.
@pytest.mark.filterwarnings("ignore:The occurrence of roundoff")
@pytest.mark.parametrize("probability", [1e-4, 1e-8])
@pytest.mark.parametrize("sigma", [1e-5, 1e-7, 1e-9, Dependence("exponential", (0, 1e-5, -0.2))])
def test_half_planes_that_graze_a_narrow_ridge(sigma, probability):
    site = site_of(part(1.0, 2.8, 0.76, 1.1, Dependence("power", (1.9, 0.6, 0.16)), sigma))
    normals = np.column_stack([np.ones(17), -np.linspace(0.1, 0.9, 17)])
    for normal, offset in zip(normals, exact_quantiles(site, normals, probability), strict=True):
        assert scipy_half_plane(site, normal, offset) == pytest.approx(probability, rel=1e-4)


@pytest.mark.parametrize("reach", [1e-2, 1e-3, 1e-4])
def test_the_cap_that_a_line_cuts_from_a_parabola(reach):
    """With x = -y² and y normal, a tangent moved in by reach² cuts off |y - at| < reach."""
    at, parabola = 0.37, {"mu": Dependence("power", (0, -1, 2)), "sigma": 1e-13}
    normal = Distribution("normal", {"mu": 0.0, "sigma": 1.0})
    site = site_of((1.0, normal, Distribution("normal", parabola, "Hs")))
    normals, offsets = np.array([[1, 2 * at]]), np.array([at**2 - reach**2])
    mass = stats.norm.cdf(at + reach) - stats.norm.cdf(at - reach)
    assert half_plane_probabilities(site, normals, offsets, mass) == pytest.approx(mass, rel=1e-4)
    excess = 4 / 3 * reach**3 * stats.norm.pdf(at)
    assert half_plane_excess(site, normals, offsets, mass) == pytest.approx(excess, 1e-4, abs=0)
    low, high = ([offsets[0] - 2 * at * y, y] for y in (-1, 2))
    triangle = np.array([low, [9, 0], high])
    assert polygon_probabilities(site, [[triangle]], mass) == pytest.approx(mass, rel=1e-4)


def test_c4_with_little_spread():
    site = site_of(part(1.0, 2.26, 1.0, 0.7, RISING, 1e-4))
    # So far below the nose, every sea state beyond this period is also above this height.
    period = contour(site, "c4", 1e-6).points[40, 0]
    assert scipy_half_plane(site, (1.0, 0.0), period) == pytest.approx(5e-7, rel=1e-4)


def test_almost_no_spread_is_reported():
    for sigma, notes in ((1e-3, 0), (1e-8, 1)):
        found = contour(site_of(part(1.0, 2.26, 1.3, 0.7, RISING, sigma)), "iform", 1e-5)
        assert sum("almost no spread" in note for note in found.notes) == notes


@pytest.mark.parametrize("at", [1.0, 2.5, 6.0])
def test_the_mean_excess_of_a_spliced_tail(at):
    body = stats.lognorm(0.5)

    def survival(x):
        return body.sf(x) if x < 3 else body.sf(3) * np.exp(-(x - 3) / 2)

    above = integrate.quad(survival, at, 100, points=[3], epsabs=0)[0]
    below = integrate.quad(lambda x: 1 - survival(x), 0, at, points=[3], epsabs=0)[0]
    found = LognormalExponential(0.0, 0.5, 3.0, 2.0).excess(at, np.array([1, -1]))
    assert found == pytest.approx([above, below], rel=1e-7)
