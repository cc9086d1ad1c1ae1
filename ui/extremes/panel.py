"""The settings of a model of storm peaks."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QWidget

from core.extremes.fit import modelled_variables
from core.extremes.settings import ExtremesContours, ExtremesSettings
from core.frozen import replace
from core.parameters import Choice, Flag
from core.records.record import Record
from ui.widgets.form import FieldGrid, Form, revert_fields
from ui.widgets.labels import literal, plain_label
from ui.widgets.layouts import LABEL_WIDTH, Details, fill

_PAIR = (
    Choice("Vertical axis", "The variable whose return value the contours share.", dict),
    Choice("Horizontal axis", "The other variable of the contours.", dict),
)
_FURTHER = "Model this variable too, by its value at each storm peak."


class SettingsPanel(QWidget):
    """Hands each edit to `apply` as new settings."""

    def __init__(self, apply: Callable[[ExtremesSettings], object]) -> None:
        super().__init__()
        self._apply, self._settings = apply, ExtremesSettings()
        self._record: Record | None = None
        self._pair = ("", "")
        names = ("peaks_per_year", "storm_level", "gap_hours")
        self.storms = Form(ExtremesSettings, apply, names, LABEL_WIDTH)
        self.model = Form(
            ExtremesSettings,
            self._edit_model,
            ("margin_quantile", "dependence_quantile"),
            LABEL_WIDTH,
        )
        self.scale = Form(ExtremesSettings, apply, ["scale"], LABEL_WIDTH)
        self.own = plain_label(muted=True)
        self.further = FieldGrid()
        self.axes = FieldGrid(LABEL_WIDTH)
        self._axis_fields = [
            self.axes.add(key, _PAIR[place], partial(self._choose_axis, place))
            for place, key in enumerate("yx")
        ]
        self.simulation = Form(
            ExtremesContours, self._edit_contours, ("simulated_years", "seed"), LABEL_WIDTH
        )
        parts = (self.scale, self.further, self.axes, self.simulation)
        self.details = Details("storms", *parts, title="Details of the fit")
        fill(self, self.storms, self.model, self.own, self.details, spacing=4)

    def _edit_model(self, settings: ExtremesSettings) -> None:
        # A new common threshold that some variables ignored would be a trap.
        if settings.margin_quantile != self._settings.margin_quantile:
            settings = replace(settings, own_quantiles=())
        self._apply(settings)

    def _edit_contours(self, contours: ExtremesContours) -> None:
        self._apply(replace(self._settings, contours=contours))

    def _choose_axis(self, place: int, column: str) -> None:
        pair = list(self._pair)
        if column in pair:
            pair.reverse()
        pair[place] = column
        self._apply(replace(self._settings, pair=(pair[0], pair[1])))

    def _tick(self, column: str, on: bool) -> None:
        settings = self._settings
        kept = tuple(each for each in settings.further_columns if each != column)
        pair = None if column in self._pair else settings.pair
        self._apply(replace(settings, further_columns=kept + ((column,) if on else ()), pair=pair))

    def _rebuild(self, record: Record) -> None:
        grid = FieldGrid()
        # A direction has no tail.
        for series in (each for each in record.series[2:] if not each.is_angle):
            label = literal(f"Include {series.variable.short_heading}")
            grid.add(series.column, Flag(label, _FURTHER), partial(self._tick, series.column))
        self.further = grid.take_place_of(self.further, self.scale.fields["scale"])
        grid.setVisible(bool(grid.fields))
        revert_fields(self)

    def show_settings(self, record: Record, settings: ExtremesSettings) -> None:
        variables = modelled_variables(record, settings)
        if self._record is None or record.series != self._record.series:
            self._rebuild(record)
        self._record, self._settings = record, settings
        self._pair = settings.pair or (record.y.column, record.x.column)
        for form in (self.storms, self.model, self.scale):
            form.show_value(settings)
        self.simulation.show_value(settings.contours)
        for name in ("storm_level", "gap_hours"):
            self.storms.fields[name].setEnabled(settings.peaks_per_year is None)
        own = ", ".join(
            f"{variables[each.column].symbol} {each.quantile:g}"
            for each in settings.own_quantiles
            if each.column in variables
        )
        self.own.setText(f"Own tail thresholds: {own}")
        self.own.setVisible(bool(own))
        self.further.show_values(
            {column: column in settings.further_columns for column in self.further.fields}
        )
        for field in self._axis_fields:
            field.set_options({column: each.short_heading for column, each in variables.items()})
        self.axes.show_values(dict(zip("yx", self._pair, strict=True)))
