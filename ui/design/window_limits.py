"""The limits of a site's weather windows: a field for each recorded column, and for each check."""

import dataclasses
from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QWidget

from core.basis.limits import limitable, series_named
from core.basis.windows import LIMIT, WindowSettings
from core.design.answers import named
from core.frozen import replace
from core.models.wind import series_of
from core.project.project import Project, SiteEntry
from ui.widgets.form import FieldGrid
from ui.widgets.labels import capital
from ui.widgets.layouts import fill

_LABEL_WIDTH, _LONGEST_NAME = 110, 14


class LimitFields(QWidget):
    """A check's limit goes to `apply_to_check`, after its id."""

    def __init__(
        self,
        apply: Callable[[WindowSettings], object],
        apply_to_check: Callable[[int, float | None], object],
    ) -> None:
        super().__init__()
        self._apply, self._apply_to_check = apply, apply_to_check
        self.grid, self._labels = FieldGrid(), dict[str | int, tuple[str, str]]()
        fill(self, self.grid)

    def _edit(self, key: str | int, limit: float | None) -> None:
        if isinstance(key, int):
            self._apply_to_check(key, limit)
        else:
            below = {name: self._below.get(name) for name in self._labels} | {key: limit}
            given = ((str(name), value) for name, value in below.items() if value)
            self._apply(replace(self._settings, below=tuple(given)))

    def show_limits(self, project: Project, entry: SiteEntry) -> None:
        """A limit on a column that has gone keeps its field, so that it can be cleared."""
        site, record, self._settings = entry.site, entry.site.record, entry.windows
        assert record
        self._below: dict[str | int, float] = {}
        for name, limit in entry.windows.below:
            series = series_named(site, record, name)
            self._below[series.variable.symbol if series else name] = limit
        labels: dict[str | int, tuple[str, str]] = {
            each.variable.symbol: (each.variable.symbol, each.variable.unit)
            for each in limitable(record)
        }
        if (wind := site.any_wind) and (series := series_of(record, wind.variable)):
            labels[series.variable.symbol] = "Wind", series.variable.unit
        labels |= {key: (str(key), "") for key in self._below if key not in labels}
        checks = [c for c in entry.checks if (c.check.has_response or c.limit) and not c.is_fatigue]
        for each in checks:
            own = named(each.check, project.rao_of(each))
            labels[each.id] = capital(own.name), own.unit
        if labels != self._labels:
            grid, self._labels = FieldGrid(_LABEL_WIDTH), labels
            for key, (name, unit) in labels.items():
                about = f"Work goes on while {name} is below this."
                label = f"{name[:_LONGEST_NAME]} below"
                field = dataclasses.replace(
                    LIMIT, label=label, unit=unit[:_LONGEST_NAME], help=about
                )
                grid.add(f"limit {key}", field, partial(self._edit, key))
            self.grid = grid.take_place_of(self.grid, self)
        values = {key: self._below.get(key) for key in labels} | {c.id: c.limit for c in checks}
        self.grid.show_values({f"limit {key}": value for key, value in values.items()})
