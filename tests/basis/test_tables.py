import io

import numpy as np
import openpyxl
import pandas as pd
import pytest

from core.arrays import Packed
from core.basis.climate import direction_of, monthly_table, scatter_table, wave_rose
from core.basis.workbook import workbook_bytes
from core.frozen import replace
from core.records.reading import read_record
from core.records.record import Reading, Record, Series
from core.tables import Table
from core.variables import Variable


def small(heights, periods, angles=None, steps=(None, None), **more):
    series = [
        Series(Variable("Hs", "height", "m"), "hs", Packed(heights), steps[0]),
        Series(Variable("Tp", "period", "s"), "tp", Packed(periods), steps[1]),
    ]
    if angles is not None:
        series.append(Series(Variable("Dir", "direction", "deg"), "dir", Packed(angles)))
        more["direction_column"] = "dir"
    return Record(name="Synthetic", state_hours=3.0, series=tuple(series), **more)


def cells(table):
    return np.nan_to_num(np.array([row[1:] for row in table.rows], float))


def edges(labels):
    ends = [float(label.split()[0]) for label in labels]
    return [*ends, np.inf if "over" in labels[-1] else float(labels[-1].split()[-1])]


def test_the_scatter_table_is_a_weighted_histogram(record):
    weights = np.random.default_rng(1).uniform(0.5, 1.5, len(record.times))
    table = scatter_table(replace(record, weights=Packed(weights))).table
    bins = edges([row[0] for row in table.rows[:-1]]), edges(table.headings[1:-1])
    y, x = record.y.values.array, record.x.values.array
    expected = np.histogram2d(y, x, bins, weights=100 * weights / weights.sum())[0]
    assert cells(table)[:-1, :-1] == pytest.approx(expected)
    assert cells(table)[-1, -1] == pytest.approx(100)
    assert 8 <= expected.shape[1] <= 16


def test_a_stray_period_and_values_on_edges():
    table = scatter_table(small([0.3] * 999 + [2.9], [*np.linspace(3, 15, 999), 55])).table
    assert table.headings[1:3] == ("3 to 4", "4 to 5")
    assert table.headings[-2] == "18 and over"
    assert (table.rows[0][0], table.rows[0][-1]) == ("0.3 to 0.4", pytest.approx(99.9))


def test_a_scatter_table_keeps_its_own_classes():
    record = small([1.0, 2.0], [4.0, 7.0], steps=(1.0, 1.5), weights=Packed([30, 10]))
    table = scatter_table(record).table
    assert table.headings[1:-1] == ("3.25 to 4.75", "4.75 to 6.25", "6.25 to 7.75")
    assert table.rows[0] == ("0.5 to 1.5", 75, None, None, 75)


def test_months_against_pandas(record):
    frame = pd.Series(record.y.values.array, pd.to_datetime(record.times.array, unit="h"))
    months = frame.groupby(frame.index.month)
    rows = monthly_table(record).table.rows[:12]
    assert [row[2] for row in rows] == pytest.approx(months.mean().tolist())
    assert [row[4] for row in rows] == pytest.approx(months.quantile(0.9).tolist(), rel=0.005)
    assert [row[7] for row in rows] == [f"{time:%Y-%m-%d %H:%M}" for time in months.idxmax()]


def test_months_of_a_model_with_weights():
    # Late on the last day of February 1970, which has 30 days in this calendar.
    times, reading = Packed([0, 59 * 24 - 2.8]), Reading(rows_read=2, calendar="360_day")
    record = small([1, 5], [6, 9], times=times, weights=Packed([1.5, 0.5]), reading=reading)
    found = monthly_table(record)
    assert found.table.rows[1][7] == "1970-02-30 21:00"
    assert found.table.rows[-1][2] == 2
    assert "no rows in Mar" in found.notes[0]


def test_the_rose_wraps_at_north_and_keeps_rows_without_a_direction():
    rose = wave_rose(small([1, 1, 4, 4, 4], [7] * 5, [359, 44.9, 45, 180, np.nan]), 4)
    assert rose.shares.sum(axis=1) == pytest.approx([0.4, 0.2, 0.2, 0])
    assert rose.shares[0, 0] == pytest.approx(0.4)
    assert [row[0] for row in rose.table.rows[::4]] == ["315°-45°", "No direction"]
    assert cells(rose.table)[-1, -1] == pytest.approx(100)


@pytest.mark.parametrize(
    ("heading", "way", "is_wind"),
    [
        ("wave direction (deg coming from)", "from", False),
        ("wave direction (deg towards)", "towards", False),
        ("wind_from_direction", "from", True),
        ("mwd", "", False),
    ],
)
def test_what_a_file_says_of_its_direction(tmp_path, heading, way, is_wind):
    (tmp_path / "sea.csv").write_text(f"Hs,Tp,{heading}\n1,7,10\n2,8,200\n3,9,300\n")
    record = read_record([tmp_path / "sea.csv"])
    found = direction_of(record)
    assert (record.convention.way, found.convention.way, found.is_wind) == (way, way, is_wind)
    stated = direction_of(record, "from")
    assert any("although" in note for note in stated.notes) == (way == "towards")


def test_a_workbook_keeps_text_as_text():
    table = Table(("=1+1", "b"), [("#N/A", 1 / 3), ("a\x07", float("nan")), ("007", 2)])
    names = ["a/b: [c]?", "A B C", "'", "History", "x" * 40, "x" * 41, "🌊" * 20]
    book = openpyxl.load_workbook(io.BytesIO(workbook_bytes([(n, table) for n in names], ["=A1"])))
    expected = ["a b c", "A B C (2)", "Table", "History (2)", "x" * 31, "x" * 27 + " (2)"]
    assert book.sheetnames == [*expected, "🌊" * 15, "Notes"]
    sheet = book.worksheets[0]
    assert list(sheet.values) == [("=1+1", "b"), ("#N/A", 1 / 3), ("a\ufffd", None), ("007", 2)]
    assert {cell.data_type for cell in (*sheet["A"], book["Notes"]["A2"])} == {"s"}
