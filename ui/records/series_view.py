"""The record in time, with what was dropped and why. Rows are excluded and restored here."""

from collections.abc import Callable
from functools import partial

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QLineEdit, QWidget

from core.errors import InputError
from core.records.inspection import Inspection
from core.records.options import Span
from core.records.record import Record
from core.records.screening.ledger import span_of
from ui.plotting.figure import Figure, Item, Line, Marks, Rule
from ui.plotting.plot import Plot
from ui.widgets.fields import attempt
from ui.widgets.labels import Notice, button, plain_label, tip
from ui.widgets.layouts import fill, row

_HINT = "Click a sea state to select it. Shift-click, or drag its lines, to select a span."
_SYMBOLS = "xdst+o"
_FEW_ROWS = 300


def series_figure(found: Inspection, record: Record, label: str = "Kept") -> Figure:
    times, values = found.on_axis(found.kept[0]), found.kept[1]
    items: list[Item] = [Line(times, values, width=1.1, label=label)]
    if len(times) <= _FEW_ROWS:  # A row between two gaps has no line.
        items.append(Marks(times, values, size=4))
    counts = {one.reason: one.rows for one in record.reading.dropped} if record.reading else {}
    floor = min(0.0, float(np.nanmin(values)))
    for number, (reason, marks) in enumerate(found.dropped.items()):
        is_plenty = counts[reason] > _FEW_ROWS
        items.append(
            Marks(
                found.on_axis(marks[0]),
                np.where(np.isnan(marks[1]), floor, marks[1]),
                _SYMBOLS[number % len(_SYMBOLS)],
                4 if is_plenty else 8,
                label=f"{counts[reason]:,} × {reason}",
                colour=1 + number % 6,
            )
        )
    return Figure(found.axis_label, record.y.variable.short_heading, tuple(items))


class SeriesView(QWidget):
    def __init__(self, add_span: Callable[[Span], object]) -> None:
        super().__init__()
        self._add_span = add_span
        self._found: Inspection | None = None
        self.plot = Plot(f"The record in time, with the rows that were dropped. {_HINT}")
        self.plot.clicked.connect(self._pick)
        self.plot.dragged.connect(self._drag)
        self.first, self.last = QLineEdit(), QLineEdit()
        for field, name in ((self.first, "From"), (self.last, "To")):
            field.setAccessibleName(name)
            field.setToolTip(tip(f"{name}: a date such as 2024-01-31 15:00, or a row's number."))
            field.textChanged.connect(self._show_selection)
        self.exclude = button(
            "E&xclude", "Leave the selected rows out of the record.", partial(self._apply, False)
        )
        self.restore = button(
            "&Restore",
            "Bring back the selected rows that you excluded. If there are none, bring back those "
            "that were dropped for a flag, or as faulty: spikes, stuck values and the like.",
            partial(self._apply, True),
        )
        self.error = Notice("alert")
        labels = [plain_label(text) for text in ("From", "to")]
        for label in labels:
            label.setWordWrap(False)
            label.setMinimumWidth(0)
        ends = labels[0], (self.first, 1), labels[1], (self.last, 1)
        controls = row(*ends, self.exclude, self.restore, spacing=6)
        hint = plain_label(_HINT, muted=True)
        fill(self, self.plot, hint, controls, self.error, spacing=4, stretch=self.plot)
        self._show_selection()

    def show_rows(self, found: Inspection, record: Record) -> None:
        if self._found and self._found.has_dates != found.has_dates:
            self.first.clear()
            self.last.clear()
        self._found = found
        self.first.setPlaceholderText(found.text(found.start))
        self.last.setPlaceholderText("the same")
        self.plot.show_figure(series_figure(found, record))
        self._show_selection()

    def _span(self, restore: bool = False) -> Span:
        first, calendar = self.first.text(), self._found.calendar if self._found else ""
        span = span_of(first, self.last.text().strip() or first, restore, calendar)
        if self._found and not self._found.has_dates and not span.by_row:
            raise InputError("the record has no dates, so give the rows' numbers")
        return span

    def _selected(self) -> tuple[float, ...]:
        """The ends as places in the plot; none while they cannot be shown."""
        try:
            span = self._span()
        except InputError:
            return ()
        is_shown = self._found is not None and self._found.has_dates != span.by_row
        return (span.first, span.last) if is_shown else ()

    def _select(self, *places: float) -> None:
        if self._found:
            self.first.setText(self._found.text(min(places)))
            self.last.setText(self._found.text(max(places)))
            self._show_selection()

    def _show_selection(self) -> None:
        self.error.show_notes([])
        for action in (self.exclude, self.restore):
            action.setEnabled(bool(self.first.text().strip()))
        places = self._found.on_axis(np.array(self._selected())) if self._found else ()
        self.plot.set_overlay(
            [
                Rule(float(place), vertical=True, handle=str(end), colour="ink")
                for end, place in enumerate(places)
            ]
        )

    def _pick(self, x: float, y: float) -> None:
        marks = [item for item in self.plot.figure.items if isinstance(item, Line | Marks)]
        if self._found is None or not marks:
            return
        points = np.vstack([np.column_stack([item.x, item.y]) for item in marks])
        nearest = points[np.nanargmin(self.plot.pixel_distances(points, x, y)), 0]
        extends = QGuiApplication.keyboardModifiers() & Qt.KeyboardModifier.ShiftModifier
        self._select(self._found.place_at(nearest), *(self._selected() if extends else ()))

    def _drag(self, handle: str, position: float) -> None:
        if self._found and (ends := self._selected()):
            self._select(ends[1 - int(handle)], self._found.place_at(position))

    def _apply(self, restore: bool) -> None:
        attempt(lambda: self._add_span(self._span(restore)), lambda t: self.error.show_notes([t]))
