"""The wave rose, tables as bars, and tables made narrow enough for a screen or a page."""

import re
from functools import lru_cache
from typing import Any

import numpy as np

from core.basis.climate import Rose
from core.records.meanings import CARTESIAN, NAUTICAL
from core.results.result import Chart
from core.tables import Cell, Table
from ui.design.polar import label_at, on_compass, rings
from ui.plotting.figure import Area, Figure, Item

_SHORTER = {
    r"^Heading \(deg.*": "Heading (°)",
    r"^Expected highest wave": "Hmax",
    r"^Duration \(h\)": "Hours",
    r"^Wind speed": "Wind",
    r"^Wind heading.*": "Wind (°)",
    r"^Wind height": "At",
    r"^Misalignment \(deg.*": "Turn (°)",
    r"^Share of the time": "Share",
    r"^Gamma": "γ",
    r"^Time of the highest": "When",
    r"^Meets the target": "Meets it",
    r".*, band ": "Band ",
    r"^Composite return period": "Composite",
    r"from or towards unknown": "way unknown",
    r" \(the file's .*": "",
}
MOST_PLAIN_COLUMNS = 11


@lru_cache(maxsize=256)
def _short(text: str) -> str:
    for long, brief in _SHORTER.items():
        text = re.sub(long, brief, text)
    return text


def _share(cell: Cell) -> Cell:
    if not isinstance(cell, float):
        return cell
    return "<.01" if cell < 0.005 else f"{cell:.{2 if cell < 9.995 else int(cell < 99.95)}f}"


def narrow(table: Table) -> Table:
    """For reading only. Shares by two variables are rounded, and classes go by their lower ends."""
    corner, *others = table.headings or ("",)
    if " \\ " in corner:
        rows = [tuple(map(_share, row)) for row in table.rows]
        if len(table.headings) > MOST_PLAIN_COLUMNS:
            corner, others = f"{corner} from", [each.split()[0] for each in others]
        return Table((corner, *others), rows)
    # A load case's name only repeats its other cells.
    first = int(corner == "Case")
    rows = [tuple(_short(c) if isinstance(c, str) else c for c in r[first:]) for r in table.rows]
    return Table(tuple(map(_short, table.headings[first:])), rows)


def chart_figure(table: Table, chart: Chart) -> Figure:
    width, names = 0.8 / len(chart.columns), [str(row[0]) for row in table.rows]
    items = []
    for number, column in enumerate(chart.columns):
        left = number * width - 0.4
        across = np.array([left, left, left + width, left + width])
        heights = ((at, row[column]) for at, row in enumerate(table.rows) if row[column])
        bars = tuple(np.array([at + across, [0, top, top, 0]], float).T for at, top in heights)
        label = re.sub(r" \(.*", "", table.headings[column]) if chart.columns[1:] else ""
        items.append(Area(bars, label=label, colour=number, opacity=0.85))
    names = [each.replace(" to ", "–").replace("below ", "<") for each in names]
    names = [re.sub(r"(.*) and over", r"≥\1", each) for each in names]
    ends = (-0.6, len(names) - 0.4)
    return Figure(table.headings[0], chart.axis, tuple(items), x_range=ends, x_names=tuple(names))


def rose_figure(rose: Rose) -> Figure:
    """North is up, whichever way the file's angles count."""
    convention = rose.direction.convention

    def bearing(degrees: Any) -> Any:
        return 90 - degrees if convention.frame == CARTESIAN else degrees

    radii = 100 * np.c_[np.zeros(len(rose.centres)), np.cumsum(rose.shares, axis=1)]
    rim, half = max(radii.max(), 1e-9), 0.45 * 360 / len(rose.centres)
    steps, circles = rings(rim)
    items: list[Item] = [circles]
    for number, label in enumerate(rose.labels):
        petals = []
        for centre, (inner, outer) in zip(rose.centres, radii[:, number : number + 2], strict=True):
            arc = bearing(centre + np.linspace(-half, half, 9))
            petals += (
                [np.vstack([on_compass(outer, arc), on_compass(inner, arc[::-1])])]
                if outer > inner
                else []
            )
        opacity = 0.9 if number < 7 else 0.5
        items.append(Area(tuple(petals), label=label, colour=number % 7, opacity=opacity))
    emptiest = bearing(rose.centres[np.argmin(radii[:, -1])])
    items += (label_at(value, emptiest, f"{value:g}%", "muted") for value in steps)
    letters = {NAUTICAL: "NESW", CARTESIAN: "ENWS"}.get(convention.frame, "    ")
    for angle, letter in zip((0, 90, 180, 270), letters, strict=True):
        items.append(label_at(1.16 * rim, bearing(angle), f"{letter} {angle}°".strip(), "ink"))
    ends, title = (-1.25 * rim, 1.25 * rim), rose.table.headings[0].replace("\\", "and")
    return Figure(items=tuple(items), title=title, x_range=ends, y_range=ends, square=True)
