"""The probabilities of half-spaces by Monte Carlo: the independent check of the integration.

Importance sampling draws outside a sphere in normal space. That is right only for planes that miss
the sphere's image, so the sphere shrinks until they all do.
"""

import numpy as np
from scipy import special

from core.arrays import Array
from core.errors import InputError
from core.models.interface import Formulas
from core.models.sampling import FEW_POINTS, first_radii
from core.notes import GRAVE, Note
from core.progress import Progress, silent
from core.surfaces.integration import Planes
from core.surfaces.sphere import Frame, beyond, even_directions, image, support, unit

_POINTS_WANTED = 5000
_AUTOMATIC_SAMPLES = (50_000, 1_000_000)
_CHUNK = 250_000
_FEWEST_POINTS = 10
_SHRINK = 0.25


def _lengths(rng: np.random.Generator, radius: float, count: int) -> Array:
    """Of normal vectors that are longer than the radius."""
    table = np.linspace(radius, radius + 8, 8000)
    depths = -np.log(special.chdtrc(3, table**2))
    return np.interp(depths[0] + rng.standard_exponential(count), depths, table)


class Simulator:
    """Like `Integrator`. `noise` is the relative standard error at the target probability."""

    def __init__(
        self,
        site: Formulas,
        frame: Frame,
        probability: float,
        sampling: str,
        samples: int | None,
        seed: int,
        progress: Progress = silent,
    ) -> None:
        self._site, self._frame, self._probability = site, frame, probability
        self._samples, self._seed = samples, seed
        self._draw(np.array(first_radii(site, probability)) * (sampling == "importance"), progress)

    def _draw(self, radii: Array, progress: Progress) -> None:
        site, rng = self._site, np.random.default_rng(self._seed)
        shares = np.array(site.weights) * beyond(radii)
        wanted = _POINTS_WANTED * shares.sum() / self._probability
        count = self._samples or int(np.clip(wanted, *_AUTOMATIC_SAMPLES))
        self._radii, self._each = radii, shares.sum() / count
        expected = self._probability / self._each
        text = f"nly {expected:.3g} of the {count:,} samples lie beyond each plane"
        if expected < _FEWEST_POINTS:
            raise InputError(
                f"o{text}; use more, importance sampling or the exact solver", "samples"
            )
        self.noise = float(expected**-0.5)
        self.notes: tuple[str, ...] = (
            (Note(f"O{text}. Use more samples.", GRAVE),) if expected < FEW_POINTS else ()
        )
        self._points, filled = np.empty((3, count)), 0
        inner = [np.empty((0, 3))]
        counts = rng.multinomial(count, shares / shares.sum())
        for part, radius, own in zip(site.components, radii, counts, strict=True):
            for done in range(0, own, _CHUNK):
                progress(0)
                size = min(_CHUNK, own - done)
                scores = unit(rng.standard_normal((size, 3))) * _lengths(rng, radius, size)[:, None]
                self._points[:, filled : filled + size] = self._frame.inward(image(part, scores)).T
                filled += size
            inner += [self._frame.inward(image(part, radius * even_directions(4000)))] * bool(
                radius
            )
        self._inner = np.vstack(inner)

    def _misses(self, normals: Array, offsets: Array, progress: Progress) -> bool:
        """If not, it draws again, outside smaller spheres."""
        if not len(self._inner) or np.all(support(self._inner, normals) <= offsets):
            return True
        self._draw(np.maximum(self._radii - _SHRINK, 0), progress)
        return False

    def exceedance(self, normals: Array, offsets: Array, progress: Progress) -> Array:
        while not self._misses(normals, offsets, progress):
            pass
        counts = np.empty(len(normals))
        for row, (normal, offset) in enumerate(zip(normals, offsets, strict=True)):
            progress(row / len(normals))
            counts[row] = np.count_nonzero(normal @ self._points > offset)
        return counts * self._each

    def _plane(self, normal: Array) -> tuple[float, float, Array]:
        heights, count = normal @ self._points, round(self._probability / self._each)
        near = max(count // 4, 1)
        wanted = min(count + near, len(heights))
        # A threshold from a part of the sample spares sorting the rest.
        some = heights[::16]
        rank = max(len(some) - wanted // 12 - 20, 0)
        rows = np.flatnonzero(heights >= np.partition(some, rank)[rank])
        rows = rows if len(rows) >= wanted else np.arange(len(heights))
        rows = rows[np.argsort(-heights[rows])[:wanted]]
        offset, point = heights[rows[count]], self._points[:, rows[count - near :]].mean(axis=1)
        return offset, heights[rows[:count]].mean(), point + (offset - point @ normal) * normal

    def planes(self, normals: Array, progress: Progress) -> Planes:
        # A few planes first, so that a sphere that is too large is found early.
        for some in (normals[:: 1 + len(normals) // 60], normals):
            while True:
                rows = []
                for row, normal in enumerate(some):
                    progress(row / len(normals))
                    rows.append(self._plane(normal))
                found = Planes(*map(np.array, zip(*rows, strict=True)))
                if self._misses(some, found.offsets, progress):
                    break
        return found
