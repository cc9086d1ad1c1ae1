"""The limits on a piece of work, each with its value in every row of a record."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from core.arrays import Array
from core.design.assumptions import basis
from core.design.everyday import Everyday, everyday_response, everyday_sea, moored_seas
from core.design.history import coming_of
from core.design.response import response_of
from core.design.settings import DesignCheck
from core.design.short_term import InWaves, ShortTerm, only
from core.design.surface_check import formula_of, needs_all_three
from core.design.wave_notes import everyday_notes
from core.errors import InputError
from core.models.interface import AnySite
from core.models.wind import is_wind, series_of
from core.raos.rao import Rao
from core.records.meanings import height_in
from core.records.record import Record, Series
from core.records.spelling.headings import plain_name, split_unit

# A structure that weathervanes must stand the headings within two deviations of its bow.
_USUAL_HEADINGS = np.exp(-2.01)


@dataclass(frozen=True, eq=False)
class Limit:
    """Work goes on while the `values` are `below` it. They are NaN where they are not known."""

    name: str
    unit: str
    below: float
    values: Array
    basis: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()

    @property
    def text(self) -> str:
        return f"{self.name} below {self.below:g} {self.unit}".rstrip()


def limitable(record: Record) -> list[Series]:
    return [each for each in record.series if not each.is_angle]


def _names(site: AnySite, record: Record, series: Series) -> Iterator[str]:
    """A wind goes by no name that has another height in it, nor a period by another kind's."""
    own = [each for each in site.variables if series_of(record, each) is series]
    names = [series.variable.symbol, split_unit(series.column)[0], *(each.symbol for each in own)]
    if site.wave_variables[1] in own:
        names.append(site.known_x.symbol)
    if (wind := site.any_wind) and series_of(record, wind.variable) is series:
        names += ["wind", f"U{wind.height:g}"] if wind.height else ["wind"]
        names = [
            name for name in names if not wind.height or height_in(name) in (None, wind.height)
        ]
    return map(plain_name, names)


def series_named(site: AnySite, record: Record, name: str) -> Series | None:
    offered = limitable(record)
    exact = (each for each in offered if each.variable.symbol == name)
    alike = (each for each in offered if plain_name(name) in _names(site, record, each))
    return next(exact, None) or next(alike, None)


def recorded_limit(site: AnySite, record: Record, name: str, below: float) -> Limit:
    if (series := series_named(site, record, name)) is None:
        has = ", ".join(site.marked(each.variable).short_heading for each in limitable(record))
        raise InputError(
            f"the record has no {name[:40]!r} to set a limit on, only {has}; import it with that "
            "column",
            "below",
        )
    variable, wind = series.variable, site.any_wind
    if wind and is_wind(variable) and series_of(record, wind.variable) is series:
        name = "wind" + f" {wind.where}" * bool(wind.height)
        return Limit(name, variable.unit, below, series.values.array, (wind.text,), wind.notes)
    return Limit(variable.symbol, variable.unit, below, series.values.array)


def _medians(site: AnySite, model: ShortTerm, sea: Everyday, rows: slice = slice(None)) -> Array:
    laws, check, shares = model.at(sea.x[rows], sea.y[rows]), model.check, model.seas.shares
    if check.is_moored:
        parts = moored_seas(coming_of(site, True).angles[rows], check.bow or 0)
        return np.sqrt(sum(part * laws(own[None])[0].quantile(0.5) ** 2 for own, part in parts))
    rarest = _USUAL_HEADINGS * shares.max() if check.headings_by == "weathervane" else 0
    found = np.full(len(sea.y[rows]), -np.inf)
    for each in np.flatnonzero(shares > rarest).tolist():
        np.maximum(found, laws(only(each))[0].quantile(0.5), out=found)
    return found


def response_limit(site: AnySite, check: DesignCheck, rao: Rao | None, below: float) -> Limit:
    """In the rows of the site's `wave_rows`."""
    sea, waves, notes = everyday_sea(site), site.waves, list[str]()
    assert sea.record
    is_known = np.ones(len(sea.y), bool)
    said = [f"Where it is limited, {check.name} is as its check gives it in each sea state."]
    if needs_all_three(site, check):
        found = (series_of(sea.record, each) for each in site.variables[::-1])
        columns = [each.values.array for each in found if each]
        is_known &= np.isfinite(columns).all(axis=0)
        values = np.where(is_known, formula_of(site, check)(*columns), np.nan)
    elif not check.varies:
        values = response_of(waves, check)(sea.x, sea.y)
    else:
        model = everyday_response(site, check, rao)
        values = _medians(waves, model, sea)
        worst = ", at the worst of its headings" if model.seas.shares[1:].any() else ""
        worst += " within two deviations of the bow" * bool(worst and check.weathervane)
        said = [
            f"The limit on {check.name} is for the median of its largest value in {model.hours:g} h"
            f"{'' if check.is_moored else worst}.",
            *basis(waves, check, rao, everyday=True),
        ]
        if isinstance(model, InWaves):
            notes += everyday_notes(
                waves, model, sea, lambda own, rows: _medians(waves, own, sea, rows), check.name
            )
    if not np.isfinite(values[is_known]).all():
        raise InputError(f"the formula of {check.name} gives no number in some of the sea states")
    if check.source == "table" and (table := check.table):
        outside = (sea.y > table.y[-1]) | (sea.x < table.x[0]) | (sea.x > table.x[-1])
        if (share := sea.shares[outside & (values < below)].sum()) > 0.01:
            notes.append(
                f"{share:.0%} of the time is workable only by the edge of the table of "
                f"{check.name}, as those sea states lie beyond it. Extend the table."
            )
    return Limit(check.name, check.unit, below, values, tuple(said), tuple(notes))
