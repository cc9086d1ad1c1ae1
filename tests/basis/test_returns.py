import json

import numpy as np
import pytest
from scipy import optimize, special, stats

from app.main import main
from core import scripting
from core.basis.returns import ReturnSettings
from core.contours.spec import ContourSpec
from core.extremes.fit import fit_extremes
from core.extremes.settings import ExtremesSettings
from core.files.site_file import write_site
from core.fitting.fit import fit_site
from core.frozen import replace
from core.levels import Level
from core.models.recipe import Recipe
from core.records.reading import read_record
from core.records.record import rows_of
from core.results.basis import calendar_values
from core.results.questions import project_of
from core.results.tasks import Cache
from core.uncertainty.bootstrap import contour_band
from core.uncertainty.refits import RefitSettings
from tests.basis import seasons
from tests.basis.seasons import LOGS, MIXTURE, SCALES, SHAPES, SHARES

FIFTY, P = Level(50.0), 1 / (50 * 2922)


def part_values(site, levels, refits=0, **settings):
    first, *others = levels
    asked = (site, first, [each.years for each in others], RefitSettings(refits))
    project = project_of(*asked, returns=ReturnSettings(**settings))
    return calendar_values(project, project.sites[0], Cache()).require()


def return_values(site, level, *refits):
    return scripting.return_values(site, level, refits=RefitSettings(*refits)).value


def values_of(found, name="value", level=0):
    return np.array([getattr(part.rows[level], name) for part in found.parts], float)


def test_the_command_gives_a_mixtures_closed_form(tmp_path, capsys):
    write_site(tmp_path / "site.json", MIXTURE)
    assert main(["returns", str(tmp_path / "site.json"), "--years", "50", "--json"]) == 0
    found = json.loads(capsys.readouterr().out)
    whole = seasons.whole_value(P)
    assert found["value"] == pytest.approx(whole, rel=1e-8)
    assert [part["share"] for part in found["parts"]] == pytest.approx(SHARES)
    assert [part["value"] for part in found["parts"]] == pytest.approx(seasons.calendar_values(P))
    assert found["composite_years"] == pytest.approx(50 / 3)
    assert not {"lower", "upper", "wave", "crest"} & found.keys()

    usual = np.minimum(seasons.calendar_values(P / 1.5), whole)
    assert found["sets"]["usual"]["heights"] == pytest.approx(usual)
    assert found["sets"]["usual"]["composite_years"] == pytest.approx(
        50 * P / seasons.beyond(usual)
    )
    for name in ("scaled", "equal"):
        assert seasons.beyond(found["sets"][name]["heights"]) == pytest.approx(P, rel=1e-6)
    scaled = found["common_factor"] * seasons.calendar_values(P)
    assert found["sets"]["scaled"]["heights"] == pytest.approx(scaled)


def test_the_periods_at_the_return_value():
    found, height = part_values(MIXTURE, [FIFTY]), seasons.whole_value(P)
    given = SHARES * stats.weibull_min.pdf(height, SHAPES, scale=SCALES)
    given, logs, row = given / given.sum(), LOGS + 0.04 * height, found.whole.rows[0]
    assert row.period_mean == pytest.approx(given @ np.exp(logs + 0.005), rel=1e-5)
    for period, share in ((row.period_low, 0.05), (row.period_high, 0.95)):
        assert given @ special.ndtr((np.log(period) - logs) / 0.1) == pytest.approx(share)
    own = np.exp(LOGS + 0.04 * seasons.calendar_values(P) + 0.005)
    assert values_of(found, "period_mean") == pytest.approx(own)
    assert any("which period" in note for note in found.whole.notes)


def test_the_highest_wave_against_a_plain_grid():
    found = part_values(replace(MIXTURE, period="Tz"), [Level(1.0), FIFTY])
    height, score = np.linspace(0.01, 35, 1500)[:, None], np.linspace(-5, 5, 41)

    def passed(wave, parts):
        total = 0
        for n in parts:
            mass = stats.weibull_min.pdf(height, SHAPES[n], scale=SCALES[n]) * stats.norm.pdf(score)
            waves = 10800 / np.exp(LOGS[n] + 0.04 * height + 0.1 * score)
            count = waves * np.exp(-((4 * wave / height) ** 2.126) / 8.42)
            total += SHARES[n] * np.sum(mass * -np.expm1(-count)) / mass.sum()
        return np.log(total / P)

    expected = [optimize.brentq(passed, 5, 50, (parts,)) for parts in ([0], [1], [2], [0, 1, 2])]
    waves = [*values_of(found, "wave", 1), found.whole.rows[1].wave]
    assert waves == pytest.approx(expected, rel=1e-3)
    assert found.whole.rows[1].crest is None
    assert any("water depth" in note for note in found.whole.notes)


def test_a_part_that_is_rarer_than_the_level_has_no_value():
    found = part_values(MIXTURE, [Level(probability=0.25)])
    assert np.isnan(values_of(found)).tolist() == [False, False, True]
    assert found.sets[0].calendar.composite_years == pytest.approx(1 / 2922 / 0.7)


def test_the_band_is_the_contours(fitted):
    row = return_values(fitted, FIFTY, 8, 3).rows[0]
    band = contour_band(fitted, ContourSpec(level=FIFTY, bootstrap=8, seed=3, points=36))
    assert (row.lower, row.upper) == pytest.approx(band.highest[::2], rel=1e-9)


def test_fitted_seasons_find_the_truth():
    record = seasons.seasonal_sea(1, years=30)
    site = fit_site(record, replace(seasons.WEIBULL, split="season")).site
    found = part_values(site, [FIFTY], refits=100, by="season")
    truth = seasons.season_values(50)
    assert values_of(found) == pytest.approx(truth, rel=0.05)
    assert np.all((values_of(found, "lower") < truth) & (truth < values_of(found, "upper")))
    # Each season has its own quarter of the compass.
    sectors = part_values(replace(site, directions="from"), [FIFTY], by="sector", sectors=4)
    assert values_of(sectors) == pytest.approx(values_of(found), rel=1e-3)
    assert "coming from" in sectors.table.headings[1]


@pytest.mark.parametrize("times", [0.7, 1.4])
def test_parts_agree_with_a_whole_that_is_lower_or_higher(fitted, times):
    scale = times * fitted.components[0].marginal.parameters["scale"]
    marginal = fitted.components[0].marginal.with_parameter("scale", scale)
    part = replace(fitted.components[0], distributions=(marginal, fitted.components[0].conditional))
    site = replace(fitted, components=(part,))
    found = part_values(replace(site, depth=200.0), [FIFTY], by="season")
    for name in ("value", "wave", "crest"):
        whole = getattr(found.whole.rows[0], name)
        assert 0.97 * whole < values_of(found, name).max() <= whole
    # The mild season is never pulled down by the others.
    assert values_of(found)[2] > 0.95 * seasons.season_values(50)[2]
    assert found.sets[0].calendar.composite_years == pytest.approx(12.5, rel=1e-3)
    assert any("disagree" in note for note in found.notes)
    assert any("likely too low at 50 years in Dec-Feb" in note for note in found.notes) == (
        times < 1
    )


def test_empty_sectors_are_listed_in_their_places(record):
    angles = record.direction.values.array
    land = (angles >= 45) & (angles < 135)
    found = part_values(
        fit_site(rows_of(record, ~land), seasons.WEIBULL).site, [FIFTY], by="sector", sectors=4
    )
    names = ["315°-45°", "45°-135°", "135°-225°", "225°-315°"]
    assert found.empty == (names[1],)
    assert [row[0] for row in found.summary.rows] == [*names, "All"]
    assert found.summary.rows[1] == (names[1], 0, None)
    assert [row[1] for row in found.table.rows] == [*names, "All"]
    assert [row[1] is None for row in found.sets[0].table.rows] == [False, True, *[False] * 3]
    assert any("empty" in note and names[1] in note for note in found.notes)


def test_storm_peaks_have_parts_that_count_storms(record):
    site = fit_extremes(record, ExtremesSettings()).site
    found = part_values(site, [Level(1.0), FIFTY], by="season")
    tail = site.margins[0]
    above = 1 / (50 * site.storms_per_year * tail.tail_share)
    whole = stats.genpareto.isf(above, tail.shape, tail.threshold, tail.scale)
    assert found.whole.rows[1].value == pytest.approx(whole)
    assert values_of(found, level=1).max() <= found.whole.rows[1].value
    assert values_of(found) == pytest.approx(seasons.season_values(1), rel=0.08)


def test_principal_components_against_a_simulation(record):
    site = fit_site(record, Recipe(model="principal-components")).site
    row = return_values(site, Level(probability=0.005), 0).rows[0]
    x, y = site.from_scores(*np.random.default_rng(2).normal(size=(2, 1_000_000)))
    near = x[np.abs(y - row.value) < 0.1]
    assert row.value == pytest.approx(np.quantile(y, 0.995), rel=0.005)
    expected = np.quantile(near, 0.05), near.mean(), np.quantile(near, 0.95)
    assert (row.period_low, row.period_mean, row.period_high) == pytest.approx(expected, rel=0.02)


def test_counting_storms_raises_no_part(fitted):
    states, storms = (
        part_values(fitted, [Level(1.0, count=count)], by="season")
        for count in ("states", "storms")
    )
    ratios = values_of(storms) / values_of(states)
    assert ratios.max() < 1 + 1e-4 and np.median(ratios) < 0.99
    assert storms.sets[0].calendar.composite_years == pytest.approx(0.25, rel=1e-3)


def test_refusals(capsys):
    for options, cause in (("--by month", "fitted to a record"), ("-o a.txt", ".xlsx or .csv")):
        assert main(f"returns north-atlantic --years 50 {options}".split()) == 2
        assert cause in capsys.readouterr().err


def test_a_real_record_with_typhoons(real_data):
    record = read_record([next((real_data / "hindcast").glob("ERA5*"))])
    site = fit_site(record, Recipe()).site
    found = part_values(site, [Level(100.0)], by="sector")
    # Every sector has seen 7 m, and none may be given less for being rare.
    assert np.all((values_of(found) > 7) & (values_of(found) <= found.whole.rows[0].value))
    assert any('direction "from" or "towards"' in note for note in found.notes)
