"""Ambient reflection: light from everywhere, the same at every point.

    I = k_a (A + L_a)        for red, green and blue in turn

Try: make the torus pure green without changing its material. Can you make it white?
"""

from OpenGL.GL import *

from common import Camera, Step, draw, label, mark_light, run, shapes, views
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

# The same numbers as arrays, for the bars and the labels.
k_a = vector("mat_ambient", mat_ambient, 4)
A = vector("lmodel_ambient", lmodel_ambient, 4)
L_a = vector("light_ambient", light_ambient if light_on else BLACK, 4)


def draw_torus(material: list[float], light: list[float]) -> None:
    camera.apply()
    glEnable(GL_LIGHTING)
    glLightModelfv(GL_LIGHT_MODEL_AMBIENT, lmodel_ambient)  # belongs to no light
    glLightfv(GL_LIGHT0, GL_POSITION, light_position)
    glLightfv(GL_LIGHT0, GL_AMBIENT, light)  # counts only while GL_LIGHT0 is enabled
    glLightfv(GL_LIGHT0, GL_DIFFUSE, BLACK)  # the ambient term alone
    glMaterialfv(GL_FRONT, GL_AMBIENT, material)
    draw(shapes.torus())

    label("k_a = ({:g}, {:g}, {:g})\nL_a = ({:g}, {:g}, {:g})".format(*material[:3], *light[:3]))
    if light_on:
        mark_light(GL_LIGHT0)
    else:
        label("GL_LIGHT0 is off", at="top")


def draw_channels() -> None:
    """For each channel, a dim bar for the light that arrives and a bright one for what leaves."""
    glDisable(GL_LIGHTING)
    glDisable(GL_DEPTH_TEST)
    glLoadIdentity()
    glMatrixMode(GL_PROJECTION)
    glLoadIdentity()
    glOrtho(-0.05, 1.1, 3.2, -0.3, -1, 1)  # a bar is 1 long, and each channel has a row
    glMatrixMode(GL_MODELVIEW)
    for i, (name, color) in enumerate(CHANNELS.items()):
        arrives = A[i] + L_a[i]
        leaves = k_a[i] * arrives
        for length, brightness in ((1.0, 0.0), (arrives, 0.4), (leaves, 1.0)):
            glColor3fv([brightness * c for c in color])
            glRectf(0, i + 0.35, min(length, 1.0), i + 0.7)
        product = f"{k_a[i]:.2g} × ({A[i]:.2g} + {L_a[i]:.2g}) = {leaves:.2f}"
        label(f"{name}: {product}", at=(0.5, i + 0.17, 0))


def display() -> None:
    glClearColor(0.16, 0.18, 0.22, 1.0)
    glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT)
    glEnable(GL_DEPTH_TEST)
    if light_on:
        glEnable(GL_LIGHT0)

    title = "dim: arrives; bright: reflected" if beside == "channels" else "k_a and L_a swapped"
    for side in views("ambient light only", title, columns=2):
        if side == 0:
            draw_torus(mat_ambient, light_ambient)
        elif beside == "swapped":
            draw_torus(light_ambient, mat_ambient)
        else:
            draw_channels()


steps = [
    Step("k_a is the share of the ambient light that a surface reflects, in each channel."),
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
        "No. Red in white light (left) and white in red light (right) give the same product, "
        "and only the product reaches the eye.",
        ask="Can you tell a red object in white light from a white object in red light?",
        beside="swapped",
        mat_ambient=[1.0, 0.0, 0.0, 1.0],
        light_ambient=[1.0, 1.0, 1.0, 1.0],
        lmodel_ambient=[0.0, 0.0, 0.0, 1.0],
    ),
]

if __name__ == "__main__":
    run(display)
