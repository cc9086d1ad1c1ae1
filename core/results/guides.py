"""What a site's design checks have to say to its load cases."""

from collections.abc import Iterator
from dataclasses import dataclass

from core.basis.cases import CaseSettings
from core.basis.guided import Guide
from core.notes import Note
from core.response.directions import signed
from core.results.checks import Checked, design_check
from core.results.result import unlabelled
from core.results.sites import SiteTasks
from core.results.tasks import Outcome

# A typed heading this near to the one that governs, or to its mirror image, stands for it.
_NEAR_DEGREES = 20


@dataclass(frozen=True)
class Guidance:
    """`due` is a check that the load cases must wait for. The warnings of those that give the
    cases their sectors or their compass are `of_checks`, each after its label.
    """

    guides: tuple[Guide, ...]
    notes: tuple[str, ...]
    due: Outcome[Checked] | None
    of_checks: tuple[tuple[str, list[Note]], ...] = ()


def _guide(name: str, bow: float | None, found: Checked, design: str | None) -> Guide:
    """`design` labels the design contour, if the cases are of a height and a period alone."""
    result = found.result
    if design is None:
        return Guide(name, result.heading)
    governing = result.sectors or tuple(each for each in result.contours if each.label == design)
    return Guide(name, result.heading, governing, bow, found.sectors)


def _missed(guides: list[Guide], settings: CaseSettings) -> Iterator[Note]:
    for guide in (each for each in guides if each.heading is not None):
        sides = (guide.heading or 0, -(guide.heading or 0))
        apart = (abs(signed(angle - side)) for angle in settings.angles for side in sides)
        if min(apart) > _NEAR_DEGREES:
            yield Note(
                f"Heading {guide.heading:g}° governs {guide.name}, and no load case is near it. "
                "Leave the headings empty to follow the checks."
            )


def guidance(tasks: SiteTasks, is_flat: bool) -> Guidance:
    """From the ticked checks. Where headings are typed, they only warn of a heading that is missed.

    Unless the cases are of a contour that `is_flat`, they give their headings alone.
    """
    entry, guides, notes, due = tasks.entry, [], list[str](), None
    of_checks = []
    design = entry.design_contour.final_label if is_flat and entry.design_contour else None
    for each in entry.ticked_checks(fatigue=False):
        if not (entry.cases.follows_checks or each.check.source == "rao"):
            continue
        found = design_check(tasks.project, each, tasks.jobs, every_heading=False, banded=False)
        name, bow = found.check.name, each.check.bow if each.check.is_moored else None
        if found.value:
            guides.append(guide := _guide(name, bow, found.value, design))
            if bow is not None:
                own = [note for note in found.notes if unlabelled(note) is note]
                of_checks.append((f"Check of {name}", own))
            if bow is not None and not guide.sectors:
                text = f"These cases are not by sector, and take the heading that governs {name}."
                advice = " To get cases by sector, choose the waves alone under Draw, in Contours."
                notes.append(text + advice * (entry.drawn.dimension > 2))
        elif found.stale:
            due = found
        else:
            notes.append(f"The cases do not follow the check of {name}: {found.error}.")
    if entry.cases.follows_checks:
        return Guidance(tuple(guides), tuple(notes), due, tuple(of_checks))
    return Guidance((), tuple(_missed(guides, entry.cases)), due)
