import csv

import pytest
from PySide6.QtGui import QGuiApplication

from core.files.project_file import decode_project, encode_project
from tests.driver import add_site, choose, click, settle

ROLL = "2*Hs/(1+0.007*(T-30)^2)"


def opened(window, site, title):
    add_site(window, site, ["iform"])
    tab = window.show_tab(title)
    settle(window)
    return tab


def enter(window, **values):
    choose(window, window.sidebar.check_settings.panel, **values)


def exported(window, path, action):
    window.workspace.dialogs.to_save.append(path)
    action()
    settle(window)
    return list(csv.reader(path.read_text().splitlines()))


def test_sea_states_are_picked_typed_removed_and_exported(window, shetland, tmp_path):
    tab = opened(window, shetland, "Sea states")
    view = tab.view
    view.choice.fields["rule"].enter("at-x")
    view.lists.fields["at_x"].enter("10; 12,5")
    settle(window)
    assert [row[1] for row in view.points.table.rows] == [10, 12.5]

    tab.pick(12.0, 3.0)
    assert window.document.contour.sea_states.rule == "at-x"
    tab.pick(16.8, 15.7)
    settle(window)
    assert view.points.table.rows[2][1:3] == pytest.approx((16.8, 15.5), abs=0.1)
    tab.pick(*view.points.table.rows[0][1:3])
    settle(window)
    model = view.points.model()
    model.setData(model.index(0, 2), "high")
    assert "not a number" in view.refusal.text()
    model.setData(model.index(0, 2), "12,9")
    view.limit.fields["steepness"].enter("tp")
    settle(window)
    assert "do not lie on the contour: 1 of 2" in view.answer.warnings.text()

    heading, first, _ = exported(window, tmp_path / "states.csv", view.export.click)
    assert heading[:2] == ["wave period (s)", "significant wave height (m)"]
    assert (first[:3], first[4]) == (["12.5", "12.9", "no"], "yes")
    assert first[-2:] == ["25 years", "IFORM, 25 years"]
    view.points.selectRow(0)
    view.remove.click()
    assert len(window.document.contour.sea_states.points) == 1
    window.document.undo_stack.undo()
    assert len(window.document.contour.sea_states.points) == 2
    assert decode_project(encode_project(window.document.project)) == window.document.project


def test_a_check_follows_its_inputs(window, shetland, tmp_path):
    tab = opened(window, shetland, "Design check")
    view = tab.view
    click(window, "A formula or a table")
    fields = window.sidebar.check_settings.panel.fields
    enter(window, formula="2*Hz")
    assert fields["formula"].selectedText() == "Hz"
    assert "unknown symbol" in view.verdict.text()
    enter(window, formula=ROLL, capacity="14")
    assert view.verdict.text().startswith("Does not meet the target")
    *_, largest, factor = view.along.table.rows[0]
    assert largest == pytest.approx(14.23, abs=0.005) and factor > 1
    view.export.menu().aboutToShow.emit()
    entry = next(each for each in view.export.menu().actions() if each.text() == "Design check…")
    rows = exported(window, tmp_path / "check.csv", entry.trigger)
    assert [float(row[1]) for row in rows[1:3]] == pytest.approx([1.673e-5, 4.633e-5], rel=1e-3)

    fields["capacity"].enter("16")
    with window.jobs.refreshing():
        tab.refresh()
    assert view.plots["seas"].figure.stale
    assert not view.export.isEnabled()
    settle(window)
    assert "buffered criterion too" in view.verdict.text()
    enter(window, formula="sqrt(Hs-5)")
    assert "no number" in view.verdict.text()
    assert not (view.returns.isVisible() or view.results.isVisible() or tab.exports())


def test_a_table_is_pasted_and_swapped(window, shetland):
    tab = opened(window, shetland, "Design check")
    click(window, "A formula or a table")
    enter(window, source="table", capacity="10")
    QGuiApplication.clipboard().setText("hello")
    click(window, "Paste")
    assert window.workspace.dialogs.errors
    QGuiApplication.clipboard().setText("\t0\t12\n0\t0\t12\n40\t0\t12")
    click(window, "Paste")
    click(window, "Swap axes")
    beyond = shetland.components[0].marginal.at().survival(10.0)
    assert tab.view.results.table.rows[0][1] == pytest.approx(beyond, rel=1e-4)
    assert "Hs above 12 m" in tab.view.answer.warnings.text()
