"""The parameters of the selected contour."""

from collections.abc import Callable
from functools import partial
from typing import Any

from PySide6.QtWidgets import QWidget

from core.contours.compute import active_options
from core.contours.methods import METHODS
from core.contours.spec import ContourSpec
from core.evaluation.solvers import SolverChoice
from core.frozen import declared, replace
from core.levels import Level
from core.parameters import Choice, Flag
from core.project.project import COLOURS, DASHES, ContourEntry, SiteEntry
from core.project.study import Study
from core.results.drawings import kind_of
from core.uncertainty.bootstrap import band_unavailable
from core.uncertainty.refits import USUAL_REFITS
from ui.widgets.fields import ChoiceField
from ui.widgets.form import FieldGrid, Form, LevelFields, those
from ui.widgets.labels import plain_label, sentence
from ui.widgets.layouts import AROUND, LABEL_WIDTH, Details, fill

_PERIOD = Choice("Return period", "One of the study's. Details has room for any other.", dict)
_BAND = Flag(
    "95% band",
    "Show where the true contour may lie, given the record's length and the doubt about the model.",
)


_DESIGN = Flag(
    "Design contour ★",
    "The one that gives the site's load cases and leads its report, whether it is ticked or not. "
    "To change it, tick this for another contour.",
)


class ContourPanel(QWidget):
    """`apply` gets the entry's changed fields by name, and refuses them by raising `InputError`."""

    def __init__(self, apply: Callable[..., object], design: Callable[[], object]) -> None:
        super().__init__()
        self._apply = apply
        self.head = FieldGrid(LABEL_WIDTH)
        self._method: ChoiceField = self.head.add(
            "method", declared(ContourSpec)["method"], partial(self._set_spec, "method")
        )
        self._summary = plain_label(muted=True)
        self.head.add_row(self._summary)
        self._period: ChoiceField = self.head.add("level", _PERIOD, self._set_level)
        self._period.setPlaceholderText("Choose…")
        self._design = self.head.add("design", _DESIGN, lambda _: design())
        self.head.add("band", _BAND, lambda on: self._set_spec("bootstrap", USUAL_REFITS * on))
        self.entry = Form(
            ContourEntry, self._set_entry, ("adjust", "criterion", "name"), LABEL_WIDTH
        )
        self._name: Any = self.entry.fields["name"]
        self.level = LevelFields(self._set_level, LABEL_WIDTH)
        names = [name for name in declared(ContourSpec) if name not in ("method", "bootstrap")]
        self.options = Form(ContourSpec, lambda spec: apply(spec=spec), names, LABEL_WIDTH)
        self.evaluation = Form(
            SolverChoice, lambda choice: apply(evaluation=choice), None, LABEL_WIDTH, "Judging"
        )
        self.looks = FieldGrid(LABEL_WIDTH)
        for name, options in (("colour", COLOURS), ("dash", DASHES)):
            field = self.looks.add(
                name, declared(ContourEntry)[name], partial(self._set_look, name)
            )
            field.set_options({each: each for each in options})
        self._no_band = plain_label(muted=True)
        parts = (self.level, self.options, self.evaluation, self._no_band)
        self.details = Details("contour settings", *parts)
        fill(
            self, self.head, self.entry, self.looks, self.details, margins=AROUND, spacing=4
        ).addStretch()

    def _set_spec(self, name: str, value: object) -> None:
        self._apply(spec=replace(self._entry.spec, **{name: value}))

    def _set_look(self, name: str, value: str) -> None:
        self._apply(**{name: value})

    def _set_level(self, level: Level | None) -> None:
        level = level or self._study.level(self._site)
        own = level not in self._study.levels(self._site)
        self._apply(spec=replace(self._entry.spec, level=level), own_level=own, level_given=True)

    def _set_entry(self, entry: ContourEntry) -> None:
        self._apply(**{name: getattr(entry, name) for name in self.entry.fields})

    def _show_level(self) -> None:
        level, given = self._entry.spec.level, self._entry.level_given
        options = {each: each.label for each in self._study.levels(self._site)}
        own = given and level not in options
        self._period.set_options(options | ({level: f"{level.label} (its own)"} if own else {}))
        self._period.set_value(level if given else None)
        self.level.show_level(level, self._site, own)

    def show_contour(self, study: Study, owner: SiteEntry, entry: ContourEntry) -> None:
        site, is_design = owner.drawn, entry.id == owner.design
        self._study, self._site, self._entry, spec = study, site, entry, entry.spec
        computed, method = entry.imported is None, METHODS[spec.method]
        no_band = band_unavailable(site, spec) if computed else None
        has_band = computed and (not no_band or spec.bootstrap > 0)
        self._method.set_reasons({key: each.unavailable(site) for key, each in METHODS.items()})
        self.head.show_values(
            {"method": spec.method, "band": spec.bootstrap > 0, "design": is_design}
        )
        self._design.setEnabled(not is_design)
        self.head.show_only(
            those(level=True, design=entry.level_given, method=computed, band=has_band)
        )
        self._show_level()
        self._summary.setText(
            f"{method.summary} {method.reference}."
            if computed
            else "An imported contour. It is judged against the return period it is meant to have."
        )
        self.options.show_value(spec)
        self.options.show_only(active_options(site, spec) if computed else ())
        self._no_band.setText(sentence(f"No band: {no_band}") if no_band else "")
        self._no_band.setVisible(bool(no_band))
        self.entry.show_value(entry)
        has_criterion = entry.adjust and kind_of(site).criteria
        self._name.setPlaceholderText(replace(entry, name="").label)
        self.entry.show_only(those(name=True, adjust=computed, criterion=has_criterion))
        self.looks.show_values({"colour": entry.colour, "dash": entry.dash})
        choice, parametric = entry.evaluation, bool(site.formulas)
        self.evaluation.show_value(choice)
        simulated = choice.solver != "exact" or not parametric
        self.evaluation.show_only(those(solver=parametric, samples=simulated, seed=simulated))
