"""The same synthetic record, saved in the ways that people save it."""

import datetime
import gzip
import io
import zipfile

import numpy as np
import openpyxl
import pytest

from core.errors import InputError
from core.records.formats.registry import read_cells
from core.records.reading import read_record

EPOCH = datetime.datetime(1970, 1, 1)
HOUR = datetime.timedelta(hours=1)


def table(sea, header="time,Hs,Tp", row="{t:%Y-%m-%d %H:%M},{h},{p}"):
    rows = (
        row.format(
            t=t, h=h, p=p, n=n, hours=(t - EPOCH) / HOUR, serial=(t - EPOCH) / HOUR / 24 + 25569
        )
        for n, (t, h, p) in enumerate(zip(*sea, strict=True))
    )
    return "\n".join([header, *rows]) + "\n"


def assert_same(record, sea):
    times, heights, periods = sea
    assert record.y.values.array.tolist() == heights.tolist()
    assert record.x.values.array.tolist() == periods.tolist()
    assert record.times.array.tolist() == [(time - EPOCH) / HOUR for time in times]
    assert record.state_hours == 3


def zipped(text):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("record.csv", text)
    return data.getvalue()


SAVINGS = {
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16 with tabs": lambda text: text.replace(",", "\t").encode("utf-16"),
    "UTF-16 without a mark": lambda text: text.encode("utf-16-be"),
    "code page": lambda text: f"Målt ved Røst\n\n{text}".encode("cp1252"),
    "Windows line ends": lambda text: text.replace("\n", "\r\n"),
    "old Mac line ends": lambda text: text.replace("\n", "\r"),
    "decimal commas": lambda text: text.replace(",", ";").replace(".", ","),
    "quoted decimal commas": lambda text: (
        '"' + text.replace(",", '","').replace(".", ",").replace("\n", '"\n"')[:-1]
    ),
    "bars": lambda text: text.replace(",", " | "),
    "spaces, with one name for date and time": lambda text: text.replace(",", "   "),
    "spaces and decimal commas": lambda text: text.replace(",", " ").replace(".", ","),
    "blank rows and columns": lambda text: "," + text.replace("\n", ",\n,,,,\n\n,"),
    "details above": lambda text: f"Buoy 7\nLatitude,60.5\nDepth,120,m\n1,2,3\n\n{text}",
    "comments": lambda text: f"# made 2024\n#{text}# 2024-03-01 00:00,9,9\n",
    "totals below": lambda text: f"{text}Total,480.1,1500.2\n",
    "units below the header": lambda text: text.replace("\n", "\nUTC,[m],[s]\n", 1),
    "header in capitals": str.upper,
    "gzip": lambda text: gzip.compress(text.encode()),
    "zip": zipped,
    "the header again": lambda text: text + text,
    "newest first": lambda text: "\n".join(["time,Hs,Tp", *text.splitlines()[:0:-1]]),
}


@pytest.mark.parametrize("saving", SAVINGS)
def test_way_of_saving_changes_nothing(read, sea, saving):
    assert_same(read(SAVINGS[saving](table(sea))), sea)


@pytest.mark.parametrize(
    "spelling",
    [
        "{t:%Y-%m-%dT%H:%M:%S}Z",
        "{t:%Y-%m-%d %H:%M:%S}.000+00:00",
        "{t:%Y-%m-%d-%H}",
        "{t:%Y/%m/%d %H:%M}",
        "{t:%d/%m/%Y %H:%M}",
        "{t:%d.%m.%Y %H.%M}",
        "{t:%d.%m.%y %H:%M}",
        "{t:%y-%m-%d %H:%M}",
        "{t.month}/{t.day}/{t.year} {t:%I:%M %p}",
        "{t.month}/{t.day}/{t:%y} {t.hour}:00",
        "{t:%d-%b-%Y %H:%M:%S}",
        '"{t:%B %d, %Y %H:%M}"',
        "{t:%Y%m%d%H}",
        "{t:%Y%m%d%H%M}",
        "{t:%Y%m%d.%H%M%S}",
        "{serial:.5f}",
    ],
)
def test_date_spellings(read, sea, spelling):
    assert_same(read(table(sea, row=spelling + ",{h},{p}")), sea)


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("Date,Time,Hm0,Tpeak", "{t:%d/%m/%Y},{t:%H:%M},{h},{p}"),
        ("Date,Time,Hm0,Tpeak", "{t:%Y%m%d},{t:%H%M},{h},{p}"),
        ("Day,Month,Year,Hour,H,T", "{t.day},{t.month},{t.year},{t.hour},{h},{p}"),
        ("yy,mm,dd,hh,mm,wvht,dpd", "{t:%Y,%m,%d,%H,%M},{h},{p}"),
        ("", "{t:%Y %m %d %H} {p} {h}"),
        (",valid_time,latitude,pp1d,shww,swh", "{n},{t},60.5,{p},0.1,{h}"),
        ("site,Tp_swell,Tp_s,Hs_swell,Hs_m,when", "Buoy A 1,15,{p},0.3,{h},{t}"),
        ("time   wave height   peak period", "{t:%Y%m%d%H} {h} {p}"),
        ('time "wave height" "peak period"', '"{t}" {h} {p}'),
        ("% Time Hsig RTpeak\n% [ ] [m] [sec]\n%", "{t:%Y%m%d.%H%M%S} {h} {p}"),
        ("date time Hs (m) Tp (s)", "{t} {h} {p}"),
        (",Swell,,Total sea,\ntime,Hs,Tp,Hs,Tp", "{t},0.5,15,{h},{p}"),
        ("time,Hmax,VHM0_QC,VHM0,VTPK", "{t},9,1,{h},{p}"),
        ("Tid;Signifikant bølgehøyde;Topperiode", "{t};{h};{p}"),
        ('time,"Hs\n(m)","Peak period, s"', "{t},{h},{p}"),
    ],
)
def test_layouts(read, sea, header, row):
    assert_same(read(table(sea, header, row)), sea)


def test_time_zone_is_converted_to_utc(read):
    record = read("time,Hs,Tp\n1970-01-02T01:00+01:00,1,5\n1970-01-01T23:30-03:30,2,6\n")
    assert record.times.array.tolist() == [24, 27]


def test_pasted_cells(sea):
    assert_same(read_record([table(sea).replace(",", "\t").replace(".", ",")]), sea)


def test_workbook_takes_the_sheet_with_the_table(read, sea):
    book, data = openpyxl.Workbook(), io.BytesIO()
    book.active.append(["About this file", 1, 2])
    sheet = book.create_sheet("Waves")
    for row in (["A title"], [], [None, "Time", "Hs (m)", "Tp (s)"]):
        sheet.append(row)
    for time, height, period in zip(*sea, strict=True):
        sheet.append([None, time, height, period])
    book.save(data)
    record = read(data.getvalue())
    assert_same(record, sea)
    assert "Only 'Waves' was read" in " ".join(record.notes)
    with pytest.raises(InputError, match="no sheet or group 'Wind'"):
        read(data.getvalue(), sheet="Wind")


def test_ambiguous_dates_need_an_order(read):
    text = "time,Hs,Tp\n01/02/1970 00:00,1,5\n01/02/1970 03:00,2,6\n"
    with pytest.raises(InputError, match="01/02/1970") as caught:
        read(text)
    assert caught.value.field == "date_order"
    assert read(text, date_order="dmy").times.array[0] == 31 * 24
    assert read(text, date_order="mdy").times.array[0] == 24


def test_ambiguous_numbers_need_a_decimal_mark(read):
    text = "load\tdrift\n1,234\t5\n2,500\t6\n"
    with pytest.raises(InputError, match="1,234") as caught:
        read(text)
    assert caught.value.field == "decimal"
    assert read(text, decimal="comma").y.values.array.tolist() == [1.234, 2.5]
    assert read(text, decimal="point").y.values.array.tolist() == [1234, 2500]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Hs,Tp\n1,5,7,2\n1,6,7,3\n", "decimal commas need semicolons"),
        ("time,Hs,Tp\n13/01/2024,1,5\n07/14/2024,2,6\n", "day first and others"),
        ("time,Hs,Tp\n" + "".join(f"2024-01-01,{n},9\n" for n in range(1, 9)), "time of day"),
        ("time,Hs,Tp\nnoon,1,5\ndusk,2,6\n", "'noon' in the column 'time' is not a date"),
        ("Hs,Tp\n" + "1,5\n" * 12 + "Tp,Hs\n5,1\n", "second table"),
        ("a,b\n" + "1,0.5\n2,0.7\n3,(0.2)\n" * 9, r"'\(0.2\)'"),
        ("Hs,Tp\n150,5\n210,6\n330,7\n", "cannot be a significant wave height in m"),
        ("Hs,Tp\n99,99\n99,99\n", "no row has both"),
        ("Hs,1,2,3\nTp,5,6,7\n", "transpose"),
        ("Hs Tp\n" + "1 5\n" * 20 + "9 1 5\n" * 9, "line 22 has 3 cells"),
        ("Hs,Tp\n", "no rows of numbers"),
        ("Tp\n1\n2\n", "two columns"),
        ("", "empty"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1", "save it as xlsx"),
        (gzip.compress(b"Hs,Tp\n1,5\n" * 50)[:-12], "cut short"),
    ],
)
def test_refusals_name_the_cause(read, text, cause):
    with pytest.raises(InputError, match=cause):
        read(text)


def test_a_row_with_a_cell_left_out_is_not_shifted(read):
    record = read("V Hs Tp Dir\n" + "9 1 5 20\n8 2 6 30\n" * 3 + "3 7 40\n")
    assert record.y.values.array.max() == 2
    assert [(one.rows, one.first) for one in record.reading.dropped] == [(1, "line 8")]


def test_cells_of_a_small_table():
    cells = read_cells("Title\n\n;Hs\\Tp;5;7\n;1;0,5;x\n".encode("utf-16"))
    assert cells.rows[1:] == (("", "Hs\\Tp", "5", "7"), ("", "1", "0,5", "x"))
    assert cells.lines == (1, 3, 4)
    np.testing.assert_array_equal(cells.numbers[2], [np.nan, 1, 0.5, np.nan])
