import numpy as np
import pytest
import shapely

from core.contours.compute import compute_contour
from core.contours.contour import Contour
from core.contours.spec import ContourSpec
from core.errors import InputError
from core.evaluation.evaluate import evaluate
from core.evaluation.repair import repaired
from core.files.contour_reader import read_imported
from core.files.site_file import library
from core.geometry import signed_area
from core.levels import Level
from core.results.drawings import imported_contour
from tests.sites import SHETLAND

SQUARE = np.array([[0.0, 0], [4, 0], [4, 4], [0, 4]])


def test_closed_and_clockwise_need_no_remark():
    found = repaired([np.vstack([SQUARE, SQUARE[:1]])[::-1]])
    assert (len(found.points), signed_area(found.points), found.notes) == (4, 16, ())


def test_a_small_loop_is_dropped():
    found = repaired([np.array([[0.0, 0], [4.1, 0], [4, -0.1], [4, 4], [0, 4]])])
    assert "crossed itself" in found.notes[0]
    assert [signed_area(part) for part in found.parts] == pytest.approx([16])


def test_a_staircase_is_smoothed():
    ring = compute_contour(SHETLAND, ContourSpec(points=4000)).parts[0]
    nodes = (ring / 0.05).round() * 0.05
    stairs = np.stack([nodes, np.column_stack([np.roll(nodes[:, 0], -1), nodes[:, 1]])], axis=1)
    found = repaired([stairs.reshape(-1, 2)])
    assert "steps of a grid" in found.notes[-1]
    smooth, stepped = (evaluate(SHETLAND, each, 1e-5) for each in (Contour((ring,)), found))
    assert len(stepped.runs) <= 3
    assert stepped.concave.value == pytest.approx(smooth.concave.value, rel=0.15)


@pytest.mark.parametrize(
    ("points", "cause"),
    [
        (SQUARE[:2], "at least three"),
        (np.array([[0.0, 0], [1, 1], [3, 3]]), "one straight line"),
        (SQUARE * [1, np.nan], "not a usable number"),
        (np.random.default_rng(0).uniform(size=(300, 2)), "in order along the line"),
    ],
)
def test_hopeless_points_are_named(points, cause):
    with pytest.raises(InputError, match=cause):
        repaired([points])


def test_the_benchmarks_contours(real_data):
    site, remarks = library()["north-atlantic"], []
    for path in sorted((real_data / "contours").iterdir()):
        contour = imported_contour(read_imported(path.read_bytes(), site))
        remarks += contour.notes
        assert shapely.Polygon(contour.parts[0]).is_valid
        assert contour.rightmost[0] > contour.highest[1]
        found = evaluate(site, contour, Level(20).target(3))
        if any("steps of a grid" in note for note in contour.notes):
            assert len(found.runs) == 2
        assert 0 < found.bounds.lower.value <= found.bounds.upper.value < 1
    assert sum("crossed itself" in remark for remark in remarks) == 2
    assert sum("steps of a grid" in remark for remark in remarks) == 1
