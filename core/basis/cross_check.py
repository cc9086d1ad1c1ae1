"""A site's return values by every model of its record."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from scipy import special

from core.arrays import Array
from core.basis.maxima import Peaks, annual_values, few_storms, peaks_of, years_of_record
from core.errors import InputError
from core.extremes.fit import fit_extremes
from core.extremes.settings import ExtremesSettings
from core.fitting.component import PartFitter
from core.fitting.fit import fit_site
from core.fitting.parts import whole
from core.levels import Level
from core.models.counting import Counting
from core.models.distribution import Distribution
from core.models.interface import AnySite
from core.models.presets import PRESETS
from core.models.recipe import AUTO, Recipe
from core.models.waves import are_waves
from core.notes import GRAVE, MINOR, SERIOUS, Explained, Note
from core.progress import Progress, portion, silent
from core.records.record import Record
from core.tables import Table
from core.wording import with_band

STORM_PEAKS = "storm-peaks"
# In the order of the table.
COUNTS = ("sea states", "storms", "years")
_COUNTED = (
    "A storm passes a level in several sea states running, so a model that counts sea states gives "
    "the higher value. Annual maxima count the years in which a level is passed, which from ten "
    "years on is nearly the same as counting storms."
)
_WILD_SHAPE, _PLOTTED_STEP = 0.4, 10**0.05
_OF_WAVES, _OF_WIND = ["dnv-hs-tz", "omae2020-hs-tz", "lonowe"], ["dnv-hs-wind", "omae2020-wind-hs"]
Curve = Callable[[Array], Array]


@dataclass(frozen=True, eq=False)
class Fits:
    """What takes time to fit. Where one is missing, `failures` has its name and the cause."""

    automatic: AnySite | None
    storms: AnySite | None
    standards: dict[str, Distribution]
    failures: dict[str, str]


def other_fits(record: Record, progress: Progress = silent) -> Fits:
    """Of a standard's model, a return value needs only the marginal distribution."""
    y, x, failures = record.y.variable, record.x.variable, dict[str, str]()
    names = _OF_WAVES if are_waves(y, x) else _OF_WIND
    fitter, found = PartFitter(whole(record), record), dict[str, Any]()
    works: dict[str, Callable[[], object]] = {
        AUTO: lambda: fit_site(record, Recipe(), portion(progress, 0, 0.9)).site,
        STORM_PEAKS: lambda: fit_extremes(record, ExtremesSettings()).site,
        **{name: partial(fitter.marginal, PRESETS[name].marginal) for name in names},
    }
    for name, work in works.items():
        try:
            found[name] = work()
        except InputError as error:
            failures[name] = str(error)
    return Fits(found.pop(AUTO, None), found.pop(STORM_PEAKS, None), found, failures)


@dataclass(frozen=True, eq=False)
class Model:
    """`values` are for the return periods that were asked for, and `curve` for those of the plot.

    One that can draw contours has the `choice` that adopts it.
    """

    name: str
    label: str
    counts: str
    values: Array
    curve: Array
    choice: str = ""
    in_use: bool = False

    @property
    def is_wild(self) -> bool:
        """Whether its tail is far heavier than any sea's: a free shape from few values."""
        before, last = np.diff(self.curve[-3:]).tolist()
        return last > before * _PLOTTED_STEP**_WILD_SHAPE


@dataclass(frozen=True, eq=False)
class CrossCheck(Explained):
    """The first of the `years` is the design's, and the models' curves are for the `plotted`.

    `few_storms` says so if one to three storms make the tail.
    """

    years: tuple[float, ...]
    plotted: Array
    models: tuple[Model, ...]
    peaks: Peaks | None
    table: Table
    few_storms: str


def _candidates(
    site: AnySite, fits: Fits | None, threshold: float | None
) -> Iterator[tuple[str, str, str, str, Curve]]:
    """Each one's name, label, what it counts, its choice and its curve, which may refuse."""
    record = site.wave_rows
    assert record

    def standard(law: Distribution, years: Array) -> Array:
        shares = [Counting(record.state_hours).target(Level(each)) for each in years]
        return law.at().from_score(-special.ndtri(shares))

    def over_threshold(free_shape: bool, years: Array) -> Array:
        peaks, level = peaks_of(site, threshold)
        return peaks.tail_values(level, years, free_shape)

    def annual(free_shape: bool, years: Array) -> Array:
        found = years_of_record(record)
        return annual_values(found.maxima[found.used], years, free_shape)

    if fits and (automatic := fits.automatic):
        label = "Automatic, of the waves alone" if site.other_variable else "Automatic"
        yield AUTO, label, COUNTS[0], AUTO, partial(automatic.values_once_in, count="states")
        if automatic.can_count_storms:
            own = partial(automatic.values_once_in, count="storms")
            yield "auto-by-storms", "Automatic, by storms", COUNTS[1], "", own
    for name, law in fits.standards.items() if fits else ():
        yield name, PRESETS[name].label, COUNTS[0], name, partial(standard, law)
    if fits and fits.storms:
        own = partial(fits.storms.values_once_in, count="states")
        yield STORM_PEAKS, "Storm peaks", COUNTS[1], STORM_PEAKS, own
    yield (
        "peaks-exponential",
        "Threshold, exponential",
        COUNTS[1],
        "",
        partial(over_threshold, False),
    )
    yield "peaks-pareto", "Threshold, Pareto", COUNTS[1], "", partial(over_threshold, True)
    if fits:
        yield "annual-gumbel", "Annual maxima, Gumbel", COUNTS[2], "", partial(annual, False)
        yield "annual-gev", "Annual maxima, GEV", COUNTS[2], "", partial(annual, True)


def _basis(site: AnySite, models: Sequence[Model], threshold: float | None) -> Iterator[str]:
    names, unit = {each.name for each in models}, site.main_variable.unit
    yield _COUNTED
    if "peaks-pareto" in names:
        peaks, level = peaks_of(site, threshold)
        yield f"The threshold is {with_band(level, unit)}, which {len(peaks.values)} storms pass."
    if "annual-gumbel" in names and site.wave_rows:
        found = years_of_record(site.wave_rows)
        yield f"There are {found.used.sum()} annual maxima, of years from the record's start."
        kept = found.used & ~found.is_whole
        for text, which in (("Left out", ~found.used), ("Kept for their high maxima", kept)):
            if which.any():
                numbers = ", ".join(map(str, found.numbers[which]))
                yield f"{text}, with much of their stormy season missing: {numbers}."


def _span(models: Sequence[Model], unit: str) -> str:
    """Wild tails would hide how far the other models agree."""
    values = [each.values[0] for each in models]
    tame = [m.values[0] for m in models if m.in_use or not m.is_wild] or values
    text = f"{len(models)} models: {with_band(min(values), '')} to {with_band(max(tame), unit)}"
    if max(values) > max(tame):
        text += f", or {with_band(max(values), unit)} by a very heavy tail"
    return text


def cross_check(
    site: AnySite,
    fits: Fits | None,
    years: tuple[float, ...],
    count: str,
    threshold: float | None,
    progress: Progress = silent,
) -> CrossCheck:
    """A list of storm peaks has no other `fits`. The site's own model counts as `count` says."""
    main, record = site.main_variable, site.wave_rows
    plotted = _PLOTTED_STEP ** np.arange(
        1 + np.log(max(100, 2 * max(years))) / np.log(_PLOTTED_STEP)
    )
    models, failures = list[Model](), dict[str, list[str]]()
    for name, cause in fits.failures.items() if fits else ():
        label = PRESETS[name].label if name in PRESETS else name.replace("-", " ").capitalize()
        failures.setdefault(cause, []).append(label)
    counts, every = COUNTS[site.counts_storms(Level(1.0, count=count))], np.r_[years, plotted]
    own, asked = site.values_once_in(every, count), len(years)
    for name, label, kind, choice, curve in _candidates(site, fits, threshold):
        try:
            values = curve(every)
        except InputError as error:
            failures.setdefault(str(error), []).append(label)
            continue
        is_own = kind == counts and np.allclose(values, own) and not any(m.in_use for m in models)
        models.append(Model(name, label, kind, values[:asked], values[asked:], choice, is_own))
    if not any(each.in_use for each in models):
        models.insert(0, Model("site", "This site's", counts, own[:asked], own[asked:], "", True))
    models.sort(key=lambda each: COUNTS.index(each.counts))
    order, design = np.argsort(years), [m for m in models if np.isfinite(m.values[0])]
    table = Table(
        ("Model", "Counts", *(f"{Level(years[n]).label} ({main.unit or '-'})" for n in order)),
        [(m.label + " (in use)" * m.in_use, m.counts, *m.values[order].tolist()) for m in models],
    )
    has_peaks = record and any(each.name == "peaks-pareto" for each in models)
    notes = [Note(f"Left out: {'; '.join(n)}, as {c}.", MINOR) for c, n in failures.items()]
    if wild := "; ".join(each.label for each in models if each.is_wild):
        text = "A few high storms give these a very heavy tail, so their values say little"
        notes.insert(0, Note(f"{text}: {wild}.", MINOR))
    return CrossCheck(
        years,
        plotted,
        tuple(models),
        peaks_of(site, threshold)[0] if has_peaks else None,
        table,
        few_storms(site),
        headline=f"{Level(years[0]).naming(main.symbol)} by {_span(design, main.unit)}",
        basis=tuple(_basis(site, models, threshold)),
        notes=tuple(notes),
    )


def beyond_the_band(found: CrossCheck, unit: str, low: float, high: float) -> Note | None:
    """A model that counts storms is lower by nature than one that counts sea states."""
    by_states = next(each for each in found.models if each.in_use).counts == COUNTS[0]
    alike = [each for each in found.models if (each.counts == COUNTS[0]) == by_states]
    above = [each for each in (found.models if by_states else alike) if each.values[0] > high]
    if not (beyond := above + [each for each in alike if each.values[0] < low]):
        return None
    listed = "; ".join(f"{each.label}, {with_band(each.values[0], unit)}" for each in beyond)
    return Note(
        f"The models differ by more than the site's 95% band. Beyond it lie: {listed}.",
        GRAVE if any(each.counts != COUNTS[0] and not each.is_wild for each in above) else SERIOUS,
    )
