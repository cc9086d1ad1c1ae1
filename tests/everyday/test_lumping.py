"""Lumped sea states, their load cases, and the tables of wind against waves."""

import numpy as np
import pytest
import yaml

from core import scripting as sc
from core.arrays import Packed
from tests.everyday.seas import RAO, SEA, TURNS, WINDS, plain_damage, windy_site
from tests.everyday.test_fatigue import ONE, TWO, warns
from tests.response.simulated import true_site

SPEC, FATIGUE = sc.ContourSpec(level=sc.Level(50.0)), sc.CaseSettings(turbine="fatigue")
HUB = sc.TurbineSettings(hub_height=100.0)
AT_HUB = WINDS * 10**0.14


def columns(states, *names):
    return np.array([[getattr(each, name) for name in names] for each in states]).T


@pytest.mark.parametrize("slope", [3.0, 4.5])
def test_a_slope_alone(slope):
    found = sc.lumped_sea_states(windy_site(), slope, HUB, 12).value
    hs, tp, wind, turn, hours = columns(
        found.states, "height", "period", "wind", "misalignment", "hours"
    )
    assert hours.sum() == pytest.approx(8766)
    assert hours @ (hs**slope / tp) / 8766 == pytest.approx(np.mean(SEA.hs**slope / SEA.tp))
    (one,), rows = np.flatnonzero((wind == 11) & (turn == 30)), AT_HUB // 2 == 5
    rows &= np.abs(TURNS - 30) < 15
    assert hours[one] == pytest.approx(8766 * rows.mean())
    assert hs[one] == pytest.approx(np.mean(SEA.hs[rows] ** slope) ** (1 / slope))
    assert wind.max() == pytest.approx(AT_HUB[AT_HUB >= 26].mean(), rel=0.2)
    kept = {row[0]: row[3:] for row in found.kept.rows}
    assert kept[f"Mean of Hs^{slope:g} / Tz"][0] == pytest.approx(100)
    assert kept["Mean of Hs^5 / Tz"][1] < kept["Mean of Hs^5 / Tz"][0] < 100


@pytest.mark.parametrize("fatigue", [ONE, TWO])
@pytest.mark.parametrize("headings", [{"heading_degrees": 150.0}, {"bow": 222.0}])
def test_the_load_cases_do_the_records_damage(fatigue, headings):
    check, settings = sc.DesignCheck(source="rao", **headings), sc.replace(FATIGUE, seeds=2)
    found = sc.load_cases(windy_site(), SPEC, settings, check=check, rao=RAO, fatigue=fatigue)
    hs, tp, heading, hours = columns(found.value.cases, "hs", "tp", "heading", "yearly_hours")
    full = plain_damage(SEA.hs, SEA.tp, check.heading_degrees or 42 - SEA.coming, fatigue).mean()
    assert hours.sum() == pytest.approx(8766)
    assert plain_damage(hs, tp, heading, fatigue) @ hours / 8766 == pytest.approx(full, rel=3e-3)
    typed = sc.replace(settings, headings="0")
    turned = sc.load_cases(windy_site(), SPEC, typed, check=check, rao=RAO, fatigue=fatigue)
    assert (warns(found, "own headings"), warns(turned, "own headings")) == (False, True)


def test_a_case_turns_the_waves_as_the_compass_does():
    """Waves from 20° clockwise of the wind travel 20° clockwise of it too."""
    found = sc.lumped_sea_states(windy_site(), sectors=18).value
    assert max(found.states, key=lambda each: each.hours).misalignment == 20
    cases = sc.load_cases(windy_site(), SPEC, FATIGUE).value.cases
    heading, wind, hours = columns(cases, "heading", "wind_heading", "yearly_hours")
    assert np.angle(hours @ np.exp(1j * np.radians(heading - wind)), True) == pytest.approx(
        -20, abs=1
    )


def test_a_models_bins_are_those_of_its_normal_sea_states():
    site = sc.library()["norway-5"]
    found = sc.lumped_sea_states(site, 1.0, HUB)
    hs, hours = columns(found.value.states[1:-1], "height", "hours")
    normal = sc.load_cases(site, SPEC, sc.CaseSettings(turbine="normal"), turbine=HUB)
    means, shares = columns(normal.value.cases, "hs", "share")
    assert 100 * hours / 8766 == pytest.approx(shares, rel=1e-3)
    assert hs == pytest.approx(means, rel=0.02)
    assert any("not for fatigue" in each for each in normal.basis)
    assert warns(found, "needs a record with the directions")
    text = sc.export_cases(normal.value, FATIGUE, "weis").files["metocean_conditions.yaml"]
    weis = yaml.safe_load(text)["DLC_driver"]["metocean_conditions"]
    lumps = sc.lumped_sea_states(site, turbine=HUB).value.states[1:-1]
    assert weis["wave_height_fatigue"] == pytest.approx([each.height for each in lumps], abs=1e-4)
    assert (np.array(weis["wave_height_fatigue"]) > 1.05 * np.array(weis["wave_height_NSS"])).all()


def tables(site, **scatter):
    found = sc.record_tables(site, sc.ScatterSettings(**scatter))
    return {each.title: each.table for each in found.sheets}, found


@pytest.mark.parametrize(
    ("conventions", "warning"),
    [
        ((), None),
        (("cartesian-towards", "cartesian-towards"), None),
        (("cartesian-towards", "nautical-from"), None),
        (("cartesian-towards", "auto", "cartesian-towards"), None),
        (("nautical-from", "auto", "nautical-towards"), "is opposite to"),
        (("auto", "auto"), "wrong sign"),
    ],
)
def test_misalignment_by_any_convention(conventions, warning):
    made, found = tables(windy_site(*conventions))
    table = made["Misalignment"]
    cell = next(r for r in table.rows if r[0] == "6 to 8")[table.headings.index("45°")]
    assert cell == pytest.approx(100 * np.mean((WINDS // 2 == 3) & (np.abs(TURNS - 45) < 22.5)))
    assert warns(found, warning) if warning else not found.notes


def test_directions_that_cannot_both_be_right():
    site = windy_site()
    *others, wind = site.record.series
    wind = sc.replace(wind, values=Packed((wind.values.array - 70) % 360))
    found = sc.lumped_sea_states(
        sc.replace(site, record=sc.replace(site.record, series=(*others, wind)))
    )
    assert "hardly real" in found.notes[0]


def test_the_scatter_table_of_a_sector_and_a_wind_bin():
    made, _ = tables(windy_site(), scatter_direction=260.0, scatter_wind=10.0)
    rows = (np.abs(SEA.coming - 270) < 22.5) & (WINDS // 2 == 5)
    own = {row[0]: row[-1] for row in made["Scatter table of a part"].rows}
    assert own["All"] == pytest.approx(100 * rows.mean())
    assert own["2 to 2.5"] == pytest.approx(100 * np.mean(rows & (SEA.hs // 0.5 == 4)))
    for by in ("sector", "wind bin"):
        totals = [row[-1] for row in made[f"Scatter tables by {by}"].rows if row[1] == "All"]
        assert sum(totals) == pytest.approx(100)


def test_what_is_missing_is_named():
    calm, site = true_site(SEA.record(1)), windy_site()
    for lacking in (calm, sc.library()["north-atlantic"]):
        with pytest.raises(sc.InputError, match="need a wind speed"):
            sc.load_cases(lacking, SPEC, FATIGUE)
    assert warns(tables(calm, scatter_wind=5.0)[1], "needs a record with wind speeds")
    no_vane = sc.replace(site, record=sc.replace(site.record, series=site.record.series[:-1]))
    found = sc.lumped_sea_states(no_vane)
    assert warns(found, "needs the wind direction") and found.value.states[0].misalignment is None


def test_rows_without_a_wind_keep_their_damage():
    site = windy_site()
    series = list(site.record.series)
    series[3] = sc.replace(series[3], values=Packed(np.where(SEA.hs > 5, np.nan, WINDS)))
    found = sc.lumped_sea_states(
        sc.replace(site, record=sc.replace(site.record, series=tuple(series)))
    )
    hs, hours = columns(found.value.states, "height", "hours")
    assert hours @ hs**4 / 8766 == pytest.approx(np.mean(SEA.hs**4))
    assert warns(found, "have no wind speed")


def test_a_site_of_three_variables_keeps_the_rows_that_lack_a_wind():
    whole, lost = windy_site(), SEA.hs > 5
    series = list(whole.record.series)
    series[3] = sc.replace(series[3], values=Packed(np.where(lost, np.nan, WINDS)))
    record = sc.replace(whole.record, series=tuple(series))
    site = sc.fit_site(record, sc.Recipe(variables=("U10", "Hs", "Tp"))).site
    moored, work = sc.DesignCheck(source="rao", bow=222.0), sc.WindowSettings()
    own, wanted = (sc.fatigue_damage(each, moored, TWO, RAO).value for each in (site, whole))
    assert own.damage == pytest.approx(wanted.damage)
    assert (
        sc.weather_windows(site, work).value.months == sc.weather_windows(whole, work).value.months
    )
    formula = sc.DesignCheck(formula=f"Hs+0*{site.variables[0].symbol}")
    by_wind = sc.weather_windows(site, sc.WindowSettings(below=()), formula, 2.0)
    assert warns(by_wind, "hide storms")


def test_the_cases_keep_the_damage_with_their_own_spectrum():
    check = sc.DesignCheck(source="rao", heading_degrees=150.0, gamma=7.0)
    own = {"check": check, "rao": RAO, "fatigue": TWO}
    found = sc.load_cases(windy_site(), SPEC, FATIGUE, **own)
    hs, tp, hours = columns(found.value.cases, "hs", "tp", "yearly_hours")
    full = sc.fatigue_damage(windy_site(), **own).value.damage
    assert plain_damage(hs, tp, 150, TWO) @ hours / 8766 == pytest.approx(full, rel=3e-3)
    own["check"] = sc.replace(check, spreading=2.0)
    assert "cos^2 spreading" in sc.load_cases(windy_site(), SPEC, FATIGUE, **own).notes[0]
    with pytest.raises(sc.InputError, match="needs a check"):
        sc.lumped_sea_states(windy_site(), fatigue=TWO)


def test_states_for_one_response_say_what_they_miss_of_others():
    def lumped(**headings):
        check = sc.DesignCheck(source="rao", **headings)
        return sc.lumped_sea_states(windy_site(), check=check, fatigue=TWO, rao=RAO)

    assert warns(lumped(), "hold for roll alone")
    assert not warns(sc.lumped_sea_states(windy_site()), "alone")
    own = {"check": sc.DesignCheck(source="rao"), "fatigue": TWO, "rao": RAO}
    cases = sc.load_cases(windy_site(), SPEC, FATIGUE, **own)
    assert "hold for roll alone" in cases.notes[0]
    assert {each.origin for each in cases.value.cases} == {"Only for roll"}
    # A bin's mean sea state meets all the headings, as its rows do, and not only the worst.
    shares = [lumped(**each).value.kept.rows[0][-1] for each in ({}, {"heading_degrees": 180.0})]
    assert shares[0] == pytest.approx(shares[1], rel=0.05)
