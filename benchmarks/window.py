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

from benchmarks.harness import ROOT, within


def _observe():
    """Runs in a process of its own, started as the program is; prints what it saw."""
    from PySide6.QtCore import QEvent, QEventLoop, QObject, QTimer
    from PySide6.QtWidgets import QApplication

    from app import start
    from app.window import TABS

    def until(condition):
        while not condition():
            QApplication.processEvents(QEventLoop.ProcessEventsFlag.WaitForMoreEvents)

    class Watch(QObject):
        def __init__(self, plot):
            super().__init__()
            self.plot, self.painted, self.beats = plot, None, []
            self.heart = QTimer(self, interval=5, timeout=lambda: self.beats.append(time.time()))
            self.heart.start()
            plot.view.viewport().installEventFilter(self)

        def eventFilter(self, watched, event):
            if event.type() == QEvent.Type.Paint:
                self.painted = self.plot.figure
            return False

        def longest_stall(self, action):
            self.beats = [time.time()]
            action()
            until(lambda: len(self.beats) > 10 and window.settled)
            return max(b - a for a, b in pairwise([*self.beats, time.time()]))

    window = start.start_window(QApplication([]), None)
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

    def simulate():
        window.document.select(window.document.site.contours[1].id)
        window.sidebar.contour_panel.options.fields["solver"].enter("monte-carlo")
        window.sidebar.contour_panel.options.fields["samples"].enter("1e6")

    jobs = [lambda: scale.enter("2.2"), window.tab.adjust.click, simulate]
    jobs += [box.click for box in list(window.tab.view.levels.boxes.values())[:2]]
    seen["stall"] = max(map(watch.longest_stall, jobs))
    seen["tabs"] = max(watch.longest_stall(partial(window.show_tab, title)) for title in TABS)
    window.shut_down()
    print(json.dumps(seen))


def _session():
    with tempfile.TemporaryDirectory() as home:
        environment = {**os.environ, "SEACONTOUR_HOME": home}
        display = sys.platform != "linux" or "DISPLAY" in os.environ
        command = [] if display else ["xvfb-run", "-a", "-s", "-screen 0 1280x720x24"]
        command += [sys.executable, "-c", _TIMED_START]
        began, seen = subprocess.check_output(command, env=environment, cwd=ROOT).splitlines()
    return float(began), json.loads(seen)


# Timed from inside the display, so that starting Xvfb is not counted and starting Python is.
_TIMED_START = (
    "import subprocess, sys, time; print(time.time(), flush=True);"
    "subprocess.check_call([sys.executable, '-m', 'benchmarks.window'])"
)


def measure():
    # An installed program has its bytecode.
    for package in ("app", "core", "ui"):
        compileall.compile_dir(ROOT / package, quiet=1)
    sessions = [_session() for _ in range(3)]
    start = statistics.median(seen["drawn"] - began for began, seen in sessions)
    yield within("From starting to a window with its contours drawn", start, 2)
    edit = statistics.median(each for _, seen in sessions for each in seen["edits"])
    yield within("From an edit to redrawn IFORM, convex and buffered contours", edit, 0.1)
    yield within("Longest stall during a job", max(seen["stall"] for _, seen in sessions), 0.1)
    yield within(
        "Longest stall when a tab first opens", max(seen["tabs"] for _, seen in sessions), 0.1
    )


if __name__ == "__main__":
    _observe()
