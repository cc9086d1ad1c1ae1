import json

import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtTest import QTest

from app.record_import import RecordImport
from tests.driver import spin, wait_until
from tests.records.synthetic import Sea, csv

TEXT = (
    "time,<b>V</b>,Hs,Tp\n01/02/2024 00:00,9,1,5\n01/02/2024 03:00,8,2,6\n01/02/2024 06:00,7,3,7\n"
)


@pytest.fixture
def importer(window):
    return RecordImport.of(window.workspace)


def shown(importer):
    wait_until(lambda: not importer.jobs.busy)
    return importer.dialog


def records(importer):
    return [entry.record for entry in importer.workspace.document.project.records]


def test_a_file_is_previewed_changed_and_imported(importer, tmp_path):
    path = tmp_path / "buoy.csv"
    path.write_text(TEXT)
    importer.workspace.dialogs.to_open = [path]
    importer.choose_files()
    dialog = shown(importer)
    fields = dialog.panel.fields
    assert "choose the date order" in dialog.problem.text()
    assert not dialog.import_button.isEnabled()
    fields["date_order"].enter("dmy")
    shown(importer)
    assert dialog.table.table.headings == ("time", "<b>V</b>", "y: Hs", "x: Tp")
    assert ("Sea-state duration", "3 h") in dialog.report.facts
    fields["y"].enter("Tp")
    shown(importer).panel.extra.item(0).setCheckState(Qt.CheckState.Checked)
    shown(importer).import_button.click()
    (record,) = records(importer)
    assert [one.column for one in record.series] == ["Tp", "Hs", "<b>V</b>"]
    assert importer.dialog is None
    importer.workspace.document.undo_stack.undo()
    assert not records(importer)


def test_pasted_cells_without_times_ask_for_the_duration(importer):
    QGuiApplication.clipboard().setText("Hs\tTp\n1,5\t7\n2,5\t8\n")
    importer.paste()
    dialog = shown(importer)
    dialog.import_button.click()
    assert not records(importer)
    assert "Enter the sea-state duration" in dialog.problem.text()
    duration = dialog.panel.fields["state_hours"]
    duration.enter("soon")
    dialog.import_button.click()
    assert importer.dialog is dialog
    duration.enter("0,5")
    dialog.import_button.click()  # While it is still being read with the new duration.
    shown(importer)
    assert [record.state_hours for record in records(importer)] == [0.5]


def test_enter_in_a_field_applies_it_without_importing(importer):
    QGuiApplication.clipboard().setText("Hs,Tp\n1,7\n2,8\n")
    importer.paste()
    dialog = shown(importer)
    dialog.activateWindow()
    spin()
    duration = dialog.panel.fields["state_hours"]
    QTest.keyClicks(duration, "6\r")
    assert ("Sea-state duration", "6 h") in shown(importer).report.facts
    QTest.keyClick(duration, Qt.Key.Key_Return)
    assert len(records(importer)) == 1


def test_a_changed_file_is_read_afresh(importer, tmp_path):
    path = tmp_path / "record.csv"
    for rows in (2, 3):
        path.write_text("Hs,Tp\n" + "1,5\n" * rows)
        importer.open_paths([path])
        assert shown(importer).report.record.states == rows


def test_closing_the_window_stops_the_reading(window, importer, tmp_path):
    path = tmp_path / "long.csv"
    path.write_text("Hs,Tp\n" + "1.5,5\n" * 500_000)
    importer.open_paths([path])
    assert window.jobs.busy
    assert not window.settled
    window.workspace.dialogs.answers = ["Quit"]
    window.frame.close()
    assert not importer.jobs.busy


def test_closing_the_dialog_or_cancelling_stops_the_reading(window, importer, tmp_path):
    path = tmp_path / "long.csv"
    path.write_text("Hs,Tp\n" + "1.5,5\n" * 500_000)
    for stop in (lambda: importer.dialog.reject(), window.cancel_jobs):
        importer.open_paths([path])
        stop()
        assert importer.dialog is None
        assert not window.jobs.exporting
        wait_until(lambda: window.settled)


def test_an_empty_clipboard_is_explained(importer):
    QGuiApplication.clipboard().setText(" ")
    importer.paste()
    assert "clipboard holds no text" in importer.workspace.dialogs.errors[0]


def opened(importer, tmp_path, text):
    (tmp_path / "buoy.csv").write_text(text)
    importer.open_paths([tmp_path / "buoy.csv"])
    return shown(importer)


def test_nothing_is_preselected_when_the_columns_are_unclear(importer, tmp_path):
    sea = Sea()
    dialog = opened(importer, tmp_path, csv("time,a,b,Tp", sea.times, sea.hs / 2, sea.hs, sea.tp))
    assert [dialog.panel.fields[role].currentIndex() for role in "yx"] == [-1, -1]
    assert not dialog.import_button.isEnabled()
    assert dialog.views.currentWidget() is dialog.table
    dialog.panel.fields["y"].enter("b")
    assert shown(importer).views.currentWidget() is dialog.series
    assert dialog.panel.fields["x"].value == "Tp"


def test_rows_are_picked_excluded_restored_and_undone(importer, tmp_path):
    sea = Sea()
    sea.hs[100] = 16
    dialog = opened(importer, tmp_path, csv("time,Hs,Tp", sea.times, sea.hs, sea.tp))
    series = dialog.series

    def rows():
        return shown(importer).report.record.states

    assert [item.label for item in series.plot.figure.legend] == ["Kept", "1 × a spike"]
    series.plot.clicked.emit(4.1, 15.5)
    assert series.first.text() == series.last.text() == "2021-01-05 04:00"
    series.restore.click()
    assert rows() == 400
    series.plot.dragged.emit("1", 5.0)
    series.exclude.click()
    assert rows() == 379
    dialog.activateWindow()
    spin()
    QTest.keyClick(series.plot, Qt.Key.Key_Z, Qt.KeyboardModifier.ControlModifier)
    wait_until(lambda: rows() == 400, 5)
    dialog.undo_button.click()
    assert (rows(), dialog.undo_button.isEnabled()) == (399, False)
    dialog.redo_button.click()
    series.first.setText("soon")
    series.exclude.click()
    assert "not a date" in series.error.text()
    shown(importer).import_button.click()
    assert records(importer)[0].y.values.array.max() == 16


def test_flags_are_ticked_and_months_weighted(importer, tmp_path):
    sea = Sea(2400, 6)
    storm = sea.hs > 4
    dialog = opened(
        importer, tmp_path, csv("time,Hs,Tp,Flag", sea.times, sea.hs, sea.tp, 2 * storm)
    )
    code = dialog.flags.list.topLevelItem(1)
    assert [code.text(n) for n in (0, 2, 3)] == ["Flag = 2", f"{storm.sum()}", f"{sea.hs.max():g}"]
    assert [dialog.coverage.table.item(row, 11).text() for row in range(3)] == ["50", "100", "–"]
    code.setCheckState(0, Qt.CheckState.Checked)
    shown(importer).coverage.weight.click()
    shown(importer).import_button.click()
    (record,) = records(importer)
    assert record.y.values.array.max() <= 4
    assert record.weights.array.max() > 1.9 * record.weights.array.min()


def test_a_dropped_json_record_is_not_taken_for_a_site(window, importer, tmp_path):
    sea, path = Sea(), tmp_path / "marine.json"
    columns = {"time": sea.written("%Y-%m-%dT%H:%M"), "hs": [*sea.hs], "tp": [*sea.tp]}
    path.write_text(json.dumps({"format": 2, "hourly": columns}))
    window.open_paths([path])
    shown(importer).import_button.click()
    assert sea.is_in(*records(importer))
