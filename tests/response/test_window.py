"""From an RAO's file to the long-term response, in the window and the report."""

import csv
import re

import numpy as np
import pytest
from PySide6.QtGui import QGuiApplication

from app import exports, project_actions, rao_import
from core.design.assessment import assess
from core.files.project_file import decode_project, encode_project
from core.files.site_file import library
from core.fitting.example import synthetic_record
from core.frozen import replace
from tests.driver import add_record, choose, click, legend, report_text, settle, shown_text
from tests.response import test_solvers as solvers
from tests.response.simulated import simulated_sea
from tests.sites import SHETLAND
from ui.design.rao_dialog import RaoDialog

PERIODS = np.linspace(3, 40, 38)
PEAK = 1 / np.hypot(1 - (14 / PERIODS) ** 2, 0.3 * 14 / PERIODS)
# Synthetic, and silent on what its first column is.
TABLE = "x,0,90,180\n" + "".join(
    f"{t},{a / 5},{a},{a / 4}\n" for t, a in zip(PERIODS, PEAK, strict=True)
)


def imported(window):
    QGuiApplication.clipboard().setText(TABLE)
    rao_import.paste_rao(window.workspace)
    settle(window)
    dialog = window.frame.findChild(RaoDialog)
    assert dialog.plot.figure.items and "guesses period" in dialog.question.text()
    assert dialog.fields["abscissa"].currentIndex() == -1 and not dialog.import_button.isEnabled()
    dialog.fields["abscissa"].enter("period")
    assert "3 headings" in dialog.summary.text()
    dialog.import_button.click()
    settle(window)
    return window.tab.view, window.sidebar.check_settings.panel


@pytest.fixture
def atlantic(window):
    project_actions.add_site(window.workspace, library()["north-atlantic"])
    return window


def test_an_rao_gives_the_return_value_the_percentile_and_the_pictures(atlantic, tmp_path):
    view, panel = imported(atlantic)
    choose(atlantic, panel, heading_degrees="90", capacity="30", name="heave")
    project, entry = atlantic.document.project, atlantic.document.check
    expected = assess(project.sites[0].site, entry.check, project.raos[0].rao).design.value
    headline = view.answer.headline.text()
    assert headline == f"50-year heave {expected:.3g}"
    assert re.match(r"On the IFORM contour, use the \d+% value", view.answer.context.text())
    assert [row[0] for row in view.returns.table.rows] == ["1 year", "10 years", "50 years"]
    assert "Where exceedances come from" in legend(view.plots["seas"])
    for name, plot in ((k, v) for k, v in view.plots.items() if k != "bearing"):
        view.pages.go_to(name)
        settle(atlantic)
        assert plot.figure.items and not plot.figure.stale, name
    assert len(view.plots["heading"].figure.items[0].x) >= 3
    text = report_text(atlantic, tmp_path)
    assert headline in text.partition("Page 1 of")[0] and "Percentile" in text
    assert decode_project(encode_project(project)) == project


def test_a_site_has_several_checks_and_an_rao_is_not_deleted_unasked(atlantic):
    view, panel = imported(atlantic)
    choose(atlantic, panel, weights="0:1 90:3")
    first = view.answer.headline.text()
    assert "Heading 90° governs: if all waves had that heading" in view.answer.context.text()
    project_actions.add_check(atlantic.workspace, "crest")
    settle(atlantic)
    assert "water depth" in view.verdict.text()
    choose(atlantic, panel, depth="300")
    assert view.answer.headline.text().startswith("50-year crest")
    document = atlantic.document
    document.select(document.site.checks[0].id)
    settle(atlantic)
    assert view.answer.headline.text() == first
    document.select(document.project.raos[0].id)
    settle(atlantic)
    assert legend(view.plots["rao"]) == ["0°", "90°", "180°"]
    atlantic.workspace.dialogs.answers += [None, "Delete"]
    for left in (1, 0):
        click(atlantic, "Delete")
        assert len(document.project.raos) == left
    assert document.site.checks[0].rao is None


def test_an_unknown_period_is_asked_once_and_can_be_shown_as_another(window, tmp_path):
    project_actions.add_site(window.workspace, SHETLAND)
    project_actions.add_check(window.workspace, "resonator")
    settle(window)
    assert window.tab.view.answer.headline.text() == "Which period is T?"
    click(window, "Tz, zero-up-crossing period")
    project_actions.add_check(window.workspace, "wave-height")
    settle(window)
    assert window.tab.view.answer.headline.text().startswith("50-year wave height")
    plot = window.show_tab("Contours").view.plot
    settle(window)
    own = plot.figure.limits(0)
    assert "Breaking limit" in legend(plot)
    choose(window, window.sidebar.site_panel.shown_as, period="Tp")
    assert "= 1.286 Tz, by JONSWAP" in plot.figure.x_label
    assert plot.figure.limits(0) == pytest.approx(1.286 * np.array(own), rel=1e-3)
    window.workspace.dialogs.to_save.append(tmp_path / "states.csv")
    exports.design_sea_states(window.workspace)
    settle(window)
    heading, row, *_ = csv.reader((tmp_path / "states.csv").read_text().splitlines())
    assert (heading[-4], float(row[-4]) / float(row[0])) == (
        "Tp (s)",
        pytest.approx(1.286, abs=1e-3),
    )


def test_a_fitted_site_keeps_its_stated_period_and_gives_a_band(window):
    add_record(window, synthetic_record(), refits=8)
    document = window.document
    document.update("state", document.site.id, site=replace(document.site.site, period="Te"))
    choose(window, window.sidebar.site_panel.fit.form, model="lonowe")
    assert (document.site.site.period_kind, document.site.fit_spec.recipe.model) == ("Te", "lonowe")
    project_actions.add_check(window.workspace, "wave-height")
    settle(window)
    _, value, lower, upper = window.tab.view.returns.table.rows[-1]
    assert lower < value < upper and "95% band" in window.tab.view.answer.headline.text()
    choose(window, window.sidebar.check_settings.panel, capacity=f"{(value + upper) / 2:.3f}")
    assert window.tab.view.verdict.tone == "caution"
    assert "within its 95% band" in shown_text(window)


@pytest.mark.parametrize(
    ("text", "field", "answer"),
    [
        (solvers.hydrostar("", solvers.PARTS), "pairs", "real-imaginary"),
        (solvers.by_row("beta", [0, 1, 2]), "heading_unit", "rad"),
        (solvers.SOUND[2], "response", "heave, damping 2"),
    ],
    ids=["pairs", "radians", "dampings"],
)
def test_what_a_file_leaves_open_is_asked(atlantic, text, field, answer):
    QGuiApplication.clipboard().setText(text)
    rao_import.paste_rao(atlantic.workspace)
    settle(atlantic)
    dialog = atlantic.frame.findChild(RaoDialog)
    assert dialog.fields[field].isVisible() and dialog.fields[field].currentIndex() == -1
    assert dialog.plot.figure.items and not dialog.import_button.isEnabled()
    dialog.fields[field].enter(answer)
    dialog.import_button.click()
    settle(atlantic)
    expected = replace(solvers.read(text, **{field: answer}), source="Pasted table")
    assert atlantic.document.project.raos[0].rao == expected


def test_a_solvers_file_that_is_dropped_is_an_rao(window, tmp_path):
    (tmp_path / "RAO.tec").write_text(solvers.nemoh())
    (tmp_path / "HULL.LIS").write_text(solvers.aqwa())
    solvers.capytaine(tmp_path / "hull.nc")
    for name in ("RAO.tec", "HULL.LIS", "hull.nc"):
        window.open_paths([tmp_path / name])
        settle(window)
        (dialog,) = (each for each in window.frame.findChildren(RaoDialog) if each.isVisible())
        assert name in dialog.windowTitle() and dialog.plot.figure.items
        dialog.reject()


def test_a_record_with_directions_starts_moored_and_the_bow_is_dragged(window, tmp_path):
    add_record(window, simulated_sea(4).record(4, "auto"))
    view, panel = imported(window)
    assert view.answer.headline.text() == "How does the record count directions?"
    click(window, "Nautical, from")
    plot, document = view.plots["bearing"], window.document
    assert view.pages.name == "bearing" and "The best bearing is" in view.answer.context.text()
    assert legend(plot)[-1] == "The bow, 0°" and "95% band" in view.answer.headline.text()

    steps = document.undo_stack.count()
    plot.turned.emit(1.0, 1.0, True)
    plot.turned.emit(-1.0, 0.0, False)
    window.tab.refresh()
    foreseen = view.answer.headline.text()
    assert foreseen.endswith("(provisional)") and legend(plot)[-1] == "The bow, 270°"
    settle(window)
    assert document.check.check.bow == 270 and document.undo_stack.count() == steps + 1
    assert view.answer.headline.text().startswith(foreseen.removesuffix("(provisional)"))
    view.pages.go_to("period")
    settle(window)
    assert "The record itself" in legend(view.plots["period"])
    text = report_text(window, tmp_path)
    assert "by the bearing of the bow" in text and "governs" in text.partition("Page 1 of")[0]

    window.show_tab("Design basis", "cases")
    settle(window)
    assert "each sector's sea states come at the heading" in shown_text(window)
    window.show_tab("Design check")
    for way, said in (("weathervane", "weathervaning"), ("heading_weights", "equally likely")):
        choose(window, panel, headings=way)
        assert said in view.answer.context.text() and not panel.fields["bow"].isVisible()
    choose(window, panel, headings="heading_degrees")
    assert document.check.check.heading_degrees == 90
