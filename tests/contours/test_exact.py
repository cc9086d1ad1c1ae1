import numpy as np
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from core.contours.compute import compute_contour
from core.contours.spec import ContourSpec
from core.files.site_file import library
from core.geometry import edge_vectors, outward, signed_area
from core.levels import Level
from core.models.circles import even_angles, unit_vectors
from core.models.dependence import Dependence
from core.models.distribution import Distribution
from core.models.joint import log_density, median, spread
from core.probability.exact import half_plane_probabilities, polygon_probabilities
from core.probability.percentiles import exact_quantiles, exact_superquantiles
from tests.sites import (
    COVARIANCE,
    MEAN,
    NORMAL,
    OTHER_FAMILIES,
    RARE_MODE,
    SHETLAND,
    STANDARD,
    TWO_MODES,
    TWO_VARIABLES,
    WIND_AND_SWELL,
    scipy_half_plane,
    site_of,
)

SITES = {**TWO_VARIABLES, "mixture": WIND_AND_SWELL, "narrow": OTHER_FAMILIES["narrow"]}
AWKWARD = [0, 40, 89.9, 90, 90.01, 125, 180, 215, 269, 269.99, 270, 270.001, 271, 320]


def contour(site, method, probability, **options):
    spec = ContourSpec(method=method, level=Level(probability=probability), **options)
    return compute_contour(site, spec)


def worst_supporting(site, ring, probability):
    normals = np.vstack(
        [unit_vectors(even_angles(1440)) / spread(site), outward(edge_vectors(ring))]
    )
    offsets = (normals @ ring.T).max(axis=1)
    return half_plane_probabilities(site, normals, offsets, probability).max() / probability


@pytest.mark.parametrize("key", SITES)
@pytest.mark.parametrize("probability", [1e-2, 1e-9])
def test_half_planes_agree_with_quadpack(key, probability):
    site, normals = SITES[key], unit_vectors(np.radians(AWKWARD))
    offsets = exact_quantiles(site, normals, probability)
    found = [scipy_half_plane(site, *line) for line in zip(normals, offsets, strict=True)]
    # The narrow site's lowest line lies a few hundred roundings above its Weibull location.
    resolved = [key != "narrow" or probability > 1e-6 or angle != 270 for angle in AWKWARD]
    assert np.array(found)[resolved] == pytest.approx(probability, rel=1e-4, abs=0)
    assert max(found) < probability * (1 + 1e-4)


@pytest.mark.parametrize("key", TWO_VARIABLES)
@pytest.mark.parametrize("probability", [1e-2, 1e-5, 1e-9])
def test_library_polygons_are_proper_and_safe(key, probability):
    site = library()[key]
    convex, buffered = (contour(site, method, probability) for method in ("convex", "buffered"))
    assert convex.support.proper
    assert all("passes the breaking limit" in note for note in convex.notes)
    ring = convex.parts[0]
    assert len(ring) == 360
    assert signed_area(ring) > 0
    assert worst_supporting(site, ring, probability) == pytest.approx(1, abs=1e-3)
    normals = outward(edge_vectors(ring))
    edges = half_plane_probabilities(site, normals, np.sum(normals * ring, axis=1), probability)
    assert edges == pytest.approx(probability, rel=1e-4, abs=0)
    assert shapely.Polygon(buffered.parts[0]).covers(shapely.Polygon(ring))


@pytest.mark.parametrize("method", ["convex", "buffered"])
def test_rounding_does_not_choose_the_first_point(method):
    for probability in np.geomspace(1e-2, 1e-8, 12).tolist():
        ring = contour(SHETLAND, method, probability, points=36).points
        assert ring[[0, -1], 0] == pytest.approx(ring[:, 0].max(), rel=1e-13)


@settings(max_examples=15)
@given(
    st.floats(0.75, 3),
    st.floats(0, 1),
    st.floats(0.01, 0.1),
    st.floats(0, 0.9),
    st.floats(-9, -1.5),
    st.floats(0, 360).filter(lambda angle: abs(angle % 90 - 45) < 44.9999),
)
def test_any_weibull_lognormal_site(shape, location, floor, sigma, decades, degrees):
    period = {
        "mu": Dependence("power", (0.7, 1.1, 0.2)),
        "sigma": Dependence("exponential", (floor, sigma, -0.6)),
    }
    height = Distribution("weibull", {"scale": 1.5, "shape": shape, "location": location})
    site = site_of((1.0, height, Distribution("lognormal", period, "Hs")))
    normal = unit_vectors(np.radians([degrees]))
    offset = exact_quantiles(site, normal, 10**decades)
    assert scipy_half_plane(site, normal[0], offset[0]) == pytest.approx(
        10**decades, rel=1e-4, abs=0
    )


@pytest.mark.parametrize("probability", [0.3, 1e-2, 1e-9])
def test_bivariate_normal_closed_forms(probability):
    normals = unit_vectors(even_angles(72))
    deviation = np.sqrt(np.einsum("ij,jk,ik->i", normals, COVARIANCE, normals))
    z = stats.norm.isf(probability)
    quantiles = exact_quantiles(NORMAL, normals, probability)
    assert quantiles == pytest.approx(normals @ MEAN + z * deviation, abs=1e-6)
    beyond = normals @ MEAN + stats.norm.pdf(z) / probability * deviation
    found = exact_superquantiles(NORMAL, normals, quantiles, probability)
    assert found == pytest.approx(beyond, abs=1e-6)


@pytest.mark.parametrize(
    ("method", "radius"),
    [
        ("iform", stats.norm.isf(1e-4)),
        ("convex", stats.norm.isf(1e-4)),
        ("iso-density", stats.norm.isf(1e-4)),
        ("buffered", stats.norm.pdf(stats.norm.isf(1e-4)) / 1e-4),
        ("isorm", np.sqrt(stats.chi2.isf(1e-4, 2))),
        ("highest-density", np.sqrt(stats.chi2.isf(1e-4, 2))),
    ],
)
def test_every_contour_of_a_normal_site_is_an_ellipse(method, radius):
    offsets = contour(NORMAL, method, 1e-4).points - MEAN
    radii = np.sqrt(np.einsum("ij,jk,ik->i", offsets, np.linalg.inv(COVARIANCE), offsets))
    assert radii == pytest.approx(radius, rel=2e-4)


@pytest.mark.parametrize(
    ("method", "largest", "tolerance"),
    [
        ("iform", (13.960, 15.232), 1e-3),
        ("isorm", (14.899, 17.350), 1e-3),
        ("highest-density", (14.64, 16.79), 0.05),
    ],
)
def test_north_atlantic_matches_virocon(method, largest, tolerance):
    found = compute_contour(library()["north-atlantic"], ContourSpec(method=method))
    assert found.points.max(axis=0) == pytest.approx(largest, abs=tolerance)


@pytest.mark.parametrize("points", [8, 37, 360])
def test_an_improper_contour_is_reported_and_safe(points):
    found = contour(RARE_MODE, "convex", 1e-3, points=points)
    assert "improper" in found.notes[0]
    assert not found.support.proper
    assert worst_supporting(RARE_MODE, found.parts[0], 1e-3) < 1.001


@pytest.mark.parametrize("key", OTHER_FAMILIES)
@pytest.mark.parametrize("points", [13, 360])
def test_other_families_give_safe_polygons(key, points):
    ring = contour(OTHER_FAMILIES[key], "convex", 1e-6, points=points).parts[0]
    assert 0.999 < worst_supporting(OTHER_FAMILIES[key], ring, 1e-6) < 1.001


def test_inflation_scales_about_the_median_or_the_origin():
    plain = contour(SHETLAND, "buffered", 1e-4).points
    centre = median(SHETLAND)
    inflated = contour(SHETLAND, "buffered", 1e-4, inflation=1.2).points
    assert inflated == pytest.approx(centre + 1.2 * (plain - centre))
    about_origin = contour(SHETLAND, "buffered", 1e-4, inflation=1.2, inflate_about="origin")
    assert about_origin.points == pytest.approx(1.2 * plain)


def test_polygon_probability_of_a_box():
    box = np.array([[-1.0, 4.0], [2.0, 4.0], [2.0, 5.0], [-1.0, 5.0]])
    expected = (stats.norm.cdf(2) - stats.norm.cdf(-1)) * (stats.norm.sf(4) - stats.norm.sf(5))
    turned = box @ np.array([[0.6, 0.8], [-0.8, 0.6]])
    found = polygon_probabilities(STANDARD, [[box], [turned]], 1e-5)
    assert found == pytest.approx(expected, rel=1e-7, abs=0)


@pytest.mark.parametrize("site", [library()["nw-australia-total"], WIND_AND_SWELL, TWO_MODES])
def test_highest_density_holds_its_probability_and_is_level(site):
    found = contour(site, "highest-density", 1e-4)
    assert 1 - polygon_probabilities(site, [found.parts], 1e-4) == pytest.approx(1e-4, rel=5e-3)
    above_floor = found.points[found.points[:, 1] > found.points[:, 1].min() + 0.2]
    assert np.ptp(log_density(site, *above_floor.T)) < 1e-6


def test_distant_modes_give_several_parts():
    found = contour(TWO_MODES, "highest-density", 1e-4)
    circle = np.pi * stats.chi2.isf(1e-4, 2)
    assert [signed_area(part) for part in found.parts] == pytest.approx([circle, circle], rel=1e-3)


@pytest.mark.parametrize("method", ["iso-density", "highest-density"])
def test_a_shape_below_one_closes_along_the_location(method):
    (ring,) = contour(library()["nw-australia-wind"], method, 1e-5).parts
    assert shapely.Polygon(ring).is_valid
    assert ring[:, 1].min() == 0.322
    assert np.ptp(ring[ring[:, 1] == 0.322, 0]) > 5
