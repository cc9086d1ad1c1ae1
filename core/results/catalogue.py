"""The table of results, and the files that they make: the workbook and a project's export."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from core import __version__
from core.basis.workbook import workbook_bytes
from core.design.answers import named
from core.evaluation.comparison import comparison_table
from core.evaluation.summary import curves_table
from core.files.contour_csv import contours_table
from core.files.site_file import encode_site
from core.notes import Note
from core.paths import file_stem
from core.project.project import CheckEntry, ContourEntry, Project, SiteEntry
from core.results import basis, checks, contours, everyday, models, sites
from core.results.drawings import ContourDrawing
from core.results.result import Result, for_the_client, labelled_notes
from core.results.tasks import Scheduler
from core.tables import Table, csv_bytes


@dataclass(frozen=True)
class Listed:
    """`find` takes the project, an entry of the kind that it is `of`, and a scheduler.

    Many sites lack what an `optional` one needs, so an export goes on without it and succeeds.
    """

    title: str
    of: type
    find: Callable[[Project, Any, Scheduler], Result[Any]]
    optional: bool = False


RESULTS = {
    "design-value": Listed("Design value", SiteEntry, sites.design_value, True),
    "returns": Listed("Return values", SiteEntry, basis.return_values, True),
    "models": Listed("By other models", SiteEntry, models.other_models, True),
    "years": Listed("Year by year", SiteEntry, models.year_by_year, True),
    "wind": Listed("Return values of the wind", SiteEntry, basis.variable_returns, True),
    "turbine": Listed("Sea states for a turbine", SiteEntry, basis.turbine_sea_states, True),
    "parts": Listed("By month or sector", SiteEntry, basis.calendar_values, True),
    "more-parts": Listed("By a second division", SiteEntry, basis.more_calendar_values, True),
    "statistics": Listed("Record statistics", SiteEntry, basis.record_statistics, True),
    "cases": Listed("Load cases", SiteEntry, basis.load_cases, True),
    "contours": Listed("Contours", SiteEntry, contours.contour_summary),
    "contour": Listed("Contour", ContourEntry, contours.contour),
    "exceedance": Listed("Exceedance", ContourEntry, contours.exceedance),
    "sea-states": Listed("Design sea states", ContourEntry, contours.sea_states),
    "check": Listed("Design check", CheckEntry, checks.design_check),
    "fatigue": Listed("Fatigue", CheckEntry, everyday.fatigue_check),
    "lumped": Listed("Sea states for fatigue", SiteEntry, everyday.lumped_sea_states, True),
    "windows": Listed("Weather windows", SiteEntry, everyday.windows, True),
}


@dataclass(frozen=True)
class Found:
    """A result of a site. `about` tells it from the site's others."""

    key: str
    entry: SiteEntry | ContourEntry | CheckEntry
    about: str
    result: Result[Any]


def site_results(project: Project, entry: SiteEntry, jobs: Scheduler) -> list[Found]:
    """All that apply to the site and what is below it, ticked or not. Its design value is first."""
    found = []
    for key, listed in RESULTS.items():
        for each in (each for each in (entry, *entry.below) if isinstance(each, listed.of)):
            if (result := listed.find(project, each, jobs)).applies:
                about = result.title or listed.title if each is entry else project.label_of(each)
                found.append(Found(key, each, about, result))
    return found


def failure_text(result: Result[Any]) -> str:
    return f"It is left out: {result.error}" if result.error else ""


def all_notes(found: Sequence[Found]) -> list[Note]:
    """The site's own warnings, and then each other one after what it is about."""
    own = found[0].result
    others = (
        (each.about, [*each.result.notes_beyond(own), failure_text(each.result)]) for each in found
    )
    return [*own.notes, *labelled_notes(others)]


def site_workbook(project: Project, entry: SiteEntry, jobs: Scheduler) -> bytes:
    """Every table that has a title, and a last sheet with all that must be said of them."""
    found, site = site_results(project, entry, jobs), entry.site
    sheets, said = [], [f"{label}: {text}" for label, text in project.report.title_block]
    said += [f"Computed by Seacontour {__version__}.", f"Site: {site.name}", site.source]
    for each in found:
        result = each.result
        own = [sheet for sheet in result.sheets if sheet.title]
        texts = (
            result.value is not None and result.headline,
            result.verdict and result.verdict.text,
        )
        said += [f"{each.about}: {text}" for text in texts if text]
        said += [*result.basis, *(f"{s.title}: {s.caption}" for s in own if s.caption)]
        sheets += [(sheet.title, sheet.table) for sheet in own]
    said += [f"Warning: {for_the_client(note)}" for note in all_notes(found)]
    return workbook_bytes(sheets, filter(None, said))


def exceedance_curves(
    project: Project, owner: SiteEntry, entries: Iterable[ContourEntry], jobs: Scheduler
) -> Table:
    """Of the closed contours among the entries, before and after any adjustment."""
    owner.drawn.require_two()
    found = (
        (label, contours.ContourTasks.of(project, entry, jobs).judgement(final))
        for entry, final, label in contours.versions(entries)
    )
    judged = [(label, each.require().measures) for label, each in found if not each.error]
    return curves_table(owner.drawn, judged)


def _site_tables(
    project: Project, entry: SiteEntry, jobs: Scheduler
) -> Iterator[tuple[str, Table]]:
    checks = [each for each in entry.checks if each.check.has_response and not each.is_fatigue]
    for each in site_results(project, entry, jobs):
        prefix = ""
        # The first check's files have no prefix, as there once was only one.
        if isinstance(own := each.entry, CheckEntry) and own not in checks[:1]:
            prefix = f"{named(own.check, project.rao_of(own)).name} "
        yield from ((prefix + s.file, s.table) for s in each.result.sheets if s.file)
    drawn = [
        (entry.drawn, label, drawing.shape)
        for each, final, label in contours.versions(entry.contours)
        if isinstance(
            drawing := contours.ContourTasks.of(project, each, jobs).drawing(final).value,
            ContourDrawing,
        )
    ]
    if drawn:
        yield "all contours", contours_table(drawn)
        if (curves := exceedance_curves(project, entry, entry.contours, jobs)).rows:
            yield "exceedance curves", curves


def _files(project: Project, jobs: Scheduler) -> Iterator[tuple[str, str, bytes]]:
    for entry in (each for each in project.sites if each.fitted):
        name = entry.site.name
        yield name, ".json", encode_site(entry.site)
        for title, table in _site_tables(project, entry, jobs):
            yield f"{name[:50]} {title}", ".csv", csv_bytes(table)
        found = site_results(project, entry, jobs)
        if any(sheet.title for each in found for sheet in each.result.sheets):
            yield f"{name[:50]} design basis", ".xlsx", site_workbook(project, entry, jobs)
    if cases := contours.comparison(project, jobs):
        yield "comparison", ".csv", csv_bytes(comparison_table(cases)[0])


def project_files(project: Project, jobs: Scheduler) -> Iterator[tuple[str, bytes]]:
    """Every file of data, by name. No two are alike, even on a file system that ignores case."""
    taken: set[str] = set()
    for title, suffix, data in _files(project, jobs):
        name, number = file_stem(title) + suffix, 1
        while name.upper().casefold() in taken:
            number += 1
            name = f"{file_stem(title)}-{number}{suffix}"
        taken.add(name.upper().casefold())
        yield name, data
