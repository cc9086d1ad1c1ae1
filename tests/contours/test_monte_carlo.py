import numpy as np
import pytest
import shapely

from core.contours import convex_simulated
from core.contours.compute import compute_contour
from core.contours.spec import ContourSpec
from core.contours.support_lines import smoothed
from core.errors import Cancelled, InputError
from core.files.site_file import library
from core.frozen import replace
from core.levels import Level
from core.models.circles import even_angles, unit_vectors
from core.models.interface import Sample
from core.probability.percentiles import sampled_percentiles
from tests.sites import OTHER_FAMILIES, RARE_MODE, SHETLAND, WIND_AND_SWELL

SPEC = ContourSpec(method="convex", solver="monte-carlo", samples=100_000, points=72)


def misses(site, spec):
    """How many of its own standard errors the simulation is from the exact solver."""
    simulated = compute_contour(site, spec).support
    exact = compute_contour(site, replace(spec, solver="exact")).support
    return (simulated.values - exact.values) / simulated.errors


@pytest.mark.parametrize("method", ["convex", "buffered"])
@pytest.mark.parametrize(
    "site", [SHETLAND, library()["nw-australia-total"], WIND_AND_SWELL, *OTHER_FAMILIES.values()]
)
def test_the_solvers_agree(site, method):
    assert np.abs(misses(site, replace(SPEC, method=method))).max() < 4


@pytest.mark.parametrize("method", ["convex", "buffered"])
@pytest.mark.parametrize("sampling", ["importance", "crude"])
def test_the_stated_error_is_the_real_one(method, sampling):
    spec = replace(SPEC, method=method, sampling=sampling, level=Level(probability=0.01), points=12)
    found = [misses(SHETLAND, replace(spec, seed=seed, samples=30_000)) for seed in range(30)]
    assert np.sqrt(np.mean(np.square(found))) == pytest.approx(1, abs=0.15)


def test_a_seed_repeats_its_result():
    first, again, other = (compute_contour(SHETLAND, replace(SPEC, seed=s)) for s in (7, 7, 8))
    assert np.array_equal(first.points, again.points)
    assert not np.array_equal(first.support.values, other.support.values)


def test_a_radius_that_reaches_outside_the_contour_is_lowered(monkeypatch):
    monkeypatch.setattr(convex_simulated, "first_radii", lambda site, probability: [4.4])
    assert np.abs(misses(SHETLAND, SPEC)).max() < 4


def test_a_small_sample_is_named():
    assert "too small" in compute_contour(SHETLAND, replace(SPEC, samples=1000)).notes[0]
    with pytest.raises(InputError, match=r"too small.*importance"):
        compute_contour(SHETLAND, replace(SPEC, samples=1000, sampling="crude"))


def test_the_automatic_sample_is_large_enough_at_any_level():
    spec = replace(SPEC, samples=None, points=12, level=Level(probability=1e-9))
    assert compute_contour(SHETLAND, spec).notes == ()


def test_repairs():
    noisy = replace(SPEC, samples=20_000, points=360)
    raw, hull, smooth = (
        compute_contour(SHETLAND, replace(noisy, repair=each))
        for each in ("none", "hull", "smooth")
    )
    assert "crosses itself" in raw.notes[0]
    assert shapely.Polygon(hull.parts[0]).equals(shapely.multipoints(raw.points).convex_hull)
    assert np.std(smooth.support.curvature_radius) < np.std(raw.support.curvature_radius)
    assert smoothed(np.eye(20)[10])[5:16] * 36 == pytest.approx([1, 2, 3, 4, 5, 6, 5, 4, 3, 2, 1])


def test_the_envelope_lies_close_to_the_corners():
    corners, envelope = (
        shapely.Polygon(compute_contour(SHETLAND, replace(SPEC, construction=each)).parts[0])
        for each in ("corners", "envelope")
    )
    assert 0 < corners.symmetric_difference(envelope).area < 0.02 * corners.area


def test_simulation_finds_an_improper_contour():
    spec = replace(SPEC, level=Level(probability=1e-3))
    assert "improper" in compute_contour(RARE_MODE, spec).notes[0]


@pytest.mark.parametrize("equal", [True, False])
def test_the_shortcuts_give_the_plain_weighted_quantile(equal):
    rng = np.random.default_rng(3)
    weights = np.ones(60_000) if equal else rng.uniform(size=60_000) ** 4
    sample = Sample(rng.standard_t(4, (2, 60_000)), weights / weights.sum())
    normals = unit_vectors(even_angles(100))
    expected = []
    for values in normals @ sample.points:
        order = np.argsort(-values)
        passed = np.cumsum(sample.weights[order]) - sample.weights[order] / 2
        expected.append(np.interp(0.01, passed, values[order]))
    assert sampled_percentiles(sample, normals, 0.01).quantiles[0] == pytest.approx(expected)


def test_progress_can_cancel():
    def cancel(fraction):
        if fraction > 0.3:
            raise Cancelled

    with pytest.raises(Cancelled):
        compute_contour(SHETLAND, SPEC, cancel)
