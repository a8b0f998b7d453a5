"""Barycentric coordinates: three weights place a point in a triangle, and blend anything there.

    p = α_0 p_0 + α_1 p_1 + α_2 p_2,   α_0 + α_1 + α_2 = 1
    α_0 = area(p, p_1, p_2) / area(p_0, p_1, p_2)

Try: click to move p. Where are the three weights equal? Where is exactly one of them zero?
"""

import numpy as np
from OpenGL.GL import *

from common import Step, clear, run
from common.figures.geometry import Triangle, chessboard
from common.vectors import Array, normalize

point = [0.0, -0.5]  # p, or click (-2 to 2)
show = "areas"  # areas | system | color | normal | texture | depth
p0 = [-1.5, -1.0]  # (-2 to 2)
p1 = [1.5, -1.0]  # (-2 to 2)
p2 = [0.3, 1.0]  # (-2 to 2)
color0 = [0.9, 0.2, 0.2]
color1 = [0.2, 0.8, 0.3]
color2 = [0.1, 0.5, 1.0]
normal0 = [-0.8, 0.0, 0.6]  # (-1 to 1)
normal1 = [0.8, 0.0, 0.6]  # (-1 to 1)
normal2 = [0.0, 0.6, 0.8]  # (-1 to 1)
uv0 = [0.1, 0.1]  # (0 to 1)
uv1 = [0.9, 0.3]  # (0 to 1)
uv2 = [0.2, 0.9]  # (0 to 1)
depths = [0.9, 1.3, 0.6]  # z (0 to 1.5)

CORNERS = [[*p0, 0.0], [*p1, 0.0], [*p2, 0.0]]
COLORS, UV = [color0, color1, color2], [uv0, uv1, uv2]
GREY, GOLD, BLACK = [(0.32, 0.34, 0.4)] * 3, (1.0, 0.8, 0.35), (0.0, 0.0, 0.0)
TEXTURE = chessboard()
camera = Triangle.camera(slanted=show in ("normal", "depth"))


def area(a: Array, b: Array, c: Array) -> float:
    return float(np.cross(b - a, c - a)[2] / 2)  # < 0 if clockwise


def display() -> None:
    clear()
    camera.apply()
    figure = Triangle(CORNERS, COLORS, point, camera, GOLD, GREY)
    a, b, c, p = figure.points
    areas = np.array([area(p, b, c), area(a, p, c), area(a, b, p)])
    alpha = areas / area(a, b, c)
    if show == "areas":
        figure.show_areas(areas, area(a, b, c), alpha)
    if show == "system":  # or solve α_0 (a − c) + α_1 (b − c) = p − c
        matrix = np.column_stack([a - c, b - c])[:2]  # x and y
        a0, a1 = np.linalg.solve(matrix, (p - c)[:2])
        figure.show_system(matrix, (p - c)[:2], np.array([a0, a1, 1 - a0 - a1]))
    if show == "color":
        glBegin(GL_TRIANGLES)  # OpenGL's blend
        for corner, color in zip((a, b, c), COLORS, strict=True):
            glColor3f(*color)
            glVertex3f(*corner)
        glEnd()
        figure.show_color(alpha, alpha @ COLORS)  # ours
    if show == "normal":
        normals = normalize([normal0, normal1, normal2])
        figure.show_normal(alpha, normals, alpha @ normals)
    if show == "texture":
        figure.show_texture(alpha, UV, alpha @ UV, TEXTURE)
    if show == "depth":
        figure.show_depth(alpha, depths, float(alpha @ depths))
    figure.show_points(BLACK)


steps = [
    Step(
        "p cuts the triangle into three. A corner's weight is the share of the area that lies "
        "opposite it. Click to move p."
    ),
    Step(
        "The piece opposite p_0 has turned over, so its area and α_0 are negative. The sum is "
        "still 1. A point is inside just when no weight is negative.",
        ask="What happens to the weights if p crosses the edge from p_1 to p_2?",
        point=[1.5, 0.3],
    ),
    Step(
        "The same weights, with no areas. Walk from p_2 along the two edges to reach p: "
        "one equation in x and one in y. Then α_2 = 1 − α_0 − α_1.",
        show="system",
    ),
    Step(
        "The weights blend whatever the corners hold. The disc is our sum of the three colours, "
        "and at its centre it matches what OpenGL drew around it.",
        show="color",
    ),
    Step(
        "No: a blend of different unit vectors is shorter than 1. "
        "Phong shading has to normalise n again at every pixel.",
        ask="Blend three unit normals in the same way. Is the result a unit normal?",
        show="normal",
    ),
    Step(
        "The same weights, in the texture's own triangle, say where p looks up its colour.",
        show="texture",
    ),
    Step(
        "Depth, drawn as height. The blend of the corners' depths just reaches the real triangle: "
        "this is the number that a z-buffer compares.",
        show="depth",
    ),
]

if __name__ == "__main__":
    run(display)
