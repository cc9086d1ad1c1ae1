import csv
import json
import subprocess
import xml.etree.ElementTree as ET
from shutil import which

import numpy as np
import pytest
from PySide6.QtCore import QLocale, Qt
from PySide6.QtGui import QGuiApplication, QImage
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QLabel

from app import exports, project_actions
from app.main import main
from app.project_files import EXAMPLES
from core.contours.compute import compute_contour
from core.contours.contour import Contour
from core.contours.methods import METHODS, Method
from core.contours.spec import ContourSpec
from core.files.project_file import read_project, write_project
from core.frozen import replace
from tests.driver import add_site, click, settle, spin, wait_until
from tests.sites import SHETLAND, WIND_AND_SWELL
from ui.plotting.figure import Area, Line, Marks


@pytest.fixture
def shetland(window):
    add_site(window, SHETLAND)
    settle(window)
    return window


def lines(window):
    items = window.current_plot().figure.items
    return {item.label: item for item in items if isinstance(item, Line) and "year" in item.label}


def marginal(window, name):
    return window.sidebar.site_panel.distributions[0].grid.fields[name]


def rows_of(path, **dialect):
    return list(csv.reader(path.read_text("utf-8-sig").splitlines(), **dialect))


def export(window, action, path, *arguments):
    window.workspace.dialogs.to_save.append(path)
    action(window.workspace, *arguments)
    settle(window)
    return path


def test_pick_tick_edit_save_and_export(shetland, tmp_path):
    window = shetland
    window.sidebar.study_bar.years.enter("1, 10, 25")
    settle(window)
    assert len(lines(window)) == 5
    assert lines(window)["IFORM, 25 years"].y.max() == pytest.approx(15.50555, abs=1e-4)

    marginal(window, "scale").enter("2,5")
    settle(window)
    expected = 0.701 + 2.5 * np.log(73050) ** (1 / 1.285)
    assert lines(window)["Convex, 25 years"].y.max() == pytest.approx(expected)

    window.workspace.dialogs.to_save.append(tmp_path / "a.seacontour")
    assert window.files.save()
    assert read_project(tmp_path / "a.seacontour") == window.document.project
    header, *rows = rows_of(export(window, exports.all_contours, tmp_path / "all.csv"))
    assert header[:2] == ["wave period (s)", "significant wave height (m)"]
    assert len(rows) == 5 * 360


def test_csv_layouts(shetland, tmp_path):
    points = compute_contour(SHETLAND, ContourSpec()).points
    for number, (separator, order) in enumerate([(",", 1), (";", 1), (";", -1)]):
        shetland.workspace.dialogs.file_type = number
        rows = rows_of(
            export(shetland, exports.one_contour, tmp_path / "c.csv"), delimiter=separator
        )
        assert ("," in rows[1][0]) == (number == 1)
        found = [[float(cell.replace(",", ".")) for cell in row[::order]] for row in rows[1:]]
        assert np.array_equal(found, points)


def test_only_what_an_edit_touches_is_recomputed(shetland):
    def results():
        settle(shetland)
        return [line.contour.value for line in shetland.tab._lines]

    before = results()
    shetland.sidebar.site_panel.general.fields["name"].enter("Renamed")
    assert results() == before
    shetland.document.select(shetland.document.site.contours[2].id)
    shetland.sidebar.contour_panel.options.fields["inflation"].enter("1.1")
    assert [a is b for a, b in zip(results(), before, strict=True)] == [True, True, False]
    shetland.document.undo_stack.undo()
    assert results() == before


@pytest.mark.parametrize(
    ("which", "key", "text", "message"),
    [
        (0, "shape", "-1", "above 0"),
        (0, "scale", "abc", "not a number"),
        (1, "sigma.0", "-0.03", "must be a number above 0 for Hs from"),
    ],
)
def test_a_bad_value_is_refused_beside_its_field(shetland, which, key, text, message):
    before, grid = shetland.document.project, shetland.sidebar.site_panel.distributions[which].grid
    grid.fields[key].enter(text)
    settle(shetland)
    assert grid.errors[key].isVisible()
    assert message in grid.errors[key].text()
    assert shetland.document.project is before
    QTest.keyClick(grid.fields[key], Qt.Key.Key_Escape)
    assert not grid.errors[key].isVisible()


def test_weights_are_taken_once_they_add_up(window):
    add_site(window, WIND_AND_SWELL)
    panel = window.sidebar.site_panel.mixture
    panel.weights.fields["0"].enter("0.7")
    assert "add up to 1, not 1.1" in panel.weights.errors["0"].text()
    assert window.document.site.site.weights == (0.6, 0.4)
    panel.weights.fields["1"].enter("0.3")
    assert window.document.site.site.weights == (0.7, 0.3)
    assert not panel.weights.errors["0"].text()
    panel.add.click()
    assert window.document.site.site.weights == (0.35, 0.3, 0.35)
    panel.remove.click()
    assert sum(window.document.site.site.weights) == pytest.approx(1)


def test_typing_in_a_norwegian_locale_is_saved_without_leaving_the_field(shetland, tmp_path):
    field = marginal(shetland, "scale")
    field.setLocale(QLocale("nb_NO"))
    field.setFocus()
    field.selectAll()
    QTest.keyClicks(field, "2.776")
    shetland.workspace.dialogs.to_save.append(tmp_path / "a.seacontour")
    QTest.keyClick(field, Qt.Key.Key_S, Qt.KeyboardModifier.ControlModifier)
    saved = read_project(tmp_path / "a.seacontour").sites[0].site
    assert saved.components[0].marginal.parameters["scale"] == 2.776


def test_a_cancelled_result_is_marked_and_not_exported(shetland, tmp_path):
    shetland.document.select(shetland.document.site.contours[1].id)
    options = shetland.sidebar.contour_panel.options
    options.fields["solver"].enter("monte-carlo")
    options.fields["samples"].enter("2e6")
    wait_until(shetland.frame.cancel.isVisible)
    shetland.frame.cancel.click()
    settle(shetland)
    assert shetland.tab.view.plot.figure.stale
    assert shetland.frame.resume.isVisible()
    export(shetland, exports.one_contour, tmp_path / "c.csv")
    export(shetland, exports.plot_file, tmp_path / "c.png", shetland.current_plot())
    assert ["out of date" in text for text in shetland.workspace.dialogs.errors] == [True, True]
    assert not list(tmp_path.glob("c.*"))
    options.fields["samples"].enter("1e4")
    settle(shetland)
    assert not shetland.tab.view.plot.figure.stale


def test_the_plot_exports(shetland, tmp_path):
    shetland.sidebar.site_panel.general.fields["name"].enter("<b>x</b> & Hs<5")
    settle(shetland)
    plot = shetland.current_plot()
    png, svg, pdf = (
        export(shetland, exports.plot_file, tmp_path / f"p.{kind}", plot)
        for kind in ("png", "svg", "pdf")
    )
    assert QImage(str(png)).width() > 2000
    assert "<b>x</b> & Hs<5" in "".join(ET.parse(svg).getroot().itertext())
    assert pdf.read_bytes().startswith(b"%PDF")
    if which("pdftotext"):
        assert "Buffered, 25 years" in subprocess.check_output(["pdftotext", pdf, "-"], text=True)
    title = next(each for each in plot.findChildren(QLabel) if each.text() == "<b>x</b> & Hs<5")
    assert title.textFormat() == Qt.TextFormat.PlainText
    exports.copy_plot(shetland.workspace, plot)
    settle(shetland)
    assert not QGuiApplication.clipboard().image().isNull()


@pytest.mark.parametrize("name", ["=SUM(A1)", "../x"])
def test_a_name_stays_text(window, tmp_path, name):
    add_site(window, replace(SHETLAND, name=name))
    settle(window)
    rows = rows_of(export(window, exports.all_contours, tmp_path / "all.csv"))
    assert rows[1][4] == {"=SUM(A1)": "'=SUM(A1)", "../x": "../x"}[name]
    exports.one_contour(window.workspace)
    assert window.workspace.dialogs.stems[-1] in ("SUM-A1-IFORM-25-years", "x-IFORM-25-years")


def test_adjust_and_point(shetland, tmp_path):
    view = shetland.tab.view
    assert "2.8 to 3.0 times" in view.verdict.text()
    view.buttons["adjust"].click()
    shetland.sidebar.contour_panel.entry.fields["criterion"].enter("concave")
    settle(shetland)
    assert "P-factor 2.89" in view.adjusted.text()
    assert {"IFORM, 25 years", "IFORM, 25 years, adjusted"} <= set(lines(shetland))
    forms = {
        tuple(row[-2:]) for row in rows_of(export(shetland, exports.curves, tmp_path / "c.csv"))
    }
    assert len(forms) == 1 + 2 * 4

    shetland.sidebar.contour_panel.entry.fields["adjust"].enter(False)
    shetland.sidebar.contour_panel.evaluation.fields["solver"].enter("monte-carlo")
    shetland.sidebar.contour_panel.evaluation.fields["samples"].enter("20000")
    settle(shetland)
    view.curve.hovered.emit(85.0, 4e-5)
    evaluation, form, number = shetland.tab.pointer.marked
    region, simulated = view.plot._overlay[:2]
    assert view.plot.as_shown().items == view.plot.figure.items
    assert isinstance(region, Area)
    assert isinstance(simulated, Marks)
    assert len(simulated.x) > 50
    view.curve.left.emit()
    view.form.enter(form)
    view.plot.hovered.emit(*getattr(evaluation, form).lookouts.points[number])
    assert shetland.tab.pointer.marked == (evaluation, form, number)


def test_a_pasted_contour_without_headings_asks_which_column_is_which(shetland):
    QGuiApplication.clipboard().setText("0.5\t2\n0.5\t22\n16\t22\n16\t2\n")
    shetland.workspace.dialogs.answers.append("Hs is first")
    project_actions.paste_contour(shetland.workspace)
    settle(shetland)
    click(shetland, "Make it 25 years")
    assert lines(shetland)["Pasted, 25 years"].x.max() == 22
    assert "Area: 310" in shetland.tab.view.largest.text()


def test_site_files_go_out_and_in(shetland, tmp_path):
    path = export(shetland, exports.site_file, tmp_path / "site.json")
    shetland.open_paths([path])
    settle(shetland)
    assert shetland.document.site.site == replace(SHETLAND, name=f"{SHETLAND.name} (2)")
    damaged = json.loads(path.read_text())
    damaged["components"][0]["distributions"][0]["shape"] = 0
    path.write_text(json.dumps(damaged))
    before = shetland.document.project
    shetland.open_paths([path])
    settle(shetland)
    assert "components[0].distributions[0]: shape must be" in shetland.workspace.dialogs.errors[0]
    assert shetland.document.project is before


def test_compare_sorts_marks_and_opens(shetland):
    tab = shetland.show_tab("Contours", "compare").compare
    settle(shetland)
    view = tab.view.table
    view.sortByColumn(view.table.headings.index("Largest T (s)"), Qt.SortOrder.DescendingOrder)
    marks = view.table.headings.index("Smallest that meets target")
    assert view.table.rows[-1][1] == "Convex"
    assert [row[1] for row in view.table.rows if "as drawn" in row[marks]] == ["Convex"]
    smallest = min(view.table.rows, key=lambda row: row[marks - 1])
    assert "adjusted" in smallest[marks]
    view.activated.emit(view.model().index([r[1] for r in view.table.rows].index("Iso-density"), 0))
    spin()
    assert shetland.tab.page == "plot"
    assert shetland.document.selected.spec.method == "iso-density"


@pytest.mark.parametrize("name", EXAMPLES)
def test_the_examples_draw(window, name):
    window.files.open_example(name)
    window.show_tab("Contours")
    settle(window)
    assert len(lines(window)) == len(window.document.site.contours) >= 3
    assert not window.files.modified


def test_a_new_method_is_one_table_entry(request, monkeypatch, tmp_path, capsys):
    def box(site, spec, probability, progress):
        return Contour((np.array([[1.0, 0], [30, 0], [30, 20], [1, 20]]),))

    monkeypatch.setitem(METHODS, "box", Method("Box", "A rectangle.", "This test", box))
    window = request.getfixturevalue("shetland")
    window.tab.view.methods.boxes["box"].click()
    settle(window)
    assert lines(window)["Box, 25 years"].y.max() == 20
    write_project(tmp_path / "p.seacontour", window.document.project)
    assert main(["run", str(tmp_path / "p.seacontour"), "-o", str(tmp_path)]) == 0
    assert "Box-25-years.csv" in capsys.readouterr().out
    assert main(["contour", "north-atlantic", "--method", "box", "--years", "1"]) == 0
