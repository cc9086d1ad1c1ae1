"""Third-party files, against plain readers written for one layout each."""

import json

import netCDF4
import numpy as np
import pandas as pd
import pytest

from app.cli import run_command
from core.records.options import ReadOptions
from core.records.reading import read_record


@pytest.mark.parametrize(
    ("pattern", "separator", "y", "x"),
    [
        ("benchmark/A.txt", ";", "significant wave height (m)", "zero-up-crossing period (s)"),
        ("benchmark/*D_1year.txt", ";", "significant wave height (m)", "wind speed (m/s)"),
        ("hindcast/ERA5*", ",", "swh", "pp1d"),
        ("hindcast/NORA3*", ",", "hs", "tp"),
        ("extremes/wavesurge.csv", ",", "wave", "surge"),
        ("long/*FIOESM*", ",", "Hs [m]", "Tp [s]"),
        ("hindcast/ecsades*", ",", "hs", "tp"),
        ("long/celtic*", ",", "Hs", "Tm"),
        *(
            (
                f"benchmark/{name}.txt",
                ";",
                "significant wave height (m)",
                "zero-up-crossing period (s)",
            )
            for name in ("Ar", "B", "Br")
        ),
    ],
)
def test_clean_tables_lose_no_row(real_data, pattern, separator, y, x):
    (path,) = real_data.glob(pattern)
    frame = pd.read_csv(path, sep=separator, comment="#", skipinitialspace=True)
    record = read_record([path])
    assert (record.y.column, record.x.column) == (y, x)
    assert np.array_equal(record.y.values.array, frame[y])
    assert np.array_equal(record.x.values.array, frame[x])


def buoy_rows(path):
    header, *lines = (line.split() for line in path.read_text().splitlines() if line.strip())
    rows = {}
    for line in lines:
        row = dict(zip(header, line, strict=False))
        if not line[0].startswith("#") and "MM" not in (row["WVHT"], row["DPD"]):
            pair = float(row["WVHT"]), float(row["DPD"])
            time = [int(part) for part in line[: 5 if "mm" in row else 4]]
            if all(0 < value < 99 for value in pair) and pair[0] < 0.223 * pair[1] ** 2:
                rows.setdefault((time[0] + 1900 * (time[0] < 100), *time[1:]), pair)
    return rows


@pytest.mark.parametrize("pattern", ["46035h1985.txt", "46035h*.txt", "46097.txt"])
def test_buoy_files(real_data, pattern):
    paths = sorted((real_data / "ndbc").glob(pattern), reverse=True)
    expected = sorted(item for path in paths for item in buoy_rows(path).items())
    record = read_record(paths)
    pairs = np.column_stack([record.y.values.array, record.x.values.array])
    assert np.array_equal(pairs, [pair for _, pair in expected])
    assert record.times.array[-1] == pytest.approx(
        pd.Timestamp(*expected[-1][0]).timestamp() / 3600
    )
    assert record.state_hours == 1
    assert record.x.step > 0.5


def test_nora10_has_the_total_sea_first(real_data):
    (path,) = real_data.glob("hindcast/NORA10*")
    table = np.loadtxt(path, skiprows=4)
    record = read_record([path], ReadOptions(extra=("HS_sea", "TP_swell", "W100")))
    for series, column in zip(record.series, (16, 17, 21, 25, 11, 20, 14), strict=True):
        assert np.array_equal(series.values.array, table[:, column] % 360)
    assert record.state_hours == 3


def test_netcdf_files(real_data):
    path = real_data / "netcdf" / "ERA5_DutchCoast.nc"
    record = read_record([path], ReadOptions(point="54N 3E", x="Tz"))
    with netCDF4.Dataset(path) as file:
        assert np.array_equal(record.x.values.array, file["mp2"][:, 2, 8])
    buoy = read_record(list(real_data.glob("netcdf/CDIP*")))
    assert (buoy.states, buoy.state_hours) == (9, 0.5)


def test_scatter_table_in_per_cent(real_data):
    path = real_data / "scatter" / "Hs_Tp_scatter.csv"
    shares = pd.read_csv(path, index_col=0).to_numpy()
    record = read_record([path])
    mean = np.average(record.y.values.array, weights=record.weights.array)
    assert mean == pytest.approx(np.average(np.arange(13.5, 0, -1), weights=shares.sum(axis=1)))
    assert "12.0-13.0 and 11.0-12.0" in " ".join(record.notes)


def test_read_command(tmp_path, capsys):
    path = tmp_path / "record.csv"
    path.write_text("Tp;Hs\n5;1\n7;2\n99;99\n")
    assert run_command(["read", str(path), "--json"]) == 0
    output = capsys.readouterr()
    result = json.loads(output.out)
    assert (result["rows"], result["state_hours"]) == (2, 3)
    assert [result["x"][key] for key in ("column", "mean", "max")] == ["Tp", 6, 7]
    assert "3 hours" in output.err
    assert run_command(["read", str(path), "--state-hours", "1"]) == 0
    assert "2 used of 3 rows" in capsys.readouterr().out
    assert run_command(["read", str(path), "--x", "wind"]) == 2
    assert capsys.readouterr().err.endswith("the columns are Tp, Hs (--x)\n")
