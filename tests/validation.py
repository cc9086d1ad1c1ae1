"""Our results beside the published ones. `python -m tests.validation` rewrites the docs' page."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from core.contours.compute import compute_contour
from core.contours.spec import ContourSpec
from core.evaluation.adjust import adjust
from core.evaluation.evaluate import evaluate
from core.files.site_file import library
from core.levels import Level
from core.models.circles import unit_vectors
from core.probability.exact import half_plane_probabilities
from core.probability.percentiles import exact_quantiles, exact_superquantiles
from tests.reference import ESKELAND, EXCEEDANCE, PERCENTILES
from tests.sites import WIND_AND_SWELL

PAGE = Path(__file__).parents[1] / "docs" / "validation.md"
FITS_HEADING = "## Fits"
TWO_DIGIT_ENTRIES = (0.0018, 0.0016, 0.0010)


@dataclass
class Entry:
    ours: float | None
    expected: float | None
    tolerance: float | None

    @property
    def agrees(self):
        if self.expected is None or self.ours is None:
            return self.ours is self.expected
        return self.tolerance is None or abs(self.ours / self.expected - 1) <= self.tolerance

    def __str__(self):
        if self.ours is None:
            return "none"
        value = f"{self.ours:.3f}" if self.ours > 0.1 else f"{self.ours:.3e}"
        mark = " †" if self.tolerance is None else "" if self.agrees else " FAILS"
        return f"{value} ({self.ours / self.expected - 1:+.2%}){mark}"


def iform_measures(key, years):
    site, spec = library()[key], ContourSpec(level=Level(years))
    found = evaluate(site, compute_contour(site, spec), spec.level.target(site.state_hours))
    concave = found.concave and found.concave.value
    return found.supporting.value, concave, found.visible.largest.value, found.tangent.largest.value


def exceedance_entries(key):
    return [
        Entry(a, b, 0.01) for a, b in zip(iform_measures(key, 25), EXCEEDANCE[key], strict=True)
    ]


def eskeland_entries(key, years):
    _, concave, _, tangent = iform_measures(key, years)
    criterion = "tangent" if key == "nw-australia-swell" else "concave"
    factors = [
        adjust(library()[key], ContourSpec(method=method, level=Level(years)), criterion).p_factor
        for method in ("iform", "iso-density")
    ]
    tolerances = (0.005, 0.02, 0.02, None if key == "nw-australia-wind" else 0.02)
    rows = zip((tangent, concave, *factors), ESKELAND[key, years], tolerances, strict=True)
    return [Entry(a, b, 0.03 if b in TWO_DIGIT_ENTRIES else limit) for a, b, limit in rows]


def percentile_errors(key):
    """The largest differences in C and in C̄, as relative differences in probability."""
    site = library().get(key, WIND_AND_SWELL)
    target = Level(25).target(site.state_hours)
    degrees, *expected = np.transpose(PERCENTILES[key])
    normals = unit_vectors(np.radians(degrees))
    quantiles = exact_quantiles(site, normals, target)
    ours = quantiles, exact_superquantiles(site, normals, quantiles, target)

    def beyond(offsets):
        return half_plane_probabilities(site, normals, offsets, target)

    return [np.abs(beyond(a) / beyond(b) - 1).max() for a, b in zip(ours, expected, strict=True)]


def table(headings, rows):
    lines = [headings, ["---"] * len(headings), *rows]
    return "\n".join(f"| {' | '.join(map(str, line))} |" for line in lines)


def page():
    percentiles = [
        [key, *(f"{each:.0e}" for each in percentile_errors(key))] for key in PERCENTILES
    ]
    exceedance = [[key, *exceedance_entries(key)] for key in EXCEEDANCE]
    eskeland = [[*key, *eskeland_entries(*key)] for key in ESKELAND]
    return f"""# Validation

`python -m tests.validation` writes the three parts on contours, and the test suite holds their
entries to their tolerances.
Brackets give our difference from the expected value. The suite also checks closed forms
for normal sites, the two solvers against each other, and the published results named in
[Fitting](fitting.md), [Extremes](extremes.md) and [Design](design.md).

## Convex and buffered lines

C and C̄ in 16 directions at 25 years, against an independent quadrature: the largest relative
difference in the half-plane's probability. The tolerance is 1e-4.

{table(["Site", "C", "C̄"], percentiles)}

## The four measures

The 360-point, 25-year IFORM contour, against an independent quadrature. The tolerance is 1%.

{table(["Site", "Supporting", "Concave", "Visible", "Tangent"], exceedance)}

## Eskeland's study

Against the simulated Tables 7 to 32 of Eskeland (2017), *Environmental contours*, master's thesis,
University of Oslo. The tolerance is 0.5% for the tangent form, 3% for the three entries that she
prints with two digits, and 2% for the rest. P-factors use her criterion: concave runs, or the
tangent form for `nw-australia-swell`, whose IFORM contour has none.

{table(["Site", "Years", "Tangent", "Concave", "IFORM P-factor", "Iso P-factor"], eskeland)}

† Not compared: she reports these iterations as unstable.
"""


if __name__ == "__main__":
    _, heading, fits = PAGE.read_text("utf-8").partition(FITS_HEADING)
    PAGE.write_text(f"{page()}\n{heading}{fits}", encoding="utf-8")
