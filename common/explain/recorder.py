"""Watching a script's OpenGL calls. Geometry is kept only in a frame that is being recorded."""

import ctypes
import re
import sys
from collections.abc import Callable, Hashable, Iterator, Mapping
from contextlib import ExitStack, contextmanager, nullcontext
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
from common.explain.geometry import (
    assemble,
    cuts_quads_otherwise,
    evaluate_mesh,
    padded,
    read_arrays,
)
from common.explain.gl_errors import numbers_read, out_of_range
from common.explain.immediate import Batch, Shortcuts, fractions, numbers
from common.explain.recording import (
    PROPERTIES,
    SIDES,
    Call,
    Clear,
    Draw,
    Recording,
    State,
    Text,
    next_order,
)
from common.gl.frame import current
from common.gl.intercept import intercept
from common.gl.state import integer, modelview, sandbox
from common.paths import Place
from common.vectors import Array

_Args = tuple[Any, ...]
_Real = Callable[..., Any]

_NOTED = r"ShadeModel|ColorMaterial|ClearColor|BlendFunc|BindTexture|(TexEnv|Fog)[fi]v?"
# The method that handles each kind of call. Any other call may have changed the state.
_KINDS = {
    "_vertex": r"Vertex(\d[a-z]v?)?",
    "_normal": r"Normal(\d[a-z]v?)?",
    "_color": r"Color(\du?[a-z]v?)?",
    "_texture_coordinate": r"TexCoord(\d[a-z]v?)?",
    "_pass": r"MultiTexCoord\w+|EdgeFlagv?|\w+Pointer|\w+ClientState|\w+ClientAttrib",
    "_setting": r"(Light|Material|LightModel)([fi]v?)?",
    "_switch": r"Enable|Disable",
    "_noted": _NOTED,
    "_attributes": r"(Push|Pop)Attrib",
    "_evaluator": r"EvalMesh2",
    "_matrix": r"(Translate|Rotate|Scale|(Load|Mult)(Transpose)?Matrix)[fd]?|Frustum|Ortho"
    r"|(Push|Pop)Matrix|LoadIdentity",
    "_raster": r"(Raster|Window)Pos\d\w+|Bitmap",
    "_begin": r"Begin",
    "_end": r"End",
    "_rect": r"Rect[a-z]v?",
    "_arrays": r"DrawArrays|Draw(Range)?Elements(u[bsi])?",
    "_image": r"DrawPixels",
    "_unseen": r"EvalMesh1|EvalCoord\w+|EvalPoint\d|ArrayElement|"
    r"MultiDraw\w+|Draw\w+(Instanced|BaseVertex|Indirect)\w*"
    r"|uEnd(Surface|Curve)",
    "_clear": r"Clear",
    "_list": r"NewList|EndList|CallLists?",
}
_PAINTING = {"_vertex", "_rect", "_image", "_unseen", "_clear", "_raster", "_evaluator"}


@cache
def _kind(name: str) -> str:
    return next((k for k, pattern in _KINDS.items() if re.fullmatch(pattern, name[2:])), "_other")


# What lasts from frame to frame, and so is watched even in frames that are not recorded.
_LASTING = re.compile(
    rf"gl(Light|Material|NewList|(Push|Pop)Attrib|Frustum|Ortho|(Enable|Disable|{_NOTED})$)"
)


@cache
def _lasts(name: str) -> bool:
    return bool(_LASTING.match(name))


@cache
def _changes(name: str) -> bool:
    """GLU's functions are seen by the calls that they make, where those are made in Python."""
    skipped = "glGet", "glIs", "glGen", "glCreate", "glDelete", "glu"
    return _kind(name) == "_unseen" or not name.startswith(skipped)


class Recorder:
    """`files` are the script's own, by the names that their code has.

    With `forgiving`, a light or material value that OpenGL would refuse is noted and skipped.
    """

    def __init__(self, files: Mapping[str, Path], forgiving: bool = False) -> None:
        self.recording = Recording()
        self._files, self._forgiving = files, forgiving
        self._set_by: dict[Hashable, Call] = {}
        self._pushed: list[dict[Hashable, Call] | None] = []
        self._state: State | None = None  # None after a call that may have changed it
        self._moved = False  # only the matrices have
        self._batch: Batch | None = None
        self._inside = False  # between glBegin and glEnd, where OpenGL answers no questions
        self._shortcuts, self._busy = Shortcuts(), False
        self._draws = 0
        self._normals_from = "nowhere"
        self._normal_place: Place | None = None
        self._tops: list[Call | None] = []  # one for each glPushMatrix
        self._lists = DisplayLists()
        self._compiling = ExitStack()

    @contextmanager
    def watching(self, everything: bool = True) -> Iterator[None]:
        """Without `everything`, only settings and display lists: enough to know who set what."""
        self._state = None
        wanted, shortcuts = (
            (_changes, self._shortcuts) if everything else (_lasts, _past_decorations)
        )
        with intercept(self._call, wanted, shortcuts):
            try:
                yield
            finally:
                self._compiling.close()
                self._inside, self._shortcuts.batch = False, None

    @contextmanager
    def passing(self) -> Iterator[None]:
        """For a frame whose settings are undone when it ends."""
        before = dict(self._set_by), self._normals_from, list(self._pushed)
        try:
            yield
        finally:
            self._set_by, self._normals_from, self._pushed = before

    @contextmanager
    def aside(self) -> Iterator[None]:
        """For the lab's own calls."""
        was, self._busy = self._busy, True
        try:
            yield
        finally:
            self._busy, self._state = was, None

    def forget(self) -> list[Call]:
        """OpenGL's state is new, so nothing has been set. Returns what is lost."""
        lost, self.recording.calls = self.recording.calls, []
        self._set_by, self._state, self._normals_from = {}, None, "nowhere"
        self._lists, self.recording.events = DisplayLists(), []
        return lost

    def in_force(self) -> list[Call]:
        return list(self._set_by.values())

    def pending(self) -> Recording:
        """What has been recorded since the last `take`."""
        self._flush()
        return self.recording

    def take(self) -> Recording:
        """The recording so far. The next one starts empty, but knows who set what."""
        done = self.pending()
        self.recording = replace(done, events=[], calls=[], texts=[], began=next_order())
        return done

    def _call(self, name: str, real: _Real, args: _Args) -> Any:
        if self._busy:  # one of our own questions
            return real(*args)
        self._busy, self._shortcuts.batch = True, None
        try:
            if self._lists.takes(name):
                return self._compile(name, real, args)
            return getattr(self, _kind(name))(name, real, args)
        finally:
            self._busy, self._shortcuts.batch = False, self._batch if self._inside else None

    def _stack(self) -> Iterator[Place]:
        """The script's own lines that led here, from the innermost."""
        if self._lists.place:
            yield self._lists.place
        frame: FrameType | None = sys._getframe(2)
        while frame is not None:
            if file := self._files.get(frame.f_code.co_filename):
                yield Place(file, frame.f_lineno)
            frame = frame.f_back

    def _place(self) -> Place | None:
        return next(self._stack(), None)

    def _note(self, name: str, args: _Args, *keys: Hashable) -> Call:
        callers = tuple(self._stack())
        call = Call(name, _copied(args), callers[0] if callers else None, self._draws)
        call.callers, call.under = callers, self._set_by.get("top")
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
        self._batch = self._shortcuts.batch = None

    def _pass(self, name: str, real: _Real, args: _Args) -> Any:
        return real(*args)

    def _other(self, name: str, real: _Real, args: _Args) -> Any:
        self._state = None
        return real(*args)

    def _switch(self, name: str, real: _Real, args: _Args) -> None:
        self._other(name, real, args)
        if not current().decorating:
            self._note(name, args, (name[2:].lower(), args[0]))

    def _noted(self, name: str, real: _Real, args: _Args) -> None:
        self._other(name, real, args)
        self._note(name, args, re.sub("[fi]v?$", "", name))

    def _attributes(self, name: str, real: _Real, args: _Args) -> None:
        self._other(name, real, args)
        if name == "glPushAttrib":
            self._pushed.append(dict(self._set_by) if args[0] & GL.GL_LIGHTING_BIT else None)
        elif self._pushed and (earlier := self._pushed.pop()) is not None:
            settings = "glLight", "glMaterial", "glShadeModel"
            self._set_by = {
                k: c for k, c in self._set_by.items() if not c.name.startswith(settings)
            }
            self._set_by |= {k: c for k, c in earlier.items() if c.name.startswith(settings)}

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
                self._batch.material_calls[side, property_] = call
                self._batch.material(side, property_, given[: numbers_read(parameter)])

    def _matrix(self, name: str, real: _Real, args: _Args) -> None:
        real(*args)
        self._moved = True
        mode = integer(GL.GL_MATRIX_MODE)
        if current().decorating:
            return
        top = self._set_by.get("top")
        if name == "glLoadIdentity":
            self._set_by.pop((mode, "move"), None)
            top = None
        elif name == "glPushMatrix":
            self._tops += [top] * (mode == GL.GL_MODELVIEW)
        elif name == "glPopMatrix":
            top = self._tops.pop() if self._tops and mode == GL.GL_MODELVIEW else top
        else:
            kind = "lens" if re.search("Frustum|Ortho", name) else "move"
            # The camera is the first move.
            first = kind == "lens" or (mode, kind) not in self._set_by
            keys = [(mode, kind)] * first + [(mode, "multiply")] * ("Matrix" in name)
            top = self._note(name, (), *keys)
            top.under = None if "Load" in name or mode != GL.GL_MODELVIEW else top.under
            top.after = modelview()
            if "Matrix" in name:
                given = np.array(args[0], dtype=float).reshape(4, 4)
                top.matrix = given if "Transpose" in name else given.T
        if mode == GL.GL_MODELVIEW:
            self._set_by.pop("top", None)
            self._set_by.update({"top": top} if top else {})

    def _raster(self, name: str, real: _Real, args: _Args) -> None:
        """Text: it is not recorded, but it uses the current colour and material."""
        real(*args)
        self._draws += 1
        if call := self._set_by.get("color"):
            call.for_text = True
        texts, callers = self.recording.texts, tuple(self._stack())
        if current().decorating or not callers:
            return
        if name != "glBitmap" or not texts:
            lit = name.startswith("glRaster")
            texts.append(Text(callers[0], self._now(), callers, [call] if call else [], lit))
        texts[-1].end = next((p for p in callers if p.file == texts[-1].callers[0].file), None)

    def _vertex(self, name: str, real: _Real, args: _Args) -> None:
        real(*args)
        if self._inside and self._batch:
            self._batch.vertex(numbers(args)[: int(name[8:9] or 4)])

    def _texture_coordinate(self, name: str, real: _Real, args: _Args) -> None:
        real(*args)
        if self._batch:
            self._batch.uv.set((*numbers(args), 0.0)[:2])

    def _normal(self, name: str, real: _Real, args: _Args) -> None:
        real(*args)
        self._normals_from, self._normal_place = "here", self._place()
        if self._batch:
            self._batch.normal.set(fractions(name, args))
            if self._inside:
                self._batch.normals_from = "here"

    def _color(self, name: str, real: _Real, args: _Args) -> None:
        real(*args)
        rgba = (*fractions(name, args), 1.0)[:4]
        if self._batch:
            self._batch.color.set(rgba)
        if current().decorating and not self._inside:
            return
        call = self._set_by["color"] = Call(
            name, (rgba,), self._place(), self._draws, lighting=True
        )
        if self._inside and self._batch:
            self._batch.color_calls.setdefault(call.place, call)
        else:
            call.lighting = bool(GL.glIsEnabled(GL.GL_LIGHTING))

    def _begin(self, name: str, real: _Real, args: _Args) -> None:
        if self._inside:
            real(*args)
            return
        callers, state = tuple(self._stack()), self._now()
        place = callers[0] if callers else None
        if self._batch is None or self._batch.callers != callers or self._batch.state is not state:
            self._flush()
        if (batch := self._batch) is None:
            batch = Batch(place, state, current().decorating)
            batch.callers = callers
            batch.uv.set(snapshot.floats(GL.GL_CURRENT_TEXTURE_COORDS)[:2])
            batch.normal.set(snapshot.floats(GL.GL_CURRENT_NORMAL))
            batch.color.set(snapshot.floats(GL.GL_CURRENT_COLOR))
        if batch.normals_from != "here":
            batch.normals_from = self._normals_from
        if call := self._set_by.get("color"):
            batch.color_calls.setdefault(call.place, call)
        real(*args)
        batch.begin(args[0])
        self._batch, self._inside = batch, True

    def _end(self, name: str, real: _Real, args: _Args) -> None:
        self._inside = False
        if self._batch:
            self._batch.end, self._batch.normal_place = self._place(), self._normal_place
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
            self._vertex("glVertex2d", _nothing if real is _nothing else GL.glVertex2d, corner)
        self._end(name, GL.glEnd, ())

    def _arrays(self, name: str, real: _Real, args: _Args) -> None:
        real(*args)
        self._add_arrays(args[0], *read_arrays(name, args))

    def _evaluator(self, name: str, real: _Real, args: _Args) -> None:
        real(*args)
        self._add_arrays(*evaluate_mesh(*args))

    def _add_arrays(self, mode: int, index: Array, arrays: list[Array | None]) -> None:
        vertices, normals, colors, uv = arrays
        if vertices is None:
            self._unseen("", _nothing, ())
            return

        def each(rows: Array | None, current_value: int) -> Array:
            value = snapshot.floats(current_value)
            return np.broadcast_to(value, (len(vertices), len(value))) if rows is None else rows

        color_call, points = self._set_by.get("color"), padded(vertices, (0, 0, 0, 1))
        other_diagonal = mode == GL.GL_QUADS and cuts_quads_otherwise(points, self._now())
        draw = Draw(
            *(self._place(), self._now(), points),
            each(normals, GL.GL_CURRENT_NORMAL),
            each(None if colors is None else padded(colors, (0, 0, 0, 1)), GL.GL_CURRENT_COLOR),
            *assemble(mode, index, other_diagonal),
        )
        draw.normals_from = self._normals_from if normals is None else "here"
        draw.color_calls = [color_call] if color_call and colors is None else []
        draw.color_array, draw.decoration = colors is not None, current().decorating
        draw.uv = each(uv, GL.GL_CURRENT_TEXTURE_COORDS)[:, :2]
        draw.callers, draw.end = tuple(self._stack()), draw.place
        self._add(draw)
        self._drawn()

    def _unseen(self, name: str, real: _Real, args: _Args) -> None:
        real(*args)
        if self._inside:  # the batch will have no vertices, which says the same
            return
        p, nothing = np.zeros((0, 4)), assemble(GL.GL_TRIANGLES, np.arange(0))
        self._add(Draw(self._place(), self._now(), p, p[:, :3], p, *nothing))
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
        self._add(Draw(self._place(), flat, ndc, ndc[:, :3], ndc, *shape, image=True))
        self._drawn()

    def _clear(self, name: str, real: _Real, args: _Args) -> None:
        real(*args)
        color = snapshot.floats(GL.GL_COLOR_CLEAR_VALUE)[:3]
        depth = float(snapshot.floats(GL.GL_DEPTH_CLEAR_VALUE))
        stencil = integer(GL.GL_STENCIL_CLEAR_VALUE)
        self._add(
            Clear(
                self._place(),
                color if args[0] & GL.GL_COLOR_BUFFER_BIT else None,
                depth if args[0] & GL.GL_DEPTH_BUFFER_BIT else None,
                stencil if args[0] & GL.GL_STENCIL_BUFFER_BIT else None,
                *(snapshot.scissor(), snapshot.framebuffer(), self._set_by.get("glClearColor")),
            )
        )

    def _list(self, name: str, real: _Real, args: _Args) -> None:
        if name == "glNewList":
            real(args[0], GL.GL_COMPILE)
            self._lists.start(*args)
            self._compiling.enter_context(intercept(self._call, _changes))
            return
        if name == "glEndList":
            real(*args)
            self._compiling.close()
        numbers = self._lists.called_by(name, args)
        outermost = bool(numbers) and not self._lists.replaying
        # The kept calls are made again, unseen, for the recording. The list makes the picture.
        with sandbox() if outermost else nullcontext():
            for number in numbers:
                if not self._lists.replay(number) and GL.glIsList(number):
                    self._unseen("", _nothing, ())
        if outermost:
            self._state = None
            (partial(GL.glCallList, *numbers) if name == "glEndList" else partial(real, *args))()

    def _compile(self, name: str, real: _Real, args: _Args) -> Any:
        kind = _kind(name)
        again = partial(
            getattr(self, kind), name, _nothing if kind in _PAINTING else real, _copied(args)
        )
        if kind == "_arrays":  # a list keeps the arrays' contents, not their addresses
            again = partial(self._add_arrays, args[0], *read_arrays(name, args))
        self._lists.keep(again, self._place())
        return real(*args)


def _past_decorations(name: str, real: _Real, handled: _Real) -> _Real:
    """Nothing that an arrow or a marker sets will last."""
    return lambda *args, **named: (real if current().decorating else handled)(*args, **named)


def _nothing(*_: Any) -> None:
    pass


def _copied(args: _Args) -> _Args:
    """The script may change its arrays after the call."""
    return tuple(copy(a) if isinstance(a, list | np.ndarray | ctypes.Array) else a for a in args)
