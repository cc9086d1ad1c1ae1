"""The return values of a whole site, with their periods and highest waves."""

import dataclasses
import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Annotated

import numpy as np
from scipy import special

from core.arrays import Array
from core.design.assumptions import storm_basis
from core.design.check import solve
from core.design.settings import STORM_HOURS, DesignCheck
from core.errors import InputError
from core.frozen import Frozen
from core.levels import Level
from core.models.circles import reliability_index
from core.models.interface import AnySite
from core.models.margins import marginal_quantiles
from core.notes import MINOR, Note, ranked
from core.parameters import Choice, Number
from core.progress import Progress, portion, silent
from core.response.periods import waves_of
from core.tables import Cell, Table
from core.uncertainty.refits import Ranges
from core.variables import Variable

BY = Choice(
    "Parts",
    "What the return values are divided by. As fitted, they are the site's own components. Months, "
    "seasons and sectors need a record.",
    lambda: {
        "components": "As fitted",
        "month": "Month",
        "season": "Season",
        "sector": "Direction sector",
    },
)
ALSO_BY = Choice(
    "And also by",
    "A second division, for the same report and workbook.",
    lambda: {"none": "Nothing else"} | {k: v for k, v in BY.options().items() if k != "components"},
)
SECTORS = Number(
    "Sectors",
    "Equal sectors; the first is centred on 0°. Without it, as the site was fitted, or else 8.",
    low=2,
    high=36,
    integer=True,
    blank="as fitted, or 8",
)
THRESHOLD = Number(
    "Threshold",
    "For the models of peaks over a threshold. Without it, three storms in two years pass it, and "
    "at least 20 in all.",
    blank="automatic",
)
_SHARES = np.array([0.05, 0.95])
_SCORES = np.linspace(-6, 6, 1201)
# Without a conditional distribution, the sea states count whose rarity is within this factor.
_NEAR = 1.3
SINGLE_WAVES = {"wave-height": "waves", "crest": "crests"}
MAX_LEVELS = 50


class ReturnSettings(Frozen, frozen=True, kw_only=True):
    """`storm_hours` concerns only the single waves, and `threshold` only the other models."""

    by: Annotated[str, BY] = "components"
    also_by: Annotated[str, ALSO_BY] = "none"
    sectors: Annotated[int | None, SECTORS] = None
    storm_hours: Annotated[float | None, STORM_HOURS] = None
    threshold: Annotated[float | None, THRESHOLD] = None


@dataclass(frozen=True)
class ReturnRow:
    """`value` is y's, and `lower` and `upper` are the ends of its 95% band. The three periods are
    x's at that value. `wave` and `crest` are in metres. What cannot be given is None.
    """

    level: Level
    value: float | None
    lower: float | None = None
    upper: float | None = None
    period_low: float | None = None
    period_mean: float | None = None
    period_high: float | None = None
    wave: float | None = None
    crest: float | None = None


def known(values: Iterable[float]) -> list[float | None]:
    return [float(each) if math.isfinite(each) else None for each in values]


def rows_table(
    site: AnySite,
    variable: Variable,
    headings: Sequence[str],
    rows: Sequence[tuple[Sequence[Cell], ReturnRow]],
) -> Table:
    """Each row follows its own first cells. A column of values without any is left out."""
    y, x = variable.short_heading, site.known_x.short_heading
    columns = {
        "value": y,
        "lower": f"{y}, band 2.5%",
        "upper": f"{y}, band 97.5%",
        "period_low": f"{x}, 5%",
        "period_mean": f"{x}, mean",
        "period_high": f"{x}, 95%",
        "wave": "Highest wave (m)",
        "crest": "Highest crest (m)",
    }
    used = [name for name in columns if any(getattr(row, name) is not None for _, row in rows)]
    return Table(
        (*headings, *(columns[name] for name in used)),
        [(*first, *(getattr(row, name) for name in used)) for first, row in rows],
    )


def _from_sample(site: AnySite, probability: float) -> Array:
    sample = site.sample(probability, None, 1)
    falling = np.argsort(-sample.points[1])
    above = np.cumsum(sample.weights[falling])
    near = falling[(above > probability / _NEAR) & (above < probability * _NEAR)]
    x, weights = sample.points[0, near], sample.weights[near]
    low, high = np.quantile(x, _SHARES, weights=weights, method="inverted_cdf")
    return np.array([low, np.average(x, weights=weights), high])


def periods_at(site: AnySite, probability: float) -> Array:
    """The 5%, mean and 95% values of x, at the y that this probability lies above.

    They are NaN where the model does not cover that y.
    """
    if not site.conditional:
        return _from_sample(site, probability)
    scores = np.r_[special.ndtri(_SHARES), _SCORES]
    x, y = site.from_scores(np.full_like(scores, -special.ndtri(probability)), scores)
    mean = np.average(x[2:], weights=np.exp(-(_SCORES**2) / 2))
    return np.where(np.isnan(y[0]), np.nan, [x[0], mean, x[1]])


def single_wave(
    site: AnySite,
    source: str,
    levels: Sequence[Level],
    settings: ReturnSettings,
    progress: Progress = silent,
) -> tuple[Array, Array, tuple[str, ...]]:
    """For each level: the value in metres, and its probability for each sea state.

    The warnings are about the rarest.
    """
    order = np.argsort([site.target(level) for level in levels])
    check = DesignCheck(source=source, level=levels[order[0]], storm_hours=settings.storm_hours)
    found = solve(site, check, None, [levels[n] for n in order], progress)
    return found.values[np.argsort(order)], found.targets[np.argsort(order)], found.notes


def single_waves(
    site: AnySite, levels: Sequence[Level], settings: ReturnSettings, progress: Progress
) -> tuple[Array, list[str]]:
    """A row for each level, with the wave and the crest in metres; NaN where there is none."""
    values = np.full((len(levels), 2), np.nan)
    try:
        waves_of(site)
    except InputError as error:
        return values, [Note(f"The highest wave and crest are left out: {error}.", MINOR)]
    notes: list[str] = []
    for column, (source, name) in enumerate(SINGLE_WAVES.items()):
        if source == "crest" and site.water_depth is None:
            notes.append(Note("The highest crest is left out: it needs the water depth.", MINOR))
            continue
        step = portion(progress, column / 2, (column + 1) / 2)
        try:
            values[:, column], _, own = single_wave(site, source, levels, settings, step)
        except InputError as error:
            notes.append(f"The highest {name} are left out: {error}.")
        else:
            notes += own
    return values, notes


@dataclass(frozen=True)
class Returns:
    """`rows` are in the order of the levels asked for, and the table's from the shortest.

    `basis` says in sentences what the numbers are.
    """

    variable: Variable
    rows: tuple[ReturnRow, ...]
    table: Table = field(compare=False)
    basis: tuple[str, ...]
    notes: tuple[Note, ...]


def _basis(site: AnySite, rows: Sequence[ReturnRow], settings: ReturnSettings) -> list[str]:
    y, x = site.main_variable.symbol, site.known_x.symbol
    texts = [f"The values of {x} are those of the sea states with that {y}."]
    if other := site.other_variable:
        texts.append(f"All are at any {other.symbol}.")
    if rows[0].wave is not None:
        texts.append(
            "The highest wave is the return value over all sea states, after Forristall (1978), "
            f"with {site.spectrum_text}."
        )
        check = DesignCheck(
            source="wave-height", level=rows[0].level, storm_hours=settings.storm_hours
        )
        texts += storm_basis(site.waves, check)
    if rows[0].crest is not None:
        texts.append(
            "The crest is above still water, after Forristall (2000), in short-crested seas "
            f"{site.water_depth:g} m deep. Tide and surge are left out."
        )
    return texts


def _targets(site: AnySite, levels: Sequence[Level]) -> tuple[list[Level], Array]:
    levels = list(dict.fromkeys(levels))
    if not 1 <= len(levels) <= MAX_LEVELS:
        raise InputError(f"give 1 to {MAX_LEVELS} return periods", "years")
    targets = np.array([site.target(level) for level in levels])
    site.check_validity(reliability_index(targets.min()))
    return levels, targets


def _returns(
    site: AnySite,
    variable: Variable,
    rows: Sequence[ReturnRow],
    basis: Iterable[str],
    notes: Iterable[str],
) -> Returns:
    rising = [
        ((row.level.label,), row) for row in sorted(rows, key=lambda r: -site.target(r.level))
    ]
    table = rows_table(site, variable, ("Return period",), rising)
    return Returns(variable, tuple(rows), table, tuple(basis), tuple(ranked(notes)))


def return_values(
    site: AnySite, levels: Sequence[Level], settings: ReturnSettings, progress: Progress = silent
) -> Returns:
    """Without their band. Warnings about the fit and the record are not among the notes."""
    (levels, targets), pair = _targets(site, levels), site.waves
    rarest = int(targets.argmin())
    values, band = site.return_values(targets), np.full((len(levels), 2), np.nan)
    periods = np.array([periods_at(pair, target) for target in targets])
    waves, notes = single_waves(pair, levels, settings, progress)
    if np.isnan(periods).any():
        text = f"{pair.x.symbol} is left out where {pair.y.symbol} is below the model's threshold."
        notes.append(Note(text, MINOR))
    numbers = np.column_stack([values, band, periods, waves])
    rows = [ReturnRow(level, *known(row)) for level, row in zip(levels, numbers, strict=True)]
    notes = [*site.model_notes(targets[rarest]), *notes]
    return _returns(site, site.main_variable, rows, _basis(site, rows, settings), notes)


def values_at(
    place: int, site: AnySite, probabilities: Array, progress: Progress = silent
) -> Array:
    """The return values of the variable at this place, whatever the others are."""
    if not site.formulas:
        main = site.main_variable.symbol
        raise InputError(f"this kind of model has return values of {main} alone", "variable")
    return marginal_quantiles(site.formulas, place, probabilities)


def variable_returns(
    site: AnySite, levels: Sequence[Level], place: int, progress: Progress = silent
) -> Returns:
    """Of another variable than the main one, without their band."""
    (levels, targets), variable = _targets(site, levels), site.variables[place]
    values = values_at(place, site, targets).tolist()
    rows = [ReturnRow(level, value) for level, value in zip(levels, values, strict=True)]
    basis = [f"Each is passed by {variable.symbol} alone, whatever the other variables are."]
    if levels[0].count == "storms":
        basis.append(f"{variable.symbol} is taken to cluster as {site.main_variable.symbol} does.")
    notes = site.model_notes(float(targets.min())) + site.depth_notes({variable: max(values)})
    return _returns(site, variable, rows, basis, notes)


def returns_within(site: AnySite, found: Returns, band: Ranges) -> Returns:
    def banded(row: ReturnRow) -> ReturnRow:
        lower, upper = band.around(row.level, row.value or 0.0) or (None, None)
        return dataclasses.replace(row, lower=lower, upper=upper)

    rows = [banded(row) for row in found.rows]
    return _returns(site, found.variable, rows, found.basis, [*band.notes, *found.notes])
