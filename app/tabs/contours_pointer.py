"""Links the contour plot and the exceedance curve: pointing at either marks both."""

import numpy as np

from core.evaluation.evaluate import Evaluation
from ui.contours.figures import pointer_items
from ui.contours.view import ContoursView

_NEAR_PIXELS = 30
_MOST_POINTS = 1500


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
