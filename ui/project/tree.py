"""The project's sites and contours, each with a tick box."""

from collections.abc import Mapping
from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QHeaderView, QTreeWidget, QTreeWidgetItem

from core.project.project import Project
from ui.theme import current_theme
from ui.widgets.labels import tip

_ID = Qt.ItemDataRole.UserRole
# A short remark beside a contour: its text, its colour and its tooltip.
Remark = tuple[str, str, str]


class ProjectTree(QTreeWidget):
    chosen = Signal(int)
    ticked = Signal(int, bool)

    def __init__(self) -> None:
        super().__init__()
        self.rows: dict[int, QTreeWidgetItem] = {}
        self._shape: Any = None
        self._filling = False
        self._ticked_sites: set[tuple[int, str]] = set()
        self.setAccessibleName("Sites and contours")
        self.setToolTip(tip("Tick what the plot shows; select something to edit it below."))
        self.setHeaderLabels(["Sites and contours", "× target"])
        self.headerItem().setToolTip(1, tip("How often it is really exceeded, over its target."))
        self.header().setStretchLastSection(False)
        self.header().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        self.header().resizeSection(1, self.fontMetrics().horizontalAdvance("0.000 to 0.00"))
        self.setIndentation(14)
        self.setUniformRowHeights(True)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        self.currentItemChanged.connect(self._choose)
        self.itemChanged.connect(self._tick)

    def _choose(self, item: QTreeWidgetItem | None) -> None:
        if item is not None and not self._filling:
            self.chosen.emit(item.data(0, _ID))

    def _tick(self, item: QTreeWidgetItem) -> None:
        if not self._filling:
            self.ticked.emit(item.data(0, _ID), item.checkState(0) == Qt.CheckState.Checked)

    def _rebuild(self, project: Project) -> None:
        folded = {key for key, row in self.rows.items() if not row.isExpanded()}
        self.rows = {}
        self.clear()
        for entry in project.sites:
            parent = self.rows[entry.id] = QTreeWidgetItem(self)
            font = self.font()
            font.setBold(True)
            parent.setFont(0, font)
            parent.setFirstColumnSpanned(True)
            self.rows.update({each.id: QTreeWidgetItem(parent) for each in entry.contours})
            parent.setExpanded(entry.shown and entry.id not in folded)
        for key, row in self.rows.items():
            row.setData(0, _ID, key)

    def show_project(
        self, project: Project, selected: int | None, remarks: Mapping[int, Remark]
    ) -> None:
        self._filling = True
        shape = [(entry.id, [each.id for each in entry.contours]) for entry in project.sites]
        if shape != self._shape:
            self._shape = shape
            self._rebuild(project)
        ticked = {(entry.id, entry.site.name) for entry in project.sites if entry.shown}
        for key, _ in ticked - self._ticked_sites:
            self.rows[key].setExpanded(True)
        self._ticked_sites = ticked
        theme = current_theme()
        for entry in project.sites:
            lines = [(entry.id, entry.site.name, entry.shown)]
            lines += [(each.id, each.final_label, each.shown) for each in entry.contours]
            for key, text, shown in lines:
                row = self.rows[key]
                row.setText(0, text)
                row.setToolTip(0, tip(text))
                row.setCheckState(0, Qt.CheckState.Checked if shown else Qt.CheckState.Unchecked)
                remark, colour, help_text = remarks.get(key, ("", "ink", ""))
                row.setText(1, remark)
                row.setForeground(1, theme.colour(colour))
                row.setToolTip(1, tip(help_text))
        if selected in self.rows and self.currentItem() is not self.rows[selected]:
            self.setCurrentItem(self.rows[selected])
        self._filling = False
