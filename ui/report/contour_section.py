"""A site's contours or surfaces in the report, their exceedance and their design sea states."""

import dataclasses
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from core.design import answers
from core.design.sea_states import usual_slices
from core.design.settings import SeaStatePlan
from core.evaluation.evaluate import OPEN_CONTOUR, Evaluation
from core.fitting.diagnostics import density
from core.fitting.review import beside_text
from core.models.interface import AnySite
from core.project.completing import study_of
from core.project.project import ContourEntry
from core.results.catalogue import failure_text
from core.results.contours import (
    ContourTasks,
    contour,
    contour_summary,
    exceedance,
    sea_states,
    versions,
)
from core.results.drawings import SurfaceDrawing, kind_of
from core.results.evidence import other_model
from core.results.result import Result, labelled_notes
from core.uncertainty.bootstrap import slice_band
from ui.contours import figures
from ui.contours.figures import Style
from ui.fitting.figures import record_item
from ui.plotting.figure import Figure, Item, Line, joined
from ui.report.blocks import Beside, Block, Facts, Grid, Heading, Paragraph, Picture
from ui.report.chapter import Chapter, in_pairs, sheet_grid, warnings
from ui.surfaces.figures import projection_figures, slice_figure, states_figure
from ui.surfaces.solid import mesh_of, solid_figure

_MOST_LINES = 9
_MOST_ROWS_BESIDE = 20
WORST_CASE = (
    "A contour's exceedance is that of the worst structure imaginable: one that withstands every "
    "sea state on the contour, and fails just outside it. A real structure is usually safer, and "
    "a design check finds by how much. A convex or an adjusted contour meets the target for all."
)


@dataclass(frozen=True)
class _Drawn:
    """An adjusted entry gives two, of which the second is `final` and has any band."""

    entry: ContourEntry
    final: bool
    shape: Any
    style: Style
    band: Any


def _drawn(chapter: Chapter) -> Iterator[_Drawn]:
    for entry, final, label in versions(chapter.entry.shown_contours):
        tasks = chapter.ask(ContourTasks.of, entry)
        if drawing := tasks.drawing(final).value:
            style, band = figures.style_of(entry, label, not final), tasks.band().value
            yield _Drawn(entry, final, drawing.shape, style, band if final else None)


def _observations(site: AnySite) -> tuple[Item, ...]:
    if site.tail:
        return (figures.storm_marks(site.tail),)
    record = site.record
    return (record_item(record, density(record)),) if record else ()


def _contour_pictures(chapter: Chapter, drawn: list[_Drawn]) -> Iterator[Block]:
    """Many contours get a figure for each level."""
    site, groups = chapter.entry.drawn, dict[str, list[_Drawn]]()
    (model, beside), beneath = chapter.ask(other_model), _observations(site)
    other: list[Item] = []
    if beside.value and "model" in chapter.sections:
        line = joined(beside.value.parts, beside.value.closed)
        other.append(Line(*line, 6, 1.2, label=f"By the model {model}", colour="ink"))
    for each in drawn:
        level = f" for {each.entry.spec.level.label}" if len(drawn) > _MOST_LINES else ""
        groups.setdefault(level, []).append(each)
    for level, group in groups.items():
        for start in range(0, len(group), 2 * _MOST_LINES):
            lines = group[start : start + 2 * _MOST_LINES]
            items = (
                *beneath,
                *figures.steepness_items(site),
                *figures.depth_items(site),
                *figures.band_items(
                    [(each.band, each.style.colour) for each in lines if each.band]
                ),
                *(figures.contour_line(each.shape, each.style) for each in lines),
                *other,
            )
            figure = Figure(*figures.axis_labels(site), items)
            yield Picture(
                figures.shown_in(figure, chapter.entry.conversion), f"Contours{level}.", 370
            )
    if beside.value and other:
        start_text = "For comparison, another model's IFORM contour for the design return period: "
        yield Paragraph(start_text + beside_text(site, model, beside.value))


def _surface_pictures(chapter: Chapter, drawn: list[_Drawn]) -> Iterator[Block]:
    finals = sorted((d for d in drawn if d.final), key=lambda d: d.entry.id != chapter.entry.design)
    if not finals:
        return
    surface, styled = finals[0].shape, [(each.shape, each.style) for each in finals]
    slices = usual_slices(surface) or [sum(surface.first_range) / 2]
    value = min(slices, key=lambda each: abs(each - surface.highest[2]))
    band = slice_band(finals[0].band, value) if finals[0].band else None
    yield Picture(slice_figure(styled, value, band), "The surfaces, cut near their top.", 320)
    pictures = [
        Picture(each, f"The outlines of {each.y_label} and {each.x_label}.", 220)
        for each in projection_figures(styled)
    ]
    solid = solid_figure(mesh_of(surface), finals[0].style.colour)
    yield from (*in_pairs(pictures), Picture(solid, "The surface.", 380))


_PICTURES = {"contour": _contour_pictures, "surface": _surface_pictures}


def _warnings(
    chapter: Chapter, find: Callable[..., Result[Any]], *said: Callable[..., Result[Any]]
) -> list[Paragraph]:
    """A warning that several contours share is given once."""
    failures, notes = [], []
    for entry in chapter.entry.shown_contours:
        found, others = chapter.ask(find, entry), [chapter.ask(each, entry) for each in said]
        notes.append((entry.final_label, found.notes_beyond(chapter.answer, *others)))
        if found.applies and not any(each.error for each in others):
            failures.append((entry.final_label, [failure_text(found)]))
    return warnings([*labelled_notes(failures), *labelled_notes(notes)])


def _said(chapter: Chapter) -> list[Callable[..., Result[Any]]]:
    return [contour] if "contours" in chapter.sections else []


def _top_text(chapter: Chapter, found: Result[Any]) -> str:
    own = (each for each in found.remarks if each not in chapter.answer.remarks)
    return " ".join((f"{found.headline}.", *own))


def contour_blocks(chapter: Chapter) -> Iterator[Block]:
    if chapter.entry.shown_contours:
        noun = kind_of(chapter.entry.drawn).noun
        yield Heading(f"{noun.capitalize()}s", 2)
        yield from _PICTURES[noun](chapter, list(_drawn(chapter)))
        found = ((each, chapter.ask(contour, each)) for each in chapter.entry.shown_contours)
        yield Facts([(c.final_label, _top_text(chapter, f)) for c, f in found if f.value])
        yield from map(sheet_grid, chapter.ask(contour_summary).sheets)
        yield from _warnings(chapter, contour)


def exceedance_blocks(chapter: Chapter) -> Iterator[Block]:
    facts, pictures = [], list[Picture]()
    for entry, final, label in versions(chapter.entry.shown_contours):
        found = chapter.ask(exceedance, entry, final=final)
        if found.verdict:
            facts.append((label, " ".join((found.verdict.text, *found.remarks))))
        elif found.error == OPEN_CONTOUR:
            facts.append((label, " ".join(found.remarks)))
        if found.value and isinstance(measures := found.value.measures, Evaluation):
            style = figures.style_of(entry, label, not final)
            figure = figures.exceedance_figure([(style, measures)], figures.FORMS)
            figure = dataclasses.replace(figure, x_label="Position, anticlockwise from the top (%)")
            caption = f"{label}: the probability of the region beyond each point."
            pictures.append(Picture(figure, caption, 185))
    if facts:
        yield from (Heading("Exceedance", 2), Paragraph(WORST_CASE, holds_next=True), Facts(facts))
    yield from _warnings(chapter, exceedance, *_said(chapter))
    yield from in_pairs(pictures)


def _rule_text(site: AnySite, plan: SeaStatePlan) -> str:
    *first, y, x = (each.symbol for each in site.variables)
    if first:
        return f"on slices at values of {first[0]}, which are no contours of this return period"
    above = f" above {y} = {plan.lowest:g}" if plan.lowest is not None else ""
    highest = ", and its highest point" if plan.with_highest else ""
    return {
        "even": f"evenly spaced along the contour's upper part{above}{highest}",
        "at-x": f"at chosen values of {x}",
        "at-y": f"at chosen values of {y}",
        "picked": "as picked or typed",
    }[plan.rule]


def states_of(chapter: Chapter, entry: ContourEntry, in_full: bool) -> Iterator[Block]:
    """A figure and a table. Unless `in_full`, only a table that fits beside the figure."""
    site, found, label = chapter.entry.drawn, chapter.ask(sea_states, entry), entry.states_label
    if (states := found.value) is None:
        return
    line = chapter.ask(ContourTasks.of, entry).states_line().require()
    figure = states_figure(chapter.entry, entry, line, states, found.band.value)
    caption = f"The sea states, {_rule_text(site, entry.sea_states)}."
    picture = Picture(dataclasses.replace(figure, title=""), caption, 215 if in_full else 205)
    steep = set(np.flatnonzero(states.too_steep).tolist())
    caption = f"Design sea states: {label}." + f" {answers.BOLD_IS_STEEP}" * bool(steep)
    grid = Grid(answers.numbered(site, states.table), caption, steep, 3)
    if len(states.points) <= _MOST_ROWS_BESIDE:
        yield Beside(picture, grid)
    else:
        yield from (picture, dataclasses.replace(grid, runs=2)) if in_full else [picture]
    if in_full and (ranges := answers.with_symbols(site, states.ranges)).rows:
        caption = f"{label}: low and high {site.x.symbol} at each {site.y.symbol}."
        yield Grid(ranges, caption, digits=3, runs=9 // len(ranges.headings))


def sea_state_blocks(chapter: Chapter) -> Iterator[Block]:
    """The design contour's come first. Surfaces have scores, so only those of its level."""
    design, entries = chapter.entry.design_contour, chapter.entry.shown_contours
    level = design.spec.level if design else study_of(chapter.project).level(chapter.site)
    if kind_of(chapter.entry.drawn) is SurfaceDrawing:
        entries = [each for each in entries if each.spec.level == level]
    if entries:
        yield Heading("Design sea states", 2)
        if other := chapter.entry.conversion:
            yield Paragraph(other.text, holds_next=True)
    for entry in sorted(entries, key=lambda each: (each != design, each.spec.level != level)):
        yield Heading(entry.states_label, 3)
        yield from states_of(chapter, entry, in_full=True)
        said = (chapter.ask(each, entry) for each in _said(chapter))
        yield from chapter.warnings(chapter.ask(sea_states, entry), *said)
