"""The Model, Contours and Sea states tabs for a site of three variables."""

import dataclasses
from functools import partial

from app import exports
from app import project_actions as actions
from app.tabs.contours_answer import answer_buttons
from app.tabs.contours_plot import show_ticks, tick
from app.tabs.tab import Tab
from app.workspace import Workspace
from core.design.settings import SeaStatePlan
from core.design.tables import numbered
from core.errors import InputError
from core.files.contour_csv import banded_table
from core.frozen import replace
from core.models.tables import readable_tables
from core.notes import MINOR, Note
from core.parameters import parse_numbers
from core.progress import Progress
from core.project.project import ContourEntry, Entry
from core.results.contours import ContourTasks, contour, exceedance, sea_states
from core.results.evidence import fit_by_class
from core.results.sites import design_value
from core.results.tasks import OUT_OF_DATE, PENDING, Outcome, Task
from core.surfaces.sections import has_slice, slice_at
from core.surfaces.surface import Surface, amount
from core.uncertainty.band import Band
from core.uncertainty.surfaces import slice_band
from ui.contours.figures import Style, style_of
from ui.plotting.figure import Figure
from ui.surfaces import figures
from ui.surfaces.figures import class_figures, family_figure
from ui.surfaces.solid import mesh_of
from ui.surfaces.views import SurfaceModelView, SurfaceStatesView, SurfacesView
from ui.widgets.form import those
from ui.widgets.labels import button, sentence
from ui.widgets.table import NO_TABLE

Drawn = tuple[tuple[Surface, Style], ...]
_NOTHING = "Tick a return period and a method, above."
_CAUTIONS = {
    "slice": "A slice holds the surface's sea states at this {0} alone.",
    "family": "A slice holds the surface's sea states at one {0} alone.",
    "projections": "A projection is the surface's outline over all values of one variable.",
}
_NO_SURFACE = "Select a ticked surface in the tree to choose design sea states on it."


class SurfaceModelTab(Tab):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        about = "Add each season, month or sector to the tree as a site of its own."
        self.add_parts = button("Add parts as sites", about, partial(actions.add_parts, workspace))
        self.widget = self.view = SurfaceModelView(
            self.new_answer(), workspace.refresh, self.add_parts
        )

    def subject(self) -> Entry | None:
        return self.document.site

    def refresh(self) -> None:
        view, entry = self.view, self.document.site
        assert entry
        site, found = entry.site, fit_by_class(entry, self.jobs)
        view.answer.show_result(self.ask(design_value, entry))
        view.error.show_notes([found.error])
        view.source.setText(site.source)
        self.add_parts.setVisible(bool(entry.tie and site.formulas and site.formulas.weights[1:]))
        for number in (0, 1):
            view.pages.setTabVisible(number, site.record is not None)
        classes = found.value.classes if found.value else ()
        view.chosen.set_options({number: each.label for number, each in enumerate(classes)})
        if classes and view.chosen.value not in range(len(classes)):
            view.chosen.set_value(len(classes) // 2)
        if self.changed("fit", site, found.value, found.message, view.chosen.value):
            figures = class_figures(site, found.value, view.chosen.value) if found.value else []
            view.plots.show_figures(figures, sentence(found.message), False)
            view.quantiles.show_table(found.value.table if found.value else NO_TABLE)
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
            partial(tick, workspace), workspace.refresh, self.new_answer(), buttons
        )
        # None unless it is up to date.
        self._slice: tuple[Surface, float, Band | None] | None = None

    @property
    def page(self) -> str:
        return self.view.page

    def show_page(self, name: str) -> None:
        if name in self.view.by_name:
            self.view.pages.setCurrentWidget(self.view.by_name[name])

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
        caution = _CAUTIONS.get(view.page, "").format(owner.site.variables[0].symbol)
        ending = " It is not a contour of two variables with this return period."
        view.caution.setText((caution and entry and caution + ending) or "")
        if entry is None:
            hidden = self.document.hidden
            name = self.document.project.label_of(hidden or owner)
            view.answer.show_answer(name, "Hidden" if hidden else "No surface")
            view.verdict.show_notes([])
            self._offer(*those(show=hidden))
            self._say("It is not ticked." if hidden else _NOTHING)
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
        self._show_answer(entry, context)

    def _say(self, message: str) -> None:
        if self.changed("page", message):
            for plot in (self.view.slice, self.view.family):
                plot.show_figure(Figure(message=message))
            self.view.projections.show_figures([], message, False)
            self.view.solid.show_mesh(None, 0, message)

    def _offer(self, *keys: str) -> None:
        for key, each in self.view.buttons.items():
            each.setVisible(key in keys)

    def _show_page(self, source: ContourTasks, drawn: Drawn, stale: bool) -> str:
        """Returns what the page adds to the answer."""
        view, (surface, style) = self.view, drawn[0]
        slices = self.document.site.slices if self.document.site else ()
        if view.page == "slice":
            return self._show_slice(source, drawn, stale)
        if view.page == "family" and self.changed("page", "family", surface, slices, stale):
            figure = figures.family_figure(surface, slices)
            view.family.show_figure(dataclasses.replace(figure, stale=stale))
        elif view.page == "projections":
            made = self.jobs.need(Task(_projections, (drawn,), "Projections"), "projections")
            if self.changed("page", id(made.latest), drawn, stale or made.stale):
                view.projections.show_figures(made.latest or [], made.message, stale or made.stale)
        elif view.page == "solid":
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

    def _show_answer(self, entry: ContourEntry, context: str) -> None:
        view, found, judged = self.view, self.ask(contour, entry), self.ask(exceedance, entry)
        notes = [*judged.notes]
        if sum(each.shown for each in self.document.project.sites) > 1:
            notes.append(Note("In three variables, only the selected site is drawn.", MINOR))
        view.answer.show_result(found, context, notes=notes)
        if verdict := judged.verdict:
            adjusted = found.value.adjusted.text if found.value and found.value.adjusted else ""
            view.verdict.show_notes([f"{verdict.text} {adjusted}".strip()], verdict.tone)
        else:
            view.verdict.show_notes([judged.message], "alert" if judged.error else "muted")
        view.buttons["adjust"].setText("Stop adjusting" if entry.adjust else "Adjust to target")
        misses = judged.value and not judged.value.meets_target
        offered = those(
            slice=view.page == "slice",
            adjust=entry.adjust or misses,
            check=misses,
            convex=misses and entry.spec.method != "convex",
        )
        self._offer("export", *offered)


class SurfaceStatesTab(Tab):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        export = button(
            "Export CSV…", "Save this table.", partial(exports.design_sea_states, workspace)
        )
        copy = button("Copy", "Copy this table, for a spreadsheet.", self._copy)
        self.widget = self.view = SurfaceStatesView(
            self._apply, self._set_slices, self.new_answer(), export, copy
        )

    def _copy(self) -> None:
        self.view.table.copy_all()

    def _apply(self, plan: SeaStatePlan) -> None:
        if entry := self.document.contour:
            self.document.update(
                "change design sea states", entry.id, sea_states=replace(plan, rule="even")
            )

    def _set_slices(self, text: str) -> None:
        if owner := self.document.site:
            slices = tuple(sorted(set(parse_numbers(text))))
            self.document.update("change the slices", owner.id, slices=slices)

    def refresh(self) -> None:
        view, owner, entry = self.view, self.document.site, self.document.contour
        assert owner
        for part in (view.controls, view.table):
            part.setVisible(entry is not None)
        if entry is None:
            view.answer.show_answer(owner.site.name, "No surface")
            if self.changed("states"):
                view.plot.show_figure(Figure(message=_NO_SURFACE))
            return
        site, states = owner.site, self.ask(sea_states, entry)
        surface = self.ask(ContourTasks.of, entry).drawing().map(lambda each: each.shape).value
        view.plan.show_value(entry.sea_states)
        view.plan.show_only(
            ["count", "lowest", "with_highest", *those(on_band=entry.sea_states.on_band)]
        )
        view.slices.set_value(" ".join(f"{each:.10g}" for each in owner.slices))
        view.answer.show_result(states, owner.conversion.text if owner.conversion else "")
        if not self.changed("states", states.value, states.message):
            return
        if surface and states.value:
            view.plot.show_figure(family_figure(surface, owner.slices, states.value.table))
            view.table.show_table(numbered(site, states.value.table))
        else:
            view.plot.show_figure(Figure(message=sentence(states.message)))
            view.table.show_table(NO_TABLE, stale=True)
