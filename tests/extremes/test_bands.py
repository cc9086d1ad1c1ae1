import numpy as np
import pytest
import shapely

from core.contours.compute import compute_contour
from core.contours.contour import Contour
from core.contours.spec import ContourSpec
from core.errors import Cancelled, InputError
from core.extremes.fit import fit_extremes, refit_storms
from core.extremes.settings import ExtremesSettings
from core.fitting.fit import fit_site
from core.frozen import replace
from core.levels import Level
from core.models import pareto
from core.models.circles import even_angles, unit_vectors
from core.models.recipe import Recipe
from core.uncertainty.band import rays_for
from core.uncertainty.bootstrap import band_table, band_unavailable, contour_band

C4 = ContourSpec(method="c4", level=Level(years=20), bootstrap=8, points=60)


def test_rays_measure_a_circle_and_miss_a_distant_one():
    circle = Contour((unit_vectors(even_angles(720)),))
    rays = rays_for(circle, [], np.zeros(2))
    assert np.hypot(*rays.points(rays.distances(circle)).T) == pytest.approx(1, abs=1e-4)
    reach = rays.distances(Contour((circle.points + np.array([4, 0]),)))
    assert np.flatnonzero(reach).tolist() == [*range(15), *range(346, 360)]
    assert rays.points(reach)[0] == pytest.approx([5, 0])


def test_the_band_at_the_nose_is_as_wide_as_theory_says(peaks_site):
    band = contour_band(peaks_site, replace(C4, bootstrap=200))
    margin, survival = peaks_site.margins[0], np.array(1 / 400 / 0.4)
    fitted = np.array([margin.scale, margin.shape])
    slopes = [
        np.subtract(*(pareto.excess_from_survival(survival, *fitted + s) for s in (step, -step)))
        for step in 1e-4 * np.eye(2)
    ] / np.array(2e-4)
    error = np.sqrt(slopes @ pareto.covariance(*fitted, margin.exceedances) @ slopes)
    assert band.upper[:, 1].max() - band.lower[:, 1].max() == pytest.approx(3.92 * error, rel=0.2)
    assert np.ptp(band.highest) == pytest.approx(3.92 * error, rel=0.2)
    assert (band.closed, band.resamples, band.failed) == (False, 200, 0)
    assert len(band_table(peaks_site, band).rows) == len(band.angles) == 181


def test_a_seed_repeats_its_band(peaks_site):
    first, again, other = (contour_band(peaks_site, replace(C4, seed=s)) for s in (1, 1, 2))
    assert np.array_equal(first.upper, again.upper)
    assert not np.array_equal(first.upper, other.upper)


def test_a_resample_covers_the_same_years_at_its_own_rate(time_series):
    site = fit_extremes(time_series, ExtremesSettings()).site
    refits = [refit_storms(site, np.random.default_rng(seed)) for seed in range(5)]
    assert len({each.storms for each in refits}) > 1
    assert [each.storms / each.storms_per_year for each in refits] == pytest.approx([10] * 5)


def test_failed_refits_are_counted(draws):
    site = fit_extremes(draws(1, 36), ExtremesSettings(peaks_per_year=3)).site
    band = contour_band(site, replace(C4, bootstrap=40))
    assert 0 < band.failed < 20
    assert f"{band.failed} of 40 refits failed" in band.notes[0]


@pytest.mark.parametrize("method", ["iform", "direct-iform"])
def test_a_fitted_sites_band_is_nested_around_its_contour(time_series, method):
    site = fit_site(time_series, Recipe(model="dnv-hs-tz")).site
    spec = ContourSpec(method=method, level=Level(years=5), bootstrap=16, points=24)
    band = contour_band(site, spec)
    inner, middle, outer = map(shapely.Polygon, (band.lower, band.median, band.upper))
    assert inner.area < middle.area < outer.area
    assert inner.area < shapely.Polygon(compute_contour(site, spec).points).area < outer.area


def test_a_band_needs_something_to_refit(haver_nyhus, time_series):
    assert "not fitted" in band_unavailable(haver_nyhus, C4)
    assert "edited" in band_unavailable(replace(haver_nyhus, record=time_series), C4)
    with pytest.raises(InputError, match="nothing to resample"):
        contour_band(haver_nyhus, C4)


def test_a_band_can_be_cancelled(peaks_site):
    seen = []

    def progress(fraction):
        seen.append(fraction)
        if fraction > 0.4:
            raise Cancelled

    with pytest.raises(Cancelled):
        contour_band(peaks_site, C4, progress)
    assert seen == sorted(seen) and seen[-1] < 0.6
