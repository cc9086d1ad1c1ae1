"""What Qt needs to open a window on Linux. Without it, Qt aborts and names the wrong library."""

import ctypes
import os
import sys

# Each library, and the Debian package that has it.
_ALWAYS = {
    "libEGL.so.1": "libegl1",
    "libGL.so.1": "libgl1",
    "libfontconfig.so.1": "libfontconfig1",
    "libdbus-1.so.3": "libdbus-1-3",
    "libxkbcommon.so.0": "libxkbcommon0",
    "libglib-2.0.so.0": "libglib2.0-0",
}
_FOR_X = {
    "libxcb-cursor.so.0": "libxcb-cursor0",
    "libxcb-icccm.so.4": "libxcb-icccm4",
    "libxcb-image.so.0": "libxcb-image0",
    "libxcb-keysyms.so.1": "libxcb-keysyms1",
    "libxcb-randr.so.0": "libxcb-randr0",
    "libxcb-render-util.so.0": "libxcb-render-util0",
    "libxcb-shape.so.0": "libxcb-shape0",
    "libxcb-xkb.so.1": "libxcb-xkb1",
    "libxkbcommon-x11.so.0": "libxkbcommon-x11-0",
}
_NO_DISPLAY = "so the window cannot open; `seacontour --help` lists what the command line can do"


def _loads(library: str) -> bool:
    try:
        ctypes.CDLL(library)
    except OSError:
        return False
    return True


def missing_libraries(for_x: bool) -> str | None:
    """A message that names the libraries Qt lacks, if any."""
    if not sys.platform.startswith("linux"):
        return None
    wanted = {**_ALWAYS, **(_FOR_X if for_x else {})}
    missing = [library for library in wanted if not _loads(library)]
    if not missing:
        return None
    packages = " ".join(wanted[library] for library in missing)
    return f"Qt needs {', '.join(missing)}; on Debian or Ubuntu: sudo apt install {packages}"


def _display_answers() -> bool:
    xcb = ctypes.CDLL("libxcb.so.1")
    xcb.xcb_connect.restype = ctypes.c_void_p
    connection = ctypes.c_void_p(xcb.xcb_connect(None, None))
    failed = xcb.xcb_connection_has_error(connection)
    xcb.xcb_disconnect(connection)
    return not failed


def display_problem() -> str | None:
    if not sys.platform.startswith("linux"):
        return None
    platform = os.environ.get("QT_QPA_PLATFORM", "")
    if platform not in ("", "xcb") or (not platform and os.environ.get("WAYLAND_DISPLAY")):
        return missing_libraries(for_x=False)
    if not os.environ.get("DISPLAY"):
        return f"there is no display, {_NO_DISPLAY}"
    if problem := missing_libraries(for_x=True):
        return problem
    return None if _display_answers() else f"the display does not answer, {_NO_DISPLAY}"
