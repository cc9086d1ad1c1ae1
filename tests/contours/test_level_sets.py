"""Level sets of distant modes, far-reaching densities and bounded distributions."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np
import pytest
import shapely
from scipy import integrate, special, stats

from core.models.dependence import Dependence
from core.models.distribution import Distribution
from core.models.families import FAMILIES, Normal
from core.models.family import Family, normal_log_density
from core.models.joint import log_density
from core.parameters import Number
from core.probability.percentiles import exact_quantiles, exact_superquantiles
from tests.contours.test_awkward_sites import RISING, part
from tests.contours.test_exact import contour, worst_supporting
from tests.sites import normal_part, site_of


@pytest.mark.parametrize("weight", [0.5, 0.9, 0.999])
@pytest.mark.parametrize("apart", [(25, 0), (0, 25), (20, 20)])
def test_distant_normal_modes_give_circles(weight, apart):
    weights, centres = np.array([weight, 1 - weight]), np.array([(0, 0), apart])
    site = site_of(
        *(
            normal_part(float(w), c.tolist(), (1, 1), 0)
            for w, c in zip(weights, centres, strict=True)
        )
    )
    found = contour(site, "iso-density", 1e-4)
    level = np.min(weights * stats.norm.pdf(stats.norm.isf(1e-4 / 2 / weights)))
    assert len(found.parts) == 2
    assert "own IFORM contours" in found.notes[-1]
    distances = np.linalg.norm(found.points[:, None] - centres, axis=2)
    densities = weights[distances.argmin(axis=1)] * stats.norm.pdf(distances.min(axis=1))
    assert densities == pytest.approx(level, rel=1e-5)


def test_two_wave_systems_give_no_box():
    site = site_of(part(0.5, 2, 1.5, 0.5, 1.5, 0.05), part(0.5, 2, 1.5, 0.5, 2.8, 0.05))
    found = contour(site, "iso-density", 1e-4)
    assert len(found.parts) == 2
    x, y = found.points[found.points[:, 1] > 0.6].T
    periods = sum(stats.lognorm.pdf(x, 0.05, scale=np.exp(mu)) for mu in (1.5, 2.8))
    assert np.ptp(np.log(periods * stats.weibull_min.pdf(y, 1.5, 0.5, 2))) < 1e-6
    assert 0.1 < worst_supporting(site, found.points, 1e-4) < 1


@pytest.mark.parametrize("other", [(0.3, 1.5, RISING), (1e-9, 0.5, 3.5)], ids=["alike", "rare"])
def test_a_component_that_changes_nothing_changes_no_contour(other):
    weight, scale, mu = other
    alone = contour(site_of(part(1.0, 1.5, 1.6, 0.2, RISING, 0.1)), "iso-density", 1e-4)
    both = site_of(
        part(1 - weight, 1.5, 1.6, 0.2, RISING, 0.1), part(weight, scale, 1.6, 0.2, mu, 0.1)
    )
    found = contour(both, "iso-density", 1e-4)
    assert not found.notes
    assert found.points.max(axis=0) == pytest.approx(alone.points.max(axis=0), rel=1e-3)


def narrowing(rate):
    """y is standard normal, and x given y is normal with the deviation exp(-rate y)."""
    spread = {"mu": 0.0, "sigma": Dependence("exponential", (0, 1, -rate))}
    standard = Distribution("normal", {"mu": 0.0, "sigma": 1.0})
    return site_of((1.0, standard, Distribution("normal", spread, "Hs")))


@pytest.mark.parametrize("rate", [-2.0, 2.0])
def test_a_level_set_is_followed_beyond_the_first_grid(rate):
    """Along x = 0 the log density is rate y - y² / 2, and its lowest on the circle is at y = ∓β."""
    found = contour(narrowing(rate), "iso-density", 1e-2)
    assert (np.sign(rate) * found.points[:, 1]).max() == pytest.approx(
        stats.norm.isf(1e-2) + 4, rel=1e-3
    )
    assert np.ptp(log_density(narrowing(rate), *found.points.T)) < 1e-6
    assert "no design interest" in found.notes[0]


def test_a_level_set_without_end_says_that_it_is_cut_off():
    """The density is infinite along x = 0, at every y."""
    standard = Distribution("normal", {"mu": 0.0, "sigma": 1.0})
    site = site_of((1.0, standard, Distribution("weibull", {"scale": 1.0, "shape": 0.5})))
    assert "cut off" in contour(site, "iso-density", 1e-2).notes[0]


@dataclass(frozen=True)
class Bounded(Family):
    """Johnson's SB between 3 and 20, with no closed form for the mean excess."""

    mu: float
    sigma: float

    parameters: ClassVar = {
        "mu": Number("mu", "Of the logit."),
        "sigma": Normal.parameters["sigma"],
    }
    label = "Bounded"

    def to_score(self, x):
        return (special.logit(np.clip((x - 3) / 17, 0, 1)) - self.mu) / self.sigma

    def from_score(self, z):
        return 3 + 17 * special.expit(self.mu + self.sigma * z)

    def log_density(self, x):
        with np.errstate(all="ignore"):
            rate = np.log(17 / ((x - 3) * (20 - x) * self.sigma))
            return np.where(
                (x > 3) & (x < 20), normal_log_density(self.to_score(x)) + rate, -np.inf
            )


HEIGHT = stats.weibull_min(1.5, 0.2, 2)


@pytest.fixture(params=[0.4, 2.5], ids=["one crest", "heaped at the bounds"])
def bounded(request, monkeypatch):
    """The site, and SciPy's distribution of x given y."""
    monkeypatch.setitem(FAMILIES, "bounded", Bounded)
    sigma = request.param
    period = Distribution(
        "bounded", {"mu": Dependence("linear", (-1.5, 0.2)), "sigma": sigma}, "Hs"
    )
    height = Distribution("weibull", {"scale": 2.0, "shape": 1.5, "location": 0.2})
    return site_of((1.0, height, period)), lambda y: stats.johnsonsb(
        (1.5 - 0.2 * y) / sigma, 1 / sigma, 3, 17
    )


@pytest.mark.parametrize("method", ["iso-density", "highest-density"])
def test_level_sets_of_a_bounded_distribution(bounded, method):
    site, given = bounded
    found = contour(site, method, 1e-2)
    x, y = found.points[found.points[:, 1] > 0.3].T
    assert np.ptp(given(y).logpdf(x) + HEIGHT.logpdf(y)) < 1e-4
    if method == "highest-density":
        y = HEIGHT.rvs(400_000, random_state=1)
        shape = shapely.union_all([shapely.Polygon(ring) for ring in found.parts])
        inside = shapely.contains_xy(shape, given(y).rvs(random_state=2), y)
        assert 1 - inside.mean() == pytest.approx(1e-2, rel=0.05)


@pytest.mark.parametrize("normal", [(1.0, 0.5), (-1.0, 0.7), (1.0, -2.0), (-1.0, -0.3)])
def test_half_planes_of_a_bounded_distribution(bounded, normal):
    site, given = bounded
    normals, y = np.array([normal]), 0.2 + np.linspace(0, 1, 20_001) ** 4 * 25

    def beyond(offset):
        x = (offset - normal[1] * y) / normal[0]
        return integrate.simpson(
            HEIGHT.pdf(y) * (given(y).sf(x) if normal[0] > 0 else given(y).cdf(x)), x=y
        )

    (quantile,) = quantiles = exact_quantiles(site, normals, 1e-4)
    assert beyond(quantile) == pytest.approx(1e-4, rel=1e-4)
    (mean,) = exact_superquantiles(site, normals, quantiles, 1e-4) - quantile
    excess, _ = integrate.fixed_quad(
        np.vectorize(lambda t: 2 * t * beyond(quantile + t * t)), 0, np.sqrt(25 * mean), n=60
    )
    assert mean == pytest.approx(excess / 1e-4, rel=1e-3)
