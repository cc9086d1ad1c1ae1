"""The Sea states tab: a contour with its design sea states, their choice and their tables."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from PySide6.QtCore import Signal
from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QWidget

from core.design.answers import BOLD_IS_STEEP, numbered, with_symbols
from core.design.sea_states import SeaStates
from core.design.settings import RULES, SeaStatePlan
from core.frozen import replace
from core.models.interface import AnySite
from core.parameters import Text, parse_numbers
from core.project.project import SiteEntry
from ui.plotting.plot import Plot
from ui.widgets.answer import Answer
from ui.widgets.form import FieldGrid, Form, revert_fields, those
from ui.widgets.labels import Notice, button, column, plain_label
from ui.widgets.layouts import Details, fill, row, tabs
from ui.widgets.table import TableView

_LABEL_WIDTH = 110
_LIST_HELP = "Numbers separated by spaces or semicolons, such as 8 10 12.5."
_LISTS = {
    "at_x": Text("Periods", f"The highest sea state at each. {_LIST_HELP}", longest=20_000),
    "at_y": Text("Heights", f"Every sea state at each. {_LIST_HELP}", longest=20_000),
}
_SLICES = Text("Slices at", "Values of the first variable, such as 10 15 20.", longest=2000)
_RULE_FIELDS = {"even": ("count", "lowest", "with_highest")}


class SeaStatesView(QWidget):
    add_requested = Signal()
    remove_requested = Signal()
    export_requested = Signal()

    def __init__(
        self,
        apply: Callable[[SeaStatePlan], object],
        set_slices: Callable[[str], object],
        answer: Answer,
    ) -> None:
        super().__init__()
        self._apply, self._plan = apply, SeaStatePlan()
        self.plot = Plot("The contour and its design sea states.")
        self.answer = answer
        self.refusal = Notice("alert")
        hint = "Click the contour to add a sea state, and a sea state to remove it."
        self.hint = plain_label(hint, muted=True)
        self.choice = Form(
            SeaStatePlan, apply, ("rule", *_RULE_FIELDS["even"], "on_band"), _LABEL_WIDTH
        )
        self.lists = FieldGrid(_LABEL_WIDTH)
        for key, declaration in _LISTS.items():
            self.lists.add(key, declaration, partial(self._list_typed, key)).setPlaceholderText(
                "such as 8 10 12.5"
            )
        self._slices = FieldGrid(_LABEL_WIDTH)
        self.slices: Any = self._slices.add("slices", _SLICES, set_slices)
        self.slices.setPlaceholderText("round values")
        self.limit = Form(SeaStatePlan, apply, ("steepness", "steepness_one_in"), _LABEL_WIDTH)
        self.step = Form(SeaStatePlan, apply, ("step",), _LABEL_WIDTH)
        self.points = TableView(
            "The design sea states. Double-click a value to change it.", digits=4
        )
        self.ranges = TableView(
            "The lowest and highest period on the contour at each height.", digits=4
        )
        self._steep = plain_label(BOLD_IS_STEEP, muted=True)
        self.points.offer("&Remove", self.remove_requested.emit, QKeySequence.StandardKey.Delete)
        points = column(self.points, self._steep, margin=4, stretch=self.points)
        ranges = column(self.step, self.ranges, margin=4, stretch=self.ranges)
        self.pages = tabs(
            ("Sea states", points, "The sea states to simulate."),
            ("Low and high periods", ranges, "The contour as a table, a row for each height."),
            framed=True,
        )
        self.pages.currentChanged.connect(self._enable_buttons)

        self.add = button("Add", "Add a row, to type a sea state into.", self.add_requested.emit)
        self.remove = button("Remove", "Remove the selected rows.", self.remove_requested.emit)
        self.copy = button("Copy", "Copy this table, for a spreadsheet.", self._copy)
        self.export = button("Export CSV…", "Save this table as CSV.", self.export_requested.emit)
        self._current = False
        self.pages.setMinimumHeight(290)
        buttons = row(self.export, self.copy, self.add, self.remove, spacing=6)
        self.panel = Details(
            "sea states", self.choice, self.lists, self.limit, title="How they are chosen"
        )
        self.buttons = column(self._slices, buttons, self.refusal)
        self.hint.setContentsMargins(8, 4, 8, 4)
        left = column(self.plot, self.hint, stretch=self.plot)
        fill(
            self,
            answer.beside(left, answer.warnings, self.panel, self.buttons, self.pages, width=400),
        )
        answer.give_room_to(self.pages)

    @property
    def showing_ranges(self) -> bool:
        return self.pages.currentIndex() == 1

    def _list_typed(self, key: str, text: str) -> None:
        self._apply(replace(self._plan, **{key: tuple(parse_numbers(text))}))

    def _copy(self) -> None:
        (self.ranges if self.showing_ranges else self.points).copy_all()

    def _enable_buttons(self) -> None:
        for each in (self.add, self.remove):
            each.setEnabled(self._current and not self.showing_ranges)
        for each in (self.copy, self.export):
            each.setEnabled(self._current)

    def set_current(self, current: bool) -> None:
        """Whether the tables are up to date, and so can be edited and exported."""
        self._current = current
        self._enable_buttons()

    def show_plan(self, owner: SiteEntry, plan: SeaStatePlan, has_band: bool) -> None:
        """A surface's sea states lie evenly on its slices, and cannot be picked."""
        self._plan, (*first, y, x) = plan, owner.drawn.variables
        for part in (self.add, self.remove, self.hint, self.pages.tabBar()):
            part.setVisible(not first)
        if first:
            self.pages.setCurrentIndex(0)
        self._slices.setVisible(bool(first))
        self.slices.set_value(" ".join(f"{each:.10g}" for each in owner.slices))
        for form in (self.choice, self.limit, self.step):
            form.show_value(plan)
        symbols = {"at-x": x.symbol, "at-y": y.symbol}
        named = {key: f"At chosen values of {symbol}" for key, symbol in symbols.items()}
        self.choice.fields["rule"].set_options(RULES | named)  # type: ignore[union-attr]
        # What a surface does not offer stays on show while it is set, so that it can be undone.
        rule, band = not first or plan.rule != "even", plan.on_band or (has_band and not first)
        self.choice.show_only([*_RULE_FIELDS.get(plan.rule, ()), *those(rule=rule, on_band=band)])
        self.lists.show_values(
            {key: "  ".join(f"{value:.10g}" for value in getattr(plan, key)) for key in _LISTS}
        )
        self.lists.show_only([plan.rule.replace("-", "_")])
        self.lists.setVisible(plan.rule in symbols)
        self.limit.show_only(those(steepness=True, steepness_one_in=plan.steepness == "constant"))

    def show_states(self, site: AnySite, states: SeaStates) -> None:
        steep = set(np.flatnonzero(states.too_steep).tolist())
        self.points.show_table(numbered(site, states.table), steep)
        self._steep.setVisible(bool(steep))
        self.ranges.show_table(with_symbols(site, states.ranges))

    def revert(self) -> None:
        revert_fields(self)
        self.refusal.show_notes([])
