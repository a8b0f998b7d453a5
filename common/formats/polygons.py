"""Cutting polygons into triangles, all of a file's at once.

The polygons' vertex indices lie end to end in `corners`, and `sizes` says how many each has.
"""

import numpy as np

from common.formats import limits
from common.formats.text import Text
from common.vectors import Array, dot, length

_BATCH = 200_000  # corners worked on together


def triangulate(vertices: Array, corners: Array, sizes: Array, text: Text, places: Array) -> Array:
    """Rows of three positions in `corners`: size − 2 rows for each polygon, in order."""
    if len(corners) == 3 * len(sizes):
        return np.arange(len(corners), dtype=np.int32).reshape(-1, 3)
    first = np.cumsum(sizes) - sizes
    first_row = first - 2 * np.arange(len(sizes))
    triangles = np.empty((len(corners) - 2 * len(sizes), 3), np.int32)
    for size in np.unique(sizes).tolist():
        alike = np.flatnonzero(sizes == size)
        i = np.arange(1, size - 1)
        fan = np.column_stack([0 * i, i, i + 1])
        for batch in np.array_split(alike, min(len(alike), 1 + len(alike) * size // _BATCH)):
            cuts = np.tile(fan, (len(batch), 1, 1))
            points = vertices[corners[first[batch, None] + np.arange(size)]]
            spills, outlines = _where_fans_spill(points)
            if len(spills) and size > limits.CONCAVE_CORNERS:
                raise text.error(
                    places[batch[spills[0]]],
                    f"this concave polygon has {size:,} corners, and the limit is "
                    f"{limits.CONCAVE_CORNERS:,}: export the model as triangles",
                )
            if len(spills):
                cuts[spills] = _clip_ears(outlines)
            triangles[first_row[batch, None] + i - 1] = first[batch, None, None] + cuts
    return triangles


def _where_fans_spill(points: Array) -> tuple[Array, Array]:
    """The polygons that a fan would spill out of, and their outlines as anticlockwise x + iy."""
    p = points - points[:, :1]
    areas = np.cross(p[:, 1:-1], p[:, 2:])
    n = areas.sum(axis=1)
    spills = np.flatnonzero((dot(areas, n[:, None]) < -1e-12 * length(n)[:, None] ** 2).any(axis=1))
    # Drop the axis that the polygon faces most. That keeps points on a line exactly on it.
    axis = np.abs(n[spills]).argmax(axis=1)
    x, y = p[spills, :, (axis + 1) % 3], p[spills, :, (axis + 2) % 3]
    return spills, x + 1j * y * np.sign(n[spills, axis])[:, None]


def _clip_ears(z: Array) -> Array:
    """Walk round each outline, cutting off every convex corner that has no other point in it."""
    count, size = z.shape
    after = np.tile(np.roll(np.arange(size), -1), (count, 1))
    before = np.tile(np.roll(np.arange(size), 1), (count, 1))
    left = np.ones(z.shape, bool)
    cuts = np.empty((count, size - 2, 3), int)
    made, corner = np.zeros(count, int), np.zeros(count, int)
    tries = 0
    while len(busy := np.flatnonzero(made < size - 2)):
        b = corner[busy]
        a, c = before[busy, b], after[busy, b]
        # Only an outline that crosses itself takes this long. No cut is right, so any will do.
        ear = _is_ear(z[busy], left[busy], a, b, c) if tries < 4 * size else np.ones(len(b), bool)
        corner[busy] = np.where(ear, a, c)  # a cut may have made an ear of the corner before it
        cut, a, b, c = busy[ear], a[ear], b[ear], c[ear]
        cuts[cut, made[cut]] = np.column_stack([a, b, c])
        after[cut, a], before[cut, c], left[cut, b] = c, a, False
        made[cut] += 1
        tries += 1
    return cuts


def _is_ear(z: Array, left: Array, *corners: Array) -> Array:
    a, b, c = (z[np.arange(len(z)), corner][:, None] for corner in corners)
    turn = ((b - a).conj() * (c - b))[:, 0]  # the dot product, and i times the cross product
    straight = np.abs(turn.imag) <= 1e-12 * np.abs(turn)
    ear: Array = straight & (turn.real <= 0)  # a repeated point or a spike covers nothing
    convex = np.flatnonzero(~straight & (turn.imag > 0))
    z, a, b, c = z[convex], a[convex], b[convex], c[convex]
    inside = left[convex] & (z != a) & (z != b) & (z != c)
    slack = -1e-9 * turn.imag[convex, None]  # a point on the cut itself is in the way too
    for start, end in ((a, b), (b, c), (c, a)):
        inside &= ((end - start).conj() * (z - start)).imag >= slack
    ear[convex] = ~inside.any(axis=1)
    return ear
