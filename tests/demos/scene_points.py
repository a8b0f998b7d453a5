"""Finding a point of a demo's scene in its picture."""

import numpy as np


def unit(v):
    return np.asarray(v, float) / np.linalg.norm(v)


def view_of(shot, index, columns, rows=1, count=None):
    """The pixels of one of a picture's titled views, without the title's band."""
    height, width = shot.pixels.shape[0] // rows, shot.pixels.shape[1] // columns
    band = shot.frame.sprites[0].rect.h + shot.frame.text_size // 2
    row, column = divmod(index, columns)
    in_row = min(columns, (count or columns * rows) - row * columns)
    left = column * width + (columns - in_row) * width // 2
    return shot.pixels[row * height + band : (row + 1) * height, left : left + width]


def color_at(shot, point, view=None):
    """The pixel that shows `point`, in the whole picture or in the pixels of one view."""
    view = shot.pixels if view is None else view
    height, width, _ = view.shape
    camera = shot.names["camera"]
    x, y, _, w = camera.projection_matrix(width / height) @ camera.view_matrix() @ [*point, 1]
    assert max(abs(x), abs(y)) < w, f"{point} is outside the picture"
    return view[int((1 - y / w) / 2 * height), int((1 + x / w) / 2 * width)]


def assert_color(pixel, expected, within=2):
    """`expected` is on OpenGL's scale, before the clamp."""
    expected = np.broadcast_to(255 * np.clip(expected, 0, 1), 3)
    np.testing.assert_allclose(pixel, expected, atol=within, rtol=0)
