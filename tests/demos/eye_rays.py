"""The ray through each pixel of a demo's views, worked out without the camera's matrices."""

from dataclasses import dataclass

import numpy as np
import pytest
from OpenGL.GL import GL_PROJECTION_MATRIX, GL_VIEWPORT, glGetDoublev, glGetIntegerv

from common.camera import Camera
from tests.support import shoot


@dataclass
class View:
    pixels: np.ndarray  # [y, x]
    eye: np.ndarray
    rays: np.ndarray  # [y, x], of unit length
    names: dict

    def on_floor(self):
        """Where each ray's line meets y = 0."""
        return self.eye - self.rays * self.eye[1] / self.rays[..., 1:2]


def unit(v):
    return v / np.linalg.norm(v, axis=-1, keepdims=True)


def shoot_views(demo, step=1, **options):
    """As `shoot`, but cut into a View for each time that the demo applies its camera."""
    seen, apply = [], Camera.apply

    def note(camera):
        apply(camera)
        seen.append((camera, glGetIntegerv(GL_VIEWPORT), glGetDoublev(GL_PROJECTION_MATRIX)[1][1]))

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Camera, "apply", note)
        shot = shoot(demo, step, **options)

    views = []
    for camera, (x, y, width, height), focal in seen:
        if camera is shot.names["camera"]:
            ahead = unit(camera.target - camera.eye)
            right = unit(np.cross(ahead, [0, 1, 0]))
            row, column = np.mgrid[:height, :width][..., None] + 0.5
            across = (column - width / 2) * right - (row - height / 2) * np.cross(right, ahead)
            pixels = shot.pixels[::-1][y : y + height, x : x + width][::-1]
            rays = unit(across + focal * height / 2 * ahead)
            views.append(View(pixels, camera.eye, rays, shot.names))
    return views


def first_hits(origin, rays, corners):
    """For rays from one point: the nearest of the triangles, its distance, and the weights there.

    A ray that meets none has an infinite distance.
    """
    edges = (corners - origin).swapaxes(1, 2)
    usable = np.abs(np.linalg.det(edges)) > 1e-12
    inverse = np.zeros_like(edges)
    inverse[usable] = np.linalg.inv(edges[usable])
    found = []
    for some in np.array_split(rays, len(rays) // 100 + 1):
        a, b, c = (some @ inverse[:, i].T for i in range(3))  # the ray, as a mix of the corners
        nearness = (a + b + c) * ((a >= 0) & (b >= 0) & (c >= 0))
        best = np.arange(len(some)), nearness.argmax(axis=1)
        found.append((best[1], nearness[best], np.column_stack([a[best], b[best], c[best]])))
    index, nearness, mix = map(np.concatenate, zip(*found, strict=True))
    with np.errstate(divide="ignore", invalid="ignore"):
        return index, 1 / np.abs(nearness), mix / nearness[:, None]
