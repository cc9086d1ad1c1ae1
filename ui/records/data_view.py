"""The layout of the Data tab: the record in time, as a scatter, and month by month."""

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QFormLayout,
    QHeaderView,
    QTableWidget,
    QTableWidgetItem,
    QVBoxLayout,
    QWidget,
)

from core.frozen import declared
from core.records.options import ReadOptions
from core.records.peaks import step_of
from core.records.record import Record
from core.records.report import report_of
from core.records.screening.seasons import MONTHS, coverage
from ui.plotting.plot import Plot
from ui.theme import current_theme
from ui.widgets.answer import Answer
from ui.widgets.fields import FlagField
from ui.widgets.form import FieldGrid
from ui.widgets.labels import Notice, column, plain_label, scrolling, tip
from ui.widgets.layouts import DOWN, fill, flow, split, tabs

_MOST_YEARS = 1_000


class ReportView(QWidget):
    """It grows with its text, so put it in a scrolling area."""

    def __init__(self, with_warnings: bool = True) -> None:
        super().__init__()
        self.record: Record | None = None
        self.warnings, self._with_warnings = Notice(), with_warnings
        self.facts: tuple[tuple[str, str], ...] = ()
        self._form = QFormLayout(verticalSpacing=3, horizontalSpacing=12)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.warnings)
        layout.addLayout(self._form)
        layout.addStretch()
        self.setToolTip(tip("The rows used and dropped, the gaps, and the time really covered."))

    def show_record(self, record: Record | None) -> None:
        if record is self.record:
            return
        self.record, self.facts = record, report_of(record) if record else ()
        self.warnings.show_notes(record.notes if record and self._with_warnings else ())
        while self._form.rowCount():
            self._form.removeRow(0)
        for name, fact in self.facts:
            label, text = plain_label(name, muted=True), plain_label(fact)
            label.setWordWrap(False)
            label.setMinimumWidth(0)
            text.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
            self._form.addRow(label, text)


class CoverageTable(QTableWidget):
    def __init__(self) -> None:
        super().__init__(0, len(MONTHS))
        self.setAccessibleName("Coverage by year and month")
        self.setHorizontalHeaderLabels(MONTHS)
        self.horizontalHeader().setMinimumSectionSize(20)
        self.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 6)
        self.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        self.setTabKeyNavigation(False)

    def show_record(self, record: Record) -> None:
        assert record.times is not None
        first, shares = coverage(record.times.array, step_of(record))
        rows = {"All years": shares.mean(axis=0)}
        rows |= {str(first + n): months for n, months in enumerate(shares[:_MOST_YEARS])}
        self.setRowCount(len(rows))
        self.setVerticalHeaderLabels(list(rows))
        theme = current_theme()
        for row, months in enumerate(rows.values()):
            for month, share in enumerate(months.tolist()):
                cell = QTableWidgetItem(f"{max(100 * share, 1):.0f}" if share else "–")
                cell.setTextAlignment(Qt.AlignmentFlag.AlignCenter)
                cell.setBackground(theme.colour(0 if row else 2, 0.45 * share))
                self.setItem(row, month, cell)


class CoverageView(QWidget):
    def __init__(self, change: Callable[..., object]) -> None:
        super().__init__()
        self.table = CoverageTable()
        form = FieldGrid()
        self.weight: FlagField = form.add(
            "weight_months",
            declared(ReadOptions)["weight_months"],
            lambda is_on: change(weight_months=is_on),
        )
        hint = (
            "Per cent of each month that is covered. If the first row is uneven, weight the months."
        )
        parts = self.table, plain_label(hint, muted=True), form
        fill(self, *parts, spacing=4, stretch=self.table)


class DataView(QWidget):
    def __init__(self, answer: Answer, *buttons: QWidget) -> None:
        super().__init__()
        self.answer = answer
        self.series = Plot("The record in time.")
        self.scatter = Plot("The record's sea states. The darker, the more there are.")
        self.coverage = CoverageTable()
        self.report = ReportView(with_warnings=False)
        self.pages = tabs(
            ("Sea states", self.scatter, "The two variables against each other."),
            ("Coverage", self.coverage, "Per cent of each year and month that is covered."),
            ("How it was read", scrolling(column(self.report, margin=8)), "Rows used and dropped."),
        )
        plots = split({self.series: 230, self.pages: 380}, DOWN)
        fill(self, answer.beside(plots, answer.warnings, flow(*buttons)))
