"""The Model tab's pages for a model of storm peaks."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, TypeVar

from PySide6.QtWidgets import QMenu

from app.tabs.cross_check import CrossCheckPages
from app.tabs.tab import Tab
from app.workspace import Workspace
from core.extremes import diagnostics
from core.extremes.fit import fit_extremes, modelled_variables
from core.extremes.model import StormModel
from core.extremes.settings import ExtremesSettings
from core.extremes.tables import conditional_table, peaks_table, storm_table
from core.frozen import replace
from core.progress import Progress, portion
from core.project import fits
from core.project.completing import fit_spec_of
from core.project.project import SiteEntry
from core.records.record import Record
from core.results.evidence import by_threshold
from core.results.sites import awaited, design_value, need_for
from core.results.tasks import OUT_OF_DATE, Outcome, Task
from core.tables import csv_bytes
from ui.extremes import figures
from ui.extremes.view import DEPENDENCE, OVERVIEW, TABLES, TAILS, Choosers, ExtremesView
from ui.plotting.figure import Figure
from ui.plotting.plot import Plots
from ui.widgets.fields import commit_pending_edit
from ui.widgets.labels import button, tip
from ui.widgets.table import NO_TABLE

T = TypeVar("T")
_NO_FIT = "There is no model yet. The Overview and Tails pages help to choose settings that work."
_NO_LONGER_FOLLOWS = (
    "Choose Fit it again, on the left, to see this site's storms and move its thresholds."
)


class StormPages(Tab):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.choosers = Choosers(workspace.refresh, self._set_own_quantile)
        self.export = button("Export", "Write the storms to a file.", lambda: None)
        menu = QMenu(self.export, toolTipsVisible=True)
        self.exports = {}
        for text, help_text, write in (
            ("Storm peaks", "The observed peaks that the model is fitted to.", self._peaks),
            (
                "Simulated storms",
                "Of all variables; Details of the fit has how many.",
                self._storms,
            ),
        ):
            self.exports[text] = menu.addAction(f"{text}…", partial(self._export, write))
            self.exports[text].setToolTip(tip(help_text))
        self.export.setMenu(menu)
        self.widget = self.view = ExtremesView(
            self.new_answer(), workspace.refresh, self.export, self.choosers.by_page, self._dragged
        )
        self.pages = self.view.pages
        self.cross_check = CrossCheckPages(workspace, self.pages, self.view.answer)
        self._shown: dict[Plots, Any] = {}

    @property
    def _settings(self) -> ExtremesSettings:
        entry = self.document.site
        fit_spec = entry and (entry.fit_spec or fit_spec_of(entry, 0))
        return fit_spec.extremes if fit_spec else ExtremesSettings()

    def _apply(self, settings: ExtremesSettings) -> None:
        document, entry = self.document, self.document.site
        if entry and entry.fit_spec:
            fit_spec = replace(entry.fit_spec, extremes=settings)
            document.edit("change the model", fits.with_fit_spec(document.project, entry, fit_spec))

    def _set_own_quantile(self, quantile: float | None) -> None:
        self._apply(self._settings.with_quantile(self.choosers.tail_column, quantile))

    def _dragged(self, handle: str, value: float) -> None:
        settings, view, shown = self._settings, self.view, self._shown
        if handle == figures.STORM_LEVEL:
            self._apply(replace(settings, storm_level=shown[view.storms].level_at(value)))
        elif handle == figures.TAIL_THRESHOLD:
            self._set_own_quantile(shown[view.tails].quantile_at(value))
        elif handle == figures.ANSWER_THRESHOLD and (record := self.document.record):
            column = settings.pair[0] if settings.pair else record.record.y.column
            self._apply(settings.with_quantile(column, shown[view.answers][0].quantile_at(value)))
        else:
            found = shown[view.dependence]
            to_quantile = found.quantile_at if handle == figures.DEPENDENCE_LEVEL else found.usable
            self._apply(replace(settings, dependence_quantile=to_quantile(value)))
        # A drag that changes nothing must still put its rule back.
        self._seen.clear()
        self.workspace.refresh()

    def _export(self, write: Callable[[Any], None]) -> None:
        commit_pending_edit()
        entry = self.document.site
        if entry and entry.site.tail:
            write(entry.site)
        else:
            self.workspace.dialogs.error("Export", OUT_OF_DATE)

    def _peaks(self, site: StormModel) -> None:
        self.workspace.export_table(site.name, peaks_table(site))

    def _storms(self, site: StormModel) -> None:
        years, seed = self._settings.contours.simulated_years, self._settings.contours.seed
        if picked := self.workspace.ask_for_csv(f"{site.name} simulated for {years:g} years"):

            def content(progress: Progress) -> bytes:
                return csv_bytes(
                    storm_table(site, years, seed, portion(progress, 0, 0.3)), picked[1]
                )

            self.workspace.write_file(picked[0], content)

    def _plot(
        self, plots: Plots, found: Outcome[T], draw: Callable[[T], Sequence[Figure]], why: str = ""
    ) -> None:
        latest = self._shown[plots] = found.latest
        if self.changed(str(id(plots)), latest, why or found.message, found.stale):
            drawn = () if latest is None else draw(latest)
            plots.show_figures(drawn, why or found.message, found.stale)

    def refresh(self) -> None:
        view, entry = self.view, self.document.site
        if entry is None:
            return
        record, site = self.document.record, entry.site
        notes: tuple[str, ...] = ()
        cause, storms = awaited(self.jobs, site), ""
        view.error.show_notes([cause.error] if cause else [])
        self.export.setEnabled(cause is None)
        view.pages.offer([OVERVIEW, *self.cross_check.names, TAILS, DEPENDENCE, TABLES])
        if self.cross_check.shows(entry):
            return
        if record:
            self.choosers.show_variables(
                modelled_variables(record.record, self._settings), self._settings
            )
            task = Task(fit_extremes, (record.record, self._settings.for_fitting), "Finding storms")
            if fit := self.jobs.need(task).value:
                notes, storms = fit.notes, f"From {fit.storms.summary}."
        else:
            margins = getattr(site, "margins", ())
            self.choosers.show_variables({m.column: m.variable for m in margins}, self._settings)
        view.answer.show_result(self.ask(design_value, entry), storms, notes=notes)
        page = self.page
        if page == TABLES:
            self._show_tables(entry)
        elif page == DEPENDENCE:
            self._show_dependence(entry)
        else:
            self._show_storms(entry, record.record if record else None, page)

    def _show_storms(self, entry: SiteEntry, record: Record | None, page: str) -> None:
        view, years = self.view, self.document.study.design

        def need(function: Callable[..., T], *more: Any) -> Outcome[T]:
            if record is None:
                return Outcome(error=_NO_LONGER_FOLLOWS)
            task = Task(function, (record, self._settings.for_fitting, *more), "Trying thresholds")
            return self.jobs.need(task, (function, entry.id, more))

        if page == OVERVIEW:
            values = self.ask(by_threshold, entry) if record else Outcome(error=_NO_LONGER_FOLLOWS)
            self._plot(view.answers, values, lambda found: figures.answer_figures(*found, years))
            self._plot(view.storms, need(diagnostics.storm_history), figures.storm_figures)
            view.storms.setVisible(record is not None)
        else:
            tail = need(diagnostics.tail_diagnostics, self.choosers.tail)
            self._plot(view.tails, tail, figures.tail_figures)
            view.hints[TAILS].setText(figures.tail_hint(tail.latest) if tail.latest else "")

    def _after_fit(self, entry: SiteEntry, function: Callable[..., T], *more: Any) -> Outcome[T]:
        task = Task(function, more, "Checking the model")
        return need_for(self.jobs, entry.site, task, (function, entry.id, more))

    def _show_dependence(self, entry: SiteEntry) -> None:
        found = self._after_fit(entry, diagnostics.dependence_diagnostics, *self.choosers.link)
        why = _NO_FIT if found.error and not entry.fitted else ""
        self._plot(self.view.dependence, found, figures.dependence_figures, why)
        hint = figures.dependence_hint(found.latest) if found.latest else ""
        self.view.hints[DEPENDENCE].setText(hint)

    def _show_tables(self, entry: SiteEntry) -> None:
        view, years = self.view, self.document.study.years
        found = self._after_fit(entry, conditional_table, self.choosers.given, years)
        view.conditional.show_table(found.latest or NO_TABLE, stale=found.stale)
        hint = "The other variables in a storm whose peak is at this one's return value."
        view.hints[TABLES].setText(found.error or hint)
        if self.changed("parameters", entry.site):
            view.parameters.show_table(entry.site.parameter_table() if entry.fitted else NO_TABLE)
