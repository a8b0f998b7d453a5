import numpy as np
import pytest

from common.errors import ShadelabError
from common.shadows import shadow_matrix
from tests.support import shoot, write_script


@pytest.mark.parametrize("w", [0, 1, 2.5, -1])
def test_shadow_vertices_lie_on_the_plane_and_on_the_ray(w):
    rng = np.random.default_rng(1)
    for _ in range(200):
        plane, light, p = rng.normal(size=4), np.append(rng.normal(size=3), w), rng.normal(size=3)
        shadow = shadow_matrix(plane, light) @ [*p, 1]
        ray = p - light[:3] / w if w else light[:3]
        meeting = p - ray * (plane[:3] @ p + plane[3]) / (plane[:3] @ ray)
        assert shadow[:3] / shadow[3] == pytest.approx(meeting, rel=1e-6, abs=1e-9)


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize(("light", "x"), [([-1, 0, 2, 1], 80), ([-0.5, 0, 1, 0], 65)])
def test_the_shadow_is_drawn_whichever_way_the_normal_is_written(tmp_path, sign, light, x):
    # A small square at (−0.2, 0, 1), over the plane z = 0, with 50 pixels to the unit.
    script = write_script(
        tmp_path,
        f"""
        glClear(GL_COLOR_BUFFER_BIT)
        glMultMatrixf(shadow_matrix([0, 0, {sign}, 0], {light}).T)
        glTranslatef(-0.2, 0, 1)
        glRectf(-0.05, -0.05, 0.05, 0.05)
        """,
        "from common.shadows import shadow_matrix",
    )
    columns = np.flatnonzero(shoot(script, size=(100, 100)).pixels[50, :, 0])
    assert columns.mean() + 0.5 == pytest.approx(x, abs=1)


@pytest.mark.parametrize(("light", "cause"), [([3, 2, 1, 1], "lies in"), ([1, 0, 0, 0], "along")])
def test_a_light_in_the_plane_is_refused(light, cause):
    with pytest.raises(ShadelabError, match=cause):
        shadow_matrix([0, 1, 0, -2], light)
