import numpy as np
import pytest
from scipy import ndimage

from core.contours.compute import compute_contour
from core.contours.spec import ContourSpec
from core.design.check import run_check
from core.design.settings import DesignCheck
from core.errors import InputError
from core.evaluation.adjust import adjust
from core.evaluation.evaluate import evaluate
from core.fitting.fit import fit_site
from core.frozen import replace
from core.levels import Level
from core.models.counting import Counting, storm_counting, storm_peaks
from core.models.recipe import Recipe
from core.records.record import rows_of
from tests import seas
from tests.sites import SHETLAND

TEN_YEARS = Level(10, count="storms")


@pytest.fixture(scope="module")
def site():
    return fit_site(seas.sea(seas.weibull_tail, 2, 30), Recipe()).site


def test_peaks_are_the_highest_within_two_days_also_beside_gaps():
    record = seas.sea(seas.weibull_tail, 1, 2)
    kept = np.random.default_rng(1).random(len(record.y.values) // 20 + 1).repeat(20) > 0.3
    kept = kept[: len(record.y.values)]
    y = np.where(kept, record.y.values.array, 0)
    expected = np.flatnonzero(kept & (y == ndimage.maximum_filter1d(y, 33, mode="constant")))
    assert np.flatnonzero(kept)[storm_peaks(rows_of(record, kept))].tolist() == expected.tolist()


def test_a_short_record_predicts_the_storms_of_a_long_one():
    counting = storm_counting(seas.sea(seas.weibull_tail, 5, 30), 3.0)
    long = seas.sea(seas.weibull_tail, 6, 600)
    y = long.y.values.array
    level = np.quantile(y, 1 - counting.target(TEN_YEARS))
    assert level == pytest.approx(np.sort(y[storm_peaks(long)])[-60], rel=0.03)
    by_states = np.quantile(y, 1 - Level(10).target(3.0))
    assert by_states != pytest.approx(np.sort(y[storm_peaks(long)])[-60], rel=0.03)
    assert level < by_states


def test_without_persistence_storms_are_sea_states():
    assert Counting(3.0, 1e3).target(TEN_YEARS) == pytest.approx(Level(10).target(3.0))
    assert Counting(3.0, 0.05).years(Counting(3.0, 0.05).target(TEN_YEARS)) == pytest.approx(10)


def test_contours_evaluations_and_checks_count_alike(site):
    spec = ContourSpec(method="convex", level=TEN_YEARS)
    contour = compute_contour(site, spec)
    assert contour.highest[1] < compute_contour(site, ContourSpec(level=Level(10))).highest[1]
    bounds = evaluate(site, contour, site.target(TEN_YEARS), count="storms").bounds
    assert bounds.return_periods == pytest.approx((10, 10), rel=2e-3)
    assert adjust(site, spec).years == pytest.approx(10, rel=2e-3)
    result = run_check(site, DesignCheck(formula="Hs", capacity=10, level=TEN_YEARS))
    assert result.return_value == pytest.approx(contour.highest[1], rel=1e-3)


def test_storms_need_a_record_with_times(site):
    for lacking in (SHETLAND, replace(site, record=replace(site.record, times=None))):
        with pytest.raises(InputError, match="record with times"):
            compute_contour(lacking, ContourSpec(level=TEN_YEARS))
    with pytest.raises(InputError, match="by storms, a return period is at least"):
        site.target(Level(0.002, count="storms"))
    with pytest.raises(InputError, match=r"site\.target"):
        TEN_YEARS.target(3.0)
