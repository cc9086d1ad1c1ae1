"""Damaged input gives a record or an `InputError` of one line; never anything else."""

import gzip
import io

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from core.errors import InputError
from core.files.contour_reader import read_contour_points
from core.records.formats.registry import read_cells
from core.records.options import ReadOptions
from core.records.reading import preview_record
from core.records.report import report_of
from core.variables import Variable
from tests.records.synthetic import archive

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")

TEXTS = [
    b"time,Hs (m),Tp (s),Dir\n2024-01-01 00:00,1.5,7,10\n2024-01-01 03:00,2.5,8,20\n"
    b"2024-01-01 06:00,2,9,0\n",
    b'Date;Time;"Hs";Tz\n13/01/24;00:00;1,5;7\n13/01/24;01:00;2,5;8\n14/01/24;02:00;3;9\n',
    b"#YY MM DD hh WVHT DPD\n#yr mo dy hr m sec\n96 1 1 0 1.5 7\n96 1 1 1 99 MM\n96 1 1 2 2 8\n",
    b"Hs/Tp,4-6,6-8,8-10,Sum\n0-1,10.5,21,0,31\n1-2,,30,4,34\n2+,0,0,1,1\n",
    b"Hs\\Tp 5 7 9\n0.5 1 2 3\n1.5 4 5 6\n",
    b",Tp,4,6,8\nHs,,6,8,10\n0,1,10,21,0\n1,2,0,30,4\n",
    b"Hs,Tp,count\n0.5,5,10\n0.5,7,21\n1.5,7,30\n1.5,9,4\n2.5,9,1\n",
    b"T (s),Hs (m),part\n5,1,1\n9,1.5,1\n8,4,1\n",
    b"site,time,name,value,unit,qc\nA,2024-01-01,Hs,1,m,1\nA,2024-01-01,Tp,6,s,1\n"
    b"A,2024-01-02,Hs,2,m,4\nA,2024-01-02,Tp,7,s,1\nA,2024-01-03,Hs,2,m,1\nA,2024-01-03,Tp,7,s,1\n",
    b"Time (h),lat,lon,Hs,fp,Flag\n0,58,2,1 m,0.1,0\n1,58,2,2 m,0.2,1\n2,59,2,1 m,0.1,0\n",
    b"year,month,day,Hs,Tp\n350,2,29,1,6\n350,2,30,2,7\n350,3,1,1,6\n",
    b"YY MM DD hh .03 .04 .05 .06 .07 .08 .09 .10 .11 .12\n96 1 1 0 0 0 0 1 9 2 1 0 0 0\n"
    b"96 1 1 1 0 0 0 1 7 2 1 0 0 0\n96 1 1 2 0 0 0 1 8 2 1 0 0 0\n",
    b"time\ta\tb\n45000.5\t1\t-2\n45000.75\t0\t99\n",
]
PIECES = [
    *(bytes([byte]) for byte in b',;\t \n\r"#%-.:/019e()|<\x00\x1f\xff'),
    *(
        b"1e999",
        b"1e308",
        b"-1e308",
        b"1e-320",
        b"nan",
        b"9" * 70,
        b"Total",
        b"Hs",
        b"\xef\xbb\xbf",
    ),
]
OPTIONS = [
    ReadOptions(),
    ReadOptions(point="58N 2E", weight_months=True, start="2024-01-01", thin_hours=2),
    ReadOptions(debin=True, class_labels="upper", zeros="keep"),
    ReadOptions(y="2", x="3", time="1", direction="3", y_unit="ft", decimal="comma"),
    ReadOptions(time="none", separator="space", table_years=1, encoding="cp1252", extra=("1",)),
]


def workbook():
    book, data = openpyxl.Workbook(), io.BytesIO()
    for row in (["Hs", "Tp"], [1, 5], [2, 6], [3, 8]):
        book.active.append(row)
    book.save(data)
    return data.getvalue()


@st.composite
def damaged(draw, originals):
    data = draw(st.sampled_from(originals))
    for _ in range(draw(st.integers(1, 4))):
        start = draw(st.integers(0, len(data)))
        stop = start + draw(st.sampled_from([0, 0, 1, 1, 3, 20, len(data)]))
        data = data[:start] + draw(st.sampled_from([b"", *PIECES])) + data[stop:]
    return data


INPUTS = st.one_of(
    damaged(TEXTS),
    damaged([gzip.compress(TEXTS[0], mtime=0), workbook(), TEXTS[1].decode().encode("utf-16")]),
    damaged([archive(a_csv=TEXTS[0], b_txt=TEXTS[2])]),
    st.lists(st.sampled_from(PIECES), max_size=30).map(b"".join),
)


@settings(max_examples=400)
@given(INPUTS, st.sampled_from(OPTIONS))
def test_damaged_records(tmp_path_factory, data, options):
    path = tmp_path_factory.getbasetemp() / "damaged.csv"
    path.write_bytes(data)
    preview = preview_record([path], options)
    if preview.record is None:
        assert str(preview.error).startswith("damaged.csv: ")
        assert "\n" not in str(preview.error)
    else:
        record, reading = preview.record, preview.record.reading
        assert report_of(record)
        if not preview.outline.is_scatter:
            assert (
                round(record.states) + sum(one.rows for one in reading.dropped) == reading.rows_read
            )


@settings(max_examples=200)
@given(INPUTS)
def test_damaged_contours_and_tables(data):
    try:
        cells = read_cells(data)
        assert cells.numbers.shape == (len(cells.lines), len(cells.rows[0]))
        parts, _ = read_contour_points(data, Variable("T", "T", "s"), Variable("H", "H", "m"), "x")
    except InputError as error:
        assert "\n" not in str(error)
    else:
        assert all(len(part) >= 3 and (abs(part) < 1e13).all() for part in parts)
