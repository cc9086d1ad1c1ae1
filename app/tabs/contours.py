"""The Contours tab: the plot, the selected contour's exceedance, and its tables."""

import dataclasses
from functools import partial

from PySide6.QtWidgets import QStackedWidget

from app.project_actions import draw_waves_only
from app.tabs import backdrop, contours_plot
from app.tabs.compare import CompareTab
from app.tabs.contours_answer import AnswerColumn, answer_buttons
from app.tabs.contours_plot import Drawn, Pointer, Sketch, show_ticks, sketch_of, tick
from app.tabs.tab import Tab
from app.workspace import Workspace
from core.contours.contour import Contour
from core.evaluation import summary
from core.evaluation.evaluate import Evaluation
from core.files.contour_csv import contour_table
from core.models.interface import AnySite
from core.notes import MINOR, Note
from core.project.project import ContourEntry, SiteEntry
from core.results.contours import ContourTasks
from core.results.tasks import Outcome
from core.tables import Table
from ui.contours import figures
from ui.contours.view import ContoursView
from ui.plotting.figure import Figure, Item, legend_only
from ui.widgets.labels import button, sentence
from ui.widgets.table import NO_TABLE

_OPEN = "Only a closed contour can be measured."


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


class ContoursTab(Tab):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        buttons = answer_buttons(workspace)
        about = "A table of methods side by side: their size, and how safe each really is."
        buttons["compare"] = button("Compare methods", about, partial(self.show_page, "compare"))
        self.view = ContoursView(
            partial(tick, workspace),
            partial(draw_waves_only, workspace),
            self._set_beneath,
            workspace.refresh,
            self.new_answer(),
            buttons,
        )
        self.answer = AnswerColumn(workspace, self.view)
        self.compare = CompareTab(workspace, partial(self.show_page, "plot"))
        self.widget = self._stack = QStackedWidget()
        self._stack.addWidget(self.view)
        self._stack.addWidget(self.compare.widget)
        self.pointer = Pointer(self.view)
        self.view.plot.clicked.connect(self._select_nearest)
        self._lines: list[Drawn] = []

    @property
    def page(self) -> str:
        return ("plot", "compare")[self._stack.currentIndex()]

    def show_page(self, name: str) -> None:
        self._stack.setCurrentIndex(name == "compare")
        self.workspace.refresh()

    def _set_beneath(self, choice: str | int) -> None:
        if entry := self.document.site:
            self.document.update("change what is beneath", entry.id, beneath=choice)

    def _select_nearest(self, x: float, y: float) -> None:
        distances = [
            (self.view.plot.pixel_distances(contour.points, x, y).min(), line.source.entry.id)
            for line in self._lines
            if (contour := line.contour.latest)
        ]
        if distances and min(distances)[0] < 15:
            self.document.select(min(distances)[1])

    def _show_ticks(self, entry: SiteEntry) -> None:
        show_ticks(self.view.strip, self.document.study, entry)
        options = backdrop.backdrop_options(self.document.project, entry)
        self.view.backdrop.set_options(options)
        self.view.backdrop.set_value(entry.beneath if entry.beneath in options else backdrop.USUAL)

    def refresh(self) -> None:
        if self.page == "compare":
            self.compare.refresh()
            return
        view, project = self.view, self.document.project
        entry, selected = self.document.site, self.document.contour
        for part in (view.strip, view.beneath):
            part.setVisible(entry is not None)
        view.details.setVisible(selected is not None)
        if entry is None:
            self._lines = []
            self.pointer.follow([])
            self.answer.show_nothing(None)
            if self.changed("plot"):
                hint = "Fit a site to this record, on the left, to see its contours."
                view.plot.show_figure(Figure(message=hint))
            return
        self._show_ticks(entry)
        if selected:  # Before the others.
            ContourTasks.of(project, selected, self.jobs).drawing(final=False)
        # Beside a hidden site's name, other sites' contours would pass for its own.
        sites, others = contours_plot.comparable(project, entry) if entry.shown else ([], [])
        self._lines = lines = contours_plot.drawn_lines(project, sites, self.jobs)
        under: Outcome[Item] = Outcome()
        if entry.shown:
            under = backdrop.backdrop(self.jobs, project, entry, [line.contour for line in lines])
        mine = [line for line in lines if selected and line.source.entry.id == selected.id][::-1]
        evaluations = [found for line in mine if (found := line.evaluation().value)]
        self.pointer.follow(evaluations)
        behind = under.pending or any(line.contour.pending for line in lines)
        sketch = sketch_of(self.jobs, entry) if behind and self.document.dragged else None
        self._show_plot(sites, under, mine[0].evaluation() if mine else Outcome(), sketch)
        self._show_curves(mine, [line for line in lines if line not in mine])
        if selected:
            self._show_answer(entry.drawn, selected, others)
        else:
            self.answer.show_nothing(entry)

    def _show_plot(
        self,
        sites: list[SiteEntry],
        backdrop: Outcome[Item],
        own: Outcome[Evaluation],
        sketch: Sketch | None,
    ) -> None:
        view, selected, lines = self.view, self.document.contour, self._lines
        under = sketch.density if sketch and backdrop.pending else backdrop.latest
        bands = [line.band() for line in lines]
        # The quick contours replace their sketch together: a repaint for each would delay the last.
        if not self.changed("sketch", sketch) and sketch and any(line.due_soon for line in lines):
            return
        lines = [sketch.stand_in(line) for line in lines] if sketch else lines
        shown = [(line.style, line.contour.latest, line.contour.message) for line in lines]
        labels = tuple(
            (site.name, site.variables, site.period_kind, site.wind, site.depth_limit)
            for site in (each.drawn for each in sites)
        )
        entry, kinds = self.document.site, {each.site.period_kind for each in sites}
        conversion = entry.conversion if entry and kinds == {entry.site.period_kind} else None
        inputs = (labels, *shown, *((band.value, band.stale) for band in bands), under, conversion)
        selected_id, regions = selected.id if selected else None, view.regions.isChecked()
        expert = view.details.toggle.isChecked()
        if not self.changed("plot", *inputs, selected_id, own.latest, own.stale, regions, expert):
            return
        if not sites:
            view.plot.show_figure(Figure(message="This site is not ticked."))
            return
        details = []
        if own.latest:
            # The concave runs explain the measures, so they go with the details.
            details = figures.run_items(own.latest, regions) if expert else []
            if not own.latest.bounds.meets_target:
                details.append(figures.worst_point(own.latest))
        if own.stale:
            # The old marks go but their legend stays, so that the plot does not jump in a drag.
            details = [legend_only(item) for item in details if item.label]
        figure = contours_plot.contour_figure(sites, lines, bands, under, selected_id, details)
        figure = figures.shown_in(figure, conversion)
        view.plot.show_figure(dataclasses.replace(figure, coarse=lines != self._lines))

    def _show_curves(self, mine: list[Drawn], others: list[Drawn]) -> None:
        view = self.view
        plot = view.beneath.currentWidget()
        view.curve_options.setVisible(plot is view.curve)
        nothing = "Select a ticked contour, in the tree or on the plot."
        if plot is view.by_angle:
            self._show_band(mine[0] if mine else None)
            return
        if plot is not view.curve:
            found = mine[0].contour if mine else Outcome(error=nothing)
            if self.changed("lower", plot, found.latest, found.message):
                figure = Figure(message=sentence(found.message or "…"))
                if found.latest and plot is view.turning:
                    figure = figures.turning_figure(found.latest)
                elif found.latest:
                    figure = figures.support_figure(found.latest, plot is view.radius)
                shown = (view.support, view.radius, view.turning)[view.beneath.currentIndex() - 2]
                shown.show_figure(dataclasses.replace(figure, stale=found.stale))
            return
        lines = mine + others if view.overlay.isChecked() else mine
        outcomes = [line.evaluation() for line in lines]
        curves = [(a.style, b.latest) for a, b in zip(lines, outcomes, strict=True) if b.latest]
        message = outcomes[0].message if outcomes else nothing
        stale = any(outcome.stale for outcome in outcomes)
        if self.changed("curves", *curves, view.forms, message, stale):
            figure = Figure(message=sentence(message or "…"))
            if curves:
                figure = figures.exceedance_figure(curves, view.forms)
            view.curve.show_figure(dataclasses.replace(figure, stale=stale and bool(curves)))

    def _show_band(self, line: Drawn | None) -> None:
        found = line.band() if line else Outcome()
        if self.changed("band", found.value, found.message, line and line.style):
            shown = [Figure(message=found.message or "This contour has no band."), Figure()]
            if line and found.value:
                site = line.source.site
                shown = figures.band_figures(found.value, site.y, site.x, line.style.colour)
            for plot, figure in zip(self.view.angles, shown, strict=True):
                plot.show_figure(figure)
                plot.setVisible(bool(figure.items or figure.message))

    def _show_answer(self, site: AnySite, entry: ContourEntry, unplotted: list[SiteEntry]) -> None:
        view, shown = self.view, (each.site for each in self.document.project.sites if each.shown)
        notes = [
            f"{e.site.name} has other variables or units, so it is not drawn." for e in unplotted
        ]
        if len(kinds := sorted({each.period_kind for each in shown} - {None}, key=str)) > 1:
            both = " and ".join(map(str, kinds))
            notes += [f"The ticked sites have different periods, {both}: each is drawn in its own."]
        if not entry.shown:
            notes.append(
                Note("The design contour is not ticked, so it is not drawn.", MINOR, "show")
            )
        found, judged = self.answer.show_contour(entry, "", notes)
        self._show_details(site, found.map(lambda d: d.shape), judged.map(lambda j: j.measures))
        view.tables.setTabVisible(view.tables.indexOf(view.trials), entry.adjust)
        if self.changed("trials", found.value, judged.value):
            trials = NO_TABLE
            if found.value and (adjusted := found.value.adjusted) and judged.value:
                trials = summary.trials_table(adjusted.search, judged.value.numbers["target"])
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
