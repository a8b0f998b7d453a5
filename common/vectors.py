"""Vectors and 4×4 transforms. A vector is the last axis, so one call serves a whole array."""

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from common.errors import ShadelabError

Array = NDArray[Any]


def floats(values: ArrayLike) -> Array:
    """An array of floats. Single precision is kept, for the renderers that want its speed."""
    array = np.asarray(values)
    return array if array.dtype.kind == "f" else array.astype(float)


def vector(name: str, values: ArrayLike, size: int = 3) -> Array:
    """Exactly `size` finite numbers, or an error that names the value."""
    try:
        v = np.array(values, dtype=float)
    except (TypeError, ValueError):
        v = np.empty(0)
    if v.shape != (size,) or not np.isfinite(v).all():
        raise ShadelabError(f"{name} must be {size} finite numbers, not {values!r}")
    return v


def non_negative(name: str, value: float) -> float:
    """`value`, or an error that names it."""
    if value < 0:
        raise ShadelabError(f"{name} must be 0 or more, not {value:g}")
    return value


def dot(a: ArrayLike, b: ArrayLike) -> Array:
    """a·b, row by row."""
    u, v = floats(a), floats(b)
    if u.shape == v.shape and u.shape[1:] == (3,) and u.strides[0] == v.strides[0] == u.itemsize:
        columns: Array = np.einsum("ij,ij->i", u, v)  # the fastest way, if stored column by column
        return columns
    product: Array = u[..., 0] * v[..., 0]
    product += u[..., 1] * v[..., 1]  # in place, which large arrays do faster
    product += u[..., 2] * v[..., 2]
    return product


def cross(a: ArrayLike, b: ArrayLike) -> Array:
    """a × b, row by row. For a single pair, np.cross takes several times as long."""
    u, v = floats(a), floats(b)
    if u.ndim > 1 or v.ndim > 1:
        return np.cross(u, v)
    (x, y, z), (p, q, r) = u.tolist(), v.tolist()
    return np.array([y * r - z * q, z * p - x * r, x * q - y * p])


def length(v: ArrayLike) -> Array:
    """|v|, row by row."""
    size: Array = np.sqrt(dot(v, v))
    return size


def normalize(v: ArrayLike) -> Array:
    """v/|v|, row by row. The zero vector stays zero."""
    size = length(v)
    unit: Array = floats(v) / (size + (size == 0))[..., None]
    return unit


def nonzero_span(values: Array) -> slice:
    """The shortest run of rows outside which everything is 0."""
    rows = values != 0 if values.dtype != bool else values
    flags = (rows.any(axis=1) if rows.ndim > 1 else rows).tobytes()  # the fastest to search
    return slice(max(flags.find(1), 0), flags.rfind(1) + 1)


def perpendiculars(n: ArrayLike) -> tuple[Array, Array]:
    """Unit vectors s and t, with s × t along n."""
    n = normalize(n)
    s = normalize(cross(np.eye(3)[np.argmin(np.abs(n), axis=-1)], n))
    return s, cross(n, s)


def translation(x: float, y: float, z: float) -> Array:
    """The matrix of glTranslatef."""
    matrix = np.eye(4)
    matrix[:3, 3] = x, y, z
    return matrix


def scaling(x: float, y: float, z: float) -> Array:
    """The matrix of glScalef."""
    return np.diag([x, y, z, 1.0])


def rotation(degrees: float, x: float, y: float, z: float) -> Array:
    """The matrix of glRotatef."""
    x, y, z = normalize([x, y, z])
    k = np.array([[0, -z, y], [z, 0, -x], [-y, x, 0]])
    angle = math.radians(degrees)
    matrix = np.eye(4)
    matrix[:3, :3] += math.sin(angle) * k + (1 - math.cos(angle)) * k @ k
    return matrix


def homogeneous(points: ArrayLike) -> Array:
    """Points with w = 1 added, unless they have a w."""
    p = floats(points)
    return p if p.shape[-1] == 4 else np.concatenate([p, np.ones_like(p[..., :1])], axis=-1)


def transform(matrix: Array, points: ArrayLike) -> Array:
    """Points through a 4×4 matrix, divided by w."""
    p = homogeneous(points) @ matrix.T
    moved: Array = p[..., :3] / p[..., 3:]
    return moved


def normal_matrix(matrix: Array) -> Array:
    """The 3×3 inverse transpose, which keeps normals perpendicular under uneven scaling."""
    return np.linalg.pinv(matrix[:3, :3]).T


def color_bytes(colors: ArrayLike) -> Array:
    """Colours from 0 to 1, clamped and rounded as a frame buffer stores them."""
    scaled = np.clip(floats(colors), 0, 1)
    scaled *= 255
    scaled += 0.5
    rounded: Array = scaled.astype(np.uint8)
    return rounded
