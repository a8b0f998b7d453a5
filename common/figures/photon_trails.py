"""Drawing photons: the paths that they take, dots where they land, and what is gathered."""

from collections.abc import Callable, Iterable

import numpy as np
from OpenGL import GL

from common.camera import Camera
from common.gl.drawing import draw_image
from common.gl.frame import refine, view_size
from common.gl.labels import label
from common.gl.state import decoration
from common.software.film import Film, Trace
from common.software.photons import Exposure
from common.software.rays import Hits, Rays
from common.vectors import Array, dot

# One bounce: the rays, what they hit, and for each hit its power and whether it was scattered.
Leg = tuple[Rays, Hits, Array, Array]


def show_gathered(
    exposure: Exposure,
    store: Callable[[range], object],
    gather: Trace,
    camera: Camera,
    radius: float,
) -> None:
    """The picture that `gather` makes from the photons that `store` has been given so far."""
    draw_image(refine(exposure.stages, store, Film.of(camera, view_size()), gather))
    label(f"{exposure.shot:,} photons, r = {radius:g}")


def show_photons(
    shoot: Callable[[range], Iterable[Leg]], photon_count: int, eye: Array, paths: bool
) -> None:
    """Where the first photons land; with `paths`, fewer of them, and the way that they went."""
    number = min(int(photon_count), 150 if paths else 10_000)
    legs = refine(_legs, shoot, number)
    draw_dots(legs, eye)
    if paths:
        draw_paths(legs)
    label(f"the first {number:,} photons")


def _legs(
    shoot: Callable[[range], Iterable[Leg]], number: int
) -> Iterable[tuple[float, list[Leg]]]:
    yield 1.0, list(shoot(range(number)))


def draw_paths(legs: Iterable[Leg]) -> None:
    """A line for each flight: bold after glass or a mirror, and faint once scattered."""
    for bounce, (rays, hit, power, scattered) in enumerate(legs):
        starts = np.broadcast_to(rays.origin, rays.direction.shape)[hit.ray]
        alpha = np.where(scattered, 0.07, 1.0 if bounce else 0.22 + 0.2 * (hit.mirror + hit.glass))
        ends = np.stack([starts, hit.p], axis=1).reshape(-1, 3)
        _send(GL.GL_LINES, ends, _tints(power, alpha).repeat(2, axis=0))


def draw_dots(legs: Iterable[Leg], eye: Array) -> None:
    """A dot for each photon on a wall that faces the eye."""
    for _, hit, power, scattered in legs:
        seen = hit.matte & (dot(hit.n, eye - hit.p) > 0)
        colors = _tints(power, np.where(scattered, 0.45, 0.95))
        _send(GL.GL_POINTS, (hit.p + 0.005 * hit.n)[seen], colors[seen])


def _tints(power: Array, alpha: Array) -> Array:
    return np.column_stack([power / (power.max(axis=1, keepdims=True) + 1e-30), alpha])


def _send(mode: int, points: Array, colors: Array) -> None:
    if not len(points):
        return
    width = max(min(view_size()) / 330, 1)
    with decoration():
        GL.glPushAttrib(GL.GL_POINT_BIT)
        GL.glPointSize(width)
        GL.glLineWidth(width)
        GL.glEnable(GL.GL_BLEND)
        GL.glBlendFunc(GL.GL_SRC_ALPHA, GL.GL_ONE_MINUS_SRC_ALPHA)
        if mode == GL.GL_LINES:
            GL.glDisable(GL.GL_DEPTH_TEST)  # paths inside glass must show
        GL.glPushClientAttrib(GL.GL_CLIENT_VERTEX_ARRAY_BIT)
        GL.glEnableClientState(GL.GL_VERTEX_ARRAY)
        GL.glVertexPointer(3, GL.GL_FLOAT, 0, np.ascontiguousarray(points, np.float32))
        GL.glEnableClientState(GL.GL_COLOR_ARRAY)
        GL.glColorPointer(4, GL.GL_FLOAT, 0, np.ascontiguousarray(colors, np.float32))
        GL.glDrawArrays(mode, 0, len(points))
        GL.glPopClientAttrib()
        GL.glPopAttrib()
