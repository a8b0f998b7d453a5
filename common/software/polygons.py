"""From polygons to pixels: projection, clipping and scan conversion.

A corner is a row of numbers: its position, then any values to be interpolated, such as a colour.
Polygons are an array of the shape (polygons, corners, numbers), and must be convex.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from common.camera import Camera
from common.vectors import Array

_BATCH = 16_384  # pixels or scanlines at a time: it bounds the memory, and fits the CPU's cache
_W = 2  # where a corner keeps its depth


class Fragments(NamedTuple):
    """The pixels that some polygons cover. Where they overlap, a pixel comes more than once."""

    pixel: Array  # y × width + x, from the top left
    depth: Array  # the distance in front of the eye
    values: Array


def project(points: Array, camera: Camera, size: tuple[int, int]) -> Array:
    """World points as (xw, yw, w): (x, y) is in pixels from the top left, and w is the depth.

    The division by w has to wait until what is behind the eye has been clipped away.
    """
    width, height = size
    viewport = np.array([[width, 0, 0, width], [0, -height, 0, height], [0, 0, 0, 2]]) / 2
    matrix = viewport @ camera.projection_matrix(width / height) @ camera.view_matrix()
    # Not points @ matrix, which may round two copies of one point differently and open a crack.
    x, y, z = np.moveaxis(points, -1, 0)
    return np.stack([a * x + b * y + c * z + d for a, b, c, d in matrix], axis=-1)


def clip_near(polygons: Array, near: float) -> Array:
    """Cut off whatever is nearer than `near`, by Sutherland and Hodgman's method.

    A cut can add a corner. Then the polygons that need no more repeat their last one.
    """
    inside = polygons[..., _W] >= near
    if inside.all():
        return polygons
    some = inside.any(axis=1)
    start, inside = polygons[some], inside[some]
    end, crosses = np.roll(start, -1, axis=1), inside != np.roll(inside, -1, axis=1)

    # Always from the inside outwards, so that two polygons cut their shared edge at the same point.
    a, b = np.where(inside[..., None], start, end), np.where(inside[..., None], end, start)
    t = (a[..., _W] - near) / np.where(crosses, a[..., _W] - b[..., _W], np.inf)
    cut = a + t[..., None] * (b - a)
    cut[..., _W] = near

    # Each edge gives its start if that is inside, and then its cut if it has one.
    n, corners, numbers = start.shape
    offered = np.stack([start, cut], axis=2).reshape(-1, numbers)
    kept = offered[np.stack([inside, crosses], axis=2).ravel()]
    counts = (inside.sum(axis=1) + crosses.sum(axis=1)).reshape(n, 1)
    first = counts.cumsum(axis=0) - counts
    clipped: Array = kept[first + np.minimum(np.arange(corners + 1), counts - 1)]
    return clipped


def fill(polygons: Array, size: tuple[int, int]) -> Iterator[Fragments]:
    """The pixels whose centres are inside: interpolate down both sides, then along the scanline.

    A centre exactly on an edge goes to the polygon on its right, or below it, and never to both.
    """
    width, height = size
    corners = _divide(polygons)
    row = _next_centre(corners[0], height)
    for some in _batches(np.ptp(row.T.copy(), axis=0)):
        y, a = _side(corners[:, some], row[some], +1)  # a and b are a scanline's two ends
        _, b = _side(corners[:, some], row[some], -1)
        first, n = _centres(a[0], b[0], width)
        for spans in _batches(n):
            span, x, points = _walk(a[:, spans], b[:, spans], first[spans], n[spans])
            yield _fragments(y[spans][span] * width + x, points)


def outline(polygons: Array, size: tuple[int, int]) -> Iterator[Fragments]:
    """The pixels along the edges: one in each row for a steep edge, or else one in each column."""
    width, height = size
    corners = _divide(polygons)
    start, end = (c.reshape(len(c), -1) for c in (corners, np.roll(corners, -1, axis=2)))
    steep = abs(end[0] - start[0]) > abs(end[1] - start[1])
    for by_rows in (True, False):
        a, b = start.compress(steep == by_rows, axis=1), end.compress(steep == by_rows, axis=1)
        if not by_rows:
            a[[0, 1]], b[[0, 1]] = a[[1, 0]], b[[1, 0]]
        first, n = _centres(a[0], b[0], height if by_rows else width)
        for some in _batches(n):
            _, along, points = _walk(a[:, some], b[:, some], first[some], n[some])
            seen = (points[0] >= 0) & (points[0] < (width if by_rows else height))
            along, points = along[seen], points.compress(seen, axis=1)
            across = points[0].astype(np.intp)
            y, x = (along, across) if by_rows else (across, along)
            yield _fragments(y * width + x, points[1:])


def _divide(polygons: Array) -> Array:
    """y, x, 1/w and values/w. Unlike w and the values, these are linear across the screen.

    From here on, the first index picks one of those numbers: numpy is fastest along long rows.
    """
    x, y, w, *values = np.moveaxis(polygons, -1, 0)
    corners: Array = np.array([y, x, np.ones_like(w), *values]) / w
    return corners


def _fragments(pixel: Array, points: Array) -> Fragments:
    """From 1/w and values/w. Multiplying by w again makes the interpolation perspective-correct."""
    w = 1 / points[0]
    return Fragments(pixel, w, (points[1:] * w).T)


def _side(corners: Array, row: Array, turn: int) -> tuple[Array, Array]:
    """Each polygon's scanlines from the top, and the point where each meets one of its sides.

    A side is the edges that go down, when the corners are taken forwards (+1) or backwards (−1).
    Going down in both cases, two polygons get the very same numbers for the edge that they share.
    """
    numbers, _, k = corners.shape
    corners, row = corners.reshape(numbers, -1), row.ravel()
    following = np.roll(np.arange(len(row)).reshape(-1, k), -turn, axis=1).ravel()
    top = np.flatnonzero(row < row[following])
    top = top[np.argsort(top // k * (row.max() + 1) + row[top], kind="stable")]  # by polygon, row
    bottom = following[top]
    _, y, points = _walk(
        _pick(corners, top), _pick(corners, bottom), row[top], row[bottom] - row[top]
    )
    return y, points


def _walk(a: Array, b: Array, first: Array, n: Array) -> tuple[Array, Array, Array]:
    """Go along each line from a to b, stopping at n pixel centres of the first coordinate.

    For every stop it returns which line it is on, its row or column, and the other numbers there.
    """
    line = np.arange(len(n)).repeat(n)
    index = np.arange(len(line)) + (first + n - n.cumsum())[line]  # first, first + 1, ...
    t = (index + 0.5 - a[0][line]) / (b[0] - a[0])[line]
    points = _pick(b[1:] - a[1:], line)  # a + t(b − a), in place
    points *= t
    points += _pick(a[1:], line)
    return line, index, points


def _centres(a: Array, b: Array, limit: int) -> tuple[Array, Array]:
    """The first pixel whose centre is between a and b, and how many there are."""
    i, j = _next_centre(a, limit), _next_centre(b, limit)
    return np.minimum(i, j), abs(j - i)


def _next_centre(x: Array, limit: int) -> Array:
    """The first pixel whose centre is at x or beyond, kept from 0 to `limit`."""
    pixel: Array = np.ceil(x - 0.5).clip(0, limit).astype(np.intp)
    return pixel


def _pick(table: Array, columns: Array) -> Array:
    """table[:, columns], twice as fast."""
    return table.take(columns, axis=1, mode="clip")


def _batches(work: Array) -> Iterator[slice]:
    """Runs of items, whose work adds up to about _BATCH."""
    done, start = work.cumsum(), 0
    while start < len(work):
        stop = int(np.searchsorted(done, done[start] + _BATCH, side="right"))
        yield slice(start, stop)
        start = stop
