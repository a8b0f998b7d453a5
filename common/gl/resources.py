"""Deleting the textures, buffers, lists and programs that a script made, when it is replaced."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from typing import Any

import numpy as np
from OpenGL import GL
from OpenGL.error import GLError

# Each function that makes objects, and the one that deletes them.
_PAIRS = {
    **{
        f"glGen{kind}": f"glDelete{kind}"
        for kind in (
            "Textures",
            "Buffers",
            "Framebuffers",
            "Renderbuffers",
            "VertexArrays",
            "Lists",
        )
    },
    "glCreateProgram": "glDeleteProgram",
    "glCreateShader": "glDeleteShader",
}

Owned = set[tuple[str, int]]  # the deleting function, and the object's name
_owners: list[Owned] = []


@contextmanager
def owned_by(owner: Owned) -> Iterator[None]:
    """Note in `owner` what is made inside. The caches in `common` look after their own."""
    _watch()
    _owners.append(owner)
    try:
        yield
    finally:
        _owners.pop()


def release(owner: Owned) -> None:
    for deleter, name in sorted(owner):
        arguments = {"glDeleteLists": (name, 1), "glDeleteTextures": ([name],)}.get(
            deleter, (1, [name]) if deleter.endswith("s") else (name,)
        )
        with suppress(GLError):  # a shader goes with its program
            getattr(GL, deleter)(*arguments)
    owner.clear()


@cache
def _watch() -> None:
    for maker, deleter in _PAIRS.items():
        setattr(GL, maker, _making(getattr(GL, maker), deleter))
        setattr(GL, deleter, _deleting(getattr(GL, deleter), deleter))


def _making(real: Callable[..., Any], deleter: str) -> Callable[..., Any]:
    def make(*args: Any, **kwargs: Any) -> Any:
        made = real(*args, **kwargs)
        if _owners and not sys._getframe(1).f_globals.get("__name__", "").startswith("common."):
            names = range(made, made + args[0]) if deleter == "glDeleteLists" else _names(made)
            _owners[-1].update((deleter, name) for name in names)
        return made

    return make


def _deleting(real: Callable[..., Any], deleter: str) -> Callable[..., Any]:
    def delete(*args: Any) -> None:
        real(*args)
        if _owners:  # the name may be given out again, to someone else
            lists = deleter == "glDeleteLists"
            names = range(args[0], args[0] + args[1]) if lists else _names(args[-1])
            _owners[-1].difference_update((deleter, name) for name in names)

    return delete


def _names(value: Any) -> list[int]:
    array = np.ravel(getattr(value, "value", value))
    return array.tolist() if array.dtype.kind in "iu" else []
