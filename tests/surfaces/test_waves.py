"""The waves of a site of three variables, over all values of the other."""

import json
from functools import cache

import numpy as np
import pytest
from scipy import stats

from app.main import main
from core import scripting
from core.arrays import Packed
from core.contours.methods import METHODS
from core.contours.spec import ContourSpec
from core.design.settings import DesignCheck
from core.errors import InputError
from core.evaluation.solvers import SolverChoice
from core.fitting.backtest import backtest
from core.fitting.columns import under_symbols
from core.fitting.fit import fit_site
from core.frozen import replace
from core.levels import Level
from core.models import joint
from core.models.component import Component
from core.models.dependence import Dependence
from core.models.distribution import Distribution
from core.models.margins import marginal_quantile
from core.models.recipe import Recipe
from core.uncertainty.plausible import _second_at_scores
from core.uncertainty.refits import RefitSettings, refits_of
from core.variables import Variable
from tests import seas
from tests.surfaces.made import FIFTY, MEAN, MIXTURE, NORMAL, NORWAY, P50, ROOT, norway_at

ORDERS = [("U10", "hs", "t"), ("hs", "U10", "t"), ("hs", "t", "U10")]


@cache
def record():
    return seas.windy_sea(seas.weibull_tail, 5, 6)


@cache
def fitted(order=ORDERS[0], split="none"):
    return replace(fit_site(record(), Recipe(variables=order, split=split)).site, period="Tp")


@cache
def far_out():
    """A weighted sample of norway-5 from the published formulas: rows Tp, Hs and U."""
    scores = 2.2 * stats.qmc.MultivariateNormalQMC(np.zeros(3), rng=1).random(2**19).T
    weights = np.exp(-0.5 * np.sum(scores**2, axis=0) * (1 - 2.2**-2))
    kept = np.abs(scores).max(axis=0) < 8
    return norway_at(scores[:, kept]), weights[kept] / weights.sum()


def test_two_of_three_normals_are_the_closed_form():
    (xx, xy), (_, yy) = ROOT[:2] @ ROOT[:2].T
    u, v = np.random.default_rng(1).uniform(-4.5, 4.5, (2, 200))
    x, y = NORMAL.waves.from_scores(u, v)
    assert y == pytest.approx(MEAN[1] + yy**0.5 * u, abs=1e-4)
    assert x == pytest.approx(MEAN[0] + xy / yy**0.5 * u + (xx - xy**2 / yy) ** 0.5 * v, abs=1e-3)
    law = stats.multivariate_normal(MEAN[:2], [[xx, xy], [xy, yy]])
    assert joint.log_density(NORMAL.waves, x, y) == pytest.approx(law.logpdf(np.c_[x, y]), abs=0.01)


@pytest.mark.parametrize(
    "make", [lambda: NORWAY, lambda: MIXTURE, *(lambda o=o: fitted(o) for o in ORDERS)]
)
def test_the_waves_keep_both_margins_of_the_whole_and_can_be_inverted(make):
    site = make()
    waves, asked = site.waves, np.array([0.5, 1e-2, P50, 1e-8])
    assert (waves.y.unit, waves.x.unit, waves.period_kind) == ("m", "s", "Tp")
    assert waves.return_values(asked) == pytest.approx(site.return_values(asked), rel=5e-5)
    for share in (0.999, 0.5, 1e-4):
        whole = marginal_quantile(site, site.wave_places[1], share)
        assert marginal_quantile(waves, 1, share) == pytest.approx(whole, rel=2e-3)
    u, v = np.random.default_rng(2).uniform(-3, 3, (2, 100))
    assert np.array(joint.to_scores(waves, *waves.from_scores(u, v))) == pytest.approx(
        np.array([u, v]), abs=1e-6
    )


def test_a_convex_contour_of_the_waves_against_the_published_formulas():
    (t, h, _), weights = far_out()
    points = scripting.compute_contour(
        NORWAY.waves, ContourSpec(method="convex", level=FIFTY)
    ).points
    for across, up in ((0, 1), (-1, 1), (0.2, 1), (-0.3, 1)):
        beyond = across * t + up * h > (points @ [across, up]).max()
        assert weights[beyond].sum() == pytest.approx(P50, rel=0.05)


def test_every_method_with_formulas_draws_the_waves():
    for key in (key for key, method in METHODS.items() if not method.unavailable(NORWAY.waves)):
        spec = ContourSpec(method=key, level=FIFTY, points=72)
        assert 15.4 < scripting.compute_contour(NORWAY.waves, spec).highest[1] < 18.5, key


def test_the_highest_wave_against_the_published_formulas():
    (t, h, _), weights = far_out()
    row = scripting.return_values(NORWAY, FIFTY).value.rows[0]
    assert row.value == pytest.approx(15.418, abs=1e-3)
    zero_crossing = t * np.polyval([0.0003341, -0.006230, 0.05037, 0.6673], 3.3)
    peaks = 3600 / zero_crossing * np.exp(-((4 * row.wave / h) ** 2.126) / 8.42)
    assert weights @ -np.expm1(-peaks) == pytest.approx(P50, rel=0.03)


def test_a_response_to_the_waves_is_the_same_by_either_integral(capsys):
    def answer(*options):
        line = "check norway-5 --years 50 --response Hs^2/Tp --method iform --json"
        assert main([*line.split(), *options]) == 0
        return json.loads(capsys.readouterr().out)

    three, two = answer(), answer("--waves-only")
    assert two["return_value"] == pytest.approx(three["return_value"], rel=2e-3)
    assert (set(three["governing"]), set(two["governing"])) == (
        {"U", "Hs", "Tp"},
        {"x", "y", "heading"},
    )


@pytest.mark.parametrize(
    ("symbol", "expected"),
    [("U", stats.weibull_min.isf(P50, 2.029, 0, 9.409)), ("Hs", 15.418), (None, 15.418)],
)
def test_the_return_value_of_a_chosen_variable(symbol, expected, capsys):
    options = ["--variable", symbol] if symbol else []
    assert main(["returns", "norway-5", "--years", "50", "--json", *options]) == 0
    found = json.loads(capsys.readouterr().out)
    assert (found["variable"], found["value"]) == (
        symbol or "Hs",
        pytest.approx(expected, rel=1e-4),
    )
    assert "U is the 1-hour mean wind at 10 m." in found["basis"][0]


def test_storms_are_counted_as_they_are_without_the_wind():
    level, pair = Level(50.0, count="storms"), fit_site(record(), Recipe()).site
    assert fitted().target(level) == fitted().waves.target(level) == pair.target(level)
    surface = scripting.compute_surface(fitted(), ContourSpec(level=level, points=40)).value
    judged = surface.judge(level, SolverChoice(), lambda _: None).numbers
    assert judged["longest_return_period"] == pytest.approx(
        pair.counting("storms").years(judged["lower"])
    )


@pytest.mark.parametrize("split", ["none", "season"])
def test_seasons_have_values_and_bands(split):
    settings = scripting.ReturnSettings(by="season")
    found = scripting.calendar_values(fitted(split=split), FIFTY, settings, RefitSettings(4)).value
    whole = found.whole.rows[0]
    # The synthetic sea has no seasons, so each is the whole at a quarter of the return period.
    quarter = fitted().return_value(Level(12.5))
    for row in (part.rows[0] for part in found.parts):
        assert row.lower <= row.value <= min(row.upper, whole.value) and row.wave <= whole.wave
        assert row.value == pytest.approx(quarter, rel=0.2)


def test_the_back_test_is_of_the_waves():
    three, two = (backtest(record(), Recipe(variables=each)) for each in (ORDERS[0], ()))
    for own, other in zip(three.halves, two.halves, strict=True):
        assert own.extent.observed.tolist() == other.extent.observed.tolist()
        assert own.extent.modelled == pytest.approx(other.extent.modelled, rel=0.2)


def test_the_band_doubts_the_waves_own_tail():
    """Three in four refits have the very tails that a fit without the wind would draw."""
    pair, settings = fit_site(record(), Recipe()).site, RefitSettings(8)
    three, two = (
        [
            each.return_value(FIFTY)
            for n, each in enumerate(refits_of(site, settings).values)
            if n % 4 < 3
        ]
        for site in (fitted(), pair)
    )
    assert three == pytest.approx(two, rel=0.01)


def test_an_rao_has_its_band_from_the_refits_of_the_whole():
    check = DesignCheck(source="resonator", level=FIFTY)
    found = scripting.assess(fitted(), check, refits=4).design
    assert found.lower < found.value < found.upper < 2 * found.lower


def test_a_wind_with_gaps_leaves_one_set_of_rows_for_all():
    wind = record().series[2]
    gappy = np.where(np.arange(len(wind.values)) % 10, wind.values.array, np.nan)
    holed = replace(record(), series=(*record().series[:2], replace(wind, values=Packed(gappy))))
    site = fit_site(holed, Recipe(variables=ORDERS[0])).site
    assert site.waves.record.states == np.isfinite(gappy).sum()
    level = Level(10.0, count="storms")
    assert site.waves.target(level) == site.target(level)


def named(site, *variables):
    """The same chain under other names."""
    parts = (
        replace(part, distributions=under_symbols(part.distributions, variables))
        for part in site.components
    )
    return replace(site, variables=variables, components=tuple(parts))


@pytest.mark.parametrize(
    "other", [Variable("surge", "surge", "m"), Variable("shts", "swell height", "m")]
)
def test_another_length_is_not_taken_for_the_wave_height(other):
    _, height, period = NORWAY.variables
    for variables in ((height, other, period), (other, height, period), (height, period, other)):
        assert named(NORWAY, *variables).waves.variables == (height, period)
    with pytest.raises(InputError):
        scripting.assess(named(NORWAY, other, period, height), DesignCheck(source="resonator"))


def test_a_current_is_no_wind():
    assert named(NORWAY, Variable("Uc", "Uc", "m/s"), *NORWAY.variables[1:]).wind is None


def test_the_tail_of_a_wild_chain_is_found():
    """Far out in the first variable, this Hs has a σ of 12, and reaches 1e40 m."""
    sigma = Dependence("exponential", (0, 0.35, -0.4))
    chain = NORMAL.components[0].distributions
    first = Distribution("normal", {"mu": 0.0, "sigma": 1.0})
    second = Distribution("lognormal", {"mu": 0.5, "sigma": sigma}, "A")
    scores, values = _second_at_scores([Component(distributions=(first, second, chain[2]))])
    z = np.linspace(-8, 8, 2001)
    beyond = np.average(stats.norm.sf((np.log(20) - 0.5) / sigma(z)), weights=stats.norm.pdf(z))
    assert np.interp(20, values, scores) == pytest.approx(stats.norm.isf(beyond), abs=0.02)


@pytest.mark.parametrize("stated", [None, 10])
def test_stating_another_height_than_the_sources_is_warned_of(stated, tmp_path, capsys):
    site = replace(NORWAY, wind_height=stated, source_wind_height=None if stated else 10)
    scripting.write_site(tmp_path / "a.json", site)
    for height, is_warned in ((10, False), (150, True)):
        line = f"--years 50 --turbine severe --wind-height {height}"
        assert main(["cases", str(tmp_path / "a.json"), *line.split()]) == 0
        assert ("its data say 10 m" in capsys.readouterr().err) == is_warned


@pytest.mark.parametrize("order", [("U10", "hs"), ("hs", "U10")])
def test_the_depth_is_warned_of_without_a_period(order):
    series = {each.column: each for each in record().series}
    site = fit_site(replace(record(), series=tuple(series[n] for n in order)), Recipe()).site
    for depth, is_warned in ((8, True), (60, False)):
        contour = scripting.compute_contour(replace(site, depth=depth), ContourSpec(level=FIFTY))
        assert any("of water holds" in note for note in contour.notes) == is_warned
