"""The whole project: records, their sites, and their contours and checks."""

from collections.abc import Iterator, Mapping
from functools import lru_cache
from typing import Any

from PySide6.QtCore import QPointF, QSize, Qt, Signal
from PySide6.QtGui import QIcon, QPainter, QPixmap
from PySide6.QtWidgets import QHeaderView, QTreeWidget, QTreeWidgetItem

from core.project.project import CheckEntry, ContourEntry, Entry, Project, SiteEntry
from core.wording import told_apart
from ui.contours.figures import Style, line_key, style_of
from ui.plotting.strokes import pen_for
from ui.theme import Theme, current_theme
from ui.widgets.labels import capital, tip

_ID = Qt.ItemDataRole.UserRole
_SWATCH = QSize(20, 10)
_DESIGN = "★ The design contour: it gives the load cases, whether it is ticked or not."
# A short remark beside an entry: its text, its colour and its tooltip.
Remark = tuple[str, str, str]


@lru_cache(maxsize=128)
def _swatch(style: Style, theme: Theme, ratio: float) -> QIcon:
    picture = QPixmap(_SWATCH * ratio)
    picture.setDevicePixelRatio(ratio)
    picture.fill(theme.colour("paper"))
    painter = QPainter(picture)
    painter.setPen(pen_for(line_key("", style.colour, style.dash, 2), theme))
    painter.drawLine(QPointF(0, 5), QPointF(_SWATCH.width(), 5))
    painter.end()
    return QIcon(picture)


def _family(project: Project) -> Iterator[tuple[Entry, int | None]]:
    """Each entry with its parent's id, parents first."""

    def site_family(entry: SiteEntry) -> Iterator[tuple[Entry, int | None]]:
        yield entry, entry.fit_spec.record if entry.fit_spec else None
        yield from ((each, entry.id) for each in entry.below)

    for record in project.records:
        yield record, None
        for entry in project.fitted_to(record.id):
            yield from site_family(entry)
    for entry in project.sites:
        yield from () if entry.fit_spec else site_family(entry)
    yield from ((entry, None) for entry in project.raos)


class ProjectTree(QTreeWidget):
    chosen = Signal(int)
    ticked = Signal(int, bool)

    def __init__(self) -> None:
        super().__init__()
        self.rows: dict[int, QTreeWidgetItem] = {}
        self._shape: Any = None
        self._written: dict[int, object] = {}
        self._filling = False
        self._ticked_sites: set[tuple[int, str]] = set()
        self.setAccessibleName("The study's records, sites, contours and checks")
        self.setToolTip(tip("Select something to work on it. A tick only shows or hides."))
        self.setHeaderLabels(["Study", "Exceeded"])
        self.headerItem().setToolTip(1, tip("How many times as often as intended it is exceeded."))
        self.header().setStretchLastSection(False)
        self.header().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        self.header().resizeSection(1, self.fontMetrics().horizontalAdvance("0.00 to 0.0×  "))
        self.setIndentation(11)
        self.setIconSize(_SWATCH)
        self.setUniformRowHeights(True)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        self.currentItemChanged.connect(self._choose)
        self.itemChanged.connect(self._tick)

    def _choose(self, item: QTreeWidgetItem | None) -> None:
        if item is not None and not self._filling:
            self.chosen.emit(item.data(0, _ID))

    def _tick(self, item: QTreeWidgetItem) -> None:
        if not self._filling:
            self._written.pop(item.data(0, _ID), None)
            self.ticked.emit(item.data(0, _ID), item.checkState(0) == Qt.CheckState.Checked)

    def _rebuild(self, family: list[tuple[Entry, int | None]]) -> None:
        folded = {
            key for key, row in self.rows.items() if row.childCount() and not row.isExpanded()
        }
        self.rows, self._written = {}, {}
        self.clear()
        bold = self.font()
        bold.setBold(True)
        for entry, parent in family:
            row = QTreeWidgetItem(self.rows[parent]) if parent else QTreeWidgetItem(self)
            self.rows[entry.id] = row
            row.setData(0, _ID, entry.id)
            if isinstance(entry, SiteEntry):
                row.setFont(0, bold)
            row.setFirstColumnSpanned(not isinstance(entry, ContourEntry | CheckEntry))
            is_shown = getattr(entry, "shown", True)
            row.setExpanded(is_shown and entry.id not in folded)

    def _write(self, entry: Entry, name: str, short: str, remark: Remark, is_design: bool) -> None:
        row, theme = self.rows[entry.id], current_theme()
        style = style_of(entry) if isinstance(entry, ContourEntry) else None
        shown = getattr(entry, "shown", None)
        if self._written.get(entry.id) == (
            content := (name, short, style, shown, remark, theme, is_design)
        ):
            return
        self._written[entry.id] = content
        text, colour, help_text = remark
        spans = row.isFirstColumnSpanned()
        row.setText(0, f"{short}  {text}".strip() if spans else f"★ {name}" if is_design else name)
        row.setToolTip(
            0, tip("\n".join(filter(None, (name, _DESIGN if is_design else "", help_text))))
        )
        if shown is not None:
            row.setCheckState(0, Qt.CheckState.Checked if shown else Qt.CheckState.Unchecked)
        if style:
            row.setIcon(0, _swatch(style, theme, self.devicePixelRatioF()))
        row.setText(1, text)
        row.setForeground(1, theme.colour(colour))
        row.setToolTip(1, tip(help_text))

    def show_project(
        self, project: Project, selected: int | None, remarks: Mapping[int, Remark]
    ) -> None:
        self._filling = True
        family = list(_family(project))
        shape = [(entry.id, type(entry), parent) for entry, parent in family]
        if shape != self._shape:
            self._shape = shape
            self._rebuild(family)
        ticked = {(entry.id, entry.site.name) for entry in project.sites if entry.shown}
        for key, _ in ticked - self._ticked_sites:
            self.rows[key].setExpanded(True)
        self._ticked_sites = ticked
        designs = {entry.design for entry in project.sites}
        for entry, _ in family:
            remark = remarks.get(entry.id, ("", "ink", ""))
            name = short = project.label_of(entry)
            if isinstance(entry, SiteEntry):
                # The record above it has the file's name.
                source = project.record_of(entry)
                others = [source.record.name] if source else [s.site.name for s in project.sites]
                short = told_apart(name, others)
                short = capital(short.removeprefix("…, ")) if source and short != name else short
            self._write(entry, name, short, remark, entry.id in designs)
        if selected in self.rows and self.currentItem() is not self.rows[selected]:
            self.setCurrentItem(self.rows[selected])
        self._filling = False
