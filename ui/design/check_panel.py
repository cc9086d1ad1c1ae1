"""The settings of the selected design check."""

from collections.abc import Callable, Mapping
from typing import Any

from PySide6.QtWidgets import QPushButton, QWidget

from core.design.answers import named, table_summary
from core.design.fatigue import SOURCES as FATIGUE_SOURCES
from core.design.formula import FormulaError
from core.design.operations import FUNCTIONS
from core.design.settings import HEADING_FIELDS, SOURCES, DesignCheck
from core.design.sn_curve import Fatigue
from core.errors import InputError
from core.frozen import declared, replace
from core.levels import Level
from core.models.interface import AnySite
from core.parameters import Choice, Text, parse_number
from core.project.project import CHECK_KIND, CheckEntry, Project
from core.results.checks import checked_site
from core.uncertainty.refits import cannot_refit
from ui.project.meanings_form import MeaningsForm
from ui.widgets.form import FieldGrid, Form, LevelFields, those
from ui.widgets.labels import column, plain_label, tip
from ui.widgets.layouts import AROUND, LABEL_WIDTH, Details, fill, flow

_RAO = Choice("RAO", "One of the project's transfer functions.", dict)
_WEIGHTS = Text(
    "Heading weights",
    "Headings and how often each comes, such as 0:1 90:2 180:1. Empty is all, equally often.",
    longest=20_000,
)
_HEADINGS_BY = {
    "bow": "Moored at a bearing",
    "weathervane": "Weathervaning",
    "heading_degrees": "One heading",
    "heading_weights": "All, or weighted",
}
_HEADINGS = Choice(
    "Headings",
    "How the structure lies to the waves. A bearing needs a record with directions.",
    lambda: _HEADINGS_BY,
)
_USUAL_SPREAD = 10.0
_SIMULATION = ("samples", "seed")
_EXPERT = ("spectrum", "gamma", *_SIMULATION)
_OUTCOME = ("capacity", "name", "unit")


def _weights(text: str) -> tuple[tuple[float, float], ...]:
    pairs = [word.split(":") for word in text.replace(", ", " ").replace(";", " ").split()]
    if any(len(pair) != 2 for pair in pairs):
        raise InputError("write each heading with its weight, as in 0:1 90:2")
    return tuple((parse_number(heading), parse_number(weight)) for heading, weight in pairs)


class CheckPanel(QWidget):
    """`apply` gets the entry's changed fields by name, and refuses them by raising `InputError`."""

    def __init__(
        self,
        apply: Callable[..., object],
        apply_site: Callable[[AnySite], object],
        buttons: Mapping[str, QPushButton],
    ) -> None:
        super().__init__()
        self._apply, self.buttons = apply, buttons

        def form(*names: str, width: int = LABEL_WIDTH) -> Form:
            return Form(DesignCheck, lambda check: apply(check=check), names, width)

        own = ("source", "formula", *_EXPERT, *_OUTCOME)
        self._shaping = [name for name in declared(DesignCheck) if name not in own]
        self._shaping.sort(key=lambda name: name in ("spreading", "storm_hours"))
        self.forms = source, self._formula, self._shape, self._outcome, self._expert = (
            form("source"),
            form("formula", width=0),
            form(*self._shaping),
            form(*_OUTCOME),
            form(*_EXPERT),
        )
        self.fields: dict[str, Any] = {k: v for each in self.forms for k, v in each.fields.items()}
        chooser, self._ways, self._weights, self._band = (FieldGrid(LABEL_WIDTH) for _ in range(4))
        self.fields["headings"] = self._ways.add("headings", _HEADINGS, self._set_headings)
        self.fields["rao"] = chooser.add("rao", _RAO, lambda key: apply(rao=key))
        self.fields["rao"].setPlaceholderText("None yet")
        self.fields["weights"] = self._weights.add("weights", _WEIGHTS, self._set_weights)
        self.fields["weights"].setPlaceholderText("all equal")
        self._kind = FieldGrid(LABEL_WIDTH)
        self.fields["kind"] = self._kind.add("kind", CHECK_KIND, lambda kind: apply(kind=kind))
        self._fatigue = Form(Fatigue, lambda own: apply(fatigue=own), None, LABEL_WIDTH)
        self.fields |= self._fatigue.fields
        band = declared(CheckEntry)["band"]
        self.fields["band"] = self._band.add("band", band, lambda on: apply(band=on))
        self._summary = plain_label(muted=True)
        self._table = column(flow(*(buttons[k] for k in ("paste", "open", "swap"))), self._summary)
        self._rao = column(chooser, flow(buttons["rao"], buttons["paste rao"]))
        self.level = LevelFields(self._set_level, LABEL_WIDTH)
        self.details = Details("check settings", self.level, self._expert)
        self.meanings = MeaningsForm(apply_site)
        response = (source, self._formula, self._table, self._rao, self._ways, self._weights)
        parts = (self._kind, *response, self._shape, self.meanings, self._fatigue, self._outcome)
        fill(self, *parts, self._band, self.details, margins=AROUND, spacing=4).addStretch()

    def _set_headings(self, way: str) -> None:
        rao = self._shown_rao
        strongest = rao.headings[rao.grid.max(axis=1).argmax()] if rao and rao.headings else 180.0
        first = {"bow": 0.0, "weathervane": _USUAL_SPREAD, "heading_degrees": strongest}
        angles = {name: value if name == way else None for name, value in first.items()}
        if way != self._check.headings_by:
            self._apply(check=replace(self._check, **angles))

    def _set_weights(self, text: str) -> None:
        self._apply(check=replace(self._check, heading_weights=_weights(text)))

    def _set_level(self, level: Level | None) -> None:
        level = level or self._design
        self._site.target(level)
        self._apply(check=replace(self._check, level=level), own_level=level != self._design)

    def show_check(self, project: Project, site: AnySite, entry: CheckEntry, design: Level) -> None:
        self._site, self._check, self._design = site, (check := entry.check), design
        active, rao = entry.active_fields(site), project.rao_of(entry)
        needs_depth = "depth" in SOURCES[check.source].fields and check.depth is None
        self.meanings.show_site(site, those(depth=needs_depth, directions=check.is_moored))
        self._shown_rao, has_directions = rao, bool(site.record and site.record.direction)
        ways = (each for each in _HEADINGS_BY if each != "bow" or has_directions or check.is_moored)
        self.fields["headings"].set_options({each: _HEADINGS_BY[each] for each in ways})
        self.fields["headings"].set_value(check.headings_by)
        if checked_site(project.owner_of(entry), check).dimension > 2:
            active = (*active, *_SIMULATION)
        if not (rao and rao.headings[1:]):
            active = tuple(
                each
                for each in active
                if each not in (*HEADING_FIELDS, "spreading")
                or getattr(check, each) not in (None, ())
            )
        for form in self.forms:
            form.show_value(check)
        for form in (self._shape, self._expert):
            form.show_only(active)
        has_unit = check.in_waves and named(check, rao).unit
        self._outcome.show_only(those(capacity=not entry.is_fatigue, name=True, unit=not has_unit))
        self.fields["kind"].set_value(entry.kind)
        self._fatigue.show_value(entry.fatigue)
        *first, last = (each.symbol for each in site.variables)
        symbols, (y, x) = f"{', '.join(first)} and {last}", (v.symbol for v in site.wave_variables)
        self.fields["formula"].setPlaceholderText(f"such as 2*{y}/(1+0.007*({x}-30)^2)")
        self.fields["formula"].setToolTip(
            tip(f"The response in {symbols}, with + - * / ^, pi, e and {', '.join(FUNCTIONS)}.")
        )
        self.fields["rao"].set_options({each.id: each.label for each in project.raos})
        self.fields["rao"].set_value(entry.rao)
        self.fields["band"].set_value(entry.band)
        self.fields["weights"].set_value(
            " ".join(f"{h:.10g}:{w:.10g}" for h, w in check.heading_weights)
        )
        self.buttons["swap"].setEnabled(check.table is not None)
        layout = f"Put {x} along the first row and {y} down the first column."
        self._summary.setText(table_summary(site.waves, check.table) if check.table else layout)
        for part, is_shown in {
            self._formula: check.source == "formula",
            self._table: check.source == "table",
            self._rao: check.source == "rao",
            self._ways: any(each in active for each in HEADING_FIELDS),
            self._weights: "heading_weights" in active,
            self._band: site.record is not None if entry.is_fatigue else not cannot_refit(site),
            self._kind: check.source in FATIGUE_SOURCES,
            self._fatigue: entry.is_fatigue,
            self.level: not entry.is_fatigue,
        }.items():
            part.setVisible(is_shown)
        self.level.show_level(check.level, site, check.level != design)

    def point_at(self, mistake: FormulaError) -> None:
        """Select the mistake, unless the user has already gone on typing."""
        if not self.fields["formula"].isModified():
            self.fields["formula"].setSelection(mistake.start, mistake.end - mistake.start)
