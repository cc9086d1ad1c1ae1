"""What a site stores once: its design contour, its spectrum and its refits."""

import json
import re
import threading
from pathlib import Path

import numpy as np
import pytest
from PySide6.QtCore import Qt

from app import project_actions
from app.main import main
from app.project_files import EXAMPLES
from core.contours.spec import ContourSpec
from core.design import assessment
from core.design.settings import DesignCheck, SeaStatePlan
from core.errors import InputError
from core.evaluation.solvers import SolverChoice
from core.files.project_file import decode_project, encode_project, read_project
from core.files.site_file import decode_site, encode_site, library, write_site
from core.fitting.example import synthetic_record
from core.fitting.fit import fit_site
from core.frozen import replace
from core.levels import PROBABILITY, Level
from core.models import editing
from core.models.recipe import Recipe
from core.progress import silent
from core.project import edits, fits, following
from core.project.completing import completed
from core.project.project import ContourEntry, Project, ShownAs
from core.project.report_settings import ReportSettings
from core.results import basis, checks, contours, sites
from core.results.questions import project_of, ready
from core.results.tasks import Cache
from core.uncertainty import plausible
from core.uncertainty.refits import Refits, RefitSettings, ranges
from core.variables import Variable
from tests.driver import (
    add_record,
    add_site,
    choose,
    click,
    pdf_text,
    report_afresh,
    settle,
    shown_text,
    spin,
    wait_until,
)
from tests.results.every_site import FIFTY, project_with

SAVED = Path(__file__).parents[1] / "files" / "saved"
ATLANTIC = library()["north-atlantic"]


@pytest.fixture(scope="module")
def study():
    project = ready(read_project(EXAMPLES["A whole study"].path))
    return completed(edits.updated(project, project.sites[0].id, refits=RefitSettings(4)))


@pytest.fixture(scope="module")
def fitted():
    return fit_site(synthetic_record(), Recipe()).site


def highest_case(project):
    return max(case.hs for case in basis.load_cases(project, project.sites[0], Cache()).value.cases)


def design_value(project):
    return sites.design_value(project, project.sites[0], Cache()).value


def test_a_tick_changes_no_answer(study, qapp):
    hidden = completed(following.with_shown(study, study.sites[0], FIFTY, False))
    assert not hidden.sites[0].design_contour.shown
    assert highest_case(hidden) == highest_case(study) == pytest.approx(design_value(study))
    before, after = (
        checks.design_check(each, each.sites[0].checks[0], Cache()) for each in (study, hidden)
    )
    assert after.value.result.returns == before.value.result.returns
    assert after.remarks[0] == before.remarks[0] and after.verdict == before.verdict
    first_page = pdf_text(report_afresh(hidden)).partition("Page 1 of")[0]
    assert "Design sea states: IFORM, 50 years" in first_page


@pytest.mark.parametrize("shown", [True, False])
@pytest.mark.parametrize("years", [10.0, 100.0])
def test_the_design_contour_follows_the_study_as_it_was_set_up(study, shown, years):
    old = study.sites[0].design_contour
    project = edits.updated(study, old.id, shown=shown, adjust=True)
    project = completed(following.with_study(project, study.study.designed_for(years)))
    new = project.sites[0].design_contour
    assert (new.spec, new.adjust) == (replace(old.spec, level=Level(years)), True)
    assert highest_case(project) > 1.001 * design_value(project)


@pytest.mark.parametrize("name", ["", "Named, so it stays"])
@pytest.mark.parametrize("change", [10.0, 100.0, "storms"])
def test_the_design_contour_takes_its_plan_of_sea_states_along(study, name, change):
    entry, plan = study.sites[0], SeaStatePlan(count=25, on_band=True)
    project = edits.duplicated(study, entry.design_contour)
    project = edits.updated(project, entry.design, name=name, sea_states=plan)
    if change == "storms":
        storms = replace(entry.fit_spec, storms=True)
        project = fits.with_fit_spec(project, project.sites[0], storms)
    else:
        project = following.with_study(project, study.study.designed_for(change))
    new = completed(project).sites[0].design_contour
    assert new.spec.method == "c4" if change == "storms" else new.spec.level == Level(change)
    assert new.sea_states == plan and new.spec.bootstrap


def test_only_the_user_replaces_a_deleted_design_contour(study):
    project = completed(edits.without(study, study.sites[0].design))
    assert any(each.spec.level == FIFTY for each in project.sites[0].contours)
    project = completed(decode_project(encode_project(project)))
    assert "no design contour" in basis.load_cases(project, project.sites[0], Cache()).error


def test_an_older_projects_design_value_keeps_its_refits(fitted):
    banded = ContourSpec(level=Level(10.0), bootstrap=10, seed=5)
    entries = [ContourEntry(spec=spec) for spec in (ContourSpec(level=FIFTY), banded)]
    project = completed(edits.with_site(Project(), fitted, entries))
    assert project.sites[0].refits == RefitSettings(100, 1)


def test_a_check_has_its_contours_warnings_which_leave_its_verdict_alone():
    check = DesignCheck(formula="Hs", capacity=30.0, level=FIFTY)
    project = project_of(
        ATLANTIC, FIFTY, contour=ContourEntry(spec=ContourSpec(level=FIFTY)), check=check
    )
    found = checks.design_check(project, project.sites[0].checks[0], Cache())
    assert re.match(
        "IFORM, 50 years: In low seas, the contour passes the breaking limit", found.notes[0]
    )
    assert found.verdict.tone == "good"


@pytest.mark.parametrize("section", ["contours", "exceedance"])
def test_the_table_of_contours_has_their_warnings_whichever_section_is_left_out(section, qapp):
    few = SolverChoice(solver="monte-carlo", samples=1000)
    entries = [ContourEntry(spec=ContourSpec(level=FIFTY))]
    entries.append(ContourEntry(spec=ContourSpec(method="convex", level=FIFTY), evaluation=few))
    project = Project(report=ReportSettings(sections=(section,)))
    project = ready(edits.with_site(project, ATLANTIC, entries))
    small = "Convex, 50 years: The sample is too small"
    notes = contours.contour_summary(project, project.sites[0], Cache()).notes
    assert any(note.startswith(small) for note in notes)
    chapter = pdf_text(report_afresh(project)).partition("Contents")[2]
    assert chapter.count(small) == chapter.count("passes the breaking limit of") - 1 == 1


def test_a_report_names_a_design_contour_that_failed_whatever_its_sections(qapp):
    project = project_with("storm peaks")
    iform = replace(project.sites[0].design_contour, spec=ContourSpec(level=FIFTY))
    project = edits.updated(project, project.sites[0].id, contours=(iform,))
    text = pdf_text(report_afresh(replace(project, report=ReportSettings(sections=("data",)))))
    assert "design contour is IFORM, 50 years. It is left out: " in text.partition("Contents")[0]


def test_no_contour_of_another_period_becomes_the_design_unasked(study):
    entry = study.sites[0]
    gone = [each.id for each in entry.contours if each.spec.level == FIFTY]
    project = completed(edits.without(study, *gone))
    assert "no design contour" in basis.load_cases(project, project.sites[0], Cache()).error
    project = completed(edits.updated(project, entry.id, design=entry.contours[0].id))
    notes = basis.load_cases(project, project.sites[0], Cache()).notes
    assert "is for 1 year, but the study is designed for 50 years" in notes[0]
    copy = completed(edits.duplicated(project, project.sites[0])).sites[1]
    assert copy.design_contour.label == "IFORM, 1 year"


def test_the_design_contour_is_chosen_and_marked_in_the_window(window):
    add_site(window, ATLANTIC, ["iform", "convex"])
    settle(window)
    tree, (iform, convex) = window.sidebar.tree, window.document.site.contours

    def marked():
        return [row.text(0) for row in tree.rows.values() if "★" in row.text(0)]

    tree.rows[iform.id].setCheckState(0, Qt.CheckState.Unchecked)
    settle(window)
    assert marked() == ["★ IFORM, 25 years"]
    assert window.tab.view.answer.subject.text().endswith("IFORM, 25 years")
    assert "not ticked, so it is not drawn" in window.tab.view.answer.warnings.text()
    window.document.select(convex.id)
    window.sidebar.contour_panel.head.fields["design"].click()
    window.show_tab("Design basis", "cases")
    settle(window)
    assert marked() == ["★ Convex, 25 years"]
    assert "From the design sea states of Convex, 25 years" in shown_text(window)
    assert decode_project(encode_project(window.document.project)).sites[0].design == convex.id


@pytest.mark.parametrize("spectrum", ["jonswap", "jonswap-dnv", "pierson-moskowitz"])
def test_a_sea_state_has_one_peak_period(spectrum):
    site = decode_site(encode_site(replace(ATLANTIC, spectrum=spectrum, gamma=1.5)))
    entry = ContourEntry(spec=ContourSpec(level=FIFTY))
    check = DesignCheck(source="resonator", level=FIFTY)
    project = project_of(site, FIFTY, contour=entry, check=check, shown_as=ShownAs("Tp"))
    owner, jobs = project.sites[0], Cache()
    states = contours.sea_states(project, owner.contours[0], jobs).value.table
    cases = basis.load_cases(project, owner, jobs)
    own = [each.tp for each in cases.value.cases if each.origin == "Design contour"]
    assert [row[-1] for row in states.rows] == pytest.approx(own)
    others = (
        basis.return_values(project, owner, jobs),
        checks.design_check(project, owner.checks[0], jobs),
    )
    assert all(site.spectrum_text in " ".join(each.basis) for each in (cases, *others))


def test_spectra_that_a_saved_project_set_apart_stay_as_overrides(window):
    stored = json.loads((SAVED / "project-format-2.seacontour").read_bytes())
    entry = stored["sites"][0]
    entry["cases"]["gamma"], entry["shown_as"] = 2.0, {"period": "Tz", "gamma": 1.0}
    for each in entry["contours"]:
        each["spec"]["bootstrap"] = min(each["spec"]["bootstrap"], 4)
    entry["checks"][0]["band"], stored["sites"][1]["shown"] = False, False
    window.document.reset(decode_project(json.dumps(stored).encode()))
    owner = window.document.site
    assert (owner.site.gamma, owner.conversion.gamma, owner.checks[0].check.gamma) == (2, 1, 3.3)
    for tab, own in (("Design check", "3.3"), ("Sea states", "1")):
        warnings = window.show_tab(tab).view.answer.warnings
        settle(window)
        assert f"γ = {own}, where the site has JONSWAP with γ = 2." in warnings.text()
        project_actions.use_site_spectrum(window.workspace)
        settle(window)
        assert "spectrum of its own" not in warnings.text()


def test_the_spectrum_is_set_in_the_sites_panel_and_survives_a_new_fit(window):
    add_record(window, synthetic_record())
    panel = window.sidebar.site_panel
    choose(window, panel.period, gamma="1.7")
    choose(window, panel.fit.form, model="dnv-hs-tz")
    assert window.document.site.fit_spec and window.document.site.site.gamma == 1.7
    project_actions.add_storm_site(window.workspace)
    assert window.document.site.models_storms and window.document.site.site.gamma == 1.7


def test_only_a_top_that_is_the_return_value_is_called_so():
    def headlines(site, adjust=False):
        entry = ContourEntry(spec=ContourSpec(level=FIFTY), adjust=adjust)
        project = project_of(site, FIFTY, contour=entry)
        found = contours.contour(project, project.sites[0].contours[0], Cache())
        return found.headline, found.remarks[-1]

    assert headlines(ATLANTIC)[0].startswith("50-year Hs")
    headline, remark = headlines(library()["nw-australia-swell"], adjust=True)
    assert headline.startswith("Highest Hs") and remark.startswith("The site's 50-year Hs is")
    # The published figures are 15.502 on the surface, and 15.418 over all winds.
    assert headlines(library()["norway-5"]) == (
        "Highest Hs 15.5 m on the surface",
        "The site's 50-year Hs is 15.4 m.",
    )


def test_a_report_of_storm_peaks_says_so_and_names_each_model(qapp):
    assert "years, counting storms;" in pdf_text(report_afresh(project_with("storm peaks")))
    both = pdf_text(report_afresh(project_with("seasons", "storm peaks"))).partition("Contents")[0]
    assert "Model: conditional extremes, of storm peaks. Return periods count storms." in both
    assert "Model: a mixture of" in both and "count sea states of 3 h" in both


def test_the_probability_field_shows_the_probability_that_is_used(window):
    add_record(window, synthetic_record())
    window.sidebar.study_bar.count.enter("storms")
    window.document.select(window.document.contour.id)
    settle(window)
    site, field = (
        window.document.site.site,
        window.sidebar.contour_panel.level.fields["probability"],
    )
    used = site.target(Level(50.0, count="storms"))
    assert field.placeholderText() == f"{used:.3g}" and used > 1.5 / (50 * 2922)
    field.enter("1e-5")
    assert site.target(window.document.contour.spec.level) == 1e-5
    assert "Counting storms" in PROBABILITY.help


def test_a_responses_band_goes_on_in_other_tabs_and_no_pass_is_green_before_it(window, monkeypatch):
    gate, started, real = threading.Event(), [], assessment.response_ranges

    def held(*arguments, progress):
        started.append(1)
        while not gate.wait(0.01):
            progress(0)
        return real(*arguments, progress=progress)

    monkeypatch.setitem(checks._WAYS, 2, (checks._WAYS[2][0], held))
    add_record(window, synthetic_record())
    project_actions.add_check(window.workspace)
    panel, verdict = window.sidebar.check_settings.panel, window.tab.view.verdict
    panel.fields["capacity"].enter("99")
    panel.fields["formula"].enter("Hs")
    wait_until(lambda: "Meets the target" in verdict.text() and started)
    assert (verdict.tone, verdict.text()[:11]) == ("muted", "Provisional")
    for title in ("Data", "Contours", "Design check"):
        window.show_tab(title)
        for _ in range(30):
            spin()
            gate.wait(0.005)
    gate.set()
    settle(window)
    assert len(started) == 1 and verdict.text().startswith("Meets the target")
    window.sidebar.study_bar.design.enter(10.0)
    settle(window)
    assert len(started) == 1


def test_all_of_a_sites_bands_share_its_refits(window, monkeypatch):
    draws, real = [], plausible.DRAWS["recipe"]
    monkeypatch.setitem(plausible.DRAWS, "recipe", lambda *a: draws.append(a[1]) or real(*a))
    add_record(window, synthetic_record(), refits=5)
    project_actions.add_check(window.workspace)
    choose(window, window.sidebar.check_settings.panel, formula="Hs")
    window.show_tab("Contours")
    settle(window)
    click(window, "Use the convex")
    window.document.select(window.document.site.id)
    choose(window, window.sidebar.site_panel.period, gamma="2")
    window.show_tab("Design basis")
    settle(window)
    assert draws == [5]


@pytest.mark.parametrize("response", ["--response Hs^2/Tp", "--resonator 9 --damping 0.1"])
def test_a_band_is_the_same_whatever_the_design_period(fitted, response, tmp_path, capsys):
    write_site(tmp_path / "site.json", fitted)

    def band(*years):
        line = ["check", str(tmp_path / "site.json"), *response.split(), "--bootstrap", "6"]
        assert main([*line, "--json", "--years", *years]) == 0
        found = json.loads(capsys.readouterr().out)
        own = next(each for each in found.get("returns", [found]) if each.get("years", 100) == 100)
        return own["lower"], own["upper"]

    assert band("10000", "--also-years", "100") == pytest.approx(band("100"), rel=1e-3)


def test_a_refit_that_fails_is_named_and_counts_where_it_can():
    scales = np.linspace(1, 2, 101)
    refits = Refits(
        RefitSettings(101), tuple(replace(ATLANTIC, gamma=each) for each in scales.tolist())
    )

    def scale(refit, targets, progress):
        if refit.gamma > 1.9 and targets.min() < 1e-7:
            raise InputError("it breaks down")
        return np.where((targets > 1e-4) & (refit.gamma < 1.7), np.nan, refit.gamma)

    common, usual, rare = Level(1.0), Level(100.0), Level(10_000.0)
    found = ranges(ATLANTIC, refits, [rare, usual, common], scale, silent)
    assert found.ends[usual] == pytest.approx((1.025, 1.975)) and common not in found.ends
    assert found.notes[0].startswith("At 10000 years, 10 of 101 refits failed")
    assert "may be too narrow" in found.notes[0] and "no band" in found.notes[1]


def test_a_table_of_surfaces_cannot_be_exported_while_a_row_is_due(window):
    current = Variable(symbol="C", name="current", unit="furlongs")
    add_site(window, editing.with_variable(library()["norway-5"], 0, current), ["iform"])
    page, offered = window.show_tab("Design basis").view.sheets["returns"], set()

    def look():
        for view in (each for each in page.sheets if each.export.isEnabled()):
            offered.update(row[-2] for row in view.sheet.table.rows if "IFORM" in row[0])
        return window.settled

    wait_until(look)
    assert len(offered) == 1 and offered.pop().startswith("at least")
