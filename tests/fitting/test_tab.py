"""The Data and fit tab, driven as a user would."""

import pytest

from core.project import edits
from tests.driver import settle


@pytest.fixture
def tab(window):
    """The tab with the synthetic example fitted."""
    shown = window.show_tab("Data and fit")
    settle(window)
    assert shown.view.stack.currentIndex() == 0
    shown.record_bar.row.example.click()
    settle(window)
    return shown


def legend(plot):
    return [item.label for item in plot.figure.legend]


def choose(window, grid, **values):
    for key, value in values.items():
        grid.fields[key].enter(value)
        settle(window)


def test_the_example_is_fitted_and_becomes_a_site_with_a_band(window, tab):
    panel, results = tab.view.panel, tab.view.results
    assert "Synthetic example" in results.headline.text()
    assert legend(results.contours)[:3] == ["Record", "25 years", "1 year"]
    choose(window, panel.form, years="100", band=True)
    choose(window, panel.form, bootstrap="20")
    assert "95% band" in legend(results.contours)
    assert "far beyond the record" in results.notes.text()
    panel.add_site.click()
    entry = window.document.site
    assert window.tab_title == "Contours"
    assert entry.site.record == window.document.record.record
    assert (entry.contours[0].spec.level.years, entry.contours[0].spec.bootstrap) == (100, 20)


def test_an_edit_makes_the_model_custom_and_can_be_undone(window, tab):
    panel, results = tab.view.panel, tab.view.results
    choose(window, panel.form, model="baseline")
    assert "unsafe" in results.notes.text()
    choose(window, panel.model.marginal, location="0")
    assert panel.form.fields["model"].currentText() == "Custom"
    assert ("Hs", "Weibull", "location", "", 0.0) in results.parameters.table.rows
    window.document.undo_stack.undo()
    settle(window)
    assert panel.form.fields["model"].currentText() == "Benchmark baseline"
    assert panel.model.marginal.fields["location"].text() == ""


def test_a_failed_or_outdated_fit_cannot_be_added(window, tab):
    panel, results = tab.view.panel, tab.view.results
    panel.model.conditional.fields["bin_width"].enter("100")
    panel.add_site.click()
    assert window.document.project.sites == ()
    settle(window)
    assert "try narrower bins" in results.error.text()
    assert not panel.add_site.isEnabled()
    assert legend(results.contours) == ["Record"]


def test_seasons_have_their_own_contours_and_become_sites(window, tab):
    choose(window, tab.view.panel.form, model="lonowe", split="season")
    seasons = ["Dec-Feb", "Mar-May", "Jun-Aug", "Sep-Nov"]
    assert [row[0] for row in tab.view.results.outside.table.rows] == [
        "25 years",
        "1 year",
        *seasons,
    ]
    tab.view.panel.add_parts.click()
    names = [entry.site.name for entry in window.document.project.sites]
    assert names == [f"Synthetic example, {season}" for season in seasons]


def test_a_candidate_is_taken_from_the_ranking(window, tab):
    results = tab.view.results
    results.pages.setCurrentWidget(results.ranking_page)
    settle(window)
    conditional = results.ranking.table.rows[9][2]
    results.ranking.selectRow(9)
    results.use.click()
    settle(window)
    chosen = window.document.record.recipe.conditional
    forms = ", ".join(curve.form for curve in chosen.curves)
    assert conditional == f"{chosen.family}, {chosen.estimator}: {forms}"
    assert f"sigma {chosen.curves[1].form}" in results.headline.text()


def test_records_are_chosen_and_removed(window, tab, make_record, draw):
    row, first = tab.record_bar.row, window.document.record.id
    window.document.edit(
        "add", edits.with_record(window.document.project, make_record(*draw(500))), first + 1
    )
    settle(window)
    assert "500 sea states" in tab.view.results.headline.text()
    row.chooser.enter(first)
    settle(window)
    assert "29,216 sea states" in tab.view.results.headline.text()
    for _ in range(2):
        row.remove.click()
        settle(window)
    assert tab.view.stack.currentIndex() == 0
