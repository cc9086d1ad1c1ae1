import numpy as np
import pytest
import shapely

from core.contours.compute import compute_contour
from core.contours.contour import Contour
from core.contours.spec import ContourSpec
from core.design.sea_states import design_sea_states, limiting_steepness, nearest_on
from core.design.settings import SeaStatePlan
from core.errors import InputError
from core.frozen import replace
from core.variables import Variable

ANGLES = np.radians(np.arange(0, 360, 0.25))
RING = np.column_stack([10 + 4 * np.cos(ANGLES), 6 + 4 * np.sin(ANGLES)])
CIRCLE = Contour((RING,))


def states(site, contour, **choices):
    return design_sea_states(site, contour, SeaStatePlan(**choices))


def on_circle(*degrees):
    return np.column_stack(
        [10 + 4 * np.cos(np.radians(degrees)), 6 + 4 * np.sin(np.radians(degrees))]
    )


def test_even_points_run_over_the_top(shetland):
    assert states(shetland, CIRCLE, count=5).points == pytest.approx(on_circle(180, 135, 90, 45, 0))
    with_top = states(shetland, CIRCLE, count=4).points
    assert with_top == pytest.approx(on_circle(180, 120, 90, 60, 0))
    above = states(shetland, CIRCLE, count=4, lowest=8.0, with_highest=False).points
    assert above == pytest.approx(on_circle(150, 110, 70, 30))


def test_points_at_chosen_values(shetland):
    at_periods = states(shetland, CIRCLE, rule="at-x", at_x=(8.0, 20.0, 10.0))
    assert at_periods.points == pytest.approx(on_circle(120, 90))
    assert at_periods.notes == ("The contour does not reach T = 20 s.",)
    at_heights = states(shetland, CIRCLE, rule="at-y", at_y=(4.1,)).points
    half = np.sqrt(16 - 1.9**2)
    assert at_heights == pytest.approx(np.array([[10 - half, 4.1], [10 + half, 4.1]]), rel=1e-5)


def test_low_and_high_periods(shetland):
    heights, low, high = np.array(states(shetland, CIRCLE, step=1.0).ranges.rows).T
    half = np.sqrt(16 - (heights - 6) ** 2)
    assert heights.tolist() == list(range(2, 11))
    assert np.array([low, high]) == pytest.approx(np.array([10 - half, 10 + half]), rel=1e-5)


def test_an_open_contour_is_not_closed(shetland):
    arch = Contour((np.array([[14.0, 3.0], [10.0, 7.0], [4.0, 1.0]]),), closed=False)
    found = states(shetland, arch, step=2.0, count=6)
    assert found.ranges.rows == [(2, 5, None), (4, 7, 13), (6, 9, 11), (7, 10, 10)]
    assert found.points[:, 0] == pytest.approx([4, 6, 8, 10, 12, 14])
    assert nearest_on(arch, (9.0, 2.0))[1] > 2.5


def test_every_part_gets_sea_states(shetland):
    twins = Contour((RING + np.array([20, 0]), RING))
    x, y = states(shetland, twins, count=4, with_highest=False).points.T
    assert np.hypot(x - [10, 10, 30, 30], y - 6) == pytest.approx(4, rel=1e-5)
    assert x + x[::-1] == pytest.approx(40)
    assert len(states(shetland, twins, rule="at-y", at_y=(7.0,)).points) == 4


@pytest.mark.parametrize("method", ["iform", "convex", "highest-density", "c3", "c4"])
def test_sea_states_lie_on_real_contours(mixture, method):
    contour = compute_contour(mixture, ContourSpec(method=method))
    outline = shapely.MultiLineString([np.vstack([part, part[0]]) for part in contour.parts])
    points = states(mixture, contour).points
    assert shapely.distance(outline, shapely.points(points)).max() < 1e-9
    assert points[:, 1].max() == pytest.approx(contour.highest[1])


def test_the_limits_of_dnv_rp_c205():
    for kind, periods, (steep, gentle) in (
        ("tz", [3, 6, 9, 12, 20], (1 / 10, 1 / 15)),
        ("tp", [3, 8, 11.5, 15, 20], (1 / 15, 1 / 25)),
    ):
        limits = limiting_steepness(SeaStatePlan(steepness=kind), np.array(periods, dtype=float))
        assert limits == pytest.approx([steep, steep, (steep + gentle) / 2, gentle, gentle])


def test_steep_and_stray_points_are_flagged(shetland):
    # At Tz = 6 s the limit is 9.81 · 36 / (2π · 10) = 5.62 m.
    choices = {"rule": "picked", "points": ((6.0, 6.0), (6.0, 5.6)), "steepness": "tz"}
    found = states(shetland, CIRCLE, **choices)
    assert found.too_steep.tolist() == [True, False]
    assert found.table.rows[0] == (6, 6, "yes", pytest.approx(0.10675, rel=1e-4), "yes")
    assert found.table.rows[1][2] == "no"
    assert np.interp(6, *found.limit.T) == pytest.approx(5.62, abs=0.01)
    in_feet = replace(shetland, variables=(Variable("Hs", "height", "ft"), shetland.x))
    assert not states(in_feet, CIRCLE, **choices).too_steep.any()
    wind = replace(shetland, variables=(shetland.y, Variable("U", "wind speed", "m/s")))
    assert "not applied" in states(wind, CIRCLE, **choices).notes[-1]


def test_an_empty_choice_gives_an_empty_table(shetland):
    for rule in ("picked", "at-x", "at-y"):
        assert states(shetland, CIRCLE, rule=rule, steepness="constant").table.rows == []


@pytest.mark.parametrize(
    "choices",
    [{"lowest": 11.0}, {"step": 1e-6}, {"points": ((np.nan, 1.0),)}, {"at_x": (1.0,) * 1001}],
)
def test_impossible_choices_are_refused(shetland, choices):
    with pytest.raises(InputError) as caught:
        states(shetland, CIRCLE, **choices)
    assert caught.value.field in choices
