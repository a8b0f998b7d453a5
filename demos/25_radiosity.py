"""Radiosity: every lit surface is a light too.

    B_i = E_i + ρ_i Σ F_ij B_j
    F_ij ≈ cos θ_i cos θ_j A_j/(πq²), or 0 if patch i cannot see j

F_ij is the share of i's view that j fills, weighted by cos θ_i. A_j is j's area, q its distance,
and each θ is between a patch's normal and the line that joins the two.

Try: raise bounces from 0, one at a time. Then darken floor_color and watch the ceiling.
"""

from collections.abc import Iterator
from math import pi

import numpy as np
from OpenGL.GL import *

from common import Camera, Step, clear, draw, refine, run, views
from common.errors import count
from common.figures import rooms
from common.software.form_factors import FormFactors, form_factors
from common.software.patches import Box, Face, face_mesh
from common.vectors import Array, vector

bounces = 12  # 1: direct light only (0 to 50)
left_color = [0.8, 0.14, 0.1]  # ρ
right_color = [0.1, 0.5, 0.8]
floor_color = [0.8, 0.8, 0.8]
other_color = [0.8, 0.8, 0.8]

light_position = [0.0, 0.99, 0.0, 1.0]
light_color = [1.0, 0.96, 0.85]
light_power = 6.5  # (0 to 20)
light_size = 0.5  # (0.1 to 1.2)
lmodel_ambient = [0.4, 0.4, 0.4, 1.0]  # OpenGL only

show = "all"  # all | indirect | patches
divisions = 16  # along a wall (2 to 24)

POINT = vector("light_position", light_position, 4)[:3]
REACH = 0.98 - light_size / 2  # the lamp follows the light, but stays in the room
FITTING = rooms.fitting(POINT, REACH, light_size)
LAMP = FITTING.faces["bottom"]
ROOM = Box(center=(0, 0, 0), size=(2, 2, 2), hollow=True)
TALL = Box(center=(-0.4, -0.45, -0.05), size=(0.5, 1.1, 0.5), turn=30)
SHORT = Box(center=(0.36, -0.75, 0.3), size=(0.5, 0.5, 0.5), turn=-30)
SOLIDS = TALL, SHORT, FITTING
camera = Camera(eye=(0, 0, 3.8), fov=41)


def reflectance(face: Face) -> Array:
    walls = {"left": left_color, "right": right_color, "bottom": floor_color}
    return rooms.color_of(face, ROOM, walls, other_color)


def emission(face: Face) -> Array:
    per_area = light_power / light_size**2 if face == LAMP else 0
    return vector("light_color", light_color) * per_area


def solve(factors: FormFactors) -> Iterator[tuple[float, tuple[Array, Array]]]:
    """B, the light that leaves each patch, and the part of it that has bounced more than once."""
    F, patches = factors.F, factors.patches
    E, rho = patches.each(emission), patches.each(reflectance)
    B = direct = E
    for bounce in range(count("bounces", bounces, 0, 50)):
        yield bounce / bounces, (B, B - direct)
        B = E + rho * (F @ B)  # gather, and reflect a share
        if bounce == 0:
            direct = B
    yield 1.0, (B, B - direct)


def draw_radiosity(factors: FormFactors) -> None:
    patches = factors.patches
    B, indirect = refine(solve, factors)
    glDisable(GL_LIGHTING)  # the light is in the vertex colours
    if show == "patches":
        draw(patches.tiles, colors=B.repeat(4, axis=0))
        return
    for face in patches.faces:
        colors = patches.smooth(indirect, face) + emission(face)
        if show == "all" and bounces > 0:  # direct light at each vertex, for finer shadows
            colors += reflectance(face) * factors.to_lamp[face] * emission(LAMP)
        draw(patches.mesh(face), colors)


def draw_local(factors: FormFactors) -> None:
    """A small flat lamp is a spotlight, whose light falls off as cos φ/(πq²)."""
    power = 0 if show == "indirect" else light_power
    glEnable(GL_LIGHTING)
    glEnable(GL_LIGHT0)
    glLightModelfv(GL_LIGHT_MODEL_AMBIENT, lmodel_ambient)
    glLightfv(GL_LIGHT0, GL_POSITION, light_position)
    glLightfv(GL_LIGHT0, GL_DIFFUSE, [*np.multiply(power, light_color), 1.0])
    glLightfv(GL_LIGHT0, GL_SPOT_DIRECTION, [0.0, -1.0, 0.0])
    glLightf(GL_LIGHT0, GL_SPOT_CUTOFF, 90)
    glLightf(GL_LIGHT0, GL_SPOT_EXPONENT, 1)
    glLightf(GL_LIGHT0, GL_CONSTANT_ATTENUATION, 0)
    glLightf(GL_LIGHT0, GL_QUADRATIC_ATTENUATION, pi)
    for face in factors.patches.faces:
        glMaterialfv(GL_FRONT, GL_AMBIENT_AND_DIFFUSE, [*reflectance(face), 1.0])
        glMaterialfv(GL_FRONT, GL_EMISSION, [*emission(face), 1.0])
        draw(face_mesh(face, step=0.1))


def display() -> None:
    clear()
    glEnable(GL_CULL_FACE)  # to see in through the near wall
    factors = refine(form_factors, ROOM, SOLIDS, LAMP, divisions)
    for view in views(*rooms.titles(bounces, show == "indirect")):
        camera.apply()
        if view == 0:
            draw_local(factors)
        else:
            draw_radiosity(factors)
        rooms.show_lamp(LAMP, light_color, POINT if view == 0 else None)


steps = [
    Step(  # see solve
        "The same room and lamp, twice. On the right, light bounces from surface to surface: "
        "shadows are soft, corners darken, and the walls' colours bleed."
    ),
    Step(  # see solve
        "It goes black: the ceiling cannot see the lamp, so that F is 0. Direct light "
        "bounces once, from a surface to the eye: OpenGL's diffuse term, plus shadows.",
        ask="Let the light bounce only once. What happens to the ceiling?",
        bounces=1,
        lmodel_ambient=[0.0, 0.0, 0.0, 1.0],
    ),
    Step(  # see solve
        "Red: in the second bounce every lit patch is a lamp, and that side faces the red wall. "
        "Each bounce adds less than the one before, because ρ is below 1.",
        ask="The tall block is white. With one more bounce, what colour is its left side?",
        bounces=2,
        lmodel_ambient=[0.0, 0.0, 0.0, 1.0],
    ),
    Step(  # see solve
        "Direct light is left out. On the right is the light that came by way of other surfaces. "
        "On the left is OpenGL's stand-in for it: one constant, the ambient term.",
        show="indirect",
    ),
    Step(  # see reflectance, solve
        "In OpenGL only the floor changes. With radiosity the blocks, the walls and even the "
        "ceiling do, because the floor is one of their lights.",
        ask="Paint the floor green. Which surfaces change colour in each picture?",
        floor_color=[0.15, 0.75, 0.15],
    ),
    Step(  # see draw_radiosity
        "Underneath, the room is cut into patches with one B each. The other steps blend "
        "them into vertex colours. Orbit: diffuse light needs no new solution.",
        show="patches",
    ),
    Step(  # see emission, solve
        "The same power from a bigger lamp: more points see only a part of it, "
        "so the shadows' edges spread. OpenGL's light is still a point.",
        light_size=1.2,
    ),
]

if __name__ == "__main__":
    run(display)
