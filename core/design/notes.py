"""Warnings about a response: where its table, its RAO or its waves fall short of the sea."""

from collections.abc import Iterator

import numpy as np
from scipy import special

from core.arrays import Array, Mask, Packed
from core.design.lines import SCORES
from core.design.quadrature import WeightedStates
from core.design.response import Interpolated
from core.design.settings import ResponseTable
from core.design.short_term import InWaves, Linear
from core.design.solution import Variability
from core.errors import InputError
from core.models.depth import depth_notes
from core.models.interface import AnySite, Formulas, Sample
from core.models.spectra import spectrum_text
from core.probability.quadrature import normal_mass
from core.raos.rao import Rao
from core.response import single_waves
from core.response.headings import Seas, seas_for
from core.response.laws import Peaks
from core.response.long_term import LongTerm
from core.response.periods import converting_spectrum, period_notes
from core.variables import Variable

# Sea states outside the table matter from this share of the probability in question.
_SHARE_THAT_MATTERS = 0.01
# An RAO's range is too short if it misses this share of the storms' energy, or if holding its end
# values raises a return value by this much.
_MISSED_ENERGY, _MISSED_RESPONSE = 0.05, 0.01
_STORM_SHARE = 1e-3
_LONGER = 4


def _beyond_rows(table: ResponseTable, y: Array) -> tuple[Array, Array, Mask]:
    """For each y: the first and last x with values in both neighbouring rows, and whether the
    table reaches that y.
    """
    filled = ~np.isnan(table.grid)
    both = filled[:-1] & filled[1:]
    first = np.where(both, table.x, np.inf).min(axis=1)
    last = np.where(both, table.x, -np.inf).max(axis=1)
    row = np.clip(np.searchsorted(table.y, y) - 1, 0, len(first) - 1)
    return first[row], np.maximum(last, first)[row], (y >= table.y[0]) & (y <= table.y[-1])


def _sides_of_model(site: Formulas, table: ResponseTable) -> Array:
    sides = np.zeros(4)
    for weight, component in zip(site.weights, site.components, strict=True):
        marginal = component.marginal.at()
        rows = np.clip(marginal.to_score(np.array(table.y)), SCORES[0], SCORES[-1])
        ends = np.union1d(rows, np.linspace(rows[0], rows[-1], 2000))
        y, mass = marginal.from_score((ends[:-1] + ends[1:]) / 2), normal_mass(ends[:-1], ends[1:])
        first, last, _ = _beyond_rows(table, y)
        given = component.conditional.at(y)
        below, above = special.ndtr([rows[0], -rows[-1]])
        left, right = mass @ given.cdf(first), mass @ given.survival(last)
        sides += weight * np.array([below, above, left, right])
    return sides


def _sides_of_sample(cloud: WeightedStates, table: ResponseTable) -> Array:
    first, last, level = _beyond_rows(table, cloud.y)
    masks = [cloud.y < table.y[0], cloud.y > table.y[-1], cloud.x < first, cloud.x > last]
    return np.array([*masks[:2], masks[2] & level, masks[3] & level]) @ cloud.weights


def _edge(variable: Variable, side: str, value: float, ragged: bool = False) -> str:
    place = "the filled cells" if ragged else f"{value:g} {variable.unit}".rstrip()
    return f"{variable.symbol} {side} {place}"


def coverage_notes(
    site: AnySite, table: ResponseTable, cloud: WeightedStates, probability: float, level: float
) -> tuple[str, ...]:
    """`probability` and `level` are the smallest probability and response that are asked about."""
    sides = (
        _sides_of_model(site.formulas, table) if site.formulas else _sides_of_sample(cloud, table)
    )
    filled = ~np.isnan(table.grid)
    names = (
        _edge(site.y, "below", table.y[0]),
        _edge(site.y, "above", table.y[-1]),
        _edge(site.x, "below", table.x[0], not filled[:, 0].all()),
        _edge(site.x, "above", table.x[-1], not filled[:, -1].all()),
    )
    matters = sides > _SHARE_THAT_MATTERS * probability
    # Calmer seas than the first row are harmless if that row is far from the levels in question.
    first_row = Interpolated(table)(np.array(table.x), np.array(table.y[0]))
    matters[0] &= first_row.max() > level - abs(level) / 2
    notes = []
    if matters.any():
        missed = "; ".join(
            f"{name} has probability {side:.2g}"
            for name, side, counts in zip(names, sides, matters, strict=True)
            if counts
        )
        notes.append(
            f"The table does not cover the sea states that matter at a probability of "
            f"{probability:.2g}: {missed}. There the response is held at the table's edge, so the "
            "results may be unsafe. Extend the table."
        )
    after_first = np.maximum.accumulate(filled, axis=1)
    before_last = np.maximum.accumulate(filled[:, ::-1], axis=1)[:, ::-1]
    if gaps := int((after_first & before_last & ~filled).sum()):
        notes.append(
            f"Empty cells inside the table ({gaps}) are interpolated along {site.x.symbol}; a peak "
            "there would be missed."
        )
    return tuple(notes)


def _missed_energy(site: AnySite, model: Linear, states: Sample) -> float:
    """The share of the waves' variance outside the RAO's range, in the site's highest seas."""
    falling = np.argsort(-states.points[1])
    share = 0.1 if site.event == "storm" else _STORM_SHARE
    high = falling[: 1 + np.searchsorted(np.cumsum(states.weights[falling]), share)]
    ends = Packed(model.rao.frequencies.array[[0, -1]])
    flat = Rao(name="waves", frequencies=ends, amplitudes=Packed([1, 1]))
    x, y = states.points[:, high]
    inside, _ = next(
        Linear(site, model.check, flat, seas_for(flat, None, (), None)).moments(x, y, [0])
    )
    return 1 - float(np.average(inside, weights=states.weights[high]))


def _rise_if_held(
    site: AnySite, model: Linear, found: Variability, states: Sample, targets: Array
) -> float:
    """At the heading that counts most, and at the one where the RAO ends highest."""
    seas, level = model.seas, found.whole.quantile(targets[:1])
    worst = max(model.used, key=lambda n: seas.shares[n] * found.parts[n].exceedance(level)[0])
    ends = seas.mixing @ model.rao.grid[:, [0, -1]] ** 2 * (seas.shares > 0)[:, None]
    which = sorted({worst, *(int(n) for n in ends.argmax(axis=0) if seas.shares[n])})
    few = Seas((None,) * len(which), np.ones(len(which)), seas.mixing[which])
    x, y = states.points
    held = Linear(site, model.check, model.rao, few, held=True).laws(x, y, list(range(len(which))))
    before, after = (
        np.max([LongTerm(*law.merged(states.weights)).quantile(targets) for law in laws], axis=0)
        for laws in (model.laws(x, y, which), held)
    )
    return float(np.max(after / np.maximum(before, 1e-100))) - 1


def _range_notes(
    site: AnySite, model: Linear, found: Variability, states: Sample, targets: Array
) -> Iterator[str]:
    low, high = model.rao.frequencies.array[[0, -1]]
    covers = f"it covers {low:.3g} to {high:.3g} rad/s"
    missed = _missed_energy(site, model, states)
    if missed > 0.99:
        raise InputError(
            f"the RAO stops short of the waves' energy: {covers}, where the site's storms have "
            "almost none; check whether its file lists periods, Hz or rad/s",
            "rao",
        )
    rise = _rise_if_held(site, model, found, states, targets)
    if missed > _MISSED_ENERGY or rise > _MISSED_RESPONSE:
        yield (
            f"The RAO stops short of the waves' energy: {covers}, and {missed:.1%} of the energy "
            "in the site's storms lies outside, where the RAO is taken as zero. Holding its end "
            f"values would raise the response by {max(rise, 0):.1%}. The results may be too low; "
            "extend the RAO."
        )


def _depth_notes(model: InWaves, states: Sample, level: float, target: float) -> Iterator[str]:
    (x, y), depth = states.points, model.depth
    if depth is None:
        return
    shares = states.weights * model.exceedance(x, y, level) / target
    if model.check.source == "crest":
        steepness, ursell = single_waves.nonlinearity(
            model.height(y), model.period(x, y, "Tm"), depth
        )
        beyond = (steepness > single_waves.STEEPEST) | (ursell > single_waves.LARGEST_URSELL)
        if (share := shares[beyond].sum() / shares.sum()) > 0.01:
            yield (
                f"{share:.0%} of the highest crests come from seas that are too steep or too "
                "shallow for Forristall's formula. There the steepness is held at 1/7, and the "
                "Ursell number at 1, so the results are uncertain."
            )
    # A crest is about two thirds of its wave.
    yield from depth_notes(depth, wave=level * (1.5 if model.check.source == "crest" else 1))


def wave_notes(
    site: AnySite, model: InWaves, found: Variability, states: Sample, targets: Array
) -> Iterator[str]:
    check, kind = model.check, site.period_kind or ""
    level = float(found.whole.quantile(targets[:1])[0])
    if isinstance(model, Linear) and check.source == "rao":
        yield from _range_notes(site, model, found, states, targets)
        yield from model.rao.notes + model.seas.notes
    elif not isinstance(model, Linear):
        yield from _depth_notes(model, states, level, float(targets[0]))
    yield from period_notes(site)
    if (stand_in := converting_spectrum(kind, model.spectrum)) != model.spectrum:
        yield (
            f"Torsethaugen's spectrum needs Tp, which the site's {kind} does not fix. It is "
            f"converted by {spectrum_text(stand_in, model.gamma)}."
        )
    if site.event == "storm" and isinstance(law := found.whole.law, Peaks):
        longer = LongTerm(law.lasting(_LONGER), found.whole.weights).quantile(targets[:1])[0]
        yield (
            f"Each storm is taken as its peak sea state, lasting {check.storm_hours:g} h; the rest "
            "of the storm and the seas between storms are left out. With "
            f"{_LONGER * check.storm_hours:g} h, the response is {longer / level - 1:.1%} higher."
        )
