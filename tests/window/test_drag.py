"""Dragging a parameter: one step to undo, and a coarse preview that cannot get out."""

import dataclasses
import threading
import time

import numpy as np
import pytest
from PySide6.QtCore import QEvent, QPoint, QPointF, Qt
from PySide6.QtGui import QGuiApplication, QKeyEvent, QWheelEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QLabel

from app import exports
from core.contours.methods import METHODS
from core.evaluation.evaluate import evaluate
from tests.driver import add_site, settle, spin, wait_until
from tests.sites import SHETLAND
from ui.report.blocks import Picture
from ui.widgets import fields
from ui.widgets.table import TableView

LEFT, PLAIN = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier


@pytest.fixture
def field(window):
    add_site(window, SHETLAND)
    settle(window)
    return window.sidebar.site_panel.distributions[0].grid.fields["scale"]


@pytest.fixture
def gate(field, monkeypatch):
    """Full IFORM contours, and all that queue behind them, wait until it is set."""
    opened, method = threading.Event(), METHODS["iform"]

    def draw(site, spec, probability, progress):
        while spec.points == 360 and not opened.wait(0.002):
            progress(0)
        return method.draw(site, spec, probability, progress)

    monkeypatch.setitem(METHODS, "iform", dataclasses.replace(method, draw=draw))
    yield opened
    opened.set()


def with_mouse(field, places=(15, 30), between=spin):
    label = next(each for each in field.parent().findChildren(QLabel) if each.buddy() is field)
    QTest.mousePress(label, LEFT, pos=QPoint(5, 5))
    for place in places:
        QTest.mouseMove(label, QPoint(5 + place, 5))
        between()
    QTest.mouseRelease(label, LEFT, pos=QPoint(5 + places[-1], 5))


def with_held_key(field):
    for repeat in (False, *[True] * 9):
        event = QKeyEvent(QEvent.Type.KeyPress, Qt.Key.Key_Up, PLAIN, "", repeat)
        QApplication.sendEvent(field, event)


def with_wheel(field):
    field.setFocus()
    at, still, phase = QPointF(5, 5), Qt.MouseButton.NoButton, Qt.ScrollPhase.NoScrollPhase
    for _ in range(10):
        field.wheelEvent(QWheelEvent(at, at, QPoint(), QPoint(0, 120), still, PLAIN, phase, False))


def outlines(figure):
    return [item for item in figure.legend if "years" in item.label]


def previewed(window, scale):
    """Wait for coarse contours whose IFORM reaches this Weibull scale's return value."""
    plot, top = window.tab.view.plot, 0.701 + scale * np.log(73050) ** (1 / 1.285)
    wait_until(
        lambda: plot.figure.coarse and outlines(plot.figure)[0].y.max() == pytest.approx(top)
    )
    return plot


@pytest.mark.parametrize("drag", [with_mouse, with_held_key, with_wheel])
def test_a_drag_is_previewed_and_is_one_step(window, field, gate, monkeypatch, drag):
    # A held key and the mouse are one drag however slow; only the wheel depends on the pace.
    monkeypatch.setattr(fields, "_DRAG_PAUSE_SECONDS", 60 if drag is with_wheel else 0)
    before = window.document.project
    drag(field)
    assert field.value == 2.359
    plot = previewed(window, 2.359)
    assert all(len(line.x) < 100 for line in outlines(plot.view.figure))
    assert "Coarse preview" in [
        e.text().strip() for e in plot.findChildren(QLabel) if e.isVisible()
    ]
    gate.set()
    settle(window)
    assert not plot.figure.stale
    assert not plot.figure.coarse
    assert [len(line.x) for line in outlines(plot.view.figure)] == [361] * 3
    window.document.undo_stack.undo()
    assert window.document.project == before


def test_each_drag_and_each_typed_value_is_a_step_of_its_own(window, field):
    stack = window.document.undo_stack
    steps = stack.count()
    with_mouse(field, between=lambda: (time.sleep(0.5), settle(window)))
    with_mouse(field)
    field.enter("2")
    field.enter("3")
    assert stack.count() == steps + 4
    with_mouse(field, (30, 0))
    assert (stack.count(), field.value) == (steps + 4, 3)


def test_pictures_keep_coming_while_the_mouse_moves(window, field, gate):
    plot, seen, scales = window.tab.view.plot, set(), iter(range(1, 100_000))

    def moved_until_three_are_seen():
        field.drag(seen, 2.259, next(scales) / 1000)
        seen.update([outlines(plot.figure)[0]] * plot.figure.coarse)
        return len(seen) >= 3

    wait_until(moved_until_three_are_seen)


def test_the_coarse_contour_cannot_get_out(window, field, gate, tmp_path, monkeypatch):
    evaluated, reported = [], []

    def spy(site, contour, *more):
        evaluated.append(len(contour.points))
        return evaluate(site, contour, *more)

    monkeypatch.setattr("core.results.drawings.evaluate", spy)
    monkeypatch.setattr("ui.report.pdf.render_pdf", lambda found, _: reported.append(found) or b"")
    space, dialogs, view = window.workspace, window.workspace.dialogs, window.tab.view
    with_mouse(field)
    plot = previewed(window, 2.359)
    QGuiApplication.clipboard().setText("untouched")
    dialogs.to_save = [tmp_path / "report.pdf"]
    for export in (exports.one_contour, exports.all_contours, exports.curves):
        export(space)
    for export in (exports.plot_file, exports.copy_plot):
        export(space, plot)
    tables = [each for each in view.findChildren(TableView) if each.table.rows]
    for table in tables:
        table.copy()
        exports.table_file(space, table)
    assert ["out of date" in text for text in dialogs.errors] == [True] * (5 + len(tables))
    assert QGuiApplication.clipboard().text() == "untouched"
    assert not dialogs.stems
    assert len(view.points.table.rows) == 360
    assert "15.51 m" in view.largest.text(), "the last full result, greyed"

    exports.report(space)
    window.show_tab("Sea states")
    spin()
    assert not window.tab.view.export.isEnabled()
    window.show_tab("Contours")
    gate.set()
    settle(window)
    assert evaluated == [360] * 6, "three for the window, and three for the report"
    pictures = [each.figure for each in reported[0].blocks if isinstance(each, Picture)]
    drawn = {len(item.x) for item in pictures[0].items if item.label.endswith("25 years")}
    assert len(drawn) == 1 and drawn.pop() > 360
