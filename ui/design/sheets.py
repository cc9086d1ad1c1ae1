"""A result's tables in the window, each with its title, its charts and its caption."""

import dataclasses
from collections.abc import Callable, Sequence
from itertools import zip_longest
from typing import Any

from PySide6.QtWidgets import QWidget

from core.basis.climate import Rose
from core.results.result import Result, Sheet
from ui.design.basis_figures import MOST_PLAIN_COLUMNS, chart_figure, narrow, rose_figure
from ui.plotting.figure import Figure
from ui.plotting.plot import Plot
from ui.widgets.labels import Notice, button, column, plain_label, scrolling
from ui.widgets.layouts import fill, row
from ui.widgets.table import TableView, copy_table

_MOST_ROWS, _CHART_HEIGHT = 300, 230


class SheetView(QWidget):
    """A table with its title and caption. `export` gets the sheet, or None if it is out of date."""

    def __init__(self, export: Callable[[Sheet | None], object]) -> None:
        super().__init__()
        self.sheet: Sheet | None = None
        self.title, self.caption = plain_label(bold=True), plain_label(muted=True)
        self.table = TableView("A table of the design basis.", digits=3, most_rows=_MOST_ROWS)
        self.copy = button("Copy", "Copy this table, for a spreadsheet.", self._copy)
        self.export = button("Export CSV…", "Save this table.", lambda: export(self.sheet))
        head = row((self.title, 1), self.copy, self.export, spacing=6)
        self.charts: list[Plot] = []
        self._layout = fill(self, head, self.table, self.caption, margins=(0, 0, 0, 8), spacing=4)

    def _copy(self) -> None:
        if self.sheet:
            copy_table(self.sheet.table)

    def show_sheet(self, sheet: Sheet, stale: bool) -> None:
        self.sheet = None if stale else sheet
        self.title.setText(sheet.title)
        self.caption.setText(sheet.caption)
        self.caption.setVisible(bool(sheet.caption))
        self.table.setAccessibleName(sheet.title)
        self.table.set_dense(len(sheet.table.headings) > MOST_PLAIN_COLUMNS)
        self.table.show_table(narrow(sheet.table), stale=stale)
        while len(self.charts) < len(sheet.charts):
            self.charts.append(plot := Plot("The table as bars."))
            plot.setFixedHeight(_CHART_HEIGHT)
            # The first stands above the table, and any other below it.
            self._layout.insertWidget(-1 if self.charts[1:] else 1, plot)
        for plot, chart in zip_longest(self.charts, sheet.charts):
            plot.setVisible(chart is not None)
            figure = chart_figure(sheet.table, chart) if chart else Figure()
            plot.show_figure(dataclasses.replace(figure, stale=stale))
        for each in (self.copy, self.export):
            each.setEnabled(not stale)


class SheetsPage(QWidget):
    def __init__(self, export: Callable[[Sheet | None], object]) -> None:
        super().__init__()
        self.message, self.basis = Notice("muted"), plain_label(muted=True)
        self._export, self._tables = export, QWidget()
        self._layout = fill(self._tables)
        self.sheets: list[SheetView] = []
        self.verdicts, self.waits = Notice("muted"), Notice("muted")
        self.rose = Plot("The share of the time, by direction and height.")
        self.rose.setFixedHeight(420)
        self.rose.hide()
        parts = (self.message, self._tables, self.waits, self.verdicts, self.rose, self.basis)
        fill(self, scrolling(column(*parts, margin=8)))

    def mark_stale(self) -> None:
        for view in self.sheets:
            if view.sheet:
                view.show_sheet(view.sheet, True)

    def show_sheets(
        self, sheets: Sequence[Sheet], found: Result[Any], rose: Rose | None, stale: bool
    ) -> None:
        self.message.show_notes([found.message])
        shown = [each for each in sheets if not each.supporting]
        # Made when first needed, so that the tab opens without a pause.
        while len(self.sheets) < len(shown):
            self.sheets.append(SheetView(self._export))
            self._layout.addWidget(self.sheets[-1])
        for number, view in enumerate(self.sheets):
            view.setVisible(number < len(shown))
            if number < len(shown):
                view.show_sheet(shown[number], stale)
        # The first sentence, the site's model, stands under the tab's headline.
        self.basis.setText(" ".join(found.basis[1:]))
        self.rose.setVisible(rose is not None)
        figure = rose_figure(rose) if rose else Figure()
        self.rose.show_figure(dataclasses.replace(figure, stale=stale))
