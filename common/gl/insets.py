"""A small picture in the corner of a large one."""

from collections.abc import Iterator
from contextlib import contextmanager

from OpenGL import GL

from common.gl import labels, text
from common.gl.frame import current, viewport


@contextmanager
def inset(title: str) -> Iterator[None]:
    """Draw in a square at the top right of the viewport, with `title` under it."""
    view, size = viewport(), current().text_size
    side = max(round(min(0.42 * view.w, 0.34 * view.h)), 1)
    left, top = view.right - side - size // 2, view.top + size // 2
    tag = text.tag(title, round(0.85 * size), side + size)
    labels.add(tag, tag.get_rect(midtop=(left + side // 2, top + side + 3)), view)

    saved = GL.glGetIntegerv(GL.GL_VIEWPORT)
    GL.glViewport(left, current().size[1] - top - side, side, side)
    yield
    GL.glViewport(*saved)  # after an exception, the lab puts everything back
