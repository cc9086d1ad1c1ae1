"""The Contours tab's answer, for any site: the selected contour's top, and how safe it is."""

from collections.abc import Iterable
from functools import partial

from PySide6.QtWidgets import QPushButton

from app import exports
from app import project_actions as actions
from app.tabs.tab import Tab
from app.workspace import Workspace
from core.evaluation import summary
from core.project.project import ContourEntry, SiteEntry
from core.results.contours import NO_LEVEL, ContourAnswer, contour, exceedance
from core.results.drawings import Judgement, kind_of
from core.results.result import Result
from ui.contours.view import ContoursView
from ui.surfaces.views import SurfacesView
from ui.widgets.form import those
from ui.widgets.labels import button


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


class AnswerColumn(Tab):
    def __init__(self, workspace: Workspace, view: ContoursView | SurfacesView) -> None:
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
            view.answer.show_answer(name, f"No {kind_of(entry.drawn).noun if entry else 'contour'}")
        for notice in (view.verdict, view.adjusted):
            notice.show_notes([])
        self._offer(*those(show=hidden))

    def show_contour(
        self, entry: ContourEntry, context: str, notes: Iterable[str]
    ) -> tuple[ContourAnswer, Result[Judgement]]:
        """`context` and `notes` are about the plot."""
        found, judged = self.ask(contour, entry), self.ask(exceedance, entry)
        self.view.answer.show_result(found, context, notes=[*judged.notes, *notes])
        self.view.buttons["export"].setEnabled(found.value is not None)
        self._show_verdict(entry, found, judged)
        return found, judged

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
            text = "" if nominal.error == NO_LEVEL else " ".join(nominal.remarks) or nominal.message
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
        others = misses and not entry.adjust
        adjusts = entry.adjust or (misses and not entry.imported)
        convex = others and (entry.imported or entry.spec.method != "convex")
        self._offer(*those(export=True, adjust=adjusts, convex=convex, check=others))
