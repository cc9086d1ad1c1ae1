import numpy as np
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from core.contours.compute import compute_contour
from core.contours.contour import Contour
from core.contours.spec import ContourSpec
from core.errors import InputError
from core.evaluation.adjust import adjust
from core.evaluation.evaluate import evaluate
from core.evaluation.solvers import SolverChoice
from core.evaluation.summary import verdict
from core.files.site_file import library
from core.geometry import convex_hull
from core.levels import Level
from core.models.dependence import Dependence
from core.models.editing import with_distribution
from tests.sites import SHETLAND, STANDARD, TWO_MODES, WIND_AND_SWELL, normal_part, site_of

TARGET = Level(25).target(3)
SEEDS = st.integers(0, 10_000)


def star(seed):
    rng = np.random.default_rng(seed)
    count = rng.integers(5, 25)
    angles = (np.arange(count) + rng.uniform(0, 0.9, count)) * 2 * np.pi / count
    return rng.uniform(2, 5, (count, 1)) * np.column_stack([np.cos(angles), np.sin(angles)])


def judged(site, *rings, target=1e-3, **choice):
    return evaluate(site, Contour(tuple(map(np.array, rings))), target, SolverChoice(**choice))


def measures(found):
    return [found.supporting, found.concave, found.visible.largest, found.tangent.largest]


def values(found):
    return [each.value if each else 0 for each in measures(found)]


@settings(max_examples=15)
@given(SEEDS)
def test_lower_is_never_above_upper(seed):
    found = judged(STANDARD, star(seed))
    supporting, concave, visible, _ = values(found)
    assert concave <= visible * (1 + 1e-6)
    assert found.bounds.lower.value == max(supporting, concave)
    for run in found.runs:
        for ring in run.region.rings:
            region = shapely.Polygon(ring)
            assert region.intersection(shapely.Polygon(star(seed))).area < 1e-6
            assert region.area == pytest.approx(region.convex_hull.area)


@settings(max_examples=15)
@given(SEEDS)
def test_bounds_meet_on_a_convex_polygon_at_its_nearest_edge(seed):
    ring = convex_hull(star(seed))
    found = judged(STANDARD, ring)
    nearest = shapely.Polygon(ring).exterior.distance(shapely.Point(0, 0))
    assert found.concave is None
    assert found.bounds.lower == found.bounds.upper
    assert found.bounds.upper.value == pytest.approx(stats.norm.sf(nearest), rel=1e-6)


@pytest.mark.parametrize(
    "ring",
    [
        [[2, 0.5], [22, 0.5], [22, 16], [2, 16]],
        [[1, 0], [40, 0], [17, 19]],
        [[2, 0], [12, 0], [22, 0], [22, 16], [2, 16]],
    ],
)
def test_bounds_meet_on_boxes_and_triangles(ring):
    bounds = judged(SHETLAND, np.array(ring, dtype=float), target=TARGET).bounds
    assert bounds.lower == bounds.upper


def test_the_likeliest_half_plane_may_pass_through_a_corner():
    found = judged(STANDARD, [[1.0, 2.0], [4.0, 2.0], [4.0, 5.0], [1.0, 5.0]])
    assert found.bounds.upper.value == pytest.approx(stats.norm.cdf(np.sqrt(5)), rel=1e-7)


def test_a_notch_leaves_room_for_a_quadrant():
    notched = [[-9.0, -9], [9, -9], [9, 1], [2, 1], [2, 9], [-9, 9]]
    found = judged(STANDARD, notched)
    quadrant = stats.norm.sf(2) * stats.norm.sf(1)
    assert values(found)[1:3] == pytest.approx([quadrant, quadrant], rel=1e-6)


def test_a_region_that_would_reach_into_another_part_is_cut_back():
    notched = [[-9.0, -9], [9, -9], [9, 1], [2, 1], [2, 9], [-9, 9]]
    wall = [[3.0, 1.01], [8, 1.01], [8, 9], [3, 9]]
    found = judged(STANDARD, notched, wall)
    slot = (stats.norm.sf(2) - stats.norm.sf(3)) * stats.norm.sf(1)
    assert found.concave.value == pytest.approx(slot, rel=0.02)
    assert found.concave.value <= found.visible.largest.value


@settings(max_examples=8)
@given(SEEDS, st.floats(0.01, 100), st.floats(0.01, 100), st.integers(0, 30))
def test_units_start_and_direction_do_not_matter(seed, across, up, start):
    scaled = site_of(normal_part(1.0, (0.0, 0.0), (across, up), 0.0))
    moved = np.roll(star(seed), start, axis=0)[::-1] * [across, up]
    assert values(judged(scaled, moved)) == pytest.approx(
        values(judged(STANDARD, star(seed))), 1e-5
    )


@pytest.mark.parametrize(
    ("site", "method", "points"),
    [(SHETLAND, "iform", 90), (WIND_AND_SWELL, "iform", 60), (TWO_MODES, "highest-density", 40)],
)
def test_the_solvers_agree(site, method, points):
    parts = compute_contour(site, ContourSpec(method=method, points=points)).parts
    exact = judged(site, *parts, target=TARGET)
    simulated = judged(site, *parts, target=TARGET, solver="monte-carlo", samples=100_000)
    for truth, estimate in zip(measures(exact), measures(simulated), strict=True):
        assert (truth is None) == (estimate is None)
        if truth:
            assert 0 < estimate.error < 0.1 * truth.value
            assert abs(estimate.value - truth.value) < 4 * estimate.error


@pytest.mark.parametrize("seed", range(3))
def test_the_visible_region_is_what_can_be_seen(seed):
    found, shape = judged(STANDARD, star(seed)), shapely.Polygon(star(seed)).buffer(-1e-9)
    curve, points = found.visible, np.random.default_rng(seed).uniform(-8, 8, (2, 300))
    for number in range(0, len(curve.values), 9):
        eye, normal = curve.lookouts.points[number], curve.lookouts.normals[number]
        sights = shapely.linestrings([[eye, point] for point in points.T])
        seen = ~shapely.intersects(sights, shape) & (normal @ points > normal @ eye)
        assert list(curve.region(number).contains(points)) == list(np.flatnonzero(seen))


@pytest.mark.parametrize("decimals", [4, 3, 2])
def test_rounding_neither_makes_nor_splits_runs(decimals):
    ring = compute_contour(SHETLAND, ContourSpec(points=1000)).parts[0]
    exact, rounded = (
        judged(SHETLAND, each, target=TARGET) for each in (ring, ring.round(decimals))
    )
    assert len(rounded.runs) == len(exact.runs) == 2
    assert rounded.concave.value == pytest.approx(exact.concave.value, rel=0.03)


def test_a_dent_at_the_weibull_location_is_not_taken_for_noise():
    dented = [[0, 0.7], [7, 0.7], [7.5, 0.71], [8, 0.7], [30, 0.7], [30, 20], [0, 20]]
    assert judged(SHETLAND, dented, target=TARGET).bounds.ratios[1] > 2


def test_the_verdict_is_in_an_engineers_words():
    found = evaluate(SHETLAND, compute_contour(SHETLAND, ContourSpec()), TARGET)
    assert verdict(found.bounds) == (
        "Exceeded 2.8 to 3.0 times as often as intended: about every 8.3 to 9.1 years, not 25."
    )


def test_an_open_contour_is_not_evaluated():
    with pytest.raises(InputError, match="open contour"):
        evaluate(SHETLAND, compute_contour(SHETLAND, ContourSpec(method="c4")), TARGET)


@pytest.mark.parametrize("method", ["iform", "isorm", "convex", "buffered", "highest-density"])
def test_adjusting_meets_the_target(method):
    found = adjust(SHETLAND, ContourSpec(method=method))
    bounds = evaluate(SHETLAND, found.contour, TARGET).bounds
    assert bounds.ratios[1] == pytest.approx(1, abs=3e-4)
    assert found.years == pytest.approx(25 * found.p_factor)
    assert np.sign(found.p_factor - 1) == {"iform": 1, "convex": 0}.get(method, -1)


def test_adjusted_isorm_is_iform_on_a_normal_site():
    found = adjust(STANDARD, ContourSpec(method="isorm", level=Level(probability=1e-4)))
    assert found.p_factor == pytest.approx(1e-4 * np.exp(stats.norm.isf(1e-4) ** 2 / 2), rel=2e-3)


def test_no_solution_says_why():
    with pytest.raises(InputError, match="has no concave run"):
        adjust(library()["nw-australia-swell"], ContourSpec(), "concave")
    shrunk = ContourSpec(method="buffered", inflation=2, inflate_about="origin", points=24)
    with pytest.raises(InputError, match="stays above"):
        adjust(SHETLAND, shrunk)


def test_the_tangent_form_bounds_a_box():
    found = judged(STANDARD, [(-5.0, -5.0), (3.0, -5.0), (3.0, 6.0), (-5.0, 6.0)])
    assert found.tangent.largest.value == pytest.approx(stats.norm.sf(3), rel=1e-6)


def test_a_model_that_breaks_down_is_named_for_any_contour():
    conditional = SHETLAND.components[0].conditional
    falling = conditional.with_parameter("sigma", Dependence("linear", (0.34, -0.02)))
    site = with_distribution(SHETLAND, 0, 1, falling)
    found = judged(site, [[2.0, 0], [30, 0], [30, 16], [2, 16]], target=TARGET)
    assert "breaks down" in found.notes[0]
