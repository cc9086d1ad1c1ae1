"""A model of storm peaks in the window."""

import re

import numpy as np
import pandas as pd
import pytest
from PySide6.QtCore import QEvent, QPointF, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from app import exports
from core.extremes.site import ExtremesSite
from core.files.project_file import read_project, write_project
from core.files.site_file import read_site
from core.frozen import replace
from core.records.reading import read_record
from tests.driver import add_record, choose, legend, settle
from ui.plotting.figure import Rule


def opened(window, record, refits=4):
    add_record(window, replace(record, name="Buoy"), refits)
    choose(window, window.sidebar.site_panel.fit.form, model="storms")
    return show(window, "overview")


def show(window, page):
    pages = window.show_tab("Model", page).storms
    settle(window)
    return pages


@pytest.fixture
def pages(window, time_series):
    return opened(window, time_series)


@pytest.fixture
def panel(window, pages):
    return window.sidebar.site_panel.fit.storms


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


def test_the_contours_follow_the_kind_of_model_and_back(window, pages):
    def shown():
        return [each.label for each in window.document.site.contours if each.shown]

    assert isinstance(window.document.site.site, ExtremesSite)
    assert shown() == ["Convex, 50 years", "C4, 1 year", "C4, 10 years", "C4, 50 years"]
    view = window.show_tab("Contours").view
    view.beneath.setCurrentWidget(view.by_angle)
    settle(window)
    assert {"Storm peaks", "95% band"} <= set(legend(view.plot))
    assert all(plot.figure.items for plot in view.angles)
    choose(window, window.sidebar.site_panel.fit.form, model="auto")
    assert shown() == ["IFORM, 1 year", "IFORM, 10 years", "IFORM, 50 years", "Convex, 50 years"]


def test_a_threshold_that_lowers_the_answer_raises_doubt(window, real_data):
    """This buoy measured 11.8 m in the years after the record."""
    pages = opened(window, read_record([real_data / "benchmark" / "A.txt"]))
    window.sidebar.study_bar.years.enter("100")
    settle(window)
    plot = pages.view.answers.plots[0]
    drag(window, plot, 3.4)
    assert re.match(r"100-year Hs 7\.\d+ m", pages.view.answer.headline.text())
    curve = next(item for item in plot.figure.items if item.label == "100-year Hs")
    assert curve.y.min() < 7.6 and curve.y.max() > 11
    for title in ("Model", "Contours", "Sea states", "Design basis"):
        tab = window.show_tab(title)
        settle(window)
        first = getattr(tab, "storms", tab).view.answer.warnings.shown[0].notice
        assert (first.tone, "moves with the tail's threshold" in first.text()) == ("alert", True)


@pytest.mark.parametrize(
    ("page", "plots", "number", "value"),
    [
        ("overview", "storms", 0, 5.0),
        ("overview", "answers", 0, 6.5),
        ("tails", "tails", 2, 6.5),
        ("dependence", "dependence", 0, 7.0),
        ("dependence", "dependence", 2, 0.85),
    ],
)
def test_dragging_a_rule_refits_and_can_be_undone(window, pages, page, plots, number, value):
    before = window.document.site.site
    plot = getattr(show(window, page).view, plots).plots[number]
    drag(window, plot, value)
    assert rule_of(plot).value == pytest.approx(value, rel=0.03)
    assert window.document.site.site.parameter_table() != before.parameter_table()
    window.document.undo_stack.undo()
    settle(window)
    assert window.document.site.site == before


def test_a_failed_fit_says_why_and_leaves_the_tails_on_show(window, pages, panel):
    choose(window, panel.model, margin_quantile="0.999")
    assert "lower the threshold" in pages.view.error.text()
    assert not pages.export.isEnabled()
    assert rule_of(show(window, "tails").view.tails.plots[0])


@pytest.mark.parametrize("fit_is", ["running", "finished", "collected"])
def test_cancelled_contours_are_marked_and_cannot_be_exported(window, pages, panel, fit_is):
    view = window.show_tab("Contours").view
    settle(window)
    panel.storms.fields["gap_hours"].enter("48")
    window.refresh()
    if fit_is != "running":
        for worker in window.jobs._workers.values():
            worker.wait()
    if fit_is == "collected":
        QApplication.sendPostedEvents(window.jobs, QEvent.Type.MetaCall)
    window.frame.cancel.click()
    settle(window)
    assert view.plot.figure.stale
    for export in (exports.one_contour, exports.band, exports.design_sea_states):
        export(window.workspace)
    assert ["out of date" in text for text in window.workspace.dialogs.errors] == [True] * 3


def test_a_third_variable_reaches_the_axes_the_table_and_the_exports(
    window, pages, panel, tmp_path
):
    panel.further.fields["U"].click()
    choose(window, panel.axes, x="U")
    show(window, "parameters")
    assert [row[0] for row in pages.view.conditional.table.rows] == ["Tp", "U"] * 3
    assert "U given Hs, Gumbel" in [row[0] for row in pages.view.parameters.table.rows]
    window.show_tab("Contours")
    settle(window)
    assert window.tab.view.plot.figure.x_label.startswith("U")
    ways = {name: action.trigger for name, action in pages.exports.items()}
    for export in (exports.site_file, exports.band, exports.all_contours):
        ways[export.__name__] = lambda export=export: export(window.workspace)
    for name, way in ways.items():
        window.workspace.dialogs.to_save.append(tmp_path / name)
        way()
        settle(window)
    site = read_site(tmp_path / "site_file")
    storms = pd.read_csv(tmp_path / "Simulated storms")
    assert storms.shape == (round(1000 * site.storms_per_year), 3)
    assert len(pd.read_csv(tmp_path / "Storm peaks")) == site.storms
    assert set(pd.read_csv(tmp_path / "all_contours")["shape"]) == {"open", "closed"}
    assert len(pd.read_csv(tmp_path / "band")) == 181
    write_project(tmp_path / "storms.seacontour", window.document.project)
    assert read_project(tmp_path / "storms.seacontour") == window.document.project
