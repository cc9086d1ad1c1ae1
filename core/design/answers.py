"""An assessment in an engineer's words, and as tables."""

import numpy as np

from core.design.assessment import Assessment, ReturnValue
from core.design.governing import USUAL_PERCENTILE, Governing
from core.design.settings import SCATTER_ABOUT, DesignCheck
from core.frozen import replace
from core.models.interface import AnySite
from core.models.spectra import spectrum_text
from core.raos.rao import Rao
from core.response.periods import conversion
from core.tables import Cell, Table, without_empty_columns
from core.wording import rounded

_OWN_NAMES = {"resonator": "response", "wave-height": "wave height", "crest": "crest"}
# Outside these percentiles, a few simulations of the sea state cannot find the value.
_PRACTICAL = (1, 99.5)


def named(check: DesignCheck, rao: Rao | None = None) -> DesignCheck:
    """With the response's own name unless the user gave one, and its own unit if it has one."""
    if not check.in_waves:
        return check
    name, unit = _OWN_NAMES.get(check.source, "response"), "m"
    if check.source == "rao":
        name, unit = (rao.name, rao.unit) if rao else (name, "")
    own = check.name != DesignCheck().name
    return replace(check, name=check.name if own else name, unit=unit or check.unit)


def _number(value: float) -> str:
    return "-" * (value < 0) + (rounded(abs(value), 3) if abs(value) < 1e6 else f"{abs(value):.2e}")


def _amount(value: float, unit: str) -> str:
    return f"{_number(value)}°" if unit in ("deg", "°") else f"{_number(value)} {unit}".rstrip()


def return_text(check: DesignCheck, found: ReturnValue) -> str:
    """Such as '100-year roll 43.1° (95% band 40.2 to 47.0).'"""
    subject = found.level.naming("response" if check.name == DesignCheck().name else check.name)
    band = ""
    if found.lower is not None and found.upper is not None:
        band = f" (95% band {_number(found.lower)} to {_number(found.upper)})"
    return f"{subject} {_amount(found.value, check.unit)}{band}."


def contour_text(found: Governing) -> str:
    needed, factor = found.percentile_needed, found.factor_on_median
    start = f"On the {found.label.replace(f', {found.level.label}', '')} contour,"
    worst = "its worst sea state"
    if needed is not None and _PRACTICAL[0] <= needed <= _PRACTICAL[1]:
        return f"{start} use the {needed:.{int(needed > 97)}f}% value at {worst}."
    what = "the response" if needed is None else "the median"
    if factor is None:
        return f"{start} {what} at {worst} is {_number(found.median)}."
    if needed is None and abs(factor - 1) < 5e-4:
        return f"{start} the response at {worst} equals the return value."
    reason = "" if needed is None else " no percentile is practical:"
    return f"{start}{reason} multiply {what} at {worst} by {factor:.3g}."


def heading_text(check: DesignCheck, result: Assessment) -> str:
    """For a return value that mixes headings: that it does, and what the worst alone would give."""
    used = result.by_heading[result.by_heading[:, 1] > 0]
    if len(used) < 2:
        return ""
    heading, _, value = used[np.argmax(used[:, 2])].tolist()
    how = "as they are weighted" if check.heading_weights else "equally likely"
    return (
        f"That is with the headings {how}. If all waves came from {heading:g}°, it would be "
        f"{_amount(value, check.unit)}."
    )


def _headings_text(check: DesignCheck, rao: Rao) -> str:
    crests = f"cos^{check.spreading:g} spreading" if check.spreading else "Long-crested waves"
    if not rao.headings:
        return f"{crests}."
    if check.heading_degrees is not None or len(rao.headings) == 1:
        heading = rao.headings[0] if check.heading_degrees is None else check.heading_degrees
        return f"{crests} at heading {heading:g}°."
    how = "with the given weights" if check.heading_weights else "equally often"
    return f"{crests} from all headings, {how}, whatever the sea state."


def basis(site: AnySite, check: DesignCheck, rao: Rao | None = None) -> tuple[str, ...]:
    """What the results rest on, as sentences."""
    if not check.varies:
        return ("Each sea state has one response; the variability within it is left out.",)
    if not check.in_waves:
        about = SCATTER_ABOUT.options()[check.scatter_about].lower()
        return (
            f"A sea state's largest response is Gumbel, with the {check.source} as its {about} "
            f"and a coefficient of variation of {check.scatter:g}.",
        )
    hours = check.storm_hours if site.event == "storm" else site.state_hours
    spectrum = site.spectrum_with(check.spectrum, check.gamma)
    sentences = [f"Spectrum: {spectrum_text(*spectrum)}, for {hours:g} h in each {site.event}."]
    needed = {"wave-height": ["Tz"], "crest": ["Tz", "Tm"]}.get(check.source, ["Tp"])
    sentences += [conversion(site, kind, *spectrum).text for kind in needed]
    if check.source == "rao" and rao:
        origin = f", from {rao.source}" if rao.source else ""
        speed = f", at a forward speed of {rao.speed:g} m/s" if rao.speed else ""
        sentences += [f"Single amplitudes by the RAO of {rao.name}{origin}{speed}."]
        sentences += [_headings_text(check, rao)]
    elif check.source == "resonator":
        sentences.append(
            f"Single amplitudes of a resonator with a natural period of {check.natural_period:g} s "
            f"and {100 * check.damping:g}% damping, which follows slow waves one to one."
        )
    elif check.source == "crest":
        sentences.append(f"Short-crested crests by Forristall (2000), in {check.depth:g} m depth.")
    else:
        sentences.append("Wave heights by Forristall (1978).")
    return tuple(sentences)


def _with_unit(check: DesignCheck, *headings: str) -> tuple[str, ...]:
    return tuple(f"{each} ({check.unit})" if check.unit else each for each in headings)


def returns_table(check: DesignCheck, result: Assessment, rao: Rao | None = None) -> Table:
    names = "Return value", "Lower 2.5%", "Upper 97.5%", "Counting all peaks"
    return without_empty_columns(
        ("Return period", *_with_unit(named(check, rao), *names)),
        [(r.level.label, r.value, r.lower, r.upper, r.all_peaks) for r in result.returns],
    )


def contours_table(
    site: AnySite, check: DesignCheck, result: Assessment, rao: Rao | None = None
) -> Table:
    typical = "Median" if check.varies else "Largest"
    headings = (
        *("Contour", "Return period", site.y.short_heading, site.x.short_heading, "Heading (°)"),
        *_with_unit(named(check, rao), typical, "Return value"),
        *("Percentile needed", f"Factor on the {typical.lower()}"),
        f"Error of the {USUAL_PERCENTILE}% value (%)",
    )
    rows: list[tuple[Cell, ...]] = [
        (
            *(each.label, each.level.label, each.y, each.x, each.heading, each.median),
            *(each.return_value, each.percentile_needed, each.factor_on_median),
            each.error_of_usual,
        )
        for each in result.contours
    ]
    return without_empty_columns(headings, rows)


def headings_table(check: DesignCheck, result: Assessment, rao: Rao | None = None) -> Table:
    alone = _with_unit(named(check, rao), "Return value at this heading alone")
    return Table(("Heading (°)", "Share of the time", *alone), result.by_heading.tolist())
