"""Exports for OpenFAST. Those that need its drivers skip unless SEACONTOUR_OPENFAST has them."""

import os
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from app.main import main
from tests.basis import openfast

SPREAD = {"WaveDirMod": 1, "WaveDirRange": 90}


@pytest.fixture
def tools():
    if not (folder := os.environ.get("SEACONTOUR_OPENFAST")):
        pytest.skip("SEACONTOUR_OPENFAST does not name the folder of OpenFAST's drivers")
    return Path(folder)


@pytest.fixture
def export(tmp_path, capsys):
    """Gives the highest case, or None if the export is refused; and all that was said."""

    def export(options="", site="north-atlantic", **changes):
        own = openfast.write(tmp_path / "own.dat", openfast.SEA_STATE, **changes)
        air = openfast.write(tmp_path / "air.dat", openfast.INFLOW)
        files = ["--seastate-file", str(own), "--inflow-file", str(air), "-o", str(tmp_path)]
        line = f"cases {site} --years 50 --hours 1 --headings 30 --format openfast {options}"
        if main([*line.split(), *files]):
            return None, capsys.readouterr().err
        table = pd.read_csv(tmp_path / "load-cases.csv", encoding="utf-8-sig")
        return table.loc[table["Hs (m)"].idxmax()], capsys.readouterr().err

    return export


def towards(x, y):
    return np.degrees(np.arctan2(y, x))


@pytest.mark.parametrize(
    "changes",
    [
        {},
        SPREAD | {"WaveNDir": 25},
        SPREAD | {"WaveNDir": 29, "WaveDT": 0.1},
        SPREAD | {"WaveNDir": 46, "WaveDT": "3.0D-1"},
        SPREAD | {"WaveNDir": 7, "WaveDT": 0.2, "ConstWaveMod": 1, "CrestHmax": 12},
    ],
)
def test_seastate_makes_the_sea_that_was_meant(tools, export, tmp_path, changes):
    case, _ = export(**changes)
    _, height, u, v = openfast.sea(tools, tmp_path, case["Case"], 3700)
    assert 4 * height.std() == pytest.approx(case["Hs (m)"], rel=0.03)
    assert towards(height @ u, height @ v) == pytest.approx(30, abs=3)


@pytest.mark.parametrize("mode", [1, 2])
def test_a_constrained_wave_is_the_cases_highest(tools, export, tmp_path, mode):
    case, said = export("--gamma 7", ConstWaveMod=mode, CrestHmax=12)
    time, height, *_ = openfast.sea(tools, tmp_path, case["Case"], 700)
    near = height[np.abs(time - 600) < 0.75 * case["Tp (s)"]]
    found = 2 * near.max() if mode == 1 else np.ptp(near)
    assert found == pytest.approx(case["Expected highest wave (m)"], rel=0.02)
    assert "CrestHmax is each case's expected highest wave" in said


def test_inflowwind_has_the_bins_speed_at_the_hub_and_the_waves_are_turned(tools, export, tmp_path):
    case, _ = export("--turbine severe --hub-height 150 --misalignments -50", "norway-5")
    x, y = openfast.wind(tools, tmp_path, case["Case"], 150)
    assert (np.hypot(x, y), towards(x, y)) == pytest.approx((25, 30), abs=0.01)
    _, height, u, v = openfast.sea(tools, tmp_path, case["Case"], 3700)
    assert 4 * height.std() == pytest.approx(10.689, rel=0.03)
    assert towards(height @ u, height @ v) == pytest.approx(-20, abs=1)


def test_without_a_hub_the_files_own_shear_is_stated(tools, export, tmp_path):
    case, said = export("--turbine severe", "norway-5")
    speed = np.hypot(*openfast.wind(tools, tmp_path, case["Case"], 90))
    assert f"25 m/s at 10 m is {speed:.3g} m/s at 90 m" in said


def test_what_openfast_would_refuse_or_get_wrong_is_said(export):
    case, said = export("--gamma 8")
    assert case is None and "γ up to 7" in said and "(--gamma)" in said
    assert "20 m of water (the SeaState file's WtrDpth) holds an Hs" in export(WtrDpth=20)[1]
    assert "gives 300 m of water, but the site has 80 m" in export("--depth 80")[1]
    assert "its depth is not checked" in export(WtrDpth='"default"')[1]
    said = export(ConstWaveMod=1, CrestHmax=40, CrestTime=60)[1]
    assert "stays the same in every case" in said and "comes at 60 s" in said
    assert "of water" not in export()[1]
