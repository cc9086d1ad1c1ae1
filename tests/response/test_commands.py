import json

import numpy as np
import pytest

from app.main import main
from core.design.assessment import assess
from core.design.settings import DesignCheck
from core.files.site_file import library
from core.frozen import replace
from core.levels import Level
from tests.response import plain
from tests.response.test_readers import WAMIT
from tests.response.test_solvers import PARTS, by_row, hydrostar

RAO = "check north-atlantic --years 100 --rao"


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    rao = plain.synthetic_rao((0, 90, 180), np.sin)
    rows = np.column_stack([plain.OMEGA, rao.grid.T])
    np.savetxt("roll.csv", rows, delimiter=",", header="omega,0,90,180", comments="")
    (tmp_path / "hull.4").write_text(WAMIT)

    def ran(line, status=0):
        assert main(line.split()) == status
        return capsys.readouterr()

    return ran


def test_check_with_an_rao(run):
    options = "--heading 90 --gamma 2 --spreading 4 --period Tp --capacity 60 --also-years 1"
    found = json.loads(run(f"{RAO} roll.csv {options} --json").out)
    check = DesignCheck(
        source="rao", heading_degrees=90.0, gamma=2.0, spreading=4.0, level=Level(100.0)
    )
    site = replace(library()["north-atlantic"], period="Tp")
    design = assess(site, check, plain.synthetic_rao((0, 90, 180), np.sin)).design
    assert found["return_value"] == pytest.approx(design.value, rel=1e-6)
    assert found["all_peaks_return_value"] == pytest.approx(design.all_peaks, rel=1e-6)
    assert found["contour_median"] * found["factor_on_median"] == pytest.approx(design.value)
    assert 50 < found["percentile_needed"] < 100
    assert 0 < found["failure_probability"] < found["buffered_failure_probability"]
    assert [each["years"] for each in found["returns"]] == [1, 100]
    isorm = json.loads(run(f"{RAO} roll.csv {options} --method isorm --json").out)
    assert isorm["contour_median"] > found["contour_median"]


def test_the_answer_comes_first_and_idle_options_are_named(run):
    out, err = run("check north-atlantic --wave height --years 100 --heading 90")
    assert out.startswith("100-year wave height 3") and "On the IFORM contour" in out
    assert "--heading has no effect" in err


@pytest.mark.parametrize(
    ("line", "flag"),
    [
        (f"{RAO} hull.4", "--response-name"),
        (f"{RAO} hull.4 --response-name roll", "--abscissa"),
        (f"{RAO} hull.4 --response-name roll --abscissa period", "--length-scale"),
        (f"{RAO} hull.4 --response-name heave --abscissa period", "--heading"),
        (f"{RAO} roll.csv --heading-weights 90", "--heading-weights"),
        (f"{RAO} roll.csv --bootstrap 10", "not fitted"),
        ("check west-shetland-total --years 1 --rao roll.csv", "--period"),
        ("check north-atlantic --years 1 --wave crest", "--depth"),
        ("check north-atlantic --years 1 --resonator 10", "--damping"),
        ("contour west-shetland-total --years 1 --method iform --as-period Tp", "--period"),
    ],
)
def test_what_is_missing_is_asked_by_its_flag(run, line, flag):
    (message,) = run(line, 2).err.splitlines()
    assert flag in message


def test_a_contour_in_another_period(run):
    line = "contour north-atlantic --years 1 --method iform --points 12"
    (own, _), (shown, said) = run(line), run(f"{line} --as-period Tp --gamma 1")
    assert shown.startswith("peak period (s),") and "Tp = 1.405 Tz" in said
    before, after = (np.loadtxt(each.splitlines()[1:], delimiter=",") for each in (own, shown))
    assert after == pytest.approx(before / [plain.tz_over_tp(1), 1])


def test_radians_in_the_file_are_not_taken_for_degrees(run, tmp_path):
    (tmp_path / "rad.csv").write_text(by_row("beta", [0, 1.5708, 3.1416]))
    assert "read as radians" in run(f"{RAO} rad.csv --heading 90").err
    for option in ("--heading 1.5708", "--heading-weights 90:1,3.14:1"):
        assert "it has 0°, 90°, 180°" in run(f"{RAO} rad.csv {option}", 2).err


def test_pairs_and_the_headings_unit_are_answered(run, tmp_path):
    (tmp_path / "small.csv").write_text(by_row("beta", [0, 1, 2]))
    (tmp_path / "bare.rao").write_text(hydrostar("", PARTS))
    for name, flag, answer in (
        ("small.csv --heading 1", "--heading-unit", "deg"),
        ("bare.rao --heading 90", "--pairs", "real-imaginary"),
    ):
        assert f"({flag})" in run(f"{RAO} {name}", 2).err
        run(f"{RAO} {name} {flag} {answer}")
