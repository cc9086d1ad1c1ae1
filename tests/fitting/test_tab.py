"""A site that is tied to its record, and its Model tab, driven as a user would."""

import re

import pytest

from core.models.presets import describe
from tests.driver import (
    add_record,
    choose,
    click,
    legend,
    pdf_text,
    report_afresh,
    report_text,
    settle,
)


@pytest.fixture
def view(window, example):
    """The Model tab, with the synthetic example fitted."""
    add_record(window, example)
    shown = window.show_tab("Model").fit.view
    settle(window)
    return shown


@pytest.fixture
def panel(window, view):
    return window.sidebar.site_panel.fit


def show(window, page):
    window.show_tab("Model", page)
    settle(window)


def test_the_example_is_fitted_with_a_band_and_the_standard_beside(window, view):
    shown = {"Record", "50 years", "1 year", "95% band", "Breaking limit", "DNV-RP-C205 Hs-Tz"}
    assert shown <= set(legend(view.contours))
    assert re.fullmatch(r"50-year Hs [\d.]+ m \([\d.]+ to [\d.]+\)", view.answer.headline.text())
    assert "counting storms" in view.answer.context.text()
    window.sidebar.study_bar.years.enter("1, 10, 100")
    settle(window)
    assert view.answer.headline.text().startswith("100-year Hs")
    assert {"100 years", "95% band"} <= set(legend(view.contours))
    assert "far beyond the record" in view.answer.warnings.text()


def test_an_edit_makes_the_model_custom_and_can_be_undone(window, view, panel):
    choose(window, panel.form, model="baseline")
    assert "unsafe" in view.answer.warnings.text()
    choose(window, panel.model.marginal, location="0")
    assert panel.form.fields["model"].currentText() == "Custom"
    assert ["Hs", "Weibull", "location", "", 0.0] in view.parameters.table.rows
    window.document.undo_stack.undo()
    settle(window)
    assert panel.form.fields["model"].currentText() == "Benchmark baseline"
    assert panel.model.marginal.fields["location"].text() == ""


def test_a_failed_fit_leaves_no_old_numbers_anywhere(window, view, panel, tmp_path):
    choose(window, panel.form, model="lonowe", beside="none")
    choose(window, panel.model.conditional, bin_width="100")
    assert "try narrower bins" in view.error.text()
    assert legend(view.contours) == ["Record", "Breaking limit"]
    for title in ("Contours", "Sea states", "Design basis"):
        answer = window.show_tab(title).view.answer
        settle(window)
        assert not re.search(r"\d", answer.headline.text())
    text = pdf_text(report_afresh(window.document.project))
    assert "bins, and there are 1." in text and "try narrower bins" not in text
    assert "IFORM, 50 years" not in text.partition("Methods")[0]
    window.workspace.dialogs.to_save.append(tmp_path / "a.seacontour")
    assert window.files.save() and window.files.open(tmp_path / "a.seacontour")
    show(window, "overview")
    assert "try narrower bins" in view.error.text()


def test_seasons_have_their_own_contours_and_become_sites(window, view, panel):
    choose(window, panel.form, model="lonowe", split="season")
    seasons = ["Dec-Feb", "Mar-May", "Jun-Aug", "Sep-Nov"]
    assert [row[0] for row in view.tops.table.rows] == ["50 years", "1 year", *seasons]
    click(window, "Add parts as sites")
    whole, *parts = window.document.project.sites
    assert [each.site.name for each in parts] == [f"Synthetic example, {s}" for s in seasons]
    assert parts[2].site.components[0].distributions == whole.site.components[2].distributions


def test_a_candidate_is_taken_from_the_ranking(window, view):
    show(window, "ranking")
    words = view.ranking.table.rows[9][1]
    view.ranking.selectRow(9)
    view.use.click()
    settle(window)
    chosen = describe(window.document.site.fit_spec.recipe.marginal)
    assert words.startswith(chosen)
    assert chosen in window.document.site.site.source


def test_a_bound_is_moved_in_the_fit_and_in_the_sites_panel(window, view, panel):
    assert "√Hs, from the record" in panel.model.conditional.fields["low_bound"].placeholderText()
    choose(window, panel.model.conditional, high_bound="16")
    assert "beyond the bounds" in view.answer.warnings.text()
    own = window.sidebar.site_panel.distributions[1]
    assert own.curves.isVisible()
    assert own.grid.fields["high.0"].text() == "16"
    before = window.document.site.site
    choose(window, own.grid, **{"high.0": "25"})
    after = window.document.site
    assert after.site.middle == pytest.approx(before.middle)
    assert after.site.from_scores(0.0, 4.0)[0] > 1.1 * before.from_scores(0.0, 4.0)[0]
    assert not any(each.spec.bootstrap for each in after.contours)
    own.grid.fields["high.0"].enter("3")
    assert "between the bounds" in own.grid.errors["high.0"].text()


def test_the_backtest_page_sets_each_half_against_the_other(window, view, panel):
    show(window, "backtest")
    assert legend(view.backtest.plots.plots[2]) == ["The other half", "Fitted to the second half"]
    assert "high seas" not in view.backtest.verdict.text()
    choose(window, panel.form, model="baseline")
    assert "too small for high seas" in view.backtest.verdict.text()


def test_storms_are_counted_from_the_fit_to_the_check(window, view):
    choose(window, window.sidebar.study_bar.grids[2], count="storms")
    by_storms = re.search(r"and ([\d.]+) m counting storms", view.answer.context.text())[1]
    assert view.answer.headline.text().startswith(f"50-year Hs by storms {float(by_storms):.1f} m")
    contours = window.show_tab("Contours").view
    settle(window)
    assert contours.answer.headline.text() == view.answer.headline.text()
    assert "by a storm about every" in contours.verdict.text()
    window.show_tab("Design check")
    settle(window)
    click(window, "A formula or a table")
    choose(window, window.sidebar.check_settings.panel, band=False, formula="Hs", capacity="5")
    assert "(50 years by storms)" in window.tab.view.verdict.text()
    needed = re.search(r"It needs ([\d.]+)", window.tab.view.verdict.text())[1]
    assert float(needed) == pytest.approx(float(by_storms), abs=0.06)


def test_the_principal_components_are_a_model_with_a_report(window, view, panel, tmp_path):
    choose(window, panel.form, model="principal-components")
    assert {"50 years", "Automatic", "95% band"} <= set(legend(view.contours))
    text = report_text(window, tmp_path)
    assert "Model: principal components" in text and "could not be computed" not in text
