"""Drives the real window, with its dialogs answered from a script."""

import shutil
import subprocess
import time

import pytest
from PySide6.QtCore import QEvent
from PySide6.QtWidgets import QApplication, QLabel, QPushButton

from app import project_actions
from app.reporting import report_bytes
from core.frozen import replace
from core.levels import Level
from core.project import edits
from core.project.study import Study
from core.results.questions import ready
from core.results.tasks import Cache
from core.uncertainty.refits import RefitSettings


class ScriptedDialogs:
    """Queue paths in `to_open` and `to_save`, and `answers`; what was said collects in `errors`."""

    def __init__(self):
        self.to_open, self.to_save, self.answers = [], [], []
        self.errors, self.questions, self.stems = [], [], []
        self.file_type = 0

    def open_files(self, title, types, several=False):
        paths, self.to_open = self.to_open, []
        return paths

    def save_file(self, title, stem, types):
        self.stems.append(stem)
        return (self.to_save.pop(0), self.file_type) if self.to_save else None

    def choose_folder(self, title):
        return self.to_save.pop(0) if self.to_save else None

    def compose(self, figure, plot):
        return figure

    def error(self, title, text):
        self.errors.append(text)

    inform = error

    def ask(self, title, text, answers):
        self.questions.append(text)
        answer = self.answers.pop(0) if self.answers else None
        assert answer is None or answer in answers
        return answer


def spin():
    QApplication.processEvents()
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)


def wait_until(condition, seconds=180):
    deadline = time.monotonic() + seconds
    spin()
    while not condition():
        assert time.monotonic() < deadline, "the window never got there"
        time.sleep(0.002)
        spin()


def settle(window):
    """Wait until every job has finished and its result is on show."""
    wait_until(lambda: window.settled)
    spin()


def add_site(window, site, methods=("iform", "convex", "buffered")):
    """In a study of 25 years, the period of the published figures."""
    project = replace(window.document.project, study=Study(years=(25.0,), design=25.0))
    project = replace(project, comparison=replace(project.comparison, years=(25.0,)))
    contours, new_id = edits.contours_for(methods, [Level(25.0)]), project.next_id
    project = edits.showing_only(edits.with_site(project, site, contours), new_id)
    window.document.edit("add site", project, new_id)
    window.show_tab("Contours")


def add_record(window, record, refits=4):
    """As an import does, with a band of few refits to save time."""
    project_actions.add_record(window.workspace, record, None)
    window.document.update("band", window.document.site.id, refits=RefitSettings(refits))
    settle(window)


def choose(window, fields, **values):
    for key, value in values.items():
        getattr(fields, "fields", fields)[key].enter(value)
        settle(window)


def legend(plot):
    return [item.label for item in plot.figure.legend]


def shown_text(window):
    """All the words that the window shows beside its plots."""
    labels = window.frame.findChildren(QLabel)
    return "\n".join(label.text() for label in labels if label.isVisible())


def click(window, text):
    buttons = window.frame.findChildren(QPushButton)
    next(each for each in buttons if each.isVisible() and each.text() == text).click()
    settle(window)


def pdf_text(pdf):
    """As another program reads it."""
    if not shutil.which("pdftotext"):
        pytest.skip("pdftotext is not installed")
    found = subprocess.check_output(["pdftotext", "-layout", "-", "-"], input=pdf)
    return " ".join(found.decode().split())


def report_text(window, folder):
    window.workspace.dialogs.to_save.append(folder / "report.pdf")
    window.report.click()
    settle(window)
    return pdf_text((folder / "report.pdf").read_bytes())


def report_afresh(project):
    """The report's PDF, with none of a window's results."""
    return report_bytes(ready(project), Cache())
