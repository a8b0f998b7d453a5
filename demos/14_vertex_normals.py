"""Vertex normals: average the faces that meet at a vertex, and a mesh looks curved.

    n = (n1 + n2 + n3 + n4) / |n1 + n2 + n3 + n4|

Try: set the subject to "peak" and the left view to "mean". Raise the peak: why does its tip darken?
"""

import numpy as np
from OpenGL.GL import *

from common import Camera, Mesh, Step, arrow, draw, label, load_mesh, mark_light, run, views
from common.normals import face_normals
from common.vectors import Array, length, normalize

subject = "bunny"  # bunny | peak | cube
left = "face"  # face | vertex | mean | raw | rgb
right = "vertex"  # face | vertex | mean | raw | rgb
height = 0.8  # of the peak (0 to 1.2)

light_position = [-1.0, 1.6, 1.2, 0.0]  # w = 0: a direction
mat_diffuse = [0.8, 0.6, 0.4, 1.0]  # k_d and k_a

TITLES = {
    "face": "face normals",
    "vertex": "vertex normals: sum / |sum|",
    "mean": "sum / number of faces",
    "raw": "RGB = n",
    "rgb": "RGB = (n + 1) / 2",
}

if subject == "bunny":
    bunny = load_mesh("bunny.obj")
    vertices, faces = bunny.vertices, bunny.triangles
elif subject == "peak":
    corners = [(0, height, 0), (0.7, 0, 0.7), (0.7, 0, -0.7), (-0.7, 0, -0.7), (-0.7, 0, 0.7)]
    vertices = np.array(corners) - (0, 0.5, 0)
    faces = np.array([(0, 1, 2), (0, 2, 3), (0, 3, 4), (0, 4, 1)])
else:
    vertices = np.array([(x, y, z) for x in (-1, 1) for y in (-1, 1) for z in (-1, 1)]) * 0.44
    faces = np.array(
        [(0, 1, 3, 2), (4, 6, 7, 5), (0, 4, 5, 1), (2, 3, 7, 6), (0, 2, 6, 4), (1, 5, 7, 3)]
    )

camera = Camera(eye=(0.0, 0.7, 5.0) if subject == "bunny" else (2.0, 2.4, 4.6), fov=21)


def corner_normals(kind: str) -> Array:
    """The normal to send with each corner of each face."""
    n = face_normals(vertices, faces)  # (p1 − p0) × (p2 − p0), normalised
    if kind == "face":
        return np.repeat(n, faces.shape[1], axis=0)  # all of a face's corners get the same one

    total, meeting = np.zeros(vertices.shape), np.zeros((len(vertices), 1))
    for corner in faces.T:  # each face adds its normal to each of its vertices
        np.add.at(total, corner, n)
        np.add.at(meeting, corner, 1)
    averaged = total / meeting if kind == "mean" else normalize(total)
    return averaged[faces.ravel()]


def draw_faces(normals: Array, colors: Array | None = None) -> None:
    corner = np.arange(faces.size).reshape(faces.shape)
    fans = [corner[:, [0, i, i + 1]] for i in range(1, faces.shape[1] - 1)]
    draw(Mesh(vertices[faces.ravel()], np.vstack(fans), normals, colors))


def draw_arrows(kind: str, normals: Array) -> None:
    if kind == "face":
        for i, n in enumerate(face_normals(vertices, faces)):
            arrow(vertices[faces[i]].mean(axis=0), 0.55 * n)
    elif subject == "peak":
        arrow(vertices[0], 0.55 * normals[0], "n")
        label(f"|n| = {length(normals[0]):.2f}")
    else:
        for vertex, first in zip(*np.unique(faces, return_index=True), strict=True):
            arrow(vertices[vertex], 0.3 * normals[first])


def draw_view(kind: str) -> None:
    normals = corner_normals(kind)
    if kind in ("raw", "rgb"):
        glDisable(GL_LIGHTING)
        draw_faces(normals, colors=normals if kind == "raw" else (normals + 1) / 2)
        return
    glEnable(GL_LIGHTING)
    glEnable(GL_LIGHT0)
    glLightfv(GL_LIGHT0, GL_POSITION, light_position)
    glMaterialfv(GL_FRONT, GL_AMBIENT_AND_DIFFUSE, mat_diffuse)
    draw_faces(normals)  # GL_SMOOTH in both views: only the normals differ
    mark_light(GL_LIGHT0, text="")
    if subject != "bunny":
        draw_arrows(kind, normals)


def display() -> None:
    glClearColor(0.16, 0.18, 0.22, 1.0)
    glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT)
    glEnable(GL_DEPTH_TEST)
    for i in views(TITLES[left], TITLES[right]):
        camera.apply()
        draw_view([left, right][i])


steps = [
    Step("The same triangles twice. Only the normals differ, so the outline is the same."),
    Step(
        "Four faces meet at this vertex. Add their unit normals, and normalise the sum.",
        subject="peak",
    ),
    Step(
        "No. Unless the faces all lie in one plane, their mean is shorter than 1, "
        "so l·n is too small and the tip too dark. Divide by the length.",
        ask="Would dividing the sum of the four normals by 4 do as well?",
        subject="peak",
        left="mean",
    ),
    Step(
        "Each corner's normal leans along the diagonal, and the flat faces are shaded as if round. "
        "A sharp edge needs a normal for each side.",
        ask="What does averaging do to a cube?",
        subject="cube",
    ),
    Step(
        "Normals as colours: x is red, y green and z blue. Negative parts clamp to black, "
        "but (n + 1)/2 keeps them all.",
        left="raw",
        right="rgb",
    ),
]

if __name__ == "__main__":
    run(display)
