import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.interpolate import RegularGridInterpolator

from core.arrays import Packed
from core.design.answers import response_table
from core.design.check import run_check
from core.design.response import Interpolated
from core.design.settings import DesignCheck, ResponseTable
from core.design.table_reader import decode_response_table, transposed
from core.errors import InputError
from core.files import codec
from core.models.joint import from_scores
from core.tables import DECIMAL_COMMAS, csv_bytes


def tabulated(function, x, y):
    x, y = np.array(x, dtype=float), np.array(y, dtype=float)
    values = Packed(function(*np.meshgrid(x, y)))
    return ResponseTable(x=tuple(x.tolist()), y=tuple(y.tolist()), values=values)


def check(site, table, capacity):
    return run_check(site, DesignCheck(source="table", table=table, capacity=capacity))


@pytest.mark.parametrize(
    "text",
    [
        "Hs\\T\t5\t10\t15\n1\t1.5\t2\t3\n2\t4\t5\t6",
        "\t5\t10\t15\n2\t4\t5\t6\n1\t1.5\t2\t3",
        "5 10 15\n1 1.5 2 3\n2 4 5 6",
        "Roll\nHs (m) / Tp (s);5;10;15\n1;1,5;2;3\n2;4;5;6",
        "Tp\\Hs,1,2\n5,1.5,4\n10,2,5\n15,3,6",
        "Hs,T=5,T=10,T=15\n1 m,1.5,2,3\n2 m,4,5,6",
        "T,Hs,roll\n5,1,1.5\n10,1,2\n15,1,3\n5,2,4\n10,2,5\n15,2,6",
        "roll,Hs [m],Tp [s]\n1.5,1,5\n2,1,10\n3,1,15\n4,2,5\n5,2,10\n6,2,15",
        "1,5,1.5\n1,10,2\n1,15,3\n2,5,4\n2,10,5\n2,15,6",
    ],
)
def test_layouts(shetland, text):
    table, _ = decode_response_table(text.encode(), "pasted", shetland)
    assert (table.x, table.y) == ((5, 10, 15), (1, 2))
    assert table.grid.tolist() == [[1.5, 2, 3], [4, 5, 6]]


def test_an_assumed_layout_is_reported(shetland):
    assert decode_response_table(b",5,10\n1,2,3\n2,4,5", "", shetland)[1]
    assert not decode_response_table(b"Hs/T,5,10\n1,2,3\n2,4,5", "", shetland)[1]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("hello\nworld", "not a response table"),
        ("Hs,5,10\n1,2,x\n2,4,5", "line 2: expected a number, not 'x'"),
        ("Hs,5,5,6\n1,2,3,4\n2,4,5,6", "two different values"),
        ("Hs,5,10\n1,2,3", "2 to 500"),
    ],
)
def test_bad_tables(shetland, text, words):
    with pytest.raises(InputError, match=words):
        decode_response_table(text.encode(), "", shetland)


@settings(max_examples=150)
@given(
    st.lists(
        st.lists(
            st.sampled_from(["", "1", "2", "3.5", "Hs", "T=4", "inf", "1e400", "-"]), max_size=5
        ),
        max_size=6,
    )
)
def test_damaged_tables_give_a_table_or_a_named_error(shetland, rows):
    text = "\n".join(map(",".join, rows))
    try:
        table, _ = decode_response_table(text.encode(), "", shetland)
    except InputError as error:
        assert str(error)
    else:
        assert np.isfinite(Interpolated(table)(np.array(2.0), np.array(2.0)))


def test_a_table_survives_export_and_storage(shetland):
    table = tabulated(lambda x, y: np.where(x < y, np.nan, x / y), [2, 4.5, 9], [1, 3])
    exported = csv_bytes(response_table(shetland, table), DECIMAL_COMMAS)
    assert decode_response_table(exported, "", shetland) == (table, ())
    assert transposed(transposed(table)) == table
    stored = DesignCheck(source="table", table=table, capacity=2.0)
    assert codec.convert(codec.parse(codec.encode(stored, 1), "", 1), DesignCheck) == stored


def test_a_bilinear_table_gives_the_results_of_its_formula(mixture):
    table = tabulated(lambda x, y: x * y + y, [0, 3, 7, 20, 200], [0, 1, 2.5, 60])
    formula = run_check(mixture, DesignCheck(formula="T*Hs+Hs", capacity=90.0))
    result = check(mixture, table, 90.0)
    assert result.failure_probability == pytest.approx(formula.failure_probability, rel=1e-4)
    assert result.buffered_return_value == pytest.approx(formula.buffered_return_value, rel=1e-4)
    assert not result.notes


def test_a_table_with_a_spike_agrees_with_monte_carlo(shetland):
    periods = np.union1d(np.arange(0, 41.0), [9.3, 9.31, 9.32])
    table = tabulated(lambda x, y: y * (1 + 9 * (x == 9.31)), periods, np.arange(0, 41, 2))
    x, y = from_scores(shetland, *np.random.default_rng(4).standard_normal((2, 2_000_000)))
    surface = RegularGridInterpolator((table.y, table.x), table.grid)
    fails = surface((y, x)) > 14
    error = check(shetland, table, 14.0).failure_probability - fails.mean()
    assert abs(error) < 4 * fails.std() / np.sqrt(len(x))


def test_sea_states_beyond_the_table_are_reported(shetland, storm_site):
    short = tabulated(lambda x, y: y, [1, 30], [1, 12])
    beyond = shetland.components[0].marginal.at().survival(12.0)
    (note,) = check(shetland, short, 11.0).notes
    assert f"Hs above 12 m has probability {beyond:.2g}" in note
    assert "Hs below" not in note
    assert "Hs above 12 m" in check(storm_site, short, 11.0).notes[0]
    narrow = tabulated(lambda x, y: y, [6, 30], [0, 30])
    assert "T below 6 s" in check(shetland, narrow, 14.0).notes[0]


def test_empty_cells_matter_only_where_the_site_has_probability(shetland):
    def without(empty):
        table = tabulated(lambda x, y: np.where(empty(x, y), np.nan, y), range(41), range(31))
        return " ".join(check(shetland, table, 14.0).notes)

    assert not without(lambda x, y: x < y / 3 - 2)
    assert "T below the filled cells" in without(lambda x, y: x < y)
    assert "inside the table (1)" in without(lambda x, y: (x == 10) & (y == 5))
