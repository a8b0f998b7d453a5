"""The halfway vector: OpenGL's highlight uses n·h, not Phong's r·v.

    Phong:  max(r·v, 0)^α        r = 2(l·n)n − l
    OpenGL:  max(n·h, 0)^α        h = (l + v)/|l + v|

Try: set phong_shininess to 25, and drag mat_shininess until the two highlights match.
"""

import numpy as np
from OpenGL.GL import *

from common import Camera, Step, clear, draw, mark_light, plot, run, shapes, views
from common.figures import charts, surface
from common.vectors import dot, non_negative, normalize, vector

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

mesh = shapes.sphere() if subject == "sphere" else shapes.plane(7, 128)
camera = Camera((0, 0, 8), fov=17) if subject == "sphere" else Camera((0, 2.2, 3), fov=48)
TITLES = [f"Phong: (r·v)^{phong_shininess:g}", f"OpenGL: (n·h)^{mat_shininess:g}", "", ""]


def draw_phong() -> None:  # OpenGL cannot do r·v, so we colour each vertex
    p, n = mesh.vertices, mesh.normals
    *light, w = vector("light_position", light_position, 4)
    l, v = normalize(light - w * p), normalize(camera.eye - p)
    r = 2 * dot(l, n)[:, None] * n - l
    alpha = non_negative("phong_shininess", phong_shininess)
    lobe = np.maximum(dot(r, v), 0) ** alpha
    diffuse = np.outer(np.maximum(dot(l, n), 0), light_diffuse[:3])
    specular = np.outer(lobe * (dot(l, n) > 0), mat_specular[:3])
    draw(mesh, (0.2 + diffuse) * mat_diffuse[:3] + specular)  # 0.2: OpenGL's global ambient


def draw_opengl() -> None:
    glEnable(GL_LIGHTING)
    glEnable(GL_LIGHT0)
    glLightModeli(GL_LIGHT_MODEL_LOCAL_VIEWER, local_viewer)  # off: v = (0, 0, 1) in eye space
    glLightfv(GL_LIGHT0, GL_POSITION, light_position)
    glLightfv(GL_LIGHT0, GL_DIFFUSE, light_diffuse)
    glMaterialfv(GL_FRONT, GL_AMBIENT_AND_DIFFUSE, mat_diffuse)
    glMaterialfv(GL_FRONT, GL_SPECULAR, mat_specular)
    glMaterialf(GL_FRONT, GL_SHININESS, mat_shininess)
    draw(mesh)
    mark_light(GL_LIGHT0)


def draw_vectors() -> None:
    l, n, v = surface.direction([-30, 0, 30 + phi])
    r = 2 * dot(l, n) * n - l
    h = normalize(l + v)
    charts.angles("rv", "nh", l=l, n=n, h=h, r=r, v=v)


def plot_highlights() -> None:
    x = np.linspace(0, 90, 181)
    r_v, n_h = np.cos(np.radians([x, x / 2]))
    curves = {"Phong": r_v**phong_shininess, "OpenGL": n_h**mat_shininess}
    plot(x, curves, x_label="degrees from r to v", mark=phi)


def display() -> None:
    clear()
    for i in views(*TITLES[: 4 if show_angles else 2], columns=2):
        camera.apply()
        (draw_phong, draw_opengl, draw_vectors, plot_highlights)[i]()


steps = [
    Step(  # see draw_phong, draw_opengl
        "The same light, material and α, but OpenGL's highlight is wider. "
        "It is often said to use r·v, but it uses n·h."
    ),
    Step(  # see draw_vectors
        "h is halfway between l and v. When the vectors lie in one plane, "
        "the angle from n to h is half the angle from r to v.",
        show_angles=True,
    ),
    Step(  # see plot_highlights
        "About four times as large. Near the peak, cos^α falls with α times the angle squared, "
        "and half the angle has a quarter of the square.",
        ask="Which α makes OpenGL's highlight match Phong's α = 10?",
        show_angles=True,
        mat_shininess=40.0,
    ),
    Step(  # see draw_phong, draw_opengl
        "The match is not exact. On a floor with the light ahead, and four times the α, "
        "n·h gives a narrower streak, like the sun on a wet road.",
        subject="floor",
        light_position=[0.0, 0.75, -1.0, 0.0],
        phong_shininess=30.0,
        mat_shininess=120.0,
    ),
    Step(  # see draw_opengl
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
