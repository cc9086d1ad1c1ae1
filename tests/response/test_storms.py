"""Counting storms, whole storms and the record's own points, against a long seeded simulation."""

from pathlib import Path

import numpy as np
import pytest

from core import scripting
from core.basis.returns import ReturnSettings
from core.design.assessment import assess
from core.design.check import run_check
from core.design.settings import DesignCheck
from core.errors import InputError
from core.extremes.fit import fit_extremes
from core.extremes.settings import ExtremesSettings
from core.files.project_file import read_project
from core.frozen import replace
from core.levels import Level
from core.notes import GRAVE
from core.response.laws import Peaks
from core.uncertainty.refits import RefitSettings
from tests.response.plain import synthetic_rao
from tests.response.simulated import simulated_sea, true_site

YEARS, NO_BAND = 100, RefitSettings(0)
YEARLY = Level(1.0, count="storms")
ROLL, RAO = DesignCheck(source="rao", level=YEARLY), synthetic_rao()
WAVE = DesignCheck(source="wave-height", level=YEARLY)


@pytest.fixture(scope="module")
def sea():
    return simulated_sea(1500)


@pytest.fixture(scope="module")
def record(sea):
    return sea.record(YEARS)


@pytest.fixture(scope="module")
def site(record):
    return true_site(record)


@pytest.fixture(scope="module")
def storm_site(record):
    return fit_extremes(record, ExtremesSettings()).site


@pytest.mark.parametrize("of_peaks", [False, True], ids=["sea states", "storm peaks"])
@pytest.mark.parametrize("check", [ROLL, WAVE], ids=["roll", "wave"])
def test_values_by_storms_agree_with_fifteen_centuries(sea, of_peaks, check):
    """In the mean over records, as one long storm in a record moves its 50-year value by 5%."""
    records = (simulated_sea(60, seed).record(60) for seed in range(2, 7))
    sites = [
        fit_extremes(r, ExtremesSettings()).site if of_peaks else true_site(r) for r in records
    ]
    results = [assess(site, check, RAO, years=[50]) for site in sites]
    above = sea.peaks_above(11.0) if check is ROLL else sea.waves_above
    for place, (years, tolerance) in enumerate(((1, 0.02), (50, 0.04))):
        found = np.mean([each.returns[place].value for each in results])
        if of_peaks:  # Without the error of their fitted heights, which is not in question here.
            heights = np.mean([site.return_value(Level(years)) for site in sites])
            found *= sea.level(lambda level: 50.0 * (sea.hs > level), years, "storms") / heights
        assert found == pytest.approx(sea.level(above, years, "storms"), tolerance)
    assert not any("below the record" in note for each in results for note in each.notes)


def test_the_heights_clock_would_be_too_low_and_sea_states_too_high(site):
    by_storms = assess(site, ROLL, RAO).design
    clocked, by_states = (
        assess(site, replace(ROLL, level=level), RAO).design
        for level in (Level(probability=site.target(YEARLY)), Level(1.0))
    )
    assert 1.02 * clocked.value < by_storms.value < by_states.value / 1.02
    assert by_storms.all_peaks == pytest.approx(by_states.all_peaks, rel=1e-3)


def test_a_capacity_at_the_return_value_fails_once_in_the_return_period(site):
    check = replace(ROLL, level=Level(10.0, count="storms"))
    result = assess(site, check, RAO)
    judged = run_check(site, replace(check, capacity=result.design.value), rao=RAO)
    assert judged.counting.years(judged.failure_probability) == pytest.approx(10, rel=5e-3)
    years, values = result.by_period.T
    assert np.all(np.diff(years) > 0)
    assert np.interp(np.log(10), np.log(years), values) == pytest.approx(result.design.value, 1e-3)


def test_storms_grow_rarer_even_where_the_record_ends_abruptly():
    site = true_site(simulated_sea(5, 3).record(5))
    years, values = assess(site, DesignCheck(formula="Hs", scatter=0.01, level=YEARLY)).by_period.T
    assert np.all(np.diff(years) > 0) and np.all(np.diff(values) > 0)


def test_far_beyond_the_record_each_sea_state_is_a_storm(site):
    states, storms = (
        assess(site, replace(ROLL, level=Level(1e6, count=count)), RAO).design.value
        for count in ("states", "storms")
    )
    assert storms == pytest.approx(states, rel=2e-3)


def test_more_storms_than_a_year_has_are_refused(site):
    with pytest.raises(InputError, match="at least"):
        assess(site, replace(ROLL, level=Level(0.005, count="storms")), RAO)


@pytest.mark.parametrize("count", ["states", "storms"])
def test_the_records_points_are_counted_as_the_check_is(sea, site, count):
    own, check = sea.first(YEARS), replace(ROLL, level=Level(1.0, count=count))
    recorded = assess(site, check, RAO).recorded
    assert recorded.years[0] == pytest.approx(YEARS)
    for years, level in list(zip(recorded.years, recorded.levels, strict=True))[::7]:
        assert level == pytest.approx(own.level(own.peaks_above(11.0), years, count), rel=4e-3)


def test_a_formulas_points_are_its_highest_values(sea, site):
    hs = sea.first(YEARS).hs
    states, storms = (
        assess(site, DesignCheck(formula="2*Hs", level=Level(1.0, count=count))).recorded
        for count in ("states", "storms")
    )
    ranks = np.round(YEARS / states.years).astype(int)
    assert states.levels == pytest.approx(2 * np.sort(hs)[-ranks])
    assert storms.levels[0] == 2 * hs.max() and storms.levels[-1] < states.levels[-1]


@pytest.mark.parametrize(("factor", "side"), [(1.3, "below"), (0.75, "above")])
@pytest.mark.parametrize("check", [ROLL, DesignCheck(formula="Hs")], ids=["roll", "formula"])
def test_a_model_that_leaves_its_record_is_warned_of(sea, site, check, factor, side):
    other = sea.first(YEARS)
    other.hs = factor * other.hs
    edited = replace(site, record=other.record(YEARS), recipe=None)
    (note,) = (each for each in assess(edited, check, RAO).notes if "leaves the record" in each)
    assert f"{side} the record's own" in note and (note.gravity == GRAVE) == (side == "below")


def test_stated_hours_are_kept_and_fall_short_of_whole_storms(storm_site):
    whole, stated = (assess(storm_site, replace(WAVE, storm_hours=each)) for each in (None, 3.0))
    assert 1.02 < whole.design.value / stated.design.value < 1.1
    assert any("Leave the storm length empty" in note for note in stated.notes)
    assert not any("lasting" in note for note in whole.notes)


def test_a_saved_project_keeps_its_hours_and_its_headings():
    saved = Path(__file__).parents[1] / "files" / "saved" / "project-format-2.seacontour"
    sites = read_project(saved).sites
    assert {each.check.storm_hours for site in sites for each in site.checks} == {3.0}
    assert all(site.returns.storm_hours and not site.cases.follows_checks for site in sites)


def test_a_list_of_peaks_has_no_courses_and_says_so(storm_site):
    peaks = replace(storm_site, record=None)
    found, stated = (assess(peaks, replace(WAVE, storm_hours=each)) for each in (None, 3.0))
    assert found.design.value == stated.design.value and found.recorded is None
    assert any("lasting 3 h" in note for note in found.notes)


@pytest.mark.parametrize("kind", ["site", "storm_site"])
def test_the_table_of_returns_has_the_checks_highest_wave(request, kind):
    site = request.getfixturevalue(kind)
    table = scripting.return_values(site, YEARLY, refits=NO_BAND)
    assert table.value.rows[0].wave == pytest.approx(assess(site, WAVE).design.value, rel=1e-3)
    assert any("course" in text or "clusters" in text for text in table.basis)


@pytest.mark.parametrize("kind", ["site", "storm_site"])
def test_a_sectors_values_by_storms_agree_with_the_simulation(request, sea, kind):
    settings = ReturnSettings(by="sector", sectors=4)
    found = scripting.calendar_values(request.getfixturevalue(kind), YEARLY, settings, NO_BAND)
    is_north = np.cos(np.radians(sea.coming)) > np.sqrt(0.5)
    truth = sea.level(lambda level: sea.waves_above(level) * is_north, 1, "storms")
    assert found.value.parts[0].rows[0].wave == pytest.approx(truth, rel=0.05)


def test_sea_states_together_have_the_sum_of_their_peaks():
    rng = np.random.default_rng(1)
    each = Peaks.of(rng.uniform(0.6, 1, (1, 120)), 2.0, rng.uniform(200, 900, (1, 120)))
    storms = each.together(12)
    for log_count in (0.0, -1.5, -4.0):
        levels = storms.level(log_count)[0]
        sums = each.count(np.repeat(levels, 12)).reshape(-1, 12).sum(axis=1)
        assert np.log(sums) == pytest.approx(log_count, abs=0.06)


def test_real_raos_in_the_celtic_sea_agree_with_the_record(real_data):
    record = scripting.read_record([real_data / "long" / "celtic_sea_1990_2020.csv.gz"])
    site = replace(
        scripting.fit_site(record, scripting.Recipe()).site, directions="cartesian-towards"
    )
    for name, headings, tolerance in (
        ("B22_roll", {"heading_degrees": 90}, 0.03),
        ("C19_my_10", {"heading_degrees": 180}, 0.03),
        ("B22_roll", {"bow": 315}, 0.06),
    ):
        rao = scripting.inspect_rao_file(real_data / "rao" / f"{name}.rao").read()
        result = assess(site, replace(ROLL, **headings), rao)
        own = np.interp(0, np.log(result.recorded.years[::-1]), result.recorded.levels[::-1])
        assert result.design.value == pytest.approx(own, rel=tolerance)
