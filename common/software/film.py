"""From a camera to a picture: a ray through each pixel, coarsely at first and then in full."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from common.camera import Camera
from common.errors import count
from common.software.rays import Rays
from common.software.surfaces import single
from common.vectors import Array, color_bytes, normalize

MAX_SAMPLES = 4
CONTRAST = 0.15  # |ΔR| + |ΔG| + |ΔB| between neighbours, above which both get more rays
_BUDGET = 80_000  # rays between two pictures, with their descendants
_MOST = 26_000  # rays from the eye between two pictures
_COARSE = 9_000  # rays in the first picture

Trace = Callable[[Rays], Array]  # the colour that comes back along each ray
Stages = Iterator[tuple[float, Array]]  # for `refine`: the fraction done, and the picture so far


@dataclass(frozen=True)
class Film:
    """A camera's pixels. Films of the same view are equal, so `refine` sees when one moves."""

    width: int
    height: int
    eye: tuple[float, ...]
    _axes: tuple[tuple[float, ...], ...]  # (x, y, 1) times these rows is the way through a pixel

    @classmethod
    def of(cls, camera: Camera, size: tuple[int, int]) -> "Film":
        """The same view as camera.apply() gives OpenGL, in a viewport of this size."""
        width, height = size
        lens = camera.projection_matrix(width / height)
        right, up, back = camera.view_matrix()[:3, :3]
        right, up = right / lens[0, 0], up / lens[1, 1]
        top_left = (lens[0, 2] - 1) * right + (lens[1, 2] + 1) * up - back
        axes = 2 * right / width, -2 * up / height, top_left
        return cls(width, height, tuple(camera.eye), tuple(map(tuple, axes)))

    def rays(self, x: ArrayLike, y: ArrayLike, record: str = "") -> Rays:
        """Rays through points of the picture. The top left pixel's centre is (0.5, 0.5)."""
        x, y = np.asarray(x, np.float32), np.asarray(y, np.float32)
        d = [
            (x * across + (y * down + corner)).ravel()
            for across, down, corner in single(self._axes).T
        ]
        return Rays.leaving(self.eye, normalize(np.array(d).T), record)

    def pixel_of(self, point: ArrayLike) -> tuple[int, int] | None:
        """The pixel that a point of the scene falls in, if it is in view."""
        x, y, depth = np.linalg.solve(np.transpose(self._axes), np.subtract(point, self.eye))
        seen = 0 <= x < depth * self.width and 0 <= y < depth * self.height
        return (int(x / depth), int(y / depth)) if seen else None

    def expose(self, trace: Trace, samples: int) -> Stages:
        """The whole picture: coarse, then a ray a pixel, then `samples`² rays at each edge."""
        samples = count("edge_samples", samples, 1, MAX_SAMPLES)
        image = self.sketch(trace)
        yield 0.0, image
        yield from self.sharpen(image, trace, samples)

    def sketch(self, trace: Trace) -> Array:
        """Rows of RGB bytes, with one ray for each block of pixels."""
        block = math.ceil(math.sqrt(self.width * self.height / _COARSE))
        x, y = (np.arange(0, side, block) + block / 2 for side in (self.width, self.height))
        small = color_bytes(trace(self.rays(x, y[:, None]))).reshape(len(y), len(x), 3)
        rows = small.repeat(block, axis=1)[:, : self.width]
        image: Array = np.ascontiguousarray(rows[np.arange(self.height) // block])
        return image

    def sharpen(self, image: Array, trace: Trace, samples: int) -> Stages:
        """Trace `image` again in place, from the top down."""
        first_share = 1.0 if samples == 1 else 0.6
        pixels, pace = image.reshape(-1, 3), _Pace(trace)
        x, start = np.arange(self.width) + 0.5, 0
        edges = np.zeros((self.height, self.width), bool)
        while start < self.height:
            stop = min(start + max(pace.rays // self.width, 1), self.height)
            colors = color_bytes(pace.trace(self.rays(x, np.arange(start, stop)[:, None] + 0.5)))
            for channel in range(3):
                pixels[start * self.width : stop * self.width, channel] = colors[:, channel]
            if samples > 1:
                _mark_edges(image[max(start - 1, 0) : stop], edges[max(start - 1, 0) : stop])
            start = stop
            yield first_share * stop / self.height, image

        x, y = (np.indices((samples, samples)).reshape(2, -1, 1) + 0.5) / samples
        start, done, total, pace = 0, 0, np.count_nonzero(edges), _Pace(trace)
        while done < total:
            ahead = edges.ravel()[start : start + 16 * _MOST]  # a list of them all could be huge
            chosen = start + ahead.nonzero()[0][: pace.rays // samples**2]
            if not len(chosen):
                start += len(ahead)
                continue
            row, column = np.divmod(chosen, self.width)
            colors = np.clip(pace.trace(self.rays(column + x, row + y)), 0, 1)
            pixels[chosen] = color_bytes(colors.T.reshape(3, samples**2, -1).mean(axis=1).T)
            start, done = chosen[-1] + 1, done + len(chosen)
            yield first_share + (1 - first_share) * done / total, image
        yield 1.0, image


class _Pace:
    """Sizes each batch from the last, since a ray into glass may have ten descendants or none.

    It counts rays, not seconds, so that a picture is the same on every run.
    """

    def __init__(self, trace: Trace) -> None:
        self._trace, self.rays = trace, _MOST // 4
        # Once it has freed a block this large, glibc stops handing each batch's arrays back to
        # the system, which costs a tenth of the time. The block is never touched.
        np.empty(24_000_000, np.uint8)

    def trace(self, rays: Rays) -> Array:
        colors = self._trace(rays)
        self.rays = max(min(_BUDGET * len(rays) // max(sum(rays.tally), 1), _MOST), 256)
        return colors


def _mark_edges(image: Array, edges: Array) -> None:
    planes = image.transpose(2, 0, 1).astype(np.int16, order="C")
    for one, other in ((np.s_[..., 1:], np.s_[..., :-1]), (np.s_[..., 1:, :], np.s_[..., :-1, :])):
        r, g, b = np.abs(planes[one] - planes[other])
        differ = r + g + b > int(255 * CONTRAST)
        edges[one] |= differ
        edges[other] |= differ
