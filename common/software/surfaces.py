"""The shapes that a ray can hit: how far away each is, its normal, and a mesh for OpenGL."""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from common import shapes
from common.errors import ShadelabError, count
from common.mesh import Mesh
from common.vectors import Array, dot, length, nonzero_span, normalize, scaling, translation, vector

REACH = 30  # further from the origin, single precision cannot tell on a surface from just off it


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
    two_sided = True  # whether a ray can hit its back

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
        return Spheres([self]).intersect(o, d)[:2]

    def settle(self, p: Array, n: Array) -> None:
        p -= self.center
        np.divide(p, length(p)[:, None] + 1e-20, out=n)
        np.multiply(n, self.radius, out=p)
        p += self.center

    def _triangles(self) -> Mesh:
        ball = shapes.sphere(1.0, 96 if self.radius > 0.6 else 64)
        return Mesh(self.center + self.radius * ball.vertices, ball.triangles, ball.normals)


class Spheres:
    """Several spheres, tried all at once: the innermost loop of all tracing.

    |o + td − center|² = radius² is the quadratic t² − 2bt + c = 0. Multiplied out, b and c for
    every sphere and every ray come from two matrix products.
    """

    def __init__(self, spheres: Sequence[Sphere]) -> None:
        self._centers = centers = single([sphere.center for sphere in spheres])
        self._r2, ones = single([sphere.radius for sphere in spheres]) ** 2, np.ones(len(spheres))
        self._b = single(np.c_[centers, -ones])  # times (d, o·d)
        self._c = single(np.c_[-2 * centers, ones, dot(centers, centers) - self._r2])  # (o, o·o, 1)

    def intersect(self, o: Array, d: Array) -> tuple[Array, Array, list[int]]:
        """Surface.intersect for one sphere after another, and where each sphere's results end."""
        if o.ndim == 1:
            to_centers = self._centers - o
            b, c = to_centers @ d.T, dot(to_centers, to_centers) - self._r2
            meets = b > np.where(c < 0, -np.inf, np.sqrt(np.abs(c)))[:, None]
        else:
            terms = np.empty((9, len(d)), np.float32)
            terms[:3], terms[3], terms[4:7], terms[7], terms[8] = d.T, dot(o, d), o.T, dot(o, o), 1
            b, c = self._b @ terms[:4], self._c @ terms[4:]
            terms[0] = 0  # numpy compares with a row of zeros three times as fast as with one
            ahead = np.maximum(b, terms[0])  # a sphere that is behind is met only from inside
            meets = np.square(ahead, out=ahead) > c
        pairs = meets.ravel().nonzero()[0]
        sphere = pairs // len(d)
        b, c = pick(b.ravel(), pairs), pick(c.ravel(), sphere if o.ndim == 1 else pairs)
        root = np.sqrt(np.abs(b * b - c))
        t = b - np.copysign(root, b - root)  # from inside, the near root is behind
        ends = sphere.searchsorted(np.arange(len(self._r2)), "right").tolist()
        return pairs - sphere * len(d), t, ends


class Floor(Surface):
    """A chessboard of unit squares at y = 0, `tiles` a side. From below it is not there."""

    two_sided = False

    def __init__(self, tiles: int, light: Finish, dark: Finish) -> None:
        self.tiles, self.finishes = count("a floor's tiles", tiles, 1, 2 * REACH), (light, dark)

    def intersect(self, o: Array, d: Array) -> tuple[Array, Array]:
        down = (o[..., 1] > 0) & (d[:, 1] < 0)
        some, half = nonzero_span(down), self.tiles / 2  # rays that leave it come in one run
        (x, y, z), (dx, dy, dz) = (o if o.ndim == 1 else o[some]).T, d[some].T
        with np.errstate(all="ignore"):  # a level ray gets no t, and fails every test
            t = -y / dy
            on = down[some] & (np.abs(x + t * dx) < half) & (np.abs(z + t * dz) < half)
        rays = on.nonzero()[0]
        return rays + some.start, pick(t, rays)

    def settle(self, p: Array, n: Array) -> None:
        p[:, 1], n[:, ::2], n[:, 1] = 0, 0, 1

    def pattern(self, p: Array, n: Array) -> Array:
        column, row = ((p[:, axis] + self.tiles / 2).astype(np.int32) for axis in (0, 2))
        odd: Array = (column + row) & 1
        return odd

    def _triangles(self) -> Mesh:
        return shapes.plane(self.tiles, 3 * self.tiles)


class Room(Surface):
    """The inside of a box, with the middle of its floor at the origin.

    From outside a wall is not there, so the camera can look in from any side.
    """

    two_sided = False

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
        return rays, pick(t, rays)

    def settle(self, p: Array, n: Array) -> None:
        half, inner = self.size / 2, self.size / 2 - 1e-5
        inwards = self.center - p
        x, y, z = (np.abs(inwards) - half).T  # the greatest is the wall that was hit
        on_x = (x >= y) & (x >= z)
        on_y = (y >= z) & ~on_x
        sign = (inwards.T > 0).view(np.int8) * 2 - 1
        n.T[:] = sign * np.array([on_x, on_y, ~(on_x | on_y)])
        for along, low, high in zip(p.T, self.center - inner, self.center + inner, strict=True):
            along.clip(low, high, out=along)  # nothing leaks at a corner

    def pattern(self, p: Array, n: Array) -> Array:
        side: Array = (n[:, 0] > 0.5) + np.int8(2) * (n[:, 0] < -0.5)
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
        discriminant = b * b - a * c
        rays = ((discriminant > 0) & ((b < 0) | (c < 0))).nonzero()[0]
        a, b, dy, root = a[rays], b[rays], dy[rays], np.sqrt(discriminant[rays])
        y = (y[rays] if y.ndim else y) - self.height / 2
        near, far = (-b - root) / a, (root - b) / a
        first, second = ((t > 0) & (np.abs(y + t * dy) < self.height / 2) for t in (near, far))
        met = (first | second).nonzero()[0]
        return rays[met], np.where(first[met], near[met], far[met])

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
