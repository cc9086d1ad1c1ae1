"""Quality flags, faults that have none, and the user's own exclusions."""

import json

import numpy as np
import pytest

from app.cli import run_command
from core.errors import InputError
from core.files import codec
from core.records.building.file_notes import joined_notes
from core.records.options import ReadOptions
from core.records.screening.ledger import span_of
from tests.records.synthetic import CLOCK, HEIGHT, Sea, buoy, csv, warnings

SEA = Sea()
BAD = np.isin(SEA.hours, [20, 130, 131, 305])
SPIKED = np.where(BAD, np.round(1.7 * SEA.hs, 2), SEA.hs)
STORM = SEA.hs > np.quantile(SEA.hs, 0.95)


def flagged(heading, codes, heights=SPIKED):
    return csv(f"time,Hs,Tp,{heading}", SEA.times, heights, SEA.tp, codes)


@pytest.mark.parametrize(
    "heading", ["Flag", "Q_FLAG", "Hs_QC", "qcHs", "Hs quality", "QF", "hm0_flag"]
)
@pytest.mark.parametrize(("good", "bad"), [(0, 1), (1, 0), (1, 3), ("A", "X"), ("", "*!")])
def test_a_code_that_marks_spikes_is_dropped_whatever_it_is(read, heading, good, bad):
    record = read(flagged(heading, np.where(BAD, bad, good)), drop_faults=False)
    assert SEA.is_in(record, ~BAD)
    assert {(one.code, one.rows, one.largest, one.dropped) for one in record.reading.flags} == {
        (str(good), 396, SEA.hs[~BAD].max(), False),
        (str(bad), 4, SPIKED[BAD].max(), True),
    }


@pytest.mark.parametrize(("good", "storm"), [(0, 1), (0, 4), (1, 3), (1, 4)])
def test_a_code_on_real_storm_peaks_is_kept_until_it_is_ticked(read, good, storm):
    text = flagged("Flag", np.select([BAD, STORM], [7, storm], good))
    record = read(text)
    assert SEA.is_in(record, ~BAD)
    assert f"Flag={storm} in" in warnings(record)
    assert SEA.is_in(read(text, drop_flags=(f"flag={storm}",)), ~BAD & ~STORM)
    assert read(text, keep_flags=("7",), drop_faults=False).states == 400
    assert "No row has the flag 8" in warnings(read(text, drop_flags=("8",)))


def test_a_code_on_both_storms_and_faults_loses_only_the_runs_with_faults(read):
    some, run = SEA.hours % 40 == 2, (SEA.hours > 45) & (SEA.hours < 75)
    heights, noise = np.where(BAD, 1.8 * SEA.hs, SEA.hs), (SEA.hours > 50) & (SEA.hours < 60)
    heights[noise] = [9, 15, 7, 18, 17, 6, 12, 19, 8]
    record = read(flagged("Flag", 1 * (BAD | STORM | some | run), heights))
    assert SEA.is_in(record, ~BAD & ~run)
    assert f"Flag=1 in {np.sum(BAD | run)} rows, with Hs as high as 19" in warnings(record)
    kept = np.sum((STORM | some) & ~BAD & ~run)
    assert f"kept: Flag=1 in {kept} rows, with Hs up to {SEA.hs.max():g}" in warnings(record)


def test_the_false_neighbours_of_a_spike_go_with_it(read):
    heights, marked = SEA.hs.copy(), SEA.hours % 20 == 0
    top = SEA.hs.argmax()
    run = np.abs(SEA.hours - top) <= 2
    heights[run] = SEA.hs[top] * np.array([1.1, 1.2, 6, 1.2, 1.1])
    marked &= np.abs(SEA.hours - top) > 3
    text = flagged("Flag", 1 * (marked | run), heights.round(2))
    assert SEA.is_in(read(text), ~run)
    assert read(text, spans=(span_of("1", "400", True),)).states == 400
    assert read(text, drop_faults=False).states == 400


def test_a_stray_spike_does_not_take_a_flagged_storm_with_it(read):
    storm = np.abs(SEA.hours - 200) < 20
    heights = np.round(SEA.hs + 6 * np.exp(-(((SEA.hours - 200) / 12) ** 2)), 2)
    peak, heights[190] = heights.max(), 25
    marked = storm | (SEA.hours % 50 == 25)
    record = read(csv("time,Hs,Tp,Flag", SEA.times, heights, 14, 1 * marked))
    assert (record.states, record.y.values.array.max()) == (399, peak)
    assert "no clear fault" not in warnings(record)
    assert "the other rows reach only" in warnings(record)


def with_highest(heights, highest, heading="Hmax", **more):
    header = ",".join(["time,Hs,Tp", heading, *more])
    return csv(header, SEA.times, heights.round(2), SEA.tp, highest, *more.values())


@pytest.mark.parametrize(("heading", "factor"), [("Hmax", 1), ("Altura máxima (cm)", 100)])
def test_a_height_above_its_own_highest_wave_is_dropped(read, heading, factor):
    highest = np.round(1.5 * SEA.hs, 2)
    text = with_highest(np.where(STORM, 1.05 * highest, SEA.hs), factor * highest, heading)
    record = read(text)
    assert SEA.is_in(record, ~STORM)
    assert "dropped as higher than its own highest wave" in warnings(record)
    assert read(text, drop_faults=False).states == 400


def test_an_hmax_that_is_itself_in_doubt_drops_nothing(read):
    highest = np.round(1.5 * SEA.hs, 2)
    assert SEA.is_in(read(with_highest(SEA.hs, highest / 100)))
    assert SEA.is_in(read(with_highest(SEA.hs, np.where(BAD, 0, highest))))
    clipped = np.where(STORM, 1, highest)
    assert SEA.is_in(read(with_highest(SEA.hs, clipped, Hmax_QC=np.where(STORM, 4, 1))))


def test_a_missing_hmax_condemns_a_flagged_run_but_only_doubts_an_unflagged_one(read):
    top = np.abs(SEA.hours - SEA.hs.argmax()) <= 1
    highest = np.where(top, 9999, np.round(1.5 * SEA.hs, 2))
    marked = top | ((SEA.hours % 20 == 0) & ~STORM)
    assert SEA.is_in(read(with_highest(SEA.hs, highest, Flag=1 * marked)), ~top)
    record = read(with_highest(SEA.hs, highest))
    assert SEA.is_in(record)
    assert "has no Hmax" in warnings(record)
    highest[100:] = 9999
    assert SEA.is_in(read(with_highest(SEA.hs, highest, Flag=1 * (marked & (SEA.hours > 99)))))


def test_many_files_give_one_warning(read):
    def year(number):
        north = np.where(SEA.hours < 10 + number, 58.2 + number / 10, 58)
        return csv("time,Lat,Lon,Hs,Tp", SEA.times + 24_000 * number, north, 2, SEA.hs, SEA.tp)

    notes = [note for note in read(*map(year, range(14))).notes if "positions" in note]
    assert len(notes) == 1
    assert notes[0].startswith("In each of 14 files: 10–23 rows are from positions more than 10 km")
    assert "up to 22–167 km" in notes[0]


@pytest.mark.parametrize("heading", ["TEMP_QC", "wind_flag", "Pressure quality", "POSITION_QC"])
def test_another_variable_s_flag_drops_no_waves(read, heading):
    assert SEA.is_in(read(flagged(heading, np.where(BAD, 4, 1), SEA.hs)))


def test_a_repeated_flag_heading_belongs_to_the_column_before_it(read):
    codes, other = np.where(BAD, 4, 1), np.where(STORM, "bad", "good")
    text = csv("time,Hs,QC,Tp,QC,Temp,QC", SEA.times, SEA.hs, codes, SEA.tp, 1, 8.5, other)
    assert SEA.is_in(read(text), ~BAD)


def test_meanings_stated_in_text(read):
    assert SEA.is_in(read(flagged("QC", np.where(STORM, "FAIL", "pass"), SEA.hs)), ~STORM)
    text = "# Flag: 5 = passed, 6 = failed the range test\n" + flagged("Flag", 5 + STORM, SEA.hs)
    assert SEA.is_in(read(text), ~STORM)
    for harmless in ("direction failed", "passed the spike test"):
        assert SEA.is_in(read(text.replace("failed the range test", harmless)))


@pytest.mark.parametrize(
    ("good", "bad", "attributes"),
    [
        (0, 1, {"flag_values": [0, 1], "flag_meanings": "good bad"}),
        (1, 0, {"flag_values": "0b, 1b", "flag_meanings": "invalid valid"}),
        (4, 3, {"flag_values": [3, 4], "flag_meanings": "probably_bad_data good_data"}),
        (
            1,
            3,
            {
                "flag_values": "1 3",
                "flag_meanings": "good bad_data_that_are_potentially_correctable",
            },
        ),
        (1, 5, {"flag_masks": [1, 4], "flag_meanings": "calibrated range_test_failed"}),
    ],
)
@pytest.mark.parametrize("name", ["hs_qc", "hs_quality_control", "waveFlagPrimary", "check"])
def test_declared_meanings_decide(read, name, good, bad, attributes):
    linked = {"ancillary_variables": name} if name == "check" else {}
    flag = {name: ("time", np.where(STORM, bad, good).astype("i1"), attributes)}
    assert SEA.is_in(read(buoy(SEA, hs=("time", SEA.hs, HEIGHT | linked), **flag)), ~STORM)


def test_suspect_storm_peaks_are_kept_and_pointed_out(read):
    about = {"flag_values": [1, 3, 4], "flag_meanings": "PASS SUSPECT FAIL"}
    record = read(buoy(SEA, hs_qc_agg=("time", 1 + 2 * STORM, about)))
    assert SEA.is_in(record)
    assert "(SUSPECT) in" in warnings(record)


def test_every_file_has_its_own_flags(read):
    later = buoy(
        SEA,
        time=("time", SEA.hours + 400, CLOCK),
        hs=("time", SPIKED, HEIGHT),
        flag=("time", 1 - BAD, {}),
    )
    plain = csv("time,Hs,Tp", SEA.times - 24_000, SEA.hs, SEA.tp)
    record = read(plain, flagged("flag", 1 * BAD), later, drop_faults=False)
    assert record.y.values.array.tolist() == [*SEA.hs, *SEA.hs[~BAD], *SEA.hs[~BAD]]


def test_flagged_nonsense_is_not_taken_for_a_wrong_unit(read):
    bad = SEA.hours % 10 == 0
    text = flagged("Hs_QC", np.where(bad, 4, 1), np.where(bad, 60 + SEA.hours, SEA.hs))
    assert SEA.is_in(read(text), ~bad)


def test_a_flagged_direction_is_blanked_and_its_row_kept(read):
    record = read(csv("time,Hs,Tp,Dir,Dir_QC", SEA.times, SEA.hs, SEA.tp, 200, np.where(BAD, 4, 1)))
    assert np.array_equal(np.isnan(record.direction.values.array), BAD)


def faulty():
    heights, periods, reasons = SEA.hs.copy(), SEA.tp.copy(), np.full(400, "", object)
    heights[[30, 90, 91, 93]], reasons[[30, 90, 91, 93]] = [12, 15, 17, 14], "a spike"
    heights[200:230], reasons[201:230] = heights[200], "a stuck value"
    periods[[300, 320]], reasons[[300, 320]] = 1.5, "too steep to exist"
    return csv("time,Hs,Tp", SEA.times, heights, periods), reasons


def test_faults_without_flags(read):
    text, reasons = faulty()
    record = read(text)
    assert SEA.is_in(record, reasons == "")
    assert {one.reason: one.rows for one in record.reading.dropped} == {
        "a spike": 4,
        "too steep to exist": 2,
        "a stuck value": 29,
    }
    assert "The highest Hs, 17 m, was dropped" in warnings(record)
    kept = read(text, drop_faults=False)
    assert kept.states == 400
    assert "each seems a spike" in warnings(kept)


@pytest.mark.parametrize("step", [0.5, 1, 3, 6])
def test_a_hurricane_is_no_spike_and_a_calm_is_not_stuck(read, step):
    sea = Sea(4000, step)
    sea.hs = np.round(sea.hs / 4 + 12 * np.exp(-np.abs(sea.hours - 1200) / 7), 1)
    sea.tp = np.round(4 + 3 * np.sqrt(sea.hs))
    assert sea.is_in(read(csv("time,Hs,Tp", sea.times, sea.hs, sea.tp)))


def test_spans_are_excluded_and_restored_in_order(read):
    text, _ = faulty()
    day = span_of("2021-01-02", "2021-01-02", False)
    back = span_of("2021-01-02 05:00", "2021-01-02 07:00", True)

    def hours(*spans):
        times = read(text, spans=spans).times.array
        return [hour for hour in times - times[0] if 23 <= hour <= 48]

    assert hours(day) == [23, 48]
    assert hours(day, back) == [23, 29, 31, 48]
    assert hours(day, back, back) == [23, 29, 30, 31, 48]
    assert hours(back, day) == [23, 48]
    rows = read(text, time="none", spans=(span_of("1", "10", False),))
    assert rows.y.values.array[0] == SEA.hs[10]
    with pytest.raises(InputError, match="no dates"):
        read(text, time="none", spans=(day,))


def test_every_choice_can_be_stored():
    spans = (span_of("2021-01", "2021-02", False), span_of("3", "4", True))
    options = ReadOptions(spans=spans, drop_flags=("QC=3",), weight_months=True, thin_hours=3)
    assert (
        codec.convert(codec.parse(codec.encode(options, 1), "options", 1), ReadOptions) == options
    )


def test_the_command_line_has_the_same_choices(tmp_path, capsys):
    path = tmp_path / "buoy.csv"
    path.write_text(flagged("Flag", np.select([BAD, STORM], [7, 2], 0)))

    def run(*options):
        assert run_command(["read", str(path), "--json", *options]) == 0
        return json.loads(capsys.readouterr().out)

    assert [(one["code"], one["dropped"]) for one in run()["flags"]] == [
        ("0", False),
        ("2", False),
        ("7", True),
    ]
    assert run("--drop-flag", "Flag=2,7")["rows"] == np.sum(~BAD & ~STORM)
    assert run("--exclude", "2021-01-01/2021-01-02")["start"] == "2021-01-03 00:00"
    assert run("--restore", "2021-01-01T20:00")["rows"] == 397
    assert run_command(["read", str(path), "--exclude", "soon"]) == 2
    assert "'soon' is not a date" in capsys.readouterr().err
    path.write_bytes(buoy(SEA, time=("time", 6 * SEA.hours, CLOCK | {"calendar": "360_day"})))
    assert run("--exclude", "2021-01-01/2021-02-30")["start"] == "2021-03-01 00:00"


def test_a_flagged_peak_at_which_the_buoy_failed_is_kept(read):
    heights, times = SEA.hs.copy(), SEA.times + 60 * 1000 * (SEA.hours >= 200).astype(int)
    heights[196:200] = [3, 3.9, 7, 9]
    record = read(csv("time,Hs,Tp,Flag", times, heights, 12, 1 * (heights > 6)))
    assert record.y.values.array.max() == 9


@pytest.mark.parametrize("seed", range(4))
def test_a_long_flagged_stretch_keeps_its_storms(read, seed):
    sea = Sea(6000, seed=seed)
    heights = np.round(sea.hs * np.exp(0.1 * np.random.default_rng(seed).normal(size=6000)), 2)
    marked = (sea.hours > 1000) & (sea.hours < 3500)
    peak = 1001 + heights[marked].argmax()
    heights[1100 if peak > 2000 else 3000] = 20
    highest = np.where(marked, 9999, 1.6 * heights)
    record = read(csv("time,Hs,Tp,Hmax,QC", sea.times, heights, 15, highest, 1 + marked))
    assert record.states >= 6000 - 48
    assert record.y.values.array.max() == np.sort(heights)[-2]


def test_a_false_plateau_goes_with_its_spike(read):
    heights, run = SEA.hs.copy(), (SEA.hours >= 100) & (SEA.hours < 130)
    heights[run] = 2.5 * SEA.hs[run]
    heights[115] = 26
    marked = run | ((SEA.hours % 20 == 0) & (SEA.hours > 140))
    assert SEA.is_in(read(flagged("Flag", 1 * marked, heights)), ~run)


def test_an_hmax_at_the_end_of_its_range_drops_no_storm(read):
    assert SEA.is_in(read(with_highest(SEA.hs, np.minimum(1.6 * SEA.hs, 0.9 * SEA.hs.max()))))


def test_dates_in_joined_warnings_stay_dates():
    notes = [["Near 2019-01-30, 1,200 rows of Hm0."], ["Near 2020-02-01, 7 rows of Hm0."]]
    assert joined_notes(notes) == [
        "In each of 2 files: Near 2019-01-30 to 2020-02-01, 7–1,200 rows of Hm0."
    ]
