"""The Design check tab: the selected check's answer and pictures, or the selected RAO."""

from functools import partial
from typing import Any

from PySide6.QtWidgets import QWidget

from app import project_actions as actions
from app import rao_import
from app.check_settings import mistake_in
from app.tabs.backdrop import observations
from app.tabs.tab import Tab
from app.workspace import Workspace
from core.design import answers
from core.design.fatigue import is_stress
from core.design.history import cannot_moor
from core.design.settings import DesignCheck
from core.frozen import replace
from core.models.interface import AnySite
from core.models.waves import PERIOD_NAMES, are_waves
from core.project.project import CheckEntry, Entry, RaoEntry, SiteEntry
from core.records.meanings import CONVENTION, WHOLE_CONVENTIONS
from core.results.checks import CheckAnswer, Checked, design_check
from core.results.contours import wave_outlines
from core.results.everyday import fatigue_check
from core.results.result import Result
from core.tables import Table
from ui.contours.figures import Style, style_of
from ui.design import figures
from ui.design.check_view import CheckView
from ui.design.polar import bearing_at, bearing_figure, damage_bearing_figure
from ui.plotting.figure import Figure, with_beneath
from ui.widgets.fields import dragging
from ui.widgets.form import those
from ui.widgets.labels import button, capital
from ui.widgets.table import NO_TABLE

_INVITATION = (
    "Give the structure's response, and get its return value with the variability within each sea "
    "state, how often a capacity is exceeded, and what percentile each contour needs."
)
_WAYS = {
    "formula": ("A formula or a table", "The response for each sea state, from your own analysis."),
    "resonator": ("A resonator", "With no RAO at hand: a natural period and a damping."),
    "wave-height": ("The highest wave", "The single wave's height, or its crest."),
}
_FATIGUE = "Check for fatigue", "The damage and the life, from an RAO and an S-N curve."


class DesignTab(Tab):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        about = "HydroStar, WAMIT, OrcaFlex or a table."
        offers: dict[str, list[QWidget]] = {
            "start": [
                button("Import an RAO…", about, partial(rao_import.open_rao, workspace)),
                *(
                    button(*w, partial(actions.add_check, workspace, key))
                    for key, w in _WAYS.items()
                ),
                button(*_FATIGUE, partial(actions.add_fatigue_check, workspace)),
            ],
            "period": [
                button(f"{kind}, {name}", "The site keeps this.", partial(self._state, period=kind))
                for kind, name in PERIOD_NAMES.items()
            ],
            "directions": [
                button(name, CONVENTION.help, partial(self._state, directions=key))
                for key, name in WHOLE_CONVENTIONS.items()
                if key != "auto"
            ],
            "rao": [
                button("Check the site with it", "Add a design check.", self._use_rao),
                button(*_FATIGUE, partial(actions.add_fatigue_check, workspace)),
            ],
        }
        self.widget = self.view = CheckView(
            self.new_answer(), workspace.refresh, offers, self.export_sheet
        )
        self.pages = self.view.pages
        self.view.export.menu().aboutToShow.connect(self._fill_exports)
        self._drag = object()
        self.view.plots["bearing"].turned.connect(self._turn)
        self.view.plots["bearing"].clicked.connect(self._turn)
        # None unless it is up to date.
        self._current: Result[Any] | None = None

    def subject(self) -> Entry | None:
        selected = self.document.selected
        return (
            selected
            if isinstance(selected, RaoEntry)
            else self.document.check or self.document.site
        )

    def _state(self, **meaning: str) -> None:
        if owner := self.document.site:
            text = f"state the {next(iter(meaning))}"
            self.document.update(text, owner.id, site=replace(owner.site, **meaning))

    def _turn(self, x: float, y: float, is_start: bool = True) -> None:
        """All the steps of one drag are one edit."""
        self._drag = object() if is_start else self._drag
        if (entry := self.document.check) and entry.check.is_moored:
            check = replace(entry.check, bow=bearing_at(x, y))
            with dragging(self._drag):
                self.document.update("turn the bow", entry.id, check=check)

    def _use_rao(self) -> None:
        if isinstance(selected := self.document.selected, RaoEntry):
            actions.add_check(self.workspace, "rao", selected.id)

    def exports(self) -> dict[str, Table]:
        return {each.file: each.table for each in self._current.sheets} if self._current else {}

    def _fill_exports(self) -> None:
        menu, owner = self.view.export.menu(), self.document.site
        name = owner.site.name if owner else ""
        menu.clear()
        for title, table in self.exports().items():
            menu.addAction(
                f"{capital(title)}…", partial(self.workspace.export_table, f"{name} {title}", table)
            )

    def refresh(self) -> None:
        document, view = self.document, self.view
        owner, entry, self._current = document.site, document.check, None
        view.export.setEnabled(False)
        if isinstance(selected := document.selected, RaoEntry):
            self._show_rao(selected)
        elif owner is None:
            self._say("", "No site yet", "Add a site to check a design against it.")
        elif entry is None:
            self._say(owner.site.name, "Is the structure safe enough?", _INVITATION, offer="start")
        else:
            subject = f"{owner.site.name}: {document.project.label_of(entry)}"
            if self._is_ready(subject, owner.site, entry):
                (self._show_fatigue if entry.is_fatigue else self._show_check)(owner, entry)

    def _say(
        self, subject: str, headline: str, text: str, offer: str = "", problem: str = ""
    ) -> None:
        """In place of any result."""
        view = self.view
        view.answer.show_answer(subject, headline, text)
        view.verdict.show_notes([problem], "alert")
        view.offer(offer)
        view.pages.offer(["seas"])
        view.outcome.hide()
        if self.changed("page", "nothing"):
            view.plots["seas"].show_figure(Figure(message="The results will be drawn here."))
            view.along.show_table(NO_TABLE)
        self.changed("tables")

    def _show_rao(self, entry: RaoEntry) -> None:
        view, rao = self.view, entry.rao
        view.answer.show_answer(rao.source, f"RAO of {rao.name}", rao.summary, notes=rao.notes)
        view.verdict.show_notes([])
        view.offer("rao" if self.document.site else "")
        view.pages.offer(["rao"])
        view.outcome.hide()
        if self.changed("page", rao):
            view.plots["rao"].show_figure(figures.rao_figure(rao))

    def _is_ready(self, subject: str, site: AnySite, entry: CheckEntry) -> bool:
        """If it is not, the tab says what is missing."""
        check, rao = entry.check, self.document.project.rao_of(entry)
        if mistake := mistake_in(site, check):
            problem = f"at character {mistake.start + 1}: {mistake.problem}"
            self._say(subject, "Correct the formula", "", problem=problem)
        elif not check.has_response or (check.source == "rao" and entry.rao is None):
            self._say(
                subject, "Give the response", "Its settings are on the left, beneath the tree."
            )
        elif entry.is_fatigue and not (entry.fatigue.factor or (rao and is_stress(rao))):
            text = "It turns the response into the S-N curve's stress. Both are beneath the tree."
            self._say(subject, "Give the factor to stress", text)
        elif check.in_waves and are_waves(*site.wave_variables) and site.period_kind is None:
            text = "The response depends on it, and the site does not say. It is asked only once."
            self._say(subject, f"Which period is {site.known_x.symbol}?", text, offer="period")
        elif check.is_moored and (lack := cannot_moor(site)) and lack.field == "directions":
            said = f"says only: {site.convention.text}" if site.convention.text else "does not say"
            text = (
                f"The headings depend on it, and the file {said}. Nautical angles go clockwise "
                "from north, and Cartesian ones anticlockwise from east. Either gives where the "
                "waves come from, or go towards. It is asked only once."
            )
            self._say(subject, "How does the record count directions?", text, offer="directions")
        else:
            return True
        return False

    def _show_words(self, answer: Result[Any], entry: CheckEntry) -> None:
        """All but its pages and its tables."""
        view, is_new = self.view, self.changed("entry", entry.id, entry.is_fatigue)
        if answer.value is None:
            if answer.error or is_new or view.outcome.isHidden():
                self._say(answer.label, answer.headline, "", problem=answer.error)
            else:
                self._mark_stale(answer)
            return
        self._current = answer
        view.answer.show_result(answer)
        if verdict := answer.verdict:
            view.verdict.show_notes([verdict.text], verdict.tone)
        else:
            view.verdict.show_notes(["Give a capacity to see how often it is exceeded."], "muted")
        view.offer("")
        view.outcome.show()
        view.export.setEnabled(not answer.band.stale)
        view.basis.setText(" ".join(answer.basis[1:]))
        for table in (view.returns, view.along):
            table.setVisible(not entry.is_fatigue)

    def _show_fatigue(self, owner: SiteEntry, entry: CheckEntry) -> None:
        self._show_words(answer := self.ask(fatigue_check, entry), entry)
        if (found := answer.value) is None:
            return
        view, rao = self.view, self.document.project.rao_of(entry)
        is_moored = found.by_bearing is not None
        view.pages.offer(those(seas=True, damage=True, bearing=is_moored, rao=rao))
        drawn = self.ask(wave_outlines, owner)
        lines = [(outline, style_of(each, each.final_label)) for each, outline in drawn]
        self.changed("tables")
        if not self.changed("page", self.page, found, *lines):
            return
        if self.page == "damage":
            view.damage.show_sheets(answer.sheets, answer, None, False)
        elif self.page == "bearing":
            view.plots["bearing"].show_figure(damage_bearing_figure(entry.check, found))
        elif self.page == "rao" and rao:
            view.plots["rao"].show_figure(figures.rao_figure(rao, entry.check.heading_degrees))
        else:
            view.plots["seas"].show_figure(figures.damage_figure(owner.drawn, found, lines))

    def _show_check(self, owner: SiteEntry, entry: CheckEntry) -> None:
        answer = self.ask(design_check, entry, every_heading=self.page == "heading")
        self._show_words(answer, entry)
        if (found := answer.value) is None:
            return
        view, site, check, rao = self.view, answer.site, answer.check, answer.rao
        pages = those(
            profile=site.dimension == 2,
            heading=rao and rao.headings[1:] and not answer.mooring,
            bearing=answer.mooring,
            capacity=answer.verdict,
            rao=rao,
            table=check.source == "table",
        )
        view.pages.offer(["seas", "period", *pages])
        if self.changed("moored", answer.mooring and entry.id) and answer.mooring:
            view.pages.go_to("bearing")
        if self.changed("tables", found, answer.band.stale, check):
            self._show_tables(site, check, found, answer.band.stale)
        styles = tuple(style_of(each, each.final_label) for each in answer.contours)
        under = observations(self.jobs, self.document.project, owner, site)
        inputs = (found, check, styles, under, view.cumulative.isChecked())
        if self.changed("page", self.page, *inputs) and self.page in view.plots:
            figure = self._figure(answer, found, styles)
            view.plots[self.page].show_figure(
                with_beneath(figure, under if self.page == "seas" else None)
            )

    def _mark_stale(self, answer: Result[Any]) -> None:
        """A new bearing has a provisional answer at once."""
        view = self.view
        view.verdict.show_notes([answer.message], "muted")
        if self.changed("page", "stale"):
            self.changed("tables")
            for plot in view.plots.values():
                plot.mark_stale()
            for table in (view.returns, view.along, view.results):
                table.show_table(table.table, stale=True)
            view.damage.mark_stale()
        if isinstance(answer, CheckAnswer) and answer.pending and answer.mooring:
            view.answer.show_provisional(answer.headline, *answer.remarks)
            view.plots["bearing"].show_figure(bearing_figure(answer.check, answer.mooring))
        else:
            view.answer.mark_stale()

    def _show_tables(
        self, site: AnySite, check: DesignCheck, found: Checked, unfinished: bool
    ) -> None:
        view, result, judged = self.view, found.result, found.result.reliability
        view.returns.show_table(figures.brief_returns(check, result), stale=unfinished)
        view.along.show_table(figures.governing_table(site, check, result))
        view.results.show_table(
            answers.check_table(site, check, judged, True) if judged else NO_TABLE
        )
        view.remark.setText(answers.form_remark(site, judged) if judged else "")
        if check.table and check.source == "table":
            view.cells.show_table(answers.response_table(site, check.table))

    def _figure(self, answer: CheckAnswer, found: Checked, styles: tuple[Style, ...]) -> Figure:
        site, check, rao, result = answer.site, answer.check, answer.rao, found.result
        match self.page:
            case "period":
                return figures.period_figure(check, result)
            case "profile":
                return figures.profile_figure(site, check, found, styles)
            case "heading":
                return figures.heading_figure(check, result)
            case "bearing" if answer.mooring:
                return bearing_figure(check, answer.mooring)
            case "capacity" if result.reliability:
                return figures.performance_figure(
                    check, result.reliability, self.view.cumulative.isChecked()
                )
            case "rao" if rao:
                return figures.rao_figure(rao, check.heading_degrees)
        return figures.sea_figure(site, found, styles)
