"""The normal, severe and extreme sea states of a wind turbine, modelled on IEC 61400-3-1."""

import dataclasses
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Annotated

import numpy as np
from scipy import special

from core.arrays import Array
from core.contours.contour import Contour
from core.errors import InputError
from core.frozen import Frozen
from core.levels import Level
from core.models import chain
from core.models.interface import AnySite, Formulas
from core.models.margins import marginal_quantile, mixed_quantile, on_grid
from core.models.waves import are_waves, breaking_heights
from core.models.wind import Wind, is_wind
from core.notes import MINOR, SERIOUS, Note
from core.parameters import Number
from core.progress import Progress, silent
from core.records.meanings import SHEAR, USUAL_SHEAR
from core.records.spelling.units import standard_unit
from core.response.periods import Conversion, period_notes
from core.surfaces.sections import has_slice, slice_rings
from core.surfaces.surface import Surface
from core.tables import Cell, Table
from core.variables import Variable

BASIS = "These tables are modelled on IEC 61400-3-1. They make no claim to comply with it."
NOT_FOR_FATIGUE = (
    "The normal sea states are not for fatigue: their mean height understates the damage, which "
    "the lumped sea states keep."
)
MAX_BINS = 200
# What the load cases of each kind of sea state are.
CASES_OF = {
    "normal": "The normal sea states: the mean height and period in each bin of the wind. "
    + NOT_FOR_FATIGUE,
    "severe": "The severe sea states: the top of the design surface in each bin of the wind.",
    "extreme": "The extreme sea states: for 1 year, and then for the design contour's return "
    "period. Each has the wind of that return period, though the two seldom come together.",
}
KINDS = tuple(CASES_OF)
# No offshore turbine's hub is lower, in metres.
_LOWEST_HUB = 40.0
_RANGE = np.array([0.05, 0.95])


class TurbineSettings(Frozen, frozen=True, kw_only=True):
    """The speeds are those at the hub. Without a `hub_height`, the site's wind is taken for it."""

    hub_height: Annotated[
        float | None,
        Number(
            "Hub height",
            "The site's wind is scaled to this height above the sea, by the power law.",
            "m",
            1,
            500,
            blank="the wind's own",
        ),
    ] = None
    shear_exponent: Annotated[float, SHEAR] = USUAL_SHEAR
    ten_minute_factor: Annotated[
        float | None,
        Number(
            "To 10-minute wind",
            "The factor from the site's mean wind to the 10-minute mean, from your design "
            "standard. It multiplies every wind speed.",
            low=0.5,
            high=2,
            blank="no factor",
        ),
    ] = None
    cut_in: Annotated[
        float, Number("Cut-in", "The middle of the first wind bin.", "m/s", 0, 100, True)
    ] = 3.0
    cut_out: Annotated[
        float, Number("Cut-out", "The middle of the last wind bin.", "m/s", 0, 100, True)
    ] = 25.0
    bin_width: Annotated[
        float, Number("Bin width", "The step between the wind bins.", "m/s", 0, 50, True)
    ] = 2.0

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.cut_out <= self.cut_in:
            raise InputError("the cut-out speed must be above the cut-in speed", "cut_out")
        if self.cut_out - self.cut_in > MAX_BINS * self.bin_width:
            raise InputError(f"this width gives more than {MAX_BINS} bins", "bin_width")

    @property
    def speeds(self) -> Array:
        """The last is the cut-out speed, even if the step to it is shorter."""
        steps = np.arange(np.ceil((self.cut_out - self.cut_in) / self.bin_width - 1e-9))
        return np.append(self.cut_in + self.bin_width * steps, self.cut_out).round(10)

    @property
    def edges(self) -> Array:
        """Of the bins about the `speeds`."""
        speeds, half = self.speeds, self.bin_width / 2
        return np.r_[speeds[0] - half, (speeds[1:] + speeds[:-1]) / 2, speeds[-1] + half]


USUAL_TURBINE = TurbineSettings()


@dataclass(frozen=True)
class Hub:
    """The `wind` at the hub is the site's times the `factor`. `text` says how."""

    wind: Wind
    factor: float
    text: str


def hub_of(site: AnySite, settings: TurbineSettings) -> Hub:
    if (own := site.any_wind) is None:
        raise InputError("the site has no wind speed")
    wind, factor, steps = own, 1.0, []
    if (hub := settings.hub_height) and hub != own.height:
        if own.height is None:
            raise InputError(
                f"scaling to the hub needs the height of the site's wind, {own.variable.symbol}",
                "wind_height",
            )
        factor, wind = (
            (hub / own.height) ** settings.shear_exponent,
            dataclasses.replace(wind, height=hub),
        )
        steps.append(f"{factor:.4f} by the power law with the exponent {settings.shear_exponent:g}")
    if shorter := settings.ten_minute_factor:
        factor, wind = factor * shorter, dataclasses.replace(wind, minutes=10.0)
        steps.append(f"the stated {shorter:g}")
    text = f"Wind speeds are the {wind.mean} {wind.where}"
    source = f"the site's {own.variable.symbol}" if site.wind else "the record's wind"
    if not steps:
        return Hub(wind, factor, f"{text}: {source}, not converted.")
    name = f"Wind {wind.where}" if wind.height else "10-minute wind"
    wind = dataclasses.replace(wind, variable=Variable(name, name, own.variable.unit))
    return Hub(wind, factor, f"{text}: {source} {own.where}, times {' and '.join(steps)}.")


@dataclass(frozen=True, eq=False)
class TurbineTables:
    """`basis` has the sentences that say what the tables are; show them with the tables.

    `states` has each table's sea states as rows of the site's period, its height and the hub's
    wind. A bin without one has NaN. The normal ones have the `shares` of the
    time, in per cent, and the extreme ones are at the `levels`.
    """

    normal: Table
    severe: Table
    extreme: Table
    hub: Hub
    states: Mapping[str, Array]
    shares: Array
    levels: tuple[Level, ...]
    basis: tuple[str, ...]
    notes: tuple[str, ...]
    settings: TurbineSettings = USUAL_TURBINE


def turbine_unavailable(site: AnySite) -> str | None:
    if (
        site.dimension == 3
        and is_wind(site.variables[0])
        and standard_unit(site.variables[0].unit) == ("m/s", 1)
        and are_waves(*site.variables[1:])
    ):
        return None
    return "they need a site of wind speed in m/s, wave height and period, in that order"


def _normal(site: Formulas, settings: TurbineSettings, hub: Hub) -> Array:
    """Rows of the hub's wind, its bin's share, the mean height, and three periods."""
    speeds, edges = settings.speeds, settings.edges
    shares = 100 * np.diff(special.ndtr(chain.score_of(site, edges / hub.factor)))
    own = speeds / hub.factor
    heights = chain.mean_of(site, own)
    low, high = chain.value_at(site, special.ndtri(_RANGE)[:, None], own, heights)
    return np.column_stack([speeds, shares, heights, chain.mean_of(site, own, heights), low, high])


def _severe(surface: Surface, speeds: Array, hub: Hub, progress: Progress) -> Array:
    """Rows of the hub's wind, the height and three periods."""
    rows = np.full((len(speeds), 5), np.nan)
    rows[:, 0] = speeds
    for number, own in enumerate((speeds / hub.factor).tolist()):
        progress(number / len(speeds))
        if has_slice(surface, own):
            period, height = Contour(slice_rings(surface, own)).highest.tolist()
            ends = chain.value_at(surface.site, special.ndtri(_RANGE), own, height)
            rows[number, 1:] = height, period, *ends
    return rows


def extreme_state(site: Formulas, level: Level) -> Array:
    """The height, its median, 5% and 95% period, the mean wind in that sea, and the wind's own
    return value. The periods are over the winds that come with the height.
    """
    probability = site.target(level)
    height, grid = marginal_quantile(site, 1, probability), on_grid(site, 1)
    masses = [mass * np.exp(own.log_density(height)) for mass, _, own in grid]
    total = sum(each.sum() for each in masses)
    parts = [
        (mass / total, part.distributions[2].at(before[0], np.full(len(mass), height)))
        for mass, (_, before, _), part in zip(masses, grid, site.components, strict=True)
    ]
    periods = [mixed_quantile(parts, 1 - share) for share in (0.5, *_RANGE)]
    usual = sum(mass @ before[0] for mass, (_, before, _) in zip(masses, grid, strict=True)) / total
    return np.array([height, *periods, usual, marginal_quantile(site, 0, probability)])


def _table(headings: Sequence[str], rows: Array, states: Array, shown: Conversion | None) -> Table:
    """With a last column for the period in which the site is shown."""
    if shown:
        headings = (*headings, f"As {shown.variable.short_heading}")
        rows = np.column_stack([rows, shown.points(states[:, :2])[:, 0]])
    cells: list[list[Cell]] = [[None if np.isnan(c) else c for c in row] for row in rows.tolist()]
    return Table(tuple(headings), cells)


def hub_notes(site: AnySite, settings: TurbineSettings, hub: Hub) -> Iterator[str]:
    wind, own = hub.wind, site.any_wind
    if settings.hub_height is None and (wind.height or 0) < _LOWEST_HUB:
        yield Note(
            f"No hub height is given, so cut-in and cut-out are applied to the wind {wind.where}. "
            "If the hub is higher, its wind is faster, and each bin has too high a sea.",
            SERIOUS,
            "turbine",
        )
    if settings.ten_minute_factor and own and own.minutes == 10:
        yield "The site's wind is a 10-minute mean already, yet a factor to that is applied."


def _notes(surface: Surface, settings: TurbineSettings, hub: Hub, severe: Array) -> Iterator[str]:
    site, level, wind = surface.site, surface.spec.level, hub.wind
    yield from hub_notes(site, settings, hub)
    if level.years != 50:
        yield f"The severe sea state is for {level.label}; the standard's is for 50 years."
    if missed := [f"{speed:g}" for speed in severe[np.isnan(severe[:, 1]), 0]]:
        yield (
            f"The surface does not reach {wind.variable.symbol} {', '.join(missed)} "
            f"{wind.variable.unit}: there is no severe sea state there, and the normal one is far "
            "beyond any data."
        )
    yield from period_notes(site)


def turbine_tables(
    surface: Surface,
    settings: TurbineSettings,
    shown: Conversion | None = None,
    progress: Progress = silent,
) -> TurbineTables:
    """The severe and the extreme sea state are at the surface's level."""
    site, level = surface.site, surface.spec.level
    if reason := turbine_unavailable(site):
        raise InputError(f"there are no turbine tables: {reason}")
    hub, height, period = hub_of(site, settings), site.main_variable, site.known_x
    yearly = [Level(1.0, count=level.count)] if site.state_hours < 1000 else []
    levels = tuple(dict.fromkeys([*yearly, level]))
    normal, severe = _normal(site, settings, hub), _severe(surface, settings.speeds, hub, progress)
    extreme = np.array([extreme_state(site, each) for each in levels])
    extreme[:, 4:] *= hub.factor
    states = {"normal": normal[:, [3, 2, 0]], "severe": severe[:, [2, 1, 0]]}
    states["extreme"] = extreme[:, [1, 0, 5]]

    u, y, x = (each.short_heading for each in (hub.wind.variable, height, period))
    ends = f"5% {x}", f"95% {x}"
    winds = f"Mean {u.replace('Wind', 'wind')} in that sea", f"{u} of that return period"
    rare = _table((y, f"Median {x}", *ends, *winds), extreme, states["extreme"], shown)
    named = [(each.label, *row) for each, row in zip(levels, rare.rows, strict=True)]
    basis = (
        BASIS,
        NOT_FOR_FATIGUE,
        f"Normal: the mean {height.symbol} at each wind speed. Severe: the top of each slice of "
        f"the {surface.label}. Extreme: the return value of {height.symbol}, whatever the wind. "
        f"The range of {period.symbol} holds 90% of the sea states of that height.",
        f"A sea state lasts {site.state_hours:g} h, and {height.symbol} is not converted to "
        "another length.",
        *([shown.text] if shown else ()),
    )
    notes = [*surface.notes, *_notes(surface, settings, hub, severe)]
    heights, shortest = np.r_[severe[:, [1, 3]], extreme[:, [0, 2]]].T
    limits = breaking_heights(height, period, shortest)
    if limits is not None and np.any(heights > limits):
        notes.append(
            Note("Some of the shortest periods pass the breaking limit of DNV-RP-C205.", MINOR)
        )
    return TurbineTables(
        _table(
            (u, "Share of the time (%)", f"Mean {y}", f"Mean {x}", *ends),
            normal,
            states["normal"],
            shown,
        ),
        _table((u, y, x, *ends), severe, states["severe"], shown),
        Table(("Return period", *rare.headings), named),
        hub,
        states,
        normal[:, 1],
        levels,
        basis,
        tuple(notes),
        settings,
    )
