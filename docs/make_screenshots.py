"""Take the manual's pictures from the real window: `python -m docs.make_screenshots`."""

import os
import tempfile
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication

from app.project_files import EXAMPLES
from app.start import new_window
from app.window import Window
from core.basis.returns import ReturnSettings
from core.files.project_file import read_project
from core.project import edits
from tests.driver import settle

IMAGES = Path(__file__).parent / "images"


def take_all(window: Window) -> None:
    def take(name: str, tab: str, page: str = "") -> None:
        window.show_tab(tab, page)
        settle(window)
        assert window.frame.grab().save(str(IMAGES / f"{name}.png"))

    document = window.document
    document.reset(read_project(EXAMPLES["A whole study"].path))
    take("contours", "Contours")
    take("fit", "Model")
    take("check", "Design check")
    take("models", "Model", "models")
    by_both = ReturnSettings(by="month", also_by="sector")
    document.update("divide", document.site.id, returns=by_both)
    take("basis", "Design basis", "parts")
    take("windows", "Design basis", "windows")

    document.reset(read_project(EXAMPLES["A wind turbine"].path))
    take("slice", "Contours")
    take("fatigue", "Design check")
    take("lumped", "Design basis", "lumped")

    document.reset(read_project(EXAMPLES["West of Shetland"].path))
    contours = window.show_tab("Contours")
    iform, *others = document.project.sites[0].contours
    document.reset(edits.without(document.project, *(each.id for each in others)))
    document.update("adjust", iform.id, adjust=True)
    document.select(iform.id)
    settle(window)
    contours.pointer.point_at_curve(85, 4e-5)
    take("adjusted", "Contours")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as home:
        os.environ["SEACONTOUR_HOME"] = home
        shown = new_window(QApplication([]))
        shown.frame.setWindowState(Qt.WindowState.WindowNoState)
        shown.frame.resize(1280, 720)
        shown.frame.show()
        take_all(shown)
        shown.shut_down()
