"""The everyday sea: a record's own rows or else a model's, with their wind and their headings."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from core.arrays import Array, Indices
from core.design.history import cannot_moor
from core.design.settings import DesignCheck
from core.design.short_term import Linear, ShortTerm, round_the_compass, short_term
from core.design.turbine import Hub, TurbineSettings, hub_of, turbine_unavailable
from core.errors import InputError
from core.fitting.directions import filled, filling_notes, is_fillable
from core.models.interface import AnySite, Formulas
from core.models.wind import series_of
from core.notes import MINOR, Note
from core.raos.rao import Rao
from core.records.record import Record
from core.response.directions import HEADING_STEP, HEADINGS, heading_of
from core.response.long_term import lattice, normal_nodes
from core.wording import period_text

_FEW_YEARS = 5
# A model may lack a value on about this share of its sea states.
_NEGLIGIBLE = 1e-3
_WIND_SCORES = np.linspace(-7, 7, 29)
_GAUSS = 0.5 + np.array([[-0.5], [0.5]]) / np.sqrt(3)


def everyday_record(site: AnySite) -> Record | None:
    """The rows that stand for all of the site's time. Without any, its model does."""
    record = site.wave_rows
    if (site.tail and record is None) or site.lists_peaks:
        raise InputError(
            "this needs all sea states, and the site has only storm peaks; fit it to the whole "
            "record"
        )
    return record


def record_text(record: Record) -> str:
    weighted = record.weights is not None and not record.is_scatter
    size = f"{record.states:,.0f} sea states, {period_text(record.years_covered)}"
    return f"{size}{', with the months weighted' if weighted else ''}"


def extent_notes(record: Record) -> Iterator[str]:
    if record.part_of:
        yield "The site is one season or sector, and is taken as if that lasted all the time."
    elif record.years_covered < _FEW_YEARS - 0.5 and not record.is_scatter:
        yield (
            f"The record covers only {period_text(record.years_covered, digits=2)}, and years "
            f"differ much. This needs {_FEW_YEARS} years or more to be relied on."
        )


@dataclass(frozen=True, eq=False)
class WindBins:
    """A turbine's, between a first for all slower winds and a last for all faster ones.

    The `edges` and the inner bins' `speeds` are at the hub. A bin holds its lower edge.
    """

    hub: Hub
    edges: Array
    speeds: Array

    @classmethod
    def at(cls, site: AnySite, turbine: TurbineSettings) -> "WindBins":
        return cls(hub_of(site, turbine), turbine.edges, turbine.speeds)

    @property
    def heading(self) -> str:
        wind = self.hub.wind
        return f"Wind{f' {wind.where}' * bool(wind.height)} ({wind.variable.unit})"

    @property
    def labels(self) -> list[str]:
        edges = np.maximum(self.edges, 0)
        inner = (f"{low:.4g} to {high:.4g}" for low, high in pairwise(edges))
        return [f"below {edges[0]:.4g}", *inner, f"{edges[-1]:.4g} and over"]

    def of(self, winds: Array) -> Indices:
        """For winds as the site has them."""
        return np.searchsorted(self.edges, winds * self.hub.factor + 1e-9, "right")


def has_everyday_wind(site: AnySite) -> bool:
    if (record := site.wave_rows) is None:
        return not turbine_unavailable(site)
    series = (wind := site.any_wind) and series_of(record, wind.variable)
    return bool(series and is_fillable(series.values.array))


def any_bins(site: AnySite, turbine: TurbineSettings) -> tuple[WindBins | None, list[str]]:
    """For what can do without them, with a warning if a site that has wind has none."""
    try:
        return WindBins.at(site, turbine) if has_everyday_wind(site) else None, []
    except InputError as error:
        return None, [Note(f"Nothing is given by wind speed: {error}.", MINOR, "site")]


def recorded_winds(site: AnySite, record: Record) -> tuple[Array, tuple[str, ...]]:
    """For each row of a site that `has_everyday_wind`, with any warnings."""
    series = (wind := site.any_wind) and series_of(record, wind.variable)
    assert wind and series
    speeds = series.values.array
    return filled(record, speeds), (*wind.notes, *filling_notes(speeds, "wind speed"))


@dataclass(frozen=True, eq=False)
class Everyday:
    """Sea states with their `shares` of the time. They are the rows of the `record`, if any."""

    x: Array
    y: Array
    shares: Array
    record: Record | None = None
    winds: Array | None = None
    notes: tuple[str, ...] = ()


def _with_winds(site: Formulas, bins: WindBins) -> Everyday:
    """By Gauss's rule in the wind's score, on steps that end where the bins do."""
    across, up, inside, mass = normal_nodes(0.3)
    v, w = ((each + 0 * up).take(inside) for each in (across, up))
    parts = []
    for weight, component in zip(site.weights, site.components, strict=True):
        cuts = component.marginal.at().to_score(np.maximum(bins.edges, 1e-9) / bins.hub.factor)
        ends = np.union1d(_WIND_SCORES, np.clip(cuts, _WIND_SCORES[0], _WIND_SCORES[-1]))
        u = (ends[:-1] + np.diff(ends) * _GAUSS).reshape(-1, 1)
        shares = np.tile(np.diff(ends), 2)[:, None] * np.exp(-0.5 * u**2) * mass
        own = np.broadcast_arrays(*component.from_scores(u, v, w), weight * shares / shares.sum())
        parts.append(np.reshape(own, (4, -1)))
    rows = np.hstack(parts)
    winds, y, x, shares = rows[:, (np.abs(rows) < 1e30).all(axis=0)]
    if shares.sum() < 1 - 1e-3 * _NEGLIGIBLE:
        raise InputError("the site's model gives no number in some common sea states")
    return Everyday(x, y, shares, None, winds)


def everyday_sea(site: AnySite, bins: WindBins | None = None) -> Everyday:
    """With `bins`, it has the wind."""
    if record := everyday_record(site):
        x, y, shares = record.x.values.array, record.y.values.array, record.row_weights
        winds, notes = recorded_winds(site, record) if bins else (None, ())
        return Everyday(x, y, shares / shares.sum(), record, winds, notes)
    site.check_validity()
    if bins:
        return _with_winds(site.require_three(), bins)
    states = lattice(site.waves, 0.1, _NEGLIGIBLE)
    return Everyday(states.points[0], states.points[1], states.weights)


def everyday_response(site: AnySite, check: DesignCheck, rao: Rao | None) -> ShortTerm:
    """At a bow bearing it has a sea for each of `HEADINGS`, which `moored_seas` chooses from."""
    if check.is_moored and (error := cannot_moor(site)):
        raise error
    if check.is_moored and rao:
        model: ShortTerm = Linear(site.waves, check, rao, round_the_compass(check, rao))
    else:
        model = short_term(site.waves, check, rao)
    model.hours = site.record.state_hours if site.record and site.tail else site.state_hours
    return model


def moored_seas(coming: Array, bow: float) -> tuple[tuple[Indices, Array], ...]:
    """For each row: the two of `HEADINGS` that its own lies between, and its shares of them."""
    place = heading_of(bow, coming) / HEADING_STEP
    below = place.astype(np.intp)
    return (below % len(HEADINGS), below + 1 - place), ((below + 1) % len(HEADINGS), place - below)
