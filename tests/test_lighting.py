import math

import numpy as np
import pytest
from OpenGL.GL import *

from common.gl.canvas import Canvas
from common.lighting import Light, shade
from common.materials import Material
from tests.support import drawing

UP = (0, 0, 1)


def test_the_lectures_form_term_by_term():
    # The light is 2 away and 60° from the normal; the viewer is 30° from r, and h is 15° from n.
    light = Light((3**0.5, 0, 1, 1), (0.2,) * 3, (1, 0.5, 0), (1, 1, 1), attenuation=(1, 0.5, 0.5))
    material = Material((0.5,) * 3, (0.8,) * 3, (0.6,) * 3, 4, (0.1, 0, 0))
    results = {
        model: shade(
            (0, 0, 0), UP, material, [light], ambient=(0.1,) * 3, eye=(-1, 0, 3**0.5), model=model
        )
        for model in ("phong", "halfway", "opengl")
    }
    assert results["phong"].diffuse == pytest.approx([0.1, 0.05, 0])
    assert results["phong"].specular == pytest.approx([0.6 * 0.75**2 / 4] * 3)
    assert results["halfway"].specular[0] == pytest.approx(0.6 * math.cos(math.pi / 12) ** 4 / 4)
    assert results["phong"].ambient == pytest.approx([0.05 + 0.1] * 3)
    assert results["opengl"].ambient == pytest.approx([0.05 + 0.1 / 4] * 3)
    assert results["phong"].total[0] == pytest.approx(0.1 + 0.15 + 0.1 + 0.084375)


def test_an_even_exponent_does_not_light_the_wrong_side():
    shiny = Material(specular=(1, 1, 1), shininess=2)
    grazing = shade((0, 0, 0), UP, shiny, [Light((5, 0, 1, 0))], eye=(5, 0, 1), model="phong")
    below = shade((0, 0, 0), UP, shiny, [Light((5, 0, -1, 0))], eye=(-5, 0, 1), model="phong")
    assert not grazing.specular.any()
    assert not below.specular.any()


def random_light(rng):
    position = np.append(rng.uniform(-3, 3, 3), rng.choice([0, 1, 1, 2]))
    spot = position[3] and rng.random() < 0.5
    return Light(
        position,
        *(np.append(rng.uniform(0, top, 3), 1) for top in (0.2, 0.6, 0.6)),
        attenuation=(rng.uniform(0.5, 1.5), rng.uniform(0, 0.3), rng.uniform(0, 0.1)),
        spot_direction=rng.normal(size=3) - position[:3],
        spot_cutoff=rng.uniform(10, 90) if spot else 180,
        spot_exponent=rng.uniform(0, 10),
    )


def test_the_equation_is_what_the_driver_draws():
    rng, canvas, unsaturated = np.random.default_rng(2), Canvas(), 0
    for _ in range(600):
        lights = [random_light(rng) for _ in range(rng.integers(1, 5))]
        ambient, k_a, k_d, k_s, emission = (
            np.append(rng.uniform(0, top, 3), 1) for top in (0.3, 1, 1, 1, 0.2)
        )
        material = Material(k_a, k_d, k_s, rng.uniform(0, 128) * rng.random(), emission)
        p, n = rng.uniform(-0.5, 0.5, 3), rng.normal(size=3) + UP
        n, scale = n / np.linalg.norm(n), rng.uniform(0.5, 1.5, 3)
        local, unit = rng.random(2) < 0.5
        with drawing(canvas, (2, 2)):
            glMatrixMode(GL_PROJECTION)
            glOrtho(-9, 9, -9, 9, -9, 9)
            glMatrixMode(GL_MODELVIEW)
            glEnable(GL_LIGHTING)
            glLightModelfv(GL_LIGHT_MODEL_AMBIENT, ambient)
            glLightModeli(GL_LIGHT_MODEL_LOCAL_VIEWER, int(local))
            for name, light in enumerate(lights, GL_LIGHT0):
                glEnable(name)
                for parameter, value in {
                    GL_POSITION: light.position,
                    GL_AMBIENT: light.ambient,
                    GL_DIFFUSE: light.diffuse,
                    GL_SPECULAR: light.specular,
                    GL_SPOT_DIRECTION: light.spot_direction,
                    GL_SPOT_CUTOFF: [light.spot_cutoff],
                    GL_SPOT_EXPONENT: [light.spot_exponent],
                    **{GL_CONSTANT_ATTENUATION + i: [light.attenuation[i]] for i in range(3)},
                }.items():
                    glLightfv(name, parameter, value)
            colors = {GL_AMBIENT: k_a, GL_DIFFUSE: k_d, GL_SPECULAR: k_s, GL_EMISSION: emission}
            for parameter, value in colors.items():
                glMaterialfv(GL_FRONT, parameter, value)
            glMaterialf(GL_FRONT, GL_SHININESS, material.shininess)
            (glEnable if unit else glDisable)(GL_NORMALIZE)
            glTranslatef(0, 0, -2)
            glScalef(*scale)
            glPointSize(8)
            glBegin(GL_POINTS)
            glNormal3fv(n)
            glVertex3fv(p)
            glEnd()
        n = n / scale / (np.linalg.norm(n / scale) if unit else 1)
        eye = (0, 0, 0) if local else None
        ours = shade(p * scale - [0, 0, 2], n, material, lights, ambient=ambient, eye=eye).color
        assert np.abs(255 * ours - canvas.read()[..., :3][0, 0]).max() <= 1
        unsaturated += ours.max() < 1
    canvas.close()
    assert unsaturated >= 500


@pytest.mark.parametrize("k_s", [[0, 0, 0.5, 0, 1, 0], [1, 0, 0, 0, 0, 0], [0] * 6])
def test_each_point_may_have_a_highlight_of_its_own_or_none(k_s):
    angle, alpha = np.radians([5, 10, 15, 20, 25, 30]), np.arange(1.0, 7.0)
    n = np.column_stack([np.sin(angle), 0 * angle, np.cos(angle)])
    material = Material(specular=np.array(k_s, float)[:, None], shininess=alpha)
    lit = shade(0 * n, n, material, [Light()], eye=np.tile([0, 0, 3.0], (6, 1)))
    assert lit.specular[:, 1] == pytest.approx(k_s * np.cos(angle) ** alpha)
    assert lit.lights[0].alignment == pytest.approx(np.cos(angle))
