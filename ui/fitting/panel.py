"""How a tied site is fitted to its record."""

from collections.abc import Callable
from functools import partial
from typing import Any

from PySide6.QtWidgets import QWidget

from core.fitting import editing
from core.fitting.review import BESIDE
from core.frozen import declared, replace
from core.models.choices import Conditional, Marginal
from core.models.interface import AnySite
from core.models.recipe import CUSTOM, MODEL, PRINCIPAL, Recipe
from core.parameters import Choice
from core.project.tie import Tie
from core.records.record import Record
from ui.extremes.panel import SettingsPanel
from ui.fitting.model_form import ModelForm
from ui.widgets.form import FieldGrid
from ui.widgets.layouts import LABEL_WIDTH, Details, fill

STORMS = "storms"
_MODEL = Choice(
    MODEL.label,
    f"{MODEL.help} Storm peaks fits only the tails of the storms (conditional extremes).",
    lambda: {**MODEL.options(), STORMS: "Storm peaks"},
)


_VARIABLES = Choice(
    "Variables",
    "In the order of conditioning. For three, tick a further variable in the record's import.",
    dict,
)


def _orders(record: Record) -> dict[tuple[str, ...], str]:
    """The record's pair, and that with each further variable in each place."""
    y, x, *further = (each.column for each in record.series if each is not record.direction)
    chains = [c for each in further for c in ((each, y, x), (y, each, x), (y, x, each))]
    pair = f"{record.y.variable.symbol}, {record.x.variable.symbol}"
    return {(): pair} | {each: ", ".join(each) for each in chains}


class FitPanel(QWidget):
    """Hands each edit to `apply` as a new tie."""

    def __init__(self, apply: Callable[[Tie], object]) -> None:
        super().__init__()
        self._apply, self._tie = apply, Tie(record=0)
        self._choices: tuple[Marginal, Conditional] | None = None
        self.form, self.more, fields = (
            FieldGrid(LABEL_WIDTH),
            FieldGrid(LABEL_WIDTH),
            declared(Recipe),
        )
        self._variables = self.form.add(
            "variables", _VARIABLES, partial(self._edit_recipe, "variables")
        )
        self.form.add("model", _MODEL, self._choose_model)
        self._splits = self.form.add("split", fields["split"], partial(self._edit_recipe, "split"))
        self.form.add("sectors", fields["sectors"], partial(self._edit_recipe, "sectors"))
        self.form.add("beside", BESIDE, lambda model: self._edit(beside=model))
        self.more.add("blocks", fields["blocks"], partial(self._edit_recipe, "blocks"))
        self.model = ModelForm(lambda *choices: self._customise(choices))
        self.storms = SettingsPanel(lambda settings: self._edit(extremes=settings))
        self.details = Details("fit", self.model, self.more, title="Details of the fit")
        fill(self, self.form, self.storms, self.details, spacing=4)

    def _edit(self, **changes: Any) -> None:
        self._apply(replace(self._tie, **changes))

    def _edit_recipe(self, name: str, value: Any) -> None:
        self._edit(recipe=replace(self._tie.recipe, **{name: value}))

    def _customise(self, choices: tuple[Marginal, Conditional]) -> None:
        self._edit(storms=False, recipe=editing.customised(self._tie.recipe, *choices))

    def _choose_model(self, model: str) -> None:
        if model == STORMS:
            self._edit(storms=True)
        elif model == CUSTOM:
            self._customise(self._choices or editing.USUAL_CHOICES)
        else:
            plain = replace(self._tie.recipe, model=model, marginal=None, conditional=None)
            plain = replace(plain, split="none") if model == PRINCIPAL else plain
            self._edit(storms=False, recipe=plain)

    def show_tie(self, record: Record, tie: Tie, site: AnySite) -> None:
        self._tie, recipe = tie, tie.recipe
        undated = "the record has no dates" if record.times is None else None
        undirected = "the record has no directions" if record.direction is None else None
        self._splits.set_reasons({"season": undated, "month": undated, "sector": undirected})
        values: dict[str, Any] = {"model": STORMS if tie.storms else recipe.model}
        if not tie.storms:
            own = {recipe.variables: ", ".join(recipe.variables)} if recipe.variables else {}
            self._variables.set_options(_orders(record) | own)
            values |= {"split": recipe.split, "variables": recipe.variables}
            values |= {} if recipe.variables else {"beside": tie.beside}
            values |= {"sectors": recipe.sectors} if recipe.split == "sector" else {}
        self.form.show_values(values)
        self.form.show_only(values)
        self.more.show_values({"blocks": recipe.blocks})
        self.storms.setVisible(tie.storms)
        self.details.setVisible(not tie.storms)
        if tie.storms:
            self.storms.show_settings(record, tie.extremes)
            return
        self._choices = editing.choices_of(site.recipe or recipe)
        self.model.setVisible(self._choices is not None)
        if self._choices:
            self.model.show_choices(site, *self._choices)
            self.model.show_bounds(
                site.formulas.components[0].distributions[1] if site.formulas else None
            )
