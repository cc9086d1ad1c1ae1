import errno
import gc
import logging
import os
import random
import sys
import time

import numpy as np
import pytest
from PySide6.QtCore import QObject, QThread, QTimer
from PySide6.QtWidgets import QAbstractButton, QComboBox, QLineEdit

from app import jobs, project_actions
from app.project_files import recent_files
from app.start import catch_unexpected_errors
from app.window import TABS, Window
from core.contours.compute import compute_contour
from core.contours.contour import Contour
from core.files.project_file import read_project, write_project
from core.files.site_file import library
from core.project.completing import completed
from core.project.project import Project
from core.results.tasks import Task
from tests.driver import ScriptedDialogs, add_site, settle, spin, wait_until
from tests.sites import SHETLAND
from ui.widgets.fields import ChoiceField, NumberField


@pytest.fixture
def saved(window, tmp_path):
    """A saved project with one unsaved edit."""
    (tmp_path / "work").mkdir()
    add_site(window, SHETLAND)
    window.workspace.dialogs.to_save.append(tmp_path / "work" / "a.seacontour")
    assert window.files.save()
    project_actions.duplicate(window.workspace)
    return window


def failing(code):
    def fail(*arguments):
        raise OSError(code, os.strerror(code))

    return fail


@pytest.mark.parametrize(
    ("target", "code", "message"),
    [
        ("os.fsync", errno.ENOSPC, "the disk is full"),
        ("pathlib.Path.replace", errno.EACCES, "open in another program"),
        ("pathlib.Path.replace", errno.EROFS, "read-only"),
    ],
)
def test_a_failed_save_leaves_the_old_file_whole(saved, monkeypatch, target, code, message):
    path = saved.files.path
    old = path.read_bytes()
    with monkeypatch.context() as patch:
        patch.setattr(target, failing(code))
        saved.workspace.dialogs.answers.append("Save")
        assert not saved.frame.close()
    assert message in saved.workspace.dialogs.errors[0]
    assert list(path.parent.iterdir()) == [path]
    assert path.read_bytes() == old
    assert saved.files.modified
    assert saved.files.save()


def test_a_file_changed_by_someone_else_is_not_overwritten_unasked(saved):
    write_project(saved.files.path, Project())
    assert not saved.files.save()
    assert "changed by someone else" in saved.workspace.dialogs.questions[0]
    assert read_project(saved.files.path) == Project()
    saved.workspace.dialogs.answers.append("Overwrite")
    assert saved.files.save()
    assert len(read_project(saved.files.path).sites) == 2


def test_a_damaged_project_leaves_the_open_one(saved, tmp_path):
    before, damaged = saved.document.project, tmp_path / "b.seacontour"
    damaged.write_bytes(saved.files.path.read_bytes()[:500])
    saved.workspace.dialogs.answers.append("Discard")
    assert not saved.files.open(damaged)
    assert "b.seacontour: not a valid project file at line" in saved.workspace.dialogs.errors[0]
    assert saved.document.project is before
    assert saved.files.modified
    assert recent_files() == [saved.files.path]


def test_undoing_to_the_saved_state_needs_no_prompt(saved):
    saved.files.new()
    assert len(saved.document.project.sites) == 2
    saved.document.undo_stack.undo()
    saved.files.new()
    assert len(saved.workspace.dialogs.questions) == 1
    assert saved.document.project == completed(Project())


def test_unsaved_work_is_recovered_only_from_a_window_that_is_gone(saved):
    copy = saved.files.autosave.copy
    wait_until(lambda: copy.origin is not None)
    second = Window(saved.data_folder)
    second.workspace.dialogs = dialogs = ScriptedDialogs()
    assert not second.files.recover()
    assert not dialogs.questions
    copy.lock.unlock()
    assert not second.files.recover()
    assert copy.path.exists(), "Cancel keeps it for next time"
    dialogs.answers.append("Recover")
    assert second.files.recover()
    assert (second.document.project, second.files.path) == (
        saved.document.project,
        saved.files.path,
    )
    assert second.files.modified
    assert not second.files._changed_on_disk(second.files.path), "a conflict that does not exist"
    write_project(saved.files.path, Project())
    assert second.files._changed_on_disk(second.files.path)
    assert read_project(second.files.autosave.copy.path) == saved.document.project
    second.shut_down()
    second.frame.deleteLater()
    assert not list(copy.path.parent.glob("*.seacontour"))


@pytest.mark.qt_no_exception_capture
def test_an_unexpected_error_is_logged_and_shown_and_saving_still_works(saved, monkeypatch):
    def broken(progress=None):
        raise RuntimeError("broken on purpose")

    monkeypatch.setattr(sys, "excepthook", sys.excepthook)
    monkeypatch.setattr(logging.getLogger(), "handlers", [])
    catch_unexpected_errors(saved)
    errors = saved.workspace.dialogs.errors
    QTimer.singleShot(0, broken)
    saved.jobs.run_once(Task(broken, ()), lambda outcome: None)
    wait_until(lambda: len(errors) == 2)
    logging.getLogger().handlers[0].close()
    assert all("broken on purpose" in text for text in errors)
    assert (saved.data_folder / "seacontour.log").read_text().count("Traceback") == 2
    assert saved.files.save()
    errors.clear()


def test_closing_during_a_job_stops_it(saved):
    saved.document.select(saved.document.site.contours[1].id)
    options = saved.sidebar.contour_panel.options
    options.fields["solver"].enter("monte-carlo")
    options.fields["samples"].enter("5e6")
    spin()
    workers = list(saved.jobs._workers.values())
    saved.workspace.dialogs.answers.append("Discard")
    assert saved.frame.close()
    assert workers
    assert all(worker.isFinished() for worker in workers)


def test_every_control_has_a_tooltip_and_takes_the_keyboard(saved):
    for title in TABS:
        saved.show_tab(title)
        settle(saved)
    lacking = []
    for kind in (QAbstractButton, QComboBox, QLineEdit):
        for control in saved.frame.findChildren(kind):
            of_qt = control.metaObject().className() in ("QToolButton", "QTableCornerButton")
            if not of_qt and not (control.toolTip() and control.focusPolicy().value & 1):
                lacking.append((kind.__name__, control.objectName(), control.accessibleName()))
    assert lacking == []


def random_step(window, rng):
    document, space = window.document, window.workspace

    def edit_field():
        kind = rng.choice([NumberField, NumberField, ChoiceField])
        fields = [each for each in window.sidebar.widget.findChildren(kind) if each.isVisible()]
        field = rng.choice(fields) if fields else None
        if isinstance(field, ChoiceField):
            field.enter(rng.choice(list(field._options)))
        elif field:
            scaled = (field.value or 1) * rng.choice([0.9, 1.1, 0.5, -1])
            field.enter(rng.choice([f"{scaled:.3g}"] * 4 + ["", "x", "1e300"]))

    def select():
        if document.project.entries:
            document.select(rng.choice(document.project.entries).id)

    def grow():
        if len(document.project.entries) > 9:
            project_actions.delete(space)
        elif document.site is None or rng.random() < 0.3:
            project_actions.add_site(space, rng.choice(list(library().values())))
        else:
            project_actions.duplicate(space)

    steps = {
        edit_field: 12,
        select: 4,
        grow: 3,
        document.undo_stack.undo: 3,
        document.undo_stack.redo: 2,
        window.cancel_jobs: 1,
        window.frame.close: 1,
        lambda: project_actions.delete(space): 1,
        lambda: project_actions.toggle_adjustment(space): 1,
        lambda: window.sidebar.study_bar.years.enter(rng.choice(["25", "1 25", "10, 100"])): 1,
        lambda: window.show_tab(rng.choice([*TABS, *["Contours"] * 12])): 2,
    }
    if window.files.modified:
        rng.choices(list(steps), list(steps.values()))[0]()
    else:
        grow()
    time.sleep(rng.choice([0, 0, 0.01, 0.04]))
    spin()


def live(kind):
    spin()
    gc.collect()
    return {id(each): each for each in gc.get_objects() if isinstance(each, kind)}


def test_hundreds_of_random_edits(window, monkeypatch):
    monkeypatch.setattr(jobs, "_SPARE_RESULTS", 5)
    monkeypatch.setattr(jobs, "_SPARE_SLOTS", 5)
    rng, compared, objects = random.Random(1), 0, []
    of_other_tests = live(Contour)  # Their caches outlive them.
    for site in (library()["norway-5"], SHETLAND):  # Each kind has tabs of its own to build.
        add_site(window, site, ["iform"])
        for title in TABS:
            window.show_tab(title)
    for _ in range(4):
        for _ in range(100):
            random_step(window, rng)
        add_site(window, SHETLAND)
        window.document.undo_stack.undo()
        tab = window.show_tab("Contours")
        window.jobs.resume()
        settle(window)
        plot = tab.view.plot if hasattr(tab, "_lines") else tab.view.slice
        assert not plot.figure.stale
        drawn = {item.label: item for item in plot.figure.items}
        for line in getattr(tab, "_lines", ()):
            if line.contour.value and not line.source.entry.adjust:
                fresh = compute_contour(line.source.site, line.source.entry.spec)
                assert np.array_equal(line.contour.value.points, fresh.points)
                assert line.style.label in drawn
                compared += 1
        assert len(live(Contour).keys() - of_other_tests.keys()) < 80
        assert len(live(QThread)) <= 1
        for title in TABS:
            window.show_tab(title)
        objects.append(len(window.frame.findChildren(QObject)))
        window.show_tab("Contours")
    assert compared > 5
    assert objects[-1] < 1.1 * objects[0]
    stack = window.document.undo_stack
    final = window.document.project
    index = stack.index()
    stack.setIndex(0)
    assert window.document.project == completed(Project())
    stack.setIndex(index)
    assert window.document.project == final
