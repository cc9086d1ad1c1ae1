"""Weather windows: against a count by loops, and against the same record without its gaps."""

import numpy as np
import pytest
from scipy import stats

from core import scripting as sc
from core.arrays import Packed
from core.basis.waiting import Timeline
from tests.everyday.seas import HEADINGS, RAO, SEA, WINDS, pattern, windy_site, with_rows
from tests.everyday.test_fatigue import warns
from tests.response.simulated import Sea, simulated_sea, true_site

ROWS = np.arange(len(SEA.hs))
MONTHS = (3 * ROWS).astype("M8[h]").astype("M8[M]").astype(int) % 12


def windows(site, below=(("Hs", 2.0),), hours=24.0, *response, **more):
    return sc.weather_windows(site, sc.WindowSettings(below=below, hours=hours, **more), *response)


def counted_days(workable, hours):
    """NaN after the last window."""
    days, rows, start = np.full(len(workable), np.nan), -(-hours // 3), np.nan
    for row in reversed(range(len(workable) - rows + 1)):
        start = row if workable[row : row + rows].all() else start
        days[row] = (3 * (start - row) + hours) / 24
    return days


def agrees(found, workable, hours):
    days = counted_days(workable, hours)
    # The record ends in a January, so the months about that have starts that are cut off.
    for number in range(1, 10):
        own, month = days[number == MONTHS], found.value.months[number]
        wanted = np.mean(own == hours / 24), own.mean(), *np.quantile(own, [0.5, 0.9])
        got = month.no_wait, month.mean_days, month.p50_days, month.p90_days
        assert got == pytest.approx(wanted, rel=1e-9)
    assert found.value.year.cut_off == np.isnan(days).sum()
    assert found.value.year.mean_days == pytest.approx(np.nanmean(days), rel=0.01)


@pytest.mark.parametrize("hours", [1, 3, 10, 48])
def test_a_record_without_gaps(hours):
    below = (("Hs", 2.5), ("U10", 9.0), ("Tp", 9.0))
    found = windows(windy_site(), below, float(hours))
    agrees(found, (SEA.hs < 2.5) & (WINDS < 9) & (SEA.tp < 9), hours)
    assert warns(found, "next whole step") == bool(hours % 3)


def test_the_table_of_limits_and_lengths():
    chosen = {"table_limits": "3 1.5", "table_hours": "12 36", "table_month": "mar"}
    table = windows(windy_site(), table_value="p90_days", **chosen).value.by_limit
    assert table.headings == ("Hs below (m)", "12 h", "36 h")
    for row, limit in zip(table.rows, (1.5, 3), strict=True):
        days = (counted_days(SEA.hs < limit, hours)[MONTHS == 2] for hours in (12, 36))
        assert row == (f"{limit}", *(pytest.approx(np.quantile(each, 0.9)) for each in days))


@pytest.mark.parametrize("headings", [{"bow": 222.0}, {"heading_degrees": 90.0}, {}])
def test_a_limit_on_a_response(headings):
    """Its median is below the limit where fewer than ln 2 peaks pass that."""
    angles = (
        np.abs((42 - SEA.coming + 180) % 360 - 180)
        if "bow" in headings
        else 90
        if headings
        else 180
    )
    factor = np.sqrt(np.interp(angles, HEADINGS, pattern(np.radians(HEADINGS)) ** 2))
    days = counted_days(SEA.peaks_above(11.0, factor)(2.5) < np.log(2), 24)
    found = windows(windy_site(), (), 24.0, sc.DesignCheck(source="rao", **headings), 2.5, RAO)
    assert found.value.year.no_wait == pytest.approx(np.mean(days == 1), abs=0.003)
    assert "roll below 2.5 deg" in found.headline


def test_a_limit_on_a_formula():
    found = windows(windy_site(), (), 24.0, sc.DesignCheck(formula="Hs*Tp"), 20.0)
    agrees(found, SEA.hs * SEA.tp < 20, 24)


@pytest.mark.parametrize("seed", range(20))
def test_any_gaps_against_scipys_product_limit_estimate(seed):
    rng = np.random.default_rng(seed)
    rows, size = int(rng.integers(1, 6)), 240
    workable = np.repeat(rng.random(size) < 0.5, rng.integers(1, 5, size))[:size]
    is_known = np.repeat(rng.random(size // 2) < 0.93, 2)
    waits, is_cut = [], []
    for start in np.flatnonzero(is_known):
        end = start + np.argmin(np.append(is_known[start:], False))
        fits = [workable[at : at + rows].all() for at in range(start, end - rows + 1)]
        if fits:
            waits.append(fits.index(True) if any(fits) else len(fits) - 1)
            is_cut.append(not any(fits))
    longer = stats.ecdf(stats.CensoredData.right_censored(waits, is_cut)).sf
    line = Timeline(3.0 * np.flatnonzero(is_known), 3.0)
    found = line.waits(line.calm_runs(workable[is_known]), rows)
    assert found.no_wait[0] == pytest.approx(1 - longer.evaluate(0))
    assert found.unseen[0] == pytest.approx(longer.evaluate(size), abs=1e-12)
    mean = longer.evaluate(np.arange(max(waits) + 1)).sum() if found.unseen[0] <= 0.1 else np.nan
    assert found.mean[0] == pytest.approx(mean, nan_ok=True)
    assert (found.starts[0], found.cut[0]) == (is_known.sum(), is_known.sum() - is_cut.count(False))


def test_gaps_do_not_favour_the_short_waits():
    sea = simulated_sea(200)
    site, rng = true_site(sea.record(200)), np.random.default_rng(1)
    kept = np.repeat(rng.random(len(sea.hs) // 8) > 0.03, 8)
    whole, holed = (windows(each).value.year for each in (site, with_rows(site, kept)))
    assert holed.cut_off > 0.1 * holed.starts
    for name in ("no_wait", "mean_days", "p90_days"):
        assert getattr(holed, name) == pytest.approx(getattr(whole, name), rel=0.03)


def test_a_gap_is_not_calm():
    calm = true_site(Sea(*np.full((2922, 3), [1.0, 8.0, 0]).T).record(1))
    broken = windows(with_rows(calm, np.arange(2922) % 9 < 7))
    assert broken.value.year.no_wait is None and warns(broken, "no unbroken stretch")
    assert windows(with_rows(calm, np.arange(2922) % 9 < 8)).value.year.no_wait == 1
    # A short gap is only as calm as both its ends.
    line = Timeline(np.array([0.0, 1, 3, 5, 6]), 1.0)
    runs = line.calm_runs(np.array([True, True, True, False, True]))
    assert (runs.T.tolist(), line.bridged) == ([[0, 4], [6, 7]], 2)


def test_a_missing_wind_is_a_gap():
    site, is_lost = windy_site(), ROWS // 100 % 7 == 0
    series = list(site.record.series)
    series[3] = sc.replace(series[3], values=Packed(np.where(is_lost, np.nan, WINDS)))
    holed = sc.replace(site, record=sc.replace(site.record, series=tuple(series)))
    below = (("U10", 9.0),)
    assert (
        windows(holed, below).value.months == windows(with_rows(site, ~is_lost), below).value.months
    )
    assert windows(holed).value.months == windows(site).value.months


def test_gaps_that_hide_storms_are_warned_of():
    site = windy_site()
    assert "hide storms" in windows(with_rows(site, SEA.hs < 4)).notes[0]
    assert not warns(windows(with_rows(site, ROWS // 10 % 30 > 0)), "hide storms")


def test_weather_that_never_comes():
    found = windows(windy_site(), (("Hs", 0.01),))
    assert {(m.no_wait, m.mean_days, m.p90_days) for m in found.value.months} == {(0, None, None)}
    assert "too seldom" in found.headline and warns(found, "outlast the record")


def test_what_is_missing_is_named():
    site = windy_site()
    for lacking, below, cause in (
        (sc.library()["north-atlantic"], "Hs", "this site has no record"),
        (sc.replace(site, record=sc.replace(site.record, times=None)), "Hs", "dates and times"),
        (true_site(SEA.record(1)), "U10", "no 'U10' to set a limit on, only Hs"),
        (site, "U100", "no 'U100'"),
        (site, "Tz", "no 'Tz'"),
    ):
        with pytest.raises(sc.InputError, match=cause):
            windows(lacking, ((below, 2.0),))
    with pytest.raises(sc.InputError, match="at least one limit"):
        windows(site, ())
    with pytest.raises(sc.InputError, match="above 0"):
        windows(site, (("Hs", -1.0),))


def test_a_few_windows_are_warned_of():
    found = windows(windy_site(), (("Hs", 0.5),), 48.0, table_hours="6 48", table_limits="0.5")
    starts = np.diff((counted_days(SEA.hs < 0.5, 48) == 2).astype(int), prepend=0) > 0
    assert warns(found, f"only {starts.sum()} such windows")
    assert [cell is None for cell in found.value.by_limit.rows[0]] == [False, False, True]
    always = windows(windy_site(), (("wind", 200.0),))
    assert always.headline.endswith("a mean of 1.00 days") and not warns(always, "such window")
    with pytest.raises(sc.InputError, match="two limits"):
        windows(windy_site(), (("U10", 9.0), ("wind", 8.0)))
