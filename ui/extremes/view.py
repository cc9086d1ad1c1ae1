"""The layout of the Extremes tab: settings on the left, and a page for each step on the right."""

import dataclasses
from collections.abc import Callable, Mapping, Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QGridLayout, QHBoxLayout, QTabWidget, QVBoxLayout, QWidget

from ui.plotting.figure import Figure
from ui.plotting.plot import Plot
from ui.widgets.labels import Notice, column, plain_label, scrolling, tip
from ui.widgets.table import TableView

CONTOURS, ANGLES, STORMS, TAILS, DEPENDENCE, TABLES = range(6)

_PANEL_WIDTH = 300
_NOTES_HEIGHT = 92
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
        record_bar: QWidget,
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
        self.noses = TableView("The highest point of each contour.", digits=4)
        self.conditional = TableView("Associated values.", digits=4)
        self.parameters = TableView("Fitted parameters.", digits=4)
        self.hints = {page: plain_label(muted=True) for page in (TAILS, DEPENDENCE, TABLES)}
        self.pages = QTabWidget()
        self.pages.setDocumentMode(True)
        for page, (title, help_text) in enumerate(_PAGES):
            self.pages.addTab(self._page(page, controls.get(page, ())), title)
            self.pages.setTabToolTip(page, tip(help_text))
        self.problem, self.notes = Notice("alert"), Notice()
        self._notes_area = scrolling(self.notes)
        self.left = column(panel_area := scrolling(panel), _row(*buttons), stretch=panel_area)
        self.left.setFixedWidth(_PANEL_WIDTH)
        body = QHBoxLayout()
        body.addWidget(self.left)
        body.addWidget(column(self.problem, self.pages, self._notes_area, stretch=self.pages), 1)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(8, 6, 8, 4)
        layout.addWidget(record_bar)
        layout.addLayout(body, 1)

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

    def fit_noses(self, rows: int) -> None:
        table = self.noses
        header = table.horizontalHeader().sizeHint().height()
        table.setFixedHeight(header + rows * table.verticalHeader().defaultSectionSize() + 4)
        table.setVisible(rows > 0)

    def show_notes(self, notes: Sequence[str]) -> None:
        self.notes.show_notes(notes)
        wanted = self.notes.heightForWidth(max(self.pages.width(), 300))
        self._notes_area.setFixedHeight(min(max(wanted, 0), _NOTES_HEIGHT))
        self._notes_area.setVisible(bool(notes))
