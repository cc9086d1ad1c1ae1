"""The Contours tab's answer: the selected contour's top, how safe it is, and the details."""

from functools import partial

from PySide6.QtWidgets import QPushButton

from app import exports
from app import project_actions as actions
from app.tabs.tab import Tab
from app.workspace import Workspace
from core.contours.contour import Contour
from core.evaluation import summary
from core.evaluation.evaluate import Evaluation
from core.files.contour_csv import contour_table
from core.models.interface import AnySite
from core.notes import MINOR, Note
from core.project.project import ContourEntry, SiteEntry
from core.results.contours import NO_LEVEL, ContourAnswer, contour, exceedance
from core.results.drawings import Judgement
from core.results.result import Result
from core.results.tasks import Outcome
from core.tables import Table
from ui.contours.view import ContoursView
from ui.widgets.form import those
from ui.widgets.labels import button
from ui.widgets.table import NO_TABLE

_OPEN = "Only a closed contour can be measured."


def not_drawn_notes(entry: ContourEntry) -> list[Note]:
    """A site answers by its design contour even if that is hidden."""
    text = "The design contour is not ticked, so it is not drawn."
    return [] if entry.shown else [Note(text, MINOR, "show")]


def answer_buttons(workspace: Workspace) -> dict[str, QPushButton]:
    made = {
        "adjust": (
            "Adjust to target",
            "Resize the contour until it is exceeded as often as intended, and show both.",
            actions.toggle_adjustment,
        ),
        "convex": (
            "Use the convex",
            "The convex contour meets the target for any convex failure region.",
            actions.show_convex,
        ),
        "check": (
            "Check my structure",
            "Give its response, and find out how often it really fails.",
            lambda space: space.show_tab("Design check"),
        ),
        "show": ("Show it", "Tick it in the tree.", actions.show_hidden),
        "export": ("Export its points…", "Save this contour as CSV.", exports.one_contour),
    }
    return {
        key: button(text, help_text, partial(action, workspace))
        for key, (text, help_text, action) in made.items()
    }


def _largest(site: AnySite, drawn: Contour, evaluation: Outcome[Evaluation]) -> str:
    x, y, top, right = site.x, site.y, drawn.highest, drawn.rightmost
    lines = [
        f"Largest {y.symbol}: {top[1]:.4g} {y.unit}, at {x.symbol} = {top[0]:.4g} {x.unit}",
        f"Largest {x.symbol}: {right[0]:.4g} {x.unit}, at {y.symbol} = {right[1]:.4g} {y.unit}",
    ]
    if evaluation.value:
        unit = "·".join(each for each in (y.unit, x.unit) if each)
        lines.append(f"Area: {evaluation.value.bounds.area:.4g} {unit}")
    elif evaluation.stale and drawn.closed:
        lines.append("Area: …")
    return "\n".join(lines)


class AnswerColumn(Tab):
    def __init__(self, workspace: Workspace, view: ContoursView) -> None:
        super().__init__(workspace)
        self.view = view

    def _offer(self, *keys: str) -> None:
        view = self.view
        for key in ("adjust", "convex", "check", "show", "export"):
            view.buttons[key].setVisible(key in keys)
        view.choices.setVisible("adjust" in keys or "convex" in keys)

    def show_nothing(self, entry: SiteEntry | None) -> None:
        view, hidden = self.view, self.document.hidden
        name = self.document.project.label_of(hidden or entry) if entry else ""
        if hidden:
            view.answer.show_answer(name, "Hidden", "It is not ticked, so it has no numbers here.")
        else:
            view.answer.show_answer(name, "No contour")
        for notice in (view.verdict, view.adjusted):
            notice.show_notes([])
        view.details.hide()
        self._offer(*those(show=hidden))

    def show_contour(
        self, owner: SiteEntry, entry: ContourEntry, unplotted: list[SiteEntry]
    ) -> None:
        view, found, judged = self.view, self.ask(contour, entry), self.ask(exceedance, entry)
        notes: list[str] = [*judged.notes, *not_drawn_notes(entry)]
        shown = (each.site for each in self.document.project.sites if each.shown)
        if len(kinds := sorted({each.period_kind for each in shown} - {None}, key=str)) > 1:
            both = " and ".join(map(str, kinds))
            notes += [f"The ticked sites have different periods, {both}: each is drawn in its own."]
        notes += [
            f"{each.site.name} has other variables or units, so it is not drawn."
            for each in unplotted
        ]
        view.answer.show_result(found, notes=notes)
        self._show_verdict(entry, found, judged)
        view.buttons["export"].setEnabled(found.value is not None)
        view.details.show()
        self._show_details(
            owner.site, found.map(lambda d: d.shape), judged.map(lambda j: j.measures)
        )

    def _show_verdict(
        self, entry: ContourEntry, found: ContourAnswer, final: Result[Judgement]
    ) -> None:
        view, nominal = self.view, self.ask(exceedance, entry, final=False)
        misses = bool(nominal.latest and not nominal.latest.meets_target)
        if nominal.verdict and entry.adjust:
            view.verdict.show_notes([f"As drawn. {nominal.verdict.text}"], "muted")
        elif nominal.verdict and nominal.value:
            advice = summary.worst_case(nominal.value.worst_place) if misses else ""
            view.verdict.show_notes(
                [f"{nominal.verdict.text} {advice}".strip()], nominal.verdict.tone
            )
        else:
            text = "" if nominal.error == NO_LEVEL else nominal.message
            view.verdict.show_notes(
                [text], "alert" if nominal.error and nominal.applies else "muted"
            )
        adjusted = found.value.adjusted if found.value else None
        if adjusted and final.verdict:
            text = f"Adjusted. {final.verdict.text} {adjusted.text}"
            view.adjusted.show_notes([text], "good" if final.verdict.tone == "good" else "caution")
        else:
            text = final.message if entry.adjust else ""
            view.adjusted.show_notes([text], "alert" if final.error else "muted")
        view.buttons["adjust"].setText("Stop adjusting" if entry.adjust else "Adjust to target")
        others, adjusts = misses and not entry.adjust, misses and not entry.imported
        self._offer(
            *those(export=True, adjust=entry.adjust or adjusts, convex=others, check=others)
        )
        view.tables.setTabVisible(view.tables.indexOf(view.trials), entry.adjust)
        if self.changed("trials", found.value, final.value):
            trials = NO_TABLE
            if adjusted and final.value:
                trials = summary.trials_table(adjusted.search, final.value.numbers["target"])
            view.trials.show_table(trials)

    def _show_details(
        self, site: AnySite, drawn: Outcome[Contour], evaluation: Outcome[Evaluation]
    ) -> None:
        view, is_open = self.view, drawn.value is not None and not drawn.value.closed
        view.largest.setText(_largest(site, drawn.latest, evaluation) if drawn.latest else "")
        view.largest.setEnabled(not drawn.stale)
        if self.changed("measures", evaluation.latest, evaluation.stale, is_open):
            table = summary.measures_table(evaluation.latest) if evaluation.latest else NO_TABLE
            view.measures.show_table(
                table, stale=evaluation.stale, message=_OPEN if is_open else ""
            )
        if self.changed("points", drawn.latest, drawn.stale, site.x, site.y):
            table = contour_table(site, drawn.latest) if drawn.latest else NO_TABLE
            short = (site.x.short_heading, site.y.short_heading, *table.headings[2:])
            view.points.show_table(Table(short, table.rows), stale=drawn.stale)
