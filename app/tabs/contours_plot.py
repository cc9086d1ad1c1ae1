"""What the contour plot shows: every ticked contour, its sketch in a drag, and the pointer."""

import dataclasses
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from app.jobs import Jobs
from app.tabs.backdrop import around, density_image
from app.workspace import Workspace
from core.contours.compute import rough_contour
from core.contours.contour import Contour
from core.contours.methods import METHODS
from core.contours.spec import ContourSpec
from core.errors import InputError
from core.evaluation.evaluate import Evaluation
from core.frozen import replace
from core.levels import Level
from core.models.interface import Formulas
from core.progress import Progress
from core.project import following
from core.project.project import Project, SiteEntry
from core.project.study import Study
from core.results.contours import ContourTasks, versions
from core.results.sites import SiteTasks
from core.results.tasks import Outcome, Task
from core.uncertainty.band import Band
from core.uncertainty.refits import model_alone
from core.wording import told_apart
from ui.contours import figures
from ui.contours.figures import Style, pointer_items
from ui.contours.view import ContoursView, TickStrip
from ui.plotting.figure import Figure, Image, Item
from ui.widgets.labels import sentence

_POINTS = 48
_DENSITY_CELLS = 100
_NEAR_PIXELS = 30
_MOST_POINTS = 1500


def tick(workspace: Workspace, choice: str | Level, on: bool) -> None:
    document = workspace.document
    if entry := document.site:
        with workspace.reporting("Show contours"):
            project = following.with_shown(document.project, entry, choice, on)
            document.edit("show contours" if on else "hide contours", project)
    workspace.refresh()


def show_ticks(strip: TickStrip, study: Study, entry: SiteEntry) -> None:
    methods, levels = following.ticked(entry)
    hint = "Show or hide this site's contours for {}."
    offered = {
        level: (f"{level.years:g}", hint.format(level.label)) for level in study.levels(entry.site)
    }
    strip.levels.show_options(offered, levels)
    strip.show_kind(entry.site.other_variable, entry.waves_only)
    reasons = {key: reason for key, m in METHODS.items() if (reason := m.unavailable(entry.drawn))}
    about = {
        key: (m.label, f"Not for this site: {reasons[key]}." if key in reasons else m.summary)
        for key, m in METHODS.items()
    }
    strip.methods.show_options(about, methods, reasons)


@dataclass(frozen=True)
class Drawn:
    """One line in the plot. An adjusted entry has two, of which the second is `final`."""

    source: ContourTasks
    style: Style
    final: bool
    contour: Outcome[Contour]

    @property
    def due_soon(self) -> bool:
        adjusted = self.final and self.source.entry.adjust
        return self.contour.pending and not (adjusted or self.source.is_slow)

    def evaluation(self) -> Outcome[Evaluation]:
        return self.source.judgement(self.final).map(lambda each: each.measures)

    def band(self) -> Outcome[Band]:
        return self.source.band() if self.final else Outcome()


def comparable(project: Project, selected: SiteEntry) -> tuple[list[SiteEntry], list[SiteEntry]]:
    """The ticked sites that can share one pair of axes, and those that cannot."""
    shown = [entry for entry in project.sites if entry.shown]
    units = [each.unit for each in selected.drawn.variables]
    same = [entry for entry in shown if [each.unit for each in entry.drawn.variables] == units]
    return same, [entry for entry in shown if entry not in same]


def drawn_lines(project: Project, sites: list[SiteEntry], jobs: Jobs) -> list[Drawn]:
    lines = []
    for entry in sites:
        name = told_apart(entry.site.name, (each.site.name for each in sites)).removeprefix("…, ")
        prefix = f"{name}: " if len(sites) > 1 else ""
        for contour, final, label in versions(each for each in entry.contours if each.shown):
            source = ContourTasks(SiteTasks(project, entry, jobs), contour)
            style = figures.style_of(contour, prefix + label, faint=not final)
            lines.append(Drawn(source, style, final, source.drawing(final).map(lambda d: d.shape)))
    return lines


# The plot keeps what it has drawn of an item that it is given again.
_contour_line = lru_cache(maxsize=64)(figures.contour_line)


def contour_figure(
    sites: list[SiteEntry],
    lines: list[Drawn],
    bands: list[Outcome[Band]],
    under: Item | None,
    selected_id: int | None,
    details: list[Item],
) -> Figure:
    items = [under] if under else []
    banded = zip(lines, bands, strict=True)
    items += figures.band_items([(b.value, line.style.colour) for line, b in banded if b.value])
    if len({entry.site.period_kind for entry in sites}) == 1:
        items += figures.steepness_items(sites[0].drawn)
    items += {i.label: i for entry in sites for i in figures.depth_items(entry.drawn)}.values()
    for line in lines:
        if line.contour.latest:
            bold = line.final and line.source.entry.id == selected_id
            items.append(_contour_line(line.contour.latest, line.style, bold))
    outdated = any(line.contour.stale for line in lines)
    figure = Figure(
        *figures.axis_labels(*(entry.drawn for entry in sites)),
        (*items, *details),
        title=sites[0].site.name if len(sites) == 1 else "",
        stale=outdated or any(band.stale for band in bands),
        stale_text="Out of date" if outdated else "The band is not ready",
    )
    if any(line.contour.latest for line in lines):
        return figure
    message = lines[0].contour.message if lines else "Tick a return period or a method, above."
    return dataclasses.replace(figure, message=sentence(message))


@dataclass(frozen=True, eq=False)
class Sketch:
    """`contours` are by their entry's id."""

    contours: dict[int, Contour]
    density: Image | None

    def stand_in(self, line: Drawn) -> Drawn:
        """The line with its coarse contour, if the full one is on its way and not adjusted."""
        entry = line.source.entry
        coarse = self.contours.get(entry.id)
        if coarse is None or not line.contour.pending or (line.final and entry.adjust):
            return line
        return dataclasses.replace(line, contour=Outcome(pending=True, latest=coarse))


@lru_cache(maxsize=64)
def _coarse(site: Formulas, spec: ContourSpec) -> Contour | None:
    try:
        points = min(spec.points, _POINTS)
        return rough_contour(site, replace(spec, points=points))
    except InputError:
        return None  # If the full contour fails too, it says why.


def _sketch(
    site: Formulas, specs: tuple[tuple[int, ContourSpec], ...], progress: Progress
) -> Sketch:
    contours = {}
    for number, (key, spec) in enumerate(specs):
        progress(number / len(specs))
        if contour := _coarse(site, spec):
            contours[key] = contour
    if not contours:
        return Sketch(contours, None)
    ranges = around(contours.values())
    return Sketch(contours, density_image(site, *ranges, cells=_DENSITY_CELLS))


def sketch_of(jobs: Jobs, entry: SiteEntry) -> Sketch | None:
    """A site without formulas is simulated, and fewer points would not make that quicker."""
    if not entry.site.formulas:
        return None
    specs = tuple((c.id, c.spec) for c in entry.contours if c.shown and not c.imported)
    return jobs.preview(Task(_sketch, (model_alone(entry.drawn), specs), "Sketching"))


class Pointer:
    """`evaluations` are those of the selected contour: as asked for, and adjusted."""

    def __init__(self, view: ContoursView) -> None:
        self._view = view
        self._evaluations: list[Evaluation] = []
        self.marked: tuple[Evaluation, str, int] | None = None
        view.plot.hovered.connect(self.point_at_contour)
        view.curve.hovered.connect(self.point_at_curve)
        view.plot.left.connect(self.clear)
        view.curve.left.connect(self.clear)

    def follow(self, evaluations: list[Evaluation]) -> None:
        if evaluations != self._evaluations:
            self._evaluations = evaluations
            self.clear()

    def clear(self) -> None:
        self._mark(None)

    def point_at_contour(self, x: float, y: float) -> None:
        form, found, nearest = self._view.forms[0], None, float(_NEAR_PIXELS)
        for evaluation in self._evaluations:
            points = getattr(evaluation, form).lookouts.points
            distances = self._view.plot.pixel_distances(points, x, y)
            if distances.min() < nearest:
                found, nearest = (evaluation, form, int(distances.argmin())), distances.min()
        self._mark(found)

    def point_at_curve(self, position: float, value: float) -> None:
        found, nearest = None, np.inf
        for evaluation in self._evaluations:
            for form in self._view.forms:
                curve = getattr(evaluation, form)
                number = int(np.argmin(np.abs(curve.lookouts.position - position)))
                gap = abs(np.log(max(curve.values[number], 1e-300) / value))
                if gap < nearest - 1e-3:
                    found, nearest = (evaluation, form, number), gap
        self._mark(found)

    def _mark(self, marked: tuple[Evaluation, str, int] | None) -> None:
        if marked == self.marked:
            return
        self.marked = marked
        if marked is None:
            self._view.plot.set_overlay(())
            self._view.curve.set_overlay(())
            return
        evaluation, form, number = marked
        region, inside = getattr(evaluation, form).region(number), None
        if evaluation.simulated is not None:
            chosen = region.contains(evaluation.simulated)
            inside = evaluation.simulated[:, chosen[:: len(chosen) // _MOST_POINTS + 1]]
        on_contour, on_curve = pointer_items(evaluation, form, number, inside, region.rings)
        self._view.plot.set_overlay(on_contour)
        self._view.curve.set_overlay(on_curve)
