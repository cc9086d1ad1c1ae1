"""The forms in which each solver writes its RAOs, on synthetic files with known answers."""

import netCDF4
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from core.errors import InputError
from core.raos.rao import RaoOptions
from core.raos.reading import inspect_rao, inspect_rao_file, is_solvers_netcdf
from core.response.headings import seas_for
from tests.response.test_readers import ORCAFLEX, WAMIT, found_in, read

OMEGAS = np.array([0.25, 0.5, 1.0])
RESONATOR = 1 / (1 - (OMEGAS / 0.6) ** 2 - 0.3j * OMEGAS)


def asked(text, **answers):
    return [each.field for each in found_in(text).questions(RaoOptions(**answers))]


def rows(*columns, separator=" "):
    return "".join(separator.join(map(str, row)) + "\n" for row in zip(*columns, strict=True))


def hydrostar(form, body):
    return (
        f"# File : cos/sin.rao\n# {form}\n#RAOTYPE : MOTION\n#COMPONENT : 3\n#UNIT : m/m\n"
        f"#NBHEADING 2\n#HEADING 90 180\n#---w(r/s)---\n{body}#ENDFILE\n"
    )


BOTH = np.array([RESONATOR, 2j * RESONATOR])
POLAR, PARTS = rows(OMEGAS, *abs(BOTH), *np.angle(BOTH)), rows(OMEGAS, *BOTH.real, *BOTH.imag)


@pytest.mark.parametrize(
    ("form", "body"),
    [
        ("AMP/PHASE", POLAR),
        ("COS/SIN", PARTS),
        ("Real / Imag", PARTS),
        ("AMP/PHASE", rows(OMEGAS, *abs(BOTH))),
    ],
)
def test_hydrostars_forms(form, body):
    rao = read(hydrostar(form, body))
    assert rao.grid == pytest.approx(abs(BOTH))
    assert ["cosine part" in note for note in rao.notes] == [True] * (body is PARTS)


def test_hydrostars_pairs_are_never_guessed():
    for body, pairs in ((POLAR, "amplitude-phase"), (PARTS, "real-imaginary")):
        assert asked(hydrostar("", body)) == ["pairs"]
        assert read(hydrostar("", body), pairs=pairs).grid == pytest.approx(abs(BOTH))


@pytest.mark.parametrize(
    "layout",
    [
        "#LINPARVALUE 0.5\n{}\n\n#LINPARVALUE 5.0E+00\n{}",
        "#DAMPING 0.5\n#DAMPING 5\n{}\n{}",
    ],
)
def test_hydrostars_dampings_are_chosen_among(layout):
    text = hydrostar("AMP/PHASE", layout.format(*(rows(OMEGAS, *abs(BOTH) / n) for n in (1, 2))))
    with pytest.raises(InputError, match=r"heave, damping 0\.5; heave, damping 5"):
        read(text, response="heave")
    assert read(text, response="damping 5.0").grid == pytest.approx(abs(BOTH) / 2)
    assert read(text, response="heave, damping 0.5").grid == pytest.approx(abs(BOTH))


@pytest.mark.parametrize("abscissa", ["period", "rad/s"])
@pytest.mark.parametrize("rest", ["", "  NaN  0.0E+00  0.0E+00  0.0E+00"])
def test_wamits_limits_of_the_period_are_left_out(abscissa, rest):
    title, body = WAMIT.split("\n", 1)
    limits = "".join(f" {t:.6E}  {h:.6E}  3{rest}\n" for t in (-1, 0) for h in range(0, 360, 5))
    plain, rao = (
        read(text, response="heave", abscissa=abscissa)
        for text in (WAMIT, f"{title}\n{limits}{body}")
    )
    assert rao == plain


def circular(heading, columns, values):
    points = f"[[5, {values}], [9, {values}]]"
    table = f"[{{RAODirection: {heading}, 'RAOPeriodOrFreq, {columns}': {points}}}]"
    return (
        ORCAFLEX.partition("          RAOs:")[0].replace("xz and yz planes", "Circular")
        + f"          RAOs: {table}\n        LoadRAOs: *both\n"
    ).replace("US", "SI")


@pytest.mark.parametrize("load", ["", " load"])
@pytest.mark.parametrize("heading", [0, 30, 90, 180])
def test_orcaflexs_circular_symmetry(heading, load):
    c, s = abs(np.cos(np.radians(heading))), abs(np.sin(np.radians(heading)))
    columns = "RAOSurgeAmp, RAOSwayAmp, RAOHeaveAmp, RAORollAmp, RAOPitchAmp"
    text = circular(heading, columns, f"{2 * c}, {2 * s}, 0.7, {3 * s}, {3 * c}")
    for wanted in (22, 133, 251):
        c, s = abs(np.cos(np.radians(wanted))), abs(np.sin(np.radians(wanted)))
        expected = {"surge": 2 * c, "sway": 2 * s, "heave": 0.7, "roll": 3 * s, "pitch": 3 * c}
        for motion, amplitude in expected.items():
            rao = read(text, response=motion + load)
            variance = seas_for(rao, wanted, (), None).mixing[0] @ rao.grid**2
            assert np.sqrt(variance) == pytest.approx(amplitude, rel=0.005) and not rao.notes


def test_a_circular_body_that_is_not_circular_is_warned_of():
    rao = read(circular(0, "RAOSurgeAmp, RAOSwayAmp", "2, 1"), response="surge")
    assert "do not agree" in rao.notes[0] and rao.grid[0, 0] == 2


@pytest.mark.parametrize(
    ("units", "metres"),
    [("km", 1000), ("mm", 0.001), ("cm", 0.01), ("in", 0.0254), ("inch\n  g: 386.09", 0.0254)],
)
def test_orcaflexs_units_of_length(units, metres):
    text = ORCAFLEX.replace("US", f"User\n  LengthUnits: {units}")
    assert read(text, response="roll").grid[1] == pytest.approx(np.array([0, 3, 2]) / metres)
    assert read(text, response="heave").grid[1] == pytest.approx([1, 0.9, 0.4])


def by_row(title, headings):
    return f"omega,{title},RAO\n" + "".join(f"{w},{h},{w}\n" for h in headings for w in OMEGAS)


def by_column(titles):
    return f"omega,{','.join(titles)}\n" + rows(OMEGAS, *[OMEGAS] * len(titles), separator=",")


@pytest.mark.parametrize("decimals", [2, 4, 16])
@pytest.mark.parametrize("degrees", [[0, 45, 90, 135, 180], [-90, -30, 0, 30], [180], [0, 90]])
def test_headings_in_evident_radians(degrees, decimals):
    given = np.radians(degrees).round(decimals)
    expected = tuple(sorted(each % 360 for each in degrees))
    for text in (by_row("wave_direction", given), by_column([str(each) for each in given])):
        rao = read(text)
        assert rao.headings == expected and "read as radians" in rao.notes[0]
    for text in (by_row("beta [rad]", given), by_column([f"Roll {each} rad" for each in given])):
        assert (read(text).headings, read(text).notes) == (expected, ())


def test_headings_as_fractions_of_pi():
    assert read(by_column(["0", "π/4", "pi/2", "3π/4", "π"])).headings == (0, 45, 90, 135, 180)
    assert read(by_row("heading", [0, 0.8, 1.6, 2.4, 3.1])).headings == (0, 45, 90, 135, 180)
    text = by_column(["0", "1.5708", "3.1416"]).removeprefix("omega")
    assert read(text, abscissa="rad/s").headings == (0, 90, 180)


@pytest.mark.parametrize(
    ("title", "given"),
    [("heading", [0, 1, 2, 3]), ("beta", [1.6]), ("dir", [0, 0.5]), ("Dir (deg)", [0, 1.571])],
)
def test_headings_that_may_be_radians_are_asked(title, given):
    text = by_row(title, given)
    assert asked(text) == ["heading_unit"]
    assert read(text, heading_unit="deg").headings == tuple(given)
    assert read(text, heading_unit="rad").headings == pytest.approx(np.degrees(given), abs=0.02)


@pytest.mark.parametrize(
    "titles",
    [
        "omega,Re,Im",
        "omega,Heave (real),Heave (imag)",
        "omega,Re(RAO),Im(RAO)",
        "omega,heave_cos (m/m),heave_sin (m/m)",
        "omega,HeaveRe,HeaveIm",
        "omega,Imaginary part,Real part",
        "omega,In-phase,Out-of-phase",
        ",Heave,\nomega,Re,Im",
    ],
)
def test_a_tables_parts_give_their_modulus(titles):
    rao = read(f"{titles}\n" + rows(OMEGAS, RESONATOR.real, RESONATOR.imag, separator=","))
    assert rao.grid[0] == pytest.approx(abs(RESONATOR))
    if "\n" not in titles:
        with pytest.raises(InputError, match="both its real and its imaginary part"):
            read(titles.rpartition(",")[0] + "\n0.5,1\n1,2\n")


def test_other_pairs_in_tables():
    amplitudes = pytest.approx(abs(RESONATOR))
    polar = rows(OMEGAS, abs(np.angle(RESONATOR)), abs(RESONATOR), separator=",")
    assert read("omega,Heave (phase),Heave (amp)\n" + polar, response="heave").grid[0] == amplitudes
    every = rows(OMEGAS, abs(RESONATOR), RESONATOR.real, RESONATOR.imag)
    assert read("omega Heave Re Im\n" + every).grid[0] == amplitudes
    assert (
        read("omega,RAO\n" + rows(OMEGAS, RESONATOR.tolist(), separator=",")).grid[0] == amplitudes
    )
    untitled = rows(OMEGAS, RESONATOR.real, RESONATOR.imag)
    assert asked(untitled, abscissa="rad/s", response="heave") == ["response"]
    assert read(untitled, abscissa="rad/s", response="real").grid[0] == amplitudes
    for titles in ("omega,Heave,\n", "omega,Heave,Heave\n"):
        assert "no title of its own" in read(titles + polar, response="heave").notes[0]
    spanning = "Heading,90,,180,\nomega,Re,Im,Re,Im\n"
    columns = (part for each in BOTH for part in (each.real, each.imag))
    rao = read(spanning + rows(OMEGAS, *columns, separator=","))
    assert rao.headings == (90, 180) and rao.grid == pytest.approx(abs(BOTH))


def test_a_data_frame_with_several_motions_depths_and_parts():
    text = "complex,omega,radiating_dof,water_depth,g,faces,forward_speed,body,RAO\n" + "".join(
        f"{part},{w},{dof},{depth},9.81,400,2.0,hull,{n * k * take(value)}\n"
        for part, take in (("re", np.real), ("im", np.imag))
        for w, value in zip(OMEGAS, RESONATOR, strict=True)
        for n, dof in enumerate(("Heave", "Roll"), 1)
        for k, depth in enumerate((30.0, "inf"), 1)
    )
    assert len(found_in(text).responses) == 4 and asked(text, response="roll") == ["response"]
    rao = read(text, response="roll, depth inf")
    assert rao.grid[0] == pytest.approx(4 * abs(RESONATOR)) and rao.speed == 2


def nemoh(count=6, across="w (rad/s)", zone='ZONE T="RAO - beta={:10.3f} (deg)", I=   3, F=POINT'):
    titles = f'VARIABLES="{across}" "|X| (m/m)" "|Y| (m/m)" "|Z| (m/m)" "|phi| (deg)"\n'
    return titles + "".join(
        f"{zone.format(heading)}\n"
        + rows(OMEGAS, *(n + heading + OMEGAS for n in range(count)), *[-OMEGAS] * count)
        for heading in (0, 90)
    )


@pytest.mark.parametrize(
    ("across", "omegas"),
    [("w (rad/s)", OMEGAS), ("f (Hz)", 2 * np.pi * OMEGAS), ("T (s)", 2 * np.pi / OMEGAS)],
)
def test_nemoh(across, omegas):
    older = nemoh(6, across, "beta= {:10.3f}(deg), Number of pulsation=     3")
    for text in (nemoh(6, across), older):
        rao = read(text, response="roll")
        assert (rao.unit, rao.headings, rao.notes) == ("deg", (0, 90), ())
        assert rao.frequencies.array == pytest.approx(np.sort(omegas))
        assert rao.grid[1] == pytest.approx(93 + OMEGAS[np.argsort(omegas)])


def test_nemohs_titles_are_not_believed_for_other_than_six_motions():
    second = read(nemoh(12), response="heave, body 2")
    assert second.grid[0] == pytest.approx(8 + OMEGAS) and "Nemoh.cal" in second.notes[0]
    assert asked(nemoh(3), response="heave") == ["response"]
    assert read(nemoh(3), response="degree of freedom 2").unit == ""
    assert read(nemoh(4), response="roll").grid[0] == pytest.approx(3 + OMEGAS)


def aqwa(kinds=("PERIOD/FREQUENCY", "DIRECTION"), gravity=9.807, structures=1, card=""):
    """The amplitude is the motion's number + heading / 100 + frequency + 10 × the structure."""
    text = f" JOB AQWA  LINE\n{card}\n  ACCELERATION  DUE  TO GRAVITY . . . . = {gravity:10.3f}\n"
    titles = ["DIFFRACTION FORCES", "R.A.O.S", "VEL R.A.O.S", "ACC R.A.O.S"]
    for structure, kind, title in np.ndindex(structures, len(kinds), 4):
        by_direction = kinds[kind] == "DIRECTION"
        points = [(w, h) for h in (-90, 0) for w in OMEGAS]
        for n, (w, h) in enumerate(sorted(points) if by_direction else points):
            if n % 4 == 0:
                text += (
                    "1\n * * * * H Y D R O D Y N A M I C   P A R A M E T E R S   F O R   S T R U C "
                    f"T U R E   {structure + 1} * * * *\n   - - - -\n\n"
                    f"  {titles[title]}-VARIATION WITH WAVE {kinds[kind]}\n  -----\n"
                    " PERIOD   FREQ   DIRECTION   X\n (SECS)  (RAD/S) (DEGREES)  AMP  PHASE\n\n"
                )
            text += " " * 16 if by_direction and n % 2 else f"{2 * np.pi / w:8.2f}{w:8.3f}"
            text += " " * 10 if n % 3 and not by_direction else f"{h:10.2f}"
            values = np.arange(1, 7) + h / 100 + w + 10 * structure + 100 * abs(title - 1)
            text += "".join(f"{each:10.4f} -170.00" for each in values) + "\n"
    return text


@pytest.mark.parametrize("kinds", [["PERIOD/FREQUENCY"], ["DIRECTION"], ["DIRECTION", "PERIOD"]])
@pytest.mark.parametrize(("gravity", "metres"), [(9.807, 1), (32.174, 0.3048), (9806.65, 0.001)])
def test_aqwa(kinds, gravity, metres):
    text = aqwa(kinds, gravity, 2)
    assert asked(text, response="roll") == ["response"]
    heave, roll = (read(text, response=f"{each}, structure 2") for each in ("heave", "roll"))
    assert heave.frequencies.array == pytest.approx(OMEGAS, rel=4e-4)
    assert (heave.headings, heave.unit, roll.unit, roll.notes) == ((0, 270), "m", "deg", ())
    assert heave.grid == pytest.approx(np.array([13 + OMEGAS, 12.1 + OMEGAS]))
    assert roll.grid[0] == pytest.approx((14 + OMEGAS) / metres)


def test_aqwas_speed_unknown_unit_and_second_set():
    rao = read(aqwa(gravity=32.174, card="      1FWDS        20      10.0"), response="heave")
    assert rao.speed == pytest.approx(3.048) and "encounter" in rao.notes[0]
    assert asked(aqwa(gravity=1), response="roll") == ["length_unit"]
    twice = aqwa() + aqwa().replace(" 4.2500", " 3.2500").replace("0.3500", "0.3000")
    assert read(twice, response="roll, set 2").grid[0, 0] == 3.25


@pytest.mark.parametrize("text", [aqwa(["PERIOD"]), aqwa(["DIRECTION"]), nemoh()], ids="PDN")
def test_a_file_that_is_cut_short_is_never_silently_shorter(text):
    whole = read(text, response="roll")
    for end in range(0, len(text), 3):
        try:
            rao = read(text[:end], response="roll")
        except InputError:
            continue
        # Nemoh does not say how many headings it has.
        assert rao == whole or rao.notes or (text == nemoh() and (rao.grid == whole.grid[0]).all())


MASS, DAMPING = np.array([[2.0, 0.3], [0.1, 4.0]]), np.array([[0.2, 0.05], [0.0, 0.1]])
STIFFNESS, MOTION = np.diag([1.0, 3.0]), np.array([0.5 + 1j, 0.02 - 0.01j])


def capytaine(path, form="NETCDF4", across="omega", speeds=(0.0,), without=(), **stored):
    """Its forces are those that give MOTION × the frequency, by the equation of motion."""
    omegas, headings = np.r_[0, OMEGAS, np.inf], np.array([0, np.pi / 2])
    with np.errstate(all="ignore"), netCDF4.Dataset(path, "w", format=form) as file:

        def add(name, axes, values):
            values, axes = np.asarray(values), axes.split()
            if np.iscomplexobj(values):
                values, axes = np.array([values.real, values.imag]), ["complex", *axes]
            if values.dtype.kind == "U":
                values, axes = values.astype("S20")[:, None].view("S1"), [*axes, "string20"]
            for axis, size in zip(axes, values.shape, strict=True):
                if axis not in file.dimensions:
                    file.createDimension(axis, size)
            if name not in without:
                file.createVariable(name, values.dtype, axes)[...] = values

        given = {"omega": omegas, "period": 2 * np.pi / omegas, "freq": omegas / 2 / np.pi}
        add(across, across, given[across])
        add("wave_direction", "wave_direction", headings)
        add("forward_speed", "forward_speed", speeds)
        add("complex", "complex", ["re", "im"])
        add("radiating_dof", "radiating_dof", ["hull__Heave", "hull__Roll"])
        w = omegas[:, None]
        met = w - np.multiply.outer(speeds, w**2 / 9.81 * np.cos(headings))
        add("encounter_omega", f"forward_speed {across} wave_direction", met)
        for name, matrix in (("inertia_matrix", MASS / 4), ("hydrostatic_stiffness", STIFFNESS)):
            add(name, "influenced_dof radiating_dof", matrix)
        for name, matrix in (("added_mass", MASS * 0.75), ("radiation_damping", DAMPING)):
            add(name, f"{across} radiating_dof influenced_dof", [matrix.T] * 5)
        met, motion = met[..., None], MOTION * w[..., None]
        force = motion @ STIFFNESS.T - met**2 * (motion @ MASS.T) - 1j * met * (motion @ DAMPING.T)
        for name, share in (("Froude_Krylov_force", 0.3), ("diffraction_force", 0.7)):
            add(name, f"forward_speed {across} wave_direction influenced_dof", share * force)
        for name, (axes, values) in stored.items():
            add(name, axes, values)
    return path


@pytest.mark.parametrize("form", ["NETCDF4", "NETCDF3_CLASSIC"])
@pytest.mark.parametrize("across", ["omega", "period", "freq"])
def test_capytaines_coefficients_are_solved(tmp_path, form, across):
    path = capytaine(tmp_path / "hull.nc", form, across, speeds=(0.0, 2.5))
    for speed in (0, 2.5):
        rao = inspect_rao_file(path).read(RaoOptions(response=f"roll, speed {speed}"))
        assert (rao.headings, rao.unit, rao.speed) == ((0, 90), "deg", speed)
        assert rao.frequencies.array == pytest.approx(OMEGAS)
        assert rao.grid == pytest.approx(np.degrees([abs(MOTION[1]) * OMEGAS] * 2))
        assert "without viscous damping" in rao.notes[0]
    assert is_solvers_netcdf(path)


def test_capytaines_stored_rao_comes_first(tmp_path):
    stored = "radiating_dof omega", np.full((2, 5), 3 + 4j)
    found = inspect_rao_file(capytaine(tmp_path / "hull.nc", RAO=stored))
    rao = found.read(RaoOptions(response="heave"))
    assert (rao.grid.tolist(), rao.headings, rao.notes) == ([[5, 5, 5]], (), ())


@pytest.mark.parametrize("name", ["inertia_matrix", "hydrostatic_stiffness", "diffraction_force"])
def test_capytaine_says_what_is_missing(tmp_path, name):
    with pytest.raises(InputError, match=f"no RAO, nor the {name}"):
        inspect_rao_file(capytaine(tmp_path / "hull.nc", without=[name]))


@pytest.mark.parametrize(
    ("sizes", "cause"),
    [
        ((10**5, 2, 6), "20,000 frequencies"),
        ((2, 2, 10**5), "2,000 responses"),
        ((2000, 1000, 2000), "10,000,000 values"),
    ],
)
def test_capytaines_limits_come_before_its_arrays(tmp_path, sizes, cause):
    axes = ("omega", "wave_direction", "radiating_dof")
    with netCDF4.Dataset(tmp_path / "large.nc", "w") as file:
        for axis, size in zip(axes, sizes, strict=True):
            file.createDimension(axis, size)
        file.createVariable("omega", "f8", axes[:1], zlib=True)
        file.createVariable("RAO", "f8", axes, zlib=True)
    with pytest.raises(InputError, match=cause):
        inspect_rao_file(tmp_path / "large.nc")


@pytest.mark.parametrize("form", ["NETCDF4", "NETCDF3_CLASSIC"])
def test_capytaine_cut_short(tmp_path, form):
    data = capytaine(tmp_path / "hull.nc", form).read_bytes()
    for share in (0.1, 0.5, 0.95):
        with pytest.raises(InputError, match="cut short"):
            inspect_rao(data[: int(share * len(data))], "hull.nc")


def test_other_netcdf_files_are_named(tmp_path):
    for group, cause in (("simulation_parameters", "BEMIO"), ("other", "not Capytaine's")):
        with netCDF4.Dataset(path := tmp_path / f"{group}.nc", "w") as file:
            file.createGroup(group)
        with pytest.raises(InputError, match=cause):
            inspect_rao_file(path)
    assert not is_solvers_netcdf(path)


NUMBERS = "5 1\n6 2\n"
REFUSED = [
    ("a.txt", "  0.5000E+01  3  3  0.2E+01  0.1E+00\n" * 2, "WAMIT's added mass"),
    ("a.hst", NUMBERS, "WAMIT's added mass or stiffness"),
    ("a.12d", NUMBERS, "a WAMIT file without RAOs"),
    ("a.out", " Wave period (sec) =  5.0\n" + NUMBERS, r"WAMIT's \.out"),
    ("a.AH1", NUMBERS, "AH1"),
    ("a.lis", " JOB AQWA  LINE\n" + NUMBERS, "listing without RAOs"),
    ("a.lis", aqwa().replace("  R.A.O.S", "  VEL R.A.O.S"), "no rows of motion RAOs"),
    ("a.lis", aqwa().replace("   25.13   0.250", "   25.13   0.350"), "do not agree"),
    ("a.lis", aqwa().replace("FREQ   DIR", "ENCOUNTER   DIR"), "encounter"),
    ("a.RES", "\x01\0\0\0\x02\x03", "AQWA's .RES"),
    ("a.owr", "\x01\0\0\0\x02\x03", "OrcaWave"),
    ("a.yml", "%YAML 1.1\n# Program: OrcaWave 11.3\n---\nBodies: []\n", "OrcaWave"),
    ("a.dat", "\x01\0\0\0\x02\x03", "OrcaFlex's .dat"),
    ("G1.SIF", NUMBERS, "Sesam"),
    ("out00001.txt", "* *** MOSES *** *\n" + NUMBERS, "MOSES"),
    ("a.txt", " MOTION TRANSFER FUNCTIONS  - VERES Version  4\n" + NUMBERS, "VERES"),
    ("a.txt", "[SOFT]   DIODORE\n" + NUMBERS, "Diodore"),
    ("OEXFOR3.txt", NUMBERS, "HAMS"),
    ("a.txt", 'VARIABLES="w (rad/s)"\n"abs(F 1 1)"\n' + NUMBERS, "Motion/RAO.tec"),
    ("a.rao", hydrostar("COS/SIN", rows(OMEGAS, *BOTH.real)), "need 5"),
    ("a.rao", hydrostar("", POLAR).replace("MOTION", "ADDED-MASS"), "added mass"),
    ("a.rao", hydrostar("", POLAR).replace("w(r/s)", "m"), "along the hull"),
    ("a.rao", hydrostar("", POLAR).replace("MOTION", "Motion").replace(": 3", ": 55"), "HAMS"),
    ("a.rao", hydrostar("", f"#LINPARVALUE 1\n{POLAR}#LINPARVALUE 2\n"), "2 different dampings"),
    ("a.tec", nemoh().replace("I=   3", "I=30000"), "20,000 frequencies"),
]


@pytest.mark.parametrize(("name", "text", "cause"), REFUSED, ids=[each[2] for each in REFUSED])
def test_a_file_that_cannot_be_used_is_named_for_what_it_is(name, text, cause):
    with pytest.raises(InputError, match=f"^{name}: .*{cause}"):
        found = found_in(text, name)
        found.read(found.guesses())


SOUND = [
    aqwa(["PERIOD"]),
    nemoh(),
    hydrostar("COS/SIN", f"#LINPARVALUE 1\n{PARTS}#LINPARVALUE 2\n{PARTS}"),
    circular(0, "RAOSurgeAmp, RAOSwayAmp", "2, 0"),
    by_row("beta", [0, 1.571]).replace("\n", ",Roll\n"),
]


@given(st.sampled_from(SOUND), st.data())
def test_a_damaged_file_is_read_or_refused(text, data):
    start, length = data.draw(st.integers(0, len(text))), data.draw(st.integers(0, 30))
    filler = data.draw(st.sampled_from(["", "\n", " nan ", " inf ", "***", "#", "-", "1e999"]))
    try:
        found = found_in(text[:start] + filler + text[start + length :])
        assert np.isfinite(found.read(found.guesses()).grid).all()
    except InputError as error:
        assert str(error).startswith("synthetic: ")


def test_a_table_is_not_refused_for_its_name_or_its_comments():
    text = "# From WAMIT Version 7\nPeriod (s),Heave\n5,0.5\n10,1\n"
    assert inspect_rao(text.encode(), "heading_22.5").read().grid.tolist() == [[1, 0.5]]
