import numpy as np
import pytest

from core.arrays import Packed
from core.extremes.fit import fit_extremes
from core.extremes.settings import ExtremesSettings
from core.files.site_file import library
from core.frozen import replace
from core.models.joint import from_scores
from core.records.record import Record, Series


@pytest.fixture(scope="session")
def shetland():
    return library()["west-shetland-total"]


@pytest.fixture(scope="session")
def mixture():
    wind, swell = (library()[f"nw-australia-{part}"] for part in ("wind", "swell"))
    parts = (replace(wind.components[0], weight=0.6), replace(swell.components[0], weight=0.4))
    return replace(wind, name="Wind sea and swell", components=parts)


@pytest.fixture(scope="session")
def synthetic_record(shetland):
    """Ten years of independent synthetic sea states from the West of Shetland model."""
    x, y = from_scores(shetland, *np.random.default_rng(5).standard_normal((2, 29_220)))
    series = tuple(
        Series(variable, variable.symbol, Packed(values))
        for variable, values in zip(shetland.variables, (y, x), strict=True)
    )
    times = Packed(300_000 + 3.0 * np.arange(len(y)))
    return Record(name="Synthetic buoy", state_hours=3, series=series, times=times)


@pytest.fixture(scope="session")
def storm_site(synthetic_record):
    return fit_extremes(synthetic_record, ExtremesSettings()).site
