"""The RAO readers, on synthetic files and on real ones."""

import io

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from core.arrays import Packed
from core.errors import InputError
from core.files import codec
from core.frozen import replace
from core.raos.rao import MAX_BYTES, MAX_FREQUENCIES, MAX_HEADINGS, Rao, RaoOptions
from core.raos.reading import inspect_rao, inspect_rao_file

HYDROSTAR = """# File : synthetic.rao
#            Forward speed :   2.5000  m/s
# MEANVALUE :   0.0000E+00
#   AMP/PHASE
#RAOTYPE    :  MOTION
#COMPONENT  :  5
#UNIT       :  deg/m
#NBHEADING  3
#HEADING   0.00  180.00  360.00
#---w(r/s)------
  0.5  1.0E+00  2.0E+00  1.0E+00  10.0  20.0  10.0
  1.0  3.0E+00  4.0E+00  3.0E+00  30.0  40.0  30.0
#ENDFILE synthetic.rao
"""
WAMIT = " WAMIT Numeric Output -- Filename  synthetic.4\n" + "".join(
    f"  {period:.6E}  {heading:.6E}  {mode}  {mode / period:.6E}  9.0E+01  0.0E+00  1.0E+00\n"
    for period in (5, 10)
    for heading in (0, -90)
    for mode in (3, 4)
)
ORCAFLEX = """%YAML 1.1
---
General:
  UnitsSystem: US
VesselTypes:
  - Name: Synthetic
    RAOResponseUnits: degrees
    RAOWaveUnit: amplitude
    WavesReferredToBy: period (s)
    Symmetry: xz and yz planes
    Draughts:
      - Name: Deep
        DisplacementRAOs: &both
          RAOs:
            - RAODirection: 0
              RAOPeriodOrFreq, RAOHeaveAmp, RAOHeavePhase, RAORollAmp, RAORollPhase:
                - [0, 0, 0, 0, 0]
                - [5, 0.2, 9, 1, 9]
                - [Infinity, 1, 0, 0, 0]
            - RAODirection: 60
              RAOPeriodOrFreq, RAOHeaveAmp, RAOHeavePhase, RAORollAmp, RAORollPhase:
                - [5, 0.4, 9, 2, 9]
                - [10, 0.9, 9, 3, 9]
                - [Infinity, 1, 0, 0, 0]
        LoadRAOs: *both
"""


def found_in(text, name="synthetic"):
    return inspect_rao(text.encode(), name)


def read(text, **answers):
    return found_in(text).read(RaoOptions(**answers))


def test_hydrostar():
    rao = read(HYDROSTAR)
    assert (rao.name, rao.unit, rao.headings, rao.speed) == ("pitch", "deg", (0, 180), 2.5)
    assert rao.frequencies.array.tolist() == [0.5, 1] and rao.grid.tolist() == [[1, 3], [2, 4]]
    assert not rao.notes
    assert read(HYDROSTAR, response="Trim angle").name == "Trim angle"
    assert codec.convert(codec.parse(codec.encode(rao, 2), "", 2), Rao) == rao
    with pytest.raises(InputError, match="choose one of: pitch"):
        read(HYDROSTAR, response="heave")


def test_wamit_asks_what_it_does_not_say():
    found = found_in(WAMIT)

    def asked(**answers):
        return [each.field for each in found.questions(RaoOptions(**answers))]

    assert asked() == ["response", "abscissa"]
    assert asked(response="Heave", abscissa="period") == []
    assert asked(response="roll") == ["abscissa", "length_scale"]
    assert found.guesses() == RaoOptions(response="heave", abscissa="period")
    with pytest.raises(InputError, match="ULEN") as caught:
        read(WAMIT, response="roll", abscissa="period")
    assert caught.value.field == "length_scale"
    rao = read(WAMIT, response="roll", abscissa="period", length_scale=20.0)
    assert rao.headings == (0, 270)
    assert rao.frequencies.array == pytest.approx([0.2 * np.pi, 0.4 * np.pi])
    assert rao.grid[0] == pytest.approx(np.degrees([0.4, 0.8]) / 20)
    heave = read(WAMIT, response="heave", abscissa="period", length_scale=20.0)
    assert heave.grid[0] == pytest.approx([0.3, 0.6])


def test_orcaflex_in_feet_with_symmetry():
    heave, roll, load = (read(ORCAFLEX, response=n) for n in ("heave", "roll", "roll moment"))
    assert heave.headings == (0, 60, 120, 180, 240, 300)
    assert heave.frequencies.array == pytest.approx([0, 0.2 * np.pi, 0.4 * np.pi])
    assert heave.grid[[3, 4]] == pytest.approx(np.array([[1, 0.6, 0.2], [1, 0.9, 0.4]]))
    assert roll.grid[1] == pytest.approx(np.array([0, 3, 2]) / 0.3048)
    assert (heave.unit, roll.unit, load.unit, load.name) == ("m", "deg", "kip.ft", "roll load")
    unsaid = ORCAFLEX.replace("UnitsSystem: US", "Other: 1")
    assert found_in(unsaid).questions(RaoOptions(response="roll"))[0].field == "length_unit"
    assert read(unsaid, response="roll", length_unit="ft").grid == pytest.approx(roll.grid)


@pytest.mark.parametrize(
    ("text", "unit"),
    [
        ("Period (s),Heave (m/m),Phase (deg)\n10,1.5,-20\n5,0.5,30\n", "m"),
        ("My ship\n\nT [s];RAO [deg/m]\n5,0;0,5\n10,0;1,5\n", "deg"),
        ("# a b\n#  wave period   Amplitude   Phase lag\n# (s)  (m)  (rad)\n5 .5 1\n10 1.5 2", "m"),
        ("Frequency (Hz)\tAmplitude\n0.1\t1.5\n0.2\t0.5\n", ""),
        ("omega rao\n0.6283185 1.5\n#0.9 77\n1.256637 0.5\n", ""),
        ("Phase,Amplitude,f_Hz\n3,1.5,0.1\n4,0.5,0.2\n", ""),
        ("Frequency,Period,Roll\nrad/s,s,deg/ft\n0.6283185,10,0.4572\n1.256637,5,0.1524\n", "deg"),
        ("Case,Period,Heave,Remark\na,10,1.5,ok\nb,5,0.5,see 3\n", ""),
        (",period,heave\n0,10,1.5\n1,5,0.5\n", ""),
    ],
)
def test_plain_tables(text, unit):
    rao = read(text)
    assert rao.frequencies.array == pytest.approx([0.2 * np.pi, 0.4 * np.pi], rel=1e-6)
    assert rao.grid[0] == pytest.approx([1.5, 0.5])
    assert (rao.unit, rao.headings, rao.notes) == (unit, (), ())


@pytest.mark.parametrize(
    "text",
    [
        "w (rad/s),0,90\n0.5,1,2\n1,3,4\n",
        "w (rad/s)   0   9E+01\n0.5 1 2\n1 3 4\n",
        "w (rad/s)\t0°\t90°\n0.5\t1\t2\n1\t3\t4\n",
        "w (rad/s);Roll 0 deg;Roll 90 deg\n0.5;1;2\n1;3;4\n",
        "Heading (deg),w (rad/s),RAO\n90,0.5,2\n0,0.5,1\n90,1,4\n0,1,3\n",
    ],
)
def test_tables_with_headings(text):
    rao = read(text)
    assert rao.headings == (0, 90) and rao.grid.tolist() == [[1, 3], [2, 4]]


def test_a_workbook():
    import openpyxl

    book, data = openpyxl.Workbook(), io.BytesIO()
    for row in (["Period (s)", "Heave", "Roll (deg/m)"], [5, 1, 2], [10, 3, 4]):
        book.active.append(row)
    book.save(data)
    rao = inspect_rao(data.getvalue(), "book.xlsx").read(RaoOptions(response="roll"))
    assert rao.grid.tolist() == [[4, 2]] and rao.unit == "deg"


@pytest.mark.parametrize("title", ["", "Frequency,RAO\n", "x,y\n", "f (1/s),RAO\n"])
def test_an_abscissa_that_is_not_stated_is_asked(title):
    found = found_in(f"{title}0.1,1\n0.2,2\n")
    assert [each.field for each in found.questions()] == ["abscissa"]
    with pytest.raises(InputError, match="period, hz or rad/s"):
        found.read()


@given(st.permutations(range(1, 7)))
def test_rows_in_any_order_give_one_rao_and_a_warning_if_unsorted(order):
    rao = read("omega,RAO\n" + "".join(f"{n / 4},{n * n}\n" for n in order))
    assert rao.grid[0].tolist() == [1, 4, 9, 16, 25, 36]
    in_order = order in (sorted(order), sorted(order, reverse=True))
    assert any("unsorted" in note for note in rao.notes) != in_order


def bomb():
    lines = [f"a{n}: &a{n} [{', '.join([f'*a{n - 1}'] * 10)}]" for n in range(1, 12)]
    return "\n".join(["%YAML 1.1\n---\na0: &a0 [1]", *lines])


REFUSED = {
    "zero at every frequency": "T,RAO\n5,0\n6,0\n",
    r"line 4, period 6 s: this period is repeated": "T,RAO\n5,1\n6,2\n6,3\n",
    r"line 3, period 6 s: .*NaN": "T,RAO\n5,1\n6,NaN\n7,2\n",
    r"line 2, period 5 s: .*NaN": "T,RAO\n5,nan\n6,1\n7,2\n",
    r"line 4, period 7 s: .*NaN": "T,RAO\n5,1\n6,2\n7,\n",
    r"line 3: expected a period": "T,RAO\n5,1\nsix,2\n7,2\n",
    r"line 2: expected a period": "T,RAO\nNaN,1\n6,2\n7,2\n",
    r"line 2: expected a period or frequency, not 'inf'": "T,RAO\ninf,1\n6,2\n7,2\n",
    r"line 2, period 4 s: .*NaN": "T,RAO\n4,#DIV/0!\n6,2\n7,2\n",
    "line 3: expected a period or frequency, not '#REF!'": "T,RAO\n5,1\n#REF!,2\n7,2\n",
    "amplitude is negative": "T,RAO\n5,1\n6,-2\n",
    "period is negative": "T,RAO\n-5,1\n6,2\n",
    "wave slope": "T,Roll (deg/deg)\n5,1\n6,2\n",
    "encounter": "Encounter frequency (rad/s),RAO\n1,1\n2,2\n",
    "not an RAO": "hello\n",
    "is empty": "",
    r"line 12, frequency 1 rad/s, heading 180°: .*NaN": HYDROSTAR.replace("4.0E+00", "NaN"),
    "line 12 has 6 numbers": HYDROSTAR.replace("  40.0", ""),
    "0° and 360° are the same": HYDROSTAR.replace("3.0E+00  30", "9.0E+00  30"),
    "second-order": "#QTFMODE Diff\n" + HYDROSTAR,
    "exciting forces": WAMIT.replace("synthetic.4", "synthetic.3"),
    "line 9 has 5 values": WAMIT[:-19],
    "slope or steepness": ORCAFLEX.replace(": amplitude", ": max slope").replace("Heave", "X"),
    "direction 60: expected rows": ORCAFLEX.replace("0.9, 9,", ""),
    "not valid YAML at line": ORCAFLEX.replace("[5, 0.2", "[[5, 0.2"),
    "no vessel type": "%YAML 1.1\n---\nVesselTypes: !!python/name:os.getcwd ''\n",
    "aliases expanded": bomb(),
    "refers to itself": "%YAML 1.1\n---\na: &a [*a]\n",
    "32 levels deep": "%YAML 1.1\n---\n" + "[" * 33 + "]" * 33,
    "20,000 frequencies": "#NBHEADING 1\n#HEADING 0\n" + "1 1 0\n" * (MAX_FREQUENCIES + 1),
    "1,000 headings": "#RAOTYPE : X\n#HEADING" + " 1" * (MAX_HEADINGS + 1) + "\n1 1\n",
    "2,000,000 amplitudes": "#RAOTYPE : X\n#HEADING" + " 1" * 1000 + "\n" + "1 1\n" * 2001,
}


@pytest.mark.parametrize("cause", REFUSED)
def test_a_bad_file_is_refused_with_its_cause(cause):
    with pytest.raises(InputError, match=f"^synthetic: .*{cause}"):
        found = found_in(REFUSED[cause])
        found.read(found.guesses())


def test_a_file_that_is_too_large_is_not_read(tmp_path):
    with (path := tmp_path / "large.rao").open("wb") as file:
        file.truncate(MAX_BYTES + 1)
    with pytest.raises(InputError, match="50,000,000 bytes"):
        inspect_rao_file(path)


@given(st.sampled_from([HYDROSTAR, WAMIT, ORCAFLEX, "T (s),0,90\n5,1,2\n6,3,4\n"]), st.data())
def test_a_damaged_file_is_read_or_refused(text, data):
    start, length = data.draw(st.integers(0, len(text))), data.draw(st.integers(0, 30))
    filler = data.draw(st.sampled_from(["", "\n", "nan", "inf", "[", "#", "-", "1e999"]))
    try:
        found = found_in(text[:start] + filler + text[start + length :])
        assert np.isfinite(found.read(found.guesses()).grid).all()
    except InputError as error:
        assert str(error).startswith("synthetic: ")


@pytest.mark.parametrize(
    "change",
    [
        {"frequencies": Packed([1, 0.5])},
        {"amplitudes": Packed([1, np.nan, 1, 1])},
        {"amplitudes": Packed([0, 0, 0, 0])},
        {"amplitudes": Packed([1, 1])},
        {"headings": (0.0, 360.0)},
    ],
)
def test_a_stored_rao_is_checked(change):
    with pytest.raises(InputError, match="RAO"):
        replace(read(HYDROSTAR), **change)


def test_real_files(real_data):
    def real(name, **answers):
        return inspect_rao_file(real_data / "rao" / name).read(RaoOptions(**answers))

    # A floating body follows the longest waves, and tilts with their slope.
    assert real("RAO_heave_RM3float.dat").grid[0, 0] == pytest.approx(1, rel=1e-3)
    heave = real("semisub.4", response="heave", abscissa="period")
    assert heave.grid[:, 0] == pytest.approx(1, rel=0.03) and len(heave.headings) == 19
    roll = real("B22_roll.rao")
    slope = np.degrees(roll.frequencies.array[0] ** 2 / 9.81)
    assert roll.grid[roll.headings.index(90), 0] == pytest.approx(slope, rel=0.01)
    load = real("refcase_ofx_lags.yml", response="surge load")
    assert (load.unit, load.frequencies.array[-1]) == ("kN", 4)
    assert load.grid[0, -1] == pytest.approx(47.478, rel=1e-4)
    with pytest.raises(InputError, match="zero at every frequency; these are not: surge load"):
        real("refcase_ofx_lags.yml", response="heave")
