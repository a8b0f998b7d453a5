"""The lectures' object files: counts, vertices, polygons and a material."""

import re

import numpy as np

from common.formats import limits
from common.formats.files import Files
from common.formats.lecture import SEPARATORS, blame_commas, whole, without_comments
from common.formats.model import Model
from common.formats.text import FileError, Text, counted
from common.formats.words import BLOCK, Words, number
from common.materials import Material
from common.vectors import Array

_BRACKETS = b"()[]{}"
_TO_SPACES = bytes.maketrans(SEPARATORS, b" " * len(SEPARATORS))
_HEADER = re.compile(rb"[%s]*([^%s]*)" % ((re.escape(SEPARATORS),) * 2))
_MATERIAL = ("k_r", "k_g", "k_b", "k_s", "the specular exponent")


def read_des(text: Text, files: Files) -> Model:
    text = without_comments(text)
    vertex_count, end = _count(text, 0, "the number of vertices", 3, limits.VERTICES)
    polygon_count, end = _count(text, end, "the number of polygons", 0, limits.TRIANGLES)
    if not polygon_count:
        raise text.error(end, "expected 1 or more polygons, found no faces: nothing to draw")
    try:
        return _Body(text, end, vertex_count, polygon_count).model(files)
    except FileError as error:
        raise blame_commas(text, error, end) from None


def _count(text: Text, start: int, what: str, low: int, high: int) -> tuple[int, int]:
    match = _HEADER.match(text.data, start)
    assert match
    at = match.start(1)
    if not match[1]:
        raise text.error(at, f"expected {what}, found the end of the file")
    return whole(text, at, number(text, at, match[1], what), what, low, high), match.end()


class _Body:
    """All the numbers after the header, with the place of each."""

    def __init__(self, text: Text, start: int, vertex_count: int, polygon_count: int) -> None:
        self.text, self.vertex_count, self.polygon_count = text, vertex_count, polygon_count
        self.header = start
        spaced = text.data.translate(_TO_SPACES)
        values, places = [np.empty(0)], [np.empty(0, np.int32)]
        most = 3 * (vertex_count + polygon_count) + limits.TRIANGLES + len(_MATERIAL)
        while start < len(spaced) and most >= 0:  # with more, there is an error among these
            end = spaced.find(b" ", start + BLOCK) + 1 or len(spaced)
            words = Words.split(spaced[start:end], start)
            values.append(words.numbers(text, "a number"))
            places.append((start + words.starts).astype(np.int32))
            start, most = end, most - len(words.starts)
        self.values, self.places = np.concatenate(values), np.concatenate(places)

    def model(self, files: Files) -> Model:
        first = 3 * self.vertex_count
        self._check_vertices()
        starts, end = self._walk(first)
        sizes = self.values[starts].astype(np.int32)
        is_index = np.ones(end - first, bool)
        is_index[starts - first] = False
        corners = self.values[first:end][is_index]
        if (wrong := (corners < 0) | (corners >= self.vertex_count) | (corners % 1 != 0)).any():
            i = first + np.flatnonzero(is_index)[wrong.argmax()]
            raise self._error(
                i,
                f"a vertex index from 0 to {self.vertex_count - 1}",
                f"index {self.values[i]:.10g}",
            )
        return Model(
            self.text,
            self.values[:first].reshape(-1, 3),
            *(corners.astype(np.int32), sizes, self.places[starts]),
            materials=[(self.text.path.name, self._material(end, files))],
        )

    def _marks(self, characters: bytes) -> Array:
        """For each of these characters in the text, the index of the number that follows it."""
        wanted = np.zeros(256, bool)
        wanted[list(characters)] = True
        marks = np.flatnonzero(wanted[np.frombuffer(self.text.data, np.uint8)])
        return np.searchsorted(self.places, marks.astype(np.int32))

    def _check_vertices(self) -> None:
        """A vertex that straddles brackets or lines shows a miscount where it begins."""
        breaks, line_ends = self._marks(_BRACKETS), self._marks(b"\n")
        # Line ends mean something only in a file that gives its first vertex a line of its own.
        if set(line_ends[line_ends <= 3].tolist()) == {0, 3}:
            breaks = np.concatenate([breaks, line_ends])
        count = min(self.vertex_count, len(self.values) // 3)
        if len(inside := breaks[(breaks % 3 != 0) & (breaks < 3 * count)]):
            i = int(inside.min()) // 3
            expected = f"x, y and z of vertex {i} together"
            raise self._error(3 * i, expected, "a group of more or fewer than 3 numbers")
        if count < self.vertex_count:
            raise self._error(3 * count, f"x, y and z of vertex {count}", "the end of the file")

    def _bracketed(self) -> Array:
        """For each number, how many are in the brackets that open just before it; else 0."""
        opens, every = (
            self._marks(_BRACKETS[::2]),
            np.append(self._marks(_BRACKETS), len(self.values)),
        )
        opens = opens[opens < len(self.values)]
        sizes = np.zeros(len(self.values) + 1, np.int32)
        sizes[opens] = every[np.searchsorted(every, opens, "right")] - opens
        return sizes

    def _walk(self, i: int) -> tuple[Array, int]:
        """Where each polygon's count is, and where the last polygon ends."""
        starts = np.empty(self.polygon_count, np.int32)
        values, bracketed, triangles = self.values.data, self._bracketed().data, 0
        for polygon in range(self.polygon_count):
            size = values[i] if i < len(values) else 0
            if size < 3 or size % 1 or i + size >= len(values):
                expected = f"polygon {polygon}: a count of 3 or more, and that many indices"
                found = f"{size:g} and then {counted(len(values) - i - 1, 'number')}"
                found = f"{size:g}" if size < 3 or size % 1 else found
                raise self._error(i, expected, found if i < len(values) else "the end of the file")
            if 1 < bracketed[i + 1] != size:
                expected = f"the {size:g} indices of polygon {polygon}"
                raise self._error(i, expected, f"{bracketed[i + 1]} indices in its brackets")
            starts[polygon] = i
            i += int(size) + 1
            triangles += int(size) - 2
            if triangles > limits.TRIANGLES:
                cause = f"too many faces: {limits.TOO_MANY_TRIANGLES}"
                raise self.text.error(self.places[starts[polygon]], cause)
        return starts, i

    def _material(self, i: int, files: Files) -> Material:
        values = self.values[i:]
        if len(values) != len(_MATERIAL):
            expected = f"the last 5 numbers ({', '.join(_MATERIAL)})"
            raise self._error(i, expected, counted(len(values), "number"))
        for what, value, at in zip(_MATERIAL, values, self.places[i:], strict=True):
            if value < 0:
                raise self.text.error(at, f"expected {what} to be 0 or more, found {value:g}")
        r, g, b, k_s, exponent = values.tolist()
        if exponent > 128:
            message = (
                f"OpenGL's largest exponent is 128, so only software shading uses {exponent:g}"
            )
            files.warn(self.text, self.places[-1], message)
        return Material((r, g, b), (r, g, b), (k_s, k_s, k_s), exponent)

    def _error(self, i: int, expected: str, found: str) -> FileError:
        at = self.places[min(i, len(self.places) - 1)] if len(self.places) else self.header
        vertices = counted(self.vertex_count, "vertex", "vertices")
        return self.text.error(
            at,
            f"expected {expected}, found {found}. Line {self.text.line(self.header)} promises "
            f"{vertices} and {counted(self.polygon_count, 'polygon')}, counted from 0",
        )
