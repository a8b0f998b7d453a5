"""Specular reflection: a highlight is the light, mirrored towards the viewer.

    I = k_s L_s max(r·v, 0)^α        r = 2(l·n)n − l
    OpenGL draws the spheres with n·h in place of r·v: see demo 7

Try: orbit, and watch the highlight slide over the shading. Then drag mat_shininess down to 1.
"""

import numpy as np
from OpenGL.GL import *

from common import Camera, Step, clear, draw, mark_light, run, shapes
from common.figures import charts, props, surface
from common.vectors import dot, normalize

mat_shininess = 50.0  # α
mat_specular = [0.8, 0.8, 0.8, 1.0]  # k_s
light_specular = [1.0, 1.0, 1.0, 1.0]  # L_s
light_position = [-1.0, 1.0, 1.0, 0.0]
mat_diffuse = [0.1, 0.5, 0.8, 1.0]  # k_d and k_a

show = "sphere"  # sphere | row | lobe | slip
row_shininess = [2.0, 8.0, 32.0, 128.0]
incidence = 40.0  # lobe: l from n (0 to 85)
eye = [0.0, 0.0, 24.0]

WINDOWS = {"sphere": (6, 1), "row": (6, 0.86 * max(len(row_shininess), 1))}
fov, aspect = WINDOWS.get(show, (8, 1.5))
camera = Camera(eye, fov=fov, aspect=aspect)


def plot_lobe() -> None:
    n, l = surface.direction([0, -incidence])
    v = surface.direction(np.linspace(-90, 90, 361))  # a viewer who passes over the point
    r = 2 * dot(l, n) * n - l
    lobe = np.maximum(dot(r, v), 0) ** mat_shininess
    curves = {"specular": lobe, "diffuse": dot(l, n)}
    if show == "slip":  # an even power loses the sign
        curves["slip"] = abs(dot(r, v)) ** mat_shininess - lobe
    charts.lobes(l, v, curves)


def display() -> None:
    clear()
    camera.apply()
    glEnable(GL_LIGHTING)
    glEnable(GL_LIGHT0)
    glLightfv(GL_LIGHT0, GL_POSITION, light_position)
    glLightfv(GL_LIGHT0, GL_DIFFUSE, [0.7, 0.7, 0.7, 1])  # leaves room for the highlight
    glLightfv(GL_LIGHT0, GL_SPECULAR, light_specular)
    glMaterialfv(GL_FRONT, GL_AMBIENT_AND_DIFFUSE, mat_diffuse)
    glMaterialfv(GL_FRONT, GL_SPECULAR, mat_specular)
    if show in ("lobe", "slip"):
        plot_lobe()
        glTranslatef(-1.3, 0, 0)  # beside the plot
        l = normalize(light_position[:3])
        n = surface.direction(incidence, toward=(0, 1, 0), start=l)  # the point that is plotted
        surface.vectors(n, 0.5, n=n, l=l)
    alphas = row_shininess if show == "row" else [mat_shininess]
    for alpha in props.row(alphas, 2.1, "α = {:g}"):
        glMaterialf(GL_FRONT, GL_SHININESS, alpha)
        draw(shapes.sphere(slices=128))  # a highlight needs many vertices
    if show == "sphere":
        surface.ring([-1.0, 1.0, 2.73])  # where the highlight starts
    if show in ("sphere", "row"):
        mark_light(GL_LIGHT0)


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
    Step(  # see plot_lobe
        "From the top of the sphere, diffuse reflection is the same in every direction: "
        "a half circle. Specular reflection is a lobe round the mirror direction r.",
        show="lobe",
        light_position=[-0.593, 1.0, 0.593, 0.0],
        mat_shininess=5.0,
    ),
    Step(  # see plot_lobe
        "It narrows round r, and keeps its length. A perfect mirror would be a single line.",
        ask="What happens to the lobe when α goes from 5 to 100?",
        show="lobe",
        light_position=[-0.593, 1.0, 0.593, 0.0],
        mat_shininess=100.0,
    ),
    Step(  # see plot_lobe
        "No: clamp r·v before the power. A common slip, max((r·v)^α, 0), adds the green lobe. "
        "The highlight is also dropped where l·n ≤ 0: the sphere's hard edge.",
        ask="With a low light and α = 2, r·v is negative on the light's side. "
        "Should there be a highlight there?",
        show="slip",
        mat_shininess=2.0,
        incidence=70.0,
        light_position=[-1.0, 0.515, 1.0, 0.0],
    ),
]

if __name__ == "__main__":
    run(display)
