"""The report as a file, for the window, the command line and scripts. Only this loads Qt."""

import sys
from pathlib import Path

from app.display import missing_libraries
from core.errors import InputError
from core.files.atomic import write_atomically
from core.project.project import Project
from core.results.questions import ready
from core.results.tasks import Cache


def report_bytes(project: Project, jobs: Cache, editable: bool = False) -> bytes:
    """A PDF, or an editable docx."""
    if problem := missing_libraries(for_x=False):
        raise InputError(f"the report was not written: {problem}")
    from PySide6.QtGui import QGuiApplication

    from ui.report.docx_file import render_docx
    from ui.report.outline import report_of
    from ui.report.pdf import render_pdf

    if QGuiApplication.instance() is None:
        # Elsewhere the offscreen platform finds no fonts, and there is always a display.
        platform = ["-platform", "offscreen"] if sys.platform.startswith("linux") else []
        QGuiApplication(["seacontour", *platform])
    return (render_docx if editable else render_pdf)(report_of(project, jobs), jobs.rest)


def write_report(path: Path | str, project: Project) -> None:
    """For scripts: a PDF, or an editable document if the name ends in .docx."""
    editable = Path(path).suffix.lower() == ".docx"
    write_atomically(Path(path), report_bytes(ready(project), Cache(), editable))
