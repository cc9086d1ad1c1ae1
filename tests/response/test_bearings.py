"""A moored and a weathervaning structure, their percentiles, and the load cases that follow."""

import json

import numpy as np
import openpyxl
import pytest
from scipy import stats

from app.main import main
from core import scripting
from core.basis.cases import CaseSettings
from core.basis.returns import ReturnSettings
from core.contours.spec import ContourSpec
from core.design.answers import bearing_text
from core.design.assessment import assess, response_ranges
from core.design.history import compass_of
from core.design.settings import DesignCheck
from core.errors import InputError
from core.extremes.fit import fit_extremes
from core.extremes.settings import ExtremesSettings
from core.files.project_file import decode_project, encode_project
from core.files.site_file import library, write_site
from core.frozen import replace
from core.levels import Level
from core.project import edits
from core.project.project import ContourEntry
from core.results import basis
from core.results.checks import design_check
from core.results.questions import project_of
from core.results.tasks import Cache
from core.uncertainty.refits import Refits, RefitSettings
from tests.response.plain import synthetic_rao
from tests.response.simulated import simulated_sea, true_site

ATLANTIC, FIFTY = library()["north-atlantic"], Level(50.0)
RAO, ROLL = synthetic_rao(range(0, 181, 5), np.sin), DesignCheck(source="rao", level=FIFTY)
# Unlike roll, it tells bow from stern and port from starboard.
LOPSIDED = synthetic_rao(range(0, 360, 5), lambda angle: 1.2 + np.cos(angle - 1))
JOBS = Cache()


@pytest.fixture(scope="module")
def sea():
    return simulated_sea(1500)


@pytest.fixture(scope="module")
def site(sea):
    return true_site(sea.record(60))


def asked(site, check, rao=RAO, **settings):
    contour = ContourEntry(spec=ContourSpec(level=check.level))
    returns = ReturnSettings(sectors=4)
    return project_of(site, check.level, (), None, contour, check, rao, returns=returns, **settings)


def checked(project):
    return design_check(project, project.sites[0].checks[0], JOBS)


@pytest.mark.parametrize("count", ["states", "storms"])
@pytest.mark.parametrize("bow", [0, 140, 273])
def test_a_moored_structure_agrees_with_fifteen_centuries(sea, site, bow, count):
    above = sea.peaks_above(11.0, 1.2 + np.cos(np.radians(bow - sea.coming - 180) - 1))
    check = replace(ROLL, bow=bow, level=Level(1.0, count=count))
    for found in assess(site, check, LOPSIDED, years=[50]).returns:
        assert found.value == pytest.approx(sea.level(above, found.level.years, count), rel=0.06)


def test_storm_peaks_meet_the_bow_as_their_records_storms_do(sea, site):
    storms = fit_extremes(site.record, ExtremesSettings()).site
    above = sea.peaks_above(11.0, 1.2 + np.cos(np.radians(140 - sea.coming - 180) - 1))
    found = checked(asked(storms, replace(ROLL, bow=140, level=Level(1.0)), LOPSIDED)).value.result
    assert found.design.value == pytest.approx(sea.level(above, 1, "storms"), rel=0.06)
    assert found.sectors


def test_storms_that_turn_are_met_at_every_heading_that_they_pass():
    """Each storm peaks in the west, which the bow faces, and dies down in the north."""
    sea = simulated_sea(30, 2)
    sea.coming = np.where(sea.hs > np.quantile(sea.hs, 0.9), 270.0, 0.0)
    site = fit_extremes(sea.record(30), ExtremesSettings()).site
    check = replace(ROLL, bow=270, level=Level(1.0))
    found = assess(site, check, RAO, every_heading=True)
    truth = sea.level(sea.peaks_above(11.0, sea.coming == 0), 1, "storms")
    assert 0.97 < found.design.value / truth < 1.25 and found.heading == 90
    alone = dict(found.by_heading[:, [0, 2]].tolist())
    beam = assess(site, replace(check, bow=None, heading_degrees=90), RAO).design.value
    assert alone[180] < 1e-6 and alone[90] == pytest.approx(beam, rel=0.01)
    assert any("far too low" in n for n in assess(site, replace(check, storm_hours=3), RAO).notes)


def test_sectors_that_fall_short_of_the_check_say_by_how_much(site):
    """The waves of 36 sectors add up, so that none alone gives the check's value."""
    project = asked(site, replace(ROLL, bow=0), synthetic_rao(range(0, 360, 30)))
    project = edits.updated(project, 1, returns=ReturnSettings(sectors=36))
    result = (answer := checked(project)).value.result
    factor = result.design.value / result.sectors[0].return_value
    for notes in (answer.notes, cases_of(project).notes):
        assert any(f"multiply it by {factor:.3g}" in note for note in notes)


def test_a_mild_direction_is_not_cut_off_at_its_highest_recorded_sea():
    """In the mean over records, the north's share of still higher seas is about the true one."""
    found, truths, is_north = [], [], np.cos(np.radians(np.arange(360))) > np.sqrt(0.5)
    for seed in range(12):
        own = simulated_sea(10, seed)
        hs = 1.25 * own.hs[is_north[own.coming.astype(int)]].max(keepdims=True)
        directions = compass_of(true_site(own.record(10))).directions
        blend = directions.classes(np.exp(1.5 + 0.35 * np.sqrt(hs)), hs)
        found.append(blend.shares[:, 0] @ directions.shares[blend.numbers[:, 0]] @ is_north)
        west, north = (stats.weibull_min(1.5, 0.3 * s, 2.2 * s).pdf(hs[0]) for s in (1, 2 / 3))
        truths.append(north / (north + 4 * west))
    assert 0.5 < np.exp(np.mean(np.log(np.divide(found, truths)))) < 3


def test_the_band_doubts_the_directions():
    """Refits that are all the site itself leave no other doubt."""
    site = true_site(simulated_sea(6, 2).record(6))
    refits = Refits(RefitSettings(25), tuple(replace(site, record=None) for _ in range(25)))
    moored, beam = (
        response_ranges(site, replace(ROLL, **headings), RAO, [FIFTY], refits).ends[FIFTY]
        for headings in ({"bow": 270}, {"heading_degrees": 90})
    )
    assert moored[1] > 1.1 * moored[0] and beam[1] == pytest.approx(beam[0])


def test_the_records_convention_turns_its_angles(sea, site):
    check = replace(ROLL, bow=20)
    nautical = assess(site, check, LOPSIDED).design.value
    cartesian = replace(site, record=sea.record(60, "cartesian-towards"))
    assert assess(cartesian, check, LOPSIDED).design.value == pytest.approx(nautical, rel=1e-6)
    reversed_ = assess(replace(site, directions="towards"), replace(check, bow=200), LOPSIDED)
    assert reversed_.design.value == pytest.approx(nautical, rel=1e-3)


def test_a_response_that_ignores_the_heading_ignores_the_bearing(site):
    rao = synthetic_rao(range(0, 360, 30))
    alone = assess(site, replace(ROLL, heading_degrees=0), rao).design.value
    moored = assess(site, replace(ROLL, bow=77, spreading=2), rao)
    assert [moored.design.value, *moored.by_bearing[:, 1]] == pytest.approx([alone] * 73, rel=1e-3)


@pytest.mark.parametrize("count", ["states", "storms"])
def test_the_polar_plot_has_each_bearings_own_answer(site, count):
    check = replace(ROLL, bow=0, level=Level(50.0, count=count))
    by_bearing = dict(assess(site, check, LOPSIDED).by_bearing.tolist())
    for bow in (0, 135, 250):
        own = assess(site, replace(check, bow=bow), LOPSIDED).design.value
        assert by_bearing[bow] == pytest.approx(own, rel=1e-3)


def test_spreading_fills_the_hollow_at_the_best_bearing(site):
    crested, spread = (assess(site, replace(ROLL, bow=0, spreading=n), RAO) for n in (None, 2))
    assert np.ptp(spread.by_bearing[:, 1]) < 0.8 * np.ptp(crested.by_bearing[:, 1])


def test_what_a_bearing_needs_is_named(sea, site):
    moored, unknown = replace(ROLL, bow=0), replace(site, record=sea.record(60, "auto"))
    for where, rao, cause, field in (
        (ATLANTIC, RAO, "record with directions", "bow"),
        (unknown, RAO, "come from or go towards", "directions"),
        (site, synthetic_rao([0, 45, 90]), "all directions", "bow"),
    ):
        with pytest.raises(InputError, match=cause) as caught:
            assess(where, moored, rao)
        assert caught.value.field == field
    notes = assess(replace(unknown, directions="from"), moored, RAO).notes
    assert any("take it as nautical" in note for note in notes)
    with pytest.raises(InputError, match="only one"):
        replace(moored, heading_degrees=90)


def test_weathervaning_is_a_normal_spread_about_head_seas():
    angles = np.arange(120.0, 241)
    weights = tuple(zip(angles.tolist(), stats.norm(180, 9).pdf(angles).tolist(), strict=True))
    vaned, weighted = (
        assess(ATLANTIC, replace(ROLL, **headings), RAO)
        for headings in ({"weathervane": 9}, {"heading_weights": weights})
    )
    assert vaned.design.value == pytest.approx(weighted.design.value, rel=5e-3)
    assert any("standard deviations off the bow" in note for note in vaned.notes)
    fixed, ahead = (
        assess(ATLANTIC, replace(ROLL, **headings), LOPSIDED).design.value
        for headings in ({"weathervane": 0}, {"heading_degrees": 180})
    )
    assert fixed == ahead


def test_the_percentile_of_all_headings_is_that_of_the_one_that_governs():
    every, beam = (checked(asked(ATLANTIC, replace(ROLL, heading_degrees=h))) for h in (None, 90))
    (mixed,), (alone,) = every.value.result.contours, beam.value.result.contours
    assert mixed.heading == 90 and mixed.return_value > every.value.result.design.value
    assert mixed.return_value == pytest.approx(beam.value.result.design.value, rel=1e-3)
    assert mixed.percentile_needed == pytest.approx(alone.percentile_needed, abs=0.2)
    assert f"it would be {mixed.return_value:.1f}°" in " ".join(every.remarks)


def test_the_sector_that_governs_has_a_percentile_of_the_contour_method(site):
    for bow, name, heading in ((270, "315°-45°", 90), (0, "225°-315°", 270)):
        answer = checked(asked(site, replace(ROLL, bow=bow)))
        sector = answer.value.result.sectors[0]
        assert sector.sector == name and sector.heading == pytest.approx(heading, abs=10)
        assert 50 < sector.percentile_needed < 99.5
        assert sector.return_value == pytest.approx(answer.value.result.design.value, rel=0.12)
        assert f"Sector {name} governs" in " ".join(answer.remarks)


def test_all_headings_warn_of_directions_that_go_unused(site):
    def warns(site, check):
        return any("they are not used" in note for note in checked(asked(site, check)).notes)

    assert warns(site, ROLL)
    assert not warns(site, replace(ROLL, heading_degrees=90)) and not warns(ATLANTIC, ROLL)


def test_the_verdict_says_when_all_peaks_would_change_it():
    check = replace(ROLL, heading_degrees=90, level=Level(1.0))
    design = assess(ATLANTIC, check, RAO).design
    for capacity, is_said in (
        (0.99 * design.value, False),
        ((design.value + design.all_peaks) / 2, True),
        (1.01 * design.all_peaks, False),
    ):
        verdict = checked(asked(ATLANTIC, replace(check, capacity=capacity))).verdict
        assert ("Counting all peaks" in verdict.text) == is_said
        assert verdict.tone == "caution" or not is_said


def cases_of(project):
    return basis.load_cases(project, project.sites[0], JOBS)


def test_load_cases_take_the_heading_and_the_sea_state_that_govern():
    project = asked(ATLANTIC, ROLL)
    *design, last = cases_of(project).value.cases
    (worst,) = checked(project).value.result.contours
    assert {each.heading for each in (*design, last)} == {90}
    assert (last.hs, last.tz, last.origin) == (worst.y, worst.x, "Governs roll")
    assert {each.origin for each in design} == {"Design contour"}


def test_typed_headings_are_kept_and_warn_if_they_miss():
    for typed, misses in (("0", True), ("0 270", False)):
        found = cases_of(asked(ATLANTIC, ROLL, cases=CaseSettings(headings=typed)))
        assert {each.heading for each in found.value.cases} == set(map(float, typed.split()))
        assert any("no load case is near it" in note for note in found.notes) == misses


def test_the_cases_have_the_warnings_of_the_check_that_gives_their_sectors(sea, site):
    unsure = replace(site, record=sea.record(60, "from"))
    notes = cases_of(asked(unsure, replace(ROLL, bow=0))).notes
    assert any(n.startswith("Check of roll") and "take it as nautical" in n for n in notes)


def test_a_check_that_fails_is_named_beside_the_cases():
    found = cases_of(asked(ATLANTIC, replace(ROLL, bow=0)))
    assert any("do not follow the check of roll" in note for note in found.notes)


@pytest.mark.parametrize("convention", ["nautical-from", "cartesian-towards"])
def test_each_sectors_own_contour_comes_at_its_heading(sea, site, convention):
    site = replace(site, record=sea.record(60, convention))
    cases = cases_of(asked(site, replace(ROLL, bow=300))).value.cases
    settings = ReturnSettings(by="sector", sectors=4)
    parts = scripting.calendar_values(site, FIFTY, settings, RefitSettings(0)).value.parts
    tops = {}
    for part in parts:
        own = [each for each in cases if part.name in each.origin]
        (heading,) = {each.heading for each in own}
        tops[heading] = max(each.hs for each in own)
        assert tops[heading] == pytest.approx(part.rows[0].value, rel=2e-3)
    # The west is 30° off the port bow, and the north 60° off the starboard bow.
    assert set(tops) == {210, 120} and tops[210] > 1.3 * tops[120]
    assert cases[-1].origin == "Governs roll"


def test_the_workbook_and_the_file_have_the_check(site, tmp_path):
    project = asked(site, replace(ROLL, bow=300, capacity=40.0))
    scripting.write_workbook(tmp_path / "basis.xlsx", project)
    book, result = openpyxl.load_workbook(tmp_path / "basis.xlsx"), checked(project).value.result
    titles = ("Governing", "By bearing", "The record", "Reliability")
    assert {"Check of roll", *(f"{each}, roll" for each in titles)} <= set(book.sheetnames)
    assert np.array(list(book["By bearing, roll"].values)[1:]) == pytest.approx(result.by_bearing)
    stored = decode_project(encode_project(replace(project, study=None)))
    assert stored.sites[0].checks[0].check.bow == 300


def test_the_commands(site, tmp_path, capsys):
    write_site(tmp_path / "site.json", site)
    table = np.column_stack([RAO.frequencies.array, RAO.grid.T])
    header = ",".join(["omega (rad/s)", *map(str, range(0, 181, 5))])
    np.savetxt(tmp_path / "roll.csv", table, delimiter=",", header=header, comments="")
    given = [str(tmp_path / "site.json"), "--years", "50", "--sectors", "4", "--bow", "300"]
    rao = ["--rao", str(tmp_path / "roll.csv")]
    assert main(["check", *given, *rao, "--by-heading", "--method", "convex", "--json"]) == 0
    printed = capsys.readouterr()
    assert "--method has no effect" in printed.err
    found, expected = json.loads(printed.out), assess(site, replace(ROLL, bow=300), RAO)
    assert found["return_value"] == pytest.approx(expected.design.value, rel=1e-6)
    least = min(found["bearings"], key=lambda each: each["return_value"])
    assert least["bow"] % 180 == found["best_bearing"] % 180
    assert found["governing"]["sector"] and found["record"][0]["years"] == pytest.approx(60)
    assert main(["cases", *given, *rao]) == 0 and "Sector 315°-45°" in capsys.readouterr().out
    assert main(["cases", *given]) == 2 and "needs --rao" in capsys.readouterr().err
    assert main(["check", "north-atlantic", *given[1:], *rao]) == 2
    assert "(--bow)" in capsys.readouterr().err


def test_a_pass_says_so_if_the_contour_method_would_fail(site):
    result = checked(asked(site, ROLL)).value.result
    own, by_contour = result.design.value, result.leading[0].return_value
    assert by_contour > 1.05 * own
    between, above = (
        checked(asked(site, replace(ROLL, capacity=each))).verdict
        for each in ((own + by_contour) / 2, 1.01 * by_contour)
    )
    assert between.text.startswith("Meets the target") and between.tone == "caution"
    assert f"By the contour method it does not: that needs {by_contour:.3g}" in between.text
    assert "contour method" not in above.text


def test_the_best_bearing_is_never_worse_than_the_bows_own():
    listed, check = np.array([[0, 17.0], [90, 30], [180, 20]]), replace(ROLL, bow=2.0)
    assert "The best bearing is 0°, with 17.0; the worst is 90°" in bearing_text(check, listed, 18)
    assert "which is about the best bearing; the worst" in bearing_text(check, listed, 16.7)
