"""Compiling GLSL, and finding the script's own line when that fails."""

import re
import sys
import traceback
import weakref
from collections import OrderedDict
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np
from OpenGL import GL

from common.errors import ShadelabError
from common.gl import driver
from common.gl.frame import Frame, current
from common.gl.state import integer

_CACHED_PROGRAMS = 16
_STAGES = {"vertex": GL.GL_VERTEX_SHADER, "fragment": GL.GL_FRAGMENT_SHADER}
_LOG_FORMATS = (
    r"^\d+:(\d+)\(\d+\): (?:preprocessor )?error: (.*)",  # Mesa
    r"^\d+\((\d+)\) ?: (?:fatal )?error \w+: (.*)",  # NVIDIA
    r"^ERROR: \d+:(\d+): (?:error\(#\d+\) )?(.*)",  # AMD, Apple, and Intel on Windows
)
_SETTERS = {  # for each type of uniform; any other is taken to be a sampler
    GL.GL_FLOAT: "1f",
    **{getattr(GL, f"GL_FLOAT_VEC{n}"): f"{n}f" for n in (2, 3, 4)},
    **{getattr(GL, f"GL_{kind}_VEC{n}"): f"{n}i" for kind in ("INT", "BOOL") for n in (2, 3, 4)},
    **{
        getattr(GL, f"GL_FLOAT_MAT{shape}"): f"Matrix{shape}f"
        for shape in ("2", "3", "4", "2x3", "2x4", "3x2", "3x4", "4x2", "4x3")
    },
}


class _GLSLError(ShadelabError):
    script_line: int | None = None


@dataclass
class _Program:
    name: int
    resets: list[Callable[[], None]]  # one for each uniform
    frame: "weakref.ref[Frame]"  # the last one that asked for it


_programs: OrderedDict[tuple[str, str], _Program] = OrderedDict()


def program(vertex_source: str, fragment_source: str) -> int:
    """A linked program, for glUseProgram. It is cached, so ask for it in every frame.

    Its uniforms start each frame at their initial values, as the rest of OpenGL's state does.
    """
    driver.require("GLSL 1.20")
    if not (isinstance(vertex_source, str) and isinstance(fragment_source, str)):
        raise ShadelabError("program takes two strings of GLSL: the vertex and the fragment shader")
    key, frame = (vertex_source, fragment_source), current()
    if key not in _programs or not GL.glIsProgram(_programs[key].name):
        name = _link(*key)
        for other in [other for other, known in _programs.items() if known.name == name]:
            del _programs[other]  # a script deleted it, and the driver has used its name again
        _programs[key] = _Program(name, list(_resets(name)), weakref.ref(frame))
    _programs.move_to_end(key)
    if len(_programs) > _CACHED_PROGRAMS:
        oldest = _programs.popitem(last=False)[1].name
        if GL.glIsProgram(oldest):
            GL.glDeleteProgram(oldest)

    found = _programs[key]
    if found.frame() is not frame:
        found.frame, in_use = weakref.ref(frame), integer(GL.GL_CURRENT_PROGRAM)
        GL.glUseProgram(found.name)
        for reset in found.resets:
            reset()
        GL.glUseProgram(in_use)
    return found.name


def _resets(name: int) -> Iterator[Callable[[], None]]:
    """Calls that give each of a program's own uniforms the value that it has now."""
    for index in range(GL.glGetProgramiv(name, GL.GL_ACTIVE_UNIFORMS)):
        label, size, kind = GL.glGetActiveUniform(name, index)
        label, suffix = bytes(label).rstrip(b"\0").decode(), _SETTERS.get(kind, "1i")
        for i in range(size):
            element = f"{label.removesuffix('[0]')}[{i}]" if i else label
            location = GL.glGetUniformLocation(name, element)
            if location < 0:  # built in, such as gl_LightSource
                break
            value = np.zeros(16, np.float32 if suffix.endswith("f") else np.int32)
            getattr(GL, f"glGetUniform{suffix[-1]}v")(name, location, value)
            transpose = [GL.GL_FALSE] if suffix.startswith("Matrix") else []
            yield partial(getattr(GL, f"glUniform{suffix}v"), location, 1, *transpose, value)


def _link(*sources: str) -> int:
    name = int(GL.glCreateProgram())
    try:
        for stage, source in zip(_STAGES, sources, strict=True):
            _attach(name, stage, source)
        GL.glLinkProgram(name)
        if not GL.glGetProgramiv(name, GL.GL_LINK_STATUS):
            cause = _first_error(GL.glGetProgramInfoLog(name))[1]
            raise _GLSLError(f"the vertex and fragment shaders do not link: {cause}")
    except BaseException:
        GL.glDeleteProgram(name)
        raise
    return name


def _attach(name: int, stage: str, source: str) -> None:
    shader = GL.glCreateShader(_STAGES[stage])
    GL.glAttachShader(name, shader)
    GL.glDeleteShader(shader)  # it lives for as long as its program
    # Some drivers refuse an α even in a comment.
    GL.glShaderSource(shader, source.encode("ascii", "replace").decode())
    GL.glCompileShader(shader)
    if not GL.glGetShaderiv(shader, GL.GL_COMPILE_STATUS):
        number, cause = _first_error(GL.glGetShaderInfoLog(shader))
        line = _locate(source, number, _script_lines()) if number else None
        where = f", at its line {number}" if number and not line else ""
        error = _GLSLError(f"GLSL error in the {stage} shader{where}: {cause}")
        error.script_line = line
        raise error


def _first_error(log: bytes | str) -> tuple[int | None, str]:
    """The shader's line number and the cause. Later errors mostly follow from the first."""
    text = log.decode(errors="replace") if isinstance(log, bytes) else log
    for pattern in _LOG_FORMATS:
        if match := re.search(pattern, text, re.MULTILINE):
            return int(match[1]), match[2].strip()
    return None, " ".join(text.split()).removeprefix("error: ")[:400] or "the driver gives no cause"


def _script_lines() -> list[str]:
    for frame, _ in traceback.walk_stack(sys._getframe()):
        if frame.f_globals.get("__name__") == "__main__":
            with suppress(OSError):
                data = Path(frame.f_code.co_filename).read_bytes()
                return [line.decode(errors="replace") for line in data.splitlines()]
            break
    return []


def _locate(source: str, number: int, script: list[str]) -> int | None:
    """The line of the script that holds line `number` of a shader.

    A shader may be joined from several strings, and two shaders may have lines in common, so this
    takes the place where most of the text round that line agrees too.
    """
    glsl = [line.encode("ascii", "ignore").decode().strip() for line in source.split("\n")]
    plain = [line.encode("ascii", "ignore").decode() for line in script]
    at = min(number, len(glsl)) - 1
    while at > 0 and not glsl[at]:  # a missing brace is reported after the last line
        at -= 1

    def agreement(place: int) -> int:
        letters = 0
        for ours, theirs in ((glsl[at:], plain[place:]), (glsl[:at][::-1], plain[:place][::-1])):
            for text, line in zip(ours, theirs, strict=False):
                if text not in line:
                    break
                letters += len(text)
        return letters

    places = [i for i, line in enumerate(plain) if glsl[at] in line]
    best = max(places, key=agreement, default=None)
    return None if best is None or agreement(best) < 8 else best + 1  # a lone brace proves nothing
