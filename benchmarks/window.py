"""The real window: its start, an edit, and how long it ever keeps the user waiting."""

import compileall
import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from functools import partial
from itertools import pairwise
from pathlib import Path

from app.project_files import EXAMPLES
from benchmarks.harness import ROOT, within
from core.files.project_file import read_project, write_project


def _observe(path):
    """Runs in a process of its own, started as the program is; prints what it saw."""
    from PySide6.QtCore import QEvent, QEventLoop, QObject, QPoint, Qt, QTimer
    from PySide6.QtTest import QTest
    from PySide6.QtWidgets import QApplication, QLabel

    from app import start
    from app.window import TABS

    def until(condition):
        while not condition():
            QApplication.processEvents(QEventLoop.ProcessEventsFlag.WaitForMoreEvents)

    class Watch(QObject):
        def __init__(self, plot):
            super().__init__()
            self.plot, self.painted, self.beats = plot, None, []
            self.pictures = []
            self.heart = QTimer(self, interval=5, timeout=lambda: self.beats.append(time.time()))
            self.heart.start()
            plot.view.viewport().installEventFilter(self)

        def eventFilter(self, watched, event):
            if event.type() == QEvent.Type.Paint:
                # The picture is there once this paint is over.
                QTimer.singleShot(0, partial(self.note, self.plot.view.figure))
            return False

        def note(self, figure):
            if figure is not self.painted and (figure.coarse or not figure.stale):
                self.pictures.append((time.time(), figure))
            self.painted = figure

        def drag(self, label, moves):
            """Move the mouse 125 times a second. The times to the first and the full picture."""
            self.pictures, at, times = [], QPoint(5, 5), []
            QTest.mousePress(label, Qt.MouseButton.LeftButton, pos=at)
            for move in moves:
                until(lambda: not times or time.time() > times[-1] + 0.008)
                times.append(time.time())
                QTest.mouseMove(label, at := at + QPoint(move, 0))
            QTest.mouseRelease(label, Qt.MouseButton.LeftButton, pos=at)
            released = time.time()
            until(lambda: window.settled and self.painted is self.plot.figure)
            shown = [when for when, _ in self.pictures]
            full = next(when for when, one in self.pictures if when > released and not one.stale)
            gaps = [b - a for a, b in pairwise(shown) if b < released]
            return shown[0] - times[0], full - times[-1], statistics.median(gaps)

        def longest_stall(self, action):
            self.beats = [time.time()]
            action()
            until(lambda: len(self.beats) > 10 and window.settled)
            return max(b - a for a, b in pairwise([*self.beats, time.time()]))

    window = start.start_window(QApplication([]), Path(path))
    until(lambda: not window.is_empty)
    watch = Watch(window.tab.view.plot)
    until(lambda: watch.painted and watch.painted.legend and not watch.painted.stale)
    seen = {"drawn": time.time(), "edits": []}
    until(lambda: window.settled)

    reading_until = time.time() + 1
    until(lambda: time.time() > reading_until)
    scale = window.sidebar.site_panel.distributions[0].grid.fields["scale"]
    for step in range(15):
        # A paint still due from the last edit would pass for this edit's.
        until(lambda: watch.painted is watch.plot.figure)
        before, began = watch.painted, time.time()
        scale.enter(f"{2.3 + step / 100:.2f}")
        until(lambda before=before: watch.painted is not before and not watch.painted.stale)
        seen["edits"].append(time.time() - began)
        until(lambda: window.settled)

    label = next(each for each in scale.parent().findChildren(QLabel) if each.buddy() is scale)
    seen["drags"] = []
    for number in range(10):
        # Each starts from a new value, so that no result is at hand.
        scale.enter(f"{2.2 + number / 1e4:.4f}")
        until(lambda: window.settled and watch.painted is watch.plot.figure)
        seen["drags"].append(watch.drag(label, [3] * (30 + number)))

    def simulate():
        window.document.select(window.document.site.contours[1].id)
        window.sidebar.contour_panel.options.fields["solver"].enter("monte-carlo")
        window.sidebar.contour_panel.options.fields["samples"].enter("1e6")

    jobs = [lambda: scale.enter("2.2"), window.tab.view.buttons["adjust"].click, simulate]
    jobs += [partial(window.sidebar.study_bar.years.enter, "1, 10, 25")]
    seen["stall"] = max(map(watch.longest_stall, jobs))
    window.document.select(window.document.project.sites[-1].id)
    window.document.update("show", window.document.site.id, shown=True)
    seen["tabs"] = max(watch.longest_stall(partial(window.show_tab, title)) for title in TABS)
    window.shut_down()
    print(json.dumps(seen))


def _slide():
    """The median time from a move of the slider to the painted slice. Runs under a display."""
    from PySide6.QtWidgets import QApplication

    from app.start import new_window
    from core.files.site_file import library
    from tests.driver import add_site, settle, spin

    window = new_window(QApplication([]))
    window.frame.show()
    add_site(window, library()["norway-5"], ["iform"])
    settle(window)
    view, times = window.tab.view, []
    for step in range(20, 180, 4):
        began, before = time.perf_counter(), view.slice.figure
        view.chooser.slider.setValue(step)
        while view.slice.figure is before:
            spin()
        spin()
        times.append(time.perf_counter() - began)
    window.shut_down()
    print(statistics.median(times))


def _large_project():
    """The example, with nine more sites, two of them tied to records of 60 years."""
    from core.files.site_file import library
    from core.project import edits, fits
    from core.project.completing import completed, study_of
    from core.project.following import first_contours
    from tests.seas import sea, weibull_tail

    project = read_project(EXAMPLES["West of Shetland"].path)
    first, study = project.sites[0].id, study_of(project)
    for site in [each for each in library().values() if len(each.variables) == 2][1:8]:
        project = edits.with_site(project, site, first_contours(study, site, False))
    for seed in (1, 2):
        project = edits.with_record(project, sea(weibull_tail, seed, years=60))
        project = fits.with_fitted_site(project, project.records[-1])
    return completed(edits.showing_only(fits.with_fits(project), first))


def _on_a_display(*arguments):
    with tempfile.TemporaryDirectory() as home:
        environment = {**os.environ, "SEACONTOUR_HOME": home}
        display = sys.platform != "linux" or "DISPLAY" in os.environ
        command = [] if display else ["xvfb-run", "-a", "-s", "-screen 0 1280x720x24"]
        command += [sys.executable, "-c", *arguments]
        return subprocess.check_output(command, env=environment, cwd=ROOT).splitlines()


def _session(path):
    began, seen = _on_a_display(_TIMED_START, path)
    return float(began), json.loads(seen)


# Timed from inside the display, so that starting Xvfb is not counted and starting Python is.
_TIMED_START = (
    "import subprocess, sys, time; print(time.time(), flush=True);"
    "subprocess.check_call([sys.executable, '-m', 'benchmarks.window', sys.argv[1]])"
)


def measure():
    # An installed program has its bytecode.
    for package in ("app", "core", "ui"):
        compileall.compile_dir(ROOT / package, quiet=1)
    sessions = [_session(EXAMPLES["West of Shetland"].path) for _ in range(3)]
    start = statistics.median(seen["drawn"] - began for began, seen in sessions)
    yield within("From starting to a window with its contours drawn", start, 2)
    edit = statistics.median(each for _, seen in sessions for each in seen["edits"])
    yield within("From an edit to redrawn IFORM, convex and buffered contours", edit, 0.1)
    drags = zip(*(drag for _, seen in sessions for drag in seen["drags"]), strict=True)
    first, full, gap = map(statistics.median, drags)
    yield within("From the start of a drag to its first, coarse picture", first, 0.05)
    yield within("From one picture to the next during a drag", gap, 0.05)
    yield within("From the last move of a drag to the full contours", full, 0.1)
    yield within("Longest stall during a job", max(seen["stall"] for _, seen in sessions), 0.1)
    yield within(
        "Longest stall when a tab first opens", max(seen["tabs"] for _, seen in sessions), 0.1
    )
    slide = float(_on_a_display("from benchmarks.window import _slide; _slide()")[0])
    yield within("From a move of the slider to the painted IFORM slice", slide, 0.03)
    with tempfile.TemporaryDirectory() as folder:
        write_project(path := Path(folder, "large.seacontour"), _large_project())
        sessions = [_session(path) for _ in range(3)]
    large = "with ten sites and two records of 175,000 rows"
    start = statistics.median(seen["drawn"] - began for began, seen in sessions)
    yield within(f"From starting to drawn contours, {large}", start, 2)
    for key, when in (("stall", "during a job"), ("tabs", "when a tab first opens")):
        yield within(f"Longest stall {when}, {large}", max(seen[key] for _, seen in sessions), 0.1)


if __name__ == "__main__":
    _observe(sys.argv[1])
