"""The contours C1 to C4 of Jonathan, Ewans and Flynn (2014).

u is the normal score of y, and v that of x given y. With α = p / 2, all four share their highest
y: its marginal return value.
"""

import numpy as np
from scipy import special

from core.arrays import Array
from core.contours.contour import Contour
from core.contours.options import Options
from core.contours.orthant import exact_sides
from core.contours.transformed import circle_image
from core.errors import InputError
from core.geometry import without_repeats
from core.models.circles import reliability_index
from core.models.interface import AnySite, Tail
from core.notes import MINOR, Note
from core.progress import Progress
from core.variables import years_of
from core.wording import period_text


def _levels(spec: Options, lowest: float, probability: float) -> Array:
    return np.linspace(lowest, reliability_index(probability), spec.points // 2 + 1)


def _open_arch(y: Array, left: Array, right: Array, notes: tuple[str, ...] = ()) -> Contour:
    """Up the right side, over the nose where the sides meet, and down the left."""
    right = np.append(right[:-1], (left[-1] + right[-1]) / 2)
    points = np.column_stack([np.append(right, left[-2::-1]), np.append(y, y[-2::-1])])
    return Contour((without_repeats(points),), closed=False, notes=notes)


def _side_scores(u: Array, probability: float) -> Array:
    """The v ≥ 0 with Φ(-u) Φ(-v) = α."""
    return -special.ndtri(np.minimum(probability / 2 / special.ndtr(-u), 0.5))


def _threshold_score(site: Tail, probability: float) -> float:
    share = site.tail_share
    if probability >= share:
        raise InputError(
            f"this contour exists only above the dependence threshold of {site.y.symbol}, so its "
            f"return period must be longer than {period_text(years_of(share, site.state_hours))}",
            "years",
        )
    return reliability_index(share)


def _upper_part(site: Tail, u: Array, v: Array) -> Contour:
    """The part of a contour in normal space that a conditional extremes model covers."""
    (left, right), y = site.from_scores(u, np.array([-v, v]))
    notes = [
        f"Only the part above the dependence threshold ({site.y.short_heading}: {y[0]:.4g}) is "
        "drawn, as the model says nothing below it. C4 covers all storms."
    ]
    count = site.tail_storms
    if (limited := special.ndtr(-v) < 1 / (count + 1)).any():
        notes.append(
            f"Below {y[limited].max():.4g} the sides follow the most extreme of {count} residuals "
            "and can go no further, so the true contour is wider there."
        )
    return _open_arch(y, left, right, tuple(notes))


def c1(site: AnySite, spec: Options, probability: float, progress: Progress) -> Contour:
    """The IFORM circle."""
    radius = reliability_index(probability)
    if not site.tail:
        return Contour((circle_image(site, radius, spec.points),))
    start = np.arcsin(_threshold_score(site.tail, probability) / radius)
    angles = np.linspace(start, np.pi / 2, spec.points // 2 + 1)
    return _upper_part(site.tail, radius * np.sin(angles), radius * np.cos(angles))


def c2(site: AnySite, spec: Options, probability: float, progress: Progress) -> Contour:
    """Φ(-|u|) Φ(-|v|) = α. In its upper half it is C3."""
    if site.tail:
        return c3(site, spec, probability, progress)
    # Four arcs from corner to corner, starting at the top.
    arcs = np.array_split(np.arange(spec.points), 4)
    turn = np.concatenate([k + np.arange(len(arc)) / len(arc) for k, arc in enumerate(arcs)])
    share = np.abs(turn % 2 - 1)
    u, v = -special.ndtri((2 * probability) ** np.array([share, 1 - share]) / 2)
    u, v = np.where(np.abs(turn - 2) < 1, -u, u), np.where(turn < 2, -v, v)
    return Contour((np.column_stack(site.from_scores(u, v)),))


def c3(site: AnySite, spec: Options, probability: float, progress: Progress) -> Contour:
    """Φ(-u) Φ(-|v|) = α, open at low y."""
    if site.tail:
        u = _levels(spec, _threshold_score(site.tail, probability), probability)
        return _upper_part(site.tail, u, _side_scores(u, probability))
    u = _levels(spec, -reliability_index(probability), probability)
    v = _side_scores(u, probability)
    (left, right), y = site.from_scores(u, np.array([-v, v]))
    return _open_arch(y, left, right)


def c4(site: AnySite, spec: Options, probability: float, progress: Progress) -> Contour:
    """P(Y > y, X > x) = α on the right and P(Y > y, X ≤ x) = α on the left, open at low y."""
    if site.formulas:
        u = _levels(spec, -reliability_index(probability), probability)
        return _open_arch(*exact_sides(site.formulas, u, probability, progress))
    assert site.tail
    storms = len(site.tail.peak_points)
    u = _levels(spec, -reliability_index(1 / (storms + 1)), probability)
    notes: tuple[str, ...] = ()
    if probability * storms < 2:
        text = (
            f"On the side of low {site.x.symbol} the contour follows the most extreme storms seen: "
            "only upper tails are extrapolated."
        )
        notes = (Note(text, MINOR),)
    return _open_arch(*site.tail.orthant_sides(u, probability), notes)
