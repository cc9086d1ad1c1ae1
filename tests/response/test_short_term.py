"""Spectra, periods and headings, against direct integration and closed forms."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize

from core.design.assessment import assess
from core.design.settings import DesignCheck
from core.design.short_term import only, short_term
from core.errors import InputError
from core.files.site_file import decode_site, encode_site, library
from core.frozen import replace
from core.response.headings import seas_for
from core.response.periods import conversion, convert
from core.variables import Variable
from tests.response import plain
from tests.response.plain import synthetic_rao

ATLANTIC = library()["north-atlantic"]
BY_TP = replace(ATLANTIC, period="Tp")
FINE = np.linspace(0.1, 3, 6000)
WIDE = np.geomspace(0.05, 20_000, 40_000)


def torsethaugen(omega, hs, tp):
    """Torsethaugen and Haver (2004), with unit variance."""
    tpf = 6.6 * hs ** (1 / 3)
    if tp <= tpf:
        eps = min((tpf - tp) / (tpf - 2 * hs**0.5), 1)
        ratio = 0.7 + 0.3 * np.exp(-((eps / 0.5) ** 2))
        gamma, second = 35 * (2 * np.pi * ratio * hs / 9.81 / tp**2) ** (6 / 7), tpf + 2
    else:
        eps = min((tp - tpf) / (25 - tpf), 1)
        ratio = 0.6 + 0.4 * np.exp(-((eps / 0.3) ** 2))
        gamma = 35 * (2 * np.pi * hs / 9.81 / tpf**2) ** (6 / 7) * (1 + 6 * eps)
        second = 6.6 * (hs * (1 - ratio**2) ** 0.5) ** (1 / 3)
    first = plain.jonswap(omega, tp, max(gamma, 1), 4)
    return ratio**2 * first + (1 - ratio**2) * plain.jonswap(omega, second, 1, 4)


SPECTRA = {
    "jonswap": lambda omega, hs, tp: plain.jonswap(omega, tp, 2.2),
    "pierson-moskowitz": lambda omega, hs, tp: plain.jonswap(omega, tp, 1),
    "jonswap-dnv": lambda omega, hs, tp: plain.jonswap(omega, tp, plain.dnv_gamma(hs, tp)),
    "torsethaugen": torsethaugen,
}
SEA_STATES = [(2.0, 5.0), (8.0, 9.0), (6.0, 10.5), (12.0, 15.0), (3.0, 14.0), (5.0, 27.0)]


def moments_of(rao, hs, tp, **settings):
    model = short_term(BY_TP, DesignCheck(source="rao", **settings), rao)
    return np.ravel(model.moments(np.array([tp]), np.array([hs]))(only(0)))


@pytest.mark.parametrize("spectrum", SPECTRA)
def test_moments_agree_with_direct_integration(spectrum):
    rao = synthetic_rao()
    for hs, tp in SEA_STATES:
        density = SPECTRA[spectrum](FINE, hs, tp) * np.interp(FINE, plain.OMEGA, rao.grid[0]) ** 2
        direct = [np.trapezoid(density * FINE**order, FINE) for order in (0, 2)]
        assert moments_of(rao, hs, tp, spectrum=spectrum, gamma=2.2) == pytest.approx(direct, 1e-3)


def test_forward_speed_changes_the_rate_of_peaks_and_not_their_size():
    rao = synthetic_rao([180], speed=8.0)
    density = plain.jonswap(FINE, 10, 3.3) * np.interp(FINE, plain.OMEGA, rao.grid[0]) ** 2
    direct = [np.trapezoid(density * (FINE + FINE**2 * 8 / 9.81) ** k, FINE) for k in (0, 2)]
    assert moments_of(rao, 5, 10) == pytest.approx(direct, rel=1e-3)


@pytest.mark.parametrize("spectrum", SPECTRA)
def test_periods_agree_with_the_spectrums_moments(spectrum):
    for hs, tp in SEA_STATES:
        m = {k: np.trapezoid(SPECTRA[spectrum](WIDE, hs, tp) * WIDE**k, WIDE) for k in range(-1, 3)}
        direct = {"Te": m[-1] / m[0], "Tm": m[0] / m[1], "Tz": (m[0] / m[2]) ** 0.5}
        for kind, value in direct.items():
            found = convert(np.array([hs]), np.array([tp]), "Tp", kind, spectrum, 2.2)
            # JONSWAP's Tz follows DNV's polynomial, which is a fit.
            assert found == pytest.approx(2 * np.pi * value, rel=2.5e-3 if kind == "Tz" else 1e-4)


@given(
    st.floats(0.1, 20),
    st.floats(2, 25),
    st.permutations(["Tp", "Tz", "Tm", "Te"]),
    st.sampled_from(["jonswap", "jonswap-dnv"]),
    st.floats(1, 20),
)
def test_a_conversion_can_be_undone(hs, period, kinds, spectrum, gamma):
    there = convert(np.array([hs]), np.array([period]), *kinds[:2], spectrum, gamma)
    back = convert(np.array([hs]), there, kinds[1], kinds[0], spectrum, gamma)
    assert back == pytest.approx(period, rel=2e-4)


def test_dnvs_rule_is_solved_for_tp_and_the_conversion_is_named():
    tp = optimize.brentq(lambda t: t * plain.tz_over_tp(plain.dnv_gamma(9, t)) - 9.5, 5, 20)
    by_rule = conversion(ATLANTIC, "Tp", "jonswap-dnv")
    assert by_rule.points(np.array([[9.5, 9.0]]))[0] == pytest.approx([tp, 9], rel=1e-5)
    assert by_rule.text.endswith("DNV's rule for γ.")
    assert conversion(ATLANTIC, "Tp").text.endswith("γ = 3.3: Tp = 1.286 Tz.")


def test_a_site_knows_its_period_and_keeps_it():
    unknown = library()["west-shetland-total"]
    named = replace(unknown, variables=(unknown.y, Variable("Te", "energy period", "s")))
    assert (unknown.period_kind, named.period_kind, ATLANTIC.period_kind) == (None, "Te", "Tz")
    assert decode_site(encode_site(replace(unknown, period="Tm"))).period_kind == "Tm"
    notes = assess(replace(named, period="Tp"), DesignCheck(source="resonator")).notes
    assert "taken as Tp, although its name says Te" in notes[0]


@pytest.mark.parametrize("step", [5, 15, 30])
@pytest.mark.parametrize("power", [2, 4])
@pytest.mark.parametrize("heading", [0, 90, 200])
def test_spreading_has_its_closed_form(step, power, heading):
    """Under cos^n spreading, the mean of cos 2θ is n / (n + 2)."""
    rao = synthetic_rao(range(0, 181, step), np.sin)
    share = (1 - np.cos(np.radians(2 * heading)) * power / (power + 2)) / 2
    spread = moments_of(rao, 5, 10, heading_degrees=heading, spreading=power)
    assert spread == pytest.approx(share * moments_of(rao, 5, 10, heading_degrees=90), rel=0.01)


def test_narrow_spreading_between_far_headings_is_interpolated_and_says_so():
    seas = seas_for(synthetic_rao(range(0, 360, 45)), 10.0, (), 500.0)
    assert seas.mixing[0, :2] == pytest.approx([35 / 45, 10 / 45], abs=1e-4)
    assert "far apart" in seas.notes[0]


@pytest.mark.parametrize("heading", [89.999, 179.999, 359.999, 90.001])
def test_a_heading_a_hair_from_the_raos_takes_that(heading):
    seas = seas_for(synthetic_rao(range(0, 360, 90)), heading, (), None)
    assert seas.mixing[0, round(heading / 90) % 4] == pytest.approx(1, abs=1e-4)


def test_half_a_circle_counts_as_the_whole():
    def pattern(angle):
        return 1 + np.cos(angle)

    check = DesignCheck(source="rao")
    half, whole = (
        assess(ATLANTIC, check, synthetic_rao(range(0, end, 30), pattern)) for end in (181, 360)
    )
    assert half.design.value == pytest.approx(whole.design.value, rel=1e-6)
    assert "mirrored" in half.notes[0] and not whole.notes


def test_uneven_headings_count_by_their_arcs():
    seas = seas_for(synthetic_rao([0, 10, 90, 180, 270]), None, (), None)
    assert seas.shares * 360 == pytest.approx([50, 45, 85, 90, 90])


def test_a_heading_that_comes_a_quarter_of_the_time_needs_four_times_as_long():
    rao = synthetic_rao(range(0, 360, 90), np.sin)
    weighted = DesignCheck(source="rao", heading_weights=((90.0, 1.0), (0.0, 3.0)))
    alone = assess(ATLANTIC, DesignCheck(source="rao", heading_degrees=90.0), rao, years=[6.25])
    assert assess(ATLANTIC, weighted, rao).design.value == pytest.approx(
        alone.returns[0].value, rel=1e-4
    )


@pytest.mark.parametrize(
    ("headings", "heading", "spreading", "cause"),
    [
        ((0, 45, 90), None, None, "not all directions"),
        ((0, 45, 90), 180.0, None, "does not cover 180°"),
        ((0, 45, 90), 45.0, 2.0, "for the spreading"),
        ((90,), 45.0, None, "does not cover 45°"),
        ((), None, 2.0, "several headings"),
        ((0, 90, 180), 180.0, None, "zero at 180°"),
    ],
)
def test_headings_that_the_rao_lacks_are_refused(headings, heading, spreading, cause):
    rao = synthetic_rao(headings, np.sin if headings else np.cos)
    with pytest.raises(InputError, match=cause):
        seas_for(rao, heading, (), spreading)
