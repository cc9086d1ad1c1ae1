"""The figures of the Contours tab, which the report draws too."""

import dataclasses
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from core.arrays import Array
from core.contours.contour import Contour
from core.evaluation.evaluate import Evaluation
from core.evaluation.measures import Curve
from core.geometry import turning_angles
from core.models.interface import AnySite, Tail
from core.models.spectra import spectrum_text
from core.models.waves import breaking_line
from core.project.project import COLOURS, DASHES, ContourEntry
from core.response.periods import Conversion
from core.uncertainty.band import Band
from core.variables import Variable
from ui.plotting.figure import Area, Figure, Item, Label, Line, Marks, Rule, joined
from ui.theme import Colour

# In deeper water, the depth's limit is above any sea, and would only crowd the legend.
_DEEP = 40.0
_MOST_STORMS = 3000

FORMS = ("visible", "tangent")

_ANGLE = "Direction θ (degrees), on standardised variables"
_DECADES_SHOWN = 3
_RUNS_LABELLED = 3
# Among more curves than this, only the first is drawn in both forms.
_MOST_PAIRED = 6


@dataclass(frozen=True)
class Style:
    label: str
    colour: int = 0
    dash: int = 0
    # The contour as first drawn, beside its adjusted self.
    faint: bool = False


def style_of(entry: ContourEntry, label: str = "", faint: bool = False) -> Style:
    colour = COLOURS.index(entry.colour) if entry.colour else 0
    return Style(label, colour, DASHES.index(entry.dash) if entry.dash else 0, faint)


def line_key(label: str, colour: Colour = "ink", dash: int = 0, width: float = 1.7) -> Line:
    """An entry in the legend only."""
    return Line(np.zeros(0), np.zeros(0), dash, width, label=label, colour=colour)


def axis_label(variables: Iterable[Variable]) -> str:
    """Of variables with one unit. A name of several words gets a capital; a symbol never does."""

    def named(variable: Variable) -> str:
        name = variable.name
        name = name[0].upper() + name[1:] if " " in name else name
        return name if variable.name == variable.symbol else f"{name}, {variable.symbol}"

    variables = list(variables)
    names = " or ".join(dict.fromkeys(map(named, variables)))
    return f"{names} ({variables[0].unit})" if variables[0].unit else names


def shown_in(figure: Figure, other: Conversion | None) -> Figure:
    """A figure of sea states in another period, if one ratio gives that. Its axis names it."""
    if other is None or not figure.x_label or not (ratio := other.ratio):
        return figure
    how = f"{ratio:.3f} {other.kind}, by {spectrum_text(other.spectrum, other.gamma)}"
    label = f"{axis_label([other.variable])} = {how}"
    return dataclasses.replace(figure, x_label=label, scales=(ratio, 1.0))


def contour_line(contour: Contour, style: Style, bold: bool = False) -> Line:
    return Line(
        *joined(contour.parts, contour.closed),
        style.dash,
        2.6 if bold else 1.0 if style.faint else 1.7,
        opacity=0.6 if style.faint else 1.0,
        label=style.label,
        colour=style.colour,
    )


def band_items(bands: Sequence[tuple[Band, int]]) -> list[Item]:
    """Each band in its contour's colour; all share one entry in the legend."""
    items: list[Item] = []
    for band, colour in bands:
        edges = (band.upper, band.lower[::-1])
        items.append(
            Area(edges if band.closed else (np.vstack(edges),), colour=colour, opacity=0.14)
        )
    if bands:
        items.append(Area((), label="95% band", colour=bands[0][1] if len(bands) == 1 else "muted"))
    return items


def run_items(evaluation: Evaluation, with_regions: bool) -> list[Item]:
    """The concave runs, highlighted; if asked, their regions and the worst's probabilities."""
    runs = evaluation.runs
    if not runs:
        return []
    lines = joined(tuple(run.points for run in runs), closed=False)
    items: list[Item] = [Line(*lines, 0, 7, label="Concave", colour="alert", opacity=0.25)]
    if with_regions:
        opacity = 0.1 * min(_RUNS_LABELLED / len(runs), 1) ** 0.5
        items += [
            Area(r.region.rings, colour="alert", opacity=opacity, in_range=False) for r in runs
        ]
        worst = sorted(enumerate(runs, 1), key=lambda each: each[1].probability.value)
        for number, run in worst[-_RUNS_LABELLED:]:
            x, y = run.points[len(run.points) // 2]
            items.append(Label(x, y, f"Run {number}: {run.probability.value:.2e}", colour="alert"))
    return items


def _dot(x: float, y: float, colour: str, symbol: str, label: str = "") -> Marks:
    return Marks(np.array([x]), np.array([y]), symbol, 10, colour=colour, label=label)


def worst_point(evaluation: Evaluation) -> Marks:
    curve = evaluation.visible
    x, y = curve.lookouts.points[curve.worst]
    return _dot(x, y, "caution", "d", "Worst")


def pointer_items(
    evaluation: Evaluation,
    form: str,
    number: int,
    in_region: Array | None,
    region: tuple[Array, ...],
) -> tuple[list[Item], list[Item]]:
    """What marks one lookout: on the contour plot, and on the curve."""
    curve: Curve = getattr(evaluation, form)
    (x, y), position = curve.lookouts.points[number], curve.lookouts.position[number]
    value = curve.values[number]
    on_contour: list[Item] = [Area(region, colour="caution", opacity=0.22, in_range=False)]
    if in_region is not None:
        on_contour.append(
            Marks(in_region[0], in_region[1], "o", 2.5, colour="caution", in_range=False)
        )
    text = f" {form}: {value:.2e}, {value / evaluation.bounds.target:.2f} × target"
    on_contour += [_dot(x, y, "ink", "o"), Label(x, y, text, colour="ink")]
    return on_contour, [Rule(position, True, 0, colour="muted"), _dot(position, value, "ink", "o")]


def _curve_items(curve: Curve, style: Style, width: float) -> list[Item]:
    position = curve.lookouts.position
    items: list[Item] = [
        Line(
            position,
            curve.values,
            style.dash,
            width,
            label=style.label,
            colour=style.colour,
            opacity=0.45 if style.faint else 1.0,
        )
    ]
    if curve.errors.any():
        bars = np.union1d(np.arange(0, len(position), len(position) // 60 + 1), [curve.worst])
        value, error, gap = curve.values[bars], 2 * curve.errors[bars], np.full(len(bars), np.nan)
        ends = np.column_stack([np.maximum(value - error, value / 100), value + error, gap])
        items.append(Line(np.repeat(position[bars], 3), ends.ravel(), 0, 1, colour=style.colour))
    return items


def exceedance_figure(curves: Sequence[tuple[Style, Evaluation]], forms: Sequence[str]) -> Figure:
    """The first evaluation has its worst point marked. Error bars span two standard errors."""
    items: list[Item] = []
    targets = list(dict.fromkeys(evaluation.bounds.target for _, evaluation in curves))
    for number, target in enumerate(targets):
        items.append(Rule(target, label="" if number else "Target", colour="ink"))
    highest = max(targets)
    for number, (style, evaluation) in enumerate(curves):
        for form in forms[:1] if number and len(curves) > _MOST_PAIRED else forms:
            second = len(forms) > 1 and form == forms[1]
            label = form.capitalize() if len(curves) == 1 else ("" if second else style.label)
            dash = 2 if second else style.dash * (len(curves) > 1)
            curve = getattr(evaluation, form)
            shown = dataclasses.replace(style, label=label, dash=dash)
            items += _curve_items(curve, shown, 1.2 if second else 1.8)
            highest = max(highest, curve.largest.value)
    if len(curves) > 1 and len(forms) > 1:
        items.append(line_key("Tangent", dash=2, width=1.2))
    first = getattr(curves[0][1], forms[0])
    position = first.lookouts.position[first.worst]
    items.append(_dot(position, first.largest.value, "caution", "d", "Worst"))
    peak = min(getattr(evaluation, forms[0]).largest.value or 1 for _, evaluation in curves)
    lowest = min(float(getattr(e, form).values.min()) for _, e in curves for form in forms)
    floor = min(max(lowest, min(peak, *targets) / 10**_DECADES_SHOWN), min(targets) / 2)
    return Figure(
        "Position along the contour (%), anticlockwise from its top",
        "Probability",
        tuple(items),
        log_y=True,
        x_range=(-1, 101),
        y_range=(floor / 1.3, highest * 1.5),
    )


def support_figure(contour: Contour, radius: bool) -> Figure:
    """C(θ), or C + C'', which is negative where a convex contour is improper."""
    curve = contour.support
    if curve is None:
        return Figure(message="Select a convex or a buffered contour to see this.")
    degrees = np.degrees(curve.angles)
    if radius:
        items: list[Item] = [Rule(0, colour="alert"), Line(degrees, curve.curvature_radius)]
        return Figure(_ANGLE, "C + C''", tuple(items), x_range=(-3, 363))
    items = [Line(degrees, curve.values)]
    if curve.errors is not None:
        ends = [np.column_stack([degrees, curve.values + k * curve.errors]) for k in (2, -2)]
        label = f"±2 standard errors (the largest error is {curve.errors.max():.2g})"
        items.append(Area((np.vstack([ends[0], ends[1][::-1]]),), label=label, opacity=0.35))
    return Figure(_ANGLE, "C(θ)", tuple(items), x_range=(-3, 363))


def band_figures(band: Band, y: Variable, x: Variable, colour: int) -> list[Figure]:
    """The median and the band by angle, of y and then of x."""
    figures, there_and_back = [], np.r_[band.angles, band.angles[::-1]]
    for axis, variable in ((1, y), (0, x)):
        ring = np.c_[there_and_back, np.r_[band.lower[:, axis], band.upper[::-1, axis]]]
        items = (
            Area((ring,), colour=colour),
            Line(band.angles, band.median[:, axis], colour=colour),
        )
        angle = f"Angle from the {x.symbol} axis (degrees)"
        figures.append(Figure(angle, variable.short_heading, items))
    return figures


def turning_figure(contour: Contour) -> Figure:
    """Left turns are positive; a convex contour has no others."""
    size = np.maximum(np.ptp(contour.points, axis=0), 1e-300)
    ends = slice(None) if contour.closed else slice(1, -1)
    turns = np.degrees(np.concatenate([turning_angles(p / size)[ends] for p in contour.parts]))
    number = np.arange(len(turns), dtype=float) + 1 + (not contour.closed)
    right = turns < -1e-9
    items = (
        Rule(0, colour="muted"),
        Line(number, turns),
        Marks(
            number[right],
            turns[right],
            size=3,
            colour="alert",
            label="Right turns" if right.any() else "",
        ),
    )
    return Figure("Point number", "Turn (degrees)", items)


@lru_cache(maxsize=4)
def storm_marks(site: Tail) -> Marks:
    x, y = site.peak_points[np.argsort(-site.peak_points[:, 1])[:_MOST_STORMS]].T
    return Marks(x, y, size=3.5, label="Storm peaks", colour="muted", opacity=0.6)


@lru_cache(maxsize=8)
def breaking_items(y: Variable, x: Variable) -> tuple[Item, ...]:
    if (line := breaking_line(y, x)) is None:
        return ()
    label = "Breaking limit"
    return (Line(line[:, 0], line[:, 1], 3, 1.0, label=label, colour="muted", in_range=False),)


def depth_items(site: AnySite, up: Variable | None = None) -> tuple[Item, ...]:
    """For a plot that has this variable upward: by default, the last but one."""
    y, highest = site.main_variable, site.depth_limit
    if not highest or (site.water_depth or 0) > _DEEP or (up or site.variables[-2]) != y:
        return ()
    label = f"Depth limit, {highest:.3g} {y.unit}"
    return (Rule(highest, dash=4, label=label, colour="ink", in_range=False),)


def steepness_items(site: AnySite) -> tuple[Item, ...]:
    """For a plot of the last two variables, if they are waves whose period is known."""
    is_waves = site.variables[-2:] == site.wave_variables
    return breaking_items(site.main_variable, site.known_x) if is_waves else ()


def axis_labels(*sites: AnySite) -> tuple[str, str]:
    """Of the last two variables: across, and up."""
    across, up = (axis_label(site.labelled(site.variables[n]) for site in sites) for n in (-1, -2))
    return across, up
