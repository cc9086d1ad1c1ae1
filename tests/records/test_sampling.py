"""Uneven sampling, and uneven seasons."""

import numpy as np
import pytest

from core.errors import InputError
from core.extremes.settings import ExtremesSettings
from core.extremes.storms import find_storms
from core.records.report import statistics_of
from core.records.screening.seasons import coverage
from tests.records.synthetic import START_HOURS, Sea, buoy, csv, warnings


def some(sea, rows):
    return csv("time,Hs,Tp", sea.times[rows], sea.hs[rows], sea.tp[rows])


@pytest.mark.parametrize(
    ("minutes", "every", "stormy"), [(20, 9, 0.05), (30, 6, 0.3), (10, 6, 0.02), (60, 6, 0.5)]
)
def test_a_buoy_that_records_more_often_in_storms(read, minutes, every, stormy):
    sea = Sea(20_000, minutes / 60)
    regular = np.arange(20_000) % every == 0
    record = read(some(sea, regular | (sea.hs > np.quantile(sea.hs, 1 - stormy))))
    assert sea.is_in(record, regular)
    assert record.state_hours == every * minutes / 60
    assert record.years_covered * 8766 == pytest.approx(sea.hours[-1], rel=0.01)
    assert "thinned to one row every" in warnings(record)


def test_a_change_of_step_weighs_no_years_more_than_others(read):
    sea, rows = Sea(2998), np.arange(2998)
    text = some(sea, (rows % 3 == 0) | (rows >= 900))
    assert sea.is_in(read(text), rows % 3 == 0)
    assert read(text, thin_hours=1).states == 2398
    assert sea.is_in(read(text, thin_hours=6), rows % 6 == 0)


@pytest.mark.parametrize("minutes", [(40, 50), (0, 10), (0, 10, 20)])
def test_rows_in_a_rhythm_cover_the_hours_that_they_span(read, minutes):
    sea = Sea()
    times = (sea.times[:, None] + minutes).ravel()
    record = read(csv("time,Hs,Tp", times, *np.repeat([sea.hs, sea.tp], len(minutes), axis=1)))
    assert sea.is_in(record, dated=False)
    assert record.state_hours == 1


@pytest.mark.parametrize("lost", [0.05, 0.3, 0.5])
def test_rows_lost_by_chance_are_gaps(read, lost):
    sea, rows = Sea(1400), np.random.default_rng(1).random(1400) > lost
    record = read(some(sea, rows))
    assert sea.is_in(record, rows)
    assert (record.state_hours, record.notes) == (1, ())


@pytest.mark.parametrize("lost", [0, 0.3, 0.6])
@pytest.mark.parametrize(
    ("step", "minutes"),
    [(0.5, 2), (0.5, 6), (1, 1), (1, 3), (1, 10), (1, 15), (1.5, 4), (3, 20), (6, 45)],
)
def test_stamps_that_wander_lose_no_rows(read, step, minutes, lost):
    sea, random = Sea(2000, step), np.random.default_rng(1)
    # The minute of the reports drifts, and jumps with a new deployment.
    sea.times += np.arange(2000) // 100 + 60 * 24 * 9 * (sea.hours > 700) + 23 * (sea.hours > 700)
    sea.times += random.integers(-minutes, minutes + 1, 2000)
    rows = random.random(2000) >= lost
    record = read(some(sea, rows))
    assert sea.is_in(record, rows, dated=False)
    assert record.state_hours == step
    assert "unevenly spaced" not in warnings(record)
    assert record.times.array[0] * 60 == pytest.approx(sea.times[rows][0].astype(int), abs=0.01)


def test_wandering_stamps_do_not_hide_a_change_of_step(read):
    sea, rows = Sea(2998), np.arange(2998)
    sea.times += np.random.default_rng(1).integers(-4, 5, 2998)
    record = read(some(sea, (rows % 3 == 0) | (rows >= 900)))
    assert sea.is_in(record, rows % 3 == 0, dated=False)
    assert record.state_hours == 3


def test_wandering_rows_that_were_sent_twice(read):
    sea = Sea(2000)
    sea.times += np.random.default_rng(1).integers(-4, 5, 2000)
    again = csv("", sea.times[::20] + 2, sea.hs[::20], sea.tp[::20])
    record = read(some(sea, slice(None)) + again)
    assert sea.is_in(record, dated=False)
    assert record.state_hours == 1


def test_an_odd_step_is_not_rounded(read):
    sea = Sea(2000, 1600 / 3600)
    assert read(some(sea, slice(None))).state_hours == pytest.approx(27 / 60)


def test_sampling_without_any_rhythm_still_gives_the_mean_over_time(read):
    sea = Sea(60_000, 1 / 6)
    rows = np.random.default_rng(2).random(60_000) < np.where(sea.hs > 3, 0.7, 0.12)
    assert sea.hs[rows].mean() > 1.25 * sea.hs.mean()
    record = read(some(sea, rows))
    assert record.y.values.array.mean() == pytest.approx(sea.hs.mean(), rel=0.03)
    assert record.years_covered * 8766 == pytest.approx(10_000, rel=0.1)


def test_a_list_of_storm_peaks_is_left_as_it_is(read):
    sea = Sea(20_000)
    rows = np.sort(np.random.default_rng(1).choice(20_000, 150, replace=False))
    assert sea.is_in(read(some(sea, rows)), rows)


@pytest.fixture(scope="module")
def seasonal():
    """Twelve years with rough winters, and the rows left if most winters are lost."""
    sea = Sea(12 * 1461, 6)
    sea.hs = np.round(sea.hs * (1 + 0.45 * np.cos(2 * np.pi * (sea.hours - 360) / 8766)), 2)
    sea.tp = sea.tp + 2
    month = sea.times.astype("M8[M]").astype(int) % 12
    return sea, np.isin(month, [10, 11, 0, 1])


def test_missing_and_uneven_seasons_are_warned_of(read, seasonal):
    sea, winter = seasonal
    assert "season" not in warnings(read(buoy(sea))).lower()
    assert "no rows in Jan, Feb, Nov, Dec" in warnings(read(some(sea, ~winter)))
    assert "unevenly covered" in warnings(read(some(sea, ~winter | (sea.hours < 4 * 8766))))


def test_weighted_months_restore_the_mean_and_the_storm_rate(read, seasonal):
    sea, winter = seasonal
    text, settings = some(sea, ~winter | (sea.hours < 4 * 8766)), ExtremesSettings(storm_level=4)
    whole, plain, weighted = read(buoy(sea)), read(text), read(text, weight_months=True)
    assert not weighted.is_scatter
    assert weighted.weights.array.mean() == pytest.approx(1)
    assert weighted.years_covered == pytest.approx(plain.years_covered)
    assert "unevenly" not in warnings(weighted)
    means = [statistics_of(one, one.y).mean for one in (whole, plain, weighted)]
    rates = [find_storms(one, settings).per_year for one in (whole, plain, weighted)]
    assert means[1] < 0.93 * means[0]
    assert rates[1] < 0.8 * rates[0]
    assert means[2] == pytest.approx(means[0], rel=0.02)
    assert rates[2] == pytest.approx(rates[0], rel=0.1)
    peaks = weighted.y.values.array[find_storms(weighted, settings).rows]
    assert peaks.max() == weighted.y.values.array.max()
    with pytest.raises(InputError, match="without dates"):
        read(text, time="none", weight_months=True)


def test_coverage_by_year_and_month():
    first, shares = coverage(START_HOURS + np.arange(-24 * 31, 24 * 45, 3.0), 3)
    assert first == 2020
    assert shares.tolist() == [[0] * 11 + [1], [1, 0.5] + [0] * 10]
