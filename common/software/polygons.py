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
_X, _Y, _W = 0, 1, 2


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
    _, rows = _centres(corners[..., _Y], np.roll(corners[..., _Y], -1, axis=1), height)
    for some in _batches(rows.sum(axis=1)):
        y, one_end = _side(corners[some], height, +1)
        _, other_end = _side(corners[some], height, -1)
        _, columns = _centres(one_end[:, _X], other_end[:, _X], width)
        for spans in _batches(columns):
            x, points = _walk(one_end[spans], other_end[spans], _X, width)
            yield _fragments(y[spans].repeat(columns[spans]) * width + x, points)


def outline(polygons: Array, size: tuple[int, int]) -> Iterator[Fragments]:
    """The pixels along the edges: one in each row for a steep edge, or else one in each column."""
    corners = _divide(polygons)
    start, end = (c.reshape(-1, c.shape[2]) for c in (corners, np.roll(corners, -1, axis=1)))
    steep = abs(end[:, _Y] - start[:, _Y]) > abs(end[:, _X] - start[:, _X])
    for axis, edges in ((_Y, steep), (_X, ~steep)):
        a, b = start[edges], end[edges]
        for some in _batches(_centres(a[:, axis], b[:, axis], size[axis])[1]):
            _, points = _walk(a[some], b[some], axis, size[axis])
            x, y = points[:, _X], points[:, _Y]
            points = points[(x >= 0) & (x < size[0]) & (y >= 0) & (y < size[1])]
            yield _fragments(
                points[:, _Y].astype(int) * size[0] + points[:, _X].astype(int), points
            )


def _divide(polygons: Array) -> Array:
    """(x, y, 1/w, values/w). Unlike w and the values, these are linear across the screen."""
    one_over_w = 1 / polygons[..., _W]
    corners: Array = polygons * one_over_w[..., None]
    corners[..., _W] = one_over_w
    return corners


def _fragments(pixel: Array, points: Array) -> Fragments:
    """Multiplying by w again makes the interpolation perspective-correct."""
    w = 1 / points[:, _W]
    return Fragments(pixel, w, points[:, _W + 1 :] * w[:, None])


def _side(corners: Array, height: int, turn: int) -> tuple[Array, Array]:
    """Where one side of each polygon meets each of its scanlines, from the top.

    A side is the edges that go down, when the corners are taken forwards (+1) or backwards (−1).
    Going down in both cases, two polygons get the very same numbers for the edge that they share.
    """
    _, k, numbers = corners.shape
    top, bottom = corners[..., _Y], np.roll(corners[..., _Y], -turn, axis=1)
    first_row, rows = _centres(top, bottom, height)
    polygon, corner = np.nonzero((top < bottom) & (rows > 0))
    order = np.argsort(polygon * height + first_row[polygon, corner], kind="stable")
    polygon, corner = polygon[order], corner[order]
    table = corners.reshape(-1, numbers)
    a, b = (table.take(polygon * k + c, axis=0) for c in (corner, (corner + turn) % k))
    return _walk(a, b, _Y, height)


def _walk(a: Array, b: Array, axis: int, limit: int) -> tuple[Array, Array]:
    """Interpolate from each a to its b, stopping at every pixel centre on one axis.

    It returns the number of each stop's row or column, and the point there.
    """
    first, n = _centres(a[:, axis], b[:, axis], limit)
    index = np.arange(n.sum()) + (first - (n.cumsum() - n)).repeat(n)  # first, first + 1, ...
    points, change = a.repeat(n, axis=0), (b - a).repeat(n, axis=0)
    change *= ((index + 0.5 - points[:, axis]) / change[:, axis])[:, None]
    points += change
    return index, points


def _centres(a: Array, b: Array, limit: int) -> tuple[Array, Array]:
    """The first pixel on the screen whose centre is between a and b, and how many there are."""
    i, j = (np.ceil(end - 0.5).clip(0, limit).astype(np.intp) for end in (a, b))
    return np.minimum(i, j), abs(j - i)


def _batches(work: Array) -> Iterator[slice]:
    """Runs of items, whose work adds up to about _BATCH."""
    done, start = work.cumsum(), 0
    while start < len(work):
        stop = int(np.searchsorted(done, done[start] + _BATCH, side="right"))
        yield slice(start, stop)
        start = stop
