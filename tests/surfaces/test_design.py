import json

import numpy as np
import pytest
from scipy import integrate, stats

from app.main import main
from core.design.sea_states import surface_sea_states
from core.design.settings import DesignCheck, SeaStatePlan
from core.design.surface_check import assess_surfaces
from core.design.turbine import TurbineSettings, turbine_tables
from core.errors import InputError
from core.levels import Level
from core.models import chain
from tests.surfaces.made import FIFTY, MEAN, NORMAL, NORWAY, P50, ROOT, norway_at, surface


def test_the_turbine_tables():
    found = turbine_tables(surface("iform"), TurbineSettings(cut_in=5, bin_width=5))
    normal, severe = np.array(found.normal.rows), np.array(found.severe.rows)
    assert normal[:, 2] == pytest.approx([1.9865, 2.9257, 4.3607, 6.2699, 8.6365], rel=1e-3)
    assert severe[:, 1] == pytest.approx([6.6519, 8.1818, 9.9119, 11.7875, 13.7191], rel=1e-3)
    wind = stats.weibull_min(2.029, scale=9.409)
    assert normal[:, 1].sum() == pytest.approx(100 * (wind.cdf(27.5) - wind.cdf(2.5)))
    height = found.extreme.rows[1][1]

    def above(u):
        hazard = (height / (1.816 + 0.024 * u**1.787)) ** (2.136 + 0.013 * u**1.709)
        return wind.pdf(u) * np.exp(-hazard) / P50

    assert integrate.quad(above, 0, 60, points=[25, 35])[0] == pytest.approx(1, rel=1e-3)
    t, h, u = norway_at(np.random.default_rng(1).standard_normal((3, 400_000)) + np.c_[[3.5, 0, 0]])
    near = np.abs(h - found.extreme.rows[0][1]) < 0.1
    weights = np.exp(-3.5 * stats.norm.isf(wind.sf(u[near])))
    seen = np.quantile(t[near], [0.5, 0.05, 0.95], weights=weights, method="inverted_cdf")
    assert found.extreme.rows[0][2:5] == pytest.approx(seen, rel=0.01)


def test_turbine_bins_beyond_the_surface_are_empty():
    found = turbine_tables(surface("iform"), TurbineSettings(cut_in=30, cut_out=35, bin_width=3))
    assert [(row[0], row[1] is None) for row in found.severe.rows] == [
        (30, False),
        (33, False),
        (35, True),
    ]
    with pytest.raises(InputError, match="wind speed"):
        turbine_tables(surface("iform", NORMAL), TurbineSettings())


def test_sea_states_lie_on_the_surface():
    table = surface_sea_states(surface("iform"), SeaStatePlan()).table
    t, h, u = np.array([row[:3] for row in table.rows]).T
    scores = [chain.score_of(NORWAY, *each) for each in ((u,), (h, u), (t, u, h))]
    assert len(t) > 50
    assert np.linalg.norm(scores, axis=0) == pytest.approx(4.58393, rel=1e-3)


def test_a_linear_response_of_a_normal():
    weights, level = np.array([1, 2, -0.5]), Level(probability=1e-5)
    mean, deviation, index = weights @ MEAN, np.linalg.norm(weights @ ROOT), stats.norm.isf(1e-5)
    capacity = mean + deviation * stats.norm.pdf(4) / stats.norm.sf(4)
    check = DesignCheck(formula="C + 2*B - A/2", capacity=capacity, level=level)
    found = assess_surfaces(NORMAL, check, surfaces=[surface("convex", NORMAL, level)])
    assert found.design.value == pytest.approx(mean + deviation * index, rel=1e-3)
    result = found.reliability
    assert result.failure_probability == pytest.approx(
        stats.norm.sf(capacity, mean, deviation), rel=0.02
    )
    assert result.buffered_failure_probability == pytest.approx(stats.norm.sf(4), rel=0.02)
    assert found.largest[0].value == pytest.approx(found.design.value, rel=5e-3)


def test_a_check_against_quadrature_and_without_a_value():
    found = assess_surfaces(NORWAY, DesignCheck(formula="Tp + 2*Hs - U", level=FIFTY))
    assert (found.design.value, found.buffered_return_value) == pytest.approx(
        (34.3955, 36.1993), rel=1e-3
    )
    with pytest.raises(InputError, match="gives no number at U"):
        assess_surfaces(NORWAY, DesignCheck(formula="sqrt(25 - U)", samples=10_000))
    with pytest.raises(InputError, match="cannot have a scatter"):
        assess_surfaces(NORWAY, DesignCheck(formula="U", scatter=0.1))


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def ran(line, status=0):
        assert main(line.split()) == status
        out, err = capsys.readouterr()
        return err if status else json.loads(out) if "--json" in line else out.splitlines()

    return ran


def test_the_commands(run):
    asked = "norway-5 --method iform --years 50"
    header, *rows = run(f"contour {asked}")
    assert header == "peak period (s),significant wave height (m),wind speed (m/s)"
    assert np.loadtxt(rows, delimiter=",").max(axis=0)[1:] == pytest.approx(
        [15.502, 33.297], rel=1e-3
    )
    header, *rows = run(f"contour {asked} --slice U=15")
    assert header == "peak period (s),significant wave height (m)"
    assert np.loadtxt(rows, delimiter=",")[:, 1].max() == pytest.approx(9.9119, rel=1e-3)
    assert len(run(f"contour {asked} --table severe --cut-in 4 --cut-out 24")) == 12
    assert run(f"evaluate {asked} --points 60 --json")["meets_target"] is False
    found = run(f"check {asked} --response Hs --samples 200000 --json")
    assert found["governing"] == pytest.approx({"Tp": 14.45, "Hs": 15.502, "U": 31.427}, rel=1e-3)
    assert "only U, Hs, Tp" in run(f"contour {asked} --slice V=15", 2)
    assert "three" in run("contour north-atlantic --method iform --years 50 --slice Hs=5", 2)


@pytest.mark.parametrize("names", ["WS10,VHM0,VTPK", "3,2,1"])
def test_fitted_columns_keep_their_headings(run, names):
    rows = norway_at(np.random.default_rng(1).standard_normal((3, 9000))).T
    np.savetxt("synthetic.csv", rows, "%.4f", ",", header="VTPK,VHM0,WS10", comments="")
    run(f"fit synthetic.csv --variables {names} --state-hours 1 -o site.json")
    rows = run("contour site.json --method iform --probability 1e-3 --slice WS10=10")[1:]
    truth = norway_at([0.461, np.sqrt(stats.norm.isf(1e-3) ** 2 - 0.461**2), 0])
    assert np.loadtxt(rows[:1], delimiter=",") == pytest.approx(truth[:2], rel=0.1)
    assert "different columns" in run(
        "fit synthetic.csv --variables VHM0,VTPK,2 --state-hours 1", 2
    )
