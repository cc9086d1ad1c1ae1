"""Warnings about a response that comes from a wave spectrum."""

from collections.abc import Iterator

import numpy as np

from core.arrays import Array, Packed
from core.design.short_term import InWaves, Linear
from core.design.solution import Variability
from core.errors import InputError
from core.models.interface import AnySite, Sample
from core.models.spectra import spectrum_text
from core.raos.rao import Rao
from core.response import single_waves
from core.response.headings import Seas, seas_for
from core.response.laws import Peaks
from core.response.long_term import LongTerm
from core.response.periods import converting_spectrum, period_notes

# An RAO's range is too short if it misses this share of the storms' energy, or if holding its end
# values raises a return value by this much.
_MISSED_ENERGY, _MISSED_RESPONSE = 0.05, 0.01
_STORM_SHARE = 1e-3
_BREAKING_INDEX = 0.78
_LONGER = 4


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
    (x, y), depth = states.points, model.check.depth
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
    if level * (1.5 if model.check.source == "crest" else 1) > _BREAKING_INDEX * depth:
        yield (
            f"Waves so high break in {depth:g} m of water. Breaking is left out, so the results "
            "are likely too high."
        )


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
