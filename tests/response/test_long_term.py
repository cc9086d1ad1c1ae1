"""The long-term response against references, plain grids, closed forms and a simulation."""

import csv

import numpy as np
import pytest
from scipy import optimize, stats

from core.arrays import Packed
from core.contours.compute import compute_contour
from core.contours.spec import ContourSpec
from core.design import answers
from core.design.assessment import assess
from core.design.check import run_check
from core.design.field import overlay
from core.design.settings import DesignCheck, ResponseTable
from core.errors import Cancelled, InputError
from core.extremes.simulation import simulate_storms
from core.files.site_file import library
from core.frozen import replace
from core.levels import Level
from core.raos.reading import inspect_rao_file
from core.uncertainty.bootstrap import contour_band
from core.variables import Variable
from tests.models.test_every_site import KINDS, made
from tests.response import plain
from tests.response.plain import synthetic_rao
from tests.sites import NORMAL, WIND_AND_SWELL

ATLANTIC = library()["north-atlantic"]
CENTURY = Level(100.0)
ROLL = DesignCheck(source="rao", level=CENTURY)


def with_tp(site):
    return site if site.period_kind else replace(site, period="Tp")


def iform(site, level=CENTURY):
    return [("IFORM", compute_contour(site, ContourSpec(level=level)), level)]


def test_the_reference_cases(real_data):
    with (real_data.parent / "reference" / "long-term-response.csv").open() as file:
        rows = list(csv.DictReader(file))
    assert rows
    for row in rows:
        site, level = library()[row["site"]], Level(float(row["years"]))
        check = DesignCheck(source="rao", heading_degrees=float(row["heading"]), level=level)
        rao = inspect_rao_file(real_data / "rao" / row["rao"]).read()
        result = assess(site, check, rao, contours=iform(site, level))
        design, (worst,) = result.design, result.contours
        found = design.value, design.all_peaks, worst.median
        found += worst.percentile_needed, worst.factor_on_median
        assert found == pytest.approx([float(each) for each in list(row.values())[4:]], rel=1e-3)
        assert not result.notes


@pytest.mark.parametrize(
    ("site", "period", "damping", "gamma"),
    [
        (ATLANTIC, 9.0, 0.002, 7.0),
        (library()["west-shetland-total"], 25.0, 0.02, 1.0),
        (library()["west-africa-swell"], 5.0, 0.01, 5.0),
        (WIND_AND_SWELL, 14.0, 0.05, 3.3),
    ],
)
def test_resonators_agree_with_a_plain_grid(site, period, damping, gamma):
    site = with_tp(site)
    check = DesignCheck(source="resonator", natural_period=period, damping=damping, gamma=gamma)
    result = assess(site, check, years=(0.05, 10_000))
    hs, t, mass = plain.cells(site, heights=400)
    near = 2 * np.pi / period * (1 + damping * np.linspace(-30, 30, 601).clip(-0.9 / damping))
    omega = np.union1d(np.geomspace(0.03, 30, 1500), near)
    tps = t / (plain.tz_over_tp(gamma) if site.period_kind == "Tz" else 1)
    moments = plain.moments(omega, plain.oscillator(omega, period, damping), tps, gamma)
    count = plain.rayleigh_count(hs, *moments, 3600 * site.state_hours)
    assert [each.level.years for each in result.returns] == [0.05, 25, 10_000]
    for each in result.returns:
        value = plain.solved(lambda r: np.sum(mass * -np.expm1(-count(r))), each.target, each.value)
        assert each.value == pytest.approx(value, rel=1e-3)
    failure = run_check(site, replace(check, capacity=each.value)).failure_probability
    assert failure == pytest.approx(np.sum(mass * -np.expm1(-count(each.value))), rel=0.02)
    peaks = plain.solved(lambda r: np.sum(mass * count(r)), each.target, each.all_peaks)
    assert each.all_peaks == pytest.approx(peaks, rel=1e-3)


def test_a_simulation_of_sea_states_and_their_maxima_agrees():
    rng, size, rao = np.random.default_rng(3), 2_000_000, synthetic_rao()
    hs = 0.8888 + 2.776 * rng.weibull(1.471, size)
    tz = rng.lognormal(0.1 + 1.489 * hs**0.1901, 0.04 + 0.1748 * np.exp(-0.2243 * hs))
    tps, omega = np.geomspace(1, 40, 500), np.linspace(0.1, 3, 1500)
    tables = plain.moments(omega, np.interp(omega, plain.OMEGA, rao.grid[0]), tps, 3.3)
    m0, m2 = (np.interp(tz / plain.tz_over_tp(3.3), tps, each) for each in tables)
    # The largest of a Poisson number of Rayleigh peaks.
    peaks = rng.poisson(10_800 * np.sqrt(m2 / m0) / (2 * np.pi))
    largest = hs / 4 * np.sqrt(-2 * m0 * np.log(-np.expm1(np.log(rng.random(size)) / peaks)))
    tail = np.sort(largest)[-2000:]

    check = replace(ROLL, level=Level(probability=1e-3), capacity=float(tail.mean()))
    result = assess(ATLANTIC, check, rao).reliability
    assert result.return_value == pytest.approx(tail[0], rel=0.008)
    assert result.buffered_return_value == pytest.approx(tail.mean(), rel=0.008)
    assert result.failure_probability == pytest.approx(np.mean(largest > tail.mean()), rel=0.1)
    assert result.buffered_failure_probability == pytest.approx(1e-3, rel=0.07)


@pytest.mark.parametrize("depth", [None, 60.0, 3000.0])
def test_single_waves_agree_with_a_plain_grid(depth):
    check = DesignCheck(source="crest" if depth else "wave-height", depth=depth, level=CENTURY)
    found = assess(ATLANTIC, check).design
    hs, tz, mass = plain.cells(ATLANTIC, periods=300)
    scale, shape = hs / 4 * 8.42 ** (1 / 2.126), 2.126
    if depth:
        omega = np.geomspace(0.1, 300, 20_000)
        mean_omega = np.trapezoid(omega * plain.jonswap(omega, 10, 3.3), omega)
        tm = tz / plain.tz_over_tp(3.3) * 2 * np.pi / mean_omega / 10

        def miss(k, period):
            return 9.81 * k * np.tanh(k * depth) - (2 * np.pi / period) ** 2

        k = np.array([optimize.brentq(miss, 1e-6, 100, (each,)) for each in tm])
        steep, ursell = np.minimum(2 * np.pi * hs / (9.81 * tm**2), 0.3), hs / (k**2 * depth**3)
        scale = hs * (0.3536 + 0.2568 * steep + 0.08 * ursell)
        shape = 2 - 1.7912 * steep - 0.5302 * ursell + 0.284 * ursell**2

    def exceedance(level):
        return np.sum(mass * -np.expm1(-10_800 / tz * np.exp(-((level / scale) ** shape))))

    assert found.value == pytest.approx(plain.solved(exceedance, found.target, found.value), 1e-3)


def test_shallow_water_and_a_missing_depth_are_named():
    notes = " ".join(assess(ATLANTIC, DesignCheck(source="crest", depth=12.0)).notes)
    assert "too shallow" in notes and "12 m of water holds single waves of about 9.36 m" in notes
    with pytest.raises(InputError, match="water depth"):
        assess(ATLANTIC, DesignCheck(source="crest"))


@pytest.mark.parametrize("about", ["mean", "median", "mode"])
def test_a_constant_with_scatter_is_gumbel(about):
    check = DesignCheck(formula="10", scatter=0.2, scatter_about=about, capacity=25.0)
    result = run_check(NORMAL, check)

    def law(mode):
        return stats.gumbel_r(mode, mode / (np.pi / 6**0.5 / 0.2 - np.euler_gamma))

    typical = {"mean": law(1).mean(), "median": law(1).median(), "mode": 1}[about]
    gumbel = law(10 / typical)
    assert gumbel.std() / gumbel.mean() == pytest.approx(0.2)
    assert result.return_value == pytest.approx(gumbel.isf(result.target), rel=1e-6)
    assert result.failure_probability == pytest.approx(gumbel.sf(25), rel=1e-6)
    # So far out, the tail is exponential.
    assert result.buffered_failure_probability == pytest.approx(np.e * gumbel.sf(25), rel=2e-3)


@pytest.mark.parametrize("scatter", [0.02, 0.3])
def test_a_sharp_formula_with_scatter_agrees_with_a_plain_grid(scatter):
    formula = "Hs/sqrt((1-(T/8)^2)^2+(0.04*T/8)^2)"
    found = assess(ATLANTIC, DesignCheck(formula=formula, scatter=scatter)).design
    hs, t, mass = plain.cells(ATLANTIC, periods=1500, heights=400)
    mean = hs * plain.oscillator(t, 2 * np.pi / 8, 0.02)
    scale = scatter * mean * 6**0.5 / np.pi

    def exceedance(level):
        return np.sum(mass * -np.expm1(-np.exp((mean - level) / scale - np.euler_gamma)))

    assert found.value == pytest.approx(plain.solved(exceedance, found.target, found.value), 1e-3)


def test_a_table_takes_a_scatter_as_its_formula_does():
    table = ResponseTable(x=(0.0, 60.0), y=(0.0, 40.0), values=Packed([0, 0, 80, 80]))
    check = DesignCheck(formula="2*Hs", table=table, scatter=0.1, capacity=40.0)
    formula, tabled = (run_check(ATLANTIC, replace(check, source=s)) for s in ("formula", "table"))
    assert tabled.failure_probability == pytest.approx(formula.failure_probability, rel=1e-3)
    assert tabled.return_value > 1.03 * run_check(ATLANTIC, replace(check, scatter=0)).return_value


def test_a_formula_needs_no_capacity_and_gives_several_return_values():
    result = assess(NORMAL, DesignCheck(formula="Hs"), years=(1, 1000), contours=iform(NORMAL))
    exact = stats.norm(5, 0.5).isf([each.target for each in result.returns])
    assert [each.value for each in result.returns] == pytest.approx(exact, rel=1e-4)
    assert result.reliability is None and result.contours[0].percentile_needed is None
    assert result.contours[0].factor_on_median == pytest.approx(1, abs=1e-4)


@pytest.mark.parametrize("kind", [each for each in KINDS if each != "storm peaks"])
def test_every_kind_of_site_agrees_with_its_own_sample(kind):
    site = replace(made(kind), period="Tz")
    found = assess(site, DesignCheck(source="wave-height", level=Level(probability=0.01))).design
    sample = site.sample(0.01, 100_000, 2)
    tz, hs = np.maximum(sample.points, [[0.3], [1e-9]])
    count = 3600 * site.state_hours / tz * np.exp(-((4 * found.value / hs) ** 2.126) / 8.42)
    assert sample.weights @ -np.expm1(-count) == pytest.approx(0.01, rel=0.08)


def test_storm_peaks_last_as_long_as_is_stated():
    site = replace(made("storm peaks"), period="Tz")
    check = DesignCheck(source="wave-height", storm_hours=6.0, level=Level(probability=0.005))
    result = assess(site, check)
    hs, tz = simulate_storms(site, 200_000)[list(site.pair)]
    count = 6 * 3600 / tz * np.exp(-((4 * result.design.value / hs) ** 2.126) / 8.42)
    assert np.mean(-np.expm1(-count)) == pytest.approx(0.005, rel=0.06)
    assert any("lasting 6 h" in note for note in result.notes)


@pytest.mark.parametrize("kind", ["fitted", "storm peaks"])
def test_the_band_comes_from_the_contours_refits(kind):
    site, level = made(kind), Level(10.0)
    check = DesignCheck(formula=site.y.symbol, scatter=0.001, level=level)
    found = assess(site, check, refits=4).design
    method = "c4" if site.tail else "iform"
    low, _, high = contour_band(site, ContourSpec(method=method, level=level, bootstrap=4)).highest
    assert (found.lower, found.upper) == pytest.approx((low, high), rel=0.01)
    assert found.upper > 1.03 * found.lower


def test_feet_give_the_same_answer():
    metres = replace(NORMAL, period="Tp")
    feet = replace(metres, variables=(Variable("Hs", "height", "ft"), NORMAL.x))
    values = [assess(site, ROLL, synthetic_rao()).design.value for site in (metres, feet)]
    assert values[1] == pytest.approx(0.3048 * values[0], rel=1e-4)


def test_the_pictures_and_the_words():
    rao, check = synthetic_rao(range(0, 181, 15), np.sin), replace(ROLL, heading_degrees=90.0)
    check = replace(check, capacity=50.0)
    result = assess(ATLANTIC, check, rao, contours=iform(ATLANTIC), every_heading=True)
    value, (worst,) = result.design.value, result.contours
    headings, shares, alone = result.by_heading.T
    assert alone == pytest.approx(value * np.abs(np.sin(np.radians(headings))), 1e-3, abs=1e-6)
    assert len(headings) == 24 and headings[shares > 0] == [90]
    assert worst.profile[:, 2:].max(axis=0) == pytest.approx([worst.median, worst.usual], 1e-3)

    hs, tz, mass = plain.cells(ATLANTIC, 400, 400)
    omega = np.linspace(0.1, 3, 600)
    amplitudes = np.interp(omega, plain.OMEGA, rao.grid[6])
    moments = plain.moments(omega, amplitudes, tz / plain.tz_over_tp(3.3), 3.3)
    mass *= -np.expm1(-plain.rayleigh_count(hs, *moments, 10_800)(value))
    shaded = result.contributions
    for edges, axis, values in ((shaded.x, 0, tz), (shaded.y, 1, hs)):
        mean = shaded.shares.sum(axis=axis) @ (edges[1:] + edges[:-1]) / 2
        assert mean == pytest.approx(np.sum(mass * values) / mass.sum(), rel=3e-3)

    assert (
        answers.return_text(answers.named(check, rao), result.design),
        answers.contour_text(worst),
    ) == (
        f"100-year roll {value:.1f}°.",
        f"On the IFORM contour, use the {worst.percentile_needed:.0f}% value at its worst sea "
        "state.",
    )
    table = answers.contours_table(ATLANTIC, check, result, rao)
    row = dict(zip(table.headings, table.rows[0], strict=True))
    assert row["Median (deg)"] * row["Factor on the median"] == pytest.approx(value)
    assert (row["Error of the 90% value (%)"] < 0) == (row["Percentile needed"] > 90)
    assert answers.returns_table(check, result, rao).rows[0][:2] == ["100 years", value]
    shown = overlay(ATLANTIC, result.reliability, [each[:2] for each in iform(ATLANTIC)])
    assert shown.largest[0][1].value == pytest.approx(worst.median, rel=1e-4)


def test_an_rao_that_stops_short_is_named():
    def notes(low, high, **more):
        rao = synthetic_rao(omega=np.linspace(low, high, 80), **more)
        return " ".join(assess(ATLANTIC, ROLL, rao).notes)

    assert not notes(0.1, 3)
    assert "stops short" in notes(0.1, 0.58)
    assert "stops short" in notes(0.55, 3)
    # It misses little of the waves, but ends on its way up to a resonance.
    assert "stops short" in notes(0.33, 3, period=20.0)
    with pytest.raises(InputError, match="periods, Hz or rad/s"):
        notes(4, 30)


def test_what_is_unknown_is_asked():
    with pytest.raises(InputError, match="which period") as caught:
        assess(library()["west-shetland-total"], ROLL, synthetic_rao())
    assert caught.value.field == "period"
    wind = replace(ATLANTIC, variables=(ATLANTIC.y, Variable("V", "wind speed", "m/s")))
    with pytest.raises(InputError, match="needs a wave height"):
        assess(wind, ROLL, synthetic_rao())
    with pytest.raises(InputError, match="no RAO"):
        assess(ATLANTIC, ROLL)


def test_progress_rises_and_can_cancel():
    seen = []
    assess(ATLANTIC, ROLL, synthetic_rao(range(0, 360, 3)), progress=seen.append)
    assert seen == sorted(seen) and len(seen) > 12 and seen[-1] <= 1

    def cancel(fraction):
        raise Cancelled

    with pytest.raises(Cancelled):
        assess(ATLANTIC, ROLL, synthetic_rao(), progress=cancel)
