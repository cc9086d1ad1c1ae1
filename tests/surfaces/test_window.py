"""Sites of three variables in the real window, and in the report."""

import csv

import numpy as np
import openpyxl
import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest
from scipy import special, stats

from app import exports, project_actions
from app.cli import run_command
from core.files.project_file import write_project
from core.files.site_file import library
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
from tests.surfaces.made import NORWAY, synthetic_record
from ui.plotting.figure import Line


@pytest.fixture
def norway(window):
    add_site(window, NORWAY, ["iform"])
    settle(window)
    return window


def exported(window, path, action):
    window.workspace.dialogs.to_save.append(path)
    action()
    settle(window)
    return list(csv.reader(path.read_text("utf-8-sig").splitlines()))


def top_at(wind, years=25):
    """Of the IFORM slice, from the published parameters and SciPy alone."""
    radius = -special.ndtri(1 / (years * 8766))
    left = np.sqrt(radius**2 - special.ndtri(stats.weibull_min.cdf(wind, 2.029, 0, 9.409)) ** 2)
    shape, scale = 2.136 + 0.013 * wind**1.709, 1.816 + 0.024 * wind**1.787
    return stats.weibull_min.isf(special.ndtr(-left), shape, 0, scale)


def test_the_slice_follows_its_slider_and_is_exported(norway, tmp_path):
    view = norway.tab.view
    view.chooser.slider.setValue(60)
    settle(norway)
    wind = view.chooser.field.value
    line = next(i for i in view.slice.figure.items if isinstance(i, Line) and "IFORM" in i.label)
    assert 8 < wind < 12 and line.y.max() == pytest.approx(top_at(wind), rel=1e-6)
    view.chooser.field.enter("15")
    settle(norway)
    _, *rows = exported(norway, tmp_path / "slice.csv", view.buttons["slice"].click)
    assert max(float(row[1]) for row in rows) == pytest.approx(top_at(15), rel=1e-5)
    view.chooser.field.enter("90")
    settle(norway)
    assert "has no slice at U 90" in shown_text(norway)
    assert "IFORM, 25 years: no slice here" in legend(view.slice)


def test_the_surface_turns_with_the_mouse_and_exports_as_a_figure(norway, tmp_path):
    plot = norway.show_tab("Contours", "solid").view.solid
    settle(norway)
    before, port = plot.figure.items[-1].x, plot.view.viewport()
    QTest.mousePress(port, Qt.MouseButton.LeftButton, pos=QPoint(100, 100))
    QTest.mouseMove(port, QPoint(220, 100))
    QTest.mouseRelease(port, Qt.MouseButton.LeftButton, pos=QPoint(220, 100))
    assert abs(plot.figure.items[-1].x - before) > 0.05
    norway.workspace.dialogs.to_save.append(tmp_path / "surface.svg")
    exports.plot_file(norway.workspace, norway.current_plot())
    settle(norway)
    assert "Tp (s)" in (tmp_path / "surface.svg").read_text("utf-8")


def test_a_lower_bound_is_called_one_and_can_be_adjusted(norway):
    assert "is a lower bound" in shown_text(norway)
    assert not norway.tab.view.strip.methods.boxes["c4"].isEnabled()
    click(norway, "Adjust to target")
    assert "P-factor" in shown_text(norway) and "May miss the target" in shown_text(norway)


def test_the_third_variable_is_edited_and_undone(norway):
    before = norway.document.project
    choose(norway, norway.sidebar.site_panel.distributions[2].grid, **{"mean.0": "9"})
    mean = norway.document.site.site.components[0].distributions[2].parameters["mean"]
    assert mean.coefficients[0] == 9
    norway.document.undo_stack.undo()
    assert norway.document.project == before


def test_sea_states_tables_cases_check_and_report_agree(norway, tmp_path):
    space = norway.workspace
    norway.show_tab("Sea states").view.slices.enter("11 15")
    settle(norway)
    _, *rows = exported(norway, tmp_path / "states.csv", lambda: exports.design_sea_states(space))
    assert {float(row[2]) for row in rows if "slice" in row} == {11, 15}
    view = norway.show_tab("Design basis", "turbine").view
    settle(norway)
    severe = {row[0]: row[1] for row in view.sheets["turbine"].sheets[1].sheet.table.rows}
    assert severe[15] == pytest.approx(top_at(15), rel=1e-6)
    space.dialogs.to_save.append(tmp_path / "basis.xlsx")
    click(norway, "Export all tables…")
    cases = list(openpyxl.load_workbook(tmp_path / "basis.xlsx")["Load cases"].values)
    assert cases[0][-2:] == ("Wind speed (m/s)", "Wind height (m)") and cases[1][-2:] == (11, 10)
    project_actions.add_check(space)
    choose(norway, norway.sidebar.check_settings.panel, formula="U + 0*Hs*Tp", capacity="30")
    wind = stats.weibull_min.isf(1 / (25 * 8766), 2.029, 0, 9.409)
    assert f"25-year response {wind:.1f}" in shown_text(norway)
    text = report_text(norway, tmp_path)
    for part in ("Severe sea state", "no claim to comply", "lower bound", f"response {wind:.1f}"):
        assert part in text
    assert not space.dialogs.errors


def test_sites_of_two_and_three_variables_share_a_project(norway, tmp_path, capsys):
    project_actions.add_site(norway.workspace, library()["north-atlantic"])
    for page in ("compare", "plot"):
        norway.show_tab("Contours", page)
        settle(norway)
    assert "has other variables or units" in norway.tab.view.answer.warnings.text()
    exports.all_contours(norway.workspace)
    assert "different variables" in norway.workspace.dialogs.errors.pop()
    write_project(tmp_path / "both.seacontour", norway.document.project)
    assert not run_command(
        ["run", str(tmp_path / "both.seacontour"), "-o", str(tmp_path), "--no-report"]
    )
    assert len(list(tmp_path.glob("*design*basis.xlsx"))) == 2


def test_a_record_is_fitted_in_three_variables_and_in_two_again(window):
    record = synthetic_record(2)
    add_record(window, record)
    window.document.update("hide", window.document.site.contours[-1].id, shown=False)
    choose(window, window.sidebar.study_bar.grids[2], count="storms")
    form = window.sidebar.site_panel.fit.form
    y, x, wind = (each.column for each in record.series)
    choose(window, form, variables=(wind, y, x))
    assert window.document.site.site.dimension == 3
    assert window.document.contour.spec.level.count == "storms"
    assert {"95% band", "IFORM, 50 years by storms"} < set(legend(window.tab.view.slice))
    assert legend(window.tab.view.slice)[0].startswith("Record, U within")
    assert len(window.show_tab("Model").view.plots.plots) == 3
    settle(window)
    assert len(window.tab.view.quantiles.table.rows) > 3
    choose(window, form, variables=())
    assert window.document.site.site.dimension == 2
    assert window.document.contour.spec.level.count == "storms"
