"""The halfway vector: OpenGL's highlight uses n·h, not the lecture's r·v.

    Phong:  max(r·v, 0)^α        r = 2(l·n)n − l
    OpenGL:  max(n·h, 0)^α        h = (l + v)/|l + v|

Try: set phong_shininess to 25, and drag mat_shininess until the two highlights match.
"""

import numpy as np
from OpenGL.GL import *

from common import Camera, Step, arrow, draw, label, lines, mark_light, plot, run, shapes, views
from common.errors import ShadelabError
from common.lighting import Light, shade
from common.materials import Material
from common.normals import reflect
from common.vectors import normalize, rotation

phong_shininess = 10.0  # α for r·v
mat_shininess = 10.0  # α for n·h
local_viewer = True  # OpenGL's default: False
light_position = [-1.5, 1.0, 2.0, 0.0]
light_diffuse = [0.5, 0.5, 0.5, 1.0]  # L_d
mat_diffuse = [0.1, 0.5, 0.8, 1.0]  # k_d and k_a
mat_specular = [0.6, 0.6, 0.6, 1.0]  # k_s

subject = "sphere"  # sphere | floor
show_angles = False
phi = 40.0  # degrees from r to v (0 to 60)

if subject == "sphere":
    mesh, camera = shapes.sphere(), Camera(eye=(0, 0, 8), fov=17)
else:
    mesh, camera = shapes.plane(7.0, divisions=128), Camera(eye=(0, 2.2, 3), fov=48)


def draw_phong() -> None:
    """OpenGL cannot do r·v, so work out each vertex's colour here, and draw it unlit."""
    if phong_shininess < 0:
        raise ShadelabError(f"phong_shininess must be 0 or more, not {phong_shininess:g}")
    light = Light(position=light_position, diffuse=light_diffuse)
    material = Material(mat_diffuse, mat_diffuse, mat_specular, phong_shininess)
    shading = shade(mesh.vertices, mesh.normals, material, [light], eye=camera.eye, model="phong")
    camera.apply()
    draw(mesh, shading.color)


def draw_opengl() -> None:
    camera.apply()
    glEnable(GL_LIGHTING)
    glEnable(GL_LIGHT0)
    glLightModeli(GL_LIGHT_MODEL_LOCAL_VIEWER, local_viewer)  # off: v = (0, 0, 1) in eye space
    glLightfv(GL_LIGHT0, GL_POSITION, light_position)
    glLightfv(GL_LIGHT0, GL_DIFFUSE, light_diffuse)
    glMaterialfv(GL_FRONT, GL_AMBIENT_AND_DIFFUSE, mat_diffuse)
    glMaterialfv(GL_FRONT, GL_SPECULAR, mat_specular)
    glMaterialf(GL_FRONT, GL_SHININESS, mat_shininess)
    draw(mesh)
    glDisable(GL_LIGHTING)
    mark_light(GL_LIGHT0)
    if subject == "floor" or not local_viewer:
        label("local viewer" if local_viewer else "viewer at infinity")


def draw_vectors() -> None:
    """One point of a flat surface, with l, n and v in one plane."""
    n, l = np.array([0.0, 1.0, 0.0]), normalize([-0.6, 1.0, 0.0])
    r = reflect(l, n)
    v = rotation(-phi, 0, 0, 1)[:3, :3] @ r
    h = normalize(l + v)

    Camera(eye=(0.2, 0.42, 8), target=(0.2, 0.42, 0), fov=12, aspect=1.3).apply()
    lines([(-0.8, 0, 0), (1.2, 0, 0)])
    for name, direction in {"l": l, "n": n, "h": h, "r": r, "v": v}.items():
        arrow((0, 0, 0), direction, name)
    r_to_v, n_to_h = np.degrees(np.arccos(np.clip([r @ v, n @ h], -1, 1)))
    label(f"r to v: {r_to_v:.0f}°    n to h: {n_to_h:.0f}°")


def plot_highlights() -> None:
    degrees = np.linspace(0, 90, 181)
    angle = np.radians(degrees)
    curves = {
        f"(r·v)^{phong_shininess:g}": np.cos(angle) ** phong_shininess,
        f"(n·h)^{mat_shininess:g}": np.cos(angle / 2) ** mat_shininess,
    }
    plot(degrees, curves, x_label="degrees from r to v", y_range=(0, 1), mark=phi)


def display() -> None:
    glClearColor(0.16, 0.18, 0.22, 1.0)
    glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT)
    glEnable(GL_DEPTH_TEST)

    parts = [draw_phong, draw_opengl, draw_vectors, plot_highlights]
    titles = [f"Phong: (r·v)^{phong_shininess:g}", f"OpenGL: (n·h)^{mat_shininess:g}"]
    if show_angles:
        titles += ["", ""]
    for i in views(*titles, columns=2):
        parts[i]()


steps = [
    Step(
        "The same light, material and α, but OpenGL's highlight is wider. "
        "Slides often say that it uses r·v. It uses n·h."
    ),
    Step(
        "h is halfway between l and v. When the vectors lie in one plane, "
        "the angle from n to h is half the angle from r to v.",
        show_angles=True,
    ),
    Step(
        "About four times as large. Near the peak, cos^α falls with α times the angle squared, "
        "and half the angle has a quarter of the square.",
        ask="Which α makes OpenGL's highlight match Phong's α = 10?",
        show_angles=True,
        mat_shininess=40.0,
    ),
    Step(
        "The match is not exact. On a floor with the light ahead, and four times the α, "
        "n·h gives a narrower streak, like the sun on a wet road.",
        subject="floor",
        light_position=[0.0, 0.75, -1.0, 0.0],
        phong_shininess=30.0,
        mat_shininess=120.0,
    ),
    Step(
        "It spreads over the whole floor: l, n and now v are the same at every vertex. "
        "This is OpenGL's default, until you set GL_LIGHT_MODEL_LOCAL_VIEWER.",
        ask="The light is distant. If OpenGL puts the viewer at infinity too, "
        "what happens to its highlight?",
        subject="floor",
        light_position=[0.0, 0.75, -1.0, 0.0],
        phong_shininess=30.0,
        mat_shininess=120.0,
        local_viewer=False,
    ),
]

if __name__ == "__main__":
    run(display)
