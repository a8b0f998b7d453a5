"""The buffer that a script draws in, and copying pictures to the window."""

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np
import pygame
from OpenGL import GL
from OpenGL.error import GLError

from common.errors import UsageError
from common.gl import driver
from common.gl.state import integer
from common.vectors import Array

_MOST_SAMPLES = 70_000_000  # about 560 MB; a larger picture goes without antialiasing


def largest_side() -> int:
    limit = int(min(GL.glGetIntegerv(GL.GL_MAX_VIEWPORT_DIMS)))
    if driver.supports("framebuffer objects"):
        limit = min(limit, integer(GL.GL_MAX_RENDERBUFFER_SIZE))
    return limit


class Canvas:
    """Keeps the last picture that was finished, even if the next one fails half way.

    It draws in a framebuffer object, so that a script's picture starts at (0, 0) and may be any
    size. A driver without them lends a corner of the window's back buffer instead.
    """

    def __init__(self, samples: int) -> None:
        self.size = (0, 0)
        self._offscreen = driver.supports("framebuffer objects")
        self._samples = min(samples, integer(GL.GL_MAX_SAMPLES)) if self._offscreen else 0
        self._plain: _Target | None = None
        self._multisampled: _Target | None = None
        self._kept: _Target | None = None
        self._copy: Array = np.zeros((0, 0, 4), np.uint8)

    @contextmanager
    def drawing(self, size: tuple[int, int], draft: bool = False) -> Iterator[None]:
        """Draw a new picture, which replaces the kept one unless there is an exception.

        A draft has no antialiasing.
        """
        smooth = self._samples and not draft and size[0] * size[1] * self._samples <= _MOST_SAMPLES
        if smooth:
            self._multisampled = _fit(self._multisampled, size, self._samples)
        if self._offscreen:
            self._plain = _fit(self._plain, size, 0)
            target = self._multisampled if smooth and self._multisampled else self._plain
            GL.glBindFramebuffer(GL.GL_FRAMEBUFFER, target.name)
        GL.glViewport(0, 0, *size)
        GL.glScissor(0, 0, *size)
        try:
            yield
            if self._plain is None:
                self._copy = _read(0, 0, *size)
            elif target is not self._plain:
                _blit(target.name, self._plain.name, size, 0, 0)
            self._plain, self._kept, self.size = self._kept, self._plain, size
        finally:
            if self._offscreen:
                GL.glBindFramebuffer(GL.GL_FRAMEBUFFER, 0)

    def read(self, area: pygame.Rect | None = None) -> Array:
        """The kept picture, or a part of it, as rows of RGB bytes from the top."""
        x, top, width, height = area or (0, 0, *self.size)
        y = self.size[1] - top - height
        if self._kept is None:
            return self._copy[y : y + height, x : x + width][::-1, :, :3]
        GL.glBindFramebuffer(GL.GL_READ_FRAMEBUFFER, self._kept.name)
        pixels = _read(x, y, width, height)
        GL.glBindFramebuffer(GL.GL_READ_FRAMEBUFFER, 0)
        return pixels[::-1, :, :3]

    def show(self, x: int, y: int) -> None:
        """Copy the kept picture to the window, with its bottom left corner at (x, y)."""
        if self._kept is not None:
            _blit(self._kept.name, 0, self.size, x, y)
            GL.glBindFramebuffer(GL.GL_FRAMEBUFFER, 0)
        elif self._copy.size:
            put_pixels(self._copy.tobytes(), self.size, x, y)

    def close(self) -> None:
        for target in (self._plain, self._multisampled, self._kept):
            if target:
                target.delete()
        self._plain = self._multisampled = self._kept = None
        self.size, self._copy = (0, 0), self._copy[:0]


def put_pixels(rgba: bytes, size: tuple[int, int], x: int, y: int) -> None:
    """Draw rows of RGBA, bottom row first, at (x, y) of the viewport."""
    GL.glRasterPos2f(-1, -1)
    GL.glBitmap(0, 0, 0, 0, x, y, b"")  # OpenGL 1.1's way to move by pixels, even off the window
    GL.glDrawPixels(*size, GL.GL_RGBA, GL.GL_UNSIGNED_BYTE, rgba)


class _Target:
    """A framebuffer object with colour, depth and stencil."""

    def __init__(self, size: tuple[int, int], samples: int) -> None:
        self.size, self.samples = size, samples
        self.name, self._buffers = GL.glGenFramebuffers(1), GL.glGenRenderbuffers(2)
        GL.glBindFramebuffer(GL.GL_FRAMEBUFFER, self.name)
        uses = (
            (GL.GL_RGBA8, GL.GL_COLOR_ATTACHMENT0),
            (GL.GL_DEPTH24_STENCIL8, GL.GL_DEPTH_STENCIL_ATTACHMENT),
        )
        try:
            for buffer, (layout, use) in zip(self._buffers, uses, strict=True):
                GL.glBindRenderbuffer(GL.GL_RENDERBUFFER, buffer)
                GL.glRenderbufferStorageMultisample(GL.GL_RENDERBUFFER, samples, layout, *size)
                GL.glFramebufferRenderbuffer(GL.GL_FRAMEBUFFER, use, GL.GL_RENDERBUFFER, buffer)
            status = GL.glCheckFramebufferStatus(GL.GL_FRAMEBUFFER)
        except GLError:
            status = None
        self.complete = status == GL.GL_FRAMEBUFFER_COMPLETE

    def delete(self) -> None:
        GL.glDeleteFramebuffers(1, [self.name])
        GL.glDeleteRenderbuffers(2, self._buffers)


def _fit(target: _Target | None, size: tuple[int, int], samples: int) -> _Target:
    """`target` if it has this size, or else a new one, with fewer samples if need be."""
    if target is not None and target.size == size:
        return target
    for attempt in [n for n in (samples, 4, 0) if n <= samples]:
        new = _Target(size, attempt)
        if new.complete:
            if target is not None:
                target.delete()
            return new
        new.delete()
    raise UsageError(
        f"the OpenGL driver cannot make a picture of {size[0]}x{size[1]} "
        f"(its limit is {largest_side()} a side, memory allowing): use a smaller --size"
    )


def _blit(source: int, target: int, size: tuple[int, int], x: int, y: int) -> None:
    GL.glBindFramebuffer(GL.GL_READ_FRAMEBUFFER, source)
    GL.glBindFramebuffer(GL.GL_DRAW_FRAMEBUFFER, target)
    area = x, y, x + size[0], y + size[1]
    GL.glBlitFramebuffer(0, 0, *size, *area, GL.GL_COLOR_BUFFER_BIT, GL.GL_NEAREST)


def _read(x: int, y: int, width: int, height: int) -> Array:
    data = GL.glReadPixels(x, y, width, height, GL.GL_RGBA, GL.GL_UNSIGNED_BYTE)
    return np.frombuffer(data, np.uint8).reshape(height, width, 4)
