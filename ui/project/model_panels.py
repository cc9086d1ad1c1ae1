"""The parameters of a site with formulas: its distributions, and the parts of a mixture."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

import numpy as np
from PySide6.QtWidgets import QWidget

from core import frozen
from core.models import editing
from core.models.component import WEIGHT, Component
from core.models.distribution import FAMILY, Distribution
from core.models.editing import EditableParameter
from core.models.families import FAMILIES
from core.models.site import Site
from core.models.tables import spline_range
from core.parameters import Choice
from core.variables import Variable, chain_names
from ui.plotting.figure import Figure, Line
from ui.plotting.plot import Plot
from ui.widgets.fields import NumberField, attempt
from ui.widgets.form import FieldGrid
from ui.widgets.labels import Notice, button, plain_label
from ui.widgets.layouts import LABEL_WIDTH, fill, flow

_CURVE_SCORES = np.array([-np.inf, -2.326, 0, 2.326, np.inf])
_COMPONENT = Choice("Edit component", "The component whose distributions are shown below.", dict)


def _curves_figure(distribution: Distribution, x: Variable, y: Variable, highest: float) -> Figure:
    heights = np.r_[np.linspace(0.005, 1.4, 120) * highest, np.nan]
    low, short, median, long, high = distribution.at(heights).from_score(_CURVE_SCORES[:, None])
    twice = np.tile(heights, 2)
    items = (
        Line(median, heights, label="Median"),
        Line(np.r_[short, long], twice, 1, 1.1, label="1%, 99%"),
        Line(np.r_[low, high], twice, label="Bounds", colour=1),
    )
    return Figure(x.short_heading, y.short_heading, items)


class DistributionPanel(QWidget):
    """That of the variable numbered `which`. A refusal by `apply` is shown beside the field."""

    def __init__(self, which: int, apply: Callable[[Site], object]) -> None:
        super().__init__()
        self._which, self._apply = which, apply
        self._shape: object = None
        self._site, self._number = editing.blank_site(), 0
        self._title = plain_label(bold=True)
        self.head = FieldGrid(LABEL_WIDTH)
        self.head.add("family", FAMILY, self._choose_family)
        self._formula = plain_label(muted=True)
        self.grid = FieldGrid()
        self.curves = Plot("The median, the 1% and 99% quantiles, and the two bounds.")
        self.curves.setFixedHeight(230)
        parts = (self._title, self.head, self._formula, self.curves, self.grid)
        fill(self, *parts, margins=(0, 6, 0, 0), spacing=4)

    def _edit(self, change: Callable[..., Site], *arguments: object) -> None:
        self._apply(edited := change(self._site, self._number, self._which, *arguments))
        self._site = edited

    def _choose_family(self, family: str) -> None:
        other = editing.in_family(self._site.components[self._number], self._which, family)
        self._edit(editing.with_distribution, other)

    def _key(self, name: str, index: int) -> str:
        return f"{name}.{index}" if self._which else name

    def _rebuild(self, parameters: Sequence[EditableParameter]) -> None:
        grid = FieldGrid(LABEL_WIDTH)
        for each in parameters:
            if each.forms:
                grid.add(each.name, each.forms, partial(self._edit, editing.with_form, each.name))
            if self._which and each.coefficients and (each.forms or each.form != "constant"):
                grid.add_row(plain_label(each.formula, muted=True))
            for one in each.coefficients:
                commit = partial(self._edit, editing.with_coefficient, each.name, one.index)
                grid.add(self._key(each.name, one.index), one.declaration, commit)
        self.grid = grid.take_place_of(self.grid, self.head.fields["family"])

    def show_distribution(self, site: Site, number: int) -> None:
        """`number` is that of the mixture's component."""
        self._site, self._number, which = site, number, self._which
        distribution = site.components[number].distributions[which]
        ends = spline_range(distribution)
        self.curves.setVisible(bool(ends) and not distribution.needs_both)
        self._formula.setVisible(not ends)
        if ends and not distribution.needs_both:
            variables = site.variables[which], site.variables[which - 1]
            self.curves.show_figure(_curves_figure(distribution, *variables, ends[1]))
        self._title.setText(chain_names(site.variables)[which])
        self._formula.setText(FAMILIES[distribution.family].formula)
        self.head.show_values({"family": distribution.family})
        parameters = editing.editable_parameters(site, number, which)
        shape = (distribution.family, [(each.form, each.formula) for each in parameters])
        if shape != self._shape:
            self._shape = shape
            self._rebuild(parameters)
        for each in parameters:
            values = {self._key(each.name, one.index): one.value for one in each.coefficients}
            self.grid.show_values({each.name: each.form, **values} if each.forms else values)


class MixturePanel(QWidget):
    """`number` is the component being edited; `picked` is called when that changes."""

    def __init__(self, apply: Callable[[Site], object], picked: Callable[[], object]) -> None:
        super().__init__()
        self.number = 0
        self._apply, self._picked = apply, picked
        self._names: list[str] = []
        self._title = plain_label("Mixture", bold=True)
        self.add = button(
            "Add component",
            "Make the site a mixture of seasons, sectors or wave systems. The new component "
            "starts as a copy of this one, with half its weight.",
            self._add,
        )
        self.remove = button("Remove", "Remove this component; the rest scale up.", self._remove)
        self.scale = button("Scale to 1", "Scale the typed weights to add up to 1.", self._scale)
        self.error = Notice("alert")
        self.weights = FieldGrid()
        self.choice = FieldGrid(LABEL_WIDTH)
        self._chooser = self.choice.add("component", _COMPONENT, self._pick)
        self.choice.add("name", frozen.declared(Component)["name"], self._rename)
        buttons = flow(self.add, self.remove, self.scale)
        fill(self, self._title, buttons, self.error, self.weights, self.choice)

    def _pick(self, number: int) -> None:
        self.number = number
        self.show_site(self._site)
        self._picked()

    def _try(self, edited: Callable[[], Site]) -> bool:
        return attempt(lambda: self._apply(edited()), lambda text: self.error.show_notes([text]))

    def _add(self) -> None:
        count = len(self._site.components)
        if self._try(lambda: editing.with_split_component(self._site, self.number)):
            self._pick(count)

    def _remove(self) -> None:
        self._try(lambda: editing.without_component(self._site, self.number))

    def _rename(self, name: str) -> None:
        renamed = frozen.replace(self._site.components[self.number], name=name)
        edited = editing.with_component(self._site, self.number, renamed)
        self._apply(frozen.replace(edited, recipe=self._site.recipe))

    def _typed(self) -> list[float]:
        fields = self.weights.fields.values()
        return [field.parsed() or 0 for field in fields if isinstance(field, NumberField)]

    def _weigh(self, _: float) -> None:
        """Weights are taken together, so that several can be typed before they add up again."""
        self._apply(editing.with_weights(self._site, self._typed()))
        for error in self.weights.errors.values():
            error.show_notes([])

    def _scale(self) -> None:
        if self._try(
            lambda: editing.with_weights(self._site, editing.scaled_to_one(self._typed()))
        ):
            self.weights.revert()

    def _rebuild(self) -> None:
        grid = FieldGrid(LABEL_WIDTH)
        for number, name in enumerate(self._names):
            short = name if len(name) <= 16 else f"{name[:15]}…"
            grid.add(str(number), replace(WEIGHT, label=f"Weight, {short}"), self._weigh)
        self.weights = grid.take_place_of(self.weights, self.scale)

    def show_site(self, site: Site) -> None:
        self._site, parts = site, site.components
        self.number = min(self.number, len(parts) - 1)
        names = [part.name or f"component {n}" for n, part in enumerate(parts, 1)]
        if names != self._names:
            self._names = names
            self._rebuild()
        self._chooser.set_options(dict(enumerate(names)))
        self.choice.show_values({"component": self.number, "name": parts[self.number].name})
        self.weights.show_values({str(n): part.weight for n, part in enumerate(parts)})
        self.add.setText("Add component" if len(parts) > 1 else "Make it a mixture")
        for part in (self._title, self.remove, self.scale, self.weights, self.choice):
            part.setVisible(len(parts) > 1)
