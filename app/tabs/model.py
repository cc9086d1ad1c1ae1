"""The Model tab: how well the selected site follows its record, whatever its kind of model."""

import dataclasses
from functools import partial

from PySide6.QtWidgets import QStackedWidget

from app import project_actions as actions
from app.tabs.cross_check import CrossCheckPages
from app.tabs.extremes import StormPages
from app.tabs.tab import Tab
from app.workspace import Workspace
from core.contours.spec import ContourSpec
from core.fitting import editing
from core.fitting.ranking import Candidate
from core.fitting.review import (
    CheckedContours,
    Review,
    beside_text,
    checked_contours,
    ranking_in_words,
    review_fit,
)
from core.frozen import replace
from core.models.recipe import AUTO, Recipe
from core.project import fits
from core.project.project import Entry, SiteEntry
from core.records.record import Record
from core.results.contours import ContourTasks
from core.results.evidence import back_test, density_of, fit_review, other_model, storm_counts
from core.results.sites import awaited, design_value, need_for
from core.results.tasks import Outcome, Task
from ui.fitting import figures
from ui.fitting.view import FitView
from ui.plotting.figure import Figure
from ui.widgets.labels import button
from ui.widgets.table import NO_TABLE


class FitPages(Tab):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        about = "Add each season, month or sector to the tree as a site of its own."
        self.add_parts = button("Add parts as sites", about, partial(actions.add_parts, workspace))
        about = "Add a site that is fitted to this record."
        self.add_site = button("Fit a site", about, partial(actions.add_fitted_site, workspace))
        self.widget = self.view = FitView(
            self.new_answer(), workspace.refresh, self._use_candidate, self.add_site, self.add_parts
        )
        self.pages = self.view.pages
        self.cross_check = CrossCheckPages(workspace, self.pages, self.view.answer)
        self._candidates: tuple[Candidate, ...] = ()

    def _use_candidate(self, number: int) -> None:
        document, entry = self.document, self.document.site
        if entry and entry.fit_spec and number < len(self._candidates):
            chosen = self._candidates[number]
            recipe = editing.customised(entry.fit_spec.recipe, chosen.marginal, chosen.conditional)
            fit_spec = replace(entry.fit_spec, recipe=recipe)
            document.edit("change the model", fits.with_fit_spec(document.project, entry, fit_spec))

    def refresh(self) -> None:
        view, entry = self.view, self.document.site
        site = entry.site if entry else None
        is_mixture = bool(site and site.formulas and site.formulas.components[1:])
        self.add_site.setVisible(entry is None)
        self.add_parts.setVisible(bool(entry and entry.fit_spec) and is_mixture)
        view.source.setText(site.source if site else "")
        if entry is None or (record := entry.site.record) is None:
            self._show_without_record(entry)
            self.cross_check.shows(entry)
            return
        whole = entry.fit_spec and not entry.fit_spec.part
        view.offer_pages([n for n in view.pages.names if whole or n not in ("backtest", "ranking")])
        if self.cross_check.shows(entry):
            view.parts.hide()
            self.changed("contours")
            return
        self._show_review(fit_review(entry, self.jobs))
        self._show_answer(entry, *self._show_contours(entry, record))
        if entry.fit_spec and self.page == "backtest":
            found = back_test(entry, self.jobs)
            if self.changed("backtest", found.value, found.message):
                view.backtest.show_backtest(found.value, found.message)
        if entry.fit_spec and self.page == "ranking":
            self._show_ranking(entry, record, entry.fit_spec.recipe)

    def _show_answer(self, entry: SiteEntry, notes: list[str], beside: str = "") -> None:
        site, answer, counts = entry.site, self.view.answer, self.ask(storm_counts, entry)
        answer.show_result(self.ask(design_value, entry), beside, counts.value or "", notes=notes)
        cause = awaited(self.jobs, site)
        self.view.error.show_notes([cause.error] if cause else [])

    def _show_without_record(self, entry: SiteEntry | None) -> None:
        view = self.view
        view.offer_pages(["parameters"] if entry else ["overview"])
        for part in (view.parts, view.extent, view.quantiles, view.return_levels, view.error):
            part.hide()
        self.changed("contours")
        if entry is None:
            record = self.document.record
            view.answer.show_answer(record.record.name if record else "", "No site yet")
            view.contours.show_figure(Figure(message="Fit a site to this record to see its model."))
            self.changed("review")
            return
        self._show_answer(entry, [])
        if self.changed("review", entry.site):
            view.show_parameters(entry.site, False)

    def _show_review(self, review: Outcome[Review]) -> None:
        view, found, stale = self.view, review.latest, review.stale
        message = "There is no fit." if review.error else review.message
        if not self.changed("review", found, stale, message):
            return
        levels, curves = Figure(message=message), []
        if found:
            levels = dataclasses.replace(
                figures.return_level_figure(found.diagnostics), stale=stale
            )
            curves = [figures.quantile_figure(found.diagnostics)]
            curves += figures.curve_figures(found.diagnostics)
        view.return_levels.show()
        view.return_levels.show_figure(levels)
        view.curves.show_figures(curves, message, stale)
        view.show_parameters(found.fit.site if found else None, stale)
        for name, table in (("reach", view.extent), ("quantiles", view.quantiles)):
            table.show_table(found.tables.get(name, NO_TABLE) if found else NO_TABLE, stale=stale)

    def _show_contours(self, entry: SiteEntry, record: Record) -> tuple[list[str], str]:
        """The design contour and another model's. Returns their warnings, and the other's top."""
        site, study, jobs = entry.site, self.document.study, self.jobs
        spec, band = ContourSpec(level=study.level(site)), None
        task = Task(checked_contours, (spec,), "Drawing contours")
        checked: Outcome[CheckedContours] = need_for(jobs, site, task, ("checked", entry.id))
        own = entry.design_contour
        if own and not own.adjust and replace(own.spec, bootstrap=0) == spec:
            band = self.ask(ContourTasks.of, own).band().value
        notes = [note for step in (checked.value, band) if step for note in step.notes]
        label, other = self.ask(other_model, entry)
        beside = (label, other.value) if other.value else None
        if other.error and checked.value:
            notes.append(f"{label} is not drawn: {other.error}")
        if entry.fitted:
            notes.append(checked.error)
        density, shown, stale = density_of(record, jobs).value, checked.latest, checked.stale
        if self.changed("contours", record, density, shown, band, beside, stale):
            figure = figures.contours_figure(record, density, shown, band, beside)
            self.view.contours.show_figure(dataclasses.replace(figure, stale=stale and bool(shown)))
            self.view.tops.show_table(shown.table if shown else NO_TABLE, stale=stale)
            self.view.parts.setVisible(bool(shown and shown.contours[-1].part is not None))
        return notes, beside_text(site, *beside) if beside else ""

    def _show_ranking(self, entry: SiteEntry, record: Record, recipe: Recipe) -> None:
        """The automatic model's ranking is on show whichever model is in use."""
        recipe = replace(recipe, model=AUTO, marginal=None, conditional=None)
        ranked = self.jobs.need(Task(review_fit, (record, recipe), "Ranking the models"))
        ranking = ranked.value.fit.ranking if ranked.value else None
        self._candidates = ranking.candidates if ranking else ()
        in_use = editing.choices_of(entry.site.recipe) if entry.site.recipe else None
        if self.changed("ranking", ranked.value, ranked.message, in_use):
            pairs = [(one.marginal, one.conditional) for one in self._candidates]
            self.view.show_ranking(
                ranking_in_words(ranking) if ranking else NO_TABLE,
                [number for number, pair in enumerate(pairs) if pair == in_use],
                ranked.message,
            )


class ModelTab(Tab):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.fit, self.storms = FitPages(workspace), StormPages(workspace)
        self.widget = self._stack = QStackedWidget()
        for pages in (self.fit, self.storms):
            self._stack.addWidget(pages.widget)

    @property
    def _shown(self) -> Tab:
        entry = self.document.site
        return self.storms if entry and entry.models_storms else self.fit

    @property
    def page(self) -> str:
        return self._shown.page

    def show_page(self, name: str) -> None:
        self._shown.show_page(name)

    def subject(self) -> Entry | None:
        return self.document.site

    def refresh(self) -> None:
        self._stack.setCurrentWidget(self._shown.widget)
        self._shown.refresh()
