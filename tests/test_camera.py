import numpy as np
import pytest

from common.camera import Camera
from common.errors import ShadelabError
from tests.support import python, shoot, write_script


def ndc(camera, point, aspect):
    clip = camera.projection_matrix(aspect) @ camera.view_matrix() @ [*point, 1]
    return clip[:2] / clip[3]


def test_the_field_of_view_spans_the_shorter_side():
    camera = Camera(eye=(0, 0, 2), fov=90)
    assert ndc(camera, (2, 2, 0), 2.0) == pytest.approx([0.5, 1])
    assert ndc(camera, (2, 2, 0), 0.5) == pytest.approx([1, 0.5])


def test_a_frustum_gives_the_matrix_of_glfrustum(tmp_path):
    script = write_script(
        tmp_path,
        """
        camera.apply()
        found.append(glGetDoublev(GL_PROJECTION_MATRIX))
        glLoadIdentity()
        glFrustum(-2, 2, -1, 1, 2, 7)
        found.append(glGetDoublev(GL_MODELVIEW_MATRIX))
        """,
        "camera = Camera(frustum=(-1, 1, -1, 1, 2, 7))\nfound = []",
    )
    ours, opengl = shoot(script, size=(200, 100)).names["found"]
    assert ours == pytest.approx(opengl)


def test_orbit_and_zoom_keep_the_target():
    camera = Camera(eye=(1, 0, 4), target=(1, 0, 0))
    camera.orbit(90, 30)
    camera.zoom(2)
    assert camera.eye == pytest.approx([1 + 3**0.5, 1, 0])
    camera.orbit(0, 500)
    assert 1.99 < camera.eye[1] < 2


def test_looking_straight_down_works():
    view = Camera(eye=(0, 5, 0)).view_matrix()
    assert view @ [0, 0, 0, 1] == pytest.approx([0, 0, -5, 1])
    assert np.linalg.det(view) == pytest.approx(1)


@pytest.mark.parametrize(
    ("values", "cause"),
    [({"eye": (0, 0, 0)}, "at its target"), ({"fov": 180}, "fov"), ({"near": 0}, "near")],
)
def test_a_bad_camera_says_why(values, cause):
    with pytest.raises(ShadelabError, match=cause):
        Camera(**values)


def test_the_maths_needs_neither_opengl_nor_pygame():
    done = python(
        "-c",
        "import sys; sys.modules['OpenGL'] = sys.modules['pygame'] = None\n"
        "from common import Camera, shapes, lighting, normals, shadows, formats\n"
        "print(Camera().distance, shapes.cube().area)",
    )
    assert done.stdout.split() == ["4.0", "6.0"], done.stderr
