"""The skewed, bounded distribution and its fit."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, interpolate, stats

from core.arrays import Packed
from core.contours import compute
from core.contours.compute import compute_contour
from core.contours.contour import Contour
from core.contours.spec import ContourSpec
from core.design.sea_states import design_sea_states
from core.design.settings import SeaStatePlan
from core.errors import InputError
from core.fitting import editing
from core.fitting.backtest import backtest
from core.fitting.extent import extent_of
from core.fitting.fit import fit_site
from core.fitting.notes import site_notes
from core.frozen import replace
from core.geometry import turning_angles
from core.levels import Level
from core.models.bounded import Bounded
from core.models.choices import Marginal
from core.models.editing import with_distribution
from core.models.presets import FLEXIBLE
from core.models.recipe import Recipe
from core.models.splines import spline
from core.models.waves import breaking_heights
from tests import seas
from tests.sites import SHETLAND

FAMILIES = st.builds(
    Bounded,
    st.floats(6, 9),
    st.floats(0.04, 0.25),
    st.floats(-1, 1),
    st.floats(0.7, 1.4),
    st.just(4.0),
    st.just(20.0),
)


@pytest.fixture(scope="module")
def record():
    return seas.sea(seas.weibull_tail, 1, 20)


@pytest.fixture(scope="module")
def site(record):
    return fit_site(record, Recipe()).site


@given(FAMILIES)
def test_the_density_and_the_excess_are_those_of_the_distribution(family):
    low, middle, high = family.from_score(np.array([-2.0, 0.0, 2.5]))
    assert middle == pytest.approx(family.median)
    mass = integrate.quad(lambda x: np.exp(family.log_density(x)), low, high, points=[middle])[0]
    assert mass == pytest.approx(stats.norm.cdf(2.5) - stats.norm.cdf(-2))
    for at in (low, middle, high):
        above = integrate.quad(family.survival, at, 20, points=[high])[0]
        below = integrate.quad(family.cdf, 4, at, points=[low])[0]
        assert family.excess(at, np.array([1, -1])) == pytest.approx([above, below], rel=5e-4)


def test_far_bounds_and_no_skew_make_it_lognormal():
    x = np.array([5.0, 8.0, 14.0])
    family = Bounded(8.0, 0.2, 0.0, 1.0, 8e-100, 8e100)
    assert family.cdf(x) == pytest.approx(stats.lognorm(0.2, scale=8).cdf(x), rel=1e-4)


def test_nothing_lies_beyond_the_bounds():
    family, beyond = Bounded(8.0, 0.2, 0.5, 1.2, 4.0, 20.0), np.array([-1.0, 0.0, 3.9, 20.1])
    assert family.cdf(beyond).tolist() == [0, 0, 0, 1]
    assert np.isneginf(family.log_density(beyond)).all()
    assert family.from_score(np.array([-np.inf, np.inf])) == pytest.approx([4, 20])


def test_the_spline_is_scipys_and_levels_off_or_straightens():
    own, step = np.random.default_rng(1).normal(size=10), np.log(20) / 9
    padded = np.r_[[own[0]] * 20, own, own[-1] + 0.5 * step * np.arange(1, 21)]
    theirs = interpolate.BSpline(np.log(0.5) + step * np.arange(-22, 32), padded, 3)
    y = np.geomspace(0.01, 500, 300)
    assert spline(y, 0.5, 10, 0.5, *own) == pytest.approx(theirs(np.log(y)))


def test_the_fit_finds_a_skewed_truth(site):
    heights, scores = np.array([[1.0], [3.0], [6.0], [9.0]]), np.array([-3.0, -1, 0, 1, 2.5])
    fitted = site.components[0].conditional.at(heights).from_score(scores)
    assert fitted == pytest.approx(seas.periods(heights, scores), rel=0.05)


def test_a_far_contour_holds_no_impossible_sea_and_is_smooth(site, record):
    x, y = compute_contour(site, ContourSpec(level=Level(10_000))).points.T
    seen_x, seen_y = record.x.values.array, record.y.values.array
    assert (y / x**2).max() < 1.15 * (seen_y / seen_x**2).max()
    assert x.max() < 1.3 * seen_x.max()
    turns = turning_angles(np.c_[x / np.ptp(x), y / np.ptp(y)])
    assert np.abs(turns[y > 0.8 * y.max()]).max() < np.radians(12)


def test_two_wild_rows_do_not_move_the_bounds(site, record):
    x = record.x.values.array.copy()
    x[[10, 20]] = 1.0, 90.0
    spoilt = replace(record, series=(record.y, replace(record.x, values=Packed(x))))
    ours, theirs = (
        each.from_scores(np.zeros(2), np.array([-5.0, 5.0]))[0]
        for each in (site, fit_site(spoilt, Recipe()).site)
    )
    assert theirs == pytest.approx(ours, rel=0.04)


def test_coarse_periods_are_not_taken_for_exact(site, record):
    def periods(model):
        return model.from_scores(np.full(3, 3.5), np.array([-1.5, 0, 1.5]))[0]

    def in_steps(step):
        values = Packed(step * np.round(record.x.values.array / step))
        rounded = replace(record.x, values=values, step=step)
        return periods(fit_site(replace(record, series=(record.y, rounded)), Recipe()).site)

    assert in_steps(1.0) == pytest.approx(periods(site), rel=0.05)
    # Steps four times the spread hide it, and the fit then errs to the wide side.
    assert in_steps(2.0)[1] == pytest.approx(periods(site)[1], rel=0.05)
    assert np.ptp(in_steps(2.0)) > np.ptp(periods(site))


def test_bounds_that_the_user_gives_are_kept_or_refused(record, site):
    def fitted(**bounds):
        choices = (site.recipe.marginal, replace(FLEXIBLE, **bounds))
        return fit_site(record, editing.customised(Recipe(), *choices)).site

    at_one = fitted(low_bound=3.0, high_bound=30.0).components[0].conditional.at(1.0)
    assert (at_one.low, at_one.high) == pytest.approx((3, 30))
    with pytest.raises(InputError, match="of the record lies beyond the bounds"):
        fitted(low_bound=6.0)


def test_it_is_refused_where_it_cannot_apply(make_record):
    y, x = np.random.default_rng(1).normal(size=(2, 500))
    recipe = editing.customised(Recipe(), Marginal("normal", "likelihood"), FLEXIBLE)
    with pytest.raises(InputError, match="both variables above 0"):
        fit_site(make_record(y, x), recipe)


@pytest.mark.parametrize(("factor", "fault"), [(0.4, "too small"), (2.5, "too large")])
def test_the_criterion_of_fit_fails_in_both_directions(site, record, factor, fault):
    assert extent_of(site, record, 1).faults == []
    conditional = site.components[0].conditional
    spread = conditional.parameters["spread"]
    changed = replace(spread, coefficients=(factor, *spread.coefficients[1:]))
    wrong = with_distribution(site, 0, 1, conditional.with_parameter("spread", changed))
    assert any(f"is {fault} for" in note for note in site_notes(wrong))


def test_the_backtest_sees_a_record_that_changes(record):
    assert all(not half.extent.faults for half in backtest(record, Recipe()).halves)
    y = record.y.values.array * np.repeat([1, 1.6], len(record.y.values) // 2)
    changed = replace(record, series=(replace(record.y, values=Packed(y)), record.x))
    first, second = backtest(changed, Recipe()).halves
    assert first.extent.errors[0] == pytest.approx(1 / 1.6 - 1, abs=0.07)
    assert second.extent.errors[0] == pytest.approx(0.6, abs=0.18)


@pytest.mark.parametrize(("symbol", "warned"), [("Tp", True), ("Tz", True), ("T", False)])
def test_a_contour_beyond_the_breaking_limit_is_warned_of_if_the_period_is_known(symbol, warned):
    site = replace(SHETLAND, variables=(SHETLAND.y, replace(SHETLAND.x, symbol=symbol)))
    steep = Contour((np.array([[4.0, 1], [12, 1], [12, 5], [4, 5]]),))
    states = design_sea_states(site, steep, SeaStatePlan(rule="picked", points=((4, 5), (12, 5))))
    assert states.too_steep.tolist() == [warned, False]
    assert any("steepness limit" in note for note in states.notes) == warned
    assert len(states.table.headings) == 2
    notes = compute_contour(site, ContourSpec(method="convex", level=Level(1e4))).notes
    assert any("breaking limit" in note for note in notes) == warned


def test_the_breaking_limit_is_dnvs():
    tz = replace(SHETLAND.x, symbol="Tz")
    heights = breaking_heights(SHETLAND.y, tz, np.array([5.0, 14.0]))
    assert 2 * np.pi * heights / 9.81 / np.array([25, 196]) == pytest.approx([1 / 10, 1 / 15])


def test_the_breaking_warning_covers_a_contours_long_edges(site, monkeypatch):
    periods = np.array([1.0, 20.0, 20.0])
    corners = np.c_[periods, breaking_heights(site.y, site.x, periods) * [0.99, 0.01, 0.99]]
    monkeypatch.setattr(compute, "bare_contour", lambda *_: Contour((corners,)))
    notes = compute_contour(site, ContourSpec(level=Level(50))).notes
    (note,) = (each for each in notes if "breaking limit" in each)
    assert note.startswith("Among the high seas")
