"""The Phong model: ambient, diffuse and specular reflection, added up.

    I = k_a (A + L_a) + k_d L_d max(l·n, 0) + k_s L_s max(r·v, 0)^α
    OpenGL draws it with n·h in place of r·v: see demo 7

Try: turn mat_specular up, then orbit. Which of the three terms depend on where you stand?
"""

import numpy as np
from OpenGL.GL import *

from common import Camera, Step, arrow, draw, label, mark_light, run, shapes, views
from common.normals import reflect, sphere_normal
from common.vectors import dot, normalize, perpendiculars, vector

mat_ambient = [0.8, 0.6, 0.4, 1.0]  # k_a
mat_diffuse = [0.8, 0.6, 0.4, 1.0]  # k_d
mat_specular = [0.0, 0.0, 0.0, 1.0]  # k_s
mat_shininess = 20.0  # α
lmodel_ambient = [0.2, 0.2, 0.2, 1.0]  # A
light_ambient = [0.2, 0.2, 0.2, 1.0]  # L_a
light_diffuse = [1.0, 1.0, 1.0, 1.0]  # L_d
light_specular = [1.0, 1.0, 0.0, 1.0]  # L_s
light_position = [-2.0, 1.5, 0.8, 0.0]

show = "terms"  # terms | vectors
point = [-0.66, 0.49, 0.57]  # for the vectors

BLACK = [0.0, 0.0, 0.0, 1.0]

camera = Camera(eye=(0, 0, 8), fov=16, aspect=1.25)


def set_light() -> None:
    glEnable(GL_LIGHTING)
    glEnable(GL_LIGHT0)
    glLightModelfv(GL_LIGHT_MODEL_AMBIENT, lmodel_ambient)
    glLightModeli(GL_LIGHT_MODEL_LOCAL_VIEWER, GL_TRUE)  # v points at the eye: see demo 7
    glLightfv(GL_LIGHT0, GL_POSITION, light_position)
    glLightfv(GL_LIGHT0, GL_AMBIENT, light_ambient)
    glLightfv(GL_LIGHT0, GL_DIFFUSE, light_diffuse)
    glLightfv(GL_LIGHT0, GL_SPECULAR, light_specular)


def draw_sphere(k_a: list[float], k_d: list[float], k_s: list[float]) -> None:
    glMaterialfv(GL_FRONT, GL_AMBIENT, k_a)
    glMaterialfv(GL_FRONT, GL_DIFFUSE, k_d)
    glMaterialfv(GL_FRONT, GL_SPECULAR, k_s)
    glMaterialf(GL_FRONT, GL_SHININESS, mat_shininess)  # glMaterialf takes a number, not an array
    draw(shapes.sphere())


def show_terms() -> None:
    titles = "ambient", "+ diffuse", f"+ specular, α = {mat_shininess:g}", "= result"
    materials = [  # a black coefficient switches its term off
        (mat_ambient, BLACK, BLACK),
        (BLACK, mat_diffuse, BLACK),
        (BLACK, BLACK, mat_specular),
        (mat_ambient, mat_diffuse, mat_specular),
    ]
    for i in views(*titles, columns=2):
        camera.apply()
        set_light()
        draw_sphere(*materials[i])
        if i == 1:
            mark_light(GL_LIGHT0)


def show_vectors() -> None:
    p = n = sphere_normal(vector("point", point))  # on a unit sphere, a point is its own normal
    light = vector("light_position", light_position, 4)
    l = normalize(light[:3] - light[3] * p)
    v = normalize(camera.eye - p)
    r = reflect(l, n)

    for side in views("what the viewer sees", "side view, without the highlight", columns=2):
        if side == 0:
            camera.apply()
            set_light()
            draw_sphere(mat_ambient, mat_diffuse, mat_specular)
            pin = 0.4 * (n + camera.up)
            arrow(p + pin, -pin, color=(0.1, 0.5, 0.8))
            label("the point", at=p + 1.2 * pin)
            mark_light(GL_LIGHT0, text="")
        else:  # v points straight at the viewer, so it takes a second camera to see it
            across = np.cross(n, l - v)
            across = normalize(across) if across.any() else perpendiculars(n)[0]
            Camera(eye=p + 8 * across, target=0.9 * p, up=n, fov=18).apply()
            set_light()
            draw_sphere(mat_ambient, mat_diffuse, BLACK)
            for name, direction in {"l": l, "n": n, "v": v, "r": r}.items():
                arrow(p, direction, name)
            label(f"l·n = {dot(l, n):.2f}    r·v = {dot(r, v):.2f}")


def display() -> None:
    glClearColor(0.16, 0.18, 0.22, 1.0)
    glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT)
    glEnable(GL_DEPTH_TEST)
    if show == "terms":
        show_terms()
    else:
        show_vectors()


steps = [
    Step(
        "The lecture's light and material, one term at a time. "
        "The three add up to the result, and a channel that passes 1 is clamped."
    ),
    Step(
        "Nothing. The lecture's k_s is black, so the specular term is zero whatever α is.",
        ask="The lecture goes on to raise the shininess from 20 to 50. What changes?",
        mat_shininess=50.0,
    ),
    Step(
        "Yellow. The highlight is k_s L_s, and this light's L_s is (1, 1, 0).",
        ask="Go back to α = 20, and make k_s white. What colour is the specular term?",
        mat_specular=[1.0, 1.0, 1.0, 1.0],
    ),
    Step(
        "Now α matters: at 50 the highlight is tighter. "
        "Pass it to glMaterialf as a number, not as the array on the slide.",
        mat_specular=[1.0, 1.0, 1.0, 1.0],
        mat_shininess=50.0,
    ),
    Step(
        "Four unit vectors at a point: l to the light, the normal n, v to the viewer, "
        "and r, which is l mirrored about n.",
        show="vectors",
        mat_specular=[1.0, 1.0, 1.0, 1.0],
        mat_shininess=50.0,
    ),
    Step(
        "r and v. At the centre of the highlight r·v = 1: the light is mirrored straight at you.",
        ask="Slide the point into the highlight. Which two vectors will line up?",
        show="vectors",
        point=[-0.45, 0.33, 0.83],
        mat_specular=[1.0, 1.0, 1.0, 1.0],
        mat_shininess=50.0,
    ),
]

if __name__ == "__main__":
    run(display)
