"""Point and distant lights: w says whether a light's position is a place or a direction.

    w = 1:  l = (light − p)/|light − p|, different at every point p
    w = 0:  l = light/|light|, the same everywhere

Try: double x, y and z, first with w = 0 and then with w = 1. Why does only one picture change?
"""

import numpy as np
from OpenGL.GL import *

from common import Camera, Step, arrow, clock, draw, label, mark_light, run, shapes, views
from common.gl.state import modelview
from common.vectors import normalize, vector

light_position = [-1.0, 1.0, -1.0, 0.0]  # w = 1: a point; w = 0: a direction
light_ambient = [0.2, 0.2, 0.2, 1.0]  # L_a
light_diffuse = [1.0, 1.0, 1.0, 1.0]  # L_d
light_specular = [1.0, 1.0, 1.0, 1.0]  # L_s

placed = "after camera"  # before camera | after camera | with object | compare
turning = "nothing"  # nothing | object | camera

CLAY, BLUE, GREY = [0.8, 0.6, 0.4, 1.0], [0.1, 0.5, 0.8, 1.0], [0.6, 0.6, 0.6, 1.0]
RADIUS = 0.55
CENTERS = [2.6 * np.array([np.sin(a), 0, np.cos(a)]) for a in np.radians(range(45, 405, 60))]

camera = Camera(eye=(-8.0, 10.5, 8.0), target=(0.0, -0.85, 0.0), fov=23, aspect=1.45)


def draw_scene(order: str) -> None:
    """OpenGL multiplies a light's position by the modelview matrix at the moment it is set."""
    angle = 0.0 if turning == "nothing" else 120 + 30 * clock()

    glLoadIdentity()
    if order == "before camera":
        glLightfv(GL_LIGHT0, GL_POSITION, light_position)  # eye space: it goes with the viewer

    camera.apply()
    if turning == "camera":
        glRotatef(angle, 0, 1, 0)  # part of the viewing transform
    if order == "after camera":
        glLightfv(GL_LIGHT0, GL_POSITION, light_position)  # world space: it stays in the room

    glPushMatrix()
    if turning == "object":
        glRotatef(angle, 0, 1, 0)
    if order == "with object":
        glLightfv(GL_LIGHT0, GL_POSITION, light_position)  # object space: it goes with the ring
    draw_ring()
    draw_light_vectors()
    glPopMatrix()

    draw_floor()
    mark_light(GL_LIGHT0, text="light" if placed == "before camera" else "")


def draw_ring() -> None:
    glMaterialfv(GL_FRONT, GL_SPECULAR, [0.2, 0.2, 0.2, 1.0])
    glMaterialf(GL_FRONT, GL_SHININESS, 40)
    for i, center in enumerate(CENTERS):
        glMaterialfv(GL_FRONT, GL_AMBIENT_AND_DIFFUSE, BLUE if i == 0 else CLAY)
        glPushMatrix()
        glTranslatef(*center)
        draw(shapes.sphere(RADIUS, slices=48))
        glPopMatrix()


def draw_floor() -> None:
    glMaterialfv(GL_FRONT, GL_SPECULAR, [0.0, 0.0, 0.0, 1.0])
    glMaterialfv(GL_FRONT, GL_AMBIENT_AND_DIFFUSE, GREY)
    glPushMatrix()
    glTranslatef(0, -RADIUS, 0)
    glRotatef(45, 0, 1, 0)  # square to the first view
    draw(shapes.plane(6.4, divisions=40))
    glPopMatrix()


def draw_light_vectors() -> None:
    """Draw l where each sphere faces the light."""
    # OpenGL keeps the position in eye space: bring it back to the ring's own.
    *light, w = np.linalg.inv(modelview()) @ glGetLightfv(GL_LIGHT0, GL_POSITION)
    for center in CENTERS:
        l = normalize(light if w == 0 else np.array(light) / w - center)
        arrow(center + RADIUS * l, 0.6 * l, color=(1.0, 0.85, 0.3))


def display() -> None:
    glClearColor(0.16, 0.18, 0.22, 1.0)
    glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT)
    glEnable(GL_DEPTH_TEST)

    glEnable(GL_LIGHTING)
    glEnable(GL_LIGHT0)
    glLightModelfv(GL_LIGHT_MODEL_AMBIENT, [0.0, 0.0, 0.0, 1.0])
    glLightfv(GL_LIGHT0, GL_AMBIENT, light_ambient)
    glLightfv(GL_LIGHT0, GL_DIFFUSE, light_diffuse)
    glLightfv(GL_LIGHT0, GL_SPECULAR, light_specular)

    if placed == "compare":
        orders = ["before camera", "after camera", "with object"]
        for i in views(*orders, columns=2):
            draw_scene(orders[i])
    else:
        draw_scene(placed)
        w = vector("light_position", light_position, 4)[3]
        label(f"w = {w:g}: a {'distant' if w == 0 else 'point'} light, set {placed}")


steps = [
    Step(
        "Example A's light has w = 0, so it is a direction, like the sun's. "
        "The arrows l are parallel, and the flat floor is evenly lit."
    ),
    Step(
        "With w = 1 the same numbers are a place. Each point has its own l, so every sphere "
        "is lit on a different side, and the floor is brightest under the light.",
        ask="Only w changes, from 0 to 1. Will the floor still be evenly lit?",
        light_position=[-1.0, 1.0, -1.0, 1.0],
    ),
    Step(
        "Three times as far away, the point light's arrows begin to line up.",
        light_position=[-3.0, 3.0, -3.0, 1.0],
    ),
    Step(
        "Far enough away, a point light is a distant light: this is the first picture again. "
        "It is no dimmer, because attenuation is off by default.",
        ask="The light goes out to a hundred times its first distance. Does the scene go dark?",
        light_position=[-100.0, 100.0, -100.0, 1.0],
    ),
    Step(
        "One position, set at three places in the code. The ring turns, and only the light "
        "that was set after the ring's glRotatef turns with it.",
        placed="compare",
        turning="object",
        light_position=[-1.0, 0.6, 0.0, 0.0],
    ),
    Step(
        "The light that was set before the camera goes with the viewer, so it stays on the "
        "left. The other two stay in the room as we walk round it.",
        ask="Now the ring stops and the camera circles. Which lights keep their place on screen?",
        placed="compare",
        turning="camera",
        light_position=[-1.0, 0.6, 0.0, 0.0],
    ),
    Step(
        "Set before the camera, (0, 0, 0, 1) is the eye itself: a headlight. "
        "Orbit as you like, and you never see a sphere's dark side.",
        placed="before camera",
        light_position=[0.0, 0.0, 0.0, 1.0],
    ),
]

if __name__ == "__main__":
    run(display)
