"""Fatigue and weather windows in the real window, and on the command line."""

import json

import numpy as np
import pytest

from app import project_actions
from app.main import main
from core import scripting as sc
from core.files.project_file import decode_project, encode_project
from core.project import edits
from tests.driver import (
    add_record,
    add_site,
    choose,
    click,
    legend,
    report_text,
    settle,
    shown_text,
)
from tests.everyday.seas import RAO, SEA, plain_damage, windy_site
from tests.everyday.test_fatigue import TWO
from tests.everyday.test_weather_windows import counted_days


@pytest.fixture
def study(window):
    add_record(window, windy_site().record, refits=0)
    document = window.document
    document.edit("import RAO", edits.with_rao(document.project, RAO), document.site.id)
    return window


def page(window, tab, name=""):
    view = window.show_tab(tab, name).view
    settle(window)
    return view


def test_from_an_rao_to_the_damage_and_its_load_cases(study, tmp_path):
    view, panel = page(study, "Design check"), study.sidebar.check_settings.panel
    click(study, "Check for fatigue")
    assert view.answer.headline.text() == "Give the factor to stress"
    assert not panel.fields["capacity"].isVisible()
    choose(study, panel, bow="222", factor="8", knee="1e7")
    assert "needs its second slope" in shown_text(study)
    choose(study, panel, second_slope="5")
    wanted = plain_damage(SEA.hs, SEA.tp, 42 - SEA.coming, TWO).mean()
    assert view.answer.headline.text().startswith(f"Fatigue damage by roll: {wanted:.3g} (")
    assert "with the bow to 222°" in shown_text(study)
    assert legend(view.plots["seas"])[:2] == ["Where the damage is done", "IFORM, 1 year"]
    _, direction, wind = page(study, "Design check", "damage").damage.sheets
    assert direction.charts[0].figure.x_names[0] == "0°"
    assert sum(row[-1] for row in wind.sheet.table.rows) == pytest.approx(wanted, rel=2e-3)
    dial = page(study, "Design check", "bearing").plots["bearing"]
    assert legend(dial)[-1] == "The bow, 222°"
    dial.clicked.emit(1.0, 0.0)
    settle(study)
    assert legend(dial)[-1] == "The bow, 90°"

    basis = page(study, "Design basis", "lumped")
    assert basis.answer.headline.text().endswith("sea states keep the damage by roll")
    assert not basis.cases.fields["slope"].isVisible()
    choose(study, page(study, "Design basis", "cases").cases, turbine="fatigue")
    table = basis.sheets["cases"].sheets[0].sheet.table
    assert sum(row[table.headings.index("Hours a year")] for row in table.rows) == pytest.approx(
        8766
    )
    assert decode_project(encode_project(study.document.project)) == study.document.project
    assert "Miner's sum" in report_text(study, tmp_path)

    page(study, "Design check")
    choose(study, panel, kind="extremes")
    assert view.answer.headline.text().startswith("50-year roll")
    choose(study, panel, kind="fatigue")
    assert study.document.check.fatigue == TWO


def test_the_limits_of_weather_windows(study):
    project_actions.add_check(study.workspace)
    choose(study, study.sidebar.check_settings.panel, formula="Hs*Tp", name="<b>surge")
    check, view = study.document.check.id, page(study, "Design basis", "windows")

    def agrees(workable, hours):
        days = np.nanmean(counted_days(workable, hours))
        year = view.sheets["windows"].sheets[0].sheet.table.rows[-1]
        return year[2] == pytest.approx(days, rel=0.01)

    assert agrees(SEA.hs < 2, 24)
    choose(study, view.windows, hours="12")
    choose(study, view.limits.grid, **{"limit Hs": "3", f"limit {check}": "20"})
    assert agrees((SEA.hs < 3) & (SEA.hs * SEA.tp < 20), 12)
    assert view.answer.headline.text().startswith("12 h with Hs below 3 m and <b>surge below 20")
    study.document.edit("delete", edits.without(study.document.project, check))
    page(study, "Design basis", "windows")
    assert agrees(SEA.hs < 3, 12) and f"limit {check}" not in view.limits.grid.fields
    choose(study, view.limits.grid, **{"limit Hs": ""})
    assert "at least one limit" in shown_text(study)


def test_a_library_site_says_what_it_lacks(window):
    add_site(window, sc.library()["north-atlantic"], ["iform"])
    for name, lack in (("windows", "a record with dates"), ("lumped", "need a wind speed")):
        page(window, "Design basis", name)
        assert lack in shown_text(window)


def test_the_commands(tmp_path, capsys, monkeypatch):
    def run(line, status=0):
        assert main(line.split()) == status
        return capsys.readouterr()

    monkeypatch.chdir(tmp_path)
    sc.write_site(tmp_path / "a.json", windy_site())
    (tmp_path / "rao.csv").write_text("Frequency (rad/s),Heave (m/m)\n0.01,1\n9,1\n")
    curve = "fatigue a.json --rao rao.csv --life 20 --slope 3 --log-k 12"
    plain, scaled = run(f"{curve} --json"), run(f"{curve} --factor 10 --json")
    assert ("no --factor" in plain.err, "no --factor" in scaled.err) == (True, False)
    assert json.loads(scaled.out)["damage"] == pytest.approx(1000 * json.loads(plain.out)["damage"])
    assert "Miner's sum" in run(curve).out
    work = "windows a.json --hours 24"
    assert "heave below 1 m" in run(f"{work} --rao rao.csv --response-below 1").out.lower()
    for line, cause in (
        (f"{curve} --knee 1e7", "(--second-slope)"),
        (f"{curve} --slope 0", "at least 1"),
        ("fatigue a.json --rao rao.csv --life 20", "--slope, --log-k"),
        (work, "at least one limit"),
        (f"{work} --below 2", "like Hs=2"),
        (f"{work} --below Hs=2 --rao rao.csv", "--response-below"),
        ("cases a.json --years 1 --knee 1e7", "needs --turbine fatigue"),
    ):
        (said,) = run(line, 2).err.splitlines()
        assert cause in said
