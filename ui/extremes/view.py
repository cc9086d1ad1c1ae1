"""The layout of the Extremes tab: settings on the left, and a page for each step on the right."""

import dataclasses
from collections.abc import Callable, Mapping, Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QGridLayout,
    QHBoxLayout,
    QStackedWidget,
    QTabWidget,
    QVBoxLayout,
    QWidget,
)

from ui.fitting.record_row import RecordRow
from ui.plotting.figure import Figure
from ui.plotting.plot import Plot
from ui.widgets.labels import Notice, ScrollingNotice, column, plain_label, scrolling, tip
from ui.widgets.table import TableView

CONTOURS, ANGLES, STORMS, TAILS, DEPENDENCE, TABLES = range(6)

_PANEL_WIDTH = 300
_NOTE_LINES = 6
_INVITATION = (
    "Import a buoy or hindcast record, or a file of storm peaks. Seacontour finds the storms, fits "
    "their tails and dependence, and draws contours with uncertainty bands."
)
_PAGES = (
    ("Contours", "The contours over the storm peaks, with their bootstrap bands."),
    ("By angle", "The bootstrap median and 95% band of each variable, along the contour."),
    ("Storms", "The storm peaks on the record."),
    ("Tails", "Each variable's generalised Pareto tail, and the choice of its threshold."),
    ("Dependence", "How one variable behaves when another is extreme."),
    ("Tables", "Associated values, the fitted parameters, and simulated storms."),
)


class Plots(QWidget):
    """Plots in a grid; each is a description and (row, column, rows, columns)."""

    def __init__(self, *places: tuple[str, tuple[int, int, int, int]]) -> None:
        super().__init__()
        self.plots = [Plot(description) for description, _ in places]
        grid = self._grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setSpacing(4)
        for plot, (_, place) in zip(self.plots, places, strict=True):
            grid.addWidget(plot, *place)

    def show_figures(self, figures: Sequence[Figure], message: str, stale: bool) -> None:
        """Without figures, the first plot fills the page with the message."""
        for number, plot in enumerate(self.plots):
            figure = figures[number] if figures else Figure(message=message)
            plot.show_figure(dataclasses.replace(figure, stale=stale and bool(figures)))
            plot.setVisible(bool(figures) or not number)
        for row in range(self._grid.rowCount()):
            self._grid.setRowStretch(row, int(bool(figures) or not row))
        for across in range(self._grid.columnCount()):
            self._grid.setColumnStretch(across, int(bool(figures) or not across))


def _row(*parts: QWidget) -> QWidget:
    """Side by side; the last part takes the spare width."""
    holder = QWidget()
    layout = QHBoxLayout(holder)
    layout.setContentsMargins(0, 0, 0, 0)
    layout.setSpacing(12)
    for part in parts:
        layout.addWidget(part, int(part is parts[-1]), Qt.AlignmentFlag.AlignVCenter)
    return holder


class ExtremesView(QWidget):
    """`controls` are the widgets above the plots or tables of a page."""

    def __init__(
        self,
        records: RecordRow,
        panel: QWidget,
        buttons: Sequence[QWidget],
        controls: Mapping[int, Sequence[QWidget]],
        dragged: Callable[[str, float], object],
    ) -> None:
        super().__init__()
        top_left, top_right, below_left, below_right = (
            (down, across, 1, 1) for down in (0, 1) for across in (0, 1)
        )
        self.plots = {
            CONTOURS: Plots(("Contours of the storm peaks.", top_left)),
            ANGLES: Plots(
                ("The vertical variable by angle.", top_left),
                ("The horizontal variable by angle.", below_left),
            ),
            STORMS: Plots(("Storm peaks on the record.", top_left)),
            TAILS: Plots(
                ("Mean residual life.", top_left),
                ("Q-Q plot of the tail.", top_right),
                ("Stability of the shape.", below_left),
                ("Stability of the modified scale.", below_right),
            ),
            DEPENDENCE: Plots(
                ("Simulated storms over the observed ones.", (0, 0, 2, 1)),
                ("Residuals of the dependence model.", top_right),
                ("Stability of the dependence model.", below_right),
            ),
        }
        for plots in self.plots.values():
            for plot in plots.plots:
                plot.dragged.connect(dragged)
        self.noses = TableView("The highest point of each contour.", digits=4, most_rows=6)
        self.conditional = TableView("Associated values.", digits=4)
        self.parameters = TableView("Fitted parameters.", digits=4)
        self.hints = {page: plain_label(muted=True) for page in (TAILS, DEPENDENCE, TABLES)}
        self.pages = QTabWidget()
        self.pages.setDocumentMode(True)
        for page, (title, help_text) in enumerate(_PAGES):
            self.pages.addTab(self._page(page, controls.get(page, ())), title)
            self.pages.setTabToolTip(page, tip(help_text))
        self.problem, self.notes = Notice("alert"), ScrollingNotice(_NOTE_LINES)
        left = column(panel_area := scrolling(panel), _row(*buttons), stretch=panel_area)
        left.setFixedWidth(_PANEL_WIDTH)
        body = QWidget()
        across = QHBoxLayout(body)
        across.setContentsMargins(0, 0, 0, 0)
        across.addWidget(left)
        across.addWidget(column(self.problem, self.pages, self.notes, stretch=self.pages), 1)
        self.stack = QStackedWidget()
        layout = QVBoxLayout(self)
        layout.setContentsMargins(8, 6, 8, 4)
        layout.addWidget(records)
        layout.addWidget(self.stack, 1)
        self.stack.addWidget(records.invitation("Model your record's storms", _INVITATION))
        self.stack.addWidget(body)

    def _page(self, page: int, controls: Sequence[QWidget]) -> QWidget:
        above = [_row(*controls, self.hints[page])] if controls else []
        if page == TABLES:
            heading = plain_label("Fitted parameters", bold=True)
            return column(
                *above,
                self.conditional,
                heading,
                self.parameters,
                margin=6,
                stretch=self.parameters,
            )
        below = [self.noses] if page == CONTOURS else []
        return column(*above, self.plots[page], *below, margin=4, stretch=self.plots[page])
