"""A turbine's sea states by the wind at its hub, their load cases, and the water's limits."""

import io
import json

import numpy as np
import pandas as pd
import pytest
import yaml
from scipy import special, stats

from app.main import main
from core import scripting
from core.basis.climate import wave_rose
from core.files.site_file import library, write_site
from core.frozen import replace
from core.records.reading import read_record
from tests.surfaces.made import FIFTY, NORWAY, P50, norway_at
from ui.design.basis_figures import rose_figure
from ui.plotting.figure import Area

TO_HUB = 15**0.14
# From WEIS's weis/inputs/modeling_schema.yaml at commit 9d88c9b: the keys of metocean_conditions,
# whether each is an array, and the largest value that it allows. The least is 0 for all.
WEIS_SCHEMA = {
    "wind_speed": (True, 50),
    **{f"wave_height_{kind}": (True, 100) for kind in ("NSS", "fatigue", "SSS")},
    **{f"wave_period_{kind}": (True, 1000) for kind in ("NSS", "fatigue", "SSS")},
    **{f"wave_height{years}": (False, 100) for years in (1, 50)},
    **{f"wave_period{years}": (False, 1000) for years in (1, 50)},
}


@pytest.fixture
def run(capsys):
    def run(line, code=0):
        assert main(line.split()) == code
        return capsys.readouterr()

    return run


def cases(run, options):
    printed = run(f"cases norway-5 --years 50 {options}")
    return pd.read_csv(io.StringIO(printed.out)), printed.err


def severe_at(wind):
    """Hs at the top of the 50-year IFORM slice, from the published formulas."""
    score = special.ndtri(stats.weibull_min.cdf(wind, 2.029, 0, 9.409))
    return norway_at([score, np.sqrt(special.ndtri(P50) ** 2 - score**2), 0 * score])[1]


@pytest.mark.parametrize(
    ("options", "factor", "height"),
    [
        ("", 1, 10),
        ("--hub-height 150", TO_HUB, 150),
        ("--hub-height 90 --shear-exponent 0.1 --ten-minute-factor 1.05", 1.05 * 9**0.1, 90),
    ],
)
def test_severe_cases_are_in_bins_of_the_wind_at_the_hub(run, options, factor, height):
    table, said = cases(run, f"--turbine severe {options}")
    speeds = table["Wind speed (m/s)"].to_numpy()
    assert speeds.tolist() == list(range(3, 26, 2)) and set(table["Wind height (m)"]) == {height}
    assert table["Hs (m)"].to_numpy() == pytest.approx(severe_at(speeds / factor), rel=1e-6)
    assert ("warning: No hub height is given" in said) == (not options)
    assert f"{'10-minute' if 'factor' in options else '1-hour'} mean wind at {height} m" in said


def test_normal_and_extreme_cases(run):
    normal = cases(run, "--turbine normal --hub-height 150")[0].iloc[-1]
    own = 25 / TO_HUB
    mean = stats.weibull_min.mean(2.136 + 0.013 * own**1.709, 0, 1.816 + 0.024 * own**1.787)
    share = np.diff(stats.weibull_min.cdf(np.array([24, 26]) / TO_HUB, 2.029, 0, 9.409))[0]
    assert [normal["Hs (m)"], normal["Share of the time (%)"]] == pytest.approx([mean, 100 * share])
    extreme = cases(run, "--turbine extreme --hub-height 150")[0]
    winds = TO_HUB * stats.weibull_min.isf([50 * P50, P50], 2.029, 0, 9.409)
    assert extreme["Wind speed (m/s)"].to_numpy() == pytest.approx(winds)
    assert extreme["Hs (m)"].iloc[-1] == pytest.approx(15.418, abs=1e-3)


def test_the_design_sea_states_take_the_hub_too(run):
    low, high = (cases(run, options)[0] for options in ("", "--hub-height 150"))
    assert high["Wind speed (m/s)"].tolist() == pytest.approx(
        (TO_HUB * low["Wind speed (m/s)"]).tolist()
    )
    assert high["Hs (m)"].equals(low["Hs (m)"])


def test_the_stated_kind_of_period_counts(run):
    table = cases(run, "--turbine severe --period Tz")[0]
    assert table["Tz (s)"].tolist() == pytest.approx(
        cases(run, "--turbine severe")[0]["Tp (s)"].tolist()
    )
    printed = run("contour norway-5 --years 50 --method iform --table severe --period Tz")
    assert "Tz (s)" in printed.out and "Tp" not in printed.out and "taken as Tz" in printed.err


def test_misalignments_turn_the_waves_and_leave_the_wind():
    settings = scripting.CaseSettings(
        turbine="extreme", headings="0 90", misalignments="0 -30 330 60", base_model="a.dat"
    )
    found = scripting.load_cases(NORWAY, scripting.ContourSpec(level=FIFTY), settings).value
    assert len({case.name for case in found.cases}) == len(found.cases) == 2 * 2 * 3
    files = scripting.export_cases(found, settings, "orcaflex").files
    sea = yaml.safe_load(files["sea2_dir060_mis330_seed1.yml"])["Environment"]
    assert (sea["WindDirection"], sea["WaveTrains"]["Wave1"]["WaveDirection"]) == (90, 60)


def test_weis_gets_what_its_schema_asks_for_whatever_the_design_period(run, tmp_path):
    said = run(
        f"cases norway-5 --years 100 --hub-height 150 --period Tz --format weis -o {tmp_path}"
    )
    text = (tmp_path / "metocean_conditions.yaml").read_text("utf-8")
    found = yaml.safe_load(text)["DLC_driver"]["metocean_conditions"]
    assert set(found) == set(WEIS_SCHEMA)
    for key, (is_array, most) in WEIS_SCHEMA.items():
        values = found[key] if is_array else [found[key]]
        assert len(values) == (12 if is_array else 1)
        assert all(type(each) is float and 0 < each <= most for each in values)
    assert [found["wave_height50"], found["wave_height_NSS"][-1]] == pytest.approx(
        [15.418, 5.11], abs=1e-3
    )
    assert found["wave_period50"] == pytest.approx(14.443 / 0.7778, rel=1e-3)
    assert "lumped by wind bin alone" in said.err and "is for 100 years" in said.err
    assert (
        "wind speed in m/s"
        in run(f"cases north-atlantic --years 50 --format weis -o {tmp_path}", 2).err
    )


def test_a_wind_of_unknown_height_is_asked_for_once(run, tmp_path):
    write_site(tmp_path / "a.json", replace(NORWAY, source_wind_height=None))
    line = f"cases {tmp_path / 'a.json'} --years 50 --turbine normal"
    assert "height that is not known" in run(line).err
    for options in ("--hub-height 150", f"--format openfast -o {tmp_path}"):
        assert "(--wind-height)" in run(f"{line} {options}", 2).err
        run(f"{line} {options} --wind-height 10")


def test_a_scaled_wind_is_named_for_its_height_and_answers_to_its_column(run, tmp_path):
    rows = norway_at(np.random.default_rng(1).standard_normal((3, 9000))).T
    np.savetxt(tmp_path / "synthetic.csv", rows, "%.4f", ",", header="Tp,Hs,U10", comments="")
    site = tmp_path / "a.json"
    run(
        f"fit {tmp_path}/synthetic.csv --variables U10,Hs,Tp --state-hours 1 "
        f"--hub-height 150 -o {site}"
    )
    asked = f"{site} --probability 1e-3 --method iform"
    printed = run(f"contour {asked} --table normal")
    assert printed.out.startswith("U150 (m/s)") and "U10" not in printed.out + printed.err
    assert "No hub height" not in printed.err
    assert run(f"contour {asked} --slice U10=15").out == run(f"contour {asked} --slice U150=15").out
    found = json.loads(run(f"check {asked} --response U10 --samples 20000 --json").out)
    assert found["governing"]["U10"] == pytest.approx(found["return_value"], rel=0.01)
    assert "at 10 m, although its data say 150 m" in run(f"cases {asked} --wind-height 10").err


@pytest.mark.parametrize("name", ["north-atlantic", "norway-5"])
@pytest.mark.parametrize(
    "command", ["returns", "cases", "contour --method iform", "check --resonator 9 --damping 0.1"]
)
def test_every_answer_warns_of_water_that_is_too_shallow(run, name, command):
    """Both sites have a 50-year Hs between 15 and 16 m, and a highest wave between 27 and 32 m."""
    word, *options = command.split()
    said = {
        d: run(f"{word} {name} --years 50 {' '.join(options)} --depth {d}").err
        for d in (20, 30, 45)
    }
    assert said[20].count("20 m of water holds an Hs of about 11 m") == 1
    assert "holds an Hs" not in said[30] and "of water" not in said[45]
    assert ("single waves of about 23.4 m" in said[30]) == (word in ("returns", "cases"))


def test_the_depth_limit_is_in_the_sites_own_unit():
    site = library()["north-atlantic"]
    feet = replace(site, variables=(replace(site.y, unit="ft"), site.x), depth=20.0)
    assert feet.depth_limit == pytest.approx(11 / 0.3048)
    assert not feet.depth_notes({feet.y: 36.0}) and feet.depth_notes({feet.y: 36.2})


@pytest.mark.parametrize(("heading", "east", "north"), [("dir_cartesian", 0, 1), ("mwd", 1, 0)])
def test_a_rose_has_north_up_whichever_way_its_angles_count(heading, east, north):
    text = f"Hs,Tp,{heading}\n" + "".join(f"{1 + n / 9},{7 + n % 3},90\n" for n in range(20))
    rose = wave_rose(read_record([text]), 12)
    petals = np.vstack([p for i in rose_figure(rose).items if isinstance(i, Area) for p in i.rings])
    middle = petals.mean(axis=0)
    assert middle / np.hypot(*middle) == pytest.approx([east, north], abs=1e-6)
    assert ("anticlockwise from east" in rose.table.headings[0]) == bool(north)
