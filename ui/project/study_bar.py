"""The study's return periods, across the top of the window."""

from collections.abc import Callable
from typing import Any

from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from core.frozen import replace
from core.levels import COUNT
from core.parameters import Choice, Text, parse_numbers
from core.project.study import DESIGN, Study
from ui.theme import current_theme
from ui.widgets.form import FieldGrid
from ui.widgets.layouts import fill, row

_USUAL = (25.0, 50.0, 100.0, 1000.0, 10000.0)
_YEARS = Text(
    "Return periods (years)",
    "The return periods of this study, such as 1, 10, 50. Contours and tables follow them.",
    longest=400,
)


class StudyBar(QWidget):
    def __init__(self, apply: Callable[[Study], object], *buttons: QWidget) -> None:
        super().__init__()
        self._study = Study()
        self.grids = years, design, count = FieldGrid(), FieldGrid(), FieldGrid()
        self.years: Any = years.add(
            "years", _YEARS, lambda text: apply(self._study.with_years(parse_numbers(text)))
        )
        self.design: Any = design.add(
            "design",
            Choice("Design for", DESIGN.help, dict),
            lambda chosen: apply(self._study.designed_for(chosen)),
        )
        self.count: Any = count.add(
            "count", COUNT, lambda chosen: apply(replace(self._study, count=chosen))
        )
        for grid, width in zip(self.grids, (330, 200, 170), strict=True):
            grid.setFixedWidth(width)
        line = row(*self.grids, (QWidget(), 1), *buttons, spacing=16, at_top=True)
        fill(self, line, margins=(8, 3, 8, 6))

    def show_study(self, study: Study) -> None:
        self._study = study
        self.years.set_value(", ".join(f"{years:.10g}" for years in study.years))
        self.design.set_options(
            {y: f"{y:.10g} year{'s' if y != 1 else ''}" for y in sorted({*study.years, *_USUAL})}
        )
        self.design.set_value(study.design)
        self.count.set_value(study.count)

    def paintEvent(self, event: QPaintEvent) -> None:
        painter = QPainter(self)
        painter.fillRect(
            0, self.height() - 2, self.width(), 1, current_theme().colour("muted", 0.4)
        )
        painter.end()
