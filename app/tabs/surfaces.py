"""The Model and Contours tabs for a site of three variables."""

import dataclasses
from functools import partial

from app import project_actions as actions
from app.tabs.contours_answer import AnswerColumn, answer_buttons
from app.tabs.contours_plot import show_ticks, tick
from app.tabs.cross_check import CrossCheckPages
from app.tabs.tab import Tab
from app.workspace import Workspace
from core.errors import InputError
from core.files.contour_csv import banded_table
from core.models.tables import readable_tables
from core.notes import MINOR, Note
from core.progress import Progress
from core.project.project import Entry
from core.results.contours import ContourTasks
from core.results.evidence import back_test, fit_by_class, storm_counts
from core.results.sites import design_value
from core.results.tasks import OUT_OF_DATE, PENDING, Outcome, Task
from core.surfaces.sections import has_slice, slice_at
from core.surfaces.surface import Surface, amount
from core.uncertainty.band import Band
from core.uncertainty.bootstrap import slice_band
from ui.contours.figures import Style, style_of
from ui.plotting.figure import Figure
from ui.surfaces import figures
from ui.surfaces.figures import class_figures
from ui.surfaces.solid import mesh_of
from ui.surfaces.views import SurfaceModelView, SurfacesView, paired
from ui.widgets.form import those
from ui.widgets.labels import button, sentence
from ui.widgets.table import NO_TABLE

Drawn = tuple[tuple[Surface, Style], ...]
_NOTHING = "Tick a return period and a method, above."
_ONLY_ONE = Note("In three variables, only the selected site is drawn.", MINOR)
_CAUTIONS = {
    "slice": "A slice holds the surface's sea states at this {0} alone.",
    "family": "A slice holds the surface's sea states at one {0} alone.",
    "projections": "A projection is the surface's outline over all values of one variable.",
}


class SurfaceModelTab(Tab):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        about = "Add each season, month or sector to the tree as a site of its own."
        self.add_parts = button("Add parts as sites", about, partial(actions.add_parts, workspace))
        self.widget = self.view = SurfaceModelView(
            self.new_answer(), workspace.refresh, self.add_parts
        )
        self.pages = self.view.pages
        self.cross_check = CrossCheckPages(workspace, self.pages, self.view.answer)

    def subject(self) -> Entry | None:
        return self.document.site

    def refresh(self) -> None:
        view, entry = self.view, self.document.site
        assert entry
        site, found = entry.site, fit_by_class(entry, self.jobs)
        counts = storm_counts(self.document.project, entry, self.jobs).value
        view.error.show_notes([found.error])
        view.source.setText(site.source)
        self.add_parts.setVisible(
            bool(entry.fit_spec and site.formulas and site.formulas.weights[1:])
        )
        is_whole = entry.fit_spec and not entry.fit_spec.part
        pages = those(overview=site.record, backtest=is_whole, quantiles=site.record)
        view.pages.offer([*pages, *self.cross_check.names, "parameters"])
        view.backtest.summary.setVisible(self.page == "backtest")
        if self.cross_check.shows(entry):
            return
        view.answer.show_result(self.ask(design_value, entry), counts or "")
        if self.page == "backtest":
            halves = back_test(entry, self.jobs)
            if self.changed("backtest", halves.value, halves.message):
                view.backtest.show_backtest(halves.value, halves.message)
        classes = found.value.classes if found.value else ()
        view.chosen.set_options({number: each.label for number, each in enumerate(classes)})
        if classes and view.chosen.value not in range(len(classes)):
            view.chosen.set_value(len(classes) // 2)
        if self.changed("fit", site, found.value, found.message, view.chosen.value):
            figures = class_figures(site, found.value, view.chosen.value) if found.value else []
            view.plots.show_figures(figures, sentence(found.message), False)
            view.quantiles.show_table(paired(found.value.table) if found.value else NO_TABLE)
            view.parameters.show_table(readable_tables(site)[0] if entry.fitted else NO_TABLE)


def _projections(drawn: Drawn, progress: Progress) -> list[Figure]:
    return figures.projection_figures(drawn)


class SurfacesTab(Tab):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        buttons = answer_buttons(workspace)
        buttons["export"].setText("Export the surface…")
        buttons["slice"] = button("Export the slice…", "With its band, as CSV.", self._export)
        self.widget = self.view = SurfacesView(
            partial(tick, workspace),
            partial(actions.draw_waves_only, workspace),
            workspace.refresh,
            self.new_answer(),
            buttons,
        )
        self.pages, self.answer = self.view.pages, AnswerColumn(workspace, self.view)
        # None unless it is up to date.
        self._slice: tuple[Surface, float, Band | None] | None = None

    def _export(self) -> None:
        with self.workspace.reporting("Export"):
            if self._slice is None:
                raise InputError(OUT_OF_DATE)
            surface, value, band = self._slice
            section = slice_at(surface, value)
            self.workspace.export_table(section.label, banded_table(section.axes, section, band))

    def refresh(self) -> None:
        view, owner, entry = self.view, self.document.site, self.document.contour
        assert owner
        self._slice = None
        show_ticks(view.strip, self.document.study, owner)
        if self.changed("site", owner.id, owner.site.variables):
            view.chooser.forget()
        caution = _CAUTIONS.get(self.page, "").format(owner.site.variables[0].symbol)
        ending = " It is not a contour of two variables with this return period."
        view.caution.setText((caution and entry and caution + ending) or "")
        view.buttons["slice"].setVisible(entry is not None and self.page == "slice")
        if entry is None:
            self.answer.show_nothing(owner)
            self._say("It is not ticked." if self.document.hidden else _NOTHING)
            return
        source = self.ask(ContourTasks.of, entry)
        others = [each for each in owner.contours if each.shown and each.id != entry.id]
        found = [
            self.ask(ContourTasks.of, each).drawing().map(lambda each: each.shape)
            for each in (entry, *others)
        ]
        own = found[0]
        drawn = tuple(
            (outcome.latest, style_of(each, each.final_label))
            for each, outcome in zip((entry, *others), found, strict=True)
            if outcome.latest and outcome.latest.site.variables == owner.site.variables
        )
        context = ""
        if drawn and drawn[0][0] is own.latest:
            context = self._show_page(source, drawn, any(each.stale for each in found))
        else:
            self._say(sentence(own.message))
        is_alone = sum(each.shown for each in self.document.project.sites) < 2
        self.answer.show_contour(entry, context, [] if is_alone else [_ONLY_ONE])

    def _say(self, message: str) -> None:
        if self.changed("page", message):
            for plot in (self.view.slice, self.view.family):
                plot.show_figure(Figure(message=message))
            self.view.projections.show_figures([], message, False)
            self.view.solid.show_mesh(None, 0, message)

    def _show_page(self, source: ContourTasks, drawn: Drawn, stale: bool) -> str:
        """Returns what the page adds to the answer."""
        view, (surface, style) = self.view, drawn[0]
        slices = self.document.site.slices if self.document.site else ()
        if self.page == "slice":
            return self._show_slice(source, drawn, stale)
        if self.page == "family" and self.changed("page", "family", surface, slices, stale):
            figure = figures.family_figure(surface, slices)
            view.family.show_figure(dataclasses.replace(figure, stale=stale))
        elif self.page == "projections":
            made = self.jobs.need(Task(_projections, (drawn,), "Projections"), "projections")
            if self.changed("page", id(made.latest), drawn, stale or made.stale):
                view.projections.show_figures(made.latest or [], made.message, stale or made.stale)
        elif self.page == "solid":
            mesh = self.jobs.need(Task(mesh_of, (surface,), "Drawing the surface"))
            if self.changed("page", "solid", mesh.value, style, mesh.message):
                view.solid.show_mesh(mesh.value, style.colour, mesh.message)
        return ""

    def _show_slice(self, source: ContourTasks, drawn: Drawn, stale: bool) -> str:
        surface, whole = drawn[0][0], source.band()
        value = self.view.chooser.value_for(surface)
        band: Outcome[Band] = self.jobs.waiting(whole)
        # While the slider is held, the band would only slow it down.
        if whole.value and has_slice(surface, value):
            held = self.view.chooser.slider.isSliderDown()
            band = PENDING if held else self.jobs.need(Task(slice_band, (whole.value, value)))
        if self.changed("page", drawn, value, band.value, band.stale, stale):
            figure = figures.slice_figure(drawn, value, band.value)
            text = "Out of date" if stale else "The band is not ready"
            waits = stale or (band.stale and not whole.value)
            self.view.slice.show_figure(dataclasses.replace(figure, stale=waits, stale_text=text))
        if not (stale or band.stale):
            self._slice = surface, value, band.value
        if band.value:
            return f"{band.value.summary}."
        try:
            period, height = slice_at(surface, value).highest.tolist()
        except InputError as error:
            return sentence(str(error))
        x, y, first = surface.columns
        place = f"On the slice at {amount(first, value, 6)}"
        return f"{place}, the highest is {amount(y, height)}, with {amount(x, period)}."
