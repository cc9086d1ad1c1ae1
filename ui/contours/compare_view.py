"""The layout of the Compare tab."""

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QGridLayout, QHBoxLayout, QWidget

from core.evaluation.adjust import CRITERION
from core.parameters import Text
from ui.widgets.flow import Ticks, ticks_label
from ui.widgets.form import FieldGrid
from ui.widgets.labels import plain_label
from ui.widgets.table import TableView

_YEARS = Text("Return periods (years)", "Separate them with spaces, as in: 1 10 25.")


class CompareView(QWidget):
    def __init__(
        self,
        tick: Callable[[int | str, bool], object],
        set_years: Callable[[str], object],
        set_criterion: Callable[[str], object],
        buttons: list[QWidget],
    ) -> None:
        super().__init__()
        self.sites, self.methods = Ticks(tick), Ticks(tick)
        self.years, self.criterion = FieldGrid(), FieldGrid()
        self.years.add("years", _YEARS, set_years)
        self.criterion.add("criterion", CRITERION, set_criterion)
        self.hint = plain_label(muted=True)
        self.table = TableView("Comparison of contours.", sortable=True, digits=4)
        self.table.setSelectionBehavior(TableView.SelectionBehavior.SelectRows)
        row = QHBoxLayout()
        for part in (self.years, self.criterion):
            row.addWidget(part, 2, Qt.AlignmentFlag.AlignTop)
        row.addStretch(1)
        for each in buttons:
            row.addWidget(each, 0, Qt.AlignmentFlag.AlignTop)
        grid = QGridLayout(self)
        for number, (text, ticks) in enumerate((("Sites", self.sites), ("Methods", self.methods))):
            grid.addWidget(ticks_label(text), number, 0, Qt.AlignmentFlag.AlignTop)
            grid.addWidget(ticks, number, 1)
        grid.addLayout(row, 2, 0, 1, 2)
        grid.addWidget(self.table, 3, 0, 1, 2)
        grid.addWidget(self.hint, 4, 0, 1, 2)
        grid.setColumnStretch(1, 1)
        grid.setRowStretch(3, 1)
