"""The waves' direction is kept, or its loss is told; and it is never a variable of the contour."""

import numpy as np
import pytest

from core.errors import InputError
from tests.records.synthetic import Sea, buoy, csv, warnings

SEA = Sea()
POINTS = np.random.default_rng(3).integers(0, 8, 400)
WAVES, WIND = 45.0 * POINTS, (45.0 * POINTS + 100) % 360


def with_columns(headings, *columns):
    return csv(f"time;Hs;Tp;{headings}", SEA.times, SEA.hs, SEA.tp, *columns, separator=";")


@pytest.mark.parametrize(
    ("waves", "wind"),
    [
        ("Dirección media del oleaje (grados)", "Dirección media del viento"),
        ("Direcc. Media de Proced.(0=N,90=E)", "Dir. viento"),
        ("Direction de la houle (degrés)", "Direction du vent"),
        ("Dir. au pic (°)", "Direction moyenne du vent (°)"),
        ("Direzione di provenienza dell'onda (°N)", "Direzione del vento"),
        ("Direção de pico (graus)", "Direção do vento"),
        ("Wellenrichtung [Grad]", "Windrichtung"),
        ("Golfrichting", "Windrichting"),
        ("Vågriktning", "Vindriktning"),
        ("파향(deg)", "풍향(deg)"),
        ("THETAM", "Wind mean direction"),
        ("θp", "DirV"),
    ],
)
def test_the_waves_direction_is_told_from_the_wind_s(read, waves, wind):
    record = read(with_columns(f"{wind};{waves}", WIND, WAVES))
    kept = {one.variable.symbol: one.values.array.tolist() for one in record.series}
    assert record.direction.values.array.tolist() == WAVES.tolist()
    assert record.direction.is_angle
    assert (kept["Dw"], record.notes) == (WIND.tolist(), ())


@pytest.mark.parametrize(
    "decoy",
    [
        "Dirección de la corriente",
        "Dirección del mar de viento",
        "Mar de fondo 1: Dirección media",
        "Direction de la mer du vent",
        "Etalement directionnel",
        "Mean direct radiation",
    ],
)
def test_no_other_direction_passes_for_the_waves(read, decoy):
    assert read(with_columns(f"{decoy};Dirección", WIND, WAVES)).direction_column == "Dirección"


@pytest.mark.parametrize(
    "names",
    [
        "N NE E SE S SW W NW",
        "N NE E SE S SO O NO",
        "N NO O SO S SW W NW",
        "N NO O ZO Z ZW W NW",
        "N NØ Ø SØ S SV V NV",
        "North north-east East Southeast South South-West West NW",
    ],
)
def test_points_of_the_compass(read, names):
    points = np.array(names.split())[POINTS].astype(object)
    points[7] = "-"
    record = read(with_columns("WDIR;Wave direction", WIND, points))
    expected = np.where(np.arange(400) == 7, np.nan, WAVES)
    np.testing.assert_array_equal(record.direction.values.array, expected)
    assert record.convention.frame == "nautical"
    assert "points of the compass" in warnings(record)


@pytest.mark.parametrize(
    ("heading", "column", "why"),
    [
        ("MWD", np.array(["N", "O", "S", "SO"])[POINTS % 4], "no angles could be read"),
        ("MWD", np.where(SEA.hours < 50, WAVES, 999), "too few rows"),
        ("Swell direction", WAVES, "a part of the sea"),
        ("Kierunek (deg)", WAVES, "may be another's"),
        ("Kierunek", WAVES, "may be another's"),
        ("Rumbo", np.array(["N", "NNE", "E", "SW"])[POINTS % 4], "may be another's"),
    ],
)
def test_a_direction_that_is_not_kept_is_told_of(read, heading, column, why):
    text = with_columns(f"WDIR;{heading}", WIND, column)
    (note,) = read(text).notes
    assert all(part in note for part in (repr(heading), why, "Sectors use 'WDIR'"))
    assert read(text, direction="WDIR").notes == read(text, direction="none").notes == ()


@pytest.mark.parametrize("heading", ["Wave direction (deg)", "Dirección", "a (°)", "Kierunek"])
def test_an_angle_is_not_the_second_variable(read, heading):
    for text in (
        csv(f"time,Hs,{heading}", SEA.times, SEA.hs, WAVES),
        csv(f"Hs,{heading}", SEA.hs, WAVES),
    ):
        with pytest.raises(InputError, match=r"no period.*response depends on both"):
            read(text)
    assert read(text, x=heading).x.values.array.tolist() == WAVES.tolist()


@pytest.mark.parametrize(
    "content",
    [
        csv("time,Hs", SEA.times, SEA.hs),
        csv("time,Hs,Tp", SEA.times, SEA.hs, 99),
        csv("time,Hs,Hmax,Temperatur", SEA.times, SEA.hs, 2 * SEA.hs, SEA.tp),
        csv("time,Hm0,H1/3", SEA.times, SEA.hs, SEA.tp),
        buoy(SEA, tp=None),
    ],
    ids=["alone", "empty period", "other things", "two heights", "NetCDF"],
)
def test_heights_without_a_period_are_told_why_one_is_needed(read, content):
    with pytest.raises(InputError, match="response depends on both"):
        read(content)


def test_the_wind_does_not_stand_in_for_a_period_in_silence(read):
    text = csv("time,Hs,WSPD", SEA.times, SEA.hs, SEA.tp)
    assert "No period was found" in warnings(read(text))
    assert read(text, x="WSPD").notes == ()


@pytest.mark.parametrize("decoy", ["WDIR_mean", "CurDirMean", "Mean flow direction", "MeanDirSpr"])
def test_a_mean_of_another_thing_does_not_come_before_the_peak_direction(read, decoy):
    assert read(with_columns(f"{decoy};Dp", WIND, WAVES)).direction_column == "Dp"


def test_the_heading_s_language_settles_what_o_is(read):
    points = np.array(["SO", "O", "NO"])[POINTS % 3]
    for heading, angles in (("Dirección", [225, 270, 315]), ("Richtung", [135, 90, 45])):
        found = read(with_columns(heading, points)).direction.values.array
        assert found.tolist() == np.array(angles)[POINTS % 3].tolist()


def test_degrees_come_before_points_and_doubtful_ones_are_told_of(read):
    points = np.array(["N", "NE", "E", "SE", "S", "SW", "W", "NW"])[POINTS]
    assert read(with_columns("Wave direction;Dp", points, WAVES)).direction_column == "Dp"
    assert "never passes 36" in warnings(read(with_columns("Dir", WAVES / 10)))
    later = csv("time,Hs,Tp,MWD", SEA.times + 24_000, SEA.hs, SEA.tp, WAVES)
    assert "'MWD' (the first file lacks it)" in warnings(read(with_columns("WDIR", WIND), later))
    assert read(with_columns("Depth;Rec", 200 + WAVES / 9, SEA.hours * 0.8)).notes == ()
