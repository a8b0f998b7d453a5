"""Compiling GLSL, and finding the script's own line when that fails."""

import re
import sys
import traceback
from collections import OrderedDict
from contextlib import suppress
from pathlib import Path

from OpenGL import GL

from common.errors import ShadelabError
from common.gl import driver

_CACHED_PROGRAMS = 16
_STAGES = {"vertex": GL.GL_VERTEX_SHADER, "fragment": GL.GL_FRAGMENT_SHADER}
_LOG_FORMATS = (
    r"^\d+:(\d+)\(\d+\): (?:preprocessor )?error: (.*)",  # Mesa
    r"^\d+\((\d+)\) ?: (?:fatal )?error \w+: (.*)",  # NVIDIA
    r"^ERROR: \d+:(\d+): (?:error\(#\d+\) )?(.*)",  # AMD, Apple, and Intel on Windows
)

_programs: OrderedDict[tuple[str, str], int] = OrderedDict()


class _GLSLError(ShadelabError):
    script_line: int | None = None


def program(vertex_source: str, fragment_source: str) -> int:
    """A linked program, for glUseProgram. It is cached, so ask for it in every frame."""
    driver.require("GLSL 1.20")
    if not (isinstance(vertex_source, str) and isinstance(fragment_source, str)):
        raise ShadelabError("program takes two strings of GLSL: the vertex and the fragment shader")
    key = vertex_source, fragment_source
    if key not in _programs or not GL.glIsProgram(_programs[key]):
        _programs[key] = _link(*key)
    _programs.move_to_end(key)
    if len(_programs) > _CACHED_PROGRAMS:
        GL.glDeleteProgram(_programs.popitem(last=False)[1])
    return _programs[key]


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
