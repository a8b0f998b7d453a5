"""GLU and GLUT shapes and matrices as plain OpenGL calls, for `shadelab check`.

The real libraries draw from C, where a recording cannot see, and are often not installed.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
from OpenGL import GL, GLU

from common import shapes
from common.camera import Camera
from common.mesh import Mesh
from common.vectors import normalize, rotation, scaling, translation

_Z_UP = rotation(90, 1, 0, 0)  # GLU's and GLUT's shapes stand on z, and ours on y


@dataclass
class _Quadric:
    normals: int = GLU.GLU_SMOOTH
    orientation: int = GLU.GLU_OUTSIDE
    style: int = GLU.GLU_FILL


def _send(mesh: Mesh, quadric: _Quadric) -> None:
    inside = quadric.orientation == GLU.GLU_INSIDE
    index = np.ascontiguousarray(mesh.triangles[:, ::-1] if inside else mesh.triangles)
    filled = quadric.style == GLU.GLU_FILL
    GL.glPushClientAttrib(GL.GL_CLIENT_VERTEX_ARRAY_BIT)
    GL.glDisableClientState(GL.GL_COLOR_ARRAY)
    GL.glDisableClientState(GL.GL_NORMAL_ARRAY)
    GL.glEnableClientState(GL.GL_VERTEX_ARRAY)
    GL.glVertexPointer(3, GL.GL_DOUBLE, 0, mesh.vertices)
    if quadric.normals != GLU.GLU_NONE:
        GL.glEnableClientState(GL.GL_NORMAL_ARRAY)
        GL.glNormalPointer(GL.GL_DOUBLE, 0, -mesh.normals if inside else mesh.normals)
    GL.glDrawElements(
        GL.GL_TRIANGLES if filled else GL.GL_LINES, index.size, GL.GL_UNSIGNED_INT, index
    )
    GL.glPopClientAttrib()


def _within(count: float, least: int) -> int:
    return min(max(int(count), least), 128)


@lru_cache(maxsize=64)
def _sphere(radius: float, slices: int, stacks: int) -> Mesh:
    return shapes.sphere(abs(radius) or 1e-9, _within(slices, 3), _within(stacks, 2)).transformed(
        _Z_UP
    )


@lru_cache(maxsize=64)
def _tube(base: float, top: float, height: float, slices: int, stacks: int) -> Mesh:
    """An open cylinder or cone; with no height, and `top` inside `base`, a disc."""
    profile = np.linspace((base, 0), (top, height), _within(stacks, 1) + 1)
    n = np.broadcast_to(normalize([height, base - top, 0])[:2], profile.shape)
    return shapes._lathe(profile, n, _within(slices, 3)).transformed(_Z_UP)


def _disk(
    quadric: _Quadric, inner: float, outer: float, slices: int, loops: int, *_: float
) -> None:
    _send(_tube(outer, inner, 0, slices, loops), quadric)


def _perspective(fov: float, aspect: float, near: float, far: float) -> None:
    near = near or 1e-6 * far  # glFrustum refuses 0, and gluPerspective does not
    top = near * math.tan(math.radians(fov) / 2)
    if top and aspect and near != far:
        GL.glFrustum(-top * aspect, top * aspect, -top, top, near, far)


def _look_at(*numbers: float) -> None:
    GL.glMultMatrixd(Camera(numbers[:3], numbers[3:6], numbers[6:]).view_matrix().T)


def install() -> None:
    vars(GLU).update(
        gluPerspective=_perspective,
        gluLookAt=_look_at,
        gluOrtho2D=lambda *sides: GL.glOrtho(*sides, -1, 1),
        gluNewQuadric=_Quadric,
        gluDeleteQuadric=lambda quadric: None,
        gluQuadricTexture=lambda quadric, textured: None,
        gluQuadricNormals=lambda quadric, kind: setattr(quadric, "normals", kind),
        gluQuadricOrientation=lambda quadric, side: setattr(quadric, "orientation", side),
        gluQuadricDrawStyle=lambda quadric, style: setattr(quadric, "style", style),
        gluSphere=lambda quadric, *size: _send(_sphere(*size), quadric),
        gluCylinder=lambda quadric, *size: _send(_tube(*size), quadric),
        gluDisk=_disk,
        gluPartialDisk=_disk,
    )


def _standing(make: Callable[..., Mesh]) -> Callable[..., Mesh]:
    def solid(radius: float, height: float, slices: int, stacks: int) -> Mesh:
        mesh = make(radius, height, _within(slices, 3), _within(stacks, 1))
        return mesh.transformed(translation(0, 0, height / 2) @ _Z_UP)

    return solid


# The teapot and the polyhedra are rounded shapes of about their size: the rules need no more.
_SHAPES: dict[str, Callable[..., Mesh]] = {
    "Sphere": _sphere,
    "Cube": shapes.cube,
    "Cone": _standing(shapes.cone),
    "Cylinder": _standing(shapes.cylinder),
    "Torus": lambda tube, radius, sides, rings: shapes.torus(
        radius, tube, _within(rings, 3), _within(sides, 3)
    ).transformed(_Z_UP),
    "Teapot": lambda size: shapes.sphere(size, 32).transformed(scaling(1.3, 0.75, 1)),
    "Tetrahedron": lambda: shapes.sphere(1, 3, 2).faceted(),
    "Octahedron": lambda: shapes.sphere(1, 4, 2).faceted(),
    "Icosahedron": lambda: shapes.sphere(1, 5, 3).faceted(),
    "Dodecahedron": lambda: shapes.sphere(math.sqrt(3), 5, 4).faceted(),
}


def _drawer(make: Callable[..., Mesh], style: int) -> Callable[..., Any]:
    return lambda *size: _send(make(*size), _Quadric(style=style))


GLUT_SOLIDS = {
    f"glut{kind}{name}": _drawer(make, style)
    for name, make in _SHAPES.items()
    for kind, style in (("Solid", GLU.GLU_FILL), ("Wire", GLU.GLU_LINE))
}
