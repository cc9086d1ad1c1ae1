"""The choices of the import dialog. Each shows the reader's guess until the user changes it."""

from collections.abc import Callable
from functools import partial
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QListWidget,
    QListWidgetItem,
    QTreeWidget,
    QTreeWidgetItem,
    QVBoxLayout,
    QWidget,
)

from core.frozen import declared, replace
from core.parameters import Choice
from core.records.options import GUESS, NONE, PARTS, ReadOptions, Span
from core.records.reading import Preview
from core.records.record import FlagCode, Record
from ui.widgets.fields import ChoiceField, TextField
from ui.widgets.form import FieldGrid
from ui.widgets.labels import plain_label, tip
from ui.widgets.layouts import fill

_HINT = "Tick a code to drop its rows. Codes differ between sources, and some mark real storms."
_STATES = (Qt.CheckState.Unchecked, Qt.CheckState.Checked)
_LABEL_WIDTH = 140
_CONTENT = ("sheet", "point", "y", "y_unit", "x", "x_unit", "time", "start", "state_hours")
_FURTHER = ("table_years", "class_labels", "debin", "debin_seed", "direction")
_WIND = ("wind_u", "wind_v", "wind_height", "hub_height", "shear_exponent")
_CLEANING = ("drop_faults", "thin_hours", "missing", "zeros")
_SPELLING = ("date_order", "decimal", "separator", "encoding")
# After a change of these, the columns may be quite different ones.
_RESHAPING = ("sheet", "separator", "encoding")


class FlagsView(QWidget):
    def __init__(self, choose: Callable[[str, bool], object]) -> None:
        """`choose` gets a code's key, and whether to drop it."""
        super().__init__()
        self._codes: tuple[FlagCode, ...] = ()
        self.list = QTreeWidget()
        self.list.setRootIsDecorated(False)
        self.list.setAlternatingRowColors(True)
        self.list.setAccessibleName("Quality flags. Space ticks.")
        self.list.itemChanged.connect(
            lambda item: choose(
                self._codes[self.list.indexOfTopLevelItem(item)].key,
                item.checkState(0) == Qt.CheckState.Checked,
            )
        )
        fill(self, self.list, plain_label(_HINT, muted=True), spacing=4, stretch=self.list)

    def show_record(self, record: Record) -> None:
        self._codes = record.reading.flags if record.reading else ()
        current = self.list.currentIndex().row()
        largest = f"Largest {record.y.variable.short_heading}"
        self.list.clear()
        self.list.setHeaderLabels(["Drop", "Meaning", "Rows", largest, "Why"])
        for one in self._codes:
            code = f"{one.column} = {one.code or 'blank'}"
            texts = [
                code,
                one.meaning or "not given",
                f"{one.rows:,}",
                f"{one.largest:.4g}",
                one.why,
            ]
            item = QTreeWidgetItem(texts)
            item.setCheckState(0, _STATES[one.dropped])
            self.list.addTopLevelItem(item)
        for column in range(4):
            self.list.resizeColumnToContents(column)
            self.list.setColumnWidth(column, min(self.list.columnWidth(column) + 24, 240))
        self.list.setCurrentIndex(self.list.model().index(current, 0))


class OptionsPanel(QWidget):
    def __init__(self, apply: Callable[[ReadOptions], object]) -> None:
        super().__init__()
        self.options, self.preview, self._apply = GUESS, Preview(), apply
        self.earlier: list[ReadOptions] = []
        self.undone: list[ReadOptions] = []
        self.grid = FieldGrid(_LABEL_WIDTH)
        self.fields = self.grid.fields
        self._points = plain_label(muted=True)
        self._extra_title = plain_label("Further variables. Tick the wind to fit three.")
        self._format_title = plain_label("Cleaning and file format", bold=True)
        self._format_title.setContentsMargins(0, 10, 0, 0)
        self.extra = QListWidget()
        self.extra.setToolTip(
            tip("The wind and the directions are always kept. Tick any others. Space ticks.")
        )
        self.extra.setAccessibleName(self._extra_title.text())
        self.extra.itemChanged.connect(self._tick)
        for name in (*_CONTENT, *_FURTHER, *_WIND, *_CLEANING, *_SPELLING):
            if name == _WIND[0]:
                self.grid.add_row(self._extra_title)
                self.grid.add_row(self.extra)
            elif name == _CLEANING[0]:
                self.grid.add_row(self._format_title)
            declaration = PARTS.get(name) or declared(ReadOptions)[name]
            if name in _WIND[:2]:
                declaration = Choice(declaration.label, declaration.help, dict)
            self.grid.add(name, declaration, partial(self._edit, name))
            if name == "point":
                self.grid.add_row(self._points)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 8, 0)
        layout.addWidget(self.grid)
        layout.addStretch()
        self.show_preview(self.preview)

    @property
    def has_refused_text(self) -> bool:
        return any(not error.isHidden() for error in self.grid.errors.values())

    def _edit(self, name: str, value: Any) -> None:
        changes = {name: value}
        if name in _RESHAPING:
            changes |= dict.fromkeys(("x", "y", "time", "direction"))
            changes |= {"extra": (), "x_unit": "", "y_unit": "", "spans": ()}
            changes |= dict.fromkeys(_WIND[:2], "")
        elif name in ("time", "start"):  # Dates would mean other rows, or there may be none.
            changes["spans"] = tuple(span for span in self.options.spans if span.by_row)
            changes["weight_months"] = False
        elif name in ("x", "y"):
            changes = self._with_column(name, value)
        self.change(**changes)

    def change(self, **changes: Any) -> None:
        """The one door for every choice in the dialog, so that each can be undone."""
        options = replace(self.options, **changes)
        if options != self.options:
            self.earlier.append(self.options)
            self.undone.clear()
        self.options = options
        self._apply(options)

    def step(self, forward: bool) -> None:
        """Undo, or redo."""
        source, target = (self.undone, self.earlier) if forward else (self.earlier, self.undone)
        if source:
            target.append(self.options)
            self.options = source.pop()
            self.grid.revert()
            self.extra.clear()
            self._apply(self.options)

    def add_span(self, span: Span) -> None:
        self.change(spans=(*self.options.spans, span))

    def choose_flag(self, key: str, is_dropped: bool) -> None:
        drop, keep = (
            tuple(other for other in keys if other != key)
            for keys in (self.options.drop_flags, self.options.keep_flags)
        )
        self.change(
            drop_flags=drop + ((key,) if is_dropped else ()),
            keep_flags=keep + (() if is_dropped else (key,)),
        )

    def _with_column(self, name: str, heading: str) -> dict[str, Any]:
        """The other column stays as it is shown; picking that one swaps the two."""
        other = "y" if name == "x" else "x"
        shown = {role: self._chooser(role).value for role in "xy"}
        units = {role: getattr(self.options, f"{role}_unit") for role in "xy"}
        if heading != shown[other]:
            return {name: heading, f"{name}_unit": "", other: shown[other]}
        swapped = {f"{name}_unit": units[other], f"{other}_unit": units[name]}
        return {name: heading, other: shown[name], **swapped}

    def _tick(self) -> None:
        items = (self.extra.item(row) for row in range(self.extra.count()))
        ticked = (item.text() for item in items if item.checkState() == Qt.CheckState.Checked)
        self._edit("extra", tuple(ticked))

    def _chooser(self, name: str) -> ChoiceField:
        field = self.fields[name]
        assert isinstance(field, ChoiceField)
        return field

    def _hint(self, name: str, text: str) -> None:
        field = self.fields[name]
        assert isinstance(field, TextField)
        field.setPlaceholderText(text)

    def _show_choosers(self) -> None:
        preview, options, outline = self.preview, self.options, self.preview.outline
        columns = {column.heading: column.heading for column in outline.columns}
        times = {heading: heading for heading in outline.headings if outline.is_text}
        found = f"Found: {outline.time}" if outline.time else "None found"
        detected = found if options.time is None and not preview.error else "Detect"
        direction = preview.record and preview.record.direction_column
        choices: dict[str, tuple[dict[Any, str], object]] = {
            "sheet": ({name: name for name in outline.sheets}, options.sheet or outline.sheet),
            "y": (columns, preview.y.heading if preview.y else options.y),
            "x": (columns, preview.x.heading if preview.x else options.x),
            "time": ({None: detected, NONE: "None"} | times, options.time),
            "direction": ({NONE: "None"} | columns, options.direction or direction or NONE),
            **{name: ({"": "None"} | columns, getattr(options, name)) for name in _WIND[:2]},
        }
        for name, (entries, value) in choices.items():
            self._chooser(name).set_options(entries)
            self._chooser(name).set_value(value)
            self._chooser(name).setPlaceholderText("Choose…")

    def _show_extras(self) -> None:
        taken = {self._chooser(role).value for role in "xy"}
        headings = [c.heading for c in self.preview.outline.columns if c.heading not in taken]
        if headings != [self.extra.item(row).text() for row in range(self.extra.count())]:
            self.extra.clear()
            for heading in headings:
                item = QListWidgetItem(heading)
                ticked = heading in self.options.extra
                item.setCheckState(Qt.CheckState.Checked if ticked else Qt.CheckState.Unchecked)
                self.extra.addItem(item)
            self.extra.setFixedHeight(self.extra.sizeHintForRow(0) * min(len(headings), 6) + 4)
        for part in (self._extra_title, self.extra):
            part.setVisible(bool(headings) and not self.preview.outline.is_scatter)

    def _relevant(self) -> set[str]:
        outline, options, record = self.preview.outline, self.options, self.preview.record
        is_table = bool(outline.headings) and not outline.is_scatter
        is_coarse = record is not None and bool(record.x.step or record.y.step)
        conditions = {
            _WIND[:2]: is_table and len(outline.columns) > 3,
            _WIND[4:]: options.hub_height is not None,
            ("sheet",): len(outline.sheets) > 1,
            ("point",): bool(outline.points),
            ("y", "y_unit", "x", "x_unit", "state_hours"): bool(outline.columns),
            ("time", "direction", "drop_faults", "missing", "zeros"): is_table
            and bool(outline.columns),
            ("start",): outline.is_elapsed,
            ("thin_hours",): record is not None and bool(outline.time),
            ("table_years",): outline.holds_shares,
            ("class_labels",): outline.has_single_labels,
            ("debin",): is_coarse,
            ("debin_seed",): options.debin,
            ("date_order",): is_table and outline.is_text,
            ("decimal",): outline.is_text,
            ("separator", "encoding"): outline.is_text and not outline.sheets,
        }
        shown = {name for names, holds in conditions.items() if holds for name in names}
        # Whatever the user has set, or must set, stays within reach.
        shown |= {name for name in self.fields if getattr(options, name) != getattr(GUESS, name)}
        return shown | {error.field for error in [self.preview.error] if error and error.field}

    def show_preview(self, preview: Preview) -> None:
        self.preview, outline = preview, preview.outline
        self._show_choosers()
        self._show_extras()
        self.grid.show_values(
            {name: getattr(self.options, name) for name in self.fields if name not in PARTS}
        )
        for role, column in (("y", preview.y), ("x", preview.x)):
            assumed = column and column.quantity and f"{column.quantity.unit} (assumed)"
            self._hint(f"{role}_unit", (column and column.unit) or assumed or "none given")
        self._hint("point", outline.point)
        self._hint("start", "not known")
        self._hint("missing", "99, 999, MM are known")
        if preview.needs_duration:
            self._hint("state_hours", "needed, such as 3")
        elif preview.record and self.options.state_hours is None:
            self._hint("state_hours", f"{preview.record.state_hours:.4g} (the time step)")
        self._points.setText(outline.points)
        self._points.setVisible(bool(outline.points))
        shown = self._relevant()
        self.grid.show_only(shown)
        self._format_title.setVisible(bool(shown & {*_CLEANING, *_SPELLING}))
