"""The report from its title to its last table."""

import datetime
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from itertools import groupby
from typing import Any

from core import __version__
from core.evaluation.comparison import Case, brief, comparison_remarks, comparison_table
from core.notes import Note, cause_of, ranked
from core.project.completing import study_of
from core.project.project import Entry, Project
from core.project.report_settings import SECTIONS
from core.report import methods
from core.results.catalogue import RESULTS, failure_text
from core.results.contours import comparison
from core.results.result import Result, labelled_notes, unlabelled
from core.results.sites import SiteTasks, what_is_counted
from core.results.tasks import Scheduler
from ui.design.basis_figures import rose_figure
from ui.report.blocks import (
    Block,
    Contents,
    Facts,
    Grid,
    Heading,
    Logo,
    Paragraph,
    Picture,
    Report,
    texts_of,
)
from ui.report.chapter import Chapter, opening, sheet_blocks, warnings
from ui.report.check_section import check_blocks
from ui.report.contour_section import contour_blocks, exceedance_blocks, sea_state_blocks
from ui.report.model_section import backtest_blocks, cross_check_blocks, data_blocks, model_blocks
from ui.report.summary import site_summary

_ROSE_HEIGHT = 330


def _table_blocks(keys: Sequence[str], chapter: Chapter) -> Iterator[Block]:
    """A section for each of these results of the site that is only tables."""
    for key in keys:
        if not (found := chapter.ask(RESULTS[key].find)).applies and key != keys[0]:
            continue
        yield from opening(chapter, RESULTS[key].title, found)
        yield from sheet_blocks(found.sheets)
        if rose := getattr(found.value, "rose", None):
            yield Picture(
                rose_figure(rose), "The wave rose, in per cent of the time.", _ROSE_HEIGHT
            )


# What makes each section of a site's chapter. Others are the tables of the results in `SECTIONS`.
_BLOCKS: dict[str, Callable[[Chapter], Iterable[Block]]] = {
    "data": data_blocks,
    "model": model_blocks,
    "backtest": backtest_blocks,
    "models": cross_check_blocks,
    "contours": contour_blocks,
    "exceedance": exceedance_blocks,
    "sea-states": sea_state_blocks,
    "checks": check_blocks,
}


def _site_blocks(chapter: Chapter, notes: list[Note], new_page: bool) -> Iterator[Block]:
    yield Heading(chapter.site.name, 1, new_page)
    if not chapter.entry.fitted:
        yield from warnings([f"The record has no fit: {chapter.answer.error}"], "alert")
        yield from data_blocks(chapter) if "data" in chapter.sections else ()
        return
    blocks: list[Block] = []
    for key, section in (each for each in SECTIONS.items() if each[0] in chapter.sections):
        own = [*_BLOCKS.get(key, partial(_table_blocks, section.results))(chapter)]
        if not own and section.lacking and key != "comparison":
            own = [Heading(section.title, 2), Paragraph(section.lacking)]
        blocks += own
    # The summary has numbers of sections that are left out, and their warnings must stand too.
    said = " ".join(each.text for each in blocks if isinstance(each, Paragraph)).lower()
    yield from warnings(n for n in notes if cause_of(unlabelled(n)).lower() not in said)
    yield from blocks


def _reported(chapter: Chapter, entry: Entry) -> list[Result[Any]]:
    """The entry's results that the chosen sections show, or the summary rests on."""
    keys = [key for section in chapter.sections for key in SECTIONS[section].results]
    if {"contour", "exceedance"} & set(keys):
        keys += ["contour", "exceedance"]
    keys += ["contour"] if entry.id == chapter.entry.design else []
    listed = (RESULTS[key] for key in dict.fromkeys(keys))
    found = (chapter.ask(each.find, entry) for each in listed if isinstance(entry, each.of))
    return [each for each in found if each.applies]


def _all_notes(chapter: Chapter) -> list[Note]:
    """Those of the site and of its design contour stand as they are. Others say whose they are."""
    owner, design = chapter.entry, chapter.entry.design_contour
    results = [chapter.answer, *_reported(chapter, owner)]
    results += _reported(chapter, design) if design else []
    entries: list[Entry] = [*owner.shown_contours, *chapter.checks]
    others = labelled_notes(
        (chapter.project.label_of(each), [failure_text(found), *found.notes_beyond(*results)])
        for each in entries
        for found in _reported(chapter, each)
    )
    return ranked([*(note for each in results for note in each.notes), *others])


def _comparison(cases: Sequence[Case], project: Project, jobs: Scheduler) -> Iterator[Block]:
    yield Heading("Comparison of methods", 1)
    if not cases:
        yield Paragraph(SECTIONS["comparison"].lacking)
        return
    yield Paragraph(
        "Each method as drawn, and adjusted until it is exceeded as often as intended. Among "
        "contours that meet the target, the smallest is the least costly. The smallest as drawn "
        "and the smallest when adjusted are bold.",
        holds_next=True,
    )
    for site_id, group in groupby(cases, lambda case: case.site_id):
        own = list(group)
        table, marked = comparison_table(own)
        yield Grid(brief(table, "Site"), f"{own[0].site.name}.", marked)
        yield from warnings(comparison_remarks(own))
        if (entry := project.site_of(site_id)) and not entry.shown:  # It has no chapter to warn in.
            tasks = SiteTasks(project, entry, jobs)
            yield from warnings(tasks.warnings(tasks.level).value or ())


def _methods(project: Project, cases: Sequence[Case]) -> Iterator[Block]:
    used = methods.described_methods(project, cases)
    yield Heading("Methods", 1)
    yield Paragraph(methods.ASSUMPTIONS)
    yield Facts(used)
    yield Heading("Reproducing these results", 1)
    yield Paragraph(methods.version_text())
    if (settings := methods.reproducing_table(project, cases)).rows:
        yield Grid(settings, "Settings and seeds.")


def _title_block(project: Project, chapters: Sequence[Chapter]) -> Iterator[Block]:
    study, chosen = study_of(project), project.report
    counts = {what_is_counted(each.site, study.level(each.site)) for each in chapters}
    counting = f"counting {counts.pop()}" if len(counts) == 1 else "counted as each site says"
    yield from [Logo(chosen.logo_bytes)] if chosen.logo else ()
    yield Heading(chosen.title, 0)
    periods = ", ".join(f"{years:g}" for years in study.years)
    facts = dict(chosen.title_block)
    facts.setdefault("Date", datetime.date.today().isoformat())
    facts["Return periods"] = f"{periods} years, {counting}; designed for {study.design:g} years"
    yield Facts([*facts.items()])


def report_of(project: Project, jobs: Scheduler) -> Report:
    """Of the ticked sites, with their design contours and all that is ticked beneath them."""
    chapters = [Chapter(project, entry, jobs) for entry in project.sites if entry.shown]
    chosen = project.report
    cases = comparison(project, jobs) if "comparison" in chosen.sections else []
    blocks = [*_title_block(project, chapters), Heading("Summary", 1)]
    if not chapters:
        blocks.append(Paragraph("The project has no sites."))
    with_notes = [(chapter, _all_notes(chapter)) for chapter in chapters]
    for number, (chapter, notes) in enumerate(with_notes, 2):
        blocks += site_summary(chapter, number, notes)
    blocks += [Heading("Contents", 3), Contents()]
    for number, (chapter, notes) in enumerate(with_notes):
        blocks += _site_blocks(chapter, notes, new_page=number > 0)
    blocks += _comparison(cases, project, jobs) if "comparison" in chosen.sections else ()
    blocks += _methods(project, cases) if "methods" in chosen.sections else ()
    if cited := methods.cited_sources(texts_of(blocks)):
        blocks += [Heading("References", 1), *map(Paragraph, cited)]
    footer = (chosen.project or chosen.title, chosen.document, f"Seacontour {__version__}")
    return Report(chosen.title, chosen.author, "  ·  ".join(filter(None, footer)), blocks)
