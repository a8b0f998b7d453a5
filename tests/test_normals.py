import math

import numpy as np
import pytest

from common import normals
from common.errors import ShadelabError

CUBE = [(x, y, z) for x in (-1, 1) for y in (-1, 1) for z in (-1, 1)]
FACES = [(0, 1, 3, 2), (4, 6, 7, 5), (0, 4, 5, 1), (2, 3, 7, 6), (0, 2, 6, 4), (1, 5, 7, 3)]


def test_a_plane_s_normal_is_its_first_three_numbers():
    assert normals.plane_normal([2, -3, 6, 99]) == pytest.approx([2 / 7, -3 / 7, 6 / 7])


@pytest.mark.parametrize("size", [1e-9, 1, 1e9])
def test_the_order_of_three_points_sets_the_side(size):
    a, b, c = np.eye(3) * size
    assert normals.face_normal(a, b, c) == pytest.approx([3**-0.5] * 3)
    assert normals.face_normal(a, c, b) == pytest.approx([-(3**-0.5)] * 3)


def test_a_concave_polygon_whichever_corner_comes_first():
    ell = [(2, 1, 5), (1, 1, 5), (1, 2, 5), (0, 2, 5), (0, 0, 5), (2, 0, 5)]
    for start in range(6):
        assert normals.polygon_normal(ell[start:] + ell[:start]) == pytest.approx([0, 0, 1])


def test_a_sphere_s_normal_points_away_from_its_centre():
    assert normals.sphere_normal([4, 5, 1], center=[1, 1, 1]) == pytest.approx([0.6, 0.8, 0])


def test_a_cube_s_vertex_normals_are_its_diagonals():
    assert normals.vertex_normals(CUBE, FACES) == pytest.approx(np.array(CUBE) / math.sqrt(3))


def test_faces_count_alike_whatever_their_area_or_number_of_corners():
    points = [(0, 0, 0), (0, 1, 0), (50, 0, 0), (50, 1, 0), (0, 0, 1), (7, 7, 7)]
    n = normals.vertex_normals(points, [(0, 2, 3, 1), (0, 1, 4), (0, 0, 1)])
    assert n[0] == pytest.approx([0.5**0.5, 0, 0.5**0.5])
    assert n[5].tolist() == [0, 0, 1]  # unused, and still not NaN


def test_reflection_mirrors_the_light_about_the_normal():
    assert normals.reflect([0.6, 0.8, 0], [0, 1, 0]) == pytest.approx([-0.6, 0.8, 0])


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: normals.face_normal((0, 0, 0), (0.1, 0.2, 0.3), (0.3, 0.6, 0.9)), "collinear"),
        (lambda: normals.face_normal((0, 0, 0), (1, 0), (0, 1, 0)), "p1 must be 3"),
        (lambda: normals.plane_normal([0, 0, 0, 1]), "other than zero"),
        (lambda: normals.sphere_normal([0, 0, 0]), "centre"),
        (lambda: normals.polygon_normal([(0, 0, 0), (1, 0, 0)]), "three or more"),
    ],
)
def test_what_has_no_normal_says_why(call, cause):
    with pytest.raises(ShadelabError, match=cause):
        call()
