"""A `Table` on screen: sortable, copyable and, if asked, editable."""

import math
from collections.abc import Callable, Collection
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt, Signal
from PySide6.QtGui import QAction, QFont, QGuiApplication, QKeySequence
from PySide6.QtWidgets import QHeaderView, QTableView

from core.files.tables import CLIPBOARD, Cell, Table, to_csv
from ui.theme import current_theme
from ui.widgets.labels import tip

Index = QModelIndex | QPersistentModelIndex
Role = Qt.ItemDataRole

_ROOT = QModelIndex()


def shown(cell: Cell, digits: int = 5) -> str:
    if isinstance(cell, float):
        if math.isnan(cell):
            return ""
        if 10**digits <= abs(cell) < 1e9:
            return f"{cell:.0f}"
        return f"{cell:.{digits - 2}e}" if 0 < abs(cell) < 1e-3 else f"{cell:.{digits}g}"
    return "" if cell is None else str(cell)


class _Model(QAbstractTableModel):
    def __init__(self, digits: int) -> None:
        super().__init__()
        self.digits = digits
        self.table = Table((), ())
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
        if role in (Role.DisplayRole, Role.EditRole):
            if role == Role.EditRole:
                return shown(cell, 12)
            # The space keeps a number clear of text in the next column.
            return shown(cell, self.digits) + " " * (not isinstance(cell, str))
        if role == Role.TextAlignmentRole and not isinstance(cell, str):
            return Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
        if role == Role.ToolTipRole and isinstance(cell, str):
            return tip(cell)
        if role == Role.ForegroundRole and self.stale:
            return current_theme().colour("muted")
        if role == Role.FontRole and row in self.marked:
            font = QFont()
            font.setBold(True)
            return font
        return None

    def headerData(
        self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole
    ) -> Any:
        if role == Role.DisplayRole and orientation == Qt.Orientation.Horizontal:
            return self.table.headings[section] if section < len(self.table.headings) else None
        return None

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
    """Row numbers in signals and arguments are those of the `Table`, however it is sorted."""

    row_opened = Signal(int)

    def __init__(
        self, description: str, *, sortable: bool = False, stretch: bool = True, digits: int = 5
    ) -> None:
        super().__init__()
        self._model = _Model(digits)
        self._stretch = stretch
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
        header.setResizeContentsPrecision(60)
        header.setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        header.setStretchLastSection(True)
        if stretch:
            header.setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
            self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setSortingEnabled(sortable)
        self.activated.connect(lambda index: self.row_opened.emit(self._model.order[index.row()]))
        copy = QAction("&Copy", self)
        copy.setShortcut(QKeySequence.StandardKey.Copy)
        copy.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        copy.triggered.connect(self.copy)
        self.addAction(copy)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)

    @property
    def table(self) -> Table:
        """In the order shown."""
        model = self._model
        return Table(model.table.headings, [model.table.rows[row] for row in model.order])

    @property
    def stale(self) -> bool:
        return self._model.stale

    def allow_edits(
        self, columns: Collection[int], on_edit: Callable[[int, int, str], object]
    ) -> None:
        """`on_edit` gets the row, the column and the typed text."""
        self._model.editable, self._model.on_edit = columns, on_edit

    def show_table(self, table: Table, marked: Collection[int] = (), stale: bool = False) -> None:
        """`marked` rows are bold. A `stale` table is greyed, and cannot be copied."""
        model, header = self._model, self.horizontalHeader()
        reshaped = table.headings != model.table.headings or len(table.rows) != len(model.order)
        if reshaped:
            model.beginResetModel()
        model.table, model.marked, model.stale = table, marked, stale
        model.order = model.ordered(header.sortIndicatorSection(), header.sortIndicatorOrder())
        if reshaped:
            model.endResetModel()
        if not self._stretch and (reshaped or not stale):
            header.setStretchLastSection(False)
            self.resizeColumnsToContents()
            header.setStretchLastSection(True)
        self.viewport().update()

    def selected_rows(self) -> list[int]:
        rows = sorted({index.row() for index in self.selectedIndexes()})
        return [self._model.order[row] for row in rows]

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
        text = to_csv(table, CLIPBOARD)
        QGuiApplication.clipboard().setText(text.split("\n")[-2] if len(indexes) == 1 else text)
