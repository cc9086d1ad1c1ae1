"""What the client reads, and what a new study shows first."""

import csv
import io
import re

import numpy as np
import openpyxl
import pytest

from core import scripting as sc
from core.arrays import Packed
from core.contours.contour import Contour
from core.frozen import replace
from core.notes import cause_of
from core.project import edits
from core.project.project import CheckEntry, ImportedPoints, Project
from core.project.report_settings import SECTIONS, ReportSettings
from core.report.methods import references
from core.results.contours import exceedance, sea_states
from core.results.questions import ready
from core.results.tasks import Cache
from core.uncertainty.refits import Refits
from core.wording import told_apart
from tests.driver import pdf_text, report_afresh
from tests.results.every_site import KINDS, project_with


def study(name, methods=("iform",), **report):
    contours = edits.contours_for(methods, [sc.Level(50.0)])
    project = edits.with_site(Project(), sc.library()[name], contours)
    return ready(replace(project, report=ReportSettings(**report)))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("The depth is unknown; state it.", "The depth is unknown."),
        ("It is 0.5 m low. Try another of either.", "It is 0.5 m low."),
        ("It is low. If it matters, use 1.5 m. It is steep.", "It is low. It is steep."),
        ("It is low. Use of it is unsafe.", "It is low. Use of it is unsafe."),
        ("Check 2 fails: its capacity is 3.5.", "Check 2 fails: its capacity is 3.5."),
    ],
)
def test_the_client_gets_the_cause_without_the_advice(text, cause):
    assert cause_of(text) == cause


def test_the_first_page_names_the_design_contour_and_what_it_means(qapp):
    text = pdf_text(report_afresh(project_with("automatic")))
    first = text.partition("Contents")[0]
    assert "The design contour is IFORM, 50 years" in first
    assert "Meets target" not in first
    assert re.search(r"counting sea states, as the standards do, and .* m counting storms", first)
    assert "by month" in text.lower()
    assert "by season" in text.lower()


def test_a_ticked_section_with_nothing_to_show_says_why(qapp):
    text = pdf_text(report_afresh(study("north-atlantic", sections=tuple(SECTIONS))))
    assert SECTIONS["checks"].lacking in text
    assert SECTIONS["backtest"].lacking in text
    assert "fitted to a whole record" in text


def test_every_cited_source_is_among_the_references(qapp):
    text = pdf_text(report_afresh(project_with(*KINDS)))
    body, _, listed = text.rpartition(" References ")
    cited = set(re.findall(r"([A-Z][\w-]+)(?: et al\.)? \(((?:19|20)\d\d)\)", body))
    assert len(cited) > 5
    for name, year in cited:
        assert re.search(rf"{name}[^()]*\({year}\)", listed), name
    assert not references([("IFORM", "It cites nothing.")])
    assert references([("Waves", "After Forristall (1978).")])[0].startswith("Forristall (1978)")


def test_the_sea_states_file_says_what_it_is_of():
    project = study("north-atlantic")
    site = project.sites[0].site
    site = replace(site, variables=(site.y, replace(site.x, symbol="Tz")))
    project = edits.updated(project, project.sites[0].id, site=site)
    (entry,) = project.sites[0].contours
    (sheet,) = (s for s in sea_states(project, entry, Cache()).sheets if "sea states" in s.file)
    rows = list(csv.DictReader(io.StringIO(sc.csv_bytes(sheet.table).decode("utf-8-sig"))))
    assert {(row["site"], row["return period"]) for row in rows} == {(site.name, "50 years")}
    # DNV-RP-C205 gives Tp / Tz as 1.405 for γ = 1, and 1.21 for γ = 7.
    assert all(1.2 < float(row["Tp (s)"]) / float(row["wave period (s)"]) < 1.41 for row in rows)


def test_the_usual_contour_is_no_alarm_but_one_far_too_small_is():
    project = study("west-shetland-total")
    (entry,) = project.sites[0].contours
    found = exceedance(project, entry, Cache()).verdict
    assert found.text.startswith("Among the high seas")
    assert found.tone == "caution"
    small = sc.compute_contour(project.sites[0].site, sc.ContourSpec(level=sc.Level(1.0)))
    project = edits.updated(
        project, entry.id, imported=ImportedPoints((Packed(small.points.ravel()),))
    )
    assert exceedance(project, project.sites[0].contours[0], Cache()).verdict.tone == "alert"


def test_among_the_high_seas_a_fault_in_the_low_ones_does_not_count():
    site, level = sc.library()["north-atlantic"], sc.Level(50.0)
    convex = sc.compute_contour(site, sc.ContourSpec(method="convex", level=level))
    points = convex.points.copy()
    points[:, 1] = points[:, 1].clip(min=2.0)
    found = sc.evaluate(site, Contour((points,)), target := site.target(level))
    assert found.bounds.lower.value > 1000 * target
    assert found.high_seas[0] == pytest.approx(points[:, 1].max() / 2, rel=0.05)
    assert found.high_seas[1] == pytest.approx(target, rel=0.05)


def test_long_names_are_told_apart():
    stem = "A hindcast with a very long file name 1990 to 2020"
    names = [f"{stem}, storm peaks", f"{stem}, DNV", "Short, one", "Short, two"]
    assert [told_apart(each, names) for each in names] == ["…, storm peaks", "…, DNV", *names[2:]]
    assert told_apart(names[0], names[:1]) == names[0]


@pytest.mark.parametrize("rounding", [-1e-14, 1e-14])
def test_rounding_does_not_choose_the_first_and_last_sea_state(rounding):
    corners = np.array([[4, 1], [12, 1], [12 + rounding, 3], [8, 9], [4 + rounding, 2]])
    found = sc.design_sea_states(
        sc.library()["north-atlantic"], Contour((corners,)), sc.SeaStatePlan()
    )
    assert found.points[[0, -1], 1] == pytest.approx([2, 3])


def test_the_summary_names_the_sea_state_that_a_percentile_is_for(qapp):
    project, check = (
        study("north-atlantic"),
        sc.DesignCheck(source="wave-height", level=sc.Level(50.0)),
    )
    project = edits.with_checks(project, project.sites[0].id, [CheckEntry(check=check)])
    first = pdf_text(report_afresh(project)).partition("Contents")[0]
    assert re.search(r"% value at its worst sea state. That sea state is Hs = 15\.\d+ m", first)


def test_why_a_refit_failed_is_for_the_user_alone():
    refits = Refits(sc.RefitSettings(4), (1, 2, 3), ("cannot fit Hs: no tail fits; try another",))
    assert "cannot fit" in refits.notes[0]
    assert cause_of(refits.notes[0]).endswith("so the band may be too narrow.")


def test_a_section_that_fails_says_only_why(qapp):
    project = study("north-atlantic", sections=("parts",))
    project = edits.updated(project, project.sites[0].id, returns=sc.ReturnSettings(by="sector"))
    section = pdf_text(report_afresh(project)).rpartition("2.1 By sector")[2]
    assert section.startswith(" It is left out:")
    assert "Model:" not in section


@pytest.mark.parametrize("name", ["north-atlantic", "norway-5"])
def test_steep_sea_states_have_one_warning(name):
    project = study(name, ["convex"])
    site = project.sites[0]
    project = edits.updated(project, site.id, site=replace(site.site, period="Tp"))
    found = sea_states(project, project.sites[0].design_contour, Cache())
    (note,) = (each for each in found.notes if "limit" in each)
    assert f": {found.value.too_steep.sum()} of {len(found.value.points)}." in note


def test_the_workbook_has_the_title_block(tmp_path):
    project = study("north-atlantic", client="A yard", number="D-1", revision="B")
    sc.write_workbook(tmp_path / "basis.xlsx", project)
    said = [row[0] for row in openpyxl.load_workbook(tmp_path / "basis.xlsx")["Notes"].values]
    assert {"Client: A yard", "Document: D-1, revision B"} <= set(said)


def test_a_long_file_name_is_the_records_source_in_full(tmp_path):
    path = tmp_path / f"{'hindcast_' * 8}20101231.csv"
    path.write_text("Hs,Tp\n" + "".join(f"{1 + n % 7 / 9},{7 + n % 11 / 5}\n" for n in range(99)))
    assert sc.read_record([path], sc.ReadOptions()).source == path.name
