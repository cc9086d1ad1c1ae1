"""The window's frame, and the start page that it shows while the project is empty."""

from collections.abc import Callable, Sequence
from pathlib import Path

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import (
    QHBoxLayout,
    QLabel,
    QListWidget,
    QListWidgetItem,
    QMainWindow,
    QProgressBar,
    QPushButton,
    QStackedWidget,
    QTabBar,
    QWidget,
)

from ui.widgets.labels import button, column, plain_label, tip
from ui.widgets.layouts import fill, flow, row, split

_LONGEST_JOB_NAME = 60
_ROOMY = QSize(1440, 900)
_DECORATIONS = QSize(10, 40)
# Its text, its tooltip, and what choosing it does.
Way = tuple[str, str, Callable[[], object]]
_INVITATION = (
    "Drop a buoy or hindcast file anywhere on this window: text, NDBC, ERA5, NetCDF, a workbook or "
    "a scatter table. Seacontour fits a model, and draws its contours for the return periods above."
)


class Frame(QMainWindow):
    files_dropped = Signal(object)
    cancel_requested = Signal()
    resume_requested = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.may_close: Callable[[], bool] = lambda: True
        self.tab_bar = QTabBar()
        self.tab_bar.setExpanding(False)
        self.tab_bar.setDocumentMode(True)
        self.pages = QStackedWidget()
        self.setAcceptDrops(True)

        self._job = QLabel()
        self._job.setTextFormat(Qt.TextFormat.PlainText)
        self.progress = QProgressBar()
        self.progress.setFixedWidth(150)
        self.progress.setTextVisible(False)
        self.cancel = button("Cancel", "Stop computing (Ctrl+.).", self.cancel_requested.emit)
        self.resume = button("Resume", "Compute what was cancelled.", self.resume_requested.emit)
        for part in (self._job, self.progress, self.cancel, self.resume):
            self.statusBar().addPermanentWidget(part)
        # The buttons come and go; the plots must not jump when they do.
        self.statusBar().setFixedHeight(self.cancel.sizeHint().height() + 5)
        self.show_status("", 0, busy=False, paused=False)

    def fit_screen(self) -> None:
        """The first size: roomy, or all of a small screen."""
        room = self.screen().availableSize() - _DECORATIONS
        self.resize(room.boundedTo(_ROOMY))
        if self.size() != _ROOMY:
            self.setWindowState(Qt.WindowState.WindowMaximized)

    def arrange(self, study_bar: QWidget, sidebar: QWidget, start_page: QWidget) -> None:
        self._steps, self._start_page = QWidget(), start_page
        fill(self._steps, self.tab_bar, self.pages, spacing=0, stretch=self.pages)
        self._main = QStackedWidget()
        self._main.addWidget(start_page)
        self._main.addWidget(self._steps)
        panes = split({sidebar: 310, self._main: 970}, stretch=self._main)
        self.setCentralWidget(centre := QWidget())
        fill(centre, study_bar, panes, spacing=0, stretch=panes)

    def show_start(self, on: bool) -> None:
        self._main.setCurrentWidget(self._start_page if on else self._steps)

    def show_status(self, job: str, fraction: float, busy: bool, paused: bool) -> None:
        self._job.setText(job[:_LONGEST_JOB_NAME] if busy else ("Cancelled" if paused else ""))
        self.progress.setValue(round(100 * fraction))
        self.progress.setVisible(busy)
        self.cancel.setVisible(busy)
        self.resume.setVisible(paused and not busy)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        urls = event.mimeData().urls()
        if urls and all(url.isLocalFile() for url in urls):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        self.files_dropped.emit([Path(url.toLocalFile()) for url in event.mimeData().urls()])

    def closeEvent(self, event: QCloseEvent) -> None:
        event.setAccepted(self.may_close())


class Ways(QListWidget):
    """A list in which one click, or Enter, does it."""

    def __init__(self, name: str) -> None:
        super().__init__()
        self._ways: Sequence[Way] = ()
        self.setAccessibleName(name)
        self.setSpacing(2)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.viewport().setCursor(Qt.CursorShape.PointingHandCursor)
        self.itemClicked.connect(self._go)
        self.itemActivated.connect(self._go)

    def _go(self, item: QListWidgetItem) -> None:
        # A double click must not do it twice; the first has hidden this page.
        if self.isVisible() and 0 <= self.row(item) < len(self._ways):
            self._ways[self.row(item)][2]()

    def show_ways(self, ways: Sequence[Way], otherwise: str = "") -> None:
        self._ways = ways
        self.clear()
        for text, help_text, _ in ways:
            QListWidgetItem(text, self).setToolTip(tip(help_text))
        if not ways:
            QListWidgetItem(otherwise, self).setFlags(Qt.ItemFlag.NoItemFlags)


class StartPage(QWidget):
    """The first of `buttons` is the main way in."""

    def __init__(self, *buttons: QPushButton) -> None:
        super().__init__()
        title = plain_label("Start from your wave record", bold=True)
        font = title.font()
        font.setPointSizeF(1.6 * font.pointSizeF())
        title.setFont(font)
        for each in buttons:
            each.setMinimumHeight(34)
        buttons[0].setFont(plain_label(bold=True).font())
        buttons[0].setMinimumWidth(170)
        self.library, self.examples = Ways("Library sites"), Ways("Examples")
        self.recent = Ways("Recent projects")
        lists = (
            column(plain_label(heading, bold=True), ways, stretch=ways)
            for heading, ways in (
                ("Or pick a published site", self.library),
                ("Look at an example", self.examples),
                ("Go on with a project", self.recent),
            )
        )
        others = row(*zip(lists, (4, 3, 3), strict=True), spacing=16)
        others.setContentsMargins(0, 26, 0, 0)
        card = QWidget()
        card.setMaximumSize(860, 480)
        fill(
            card,
            title,
            plain_label(_INVITATION),
            flow(*buttons),
            others,
            spacing=12,
            stretch=others,
        )
        layout = QHBoxLayout(self)
        layout.setContentsMargins(40, 10, 40, 30)
        layout.addWidget(card)
