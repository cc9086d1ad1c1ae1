"""The layout of the Design check tab."""

from collections.abc import Callable, Mapping, Sequence

from PySide6.QtWidgets import QMenu, QWidget

from core.results.result import Sheet
from ui.design.sheets import SheetsPage
from ui.plotting.plot import Plot
from ui.widgets.answer import Answer
from ui.widgets.labels import Notice, button, column, plain_label
from ui.widgets.layouts import Details, Pages, fill, flow, row, tick_box
from ui.widgets.table import TableView


class CheckView(QWidget):
    """`offers` are groups of buttons, of which one at a time is shown."""

    def __init__(
        self,
        answer: Answer,
        changed: Callable[[], object],
        offers: Mapping[str, Sequence[QWidget]],
        export: Callable[[Sheet | None], object],
    ) -> None:
        super().__init__()
        self.answer = answer
        self.plots = plots = {
            "seas": Plot("The sea states in which the structure fails, over the contours."),
            "period": Plot("The response against the return period, and the record's own."),
            "profile": Plot("The response along each contour of the check's return period."),
            "heading": Plot("The return value if all waves had one heading."),
            "bearing": Plot("The answer by the bow's bearing. Drag in it to turn the bow."),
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
        below = (self.results, row((self.remark, 1), self.cumulative))
        seas = column(plots["seas"], self.along, stretch=plots["seas"])
        capacity = column(plots["capacity"], *below, margin=4, stretch=plots["capacity"])
        self.damage = SheetsPage(export)
        self.pages = Pages(
            changed,
            seas=("Sea states", seas, "Where exceedances come from, and each contour's worst."),
            damage=("Damage", self.damage, "In all, by direction and by wind speed."),
            period=("Return period", plots["period"], "The response against the return period."),
            profile=("Along the contour", plots["profile"], "The response from end to end."),
            heading=("Heading", plots["heading"], "The return value by heading."),
            bearing=("Bearing", plots["bearing"], "The answer by bearing. Drag to turn."),
            capacity=("Reliability", capacity, "Failure and buffered failure probabilities."),
            rao=("RAO", plots["rao"], "The transfer function."),
            table=("Table", self.cells, "The response table as it was read."),
        )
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

    def offer(self, key: str) -> None:
        for name, buttons in self.offers.items():
            buttons.setVisible(name == key)
