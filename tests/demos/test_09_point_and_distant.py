import numpy as np
import pytest

from common.errors import ShadelabError
from tests.demos.scene_points import assert_color, color_at, unit, view_of
from tests.support import shoot, staged

FLOOR = [(0.0, -0.55, 0.0), (-0.9, -0.55, -0.7), (0.6, -0.55, 0.9)]


def floor_color(to_light):
    return 0.6 * (0.2 + max(unit(to_light)[1], 0))


def test_example_a_lights_the_floor_evenly():
    shot = shoot(9)
    assert shot.names["light_position"] == [-1, 1, -1, 0]
    for p in FLOOR:
        assert_color(color_at(shot, p), 0.6 * (0.2 + 1 / 3**0.5))


@pytest.mark.parametrize(("step", "light"), [(2, (-1, 1, -1)), (3, (-3, 3, -3))])
def test_a_point_light_has_its_own_direction_at_each_point(step, light):
    shot = shoot(9, step)
    for p in FLOOR:
        assert_color(color_at(shot, p), floor_color(np.subtract(light, p)))


def test_a_receding_point_becomes_the_distant_light():
    distant = shoot(9).pixels
    near, middle, far = (np.abs(shoot(9, step).pixels - distant).mean() for step in (2, 3, 4))
    assert near > middle > 10 * far
    assert far < 0.5


def test_the_length_of_a_direction_does_not_matter():
    assert np.abs(shoot(9, light_position=[-2, 2, -2, 0]).pixels - shoot(9).pixels).mean() < 0.01


@pytest.mark.parametrize(("step", "moves"), [(5, [False, False, True]), (6, [False, True, True])])
def test_where_the_position_is_set_decides_what_the_light_moves_with(step, moves):
    # In 6 s the ring makes half a turn, and so looks the same but for the blue sphere's place.
    before, after = (shoot(9, step, size=(900, 600), time=time) for time in (0, 6))
    for i, expected in enumerate(moves):
        top = 2.6 * unit([-1, 0, -1]) + 0.55 * unit([0, 1, 1])
        a, b = (color_at(shot, top, view_of(shot, i, 2, 2, 3))[1] for shot in (before, after))
        assert (abs(a - b) > 25) == expected, (i, a, b)


def test_a_headlight_shines_from_the_eye():
    shot = shoot(9, 7)
    for p in FLOOR:
        assert_color(color_at(shot, p), floor_color(shot.names["camera"].eye - p))


def test_only_the_turning_steps_are_redrawn():
    assert [shoot(9, step, size=(64, 64)).frame.animated for step in (1, 5)] == [False, True]


def test_a_position_without_w_is_named():
    with staged(9) as stage, pytest.raises(ShadelabError, match="light_position must be 4"):
        stage.experiment.changes["light_position"] = [1.0, 1.0, 1.0]  # --set would refuse it
        stage.render((64, 64))
