from functools import cache

import numpy as np
import pytest
import shapely

from core.errors import InputError
from core.files.site_file import decode_site, encode_site
from core.fitting.classes import class_diagnostics
from core.fitting.columns import points_near, record_points
from core.fitting.fit import fit_site, part_sites
from core.fitting.notes import site_notes
from core.levels import Level
from core.models import chain
from core.models.editing import with_coefficient
from core.models.recipe import Recipe
from core.notes import GRAVE, ranked
from core.records.options import ReadOptions
from core.records.reading import read_record
from core.surfaces.sections import slice_at
from core.uncertainty.bootstrap import slice_band, surface_band
from core.uncertainty.refits import RefitSettings, refits_of
from tests.surfaces.made import MEAN, NORMAL, NORWAY, ROOT, record_of, surface, synthetic_record

RECIPE, RARE = Recipe(variables=("U", "Hs", "Tp")), Level(probability=1e-4)


@cache
def fitted(years):
    return fit_site(synthetic_record(years), RECIPE).site


def test_fifteen_synthetic_years_give_the_slices_tops():
    found, truth = surface("iform", fitted(15), RARE), surface("iform", NORWAY, RARE)
    for wind in (3, 5, 10, 15, 20, 25):
        assert slice_at(found, wind).highest == pytest.approx(
            slice_at(truth, wind).highest, rel=0.1
        )
    winds = np.array([5.0, 12, 18])
    periods = [chain.value_at(site, 0, winds, 4) for site in (fitted(15), NORWAY)]
    assert periods[0] == pytest.approx(periods[1], rel=0.02)
    assert not [note for note in site_notes(fitted(15)) if "Poor fit" in note]


def test_the_recipe_and_the_file_give_the_site_again():
    site = fitted(2)
    assert fit_site(site.record, site.recipe).site == site == decode_site(encode_site(site))
    points, width = points_near(site, 10)
    assert len(points) == np.sum(np.abs(record_points(site)[:, 2] - 10) <= width) > 100


def test_diagnostics_notice_a_wrong_period():
    wrong = with_coefficient(fitted(2), 0, 2, "median", 0, 1.25)
    found = class_diagnostics(wrong)
    assert sum(each.states for each in found.classes) == 2 * 8766
    assert any("Poor fit of Tp given U and Hs" in note for note in site_notes(wrong))
    assert min(each.third_error for each in found.classes) > 0.15


def test_wind_that_is_lost_in_storms_is_a_grave_matter():
    rows = record_points(fitted(2)).T.copy()
    rows[2, rows[1] > 8] = np.nan
    site = fit_site(record_of(NORWAY.variables, rows), RECIPE).site
    assert [n.gravity for n in ranked(site_notes(site)) if "lack one of the three" in n] == [GRAVE]


def test_variables_of_any_sign():
    rows = ROOT @ np.random.default_rng(1).standard_normal((3, 40_000)) + MEAN[:, None]
    rows[1:] += 20
    site = fit_site(record_of(NORMAL.variables, rows), Recipe(variables=("A", "B", "C"))).site
    third = site.components[0].distributions[2]
    assert third.parameters["mu"].coefficients[1:] == pytest.approx((0.8, -0.6), abs=0.01)
    assert third.at(21, 23.5).sigma == pytest.approx(0.5, rel=0.02)


def test_a_fit_by_season_has_parts_of_three_variables():
    site = fit_site(synthetic_record(2), Recipe(split="season", variables=RECIPE.variables)).site
    assert sum(len(record_points(part)) for part in part_sites(site)) == 2 * 8766
    tops = [slice_at(surface("iform", each, RARE), 10).highest for each in (site, NORWAY)]
    assert tops[0] == pytest.approx(tops[1], rel=0.1)
    low, _, high = surface_band(
        surface("iform", site, RARE, points=36), refits_of(site, RefitSettings(4))
    ).highest
    assert 0.6 * high < low < high


def test_the_band_holds_the_estimate_and_the_truth():
    found = surface("iform", fitted(2), RARE, bootstrap=16)
    band, truth = (
        surface_band(found, refits_of(found.site, RefitSettings(found.spec.bootstrap))),
        surface("iform", NORWAY, RARE),
    )
    assert len(band.refits.values) == 16
    assert band.highest[0] < truth.highest[1] < band.highest[2] < 1.5 * truth.highest[1]
    own, cut = slice_band(band, 15), slice_at(found, 15)
    assert own.highest[0] < slice_at(truth, 15).highest[1] < own.highest[2]
    areas = [shapely.Polygon(ring).area for ring in (own.lower, cut.points, own.upper)]
    assert areas[0] < areas[1] < areas[2] < 2 * areas[0]


def test_the_celtic_sea(real_data):
    path = real_data / "long" / "celtic_sea_1990_2020.csv.gz"
    record = read_record([path], ReadOptions(extra=("U10",)))
    site = fit_site(record, Recipe(variables=("U10", "Hs", "Tm"))).site
    t, h, u = record_points(site).T
    for wind in (5, 10, 15):
        near = (np.abs(u - wind) < 1) & (np.abs(h - 3) < 0.15)
        assert chain.value_at(site, 0, wind, 3) == pytest.approx(np.median(t[near]), rel=0.04)


COMPONENTS = "Hs,Tp,u10 (knots),v10 (knots)\n" + "".join(
    f"{1 + n % 7 / 3},{7 + n % 5},{-3 * (n % 9 + 1)},{4 * (n % 9 + 1)}\n" for n in range(60)
)


def test_wind_from_components_at_hub_height():
    options = ReadOptions(
        wind_u="u10", wind_v="v10", wind_height=10, hub_height=160, shear_exponent=0.25
    )
    record = read_record([COMPONENTS], options)
    assert [each.column for each in record.series] == ["Hs", "Tp", "U", "Dw"]
    speeds = 2 * 5 * (np.arange(60) % 9 + 1) * 1852 / 3600
    assert record.series[2].values.array == pytest.approx(speeds, rel=1e-5)
    assert any("from 10 m to 160 m" in text and "0.25" in text for text in record.reading.remarks)


@pytest.mark.parametrize(
    ("options", "field"),
    [
        ({"wind_u": "east"}, "wind_v"),
        ({"wind_u": "east", "wind_v": "north", "hub_height": 100}, "wind_height"),
        ({"hub_height": 100, "wind_height": 10}, "hub_height"),
    ],
)
def test_wind_options_that_cannot_be_met(options, field):
    text = COMPONENTS.replace("u10", "east").replace("v10", "north")
    with pytest.raises(InputError) as caught:
        read_record([text], ReadOptions(**options))
    assert caught.value.field == field
