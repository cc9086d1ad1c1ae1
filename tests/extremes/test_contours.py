import numpy as np
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import integrate, special, stats

from core.contours.compute import compute_contour
from core.contours.spec import ContourSpec
from core.errors import InputError
from core.evaluation.evaluate import evaluate
from core.evaluation.solvers import SolverChoice
from core.extremes.fit import fit_extremes
from core.extremes.settings import ExtremesSettings
from core.extremes.simulation import simulate_storms
from core.files.site_file import library
from core.frozen import replace
from core.geometry import signed_area
from core.levels import Level
from core.models.joint import to_scores
from tests.sites import TWO_VARIABLES

# The model of Haver and Nyhus at p = 0.001, by independent quadrature: Hs, then the low and the
# high period of C1, C2, C3 and C4.
REFERENCE = np.array([
    [0.5, 3.267947, 15.887335, 3.535809, 14.683760, 2.764831, 18.778352, 3.386883, 20.154858],
    [1, 3.379807, 17.903848, 3.553289, 17.029728, 3.123314, 19.374149, 3.717016, 20.060504],
    [2, 3.967710, 19.419897, 4.000728, 19.259623, 3.932577, 19.593390, 4.512691, 19.649058],
    [2.226715, 4.13289, 19.527429, 4.13289, 19.527429, 4.13289, 19.527429, 4.712773, 19.520126],
    [4, 5.686225, 19.049318, 5.898199, 18.364711, 5.898199, 18.364711, 6.478710, 18.300912],
    [6, 7.833110, 17.608317, 8.221635, 16.776210, 8.221635, 16.776210, 8.777770, 16.969737],
    [8, 10.259146, 16.216056, 10.794862, 15.411303, 10.794862, 15.411303, 11.291893, 15.814503],
    [9, 11.660552, 15.456359, 12.255956, 14.705477, 12.255956, 14.705477, 12.715019, 15.143446],
    [9.5, 12.550247, 14.907004, 13.121494, 14.258025, 13.121494, 14.258025, 13.560603, 14.693278],
    [9.842713, 13.847703, 13.847703, 13.847703, 13.847703, 13.847703, 13.847703, 14.2724, 14.2724],
])  # fmt: skip


def contour(site, method, p, **options):
    return compute_contour(site, ContourSpec(method=method, level=Level(probability=p), **options))


def sides(found, heights):
    points = found.points
    if found.closed:
        points = np.roll(points, -points[:, 1].argmin(), axis=0)
    top = points[:, 1].argmax()
    halves = (points[top:][::-1], points[: top + 1])
    return np.array([np.interp(heights, half[:, 1], half[:, 0]) for half in halves])


@pytest.fixture(scope="module")
def mixture():
    wind, swell = (library()[f"nw-australia-{part}"] for part in ("wind", "swell"))
    parts = (replace(wind.components[0], weight=0.6), replace(swell.components[0], weight=0.4))
    return replace(wind, components=parts)


@pytest.mark.parametrize("number", [1, 2, 3, 4])
def test_exact_contours_match_the_reference(haver_nyhus, number):
    found = contour(haver_nyhus, f"c{number}", 0.001)
    assert found.closed == (number < 3)
    assert signed_area(found.points) > 0
    assert found.highest[1] == pytest.approx(9.84271, abs=1e-5)
    expected = REFERENCE[:, 2 * number - 1 : 2 * number + 1].T
    assert sides(found, REFERENCE[:, 0]) == pytest.approx(expected, abs=0.01)


def quadrant(site, x, y, side):
    def integrand(u, part):
        given = part.conditional.at(part.marginal.at().from_score(u))
        return np.exp(-u * u / 2) * special.ndtr(-side * given.to_score(x)) / np.sqrt(2 * np.pi)

    total = 0
    for weight, part in zip(site.weights, site.components, strict=True):
        start = float(np.clip(part.marginal.at().to_score(y), -9, 9))
        total += weight * integrate.quad(integrand, start, 10, (part,), epsabs=0, epsrel=1e-6)[0]
    return total


@pytest.mark.parametrize("name", [*TWO_VARIABLES, "mixture"])
def test_c4_has_half_the_probability_in_each_quadrant(name, mixture):
    site, p = library().get(name, mixture), 1e-6
    points = contour(site, "c4", p, points=8).points
    for number, (x, y) in enumerate(points):
        assert quadrant(site, x, y, 1 if number < 4 else -1) == pytest.approx(p / 2, rel=1e-3)


def test_c2_and_c3_follow_their_rules_on_a_mixture(mixture):
    for method, fold in (("c2", np.abs), ("c3", np.positive)):
        u, v = to_scores(mixture, *contour(mixture, method, 1e-4, points=50).points.T)
        assert special.ndtr(-fold(u)) * special.ndtr(-np.abs(v)) == pytest.approx(5e-5, rel=1e-5)


def test_the_papers_experiment(draws):
    chosen = ExtremesSettings(peaks_per_year=10, margin_quantile=0.8, dependence_quantile=0.95)
    sites = (fit_extremes(draws(seed), chosen).site for seed in range(200))
    noses = [contour(site, "c4", 0.001, points=8).highest for site in sites]
    assert np.median(noses, axis=0) == pytest.approx([14.27, 9.84], rel=0.03)


def test_c4_agrees_with_independent_draws_from_the_model(peaks_site):
    p, (heights, periods) = 0.004, simulate_storms(peaks_site, 1_000_000)
    points = contour(peaks_site, "c4", p).points
    nose = points[:, 1].argmax()
    # On the left below the threshold, single observed peaks outweigh half the probability.
    modelled = (np.arange(len(points)) <= nose) | (points[:, 1] > 4.5)
    expected = p / 2 * len(heights)
    for number in np.flatnonzero(modelled)[::10]:
        (x, y), side = points[number], 1 if number <= nose else -1
        count = np.count_nonzero((heights > y) & (side * (periods - x) > 0))
        assert abs(count - expected) < 4 * np.sqrt(expected)


@pytest.mark.parametrize("method", ["c1", "c2", "c3"])
def test_the_model_gives_the_upper_part_of_the_true_contour(draws, haver_nyhus, method):
    chosen = ExtremesSettings(peaks_per_year=10, margin_quantile=0.9, dependence_quantile=0.9)
    site = fit_extremes(draws(2, 30_000), chosen).site
    found, levels = contour(site, method, 0.001), np.array([5.5, 7, 8.5])
    assert not found.closed
    assert found.points[:, 1].min() == pytest.approx(site.margins[0].threshold, rel=0.01)
    true = sides(contour(haver_nyhus, method, 0.001), levels)
    assert sides(found, levels) == pytest.approx(true, rel=0.05)
    with pytest.raises(InputError, match="only above the dependence threshold"):
        contour(site, method, 0.2)


@settings(max_examples=25)
@given(
    st.integers(0, 9999),
    st.integers(40, 500),
    st.floats(-0.95, 0.95),
    st.sampled_from(["gumbel", "laplace"]),
    st.floats(-11, -1.5),
    st.sampled_from([1, 8]),
)
def test_any_fit_gives_an_arch_up_to_the_return_value(
    record_of, seed, count, correlation, scale, exponent, digits
):
    covariance = [[1, correlation], [correlation, 1]]
    y, x = np.random.default_rng(seed).multivariate_normal([0, 0], covariance, count).T
    record = record_of({"y": np.exp(y / 2).round(digits), "x": x.round(digits)})
    site = fit_extremes(record, ExtremesSettings(peaks_per_year=5, scale=scale)).site
    top = site.margins[0].from_survival(np.array(10**exponent))
    for method in ("c1", "c3", "c4"):
        found = contour(site, method, 10**exponent)
        assert found.highest[1] == pytest.approx(top)
    rising = found.points[: found.points[:, 1].argmax() + 1]
    assert np.all(np.diff(rising[:, 1]) >= 0)
    assert np.all(np.diff(found.points[:, 0]) <= 0.02 * np.ptp(found.points[:, 0]))


def test_the_convex_contour_of_the_model_meets_its_target_in_another_sample(peaks_site):
    convex = contour(peaks_site, "convex", 5e-4, points=90)
    bounds = evaluate(peaks_site, convex, 5e-4, SolverChoice(seed=7)).bounds
    assert bounds.ratios == pytest.approx((1, 1), abs=0.1)
    assert not [note for note in convex.notes if "too small" in note]


def test_direct_iform_of_normal_peaks_is_their_ellipse(record_of):
    covariance, mean = np.array([[4, 1.2], [1.2, 1]]), np.array([30, 20])
    x, y = np.random.default_rng(1).multivariate_normal(mean, covariance, 40_000).T
    chosen = ExtremesSettings(peaks_per_year=100, margin_quantile=0.95)
    site = fit_extremes(record_of({"y": y, "x": x}), chosen).site
    offsets = contour(site, "direct-iform", 1e-3, points=72).points - mean
    radii = np.sqrt(np.sum(offsets @ np.linalg.inv(covariance) * offsets, axis=1))
    assert radii == pytest.approx(stats.norm.isf(1e-3), rel=0.04)


def test_direct_iform_counts_storms_whatever_the_site(time_series, haver_nyhus):
    spec = ContourSpec(method="direct-iform", level=Level(years=1), points=36)
    extremes = fit_extremes(time_series, ExtremesSettings()).site
    found = compute_contour(extremes, spec)
    parametric = compute_contour(replace(haver_nyhus, record=time_series), spec)
    assert parametric.points == pytest.approx(found.points)
    assert shapely.Polygon(found.points).is_valid and found.points.min() >= 0
    tenth_highest_storm = np.sort(extremes.margins[0].peaks.array)[-10]
    assert found.highest[1] == pytest.approx(tenth_highest_storm, rel=0.04)
    with pytest.raises(InputError, match="time between them"):
        short = replace(spec, level=Level(years=0.005))
        compute_contour(replace(haver_nyhus, record=time_series), short)
