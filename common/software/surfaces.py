"""The shapes that a ray can hit: how far away each is, its normal, and a mesh for OpenGL."""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from common import shapes
from common.errors import ShadelabError, count
from common.mesh import Mesh
from common.vectors import Array, dot, length, normalize, scaling, translation, vector

REACH = 30  # further from the origin, single precision cannot tell on a surface from just off it
_NONE = np.zeros(0, np.intp), np.zeros(0, np.float32)


def single(values: ArrayLike) -> Array:
    """Single precision, stored column by column: numpy is several times faster on these."""
    return np.asarray(values, dtype=np.float32, order="F")


def pick(array: Array, rows: Array | slice) -> Array:
    """array[rows], still stored column by column."""
    return array[rows] if isinstance(rows, slice) else array.T.take(rows, axis=-1, mode="clip").T


def within(name: str, value: float, low: float, high: float) -> float:
    """`value`, or an error that states its limits."""
    if not (isinstance(value, int | float) and low <= value <= high):
        raise ShadelabError(f"{name} must be a number from {low:g} to {high:g}, not {value!r}")
    return value


@dataclass(frozen=True, eq=False)
class Finish:
    """What a surface does to light. `name` is what a ray tree calls it."""

    name: str
    color: list[float]  # k_a and k_d, as RGBA
    shine: float = 0.0  # k_s
    mirror: float = 0.0  # the share that is reflected
    glass: float = 0.0  # the share that Fresnel's law divides between reflection and refraction
    index: float = 1.0  # of refraction, inside over outside

    def __post_init__(self) -> None:
        vector(f"the {self.name}'s colour", self.color, 4)
        within(f"the {self.name}'s shine", self.shine, 0, 1)
        within(f"the share that the {self.name} reflects", self.mirror, 0, 1)
        within(f"the share that the {self.name} lets in", self.glass, 0, 1 - self.mirror + 1e-9)
        within(f"the {self.name}'s index of refraction", self.index, 0.25, 4)


class Surface(ABC):
    """Ray origins `o` are one point or one for each ray; directions `d` are unit length."""

    finishes: tuple[Finish, ...]

    @abstractmethod
    def intersect(self, o: Array, d: Array) -> tuple[Array, Array]:
        """Which rays hit, and how far along each."""

    @abstractmethod
    def settle(self, p: Array, n: Array) -> None:
        """Move the points `p` onto the surface, undoing rounding error, and put normals in `n`."""

    def pattern(self, p: Array, n: Array) -> Array | int:
        """Which of `finishes` each point has."""
        return 0

    @abstractmethod
    def _triangles(self) -> Mesh:
        """Finely divided even where it is flat, because OpenGL lights only the vertices."""

    @cached_property
    def parts(self) -> list[tuple[Mesh, Finish]]:
        """The same surface for OpenGL: a mesh for each finish."""
        mesh = self._triangles()
        if len(self.finishes) == 1:
            return [(mesh, self.finishes[0])]
        a, b, c = mesh.triangles.T
        centers = (mesh.vertices[a] + mesh.vertices[b] + mesh.vertices[c]) / 3
        which = self.pattern(centers, mesh.normals[a])
        return [
            (Mesh(mesh.vertices, mesh.triangles[which == i], mesh.normals), finish)
            for i, finish in enumerate(self.finishes)
        ]


class Sphere(Surface):
    def __init__(self, center: ArrayLike, radius: float, finish: Finish) -> None:
        self.center = _place(f"the {finish.name}'s position", center)
        self.radius = within(f"the {finish.name}'s radius", radius, 0.01, REACH)
        self.finishes = (finish,)

    def intersect(self, o: Array, d: Array) -> tuple[Array, Array]:
        return intersect_spheres([self], o, d)[0]

    def settle(self, p: Array, n: Array) -> None:
        p -= self.center
        np.divide(p, length(p)[:, None] + 1e-20, out=n)
        np.multiply(n, self.radius, out=p)
        p += self.center

    def _triangles(self) -> Mesh:
        ball = shapes.sphere(1.0, 96 if self.radius > 0.6 else 64)
        return Mesh(self.center + self.radius * ball.vertices, ball.triangles, ball.normals)


def intersect_spheres(spheres: Sequence[Sphere], o: Array, d: Array) -> list[tuple[Array, Array]]:
    """Surface.intersect for several spheres at once: the innermost loop of all tracing.

    |o + td − center|² = radius² is the quadratic t² − 2bt + c = 0. Multiplied out, b and c for
    every sphere and every ray come from two matrix products.
    """
    centers = np.array([sphere.center for sphere in spheres])
    radii = np.array([sphere.radius for sphere in spheres], np.float32)
    if o.ndim == 1:
        to_centers = centers - o
        b, c = to_centers @ d.T, (dot(to_centers, to_centers) - radii * radii)[:, None]
    else:
        b, c = centers @ d.T, (-2 * centers) @ o.T
        b -= dot(o, d)
        c += dot(o, o)
        c += (dot(centers, centers) - radii * radii)[:, None]
    discriminant = b * b
    discriminant -= c
    pairs = ((discriminant > 0) & ((b > 0) | (c < 0))).ravel().nonzero()[0]
    b, root = b.ravel()[pairs], np.sqrt(discriminant.ravel()[pairs])
    t = b - np.copysign(root, b - root)  # from inside, the near root is behind
    ends = pairs.searchsorted([len(d) * i for i in range(len(spheres) + 1)]).tolist()
    return [(pairs[j:k] - len(d) * i, t[j:k]) for i, (j, k) in enumerate(pairwise(ends))]


class Floor(Surface):
    """A chessboard of unit squares at y = 0, `tiles` a side. From below it is not there."""

    def __init__(self, tiles: int, light: Finish, dark: Finish) -> None:
        self.tiles, self.finishes = count("a floor's tiles", tiles, 1, 2 * REACH), (light, dark)

    def intersect(self, o: Array, d: Array) -> tuple[Array, Array]:
        (x, y, z), (dx, dy, dz), half = o.T, d.T, self.tiles / 2
        down = (y > 0) & (dy < 0)
        if not down.any():
            return _NONE
        with np.errstate(all="ignore"):  # a level ray gets no t, and fails every test
            t = -y / dy
            rays = (down & (np.abs(x + t * dx) < half) & (np.abs(z + t * dz) < half)).nonzero()[0]
        return rays, t[rays]

    def settle(self, p: Array, n: Array) -> None:
        p[:, 1], n[:, ::2], n[:, 1] = 0, 0, 1

    def pattern(self, p: Array, n: Array) -> Array:
        column, row = ((p[:, axis] + self.tiles / 2).astype(np.int32) for axis in (0, 2))
        odd: Array = ((column + row) & 1).astype(np.intp)
        return odd

    def _triangles(self) -> Mesh:
        return shapes.plane(self.tiles, 3 * self.tiles)


class Room(Surface):
    """The inside of a box, with the middle of its floor at the origin.

    From outside a wall is not there, so the camera can look in from any side.
    """

    def __init__(self, size: ArrayLike, plain: Finish, left: Finish, right: Finish) -> None:
        self.size = single(
            [within("a room's size", x, 0.1, REACH) for x in vector("size", size).tolist()]
        )
        self.center = self.size * single([0, 0.5, 0])
        self.finishes = plain, left, right

    def intersect(self, o: Array, d: Array) -> tuple[Array, Array]:
        # Along each axis, a ray is between the two walls for t = middle ± half.
        with np.errstate(all="ignore"):
            pace = 1 / (d + 1e-20)
            middle, half = (self.center - o) * pace, np.abs(self.size / 2 * pace)
            t = (middle + half).min(axis=1)
            rays = ((t > 0) & (t > (middle - half).max(axis=1))).nonzero()[0]
        return rays, t[rays]

    def settle(self, p: Array, n: Array) -> None:
        half, inner = self.size / 2, self.size / 2 - 1e-5
        offset = p - self.center
        x, y, z = (np.abs(offset) - half).T  # the greatest is the wall that was hit
        on_x = (x >= y) & (x >= z)
        on_y = (y >= z) & ~on_x
        n[:, 0], n[:, 1], n[:, 2] = on_x, on_y, ~(on_x | on_y)
        n *= np.sign(-offset)
        np.clip(p, self.center - inner, self.center + inner, out=p)  # nothing leaks at a corner

    def pattern(self, p: Array, n: Array) -> Array:
        side: Array = (n[:, 0] > 0.5) + 2 * (n[:, 0] < -0.5)
        return side

    def _triangles(self) -> Mesh:
        box = shapes.cube(1.0, 32).transformed(translation(*self.center) @ scaling(*self.size))
        return Mesh(box.vertices, box.triangles[:, ::-1], -box.normals)


class Ring(Surface):
    """An upright band with no thickness, round the point `base`."""

    def __init__(self, base: ArrayLike, radius: float, height: float, finish: Finish) -> None:
        self.base = _place(f"the {finish.name}'s position", base)
        self.radius = within(f"the {finish.name}'s radius", radius, 0.01, REACH)
        self.height = within(f"the {finish.name}'s height", height, 0.01, REACH)
        self.finishes = (finish,)

    def intersect(self, o: Array, d: Array) -> tuple[Array, Array]:
        # Seen from above it is a circle, which gives at² + 2bt + c = 0.
        (x, y, z), (dx, dy, dz) = (o - self.base).T, d.T
        a, b, c = dx * dx + dz * dz, x * dx + z * dz, x * x + z * z - self.radius**2
        with np.errstate(all="ignore"):  # a ray that misses the circle gets NaN
            root = np.sqrt(b * b - a * c)
            near, far = (-b - root) / a, (root - b) / a
            first, second = (
                (t > 0) & (np.abs(y + t * dy - self.height / 2) < self.height / 2)
                for t in (near, far)
            )
        rays = (first | second).nonzero()[0]
        return rays, np.where(first[rays], near[rays], far[rays])

    def settle(self, p: Array, n: Array) -> None:
        outwards = (p - self.base) * single([1, 0, 1])
        n[:] = normalize(outwards)
        p += self.radius * n - outwards

    def _triangles(self) -> Mesh:
        angle = np.linspace(0, 2 * math.pi, 97).repeat(2)
        n = np.column_stack([np.sin(angle), 0 * angle, np.cos(angle)])
        p = self.base + self.radius * n
        p[::2, 1] += self.height
        outside = np.add.outer(np.arange(0, len(p) - 2, 2), [0, 1, 2, 2, 1, 3]).reshape(-1, 3)
        inside = len(p) + outside[:, ::-1]
        return Mesh(np.vstack([p, p]), np.vstack([outside, inside]), np.vstack([n, -n]))


def _place(name: str, point: ArrayLike) -> Array:
    return single(
        [within(f"each part of {name}", x, -REACH, REACH) for x in vector(name, point).tolist()]
    )
