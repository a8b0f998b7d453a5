"""Vertex normals: average the faces that meet at a vertex, and a mesh looks curved.

    n = (n_1 + n_2 + n_3 + n_4) / |n_1 + n_2 + n_3 + n_4|

Try: in step 3, raise the peak. Why does its tip darken only in the left view?
"""

import numpy as np
from OpenGL.GL import *

from common import Camera, Step, clear, draw, mark_light, run, views
from common.figures import geometry
from common.vectors import length, normalize

subject = "bunny"  # bunny | peak | cube
left = "face"  # face | vertex | mean | raw | rgb
right = "vertex"  # face | vertex | mean | raw | rgb
height = 0.8  # of the peak (0 to 1.2)
worked = False  # show the peak's numbers

light_position = [-1.0, 1.6, 1.2, 0.0]  # w = 0: a direction
mat_diffuse = [0.8, 0.6, 0.4, 1.0]  # k_d and k_a

TITLES = {
    "face": "face normals",
    "vertex": "vertex normals: sum / |sum|",
    "mean": "sum / number of faces",
    "raw": "RGB = n",
    "rgb": "RGB = (n + 1) / 2",
}

vertices, faces = geometry.polyhedron(subject, height)
camera = Camera(eye=(0.0, 0.7, 5.0) if subject == "bunny" else (2.0, 2.4, 4.6), fov=21)


def draw_view(kind: str) -> None:
    p0, p1, p2 = vertices[faces.T[:3]]
    face_n = normalize(np.cross(p1 - p0, p2 - p0))
    total = np.zeros(vertices.shape)
    for corner in faces.T:  # each face adds to its vertices
        np.add.at(total, corner, face_n)
    divisor = length(total)
    if kind == "mean":
        divisor = np.bincount(faces.ravel())  # faces that meet
    n = (total / divisor[:, None])[faces]  # at each corner
    if kind == "face":
        n[:] = face_n[:, None]
    if kind in ("raw", "rgb"):
        glDisable(GL_LIGHTING)
        colors = n if kind == "raw" else (n + 1) / 2
        draw(geometry.polygon_mesh(vertices[faces], n, colors))
        return
    draw(geometry.polygon_mesh(vertices[faces], n))
    mark_light(GL_LIGHT0, text="")
    if subject != "bunny":
        sums = (total[0], divisor[0]) if worked else None
        geometry.show_normals(vertices[faces], n, kind == "face", sums)


def display() -> None:
    clear()
    glEnable(GL_LIGHT0)
    glMaterialfv(GL_FRONT, GL_AMBIENT_AND_DIFFUSE, mat_diffuse)
    for i in views(TITLES[left], TITLES[right]):
        camera.apply()
        glEnable(GL_LIGHTING)
        glLightfv(GL_LIGHT0, GL_POSITION, light_position)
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
    Step(
        "The tip's normal in numbers. The four normals' sideways parts cancel, and their upward "
        "parts add up to 3.2. Divide by that length, not by 4.",
        subject="peak",
        height=0.525,
        worked=True,
    ),
]

if __name__ == "__main__":
    run(display)
