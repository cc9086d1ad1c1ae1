"""A `Table` on screen: sortable, copyable and, if asked, editable."""

from collections.abc import Callable, Collection
from typing import Any

from PySide6.QtCore import (
    QAbstractTableModel,
    QLocale,
    QModelIndex,
    QPersistentModelIndex,
    Qt,
    Signal,
)
from PySide6.QtGui import (
    QFont,
    QFontMetrics,
    QGuiApplication,
    QKeySequence,
    QPainter,
    QPaintEvent,
    QResizeEvent,
)
from PySide6.QtWidgets import QTableView

from core.tables import CLIPBOARD, Cell, Dialect, Table, csv_line, to_csv
from ui.theme import current_theme
from ui.widgets.columns import column_writer, in_two_lines, mostly_numbers, shared_widths, shown
from ui.widgets.labels import tip

Index = QModelIndex | QPersistentModelIndex
Role = Qt.ItemDataRole

NO_TABLE = Table((), ())

_ROOT = QModelIndex()
_ROWS_MEASURED = 100
_PADDING = 16
_SORT_ARROW = 12
# Columns of text are cut to so many letters: first the longest, then all, before the table scrolls.
_LONG_TEXT, _SHORT_TEXT = 30, 9


def _bold() -> QFont:
    font = QFont()
    font.setBold(True)
    return font


class _Model(QAbstractTableModel):
    def __init__(self) -> None:
        super().__init__()
        self.table = NO_TABLE
        self.headings: list[str] = []
        self.writers: list[Callable[[Cell], str]] = []
        self.numeric: list[bool] = []
        self.order: list[int] = []
        self.marked: Collection[int] = ()
        self.stale = False
        self.editable: Collection[int] = ()
        self.on_edit: Callable[[int, int, str], object] | None = None

    def rowCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.order)

    def columnCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.table.headings)

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        row = self.order[index.row()]
        cell = self.table.rows[row][index.column()]
        if role == Role.EditRole:
            return shown(cell, 12)
        if role == Role.DisplayRole:
            # The spaces keep a number clear of text in the next column.
            before = "" if self.numeric[index.column()] else " "
            return f"{before}{self.writers[index.column()](cell)} "
        if role == Role.TextAlignmentRole:
            return self._alignment(index.column())
        if role == Role.ToolTipRole and isinstance(cell, str):
            return tip(cell)
        if role == Role.ForegroundRole and self.stale:
            return current_theme().colour("muted")
        if role == Role.FontRole and row in self.marked:
            return _bold()
        return None

    def _alignment(self, column: int) -> Qt.AlignmentFlag:
        side = Qt.AlignmentFlag.AlignRight if self.numeric[column] else Qt.AlignmentFlag.AlignLeft
        return side | Qt.AlignmentFlag.AlignVCenter

    def headerData(
        self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole
    ) -> Any:
        if orientation != Qt.Orientation.Horizontal or section >= len(self.headings):
            return None
        if role == Role.DisplayRole:
            return "\n".join(f" {line} " for line in self.headings[section].split("\n"))
        return self._alignment(section) if role == Role.TextAlignmentRole else None

    def flags(self, index: Index) -> Qt.ItemFlag:
        flags = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable
        editable = index.column() in self.editable and not self.stale
        return flags | Qt.ItemFlag.ItemIsEditable if editable else flags

    def setData(self, index: Index, value: Any, role: int = Role.EditRole) -> bool:
        if self.on_edit is not None and value != self.data(index, Role.EditRole):
            self.on_edit(self.order[index.row()], index.column(), str(value))
        return True

    def ordered(self, column: int, order: Qt.SortOrder) -> list[int]:
        rows = self.table.rows
        if not 0 <= column < len(self.table.headings):
            return list(range(len(rows)))
        filled = [number for number, row in enumerate(rows) if shown(row[column])]
        filled.sort(
            key=lambda number: (isinstance(rows[number][column], str), rows[number][column]),
            reverse=order == Qt.SortOrder.DescendingOrder,
        )
        return filled + sorted(set(range(len(rows))) - set(filled))

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        self.beginResetModel()
        self.order = self.ordered(column, order)
        self.endResetModel()


class TableView(QTableView):
    """Row numbers in signals and arguments are those of the `Table`, however it is sorted.

    With `most_rows` it is just as tall as its rows, up to that many, and hidden without any.
    """

    row_opened = Signal(int)

    def __init__(
        self, description: str, *, sortable: bool = False, digits: int = 5, most_rows: int = 0
    ) -> None:
        super().__init__()
        self._model = _Model()
        self._digits, self._most_rows = digits, most_rows
        self._needs: list[int] = []
        self._padding = _PADDING
        self._message = ""
        self.setModel(self._model)
        self.setAccessibleName(description)
        self.setToolTip(tip(f"{description} Ctrl+C copies the selection, or all of it."))
        self.setAlternatingRowColors(True)
        self.setTabKeyNavigation(False)
        self.setWordWrap(False)
        self.setShowGrid(False)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 6)
        header = self.horizontalHeader()
        header.setHighlightSections(False)
        header.setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.setSortingEnabled(sortable)
        self.activated.connect(lambda index: self.row_opened.emit(self._model.order[index.row()]))
        self.offer("&Copy", self.copy, QKeySequence.StandardKey.Copy)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)

    def offer(self, text: str, run: Callable[[], object], keys: QKeySequence.StandardKey) -> None:
        """An entry in the table's own menu, whose keys work while it has the focus."""
        action = self.addAction(text, QKeySequence(keys), run)
        action.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)

    @property
    def table(self) -> Table:
        """In the order shown."""
        model = self._model
        return Table(model.table.headings, [model.table.rows[row] for row in model.order])

    @property
    def order(self) -> list[int]:
        return self._model.order

    @property
    def stale(self) -> bool:
        return self._model.stale

    def allow_edits(
        self, columns: Collection[int], on_edit: Callable[[int, int, str], object]
    ) -> None:
        """`on_edit` gets the row, the column and the typed text."""
        self._model.editable, self._model.on_edit = columns, on_edit

    def set_dense(self, dense: bool) -> None:
        """Small and tight, for a table of many columns."""
        font = QFont()
        font.setPointSizeF(font.pointSizeF() * (0.74 if dense else 1))
        for each in (self, self.horizontalHeader()):
            each.setFont(font)
        self.horizontalHeader().setMinimumSectionSize(10)
        self.verticalHeader().setMinimumSectionSize(10)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 6)
        self._padding = 11 if dense else _PADDING

    def show_table(
        self, table: Table, marked: Collection[int] = (), stale: bool = False, message: str = ""
    ) -> None:
        """`marked` rows are bold. A `stale` table is greyed, and cannot be copied.

        `message` stands in for a table without rows.
        """
        model, header = self._model, self.horizontalHeader()
        reshaped = table.headings != model.table.headings or len(table.rows) != len(model.order)
        if reshaped:
            model.beginResetModel()
        model.table, model.marked, model.stale = table, marked, stale
        model.order = model.ordered(header.sortIndicatorSection(), header.sortIndicatorOrder())
        self._measure()
        if reshaped:
            model.endResetModel()
        self._message = "" if table.rows else message
        header.setVisible(not self._message)
        if self._most_rows:
            # Left to Qt, the bar would come and go with the header's second line, without end.
            policy = Qt.ScrollBarPolicy
            scrolls = len(table.rows) > self._most_rows
            self.setVerticalScrollBarPolicy(
                policy.ScrollBarAlwaysOn if scrolls else policy.ScrollBarAlwaysOff
            )
        self._fit()
        if self._most_rows:
            self.setVisible(bool(table.rows))
        self.viewport().update()

    def _measure(self) -> None:
        model, table = self._model, self._model.table
        metrics = QFontMetrics(_bold()) if model.marked else self.fontMetrics()
        model.headings, model.writers, model.numeric, self._needs = [*table.headings], [], [], []
        for number in range(len(table.headings)):
            cells = [row[number] for row in table.rows]
            write = column_writer(cells, self._digits)
            texts = [write(cell) for cell in cells[:: len(cells) // _ROWS_MEASURED + 1]]
            model.writers.append(write)
            model.numeric.append(mostly_numbers(texts))
            longest = sorted(set(texts), key=len)[-30:]
            self._needs.append(max(map(metrics.horizontalAdvance, longest), default=0))

    def _fit(self) -> None:
        """Share the width among the columns; headings take two lines if that is what it needs."""
        model, header, metrics = self._model, self.horizontalHeader(), self.fontMetrics()
        room, arrow = self.viewport().width(), _SORT_ARROW * self.isSortingEnabled()
        for write in (str, in_two_lines):
            model.headings = [write(heading) for heading in model.table.headings]
            needs = [
                self._padding + max(need, arrow + metrics.size(0, heading).width())
                for need, heading in zip(self._needs, model.headings, strict=True)
            ]
            if sum(needs) <= room:
                break
        numbers = sum(need for need, whole in zip(needs, model.numeric, strict=True) if whole)
        letter = metrics.horizontalAdvance("e")
        share = (room - numbers) // max(model.numeric.count(False), 1)
        long = min(_LONG_TEXT * letter, max(share, _SHORT_TEXT * letter))
        least = [need if whole else long for need, whole in zip(needs, model.numeric, strict=True)]
        widths = shared_widths(needs, least, room)
        for number, width in enumerate(widths):
            header.resizeSection(number, width)
        lines = 1 + any("\n" in heading for heading in model.headings)
        header.setFixedHeight(lines * metrics.lineSpacing() + 6)
        header.viewport().update()
        if self._most_rows:
            rows = min(len(model.order), self._most_rows)
            height = rows * self.verticalHeader().defaultSectionSize() + header.height()
            bar = self.horizontalScrollBar().sizeHint().height() * (sum(widths) > room)
            self.setFixedHeight(height + bar + 2 * self.frameWidth())

    def resizeEvent(self, event: QResizeEvent) -> None:
        if event.size().width() != event.oldSize().width():
            self._fit()
        super().resizeEvent(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if self._message:
            painter = QPainter(self.viewport())
            painter.setPen(current_theme().colour("muted"))
            centred = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap
            painter.drawText(self.viewport().rect().adjusted(12, 0, -12, 0), centred, self._message)
            painter.end()

    def selected_rows(self) -> list[int]:
        rows = sorted({index.row() for index in self.selectedIndexes()})
        return [self._model.order[row] for row in rows]

    def copy_all(self) -> None:
        self.clearSelection()
        self.copy()

    def copy(self) -> None:
        if self._model.stale:
            return
        indexes, table = self.selectedIndexes(), self.table
        if indexes:
            rows = sorted({index.row() for index in indexes})
            columns = sorted({index.column() for index in indexes})
            table = Table(
                tuple(table.headings[column] for column in columns),
                [[table.rows[row][column] for column in columns] for row in rows],
            )
        copy_table(table, one_cell=len(indexes) == 1)


def copy_table(table: Table, one_cell: bool = False) -> None:
    # A spreadsheet reads what is pasted by the locale: in German, 15.505 is 15505.
    dialect = Dialect(CLIPBOARD.separator, "," if QLocale().decimalPoint() == "," else ".")
    text = csv_line(table.rows[0], dialect) if one_cell else to_csv(table, dialect)
    QGuiApplication.clipboard().setText(text)
