"""The kinds of site. Each has `name`, `source`, `state_hours`, `x`, `y` and `record`."""

from core.extremes.site import ExtremesSite
from core.models.site import Site

AnySite = Site | ExtremesSite
