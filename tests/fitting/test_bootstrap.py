import numpy as np
import pytest
import shapely

from core.contours.compute import compute_contour
from core.contours.spec import ContourSpec
from core.errors import InputError
from core.files.site_file import library
from core.fitting import editing
from core.fitting.bootstrap import block_kind
from core.fitting.fit import fit_site
from core.frozen import replace
from core.models.choices import Marginal
from core.models.presets import PRESETS
from core.models.recipe import Recipe
from core.progress import silent
from core.uncertainty.bootstrap import contour_band
from core.uncertainty.refits import RefitSettings, drawn_refits, refits_of

# The marginal's mu is then the mean of ln y, whose standard error is known.
SIMPLE = editing.customised(
    Recipe(),
    Marginal("lognormal", "likelihood"),
    editing.with_form(
        editing.with_form(PRESETS["dnv-hs-tz"].conditional, "mu", "linear"), "sigma", "constant"
    ),
)


def spread_of_mu(site):
    """Every fourth of the program's refits keeps the site's own model."""
    own = refits_of(site, RefitSettings(240)).values[3::4]
    return np.std([each.components[0].marginal.parameters["mu"] for each in own])


@pytest.mark.parametrize(("blocks", "timed"), [("years", True), ("storms", True), ("auto", False)])
def test_repeated_hours_do_not_count_as_new_evidence(make_record, draw, blocks, timed):
    y, x = draw(3000)
    times = np.arange(4 * len(y)) * 18.0 if timed else None
    record = make_record(np.repeat(y, 4), np.repeat(x, 4), times=times, state_hours=18.0)
    site = fit_site(record, replace(SIMPLE, blocks=blocks)).site
    # Resampling single rows would give half of this.
    assert spread_of_mu(site) == pytest.approx(np.log(y).std() / np.sqrt(len(y)), rel=0.3)


def test_records_out_of_order_count_one_sea_state_a_day(make_record, draw):
    y, x = draw(40_000)
    cells, counts = np.unique(np.floor([2 * y, x]) + 0.5, axis=1, return_counts=True)
    site = fit_site(make_record(*cells, weights=counts), SIMPLE).site
    assert spread_of_mu(site) == pytest.approx(np.log(y).std() / np.sqrt(len(y) / 8), rel=0.3)
    order = np.argsort(y[:8000])
    in_order = fit_site(make_record(y[order], x[order]), SIMPLE).site
    assert spread_of_mu(in_order) == pytest.approx(np.log(y).std() / np.sqrt(1000), rel=0.3)


def test_long_records_are_resampled_by_years(example, make_record, draw):
    assert block_kind(example, Recipe()) == "years"
    assert block_kind(make_record(*draw(3000), times=3.0 * np.arange(3000)), Recipe()) == "storms"


def test_the_refits_are_seeded_and_scatter_about_the_fitted_contour(example):
    site = fit_site(example, Recipe(model="omae2020-hs-tz", split="season")).site
    spec = ContourSpec(bootstrap=20, points=60)
    band = contour_band(site, spec)
    top = compute_contour(site, spec).highest[1]
    assert band.failed == 0
    assert band.lower[:, 1].max() < top < band.upper[:, 1].max() < 1.3 * top
    assert shapely.Polygon(band.upper).area > shapely.Polygon(band.median).area
    first, again, other = (
        drawn_refits(site, RefitSettings(4, n), False, silent) for n in (5, 5, 6)
    )
    assert first.values == again.values != other.values
    assert len({site.components, *(each.components for each in first.values)}) == 5


def test_what_cannot_be_resampled_says_why(make_record, draw):
    with pytest.raises(InputError, match="fitted to a record"):
        refits_of(library()["north-atlantic"], RefitSettings(4))
    site = fit_site(make_record(*draw(3000)), replace(SIMPLE, blocks="years")).site
    with pytest.raises(InputError, match="resample storms instead"):
        refits_of(site, RefitSettings(4))
