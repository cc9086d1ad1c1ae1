"""The pages of the Model tab for a model of storm peaks."""

import dataclasses
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from itertools import permutations
from typing import Any

from PySide6.QtWidgets import QWidget

from core.extremes.settings import MARGIN_QUANTILE, ExtremesSettings
from core.parameters import Choice
from core.variables import Variable
from ui.plotting.plot import LOW_LEFT, LOW_RIGHT, TOP_LEFT, TOP_RIGHT, Plots
from ui.widgets.answer import Answer
from ui.widgets.form import FieldGrid
from ui.widgets.labels import Notice, column, plain_label
from ui.widgets.layouts import Pages, fill, flow, row
from ui.widgets.table import TableView

OVERVIEW, TAILS, DEPENDENCE, TABLES = "overview", "tails", "dependence", "parameters"
_CHOICES = {
    TAILS: Choice("Variable", "The variable whose tail is shown.", dict),
    DEPENDENCE: Choice("Show", "A variable, given that another is extreme.", dict),
    TABLES: Choice("At the return value of", "The variable that is extreme.", dict),
}
_OWN_QUANTILE = dataclasses.replace(
    MARGIN_QUANTILE,
    label="Own threshold",
    help=f"{MARGIN_QUANTILE.help} Left empty, this variable uses the common one.",
    blank="common",
)


class ExtremesView(QWidget):
    """`controls` are the widgets above the plots or tables of a page."""

    def __init__(
        self,
        answer: Answer,
        changed: Callable[[], object],
        export: QWidget,
        controls: Mapping[str, Sequence[QWidget]],
        dragged: Callable[[str, float], object],
    ) -> None:
        super().__init__()
        self.answer = answer
        self.answers = Plots(("The return value against the tail's threshold.", TOP_LEFT))
        self.storms = Plots(("Storm peaks on the record.", TOP_LEFT))
        self.tails = Plots(
            ("Mean residual life.", TOP_LEFT),
            ("Q-Q plot of the tail.", TOP_RIGHT),
            ("Stability of the shape.", LOW_LEFT),
            ("Stability of the modified scale.", LOW_RIGHT),
        )
        self.dependence = Plots(
            ("Simulated storms over the observed ones.", (0, 0, 2, 1)),
            ("Residuals of the dependence model.", TOP_RIGHT),
            ("Stability of the dependence model.", LOW_RIGHT),
        )
        for plots in (self.answers, self.storms, self.tails, self.dependence):
            for plot in plots.plots:
                plot.dragged.connect(dragged)
        self.conditional = TableView("Associated values.", digits=4, most_rows=8)
        self.parameters = TableView("Fitted parameters.", digits=4)
        self.hints = {page: plain_label(muted=True) for page in controls}

        def page(name: str, *parts: QWidget) -> QWidget:
            above = (row(*controls[name], (QWidget(), 1)), self.hints[name])
            return column(*above, *parts, margin=4, stretch=parts[-1])

        overview = QWidget()
        layout = fill(overview, spacing=4)
        layout.addWidget(self.answers, 1)
        layout.addWidget(self.storms, 1)
        tails, dependence = page(TAILS, self.tails), page(DEPENDENCE, self.dependence)
        tables = page(TABLES, self.conditional, self.parameters)
        self.pages = Pages(
            changed,
            overview=("Overview", overview, "The answer against the threshold, and the storms."),
            tails=("Tails", tails, "Each variable's generalised Pareto tail, and its threshold."),
            dependence=("Dependence", dependence, "One variable, when another is extreme."),
            parameters=("Tables", tables, "Associated values, and the fitted parameters."),
        )
        self.error = Notice("alert")
        fill(self, answer.beside(self.pages, self.error, answer.warnings, flow(export)))


class Choosers:
    """`tail` and `given` number a modelled variable, and `link` is (given, other)."""

    def __init__(
        self, changed: Callable[[], object], set_own_quantile: Callable[[float | None], object]
    ) -> None:
        self._changed = changed
        self._chosen: dict[str, Any] = {}
        self._columns: list[str] = []
        self.fields: dict[str, Any] = {}
        self.by_page: dict[str, list[QWidget]] = {}
        for page, choice in _CHOICES.items():
            self.by_page[page] = [grid := FieldGrid()]
            self.fields[page] = grid.add("variable", choice, partial(self._choose, page))
        self.fields[DEPENDENCE].setMinimumContentsLength(14)
        self.by_page[TAILS].append(grid := FieldGrid())
        self.own_quantile = grid.add("own_quantile", _OWN_QUANTILE, set_own_quantile)
        grid.setFixedWidth(190)

    def _choose(self, page: str, key: object) -> None:
        self._chosen[page] = key
        self._changed()

    @property
    def tail(self) -> int:
        return self._chosen[TAILS]

    @property
    def tail_column(self) -> str:
        return self._columns[self.tail]

    @property
    def link(self) -> tuple[int, int]:
        return self._chosen[DEPENDENCE]

    @property
    def given(self) -> int:
        return self._chosen[TABLES]

    def show_variables(self, variables: Mapping[str, Variable], settings: ExtremesSettings) -> None:
        self._columns = list(variables)
        symbols = dict(enumerate(variable.symbol for variable in variables.values()))
        links = {(k, j): f"{symbols[j]} given {symbols[k]}" for k, j in permutations(symbols, 2)}
        choices: dict[str, dict[Any, str]] = {TAILS: symbols, DEPENDENCE: links, TABLES: symbols}
        for page, options in choices.items():
            if self._chosen.get(page) not in options:
                self._chosen[page] = next(iter(options))
            self.fields[page].set_options(options)
            self.fields[page].set_value(self._chosen[page])
        own = {each.column: each.quantile for each in settings.own_quantiles}
        self.own_quantile.set_value(own.get(self.tail_column))
