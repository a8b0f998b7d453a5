"""Barycentric coordinates: three weights place a point in a triangle, and blend anything there.

    p = α_0 p_0 + α_1 p_1 + α_2 p_2,   α_0 + α_1 + α_2 = 1
    α_0 = area(p, p_1, p_2) / area(p_0, p_1, p_2)

Try: click to move p. Where are the three weights equal? Where is exactly one of them zero?
"""

from math import cos, sin, tau

import numpy as np
from numpy.typing import ArrayLike
from OpenGL.GL import *

from common import Camera, Step, arrow, clicked, draw_image, label, lines, run, view_size
from common.errors import ShadelabError
from common.gl.insets import inset
from common.software.picking import movable
from common.vectors import Array, length, normalize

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

CORNERS = np.array([[*p0, 0.0], [*p1, 0.0], [*p2, 0.0]])
COLORS, UV = np.array([color0, color1, color2]), np.array([uv0, uv1, uv2])
GREY, GOLD, BLACK = np.full((3, 3), [0.32, 0.34, 0.4]), (1.0, 0.8, 0.35), (0.0, 0.0, 0.0)
# A chessboard whose dark squares get redder with u and greener with v.
TEXTURE = (
    np.array([[(7, 7, 7) if (u + v) % 2 else (u, v, 4) for u in range(8)] for v in range(8)]) / 8
)

if show in ("normal", "depth"):
    camera = Camera(eye=(-1, -7, 6), target=(0.05, -0.3, 0.2), up=(0, 0, 1), fov=18, aspect=1.7)
else:
    camera = Camera(eye=(0, -0.12, 4), target=(0, -0.12, 0), aspect=1.3)


def area(a: Array, b: Array, c: Array) -> float:
    """Signed: negative if a, b, c go clockwise."""
    return float(np.cross(b - a, c - a)[2] / 2)


def weights(p: Array) -> Array:
    a, b, c = CORNERS
    if abs(area(a, b, c)) < 1e-9:
        raise ShadelabError("p0, p1 and p2 are collinear, so there are no weights: move one")
    return np.array([area(*piece) / area(a, b, c) for piece in [(p, b, c), (a, p, c), (a, b, p)]])


def by_areas(p: Array, alpha: Array) -> None:
    for i in np.argsort(-alpha):  # a negative piece overlaps the others, so it goes on top
        piece = CORNERS.copy()
        piece[i] = p
        triangle(piece, COLORS[[i, i, i]] * (1 if alpha[i] >= 0 else 0.5))
        label(f"α_{i} = {text(alpha[i])}", piece.mean(axis=0))
        lines(piece[[0, 1, 2, 0]], width=1, strip=True)
    lines(CORNERS[[0, 1, 2, 0]], width=4, strip=True)
    label(f"areas {text(alpha * area(*CORNERS))} / {text(area(*CORNERS))} = {text(alpha)}")


def by_system(p: Array, _: Array) -> None:
    """α0 (p0 − p2) + α1 (p1 − p2) = p − p2 is two equations: one in x, and one in y."""
    a, b, c = CORNERS
    matrix, right = np.column_stack([a - c, b - c])[:2], (p - c)[:2]
    alpha0, alpha1 = np.linalg.solve(matrix, right)
    triangle(CORNERS, GREY)
    turn = c + alpha0 * (a - c)
    arrow(c, alpha0 * (a - c), color=color0)
    arrow(turn, alpha1 * (b - c), color=color1)
    label("α_0 (p_0 − p_2)", (c + turn) / 2 - [0.55, -0.1, 0])
    label("α_1 (p_1 − p_2)", (turn + p) / 2 + [0.55, 0.1, 0])
    x, y = (f"{text(a[i] - c[i])} α_0 + {text(b[i] - c[i])} α_1 = {text(right[i])}" for i in (0, 1))
    label(f"{x}\n{y}".replace("+ −", "− "), "bottom left")
    label(f"α = {text([alpha0, alpha1, 1 - alpha0 - alpha1])}", "bottom right")


def blend_colors(p: Array, alpha: Array) -> None:
    triangle(CORNERS, COLORS)  # OpenGL's interpolation
    disc(p, 0.2, alpha @ COLORS)  # ours
    label(f"α = {text(alpha)}\ncolour = Σ α_i c_i = {text(alpha @ COLORS)}")


def blend_normals(p: Array, alpha: Array) -> None:
    normals = normalize([normal0, normal1, normal2])
    triangle(CORNERS, GREY)
    for corner, n, color in zip(CORNERS, normals, COLORS, strict=True):
        arrow(corner, 0.7 * n, color=color)
    n = alpha @ normals
    lines([p, p + 0.7 * normalize(n)])  # as long as a unit normal
    arrow(p, 0.7 * n, color=GOLD)
    label(f"|n| = {text(length(n))}", p + 0.7 * n + [0.45, 0, 0], GOLD)
    label(f"α = {text(alpha)}\nn = Σ α_i n_i = {text(n)}")


def blend_uv(p: Array, alpha: Array) -> None:
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGB, 8, 8, 0, GL_RGB, GL_FLOAT, TEXTURE)
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_NEAREST)
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MAG_FILTER, GL_NEAREST)
    glEnable(GL_TEXTURE_2D)
    triangle(CORNERS, np.ones((3, 3)))
    glDisable(GL_TEXTURE_2D)
    u, v = alpha @ UV
    with inset(f"the texture, at\n{text([u, v])}"):
        draw_image(TEXTURE[::-1])
        Camera(eye=(0.5, 0.5, 0.5), target=(0.5, 0.5, 0), fov=90).apply()
        lines([[*uv, 0] for uv in (uv0, uv1, uv2, uv0)], BLACK, width=3, strip=True)
        disc([u, v, 0], 0.04, BLACK)
    camera.apply()
    label(f"α = {text(alpha)}\n(u, v) = Σ α_i (u_i, v_i) = {text([u, v])}")


def blend_depths(p: Array, alpha: Array) -> None:
    raised, z = CORNERS + np.outer(depths, [0, 0, 1]), float(alpha @ depths)
    triangle(CORNERS, GREY)
    glEnable(GL_BLEND)
    glBlendFunc(GL_ONE, GL_ONE)  # see-through
    triangle(raised, np.full((3, 3), [0.0, 0.25, 0.5]))
    glDisable(GL_BLEND)
    lines(np.stack([CORNERS, raised], axis=1))
    for corner in raised:
        label(text(corner[2]), np.add(corner, [0, 0, 0.15]))
    arrow(p, [0, 0, z], f"z = {text(z)}", GOLD)
    label(f"α = {text(alpha)}\nz = Σ α_i z_i = {text(z)}")


def triangle(corners: Array, colors: Array) -> None:
    glBegin(GL_TRIANGLES)
    for corner, color, uv in zip(corners, colors, UV, strict=True):
        glColor3f(*color)
        glTexCoord2f(*uv)
        glVertex3f(*corner)
    glEnd()


def disc(centre: ArrayLike, radius: float, color: ArrayLike) -> None:
    rim = np.add(centre, [[radius * cos(t), radius * sin(t), 0] for t in np.linspace(0, tau, 49)])
    glColor3fv(color)
    glBegin(GL_POLYGON)
    for corner in rim:
        glVertex3f(*corner)
    glEnd()
    lines(rim, strip=True)


def text(values: ArrayLike) -> str:
    numbers = ", ".join(f"{x:.2f}" for x in np.ravel(values).round(2) + 0.0).replace("-", "−")
    return f"({numbers})" if np.ndim(values) else numbers


def display() -> None:
    glClearColor(0.16, 0.18, 0.22, 1.0)
    glClear(GL_COLOR_BUFFER_BIT)
    camera.apply()
    p = movable(point, clicked(), camera, view_size())
    pictures = {
        "areas": by_areas,
        "system": by_system,
        "color": blend_colors,
        "normal": blend_normals,
        "texture": blend_uv,
        "depth": blend_depths,
    }
    pictures[show](p, weights(p))
    disc(p, 0.035, BLACK)
    label("p", np.add(p, [0.2, -0.2, 0]))
    for i, corner in enumerate(CORNERS):
        label(f"p_{i}", corner + 0.2 * normalize(corner - CORNERS.mean(axis=0)), COLORS[i] + 0.3)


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
