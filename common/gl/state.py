"""Reading OpenGL's state, and putting it back."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress

import numpy as np
from OpenGL import GL
from OpenGL.error import GLError

from common.gl import driver
from common.gl.frame import current
from common.vectors import Array

_END = GL.glEnd  # the real one, even while a frame is being recorded
_STACKS = (
    (GL.GL_TEXTURE, GL.GL_TEXTURE_STACK_DEPTH),
    (GL.GL_PROJECTION, GL.GL_PROJECTION_STACK_DEPTH),
    (GL.GL_MODELVIEW, GL.GL_MODELVIEW_STACK_DEPTH),
)


def integer(name: int) -> int:
    return int(GL.glGetIntegerv(name))


def modelview() -> Array:
    """The modelview matrix, in rows as the lectures write it."""
    return np.array(GL.glGetDoublev(GL.GL_MODELVIEW_MATRIX)).T


def projection() -> Array:
    """The projection matrix, in rows as the lectures write it."""
    matrix, lens = np.array(GL.glGetDoublev(GL.GL_PROJECTION_MATRIX)).T, current().lens
    return matrix if lens is None else lens(matrix)


@contextmanager
def sandbox() -> Iterator[None]:
    """Enter with OpenGL's default state; whatever is done or left open inside is undone."""
    GL.glPushAttrib(GL.GL_ALL_ATTRIB_BITS)
    GL.glPushClientAttrib(GL.GL_CLIENT_ALL_ATTRIB_BITS)
    try:
        yield
    except BaseException:
        close_begin()
        raise
    finally:
        _restore()


def close_begin() -> bool:
    """End a glBegin that was left open, and say whether there was one.

    OpenGL answers no questions inside one, so the only way to find out is to try.
    """
    try:
        _END()
        if integer(GL.GL_LIST_INDEX):  # it only went into a display list
            return False
    except GLError:
        return False
    return bool(GL.glGetError() == GL.GL_NO_ERROR)


def _restore() -> None:
    if integer(GL.GL_LIST_INDEX):
        GL.glEndList()
    if integer(GL.GL_RENDER_MODE) != GL.GL_RENDER:
        with suppress(GLError):
            GL.glRenderMode(GL.GL_RENDER)
    if driver.version() >= (3, 0):
        GL.glBindVertexArray(0)
    if driver.version() >= (2, 0):
        GL.glUseProgram(0)
    for _ in range(integer(GL.GL_CLIENT_ATTRIB_STACK_DEPTH)):
        GL.glPopClientAttrib()
    for _ in range(integer(GL.GL_ATTRIB_STACK_DEPTH)):
        GL.glPopAttrib()
    # Mesa's glPopAttrib misses values that were only ever set between glBegin and glEnd.
    GL.glNormal3f(0, 0, 1)
    GL.glColor4f(1, 1, 1, 1)
    GL.glTexCoord4f(0, 0, 0, 1)
    if driver.version() >= (1, 3):  # each texture unit has a matrix stack of its own
        for unit in reversed(range(1, integer(GL.GL_MAX_TEXTURE_UNITS))):
            GL.glActiveTexture(GL.GL_TEXTURE0 + unit)
            _empty(*_STACKS[0])
        GL.glActiveTexture(GL.GL_TEXTURE0)
    for stack in _STACKS:
        _empty(*stack)


def _empty(mode: int, depth: int) -> None:
    GL.glMatrixMode(mode)
    for _ in range(integer(depth) - 1):
        GL.glPopMatrix()
    GL.glLoadIdentity()


@contextmanager
def decoration() -> Iterator[None]:
    """Plain unlit drawing that leaves the script's state as it was, and that the checker skips."""
    frame = current()
    outer, frame.decorating = frame.decorating, True
    GL.glPushAttrib(
        GL.GL_ENABLE_BIT
        | GL.GL_CURRENT_BIT
        | GL.GL_LIGHTING_BIT  # with GL_COLOR_MATERIAL on, glColor changes the material
        | GL.GL_LINE_BIT
        | GL.GL_POLYGON_BIT
        | GL.GL_DEPTH_BUFFER_BIT
        | GL.GL_COLOR_BUFFER_BIT
        | GL.GL_TRANSFORM_BIT
    )
    program = integer(GL.GL_CURRENT_PROGRAM) if driver.version() >= (2, 0) else 0
    if program:
        GL.glUseProgram(0)
    for switch in (GL.GL_LIGHTING, GL.GL_COLOR_MATERIAL, GL.GL_TEXTURE_2D, GL.GL_CULL_FACE):
        GL.glDisable(switch)
    GL.glPolygonMode(GL.GL_FRONT_AND_BACK, GL.GL_FILL)
    try:
        yield
    finally:
        if program:
            GL.glUseProgram(program)
        GL.glPopAttrib()
        frame.decorating = outer


@contextmanager
def matrices(projection: Array, modelview: Array) -> Iterator[None]:
    """Draw with these two matrices, and then go back to the script's."""
    mode = integer(GL.GL_MATRIX_MODE)
    # Not glPushMatrix: the projection stack may be only two deep.
    saved = GL.glGetDoublev(GL.GL_PROJECTION_MATRIX), GL.glGetDoublev(GL.GL_MODELVIEW_MATRIX)
    _load(projection.T, modelview.T)
    try:
        yield
    finally:
        _load(*saved)
        GL.glMatrixMode(mode)


def _load(projection: Array, modelview: Array) -> None:
    GL.glMatrixMode(GL.GL_PROJECTION)
    GL.glLoadMatrixd(projection)
    GL.glMatrixMode(GL.GL_MODELVIEW)
    GL.glLoadMatrixd(modelview)
