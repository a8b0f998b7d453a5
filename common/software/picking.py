"""From a click back to the scene."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from common.camera import Camera
from common.software.polygons import project
from common.vectors import Array, vector

_last: dict[str, Any] = {}  # kept here, because a script starts afresh whenever a value changes


def movable(
    point: Sequence[float], click: tuple[int, int] | None, camera: Camera, size: tuple[int, int]
) -> Array:
    """A point of the plane z = 0: at `point` (x, y) or under `click`, whichever changed last."""
    xy = vector("point", point, 2).tolist()
    if click is not None and click != _last.get("click"):
        _last["at"] = _under(click, camera, size)
    elif click is None or xy != _last["point"]:
        _last["at"] = xy
    _last.update(click=click, point=xy)
    return np.array([*_last["at"], 0.0])


def _under(pixel: tuple[int, int], camera: Camera, size: tuple[int, int]) -> list[float]:
    """Solve origin + x·across + y·up = w·(the pixel's centre, 1), all as `project` gives them."""
    origin, x_axis, y_axis = project(np.array([[0.0, 0, 0], [1, 0, 0], [0, 1, 0]]), camera, size)
    matrix = np.column_stack([x_axis - origin, y_axis - origin, [*np.add(pixel, 0.5), 1]])
    x, y, _ = np.linalg.lstsq(matrix, -origin, rcond=None)[0]
    return [x, y]
