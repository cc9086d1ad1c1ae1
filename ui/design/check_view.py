"""The layout of the Design check tab."""

from collections.abc import Callable, Mapping, Sequence

from PySide6.QtWidgets import QMenu, QWidget

from ui.plotting.plot import Plot
from ui.widgets.answer import Answer
from ui.widgets.flow import flow, tick_box
from ui.widgets.labels import Notice, button, column, plain_label
from ui.widgets.layouts import Details, fill, offer_tabs, row, tabs
from ui.widgets.table import TableView


class CheckView(QWidget):
    """`offers` are groups of buttons, of which one at a time is shown."""

    def __init__(
        self, answer: Answer, changed: Callable[[], object], offers: Mapping[str, Sequence[QWidget]]
    ) -> None:
        super().__init__()
        self.answer = answer
        self.plots = {
            "seas": Plot("The sea states in which the structure fails, over the contours."),
            "period": Plot("The response against the return period."),
            "profile": Plot("The response along each contour of the check's return period."),
            "heading": Plot("The return value if all waves came from one heading."),
            "capacity": Plot("The distribution of the performance function."),
            "rao": Plot("The transfer function."),
        }
        about = "Show the whole distribution of g, not its tail."
        self.cumulative = tick_box("Cumulative", about, False, changed)
        self.results = TableView(
            "Probabilities for each sea state, and the capacity needed.", digits=4, most_rows=3
        )
        self.remark = plain_label(muted=True)
        self.along = TableView("Each contour's worst sea state.", digits=3, most_rows=5)
        self.cells = TableView("The response table.", digits=4)
        seas, capacity = self.plots["seas"], self.plots["capacity"]
        below = (self.results, row((self.remark, 1), self.cumulative))
        self.by_name = {
            **self.plots,
            "seas": column(seas, self.along, stretch=seas),
            "capacity": column(capacity, *below, margin=4, stretch=capacity),
            "table": self.cells,
        }
        titles = (
            ("Sea states", "Where the exceedances come from, and each contour's worst sea state."),
            ("Return period", "The response against the return period."),
            ("Along the contour", "The response from one end of the contour to the other."),
            ("Heading", "The return value by heading."),
            ("Reliability", "Failure and buffered failure probabilities, for the capacity."),
            ("RAO", "The transfer function."),
            ("Table", "The response table as it was read."),
        )
        pages = zip(titles, self.by_name.values(), strict=True)
        self.pages = tabs(*((title, page, help_text) for (title, help_text), page in pages))
        self.pages.currentChanged.connect(lambda: changed())
        self.verdict = Notice()
        self.offers = {key: flow(*buttons) for key, buttons in offers.items()}
        self.returns = TableView("The response's return values.", digits=3, most_rows=8)
        self.export = button("Export", "Save a table as CSV.", lambda: None)
        self.export.setMenu(QMenu(self.export))
        self.basis = plain_label(muted=True)
        self.outcome = column(
            self.returns, flow(self.export), Details("check", self.basis, title="What it rests on")
        )
        parts = (self.verdict, *self.offers.values(), answer.warnings, self.outcome)
        fill(self, answer.beside(self.pages, *parts))

    @property
    def page(self) -> str:
        return list(self.by_name)[self.pages.currentIndex()]

    def offer_pages(self, names: Sequence[str]) -> None:
        offer_tabs(self.pages, [name in names for name in self.by_name])

    def offer(self, key: str) -> None:
        for name, buttons in self.offers.items():
            buttons.setVisible(name == key)
