"""Diffuse reflection: a matte surface is brightest where it faces the light.

    I = k_d L_d max(l·n, 0)

Try: move the light behind the sphere. Then orbit: why does the shading stay put?
"""

from math import cos, radians

from OpenGL.GL import *

from common import Camera, Step, arrow, draw, label, mark_light, run, shapes
from common.vectors import normalize

light_position = [2.0, 2.0, 3.0, 1.0]  # w = 1: a point; w = 0: a direction
light_diffuse = [1.0, 1.0, 1.0, 1.0]  # L_d
mat_diffuse = [0.8, 0.6, 0.4, 1.0]  # k_d

subject = "sphere"  # sphere | cards
turns = [0, 60, 100]  # degrees that each card is turned about y (-180 to 180)
eye = [0.0, 0.0, 4.0]

camera = Camera(eye=eye, aspect=1.0 if subject == "sphere" else 1.7)


def display() -> None:
    glClearColor(0.16, 0.18, 0.22, 1.0)
    glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT)
    glEnable(GL_DEPTH_TEST)
    camera.apply()

    glEnable(GL_LIGHTING)
    glEnable(GL_LIGHT0)
    glLightModelfv(GL_LIGHT_MODEL_AMBIENT, [0.0, 0.0, 0.0, 1.0])  # the diffuse term alone
    glLightfv(GL_LIGHT0, GL_POSITION, light_position)  # after the camera: fixed in the world
    glLightfv(GL_LIGHT0, GL_DIFFUSE, light_diffuse)

    glMaterialfv(GL_FRONT, GL_DIFFUSE, mat_diffuse)
    draw(shapes.sphere())
    n = normalize([-0.3, 0.5, 0.8])
    arrow(n, 0.6 * n, "n")
    arrow(n, 0.6 * normalize(light_position[:3] - n), "l")
    label(f"k_d L_d cos^2 = {cos(radians(turns[1])):.2f} light_position")
    mark_light(GL_LIGHT0)


steps = [
    Step("Brightness falls with the cosine of the angle between l and n."),
    Step(
        "Light and material multiply, channel by channel.",
        ask="What colour is a red sphere under green light?",
        mat_diffuse=[1.0, 0.0, 0.0, 1.0],
        light_diffuse=[0.0, 1.0, 0.0, 1.0],
    ),
]

if __name__ == "__main__":
    run(display)
