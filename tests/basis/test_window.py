"""The Design basis tab in the real window, and the report that it sets up."""

import base64
import io
import re

import docx
import openpyxl
import pytest
import yaml
from PySide6.QtGui import QGuiApplication, QImage
from scipy import stats

from app import project_actions
from core.files.project_file import decode_project, encode_project
from core.files.site_file import library
from core.fitting.example import synthetic_record
from tests.driver import (
    add_record,
    add_site,
    choose,
    click,
    pdf_text,
    report_afresh,
    report_text,
    settle,
    shown_text,
)

HOSTILE = "=1+1 <b>Ø&Co</b>"


def page(window, name):
    view = window.show_tab("Design basis", name).view
    settle(window)
    return view


@pytest.fixture
def fitted(window):
    add_record(window, synthetic_record())
    return window


def test_return_values_follow_the_study_and_the_closed_form(window):
    site = library()["north-atlantic"]
    add_site(window, site, ["iform"])
    view = page(window, "returns")
    window.sidebar.study_bar.years.enter("25, 100")
    settle(window)
    own = site.components[0].marginal.parameters
    law = stats.weibull_min(own["shape"], own["location"], own["scale"])
    expected = [law.isf(site.state_hours / (years * 8766)) for years in (25, 100)]
    sheet = view.sheets["returns"].sheets[0]
    assert [row[1] for row in sheet.sheet.table.rows] == pytest.approx(expected)
    sheet.copy.click()
    copied = QGuiApplication.clipboard().text().splitlines()[2].split("\t")
    assert float(copied[1]) == pytest.approx(expected[1], rel=1e-5)
    choose(window, window.sidebar.site_panel.meanings, depth="80")
    assert sheet.sheet.table.headings[-1] == "Highest crest (m)"


def test_the_table_has_the_headline_s_band_and_no_part_is_above_it(fitted, tmp_path):
    view = page(fitted, "returns")
    _, value, low, high, *_ = view.sheets["returns"].sheets[0].sheet.table.rows[-1]
    assert f"50-year Hs {value:.1f} m ({low:.1f} to {high:.1f})" == view.answer.headline.text()
    choose(fitted, page(fitted, "parts").returns, by="sector", sectors="4")
    choose(fitted, fitted.sidebar.site_panel.meanings, directions="nautical-towards")
    table = view.sheets["parts"].sheets[0].sheet.table
    assert table.headings[0] == "Sector (going towards)" and len(table.rows) == 5
    assert max(row[-1] for row in table.rows) == value
    assert page(fitted, "statistics").sheets["statistics"].rose.figure.legend
    fitted.workspace.dialogs.to_save.append(tmp_path / "basis.xlsx")
    click(fitted, "Export all tables…")
    book = openpyxl.load_workbook(tmp_path / "basis.xlsx")
    wanted = {"Calendar values", "Scatter table", "Wave rose", "Load cases", "IFORM, 50 years"}
    assert wanted < set(book.sheetnames)
    assert list(book["Return values"].values)[-1][1:4] == pytest.approx((value, low, high))


def test_load_cases_are_written_for_orcaflex_or_refused_with_the_cause(window, tmp_path):
    add_site(window, library()["north-atlantic"], ["iform"])
    view, dialogs = page(window, "cases"), window.workspace.dialogs
    choose(window, view.cases, headings="0 90", seeds="2")
    choose(window, view.format_grid, format="orcaflex")
    click(window, "Export the cases…")
    assert "name the OrcaFlex model" in dialogs.errors.pop()
    choose(window, view.program, base_model="a: b.dat")
    dialogs.to_save.append(tmp_path / "cases")
    click(window, "Export the cases…")
    files = sorted((tmp_path / "cases").glob("*.yml"))
    assert len(files) == len(view.sheets["cases"].sheets[0].sheet.table.rows) >= 40
    assert yaml.safe_load(files[0].read_text())["BaseFile"] == "a: b.dat"
    assert "open one first" in dialogs.errors.pop()
    project_actions.duplicate(window.workspace)
    stored = decode_project(encode_project(window.document.project))
    assert [each.cases.seeds for each in stored.sites] == [2, 2]


def test_the_report_has_its_title_block_and_only_the_chosen_sections(fitted, tmp_path):
    panel, dialogs = page(fitted, "report").report, fitted.workspace.dialogs
    choose(fitted, panel.title_block, client=HOSTILE, number="D-17", revision="B", date="May 2031")
    (tmp_path / "bad.png").write_text("no picture")
    logo = QImage(3000, 300, QImage.Format.Format_RGB32)
    logo.fill(0)
    logo.save(str(tmp_path / "logo.png"))
    for name in ("bad.png", "logo.png"):
        dialogs.to_open.append(tmp_path / name)
        click(fitted, "Choose a logo…")
    assert "bad.png is not a picture" in dialogs.errors.pop()
    assert QImage.fromData(base64.b64decode(fitted.document.project.report.logo)).width() == 1100
    text = report_text(fitted, tmp_path)
    first = text.partition("Page 1 of")[0]
    for part in (HOSTILE, "D-17, revision B", "May 2031", fitted.tab.view.answer.headline.text()):
        assert part in first
    assert "Back-test" in text and "Weibull scale" in text and "Load cases" not in text
    listed = int(re.search(r"2\.3 Back-test (\d+)", text)[1])
    assert "2.3 Back-test" in text.split(f"Page {listed - 1} of")[1].split(f"Page {listed} of")[0]

    choose(fitted, panel.sections, backtest=False, cases=True)
    dialogs.to_save.append(tmp_path / "report.docx")
    click(fitted, "Export as docx…")
    document = docx.Document(io.BytesIO((tmp_path / "report.docx").read_bytes()))
    headings = " ".join(p.text for p in document.paragraphs if p.style.name == "Heading 2")
    assert "Load cases" in headings and "Back-test" not in headings
    assert HOSTILE in [cell.text for row in document.tables[0].rows for cell in row.cells]


def test_sea_states_on_the_band_reach_its_upper_end_in_cases_and_report(fitted, tmp_path):
    high = page(fitted, "returns").sheets["returns"].sheets[0].sheet.table.rows[-1][3]
    view = fitted.show_tab("Sea states").view
    settle(fitted)
    choose(fitted, view.choice, on_band=True)
    cases = page(fitted, "cases").sheets["cases"].sheets[0].sheet.table
    assert max(row[2] for row in cases.rows) == pytest.approx(high, rel=0.02)
    assert "upper edge of its band" in report_text(fitted, tmp_path).partition("Page 1 of")[0]


def test_the_report_is_the_same_with_the_window_s_results_as_without(fitted, tmp_path):
    page(fitted, "returns")
    afresh = pdf_text(report_afresh(fitted.document.project))
    assert report_text(fitted, tmp_path) == afresh


def test_the_convex_contour_takes_over_the_answer_and_its_band(fitted):
    click(fitted, "Use the convex")
    page(fitted, "cases")
    assert "From the design sea states of Convex, 50 years" in shown_text(fitted)
    assert [c.spec.method for c in fitted.document.site.contours if c.spec.bootstrap] == ["convex"]
