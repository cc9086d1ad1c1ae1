"""The Data and fit tab: an invitation while there is no record, and the fit once there is."""

from collections.abc import Callable

from PySide6.QtWidgets import QSplitter, QStackedWidget, QVBoxLayout, QWidget

from ui.fitting.panel import FitPanel, Requests
from ui.fitting.record_row import RecordRow
from ui.fitting.results import FitResults

_INVITATION = (
    "Import a buoy or hindcast record, or an Hs-T scatter table: text, NDBC, ERA5, NORA, xlsx or "
    "NetCDF. Seacontour fits a joint model, shows how well it follows the record, and adds it to "
    "the project as a site."
)


class FitView(QWidget):
    def __init__(
        self, records: RecordRow, requests: Requests, use_candidate: Callable[[int], object]
    ) -> None:
        super().__init__()
        self.stack = QStackedWidget()
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        records.setContentsMargins(8, 6, 8, 3)
        layout.addWidget(records)
        layout.addWidget(self.stack, 1)
        self.panel, self.results = FitPanel(requests), FitResults(use_candidate)
        splitter = QSplitter()
        splitter.setChildrenCollapsible(False)
        splitter.addWidget(self.panel)
        splitter.addWidget(self.results)
        splitter.setStretchFactor(1, 1)
        splitter.setSizes([350, 930])
        self.stack.addWidget(records.invitation("Fit a site to your own data", _INVITATION))
        self.stack.addWidget(splitter)
