"""A few sea states that do the fatigue damage of all: one for each wind bin and misalignment."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from core.arrays import Array, Indices
from core.basis.wind_and_waves import MISALIGNMENT, Misalignment, misalignment_of
from core.design.everyday import Everyday, WindBins, everyday_sea, extent_notes
from core.design.fatigue import Stress
from core.design.settings import DesignCheck
from core.design.sn_curve import Fatigue
from core.design.turbine import Hub, TurbineSettings, hub_notes
from core.frozen import replace
from core.models.interface import AnySite
from core.models.spectra import spectrum_text
from core.notes import GRAVE, SERIOUS, Explained, Note
from core.progress import Progress, silent
from core.raos.rao import Rao
from core.response.periods import convert, period_notes, waves_of
from core.roots import solve_increasing
from core.tables import Table, without_empty_columns
from core.variables import HOURS_PER_YEAR

_USUAL_SLOPES = (3.0, 4.0, 5.0)
# A lumped height stays within this factor of that by the slope alone.
_REACH = 5.0
# In per cent of the full damage.
_KEPT, _KEPT_OF_OTHERS, _RARE_SHARE = 99, 80, 1e-9
Response = tuple[DesignCheck, Rao | None, Fatigue]


@dataclass(frozen=True)
class Lump:
    """`height` and `period` are in the site's terms, and `wind` is at the hub. The `misalignment`
    is clockwise. One that keeps the damage of a response does so at the waves' `heading`.
    """

    height: float
    period: float
    wind: float
    hours: float
    misalignment: float | None = None
    heading: float | None = None


@dataclass(frozen=True, eq=False)
class Lumped(Explained):
    """`kept` sets their damage beside that of all sea states. Their `hours` add up to a year.

    They keep the damage of a `response`, which is named, only in seas with its `spreading`.
    """

    states: tuple[Lump, ...]
    hub: Hub
    table: Table
    kept: Table
    response: str | None
    spreading: float | None


class _Cells:
    """The sea states, in the groups that have any. `numbers` are each group's as it was given."""

    def __init__(self, site: AnySite, sea: Everyday, groups: Indices) -> None:
        self.site, self.sea = site, sea
        is_used = np.bincount(groups, sea.shares) > _RARE_SHARE
        self.numbers = np.flatnonzero(is_used)
        # A group that is too rare to list joins the one before it.
        self.of = np.maximum(np.cumsum(is_used) - 1, 0)[groups]
        self.shares, self.y = np.bincount(self.of, sea.shares), np.maximum(sea.y, 1e-6)
        self.tz = self.converted(self.y, sea.x, waves_of(site)[1], "Tz")

    def converted(self, y: Array, x: Array, kind: str, wanted: str) -> Array:
        site = self.site
        heights = y * waves_of(site)[0]
        return convert(heights, np.maximum(x, 0.3), kind, wanted, *site.one_peak)

    def mean(self, values: Array) -> Array:
        return np.bincount(self.of, values * self.sea.shares) / self.shares

    def by_slope(self, slope: float) -> tuple[Array, Array]:
        """x and y that keep the means of Hs^m and of Hs^m / Tz."""
        powers = self.y**slope
        y, tz = self.mean(powers) ** (1 / slope), self.mean(powers) / self.mean(powers / self.tz)
        return self.converted(y, tz, "Tz", waves_of(self.site)[1]), y

    def of_slope(self, slope: float, x: Array, y: Array) -> float:
        return float(self.shares @ (y**slope / self.converted(y, x, waves_of(self.site)[1], "Tz")))


def _by_response(
    cells: _Cells, stress: Stress, simulated: Stress, start: Array
) -> tuple[Array, Array, Indices, float]:
    """x, y and the sea of each cell, and the full damage. The sea is the one that does the most."""
    sea, count = cells.sea, len(stress.model.seas.shares)
    each, by_sea = np.full(len(sea.y), 1e-300), np.zeros(len(start) * count)
    for seas, part in stress.by_sea(sea.x, sea.y):
        each += part
        by_sea += np.bincount(cells.of * count + seas, part * sea.shares, len(by_sea))
    seas, full = by_sea.reshape(-1, count).argmax(axis=1), cells.mean(each)
    x = cells.mean(each * sea.x) / full

    def excess(logs: Array, which: Indices) -> Array:
        y = np.exp(logs)
        moments = simulated.model.moments(x[which], y)(seas[None, which])
        return np.log(stress.damage(y, moments) / full[which] + 1e-300)

    y = np.exp(solve_increasing(excess, np.log(start / _REACH), np.log(start * _REACH), 1e-8))
    return x, y, seas, float(cells.shares @ full)


def _by_mean_states(cells: _Cells, stress: Stress, x: Array, y: Array) -> float:
    """The damage if each cell had only this sea state, at the headings that the waves do have."""
    if stress.model.check.is_moored:
        return float(cells.sea.shares @ stress.in_all(x[cells.of], y[cells.of]))
    return float(cells.shares @ stress.in_all(x, y))


def _notes(name: str, cells: _Cells, y: Array, kept: float) -> Iterator[str]:
    highest = np.zeros(len(y))
    np.maximum.at(highest, cells.of, cells.y)
    if beyond := np.count_nonzero(y > 1.2 * highest):
        yield (
            f"Lumped sea states that are far higher than any that they stand for: {beyond}. The "
            f"{name} is weak at their period. Take them for that response alone."
        )
    if kept < _KEPT:
        yield f"The lumped sea states keep only {kept:.0f}% of the damage."


def lumped(
    site: AnySite,
    turbine: TurbineSettings,
    sectors: int | None,
    slope: float,
    response: Response | None = None,
    progress: Progress = silent,
) -> Lumped:
    """In so many classes of misalignment, if the record has it. They keep the damage of the
    `response`; or without one, that of any stress in proportion to Hs, by an S-N curve's `slope`.
    """
    bins = WindBins.at(site, turbine)
    sea = everyday_sea(site, bins)
    assert sea.winds is not None
    turned = misalignment_of(site, sea.record) if sectors else Misalignment(None, ())
    turns, groups = [None], bins.of(sea.winds)
    if sectors and turned.angles is not None:
        middles, classes = turned.classes(sectors)
        turns, groups = middles.tolist(), groups * sectors + classes
    cells = _Cells(site.waves, sea, groups)
    (x, y), means = cells.by_slope(slope), (cells.mean(sea.x), cells.mean(cells.y))
    headings: list[float | None] = [None] * len(y)
    notes = [*sea.notes, *turned.notes, *hub_notes(site, turbine, bins.hub)]
    notes += [*period_notes(site.waves), *(extent_notes(sea.record) if sea.record else ())]
    height, period = site.wave_variables[0], site.known_x
    how = f"Each keeps the means of Hs^{slope:g} and of Hs^{slope:g} / Tz, for that S-N slope."
    what, said, spreading = f"at the slope {slope:g}", tuple[str, ...](), None
    rows: list[tuple[str, float, float, float]] = []
    progress(0.3)
    if response:
        stress, name = Stress.at(site, *response), response[0].name
        what, said = f"by {name}", stress.basis
        # The load cases have the site's spectrum, so it is with that that they must do the damage.
        check = replace(response[0], spectrum=site.one_peak[0], gamma=site.gamma)
        simulated, spreading = Stress.at(site, check, *response[1:]), check.spreading
        x, y, seas, full = _by_response(cells, stress, simulated, y)
        headings = [stress.model.seas.headings[each] for each in seas]
        own = float(cells.shares @ stress.damage(y, simulated.model.moments(x, y)(seas[None])))
        rows.append((f"Damage by {name}", full, own, _by_mean_states(cells, stress, *means)))
        notes += [*stress.notes(sea), *_notes(name, cells, y, 100 * own / full)]
        notes += stress.unit_notes(full, sea) if stress.fatigue.knee else ()
        at = ", at the heading that does the most of it" * (headings[0] is not None)
        how = (
            f"Each has the damage-weighted period, and the height that keeps the damage by {name}"
            f"{at}, with {spectrum_text(*site.one_peak)}. They hold for that response alone."
        )
    for each in sorted({*_USUAL_SLOPES, slope}):
        full = float(sea.shares @ (cells.y**each / cells.tz))
        own, plain = cells.of_slope(each, x, y), cells.of_slope(each, *means)
        rows.append((f"Mean of {height.symbol}^{each:g} / Tz", full, own, plain))
        if response and each == slope and 100 * own / full < _KEPT_OF_OTHERS:
            text = (
                f"These sea states hold for {response[0].name} alone: of a stress in proportion to "
                f"{height.symbol}, they keep only {own / full:.0%} of the damage. Untick the check "
                "to lump by a slope."
            )
            notes.insert(0, Note(text, GRAVE if own < full / 2 else SERIOUS))
    in_bins, in_turns = np.divmod(cells.numbers, len(turns))
    middles = np.r_[np.nan, bins.speeds, np.nan][in_bins]
    winds = np.where(np.isnan(middles), bins.hub.factor * cells.mean(sea.winds), middles)
    numbers = np.array([y, x, winds, HOURS_PER_YEAR * cells.shares]).tolist()
    states = tuple(map(Lump, *numbers, [turns[each] for each in in_turns], headings))
    waves = height.short_heading, period.short_heading
    table = without_empty_columns(
        (bins.heading, "Misalignment (°)", *waves, "Heading (°)", "Hours a year"),
        [(s.wind, s.misalignment, s.height, s.period, s.heading, s.hours) for s in states],
    )
    kept = Table(
        ("Measure", "Full", "Lumped", "Lumped (% of full)", "By mean sea states (% of full)"),
        [(n, full, own, 100 * own / full, 100 * plain / full) for n, full, own, plain in rows],
    )
    outer = "The winds below cut-in and above cut-out have a bin each, at their mean speed."
    basis = (how, bins.hub.text, outer, *[MISALIGNMENT] * (len(turns) > 1), *said)
    words = f"{len(states)} sea states keep the damage {what}"
    parts = (states, bins.hub, table, kept, response[0].name if response else None, spreading)
    return Lumped(*parts, headline=words, basis=basis, notes=tuple(notes))
