"""Side-by-side views, for comparisons."""

import math
from collections.abc import Iterator

import pygame
from OpenGL import GL

from common.errors import ShadelabError, count
from common.gl import text
from common.gl.frame import Sprite, current, viewport


def views(*titles: str, columns: int | None = None) -> Iterator[int]:
    """Share out the viewport: `for i in views("flat", "smooth"):` draws once in each part.

    Call camera.apply() inside the loop, because each part has its own shape. OpenGL's other state
    carries on from one view to the next. Without `columns`, the grid that fits best is used.
    """
    if not titles:
        raise ShadelabError('views needs a title for each view: views("left", "right")')
    frame, whole, n = current(), viewport(), len(titles)
    if columns is None:
        columns = max(range(n, 0, -1), key=lambda c: _room(whole, c, n))
    columns = count("columns", columns, 1, 64)
    rows = math.ceil(n / columns)
    width, height, size = whole.w // columns, whole.h // rows, frame.text_size

    tags = [text.tag(title, size, width - 4) if title else None for title in titles]
    band = max((tag.get_height() + size // 2 for tag in tags if tag), default=0)
    band = min(band, height // 2)
    was_scissored = GL.glIsEnabled(GL.GL_SCISSOR_TEST)
    GL.glEnable(GL.GL_SCISSOR_TEST)  # so that glClear stays inside a view too
    try:
        for i, tag in enumerate(tags):
            row, column = divmod(i, columns)
            indent = (columns - min(columns, n - row * columns)) * width // 2  # a short last row
            x, y = whole.x + indent + column * width, whole.y + row * height
            if tag:
                rect = tag.get_rect(center=(x + width // 2, y + band // 2 + 1))
                frame.sprites.append(Sprite(tag, rect))
            if tag and column:  # or two floors would run into one another
                rule = pygame.Surface((2, height))
                rule.fill(text.PAPER)
                frame.rules.append(Sprite(rule, rule.get_rect(topleft=(x - 1, y))))
            _show(pygame.Rect(x, y + band, max(width, 1), max(height - band, 1)))
            yield i
    finally:
        if current() is frame:  # after an exception, this may run long after the frame has ended
            _show(whole)
            if not was_scissored:
                GL.glDisable(GL.GL_SCISSOR_TEST)


def _room(whole: pygame.Rect, columns: int, n: int) -> float:
    """The side of the square that each view gets, marked down if the last row has gaps."""
    side = min(whole.w / columns, whole.h / math.ceil(n / columns))
    return side * (0.9 if n % columns else 1)


def _show(rect: pygame.Rect) -> None:
    box = rect.x, current().size[1] - rect.bottom, rect.w, rect.h
    GL.glViewport(*box)
    GL.glScissor(*box)
