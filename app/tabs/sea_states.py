"""The Sea states tab's wiring."""

from collections.abc import Callable

import numpy as np

from app import exports
from app.tabs.backdrop import observations
from app.tabs.tab import Tab
from app.workspace import Workspace
from core.contours.contour import Contour
from core.design.sea_states import SeaStates, nearest_on
from core.design.settings import SeaStatePlan
from core.frozen import replace
from core.notes import MINOR, Note
from core.parameters import parse_number, parse_numbers
from core.results.contours import ContourTasks, sea_states
from core.results.drawings import ContourDrawing
from ui.contours.figures import style_of
from ui.design.sea_states_view import SeaStatesView
from ui.plotting.figure import Figure
from ui.surfaces.figures import states_figure
from ui.widgets.fields import attempt
from ui.widgets.labels import sentence
from ui.widgets.table import NO_TABLE

Points = list[tuple[float, float]]

_ON_POINT_PIXELS = 7
_ON_CONTOUR_PIXELS = 25
_HIDDEN = "It is not ticked, so it has no numbers here."
_NO_CONTOUR = "Select a ticked contour in the tree to choose design sea states on it."


class SeaStatesTab(Tab):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.widget = self.view = SeaStatesView(self._apply, self._set_slices, self.new_answer())
        # Both are None unless they are up to date, and can be picked on.
        self._contour: Contour | None = None
        self._states: SeaStates | None = None
        self.view.plot.clicked.connect(self.pick)
        self.view.points.allow_edits((1, 2), self._type)
        self.view.add_requested.connect(self._add)
        self.view.remove_requested.connect(self._remove)
        self.view.export_requested.connect(
            lambda: exports.design_sea_states(workspace, self.view.showing_ranges)
        )

    def refresh(self) -> None:
        owner, entry, view = self.document.site, self.document.contour, self.view
        self._contour = self._states = None
        if self.changed("selection", entry and entry.id):
            view.revert()
            self._clear("Computing…")
        for part in (view.panel, view.buttons, view.pages, view.hint):
            part.setVisible(entry is not None)
        if owner is None or entry is None:
            hidden = self.document.hidden
            if hidden:
                name, note = self.document.project.label_of(hidden), Note(_HIDDEN, MINOR, "show")
                view.answer.show_answer(name, "Hidden", notes=[note])
            else:
                view.answer.show_answer("", "")
            self._clear(_NO_CONTOUR)
            return
        view.show_plan(owner, entry.sea_states, entry.spec.bootstrap > 0)
        outcome, other = self.ask(sea_states, entry), owner.conversion
        line, band = self.ask(ContourTasks.of, entry).states_line().value, outcome.band.value
        if isinstance(line, ContourDrawing):
            self._contour, self._states = line.shape, outcome.value
        view.set_current(outcome.value is not None)
        view.answer.show_result(outcome, other.text if other else "")
        style = style_of(entry, entry.states_label)
        under = observations(self.jobs, self.document.project, owner)
        if not self.changed("result", outcome.value, outcome.message, style, under, other, band):
            return
        if line and outcome.value:
            view.plot.show_figure(states_figure(owner, entry, line, outcome.value, band, under))
            view.show_states(owner.drawn, outcome.value)
        elif outcome.stale and view.plot.figure.items:
            view.plot.mark_stale()
            for table in (view.points, view.ranges):
                table.show_table(table.table, stale=True)
        else:
            self._clear(sentence(outcome.message))

    def _clear(self, message: str) -> None:
        self.changed("result")
        self.view.plot.show_figure(Figure(message=message))
        self.view.set_current(False)
        for table in (self.view.points, self.view.ranges):
            table.show_table(NO_TABLE)

    def _apply(self, plan: SeaStatePlan) -> None:
        owner, entry = self.document.site, self.document.contour
        if owner and entry:
            self.document.update("change design sea states", entry.id, sea_states=plan)
            # At once, or an edit that comes before the next refresh would undo this one.
            self.view.show_plan(owner, plan, entry.spec.bootstrap > 0)

    def _set_slices(self, text: str) -> None:
        if owner := self.document.site:
            slices = tuple(sorted(set(parse_numbers(text))))
            self.document.update("change the slices", owner.id, slices=slices)

    def _edit_points(self, change: Callable[[Points], object]) -> None:
        """Any edit turns the sea states on show into picked ones."""
        entry, states = self.document.contour, self._states
        if entry is None or states is None:
            return
        plan = entry.sea_states
        # The plan is ahead of the table if the last edit has not been drawn yet.
        shown = plan.points if plan.rule == "picked" else states.points.tolist()
        points: Points = [(x, y) for x, y in shown]

        def edit() -> None:
            change(points)
            self._apply(replace(plan, rule="picked", points=tuple(points)))

        attempt(edit, lambda text: self.view.refusal.show_notes([text]))

    def pick(self, x: float, y: float) -> None:
        """Remove the sea state that was clicked, or else add the contour's nearest point."""
        if self._contour is None or self._states is None:
            return
        distances = self.view.plot.pixel_distances(self._states.points, x, y)
        nearest = nearest_on(self._contour, (x, y))
        if len(distances) and distances.min() <= _ON_POINT_PIXELS:
            self._drop([int(np.argmin(distances))])
        elif self.view.plot.pixel_distances(nearest[None], x, y)[0] <= _ON_CONTOUR_PIXELS:
            self._edit_points(lambda points: points.append((float(nearest[0]), float(nearest[1]))))

    def _drop(self, rows: list[int]) -> None:
        def drop(points: Points) -> None:
            points[:] = [point for row, point in enumerate(points) if row not in rows]

        self._edit_points(drop)

    def _type(self, row: int, column: int, text: str) -> None:
        def retype(points: Points) -> None:
            value = parse_number(text)
            for x, y in points[row : row + 1]:
                points[row] = (value, y) if column == 1 else (x, value)

        self._edit_points(retype)

    def _add(self) -> None:
        if self._contour is not None:
            x, y = self._contour.highest.tolist()
            self._edit_points(lambda points: points.append((x, y)))

    def _remove(self) -> None:
        if rows := self.view.points.selected_rows():
            self._drop(rows)
        else:
            self.workspace.notify("Select the rows to remove first.")
