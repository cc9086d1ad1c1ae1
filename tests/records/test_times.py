"""Times as counts, in parts, in model calendars and in forecasts."""

import datetime
import io

import cftime
import numpy as np
import openpyxl
import pytest
import xlwt

from core.errors import InputError
from core.records.report import report_of
from tests.records.synthetic import (
    CLOCK,
    HEIGHT,
    PERIOD,
    START_HOURS,
    Sea,
    buoy,
    csv,
    netcdf,
    warnings,
)

SEA = Sea()
SINCE_1970 = START_HOURS + SEA.hours


def months(record):
    return (record.times.array * 3600).astype("M8[s]").astype("M8[M]").astype(int) % 12 + 1


@pytest.mark.parametrize(
    ("heading", "values"),
    [
        ("Epoch Time", (SINCE_1970 * 3600).astype(int)),
        ("unix_timestamp", (SINCE_1970 * 3600).astype(int)),
        ("t", (SINCE_1970 * 3600).astype(int)),
        ("zaman", (SINCE_1970 * 3600).astype(int)),
        ("time (s)", SINCE_1970 * 3600),
        ("timestamp_ms", (SINCE_1970 * 3.6e6).astype(int)),
        ("time", (SINCE_1970 * 3600).astype(int) * 10**9),
        ("time (hours since 2021-01-01 00:00:00)", SEA.hours),
        ("days since 1950-01-01", np.round(SINCE_1970 / 24 + 7305, 3)),
        ("datenum", np.round(SINCE_1970 / 24 + 719529, 4)),
        ("MJD", np.round(SINCE_1970 / 24 + 40587, 5)),
        ("Julian date", np.round(SINCE_1970 / 24 + 2440587.5, 5)),
        ("Date", np.round(SINCE_1970 / 24 + 25569, 2)),
        ("decimal year", np.round(2021 + SEA.hours / 8760, 6)),
    ],
)
def test_counted_times(read, heading, values):
    assert SEA.is_in(read(csv(f"{heading},Hs,Tp", values, SEA.hs, SEA.tp)))


@pytest.mark.parametrize(
    ("heading", "per_hour"),
    [("Time (h)", 1), ("t [s]", 3600), ("elapsed_minutes", 60), ("time_days", 1 / 24), ("hour", 1)],
)
def test_elapsed_times_give_the_step_but_no_seasons(read, heading, per_hour):
    sea = Sea(step=2)
    text = csv(f"{heading},Hs,T", np.round(sea.hours * per_hour, 4), sea.hs, sea.tp)
    record = read(text)
    assert (record.state_hours, record.times) == (2, None)
    assert sea.is_in(read(text, start="2021-01-01"))


@pytest.mark.parametrize(
    ("header", "pattern"),
    [
        ("AA MM DD HH", "%y %m %d %H"),
        ("Año Mes Día Hora", "%Y %m %d %H"),
        ("jour mois année heure", "%d %m %Y %H"),
        ("AAAA MM JJ HH", "%Y %m %d %H"),
        ("JJ MM TT Std", "%y %m %d %H"),
        ("jaar maand dag uur", "%Y %m %d %H"),
        ("年 月 日 時", "%Y %m %d %H"),
        ("év hó nap óra", "%Y %m %d %H"),
        ("gün ay yıl saat", "%d %m %y %H"),
        ("year doy hour", "%Y %j %H"),
        ("", "%m %d %Y %H %M %S"),
        ("", "%d %m %Y %H"),
        ("", "%y %m %d %H"),
    ],
)
def test_date_parts(read, header, pattern):
    header += " Hs Tp" * bool(header)
    assert SEA.is_in(read(csv(header, SEA.written(pattern), SEA.hs, SEA.tp, separator=" ")))


@pytest.mark.parametrize("minutes", [0, 50, 7])
@pytest.mark.parametrize(
    ("units", "per_hour", "at_1970"),
    [("days since 1950-01-01", 1 / 24, 7305), ("seconds since 1970-01-01", 3600, 0)],
)
def test_single_precision_times(read, units, per_hour, at_1970, minutes):
    stored = ((SINCE_1970 + minutes / 60) * per_hour + at_1970).astype("f4")
    record = read(buoy(SEA, time=("time", stored, {"units": units})))
    assert record.times.array == pytest.approx(SINCE_1970 + minutes / 60, abs=1e-6)
    assert record.state_hours == 1


@pytest.mark.parametrize("year", [1, 350, 2039, 3000])
@pytest.mark.parametrize("calendar", ["360_day", "noleap", "all_leap", "julian"])
def test_model_calendars_keep_their_months_and_their_step(read, calendar, year):
    sea, units = Sea(3000, 6), f"hours since {year:04}-01-01"
    record = read(buoy(sea, time=("time", sea.hours, {"units": units, "calendar": calendar})))
    dates = cftime.num2date(sea.hours, units, calendar)
    assert sea.is_in(record, dated=False)
    assert months(record).tolist() == [date.month for date in dates]
    assert record.state_hours == 6
    facts = dict(report_of(record))
    assert facts["Gaps"] == "none"
    assert facts["Time"].endswith(dates[-1].strftime("%Y-%m-%d %H:%M"))


@pytest.mark.parametrize(
    ("header", "pattern"),
    [
        ("year,month,day,hour", "{0.year},{0.month},{0.day},{0.hour}"),
        ("time", "{0.year:04}-{0.month:02}-{0.day:02} {0.hour:02}:00"),
    ],
)
@pytest.mark.parametrize(
    ("calendar", "year"),
    [
        ("360_day", 2050),
        ("360_day", 350),
        ("noleap", 99),
        ("noleap", 39),
        ("noleap", 2400),
        ("proleptic_gregorian", 850),
    ],
)
def test_model_dates_in_text(read, header, pattern, calendar, year):
    sea = Sea(3000, 6)
    dates = cftime.num2date(sea.hours, f"hours since {year:04}-01-01", calendar)
    record = read(csv(f"{header},Hs,Tp", list(map(pattern.format, dates)), sea.hs, sea.tp))
    assert sea.is_in(record, dated=False)
    assert months(record).tolist() == [date.month for date in dates]
    assert record.state_hours == 6


def test_a_slip_in_a_year_is_no_model_year(read):
    years = np.where(np.arange(400) == 9, 221, 2021)
    record = read(csv("year,month,day,hour,Hs,Tp", years, SEA.written("%m,%d,%H"), SEA.hs, SEA.tp))
    assert SEA.is_in(record, years == 2021)


@pytest.mark.parametrize("has_valid_time", [True, False])
def test_overlapping_forecasts_give_each_time_its_latest(read, has_valid_time):
    starts, leads = np.arange(0, 360, 12), np.arange(24)
    rows = starts[:, None] + leads
    error = 0.5 * (leads >= 12) * (starts < 348)[:, None]
    valid = {"valid_time": ("time step", rows, CLOCK)} if has_valid_time else {}
    data = netcdf(
        time=("time", starts, CLOCK | {"standard_name": "forecast_reference_time"}),
        step=("step", leads, {"units": "hours"}),
        hs=("time step", SEA.hs[rows] + error, HEIGHT),
        tp=("step time", SEA.tp[rows].T, PERIOD),
        **valid,
    )
    assert SEA.is_in(read(data), slice(372))
    columns = [SEA.times[starts].repeat(24), np.tile(leads, 30), SEA.times[rows].ravel()]
    header = "time,step" + ",valid_time" * has_valid_time + ",Hs,Tp"
    values = (SEA.hs[rows] + error).ravel(), SEA.tp[rows].ravel()
    assert SEA.is_in(read(csv(header, *columns[: 2 + has_valid_time], *values)), slice(372))


def test_forecasts_with_only_their_valid_times(read):
    rows = np.arange(0, 360, 12)[:, None] + np.arange(24)
    clock, hs, tp = (rows, CLOCK), (SEA.hs[rows], HEIGHT), (SEA.tp[rows], PERIOD)
    data = netcdf(time=("run n", *clock), hs=("run n", *hs), tp=("run n", *tp))
    assert SEA.is_in(read(data), slice(372))


def test_elapsed_times_in_netcdf(read):
    data = buoy(SEA, time=("time", SEA.hours * 3600, {"units": "s"}))
    assert SEA.is_in(read(data, start="2021-01-01 00:00"))


def test_one_forecast_from_a_single_start(read):
    data = netcdf(
        time=("", 0, CLOCK),
        step=("step", SEA.hours, {"units": "hours"}),
        hs=("step", SEA.hs, HEIGHT),
        tp=("step", SEA.tp, PERIOD),
    )
    assert SEA.is_in(read(data))


@pytest.mark.parametrize("from_1904", [False, True])
@pytest.mark.parametrize("as_dates", [False, True])
@pytest.mark.parametrize("kind", ["xlsx", "xls"])
def test_workbooks_in_both_date_systems(read, kind, as_dates, from_1904):
    times = SEA.times.tolist() if as_dates else SINCE_1970 / 24 + (24107 if from_1904 else 25569)
    rows, data = [("Date", "Hs", "Tp"), *zip(times, SEA.hs, SEA.tp, strict=True)], io.BytesIO()
    if kind == "xlsx":
        book = openpyxl.Workbook()
        book.epoch = datetime.datetime(1904, 1, 1) if from_1904 else book.epoch
        for row in rows:
            book.active.append(row)
    else:
        book = xlwt.Workbook()
        book.dates_1904 = from_1904
        book.add_sheet("Notes").write(0, 0, "Synthetic")
        sheet, style = book.add_sheet("Waves"), xlwt.easyxf(num_format_str="yyyy-mm-dd hh:mm")
        for number, row in enumerate(rows):
            for place, cell in enumerate(row):
                sheet.write(number, place, cell, *[style] * (as_dates and place == 0))
    book.save(data)
    assert SEA.is_in(read(data.getvalue()))


def test_each_file_is_read_by_its_own_date_order(read):
    sea = Sea(45 * 8, 3)

    def part(days, pattern):
        rows = slice(8 * days[0], 8 * days[1])
        return csv(
            "time,Hs,Tp", sea.written(f"{pattern}/%Y %H:%M")[rows], sea.hs[rows], sea.tp[rows]
        )

    files = part((0, 15), "%d/%m"), part((15, 31), "%m/%d"), part((31, 41), "%m/%d")
    assert sea.is_in(read(*files), slice(328))
    record = read(*files, date_order="mdy")
    assert sea.is_in(record, slice(328))
    assert "read by their own" in warnings(record)
    with pytest.raises(InputError, match="do not fit the date order"):
        read(files[0], date_order="mdy")


def in_two_orders(sea, is_month_first, year="%Y"):
    day_first, month_first = (sea.written(f"{o}/{year} %H:%M") for o in ("%d/%m", "%m/%d"))
    return csv("Date,Hs,Tp", np.where(is_month_first, month_first, day_first), sea.hs, sea.tp)


@pytest.mark.parametrize("year", ["%Y", "%y"])
@pytest.mark.parametrize(
    "month_first",
    [
        lambda day, of_month: day < 90,
        lambda day, of_month: day > 97,
        lambda day, of_month: (day > 150) & (day < 212),
        lambda day, of_month: of_month <= 12,  # A spreadsheet turned those that it could.
    ],
    ids=["first", "last", "summer", "spreadsheet"],
)
def test_a_date_order_that_changes(read, month_first, year):
    sea = Sea(1200, 6)
    of_month = np.array(sea.written("%d"), int)
    record = read(in_two_orders(sea, month_first(sea.hours // 24, of_month), year))
    assert sea.is_in(record)
    assert "order of day and month changes" in warnings(record)


@pytest.mark.parametrize("seed", range(5))
def test_one_date_order_stays_one_however_the_rows_are_mixed(read, seed):
    sea, random = Sea(1200, 6), np.random.default_rng(seed)
    header, *lines = in_two_orders(sea, np.zeros(1200, bool)).splitlines()
    pieces = np.split(np.array(lines), np.sort(random.choice(1200, 3 ** (seed + 1), False)))
    shuffled = np.concatenate([pieces[n] for n in random.permutation(len(pieces))])
    record = read("\n".join([header, *shuffled]))
    assert sea.is_in(record)
    assert "order of day and month" not in warnings(record)


@pytest.mark.parametrize("has_zeros", [True, False])
@pytest.mark.parametrize(
    ("header", "patterns"),
    [
        ("CCYYMM DDHHmm", "%Y%m %d%H%M"),
        ("YYYYMM DDHH", "%Y%m %d%H"),
        ("YearMonth day_hour", "%Y%m %d%H"),
        ("Date Time", "%Y%m%d %H%M%S"),
        ("a b", "%Y%m%d %H%M"),
        ("YYMMDD HHMM", "%y%m%d %H%M"),
        ("Year MMDDHH", "%Y %m%d%H"),
        ("YYYY MMDD HHMM", "%Y %m%d %H%M"),
        ("YYYYMM DD HH", "%Y%m %d %H"),
    ],
)
def test_a_stamp_in_several_numbers(read, header, patterns, has_zeros):
    sea = Sea(1000)
    parts = [np.array(sea.written(one), str if has_zeros else int) for one in patterns.split()]
    text = csv(f"{header} Hs Tp", *parts, sea.hs, sea.tp, separator=" ")
    assert sea.is_in(read(text))
    assert sea.is_in(read(text, time=header.split()[0]))


def test_a_number_after_the_date_is_not_always_its_hour(read):
    sea = Sea(300)
    days = np.repeat(Sea(100, 24).written("%Y%m%d"), 3)
    with pytest.raises(InputError, match="same time"):
        read(csv("date,sensor,Hs,Tp", days, np.tile([1, 2, 3], 100), sea.hs, sea.tp))


def test_digits_with_the_day_first_are_not_read_with_the_year_first(read):
    sea = Sea(600)
    record = read(csv("DDMMYY,HHMM,Hs,Tp", *map(sea.written, ("%d%m%y", "%H%M")), sea.hs, sea.tp))
    assert record.times is None
    parts = map(sea.written, ("%Y%m", "%d%H%M"))
    assert sea.is_in(read(csv("Buoy,CCYYMM,DDHHmm,Hs,Tp", 4101, *parts, sea.hs, sea.tp)))
