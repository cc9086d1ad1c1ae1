"""What a user must know before trusting a fitted site, in plain words."""

from collections.abc import Iterator, Sequence
from functools import lru_cache

import numpy as np
from scipy import special

from core.errors import InputError
from core.fitting import misfit
from core.fitting.classes import class_diagnostics
from core.fitting.columns import fitted_pair, has_columns
from core.fitting.diagnostics import Diagnostics, diagnose
from core.fitting.extent import TOO_SMALL
from core.fitting.parts import UNDIRECTED, lifted, whole
from core.models.bounded import BOUNDED
from core.models.component import Component
from core.models.interface import AnySite
from core.models.waves import are_waves
from core.notes import GRAVE, MINOR, SERIOUS, Note, ranked
from core.progress import Progress, silent
from core.records.finding.quantities import WIND_DIRECTION
from core.variables import Variable, probability_of, years_of
from core.wording import listed, period_text, with_band

_TAIL_TOO_LOW, _TAIL_TOO_HIGH = -0.08, 0.15
_POOR_BODY = _POOR_CONDITIONAL = 0.15
# The expected number of sea states above the record's highest, below which it is out of reach.
_IMPLAUSIBLE = 0.01
_NOTABLE_WIDENING = 1.1
# The bounds rest on the third most extreme row, so two may lie beyond each.
_BEYOND_BOUNDS = 4
_SHORT_YEARS = 5
_FAR_BEYOND = 5
# Ten years with their gaps still serve for fifty.
_ROUGHLY = 1.25
_MANY_UNDIRECTED = 0.05


def _amount(value: float, variable: Variable) -> str:
    return f"{value:.3g} {variable.unit}".rstrip()


def _advice(site: AnySite) -> str:
    return f"Compare other models of {site.y.symbol}, or model storm peaks (conditional extremes)."


def _components(site: AnySite) -> tuple[Component, ...]:
    return site.formulas.components if site.formulas else ()


def _tail_notes(found: Diagnostics) -> Iterator[str]:
    site, heights, y = found.site, found.heights, found.site.y
    scores = misfit.tail_scores(heights)
    errors = misfit.marginal_errors(site, heights, scores)
    # The upper half of the tail is what the contours extrapolate from.
    upper = slice(len(scores) // 2, None)
    bias = errors[upper].mean()
    if not _TAIL_TOO_LOW < bias < _TAIL_TOO_HIGH:
        score = scores[upper][[np.argmax(errors[upper] * np.sign(bias))]]
        result = "too low, which is unsafe" if bias < 0 else "higher than need be"
        yield Note(
            f"Poor fit in the tail: the {y.symbol} exceeded {100 * special.ndtr(-score[0]):.2g}% "
            f"of the time is {_amount(site.y_at(score)[0], y)} in the model and "
            f"{_amount(heights.at(score)[0], y)} in the record, so the contours are {result}. "
            + _advice(site),
            GRAVE if bias < 0 else SERIOUS,
            "storms",
        )
    top = heights.values[-1:]
    if top[0] > site.y_at(-special.ndtri(np.array(_IMPLAUSIBLE / heights.count))):
        covered = found.record.years_covered
        years = next((n for n in (1, 20, 100, 1000) if n >= covered), round(covered))
        probability = min(probability_of(years, found.record.state_hours), 0.5)
        value = site.y_at(-special.ndtri(np.array([probability])))[0]
        yield Note(
            f"The model underestimates the highest sea states: its {years}-year {y.symbol} is "
            f"{_amount(value, y)}, yet {_amount(top[0], y)} was observed in "
            f"{period_text(covered)}. "
            "Unless that observation is an error, do not design to this fit.",
            GRAVE,
            "storms",
        )


def _body_notes(found: Diagnostics) -> Iterator[str]:
    site, rows = found.site, whole(found.record)
    if found.body_error > _POOR_BODY:
        yield Note(
            f"Poor fit of the common sea states: the model's quantiles of {site.y.symbol} are off "
            f"by about {found.body_error:.0%}. Do not use it for fatigue or operability.",
            MINOR,
            "model",
        )
    parts = _components(site)
    if {part.marginal.family for part in parts} == {"weibull"}:
        location = min(part.marginal.at().from_score(-np.inf) for part in parts)
        if below := rows.take(rows.y < location, "").states:
            yield Note(
                f"{below:,.0f} observations ({100 * below / rows.states:.2g}%) lie below the "
                f"Weibull location of {_amount(float(location), site.y)}. The model calls them "
                "impossible, so they lie outside every contour; ignore its lower edge.",
                MINOR,
            )


def _conditional_notes(found: Diagnostics) -> Iterator[str]:
    site, rows = found.site, whole(found.record)
    name = f"{site.x.symbol} given {site.y.symbol}"
    if not found.conditional_error <= _POOR_CONDITIONAL:
        yield Note(
            f"Poor fit of {name}: its quantiles are off by about {found.conditional_error:.0%}. "
            "Look at the dependence curves, and try another distribution or other forms.",
            SERIOUS,
            "curves",
        )
    if found.extent and found.extent.faults:
        yield Note(
            f"{found.extent.sentence} Too small is unsafe; too large asks for seas that do not "
            "occur. See whether those sea states matter to your structure, and the back-test.",
            GRAVE if found.extent.errors.min() < TOO_SMALL else SERIOUS,
            "backtest",
        )
    parts = _components(site)
    if {part.conditional.family for part in parts} == {BOUNDED}:
        scores = parts[0].conditional.at(rows.y).to_score(rows.x)
        if (beyond := rows.take(np.isinf(scores), "").states) > _BEYOND_BOUNDS:
            yield Note(
                f"{beyond:,.0f} observations lie beyond the bounds of {name}, so the model calls "
                "them impossible. Unless they are errors, move the bounds apart.",
                GRAVE,
                "model",
            )
    if wild := [part for part in found.parts if part.runaway]:
        place = f" in {', '.join(part.name for part in wild)}" if wild[0].name else ""
        what = " or ".join(dict.fromkeys(str(part.runaway) for part in wild))
        yield Note(
            f"The curves of {name}{place} run away beyond the record: {what} far past anything "
            "in the bins, which shapes the ends of the contours. Try forms that level off, such "
            "as the asymptotic.",
            SERIOUS,
            "curves",
        )
    widening = max((part.widening for part in found.parts), default=1.0)
    if widening > _NOTABLE_WIDENING:
        yield Note(
            f"The spread of {name} was widened by {'up to ' if len(found.parts) > 1 else ''}"
            f"{widening - 1:.0%}, so that the contours hold the record's rare sea states. They "
            "are wider than need be elsewhere.",
            MINOR,
        )


def _record_notes(found: Diagnostics) -> Iterator[str]:
    record = found.record
    years = record.part_of or record.years_covered
    if years < _SHORT_YEARS:
        seasons = ", and may miss whole seasons" if years < 0.9 else ""
        yield Note(
            f"The record covers only {period_text(years)}{seasons}. Storms differ much from year "
            "to year; design values need ten years or more.",
            GRAVE,
        )
    if record.part_of:
        yield (
            f"This is one part, {record.years_covered / years:.0%} of a record of "
            f"{period_text(years)}. Its return periods count only the time spent in that part, as "
            "if it lasted all year; design for all parts with the whole site."
        )
    for series in found.record.series[:2]:
        values = series.values.array
        if (lowest := lifted(values).min()) > values.min():
            yield Note(
                f"Where {series.variable.symbol} is exactly 0 ({np.mean(values == 0):.2%} of the "
                f"rows), it was fitted as {_amount(lowest, series.variable)}, half its next value.",
                MINOR,
            )
    if joined := [part.name for part in found.parts if " + " in part.name]:
        text = f"Parts with too few observations were fitted together: {'; '.join(joined)}."
        yield Note(text, MINOR)


def _direction_notes(found: Diagnostics) -> Iterator[str]:
    site, direction = found.site, found.record.direction
    if direction is None or not any("°" in part.name for part in _components(site)):
        return
    if direction.variable.name == WIND_DIRECTION.name and are_waves(site.y, site.x):
        yield Note(
            f"The sectors are those of the wind ({direction.column}), not of the waves, which may "
            "come from elsewhere. If the file has a wave direction, choose it in the import.",
            GRAVE,
            "import",
        )
    has_own_part = any(UNDIRECTED in part.name for part in _components(site))
    if not has_own_part and (missing := np.isnan(direction.values.array).mean()):
        yield Note(
            f"{100 * missing:.2g}% of the sea states have no direction. Each was put in the sector "
            "of its neighbour in time, or else of a sea as high.",
            SERIOUS if missing > _MANY_UNDIRECTED else MINOR,
        )


def diagnosis_notes(found: Diagnostics) -> tuple[str, ...]:
    """The warnings that hold at any return period, the gravest first."""
    checks = (_tail_notes, _conditional_notes, _body_notes, _record_notes, _direction_notes)
    with np.errstate(all="ignore"):
        return tuple(ranked(note for check in checks for note in check(found)))


@lru_cache(maxsize=4)
def site_notes(site: AnySite) -> tuple[str, ...]:
    """Like `diagnosis_notes`; none for a site without a record."""
    if site.record is None:
        return ()
    if site.dimension == 2:
        return diagnosis_notes(diagnose(site))
    if not has_columns(site):
        return ("The record lacks this site's three variables, so the fit cannot be checked.",)
    pair = fitted_pair(site)
    names = (
        own.symbol + (f" (here {other.symbol})" if other.symbol != own.symbol else "")
        for own, other in zip(site.variables, pair.variables, strict=False)
    )
    about = f"Of {' and '.join(names)} alone: "
    # Their remedies are for a site of two variables.
    notes = (Note(about + note, note.gravity) for note in ranked(site_notes(pair)))
    return tuple(ranked((*class_diagnostics(site).notes, *notes)))


def extrapolation_notes(site: AnySite, probability: float) -> tuple[str, ...]:
    """The warning for a contour whose return period is far beyond the record."""
    if site.record is None:
        return ()
    years, covered = years_of(probability, site.state_hours), site.record.years_covered
    if years <= _FAR_BEYOND * covered * _ROUGHLY:
        return ()
    length = f"its {period_text(covered)}"
    if whole_years := site.record.part_of:
        length = f"this part's share of its {period_text(whole_years)}"
    text = (
        f"A return period of {period_text(years)} is far beyond the record: {years / covered:,.0f} "
        f"times {length}. The contour rests on the choice of model; compare several, and look at "
        "the band."
    )
    return (Note(text, SERIOUS, "model"),)


def counts_sentence(site: AnySite, years: Sequence[float], progress: Progress = silent) -> str:
    """The return values by both ways of counting; empty if storms cannot be counted."""
    main, texts = site.main_variable, []
    try:
        for count in ("states", "storms"):
            values = (with_band(each, "") for each in site.values_once_in(years, count).tolist())
            texts.append(f"{listed(values)} {main.unit}".rstrip())
    except InputError:
        return ""
    periods = listed(f"{each:g}-" for each in years)
    return (
        f"The {periods}year {main.symbol} is {texts[0]} counting sea states, as the standards do, "
        f"and {texts[1]} counting storms: one storm passes a level in several sea states running."
    )
