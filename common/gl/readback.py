"""Reading back what a script has drawn so far, even from a multisampled buffer."""

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np
import pygame
from numpy.typing import ArrayLike
from OpenGL import GL

from common.errors import count
from common.gl import driver, labels, text
from common.gl.frame import Sprite, current, viewport
from common.gl.state import integer, modelview, projection
from common.vectors import Array, vector


def read_row(y: int) -> Array:
    """Row `y` of the current viewport, counted from its top, as RGB from 0 to 1."""
    left, bottom, width, height = (int(n) for n in GL.glGetIntegerv(GL.GL_VIEWPORT))
    row = bottom + height - 1 - count("the row", y, 0, height - 1)
    with _readable(left, row, width):
        data = GL.glReadPixels(left, row, width, 1, GL.GL_RGBA, GL.GL_UNSIGNED_BYTE)
    return np.frombuffer(data, np.uint8).reshape(width, 4)[:, :3] / 255


def scanline(through: ArrayLike) -> Array:
    """Read the row nearest to a point of the scene, and mark it with a line over the picture."""
    view = viewport()
    clip = projection() @ modelview() @ [*vector("a scanline's point", through), 1]
    ndc = np.clip(clip[:2] / max(clip[3], 1e-9), -1, 1)
    y = min(labels.pixel(ndc, view)[1], view.bottom - 1)
    line = pygame.Surface((view.w, max(current().text_size // 12, 1)))
    line.fill(text.ACCENT)
    current().sprites.append(Sprite(line, line.get_rect(midleft=(view.x, y))))
    return read_row(y - view.y)


@contextmanager
def _readable(x: int, y: int, width: int) -> Iterator[None]:
    """Let glReadPixels see this row. It refuses a multisampled framebuffer object."""
    drawn = driver.supports("framebuffer objects") and integer(GL.GL_DRAW_FRAMEBUFFER_BINDING)
    if not drawn:  # a window averages its own samples
        yield
        return
    was_read = integer(GL.GL_READ_FRAMEBUFFER_BINDING)
    was_bound = integer(GL.GL_RENDERBUFFER_BINDING)
    copy, colors = GL.glGenFramebuffers(1), GL.glGenRenderbuffers(1)
    GL.glPushAttrib(GL.GL_SCISSOR_BIT)
    try:
        # Some drivers average samples only between rectangles at the very same place.
        area = x, y, x + width, y + 1
        GL.glBindRenderbuffer(GL.GL_RENDERBUFFER, colors)
        GL.glRenderbufferStorage(GL.GL_RENDERBUFFER, GL.GL_RGBA8, *area[2:])
        GL.glBindFramebuffer(GL.GL_DRAW_FRAMEBUFFER, copy)
        GL.glFramebufferRenderbuffer(
            GL.GL_DRAW_FRAMEBUFFER, GL.GL_COLOR_ATTACHMENT0, GL.GL_RENDERBUFFER, colors
        )
        GL.glBindFramebuffer(GL.GL_READ_FRAMEBUFFER, drawn)
        GL.glDisable(GL.GL_SCISSOR_TEST)
        GL.glBlitFramebuffer(*area, *area, GL.GL_COLOR_BUFFER_BIT, GL.GL_NEAREST)
        GL.glBindFramebuffer(GL.GL_READ_FRAMEBUFFER, copy)
        yield
    finally:
        GL.glBindFramebuffer(GL.GL_DRAW_FRAMEBUFFER, drawn)
        GL.glBindFramebuffer(GL.GL_READ_FRAMEBUFFER, was_read)
        GL.glBindRenderbuffer(GL.GL_RENDERBUFFER, was_bound)
        GL.glPopAttrib()
        GL.glDeleteFramebuffers(1, [copy])
        GL.glDeleteRenderbuffers(1, [colors])
