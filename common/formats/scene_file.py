"""The lectures' scene files: a view, objects with their transforms, and lights."""

import math
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from common.formats import limits
from common.formats.files import Files
from common.formats.lecture import (
    SEPARATORS,
    blame_commas,
    refuse_decimal_commas,
    whole,
    without_comments,
)
from common.formats.model import Model
from common.formats.text import FileError, Text, counted, quoted
from common.formats.words import number
from common.lighting import Light
from common.scene import Part, Scene, Vector
from common.vectors import Array, rotation, scaling, translation

_SCREEN = 240  # the picture's shorter side, in the units of the screen distance
_GAP = re.escape(SEPARATORS)
_WORD = re.compile(rb"[%s]*([^%s]*)" % (_GAP, _GAP))
# In quotes, or as far as a known extension, or else the rest of the line.
_NAME = re.compile(
    rb'(?i)[\s,)\]}]*("[^"\n]+"|[^\n]*?\.(?:des|obj|txt)(?![^%s])|[^\n]*)' % _GAP,
)


@dataclass
class _Object:
    name: str
    at: int
    matrix: Array


class _Cursor:
    def __init__(self, text: Text) -> None:
        self.text = text
        self.at = self.end = 0  # of the last thing read
        # Line ends mean something only in a file that gives the view a line of its own.
        first_line = text.data.lstrip()[:200].partition(b"\n")[0]
        self.by_lines = len(re.findall(b"[^%s]+" % _GAP, first_line)) == 4
        self.hint = ""  # the count that the file is being read by

    def take(self, pattern: re.Pattern[bytes]) -> bytes:
        match = pattern.match(self.text.data, self.end)
        assert match
        if match[1]:
            self.at, self.end = match.span(1)
        return match[1].strip()

    def error(self, expected: str, found: str) -> FileError:
        return self.text.error(self.at, f"expected {expected}, found {found}{self.hint}")

    def number(self, what: str) -> float:
        if not (word := self.take(_WORD)):
            raise self.error(what, "the end of the file")
        try:
            return number(self.text, self.at, word, what)
        except FileError as error:
            raise self.text.error(self.at, error.cause + self.hint) from None

    def at_least(self, low: float, what: str) -> float:
        if (value := self.number(what)) < low:
            raise self.error(f"{what} to be {low:g} or more", f"{value:g}")
        return value

    def xyz(self, what: str) -> Vector:
        x = self.number(f"x of {what}")
        start = self.at
        y, z = self.number(f"y of {what}"), self.number(f"z of {what}")
        if self.by_lines and self.text.data.count(b"\n", start, self.at):
            raise self.text.error(
                start, f"expected x, y and z of {what} on this line, found fewer numbers{self.hint}"
            )
        return x, y, z

    def count(self, thing: str, low: int, high: int) -> int:
        what = f"the number of {thing}s"
        value = self.number(what)
        n = whole(self.text, self.at, value, what, low, high)
        self.hint = f". Line {self.text.line(self.at)} promises {counted(n, thing)}"
        return n


def read_scene(text: Text, files: Files, read_model: Callable[[Path], Model]) -> Scene:
    cursor = _Cursor(without_comments(text))
    refuse_decimal_commas(cursor.text)
    try:
        distance, rho = cursor.at_least(1e-9, "the screen distance"), cursor.at_least(1e-9, "ρ")
        theta, phi = cursor.number("θ"), cursor.number("φ")
        objects = [_object(cursor, i + 1) for i in range(cursor.count("object", 1, limits.OBJECTS))]
        lights = [_light(cursor, i + 1) for i in range(cursor.count("light", 0, limits.LIGHTS))]
        i_a = cursor.at_least(0, "the ambient intensity")
        if extra := cursor.take(_WORD):
            raise cursor.error("the end of the file after the ambient intensity", quoted(extra))
    except FileError as error:
        raise blame_commas(cursor.text, error) from None

    models = _models(cursor.text, files, objects, read_model)
    parts = [p for m, o in zip(models, objects, strict=True) for p in m.parts(o.matrix)]
    i_max = _i_max(parts, i_a, sum(i_p for _, i_p in lights))

    def white(intensity: float) -> Vector:
        return intensity / i_max, intensity / i_max, intensity / i_max

    return Scene(
        parts,
        [Light((*l, 0.0), diffuse=white(i_p), specular=white(i_p)) for l, i_p in lights],
        white(i_a),
        eye=_eye(rho, math.radians(theta), math.radians(phi)),
        up=(0.0, 0.0, 1.0),
        fov=2 * math.degrees(math.atan(_SCREEN / 2 / distance)),
        i_max=i_max,
        object_count=len(objects),
        vertex_count=sum(len(model.vertices) for model in models),
    )


def _object(cursor: _Cursor, n: int) -> _Object:
    name = cursor.take(_NAME)
    if not name.translate(None, SEPARATORS + b"0123456789.+-"):
        found = quoted(name) if name else "the end of the file"
        raise cursor.error(f"the name of object {n}'s file", found)
    at = cursor.at
    scale = scaling(*cursor.xyz(f"object {n}'s scale"))
    x, y, z = cursor.xyz(f"object {n}'s rotation")
    turn = rotation(z, 0, 0, 1) @ rotation(y, 0, 1, 0) @ rotation(x, 1, 0, 0)
    move = translation(*cursor.xyz(f"object {n}'s translation"))
    return _Object(name.decode().rstrip(", "), at, move @ turn @ scale)


def _light(cursor: _Cursor, n: int) -> tuple[Vector, float]:
    direction = cursor.xyz(f"light {n}")
    if not any(direction):
        raise cursor.error(f"the direction towards light {n}", "(0, 0, 0)")
    return direction, cursor.at_least(0, f"light {n}'s intensity")


def _models(
    text: Text, files: Files, objects: list[_Object], read_model: Callable[[Path], Model]
) -> list[Model]:
    """Each object's model. A file is read once, and the total is known before any is placed."""
    known: dict[Path, Model] = {}
    models, triangles = [], 0
    for item in objects:
        path = files.find(item.name, text, item.at)
        if path is None or not path.is_file():
            folder = text.path.absolute().parent
            cause = f"expected the object file {item.name!r}, found no such file in {folder}"
            raise text.error(item.at, cause)
        if path.suffix.lower() == ".scene":
            raise text.error(item.at, f"expected a .des or .obj, found the scene file {item.name}")
        if path not in known:
            known[path] = read_model(path)
        models.append(known[path])
        triangles += known[path].triangle_count
        if triangles > limits.TRIANGLES:
            cause = f"this object brings the scene to {triangles:,}: {limits.TOO_MANY_TRIANGLES}"
            raise text.error(item.at, cause)
    return models


def _i_max(parts: Sequence[Part], i_a: float, i_p: float) -> float:
    """The lighting equation with every dot product 1: the largest over channels and objects."""
    brightest = 0.0
    for part in parts:
        material, colors = part.material, part.mesh.colors
        k_a, k_d = (material.ambient, material.diffuse) if colors is None else (colors, colors)
        total = np.multiply(k_a, i_a) + np.add(k_d, material.specular) * i_p
        brightest = max(brightest, float(total.max()))
    return brightest if brightest > 1 / limits.MAGNITUDE else 1.0  # all is black


def _eye(rho: float, theta: float, phi: float) -> Vector:
    # A hair off the pole, so that θ still says which way the picture is turned.
    across = math.sin(phi) if abs(math.sin(phi)) > 1e-8 else 1e-8
    return rho * across * math.cos(theta), rho * across * math.sin(theta), rho * math.cos(phi)
