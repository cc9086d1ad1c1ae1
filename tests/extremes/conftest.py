"""Synthetic records for the extremes tests."""

import numpy as np
import pytest
from scipy import signal

from core.arrays import Packed
from core.extremes.fit import fit_extremes
from core.extremes.settings import ExtremesSettings
from core.files.site_file import library
from core.models.joint import from_scores
from core.records.record import Record, Series
from core.variables import Variable


def _record(columns, state_hours=3.0, times=None):
    series = (Series(Variable(name, name), name, Packed(each)) for name, each in columns.items())
    times = None if times is None else Packed(times)
    return Record(name="Synthetic", state_hours=state_hours, series=tuple(series), times=times)


@pytest.fixture(scope="session")
def record_of():
    return _record


@pytest.fixture(scope="session")
def haver_nyhus():
    return library()["haver-nyhus"]


@pytest.fixture(scope="session")
def draws(haver_nyhus):
    """Independent sea states from the model of Haver and Nyhus."""

    def draw(seed, count=1000):
        x, y = from_scores(haver_nyhus, *np.random.default_rng(seed).normal(size=(2, count)))
        return _record({"Hs": y, "Tp": x})

    return draw


@pytest.fixture(scope="session")
def peaks_site(draws):
    return fit_extremes(draws(1), ExtremesSettings(peaks_per_year=20)).site


@pytest.fixture(scope="session")
def time_series(haver_nyhus):
    """Ten years of 3-hour sea states that keep their memory for about a day, with a wind speed."""
    noise = np.random.default_rng(3).normal(size=(3, 29220))
    u, v, w = signal.lfilter([np.sqrt(1 - 0.9**2)], [1, -0.9], noise)
    x, y = from_scores(haver_nyhus, u, v)
    return _record({"Hs": y, "Tp": x, "U": 5 + 2 * y + w}, times=3.0 * np.arange(len(y)))
