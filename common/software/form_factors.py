"""Form factors: the share of one patch's view that each other patch fills, weighted by cosine.

F_ij is the average, over patch i, of ∫ cos θ_i cos θ_j / (π q²) dA over what it can see of patch j.
"""

import math
from collections.abc import Generator, Iterator, Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np
from numpy.typing import ArrayLike

from common.errors import ShadelabError
from common.software.memory import keep_freed_memory, large_zeros
from common.software.patches import Box, Face, Patches
from common.vectors import Array, dot, homogeneous, length, normalize

_PAIRS_AT_ONCE = 120_000  # a few milliseconds of work
_NEAR = 2.0  # patch diagonals, within which a patch is too big to be taken for a point
_CACHED_BYTES = 20_000_000
_CACHED_SCENES = 8


@dataclass(frozen=True, eq=False)
class FormFactors:
    """F between the patches, and the form factor to the lamp from each vertex of `Patches.mesh`.

    Bounced light changes slowly, so patches are enough for it. Shadows' edges need the vertices.
    """

    patches: Patches
    F: Array
    to_lamp: dict[Face, Array]  # a column, with a row for each vertex of the face's mesh


_Stage = tuple[float, FormFactors]


@dataclass
class _Job:
    stages: Iterator[_Stage]
    size: int  # in bytes
    latest: _Stage | None = None


_jobs: dict[object, _Job] = {}  # the one used last comes last


def form_factors(room: Box, solids: Sequence[Box], lamp: Face, divisions: int) -> Iterator[_Stage]:
    """For `refine`: yields (fraction done, the best form factors so far), rough ones first.

    They depend on the shapes alone, so asking again carries on from where the work had got to.
    """
    key = room, tuple(solids), lamp, divisions
    job = _jobs.pop(key, None)
    if job is None:
        patches = Patches(room, solids, divisions)
        if lamp not in patches.faces:
            raise ShadelabError("the lamp must be a face of one of the boxes, inside the room")
        job = _Job(_stages(patches, lamp, divisions), 4 * len(patches) ** 2)
    while _jobs and (
        len(_jobs) >= _CACHED_SCENES
        or job.size + sum(other.size for other in _jobs.values()) > _CACHED_BYTES
    ):
        del _jobs[next(iter(_jobs))]
    _jobs[key] = job

    if job.latest is not None:
        yield job.latest
    while True:
        try:
            job.latest = next(job.stages)
        except StopIteration:
            return
        except BaseException:
            _jobs.pop(key, None)  # a generator that raised would look finished next time
            raise
        yield job.latest


def _stages(patches: Patches, lamp: Face, divisions: int) -> Iterator[_Stage]:
    # Divisions, samples along a patch and along the lamp, and where its progress starts and ends.
    # With few patches there are few errors to cancel out, so each gets more samples.
    levels = [
        (min(divisions, 3), 1, 2, 0.0, 0.0),
        (min(divisions, 7), 1, 5, 0.0, 0.1),
        (divisions, 2 if divisions > 10 else 4, 12, 0.1, 1.0),
    ]
    best = None
    keep_freed_memory()
    for level, samples, lamp_samples, start, end in levels:
        cut = patches if level == divisions else Patches(patches.room, patches.solids, level)
        for done, result in _level(cut, lamp, samples, lamp_samples):
            best = result or best
            if best:
                yield start + done * (end - start), best


def _level(
    patches: Patches, lamp: Face, samples: int, lamp_samples: int
) -> Iterator[tuple[float, FormFactors | None]]:
    """Yields (fraction done, None), and at last the result."""
    rng = np.random.default_rng(0)
    F = yield from _between(patches, samples, rng)
    to_lamp = yield from _to_lamp(patches, lamp, lamp_samples, rng)
    yield 1.0, FormFactors(patches, F, to_lamp)


def _between(
    patches: Patches, samples: int, rng: np.random.Generator
) -> Generator[tuple[float, None], None, Array]:
    """F, from a grid of points on each patch. Each looks at another point of every other patch."""
    n, normals = len(patches), patches.normals
    grid = (np.indices((samples, samples)).reshape(2, -1).T + 0.5) / samples
    spots = grid[rng.permuted(np.indices((len(grid), n))[0], axis=0)]
    spots += (rng.random(spots.shape) - 0.5) / samples
    targets = _Targets(patches, patches.corners, normals, spots)
    margin = patches.step / 4
    points = np.array([patches.exposed(_within(patches.corners, s), normals, margin) for s in grid])
    F = large_zeros(n, n)
    for rows, factors in targets.seen_from(points, normals):
        F[rows] = factors.T
        yield 0.7 * rows.start / n, None
    # In a closed room each row sums to 1. Making it so keeps sampling from adding or losing light.
    F /= np.maximum(F.sum(axis=1, keepdims=True), 1e-6)
    return F


def _to_lamp(
    patches: Patches, lamp: Face, samples: int, rng: np.random.Generator
) -> Generator[tuple[float, None], None, dict[Face, Array]]:
    """All the vertices look at the same points of the lamp, so that a penumbra has no noise."""
    cells = lamp.cells(samples, samples)
    normals = np.tile(lamp.normal, (len(cells), 1))
    targets = _Targets(patches, cells, normals, rng.random((1, len(cells), 2)))
    meshes = {face: patches.mesh(face) for face in patches.faces}
    to_lamp = {face: np.zeros((len(mesh.vertices), 1), np.float32) for face, mesh in meshes.items()}
    for i, (face, mesh) in enumerate(meshes.items()):
        if dot(cells - face.corner, face.normal).max() <= 0:
            continue  # the lamp is behind this face
        if dot(mesh.vertices - lamp.corner, lamp.normal).max() <= patches.gap:
            continue  # this face is behind the lamp
        # A vertex on a face's edge is moved just inside, or it would lie in the next face.
        inward = normalize(mesh.vertices.mean(axis=0) - mesh.vertices)
        points = patches.exposed(mesh.vertices + patches.gap * inward, mesh.normals)
        for rows, factors in targets.seen_from(points[None], mesh.normals):
            to_lamp[face][rows, 0] = factors.sum(axis=0)
            yield 0.7 + 0.3 * i / len(meshes), None
    return to_lamp


def _within(corners: Array, spots: Array) -> Array:
    """The point (s, t) of each rectangle."""
    p0, u, v = corners[:, 0], corners[:, 1] - corners[:, 0], corners[:, 3] - corners[:, 0]
    points: Array = p0 + spots[..., :1] * u + spots[..., 1:] * v
    return points


class _Targets:
    """Rectangles to be looked at. `spots` gives, for each sample, the (s, t) to aim at in each."""

    def __init__(self, patches: Patches, corners: Array, normals: Array, spots: Array) -> None:
        self.corners, self.gap, self.origin = corners, patches.gap, patches.room.center
        self.points = _within(corners, spots) + patches.gap * normals
        self.blockers = [_Blocker(box, self.points) for box in patches.solids]
        u, v = corners[:, 1] - corners[:, 0], corners[:, 3] - corners[:, 0]
        self.near = _single(_NEAR * length(u + v))[:, None]
        self.areas = _single(length(u) * length(v) / math.pi)[:, None]
        c, ones = corners.mean(axis=1) - self.origin, np.ones(len(corners))
        self.centres = _single(np.c_[c, ones, dot(c, c)])
        self.planes = _single(np.c_[normals, -dot(normals, c)])

    def seen_from(self, points: Array, normals: Array) -> Iterator[tuple[slice, Array]]:
        """A few `normals` at a time, with the form factor from each to each rectangle (a row).

        `points` has a row for each normal in each sample, and the samples are averaged.
        """
        shadows = [blocker.shadows(points) for blocker in self.blockers]
        size = max(_PAIRS_AT_ONCE // max(len(self.corners), 50 * len(points)), 1)
        for some in (slice(start, start + size) for start in range(0, len(normals), size)):
            starts, n = points[:, some], normals[some]
            F, j, i = self._unhindered(starts, n)
            hidden, seen = np.zeros((len(points), *F.shape), bool), np.asarray(F.any(axis=1))
            for blocker, (planes, beyond) in zip(self.blockers, shadows, strict=True):
                blocker.hide(hidden, seen, planes[..., some], beyond[:, some])
            # What is below the horizon has been cut off already, and must not count twice.
            hidden[:, j, i] &= dot(self.points[:, j] - starts[:, i], n[i]) > 0
            clear = len(points) - hidden.view(np.uint8).sum(axis=0, dtype=np.uint8)
            F *= _single(clear)
            F /= len(points)
            yield some, F

    def _unhindered(self, points: Array, n: Array) -> tuple[Array, Array, Array]:
        """The form factors if nothing were in the way, and the rows and columns of near pairs."""
        p = points.mean(axis=0) - self.origin
        ones = np.ones(len(p))
        # Multiplied out, these three are matrix products.
        q2 = self.centres @ _single([*(-2 * p.T), dot(p, p), ones])
        q_cos_i = self.centres[:, :4] @ _single([*n.T, -dot(n, p)])
        q_cos_j = self.planes @ _single([*p.T, ones])
        near = ((q2 < self.near**2) & (q_cos_j > 1.5 * self.gap)).ravel().nonzero()[0]

        F = q_cos_i.clip(0, np.inf, out=q_cos_i)
        F *= q_cos_j.clip(0, np.inf, out=q_cos_j)
        F *= self.areas
        F /= np.square(q2, out=q2) + 1e-30
        j, i = np.divmod(near, len(p))
        if len(near):
            outlines = self.corners[j].T[:, :, None] - points[:, i].transpose(2, 0, 1)[:, None]
            F[j, i] = _exact(_single(outlines), _single(n[i].T)[:, None]).mean(axis=0)
        return F, j, i


class _Blocker:
    """A box, and points that it may hide. The first index of an array of points is the sample."""

    def __init__(self, box: Box, ends: Array) -> None:
        self.box, p = box, box.local(ends)
        self.ends, self.beyond = _single(homogeneous(p)), _outcodes(p)

    def shadows(self, starts: Array) -> tuple[Array, Array]:
        """For each start, six planes round the shadow that a light there would cast; its outcode.

        Seen along each of its axes the box is a square, and two planes touch its outer corners.
        """
        p = self.box.local(starts)
        a = _single(np.moveaxis(p, -1, 0))
        side = _single(a > 1) - (a < -1)
        planes = np.zeros((len(starts), 6, 4, starts.shape[1]), np.float32)
        for k, ((i, j), turn) in enumerate(product([(0, 1), (1, 2), (2, 0)], [1, -1])):
            s, t = side[i], side[j]
            within = s * s + t * t == 0  # in line with the box: any direction will do
            x = (s * (1 - t * t) - turn * t - a[i]) * turn * ~within  # the way to the corner
            y = (t * (1 - s * s) + turn * s - a[j]) * turn * ~within
            planes[:, k, i], planes[:, k, j], planes[:, k, 3] = -y, x, y * a[i] - x * a[j]
        return planes, _outcodes(p)

    def hide(self, hidden: Array, wanted: Array, planes: Array, beyond: Array) -> None:
        """Mark, for each wanted end (a row) and each start, whether the line between meets the box.

        It misses if both are beyond one side, as in Cohen–Sutherland clipping, or the end is
        outside a plane.
        """
        all_beyond = np.bitwise_and.reduce(beyond, axis=1)[:, None]
        unsure = wanted & (self.beyond & all_beyond == 0)
        for sample, rows in enumerate(map(np.flatnonzero, unsure)):
            if len(rows):
                ends = self.ends[sample].take(rows, axis=0)
                meets = (ends @ planes[sample]).min(axis=0) >= 0
                meets &= self.beyond[sample, rows, None] & beyond[sample] == 0
                hidden[sample, rows] |= meets


def _outcodes(p: Array) -> Array:
    """A bit for each side of the cube from −1 to 1 that a point is beyond."""
    codes: Array = np.concatenate([p < -1, p > 1], axis=-1) @ (1 << np.arange(6, dtype=np.uint8))
    return codes


def _single(values: ArrayLike) -> Array:
    return np.ascontiguousarray(values, np.float32)


def _exact(corners: Array, n: Array) -> Array:
    """The form factor from the origin, facing n, to each polygon: Lambert's sum over its edges.

    The first index is x, y or z, and in `corners` the second is the corner.
    """

    def edge(a: Array, b: Array) -> Array:
        x, y, z = (a[i - 2] * b[i - 1] - a[i - 1] * b[i - 2] for i in range(3))  # a × b
        sine, cosine = np.sqrt(x * x + y * y + z * z), (a * b).sum(axis=0)
        term: Array = np.arctan2(sine, cosine) * (x * n[0] + y * n[1] + z * n[2]) / (sine + 1e-30)
        return term

    a, height_a = corners, (corners * n[:, None]).sum(axis=0)
    b, height_b = np.roll(a, -1, axis=1), np.roll(height_a, -1, axis=0)
    up_a, up_b = height_a > 0, height_b > 0
    # Edges are cut at the horizon, and a new one runs along it to close the outline.
    cut = a + (b - a) * (height_a / np.where(up_a != up_b, height_a - height_b, np.inf))
    total = edge(np.where(up_a, a, cut), np.where(up_b, b, cut)).sum(axis=0)
    total += edge((cut * (up_a & ~up_b)).sum(axis=1), (cut * (up_b & ~up_a)).sum(axis=1))
    factors: Array = np.abs(total) / (2 * math.pi)
    return factors
