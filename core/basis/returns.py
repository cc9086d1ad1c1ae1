"""The return values of a whole site, with their periods and highest waves."""

import dataclasses
import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Annotated

import numpy as np
from scipy import special

from core.arrays import Array
from core.design.check import solve
from core.design.settings import DEPTH, STORM_HOURS, DesignCheck
from core.errors import InputError
from core.frozen import Frozen
from core.levels import Level
from core.models.circles import reliability_index
from core.models.interface import AnySite
from core.notes import MINOR, Note, ranked
from core.parameters import Choice, Number
from core.progress import Progress, portion, silent
from core.response.periods import waves_of
from core.tables import Cell, Table
from core.uncertainty.refits import Ranges

BY = Choice(
    "Parts",
    "What the return values are divided by. Months, seasons and sectors need a record.",
    lambda: {
        "components": "The site's own components",
        "month": "Month",
        "season": "Season",
        "sector": "Direction sector",
    },
)
SECTORS = Number(
    "Sectors",
    "Equal sectors; the first is centred on 0°. Without it, as the site was fitted, or else 8.",
    low=2,
    high=36,
    integer=True,
    blank="as fitted, or 8",
)
WAY = Choice(
    "Directions are",
    "Whether the record's directions say where the waves come from or go to. It labels the "
    "tables, and turns no angle.",
    lambda: {"auto": "As the file says", "from": "Coming from", "towards": "Going towards"},
)
_SHARES = np.array([0.05, 0.95])
_SCORES = np.linspace(-6, 6, 1201)
# Without a conditional distribution, the sea states count whose rarity is within this factor.
_NEAR = 1.3
_SOURCES = {"wave-height": "waves", "crest": "crests"}
MAX_LEVELS = 50


class ReturnSettings(Frozen, frozen=True, kw_only=True):
    """`depth` and `storm_hours` concern only the single waves."""

    by: Annotated[str, BY] = "components"
    sectors: Annotated[int | None, SECTORS] = None
    way: Annotated[str, WAY] = "auto"
    depth: Annotated[float | None, DEPTH] = None
    storm_hours: Annotated[float, STORM_HOURS] = 3.0


@dataclass(frozen=True)
class ReturnRow:
    """`value` is y's, and `lower` and `upper` are the ends of its 95% band. The three periods are
    x's at that value. `wave` and `crest` are in metres. What cannot be given is None.
    """

    level: Level
    value: float | None
    lower: float | None
    upper: float | None
    period_low: float | None
    period_mean: float | None
    period_high: float | None
    wave: float | None
    crest: float | None


def known(values: Iterable[float]) -> list[float | None]:
    return [float(each) if math.isfinite(each) else None for each in values]


def rows_table(
    site: AnySite, headings: Sequence[str], rows: Sequence[tuple[Sequence[Cell], ReturnRow]]
) -> Table:
    """Each row follows its own first cells. A column of values without any is left out."""
    y, x = site.y.short_heading, site.known_x.short_heading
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


def single_waves(
    site: AnySite, targets: Array, level: Level, settings: ReturnSettings, progress: Progress
) -> tuple[Array, list[str]]:
    """A row for each target, with the wave and the crest in metres; NaN where there is none.

    The warnings are about the rarest target, whose level is `level`.
    """
    values, order = np.full((len(targets), 2), np.nan), np.argsort(targets)
    try:
        waves_of(site)
    except InputError as error:
        return values, [Note(f"The highest wave and crest are left out: {error}.", MINOR)]
    notes: list[str] = []
    for column, (source, name) in enumerate(_SOURCES.items()):
        if source == "crest" and settings.depth is None:
            notes.append(Note("The highest crest is left out: it needs the water depth.", MINOR))
            continue
        check = DesignCheck(
            source=source, level=level, depth=settings.depth, storm_hours=settings.storm_hours
        )
        step = portion(progress, column / 2, (column + 1) / 2)
        try:
            solution = solve(site, check, None, targets[order], step)
        except InputError as error:
            notes.append(f"The highest {name} are left out: {error}.")
            continue
        values[order, column] = solution.values
        notes += solution.notes
    return values, notes


@dataclass(frozen=True)
class Returns:
    """`rows` are in the order of the levels asked for, and the table's from the shortest.

    `basis` says in sentences what the numbers are.
    """

    rows: tuple[ReturnRow, ...]
    table: Table = field(compare=False)
    basis: tuple[str, ...]
    notes: tuple[Note, ...]


def _basis(site: AnySite, rows: Sequence[ReturnRow], settings: ReturnSettings) -> list[str]:
    y, x = site.y.symbol, site.known_x.symbol
    texts = [f"The values of {x} are those of the sea states with that {y}."]
    if rows[0].wave is not None:
        texts.append(
            "The highest wave is the return value over all sea states, after Forristall (1978), "
            f"with {site.spectrum_text}."
        )
    if rows[0].crest is not None:
        texts.append(
            "The crest is above still water, after Forristall (2000), in short-crested seas "
            f"{settings.depth:g} m deep. Tide and surge are left out."
        )
    return texts


def return_values(
    site: AnySite, levels: Sequence[Level], settings: ReturnSettings, progress: Progress = silent
) -> Returns:
    """Without their band. Warnings about the fit and the record are not among the notes."""
    site.require_two()
    levels = list(dict.fromkeys(levels))
    if not 1 <= len(levels) <= MAX_LEVELS:
        raise InputError(f"give 1 to {MAX_LEVELS} return periods", "years")
    targets = np.array([site.target(level) for level in levels])
    rarest = int(targets.argmin())
    site.check_validity(reliability_index(targets[rarest]))
    values, band = site.return_values(targets), np.full((len(levels), 2), np.nan)
    periods = np.array([periods_at(site, target) for target in targets])
    waves, notes = single_waves(site, targets, levels[rarest], settings, progress)
    if np.isnan(periods).any():
        text = f"{site.x.symbol} is left out where {site.y.symbol} is below the model's threshold."
        notes.append(Note(text, MINOR))
    numbers = np.column_stack([values, band, periods, waves])
    rows = tuple(ReturnRow(level, *known(row)) for level, row in zip(levels, numbers, strict=True))
    notes = [*site.model_notes(targets[rarest]), *notes]
    return Returns(
        rows, _table(site, rows), tuple(_basis(site, rows, settings)), tuple(ranked(notes))
    )


def _table(site: AnySite, rows: Sequence[ReturnRow]) -> Table:
    rising = sorted(rows, key=lambda row: -site.target(row.level))
    return rows_table(site, ("Return period",), [((row.level.label,), row) for row in rising])


def returns_within(site: AnySite, found: Returns, band: Ranges) -> Returns:
    def banded(row: ReturnRow) -> ReturnRow:
        lower, upper = band.around(row.level, row.value or 0.0) or (None, None)
        return dataclasses.replace(row, lower=lower, upper=upper)

    rows = tuple(map(banded, found.rows))
    return Returns(
        rows, _table(site, rows), found.basis, tuple(ranked([*band.notes, *found.notes]))
    )
