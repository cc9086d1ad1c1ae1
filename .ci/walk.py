"""Walk the main job in a real window, by keyboard: site, contours, exceedance, adjust, CSV.

Then save, kill the program with unsaved work, and recover it. Run under X with the program's path.
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from contextlib import ExitStack, contextmanager
from pathlib import Path

PROGRAM = str(Path(sys.argv[1]).resolve())
PATIENCE_SECONDS = 90


def xdotool(*words):
    return subprocess.run(["xdotool", *words], capture_output=True, text=True).stdout.strip()


def title():
    return xdotool("getactivewindow", "getwindowname")


def wait_for(what, condition):
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not condition():
        if time.monotonic() > deadline:
            sys.exit(f"Gave up waiting for {what}; the active window is {title()!r}")
        time.sleep(0.1)


def press(*keys):
    for key in keys:
        xdotool("key", key)
        time.sleep(0.3)


def at_main_window():
    return title().endswith("Seacontour")


def export(keys, dialog, path):
    """An export is refused while its result is being computed, so ask until it is not."""

    def asked():
        press(keys)
        wait_for("a dialog", lambda: title() and not at_main_window())
        if title() == dialog:
            return True
        press("Return")
        wait_for("the refusal to close", at_main_window)
        return False

    wait_for(f"the dialog {dialog}", asked)
    press("ctrl+a")
    xdotool("type", str(path))
    press("Return")
    wait_for(path.name, path.exists)
    wait_for("the dialog to close", at_main_window)


@contextmanager
def running(*command, **options):
    process = subprocess.Popen(command, **options)
    try:
        yield process
    finally:
        process.kill()
        process.wait()


with ExitStack() as stack:
    folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
    environment = {name: os.environ[name] for name in ("DISPLAY", "XAUTHORITY")}
    environment |= {
        "PATH": "/nowhere",
        "HOME": str(folder),
        "SEACONTOUR_HOME": str(folder),
        "LANG": "C.UTF-8",
    }
    isolated = {"env": environment, "cwd": folder}
    stack.enter_context(running("openbox", stderr=subprocess.DEVNULL))
    wait_for("the window manager", lambda: xdotool("get_num_desktops") not in ("", "0"))

    with running(PROGRAM, **isolated):
        wait_for("the example", lambda: title().startswith("West of Shetland"))
        press("ctrl+n", "alt+p", "s", "Return", "ctrl+t")
        export("ctrl+e", "Export CSV", folder / "adjusted.csv")
        export("ctrl+shift+p", "Export plot", folder / "plot.svg")
        export("ctrl+r", "Export report", folder / "report.pdf")
        export("ctrl+s", "Save project", folder / "walk.seacontour")
        press("F1")
        wait_for("the manual", lambda: title() == "Seacontour manual")
        press("Escape")
        wait_for("the manual to close", at_main_window)
        press("ctrl+2", "ctrl+3", "ctrl+4", "ctrl+5", "ctrl+6", "ctrl+1", "ctrl+d")
        wait_for("the autosave", lambda: list(folder.glob("recovery/*.origin")))

    with running(PROGRAM, **isolated) as process:
        wait_for("the offer to recover", lambda: title() == "Recover work")
        press("Return")
        wait_for("the recovered project", lambda: title().startswith("walk*"))
        export("ctrl+shift+s", "Save project", folder / "recovered.seacontour")
        press("ctrl+q")
        assert process.wait(PATIENCE_SECONDS) == 0

    for name, contours in (("walk", 3), ("recovered", 4)):
        project = json.loads((folder / f"{name}.seacontour").read_text("utf-8"))
        assert len(project["sites"][0]["contours"]) == contours
    command = [PROGRAM, "evaluate", "west-shetland-total", "--years", "25", "--json"]
    found = json.loads(subprocess.check_output([*command, "--contour", "adjusted.csv"], **isolated))
    assert abs(found["upper"] / found["target"] - 1) < 1e-3, found
    assert found["lower"] < 0.95 * found["upper"], "this should be the IFORM contour"
    assert not (folder / "seacontour.log").exists(), (folder / "seacontour.log").read_text()
    print("The walk went through, and the exported contour meets its target.")
