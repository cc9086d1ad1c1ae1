"""A design check in the report."""

import math
from collections.abc import Callable, Iterator
from typing import Any

from core.design import answers
from core.design.surface_check import SurfaceAssessment
from core.models.interface import AnySite
from core.project.project import CheckEntry
from core.results.checks import CheckAnswer, design_check
from core.results.contours import contour, wave_outlines
from core.results.everyday import fatigue_check
from core.results.result import Result
from core.tables import Table
from ui.contours.figures import style_of
from ui.design import figures
from ui.design.polar import bearing_figure, damage_bearing_figure
from ui.report.blocks import Beside, Block, Facts, Grid, Heading, Paragraph, Picture
from ui.report.chapter import Chapter, in_pairs, sheet_blocks, warnings

_MOST_TABLE_COLUMNS = 13
_MOST_TABLE_CELLS = 1500
_WORST = "Each contour's worst sea state, against the return value for its period."
_SECTORS = "The sectors that govern, each on its own contour and against its own return value."
_ALONE = " That value is for the heading that governs, as if all waves had it."
_PERIOD = "The response against the return period."
_RECORD = " The crosses are what the record itself gives, with no model, counted in the same way."
_FACTOR = " The factor turns the response there into the return value."
_USUAL = " The last column is the error of taking the usual 90% value instead."
_PEAKS = " Counting all peaks, several in one sea state are several exceedances."


def _response_tables(table: Table) -> Iterator[Block]:
    if len(table.rows) * len(table.headings) > _MOST_TABLE_CELLS:
        yield Paragraph("The response table is too large to print; it is in the project file.")
        return
    count = len(table.headings) - 1
    step = math.ceil(count / math.ceil(count / _MOST_TABLE_COLUMNS))
    for start in range(1, count + 1, step):
        part = slice(start, start + step)
        rows = [(row[0], *row[part]) for row in table.rows]
        caption = f"The response table{', continued' if start > 1 else ''}."
        yield Grid(Table((table.headings[0], *table.headings[part]), rows), caption)


def check_verdict(chapter: Chapter, entry: CheckEntry, brief: bool = False) -> list[Paragraph]:
    """If `brief`, without what to do on each contour."""
    find: Callable[..., Result[Any]] = fatigue_check if entry.is_fatigue else design_check
    found = chapter.ask(find, entry)
    if found.value is None:
        return warnings([f"The design check has no result: {found.error}"], "alert")
    on_contours = len(found.value.result.leading) if brief and not entry.is_fatigue else 0
    remarks = found.remarks[: len(found.remarks) - on_contours] if entry.check.varies else ()
    texts = ["Design check.", f"{found.headline}.", *remarks]
    texts += [found.verdict.text] if found.verdict else []
    return [Paragraph(" ".join(texts), found.verdict.tone if found.verdict else "muted")]


def _response(model: AnySite, answer: CheckAnswer) -> Iterator[Block]:
    check, rao, found = answer.check, answer.rao, answer.require()
    result = found.result
    caption = f"The response's return values.{_PEAKS if check.in_waves else ''}"
    yield Grid(answers.returns_table(check, result, rao), caption)
    if (table := figures.governing_table(model, check, result)).rows:
        is_mixed = bool(answers.heading_text(check, result))
        caption = _SECTORS if result.sectors else _WORST + _ALONE * is_mixed
        caption += _FACTOR * bool(result.governing) + _USUAL * (check.varies and not is_mixed)
        yield Grid(table, caption)
    styles = [style_of(each, each.final_label) for each in answer.contours]
    caption = "The sea states that cause the exceedances, with the contours."
    if isinstance(result, SurfaceAssessment):
        caption = "The sea state of the largest response on each surface."
    yield Picture(figures.sea_figure(model, found, styles), caption)
    shown = [
        (figures.period_figure(check, result), _PERIOD + _RECORD * bool(result.recorded)),
        (bearing_figure(check, answer.mooring), "The return value by the bearing of the bow.")
        if answer.mooring
        else (
            figures.heading_figure(check, result),
            "The return value if all waves had one heading.",
        ),
    ]
    if result.governing:
        profile = figures.profile_figure(model, check, found, styles)
        shown.append((profile, "The response along the contours."))
    shown += [(figures.rao_figure(rao, check.heading_degrees), "The RAO.")] if rao else []
    yield from in_pairs([Picture(figure, text, 220) for figure, text in shown if figure.items])


def check_blocks(chapter: Chapter) -> Iterator[Block]:
    for entry in chapter.checks:
        yield from (_fatigue if entry.is_fatigue else _extremes)(chapter, entry)


def _fatigue(chapter: Chapter, entry: CheckEntry) -> Iterator[Block]:
    answer = chapter.ask(fatigue_check, entry)
    yield Heading(chapter.project.label_of(entry), 2)
    yield from check_verdict(chapter, entry)
    if answer.value:
        yield Facts([("Basis", " ".join(answer.basis))])
        yield from chapter.warnings(answer)
        lines = [(own, style_of(c, c.final_label)) for c, own in chapter.ask(wave_outlines)]
        figure = figures.damage_figure(chapter.entry.drawn, answer.value, lines)
        yield Picture(figure, "The sea states that do the damage.")
        if answer.value.by_bearing is not None:
            figure = damage_bearing_figure(entry.check, answer.value)
            yield Picture(figure, "The damage by the bearing of the bow.", 260)
        yield from sheet_blocks(answer.sheets)


def _extremes(chapter: Chapter, entry: CheckEntry) -> Iterator[Block]:
    answer = chapter.ask(design_check, entry)
    model, check, found = answer.site, answer.check, answer.value
    table = check.table if check.source == "table" else None
    facts = [(check.heading, answers.table_summary(model, table) if table else check.formula)]
    facts = [] if check.in_waves else facts
    if found:
        facts.append(("Basis", " ".join(answer.basis)))
        if check.capacity is not None:
            facts.append(("Capacity", f"{check.capacity:.10g} {check.unit}"))
        target = f"{found.result.design.target:.4g} for each {model.event}"
        facts.append(("Target", f"{check.level.label}: {target}"))
    yield Heading(f"Design check: {check.name}", 2)
    yield Facts(facts)
    yield from check_verdict(chapter, entry)
    if found:
        said = answer.contours if "contours" in chapter.sections else ()
        yield from chapter.warnings(answer, *(chapter.ask(contour, each) for each in said))
        yield from _response(model, answer)
    if found and (result := found.result.reliability):
        results = answers.check_table(model, check, result, for_reading=True)
        yield Grid(results, "Probabilities, and the capacity needed for the target.")
        yield Paragraph(answers.form_remark(model, result))
        whole, tail = (figures.performance_figure(check, result, each) for each in (True, False))
        yield Beside(
            Picture(whole, "The distribution of the performance function g.", 230),
            Picture(tail, "Its tail. The curves meet g = 0 at the two failure probabilities.", 230),
        )
    yield from _response_tables(answers.response_table(model, table)) if table else ()
