"""JSON in the shapes that web services and pandas give it, and sound files that are not read."""

import bz2
import gzip
import io
import json
import pickle
import tarfile

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.io import savemat

from core.errors import InputError
from core.records.formats import json_table, json_text
from core.records.reading import preview_record
from tests.records.synthetic import Sea, archive, csv, warnings

SEA = Sea()
TIMES, HS, TP = SEA.written("%Y-%m-%dT%H:%M:%SZ"), SEA.hs.tolist(), SEA.tp.tolist()
CM, FEET = (100 * SEA.hs).round().tolist(), (SEA.hs / 0.3048).tolist()
ROWS = [{"time": t, "hs": h, "tp": p} for t, h, p in zip(TIMES, HS, TP, strict=True)]


def series(values, key="value"):
    return [{"time": t, key: value} for t, value in zip(TIMES, values, strict=True)]


def matrix(*columns):
    return list(zip(*columns, strict=True))


SHAPES = {
    "rows": ROWS,
    "wrapped": {"meta": {"sensors": ["a", "b"], "note": 'a\t"b"\n[c'}, "result": {"data": ROWS}},
    "features": {
        "features": [{"geometry": {"coordinates": [3, 58]}, "properties": row} for row in ROWS]
    },
    "details": [row | {"swells": [{"height": 1, "period": 9}] * 2, "ef": [1, 2]} for row in ROWS],
    "columns": {
        "hourly_units": {"time": "iso8601", "wave_height": "ft", "wave_period": "s"},
        "daily": {"time": TIMES[::24], "wave_height_max": HS[::24]},
        "hourly": {"time": TIMES, "wave_height": FEET, "wave_period": TP},
    },
    "matrix": {
        "table": {
            "columnNames": ["time", "waveHs", "waveTp"],
            "columnTypes": ["String", "float", "float"],
            "columnUnits": ["UTC", "cm", None],
            "rows": matrix(TIMES, CM, TP),
        }
    },
    "texts": {"entete": ["Date", "Hm0 (m)", "Tp"], "r": matrix(TIMES, map(str, HS), map(str, TP))},
    "header row": [["time", "Hs", "Tp"], *matrix(TIMES, HS, TP)],
    "coverage": {
        "domain": {"axes": {"t": {"values": TIMES}}},
        "parameters": {"VHM0": {"unit": {"symbol": "cm"}}},
        "ranges": {"VHM0": {"axisNames": ["t"], "values": CM}, "VTPK": {"values": TP}},
    },
    "units in rows": [
        row | {"hs": {"value": feet, "unit": "ft"}} for row, feet in zip(ROWS, FEET, strict=True)
    ],
    "listed units": {
        "fields": [{"name": "time"}, {"name": "hs", "unit": "ft"}, {"name": "tp"}],
        "rows": matrix(TIMES, FEET, TP),
    },
    "swell first": {"swell": [row | {"hs": 0.1} for row in ROWS], "total": ROWS},
    "own times": {"hs": series(HS), "tp": series(TP)[::-1]},
    "bare names": {
        "waves": [{"at": t, "height": h, "period": p} for t, h, p in matrix(TIMES, HS, TP)]
    },
    "pairs": {"hs": matrix(TIMES, HS), "tp": matrix(TIMES, TP)},
    "named series": [
        {"name": "Hm0", "unit": "cm", "data": series(CM)},
        {"name": "Tp", "unit": "s", "data": series(TP)},
    ],
    "observations": [
        {"at": t, "seen": [{"id": "Hm0", "value": h, "no": 0}, {"id": "Tp", "value": p, "no": 1}]}
        for t, h, p in zip(TIMES, HS, TP, strict=True)
    ],
}


@pytest.mark.parametrize("shape", SHAPES)
def test_shapes(read, shape):
    record = read(json.dumps(SHAPES[shape]))
    assert SEA.is_in(record)
    assert "dropped" not in warnings(record)


@pytest.mark.parametrize("orient", ["split", "index", "columns", "table"])
def test_as_pandas_writes_it(read, orient):
    frame = pd.DataFrame({"hs": HS, "tp": TP}, pd.Index(SEA.times.astype("M8[s]"), name="time"))
    assert SEA.is_in(read(frame.to_json(orient=orient, date_format="iso")))


def test_however_it_is_saved(read):
    text = json.dumps(ROWS, indent=1)
    lines = "\r\n".join(map(json.dumps, ROWS))
    for content in (lines, text.encode("utf-16"), text.encode("utf-8-sig")):
        assert SEA.is_in(read(content))
    assert SEA.is_in(read(gzip.compress(json.dumps({"a": " " * 5_000_000, "b": ROWS}).encode())))
    halves = archive(a_json=json.dumps(ROWS[:99]), b_json=json.dumps(ROWS[99:]))
    assert SEA.is_in(read(halves))


def test_an_archive_s_description_in_json_is_passed_over(read):
    table = csv("time,Hs,Tp", SEA.times, SEA.hs, SEA.tp)
    for about in ('{"id": 1234567890}', '{"box": [1, 2, 3, 4], "n": 1234}', '{"id": 123456'):
        assert SEA.is_in(read(archive(a_json=about, b_csv=table)))


def test_what_stands_beside_the_rows_is_used(read):
    wind = [{"time": t, "speed": 7.5} for t in TIMES[100:]]
    record = read(json.dumps({"water_depth": 85, "wind": wind, "waves": ROWS}))
    assert SEA.is_in(record)
    assert record.depth == 85
    assert np.array_equal(record.series[2].values.array == 7.5, SEA.hours >= 100)
    for units in ("imperial", {"length": "ft", "tp": "s"}):
        assert "some units as" in warnings(read(json.dumps({"units": units, "data": ROWS})))


def test_no_list_or_place_is_passed_over_in_silence(read):
    text = json.dumps({"observed": ROWS[:100], "forecast": ROWS[100:]})
    assert "Only 'forecast' was read, of forecast, observed" in warnings(read(text))
    assert SEA.is_in(read(text, sheet="observed"), slice(100))
    places = [{"geometry": {"coordinates": [3, 58 + n // 300]}} | r for n, r in enumerate(ROWS)]
    assert "100 rows are from positions" in warnings(read(json.dumps({"features": places})))


def test_missing_values_and_keys(read):
    rows = [{"time": TIMES[0], "hs": None, "tp": 5}, {"time": TIMES[1], "hs": 1}, *ROWS[2:]]
    rows[2] = rows[2] | {"hs": float("nan")}
    assert SEA.is_in(read(json.dumps(rows)), slice(3, None))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (json.dumps(ROWS)[:-20], "cut short"),
        ('{"error": true, "reason": "no such point"}', "no list of sea states"),
        ("[" * 100_000, "more than 32 levels"),
        ('{"a":' * 33 + "1" + "}" * 33, "more than 32 levels"),
        (json.dumps([{f"a{n}": n} for n in range(2001)]), "2,000 columns"),
        (json.dumps([{f"a{n}": {}} for n in range(2001)]), "2,000 columns"),
        ("[[1, 2], [3]]", "differ in length"),
        ('{"format": 3, "state_hours": 3}', "site or project"),
    ],
    ids=range(8),
)
def test_refusals(read, text, cause):
    with pytest.raises(InputError, match=cause):
        read(text)


def test_the_limit_of_values_counts_those_that_rows_would_repeat(read, monkeypatch):
    for module in (json_table, json_text):
        monkeypatch.setattr(module, "MAX_JSON_VALUES", 5000)
    assert SEA.is_in(read(json.dumps({"note": "[,{" * 5000, "data": ROWS})))
    wide = {f"about{n}": n for n in range(20)}
    for document in (ROWS * 4, [wide | {"data": ROWS}] * 2):
        with pytest.raises(InputError, match="5,000 values"):
            read(json.dumps(document))


KEYS = st.sampled_from(["time", "hs", "tp", "unit", "units", "name", "value", "", "0", "index"])
CELLS = st.sampled_from([None, True, 1, 2.5, "ft", "Hs", "", "#", "\ud800", *TIMES[:3]])
DOCUMENTS = st.recursive(
    CELLS, lambda inner: st.lists(inner, max_size=4) | st.dictionaries(KEYS, inner, max_size=4)
)


@settings(max_examples=300, deadline=None, derandomize=True)
@given(st.lists(DOCUMENTS, min_size=1, max_size=3))
def test_any_document_is_read_or_refused(documents):
    preview = preview_record([json.dumps({"a": documents})])
    assert (preview.record is None) != (preview.error is None)


def written(write):
    write(file := io.BytesIO())
    return file.getvalue()


def tar(file):
    with tarfile.open(fileobj=file, mode="w") as members:
        members.addfile(tarfile.TarInfo("a.csv"))


@pytest.mark.parametrize(
    ("content", "kind"),
    [
        (b"PAR1\x15\x00\x15", "Parquet.*to_csv"),
        (b"DHI_DFS_ MIKE Zero\x00\x01", "dfs0.*export"),
        (b"GRIB\x00\x00\x0a\x02\x00", "GRIB.*NetCDF"),
        (b"\x01\r\r\n123\r\r\nHTJA98 KWBC\r\r\nGRIB\x00\x10\x0a\x01", "GRIB.*NetCDF"),
        (written(lambda file: savemat(file, {"hs": SEA.hs})), "MATLAB.*writetable"),
        (written(lambda file: savemat(file, {"hs": SEA.hs}, format="4")), "MATLAB"),
        (written(lambda file: np.savez(file, hs=SEA.hs, tp=SEA.tp)), "NumPy"),
        (pickle.dumps({"hs": HS}), "pickle"),
        (written(tar), "tar archive"),
        (bz2.compress(b"Hs,Tp\n", 1), "bzip2"),
        (archive(**{"xl/workbook_bin": "", "[Content_Types]_xml": ""}), "xlsb"),
        (b"<!DOCTYPE html><table><tr><td>1", "web page"),
        (bytes(range(256)), "another kind of binary file"),
    ],
    ids=range(13),
)
def test_a_sound_file_is_named_and_not_called_damaged(read, content, kind):
    for packed in (content, gzip.compress(content)):
        with pytest.raises(InputError, match=kind) as caught:
            read(packed)
        assert "damaged" not in str(caught.value)


@pytest.mark.parametrize(
    "title", ["GRIB extract at 58N", "MATLAB export", "<html><pre>", "[[A]]", '{"id": "A"}']
)
def test_text_is_not_taken_for_what_its_title_names(read, title):
    assert SEA.is_in(read(f"{title}\n" + csv("time,Hs,Tp", SEA.times, SEA.hs, SEA.tp)))
