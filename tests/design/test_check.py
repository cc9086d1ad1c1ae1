import json

import numpy as np
import pytest
from scipy import integrate, optimize, stats

from app.cli import run_command
from core.contours.compute import compute_contour
from core.contours.contour import Contour
from core.contours.spec import ContourSpec
from core.design.check import run_check
from core.design.field import response_field
from core.design.formula import parse_formula
from core.design.governing import largest_along
from core.design.settings import DesignCheck
from core.errors import Cancelled, InputError
from core.extremes.simulation import simulate_storms
from core.files.site_file import library
from core.frozen import replace
from core.levels import Level
from core.models.component import Component, component_from_scores
from core.models.distribution import Distribution
from core.models.joint import from_scores

ROLL = "2*Hs/(1+0.007*(T-30)^2)"


def check(site, formula, capacity, probability=None):
    level = Level(probability=probability) if probability else Level(years=25.0)
    return run_check(site, DesignCheck(formula=formula, capacity=capacity, level=level))


def measures(result):
    return (
        result.failure_probability,
        result.buffered_failure_probability,
        result.return_value,
        result.buffered_return_value,
    )


@pytest.fixture(scope="module")
def normal_site(shetland):
    """Hs and T are independent standard normals."""
    standard = Distribution("normal", {"mu": 0.0, "sigma": 1.0})
    return replace(shetland, components=(Component(distributions=(standard, standard)),))


def test_the_normal_example_of_dahl_and_huseby(normal_site):
    result = check(normal_site, "-2.5 + 0.9*Hs + 1.2*T", 0.0)
    assert result.failure_probability == pytest.approx(0.04779, abs=1e-5)
    assert result.buffer_start == pytest.approx(-0.7381, abs=1e-3)
    assert result.buffered_failure_probability == pytest.approx(0.12008, abs=1e-5)


@pytest.mark.parametrize("probability", [0.3, 1e-2, 1e-5, 1e-9, 1e-12])
@pytest.mark.parametrize("formula", ["Hs", "-T", "0.6*Hs-0.8*T", "(1e-3*T-Hs)/hypot(1,1e-3)"])
def test_a_normal_response_has_its_closed_forms(normal_site, formula, probability):
    quantile = stats.norm.isf(probability)
    superquantile = stats.norm.pdf(quantile) / probability
    result = check(normal_site, formula, superquantile, probability)
    expected = (stats.norm.sf(superquantile), probability, quantile, superquantile)
    assert measures(result) == pytest.approx(expected, rel=2e-4, abs=0)
    assert result.design_point.index == pytest.approx(superquantile, rel=1e-5)
    assert result.curve.exceedance == pytest.approx(stats.norm.sf(result.curve.levels), rel=0.01)
    assert not result.notes


def test_a_failure_region_all_round_the_site(normal_site):
    # The squared radius is exponential with mean 2.
    result = check(normal_site, "Hs^2+T^2", 30.0, 1e-4)
    quantile = -2 * np.log(1e-4)
    expected = (np.exp(-15), np.exp(-14), quantile, quantile + 2)
    assert measures(result) == pytest.approx(expected, rel=2e-4)


def test_a_failing_median_has_a_negative_reliability_index(normal_site):
    result = check(normal_site, "0.6*Hs+0.8*T", -1.5)
    assert result.failure_probability == pytest.approx(stats.norm.cdf(1.5), rel=1e-5)
    assert (result.buffered_failure_probability, result.buffer_start) == (1.0, None)
    point = result.design_point
    assert (point.x, point.y, point.index) == pytest.approx((-1.2, -0.9, -1.5), abs=2e-3)


def test_west_of_shetland(shetland):
    result = check(shetland, ROLL, 14.0)
    assert measures(result) == pytest.approx((1.673e-5, 4.633e-5, 14.30, 15.85), rel=5e-4)
    iform = compute_contour(shetland, ContourSpec())
    assert largest_along(result.response, iform).value == pytest.approx(14.23, rel=5e-4)


def test_the_design_point_agrees_with_an_optimiser(shetland):
    result = check(shetland, ROLL, 14.0)
    margin = {"type": "eq", "fun": lambda z: result.response(*from_scores(shetland, *z)) - 14}
    best = optimize.minimize(lambda z: z @ z, [4.0, 0.0], constraints=margin, tol=1e-12).x
    point = result.design_point
    assert point.index == pytest.approx(np.hypot(*best), rel=1e-6)
    assert (point.x, point.y) == pytest.approx(from_scores(shetland, *best), rel=1e-3)


@pytest.mark.parametrize("degrees", [0, 50, 90, 140, 200, 275])
def test_a_line_of_the_buffered_contour_has_the_target_as_buffered_probability(mixture, degrees):
    site = library()["north-atlantic"] if degrees % 20 else mixture
    direction = np.array([np.cos(np.radians(degrees)), np.sin(np.radians(degrees))])
    spec = ContourSpec(method="buffered", level=Level(probability=1e-4), points=4000)
    reach = (compute_contour(site, spec).points @ direction).max()
    result = check(site, "{:.17g}*T+{:.17g}*Hs".format(*direction), reach, 1e-4)
    assert result.buffered_failure_probability == pytest.approx(1e-4, rel=2e-3)


def _band_probability(site, half_width, period, lowest):
    """By adaptive quadrature, of |T - period| < half_width(Hs) above the lowest Hs."""
    total = 0.0
    for weight, part in zip(site.weights, site.components, strict=True):

        def density(y, part=part):
            given, half = part.conditional.at(y), half_width(y)
            inside = given.cdf(period + half) - given.cdf(period - half)
            return inside * np.exp(part.marginal.at().log_density(y))

        total += weight * integrate.quad(density, lowest, 40, epsabs=0, epsrel=1e-7, limit=200)[0]
    return total


@pytest.mark.parametrize("width", [0.3, 1e-2, 1e-4])
def test_a_narrow_peak_without_tails_is_found(shetland, mixture, width):
    for site in (shetland, mixture):
        result = check(site, f"Hs*exp(-((T-11.3)/{width})^2)", 4.0)
        expected = _band_probability(site, lambda y: width * np.sqrt(np.log(y / 4)), 11.3, 4)
        assert result.failure_probability == pytest.approx(expected, rel=5e-4)


def test_a_small_island_is_found_and_drawn(normal_site):
    result = check(normal_site, "Hs/100 + exp(-((T-1.3)^2+(Hs-2.21)^2)/0.002^2)", 0.5221)
    area = np.pi * 0.002**2 * np.log(2)
    expected = area * stats.norm.pdf(1.3) * stats.norm.pdf(2.21)
    assert result.failure_probability == pytest.approx(expected, rel=1e-3)
    (ring,) = response_field(result, np.array([[-4.0, -4.0], [4.0, 4.0]])).region
    assert np.abs(ring - [1.3, 2.21]).max() < 0.01


@pytest.mark.parametrize(
    ("formula", "capacity"),
    [
        ("Hs/sqrt((1-(T/8)^2)^2+(0.02*T/8)^2)", 100),
        ("max(Hs/(1+20*(T-6)^2), Hs/(1+50*(T-13)^2)*2, Hs/3)", 2),
        ("Hs*exp(-((T-4*sqrt(Hs))/0.05)^2)", 1),
        ("Hs*sin(T)*cos(Hs)", 3),
        ("Hs*T/(T^2-16*T+80)", 4),
        ("min(Hs, 3)+abs(T-9)", 12),
    ],
)
def test_resonances_and_several_pieces_agree_with_monte_carlo(shetland, mixture, formula, capacity):
    count, rng = 1_000_000, np.random.default_rng(2)
    for site in (shetland, mixture):
        result = check(site, formula, capacity, 2e-3)
        values = np.concatenate(
            [
                result.response(*component_from_scores(part, *rng.standard_normal((2, size))))
                for part, size in zip(
                    site.components, rng.multinomial(count, site.weights), strict=True
                )
            ]
        )
        start = capacity + result.buffer_start
        beyond = result.buffered_return_value - result.return_value
        for draws, expected in (
            (values > capacity, result.failure_probability),
            (values > result.return_value, 2e-3),
            (np.maximum(values - result.return_value, 0), 2e-3 * beyond),
            (values > start, result.buffered_failure_probability),
            (
                np.maximum(values - start, 0) / (capacity - start),
                result.buffered_failure_probability,
            ),
        ):
            assert abs(draws.mean() - expected) < 4 * draws.std() / np.sqrt(count)
        assert not result.notes


def test_a_response_with_a_ceiling(shetland):
    result = check(shetland, "min(Hs, 10)", 10.0)
    reached = shetland.components[0].marginal.at().survival(10.0)
    assert measures(result) == pytest.approx((0, reached, 10, 10), rel=5e-3)
    assert result.design_point is None


@pytest.mark.parametrize(
    "formula",
    [
        "sqrt(Hs-5)",
        "sqrt(20-Hs)",
        "log(T-9)",
        "sqrt(abs(T-10)-0.001)",
        "sqrt(abs(Hs-3)-0.001)",
        "Hs/0",
        "exp(Hs^4)",
        "Hs/abs(1-(T/8)^2)",
        "1/(Hs-5)",
    ],
)
def test_a_formula_without_a_number_is_refused(shetland, formula):
    with pytest.raises(InputError, match="no number"):
        check(shetland, formula, 3.0)


@pytest.mark.parametrize("formula", ["sqrt(60-Hs)", "Hs*sin(T-10)/(T-10)", "Hs/T^2", "log(Hs-0.7)"])
def test_gaps_where_the_site_has_no_probability_are_accepted(shetland, formula):
    assert np.isfinite(measures(check(shetland, formula, 0.1))).all()


def test_a_mean_that_does_not_exist_is_reported(shetland):
    assert "grows so fast" in check(shetland, "exp(Hs^1.5)", 1e20).notes[0]


def test_a_conditional_extremes_site_agrees_with_independent_storms(storm_site):
    storms = simulate_storms(storm_site, 500_000, seed=3)
    y, x = storms[list(storm_site.pair)]
    values = np.sort(parse_formula(ROLL, "T", "Hs")(x, y))
    result = check(storm_site, ROLL, values[-5000], 0.004)
    assert result.failure_probability == pytest.approx(0.01, rel=0.05)
    assert result.return_value == pytest.approx(values[-2000], rel=0.01)
    assert result.buffered_return_value == pytest.approx(values[-2000:].mean(), rel=0.01)
    assert result.design_point.probability == pytest.approx(0.01, rel=0.3)


def test_the_largest_response_between_a_contours_points_is_found():
    square = np.array([[0.0, 0.0], [10.0, 0.0], [10.0, 4.0], [0.0, 4.0]])
    spike = parse_formula("(1+Hs)*exp(-((T-3.21)/1e-4)^2)", "T", "Hs")
    largest = largest_along(spike, Contour((square,)))
    assert (largest.value, largest.x, largest.y) == pytest.approx((5, 3.21, 4))
    on_open_side = parse_formula("-T-abs(Hs-2)", "T", "Hs")
    assert largest_along(on_open_side, Contour((square,))).value == pytest.approx(0)
    assert largest_along(on_open_side, Contour((square,), closed=False)).value == -2


def test_a_check_can_be_cancelled(shetland):
    def cancel(fraction):
        raise Cancelled

    with pytest.raises(Cancelled):
        run_check(shetland, DesignCheck(formula=ROLL, capacity=14.0), cancel)


def test_the_command(capsys):
    words = ["check", "west-shetland-total", "--years", "25", "--json", "--response"]
    assert run_command([*words, ROLL, "--capacity", "14"]) == 0
    printed = json.loads(capsys.readouterr().out)
    assert printed["buffered_failure_probability"] == pytest.approx(4.633e-5, rel=5e-4)
    assert printed["buffered_return_value"] == pytest.approx(15.85, rel=5e-4)
    assert run_command([*words, "-Hs", "--capacity", "-1e0"]) == 0
    below_one_metre = stats.weibull_min.cdf(1, 1.285, 0.701, 2.259)
    printed = json.loads(capsys.readouterr().out)
    assert printed["failure_probability"] == pytest.approx(below_one_metre, rel=1e-4)
    assert run_command([*words, "2*Hz", "--capacity", "14"]) == 2
    assert "character 3" in capsys.readouterr().err
