"""How a site is fitted to its record."""

import dataclasses
from collections.abc import Callable
from functools import partial
from textwrap import shorten
from typing import Any

from PySide6.QtWidgets import QVBoxLayout, QWidget

from core.fitting import editing
from core.fitting.review import BESIDE
from core.frozen import declared, replace
from core.models.bounded import BOUNDED
from core.models.choices import (
    ESTIMATOR,
    FITTED_FAMILY,
    MARGINAL_FAMILY,
    NON_NEGATIVE,
    Conditional,
    Marginal,
    estimators_of,
)
from core.models.dependence import COEFFICIENT_NAMES, FORM, FORMS, MEDIAN_POWER, Dependence
from core.models.distribution import Distribution
from core.models.families import FAMILIES
from core.models.interface import AnySite
from core.models.recipe import CUSTOM, MODEL, PRINCIPAL, Recipe
from core.parameters import Choice, Flag, Number
from core.project.fit_spec import FitSpec
from core.records.record import Record
from ui.extremes.panel import SettingsPanel
from ui.widgets.form import FieldGrid
from ui.widgets.labels import literal, plain_label
from ui.widgets.layouts import LABEL_WIDTH, Details, fill

_PARAMETERS = {
    name: one for key in MARGINAL_FAMILY.options() for name, one in FAMILIES[key].parameters.items()
}
_LETTERS = COEFFICIENT_NAMES[
    : max(FORMS[key].size for key in FORM.options() if key != MEDIAN_POWER)
]
_BINS = ("bin_width", "bin_minimum", "merge_bins", "bin_weights", "widen")
_BOUNDS = ("low_bound", "high_bound")
_FORM_HELP = "\n".join(
    [
        FORM.help,
        *(f"{form.label}: {form.formula.format(h='h')}" for form in FORMS.values() if form.offered),
    ]
)
_SHOW_COEFFICIENTS = Flag(
    "Fix coefficients", "Show a field for each coefficient. To fix a parameter, make it constant."
)
STORMS = "storms"
_MODEL = Choice(
    MODEL.label,
    f"{MODEL.help} Storm peaks fits only the tails of the storms (conditional extremes).",
    lambda: {**MODEL.options(), STORMS: "Storm peaks"},
)


_VARIABLES = Choice(
    "Variables",
    "In the order of conditioning. The record's import can keep further ones.",
    dict,
)


class ModelForm(QWidget):
    """It has a field for every family's parameters, and shows those in use: so focus stays put."""

    def __init__(self, apply: Callable[[Marginal, Conditional], object]) -> None:
        super().__init__()
        self._apply = apply
        self._marginal, self._conditional = editing.USUAL_CHOICES
        self._symbol, self._fixing = "", False
        self._headings = [plain_label(bold=True) for _ in range(2)]
        self.marginal, self.conditional = FieldGrid(LABEL_WIDTH), FieldGrid(LABEL_WIDTH)
        self._add_marginal_fields()
        self._add_conditional_fields()
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        for widget in (self._headings[0], self.marginal, self._headings[1], self.conditional):
            layout.addWidget(widget)

    def _edit_marginal(self, change: Callable[..., Marginal], *arguments: Any) -> None:
        self._apply(change(self._marginal, *arguments), self._conditional)

    def _edit_conditional(self, change: Callable[..., Conditional], *arguments: Any) -> None:
        self._apply(self._marginal, change(self._conditional, *arguments))

    def _add_marginal_fields(self) -> None:
        add, edit = self.marginal.add, self._edit_marginal
        add("family", MARGINAL_FAMILY, partial(edit, editing.marginal_with_family))
        self._estimators = [add("estimator", ESTIMATOR, partial(edit, _with_field, "estimator"))]
        for name, declaration in _PARAMETERS.items():
            help_text = f"{declaration.help} Type a value to fix it; leave it empty to fit it."
            fixable = dataclasses.replace(
                declaration, label=f"Fix {name}", help=help_text, blank="fitted"
            )
            add(name, fixable, partial(edit, editing.marginal_with_fixed, name))

    def _add_conditional_fields(self) -> None:
        add, edit = self.conditional.add, self._edit_conditional
        add("family", FITTED_FAMILY, partial(edit, editing.conditional_with_family))
        self._estimators.append(
            add("estimator", ESTIMATOR, partial(edit, _with_field, "estimator"))
        )
        self._bounds = {}
        for name in _PARAMETERS:
            labels = {
                k: v for k, v in FORM.options().items() if k != MEDIAN_POWER or name == "scale"
            }
            form = Choice(f"Curve of {name}", _FORM_HELP, labels.copy)
            add(name, form, partial(edit, editing.with_form, name))
            self._bounds[name] = add(
                f"{name}.bounded", NON_NEGATIVE, partial(edit, _with_bounds, name)
            )
            for letter in _LETTERS:
                help_text = f"Fix coefficient {letter} of {name}; leave it empty to fit it."
                fixable = Number(f"Fix {letter} of {name}", help_text, blank="fitted")
                add(
                    f"{name}.{letter}",
                    fixable,
                    partial(edit, editing.with_coefficient, name, letter),
                )
        add("fixing", _SHOW_COEFFICIENTS, self._show_coefficients)
        for name in (*_BINS, *_BOUNDS):
            add(name, declared(Conditional)[name], partial(edit, _with_field, name))

    def _show_coefficients(self, shown: bool) -> None:
        self._fixing = shown
        self._show_conditional()

    def show_choices(self, site: AnySite, marginal: Marginal, conditional: Conditional) -> None:
        self._marginal, self._conditional = marginal, conditional
        self._symbol = site.variables[0].symbol
        self._headings[0].setText(f"Model of {self._symbol}")
        self._headings[1].setText(f"Model of {site.variables[1].symbol} given {self._symbol}")
        for field, family in zip(
            self._estimators, (marginal.family, conditional.family), strict=True
        ):
            field.set_options(estimators_of(family))
        values: dict[str, Any] = {"family": marginal.family, "estimator": marginal.estimator}
        values |= {name: marginal.held.get(name) for name in FAMILIES[marginal.family].parameters}
        self.marginal.show_values(values)
        self.marginal.show_only(values)
        self._show_conditional()

    def show_bounds(self, fitted: Distribution | None) -> None:
        """An empty field shows the bound that the record gave."""
        for name, key in zip(_BOUNDS, ("low", "high"), strict=True):
            bound, text = fitted.parameters.get(key) if fitted else None, "from the record"
            if isinstance(bound, Dependence):
                root = f"·√{self._symbol}" if bound.form == "square-root" else ""
                text = f"{bound.coefficients[0]:.3g}{root}, {text}"
            field: Any = self.conditional.fields[name]
            field.setPlaceholderText(text)

    def _show_conditional(self) -> None:
        choices = self._conditional
        values = {name: getattr(choices, name) for name in ("family", "estimator", *_BINS)}
        values["fixing"] = self._fixing
        if not choices.can_widen:
            del values["widen"]
        if choices.family == BOUNDED:
            values = {name: getattr(choices, name) for name in ("family", *_BOUNDS)}
        for curve in choices.curves:
            name = curve.parameter
            formula = FORMS[curve.form].formula.format(h=self._symbol)
            self._bounds[name].setText(
                literal(f"{NON_NEGATIVE.label} in {shorten(formula, 34, placeholder=' …')}")
            )
            values[name] = curve.form
            if curve.form != "constant":
                values[f"{name}.bounded"] = curve.non_negative
            for index, letter in enumerate(editing.own_coefficients(curve)):
                value = curve.fixed[index] if curve.fixed else None
                if self._fixing or value is not None or curve.form == "constant":
                    values[f"{name}.{letter}"] = value
        self.conditional.show_values(values)
        self.conditional.show_only(values)


def _with_field(choices: Any, name: str, value: Any) -> Any:
    return replace(choices, **{name: value})


def _with_bounds(choices: Conditional, parameter: str, bounded: bool) -> Conditional:
    curve = editing.curve_of(choices, parameter)
    return editing.with_curve(choices, replace(curve, non_negative=bounded))


def _orders(record: Record) -> dict[tuple[str, ...], str]:
    """The record's pair, and that with each further variable in each place."""
    y, x, *further = (
        each.column for each in record.series if not each.is_angle or each in record.series[:2]
    )
    chains = [c for each in further for c in ((each, y, x), (y, each, x), (y, x, each))]
    pair = f"{record.y.variable.symbol}, {record.x.variable.symbol}"
    return {(): pair} | {each: ", ".join(each) for each in chains}


class FitPanel(QWidget):
    """Hands each edit to `apply` as a new `FitSpec`."""

    def __init__(self, apply: Callable[[FitSpec], object]) -> None:
        super().__init__()
        self._apply, self._fit_spec = apply, FitSpec(record=0)
        self._choices: tuple[Marginal, Conditional] | None = None
        self.form = FieldGrid(LABEL_WIDTH)
        self.more = FieldGrid(LABEL_WIDTH)
        fields = declared(Recipe)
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
        self._apply(replace(self._fit_spec, **changes))

    def _edit_recipe(self, name: str, value: Any) -> None:
        self._edit(recipe=replace(self._fit_spec.recipe, **{name: value}))

    def _customise(self, choices: tuple[Marginal, Conditional]) -> None:
        self._edit(storms=False, recipe=editing.customised(self._fit_spec.recipe, *choices))

    def _choose_model(self, model: str) -> None:
        if model == STORMS:
            self._edit(storms=True)
        elif model == CUSTOM:
            self._customise(self._choices or editing.USUAL_CHOICES)
        else:
            plain = replace(self._fit_spec.recipe, model=model, marginal=None, conditional=None)
            plain = replace(plain, split="none") if model == PRINCIPAL else plain
            self._edit(storms=False, recipe=plain)

    def show_fit_spec(self, record: Record, fit_spec: FitSpec, site: AnySite) -> None:
        self._fit_spec, recipe = fit_spec, fit_spec.recipe
        undated = "the record has no dates" if record.times is None else None
        undirected = "the record has no directions" if record.direction is None else None
        self._splits.set_reasons({"season": undated, "month": undated, "sector": undirected})
        values: dict[str, Any] = {"model": STORMS if fit_spec.storms else recipe.model}
        if not fit_spec.storms:
            own = {recipe.variables: ", ".join(recipe.variables)} if recipe.variables else {}
            self._variables.set_options(_orders(record) | own)
            values |= {"split": recipe.split, "variables": recipe.variables}
            values |= {} if recipe.variables else {"beside": fit_spec.beside}
            values |= {"sectors": recipe.sectors} if recipe.split == "sector" else {}
        self.form.show_values(values)
        self.form.show_only(values)
        self.more.show_values({"blocks": recipe.blocks})
        self.storms.setVisible(fit_spec.storms)
        self.details.setVisible(not fit_spec.storms)
        if fit_spec.storms:
            self.storms.show_settings(record, fit_spec.extremes)
            return
        self._choices = editing.choices_of(site.recipe or recipe)
        self.model.setVisible(self._choices is not None)
        if self._choices:
            self.model.show_choices(site, *self._choices)
            self.model.show_bounds(
                site.formulas.components[0].distributions[1] if site.formulas else None
            )
