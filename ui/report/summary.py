"""A site on the report's first page: its design values, its design contour, and what that means."""

from collections.abc import Iterator, Sequence
from typing import Any

from core.design import answers
from core.notes import GRAVE, SERIOUS, Note
from core.project.project import ContourEntry
from core.results.catalogue import RESULTS, failure_text
from core.results.checks import design_check
from core.results.contours import contour, exceedance, sea_states
from core.results.everyday import verdict_of
from core.results.evidence import storm_counts
from core.results.result import Result, unlabelled
from core.wording import counted, uncapital
from ui.report.blocks import Block, Heading, Paragraph
from ui.report.chapter import Chapter, sheet_grid, warnings
from ui.report.check_section import check_verdict
from ui.report.contour_section import states_of

_MOST_SERIOUS = 2


def _meaning(chapter: Chapter, design: ContourEntry) -> Iterator[str]:
    """For each structure that is checked; and then for any, which is the worst imaginable."""
    checks = chapter.entry.ticked_checks(fatigue=False) if "checks" in chapter.sections else []
    for found in (chapter.ask(design_check, each) for each in checks):
        result = found.value.result if found.value else None
        for each in result.leading if result else ():
            if each.sector or each.label == design.final_label:
                sector = f"the sector {each.sector} governs. " * bool(each.sector)
                text = answers.contour_text(each)
                yield f"For {found.check.name}, {sector + text if sector else uncapital(text)}"
                yield answers.worst_state_text(found.site, each)
    if not checks:
        yield "No extreme response is checked against it."
    if not (judged := chapter.ask(exceedance, design)).verdict:
        yield from judged.remarks
    elif judged.require().meets_target:
        yield f"It serves for any structure with a convex failure region. {judged.verdict.text}"
    else:
        yield "A contour is judged by the worst structure imaginable, failing just outside it."
        yield judged.verdict.text


def site_summary(chapter: Chapter, number: int, notes: Sequence[Note]) -> Iterator[Block]:
    """Each part has its own gravest warnings. The rest of the `notes` are in the chapter."""
    answer, sections, design = chapter.answer, chapter.sections, chapter.entry.design_contour
    if answer.value is None:
        yield Heading(answer.label, 3)
        yield from warnings([failure_text(answer)], "alert")
        return
    said: set[Note] = set()

    def gravest(result: Result[Any]) -> list[Paragraph]:
        """Not those of other entries, nor the site's lesser ones again."""
        own = [n for n in result.notes if unlabelled(n) is n and n not in said]
        new = [n for n in own if result is answer or n not in answer.notes]
        serious = [each for each in dict.fromkeys(new) if each.gravity == SERIOUS]
        chosen = [*(each for each in new if each.gravity == GRAVE), *serious[:_MOST_SERIOUS]]
        said.update(chosen)
        return warnings(chosen)

    band = ", with its 95% band" if answer.band.value else ""
    yield Heading(f"{answer.label}: {answer.headline}{band}", 3)
    yield Paragraph(" ".join((*answer.remarks, answer.basis[0])), holds_next=True)
    yield from gravest(answer)
    models = chapter.ask(RESULTS["models"].find) if "models" in sections else None
    if models and models.value:
        yield from (Paragraph(f"{models.value.headline}."), *gravest(models))
    wind = "turbine" if chapter.entry.turbine.hub_height else "wind"
    for key in ("returns", wind) if "returns" in sections else ():
        if (found := chapter.ask(RESULTS[key].find)).value:
            yield sheet_grid(found.sheets[0])
            yield from gravest(found)
        if key == "returns" and found.value and (counts := chapter.ask(storm_counts).value):
            yield Paragraph(counts)
    if design is None:
        yield Paragraph("No contour is chosen for the design.")
    elif (drawn := chapter.ask(contour, design)).value is None:
        yield from warnings(
            [f"The design contour is {design.label}. {failure_text(drawn)}"], "alert"
        )
    else:
        yield Heading(f"The design contour is {design.states_label}", 3)
        yield Paragraph(" ".join(_meaning(chapter, design)), holds_next=True)
        yield from states_of(chapter, design, in_full=False) if "sea-states" in sections else ()
        yield from gravest(chapter.ask(sea_states, design) if "sea-states" in sections else drawn)
    for each in chapter.checks if "checks" in sections else ():
        yield from (
            *check_verdict(chapter, each, brief=True),
            *gravest(chapter.ask(verdict_of, each)),
        )
    rest = [each for each in notes if unlabelled(each) not in said]
    if grave := [each for each in rest if each.gravity == GRAVE]:
        yield from warnings(grave)
    if left := len(rest) - len(grave):
        yield Paragraph(f"Chapter {number} has {counted(left, 'more warning')}, each in its place.")
