import base64
import copy
import json
import zlib
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from core import scripting
from core.contours.compute import compute_contour
from core.contours.spec import ContourSpec
from core.errors import InputError
from core.files.atomic import write_atomically
from core.files.project_file import decode_project, encode_project, read_project
from core.files.site_file import decode_site, encode_site, library, read_site
from core.levels import Level
from core.results import contours as results
from core.results.tasks import Cache
from tests.sites import SHETLAND

SAVED = Path(__file__).parent / "saved"
SITE = (SAVED / "site-format-1.json").read_bytes()
PROJECT = (SAVED / "project-format-1.seacontour").read_bytes()


def test_the_shortest_site_file():
    site = read_site(SAVED / "site-format-1.json")
    assert (site.components, site.variables) == (SHETLAND.components, SHETLAND.variables)


def test_a_format_1_project_opens_whole_and_gives_the_same_numbers():
    project = read_project(SAVED / "project-format-1.seacontour")
    assert_kept(json.loads(PROJECT), json.loads(encode_project(project)))
    expected = json.loads((SAVED / "project-format-1-heights.json").read_text())
    heights = {
        str(contour.id): results.contour(project, contour, Cache()).value.shape.highest[1]
        for entry in project.sites
        for contour in entry.contours
    }
    assert heights == pytest.approx(expected, rel=1e-4)


def test_a_format_1_extremes_site_opens_whole():
    stored = (SAVED / "extremes-site-format-1.json").read_bytes()
    assert_kept(json.loads(stored), json.loads(encode_site(decode_site(stored))))


def assert_kept(old, new):
    """Every stored value is still there; later formats may add more."""
    if isinstance(old, dict):
        for key in old.keys() - {"format"}:
            assert_kept(old[key], new[key])
    elif isinstance(old, list):
        for pair in zip(old, new, strict=True):
            assert_kept(*pair)
    else:
        assert old == new


@pytest.mark.parametrize("key", library())
def test_library_sites_round_trip_with_their_source(key):
    assert decode_site(encode_site(library()[key])) == library()[key]
    assert library()[key].source


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le"])
def test_windows_encodings(encoding):
    assert decode_site(SITE.decode().replace("\n", "\r\n").encode(encoding)) == decode_site(SITE)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (b'"format": 1', b'"format": 4', "site format 4.*newer Seacontour"),
        (b'"location"', b'"locaton"', r"components\[0\].distributions\[0\]: 'locaton' is not"),
        (b"2.259", b"2,259", "line 5, column"),
        (b"2.259", b"NaN", "scale must be"),
        (b"2.259", b'2.259, "scale": 3', "given twice"),
        (b"2.259", b"9" * 5000, "too many digits"),
        (b"2.259", b"[" * 100_000, "nested"),
        (b'"weight": 1', b'"weight": 0.5', "add up to 1"),
        (b'"given": "Hs"', b'"given": "T"', "given 'T', which is not a variable before it"),
        (b", 0.243", b"", "mu: the power form takes 3"),
        (b"West", b"\xd8st", "line 1 is not UTF-8"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_damage_is_named(old, new, message):
    with pytest.raises(InputError, match=message):
        decode_site(SITE.replace(old, new))


def test_stored_numbers_cannot_expand_past_the_limit():
    document = json.loads(PROJECT)
    bomb = base64.b64encode(zlib.compress(bytes(88_000_000), 1)).decode()
    document["arrays"][next(iter(document["arrays"]))] = bomb
    with pytest.raises(InputError, match="more than 10,000,000"):
        decode_project(json.dumps(document).encode())


def places(node, path=()):
    children = (
        node.items()
        if isinstance(node, dict)
        else enumerate(node)
        if isinstance(node, list)
        else ()
    )
    for key, child in children:
        yield (*path, key)
        yield from places(child, (*path, key))


ODD = st.sampled_from(
    [None, True, 0, -1, 7, 1e308, 1e-300, 10**30, "", "x", "\ud800", [], [[]], {}, "gone"]
)


def damaged(data, path, value):
    node = document = copy.deepcopy(json.loads(data))
    for key in path[:-1]:
        node = node[key]
    if value == "gone":
        del node[path[-1]]
    else:
        node[path[-1]] = value
    return json.dumps(document).encode()


@settings(max_examples=300)
@given(
    st.sampled_from(list(places(json.loads(SITE)))),
    ODD,
    st.sampled_from(["iform", "buffered", "iso-density"]),
)
def test_a_damaged_site_gives_a_contour_or_a_named_error(path, value, method):
    try:
        site = decode_site(damaged(SITE, path, value))
        assert len(compute_contour(site, ContourSpec(method=method, points=12)).points) >= 3
    except InputError as error:
        assert len(str(error).splitlines()) == 1


@settings(max_examples=500)
@given(st.sampled_from(list(places(json.loads(PROJECT)))), ODD)
def test_a_damaged_project_opens_and_saves_or_gives_a_named_error(path, value):
    try:
        project = decode_project(damaged(PROJECT, path, value))
    except InputError as error:
        assert len(str(error).splitlines()) == 1
    else:
        assert decode_project(encode_project(project)) == project


@given(st.integers(0, len(SITE) - 3), st.binary(max_size=20))
def test_a_cut_file_is_refused(length, tail):
    with pytest.raises(InputError):
        decode_site(SITE[:length] + b"\0" + tail)


def test_protected_files_are_left_alone(tmp_path):
    path = tmp_path / "a.csv"
    path.write_bytes(b"old")
    lock = tmp_path / ".~lock.a.csv#"
    lock.touch()
    with pytest.raises(InputError, match="open in a spreadsheet"):
        write_atomically(path, b"new")
    lock.unlink()
    path.chmod(0o444)
    with pytest.raises(InputError, match="read-only"):
        write_atomically(path, b"new")
    assert path.read_bytes() == b"old"


def move_to_site(entry):
    entry["site"] |= {
        "depth": entry["returns"].pop("depth"),
        "directions": entry["returns"].pop("way"),
        "wind_height": entry["cases"].pop("wind_height"),
    }


def test_a_wind_that_was_saved_under_a_wrong_name_is_renamed_and_keeps_its_numbers():
    """The record is synthetic. Its U10 was scaled to 150 m, and its cases were told 10 m."""
    path = SAVED / "project-format-2-wind.seacontour"
    project = scripting.open_project(path)
    site = project.sites[0].site
    assert [each.symbol for each in site.variables] == ["U150", "Hs", "Tp"]
    found = dict(scripting.results(project))
    assert found["check"].value.result.design.value == pytest.approx(15.868038, rel=1e-6)
    assert any("U10 is taken as U150" in note for note in found["check"].notes)
    assert {case.wind_height for case in found["cases"].value.cases} == {10}
    assert "at 10 m, although its data say 150 m" in " ".join(found["cases"].notes)


def test_files_of_format_2_open_whole():
    path = SAVED / "project-format-2.seacontour"
    project = read_project(path)
    # Whatever later formats add, nothing that is stored may be lost.
    stored = json.loads(path.read_bytes())["sites"]
    for entry in stored:
        # These were all the usual ones. The spectrum is now the site's, and the refits too.
        checks = [each["check"] for each in (entry, *entry["checks"]) if each["check"]]
        for holder in (entry["cases"], entry["returns"], entry["shown_as"], *checks):
            assert (holder.pop("spectrum", "jonswap"), holder.pop("gamma")) == ("jonswap", 3.3)
        assert (entry["returns"].pop("bootstrap"), entry["returns"].pop("seed")) == (100, 1)
        move_to_site(entry)
    assert_kept(stored, json.loads(encode_project(project))["sites"])
    fitted, three = project.sites
    assert project.study.design == 100 and project.report.client == "Ø & <Co>"
    assert project.record_of(fitted) and project.rao_of(fitted.checks[0]).name == "roll"
    assert (fitted.cases.seeds, fitted.site.depth, three.slices) == (3, 90, (10, 20))
    site = read_site(SAVED / "site-format-2.json")
    assert site.stated_as(fitted.site) == fitted.site
    contour = compute_contour(site, ContourSpec(level=Level(100.0)))
    assert [contour.highest[1], contour.rightmost[0]] == pytest.approx(
        [15.054263, 14.926908], rel=1e-6
    )


def test_files_of_format_3_open_whole():
    path = SAVED / "project-format-3.seacontour"
    project = read_project(path)
    stored = json.loads(path.read_bytes())
    move_to_site(stored["sites"][0])
    assert_kept(stored, json.loads(encode_project(project)))
    (entry,) = project.sites
    assert (entry.design_contour.label, entry.design_contour.shown) == ("Convex, 50 years", False)
    assert (entry.refits.count, entry.site.gamma, entry.checks[0].check.gamma) == (300, 2, 1.5)
    assert read_site(SAVED / "site-format-3.json") == entry.site
