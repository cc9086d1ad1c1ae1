"""Fatigue damage by Miner's sum, for a narrow-band response in the everyday sea."""

import dataclasses
import re
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from core.arrays import Array, Indices
from core.design.answers import bearing_text
from core.design.assumptions import basis
from core.design.contributions import Contributions, rough_quantiles, shading
from core.design.everyday import (
    Everyday,
    any_bins,
    everyday_response,
    everyday_sea,
    extent_notes,
    moored_seas,
)
from core.design.history import coming_of
from core.design.settings import DesignCheck
from core.design.short_term import Linear, only
from core.design.sn_curve import Fatigue
from core.design.turbine import TurbineSettings
from core.design.wave_notes import everyday_notes
from core.errors import InputError
from core.fitting.bootstrap import block_kind, mean_range
from core.fitting.parts import sectors_of
from core.frozen import replace
from core.models.interface import AnySite
from core.models.recipe import Recipe
from core.notes import MINOR, Explained, Note
from core.progress import Progress, silent
from core.raos.rao import Rao
from core.records.screening.seasons import month_weights
from core.response.directions import HEADINGS, floored_logs
from core.tables import Table
from core.variables import HOURS_PER_YEAR
from core.wording import period_text, rounded

SOURCES = ("rao", "resonator")
_ASSUMPTIONS = (
    "The stress is taken as narrow-band, with one Rayleigh range for each zero crossing, which "
    "errs on the safe side. Damage adds by Miner's sum. It is from the waves alone: there is no "
    "wind load, mean stress or corrosion."
)
_STRESS = re.compile(r"(?i)[kmg]?pa|[km]?n ?/ ?m?m\^?[2²]|[kp]si")
_FEWEST_CYCLES, _LONGEST_LIFE, _UNEVEN = 1e4, 1e6, 0.03
# Sea states are alike within these steps of the logarithms of their period and height.
_ALIKE = 0.03, 0.06


def is_stress(rao: Rao) -> bool:
    return bool(_STRESS.fullmatch(rao.unit))


@dataclass(frozen=True, eq=False)
class Stress:
    """A response, and what turns it into damage."""

    site: AnySite
    model: Linear
    fatigue: Fatigue

    @classmethod
    def at(cls, site: AnySite, check: DesignCheck, rao: Rao | None, fatigue: Fatigue) -> "Stress":
        fatigue.require_a_curve()
        model = everyday_response(site, check, rao)
        assert isinstance(model, Linear)
        if fatigue.factor is None and not is_stress(model.rao):
            unit = f"is in {model.rao.unit}" if model.rao.unit else "has no unit"
            raise InputError(
                f"the response {unit}: give the factor that turns it into the S-N curve's stress",
                "factor",
            )
        return cls(site.waves, model, fatigue)

    @property
    def basis(self) -> tuple[str, ...]:
        check, factor = self.model.check, self.fatigue.factor
        times = f"{factor:.10g} times " if factor else ""
        stress = f"The stress is {times}the {check.heading}. {self.fatigue.curve_text}"
        return _ASSUMPTIONS, stress, *basis(self.site, check, self.model.rao, everyday=True)

    def damage(self, y: Array, moments: Array) -> Array:
        """If a sea state lasted for the whole design life."""
        fatigue, (log_m0, log_m2) = self.fatigue, np.log(moments[:, 0])
        log_scale = np.log(self.model.height(y) * (fatigue.factor or 1) / np.sqrt(2)) + log_m0 / 2
        turns = 3600 * HOURS_PER_YEAR * fatigue.life / (2 * np.pi)
        return turns * np.exp(fatigue.log_damage(log_scale) + (log_m2 - log_m0) / 2)

    def by_sea(
        self, x: Array, y: Array, rows: slice = slice(None), progress: Progress = silent
    ) -> Iterator[tuple[Indices, Array]]:
        """For each of the model's seas, its part of the `damage`. At a bow bearing there is one
        part, in which each of these `rows` of the record has the sea that is nearest to its own.
        """
        model, moments = self.model, self.model.moments(x, y)
        if model.check.is_moored:
            coming = coming_of(self.site, True).angles[rows]
            (below, low), (above, high) = moored_seas(coming, model.check.bow or 0)
            between = moments(below[None]) * low + moments(above[None]) * high
            yield np.where(low < high, above, below), self.damage(y, between)
            return
        for sea in np.flatnonzero(shares := model.seas.shares):
            progress(sea / len(shares))
            yield np.array(sea), shares[sea] * self.damage(y, moments(only(int(sea))))

    def in_all(self, x: Array, y: Array, rows: slice = slice(None)) -> Array:
        return sum((part for _, part in self.by_sea(x, y, rows)), np.zeros(len(y)))

    def by_bearing(self, sea: Everyday) -> Array:
        """Rows of a bow bearing and its damage. Like sea states are merged, which errs by 1%."""
        steps = (floored_logs(v) // step for v, step in zip((sea.x, sea.y), _ALIKE, strict=True))
        across, up = ((each - each.min()).astype(np.intp) for each in steps)
        cells = up * (across.max() + 1) + across
        cells = (np.cumsum(np.bincount(cells, sea.shares) > 0) - 1).clip(0)[cells]
        shares, count = np.bincount(cells, sea.shares), len(HEADINGS)
        x, y = (np.bincount(cells, sea.shares * each) / shares for each in (sea.x, sea.y))
        moments = self.model.moments(x, y)
        done = np.array([self.damage(y, moments(only(each))) for each in range(count)])
        met = sum(
            np.bincount(cells * count + seas, sea.shares * part, len(y) * count)
            for seas, part in moored_seas(coming_of(self.site, True).angles, 0)
        )
        # By [heading, heading with the bow to north]. Turning the bow adds to every heading.
        turned = done @ np.reshape(met, (-1, count))
        return np.c_[HEADINGS, [np.roll(turned, -turn, axis=0).trace() for turn in range(count)]]

    def notes(self, sea: Everyday) -> Iterator[str]:
        def damage(model: Linear, rows: slice) -> Array:
            return dataclasses.replace(self, model=model).in_all(sea.x[rows], sea.y[rows], rows)

        return everyday_notes(self.site, self.model, sea, damage, "damage")

    def unit_notes(self, damage: float, sea: Everyday) -> Iterator[str]:
        """A stress in the wrong unit moves the damage by many powers of ten."""
        period = float(sea.shares @ self.model.period(sea.x, sea.y, "Tz"))
        life = self.fatigue.life / max(damage, 1e-300)
        advice = "Check the factor, and the unit of the S-N curve."
        if 3600 * HOURS_PER_YEAR * life / period < _FEWEST_CYCLES:
            yield f"It fails within {_FEWEST_CYCLES:,.0f} waves, where no S-N curve holds. {advice}"
        elif life > _LONGEST_LIFE:
            yield f"The life is over a million years, so the stress is next to nothing. {advice}"


@dataclass(frozen=True, eq=False)
class Damage(Explained):
    """`damage` is Miner's sum over the design life. `ends` are those of its 95% band, if any.

    A moored structure has the damage `by_bearing`, in rows of a bearing of its bow and that.
    """

    damage: float
    life_years: float
    ends: tuple[float, ...]
    contributions: Contributions | None
    by_direction: Table | None
    by_wind: Table | None
    by_bearing: Array | None


def _divided(heading: str, names: list[str], groups: Indices, times: Array, done: Array) -> Table:
    """The shares of the time and the damages, added up by their named groups."""
    sums = np.array([np.bincount(groups, each, len(names)) for each in (times, done)])
    shares = np.round(100 * sums / np.maximum(sums.sum(axis=1, keepdims=True), 1e-300), 2)
    rows = zip(names, *shares.tolist(), sums[1].tolist(), strict=True)
    headings = (heading, "Of the time (%)", "Of the damage (%)", "Damage")
    return Table(headings, [row for row, time in zip(rows, sums[0], strict=True) if time])


def _record_notes(sea: Everyday, each: Array) -> Iterator[str]:
    if (record := sea.record) is None:
        return
    yield from extent_notes(record)
    if record.times is not None and record.weights is None and not record.part_of:
        even = month_weights(record.times.array) @ each / max(each.sum(), 1e-300) - 1
        if abs(even) > _UNEVEN:
            yield Note(
                f"The record's months are unevenly covered. Weighting them would make the damage "
                f"{abs(even):.0%} {'higher' if even > 0 else 'lower'}.",
                remedy="import",
            )


def _band(
    site: AnySite, sea: Everyday, each: Array, seed: int | None
) -> tuple[tuple[float, ...], list[str], list[str]]:
    """Its ends, what it rests on, and any warning."""
    if sea.record is None or seed is None:
        return (), [], []
    kind = block_kind(sea.record, site.whole.recipe or Recipe())
    try:
        ends = mean_range(sea.record, kind, each, np.random.default_rng(seed))
    except InputError as error:
        return (), [], [Note(f"There is no band: {error}.", MINOR)]
    text = f"The 95% band is from resampled {kind}, seed {seed}; it has no doubt about the curve."
    narrow = f"The band is from resampled {kind}, and may miss how whole years differ."
    return ends, [text], [Note(narrow, MINOR)] * (kind != "years")


def fatigue_damage(
    site: AnySite,
    check: DesignCheck,
    rao: Rao | None,
    fatigue: Fatigue,
    turbine: TurbineSettings,
    sectors: int,
    seed: int | None,
    progress: Progress = silent,
) -> Damage:
    """It is divided by the turbine's wind bins, and at a bow bearing by so many sectors.

    With a `seed` and a record, it has a band.
    """
    stress, (bins, notes) = Stress.at(site, check, rao, fatigue), any_bins(site, turbine)
    sea, seas = everyday_sea(site, bins), stress.model.seas
    each, totals = np.zeros(len(sea.y)), []
    for _, part in stress.by_sea(sea.x, sea.y, progress=progress):
        each += part
        totals.append(part @ sea.shares)
    if not (damage := float((done := each * sea.shares).sum())) < 1e100:
        raise InputError("the damage is beyond any number; check the factor and log K", "factor")
    by_direction = by_wind = by_bearing = None
    if check.is_moored:
        names = [f"{each:.4g}°" for each in np.linspace(0, 360, sectors, endpoint=False)]
        groups, half = (
            sectors_of(coming_of(stress.site, True).angles, sectors),
            f"{180 / sectors:.4g}°",
        )
        by_direction = _divided(f"Waves from (nautical, ±{half})", names, groups, sea.shares, done)
    elif totals[1:]:
        names, used = [f"{each:g}°" for each in seas.headings], np.flatnonzero(seas.shares)
        by_direction = _divided("Heading", names, used, seas.shares[used], np.array(totals))
    if bins and sea.winds is not None:
        by_wind = _divided(bins.heading, bins.labels, bins.of(sea.winds), sea.shares, done)
    middle = float(rough_quantiles(sea.y, done, [0.5])[0])
    ends, of_band, band_notes = _band(site, sea, each, seed)
    if ends and damage <= 1 < ends[1]:
        notes.append("The damage is below 1, but its 95% band is not. Add a margin.")
    notes += [*stress.unit_notes(damage, sea), *stress.notes(sea), *_record_notes(sea, each)]
    amount = ("{} ({} to {})" if ends else "{}").format(*(rounded(n, 3) for n in (damage, *ends)))
    height = f"{site.main_variable.symbol} {middle:.3g} {site.main_variable.unit}"
    share = rounded(100 * sea.shares[sea.y >= middle].sum())
    remarks = [f"Half of it is done above {height}, in {share}% of the time."]
    if check.is_moored:
        by_bearing = stress.by_bearing(sea)
        remarks.append(bearing_text(replace(check, unit=""), by_bearing, damage))
    return Damage(
        damage=damage,
        life_years=fatigue.life / max(damage, 1e-300),
        ends=ends,
        contributions=shading(
            stress.site, sea.x, sea.y, done, None if sea.record else stress.in_all
        ),
        by_direction=by_direction,
        by_wind=by_wind,
        by_bearing=by_bearing,
        headline=f"Fatigue damage by {check.name}: {amount} in {period_text(fatigue.life)}",
        remarks=tuple(remarks),
        basis=(*stress.basis, *([bins.hub.text] if bins else ()), *of_band),
        notes=(*notes, *sea.notes, *band_notes),
    )
