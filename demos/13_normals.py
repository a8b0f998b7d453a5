"""Normals: lighting knows a surface only by its unit normal n.

    plane: (a, b, c)    points: (p1 − p0) × (p2 − p0)    sphere: 2p
    each divided by its length;    r = 2(l·n)n − l

Try: change the plane's d, and then double a, b and c. Why does n stay the same?
"""

import numpy as np
from OpenGL.GL import *

from common import Camera, Step, arrow, draw, label, lines, mark_light, run, shapes, views
from common.errors import ShadelabError
from common.normals import face_normal, plane_normal, reflect, sphere_normal
from common.vectors import Array, normalize, perpendiculars, vector

subject = "plane"  # plane | triangle | sphere | reflection | scaled
plane = [1.0, 3.0, 0.5, 0.3]  # a, b, c, d (-3 to 3)
p0 = [-0.9, 0.0, 1.3]  # the triangle's corners (-2 to 2)
p1 = [1.4, 0.0, -0.3]  # (-2 to 2)
p2 = [-1.0, 0.3, -1.3]  # (-2 to 2)
toward = [1.0, 2.0, 1.0]  # picks p on the sphere (-3 to 3)
scale = 2.0  # for glScalef (0.25 to 4)

light_position = [-1.0, 1.2, 0.7, 0.0]  # w = 1: a point; w = 0: a direction
mat_ambient_diffuse = [0.8, 0.6, 0.4, 1.0]  # k_a and k_d

camera = Camera(eye=(1.4, 3.2, 6.3), target=(0.0, 0.1, 0.0), fov=24, aspect=1.15)


def written(v: Array) -> str:
    return "(" + ", ".join(f"{round(x, 2) + 0:g}" for x in v).replace("-", "−") + ")"


def draw_polygon(corners: list[Array], n: Array) -> None:
    glBegin(GL_POLYGON)
    glNormal3f(*n)  # OpenGL never works a normal out: we must send it
    for corner in corners:
        glVertex3f(*corner)
    glEnd()


def draw_square(center: Array, n: Array, half: float) -> None:
    s, t = perpendiculars(n)
    draw_polygon([center + half * corner for corner in (s + t, t - s, -s - t, s - t)], n)


def show_plane() -> None:
    n = plane_normal(plane)  # (a, b, c), normalised
    p = -plane[3] / np.linalg.norm(plane[:3]) * n  # the plane's nearest point to the origin
    draw_square(p, n, 1.0)
    arrow(p, n, "n")
    for name, axis in zip("xyz", np.eye(3), strict=True):
        lines([-1.2 * axis, 1.4 * axis], width=1)
        label(name, at=1.5 * axis)
    equation = "{:g}x + {:g}y + {:g}z + {:g} = 0".format(*plane).replace("+ -", "− ")
    label(f"{equation} has n = {written(n)}")


def show_triangle() -> None:
    n = face_normal(p0, p1, p2)  # (p1 − p0) × (p2 − p0), normalised
    corners = np.array([p0, p1, p2])
    draw_polygon(list(corners), n)
    for i, corner in enumerate(corners):
        label(f"p{i}", at=corner + 0.25 * normalize(corner - corners.mean(axis=0)))
    glDisable(GL_DEPTH_TEST)  # so that n shows behind the triangle too
    arrow(p0, corners[1] - p0)
    arrow(p0, corners[2] - p0)
    arrow(corners.mean(axis=0), n, "n")
    label(f"(p1 − p0) × (p2 − p0) gives n = {written(n)}")


def show_sphere() -> None:
    p = 0.9 * normalize(toward)
    n = sphere_normal(p)  # the gradient of x² + y² + z² − R², normalised
    draw(shapes.sphere(0.9))
    glMaterialfv(GL_FRONT, GL_AMBIENT_AND_DIFFUSE, [0.1, 0.5, 0.8, 1.0])
    draw_square(1.005 * p, n, 0.25)  # the tangent plane
    arrow(p, 0.8 * n, "n")
    label(f"the gradient 2p = {written(2 * p)} gives n = {written(n)}")


def show_reflection() -> None:
    p, n = np.array([0.0, -0.4, 0.0]), np.array([0.0, 1.0, 0.0])
    *light, w = vector("light_position", light_position, 4)
    l = normalize(light if w == 0 else np.array(light) / w - p)
    r = reflect(l, n)  # 2(l·n)n − l
    draw_square(p, n, 1.1)
    for name, v in (("n", n), ("l", l), ("r", r)):
        arrow(p, 1.6 * v, name)
    lines([p + 1.6 * l, p + 1.6 * r], width=1)
    label(f"l·n = {l @ n:.2f}, r·n = {r @ n:.2f}, r = {written(r)}")


def show_scaled() -> None:
    if scale <= 0:
        raise ShadelabError(f"scale must be above 0, not {scale:g}")
    for i in views("GL_NORMALIZE off", "GL_NORMALIZE on"):
        place_camera_and_light()
        if i == 1:
            glEnable(GL_NORMALIZE)
        glPushMatrix()
        glScalef(scale, scale, scale)  # OpenGL divides the normals by the scale
        draw(shapes.sphere(1.1 / scale))  # ends up the same size, whatever the scale
        glPopMatrix()
        size, up = 1.0 if i == 1 else 1 / scale, normalize([1.0, 1.0, -0.4])
        arrow(1.1 * up, 0.45 * size * up, "n")
        label(f"scale {scale:g}: |n| = {size:.3g}")
        mark_light(GL_LIGHT0, text="")


def place_camera_and_light() -> None:
    camera.apply()
    glLightfv(GL_LIGHT0, GL_POSITION, light_position)


def display() -> None:
    glClearColor(0.16, 0.18, 0.22, 1.0)
    glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT)
    glEnable(GL_DEPTH_TEST)
    glEnable(GL_LIGHTING)
    glEnable(GL_LIGHT0)
    glMaterialfv(GL_FRONT, GL_AMBIENT_AND_DIFFUSE, mat_ambient_diffuse)

    if subject == "scaled":
        show_scaled()
        return
    place_camera_and_light()
    if subject == "plane":
        show_plane()
    elif subject == "triangle":
        show_triangle()
    elif subject == "sphere":
        show_sphere()
    else:
        show_reflection()
    mark_light(GL_LIGHT0)


steps = [
    Step("The plane ax + by + cz + d = 0 has the normal (a, b, c). Divide it by its length."),
    Step(
        "The cross product of two edges is perpendicular to both. "
        "It points to the side from which p0, p1, p2 go anticlockwise.",
        subject="triangle",
    ),
    Step(
        "The order sets the side. Now n points away from the light, so only ambient is left.",
        ask="p1 and p2 change places. It is the same triangle: will it look the same?",
        subject="triangle",
        p1=[-1.0, 0.3, -1.3],
        p2=[1.4, 0.0, -0.3],
    ),
    Step(
        "On a surface f(p) = 0, the normal is the gradient of f. "
        "On a sphere it points out from the centre, at right angles to the blue tangent plane.",
        subject="sphere",
    ),
    Step(
        "The mirror direction r = 2(l·n)n − l lies in the plane of l and n, "
        "at the same angle on the other side of n.",
        subject="reflection",
        light_position=[-1.0, 1.0, 0.2, 0.0],
    ),
    Step(
        "Scaling by 2 halves the normals, and so l·n and the diffuse light. "
        "GL_NORMALIZE brings them back to unit length.",
        ask="A small sphere is made twice as large with glScalef. Does its brightness change?",
        subject="scaled",
    ),
    Step(
        "Shrinking does the opposite: the normals grow, and the colour burns out.",
        subject="scaled",
        scale=0.5,
    ),
]

if __name__ == "__main__":
    run(display)
