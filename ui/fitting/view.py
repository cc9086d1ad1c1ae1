"""The pages of the Model tab for a model of all sea states."""

from collections.abc import Callable, Collection, Sequence

from PySide6.QtWidgets import QWidget

from core.fitting.backtest import Backtest
from core.models.interface import AnySite
from core.models.tables import readable_tables
from core.tables import Table
from ui.fitting.figures import half_figures
from ui.plotting.plot import LOW_LEFT, LOW_RIGHT, TOP_LEFT, TOP_RIGHT, Plot, Plots
from ui.widgets.answer import Answer
from ui.widgets.labels import Notice, button, column, plain_label, sentence
from ui.widgets.layouts import DOWN, Details, Pages, fill, flow, row, split
from ui.widgets.table import NO_TABLE, TableView

_RANKING_HELP = (
    "The lowest score is best. It adds the per cent errors in the marginal's tail, in its body "
    "(times 0.3) and in the conditional, and penalties for tails and curves that extrapolate "
    "badly. The model in use is bold."
)
_BACKTEST_HELP = (
    "How far each half's contour reaches, against the other half's own sea states: below 0 is "
    "unsafe, above 0 is more than the sea asks. No model can be much closer than the halves are."
)
_PARTS_HELP = "A part's contour is drawn as if that season or sector lasted all year."


class BacktestPage(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.verdict = Notice()
        self.table = TableView("Each half's contour against the other half.", most_rows=4)
        hints = ("One half's contour over the other half.", "Its return levels beside the other's.")
        self.plots = Plots(*zip(hints * 2, (TOP_LEFT, TOP_RIGHT, LOW_LEFT, LOW_RIGHT), strict=True))
        self.summary = column(self.verdict, self.table, plain_label(_BACKTEST_HELP, muted=True))
        fill(self, self.plots)

    def show_backtest(self, found: Backtest | None, message: str) -> None:
        figures = [each for half in found.halves for each in half_figures(half)] if found else []
        self.plots.show_figures(figures, sentence(message), False)
        self.table.show_table(found.table if found else NO_TABLE)
        faulty = found and found.has_faults
        self.verdict.show_notes([found.sentence] if found else [], "caution" if faulty else "good")


class FitView(QWidget):
    def __init__(
        self,
        answer: Answer,
        changed: Callable[[], object],
        use_candidate: Callable[[int], object],
        *buttons: QWidget,
    ) -> None:
        super().__init__()
        self.answer = answer
        self.contours = Plot("The record's density, the contours, and the observations outside.")
        self.return_levels = Plot("The record's return levels beside the model's.")
        self.backtest = BacktestPage()
        curve = "A parameter's curve through its estimates in bins."
        self.curves = Plots(
            ("The record's quantiles against the model's.", TOP_LEFT),
            *((curve, place) for place in (TOP_RIGHT, LOW_LEFT, LOW_RIGHT)),
        )
        self.parameters = TableView("The model's parameters.")
        self.splines = TableView("The parameters that follow splines, at round values.", digits=3)
        self.quantiles = TableView(
            "The record's quantiles beside the model's.", digits=4, most_rows=9
        )
        overview = split({self.contours: 370, self.return_levels: 210}, DOWN)
        ranking = self._ranking_page(use_candidate)
        parameters = split({self.parameters: 200, self.splines: 380}, DOWN)
        self.pages = Pages(
            changed,
            overview=("Overview", overview, "The record under the contours, and its tail."),
            backtest=("Back-test", self.backtest, "Each half of the record, from the other."),
            curves=("Curves and Q-Q", self.curves, "The curves through their bin estimates."),
            ranking=("Ranking", ranking, "The candidates that the automatic model compares."),
            parameters=("Parameters", parameters, "The model's parameters."),
        )
        self.error = Notice("alert")
        self.extent = TableView(
            "How far the IFORM contour reaches, against the record's own sea states. Below 0 is "
            "unsafe; above 0 is more than the sea asks.",
            most_rows=4,
        )
        self.tops = TableView("Each contour's highest value.", digits=3, most_rows=14)
        self.parts = column(self.tops, plain_label(_PARTS_HELP, muted=True))
        self.source = plain_label(muted=True)
        parts = (self.error, self.backtest.summary, answer.warnings, self.parts, flow(*buttons))
        details = Details("model", self.extent, self.quantiles, self.source)
        fill(self, answer.beside(self.pages, *parts, details))

    def offer_pages(self, names: Sequence[str]) -> None:
        self.pages.offer(names)
        self.backtest.summary.setVisible(self.pages.name == "backtest")

    def show_parameters(self, site: AnySite | None, stale: bool) -> None:
        parameters, splines = readable_tables(site) if site else (NO_TABLE, None)
        self.parameters.show_table(parameters, stale=stale)
        self.splines.show_table(splines or NO_TABLE, stale=stale)
        self.splines.setVisible(splines is not None)

    def _ranking_page(self, use_candidate: Callable[[int], object]) -> QWidget:
        self.ranking = TableView("The candidate models.")
        self.ranking.setSelectionBehavior(TableView.SelectionBehavior.SelectRows)
        self.ranking.setSelectionMode(TableView.SelectionMode.SingleSelection)
        self.ranking.row_opened.connect(use_candidate)
        self._ranking_text = plain_label(muted=True)
        self.use = button(
            "Use the selected model",
            "Fit the record with this candidate. A double click or Enter does the same.",
            lambda: [use_candidate(number) for number in self.ranking.selected_rows()],
        )
        self.use.setEnabled(False)
        self.ranking.selectionModel().selectionChanged.connect(self._enable_use)
        below = row((self._ranking_text, 1), self.use)
        return column(self.ranking, below, margin=4, stretch=self.ranking)

    def _enable_use(self) -> None:
        self.use.setEnabled(bool(self.ranking.selected_rows()))

    def show_ranking(self, table: Table, in_use: Collection[int], message: str) -> None:
        self._ranking_text.setText(message or _RANKING_HELP)
        self.ranking.show_table(table, in_use)
        self._enable_use()
