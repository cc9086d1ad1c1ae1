import io

import numpy as np
import pandas as pd
import pytest
import yaml
from scipy import integrate

from app.main import main
from core.basis.case_exports import export_cases
from core.basis.case_sources import site_cases
from core.basis.cases import CaseSettings, SeaState, load_cases
from core.basis.guided import Group
from core.design.turbine import TurbineSettings, hub_of
from core.errors import InputError
from core.files.site_file import library
from core.frozen import replace

HUB = hub_of(library()["norway-5"], TurbineSettings())
STATES = [SeaState(12.0, 14.0, 30.0), SeaState(9.0, 10.0, 25.0)]
# Synthetic, with the layout of OpenFAST's files but only some of their lines.
SEA = (
    "--- SeaState\r\n5 WaveHs in a title\r\n 0 WaveMod - kind\r\n 600 WaveTMax\r\n 1 WaveHs\r\n"
    '9 WaveTp\r\n"DEFAULT" WavePkShp - or 1 WaveTp\r\n0.45 WvLowCOff\r\n3 WvHiCOff\r\n'
    "1 WaveDirMod\r\n0 WaveDir\r\n5 WaveSeed(1)\r\nRANLUX WaveSeed(2) - caf\xe9\r\n"
)
AIR = "--- InflowWind\n\n3 WindType\n0 PropagationDir\n8 HWindSpeed\n90 RefHt\n90 RefHt_Uni\n"


def site_with(period, **stated):
    return replace(library()["north-atlantic"], period=period, **stated)


def values(data):
    return {line.split()[1]: line.split()[0] for line in data.decode("latin-1").splitlines()[2:]}


@pytest.mark.parametrize("spectrum", ["jonswap", "jonswap-dnv", "pierson-moskowitz"])
def test_periods_are_those_of_the_spectrum(spectrum):
    case = load_cases(
        site_with("Tz", spectrum=spectrum), [SeaState(9.0, 10.0)], CaseSettings()
    ).cases[0]
    x = np.geomspace(0.3, 300, 20_000)
    peak = np.exp(-0.5 * ((x - 1) / np.where(x < 1, 0.07, 0.09)) ** 2)
    density = x**-5 * np.exp(-1.25 * x**-4) * case.gamma**peak
    tz = case.tp * np.sqrt(np.trapezoid(density, x) / np.trapezoid(density * x**2, x))
    assert (case.tz, tz) == (10, pytest.approx(10, rel=2e-3))
    rule = np.exp(5.75 - 1.15 * case.tp / 3)
    assert case.gamma == pytest.approx({"jonswap": 3.3, "jonswap-dnv": rule}.get(spectrum, 1))


def test_the_highest_wave_is_the_mean_of_the_largest():
    found = load_cases(site_with("Tz"), [SeaState(10.0, 9.0)], CaseSettings(hours=1.0))
    mean = integrate.quad(lambda h: 1 - (1 - np.exp(-((0.4 * h) ** 2.126) / 8.42)) ** 400, 0, 50)[0]
    assert found.cases[0].highest_wave == pytest.approx(mean, rel=1e-3)
    assert "sea states 3 h" in found.notes[0]


def test_cases_multiply_up_to_a_limit():
    settings = CaseSettings(headings="0 360 -90 100 22,5", seeds=3, first_seed=7)
    cases = load_cases(site_with("Tp"), [SeaState(0.0, 3.0), *STATES], settings).cases
    assert len({case.name for case in cases}) == len(cases) == 2 * 4 * 3
    assert {case.heading for case in cases} == {0, 270, 100, 22.5}
    assert (cases[7].name, cases[7].hs) == ("sea2_dir100_seed8", 12)
    with pytest.raises(InputError, match="8,000 cases"):
        load_cases(site_with("Tp"), STATES, replace(settings, seeds=1000))


def test_feet_become_metres():
    site = library()["north-atlantic"]
    site = replace(site, variables=(replace(site.y, unit="ft"), site.x))
    case = site_cases(site, [Group(np.array([[9.0, 10.0]]))], CaseSettings()).cases[0]
    assert (case.hs, case.tz) == pytest.approx((3.048, 9))


@pytest.mark.parametrize("name", ["C:\\new\\bøye #1.dat", '"a": [b]', "null", "a\u2028b: \x85c"])
def test_orcaflex_files(name):
    settings = CaseSettings(headings="-90", base_model=name, wave_train=name)
    files = export_cases(
        load_cases(site_with("Tp", gamma=2.0), STATES, settings, HUB), settings, "orcaflex"
    ).files
    model = yaml.safe_load(files["sea1_dir270_seed1.yml"])
    assert (model["BaseFile"], model["General"]["StageDuration"]) == (name, [100, 10800])
    sea = model["Environment"]
    train = sea["WaveTrains"][name]
    assert [train[f"Wave{key}"] for key in ("Hs", "Tp", "Gamma", "Direction")] == [12, 14, 2, 270]
    assert list(train).index("WaveGamma") < list(train).index("WaveTp")
    assert (sea["WindSpeed"], sea["WindDirection"]) == (30, 270)


def test_openfast_files(tmp_path):
    (tmp_path / "sea.dat").write_bytes(SEA.encode("latin-1"))
    (tmp_path / "air.dat").write_text(AIR)
    paths = {"seastate_file": str(tmp_path / "sea.dat"), "inflow_file": str(tmp_path / "air.dat")}
    settings = CaseSettings(headings="270 180", first_seed=4, **paths)
    found = load_cases(site_with("Tp"), STATES, settings, HUB)
    made = export_cases(found, settings, "openfast")
    data = made.files["sea1_dir270_seed4_SeaState.dat"]
    keys = "Mod", "TMax", "Hs", "Tp", "PkShp", "Dir", "DirMod", "Seed(1)"
    assert [float(values(data)[f"Wave{k}"]) for k in keys] == [2, 10900, 12, 14, 3.3, -90, 1, 4]
    assert data.splitlines(True)[1::11] == SEA.encode("latin-1").splitlines(True)[1::11]
    air = values(made.files["sea1_dir270_seed4_InflowWind.dat"])
    assert list(map(float, air.values())) == [1, 90, 30, 10, 90]
    assert float(values(made.files["sea2_dir180_seed4_SeaState.dat"])["WaveDir"]) == 180
    assert any("cuts off roughly 29%" in note for note in made.notes)
    for change, cause in (
        ({"seastate_file": paths["inflow_file"]}, "no line for WaveMod"),
        ({"inflow_file": str(tmp_path)}, "not a file"),
    ):
        with pytest.raises(InputError, match=cause):
            export_cases(found, replace(settings, **change), "openfast")


def test_the_command(tmp_path, capsys):
    line = ["cases", "north-atlantic", "--years", "100", "--headings", "-30 0"]
    assert main(line) == 0
    table = pd.read_csv(io.StringIO(capsys.readouterr().out))
    marginal = library()["north-atlantic"].components[0].marginal.parameters
    top = marginal["location"] + marginal["scale"] * np.log(292_200) ** (1 / marginal["shape"])
    assert table["Hs (m)"].max() == pytest.approx(top)
    assert main([*line, "--format", "openfast", "-o", str(tmp_path)]) == 0
    assert len(list(tmp_path.iterdir())) == len(table) + 1
    assert main([*line, "--format", "orcaflex", "-o", str(tmp_path)]) == 2
    assert "--base-model" in capsys.readouterr().err
