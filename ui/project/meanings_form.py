"""The fields in which a site states what its numbers mean."""

from collections.abc import Callable, Collection
from typing import Any, cast

from core.frozen import replace
from core.models.interface import AnySite
from core.records.meanings import CONVENTION, WHOLE_CONVENTIONS
from ui.widgets.form import Form, those
from ui.widgets.layouts import LABEL_WIDTH

_MEANINGS = ("wind_height", "wind_minutes", "directions", "depth")


class MeaningsForm(Form):
    """What a site states of its wind, its directions and its water. An empty field shows what its
    record says.
    """

    def __init__(self, apply: Callable[[AnySite], object]) -> None:
        super().__init__(AnySite, apply, _MEANINGS, LABEL_WIDTH)

    def show_site(self, site: AnySite, wanted: Collection[str] = _MEANINGS) -> None:
        fields = cast(dict[str, Any], self.fields)
        wind, recorded = site.any_wind, replace(site, directions="auto").convention
        own = {site.directions: CONVENTION.options()[site.directions]}
        said = CONVENTION.options()[recorded.key]
        auto = f"{said} (record)" if recorded.frame and recorded.way else f"Half known: {said}"
        auto = auto if recorded.text else "Not known"
        fields["directions"].set_options(own | WHOLE_CONVENTIONS | {"auto": auto})
        self.show_value(site)
        whose = "record" if site.record else "source"
        known = {
            "wind_height": wind and wind.height,
            "wind_minutes": wind and wind.minutes,
            "depth": site.water_depth,
        }
        for name, value in known.items():
            fields[name].setPlaceholderText(f"{value:g}, the {whose}'s" if value else "not known")
        offered = those(
            wind_height=wind,
            wind_minutes=site.wind,
            directions=site.record and site.record.direction,
            depth=any(map(site.metres_of, site.variables)),
        )
        self.show_only(shown := [name for name in offered if name in wanted])
        self.setVisible(bool(shown))
