"""A surface, seen from any side. It is a plain figure, so it needs no OpenGL, and exports."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from core.arrays import Array
from core.errors import InputError
from core.progress import Progress, silent
from core.surfaces.sections import slice_rings
from core.surfaces.surface import Surface
from ui.plotting.figure import Figure, Item, Label, Line, Marks, joined
from ui.plotting.strokes import ticks

USUAL_VIEW = (-55.0, 22.0)
_RINGS = {2: 26, 1: 12}


@dataclass(frozen=True, eq=False)
class Mesh:
    """Closed lines on a surface, in its columns. They are scaled to a cube of side 1 about 0."""

    surface: Surface
    rings: tuple[Array, ...]
    low: Array
    size: Array


def mesh_of(surface: Surface, progress: Progress = silent) -> Mesh:
    low, size = surface.vertices.min(axis=0), np.ptp(surface.vertices, axis=0)
    rings = []
    for column, count in _RINGS.items():
        for share in (1 - np.cos(np.pi * (np.arange(count) + 0.5) / count)) / 2:
            progress(share)
            value = low[column] + share * size[column]
            with suppress(InputError):
                for ring in slice_rings(surface, value, column):
                    rings.append((np.insert(ring, column, value, axis=1) - low) / size - 0.5)
    return Mesh(surface, tuple(rings), low, size)


def _camera(turn: float, tilt: float) -> Array:
    """From the columns to across, up and towards the eye. The middle variable stands upright."""
    (sin, rise), (cos, level) = np.sin(np.radians([turn, tilt])), np.cos(np.radians([turn, tilt]))
    across, eye = np.array([cos, 0, -sin]), np.array([-sin, 0, -cos])
    up = np.array([0, 1.0, 0])
    return np.column_stack([across, level * up - rise * eye, level * eye + rise * up])


def _axes(mesh: Mesh, camera: Array) -> Iterator[Item]:
    """A grid on the floor, and each variable's numbers along an edge that faces the eye."""
    near = 0.5 * np.where(camera[:, 2] >= 0, 1.0, -1.0)
    left = -0.5 * np.where(camera[:, 0] >= 0, 1.0, -1.0)
    for column, variable in enumerate(mesh.surface.columns):
        edge = left.copy() if column == 1 else np.array([near[0], -0.5, near[2]])
        outward = np.where(np.arange(3) == column, 0, edge * [1, 0, 1])
        outward /= np.linalg.norm(outward)
        low, size = mesh.low[column], mesh.size[column]
        lines = [np.array([edge, edge])]
        lines[0][:, column] = -0.5, 0.5
        for value, text in ticks(low, low + size, 6, False):
            edge[column] = (value - low) / size - 0.5
            lines.append(np.array([edge + 0.02 * outward, edge - outward * (column != 1)]))
            x, y, _ = (edge + 0.07 * outward) @ camera
            yield Label(x, y, text, centred=True, colour="muted")
        edge[column] = 0
        x, y, _ = (edge + 0.21 * outward) @ camera
        yield Label(
            x, y, mesh.surface.site.marked(variable).short_heading, centred=True, colour="ink"
        )
        seen = tuple(each @ camera[:, :2] for each in lines)
        yield Line(*joined(seen, False), width=0.8, colour="muted", opacity=0.6)


def solid_figure(mesh: Mesh, colour: int, view: tuple[float, float] = USUAL_VIEW) -> Figure:
    """`view` is how far it is turned and tilted, in degrees. Each ring's far half is faint."""
    camera, near, far = _camera(*view), list[Array](), list[Array]()
    for ring in mesh.rings:
        seen = np.vstack([ring, ring[:1]]) @ camera
        seen = np.vstack([seen[: -1 : len(ring) // 70 + 1], seen[:1]])
        in_front = seen[:, 2] >= seen[:, 2].mean()
        far.append(seen[:, :2])
        near.append(np.where(in_front[:, None], seen[:, :2], np.nan))
    top = ((mesh.surface.highest - mesh.low) / mesh.size - 0.5) @ camera
    items = (
        *_axes(mesh, camera),
        Line(*joined(tuple(far), False), width=0.8, colour=colour, opacity=0.25),
        Line(*joined(tuple(near), False), width=1.0, colour=colour, label=mesh.surface.label),
        Marks(top[:1], top[1:2], size=7, colour="ink", label="Highest"),
    )
    return Figure(items=items, x_range=(-0.92, 0.92), y_range=(-0.98, 0.86), square=True)
