"""The layouts of the Model and Contours tabs for a site of three variables."""

import math
from collections.abc import Callable, Mapping
from typing import Any

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtWidgets import QPushButton, QSlider, QWidget

from core.design.sea_states import usual_slices
from core.levels import Level
from core.parameters import Choice, Number
from core.surfaces.surface import Surface
from core.tables import Cell, Table
from ui.contours.view import TickStrip
from ui.fitting.view import BacktestPage
from ui.plotting.plot import LOW_RIGHT, TOP_LEFT, TOP_RIGHT, Plot, Plots
from ui.surfaces.solid_plot import SolidPlot
from ui.widgets.answer import Answer
from ui.widgets.form import FieldGrid
from ui.widgets.labels import Notice, column, plain_label, tip
from ui.widgets.layouts import Details, Pages, fill, flow, row
from ui.widgets.table import TableView

_CLASS = Choice("Class", "The class of the first variable in the lower plot.", dict)
_AT = Number("Slice at", "The value of the first variable at which the surfaces are cut.")
_STEPS = 200


class SurfaceModelView(QWidget):
    def __init__(self, answer: Answer, changed: Callable[[], object], *buttons: QWidget) -> None:
        super().__init__()
        self.answer, self.error, self.source = answer, Notice("alert"), plain_label(muted=True)
        self.plots = Plots(
            ("The second variable's quantiles in each class of the first.", TOP_LEFT),
            ("The third variable's quantiles in each class of the first.", TOP_RIGHT),
            ("The third variable given the second, in one class.", (1, 0, 1, 2)),
        )
        chooser = FieldGrid()
        self.chosen: Any = chooser.add("class", _CLASS, lambda _: changed())
        self.quantiles = TableView("The record's quantiles beside the model's.", digits=3)
        self.parameters = TableView("The model's parameters.")
        classes = column(self.plots, chooser, margin=4, stretch=self.plots)
        self.backtest = BacktestPage()
        self.pages = Pages(
            changed,
            overview=("By class", classes, "The fit against the record, by its first variable."),
            backtest=("Back-test", self.backtest, "Each half's waves, from the other half."),
            quantiles=("Quantiles", self.quantiles, "The fit by class, as a table."),
            parameters=("Parameters", self.parameters, "The model's parameters."),
        )
        details = Details("model", self.source)
        parts = (self.error, self.backtest.summary, answer.warnings, flow(*buttons), details)
        fill(self, answer.beside(self.pages, *parts))


class SliceChooser(QWidget):
    """A slider and a field for one value, which stays within the surface."""

    def __init__(self, changed: Callable[[], object]) -> None:
        super().__init__()
        self._changed, self._ends = changed, (0.0, 1.0)
        self._wanted: float | None = None
        self.slider = QSlider(Qt.Orientation.Horizontal)
        self.slider.setRange(1, _STEPS - 1)
        self.slider.setToolTip(tip(_AT.help))
        self.slider.setAccessibleName(_AT.label)
        self.slider.valueChanged.connect(self._slide)
        self.slider.sliderReleased.connect(lambda: changed())
        grid = FieldGrid()
        grid.setFixedWidth(150)
        self.field = grid.add("slice", _AT, self._choose)
        self._unit = plain_label()
        self._unit.setWordWrap(False)
        self._unit.setMinimumWidth(70)
        fill(self, row(grid, self._unit, (self.slider, 1), spacing=6), margins=(8, 4, 8, 4))

    def _choose(self, value: float) -> None:
        self._wanted = value
        self._changed()

    def _slide(self, step: int) -> None:
        low, high = self._ends
        digits = 2 - math.floor(math.log10(high - low))
        self._choose(round(low + (high - low) * step / _STEPS, digits))

    def forget(self) -> None:
        self._wanted = None

    def value_for(self, surface: Surface) -> float:
        """Until the user chooses, it is a round value above the middle."""
        self._ends = low, high = surface.first_range
        usual = usual_slices(surface) or [(low + high) / 2]
        value = usual[len(usual) // 2] if self._wanted is None else self._wanted
        self.field.set_value(value)
        self._unit.setText(surface.site.marked(surface.columns[2]).short_heading)
        if not self.slider.isSliderDown():
            with QSignalBlocker(self.slider):
                self.slider.setValue(round(_STEPS * min(max((value - low) / (high - low), 0), 1)))
        return value


class SurfacesView(QWidget):
    def __init__(
        self,
        tick: Callable[[str | Level, bool], object],
        draw_waves_only: Callable[[bool], object],
        changed: Callable[[], object],
        answer: Answer,
        buttons: Mapping[str, QPushButton],
    ) -> None:
        super().__init__()
        self.answer, self.buttons, self.strip = answer, buttons, TickStrip(tick, draw_waves_only)
        self.slice = Plot("The surfaces, cut at one value of the first variable.")
        self.family = Plot("Slices of the selected surface.")
        self.chooser, self.solid = SliceChooser(changed), SolidPlot()
        about = "The surfaces' outlines, seen along one variable."
        self.projections = Plots((about, (0, 0, 2, 1)), (about, TOP_RIGHT), (about, LOW_RIGHT))
        cut = column(self.slice, self.chooser, stretch=self.slice)
        self.pages = Pages(
            changed,
            slice=("Slice", cut, "The other two at one value of the first, over the record."),
            family=("Family", self.family, "Several slices of the selected surface."),
            projections=("Projections", self.projections, about),
            solid=("Surface", self.solid, "The selected surface. Drag it to turn it."),
        )
        self.verdict, self.adjusted, self.caution = Notice(), Notice(), plain_label(muted=True)
        self.choices = flow(*(buttons[key] for key in ("adjust", "convex", "check")))
        exports = flow(*(buttons[key] for key in ("show", "export", "slice")))
        parts = (self.verdict, self.adjusted, self.choices, answer.warnings, self.caution, exports)
        across = answer.beside(self.pages, *parts)
        fill(self, self.strip, across, spacing=0, stretch=across)


def paired(table: Table) -> Table:
    """The quantiles by class, with the model's beneath the record's, so that they fit a screen."""
    rows: list[tuple[Cell, ...]] = []
    for label, states, *values in table.rows:
        span = str(label).partition(" ")[2]
        rows += [(span, "record", states, *values[::2]), (None, "model", None, *values[1::2])]
    names = (each.removesuffix(", record") for each in table.headings[2::2])
    return Table((table.headings[0], "Of the", table.headings[1], *names), rows)
