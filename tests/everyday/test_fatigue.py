"""Fatigue damage: against closed forms, plain sums and a rainflow count."""

from itertools import pairwise

import numpy as np
import pytest
from scipy import integrate

from core import scripting as sc
from core.arrays import Packed
from core.fitting.bootstrap import mean_range
from core.records.record import Series
from tests.everyday.seas import HEADINGS, RAO, SEA, WINDS, plain_damage, windy_site, with_rows
from tests.response import plain
from tests.response.simulated import ROWS_A_YEAR, Sea, true_site

ONE = sc.Fatigue(factor=8.0)
TWO = sc.replace(ONE, knee=1e7, second_slope=5.0)
AHEAD = sc.DesignCheck(source="rao", heading_degrees=180.0)


def damage(site, check=AHEAD, fatigue=TWO, rao=RAO, **more):
    return sc.fatigue_damage(site, check, fatigue, rao, **more)


def warns(found, text):
    return any(text in note for note in found.notes)


def test_the_value_of_snoopy_bv():
    curve = sc.Fatigue(log_k=np.log10(2e6 * 90**3).item(), knee=1e7, second_slope=5.0)
    each = np.exp(curve.log_damage(np.log([2 * np.sqrt(2) * 25])))[0]
    assert 360 * each == pytest.approx(1.1436041519549667e-4, rel=1e-5)


@pytest.mark.parametrize("seed", range(12))
def test_any_curve_agrees_with_its_integral(seed):
    rng = np.random.default_rng(seed)
    first, knee, bend = rng.uniform(1, 14), 10 ** rng.uniform(5, 9), 10 ** rng.uniform(-1, 8)
    second, scale = first + rng.uniform(0, 8), bend * np.exp(rng.uniform(-7, 7))
    log_k = float(np.log10(knee) + first * np.log10(bend))
    curve = sc.Fatigue(slope=first, log_k=log_k, knee=knee, second_slope=second)

    def part(u):
        ratio = u * scale / bend
        return ratio ** (first if ratio > 1 else second) / knee * 2 * u * np.exp(-(u**2))

    wanted = integrate.quad(part, 0, 12, points=[min(bend / scale, 11)], epsabs=0)[0]
    assert np.exp(curve.log_damage(np.log([scale])))[0] == pytest.approx(wanted, rel=1e-4, abs=0)


def rainflow_ranges(stress):
    """By the four-point rule. What is left over counts as half cycles."""
    rising = np.diff(stress) > 0
    whole, stack = [], []
    for point in stress[1:-1][rising[1:] != rising[:-1]].tolist():
        stack.append(point)
        while len(stack) > 3:
            before, inner, after = (abs(b - a) for a, b in pairwise(stack[-4:]))
            if inner > min(before, after):
                break
            whole.append(inner)
            del stack[-3:-1]
    halves = np.abs(np.diff(stack))
    return np.r_[whole, halves], np.r_[np.ones(len(whole)), np.full(len(halves), 0.5)]


@pytest.mark.parametrize("fatigue", [ONE, TWO])
def test_a_rainflow_count_of_a_narrow_band_simulation(fatigue):
    """Of 290 hours of a lightly damped resonator. Rainflow lies a little below the narrow band."""
    hs, tp, step, count = 2.0, 9.0, 0.25, 2**22
    omega = 2 * np.pi * np.fft.rfftfreq(count, step)[1:]
    response = plain.jonswap(omega, tp, 3.3) * (hs / 4 * plain.oscillator(omega, 9.0, 0.01)) ** 2
    phases = np.exp(2j * np.pi * np.random.default_rng(1).random(len(omega)))
    waves = np.r_[0, np.sqrt(2 * response * omega[0]) * phases]
    fatigue = sc.replace(fatigue, factor=1.0)
    ranges, cycles = rainflow_ranges(np.fft.irfft(waves) * count / 2)
    to_failure = 10**fatigue.log_k / ranges**3
    if fatigue.knee:
        to_failure = np.maximum(
            to_failure, 1e7 * (to_failure / 1e7) ** (5 / 3) * (to_failure > 1e7)
        )
    counted = (cycles / to_failure).sum() * 25 * 8766 * 3600 / (count * step)
    steady = true_site(Sea(*np.full((ROWS_A_YEAR, 3), [hs, tp, 0]).T).record(1))
    check = sc.DesignCheck(source="resonator", natural_period=9.0, damping=0.01)
    assert counted == pytest.approx(damage(steady, check, fatigue, None).value.damage, rel=0.04)


@pytest.mark.parametrize("fatigue", [ONE, TWO])
@pytest.mark.parametrize("convention", ["nautical-from", "cartesian-towards"])
def test_the_records_rows(fatigue, convention):
    def rows(heading):
        return plain_damage(SEA.hs, SEA.tp, heading, fatigue)

    site, weights = windy_site(convention), ((30.0, 1.0), (180.0, 3.0))
    moored = rows(222 - SEA.coming - 180)
    for headings, wanted in (
        ({"heading_degrees": 180.0}, rows(180)),
        ({"heading_weights": weights}, 0.25 * rows(30) + 0.75 * rows(180)),
        ({"bow": 222.0}, moored),
    ):
        found = damage(site, sc.DesignCheck(source="rao", **headings), fatigue).value
        assert found.damage == pytest.approx(wanted.mean(), rel=2e-3)
        assert found.life_years == pytest.approx(25 / found.damage)
        assert found.ends[0] < found.damage < found.ends[1]
    by_direction, by_wind = (
        {row[0]: row[-1] for row in each.rows} for each in (found.by_direction, found.by_wind)
    )
    northerly = np.abs((SEA.coming + 180) % 360 - 180) < 22.5
    assert by_direction["0°"] == pytest.approx((moored * northerly).mean(), rel=2e-3)
    assert by_wind["10 to 12"] == pytest.approx((moored * (WINDS // 2 == 5)).mean(), rel=2e-3)
    assert sum(by_wind.values()) == pytest.approx(sum(by_direction.values()))
    middle = float(found.remarks[0].split("Hs ")[1].split()[0])
    assert moored[SEA.hs > middle].sum() / moored.sum() == pytest.approx(0.5, abs=0.01)
    shading = found.contributions
    height = shading.shares.sum(axis=1) @ (shading.y[1:] + shading.y[:-1]) / 2
    assert height == pytest.approx(np.average(SEA.hs, weights=moored), rel=0.01)


@pytest.mark.parametrize("fatigue", [ONE, TWO])
def test_the_damage_at_every_bearing(fatigue):
    found = damage(windy_site("cartesian-towards"), sc.DesignCheck(source="rao", bow=3.0), fatigue)
    bearings, damages = found.value.by_bearing.T
    wanted = [plain_damage(SEA.hs, SEA.tp, b - SEA.coming - 180, fatigue).mean() for b in bearings]
    assert damages == pytest.approx(wanted, rel=0.01)
    assert max(wanted) > 3 * min(wanted)
    assert f"the worst is {bearings[np.argmax(wanted)]:g}°" in found.remarks[1]


def test_without_a_record_it_is_the_models():
    site = sc.library()["north-atlantic"]
    hs, tz, mass = plain.cells(site)
    wanted = (plain_damage(hs, tz / plain.tz_over_tp(3.3), 180, TWO) * mass).sum()
    found = damage(site)
    assert (found.value.damage, found.value.ends) == (pytest.approx(wanted, rel=2e-3), ())
    assert found.basis[0].startswith("Model: Weibull")


def test_a_model_with_wind_gives_the_damage_of_its_waves():
    site = sc.library()["norway-5"]
    found = damage(site, turbine=sc.TurbineSettings(hub_height=150.0)).value
    _, hs, tp = site.components[0].from_scores(*np.random.default_rng(1).normal(size=(3, 10**6)))
    assert found.damage == pytest.approx(plain_damage(hs, tp, 180, TWO).mean(), rel=0.01)
    assert sum(row[1] for row in found.by_wind.rows) == pytest.approx(100, abs=0.05)


def test_every_fit_of_a_record_gives_its_damage():
    record = SEA.record(10)
    storms = sc.fit_extremes(record, sc.ExtremesSettings()).site
    assert damage(storms).value.damage == damage(true_site(record)).value.damage
    with pytest.raises(sc.InputError, match="only storm peaks"):
        damage(sc.replace(storms, record=None))


def test_the_band_holds_the_truth_about_as_often_as_it_says():
    rng, held = np.random.default_rng(1), 0
    record = SEA.record(10)
    for _ in range(300):
        values = np.repeat(rng.normal(5, 1, 10), ROWS_A_YEAR)
        low, high = mean_range(record, "years", values, rng)
        held += low < 5 < high
    assert 0.92 <= held / 300 <= 0.98


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"knee": 1e7}, "needs its second slope"),
        ({"second_slope": 5.0}, "needs the cycles at its knee"),
        ({"knee": 1e7, "second_slope": 2.0}, "at least the first"),
        ({"knee": 7.0, "second_slope": 5.0}, "Knee must be"),
        ({"slope": -3.0}, "S-N slope must be"),
        ({"log_k": 1.46e12}, "log K must be"),
        ({"life": 0.0}, "Design life must be"),
        ({"factor": None}, "give the factor"),
        ({"factor": 1e200}, "beyond any number"),
    ],
)
def test_a_senseless_curve(changes, cause):
    with pytest.raises(sc.InputError, match=cause):
        damage(windy_site(), fatigue=sc.replace(ONE, **changes))


def test_what_is_missing_is_named():
    moored = sc.DesignCheck(source="rao", bow=0.0)
    with pytest.raises(sc.InputError, match="record with directions"):
        damage(sc.library()["north-atlantic"], moored)
    with pytest.raises(sc.InputError, match="needs to know how"):
        damage(true_site(SEA.record(1, "auto")), moored)
    with pytest.raises(sc.InputError, match="an RAO or a resonator"):
        damage(windy_site(), sc.DesignCheck(formula="Hs"))
    with pytest.raises(sc.InputError, match="periods, Hz or rad/s"):
        damage(windy_site(), rao=plain.synthetic_rao(HEADINGS, omega=np.linspace(30, 60, 9)))


def test_warnings():
    site = sc.fit_site(SEA.record(10), sc.Recipe()).site
    brief = damage(site, fatigue=sc.replace(TWO, life=0.1))
    assert (brief.notes, brief.verdict.tone) == ((), "good")
    assert warns(damage(site, fatigue=sc.replace(TWO, factor=1e7)), "no S-N curve holds")
    assert warns(damage(site, fatigue=sc.replace(TWO, factor=1e-3)), "over a million years")
    short = plain.synthetic_rao(HEADINGS, omega=np.linspace(0.1, 0.7, 40))
    assert warns(damage(site, rao=short), "stops short")
    assert warns(damage(with_rows(site, np.arange(len(SEA.hs)) < 4000)), "covers only 1.4 years")
    near = sc.replace(ONE, life=0.99 * damage(site, fatigue=ONE).value.life_years)
    assert warns(found := damage(site, fatigue=near), "its 95% band is not")
    assert found.verdict.tone == "caution"
    assert damage(site, fatigue=sc.replace(near, life=1.02 * near.life)).verdict.tone == "alert"


def test_lost_winters_are_warned_of():
    rows, record = np.arange(len(SEA.hs)), SEA.record(10)
    is_winter = rows % ROWS_A_YEAR < 700
    height = Series(record.y.variable, "Hs", Packed(SEA.hs * np.where(is_winter, 1.5, 1)))
    site = true_site(sc.replace(record, series=(height, *record.series[1:])))
    assert not warns(damage(site), "unevenly")
    found = damage(with_rows(site, ~is_winter | (rows > 4 * ROWS_A_YEAR)))
    assert any("unevenly" in note and "higher" in note for note in found.notes)
