"""What the sections of a site's chapter share."""

import dataclasses
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeVar

from core.models.interface import AnySite
from core.notes import GRAVE, MINOR, cause_of, ranked
from core.project.project import CheckEntry, Entry, Project, SiteEntry
from core.results.catalogue import failure_text
from core.results.result import Result, Sheet, for_the_client
from core.results.sites import design_value
from core.results.tasks import Scheduler
from core.tables import Table
from core.wording import uncapital
from ui.design.basis_figures import chart_figure, narrow
from ui.report.blocks import Beside, Block, Grid, Heading, Paragraph, Picture
from ui.widgets.labels import sentence

T = TypeVar("T")

_MOST_ROWS, _CHART_HEIGHT = 200, 190


@dataclass(frozen=True)
class Chapter:
    """A section asks for the results that it shows, so one that is left out costs nothing."""

    project: Project
    entry: SiteEntry
    jobs: Scheduler

    @property
    def site(self) -> AnySite:
        return self.entry.site

    @property
    def sections(self) -> tuple[str, ...]:
        return self.project.report.sections

    @property
    def checks(self) -> list[CheckEntry]:
        return [each for each in self.entry.checks if each.is_ticked]

    @cached_property
    def answer(self) -> Result[float]:
        """Its warnings are the site's, which the chapter gives once."""
        return self.ask(design_value)

    def ask(self, find: Callable[..., T], entry: Entry | None = None, **options: Any) -> T:
        """One of `core.results`: of the site, unless another entry is given."""
        return find(self.project, entry or self.entry, self.jobs, **options)

    def warnings(self, found: Result[Any], *said: Result[Any]) -> list[Paragraph]:
        notes = found.notes_beyond(self.answer, *said)
        return warnings([failure_text(found), *notes])

    def own_warnings(self, of_record: bool) -> list[Paragraph]:
        """The site's: those about its record, or else those about its model."""
        return warnings(n for n in self.answer.notes if (n.remedy == "import") == of_record)


def sheet_grid(sheet: Sheet) -> Grid:
    table, caption = narrow(sheet.table), f"{sheet.title}. {sheet.caption}".strip()
    if len(table.rows) > _MOST_ROWS:
        caption += f" The first {_MOST_ROWS} of {len(table.rows):,} rows; the workbook has all."
    return Grid(Table(table.headings, table.rows[:_MOST_ROWS]), caption, digits=3)


def opening(chapter: Chapter, title: str, found: Result[Any]) -> Iterator[Block]:
    """A section's heading, and its result's words and warnings; or else why it has no result."""
    yield Heading(found.title or title, 2)
    if found.value is None:
        text = sentence(cause_of(failure_text(found) if found.applies else found.error))
        yield Paragraph(text)
        return
    words = [Paragraph(" ".join((f"{found.headline}.", *found.remarks)), "muted")]
    words = [*words * bool(found.headline), *chapter.warnings(found)]
    words += [Paragraph(" ".join(found.basis))] if found.basis else []
    yield from (dataclasses.replace(each, holds_next=True) for each in words)


def sheet_blocks(sheets: Iterable[Sheet]) -> Iterator[Block]:
    """Each table that is not only for export, and its charts."""
    for sheet in (each for each in sheets if not each.supporting):
        yield sheet_grid(sheet)
        for chart in sheet.charts:
            caption = f"{sheet.title}: {uncapital(chart.axis)}."
            yield Picture(chart_figure(sheet.table, chart), caption, _CHART_HEIGHT)


def warnings(notes: Iterable[str], tone: str = "caution") -> list[Paragraph]:
    """Without their advice. Their tones are those of the window."""
    tones = {GRAVE: "alert", MINOR: "muted"}
    return [
        Paragraph(sentence(for_the_client(note)), tones.get(note.gravity, tone))
        for note in ranked(notes)
    ]


def in_pairs(pictures: Sequence[Picture]) -> list[Block]:
    pairs: list[Block] = [*map(Beside, pictures[::2], pictures[1::2])]
    return pairs + list(pictures[2 * len(pairs) :])
