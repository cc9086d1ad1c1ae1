"""Whether the band holds the truth."""

import numpy as np
import pytest
import shapely

from core.contours.compute import compute_contour
from core.contours.methods import METHODS
from core.contours.spec import ContourSpec
from core.fitting.fit import fit_site
from core.fitting.tail import tail_posterior
from core.levels import Level
from core.models.recipe import Recipe
from core.uncertainty.bootstrap import contour_band
from tests import seas

SPEC = ContourSpec(level=Level(50), bootstrap=40)


@pytest.mark.parametrize("climate", [seas.weibull_tail, seas.heavy_tail, seas.light_tail])
@pytest.mark.parametrize(("years", "widest"), [(10, 0.6), (1, 1.3)])
def test_the_tails_range_holds_the_true_return_value(climate, years, widest):
    tails = (tail_posterior(seas.sea(climate, seed, years)) for seed in range(50))
    low, high = np.transpose(
        [[t.values(seas.FIFTY_YEARS, n) for n in t.ranked(np.array([0.025, 0.975]))] for t in tails]
    ) / climate(seas.FIFTY_YEARS)
    assert np.mean((low < 1) & (high > 1)) >= 0.88
    assert np.mean(high - low) < widest


@pytest.mark.parametrize("recipe", [Recipe(), Recipe(model="baseline"), Recipe(split="season")])
def test_the_band_holds_the_true_contour_whatever_the_model(recipe):
    site = fit_site(seas.sea(seas.heavy_tail, 3), recipe).site
    band = contour_band(site, SPEC)
    ring = (
        shapely.Polygon(band.upper)
        .buffer(0.03)
        .difference(shapely.Polygon(band.lower).buffer(-0.03))
    )
    angles = np.linspace(0.6, np.pi - 0.6, 50)
    heights = seas.heavy_tail(seas.FIFTY_YEARS * np.sin(angles))
    truth = seas.periods(heights, seas.FIFTY_YEARS * np.cos(angles)), heights
    assert shapely.contains_xy(ring, *truth).mean() > 0.8
    assert band.highest[0] < seas.heavy_tail(seas.FIFTY_YEARS) < band.highest[2]
    assert band.failed == 0


def test_one_year_with_a_freak_storm_gives_a_plain_tail_and_a_wide_band():
    records = (seas.sea(seas.weibull_tail, seed, 1) for seed in range(40))
    record = max(records, key=lambda each: each.y.values.array.max())
    site, truth = fit_site(record, Recipe()).site, seas.weibull_tail(seas.FIFTY_YEARS)
    band = contour_band(site, SPEC)
    assert site.y_at(np.array(seas.FIFTY_YEARS)) < 1.5 * truth
    assert any("says little" in note for note in band.notes)


@pytest.mark.parametrize("method", METHODS)
def test_every_method_has_a_band(example, method):
    site = fit_site(example, Recipe()).site
    spec = ContourSpec(method=method, points=48, bootstrap=4)
    band = contour_band(site, spec)
    assert band.failed == 0
    # The ends are stretched to hold the estimate, so only the median can tell of the refits.
    top = compute_contour(site, spec).highest[1]
    assert 1e-6 < abs(band.highest[1] / top - 1) < 0.15
    assert band.median[:, 1].max() == pytest.approx(band.highest[1], rel=0.05)
