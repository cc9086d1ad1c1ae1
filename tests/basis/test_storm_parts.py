"""The months and sectors of a site of storm peaks."""

import numpy as np
import pytest
from scipy import special

from core.arrays import Packed
from core.basis.division import divide
from core.basis.returns import ReturnSettings
from core.errors import InputError
from core.extremes.fit import fit_extremes
from core.extremes.settings import ExtremesSettings
from core.fitting.parts import grouping
from core.frozen import replace
from core.levels import Level
from core.progress import silent
from core.records.reading import read_record
from core.records.record import rows_of
from tests.basis.seasons import seasonal_sea
from tests.basis.test_returns import part_values, values_of

YEARS, STORM_ROWS = 40, 80
LEVELS = [Level(1.0), Level(10.0), Level(50.0)]
# The highest Hs of a storm in each of four sectors, as a share of its peak.
REACH = np.array([1.0, 0.85, 0.4, 0.6])


def true_values(years):
    return REACH * (3 + np.log(2922 / STORM_ROWS * years))


def with_values(record, *columns):
    pairs = zip(record.series, columns, strict=True)
    return replace(record, series=tuple(replace(s, values=Packed(each)) for s, each in pairs))


@pytest.fixture(scope="module")
def veering():
    """Each storm peaks at 3 m plus an exponential, and crosses two sectors in one row each."""
    rng, count = np.random.default_rng(1), 2922 * YEARS
    shape, sectors = np.zeros(STORM_ROWS), rng.integers(4, size=(count // STORM_ROWS, STORM_ROWS))
    shape[20:50] = np.r_[np.linspace(0.3, 1, 16), 0.85, 0.6, np.linspace(0.4, 0.3, 12)]
    sectors[:, 20:50] = [0] * 16 + [1, 3] + [2] * 12
    storms = np.outer(3 + rng.exponential(size=len(sectors)), shape).ravel()
    heights = np.where(storms > 0, storms, 0.1 + 0.5 * rng.weibull(2, count))
    periods = np.exp(1.2 + 0.4 * np.sqrt(heights) + 0.1 * rng.normal(size=count))
    return with_values(seasonal_sea(1, YEARS), heights, periods, 90.0 * sectors.ravel())


@pytest.fixture(scope="module")
def site(veering):
    return fit_extremes(veering, ExtremesSettings()).site


def test_sectors_that_storms_cross_quickly_find_the_truth(site):
    found = part_values(site, LEVELS, refits=20, by="sector", sectors=4)
    for n, (level, tolerance) in enumerate(zip(LEVELS, (0.05, 0.08, 0.12), strict=True)):
        truth, whole = true_values(level.years), found.whole.rows[n]
        lower, value, upper = (values_of(found, name, n) for name in ("lower", "value", "upper"))
        assert value == pytest.approx(truth, rel=tolerance)
        assert np.all((lower <= value) & (value <= upper) & (value <= whole.value))
        assert np.all((lower < truth) & (truth < upper))
    assert not any("too low" in note for note in found.notes)
    assert not any("last as long" in text for text in found.basis)


def test_the_parts_own_sites_have_the_values_and_cover_the_whole(site):
    division = divide(site, ReturnSettings(by="sector", sectors=4), silent)
    found = part_values(site, [*LEVELS, Level(1e4)], by="sector", sectors=4)
    for n, row in enumerate(found.whole.rows):
        target = division.target(row.level)
        scores = -special.ndtri(target / division.shares)
        tops = [part.y_at(np.array([z]))[0] for part, z in zip(division.parts, scores, strict=True)]
        assert tops == pytest.approx(values_of(found, level=n), rel=1e-4)
        assert division.beyond(np.full(4, row.value)) > 0.999 * target


def test_design_sets_count_storms(site):
    found = part_values(site, [Level(10.0), Level(40.0)], by="season")
    sets = found.sets[0]
    assert sets.equal.heights == pytest.approx(values_of(found, level=1), rel=1e-4)
    composites = [each.composite_years for each in (sets.calendar, sets.scaled, sets.equal)]
    assert composites == pytest.approx([2.5, 10, 10], rel=1e-3)


def test_a_list_of_peaks(veering):
    rng, count = np.random.default_rng(2), 4000
    sectors = np.arange(count) % 2
    heights = 2 + np.where(sectors, 0.5, 1.0) * rng.exponential(size=count)
    periods = np.exp(1.2 + 0.4 * np.sqrt(heights) + 0.1 * rng.normal(size=count))
    rows = replace(rows_of(veering, np.arange(2922 * YEARS) < count), times=None)
    record = with_values(rows, heights, periods, 180.0 * sectors)
    site = fit_extremes(record, ExtremesSettings(peaks_per_year=40)).site
    found = part_values(site, [Level(10.0)], by="sector", sectors=2)
    assert values_of(found) == pytest.approx(2 + np.array([1, 0.5]) * np.log(200), rel=0.06)


def test_values_that_no_tail_covers_are_named(veering):
    record = rows_of(veering, np.arange(2922 * YEARS) < 2922 * 12)
    heights, periods, angles = (each.values.array for each in record.series)
    # The last sector has one spell, of four weeks, in which the sea only rises.
    spell = np.arange(len(heights)) < 220
    angles = np.where(spell, 270, angles % 270)
    heights = np.where(spell, 0.3 + np.arange(len(heights)) / 100, heights)
    site = fit_extremes(with_values(record, heights, periods, angles), ExtremesSettings()).site
    found = part_values(site, [Level(0.25), Level(50.0)], by="sector", sectors=4)
    (note,) = (each for each in found.notes if each.startswith("No tail of storms covers"))
    assert "at 50 years in 225°-315°, as" in note
    assert "at 0.25 years in 315°-45°, 45°-135°" in note


@pytest.mark.parametrize(
    ("pattern", "by"),
    [("hindcast/ERA5*", "sector"), ("hindcast/ERA5*", "month"), ("long/celtic*", "sector")],
)
def test_real_storms_pass_the_values_as_often_as_they_should(real_data, pattern, by):
    record = read_record([next(real_data.glob(pattern))])
    division = divide(fit_extremes(record, ExtremesSettings()).site, ReturnSettings(by=by), silent)
    numbers = grouping(record, division.mixture.recipe, division.mixture.components)[1]
    for level in LEVELS:
        expected = record.years_covered / level.years
        for n, value in enumerate(division.heights(division.target(level))):
            hours = record.times.array[(numbers == n) & (record.y.values.array > value)]
            storms = np.sum(np.diff(hours, prepend=-np.inf) > 48)
            assert abs(storms - expected) <= 2 * np.sqrt(expected)


def test_parts_keep_their_heights_where_their_model_gives_no_single_waves(site, monkeypatch):
    def broken(*_):
        raise InputError("the model breaks down")

    monkeypatch.setattr("core.basis.parts.single_wave", broken)
    found = part_values(site, LEVELS[:1], by="sector", sectors=4)
    assert all(part.rows[0].value and part.rows[0].wave is None for part in found.parts)
    assert any("parts' highest waves are left out" in note for note in found.notes)
