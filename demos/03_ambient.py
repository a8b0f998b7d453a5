"""Ambient reflection: light from everywhere, the same at every point.

    I = k_a (A + L_a)        for red, green and blue in turn
    A is the global ambient, and L_a the light's own

Try: make the torus pure green without changing its material. Can you make it white?
"""

import numpy as np
from OpenGL.GL import *

from common import Camera, Step, clear, draw, label, mark_light, run, shapes, views
from common.figures import charts
from common.figures.notes import written
from common.vectors import vector

mat_ambient = [0.8, 0.6, 0.4, 1.0]  # k_a
light_ambient = [0.6, 0.6, 0.6, 1.0]  # L_a: this light's
lmodel_ambient = [0.2, 0.2, 0.2, 1.0]  # A: global
light_on = True
light_position = [1.0, 2.0, -1.0, 0.0]
beside = "channels"  # channels | swapped

BLACK = [0.0, 0.0, 0.0, 1.0]
CHANNELS = {"red": (1.0, 0.3, 0.3), "green": (0.3, 0.85, 0.35), "blue": (0.3, 0.5, 1.0)}

camera = Camera(eye=(0, 3.6, 3.2), fov=28)

k_a = vector("mat_ambient", mat_ambient, 4)
A = vector("lmodel_ambient", lmodel_ambient, 4)
L_a = vector("light_ambient", light_ambient if light_on else BLACK, 4)


def draw_torus(k: list[float], L: list[float]) -> None:
    camera.apply()
    glLightfv(GL_LIGHT0, GL_POSITION, light_position)
    glLightfv(GL_LIGHT0, GL_AMBIENT, L)  # counts only while GL_LIGHT0 is enabled
    glMaterialfv(GL_FRONT, GL_AMBIENT, k)
    draw(shapes.torus())
    label(f"k_a = {written(k[:3])}\nL_a = {written(L[:3])}")
    if light_on:
        mark_light(GL_LIGHT0, "GL_LIGHT0")
    else:
        label("GL_LIGHT0 is off", at="top")


def display() -> None:
    clear()
    glEnable(GL_LIGHTING)
    if light_on:
        glEnable(GL_LIGHT0)
    glLightModelfv(GL_LIGHT_MODEL_AMBIENT, lmodel_ambient)  # belongs to no light
    glLightfv(GL_LIGHT0, GL_DIFFUSE, BLACK)  # the ambient term alone

    for side in views("ambient light only", beside, columns=2):
        if side == 0:
            draw_torus(mat_ambient, light_ambient)
        elif beside == "swapped":
            draw_torus(light_ambient, mat_ambient)
        else:
            working = "{:.2g} × ({:.2g} + {:.2g})".format
            arrives = np.add(A, L_a)
            charts.bars(CHANNELS, k_a * arrives, arrives, map(working, k_a, A, L_a))


steps = [
    Step(
        "k_a is the share of the ambient light that a surface reflects, in each channel. "
        "The dim bar is the light that arrives, and the bright bar what is reflected."
    ),
    Step(
        "Nothing. The ambient term has no l, n or v in it, so no direction matters.",
        ask="Move the light to the other side of the torus. What changes?",
        light_position=[-1.0, 2.0, -1.0, 0.0],
    ),
    Step(
        "No. L_a goes out with its light, but the global ambient A belongs to no light. "
        "OpenGL's default for A is 0.2.",
        ask="Switch off the only light. Does the torus go black?",
        light_on=False,
    ),
    Step(
        "Each channel is worked out alone. This light has no red, so there is no red to reflect.",
        light_ambient=[0.0, 0.9, 0.9, 1.0],
        lmodel_ambient=[0.0, 0.0, 0.0, 1.0],
    ),
    Step(
        "No. With A at 0, red in white light (left) and white in red light (right) give the same "
        "product k_a L_a, and only the product reaches the eye.",
        ask="Can you tell a red object in white light from a white object in red light?",
        beside="swapped",
        mat_ambient=[1.0, 0.0, 0.0, 1.0],
        light_ambient=[1.0, 1.0, 1.0, 1.0],
        lmodel_ambient=[0.0, 0.0, 0.0, 1.0],
    ),
]

if __name__ == "__main__":
    run(display)
