import numpy as np

from tests.demos.scene_points import assert_color, color_at, unit, view_of
from tests.support import shoot

DIRECTIONS = np.array([unit([-0.8, 0.9, 1]), unit([1.2, 0, 1]), unit([-0.8, -0.9, 1])])
NORMALS = [unit(n) for n in ([0, 0, 1], [0.3, 0.6, 1], [-0.7, 0, 1], [0.5, -0.9, 1])]
CLAY = np.array([0.8, 0.6, 0.4])


def cosines(n):
    return np.maximum(DIRECTIONS @ n, 0)


def test_each_primary_light_fills_its_own_channel_over_one_ambient():
    shot = shoot(12)
    for n in NORMALS:
        assert_color(color_at(shot, n), 0.9 * (0.1 + cosines(n)))


def test_the_four_terms_add_up_to_the_sum():
    shot = shoot(12, 2, size=(900, 600))
    views = [view_of(shot, i, 3, 2, 5) for i in range(5)]
    for n in NORMALS:
        *terms, total = (color_at(shot, n, view) for view in views)
        assert_color(terms[0], 0.09)
        assert np.abs(sum(terms) - total).max() <= 2


def test_clamping_changes_the_hue_and_one_divisor_keeps_it():
    shot = shoot(12, 4, size=(900, 600))
    for n in NORMALS:
        total = CLAY * (0.1 + cosines(n).sum())
        assert_color(color_at(shot, n, view_of(shot, 0, 2)), total)
        assert_color(color_at(shot, n, view_of(shot, 1, 2)), total / (0.8 * 3.1))
    assert list(color_at(shot, NORMALS[0], view_of(shot, 0, 2))[:2]) == [255, 255]


def test_a_divisor_for_each_channel_turns_clay_grey():
    shot = shoot(12, 5, size=(900, 600))
    for n in NORMALS:
        assert_color(color_at(shot, n, view_of(shot, 2, 3)), (0.1 + cosines(n).sum()) / 3.1)


def test_a_channel_with_nothing_in_it_stays_black():
    shot = shoot(12, 5, mat_ambient_diffuse=[1.0, 0.0, 0.0, 1.0])
    red = (0.1 + cosines(NORMALS[0]).sum()) / 3.1
    assert_color(color_at(shot, NORMALS[0], view_of(shot, 2, 3)), (red, 0, 0))
