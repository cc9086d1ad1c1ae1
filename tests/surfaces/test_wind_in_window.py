"""From a synthetic record with wind to OpenFAST's files and the report, in the real window."""

import numpy as np
import pytest
from PySide6.QtCore import Qt

from app import project_actions, rao_import
from app.record_import import RecordImport
from core.models import chain
from core.uncertainty.refits import RefitSettings
from tests import seas
from tests.basis import openfast
from tests.driver import (
    add_site,
    choose,
    click,
    legend,
    report_text,
    settle,
    shown_text,
    wait_until,
)
from tests.surfaces.made import NORWAY
from ui.design.rao_dialog import RaoDialog


def write_record(path):
    record = seas.windy_sea(seas.weibull_tail, 3, 6)
    times = np.datetime64("2001-01-01T00:00") + np.timedelta64(3, "h") * np.arange(record.states)
    angles = np.random.default_rng(1).normal(40, 30, len(times)) % 360
    rows = zip(times, *(each.values.array for each in record.series), angles, strict=True)
    lines = (f"{time},{','.join(f'{each:.3f}' for each in row)}\n" for time, *row in rows)
    heading = "# Water depth: 90 m\ntime,Hs,Tp,U10,wave_dir_cartesian\n"
    path.write_text(heading + "".join(lines), "ascii")
    return path


def import_with_wind(window, path):
    importer = RecordImport.of(window.workspace)
    importer.open_paths([path])
    wait_until(lambda: importer.dialog.panel.extra.count())
    (wind,) = importer.dialog.panel.extra.findItems("U10", Qt.MatchFlag.MatchExactly)
    wind.setCheckState(Qt.CheckState.Checked)
    importer.dialog.import_button.click()
    wait_until(lambda: window.document.site)
    document = window.document
    document.update("band", document.site.id, refits=RefitSettings(4))
    document.update("hide", document.site.contours[-1].id, shown=False)
    settle(window)


def test_a_record_with_wind_goes_to_openfast_and_the_report(window, tmp_path):
    space, document = window.workspace, window.document
    import_with_wind(window, write_record(tmp_path / "synthetic.csv"))
    site, meanings = document.site.site, window.sidebar.site_panel.meanings
    assert [each.symbol for each in site.variables] == ["U10", "Hs", "Tp"]
    assert meanings.fields["wind_height"].placeholderText() == "10, the record's"
    assert "U10 is the wind at 10 m. The water is 90 m deep." in shown_text(window)
    choose(window, meanings, wind_minutes="60", directions="cartesian-towards")
    assert document.site.fit_spec and document.site.site.components == site.components

    (tmp_path / "heave.csv").write_text("period (s),heave (m/m)\n1,1\n200,1\n", "ascii")
    rao_import.open_rao(space, [tmp_path / "heave.csv"])
    wait_until(lambda: window.frame.findChild(RaoDialog))
    window.frame.findChild(RaoDialog).accept()
    settle(window)
    answer = window.show_tab("Design check")._current
    # A response that follows the sea has its largest amplitude near the highest Hs.
    assert answer.value.result.design.value == pytest.approx(
        site.return_value(answer.check.level), rel=0.15
    )
    assert "U10 is the 1-hour mean wind at 10 m" in shown_text(window)

    view = window.show_tab("Design basis", "turbine").view
    settle(window)
    assert "No hub height is given" in view.answer.warnings.text()
    choose(window, view.turbine, hub_height="150")
    assert "No hub height" not in view.answer.warnings.text()
    normal = view.sheets["turbine"].sheets[2].sheet.table
    assert normal.headings[0] == "Wind at 150 m (m/s)"
    assert normal.rows[-1][2] == pytest.approx(chain.mean_of(site, np.array([25 / 15**0.14]))[0])
    severe = view.sheets["turbine"].sheets[1].sheet.table.rows[-1][1]

    window.show_tab("Design basis", "cases")
    choose(window, view.cases, turbine="severe", misalignments="0 30")
    choose(window, view.format_grid, format="openfast")
    sea = openfast.write(tmp_path / "sea.dat", openfast.SEA_STATE, WtrDpth=90)
    air = openfast.write(tmp_path / "air.dat", openfast.INFLOW)
    space.dialogs.to_open.append(sea)
    click(window, "Choose OpenFAST's files…")
    choose(window, view.program, inflow_file=str(air))
    space.dialogs.to_save.append(tmp_path / "cases")
    click(window, "Export the cases…")
    words = {
        line.split()[1]: line.split()[0]
        for path in (tmp_path / "cases").glob("sea12_dir030_mis030_seed1_*")
        for line in path.read_text("ascii").splitlines()
        if " " in line
    }
    wanted = {"HWindSpeed": 25, "RefHt": 150, "PropagationDir": 0, "WaveDir": 30, "WaveHs": severe}
    assert {key: float(words[key]) for key in wanted} == pytest.approx(wanted)

    assert "the cases' speeds hold at 150 m" in space.dialogs.errors.pop()
    assert not space.dialogs.errors
    text = report_text(window, tmp_path)
    first_page = text[: text.index("Contents")]
    for part in (
        "U10 is the 1-hour mean wind at 10 m",
        "1-hour mean wind at 150 m",
        "50-year heave",
    ):
        assert part in first_page
    assert "could not be computed" not in text and "Back-test" in text


def test_the_waves_alone_are_drawn_checked_and_given_back(window):
    add_site(window, NORWAY, ["iform"])
    choose(window, window.sidebar.site_panel.meanings, depth="25")
    assert "Depth limit, 13.8 m" in legend(window.tab.view.slice)
    assert "25 m of water holds an Hs" in window.tab.view.answer.warnings.text()
    window.tab.view.strip.kind.enter(True)
    settle(window)
    view = window.tab.view
    assert "Depth limit, 13.8 m" in legend(view.plot) and "over all U" in shown_text(window)
    assert (
        view.answer.headline.text()
        == f"25-year Hs {NORWAY.return_value(window.document.contour.spec.level):.1f} m"
    )
    view.strip.methods.boxes["highest-density"].click()
    settle(window)
    window.document.select(window.document.site.contours[-1].id)
    project_actions.make_design(window.workspace)
    for tab, page in (
        ("Sea states", ""),
        *(("Design basis", each) for each in ("turbine", "cases")),
    ):
        view = window.show_tab(tab, page).view
        settle(window)
        assert not page or view.sheets[page].sheets[0].sheet.table.rows
    assert "Wind speed (m/s)" not in view.sheets["cases"].sheets[0].sheet.table.headings
    project_actions.add_check(window.workspace)
    choose(window, window.sidebar.check_settings.panel, formula="U")
    assert f"25-year response {9.409 * np.log(25 * 8766) ** (1 / 2.029):.1f}" in shown_text(window)
    window.show_tab("Contours").view.strip.kind.enter(False)
    settle(window)
    assert [each.spec.method for each in window.document.site.shown_contours] == ["iform"]
    assert not window.workspace.dialogs.errors
