"""Normals: lighting knows a surface only by its unit normal n.

    plane: (a, b, c)    points: (p1 − p0) × (p2 − p0)    sphere: 2p
    each divided by its length;    r = 2(l·n)n − l

Try: change the plane's d, and then double a, b and c. Why does n stay the same?
"""

import numpy as np
from OpenGL.GL import *

from common import Camera, Step, clear, draw, mark_light, run, shapes, views
from common.figures import geometry
from common.vectors import Array, dot, normalize

subject = "plane"  # plane | triangle | sphere | reflection | scaled
worked = False  # show how n or r is found
plane = [1.0, 3.0, 0.5, 0.3]  # a, b, c, d (-3 to 3)
p0 = [-0.9, 0.0, 1.3]  # the triangle's corners (-2 to 2)
p1 = [1.4, 0.0, -0.3]  # (-2 to 2)
p2 = [-1.0, 0.3, -1.3]  # (-2 to 2)
toward = [1.0, 2.0, 1.0]  # picks p on the sphere (-3 to 3)
scale = 2.0  # for glScalef (0.25 to 4)

light_position = [-1.0, 1.2, 0.7, 0.0]  # w = 1: a point; w = 0: a direction
mat_ambient_diffuse = [0.8, 0.6, 0.4, 1.0]  # k_a and k_d

camera = Camera(eye=(1.4, 3.2, 6.3), target=(0.0, 0.1, 0.0), fov=24, aspect=1.15)
TITLES = ["GL_NORMALIZE off", "GL_NORMALIZE on"] if subject == "scaled" else [""]


def draw_polygon(corners: Array, n: Array) -> None:
    glBegin(GL_POLYGON)
    glNormal3f(*n)  # OpenGL never works one out
    for corner in corners:
        glVertex3f(*corner)
    glEnd()


def display() -> None:
    clear()
    glEnable(GL_LIGHTING)
    glEnable(GL_LIGHT0)
    glMaterialfv(GL_FRONT, GL_AMBIENT_AND_DIFFUSE, mat_ambient_diffuse)
    for view in views(*TITLES):
        camera.apply()
        glLightfv(GL_LIGHT0, GL_POSITION, light_position)
        if subject == "plane":
            n = normalize(plane[:3])  # (a, b, c)
            draw_polygon(geometry.show_plane(plane, n), n)
        if subject == "triangle":
            cross = np.cross(np.subtract(p1, p0), np.subtract(p2, p0))
            n = normalize(cross)
            draw_polygon(geometry.show_cross([p0, p1, p2], cross, n, worked), n)
        if subject == "sphere":
            p = 0.9 * normalize(toward)
            n = normalize(2 * p)  # the gradient of x² + y² + z² − R²
            draw(shapes.sphere(0.9))
            glMaterialfv(GL_FRONT, GL_AMBIENT_AND_DIFFUSE, [0.1, 0.5, 0.8, 1])
            draw_polygon(geometry.show_tangent(p, 2 * p, n), n)
        if subject == "reflection":
            p, n = np.array([0, -0.4, 0]), np.array([0, 1.0, 0])
            l = normalize(light_position[:3] - light_position[3] * p)
            r = 2 * dot(l, n) * n - l
            draw_polygon(geometry.show_reflection(p, n, l, r, worked), n)
        if subject == "scaled":
            if view == 1:
                glEnable(GL_NORMALIZE)
            glScalef(scale, scale, scale)  # divides n by the scale
            draw(geometry.show_scaled(scale))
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
        "On a surface f(p) = 0, the normal lies along the gradient of f. "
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
    Step(
        "The cross product in numbers. Each component comes from the other two of each edge: "
        "x is y_1 z_2 − z_1 y_2. Here it is (2, 6, 3), whose length is 7.",
        subject="triangle",
        worked=True,
        p0=[-1.5, 0.0, 1.0],
        p1=[1.5, 0.0, -1.0],
        p2=[-1.5, 1.0, -1.0],
    ),
    Step(
        "l and r are two sides of a rhombus. Its diagonal l + r lies along n, and is twice l's own "
        "part along n. So go up by 2(l·n)n, and come back by l.",
        ask="Why is the mirror direction 2(l·n)n − l? Think about l + r.",
        subject="reflection",
        worked=True,
        light_position=[-0.8, 0.6, 0.0, 0.0],
    ),
]

if __name__ == "__main__":
    run(display)
