"""Parsing again only what an edit has changed. Each frame of a drag is a new version of a file."""

import ast
import warnings
from collections.abc import Callable
from contextlib import suppress
from functools import lru_cache
from itertools import pairwise
from pathlib import Path
from typing import Any, TypeVar

_T = TypeVar("_T")
_MOST_PIECES = 64
_cuts: dict[tuple[Path, int], list[int]] = {}  # for a file of so many lines


def parse(path: Path, data: bytes, lines: list[str]) -> ast.Module:
    """Versions of a file share the statements that are the same, so nothing may change a tree."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # or each frame of a drag would repeat them
        if cuts := _cuts.get((path, len(lines))):
            with suppress(SyntaxError):  # a cut that is no longer between statements gives one
                pieces = [_piece(path, a, "".join(lines[a:b])) for a, b in pairwise(cuts)]
                return ast.Module([statement for piece in pieces for statement in piece], [])
        tree = ast.parse(data, str(path))
    starts = [
        min(node.lineno for node in (statement, *getattr(statement, "decorator_list", ()))) - 1
        for statement in tree.body[1:]
        if statement.col_offset == 0
    ]
    _cuts[path, len(lines)] = [0, *starts[:: len(starts) // _MOST_PIECES + 1], len(lines)]
    return tree


@lru_cache(maxsize=4 * _MOST_PIECES)
def _piece(path: Path, lines_before: int, text: str) -> list[ast.stmt]:
    return ast.parse("\n" * lines_before + text, str(path)).body


def once(work: Callable[..., _T], statement: ast.stmt, *arguments: Any) -> _T:
    """`work(statement, *arguments)`, kept with a top-level statement for the next version."""
    kept: dict[object, _T] = vars(statement).setdefault("kept", {})
    if (key := (work.__name__, arguments)) not in kept:
        kept[key] = work(statement, *arguments)
    return kept[key]
