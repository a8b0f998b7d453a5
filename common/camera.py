"""The camera: its two matrices, and orbiting and zooming about its target."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from common.errors import ShadelabError
from common.vectors import Array, cross, dot, length, normalize, perpendiculars, rotation, vector


class Camera:
    """Looks from `eye` at `target`.

    It always shows a window `fov` degrees high and `aspect` times as wide, and more where the
    viewport has another shape. `frustum` gives that window as glFrustum's six numbers instead.
    Without `near` and `far`, the clipping planes follow the distance to the target.
    """

    def __init__(
        self,
        eye: ArrayLike = (0.0, 0.0, 4.0),
        target: ArrayLike = (0.0, 0.0, 0.0),
        up: ArrayLike = (0.0, 1.0, 0.0),
        *,
        fov: float = 40.0,
        aspect: float = 1.0,
        near: float | None = None,
        far: float | None = None,
        frustum: Sequence[float] | None = None,
    ) -> None:
        self.eye = vector("the camera's eye", eye)
        self.target = vector("the camera's target", target)
        self.up = normalize(vector("the camera's up", up))
        if self.distance == 0:
            raise ShadelabError("the camera's eye is at its target: move one of them")
        if not self.up.any():
            raise ShadelabError("the camera's up must be a direction, not (0, 0, 0)")
        if not (0 < fov < 180 and aspect > 0):
            raise ShadelabError("a camera needs a fov between 0 and 180, and a positive aspect")
        half = math.tan(math.radians(fov) / 2)
        self._window = np.array([-half * aspect, half * aspect, -half, half])  # at distance 1
        if frustum is not None:
            left, right, bottom, top, near, far = vector("frustum", frustum, 6).tolist()
            if not (left < right and bottom < top and near > 0):
                raise ShadelabError("a frustum needs left < right, bottom < top and near > 0")
            self._window = np.array([left, right, bottom, top]) / near
        self._near, self._far = near, far
        if not 0 < self.near < self.far:
            raise ShadelabError(f"a camera needs 0 < near < far, not {self.near:g}, {self.far:g}")

    @property
    def distance(self) -> float:
        return float(length(self.eye - self.target))

    @property
    def near(self) -> float:
        return self.distance / 50 if self._near is None else self._near

    @property
    def far(self) -> float:
        return self.distance * 50 if self._far is None else self._far

    def view_matrix(self) -> Array:
        """World to eye space, as gluLookAt makes it. Looking straight along `up` is allowed."""
        back = normalize(self.eye - self.target)
        right = cross(self.up, back)
        right = normalize(right) if length(right) > 1e-9 else perpendiculars(back)[0]
        matrix = np.eye(4)
        matrix[:3, :3] = right, cross(back, right), back
        matrix[:3, 3] = -matrix[:3, :3] @ self.eye
        return matrix

    def projection_matrix(self, aspect: float) -> Array:
        """Eye to clip space, for a viewport `aspect` times as wide as it is high."""
        left, right, bottom, top = self._window
        height = max(top - bottom, (right - left) / aspect)
        width, n, f = height * aspect, self.near, self.far
        return np.array(
            [
                [2 / width, 0, (right + left) / width, 0],
                [0, 2 / height, (top + bottom) / height, 0],
                [0, 0, (f + n) / (n - f), 2 * f * n / (n - f)],
                [0, 0, -1, 0],
            ]
        )

    def orbit(self, yaw: float, pitch: float) -> None:
        """Carry the eye round the target by degrees: about `up`, and towards it."""
        back = self.eye - self.target
        elevation = math.degrees(math.asin(np.clip(dot(normalize(back), self.up), -1, 1)))
        limit = max(89.0, abs(elevation))  # over the pole, the picture would turn upside down
        pitch = min(max(pitch, -limit - elevation), limit - elevation)
        turn = rotation(yaw, *self.up) @ rotation(-pitch, *self.view_matrix()[0, :3])
        self.eye = self.target + turn[:3, :3] @ back

    def zoom(self, factor: float) -> None:
        """Move the eye `factor` times closer to the target."""
        if not factor > 0:
            raise ShadelabError(f"a zoom factor must be positive, not {factor!r}")
        self.eye = self.target + (self.eye - self.target) / factor

    def apply(self) -> None:
        """Load OpenGL's projection and modelview matrices, for the current viewport."""
        from OpenGL import GL  # here, so that the maths above runs without OpenGL

        _, _, width, height = GL.glGetIntegerv(GL.GL_VIEWPORT)
        GL.glMatrixMode(GL.GL_PROJECTION)
        GL.glLoadMatrixd(self.projection_matrix(max(width, 1) / max(height, 1)).T)
        GL.glMatrixMode(GL.GL_MODELVIEW)
        GL.glLoadMatrixd(self.view_matrix().T)
