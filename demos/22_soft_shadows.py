"""Soft shadows: a light with an area is many point lights, each with a hard shadow.

    I = ambient + direct × (lights in view)/N
    penumbra = light size × (edge to floor)/(light to edge)

Try: lower the light. Does the penumbra widen or narrow? Then shrink light_size to 0.
"""

import numpy as np
from OpenGL.GL import *

from common import Camera, Step, clear, draw, run, shapes, views
from common.errors import count
from common.figures import props, shadows
from common.shadows import shadow_matrix
from common.vectors import Array, vector

light_samples = 24  # N (1 to 255)
light_size = 0.8  # the square's side (0 to 4)
light_position = [-0.8, 3.2, 1.0, 1.0]  # its centre
light_diffuse = [1.0, 0.97, 0.9, 1.0]  # all N together
lmodel_ambient = [0.25, 0.27, 0.33, 1.0]
floor_color = [0.8, 0.8, 0.8, 1.0]

subject = "still life"  # still life | card
card_height = 1.4  # (0.1 to 3)
compare = True  # with one point light

FLOOR = (0.0, 1.0, 0.0, 0.0)  # the plane y = 0
CLAY, BLUE, RED = [0.8, 0.6, 0.4, 1.0], [0.1, 0.5, 0.8, 1.0], [0.85, 0.3, 0.25, 1.0]
EDGE = 0.7  # the card reaches from x = −EDGE to EDGE
floor: shadows.Scenery = [(shapes.plane(8.0, 12), floor_color)]
card: shadows.Scenery = [(props.posed(shapes.plane(2 * EDGE), (0, card_height, 0)), BLUE)]
CASTERS = {"still life": shadows.scenery("still life", CLAY, RED, BLUE), "card": card}
camera = Camera(eye=(0.0, 6.2, 9.0), target=(0.0, 1.1, 0.0), fov=26, aspect=0.9)
counts = [1, light_samples] if compare else [light_samples]
titles = ["one point light" if n == 1 else f"{n} point lights" for n in counts]


def paint(scenery: shadows.Scenery) -> None:
    for mesh, color in scenery:
        glMaterialfv(GL_FRONT, GL_AMBIENT_AND_DIFFUSE, color)
        draw(mesh)


def point_lights(n: int) -> Array:
    """n positions over the square: evenly spaced in x, and spread in z by the golden ratio."""
    i = np.arange(count("light_samples", n, 1, 255))
    x, z = (i + 0.5) / n - 0.5, (0.5 + 0.618034 * i) % 1 - 0.5
    offsets = light_size * np.column_stack([x, 0 * i, z, 0 * i])
    return np.asarray(vector("light_position", light_position, 4) + offsets)


def count_hidden_lights(lights: Array) -> None:
    """Paint the floor with the share of the lights that it cannot see: black is none, white all."""
    # Whole numbers near 255/N, which add up to 255 exactly.
    shares = np.diff(np.linspace(0, 255, len(lights) + 1).round()).astype(int)
    glDisable(GL_LIGHTING)
    glColor3ub(0, 0, 0)
    for i in shadows.layers(floor, len(lights)):  # each marks a pixel only once
        glEnable(GL_BLEND)
        glBlendFunc(GL_ONE, GL_ONE)  # the shadows add up
        glColor3ub(shares[i], shares[i], shares[i])
        glPushMatrix()
        glMultMatrixd(shadow_matrix(FLOOR, lights[i]).T)  # demo 21
        paint(CASTERS[subject])
        glPopMatrix()


def light_the_floor() -> None:
    glEnable(GL_LIGHTING)
    glEnable(GL_LIGHT0)
    glLightfv(GL_LIGHT0, GL_DIFFUSE, light_diffuse)
    glDepthFunc(GL_LEQUAL)
    glBlendFunc(GL_ONE_MINUS_DST_COLOR, GL_ZERO)  # direct × the share in view,
    glLightModelfv(GL_LIGHT_MODEL_AMBIENT, [0.0, 0.0, 0.0, 1.0])
    paint(floor)

    glBlendFunc(GL_ONE, GL_ONE)  # + the ambient light.
    glLightModelfv(GL_LIGHT_MODEL_AMBIENT, lmodel_ambient)
    glLightfv(GL_LIGHT0, GL_DIFFUSE, [0.0, 0.0, 0.0, 1.0])
    paint(floor)
    glLightfv(GL_LIGHT0, GL_DIFFUSE, light_diffuse)
    glDisable(GL_BLEND)


def display() -> None:
    clear()
    for i in views(*titles):
        camera.apply()
        glLightfv(GL_LIGHT0, GL_POSITION, light_position)  # one l will do for the whole square
        lights = point_lights(counts[i])
        count_hidden_lights(lights)
        light_the_floor()
        paint(CASTERS[subject])
        shadows.show_lamp(light_position, light_size, lights)
        if subject == "card" and len(lights) > 1 and light_position[1] > card_height:
            light_to_edge = light_position[1] - card_height
            penumbra = light_size * card_height / light_to_edge
            shadows.show_penumbra(light_position, light_size, EDGE, card_height, penumbra)


steps = [
    Step(  # see count_hidden_lights
        "A point light is either seen or hidden, so its shadow has a hard edge. A real lamp has an "
        "area, and can be partly hidden."
    ),
    Step(  # see count_hidden_lights, light_the_floor
        "Four hard shadows, each taking away a quarter of the direct light. The lit floor is just "
        "as bright as before.",
        ask="What will we see if the lamp is made of only four point lights?",
        light_samples=4,
    ),
    Step(  # see display
        "The umbra sees none of the lamp, and the penumbra sees a part. The two triangles that "
        "meet at the card's edge are similar.",
        subject="card",
        compare=False,
        light_position=[0.0, 3.2, 0.0, 1.0],
    ),
    Step(  # see display
        "The penumbra narrows. A shadow is sharp near the thing that casts it, and softer further "
        "away.",
        ask="What happens to the penumbra if we lower the card?",
        subject="card",
        compare=False,
        light_position=[0.0, 3.2, 0.0, 1.0],
        card_height=0.9,
    ),
    Step(  # see point_lights
        "A large lamp shines round thin things: the ring has no umbra left. Wider penumbras need "
        "more point lights to look smooth.",
        compare=False,
        light_size=1.4,
        light_samples=40,
    ),
]

if __name__ == "__main__":
    run(display)
