"""One list of return periods and one selection: wrong answers that the window must not give."""

import csv
import re
from pathlib import Path

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QAbstractButton, QLineEdit, QTabWidget

from app import exports, project_actions
from app.record_import import RecordImport
from app.tabs.contours_plot import drawn_lines
from app.window import TABS
from core.arrays import Packed
from core.design.settings import DesignCheck, SeaStatePlan
from core.files.project_file import read_project, write_project
from core.fitting.example import SYNTHETIC, synthetic_record
from core.frozen import replace
from core.levels import Level
from core.project import edits
from core.project.project import Project
from core.records.record import Series
from core.variables import Variable
from tests.driver import (
    add_record,
    choose,
    click,
    legend,
    report_text,
    settle,
    shown_text,
    wait_until,
)
from tests.sites import SHETLAND
from ui.plotting.figure import Line
from ui.plotting.figure_dialog import FigureDialog
from ui.widgets.labels import capital
from ui.widgets.table import TableView

ROLL = "2*Hs/(1+0.007*(T-30)^2)"
SAVED = Path(__file__).parents[1] / "files" / "saved"


@pytest.fixture(scope="module")
def example():
    return synthetic_record()


@pytest.fixture
def shetland(window):
    project_actions.add_site(window.workspace, SHETLAND)
    settle(window)
    return window


def labels(window, shown=True):
    return [each.label for each in window.document.site.contours if each.shown == shown]


def pick(window, text):
    """Click the row with this text in the tree."""
    tree = window.sidebar.tree
    tree.setCurrentItem(
        next(row for row in tree.rows.values() if row.text(0).lstrip("★ ").startswith(text))
    )
    settle(window)
    return tree.currentItem()


def test_the_start_page_leads_to_a_site_and_comes_back(window):
    settle(window)
    assert "Start from your wave record" in shown_text(window)
    ways = window.start.view.library
    ways.itemClicked.emit(ways.item(0))
    ways.itemActivated.emit(ways.item(0))
    settle(window)
    assert (len(window.document.project.sites), window.tab_title) == (1, "Contours")
    assert labels(window) == [
        "IFORM, 1 year",
        "IFORM, 10 years",
        "IFORM, 50 years",
        "Convex, 50 years",
    ]
    window.document.undo_stack.undo()
    settle(window)
    assert ways.isVisible()


def test_a_dropped_record_reaches_the_sea_states_and_the_report(window, tmp_path):
    window.open_paths([SYNTHETIC])
    settle(window)
    click(window, "&Import")
    headline = window.tab.view.answer.headline.text()
    assert re.fullmatch(r"50-year Hs [\d.]+ m \([\d.]+ to [\d.]+\)", headline)
    wanted = {"Record", "95% band", "IFORM, 1 year", "IFORM, 10 years", "IFORM, 50 years"}
    assert wanted <= set(legend(window.tab.view.plot))
    window.show_tab("Sea states")
    settle(window)
    window.workspace.dialogs.to_save.append(tmp_path / "states.csv")
    click(window, "Export CSV…")
    _, *rows = csv.reader((tmp_path / "states.csv").read_text().splitlines())
    assert f"Hs {max(float(row[1]) for row in rows):.1f} m" in headline
    assert headline in report_text(window, tmp_path)


def test_a_check_has_the_design_period_and_follows_it(shetland, tmp_path):
    shetland.show_tab("Design check")
    settle(shetland)
    click(shetland, "A formula or a table")
    choose(shetland, shetland.sidebar.check_settings.panel, formula=ROLL, capacity="14.6")
    verdict = shetland.tab.view.verdict
    assert verdict.text().startswith("Does not meet the target (50 years)")
    text = report_text(shetland, tmp_path)
    assert "25 years" not in text and "Comparison" not in text
    shetland.sidebar.study_bar.design.enter(10.0)
    settle(shetland)
    assert (verdict.tone, verdict.text()[:27]) == ("good", "Meets the target (10 years)")


def test_a_check_for_another_period_is_never_a_plain_pass(shetland, tmp_path):
    project_actions.add_check(shetland.workspace)
    panel, bar = shetland.sidebar.check_settings.panel, shetland.sidebar.study_bar
    choose(shetland, panel, formula=ROLL, capacity="14.6")
    choose(shetland, panel.level, years="10")
    for design in (10.0, 50.0):
        bar.design.enter(design)
    settle(shetland)
    warning = "This check is for 10 years, but the study is designed for 50 years."
    assert shetland.tab.view.verdict.tone == "caution"
    assert warning in shown_text(shetland)
    assert shetland.sidebar.tree.currentItem().text(1) == "own period"
    assert warning in report_text(shetland, tmp_path).partition("Page 1 of")[0]
    click(shetland, "Make it 50 years")
    assert shetland.tab.view.verdict.tone == "alert"


def test_contours_and_the_band_follow_the_study(window, example):
    add_record(window, example)
    bar, looks = (
        window.sidebar.study_bar,
        {c.id: (c.colour, c.dash) for c in window.document.site.contours},
    )
    bar.years.enter("1, 10, 100")
    assert labels(window) == [
        "IFORM, 1 year",
        "IFORM, 10 years",
        "IFORM, 100 years",
        "Convex, 100 years",
    ]
    bar.design.enter(10.0)
    contours = window.document.site.contours
    assert labels(window) == [
        "IFORM, 1 year",
        "IFORM, 10 years",
        "IFORM, 100 years",
        "Convex, 10 years",
    ]
    assert [bool(each.spec.bootstrap) for each in contours] == [False, True, False, False]
    assert {each.id: (each.colour, each.dash) for each in contours} == looks
    bar.years.enter("10, 100")
    assert labels(window, shown=False) == ["IFORM, 1 year"]
    bar.years.enter("10 x")
    assert "not a number" in shown_text(window)


def test_the_hidden_site_of_a_reopened_project_gives_no_numbers(window, tmp_path):
    contours = edits.contours_for(["iform"], [Level(25.0)])
    project = edits.with_site(Project(), replace(SHETLAND, name="Hidden"), contours)
    project = edits.with_site(project, replace(SHETLAND, name="Shown"), contours)
    write_project(tmp_path / "a.seacontour", edits.showing_only(project, project.sites[1].id))
    window.files.open(tmp_path / "a.seacontour")
    settle(window)
    view, dialogs = window.tab.view, window.workspace.dialogs
    assert (view.plot.figure.title, view.answer.subject.text()) == (
        "Shown",
        "Shown: IFORM, 25 years",
    )
    pick(window, "Hidden")
    assert view.answer.headline.text() == "Hidden"
    assert not (view.verdict.isVisible() or view.plot.figure.items or view.curve.figure.items)
    exports.one_contour(window.workspace)
    assert (dialogs.stems, dialogs.errors) == ([], ["Hidden is hidden; tick it, or select another"])
    assert "Hidden" not in report_text(window, tmp_path)
    click(window, "Show it")
    assert view.answer.subject.text() == "Hidden: IFORM, 25 years"


def test_a_tick_only_hides_and_colours_stay(shetland):
    document, view = shetland.document, shetland.tab.view
    plan = SeaStatePlan(rule="picked", points=((16.0, 15.0),))
    document.update("edit", document.contour.id, adjust=True, sea_states=plan)
    before = document.project

    def convex_style():
        return drawn_lines(document.project, [document.site], shetland.jobs)[-1].style

    style = convex_style()
    for box in (view.levels.boxes[Level(50.0)], view.methods.boxes["iform"]):
        for _ in range(2):
            box.click()
            settle(shetland)
            assert len(document.site.contours) == 4
        assert document.project == before
    pick(shetland, "IFORM, 1 year").setCheckState(0, Qt.CheckState.Unchecked)
    project_actions.delete(shetland.workspace)
    assert convex_style() == style
    shetland.sidebar.study_bar.years.enter("10, 100")
    assert document.project.entry(before.sites[0].contours[2].id).sea_states == plan


def test_an_imported_contour_is_not_judged_until_it_has_a_return_period(shetland, tmp_path):
    QGuiApplication.clipboard().setText("T\tHs\n2\t0.5\n22\t0.5\n22\t16\n2\t16\n")
    project_actions.paste_contour(shetland.workspace)
    settle(shetland)
    view = shetland.tab.view
    assert "Pasted, no return period yet" in legend(view.plot)
    assert not view.verdict.isVisible() and not view.measures.table.rows
    assert shetland.sidebar.tree.currentItem().text(1) == "?"
    assert "not judged" in report_text(shetland, tmp_path)
    choose(shetland, shetland.sidebar.contour_panel.head, level=Level(10.0))
    assert view.verdict.text().startswith("Meets the target")


def test_a_missed_target_says_where_and_offers_the_choices(shetland):
    view = shetland.tab.view
    assert re.search(
        r"worst structure imaginable.*near Hs [\d.]+ m, T [\d.]+ s", view.verdict.text()
    )
    assert "Worst" in legend(view.plot)
    click(shetland, "Use the convex")
    assert (shetland.document.selected.label, view.verdict.tone) == ("Convex, 50 years", "good")


def test_a_fit_by_the_winds_sectors_says_so(window, example):
    angles = example.direction.values.array.copy()
    angles[::20] = np.nan
    wind = Series(Variable("Dw", "wind direction", "deg"), "WDIR", Packed(angles))
    add_record(
        window, replace(example, series=(*example.series[:2], wind), direction_column="WDIR")
    )
    view = window.show_tab("Model").fit.view
    choose(window, window.sidebar.site_panel.fit.form, model="lonowe", split="sector")
    assert "those of the wind (WDIR)" in view.answer.warnings.shown[0].notice.text()
    assert all("°" in row[0] and "No direction" not in row[0] for row in view.tops.table.rows[2:])
    click(window, "Add parts as sites")
    pick(window, capital(window.document.project.sites[1].site.name.partition(", ")[2]))
    assert "of a record of 10 years" in view.answer.warnings.text()
    assert "covers only" not in view.answer.warnings.text()


@pytest.mark.parametrize(
    ("answer", "sites"), [(None, 1), ("Keep the sites", 1), ("Delete the sites too", 0)]
)
def test_a_record_in_use_is_not_removed_without_a_word(window, example, answer, sites):
    add_record(window, example)
    before = window.document.site.site
    pick(window, "Synthetic example (record)")
    window.workspace.dialogs.answers.append(answer)
    click(window, "Delete")
    project = window.document.project
    assert "used by Synthetic example, fitted" in window.workspace.dialogs.questions[0]
    assert (len(project.records), [e.site for e in project.sites]) == (
        answer is None,
        [before] * sites,
    )


def test_a_site_follows_its_import_until_it_is_edited_by_hand(window, tmp_path):
    path, importer = tmp_path / "buoy.csv.gz", RecordImport.of(window.workspace)
    path.write_bytes(SYNTHETIC.read_bytes())
    window.open_paths([path])
    settle(window)
    choose(window, importer.dialog.panel, state_hours="6")
    importer.dialog.import_button.click()
    document, panel = window.document, window.sidebar.site_panel
    document.update(
        "no band", document.contour.id, spec=replace(document.contour.spec, bootstrap=0)
    )
    choose(window, panel.fit.form, model="dnv-hs-tz", beside="none")
    window.workspace.dialogs.to_save.append(tmp_path / "a.seacontour")
    assert window.files.save() and window.files.open(tmp_path / "a.seacontour")
    settle(window)
    assert [panel.fit.form.fields[key].value for key in ("model", "beside")] == [
        "dnv-hs-tz",
        "none",
    ]
    project_actions.duplicate(window.workspace)
    choose(window, panel.distributions[0].grid, shape="1.3")
    assert "no longer follows its record" in shown_text(window)
    assert window.sidebar.tree.currentItem().parent() is None

    moved = path.rename(tmp_path / "moved.csv.gz")
    window.workspace.dialogs.answers.append("Find the files…")
    window.workspace.dialogs.to_open.append(moved)
    pick(window, "buoy (record)")
    click(window, "Change the import…")
    assert importer.dialog.panel.fields["state_hours"].text() == "6"
    choose(window, importer.dialog.panel, state_hours="3")
    click(window, "&Apply")
    assert [each.site.state_hours for each in document.project.sites] == [3, 6]
    pick(window, "buoy, fitted (2)")
    click(window, "Fit it again")
    assert (document.site.site.state_hours, document.record.record.name) == (3, "buoy")


def test_a_record_is_shown_under_any_contour(shetland, example):
    shetland.document.edit("add", edits.with_record(shetland.document.project, example))
    settle(shetland)
    view = shetland.tab.view
    assert "Record" not in legend(view.plot)
    view.backdrop.enter(shetland.document.project.records[0].id)
    for title in ("Contours", "Sea states"):
        plot = shetland.show_tab(title).view.plot
        settle(shetland)
        assert "Record" in legend(plot)


def test_a_figure_is_composed_for_export(shetland):
    plot = shetland.tab.view.plot
    dialog = FigureDialog(shetland.frame, plot.as_shown(), plot.export_choices)
    choose(shetland, dialog.form, **{"title": "Field <A>", "range 1 1": "20", "swap": True})
    choose(shetland, dialog.line, line="Convex, 50 years", dash=2, label="Design")
    dialog.form.fields["range 1 0"].enter("30")
    assert "must rise" in dialog.form.errors["range 1 0"].text()
    figure = FigureDialog(shetland.frame, plot.as_shown(), plot.export_choices).figure
    assert (figure.title, figure.x_label, figure.limits(0)[1]) == (
        "Field <A>",
        plot.figure.y_label,
        20,
    )
    line, plain = (
        next(e for e in each.items if isinstance(e, Line) and e.label == label)
        for each, label in ((figure, "Design"), (plot.figure, "Convex, 50 years"))
    )
    assert line.dash == 2 and np.array_equal(line.x, plain.y)


def test_format_1_opens_whole_with_its_own_return_periods(window, tmp_path):
    stored = read_project(SAVED / "project-format-1.seacontour")
    check = DesignCheck(formula=ROLL, capacity=14.0, level=Level(7.0))
    stored = edits.updated(stored, stored.sites[0].id, check=check)
    write_project(tmp_path / "old.seacontour", stored)
    window.files.open(tmp_path / "old.seacontour")
    project = window.document.project
    assert not window.files.modified
    assert (project.comparison, project.records) == (stored.comparison, stored.records)
    for old, new in zip(stored.sites, project.sites, strict=True):
        plain = [replace(each, colour="", dash="") for each in new.contours]
        assert (new.site, plain, new.check) == (old.site, list(old.contours), old.check)
        assert (new.fit_spec is not None) == (old.site.record is not None)
    (entry,) = project.sites[0].checks
    assert (entry.check, entry.own_level) == (check, True)


def every_page(window):
    for title in TABS:
        window.show_tab(title)
        settle(window)
        yield
        for pages in window.tab.widget.findChildren(QTabWidget):
            for number in range(pages.count()):
                if pages.isVisible() and pages.isTabVisible(number):
                    pages.setCurrentIndex(number)
                    settle(window)
                    yield
    window.show_tab("Contours", "compare")
    settle(window)
    yield


@pytest.mark.parametrize("model", ["auto", "storms", "omae2020-hs-tz"])
def test_no_page_scrolls_sideways_or_shows_the_code(window, example, model):
    window.frame.showNormal()
    window.frame.resize(1280, 720)
    add_record(window, example)
    choose(window, window.sidebar.site_panel.fit.form, model=model)
    project_actions.add_check(window.workspace, "resonator")
    choose(window, window.sidebar.check_settings.panel, band=False, capacity="30")
    tables = 0
    for _ in every_page(window):
        for toggle in window.frame.findChildren(QAbstractButton):
            if toggle.isVisible() and toggle.text().startswith("Details"):
                toggle.setChecked(True)
        settle(window)
        texts = [shown_text(window)]
        texts += [each.text() for each in window.frame.findChildren(QLineEdit) if each.isVisible()]
        for table in (each for each in window.frame.findChildren(TableView) if each.isVisible()):
            assert not table.horizontalScrollBar().maximum(), table.accessibleName()
            model, tables = table.model(), tables + 1
            texts += [
                model.index(0, n).data() or ""
                for n in range(model.columnCount())
                if model.rowCount()
            ]
        assert not re.findall(
            r"[a-z]_[a-z]|\d{11}|\b(?:mu|sigma|lonowe|None|nan)\b", "\n".join(texts)
        )
    assert tables > 12 and window.frame.size().toTuple() == (1280, 720)


def test_tabs_that_are_made_when_idle_leave_the_window_as_it_is(window):
    window.frame.resize(1280, 720)
    window.files.open(SAVED / "project-format-3.seacontour")
    settle(window)
    before = window.tab, shown_text(window), window.frame.size()
    window.load_tabs_when_idle()
    wait_until(lambda: len(window.tabs) == len(TABS))
    assert (window.tab, shown_text(window), window.frame.size()) == before
    assert window.frame.pages.currentWidget() is window.tab.widget
    for _ in every_page(window):
        assert window.tab.widget.isVisible()
