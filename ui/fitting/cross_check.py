"""A site's return values by other models, and its record year by year: figures, and two pages."""

from collections.abc import Callable, Iterator

from PySide6.QtWidgets import QWidget

from core.basis.cross_check import COUNTS, CrossCheck
from core.basis.returns import ReturnSettings
from core.basis.trends import Yearly
from core.variables import Variable
from ui.plotting.figure import Figure, Item, Line, Marks
from ui.plotting.plot import LOW_LEFT, TOP_LEFT, Plot, Plots
from ui.widgets.form import Form
from ui.widgets.labels import button, column, plain_label
from ui.widgets.layouts import row
from ui.widgets.table import TableView


def models_figure(found: CrossCheck, variable: Variable) -> Figure:
    """Those that count alike have one kind of line."""
    items: list[Item] = []
    for number, each in enumerate(found.models):
        dash, width = COUNTS.index(each.counts), 3 if each.in_use else 1.4
        items.append(
            Line(
                found.plotted,
                each.curve,
                dash,
                width,
                label=each.label,
                colour=number % 7,
                in_range=not each.is_wild,
            )
        )
    if peaks := found.peaks:
        shown = peaks.periods >= found.plotted[0]
        own = Marks(peaks.periods[shown], peaks.values[shown], "x", 8, colour="ink", label="Storms")
        items.append(own)
    return Figure("Return period (years)", variable.short_heading, tuple(items), log_x=True)


def yearly_figures(found: Yearly, variable: Variable) -> Iterator[Figure]:
    years, numbers = found.years, found.years.numbers.astype(float)
    parts = (("Mean", years.means, years.is_whole), ("Highest", years.maxima, years.used))
    for (name, values, used), trend in zip(parts, found.trends, strict=True):
        ends, how = numbers[[0, -1]], "more than chance" if trend.is_real else "within chance"
        items: list[Item] = [
            Marks(numbers[used], values[used], label="Years"),
            Line(
                ends,
                trend.at_zero + trend.slope * ends,
                int(not trend.is_real),
                colour=1,
                label=f"Trend, {how}",
            ),
        ]
        if not used.all():
            items.append(
                Marks(numbers[~used], values[~used], "x", colour="muted", label="Left out")
            )
        yield Figure("Year", f"{name} {variable.short_heading}", tuple(items))


class CrossCheckView:
    """`pages` are for `Pages`. `adopt` gets the number of a model in the table."""

    def __init__(
        self, adopt: Callable[[int], object], apply: Callable[[ReturnSettings], object]
    ) -> None:
        self.plot = Plot("The return value by each model, over the record's own storms.")
        self.table = TableView("The return values by each model.", digits=3, most_rows=12)
        self.table.set_dense(True)
        self.table.setSelectionBehavior(TableView.SelectionBehavior.SelectRows)
        self.table.setSelectionMode(TableView.SelectionMode.SingleSelection)
        self.table.row_opened.connect(adopt)
        self.use = button(
            "Use the selected model",
            "Fit the site with it. Annual maxima and thresholds draw no contours.",
            lambda: [adopt(number) for number in self.table.selected_rows()],
        )
        self.settings, self.basis = (
            Form(ReturnSettings, apply, ["threshold"]),
            plain_label(muted=True),
        )
        self.beside = column(self.settings, self.basis)
        models = column(
            self.plot, self.table, row((QWidget(), 1), self.use), margin=4, stretch=self.plot
        )
        self.years = Plots(("Each year's mean.", TOP_LEFT), ("Each year's highest.", LOW_LEFT))
        self.yearly = TableView("Each year's mean and highest value.", digits=3, most_rows=4)
        self.yearly.set_dense(True)
        years = column(self.years, self.yearly, margin=4, stretch=self.years)
        self.pages = {
            "models": ("Other models", models, "The return values by every model."),
            "years": ("Years", years, "The yearly means and maxima, and their trend."),
        }
