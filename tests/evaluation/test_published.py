import pytest

from core.contours.spec import ContourSpec
from core.evaluation.adjust import adjust
from core.evaluation.evaluate import evaluate
from core.files.site_file import library
from core.levels import Level
from tests.reference import ESKELAND, EXCEEDANCE, PERCENTILES
from tests.validation import eskeland_entries, exceedance_entries, percentile_errors


@pytest.mark.parametrize("key", PERCENTILES)
def test_percentiles(key):
    assert max(percentile_errors(key)) < 1e-4


@pytest.mark.parametrize("key", EXCEEDANCE)
def test_four_measures(key):
    assert [entry for entry in exceedance_entries(key) if not entry.agrees] == []


@pytest.mark.parametrize(("key", "years"), ESKELAND)
def test_eskeland(key, years):
    assert [entry for entry in eskeland_entries(key, years) if not entry.agrees] == []


def test_the_concave_criterion_misses_the_convex_parts():
    site = library()["west-shetland-wind"]
    found = adjust(site, ContourSpec(method="iso-density"), "concave")
    bounds = evaluate(site, found.contour, Level(25).target(3)).bounds
    assert bounds.ratios[0] == pytest.approx(1.31, abs=0.01)
    assert not bounds.meets_target
