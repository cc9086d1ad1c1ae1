"""Which of an RAO's headings make up a sea from a given direction, and how often each sea comes."""

from collections.abc import Collection
from dataclasses import dataclass

import numpy as np

from core.arrays import Array
from core.errors import InputError
from core.raos.rao import Rao

# Nothing is interpolated across more degrees than this.
WIDEST_GAP = 90.0
_COARSE_GAP = 30.0
_SAME = 1e-3


@dataclass(frozen=True, eq=False)
class Seas:
    """For each main heading: its share of the time, and a row of `mixing`, which has the share of
    the waves' variance that meets each of the RAO's headings.
    """

    headings: tuple[float | None, ...]
    shares: Array
    mixing: Array
    notes: tuple[str, ...] = ()


class _Compass:
    """The RAO's headings, mirrored if they run from 0° to 180° on one side only."""

    def __init__(self, rao: Rao) -> None:
        own = np.array(rao.headings)
        sides = np.sign(180 - own[(own != 0) & (own != 180)])
        half = {0, 180} <= set(rao.headings) and len(set(sides)) == 1
        every = np.r_[own, (360 - own) % 360] if half else own
        self.angles, first = np.unique(every, return_index=True)
        self.rows, self.mirrored = first % len(own), first >= len(own)
        self.gaps = np.diff(self.angles, append=self.angles[0] + 360)
        self.arcs = (self.gaps + np.roll(self.gaps, 1)) / 2
        self.is_whole = self.gaps.max() <= WIDEST_GAP

    def _between(self, directions: Array, weights: Array) -> Array | None:
        """Linear in the heading. None if a direction is not covered."""
        shifted = (directions + _SAME) % 360
        before = np.searchsorted(self.angles, shifted, "right") - 1
        past = (shifted - self.angles[before]) % 360 - _SAME
        along = np.where(past > _SAME, past / self.gaps[before], 0)
        if np.any((along > 0) & (self.gaps[before] > WIDEST_GAP)):
            return None
        shares = np.zeros(len(self.angles))
        np.add.at(shares, before, weights * (1 - along))
        np.add.at(shares, (before + 1) % len(shares), weights * along)
        return shares / shares.sum()

    def widest_gap(self, used: Array) -> float:
        return float(self.gaps[(used > 0) & (np.roll(used, -1) > 0)].max(initial=0))

    def resolves(self, spreading: float, used: Array) -> bool:
        """Whether the headings in use are at most 1.6 of the spreading's deviations apart."""
        return bool(self.widest_gap(used) <= np.degrees(1.6 / np.sqrt(spreading + 2)))

    def shares(self, heading: float, spreading: float | None) -> Array | None:
        if spreading is None:
            if (same := self.angles == heading).any():
                return same.astype(float)
            return self._between(np.array([heading]), np.ones(1))
        offsets = np.linspace(-89.875, 89.875, 720)
        shares = self._between(heading + offsets, np.cos(np.radians(offsets)) ** spreading)
        if shares is None or not self.resolves(spreading, shares):
            return shares
        # The trapezoid rule on the RAO's own headings is then better than interpolating them.
        cosines = np.maximum(np.cos(np.radians(self.angles - heading)), 0)
        shares = cosines**spreading * self.arcs * (cosines > 1e-9)
        return shares / shares.sum()


def headings_text(rao: Rao) -> str:
    if len(rao.headings) > 8:
        return f"{len(rao.headings)} headings from {rao.headings[0]:g}° to {rao.headings[-1]:g}°"
    return ", ".join(f"{each:g}°" for each in rao.headings)


def _notes(
    compass: _Compass, stated: Collection[float], used: Array, spreading: float | None
) -> tuple[str, ...]:
    """Without `stated` headings, the waves come from any between the RAO's."""
    notes = []
    if used[compass.mirrored].any():
        notes.append(
            "The RAO has headings on one side only, and is mirrored to the other. That holds for a "
            "symmetric hull, and a response on its centre line."
        )
    apart = np.abs((compass.angles - np.array([*stated])[:, None] + 180) % 360 - 180).min(axis=1)
    off = [heading for heading, gap in zip(stated, apart, strict=True) if gap > _SAME]
    if spreading is None and off:
        notes.append(f"The RAO has no heading {off[0]:g}°; it is interpolated from its neighbours.")
    if spreading is None and not stated and (gap := compass.widest_gap(used)) > _COARSE_GAP:
        notes.append(f"The RAO's headings are up to {gap:g}° apart, and are interpolated.")
    if spreading is not None and not compass.resolves(spreading, used):
        notes.append("The RAO's headings are far apart for this spreading, and are interpolated.")
    return tuple(notes)


def about_the_bow(deviation: float) -> tuple[tuple[float, float], ...]:
    """Headings and their weights, normal about head seas."""
    offsets = np.arange(-6 * deviation, 6.001 * deviation or 1, min(deviation / 2, 5) or 1)
    weights = np.exp(-0.5 * (offsets / (deviation or 1)) ** 2)
    return tuple(zip((180 + offsets).round(6).tolist(), weights.tolist(), strict=True))


def covers_all_directions(rao: Rao) -> bool:
    return len(rao.headings) > 1 and _Compass(rao).is_whole


def seas_for(
    rao: Rao,
    heading: float | None,
    weights: tuple[tuple[float, float], ...],
    spreading: float | None,
    every: bool = False,
    any_between: bool = False,
) -> Seas:
    """One heading, or else those with `weights`, or else all alike.

    With `every`, the RAO's other headings are there too, with no share of the time. With
    `any_between`, the weights stand for a continuous spread of headings.
    """
    if spreading is not None and len(rao.headings) < 2:
        raise InputError("spreading needs an RAO with several headings", "spreading")
    if not rao.headings:
        idle = "The RAO states no heading, so it is used as it is for any."
        is_stated = heading is not None or bool(weights)
        return Seas((None,), np.ones(1), np.ones((1, 1)), (idle,) * is_stated)
    compass = _Compass(rao)
    wanted: dict[float, float] = {}
    for angle, weight in weights if heading is None else ((heading, 1.0),):
        if weight > 0:
            wanted[angle % 360] = wanted.get(angle % 360, 0) + weight
    if not wanted:
        if not compass.is_whole and len(rao.headings) > 1:
            raise InputError(
                f"the RAO has only {headings_text(rao)}, not all directions; choose a heading, or "
                "give the headings' weights",
                "heading_degrees",
            )
        wanted = dict(zip(compass.angles.tolist(), compass.arcs.tolist(), strict=True))
    found = {}
    for angle in sorted({*wanted, *(compass.angles.tolist() if every else ())}):
        if (shares := compass.shares(angle, spreading)) is not None:
            found[angle] = shares
        elif angle in wanted:
            spread = " and 90° to either side, for the spreading" if spreading else ""
            raise InputError(
                f"the RAO has only {headings_text(rao)}, which does not cover {angle:g}°{spread}",
                "heading_degrees",
            )
    times = np.array([wanted.get(angle, 0.0) for angle in found])
    mixing = np.array(list(found.values())) @ np.eye(len(rao.headings))[compass.rows]
    if (mixing @ rao.grid.max(axis=1))[times > 0].max() < 1e-6 * rao.grid.max():
        raise InputError(
            f"the RAO of {rao.name} is zero at {next(iter(wanted)):g}°; choose another heading",
            "heading_degrees",
        )
    used = times @ np.array(list(found.values()))
    notes = _notes(compass, () if any_between else wanted, used, spreading)
    return Seas(tuple(found), times / times.sum(), mixing, notes)
