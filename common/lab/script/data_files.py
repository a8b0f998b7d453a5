"""The files that a program opens: looked for in two folders, watched, and read with its edits."""

import builtins
import io
import os
import pathlib
import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

import pygame

from common.paths import is_library

_SHADER = re.compile(r"\.(glsl\w*|vert|frag|[vf]sh?|shader)$|(vert|frag|shader)\w*\.txt$", re.I)
_stat = os.stat


class DataFiles:
    def __init__(self, texts: Mapping[Path, bytes], repeating: Callable[[], bool]) -> None:
        self._texts, self._repeating, self._other = texts, repeating, Path()
        self.read: set[Path] = set()
        self.written: set[Path] = set()  # its own saves are no reason to run it again

    @property
    def shaders(self) -> list[Path]:
        return sorted(path for path in self.read if _SHADER.search(path.name))

    @contextmanager
    def installed(self, home: Path, other: Path) -> Iterator[None]:
        """Work in `home`. A relative name that is not there is looked for in `other`."""
        self._other, opener = other, self._opener(io.open)
        finders = {name: self._finder(getattr(os, name)) for name in ("stat", "listdir")}
        replacements = [(builtins, "open", opener), (io, "open", opener)]
        replacements += [(os, *pair) for pair in finders.items()]
        if accessor := getattr(pathlib, "_normal_accessor", None):  # Python 3.10's own copies
            replacements += [(accessor, *pair) for pair in (finders | {"open": opener}).items()]
        replacements += [(pygame.image, "load", self._finder(pygame.image.load, watched=True))]
        with ExitStack() as undo:
            undo.callback(os.chdir, os.getcwd())
            os.chdir(home)
            for owner, name, replacement in replacements:
                undo.callback(setattr, owner, name, getattr(owner, name))
                setattr(owner, name, replacement)
            yield

    def _found(self, name: Any, watched: bool) -> Any:
        if not isinstance(name, str | os.PathLike) or not isinstance(os.fspath(name), str):
            return name
        if not (os.path.isabs(name) or _exists(name)) and _exists(self._other / name):
            name = self._other / name
        if watched:
            path = Path(os.path.realpath(name))
            if not is_library(path) and path.parts[1:2] not in (("proc",), ("sys",), ("dev",)):
                self.read.add(path)
        return name

    def _finder(self, real: Callable[..., Any], watched: bool = False) -> Callable[..., Any]:
        def find(path: Any = ".", *args: Any, **options: Any) -> Any:
            return real(
                path if "dir_fd" in options else self._found(path, watched), *args, **options
            )

        return find

    def _opener(self, real: Callable[..., Any]) -> Callable[..., Any]:
        def open_(file: Any, mode: str = "r", *args: Any, **options: Any) -> Any:
            if not isinstance(file, str | os.PathLike):
                return real(file, mode, *args, **options)
            if set(mode) & set("wax+"):
                self.written.add(Path(os.path.realpath(file)))
                again = "a" in mode and "+" not in mode and self._repeating()
                return real(os.devnull if again else file, mode, *args, **options)
            file = self._found(file, watched=True)
            if (text := self._texts.get(Path(os.path.realpath(file)))) is None:
                return real(file, mode, *args, **options)
            return io.BytesIO(text) if "b" in mode else io.StringIO(text.decode(errors="replace"))

        return open_


def _exists(path: Any) -> bool:
    try:
        return bool(_stat(path))
    except (OSError, ValueError):
        return False
