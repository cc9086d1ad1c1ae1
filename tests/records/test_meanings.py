"""What a record keeps of its wind, its directions and its depth. All files here are synthetic."""

import netCDF4
import numpy as np
import pytest

from core.errors import InputError
from core.frozen import replace
from core.records.meanings import depth_in, frame_in, height_in, minutes_in, symbol_at
from core.records.options import ReadOptions
from core.records.reading import read_record


def table(heading, row, above=""):
    rows = (f"{1 + n % 7 / 3:.2f},{7 + n % 5},{row(n)}\n" for n in range(60))
    return f"{above}Hs,Tp,{heading}\n{''.join(rows)}"


def by_column(record):
    return {each.column: each for each in record.series}


@pytest.mark.parametrize(
    ("name", "height"),
    [
        *(("U10", 10), ("W150", 150), ("wind_speed_100m", 100), ("WS_80", 80), ("si10", 10)),
        *(("10 metre wind speed", 10), ("Wind speed at 116.5 m (m/s)", 116.5)),
        *(("WSPD", None), ("WS1", None), ("WS02", None), ("ws_10min", None), ("ws_850", None)),
        *(("wind 10 min mean", None), ("wind (0.1 m/s)", None), ("wind speed [10 m s-1]", None)),
        *(("Wind speed 33 ft (m/s)", 10.06), ("WS 82,5 m", 82.5), ("WS_82_5m", None)),
        *(("Wind 60 s mean", None), ("Wind 10' mean", None), ("WS12.5", None), ("U10 speed", 10)),
    ],
)
def test_a_winds_height_in_its_name(name, height):
    assert height_in(name) == height


def test_averaging_frames_and_depths_in_words():
    names = ("ws_10min", "1-hour mean wind", "hourly mean wind", "U10", "wind at 10 m")
    assert list(map(minutes_in, names)) == [10, 60, 60, None, None]
    names = ("dir_cartesian", "dir (anticlockwise from east)", "dir (deg clockwise)", "mwd")
    assert list(map(frame_in, names)) == ["cartesian", "cartesian", "nautical", ""]
    names = ("dir (anticlockwise from north)", "dir (clockwise from east)")
    assert list(map(frame_in, names)) == ["", ""]
    texts = ("Water depth,120,feet", "Water depth;85;fathoms", "ADCP, depth 12 m", "Depth: -999")
    assert list(map(depth_in, texts)) == [36.58, None, None, None]
    texts = (
        "# Water depth: 85 m",
        "LAT: 60, DEPTH: -120.5,",
        "Depth (ft) = 100",
        "Sensor depth: 3",
    )
    assert list(map(depth_in, texts)) == [85, 120.5, 30.48, None]


def test_the_wind_and_both_directions_are_kept_unasked():
    heading = "W10,W100,D10,D100,mwd"
    record = read_record([table(heading, lambda n: f"{n / 9},{n / 7},{n},{2 * n},{3 * n}")])
    assert list(by_column(record)) == ["Hs", "Tp", "mwd", "W10", "D10"]
    assert (record.direction_column, by_column(record)["W10"].height) == ("mwd", 10)
    text = table(heading, lambda n: f"{n / 9},{n / 7},{n},{2 * n},{3 * n}")
    assert list(by_column(read_record([text], ReadOptions(extra=("W100",)))))[2::2] == [
        "W100",
        "D100",
    ]


def test_components_give_the_speed_and_where_the_wind_comes_from():
    kept = by_column(read_record([table("u10,v10", lambda n: ("3,0", "0,-4", "-3,-3")[n % 3])]))
    assert kept["U"].values.array[:3] == pytest.approx([3, 4, 18**0.5])
    assert kept["Dw"].values.array[:3] == pytest.approx([270, 0, 45])
    assert (kept["U"].height, kept["Dw"].convention) == (10, "nautical-from")


def test_a_fault_in_a_wind_that_was_not_asked_for_loses_no_record(tmp_path):
    paths = [tmp_path / "a.csv", tmp_path / "b.csv"]
    for path, unit in zip(paths, ("m/s", "furlongs"), strict=True):
        path.write_text(table(f"WSPD ({unit})", lambda n: n / 9), encoding="utf-8")
    record = read_record(paths, ReadOptions(state_hours=3))
    assert np.isnan(record.series[2].values.array).tolist() == [False] * 60 + [True] * 60
    assert "WSPD was not read from b.csv" in " ".join(record.reading.remarks)
    assert "WSPD" not in " ".join(record.notes)


def test_a_stated_convention_completes_the_files_or_is_warned_of():
    text = table("wave_dir_cartesian", lambda n: n)
    assert read_record([text]).convention.key == "cartesian"
    for stated, is_doubted in (("cartesian-towards", False), ("nautical-from", True)):
        record = read_record([text], ReadOptions(direction_convention=stated))
        assert record.convention.key == stated
        assert any("although the file says" in note for note in record.notes) == is_doubted
    record = read_record([table("wave direction (anticlockwise from east)", lambda n: n)])
    assert record.convention.key == "cartesian"


def test_the_depth_from_a_line_or_a_column():
    assert read_record([table("U10", lambda n: n / 9, "# Water depth: 85 m\n")]).depth == 85
    assert read_record([table("water_depth (m)", lambda n: 30 + n % 3)]).depth == 31
    assert read_record([table("depth (m)", lambda n: 3)]).depth is None
    assert read_record([table("water depth", lambda n: 120).replace("Hs", "Hs (ft)")]).depth is None


def test_netcdf_states_them_in_its_own_ways(tmp_path):
    with netCDF4.Dataset(tmp_path / "a.nc", "w") as file:
        file.createDimension("time", 60)
        steps = np.arange(60.0)
        for name, unit, values in (
            ("time", "hours since 2000-01-01", steps),
            ("hs", "m", 1 + steps % 7 / 3),
            ("tp", "s", 7 + steps % 5),
            ("wind", "m/s", steps / 9),
            ("thq", "degree", steps),
        ):
            made = file.createVariable(name, "f8", ("time",))
            made.units, made[:] = unit, values
        file["wind"].setncatts({"coordinates": "height", "long_name": "10-minute mean wind speed"})
        file["thq"].standard_name = "sea_surface_wave_to_direction"
        file.createVariable("height", "f8")[...] = 140
        file.createVariable("metaWaterDepth", "f8")[...] = 62
    record = read_record([tmp_path / "a.nc"])
    wind = by_column(record)["wind"]
    assert (wind.height, wind.minutes, record.depth) == (140, 10, 62)
    assert record.convention.key == "nautical-towards"


def test_the_hub_is_not_applied_to_another_wind_than_the_one_asked_for():
    text = table("Spd80mN (m/s),WSPD", lambda n: f"{n / 7},{n / 9}")
    options = ReadOptions(extra=("Spd80mN",), wind_height=80)
    assert by_column(read_record([text], options))["WSPD"].height is None
    with pytest.raises(InputError, match="known as a wind speed"):
        read_record([text], replace(options, hub_height=150))


@pytest.mark.parametrize(
    ("symbol", "height", "renamed"),
    [
        *(("U10", 150, "U150"), ("WS_10min_10m", 150, "WS_10min_150m"), ("WSPD", 150, "WSPD")),
        *(("WS_82_5m", 82.5, "WS_82_5m"), ("ws_33ft", 150, "ws_150m"), ("U10", 10, "U10")),
    ],
)
def test_a_symbol_follows_the_winds_height(symbol, height, renamed):
    assert symbol_at(symbol, height) == renamed
