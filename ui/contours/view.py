"""The layout of the Contours tab, and of its comparison of methods."""

from collections.abc import Callable, Mapping
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QGridLayout, QPushButton, QWidget

from core.frozen import declared
from core.levels import Level
from core.parameters import Choice, Flag
from core.project.project import Comparison
from core.variables import Variable
from ui.contours.figures import FORMS
from ui.plotting.plot import Plot
from ui.widgets.answer import Answer, Warnings
from ui.widgets.fields import ChoiceField
from ui.widgets.form import FieldGrid
from ui.widgets.labels import Notice, plain_label, tip
from ui.widgets.layouts import (
    DOWN,
    Details,
    Ticks,
    fill,
    flow,
    row,
    split,
    tabs,
    tick_box,
    ticks_label,
)
from ui.widgets.table import TableView

_FORM = Choice(
    "Form",
    "Visible: all that can be seen from the point. Tangent: all beyond the tangent; looser.",
    lambda: {"both": "Both forms", **{form: form.capitalize() for form in FORMS}},
)
_BENEATH = Choice("Beneath", "What is drawn under the contours, here and in the other tabs.", dict)
_KIND = Choice(
    "Draw",
    "Surfaces in all three variables, or contours of the waves alone. The design sea states, and "
    "the load cases that come from them, follow this.",
    dict,
)
_YEARS = Choice("For", "Which of the study's return periods are compared.", dict)
_REPORTED = Flag("Put it in the report", "Add this table to the report.")


class TickStrip(QWidget):
    """The return periods and the methods. `beside` stand at the right of the first."""

    def __init__(
        self,
        tick: Callable[[str | Level, bool], object],
        draw_waves_only: Callable[[bool], object],
        *beside: QWidget,
    ) -> None:
        super().__init__()
        self.levels, self.methods = Ticks(tick), Ticks(tick)
        self._kinds = FieldGrid()
        self._kinds.setFixedWidth(215)
        self.kind: ChoiceField = self._kinds.add("kind", _KIND, draw_waves_only)
        self._kinds.hide()
        beside = (self._kinds, *beside)
        grid = QGridLayout(self)
        grid.setContentsMargins(8, 3, 8, 3)
        grid.setVerticalSpacing(1)
        for line, (text, ticks) in enumerate((("Years", self.levels), ("Methods", self.methods))):
            grid.addWidget(ticks_label(text), line, 0)
            span = 1 + len(beside) * line
            grid.addWidget(ticks, line, 1, 1, span, Qt.AlignmentFlag.AlignVCenter)
        for number, widget in enumerate(beside, 2):
            grid.addWidget(widget, 0, number)
        grid.setColumnStretch(1, 1)

    def show_kind(self, other: Variable | None, waves_only: bool) -> None:
        """Only a site with an `other` variable than its waves has the choice."""
        self._kinds.setVisible(other is not None)
        if other:
            self.kind.set_options({False: "Surfaces", True: f"Waves, at any {other.symbol}"})
            self.kind.set_value(waves_only)


class ContoursView(QWidget):
    """`tick` gets a method or a level; `changed` is called when a view option changes."""

    def __init__(
        self,
        tick: Callable[[str | Level, bool], object],
        draw_waves_only: Callable[[bool], object],
        set_beneath: Callable[[str | int], object],
        changed: Callable[[], object],
        answer: Answer,
        buttons: Mapping[str, QPushButton],
    ) -> None:
        super().__init__()
        self.answer, self.buttons = answer, buttons
        chooser = FieldGrid()
        chooser.setFixedWidth(240)
        self.backdrop: Any = chooser.add("beneath", _BENEATH, set_beneath)
        self.strip = TickStrip(tick, draw_waves_only, chooser, buttons["compare"])
        self.levels, self.methods = self.strip.levels, self.strip.methods
        self.plot = Plot(
            "The contours. Point at the selected one to see its failure regions.", titled=False
        )
        plots = split({self.plot: 380, self._curves(changed): 185}, DOWN)
        plots.setCollapsible(1, True)
        self.verdict, self.adjusted = Notice(), Notice("good")
        self.choices = flow(*(buttons[key] for key in ("adjust", "convex", "check")))
        self.exports = flow(*(buttons[key] for key in ("show", "export")))
        parts = (self.verdict, self.adjusted, self.choices, answer.warnings, self.exports)
        across = answer.beside(plots, *parts, self._details(changed))
        fill(self, self.strip, across, spacing=0, stretch=across)

    def _curves(self, changed: Callable[[], object]) -> QWidget:
        self.curve = Plot("The probability of the failure region at each point of the contour.")
        self.support, self.radius = Plot("C(θ)."), Plot("C + C''.")
        self.turning = Plot("The turning angles.")
        self.angles = [Plot("The band of one variable, along the contour.") for _ in range(2)]
        self.by_angle = row(*((plot, 1) for plot in self.angles), spacing=0)
        self.beneath = tabs(
            ("Exceedance", self.curve, "How likely failure is, along the selected contour."),
            ("Band", self.by_angle, "The median and the 95% band of each variable, by angle."),
            ("C(θ)", self.support, "The distance to the supporting line in each direction."),
            ("C + C''", self.radius, "Where this is negative, the contour is improper."),
            ("Turning", self.turning, "The turning angles; negative where it is concave."),
        )
        self.beneath.currentChanged.connect(lambda: changed())
        self.form = ChoiceField(_FORM, lambda _: changed(), lambda _: None)
        self.form.setAccessibleName(_FORM.label)
        self.form.set_value("both")
        self.form.setToolTip(tip(_FORM.help))
        self.overlay = tick_box("All", "Overlay the curves of all ticked contours.", False, changed)
        self.curve_options = row(self.form, self.overlay, spacing=6)
        self.curve_options.setContentsMargins(0, 0, 4, 0)
        self.beneath.setCornerWidget(self.curve_options)
        return self.beneath

    def _details(self, changed: Callable[[], object]) -> QWidget:
        self.regions = tick_box(
            "Shade the concave regions",
            "Shade the failure region behind each concave run of the selected contour.",
            False,
            changed,
        )
        self.largest = plain_label()
        self.measures = TableView("The measures of exceedance.", digits=3)
        self.points = TableView("The contour's points.", digits=4)
        self.trials = TableView("The steps to the P-factor.", digits=3)
        self.tables = tabs(
            ("Measures", self.measures, "The bounds, and the four measures behind them."),
            ("Points", self.points, "The selected contour's points."),
            ("Iterations", self.trials, "How the adjustment found its P-factor."),
        )
        self.tables.setFixedHeight(250)
        self.details = Details("contour", self.largest, self.regions, self.tables)
        self.details.toggle.toggled.connect(lambda: changed())
        return self.details

    @property
    def forms(self) -> tuple[str, ...]:
        return FORMS if self.form.value == "both" else (self.form.value,)


class CompareView(QWidget):
    """`edit` gets the comparison's changed fields by name."""

    def __init__(
        self,
        tick: Callable[[int | str, bool], object],
        set_reported: Callable[[bool], object],
        edit: Callable[..., object],
        warnings: Warnings,
        back: QWidget,
        buttons: list[QWidget],
    ) -> None:
        super().__init__()
        self.sites, self.methods, self.warnings = Ticks(tick), Ticks(tick), warnings
        self.fields: dict[str, Any] = {}
        holders = []
        for name, declaration in {"years": _YEARS, **declared(Comparison)}.items():
            holders.append(holder := FieldGrid())
            self.fields[name] = holder.add(name, declaration, lambda v, n=name: edit(**{n: v}))  # type: ignore[misc]
        holders.append(FieldGrid())
        self.reported = holders[-1].add("reported", _REPORTED, set_reported)
        self.hint = plain_label(muted=True)
        self.table = TableView("Comparison of contours.", sortable=True, digits=3)
        self.table.setSelectionBehavior(TableView.SelectionBehavior.SelectRows)
        grid = QGridLayout(self)
        grid.setContentsMargins(8, 3, 8, 6)
        grid.addWidget(
            row((holders[0], 3), (holders[1], 4), holders[2], back, spacing=16), 0, 0, 1, 2
        )
        for number, (text, ticks) in enumerate(
            (("Sites", self.sites), ("Methods", self.methods)), 1
        ):
            grid.addWidget(ticks_label(text), number, 0, Qt.AlignmentFlag.AlignTop)
            grid.addWidget(ticks, number, 1)
        grid.addWidget(self.table, 3, 0, 1, 2)
        grid.addWidget(warnings, 4, 0, 1, 2)
        grid.addWidget(row((self.hint, 1), *buttons, spacing=6), 5, 0, 1, 2)
        grid.setColumnStretch(1, 1)
        grid.setRowStretch(3, 1)
