"""Soft shadows: a light with an area is many point lights, each with a hard shadow.

    I = ambient + direct × (lights in view)/N
    penumbra = light size × (edge to floor)/(light to edge)

Try: shrink light_size to 0. Then lower the light: which way does the penumbra go?
"""

import numpy as np
from OpenGL.GL import *

from common import Camera, Step, draw, label, lines, mark_light, run, shapes, view_size, views
from common.errors import UnsupportedError, count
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

camera = Camera(eye=(0.0, 6.2, 9.0), target=(0.0, 1.1, 0.0), fov=26, aspect=0.9)

FLOOR = (0.0, 1.0, 0.0, 0.0)  # the plane y = 0
CLAY, BLUE, RED = [0.8, 0.6, 0.4, 1.0], [0.1, 0.5, 0.8, 1.0], [0.85, 0.3, 0.25, 1.0]
EDGE = 0.7  # the card reaches from x = −EDGE to EDGE
CASTERS = {  # each mesh, with its position and its colour
    "still life": [
        (shapes.sphere(0.45, 28), (-1.1, 0.75, 0.1), CLAY),
        (shapes.cone(0.42, 1.6, 24, 1), (0.55, 0.8, -1.2), RED),
        (shapes.torus(0.45, 0.13, 28, 8), (0.1, 0.95, 1.1), BLUE),
    ],
    "card": [(shapes.plane(2 * EDGE), (0.0, card_height, 0.0), BLUE)],
}


def point_lights(n: int) -> Array:
    """n positions over the square: evenly spaced in x, and spread in z by the golden ratio."""
    i = np.arange(count("light_samples", n, 1, 255))
    x, z = (i + 0.5) / n - 0.5, (0.5 + 0.618034 * i) % 1 - 0.5
    offsets = light_size * np.column_stack([x, 0 * i, z, 0 * i])
    return np.asarray(vector("light_position", light_position, 4) + offsets)


def draw_casters() -> None:
    for mesh, position, color in CASTERS[subject]:
        glMaterialfv(GL_FRONT, GL_AMBIENT_AND_DIFFUSE, color)
        glPushMatrix()
        glTranslatef(*position)
        draw(mesh)
        glPopMatrix()


def draw_floor() -> None:
    glMaterialfv(GL_FRONT, GL_AMBIENT_AND_DIFFUSE, floor_color)
    draw(shapes.plane(8.0, 12))


def count_hidden_lights(lights: Array) -> None:
    """Paint the floor with the share of the lights that it cannot see: black is none, white all."""
    if glGetIntegerv(GL_STENCIL_BITS) < 8:
        raise UnsupportedError("this needs an 8-bit stencil buffer, which your driver lacks")
    glDisable(GL_LIGHTING)
    glClearStencil(255)  # off the floor, the test below never passes
    glClear(GL_STENCIL_BUFFER_BIT)
    glEnable(GL_STENCIL_TEST)
    glStencilOp(GL_KEEP, GL_KEEP, GL_REPLACE)
    glStencilFunc(GL_ALWAYS, 0, 255)
    glColor3ub(0, 0, 0)
    draw_floor()

    # A pixel holds whole numbers, so 255/N would be rounded N times. These add up to 255 exactly.
    shares = np.diff(np.linspace(0, 255, len(lights) + 1).round()).astype(int)
    glDisable(GL_DEPTH_TEST)
    glEnable(GL_CULL_FACE)  # half of a closed surface casts the whole of its shadow
    glEnable(GL_BLEND)
    glBlendFunc(GL_ONE, GL_ONE)
    for i, (light, share) in enumerate(zip(lights, shares, strict=True), start=1):
        glStencilFunc(GL_GREATER, i, 255)  # once for each light, however many faces are in the way
        glColor3ub(share, share, share)
        glPushMatrix()
        glMultMatrixd(shadow_matrix(FLOOR, light).T)
        draw_casters()
        glPopMatrix()
    glDisable(GL_STENCIL_TEST)
    glDisable(GL_CULL_FACE)
    glEnable(GL_DEPTH_TEST)


def light_the_floor() -> None:
    glEnable(GL_LIGHTING)
    glDepthFunc(GL_LEQUAL)
    glBlendFunc(GL_ONE_MINUS_DST_COLOR, GL_ZERO)  # the direct light × the share in view
    glLightModelfv(GL_LIGHT_MODEL_AMBIENT, [0.0, 0.0, 0.0, 1.0])
    draw_floor()

    glBlendFunc(GL_ONE, GL_ONE)  # + the ambient light
    glLightModelfv(GL_LIGHT_MODEL_AMBIENT, lmodel_ambient)
    glLightfv(GL_LIGHT0, GL_DIFFUSE, [0.0, 0.0, 0.0, 1.0])
    draw_floor()
    glLightfv(GL_LIGHT0, GL_DIFFUSE, light_diffuse)
    glDisable(GL_BLEND)


def draw_lamp(lights: Array) -> None:
    """The square, with a dot for each point light."""
    if len(lights) == 1 or light_position[3] == 0:
        mark_light(GL_LIGHT0)
        return
    glDisable(GL_LIGHTING)
    glColor3f(1.0, 0.95, 0.7)
    glDepthMask(GL_FALSE)  # the dots lie in the same plane
    glBegin(GL_QUADS)
    for x, z in ((-0.5, -0.5), (-0.5, 0.5), (0.5, 0.5), (0.5, -0.5)):
        glVertex4dv(np.add(light_position, [x * light_size, 0, z * light_size, 0]))
    glEnd()
    glDepthMask(GL_TRUE)
    glColor3f(0.85, 0.4, 0.0)
    glPointSize(1 + view_size()[1] // 170)
    glBegin(GL_POINTS)
    for light in lights:
        glVertex4dv(light)
    glEnd()


def draw_similar_triangles() -> None:
    """Rays from the two ends of the lamp cross at the card's edge, and bound the penumbra."""
    x, y, z, w = light_position
    if w != 1 or y <= card_height:
        return
    edge, ratio = np.array([EDGE, card_height, 0.0]), card_height / (y - card_height)
    ends = np.array([[x + light_size / 2, y, z], [x - light_size / 2, y, z]])
    inner, outer = edge + ratio * (edge - ends) + [0, 0.01, 0]
    lines([ends[0], inner, outer, ends[1]], (1.0, 0.65, 0.1), width=3, strip=True)
    label("umbra", (-ratio * x, 0, 0.25 - ratio * z))
    label("penumbra", np.add(outer, [0.7, 0, 0]))
    width = f"{light_size:g} × {card_height:g}/{y - card_height:g} = {light_size * ratio:.2f}"
    label(f"penumbra = {width}", "bottom right")


def display() -> None:
    glClearColor(0.16, 0.18, 0.22, 1.0)
    glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT)
    glEnable(GL_DEPTH_TEST)
    counts = [1, light_samples] if compare else [light_samples]
    for i in views(*("one point light" if n == 1 else f"{n} point lights" for n in counts)):
        camera.apply()
        glEnable(GL_LIGHT0)
        glLightfv(GL_LIGHT0, GL_POSITION, light_position)  # one l will do for the whole square
        glLightfv(GL_LIGHT0, GL_DIFFUSE, light_diffuse)
        lights = point_lights(counts[i])
        count_hidden_lights(lights)
        light_the_floor()
        draw_casters()
        draw_lamp(lights)
        if subject == "card" and len(lights) > 1:
            draw_similar_triangles()


steps = [
    Step(
        "A point light is either seen or hidden, so its shadow has a hard edge. A real lamp has an "
        "area, and can be partly hidden."
    ),
    Step(
        "Four hard shadows, each taking away a quarter of the direct light. The lit floor is just "
        "as bright as before.",
        ask="What will we see if the lamp is made of only four point lights?",
        light_samples=4,
    ),
    Step(
        "The umbra sees none of the lamp, and the penumbra sees a part. The two triangles that "
        "meet at the card's edge are similar.",
        subject="card",
        compare=False,
        light_position=[0.0, 3.2, 0.0, 1.0],
    ),
    Step(
        "The penumbra narrows. A shadow is sharp near the thing that casts it, and softer further "
        "away.",
        ask="What happens to the penumbra if we lower the card?",
        subject="card",
        compare=False,
        light_position=[0.0, 3.2, 0.0, 1.0],
        card_height=0.9,
    ),
    Step(
        "A large lamp shines round thin things: the ring has no umbra left. Wider penumbras need "
        "more point lights to look smooth.",
        compare=False,
        light_size=1.4,
        light_samples=40,
    ),
]

if __name__ == "__main__":
    run(display)
