"""The environmental contour benchmark (Haselsteiner et al. 2021) and other real records."""

import numpy as np
import pytest
import shapely
from scipy import special

from core.contours.compute import compute_contour
from core.contours.contour import Contour
from core.contours.spec import ContourSpec
from core.fitting.extent import extent_of
from core.fitting.fit import fit_site
from core.fitting.notes import site_notes
from core.fitting.outside import outside_mask
from core.levels import Level
from core.models.joint import marginal_from_score
from core.models.recipe import Recipe
from core.records.options import ReadOptions
from core.records.reading import read_record

TWENTY_YEARS = ContourSpec(level=Level(years=20.0))


def published(real_data, name):
    return np.loadtxt(real_data / "contours" / f"{name}_20.txt", delimiter=";", skiprows=1)[:, ::-1]


def test_the_baseline_has_the_benchmarks_parameters(buoys):
    component = fit_site(buoys["A"][0], Recipe(model="baseline")).site.components[0]
    mu, sigma = component.conditional.parameters.values()
    assert tuple(component.marginal.parameters.values()) == pytest.approx(
        (0.9445, 1.482, 0.0981), rel=3e-4
    )
    assert mu.coefficients == pytest.approx((1.468, 0.2136, 0.6415), rel=3e-4)
    assert sigma.coefficients == pytest.approx((0, 0.3081, -0.2501), abs=1e-4)


@pytest.mark.parametrize("name", "AB")
def test_the_baseline_draws_the_published_contour_and_warns_of_it(buoys, real_data, name):
    site = fit_site(buoys[name][0], Recipe(model="baseline")).site
    ours = shapely.LinearRing(compute_contour(site, TWENTY_YEARS).points)
    theirs = shapely.points(published(real_data, f"baseline_{name.lower()}"))
    assert shapely.distance(ours, theirs).max() < 0.01
    notes = " ".join(site_notes(site))
    assert "too low, which is unsafe" in notes
    assert f"its 20-year Hs is {'5.17' if name == 'A' else '5.61'} m" in notes


def test_the_exponentiated_weibull_has_the_published_parameters(buoys):
    marginal = fit_site(buoys["A"][0], Recipe(model="omae2020-hs-tz")).site.components[0].marginal
    assert tuple(marginal.parameters.values()) == pytest.approx((0.2069, 0.6844, 7.786), rel=3e-4)


@pytest.mark.parametrize(("name", "count"), [("baseline_a", 383), ("contribution6_a", 27)])
def test_the_observations_outside_published_contours(buoys, real_data, name, count):
    record, contour = buoys["A"][1], Contour((published(real_data, name),))
    assert outside_mask(record.x.values.array, record.y.values.array, contour).sum() == count


@pytest.mark.parametrize("name", "AB")
def test_auto_predicts_the_whole_record_from_its_first_ten_years(buoys, name):
    first, everything = buoys[name]
    site, shares = fit_site(first, Recipe()).site, np.array([1e-3, 1e-4])
    observed = np.quantile(everything.y.values.array, 1 - shares)
    assert marginal_from_score(site, -special.ndtri(shares)) == pytest.approx(observed, rel=0.1)
    assert extent_of(site, everything, 1).faults == []


@pytest.mark.parametrize(
    ("pattern", "options"),
    [
        ("hindcast/ERA5*", {}),
        ("hindcast/ecsades*", {}),
        ("hindcast/NORA3*", {"y": "wind_speed_10m", "x": "hs"}),
        ("ndbc/46035*", {}),
        ("benchmark/*D_1year*", {"y": "wind speed (m/s)", "x": "significant wave height (m)"}),
    ],
)
def test_auto_follows_other_records(real_data, pattern, options):
    record = read_record(sorted(real_data.glob(pattern)), ReadOptions(**options))
    site = fit_site(record, Recipe()).site
    observed = np.quantile(record.y.values.array, 0.999)
    assert marginal_from_score(site, np.array([3.09]))[0] == pytest.approx(observed, rel=0.1)
    assert abs(extent_of(site, record, record.years_covered / 50).errors).max() < 0.2
