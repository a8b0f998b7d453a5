"""Finding the sharp edges of a model whose file says nothing about smoothing."""

import math
from collections.abc import Iterator

import numpy as np

from common.vectors import Array, dot, length

_SHARP = math.cos(math.radians(50))
_SHARE = 0.1  # of the area lies along sharp edges; with less, they are the noise of a scan
_BITS = 21  # for a corner's number, so that three fit in one integer
_BATCH = 8192  # triangles or edges at a time, whose arrays fit the processor's cache
MOST_POLYGONS = 200_000  # beyond this it is a scan, and looking would slow its loading


def area_vectors(points: Array, triangles: Array, polygon: Array, count: int) -> Array:
    """Each of `count` polygons' normal, as long as twice its area. `polygon` is each triangle's."""
    sums, columns = np.empty((4, len(triangles))), np.ascontiguousarray(points.T)
    for some in _batches(len(triangles)):
        p0, p1, p2 = (columns.take(corner, axis=1) for corner in triangles[some].T)
        a, b = p1 - p0, p2 - p0
        for i in range(3):
            sums[i, some] = a[i - 2] * b[i - 1] - a[i - 1] * b[i - 2]  # a × b
        sums[3, some] = length(a.T) * length(b.T)
    if count != len(triangles):
        sums = np.array([np.bincount(polygon, row, count) for row in sums])
    n = sums[:3].T
    n[length(n) <= 1e-12 * sums[3]] = 0  # collinear points: only rounding error is left
    return n


def smooth_fans(ids: Array, sizes: Array, n: Array) -> Array | None:
    """A number for each corner, shared by those at a point with no sharp edge between them.

    `ids` is each corner's point; `sizes` and the area vectors `n` are for each polygon. None if
    the model is smooth, or has too many corners to be searched.
    """
    if len(ids) > 2**_BITS:
        return None
    following, ends = np.arange(1, len(ids) + 1, dtype=np.int32), np.cumsum(sizes)
    following[ends - 1] = ends - sizes
    a, b = _shared_edges(ids, ids.take(following))
    polygon, areas = np.arange(len(sizes), dtype=np.int32).repeat(sizes), length(n)
    smooth, creased = np.empty(len(a), bool), np.zeros(len(sizes), bool)
    for some in _batches(len(a)):
        f, g = (polygon.take(corner[some]).astype(np.intp) for corner in (a, b))
        both = areas.take(f) * areas.take(g)
        smooth[some] = dot(n.T.take(f, axis=1).T, n.T.take(g, axis=1).T) > _SHARP * both
        sharp = ~smooth[some] & (both > 0)
        creased[f[sharp]] = creased[g[sharp]] = True
    if areas[creased].sum() <= _SHARE * areas.sum():
        return None
    a, b = a[smooth], b[smooth]
    same_way = ids[a] == ids[b]
    others = np.where(same_way, [b, following[b]], [following[b], b])
    return _connected(len(ids), np.concatenate([a, following[a]]), others.ravel())


def _shared_edges(start: Array, end: Array) -> tuple[Array, Array]:
    """For each edge that has two sides, the corners at which they start."""
    keys = np.minimum(start, end).astype(np.int64)  # an edge's two points, and then the corner
    keys <<= _BITS
    keys |= np.maximum(start, end)
    keys <<= _BITS
    keys |= np.arange(len(start), dtype=np.int32)
    keys.sort()  # much faster than argsort
    corners = keys.astype(np.int32) & (2**_BITS - 1)
    keys >>= _BITS
    shared = keys[1:] == keys[:-1]
    del keys  # the largest array in the reading of a model
    return corners[:-1][shared], corners[1:][shared]


def _batches(count: int) -> Iterator[slice]:
    return (slice(start, start + _BATCH) for start in range(0, count, _BATCH))


def _connected(count: int, a: Array, b: Array) -> Array:
    """For each of `count` things, the lowest one that the links from a to b join it to."""
    root: Array = np.arange(count)
    while (root[a] != root[b]).any():
        np.minimum.at(root, np.maximum(root[a], root[b]), np.minimum(root[a], root[b]))
        while (root != root[root]).any():
            root = root[root]
    return root
