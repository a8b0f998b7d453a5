"""Directions for photons, and the maps that they are stored in and gathered from."""

import math
from collections.abc import Callable, Iterator

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike

from common.errors import ShadelabError, count
from common.software.film import Film, Stages, Trace
from common.software.memory import keep_freed_memory, large_zeros
from common.software.rays import Hits, Rays
from common.software.surfaces import Room, pick, single, within
from common.vectors import Array, normalize, perpendiculars, vector

MAX_PHOTONS = 20_000_000
_FIRST = 2_500  # photons in the first picture
_PREVIEW = 40_000  # rays in a picture on the way
_CELLS_A_RADIUS = 4.2  # enough for a disc of cells to look round
_MOST_CELLS = 320  # along a wall
# Multiples of these two, less their whole parts, fill a square evenly however many are taken.
_STRIDES = 1.324717957244746 ** -np.array([[1.0], [2.0]])


def from_spotlight(position: ArrayLike, axis: ArrayLike, exponent: float, photons: range) -> Rays:
    """The rays of these photons, spread evenly and as densely as cos^e φ about the axis."""
    source = vector("the light's position", position, 4)
    axis = normalize(vector("the spot's direction", axis))
    if source[3] == 0 or not axis.any():
        raise ShadelabError(
            "photons need a point to leave and a way to go: give the light's position w = 1, "
            "and a spot direction other than (0, 0, 0)"
        )
    spread = 0.5 + _STRIDES * np.arange(photons.start, photons.stop)
    height, turn = (spread - np.floor(spread)).astype(np.float32)
    cos_phi = height ** (1 / (within("the spot's exponent", exponent, 0, 128) + 1))
    sin_phi, angle = np.sqrt(1 - cos_phi * cos_phi), 2 * math.pi * turn
    about_z = np.array([sin_phi * np.cos(angle), sin_phi * np.sin(angle), cos_phi])
    turn_to_axis = single(np.column_stack([*perpendiculars(axis), axis]))
    return Rays.leaving(source[:3] / source[3], (turn_to_axis @ about_z).T)


def scatter(random: Generator, n: Array) -> Array:
    """A direction about each normal, as likely as its cosine: Lambert's law.

    That is the way to a random point on a ball that rests on the surface.
    """
    height, turn = random.random((2, len(n)), np.float32)
    y, angle = 2 * height - 1, 2 * math.pi * turn
    across = np.sqrt(1 - y * y)
    return normalize(1.0001 * n + np.array([across * np.cos(angle), y, across * np.sin(angle)]).T)


def choose(condition: Array, yes: Array, no: Array) -> Array:
    """Row by row, `yes` where the condition holds and `no` elsewhere."""
    chosen = no.copy(order="F")
    np.copyto(chosen, yes, where=condition[:, None])
    return chosen


class PhotonMap:
    """Where photons landed in a room.

    Each wall is a grid of cells, small beside the radius, that add up the power landing in them.
    So ten million photons take no more memory than ten, and no longer to gather.
    A `soft` disc fades out over the cells at its rim, so a photon that crosses it makes no step.
    """

    def __init__(self, room: Room, radius: float, soft: bool = False) -> None:
        self._softenings = 2 * soft
        self.room, self.radius = room, within("a photon map's radius", radius, 0.01, 1)
        cells = min(float(room.size.max()) * _CELLS_A_RADIUS / radius, _MOST_CELLS)
        side = 8 * math.ceil(cells / 8)
        self._power = large_zeros(3, 6, side, side)  # channel, wall, row, column
        self._density = np.zeros((3, 6, 3, 3), np.float32)  # with a border, for interpolation

    def store(self, hit: Hits, power: Array, only: Array | None = None) -> None:
        """Add the photons that hit the room. `power` (RGB) and `only` have a row for each hit."""
        for surface in hit.spans.keys() - {self.room}:
            finish = surface.finishes[0]
            if finish.mirror + finish.glass < 0.999:
                raise ShadelabError(
                    f"photons are stored only on the room's walls, so the {finish.name} cannot be "
                    "matte: give it mirror=1.0 or glass=1.0"
                )
        span, side = hit.spans.get(self.room, slice(0)), self._power.shape[-1]
        rows = span if only is None else (span.start or 0) + only[span].nonzero()[0]
        power = pick(power, rows)
        if power.any():
            wall, u, v = self._locate(pick(hit.p, rows), pick(hit.n, rows))
            cell = ((wall * side + np.floor(v * side)) * side + np.floor(u * side)).astype(np.intp)
            for cells, channel in zip(self._power, power.T, strict=True):
                np.add.at(cells.reshape(-1), cell, channel)

    def total(self) -> Array:
        """All the power that has been stored."""
        power: Array = self._power.sum(axis=(1, 2, 3), dtype=float)
        return power

    def power_near(self, hit: Hits) -> Array:
        """The power that landed within the radius of each point, on the same wall.

        Where the disc hangs over an edge, the missing part counts as being like the rest, so that
        corners are not dark.
        """
        span, side = hit.spans.get(self.room, slice(0)), self._density.shape[-1]
        wall, *uv = self._locate(hit.p[span], hit.n[span])
        x, y = (along * (side - 2) + 0.5 for along in uv)
        left, top = np.floor(x), np.floor(y)
        cell = ((wall * side + top) * side + left).astype(np.intp)
        table, s, t = self._density.reshape(3, -1).T, (x - left)[:, None], (y - top)[:, None]
        upper, lower = (_mix(pick(table, i), pick(table, i + 1), s) for i in (cell, cell + side))
        power = np.zeros_like(hit.p)
        np.multiply(_mix(upper, lower, t), math.pi * self.radius**2, out=power[span])
        return power

    def add_up(self, share: float = 1.0, blur: int = 1) -> Iterator[None]:
        """Work out what power_near gives, a wall at a time, when this share has been shot.

        `blur` makes cells and discs 2, 4 or 8 times as wide, so that a few photons make a picture.
        """
        side = self._power.shape[-1] // blur
        density = large_zeros(3, 6, side + 2, side + 2)
        for wall in range(6):
            power = self._power[:, wall]
            if blur > 1:
                rows = power.reshape(3, side, blur, -1).sum(axis=2)
                power = np.sum([rows[..., i::blur] for i in range(blur)], axis=0)
            width, height = np.roll(self.room.size, -(wall // 2))[1:] / side
            disc = blur * self.radius / width, blur * self.radius / height
            area = _disc_sums(np.ones((side, side), np.float32), *disc) * float(width * height)
            for cells, bordered in zip(power, density[:, wall], strict=True):
                per_area = _disc_sums(cells, *disc) / (share * area)
                for _ in range(self._softenings):
                    per_area = _softened(per_area)
                bordered[1:-1, 1:-1] = per_area
                bordered[[0, -1]] = bordered[[1, -2]]
                bordered[:, [0, -1]] = bordered[:, [1, -2]]
            yield
        self._density = density

    def _locate(self, p: Array, n: Array) -> tuple[Array, Array, Array]:
        """Each point's wall, from 0 to 5, and its place on it, from 0 to just under 1."""
        x, y, z = ((p - self.room.center) / (self.room.size * 1.00001) + 0.5).T
        on_x, on_y, on_z = np.abs(n).T
        wall = 2 * on_y + 4 * on_z + single(n.max(axis=1) > 0)
        return wall, on_x * y + on_y * z + on_z * x, on_x * z + on_y * x + on_z * y


class Exposure:
    """Shoots photons a `batch` at a time, and remembers how many have gone."""

    def __init__(self, photon_count: int, *maps: PhotonMap, batch: int = 10_000) -> None:
        self._count, self._maps = count("photon_count", photon_count, 1, MAX_PHOTONS), maps
        self.shot, self._batch = 0, count("batch", batch, 1, MAX_PHOTONS)
        # The share to shoot for each picture, and how much wider its discs are made.
        previews = [(1 / 200, 4), (1 / 12, 2)]
        self._pictures = [p for p in previews if p[0] * self._count > batch] + [(1.0, 1)]

    def stages(self, store: Callable[[range], object], film: Film, trace: Trace) -> Stages:
        """Store the photons that are left, with a better picture each time there are enough more.

        The maps do not depend on the film, so with a new one this goes on from where it was.
        """
        keep_freed_memory()
        if not self.shot:
            self._shoot(store, _FIRST)
            list(self._add_up(blur=8))
        image = film.sketch(trace)
        yield self._progress(0), image
        while self._pictures:
            share, blur = self._pictures[0]
            while self.shot < share * self._count:
                self._shoot(store, self._batch)
                yield self._progress(0), image
            for _ in self._add_up(blur):
                yield self._progress(0), image
            del self._pictures[0]
            if self._pictures:
                image = film.sketch(trace, _PREVIEW)
        for done, _ in film.sharpen(image, trace, samples=2):
            yield self._progress(done), image

    def _progress(self, picture: float) -> float:
        cost = 300_000  # of the last picture, in photons
        return (self.shot + picture * cost) / (self._count + cost)

    def _shoot(self, store: Callable[[range], object], most: int) -> None:
        photons = range(self.shot, min(self.shot + most, self._count))
        store(photons)
        self.shot = photons.stop

    def _add_up(self, blur: int) -> Iterator[None]:
        for photon_map in self._maps:
            yield from photon_map.add_up(self.shot / self._count, blur)


def _mix(a: Array, b: Array, share: Array) -> Array:
    """a + share (b − a), in place."""
    b -= a
    b *= share
    a += b
    return a


def _softened(cells: Array) -> Array:
    """Each cell mixed 1:2:1 with its neighbours, down and then across. A slope stays as it is."""
    for _ in range(2):
        pairs = cells[:-1] + cells[1:]
        cells = cells.copy("K")
        cells[1:-1] = (pairs[:-1] + pairs[1:]) * 0.25
        cells = cells.T
    return cells


def _disc_sums(cells: Array, across: float, down: float) -> Array:
    """Round each cell, the sum over those whose centres are in an ellipse with these half axes.

    Each row of the ellipse is a run of cells, and a longer run is a shorter one with two more.
    """
    sums, runs, reach = np.zeros_like(cells), cells.copy(), 0
    for offset in range(min(int(down), len(cells)), -1, -1):
        while reach < int(across * math.sqrt(1 - (offset / down) ** 2)):
            reach += 1
            runs[:, reach:] += cells[:, :-reach]
            runs[:, :-reach] += cells[:, reach:]
        sums[offset:] += runs[: len(cells) - offset]
        if offset:
            sums[:-offset] += runs[offset:]
    return sums
