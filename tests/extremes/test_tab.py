import numpy as np
import pandas as pd
import pytest
from PySide6.QtCore import QEvent, QPointF, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QPushButton

from core.extremes.site import ExtremesSite
from core.files.project_file import read_project, write_project
from core.files.site_file import read_site
from core.project import edits
from core.records.reading import ReadOptions, read_record
from tests.driver import settle, spin
from ui.extremes.view import ANGLES, CONTOURS, DEPENDENCE, STORMS, TABLES, TAILS
from ui.plotting.figure import Area, Line, Rule


def opened(window, record):
    document = window.document
    document.edit("import", edits.with_record(document.project, record), document.project.next_id)
    return window.show_tab("Extremes")


@pytest.fixture
def tab(window, time_series):
    tab = opened(window, time_series)
    window.refresh()
    tab.panel.contours.fields["bootstrap"].enter("4")
    settle(window)
    return tab


def show(window, page):
    view = window.tab.view
    view.pages.setCurrentIndex(page)
    settle(window)
    return view.plots[page].plots if page in view.plots else ()


def rule_of(plot):
    return next(item for item in plot.figure.items if isinstance(item, Rule) and item.handle)


def drag(window, plot, value):
    """Move the plot's rule with the mouse."""
    rule, box, view = rule_of(plot), plot.view.getViewBox(), plot.view
    middle = np.mean(box.viewRange(), axis=1)

    def pixel(at):
        point = QPointF(at, middle[1]) if rule.vertical else QPointF(middle[0], at)
        return view.mapFromScene(box.mapViewToScene(point))

    def move(at):
        QTest.qWait(30)
        QTest.mouseMove(view.viewport(), pixel(at))

    move(rule.value)
    QTest.mousePress(view.viewport(), Qt.MouseButton.LeftButton, pos=pixel(rule.value))
    for step in np.linspace(rule.value, value, 4)[1:]:
        move(step)
    QTest.mouseRelease(view.viewport(), Qt.MouseButton.LeftButton, pos=pixel(value))
    settle(window)


def test_an_empty_tab_says_what_to_do(window):
    tab = window.show_tab("Extremes")
    settle(window)
    page = tab.view.stack.currentWidget()
    assert "Import a record…" in [each.text() for each in page.findChildren(QPushButton)]
    assert not tab.actions.add.isEnabled()


def test_the_hindcast_gives_three_banded_contours_on_defaults(window, real_data):
    record = read_record([real_data / "hindcast" / "ecsades_ww3_ts.csv"], ReadOptions())
    tab = opened(window, record)
    items = show(window, CONTOURS)[0].figure.items
    labels = [item.label for item in items if isinstance(item, Line) and "C4" in item.label]
    assert [label.split(", ")[-1] for label in labels] == ["10 years", "100 years", "1000 years"]
    assert sum(isinstance(item, Area) and bool(item.rings) for item in items) == 3
    heights = [row[1] for row in tab.view.noses.table.rows]
    assert heights == sorted(heights) and heights[0] < record.y.values.array.max() < heights[2]
    assert all(low < height < high for _, height, _, _, low, high in tab.view.noses.table.rows)
    assert all(plot.figure.items for plot in show(window, ANGLES))


@pytest.mark.parametrize(
    ("page", "number", "value"),
    [(STORMS, 0, 5.0), (TAILS, 2, 6.5), (DEPENDENCE, 0, 7.0), (DEPENDENCE, 2, 0.85)],
)
def test_dragging_a_rule_refits_and_can_be_undone(window, tab, page, number, value):
    before = tab.view.noses.table.rows
    plot = show(window, page)[number]
    drag(window, plot, value)
    assert rule_of(plot).value == pytest.approx(value, rel=0.03)
    show(window, CONTOURS)
    assert tab.view.noses.table.rows != before
    window.document.undo_stack.undo()
    settle(window)
    assert tab.view.noses.table.rows == before


def test_a_failed_fit_says_why_and_leaves_the_tails_on_show(window, tab):
    tab.panel.model.fields["margin_quantile"].enter("0.999")
    assert not show(window, CONTOURS)[0].figure.items
    assert "lower the threshold" in tab.view.problem.text()
    assert not tab.actions.export.isEnabled()
    assert rule_of(show(window, TAILS)[0])


@pytest.mark.parametrize("fit_is", ["running", "finished", "collected"])
def test_cancelled_contours_are_marked_and_cannot_be_exported(window, tab, fit_is):
    tab.panel.storms.fields["gap_hours"].enter("48")
    window.refresh()
    if fit_is != "running":
        for worker in window.jobs._workers.values():
            worker.wait()
    if fit_is == "collected":
        QApplication.sendPostedEvents(window.jobs, QEvent.Type.MetaCall)
    window.frame.cancel.click()
    settle(window)
    assert tab.view.plots[CONTOURS].plots[0].figure.stale and tab.view.noses.stale
    assert not any(tab.actions.exports[name].isEnabled() for name in ("Contours", "Bands"))
    has_model = fit_is == "collected"
    assert (tab.actions.export.isEnabled(), tab.actions.add.isEnabled()) == (has_model, has_model)


def test_a_third_variable_reaches_the_axes_the_table_and_the_exports(window, tab, tmp_path):
    tab.panel.further.fields["U"].click()
    spin()
    tab.panel.axes.fields["x"].enter("U")
    assert show(window, CONTOURS)[0].figure.x_label.startswith("U")
    show(window, TABLES)
    assert [row[0] for row in tab.view.conditional.table.rows] == ["Tp", "U"] * 3
    for name, action in tab.actions.exports.items():
        window.workspace.dialogs.to_save.append(tmp_path / name)
        action.trigger()
        settle(window)
    site = read_site(tmp_path / "Site file")
    storms = pd.read_csv(tmp_path / "Simulated storms")
    assert storms.shape == (round(1000 * site.storms_per_year), 3)
    assert len(pd.read_csv(tmp_path / "Storm peaks")) == site.storms
    assert set(pd.read_csv(tmp_path / "Contours")["shape"]) == {"open"}
    assert len(pd.read_csv(tmp_path / "Bands")) == 3 * 181
    assert "U given Hs, Gumbel" in set(pd.read_csv(tmp_path / "Parameters")["Part"])


def test_the_model_joins_the_project_and_survives_saving(window, tab, tmp_path):
    tab.actions.add.click()
    settle(window)
    entry = window.document.site
    assert window.tab_title == "Contours" and isinstance(entry.site, ExtremesSite)
    assert [each.spec.level.years for each in entry.contours] == [10, 100, 1000]
    write_project(tmp_path / "storms.seacontour", window.document.project)
    assert read_project(tmp_path / "storms.seacontour") == window.document.project
