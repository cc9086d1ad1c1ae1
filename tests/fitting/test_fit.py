"""Whole fits: known sites, parts, scatter tables, failures and warnings."""

import itertools

import numpy as np
import pytest
from scipy import special

from core.contours.compute import compute_contour
from core.contours.methods import METHODS
from core.contours.spec import ContourSpec
from core.errors import Cancelled, InputError
from core.evaluation.evaluate import evaluate
from core.files import codec
from core.files.site_file import decode_site, library
from core.fitting import editing
from core.fitting.diagnostics import density, diagnose
from core.fitting.fit import fit_site, part_sites
from core.fitting.notes import extrapolation_notes, site_notes
from core.fitting.outside import count_outside
from core.frozen import replace
from core.levels import Level
from core.models.choices import FITTED_FAMILY, MARGINAL_FAMILY, Curve, Fixed, Marginal
from core.models.families import FAMILIES
from core.models.joint import from_scores, marginal_from_score, to_scores
from core.models.presets import PRESETS
from core.models.recipe import Recipe

DNV = Recipe(model="dnv-hs-tz")
MARGINAL, CONDITIONAL = editing.choices_of(DNV)


def upper_half(site):
    """Sideways only as far as a record pins the period down: `auto` is bounded, these are not."""
    angles = np.linspace(0, np.pi, 9)
    return np.array(from_scores(site, 4 * np.sin(angles), 3 * np.cos(angles)))


@pytest.mark.parametrize("name", ["north-atlantic", "west-shetland-wind", "nw-australia-wind"])
def test_auto_finds_the_contour_of_a_known_site_and_has_nothing_to_warn_of(make_record, draw, name):
    fit = fit_site(make_record(*draw(60_000, name)), Recipe())
    assert upper_half(fit.site) == pytest.approx(upper_half(library()[name]), rel=0.06)
    assert site_notes(fit.site) == ()
    scores = [candidate.score for candidate in fit.ranking.candidates]
    assert scores == sorted(scores)


def test_the_saved_recipe_refits_the_very_same_site(example):
    site = decode_site(codec.encode(fit_site(example, Recipe(split="season")).site, 1))
    assert fit_site(site.record, site.recipe).site == site


@pytest.mark.parametrize(
    ("first", "second"),
    [
        pair
        for pair in itertools.product(MARGINAL_FAMILY.options(), FITTED_FAMILY.options())
        if pair != ("normal", "bounded")
    ],
)
def test_every_pair_of_families_gives_a_contour_near_the_record(make_record, draw, first, second):
    y, x = draw(2000)
    marginal = editing.marginal_with_family(Marginal("weibull", "least-squares"), first)
    conditional = editing.conditional_with_family(CONDITIONAL, second)
    if first == "normal":  # Its y goes below zero, where powers are undefined.
        for curve in conditional.curves:
            conditional = editing.with_form(conditional, curve.parameter, "constant")
    site = fit_site(make_record(y, x), editing.customised(DNV, marginal, conditional)).site
    contour = compute_contour(site, ContourSpec(level=Level(probability=0.01)))
    assert contour.highest[1] == pytest.approx(np.quantile(y, 0.99), rel=0.15)
    beyond = np.sum(np.hypot(*to_scores(site, x, y)) > -special.ndtri(0.01))
    assert count_outside(site, contour).count == pytest.approx(beyond, abs=2)
    assert diagnose(site).conditional_error < (0.3 if first == "normal" else 0.08)


@pytest.mark.parametrize("model", ["auto", *PRESETS])
def test_every_model_draws_a_contour_at_one_in_a_billion(example, model):
    site = fit_site(example, Recipe(model=model)).site
    contour = compute_contour(site, ContourSpec(method="isorm", level=Level(probability=1e-9)))
    assert contour.points.min() >= 0
    assert contour.highest[1] > np.quantile(example.y.values.array, 0.9999)


@pytest.mark.parametrize("model", ["auto", "dnv-hs-wind", "omae2020-wind-hs", "lonowe"])
def test_every_method_and_the_evaluation_work_with_fitted_models(example, model):
    site = fit_site(example, Recipe(model=model)).site
    drawn = {
        key: compute_contour(site, ContourSpec(method=key, points=90))
        for key, method in METHODS.items()
        if not method.unavailable(site)
    }
    assert all(9 < contour.highest[1] < 22 for contour in drawn.values())
    target = ContourSpec().level.target(site.state_hours)
    assert evaluate(site, drawn["convex"], target).bounds.upper.value == pytest.approx(
        target, rel=0.05
    )


@pytest.mark.parametrize(("y_unit", "x_unit"), [(100, 1), (0.01, 1000)])
def test_auto_does_not_depend_on_the_units(make_record, draw, y_unit, x_unit):
    y, x = draw(20_000)
    site = fit_site(make_record(y * y_unit, x * x_unit), Recipe()).site
    scaled = upper_half(site) / [[x_unit], [y_unit]]
    assert scaled == pytest.approx(upper_half(library()["north-atlantic"]), rel=0.07)


def test_auto_fits_variables_of_either_sign(make_record):
    y, noise = np.random.default_rng(1).standard_normal((2, 20_000))
    site = fit_site(make_record(y, 2 * y + noise), Recipe()).site
    x_top, y_top = from_scores(site, np.array([3.0]), np.array([1.0]))
    assert (x_top[0], y_top[0]) == pytest.approx((7, 3), rel=0.05)


def test_calms_do_not_stop_a_fit_of_wind_speed(make_record):
    rng = np.random.default_rng(1)
    wind = np.round(9 * rng.weibull(2, 20_000))
    record = make_record(wind, (0.5 + 0.015 * wind**2) * rng.lognormal(0, 0.2, len(wind)))
    for model in ("auto", "omae2020-wind-hs"):
        site = fit_site(record, Recipe(model=model)).site
        assert marginal_from_score(site, 3.09) == pytest.approx(9 * np.log(1000) ** 0.5, rel=0.03)
        assert any("exactly 0" in note for note in site_notes(site))


def test_a_scatter_table_gives_the_site_it_was_made_from(make_record, draw):
    cells, counts = np.unique(np.floor(draw(300_000)) + 0.5, axis=1, return_counts=True)
    record = make_record(*cells, weights=counts)
    found, true = (
        upper_half(fit_site(record, Recipe()).site),
        upper_half(library()["north-atlantic"]),
    )
    assert found[1] == pytest.approx(true[1], rel=0.04)
    assert found[0] == pytest.approx(true[0], rel=0.1)
    assert np.sort(density(record).counts, axis=None)[-len(counts) :] == pytest.approx(
        np.sort(counts)
    )


def test_seasons_are_a_mixture_of_named_parts(example):
    site = fit_site(example, replace(DNV, split="season")).site
    assert [part.name for part in site.components] == ["Dec-Feb", "Mar-May", "Jun-Aug", "Sep-Nov"]
    assert site.weights == pytest.approx(np.array([902, 920, 920, 910]) / 3652)
    winter, _, summer, _ = part_sites(site)
    assert winter.record.states == 902 * 8
    assert marginal_from_score(winter, 3.0) > 1.4 * marginal_from_score(summer, 3.0)
    assert fit_site(winter.record, winter.recipe).site.components[0].distributions == (
        winter.components[0].distributions
    )


def test_sectors_wrap_round_north_and_lose_no_observation(make_record, draw):
    direction = np.repeat([350, 10, 90, 180, np.nan], [1000, 1000, 1500, 20, 480])
    record = make_record(*draw(4000), direction=direction)
    site = fit_site(record, replace(DNV, split="sector", sectors=4)).site
    weights = {part.name: part.weight for part in site.components}
    assert weights == pytest.approx({"315°-45°": 0.568, "45°-135° + 135°-225°": 0.432}, abs=0.01)
    assert sum(part.record.states for part in part_sites(site)) == 4000
    for words in ("fitted together", "12% of the sea states have no direction"):
        assert any(words in note for note in site_notes(site))


def test_a_storm_that_loses_its_direction_stays_in_its_sector(make_record, draw):
    direction = np.repeat([0.0, 180.0], 1000)
    direction[1500:1504] = np.nan
    record = make_record(*draw(2000), direction=direction, times=3.0 * np.arange(2000))
    site = fit_site(record, replace(DNV, split="sector", sectors=2)).site
    assert [part.weight for part in site.components] == [0.5, 0.5]


def test_fixed_values_stay(make_record, draw):
    marginal = editing.marginal_with_fixed(MARGINAL, "shape", 1.5)
    conditional = editing.with_coefficient(CONDITIONAL, "mu", "a", 0.1)
    site = fit_site(make_record(*draw(20_000)), editing.customised(DNV, marginal, conditional)).site
    first, second = site.components[0].distributions
    assert first.parameters["shape"] == 1.5
    assert second.parameters["mu"].coefficients[0] == 0.1
    assert second.parameters["mu"].coefficients == pytest.approx((0.1, 1.489, 0.1901), rel=0.03)


def test_widening_brings_a_rare_swell_inside(make_record, draw):
    y, x = draw(30_000)
    x[:150] *= 1.35
    outside = []
    for widen in (False, True):
        recipe = editing.customised(
            DNV, Marginal("weibull", "likelihood"), replace(CONDITIONAL, widen=widen)
        )
        site = fit_site(make_record(y, x), recipe).site
        contour = compute_contour(site, ContourSpec(level=Level(probability=special.ndtr(-4))))
        outside.append(count_outside(site, contour))
    assert outside[0].expected == pytest.approx(30_000 * np.exp(-8), rel=0.02)
    assert outside[0].count > 2 * outside[0].expected > outside[1].count
    assert any("widened by" in note for note in site_notes(site))


def test_the_warnings_name_what_is_wrong(make_record, draw):
    rng = np.random.default_rng(1)
    heavy = make_record(rng.lognormal(0, 0.6, 5000), rng.lognormal(2, 0.1, 5000))
    site = fit_site(heavy, DNV).site
    location = site.components[0].marginal.parameters["location"]
    notes = " ".join(site_notes(site))
    assert f"{(heavy.y.values.array < location).sum()} observations" in notes
    assert "covers only 1.71 years" in notes
    assert "far beyond the record" in extrapolation_notes(site, 1e-6)[0]
    assert extrapolation_notes(site, 1e-4) == ()


def test_an_edited_site_is_still_checked_against_its_record(make_record, draw):
    site = replace(library()["west-africa-swell"], record=make_record(*draw(5000)))
    assert diagnose(site).parts == ()
    assert "too low, which is unsafe" in site_notes(site)[0]


@pytest.mark.parametrize(
    ("recipe", "message"),
    [
        (Recipe(split="month"), "needs a record with dates"),
        (Recipe(split="sector"), "needs a record with a direction"),
        (editing.customised(DNV, MARGINAL, replace(CONDITIONAL, bin_width=50.0)), "narrower bins"),
        (
            editing.customised(
                DNV, MARGINAL, editing.with_curve(CONDITIONAL, Curve("sigma", "linear", False))
            ),
            "breaks down beyond the record",
        ),
    ],
)
def test_a_fit_that_fails_says_what_to_try(make_record, draw, recipe, message):
    with pytest.raises(InputError, match=message):
        fit_site(make_record(*draw(3000)), recipe)


def test_records_that_cannot_be_fitted_are_refused(make_record, draw):
    with pytest.raises(InputError, match="at least 50"):
        fit_site(make_record(*draw(20)), Recipe())
    with pytest.raises(InputError, match="all the values are 7"):
        fit_site(make_record(draw(500)[0], np.full(500, 7.0)), Recipe())


@pytest.mark.parametrize(
    "make",
    [
        lambda: Recipe(model="custom"),
        lambda: Recipe(marginal=MARGINAL, conditional=CONDITIONAL),
        lambda: Marginal("lonowe", "moments"),
        lambda: Marginal("weibull", "moments", (Fixed("mu", 1.0),)),
        lambda: Marginal("weibull", "moments", (Fixed("shape", -1.0),)),
        lambda: Curve("mu", "power", fixed=(1.0,)),
        lambda: replace(CONDITIONAL, family="weibull"),
        lambda: editing.with_form(CONDITIONAL, "mu", "median-power"),
    ],
)
def test_an_inconsistent_recipe_is_refused(make):
    with pytest.raises(InputError):
        make()


def test_auto_reports_progress_and_can_be_cancelled(make_record, draw):
    seen = []

    def progress(fraction):
        seen.append(fraction)
        if fraction > 0.5:
            raise Cancelled

    with pytest.raises(Cancelled):
        fit_site(make_record(*draw(1000)), Recipe(), progress)
    assert np.diff(seen).min() >= 0
    assert np.diff(seen).max() < 0.05


def test_auto_follows_a_tail_of_rare_hurricanes(make_record):
    rng = np.random.default_rng(0)
    y = rng.lognormal(0, 0.45, 80_000)
    y[:400] = 3 + rng.exponential(2.0, 400)
    x = rng.lognormal(1.5 + 0.25 * np.log(y + 0.5), 0.1)
    site = fit_site(make_record(y, x), Recipe()).site
    assert site.components[0].marginal.family == "lognormal-exponential"
    rare = np.array([0.5, 1e-2, 1e-3, 1e-4])
    found = marginal_from_score(site, -special.ndtri(rare))
    assert found == pytest.approx(np.quantile(y, 1 - rare), rel=0.08)
    exact, simulated = (
        compute_contour(site, ContourSpec(method="buffered", solver=solver, points=24)).support
        for solver in ("exact", "monte-carlo")
    )
    assert np.all(np.abs(exact.values - simulated.values) < 4 * simulated.errors)


def test_the_storm_tail_is_exponential_and_its_density_integrates():
    family = FAMILIES["lognormal-exponential"](0.0, 0.5, 3.0, 2.0)
    beyond_shift = special.ndtr(-np.log(3) / 0.5)
    assert family.survival(np.array([3.0, 7.0])) == pytest.approx(beyond_shift * np.exp([0, -2]))
    x = np.linspace(0, 60, 600_001)
    assert np.trapezoid(np.exp(family.log_density(x)), x) == pytest.approx(1, abs=1e-5)
