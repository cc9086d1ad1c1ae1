import json
import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from app import display
from app.main import main
from core.files.project_file import write_project
from core.files.site_file import library
from core.frozen import replace
from core.geometry import signed_area
from core.levels import Level
from core.project import edits
from core.project.project import Project
from tests.sites import SHETLAND

SITE = "west-shetland-total"


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def ran(line, status=0):
        assert main(line.split()) == status
        out, err = capsys.readouterr()
        return json.loads(out) if "--json" in line and not status else err if status else out

    return ran


def test_sites(run):
    assert [line.split()[0] for line in run("sites").splitlines()] == list(library())


def test_contour_csv(run):
    header, *rows = run(f"contour {SITE} --method convex --years 25 --points 90").splitlines()
    points = np.loadtxt(rows, delimiter=",")
    assert header == "wave period (s),significant wave height (m)"
    assert len(np.unique(points, axis=0)) == len(points) == 90
    assert signed_area(points) > 0
    assert points.max(axis=0) == pytest.approx([20.99229, 15.5], abs=0.02)


def test_an_exported_contour_evaluates_as_our_own(run):
    run(f"contour {SITE} --method iform --years 25 -o c.csv --layout virocon")
    own = run(f"evaluate {SITE} --method iform --years 25 --json")
    assert run(f"evaluate {SITE} --contour c.csv --years 25 --json") == own
    keys = "target supporting concave visible tangent lower upper area p_factor"
    assert set(keys.split()) <= set(own)


def test_evaluate_adjusts(run):
    found = run(f"evaluate {SITE} --method iform --years 25 --adjust --criterion concave --json")
    assert found["p_factor"] == pytest.approx(2.89, rel=0.02)
    assert found["concave"] == pytest.approx(found["target"], rel=1e-3)


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("contour nowhere --method iform --years 1", "neither a site file nor a library id"),
        (f"contour {SITE} --method best --years 1", "one of iform"),
        (f"contour {SITE} --method iform", "--years --probability"),
        (f"contour {SITE} --method iform --years nan", "not a number"),
        (f"contour {SITE} --method iform --years 1e-4", "below 0.5"),
        (f"contour {SITE} --method iform --probability 0.5", "below 0.5"),
        (f"contour {SITE} --method iform --years 1 --points 2", "at least 8"),
        (f"contour {SITE} --method iform --years 1 --criterion lower", "needs --adjust"),
        (f"contour {SITE} --method iform --years 1 --bootstrap 50", "record"),
        (f"contour {SITE} --method iform --years 1 -o no/c.csv", "folder does not exist"),
        (f"contour {SITE} --method direct-iform --years 1", "record"),
        (f"evaluate {SITE} --method c4 --years 1", "open contour"),
        (f"evaluate {SITE} --contour gone.csv --years 1", "no such file"),
        ("run gone.seacontour -o out", "no such file"),
        ("contuor", "neither a project file"),
    ],
)
def test_bad_input_exits_with_2_and_one_line(run, line, cause):
    (message,) = run(line, status=2).splitlines()
    assert cause in message


def test_run_exports_everything_into_its_folder(run, tmp_path, qapp):
    project = Project()
    for name in ("../x", "../X"):
        contours = edits.contours_for(["iform", "c4"], [Level(10.0)])
        project = edits.with_site(project, replace(SHETLAND, name=name), contours)
    write_project(
        tmp_path / "p.seacontour",
        replace(project, comparison=replace(project.comparison, methods=("convex",))),
    )
    written = run("run p.seacontour -o out").splitlines()
    assert {str(path.relative_to(tmp_path)) for path in (tmp_path / "out").iterdir()} == set(
        written
    )
    assert len({name.lower() for name in written}) == len(written)
    assert sorted(path.name for path in tmp_path.iterdir()) == ["out", "p.seacontour"]
    assert Path("out/report.pdf").read_bytes().startswith(b"%PDF")
    assert Path("out/x-IFORM-10-years.csv").read_text() == run(
        f"contour {SITE} --method iform --years 10"
    )


def python(code, **environment):
    plain = {k: v for k, v in os.environ.items() if not k.endswith(("DISPLAY", "QPA_PLATFORM"))}
    root = Path(__file__).parents[1]
    command = [sys.executable, "-c", code]
    return subprocess.run(
        command, env=plain | environment, cwd=root, capture_output=True, text=True
    )


def test_commands_load_no_qt():
    code = (
        "import sys; from app import cli; cli._parser(cli.COMMANDS);"
        f"assert cli.run_command('evaluate {SITE} --method convex --years 1'.split()) == 0;"
        "sys.exit('PySide6' in sys.modules)"
    )
    assert python(code).returncode == 0


def test_the_window_starts_without_the_heavy_libraries():
    heavy = ("pandas", "scipy.stats", "scipy.optimize", "netCDF4", "openpyxl")
    code = (
        f"import sys, app.start, app.tabs.contours; print([m for m in {heavy} if m in sys.modules])"
    )
    assert python(code).stdout.strip() == "[]"


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux can lack a display")
def test_without_a_display_or_a_library_it_says_so(monkeypatch):
    done = python("import sys; from app.main import main; sys.exit(main([]))")
    assert done.returncode == 2
    assert "no display" in done.stderr
    monkeypatch.setattr(display, "_loads", lambda library: "icccm" not in library)
    assert display.missing_libraries(for_x=True).endswith("apt install libxcb-icccm4")


def test_a_refusal_is_not_buried_in_warnings(run):
    Path("few.csv").write_text("a,b\n1,5\n2,6\n3,8\n")
    for line in (
        "fit few.csv --model conditional-extremes -o site.json",
        f"evaluate {SITE} --method c4 --years 1 --inflation 2",
        f"contour {SITE} --method iform --years 1 --adjust --bootstrap 5",
    ):
        assert run(line, 2).count("\n") == 1


def test_a_direction_is_the_last_guess_for_a_variable(run):
    Path("sea.csv").write_text("dir,Hs,other\n200,1.5,7.5\n210,2.5,8.5\n220,2.0,9.5\n")
    assert run("read sea.csv --json")["x"]["column"] == "other"


@pytest.mark.parametrize("formula", ["-T+2*Hs", "-hypot(T,Hs)", "-1e-3*Hs"])
def test_a_value_may_start_with_a_minus(capsys, formula):
    words = ["check", "west-shetland-total", "--years", "1", "--json"]
    assert main([*words, "--response", formula, "--capacity", "-1e-3"]) == 0
    apart = capsys.readouterr().out
    assert main([*words, f"--response={formula}", "--capacity=-1e-3"]) == 0
    assert capsys.readouterr().out == apart
    assert json.loads(apart)["capacity"] == -1e-3
