"""Watching a script's OpenGL calls. Nothing here runs unless a frame is being recorded."""

import ctypes
import re
import sys
from collections.abc import Callable, Hashable, Iterable, Iterator
from contextlib import contextmanager
from copy import copy
from dataclasses import replace
from functools import cache, partial
from pathlib import Path
from types import FrameType
from typing import Any

import numpy as np
from OpenGL import GL

from common.explain import snapshot
from common.explain.display_lists import DisplayLists
from common.explain.geometry import assemble, cuts_quads_otherwise, padded, read_arrays, send
from common.explain.gl_errors import numbers_read, out_of_range
from common.explain.immediate import Batch, fractions, numbers
from common.explain.recording import PROPERTIES, SIDES, Call, Clear, Draw, Recording, State
from common.gl.frame import current
from common.gl.intercept import intercept
from common.gl.state import integer, modelview
from common.vectors import Array

_Args = tuple[Any, ...]
_Real = Callable[..., Any]

# The method that handles each kind of call. Any other call may have changed the state.
_KINDS = {
    "_vertex": r"Vertex(\d[a-z]v?)?",
    "_normal": r"Normal(\d[a-z]v?)?",
    "_color": r"Color(\du?[a-z]v?)?",
    "_pass": r"(Multi)?TexCoord(\d[a-z]v?)?|EdgeFlagv?|\w+Pointer|\w+ClientState|\w+ClientAttrib",
    "_setting": r"(Light|Material|LightModel)([fi]v?)?",
    "_switch": r"Enable",
    "_matrix": r"(Translate|Rotate|Scale|(Load|Mult)(Transpose)?Matrix)[fd]?|Frustum|Ortho"
    r"|(Push|Pop)Matrix|LoadIdentity|uPerspective|uOrtho2D|uLookAt",
    "_raster": r"(Raster|Window)Pos\d\w+|Bitmap",
    "_begin": r"Begin",
    "_end": r"End",
    "_rect": r"Rect[a-z]v?",
    "_arrays": r"DrawArrays|Draw(Range)?Elements(u[bsi])?",
    "_image": r"DrawPixels",
    "_unseen": r"EvalMesh\d|MultiDraw\w+|Draw\w+(Instanced|BaseVertex|Indirect)\w*"
    r"|u(Sphere|Cylinder|(Partial)?Disk|EndSurface)|ut(Solid|Wire)\w+",
    "_clear": r"Clear",
    "_list": r"NewList|EndList|CallLists?",
}


@cache
def _kind(name: str) -> str:
    return next((k for k, pattern in _KINDS.items() if re.fullmatch(pattern, name[2:])), "_other")


class Recorder:
    """With `forgiving`, a light or material value that OpenGL would refuse is noted and skipped."""

    def __init__(self, script: Path, forgiving: bool = False) -> None:
        self.recording = Recording()
        self._file, self._forgiving = str(script), forgiving
        self._set_by: dict[Hashable, Call] = {}
        self._state: State | None = None  # None after a call that may have changed it
        self._moved = False  # only the matrices have
        self._batch: Batch | None = None
        self._inside = False  # between glBegin and glEnd, where OpenGL answers no questions
        self._busy = False
        self._draws = 0
        self._normals_from = "nowhere"
        self._lists = DisplayLists()

    @contextmanager
    def watching(
        self, namespaces: Iterable[dict[str, Any]] = (), settings_only: bool = False
    ) -> Iterator[None]:
        def wanted(name: str) -> bool:
            if settings_only:
                return name.startswith(("glLight", "glMaterial"))
            return not name.startswith(("glGet", "glIs"))

        with intercept(self._call, wanted, namespaces):
            yield

    def forget(self) -> None:
        """Take it that nothing has been set, because OpenGL's state is new."""
        self._set_by, self._state, self._normals_from = {}, None, "nowhere"

    def take(self) -> Recording:
        """The recording so far. The next one starts empty, but knows who set what."""
        self._flush()
        done = self.recording
        self.recording = replace(done, events=[], calls=[])
        return done

    def _call(self, name: str, real: _Real, args: _Args) -> Any:
        if self._busy:  # one of our own questions
            return real(*args)
        self._busy = True
        try:
            if self._lists.takes(name):
                return self._compile(name, real, args)
            return getattr(self, _kind(name))(name, real, args)
        finally:
            self._busy = False

    def _line(self) -> int | None:
        frame: FrameType | None = sys._getframe(2)
        while frame is not None and frame.f_code.co_filename != self._file:
            frame = frame.f_back
        return self._lists.line or (frame.f_lineno if frame else None)

    def _note(self, name: str, args: _Args, *keys: Hashable) -> Call:
        call = Call(name, _copied(args), self._line(), self._draws)
        if not current().decorating:
            self.recording.calls.append(call)
            self._set_by.update(dict.fromkeys(keys, call))
        return call

    def _now(self) -> State:
        if self._state is None:
            self._state = snapshot.snapshot(self._set_by, self.recording.depth_buffer)
        elif self._moved:
            lens = snapshot.floats(GL.GL_PROJECTION_MATRIX).T
            set_by = dict(self._set_by)
            self._state = replace(
                self._state, modelview=modelview(), projection=lens, set_by=set_by
            )
        self._moved = False
        return self._state

    def _add(self, event: Draw | Clear) -> None:
        self._flush()
        self.recording.events.append(event)

    def _flush(self) -> None:
        if self._batch is not None:
            self.recording.events.append(self._batch.finish())
        self._batch = None

    def _pass(self, name: str, real: _Real, args: _Args) -> Any:
        return real(*args)

    def _other(self, name: str, real: _Real, args: _Args) -> Any:
        self._state = None
        return real(*args)

    def _switch(self, name: str, real: _Real, args: _Args) -> None:
        self._other(name, real, args)
        self._note(name, args, ("enable", args[0]))

    def _setting(self, name: str, real: _Real, args: _Args) -> None:
        try:
            *target, parameter, value = args
            given = np.ravel(np.array(value, dtype=float))
        except (TypeError, ValueError):
            self._other(name, real, args)  # for PyOpenGL to complain
            return
        material = name.startswith("glMaterial")
        parts = [(s, n) for s in SIDES.get(args[0], ()) for n in PROPERTIES.get(parameter, ())]
        call = self._note(name, args, *(parts if material else [(*target, parameter)]))
        if parameter == GL.GL_POSITION and not self._inside:
            call.modelview = modelview()
        if self._forgiving and given.size and out_of_range(parameter, given):
            return
        if (name.endswith("v") or given.size > 1) and given.size < numbers_read(parameter):
            # OpenGL would read past the end, and the recording would differ from run to run.
            given = padded(given[None], (0, 0, 0, 1))[0]
            args = (*target, parameter, given.tolist())
        self._other(name, real, args)
        if material and self._inside and self._batch:
            for side, property_ in parts:
                self._batch.material(side, property_, given[: numbers_read(parameter)])

    def _matrix(self, name: str, real: _Real, args: _Args) -> None:
        real(*args)
        self._moved = True
        mode = integer(GL.GL_MATRIX_MODE)
        if name == "glLoadIdentity":
            self._set_by.pop((mode, "move"), None)
        elif not name.endswith(("PushMatrix", "PopMatrix")):
            kind = "lens" if re.search("Frustum|Ortho|Perspective", name) else "move"
            # The camera is the first move.
            first = kind == "lens" or (mode, kind) not in self._set_by
            self._note(
                name, (), *[(mode, kind)] * first, *[(mode, "multiply")] * ("Matrix" in name)
            )

    def _raster(self, name: str, real: _Real, args: _Args) -> None:
        """Text: it is not recorded, but it uses the current colour and material."""
        real(*args)
        self._draws += 1
        if call := self._set_by.get("color"):
            call.for_text = True

    def _vertex(self, name: str, real: _Real, args: _Args) -> None:
        real(*args)
        if self._inside and self._batch:
            self._batch.vertex(numbers(args)[: int(name[8:9] or 4)])

    def _normal(self, name: str, real: _Real, args: _Args) -> None:
        real(*args)
        self._normals_from = "here"
        if self._inside and self._batch:
            self._batch.normal, self._batch.normals_from = fractions(name, args), "here"

    def _color(self, name: str, real: _Real, args: _Args) -> None:
        real(*args)
        rgba = (*fractions(name, args), 1.0)[:4]
        if current().decorating and not self._inside:
            return
        call = self._set_by["color"] = Call(name, (rgba,), self._line(), self._draws, lighting=True)
        if self._inside and self._batch:
            self._batch.color = rgba
            self._batch.color_calls.setdefault(call.line, call)
        else:
            call.lighting = bool(GL.glIsEnabled(GL.GL_LIGHTING))

    def _begin(self, name: str, real: _Real, args: _Args) -> None:
        if self._inside:
            real(*args)
            return
        line, state = self._line(), self._now()
        if self._batch is None or self._batch.line != line or self._batch.state is not state:
            self._flush()
        batch = self._batch or Batch(line, state, current().decorating)
        batch.normal = tuple(snapshot.floats(GL.GL_CURRENT_NORMAL))
        batch.color = tuple(snapshot.floats(GL.GL_CURRENT_COLOR))
        if batch.normals_from != "here":
            batch.normals_from = self._normals_from
        if call := self._set_by.get("color"):
            batch.color_calls.setdefault(call.line, call)
        real(*args)
        batch.begin(args[0])
        self._batch, self._inside = batch, True

    def _end(self, name: str, real: _Real, args: _Args) -> None:
        self._inside = False
        self._drawn()
        real(*args)

    def _drawn(self) -> None:
        self._draws += 1
        if self._normals_from == "here" and not current().decorating:
            self._normals_from = "earlier"

    def _rect(self, name: str, real: _Real, args: _Args) -> None:
        x0, y0, x1, y1 = np.ravel(args).tolist()
        self._begin(name, GL.glBegin, (GL.GL_QUADS,))
        for corner in ((x0, y0), (x1, y0), (x1, y1), (x0, y1)):
            self._vertex("glVertex2d", GL.glVertex2d, corner)
        self._end(name, GL.glEnd, ())

    def _arrays(self, name: str, real: _Real, args: _Args) -> None:
        real(*args)
        self._add_arrays(args[0], *read_arrays(name, args))

    def _add_arrays(self, mode: int, index: Array, arrays: list[Array | None]) -> None:
        vertices, normals, colors = arrays
        if vertices is None:
            self._unseen("", lambda: None, ())
            return

        def each(rows: Array | None, current_value: int) -> Array:
            value = snapshot.floats(current_value)
            return np.broadcast_to(value, (len(vertices), len(value))) if rows is None else rows

        color_call, points = self._set_by.get("color"), padded(vertices, (0, 0, 0, 1))
        other_diagonal = mode == GL.GL_QUADS and cuts_quads_otherwise(points, self._now())
        draw = Draw(
            *(self._line(), self._now(), points),
            each(normals, GL.GL_CURRENT_NORMAL),
            each(None if colors is None else padded(colors, (0, 0, 0, 1)), GL.GL_CURRENT_COLOR),
            *assemble(mode, index, other_diagonal),
        )
        draw.normals_from = self._normals_from if normals is None else "here"
        draw.color_calls = [color_call] if color_call and colors is None else []
        draw.color_array, draw.decoration = colors is not None, current().decorating
        self._add(draw)
        self._drawn()

    def _unseen(self, name: str, real: _Real, args: _Args) -> None:
        real(*args)
        p, nothing = np.zeros((0, 4)), assemble(GL.GL_TRIANGLES, np.arange(0))
        self._add(Draw(self._line(), self._now(), p, p[:, :3], p, *nothing))
        self._drawn()

    def _image(self, name: str, real: _Real, args: _Args) -> None:
        """Recorded as a rectangle in front of everything."""
        real(*args)
        state = self._now()
        zoom = np.array([snapshot.floats(GL.GL_ZOOM_X), snapshot.floats(GL.GL_ZOOM_Y)])
        corners = np.array([[0, 0], [1, 0], [1, 1], [0, 1]]) * zoom * args[:2]
        corners = corners + snapshot.floats(GL.GL_CURRENT_RASTER_POSITION)[:2]
        ndc = padded(corners / self.recording.size * 2 - 1, (0, 0, -1, 1))
        flat = replace(state, modelview=np.eye(4), projection=np.eye(4), lighting=False)
        flat = replace(flat, viewport=(0, 0, *self.recording.size), culled=(), outlined=())
        shape = assemble(GL.GL_POLYGON, np.arange(4))
        self._add(Draw(self._line(), flat, ndc, ndc[:, :3], ndc, *shape, image=True))
        self._drawn()

    def _clear(self, name: str, real: _Real, args: _Args) -> None:
        real(*args)
        color = snapshot.floats(GL.GL_COLOR_CLEAR_VALUE)[:3]
        depth = float(snapshot.floats(GL.GL_DEPTH_CLEAR_VALUE))
        self._add(
            Clear(
                self._line(),
                color if args[0] & GL.GL_COLOR_BUFFER_BIT else None,
                depth if args[0] & GL.GL_DEPTH_BUFFER_BIT else None,
                *(snapshot.scissor(), snapshot.framebuffer()),
            )
        )

    def _list(self, name: str, real: _Real, args: _Args) -> None:
        if name == "glNewList":
            real(args[0], GL.GL_COMPILE)
            self._lists.start(*args)
            return
        if name == "glEndList":
            real(*args)
        for number in self._lists.called_by(name, args):
            if not self._lists.replay(number) and GL.glIsList(number):
                self.recording.unseen_lists, self._state = True, None
                self._unseen("", GL.glCallList, (number,))

    def _compile(self, name: str, real: _Real, args: _Args) -> Any:
        again = partial(getattr(self, _kind(name)), name, real, _copied(args))
        if _kind(name) == "_arrays":  # a list keeps the arrays' contents, not their addresses
            again = partial(self._redraw, args[0], *read_arrays(name, args))
        self._lists.keep(again, self._line())
        return real(*args)

    def _redraw(self, mode: int, index: Array, arrays: list[Array | None]) -> None:
        send(mode, index, *arrays)
        self._add_arrays(mode, index, arrays)


def _copied(args: _Args) -> _Args:
    """The script may change its arrays after the call."""
    return tuple(copy(a) if isinstance(a, list | np.ndarray | ctypes.Array) else a for a in args)
