import numpy as np
import pytest

from tests.support import shoot

COS, SIN = np.cos(np.radians(20)), np.sin(np.radians(20))
TURN = np.array([[1, 0, 0], [0, COS, -SIN], [0, SIN, COS]]) @ [
    [COS, 0, SIN],
    [0, 1, 0],
    [-SIN, 0, COS],
]
FRONT, TOP, LEFT = (0, 0, 0.5), (0, 0.5, 0), (-0.5, 0, 0)


def project(point, size=(640, 360)):
    """The row and column of a point of the cube, through glFrustum(-1, 1, -1, 1, 2, 7)."""
    x, y, z = TURN @ point - [0, 0, 3]
    return int(size[1] / 2 + min(size) * y / z), int(size[0] / 2 - min(size) * x / z)


def green(pixels):
    return (pixels[..., 0] == 0) & (pixels[..., 2] == 0)


@pytest.mark.parametrize("size", [(640, 360), (480, 480), (360, 640)])
def test_the_faces_have_the_lectures_values(size):
    pixels = shoot(2, size=size).pixels
    faces = [pixels[project(centre, size)].tolist() for centre in (FRONT, TOP, LEFT)]
    assert faces == [[0, 136, 0], [0, 155, 0], [0, 89, 0]]
    shades = pixels[green(pixels)][:, 1]
    assert np.isin(shades, [136, 155, 89]).mean() > 0.999  # depths can tie on the outline
    assert pixels[0, 0].tolist() == [255, 255, 255]


def test_the_outline_is_where_the_lectures_frustum_puts_it():
    corners = np.array([project(np.array(corner) - 0.5) for corner in np.ndindex(2, 2, 2)])
    drawn = np.argwhere(green(shoot(2).pixels))
    assert np.abs(drawn.min(axis=0) - corners.min(axis=0)).max() <= 2
    assert np.abs(drawn.max(axis=0) - corners.max(axis=0)).max() <= 2


def test_a_normal_stands_out_of_the_top_face():
    red, _, blue = shoot(2, 2).pixels[project((0, 0.95, 0))]
    assert red < 50 < 200 < blue


def test_the_wireframe_has_hidden_edges_but_no_faces_and_no_diagonals():
    drawn = green(shoot(2, 3).pixels)
    assert drawn[project((0, -0.5, -0.5))]
    assert not drawn[project(FRONT)]


def test_without_the_translation_the_cube_is_clipped_away():
    assert not green(shoot(2, 4).pixels).any()


def test_without_the_depth_test_the_back_face_covers_the_front():
    behind = project((0, 0, -0.5))
    assert shoot(2).pixels[behind][1] == 136
    assert shoot(2, 5).pixels[behind][1] == 89  # it faces away from the light: ambient only
