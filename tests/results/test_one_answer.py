"""Every listed result of every kind of site, held against every output."""

import csv
import io
import json
import re
from dataclasses import dataclass, field

import numpy as np
import openpyxl
import pytest
from PySide6.QtWidgets import QTabWidget
from scipy import stats

from app.main import main
from app.reporting import report_bytes
from app.window import TABS
from core import scripting
from core.contours.spec import ContourSpec
from core.files.project_file import write_project
from core.files.site_file import write_site
from core.notes import cause_of
from core.results.catalogue import RESULTS, site_results
from core.results.result import unlabelled
from core.results.tasks import Cache
from tests.driver import click, pdf_text, settle, shown_text
from tests.results.every_site import FIFTY, FITTED, KINDS, RAO, REFITS, project_with
from ui.design.sheets import SheetView
from ui.report.blocks import Beside, Facts, Grid, Heading, Paragraph
from ui.report.outline import report_of
from ui.widgets.answer import Warnings
from ui.widgets.table import TableView

JOBS = Cache()


@pytest.fixture(scope="module")
def project():
    return project_with(*KINDS)


@pytest.fixture(params=KINDS)
def entry(project, request):
    return next(each for each in project.sites if each.site.name == request.param)


@pytest.fixture
def answers(project, entry):
    return {each.key: each.result for each in site_results(project, entry, JOBS)}


def numbers_in(rows):
    return [float(cell) for row in rows for cell in row if type(cell) in (int, float)]


def csv_numbers(text):
    cells = (cell for row in list(csv.reader(io.StringIO(text)))[1:] for cell in row)
    return [float(cell) for cell in cells if re.fullmatch(r"-?\d[\d.]*(e-?\d+)?", cell)]


@dataclass
class Output:
    """All the words and all the numbers of one output."""

    text: str = ""
    numbers: list = field(default_factory=list)

    def says(self, texts):
        """A client gets no advice, so that is not asked for."""

        def plain(text):
            return "".join(text.lower().split()).rstrip(".")

        whole = plain(self.text)
        assert [each for each in texts if plain(cause_of(unlabelled(each))) not in whole] == []

    def has(self, wanted):
        own, wanted = np.sort(self.numbers), np.array(wanted)
        near = own[np.clip(np.searchsorted(own, wanted) + np.array([[-1], [0]]), 0, len(own) - 1)]
        assert wanted[~np.isclose(near, wanted, rtol=1e-9, atol=0).any(axis=0)].tolist() == []

    def renders(self, result, tables=True):
        verdict = [result.verdict.text] if result.verdict else []
        self.says([result.headline, *verdict, *result.basis[:1], *result.notes])
        for sheet in result.sheets if tables else ():
            if sheet.title and not sheet.supporting:
                self.has(numbers_in(sheet.table.rows))


def test_each_listed_result_applies_somewhere_and_none_fails(project):
    found = [each for entry in project.sites for each in site_results(project, entry, JOBS)]
    assert {each.key for each in found} == set(RESULTS)
    assert [(each.key, each.result.error) for each in found if each.result.error] == []


def test_every_result_has_its_records_warnings_and_names_its_model(entry, answers):
    for key, result in answers.items():
        assert any("Seasons are missing" in note for note in result.notes) == (
            entry.site.name in FITTED
        ), key
        if key in ("fatigue", "lumped", "windows"):
            source = "From the record itself" if entry.site.name in FITTED else "Model: "
            assert result.basis[0].startswith(source), key
        elif key not in ("statistics", "years"):
            counts = "storms" if entry.site.name == "storm peaks" else "sea states"
            assert re.match(rf"Model: .+ count {counts}", result.basis[0]), key


def test_the_results_agree_with_each_other(entry, answers):
    value, band = answers["design-value"].value, answers["design-value"].band.value
    ends = band.around(FIFTY, value) if band else (None, None)
    response = answers["check"].value.result.design
    assert response.value == pytest.approx(value, rel=0.01)
    assert (response.lower, response.upper) == (pytest.approx(ends, rel=0.02) if band else ends)
    top = answers["contour"].value.top[entry.site.main_variable]
    assert max(case.hs for case in answers["cases"].value.cases) == pytest.approx(top)
    assert {case.gamma for case in answers["cases"].value.cases} == {2.0}
    if "turbine" in answers:
        assert answers["turbine"].value.extreme.rows[-1][1] == pytest.approx(value)
        assert answers["turbine"].value.extreme.rows[-1][6] == answers["wind"].value.rows[0].value
    row = answers["returns"].value.rows[0]
    assert (row.value, row.lower, row.upper) == (value, *ends)
    is_same = answers["contour"].headline == answers["design-value"].headline
    assert is_same == (top == pytest.approx(value, rel=2e-4))


def test_a_library_sites_answer_is_its_closed_form(project):
    entry = next(each for each in project.sites if each.site.name == "north-atlantic")
    own = entry.site.components[0].marginal.parameters
    law = stats.weibull_min(own["shape"], own["location"], own["scale"])
    found = site_results(project, entry, JOBS)[0].result
    assert found.headline == f"50-year Hs {law.isf(1 / (50 * 2922)):.1f} m"


def on_show(window):
    def visible(kind):
        return [each for each in window.frame.findChildren(kind) if each.isVisible()]

    tables = [each.table for each in visible(TableView)]
    tables += [each.sheet.table for each in visible(SheetView)]
    text = "\n".join([shown_text(window), *(each.text() for each in visible(Warnings))])
    return text, [number for table in tables for number in numbers_in(table.rows)]


def test_the_window_and_its_workbook(window, project, entry, answers, tmp_path):
    window.document.reset(project_with(entry.site.name))
    seen = Output()
    fatigue = window.document.project.sites[0].checks[1].id
    for title, selected in (*((title, None) for title in TABS), ("Design check", fatigue)):
        if selected:
            window.document.select(selected)
        window.show_tab(title)
        settle(window)
        pages = [each for each in window.tab.widget.findChildren(QTabWidget) if each.isVisible()]
        for own, number in ((each, n) for each in pages[:1] for n in range(each.count())):
            if own.isTabVisible(number) and title in (
                "Model",
                "Contours",
                "Sea states",
                "Design check",
                "Design basis",
            ):
                own.setCurrentIndex(number)
                settle(window)
                text, numbers = on_show(window)
                seen.text, seen.numbers = seen.text + text, seen.numbers + numbers
    for result in answers.values():
        seen.renders(result)
    window.show_tab("Design basis", "returns")
    settle(window)
    window.workspace.dialogs.to_save.append(tmp_path / "basis.xlsx")
    click(window, "Export all tables…")
    for result in answers.values():
        workbook(tmp_path / "basis.xlsx").renders(result)


def workbook(path):
    rows = [row for sheet in openpyxl.load_workbook(path) for row in sheet.values]
    return Output(" ".join(str(cell) for row in rows for cell in row), numbers_in(rows))


@pytest.fixture(scope="module")
def report(project, qapp):
    """By site, its summary and its chapter; and the PDF, as another program reads it."""
    found, own = {}, Output()
    for block in report_of(project, JOBS).blocks:
        if isinstance(block, Heading) and (name := block.text.split(":")[0]) in KINDS:
            own = found.setdefault(name, Output())
        for part in (block.left, block.right) if isinstance(block, Beside) else [block]:
            if isinstance(part, Heading | Paragraph):
                own.text += part.text
            elif isinstance(part, Facts):
                own.text += " ".join(text for _, text in part.pairs)
            elif isinstance(part, Grid):
                own.numbers += numbers_in(part.table.rows)
    return found, pdf_text(report_bytes(project, JOBS))


def test_the_report(report, entry, answers):
    for key, result in answers.items():
        # It rounds the record's shares, and prints only the first rows of many load cases.
        is_whole = key != "statistics" and all(
            len(each.table.rows) <= 200 for each in result.sheets
        )
        report[0][entry.site.name].renders(result, is_whole)
    Output(report[1]).says([answers["design-value"].headline, answers["check"].headline])
    assert "counted as each site says" in report[1]


def test_run(entry, answers, tmp_path, capsys):
    write_project(tmp_path / "a.seacontour", project_with(entry.site.name))
    assert main(["run", str(tmp_path / "a.seacontour"), "-o", str(tmp_path), "--no-report"]) == 0
    warned, book = Output(capsys.readouterr().err), workbook(next(tmp_path.glob("*.xlsx")))
    files = {path.stem.lower(): path.read_text("utf-8-sig") for path in tmp_path.glob("*.csv")}
    for result in answers.values():
        warned.says(result.notes)
        book.renders(result)
        for sheet in (each for each in result.sheets if each.file):
            own = "stress" * (result is answers["fatigue"])
            name = re.sub(r"\W+", "-", f"{entry.site.name} {own} {sheet.file}").lower()
            Output(numbers=csv_numbers(files[name])).has(numbers_in(sheet.table.rows))
    assert any(name.endswith("as-te") for name in files)


def leaves(value):
    if isinstance(value, dict | list):
        parts = value.values() if isinstance(value, dict) else value
        return [number for part in parts for number in leaves(part)]
    return [value] if type(value) in (int, float) else []


def of_rows(rows):
    return numbers_in(list(vars(row).values()) for row in rows)


def of_sheet(number):
    return lambda result: numbers_in(result.sheets[number].table.rows)


# For each result: the command that gives it, and the numbers that it must print.
RETURNS = "returns --also-years 10 --json --by {by}"
CURVE = "--rao {rao} --life 25 --factor 3 --slope 3 --log-k 12.164 --knee 1e7 --second-slope 5"
COMMANDS = {
    "design-value": ("returns --json", lambda result: [result.value]),
    "returns": (RETURNS, lambda result: of_rows(result.value.rows)),
    "models": ("returns --also-years 10 --json --compare", of_sheet(0)),
    "years": ("returns --json --compare", of_sheet(0)),
    "parts": (RETURNS, lambda found: of_rows(r for p in found.value.parts for r in p.rows)),
    "wind": ("returns --also-years 10 --json --variable {wind}", lambda r: of_rows(r.value.rows)),
    "turbine": ("contour --method {method} --table severe --as-period Te", of_sheet(1)),
    "more-parts": (
        f"{RETURNS} --also-by month",
        lambda r: of_rows(p.rows[0] for p in r.value.parts),
    ),
    "cases": ("cases --method {method} --headings 0;90", of_sheet(0)),
    "contour": ("contour --method {method} --as-period Te", of_sheet(0)),
    "exceedance": ("evaluate --method {method} --json", lambda r: leaves(dict(r.value.numbers))),
    "check": (
        "check --response Hs --capacity 30 --also-years 10 --method {method} --json",
        of_sheet(0),
    ),
    "fatigue": (
        f"fatigue {CURVE} --json",
        lambda r: [r.value.damage, *r.value.ends, *of_sheet(-1)(r)[1:]],
    ),
    "lumped": (
        f"cases --turbine fatigue {CURVE}",
        lambda found: [n for s in found.value.states for n in (s.height, s.wind, s.hours)],
    ),
    "windows": (
        "windows --below Hs=2 --hours 24 --json",
        lambda found: of_rows(found.value.months) + of_sheet(1)(found),
    ),
    "statistics": ("tables --json", of_sheet(0)),
    # These only the workbook, the report and `run` have.
    **dict.fromkeys(("contours", "sea-states")),
}


@pytest.mark.parametrize("key", [key for key in RESULTS if COMMANDS[key]])
def test_the_commands(entry, answers, key, tmp_path, capsys):
    line, numbers = COMMANDS[key]
    if key not in answers:
        assert key not in ("cases", "contour", "check", "returns")
        return
    write_site(tmp_path / "site.json", entry.site)
    method, wind = entry.design_contour.spec.method, entry.site.variables[0].symbol
    (rao := tmp_path / "stress.csv").write_text(RAO)
    words = (w.format(method=method, by=entry.returns.by, wind=wind, rao=rao) for w in line.split())
    command, *options = words
    options += ["--years", "50"] * (command not in ("fatigue", "tables", "windows"))
    has_band = entry.site.name in FITTED and command in ("returns", "contour", "check")
    options += ["--bootstrap", str(REFITS)] if has_band or command == "returns" else []
    assert main([command, str(tmp_path / "site.json"), *options]) == 0
    printed, result = capsys.readouterr(), answers[key]
    found = leaves(json.loads(printed.out)) if "--json" in options else csv_numbers(printed.out)
    Output(numbers=found).has(numbers(result))
    of_band = result.band.value.notes if result.band.value and not has_band else ()
    Output(printed.err).says(note for note in result.notes if note not in of_band)


def test_the_scripts(entry, answers, tmp_path):
    write_project(tmp_path / "a.seacontour", project_with(entry.site.name))
    opened = dict(scripting.results(scripting.open_project(tmp_path / "a.seacontour")))
    for key, result in answers.items():
        assert (opened[key].headline, opened[key].notes) == (result.headline, result.notes)
    site, spec, check = entry.site, entry.design_contour.spec, entry.checks[0].check
    cases = scripting.load_cases(site, spec, entry.cases)
    assert cases.value.table == answers["cases"].value.table
    assert cases.notes == answers["cases"].notes
    fatigue, rao = entry.checks[1], project_with(site.name).raos[0].rao
    own = {"fatigue": scripting.fatigue_damage(site, fatigue.check, fatigue.fatigue, rao)}
    if "lumped" in answers:
        response = {"check": fatigue.check, "fatigue": fatigue.fatigue, "rao": rao}
        own["lumped"] = scripting.lumped_sea_states(site, **response)
    if "windows" in answers:
        own["windows"] = scripting.weather_windows(site, entry.windows)
    for key, result in own.items():
        assert [each.table for each in result.sheets] == [
            each.table for each in answers[key].sheets
        ]
        assert (result.notes, result.basis) == (answers[key].notes, answers[key].basis)
    if "turbine" in answers:
        assert scripting.compute_surface(site, spec).headline == answers["contour"].headline
    returns = scripting.return_values(site, FIFTY, [10], entry.returns, entry.refits)
    assert (returns.value, returns.notes) == (answers["returns"].value, answers["returns"].notes)
    if "turbine" in answers:
        return
    contour = scripting.compute_contour(site, spec)
    assert np.array_equal(contour.points, answers["contour"].value.points)
    assessed = scripting.assess(site, check, years=[10], refits=REFITS)
    own = answers["check"].value.result.design
    assert of_rows([assessed.design]) == pytest.approx(of_rows([own]), rel=1e-3)
    warned = [contour, assessed, scripting.run_check(site, check)]
    warned.append(scripting.design_sea_states(site, contour, entry.design_contour.sea_states))
    warned += [scripting.contour_band(site, spec)] if spec.bootstrap else []
    warned += [scripting.evaluate(site, contour, site.target(FIFTY))] if contour.closed else []
    if entry.site.name == "automatic":
        adjusted = scripting.adjust(site, ContourSpec(level=FIFTY))
        warned += [adjusted, adjusted.contour]
    band = answers["design-value"].band.value
    of_site = set(answers["design-value"].notes) - set(band.notes if band else ())
    assert [of_site - set(each.notes) for each in warned] == [set()] * len(warned)
