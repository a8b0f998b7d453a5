"""The bulk of an OBJ file, its v, vn and f lines, read a block at a time with array operations."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from common.formats import limits
from common.formats.text import JOINT, Text, quoted, word_edges
from common.vectors import Array

OTHER, V, VT, VN, F, SKIPPED = range(6)
ABSENT = np.iinfo(np.int32).min  # an index that a corner leaves out

_BLOCK = 1 << 18  # bytes: small enough for the processor's cache, and memory stays low
_SPACE = ord(" ")  # the only bytes below it are tabs and line ends
_LOWER_CASE = 32
_CORNER = re.compile(rb"[-+]?\d{1,9}(?:/(?:[-+]?\d{1,9})?){0,2}")


@dataclass
class Words:
    """The words that follow the keyword on all of a block's lines of one kind."""

    data: bytes  # the words, with white space between and after them
    counts: Array  # for each line
    places: Array  # of each line, in the text


class Block:
    """Whole lines. `kinds` and `places` have an entry for each."""

    def __init__(self, text: Text, start: int, end: int) -> None:
        data = text.data[start:end]
        if b"#" in data:  # blanked, not removed, so that places stay true; 1.#INF is no comment
            data = re.sub(rb"#(?<!\d\.#)[^\n]*", lambda match: b" " * len(match[0]), data)
        self._bytes = b = np.frombuffer(data + b"\n  ", np.uint8).copy()
        starts = word_edges(b > _SPACE)[0]
        line_ends = np.flatnonzero(b == ord("\n"))
        words_so_far = np.searchsorted(starts, line_ends)
        counts = np.diff(words_so_far, prepend=0)
        self._starts = starts[(words_so_far - counts)[counts > 0]]  # of lines that are not blank
        self._counts = counts[counts > 0] - 1
        self.places = self._starts + start

        first, second, third = (b[self._starts + i] for i in range(3))
        one_letter = np.where(second <= _SPACE, first | _LOWER_CASE, 0)
        after_v = np.where((first | _LOWER_CASE == ord("v")) & (third <= _SPACE), second, 0)
        after_v |= _LOWER_CASE
        self.kinds = np.select(
            [
                one_letter == ord("v"),
                one_letter == ord("f"),
                after_v == ord("t"),
                after_v == ord("n"),
                np.isin(one_letter, list(b"glp")),
            ],
            [V, F, VT, VN, SKIPPED],
            OTHER,
        )
        b[self._starts] = b[self._starts + 1] = _SPACE  # the keywords

    def words(self, kind: int) -> Words:
        lines = self.kinds == kind
        runs = np.diff(np.concatenate([[0], self._starts, [len(self._bytes)]]))
        data = self._bytes[np.repeat(np.append(False, lines), runs)].tobytes()
        return Words(data, self._counts[lines], self.places[lines])


def join_continued(text: Text) -> Text:
    """Join each line that ends in a backslash to the next, unless it is a comment."""

    def joined(match: re.Match[bytes]) -> bytes:
        line = text.data[text.data.rfind(b"\n", 0, match.start()) + 1 : match.start()]
        return match[0] if b"#" in line else JOINT

    return Text(text.path, re.sub(rb"\\[ \t]*(?:\n|\Z)", joined, text.data))


def blocks(text: Text) -> Iterator[Block]:
    start = 0
    while start < len(text.data):
        end = text.data.find(b"\n", start + _BLOCK) + 1 or len(text.data)
        last_line = text.data.rfind(b"\n", start, end - 1) + 1 or start
        if end - last_line > limits.LINE_MEGABYTES * 2**20:
            raise text.error(last_line, f"the limit for one line is {limits.LINE_MEGABYTES} MB")
        yield Block(text, start, end)
        start = end


def read_numbers(text: Text, lines: Words, what: str) -> Array:
    return text.numbers(lines.data.split(), np.repeat(lines.places, lines.counts), what)


def read_corners(text: Text, faces: Words) -> Array:
    """The indices of v, v/vt, v//vn or v/vt/vn as written: three rows, and a column a corner."""
    b = np.frombuffer(faces.data, np.uint8)
    digit, slash, sign = (
        b - np.uint8(ord("0")) < 10,
        b == ord("/"),
        (b == ord("-")) | (b == ord("+")),
    )
    space = b <= _SPACE
    starts, ends = word_edges(digit)
    sizes = ends - starts
    signs = np.flatnonzero(sign)
    if (
        not (digit | slash | sign | space).all()
        or not (digit[signs + 1] & ~digit[signs - 1]).all()
        or sizes.max(initial=0) > 9
        or (slash[1:] & space[:-1]).any()
    ):
        raise _bad_corner(text, faces)

    values = np.zeros(len(starts), np.int32)
    for power in range(sizes.max(initial=0)):
        digits = b.take(ends - 1 - power, mode="clip").astype(np.int32) - ord("0")
        values += digits * (power < sizes) * 10**power
    if len(signs):
        values[b[starts - 1] == ord("-")] *= -1

    indices = np.full((3, faces.counts.sum()), ABSENT, np.int32)
    if not slash.any():
        indices[0] = values
        return indices
    corner_starts, corner_ends = word_edges(~space)
    slashes = np.cumsum(slash, dtype=np.int32)
    if (slashes[corner_ends] - slashes[corner_starts]).max() > 2:
        raise _bad_corner(text, faces)
    corner = np.searchsorted(corner_starts, starts, "right") - 1
    indices[slashes[starts] - slashes[corner_starts[corner]], corner] = values
    return indices


def _bad_corner(text: Text, faces: Words) -> Exception:
    words = zip(np.repeat(faces.places, faces.counts), faces.data.split(), strict=True)
    at, word = next((at, word) for at, word in words if not _CORNER.fullmatch(word))
    return text.error(
        at,
        "expected a face's corner as v, v/vt, v//vn or v/vt/vn, each a whole number of at most "
        f"9 digits, found {quoted(word)}",
    )
