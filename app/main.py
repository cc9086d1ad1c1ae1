"""The entry point: a command, or else the window."""

import io
import os
import sys
from collections.abc import Sequence
from pathlib import Path

from app.cli import COMMANDS, fail, run_command


def main(words: Sequence[str] | None = None) -> int:
    words = sys.argv[1:] if words is None else words
    # The arrays are small, and BLAS's threads only take time from the window.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    if words and (words[0] in COMMANDS or words[0].startswith("-") or len(words) > 1):
        return run_command(words)
    project = Path(words[0]) if words else None
    if project is not None and not project.is_file():
        return fail(f"{words[0]!r} is neither a project file nor one of {', '.join(COMMANDS)}")

    from app.display import display_problem

    if problem := display_problem():
        return fail(problem)

    from app.start import open_window

    return open_window(project)
