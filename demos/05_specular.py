"""Specular reflection: a highlight is the light, mirrored towards the viewer.

    I = k_s L_s max(r·v, 0)^α        r = 2(l·n)n − l
    OpenGL draws it with n·h in place of r·v: see demo 7

Try: orbit, and watch the highlight slide over the shading. Then drag mat_shininess down to 1.
"""

import numpy as np
from OpenGL.GL import *

from common import Camera, Step, draw, label, lines, mark_light, plot, run, shapes, views
from common.lighting import Light, shade
from common.materials import Material
from common.vectors import normalize, perpendiculars

mat_shininess = 50.0  # α
mat_specular = [0.8, 0.8, 0.8, 1.0]  # k_s
light_specular = [1.0, 1.0, 1.0, 1.0]  # L_s
light_position = [-1.0, 1.0, 1.0, 0.0]
mat_diffuse = [0.1, 0.5, 0.8, 1.0]  # k_d and k_a

show = "sphere"  # sphere | row | lobe
row_shininess = [2.0, 8.0, 32.0, 128.0]
incidence = 40.0  # lobe: l from n (0 to 85)
eye = [0.0, 0.0, 24.0]

camera = Camera(eye=eye, fov=6, aspect=0.86 * max(len(row_shininess), 1) if show == "row" else 1.0)


def draw_sphere(shininess: float) -> None:
    glMaterialfv(GL_FRONT, GL_AMBIENT_AND_DIFFUSE, mat_diffuse)
    glMaterialfv(GL_FRONT, GL_SPECULAR, mat_specular)
    glMaterialf(GL_FRONT, GL_SHININESS, shininess)
    draw(shapes.sphere(slices=96 if show == "row" else 128))  # a highlight needs many vertices


def set_camera_and_light() -> None:
    camera.apply()
    glEnable(GL_LIGHTING)
    glEnable(GL_LIGHT0)
    glLightfv(GL_LIGHT0, GL_POSITION, light_position)
    glLightfv(GL_LIGHT0, GL_DIFFUSE, [0.7, 0.7, 0.7, 1.0])  # leaves room for the highlight
    glLightfv(GL_LIGHT0, GL_SPECULAR, light_specular)


def show_sphere() -> None:
    set_camera_and_light()
    draw_sphere(mat_shininess)
    draw_ring()
    label(f"α = {mat_shininess:g}")
    mark_light(GL_LIGHT0)


def show_row() -> None:
    set_camera_and_light()
    for i, shininess in enumerate(row_shininess):
        glPushMatrix()
        glTranslatef(2.1 * (i - (len(row_shininess) - 1) / 2), 0, 0)
        draw_sphere(shininess)
        label(f"α = {shininess:g}", at=(0, -1.35, 0))
        glPopMatrix()
    mark_light(GL_LIGHT0)


def show_lobe() -> None:
    for side in views("the highlight", "brightness in each direction v", columns=2):
        if side == 0:
            show_sphere()
        else:
            plot_lobe()


def draw_ring() -> None:
    """A mark that stays on the surface, so that the highlight can be seen to move."""
    centre, angles = normalize([-1.0, 1.0, 2.73]), np.linspace(0, 2 * np.pi, 60)
    circle = np.column_stack([np.cos(angles), np.sin(angles)]) @ perpendiculars(centre)
    lines(1.005 * normalize(centre + 0.3 * circle), color=(1.0, 0.6, 0.2), width=3, strip=True)


def plot_lobe() -> None:
    """Carry a viewer over one point of a white, shiny floor that is lit from the left."""
    degrees = np.linspace(-90, 90, 361)
    v = np.column_stack([np.sin(np.radians(degrees)), np.cos(np.radians(degrees)), 0 * degrees])
    light = Light(position=(-np.sin(np.radians(incidence)), np.cos(np.radians(incidence)), 0, 0))
    white = Material(diffuse=(1, 1, 1), specular=(1, 1, 1), shininess=mat_shininess)
    seen = shade(np.zeros_like(v), (0, 1, 0), white, [light], eye=v, model="phong")
    curves = {f"specular: (r·v)^{mat_shininess:g}": seen.specular[:, 0]}
    curves["diffuse: l·n"] = seen.diffuse[:, 0]
    key = "the white line is l; n is up"
    plot(degrees, curves, polar=True, y_range=(0, 1), mark=-incidence, x_label=key, size=(1, 0.7))


def display() -> None:
    glClearColor(0.16, 0.18, 0.22, 1.0)
    glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT)
    glEnable(GL_DEPTH_TEST)
    scenes = {"sphere": show_sphere, "row": show_row, "lobe": show_lobe}
    scenes[show]()


steps = [
    Step(
        "The highlight is where the mirror direction r points at the viewer. "
        "The orange ring is painted on the sphere, to mark the place."
    ),
    Step(
        "No: the highlight follows the viewer, because v is in its formula. "
        "The ring and the diffuse shading stay where they were.",
        ask="The light and the sphere stay still, and you walk to the left. "
        "Does the highlight stay in the ring?",
        eye=[-22.5, 0.0, 8.4],
    ),
    Step(
        "Smaller. The cosine is below 1, so a higher power of it dies away sooner. "
        "The peak is just as bright.",
        ask="Does a larger shininess α make the highlight larger or smaller?",
        show="row",
    ),
    Step(
        "Diffuse reflection is the same in every direction: a half circle. "
        "Specular reflection is a lobe round the mirror direction r.",
        show="lobe",
        mat_shininess=5.0,
    ),
    Step(
        "It narrows round r, and keeps its length. A perfect mirror would be a single line.",
        ask="What happens to the lobe when α goes from 5 to 100?",
        show="lobe",
        mat_shininess=100.0,
    ),
    Step(
        "No: clamp r·v before the power. The slide's max((r·v)^α, 0) would add a second lobe. "
        "The highlight is also dropped where l·n ≤ 0: the sphere's hard edge.",
        ask="With a low light and α = 2, r·v is negative on the light's side. "
        "Should there be a highlight there?",
        show="lobe",
        mat_shininess=2.0,
        incidence=70.0,
    ),
]

if __name__ == "__main__":
    run(display)
