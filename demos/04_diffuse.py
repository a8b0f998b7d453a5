"""Diffuse reflection: a matte surface is brightest where it faces the light.

    I = k_d L_d max(l·n, 0)

Try: make the first number of light_position negative. Then orbit: why does the shading stay put?
"""

from OpenGL.GL import *

from common import Camera, Step, arrow, draw, label, mark_light, run, shapes
from common.vectors import Array, dot, normalize, rotation, translation, vector

light_position = [2.0, 2.0, 3.0, 1.0]  # w = 1: a point; w = 0: a direction
light_diffuse = [1.0, 1.0, 1.0, 1.0]  # L_d
mat_diffuse = [0.8, 0.6, 0.4, 1.0]  # k_d

subject = "sphere"  # sphere | cards
turn = 0.0  # of the right card (0 to 120)
eye = [0.0, 0.0, 8.0]

camera = Camera(eye=eye, fov=21, aspect=1.0 if subject == "sphere" else 1.5)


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

    if subject == "sphere":
        draw_sphere()
    else:
        draw_cards()


def draw_sphere() -> None:
    draw(shapes.sphere())
    p = normalize([0.0, 0.6, 0.8])
    cosine = show_vectors(p, n=p)  # on a unit sphere, a point is its own normal
    label(f"at the arrows, l·n = {cosine:.2f}")
    mark_light(GL_LIGHT0, toward=p)


def draw_cards() -> None:
    draw_card(x=-1.1, degrees=0)
    draw_card(x=1.1, degrees=turn)
    mark_light(GL_LIGHT0)


def draw_card(x: float, degrees: float) -> None:
    """A square that faces straight up, until it is turned by `degrees`."""
    pose = translation(x, 0, 0) @ rotation(40, 0, 1, 0) @ rotation(degrees, 1, 0, 0)
    card = shapes.plane(1.3, divisions=16).transformed(pose)
    draw(card)
    cosine = show_vectors(p=card.vertices.mean(axis=0), n=card.normals[0])
    label(f"turned {degrees:g}°: l·n = {cosine:.2f}", at=(x, -1.3, 0))


def show_vectors(p: Array, n: Array) -> float:
    """Draw n and l at the point p, and return l·n: the cosine of the angle between them."""
    light = vector("light_position", light_position, 4)
    l = normalize(light[:3] - light[3] * p)  # with w = 0, l is the same at every point
    cosine = float(dot(l, n))
    if cosine > 0.9999:
        arrow(p, 0.7 * n, "n = l")
    else:
        arrow(p, 0.7 * n, "n")
        arrow(p, 0.7 * l, "l")
    return cosine


steps = [
    Step(
        "Lambert's law: brightness follows the cosine of the angle between the normal n "
        "and the direction to the light, l."
    ),
    Step(
        "No. A matte surface looks equally bright from every direction and distance: "
        "the viewer is not in the formula.",
        ask="Walk round to the left, and step back. Does the point at the arrows get darker?",
        eye=[-5.0, 0.0, 10.0],
    ),
    Step(
        "Green. Light and material multiply channel by channel, and green is all that they share.",
        ask="What colour is a yellow sphere (1, 1, 0) in cyan light (0, 1, 1)?",
        mat_diffuse=[1.0, 1.0, 0.0, 1.0],
        light_diffuse=[0.0, 1.0, 1.0, 1.0],
    ),
    Step(
        "Two cards face a distant light overhead. Here l·n = 1, so each shows all of k_d L_d.",
        subject="cards",
        light_position=[0.0, 1.0, 0.0, 0.0],
        eye=[0.0, 4.0, 7.0],
    ),
    Step(
        "Half as bright: cos 60° = 0.5. The turned card catches only half as much of the light.",
        ask="Turn the right card 60° away from the light. How bright will it be?",
        subject="cards",
        turn=60.0,
        light_position=[0.0, 1.0, 0.0, 0.0],
        eye=[0.0, 4.0, 7.0],
    ),
    Step(
        "Black. Past 90° the light is behind the card. There is no negative light, "
        "so max(l·n, 0) stops at zero.",
        ask="Turn it on to 110°, where l·n is negative. What do we see?",
        subject="cards",
        turn=110.0,
        light_position=[0.0, 1.0, 0.0, 0.0],
        eye=[0.0, 4.0, 7.0],
    ),
]

if __name__ == "__main__":
    run(display)
