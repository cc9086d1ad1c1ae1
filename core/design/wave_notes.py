"""Warnings about a response to waves: where its RAO or its waves fall short of the sea."""

from collections.abc import Callable, Iterator

import numpy as np

from core.arrays import Array
from core.design.courses import takes_courses
from core.design.everyday import Everyday
from core.design.history import coming_of, history_of
from core.design.integration import Integrated, exposure_of
from core.design.short_term import InWaves, Linear, only
from core.errors import InputError
from core.models.depth import depth_notes
from core.models.interface import AnySite, Sample
from core.models.spectra import spectrum_text
from core.notes import GRAVE, Note
from core.response import single_waves
from core.response.histograms import each_alone
from core.response.laws import Peaks
from core.response.long_term import LongTerm
from core.response.moments import masses_beyond
from core.response.periods import converting_spectrum, period_notes

# An RAO's range is too short if it misses this share of the storms' energy, or if holding its end
# values raises a return value by this much.
_MISSED_ENERGY, _MISSED_RESPONSE = 0.05, 0.01
_STORM_SHARE = 1e-3
_LONGER = 4
_RARE_SPREADS = 3
# Scales the waves beyond an RAO, so that they never pass for its strongest sea.
_FAINT = 1e-100
# In the everyday sea, so many rows tell what the RAO's range misses, and so much of it matters.
_TRIED_ROWS, _MISSED_EVERYDAY = 5000, 0.02


def _missed_energy(site: AnySite, extended: Linear, states: Sample) -> float:
    """The share of the waves' variance beyond the RAO's range, in the site's highest seas."""
    falling = np.argsort(-states.points[1])
    share = 0.1 if site.event == "storm" else _STORM_SHARE
    high = falling[: 1 + np.searchsorted(np.cumsum(states.weights[falling]), share)]
    outside = extended.moments(*states.points[:, high])(only(len(extended.rows) - 1))[0, 0]
    return float(np.average(outside, weights=states.weights[high])) / _FAINT


def _extended(site: AnySite, model: Linear, sea: int) -> Linear:
    """Its seas are a few of the model's; the same with the RAO held at its end values; and the
    waves beyond its range. The few are the one that governs, and those where the RAO ends highest.
    """
    seas, beyond = model.seas, masses_beyond(model.rao)
    ends = seas.mixing @ model.rao.grid[:, [0, -1]] ** 2 * (seas.shares > 0)[:, None]
    which = sorted({sea, *(int(n) for n in ends.argmax(axis=0) if seas.shares[n])})
    own = model.rows[which]
    rows = [own, own + np.tensordot(ends[which], beyond, 1), _FAINT * beyond.sum(axis=0)[None]]
    return Linear(site, model.check, model.rao, seas, np.concatenate(rows))


def _rises_if_held(extended: Linear, states: Sample, values: Array) -> bool:
    """Whether the lowest or the highest value notably does: quicker to tell than by how much."""
    count = len(extended.rows) - 1
    law = extended.at(*states.points)(np.arange(count)[:, None])
    factors = np.repeat([[1], [1 + _MISSED_RESPONSE]], count // 2, axis=0)
    ends = np.unique([values.min(), values.max()])
    passing = law.exceedance(ends[:, None, None] * factors) @ states.weights
    before, after = passing.reshape(len(ends), 2, -1).max(axis=2).T
    return bool(np.any(after > before))


def _rise_if_held(extended: Linear, states: Sample, targets: Array) -> float:
    count, exposure = len(extended.rows) - 1, exposure_of(extended, states)
    parts = each_alone(exposure, count)
    values = [parts.quantiles(np.full(count, each)) for each in {targets.min(), targets.max()}]
    before, after = np.reshape(values, (-1, 2, count // 2)).max(axis=2).T
    return float(np.max(after / np.maximum(before, 1e-100))) - 1


def _covered(model: Linear, missed: float, seas: str) -> str:
    """The RAO's range in words. It is refused if all the energy of these seas is `missed`."""
    covers = "it covers {:.3g} to {:.3g} rad/s".format(*model.rao.frequencies.array[[0, -1]])
    if missed > 0.99:
        raise InputError(
            f"the RAO stops short of the waves' energy: {covers}, where the site's {seas} have "
            "almost none; check whether its file lists periods, Hz or rad/s",
            "rao",
        )
    return covers


def _range_notes(
    site: AnySite, model: Linear, sea: int, states: Sample, targets: Array, values: Array
) -> Iterator[str]:
    extended = _extended(site, model, sea)
    covers = _covered(model, missed := _missed_energy(site, extended, states), "storms")
    if missed > _MISSED_ENERGY or _rises_if_held(extended, states, values):
        rise = _rise_if_held(extended, states, targets)
        yield (
            f"The RAO stops short of the waves' energy: {covers}, and {missed:.1%} of the energy "
            "in the site's storms lies outside, where the RAO is taken as zero. Holding its end "
            f"values would raise the response by {max(rise, 0):.1%}. The results may be too low; "
            "extend the RAO."
        )


def _depth_notes(model: InWaves, states: Sample, passing: Array, level: float) -> Iterator[str]:
    (x, y), depth = states.points, model.depth
    if depth is None:
        return
    if model.check.source == "crest":
        steepness, ursell = single_waves.nonlinearity(
            model.height(y), model.period(x, y, "Tm"), depth
        )
        beyond = (steepness > single_waves.STEEPEST) | (ursell > single_waves.LARGEST_URSELL)
        if (share := passing[beyond].sum() / passing.sum()) > 0.01:
            yield (
                f"{share:.0%} of the highest crests come from seas that are too steep or too "
                "shallow for Forristall's formula. There the steepness is held at 1/7, and the "
                "Ursell number at 1, so the results are uncertain."
            )
    # A crest is about two thirds of its wave.
    yield from depth_notes(depth, wave=level * (1.5 if model.check.source == "crest" else 1))


def _spread_notes(model: Linear, sea: int) -> Iterator[str]:
    spread, heading = model.check.weathervane, model.seas.headings[sea]
    if spread and heading is not None and (away := abs(heading - 180) / spread) > _RARE_SPREADS:
        yield (
            f"The heading that governs is {away:.1f} standard deviations off the bow, so the "
            "result rests on the tail of the normal distribution. Check that the structure's "
            "headings have such a tail."
        )


def _storm_notes(site: AnySite, model: InWaves, whole: LongTerm, target: Array) -> Iterator[str]:
    assert isinstance(whole.law, Peaks)
    longer = LongTerm(whole.law.lasting(_LONGER), whole.weights)
    rise = float(longer.quantile(target)[0] / whole.quantile(target)[0]) - 1
    history = history_of(site)
    remedy = " Leave the storm length empty to take whole storms from the record."
    yield (
        f"Each storm is taken as its peak sea state, lasting {model.hours:g} h; the rest of the "
        f"storm and the seas between storms are left out. With {_LONGER * model.hours:g} h, the "
        f"response is {rise:.1%} higher.{remedy if history and history.hours else ''}"
    )
    if model.compass:
        yield Note(
            "Only the direction at each storm's peak is used. Waves turn during a storm, so at a "
            "bearing that faces the peaks the results may be far too low.",
            GRAVE,
        )


def _input_notes(site: AnySite, model: InWaves, everyday: bool) -> Iterator[str]:
    if isinstance(model, Linear):
        yield from model.rao.notes + model.seas.notes
        yield from coming_of(site, everyday).notes if model.check.is_moored else ()
    yield from period_notes(site)
    kind = site.period_kind or ""
    if (stand_in := converting_spectrum(kind, model.spectrum)) != model.spectrum:
        yield (
            f"Torsethaugen's spectrum needs Tp, which the site's {kind} does not fix. It is "
            f"converted by {spectrum_text(stand_in, model.gamma)}."
        )


def everyday_notes(
    site: AnySite, model: InWaves, sea: Everyday, find: Callable[[Linear, slice], Array], name: str
) -> Iterator[str]:
    """`find` gives the quantity of this `name` in some of the rows, by a model like this one."""
    if isinstance(model, Linear) and model.check.source == "rao":
        # An odd stride keeps out of step with the hours of the day.
        rows, beyond = slice(None, None, len(sea.y) // _TRIED_ROWS | 1), masses_beyond(model.rao)
        ends, shares = model.seas.mixing @ model.rao.grid[:, [0, -1]] ** 2, sea.shares[rows]
        held, outside = (
            Linear(site, model.check, model.rao, model.seas, each)
            for each in (model.rows + np.tensordot(ends, beyond, 1), beyond.sum(axis=0)[None])
        )
        held.hours = model.hours
        energy = outside.moments(sea.x[rows], sea.y[rows])(only(0))[0, 0]
        missed = float(np.average(energy, weights=shares * sea.y[rows] ** 2 + 1e-300))
        covers = _covered(model, missed, "seas")
        before, after = (float(shares @ find(each, rows)) for each in (model, held))
        rise = after / max(before, 1e-300) - 1
        if rise > _MISSED_EVERYDAY or missed > 2 * _MISSED_ENERGY:
            yield (
                f"The RAO stops short of the waves' energy: {covers}, and {missed:.1%} of the "
                "energy lies outside, where the RAO is taken as zero. Holding its end values would "
                f"raise the {name} by {max(rise, 0):.1%}. It may be too low; extend the RAO."
            )
    yield from _input_notes(site, model, True)


def wave_notes(
    site: AnySite,
    model: InWaves,
    found: Integrated,
    sea: int,
    passing: Array,
    targets: Array,
    values: Array,
) -> Iterator[str]:
    """`passing` has each sea state's part in exceeding the first of the `values`."""
    check = model.check
    if isinstance(model, Linear) and check.source == "rao":
        yield from _range_notes(site, model, sea, found.rough, targets, values)
        yield from _spread_notes(model, sea)
    elif not isinstance(model, Linear):
        yield from _depth_notes(model, found.states, passing, float(values[0]))
    yield from _input_notes(site, model, False)
    if site.event == "storm" and not takes_courses(site, check):
        yield from _storm_notes(site, model, found.whole, targets[:1])
