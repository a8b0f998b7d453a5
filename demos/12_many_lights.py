"""Many lights: their terms add up, and the sum may not fit on the screen.

    I = k_a A + Σ [k_d L_d max(l·n, 0) + k_s L_s max(n·h, 0)^α] / (a + bq + cq²), clamped to 1
    I_max = k_a A + Σ (k_d L_d + k_s L_s), in the brightest channel

Try: put all three lights in one place. What single light would give the same picture?
"""

import numpy as np
from numpy.typing import ArrayLike
from OpenGL.GL import *

from common import Camera, Step, clear, draw, label, mark_light, run, shapes, views
from common.figures import props
from common.figures.notes import written
from common.vectors import vector

light0_diffuse = [1.0, 0.0, 0.0, 1.0]
light1_diffuse = [0.0, 1.0, 0.0, 1.0]
light2_diffuse = [0.0, 0.0, 1.0, 1.0]
light0_position = [-0.8, 0.9, 1.0, 0.0]
light1_position = [1.2, 0.0, 1.0, 0.0]
light2_position = [-0.8, -0.9, 1.0, 0.0]
lmodel_ambient = [0.1, 0.1, 0.1, 1.0]  # A: counted once
mat_ambient_diffuse = [0.9, 0.9, 0.9, 1.0]  # k_a and k_d
shine = 0.0  # k_s, in every channel (0 to 1)
attenuation = [1.0, 0.0, 0.0]  # a, b and c (0 to 2)

show = "sum"  # sum | terms | scaled | per channel
subject = "sphere"  # sphere | teapot

LIGHTS = [GL_LIGHT0, GL_LIGHT1, GL_LIGHT2]  # every OpenGL has at least eight
POSITIONS = [light0_position, light1_position, light2_position]
COLORS = [light0_diffuse, light1_diffuse, light2_diffuse]
BLACK = [0.0, 0.0, 0.0, 1.0]
WHITE = [1.0, 1.0, 1.0, 1.0]
CLAY = [0.8, 0.6, 0.4, 1.0]
TITLES = {
    "terms": ["global ambient", "+ light 0", "+ light 1", "+ light 2", "= the sum"],
    "scaled": ["clamped at 1", "scaled by I_max"],
    "per channel": ["clamped at 1", "one I_max", "I_max per channel"],
}

mesh = shapes.sphere() if subject == "sphere" else shapes.teapot()
from_above = Camera((0, 5, 10), (0, -0.3, 0), fov=19, aspect=1.15)
camera = Camera((0, 0, 8), fov=19) if subject == "sphere" else from_above


def set_lights(on: list[int]) -> None:
    A = BLACK if len(on) == 1 else lmodel_ambient  # no part of one light's term
    glLightModelfv(GL_LIGHT_MODEL_AMBIENT, A)
    for light in on:
        i = LIGHTS.index(light)
        glEnable(light)
        glLightfv(light, GL_POSITION, POSITIONS[i])
        glLightfv(light, GL_DIFFUSE, COLORS[i])  # only GL_LIGHT0 starts white
        glLightfv(light, GL_SPECULAR, COLORS[i])
        if attenuation != [1, 0, 0]:  # OpenGL's default
            a, b, c = vector("attenuation", attenuation)
            glLightf(light, GL_CONSTANT_ATTENUATION, a)
            glLightf(light, GL_LINEAR_ATTENUATION, b)
            glLightf(light, GL_QUADRATIC_ATTENUATION, c)


def draw_scene(on: list[int], divisor: ArrayLike = 1) -> None:
    camera.apply()
    set_lights(on)
    if subject == "teapot":  # it stands on a matte floor
        glMaterialfv(GL_FRONT, GL_AMBIENT_AND_DIFFUSE, np.divide(CLAY, divisor))
        glMaterialfv(GL_FRONT, GL_SPECULAR, BLACK)
        draw(props.posed(shapes.plane(6, 40), (0, -0.75, 0)))
    if shine:
        glMaterialfv(GL_FRONT, GL_SPECULAR, np.divide([shine] * 4, divisor))
        glMaterialf(GL_FRONT, GL_SHININESS, 60)
    k = np.divide(mat_ambient_diffuse, divisor)  # divides the sum, before it is clamped
    glMaterialfv(GL_FRONT, GL_AMBIENT_AND_DIFFUSE, k)
    draw(mesh)
    for light in on:
        mark_light(light, text="")
        glDisable(light)


def display() -> None:
    clear()
    glEnable(GL_LIGHTING)
    if show == "sum":
        draw_scene(LIGHTS)
    if show == "terms":
        on = [[], [GL_LIGHT0], [GL_LIGHT1], [GL_LIGHT2], LIGHTS]
        for i in views(*TITLES["terms"]):
            draw_scene(on[i])
    if show in ("scaled", "per channel"):
        L = np.sum(COLORS, axis=0)
        most = mat_ambient_diffuse * (lmodel_ambient + L) + shine * L  # with every cosine at 1
        r, g, b, _ = np.maximum(most, 0.01)  # never 0, because we divide by it
        divisors = 1, max(r, g, b), [r, g, b, 1]
        notes = "min(I, 1)", f"I / {max(r, g, b):.2f}", f"I / {written([r, g, b])}"
        for i in views(*TITLES[show], columns=len(TITLES[show])):
            draw_scene(LIGHTS, divisors[i])
            label(notes[i])


steps = [
    Step(  # see set_lights
        "A white sphere under a red, a green and a blue light. "
        "Red and green add up to yellow; where all three meet equally, the sum has no colour."
    ),
    Step(  # see display
        "Each light's term is worked out alone, and then they are added. "
        "The global ambient belongs to no light, and is counted once.",
        show="terms",
    ),
    Step(  # see set_lights
        "The sum passes 1, and OpenGL clamps each channel. Red stops first, then green, "
        "so the clay turns yellow and loses its shape.",
        ask="A clay sphere gets three white lights, all at full strength. Will it look like clay?",
        light0_diffuse=WHITE,
        light1_diffuse=WHITE,
        light2_diffuse=WHITE,
        mat_ambient_diffuse=CLAY,
    ),
    Step(  # see draw_scene, display
        "Divide by I_max, the most that any channel could reach, and nothing is clamped. "
        "The picture is darker, but the colour and the shape are back.",
        show="scaled",
        light0_diffuse=WHITE,
        light1_diffuse=WHITE,
        light2_diffuse=WHITE,
        mat_ambient_diffuse=CLAY,
    ),
    Step(  # see draw_scene, display
        "The material's colour cancels out: in white light, a matte object turns grey. "
        "Use one divisor for all three channels.",
        ask="A common slip divides each channel by its own I_max. What colour will the clay be?",
        show="per channel",
        light0_diffuse=WHITE,
        light1_diffuse=WHITE,
        light2_diffuse=WHITE,
        mat_ambient_diffuse=CLAY,
    ),
    Step(  # see set_lights
        "The whole equation at once. Three point lights each give a diffuse term and a "
        "highlight, and each fades with its own distance q.",
        subject="teapot",
        light0_diffuse=[1.0, 0.35, 0.2, 1.0],
        light1_diffuse=[0.3, 1.0, 0.35, 1.0],
        light2_diffuse=[0.3, 0.45, 1.0, 1.0],
        light0_position=[-1.6, 0.3, 1.4, 1.0],
        light1_position=[1.6, 0.3, 1.4, 1.0],
        light2_position=[0.0, 1.8, 1.4, 1.0],
        attenuation=[0.4, 0.1, 0.25],
        shine=0.8,
    ),
    Step(  # see set_lights
        "It is still only a sum. Each light has its own l, h and q, "
        "so it makes its own highlight, and is strongest on whatever is near it.",
        show="terms",
        subject="teapot",
        light0_diffuse=[1.0, 0.35, 0.2, 1.0],
        light1_diffuse=[0.3, 1.0, 0.35, 1.0],
        light2_diffuse=[0.3, 0.45, 1.0, 1.0],
        light0_position=[-1.6, 0.3, 1.4, 1.0],
        light1_position=[1.6, 0.3, 1.4, 1.0],
        light2_position=[0.0, 1.8, 1.4, 1.0],
        attenuation=[0.4, 0.1, 0.25],
        shine=0.8,
    ),
]

if __name__ == "__main__":
    run(display)
