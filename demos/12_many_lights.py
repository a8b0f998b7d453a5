"""Many lights: their terms add up, and the sum may not fit on the screen.

    I = k_a A + Σ k_d L_d max(l·n, 0), clamped to 1
    I_max = k_a A + Σ k_d L_d, in the brightest channel

Try: put all three lights in one place. What single light would give the same picture?
"""

import numpy as np
from numpy.typing import ArrayLike
from OpenGL.GL import *

from common import Camera, Step, draw, label, mark_light, run, shapes, views

light0_diffuse = [1.0, 0.0, 0.0, 1.0]
light1_diffuse = [0.0, 1.0, 0.0, 1.0]
light2_diffuse = [0.0, 0.0, 1.0, 1.0]
light0_position = [-0.8, 0.9, 1.0, 0.0]
light1_position = [1.2, 0.0, 1.0, 0.0]
light2_position = [-0.8, -0.9, 1.0, 0.0]
lmodel_ambient = [0.1, 0.1, 0.1, 1.0]  # A: counted once
mat_ambient_diffuse = [0.9, 0.9, 0.9, 1.0]  # k_a and k_d

show = "sum"  # sum | terms | scaled | per channel

LIGHTS = [GL_LIGHT0, GL_LIGHT1, GL_LIGHT2]  # every OpenGL has at least eight
POSITIONS = [light0_position, light1_position, light2_position]
COLORS = [light0_diffuse, light1_diffuse, light2_diffuse]
BLACK, WHITE, CLAY = [0.0, 0.0, 0.0, 1.0], [1.0, 1.0, 1.0, 1.0], [0.8, 0.6, 0.4, 1.0]

camera = Camera(eye=(0.0, 0.0, 8.0), fov=19)


def draw_sphere(lights_on: list[int], ambient: list[float], divisor: ArrayLike = 1.0) -> None:
    """Dividing every light by `divisor` divides the sum, before OpenGL clamps it."""
    camera.apply()
    glLightModelfv(GL_LIGHT_MODEL_AMBIENT, np.divide(ambient, divisor))
    for light, position, color in zip(LIGHTS, POSITIONS, COLORS, strict=True):
        glLightfv(light, GL_POSITION, position)
        glLightfv(light, GL_DIFFUSE, np.divide(color, divisor))  # only GL_LIGHT0 starts white
        if light in lights_on:
            glEnable(light)
        else:
            glDisable(light)

    glMaterialfv(GL_FRONT, GL_AMBIENT_AND_DIFFUSE, mat_ambient_diffuse)
    draw(shapes.sphere())
    if show in ("sum", "terms"):
        for light in lights_on:
            mark_light(light, text="")


def draw_terms() -> None:
    lights_on = [[], [GL_LIGHT0], [GL_LIGHT1], [GL_LIGHT2], LIGHTS]
    ambients = [lmodel_ambient, BLACK, BLACK, BLACK, lmodel_ambient]
    for i in views("global ambient", "+ light 0", "+ light 1", "+ light 2", "= the sum"):
        draw_sphere(lights_on[i], ambients[i])


def brightest() -> list[float]:
    """The most that red, green and blue could reach: the sum with every l·n at 1."""
    total = np.multiply(mat_ambient_diffuse, np.sum([lmodel_ambient, *COLORS], axis=0))
    return [max(channel, 0.01) for channel in total[:3]]  # never 0, because we divide by it


def draw_comparison(*titles: str) -> None:
    r, g, b = brightest()
    i_max = max(r, g, b)
    divisors: list[ArrayLike] = [1.0, i_max, [r, g, b, 1.0]]
    notes = ["min(I, 1)", f"I / {i_max:.2f}", f"I / ({r:.2f}, {g:.2f}, {b:.2f})"]
    for i in views(*titles, columns=len(titles)):
        draw_sphere(LIGHTS, lmodel_ambient, divisors[i])
        label(notes[i])


def display() -> None:
    glClearColor(0.16, 0.18, 0.22, 1.0)
    glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT)
    glEnable(GL_DEPTH_TEST)
    glEnable(GL_LIGHTING)

    if show == "sum":
        draw_sphere(LIGHTS, lmodel_ambient)
    elif show == "terms":
        draw_terms()
    elif show == "scaled":
        draw_comparison("clamped at 1", "scaled by I_max")
    else:
        draw_comparison("clamped at 1", "one I_max", "I_max per channel")


steps = [
    Step(
        "A white sphere under a red, a green and a blue light. "
        "Red and green add up to yellow; where all three meet equally, the sum has no colour."
    ),
    Step(
        "Each light's term is worked out alone, and then they are added. "
        "The global ambient belongs to no light, and is counted once.",
        show="terms",
    ),
    Step(
        "The sum passes 1, and OpenGL clamps each channel. Red stops first, then green, "
        "so the clay turns yellow and loses its shape.",
        ask="A clay sphere gets three white lights, all at full strength. Will it look like clay?",
        light0_diffuse=WHITE,
        light1_diffuse=WHITE,
        light2_diffuse=WHITE,
        mat_ambient_diffuse=CLAY,
    ),
    Step(
        "Divide by I_max, the most that any channel could reach, and nothing is clamped. "
        "The picture is darker, but the colour and the shape are back.",
        show="scaled",
        light0_diffuse=WHITE,
        light1_diffuse=WHITE,
        light2_diffuse=WHITE,
        mat_ambient_diffuse=CLAY,
    ),
    Step(
        "The material's colour cancels out: in white light, a matte object turns grey. "
        "Use one divisor for all three channels.",
        ask="The slides divide each channel by its own I_max. What colour will the clay be?",
        show="per channel",
        light0_diffuse=WHITE,
        light1_diffuse=WHITE,
        light2_diffuse=WHITE,
        mat_ambient_diffuse=CLAY,
    ),
]

if __name__ == "__main__":
    run(display)
